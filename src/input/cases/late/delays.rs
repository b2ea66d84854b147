//! A file's delays on one day, and each region's reporting triangle then.

use super::lateness::Lateness;
use super::triangle::TriangleFrame;
use crate::input::Notes;
use crate::input::cases::file::CaseFile;
use crate::input::cases::reports::{
    Change, ImputedCases, Moment, Reports, Timeline, TimelineSource,
};
use crate::input::choice::Gaps;
use crate::model::delay::{LONGEST_DELAY, ReportingTriangle};
use crate::model::series::{Cadence, Tail, UNFILLED_DAYS};
use std::collections::BTreeSet;

/// One correction is an accident. A habit shows in this many editions.
const HABIT_EDITIONS: usize = 2;

/// With this many editions and no habit, a file is taken as final.
const EDITIONS_TO_TRUST: usize = 4;

/// Delays are followed this many days beyond twice the longest seen, since a young outbreak has yet
/// to show them all.
const UNSEEN_DAYS: usize = 7;

/// A file's delays at one moment.
#[derive(Debug, Clone)]
pub struct ReportingDelays {
    /// What is known of them.
    pub lateness: Lateness,
    moment: Moment,
    /// The editions and ages of its triangles, if it has a habit of revising its counts.
    frame: Option<TriangleFrame>,
    /// Whether the period of `today` has yet to end.
    is_running: bool,
}

impl CaseFile {
    /// Works out the delays as they were known at `moment`, when `gaps` meant this.
    pub(in crate::input::cases) fn delays(
        &self,
        moment: Moment,
        gaps: Option<Gaps>,
    ) -> ReportingDelays {
        if self.late.is_ignored {
            return ReportingDelays {
                lateness: Lateness::Ignored,
                moment,
                frame: None,
                is_running: false,
            };
        }
        let timeline = self.timeline.as_ref();
        let editions = timeline.map_or(0, |timeline| timeline.editions_by(moment.known_by));
        let frame = timeline.and_then(|timeline| self.frame(timeline, moment, gaps));
        let lateness = match (timeline, self.late.stated) {
            (Some(timeline), _) if frame.is_some() => Lateness::Learnt(timeline.source, editions),
            (_, Some(delay)) => Lateness::Stated(delay),
            _ if editions >= EDITIONS_TO_TRUST => Lateness::Absent(editions),
            _ if self.late.dates_are_onsets => Lateness::Onsets,
            _ => Lateness::Unknown,
        };
        // Report dates compare a week in mid-course with others at that stage.
        let is_allowed_for = matches!(lateness, Lateness::Learnt(TimelineSource::Reports, _));
        let is_running = self.late.running_week == Some(moment.today) && !is_allowed_for;
        ReportingDelays {
            lateness,
            moment,
            frame,
            is_running,
        }
    }

    /// `None` unless the file has a habit of revising its counts.
    fn frame(
        &self,
        timeline: &Timeline,
        moment: Moment,
        gaps: Option<Gaps>,
    ) -> Option<TriangleFrame> {
        let cadence = self.calendar.cadence;
        let editions = timeline.editions(moment);
        let first_edition = editions.first().copied().flatten()?;
        let since_first = (first_edition - timeline.first()).num_days();
        let opens_the_file =
            timeline.source == TimelineSource::Reports && since_first < cadence.days() as i64;
        let mut frame = TriangleFrame {
            cadence,
            counts: self.counts,
            absent_is_zero: gaps == Some(Gaps::Zero),
            editions,
            today: moment.today,
            oldest: LONGEST_DELAY / cadence.days(),
            first_period: if opens_the_file {
                0
            } else {
                timeline.first_whole_period()
            },
            opens_the_file,
        };
        let mut revising_days = BTreeSet::new();
        let mut longest = 0;
        for change in self.own_reports().flat_map(|reports| &reports.changes) {
            let delay = timeline.age_at(change);
            let is_seen = first_edition < change.known && change.known <= moment.known_by;
            if is_seen && frame.is_revision(change) && delay > 0 {
                revising_days.insert(change.known);
                longest = longest.max(delay);
            }
        }
        if revising_days.len() < HABIT_EDITIONS || frame.editions.len() < 2 {
            return None;
        }
        let followed = 2 * longest + UNSEEN_DAYS.div_ceil(cadence.days());
        frame.oldest = frame.oldest.min(followed);
        Some(frame)
    }

    /// The reporting triangle of the region at `node`, or else of the whole file. `None` unless
    /// `delays` are to be learnt.
    pub fn triangle(
        &self,
        node: Option<usize>,
        delays: &ReportingDelays,
    ) -> Option<ReportingTriangle> {
        let frame = delays.frame.as_ref()?;
        let nodes = node.as_ref().map_or(&self.roots[..], std::slice::from_ref);
        let mut total = frame.empty();
        for reports in nodes.iter().flat_map(|node| self.reports_under(*node)) {
            total.add(&frame.fill(reports, &self.placed(reports, delays.moment)));
        }
        Some(total)
    }

    fn placed(&self, reports: &Reports, moment: Moment) -> Vec<ImputedCases> {
        self.late
            .backward_delays
            .place(&reports.undated, moment.known_by, self.calendar)
    }

    /// The cases of `node` that have only a report date, by the age of the periods where they
    /// likely belong.
    pub fn undated_by_age(&self, node: usize, delays: &ReportingDelays) -> Vec<f64> {
        let mut undated = Vec::new();
        if matches!(delays.lateness, Lateness::Unknown | Lateness::Ignored) {
            return undated;
        }
        for reports in self.reports_under(node) {
            for part in self.placed(reports, delays.moment) {
                let age = delays.moment.today.saturating_sub(part.period) as usize;
                undated.resize(undated.len().max(age + 1), 0.0);
                undated[age] += part.count;
            }
        }
        undated
    }
}

impl ReportingDelays {
    /// The age of the period that ends so many `periods_behind` the last that is shown.
    pub fn age(&self, periods_behind: usize) -> usize {
        self.moment.today.saturating_sub(self.moment.last) as usize + periods_behind
    }

    /// What is known of how complete the last counts are, of a series whose last period has this
    /// `age`, in a file of this `cadence`.
    pub fn tail(&self, age: usize, cadence: Cadence) -> Tail {
        match self.lateness {
            _ if self.is_running && age == 0 => Tail::RunningWeek,
            Lateness::Onsets if age * cadence.days() < UNFILLED_DAYS => Tail::Onsets { age },
            Lateness::Unknown | Lateness::Onsets => Tail::Untold,
            _ => Tail::AsStated,
        }
    }

    /// Tells what is made of the last counts.
    pub fn tell(&self, cadence: Cadence, notes: &mut Notes) {
        match self.lateness.describe() {
            Some(text) if self.lateness == Lateness::Onsets => notes.warn(text),
            Some(text) => notes.info(text),
            None => {}
        }
        if self.is_running {
            notes.warn(format!(
                "The last {} has not ended, so its count is taken as unfinished, and R_t \
                 leans on those before. Daily counts, or --report-col, would give today's \
                 answer.",
                cadence.noun()
            ));
        }
    }
}

impl Timeline {
    /// How many periods old a count was when `change` came.
    fn age_at(&self, change: &Change) -> usize {
        self.on(change.known).map_or(0, |moment| {
            moment.today.saturating_sub(change.period) as usize
        })
    }
}

//! Files whose last days are still filling up: their delays on one day, and each region's reporting
//! triangle then, replayed backward from its changes.

use crate::input::Notes;
use crate::input::cases::file::CaseFile;
use crate::input::cases::reports::{
    Change, ImputedCases, Moment, Reports, Timeline, TimelineSource,
};
use crate::input::choice::{Counts, Gaps};
use crate::model::delay::{LONGEST_DELAY, ReportingTriangle, StatedDelay};
use crate::model::series::{Cadence, Tail, UNFILLED_DAYS};
use crate::text::counted;
use chrono::NaiveDate;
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

impl ReportingDelays {
    /// Those of `file` as they were known at `moment`, when `gaps` meant this.
    pub(in crate::input::cases) fn new(
        file: &CaseFile,
        moment: Moment,
        gaps: Option<Gaps>,
    ) -> Self {
        if file.late.is_ignored {
            return Self {
                lateness: Lateness::Ignored,
                moment,
                frame: None,
                is_running: false,
            };
        }
        let timeline = file.timeline.as_ref();
        let editions = timeline.map_or(0, |timeline| timeline.editions_by(moment.known_by));
        let frame = timeline.and_then(|timeline| Self::frame(file, timeline, moment, gaps));
        let lateness = match (timeline, file.late.stated) {
            (Some(timeline), _) if frame.is_some() => Lateness::Learnt(timeline.source, editions),
            (_, Some(delay)) => Lateness::Stated(delay),
            _ if editions >= EDITIONS_TO_TRUST => Lateness::Absent(editions),
            _ if file.late.dates_are_onsets => Lateness::Onsets,
            _ => Lateness::Unknown,
        };
        // Report dates compare a week in mid-course with others at that stage.
        let is_allowed_for = matches!(lateness, Lateness::Learnt(TimelineSource::Reports, _));
        let is_running = file.late.running_week == Some(moment.today) && !is_allowed_for;
        Self {
            lateness,
            moment,
            frame,
            is_running,
        }
    }

    /// `None` unless the file has a habit of revising its counts.
    fn frame(
        file: &CaseFile,
        timeline: &Timeline,
        moment: Moment,
        gaps: Option<Gaps>,
    ) -> Option<TriangleFrame> {
        let cadence = file.calendar.cadence;
        let editions = timeline.editions(moment);
        let first_edition = editions.first().copied().flatten()?;
        let since_first = (first_edition - timeline.first()).num_days();
        let opens_the_file =
            timeline.source == TimelineSource::Reports && since_first < cadence.days() as i64;
        let mut frame = TriangleFrame {
            cadence,
            counts: file.counts,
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
        for change in file.own_reports().flat_map(|reports| &reports.changes) {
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
    /// they are to be learnt.
    pub fn triangle(&self, file: &CaseFile, node: Option<usize>) -> Option<ReportingTriangle> {
        let frame = self.frame.as_ref()?;
        let nodes = node.as_ref().map_or(&file.roots[..], std::slice::from_ref);
        let mut total = frame.empty();
        for reports in nodes.iter().flat_map(|node| file.reports_under(*node)) {
            total.add(&frame.fill(reports, &self.imputed(file, reports)));
        }
        Some(total)
    }

    fn imputed(&self, file: &CaseFile, reports: &Reports) -> Vec<ImputedCases> {
        file.late
            .backward_delays
            .place(&reports.undated, self.moment.known_by, file.calendar)
    }

    /// The cases of `node` that have only a report date, by the age of the periods where they
    /// likely belong.
    pub fn undated_by_age(&self, file: &CaseFile, node: usize) -> Vec<f64> {
        let mut undated = Vec::new();
        if matches!(self.lateness, Lateness::Unknown | Lateness::Ignored) {
            return undated;
        }
        for reports in file.reports_under(node) {
            for part in self.imputed(file, reports) {
                let age = self.moment.today.saturating_sub(part.period) as usize;
                undated.resize(undated.len().max(age + 1), 0.0);
                undated[age] += part.count;
            }
        }
        undated
    }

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

/// What is known of how late a file's reports come.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Lateness {
    /// Nothing.
    Unknown,
    /// The user asked for counts at face value.
    Ignored,
    /// This many editions show no habit of revising counts.
    Absent(usize),
    /// It is learnt from this many editions.
    Learnt(TimelineSource, usize),
    /// The user has stated it.
    Stated(StatedDelay),
    /// Nothing, but the dates are onsets, so the last of them cannot be complete.
    Onsets,
}

impl Lateness {
    /// Whether final counts can be estimated.
    pub fn is_known(self) -> bool {
        matches!(self, Self::Absent(_) | Self::Learnt(..) | Self::Stated(_))
    }

    /// What it is and what follows from it, in a sentence or two. `None` where there is nothing to
    /// say.
    pub fn describe(self) -> Option<String> {
        Some(match self {
            Self::Unknown => return None,
            Self::Ignored => "Counts are taken at face value (--no-nowcast).".into(),
            Self::Absent(editions) => {
                format!(
                    "{} show no late reports, so counts are taken as final.",
                    counted(editions, "edition")
                )
            }
            Self::Learnt(source, editions) => {
                let noun = match source {
                    TimelineSource::Reports => "report date",
                    _ => "edition",
                };
                let evidence = counted(editions, noun);
                format!("Late reports are allowed for, with delays learnt from {evidence}.")
            }
            Self::Stated(StatedDelay { mean, sd }) => {
                format!(
                    "Late reports are allowed for, with the stated delay of {mean} days (SD {sd})."
                )
            }
            Self::Onsets => format!(
                "The dates are onsets, so the last {UNFILLED_DAYS} days are taken as still \
                 filling up, and R_t leans on the days before. For today's answer give \
                 --report-col, --editions or --report-delay, or keep watching the file; if it is \
                 final, give --no-nowcast."
            ),
        })
    }
}

/// The editions and ages that all the triangles of one file have.
#[derive(Debug, Clone)]
pub struct TriangleFrame {
    pub cadence: Cadence,
    pub counts: Counts,
    /// Whether a period without a row had no cases. Otherwise its first count, however late, is no
    /// revision.
    pub absent_is_zero: bool,
    /// The day of each edition that was seen. The last is about the period `today`.
    pub editions: Vec<Option<NaiveDate>>,
    pub today: u32,
    /// The oldest age that is kept.
    pub oldest: usize,
    /// Earlier periods than this one say nothing of delays.
    pub first_period: u32,
    /// Whether the first edition is the file's first report date.
    pub opens_the_file: bool,
}

impl TriangleFrame {
    /// Whether `change` revises a count.
    pub fn is_revision(&self, change: &Change) -> bool {
        change.before.is_some() || self.absent_is_zero
    }

    /// A triangle without cases.
    pub fn empty(&self) -> ReportingTriangle {
        let is_seen = self.editions.iter().map(Option::is_some).collect();
        let mut triangle = ReportingTriangle::empty(self.cadence, is_seen, self.oldest);
        triangle.may_be_truncated = self.opens_the_file;
        triangle
    }

    /// The triangle of `reports`, with the undated cases that were `placed`.
    pub fn fill(&self, reports: &Reports, placed: &[ImputedCases]) -> ReportingTriangle {
        let mut triangle = self.empty();
        let Some(Some(known_by)) = self.editions.last() else {
            return triangle;
        };
        let mut state = EditionCounts::new(self);
        for report in reports.known_by(*known_by).iter() {
            state.set(report.period, report.count);
        }
        for report in &reports.untimed {
            state.adjust(report.period, -report.count);
        }
        for part in placed {
            state.adjust(part.period, part.count);
        }
        let is_in_the_past =
            |change: &&Change| change.known <= *known_by && self.is_revision(change);
        let newest_first = reports.changes.iter().rev();
        let mut changes = newest_first.filter(is_in_the_past).peekable();
        let mut placed = placed.iter().rev().peekable();
        for (edition, day) in self.editions.iter().enumerate().rev() {
            let Some(day) = day else { continue };
            while let Some(change) = changes.next_if(|change| change.known > *day) {
                let count = change.before.map_or(f64::NAN, |before| before.count);
                state.set(change.period, count);
            }
            while let Some(part) = placed.next_if(|part| part.known > *day) {
                state.adjust(part.period, -part.count);
            }
            state.write(edition, self.counts, triangle.row_mut(edition));
        }
        triangle
    }
}

/// The counts of the periods that a frame reaches, at one edition.
struct EditionCounts {
    /// The period of the first count, which may lie before the file.
    first: i64,
    first_telling: u32,
    /// As written; NaN where there is none.
    written: Vec<f64>,
    /// What is added to each new count.
    adjustments: Vec<f64>,
}

impl EditionCounts {
    fn new(frame: &TriangleFrame) -> Self {
        // One period more than the oldest age, for a running total to start from.
        let length = frame.editions.len() + frame.oldest + 1;
        let first = i64::from(frame.today) + 1 - length as i64;
        Self {
            first,
            first_telling: frame.first_period,
            written: vec![f64::NAN; length],
            adjustments: vec![0.0; length],
        }
    }

    fn position(&self, period: u32) -> Option<usize> {
        let at = usize::try_from(i64::from(period) - self.first).ok()?;
        (at < self.written.len() && period >= self.first_telling).then_some(at)
    }

    fn set(&mut self, period: u32, count: f64) {
        if let Some(at) = self.position(period) {
            self.written[at] = count;
        }
    }

    fn adjust(&mut self, period: u32, count: f64) {
        if let Some(at) = self.position(period) {
            self.adjustments[at] += count;
        }
    }

    /// Writes the new counts of `edition` into its `row`, youngest first.
    fn write(&self, edition: usize, counts: Counts, row: &mut [f64]) {
        let mut total_before = self.written[edition];
        for (at, cell) in (edition + 1..).zip(row.iter_mut().rev()) {
            let written = self.written[at];
            let new = if counts == Counts::Cumulative {
                written - total_before
            } else {
                written
            };
            if !written.is_nan() {
                total_before = written;
            }
            // The maximum of NaN and zero is zero.
            *cell = (new.max(0.0) + self.adjustments[at]).max(0.0);
        }
    }
}

//! A file's delays on one day, and what they make of each region's last counts.

use super::lateness::{Lateness, UNFILLED_DAYS};
use super::triangle::Frame;
use crate::input::Notes;
use crate::input::cases::file::CaseFile;
use crate::input::cases::reports::{Change, Moment, Placed, Reports, Source, Timeline};
use crate::input::choice::Gaps;
use crate::model::nowcast::{LONGEST_DELAY, Ladder, Triangle};
use crate::model::observation::{Count, Observation, Share};
use crate::model::series::Cadence;
use std::collections::BTreeSet;

/// One correction is an accident. A habit shows in this many editions.
const HABIT_EDITIONS: usize = 2;

/// With this many editions and no habit, a file is taken as final.
const EDITIONS_TO_TRUST: usize = 4;

/// Delays are followed this many days beyond twice the longest seen, since a young outbreak has yet
/// to show them all.
const UNSEEN_DAYS: usize = 7;

/// What a file's changes have taught about all its regions together.
#[derive(Debug)]
struct Learnt {
    frame: Frame,
    triangle: Triangle,
    ladder: Ladder,
}

/// A file's delays at one moment.
#[derive(Debug)]
pub struct Delays {
    /// What is known of them.
    pub lateness: Lateness,
    learnt: Option<Learnt>,
    /// Whether the period of `today` has yet to end.
    is_running: bool,
}

impl CaseFile {
    /// Works out the delays as they were known at `moment`, when `gaps` meant this.
    pub(in crate::input::cases) fn delays(&self, moment: Moment, gaps: Option<Gaps>) -> Delays {
        if self.late.is_ignored {
            return Delays {
                lateness: Lateness::Ignored,
                learnt: None,
                is_running: false,
            };
        }
        let timeline = self.timeline.as_ref();
        let editions = timeline.map_or(0, |timeline| timeline.editions_by(moment.known_by));
        let learnt = timeline.and_then(|timeline| self.learn(timeline, moment, gaps));
        let lateness = match (timeline, self.late.stated) {
            (Some(timeline), _) if learnt.is_some() => Lateness::Learnt(timeline.source, editions),
            (_, Some(delay)) => Lateness::Stated(delay),
            _ if editions >= EDITIONS_TO_TRUST => Lateness::Absent(editions),
            _ if self.late.dates_are_onsets => Lateness::Onsets,
            _ => Lateness::Unknown,
        };
        // Report dates compare a week in mid-course with others at that stage.
        let is_allowed_for = matches!(lateness, Lateness::Learnt(Source::Reports, _));
        let is_running = self.late.running_week == Some(moment.today) && !is_allowed_for;
        Delays {
            lateness,
            learnt,
            is_running,
        }
    }

    /// `None` unless the file has a habit of revising its counts.
    fn learn(&self, timeline: &Timeline, moment: Moment, gaps: Option<Gaps>) -> Option<Learnt> {
        let cadence = self.calendar.cadence;
        let mut frame = Frame {
            cadence,
            counts: self.counts,
            absent_is_zero: gaps == Some(Gaps::Zero),
            editions: timeline.editions(moment),
            today: moment.today,
            oldest: LONGEST_DELAY / cadence.days(),
            first_period: timeline.first_whole_period(),
        };
        let first_edition = frame.editions.first().copied().flatten()?;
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
        let triangle = self.triangle_of(&self.roots, &frame, moment);
        Some(Learnt {
            ladder: Ladder::learn(triangle.clone(), None),
            triangle,
            frame,
        })
    }

    /// The triangle of `nodes` together.
    fn triangle_of(&self, nodes: &[usize], frame: &Frame, moment: Moment) -> Triangle {
        let mut total = frame.empty();
        for reports in nodes.iter().flat_map(|node| self.reports_under(*node)) {
            total.add(&frame.fill(reports, &self.placed(reports, moment)));
        }
        total
    }

    fn placed(&self, reports: &Reports, moment: Moment) -> Vec<Placed> {
        self.late
            .backward_delays
            .place(&reports.undated, moment.known_by, self.calendar)
    }

    /// The cases of `node` that have only a report date, in the periods where they likely belong.
    fn undated_by_period(&self, node: usize, moment: Moment) -> Vec<f64> {
        let mut undated = vec![0.0; moment.today as usize + 1];
        for reports in self.reports_under(node) {
            for part in self.placed(reports, moment) {
                undated[part.period.min(moment.today) as usize] += part.count;
            }
        }
        undated
    }

    /// The share that is in of each period of `node`, from the period of today backward.
    fn shares(&self, node: usize, delays: &Delays, moment: Moment) -> Vec<Share> {
        match (&delays.learnt, delays.lateness) {
            (Some(whole), _) => {
                let triangle = self.triangle_of(&[node], &whole.frame, moment);
                if triangle == whole.triangle {
                    return whole.ladder.shares().to_vec();
                }
                let own = Ladder::learn(triangle, Some(&whole.ladder));
                own.shares().to_vec()
            }
            (None, Lateness::Stated(delay)) => delay.shares(self.calendar.cadence),
            _ => Vec::new(),
        }
    }

    /// Gives the `observations` of `node`, whose days count from the period `first`, what `delays`
    /// say of them.
    pub(in crate::input::cases) fn allow_for_lateness(
        &self,
        observations: &mut [Observation],
        first: u32,
        node: usize,
        delays: &Delays,
        moment: Moment,
    ) {
        if matches!(delays.lateness, Lateness::Unknown | Lateness::Ignored) && !delays.is_running {
            return;
        }
        let period_days = self.calendar.cadence.days();
        let shares = self.shares(node, delays, moment);
        let unfilled = match delays.lateness {
            Lateness::Onsets => UNFILLED_DAYS / period_days,
            _ => usize::from(delays.is_running),
        };
        let undated = self.undated_by_period(node, moment);
        for seen in observations {
            let last_period = first as usize + (seen.days.end - 1) / period_days;
            let age = (moment.today as usize).saturating_sub(last_period);
            if let Count::Exact(count) = &mut seen.count {
                *count += undated.get(last_period).unwrap_or(&0.0);
            }
            if age < unfilled {
                seen.count = seen.count.least().map_or(Count::Unknown, Count::AtLeast);
            } else if let Some(share) = shares.get(age) {
                seen.share = seen.share.and(*share);
            }
        }
    }
}

impl Delays {
    /// Tells what is made of the last counts.
    pub fn tell(&self, cadence: Cadence, notes: &mut Notes) {
        match self.lateness.describe() {
            Some(text) if self.lateness == Lateness::Onsets => notes.warn(text),
            Some(text) => notes.info(text),
            None => {}
        }
        if self.is_running {
            notes.warn(format!(
                "The last {} has not ended, so its count is taken as unfinished, and R_t is \
                 carried on from those before. Daily counts, or --report-col, would give today's \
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

//! What is known of a file's delays on one day, and what that makes of each region's last counts.

use super::triangle::Frame;
use crate::input::Notes;
use crate::input::cases::file::CaseFile;
use crate::input::cases::reports::Placed;
use crate::input::cases::reports::{Change, Reports};
use crate::input::cases::reports::{Moment, Source, Timeline};
use crate::input::choice::Gaps;
use crate::model::nowcast::{LONGEST_DELAY, Ladder, StatedDelay, Triangle};
use crate::model::observation::{Count, Observation, Share};
use crate::model::series::Cadence;
use crate::text::counted;
use std::collections::BTreeSet;

/// With nothing to tell the delay, onsets of this many last days are taken as unfinished.
pub const UNFILLED_DAYS: usize = 14;

/// One correction is an accident. A habit shows in this many editions.
const HABIT_EDITIONS: usize = 2;

/// With this many editions and no habit, a file is taken as final.
const EDITIONS_TO_TRUST: usize = 4;

/// Delays are followed this many days beyond twice the longest seen, since a young outbreak has yet to show them all.
const UNSEEN_DAYS: usize = 7;

/// What is known of how late a file's reports come.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Lateness {
    /// Nothing, so counts are taken as final.
    Unknown,
    /// The user asked for counts at face value.
    Ignored,
    /// This many editions show no habit of revising counts.
    Absent(usize),
    /// It is learnt from this many editions.
    Learnt(Source, usize),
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

    /// What it is and what follows from it, in a sentence or two. `None` where there is nothing to say.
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
                let evidence = counted(
                    editions,
                    if source == Source::Reports {
                        "report date"
                    } else {
                        "edition"
                    },
                );
                format!("Late reports are allowed for, with delays learnt from {evidence}.")
            }
            Self::Stated(StatedDelay { mean, sd }) => {
                format!(
                    "Late reports are allowed for, with the stated delay of {mean} days (SD {sd})."
                )
            }
            Self::Onsets => format!(
                "The dates are onsets, so the last {UNFILLED_DAYS} days are taken as still filling up, and R_t is \
                 carried on from the days before. For today's answer give --report-col, --editions or --report-delay, \
                 or keep watching the file; if it is final, give --no-nowcast."
            ),
        })
    }
}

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
    /// Works out the delays as they were known at `moment`.
    pub(in crate::input::cases) fn delays(&self, moment: Moment) -> Delays {
        if self.late.is_ignored {
            return Delays {
                lateness: Lateness::Ignored,
                learnt: None,
                is_running: false,
            };
        }
        let history = self
            .timeline
            .as_ref()
            .map(|timeline| (timeline, timeline.editions_by(moment.known_by)));
        let learnt = self
            .timeline
            .as_ref()
            .and_then(|timeline| self.learn(timeline, moment));
        let lateness = match (history, self.late.stated) {
            (Some((timeline, editions)), _) if learnt.is_some() => {
                Lateness::Learnt(timeline.source, editions)
            }
            (_, Some(delay)) => Lateness::Stated(delay),
            (Some((_, editions)), _) if editions >= EDITIONS_TO_TRUST => Lateness::Absent(editions),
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
    fn learn(&self, timeline: &Timeline, moment: Moment) -> Option<Learnt> {
        let cadence = self.calendar.cadence;
        let mut frame = Frame {
            cadence,
            counts: self.counts,
            absent_is_zero: self.gaps == Some(Gaps::Zero),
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
            if first_edition < change.known
                && change.known <= moment.known_by
                && frame.is_revision(change)
                && delay > 0
            {
                revising_days.insert(change.known);
                longest = longest.max(delay);
            }
        }
        if revising_days.len() < HABIT_EDITIONS || frame.editions.len() < 2 {
            return None;
        }
        frame.oldest = frame
            .oldest
            .min(2 * longest + UNSEEN_DAYS.div_ceil(cadence.days()));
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

    /// The share that is in of each period of `node`, from the period of today backward.
    fn shares(&self, node: usize, delays: &Delays, moment: Moment) -> Vec<Share> {
        match (&delays.learnt, delays.lateness) {
            (Some(whole), _) => {
                let triangle = self.triangle_of(&[node], &whole.frame, moment);
                if triangle == whole.triangle {
                    return whole.ladder.shares().to_vec();
                }
                Ladder::learn(triangle, Some(&whole.ladder))
                    .shares()
                    .to_vec()
            }
            (None, Lateness::Stated(delay)) => delay.shares(self.calendar.cadence),
            _ => Vec::new(),
        }
    }

    /// Gives the `observations` of `node`, whose days count from the period `first`, what `delays` say of them.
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
        let mut undated = vec![0.0; moment.today as usize + 1];
        for part in self
            .reports_under(node)
            .into_iter()
            .flat_map(|reports| self.placed(reports, moment))
        {
            undated[part.period.min(moment.today) as usize] += part.count;
        }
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
                "The last {} has not ended, so its count is taken as unfinished, and R_t is carried on from those \
                 before. Daily counts, or --report-col, would give today's answer.",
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

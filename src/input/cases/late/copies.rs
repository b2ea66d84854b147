//! Learning from a file's earlier copies how its counts have changed.

use super::edition::Edition;
use crate::input::cases::calendar::Calendar;
use crate::input::cases::file::CaseFile;
use crate::input::cases::reports::{Change, Report, Source, Timeline, up_to};
use crate::input::choice::{Counts, Gaps};
use crate::model::delay::LONGEST_DELAY;
use crate::model::series::shift;
use chrono::NaiveDate;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

/// What came of some earlier copies of a file.
#[derive(Debug, Clone, Copy, Default)]
pub struct Copies {
    /// How many lead to it, and were taken in.
    pub used: usize,
    /// How many are of another file.
    pub strangers: usize,
}

impl CaseFile {
    /// Whether earlier copies can tell it anything, as they cannot where its own rows say when they
    /// became known.
    pub fn needs_copies(&self) -> bool {
        self.timeline
            .as_ref()
            .is_none_or(|timeline| timeline.source == Source::Copies)
    }

    /// Its last counts as they now stand.
    pub fn edition(&self) -> Option<Edition> {
        let last = self.last_reported(u32::MAX)?;
        // One period beyond the longest delay, for a running total to start from.
        let first = last.saturating_sub((LONGEST_DELAY / self.calendar.cadence.days()) as u32 + 1);
        let gaps = self.gaps(NaiveDate::MAX, last);
        let absent = if gaps == Some(Gaps::Zero) && self.counts == Counts::Daily {
            0.0
        } else {
            f64::NAN
        };
        let mut regions = BTreeMap::new();
        for node in &self.nodes {
            let Some(Ok(reports)) = &node.own else {
                continue;
            };
            let mut counts = vec![absent; (last - first) as usize + 1];
            let newest_first = up_to(&reports.latest, last).iter().rev();
            for report in newest_first.take_while(|report| report.period >= first) {
                counts[(report.period - first) as usize] = report.count;
            }
            regions.insert(node.name.clone(), counts);
        }
        Some(Edition {
            last: self.calendar.date(last),
            cadence: self.calendar.cadence,
            regions,
        })
    }

    /// How far its data reach, for telling the latest of several copies.
    pub fn reach(&self) -> Option<NaiveDate> {
        match &self.timeline {
            Some(timeline) if !self.needs_copies() => Some(timeline.last_but_one()),
            _ => Some(self.edition()?.last_but_one()),
        }
    }

    /// Takes in those of `copies`, oldest first, that lead to this file.
    pub fn learn_from(&mut self, copies: &[Arc<Edition>]) -> Copies {
        let Some(today) = copies.first().and_then(|_| self.edition()) else {
            return Copies::default();
        };
        let mut chain = vec![Arc::new(today)];
        let mut strangers: Vec<Arc<Edition>> = Vec::new();
        for copy in copies.iter().rev() {
            let next = &chain[chain.len() - 1];
            let copy = copy.on_grid_of(next, self.counts);
            if copy.last >= next.last {
                continue;
            }
            // An older copy shares fewer days with today's file, and could pass for it by chance.
            let leads_away = strangers.last().is_some_and(|stranger| {
                stranger.last < next.last && copy.leads_to(stranger, self.counts)
            });
            if !leads_away && copy.leads_to(next, self.counts) {
                chain.push(copy);
            } else {
                strangers.push(copy);
            }
        }
        chain.retain(|copy| self.calendar.period_by(copy.last).is_some());
        chain.reverse();
        if chain.len() > 1 {
            self.record_changes(&chain);
        }
        Copies {
            used: chain.len().saturating_sub(1),
            strangers: strangers.len(),
        }
    }

    fn record_changes(&mut self, chain: &[Arc<Edition>]) {
        let calendar = self.calendar;
        self.nodes.par_iter_mut().for_each(|node| {
            if let Some(Ok(reports)) = &mut node.own {
                for pair in chain.windows(2) {
                    reports
                        .changes
                        .extend(changes_between(&pair[0], &pair[1], &node.name, calendar));
                }
            }
        });
        let days = chain
            .iter()
            .filter_map(|copy| Some((copy.last, calendar.period_by(copy.last)?)));
        self.timeline = Timeline::new(Source::Copies, calendar, days.collect());
    }
}

/// How the counts of `region` changed from the `earlier` copy to the `later` one.
fn changes_between(
    earlier: &Edition,
    later: &Edition,
    region: &str,
    calendar: Calendar,
) -> Vec<Change> {
    let (Some(ours), Some(theirs)) = (earlier.regions.get(region), later.regions.get(region))
    else {
        return Vec::new();
    };
    let mut changes = Vec::new();
    let step = earlier.cadence.days() as i64;
    let later_by = ((later.last - earlier.last).num_days() / step) as usize;
    let shared = ours.iter().rev().zip(theirs.iter().rev().skip(later_by));
    for (age, (&before, &after)) in (0..).zip(shared) {
        if after.is_nan() || before == after {
            continue;
        }
        let Some(period) = calendar.period_by(shift(earlier.last, -age * step)) else {
            continue;
        };
        let before = (!before.is_nan()).then(|| Report::of(period, before));
        changes.push(Change {
            known: later.last,
            period,
            before,
        });
    }
    changes
}

//! Learning from a file's earlier copies how its counts have changed.

use super::edition::Edition;
use crate::input::cases::calendar::Calendar;
use crate::input::cases::file::CaseFile;
use crate::input::cases::reports::{Change, Report, Source, Timeline};
use crate::input::choice::{Counts, Gaps};
use crate::model::delay::LONGEST_DELAY;
use chrono::NaiveDate;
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
            for report in &reports.latest {
                if (first..=last).contains(&report.period) {
                    counts[(report.period - first) as usize] = report.count;
                }
            }
            regions.insert(node.name.clone(), counts);
        }
        Some(Edition {
            last: self.calendar.date(last),
            cadence: self.calendar.cadence,
            regions,
        })
    }

    /// Takes in those of `copies`, oldest first, that lead to this file.
    pub fn learn_from(&mut self, copies: &[Arc<Edition>]) -> Copies {
        let Some(today) = self.edition() else {
            return Copies::default();
        };
        let mut chain = vec![&today];
        let mut strangers: Vec<&Edition> = Vec::new();
        for copy in copies.iter().rev().filter(|copy| copy.last < today.last) {
            let next = chain[chain.len() - 1];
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

    fn record_changes(&mut self, chain: &[&Edition]) {
        let calendar = self.calendar;
        for node in &mut self.nodes {
            let Some(Ok(reports)) = &mut node.own else {
                continue;
            };
            for pair in chain.windows(2) {
                let changes = changes_between(pair[0], pair[1], &node.name, calendar);
                reports.changes.extend(changes);
            }
        }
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
    for date in earlier.dates(ours) {
        let before = earlier.count_on(ours, date);
        let after = later.count_on(theirs, date);
        if after.is_nan() || before == after {
            continue;
        }
        let Some(period) = calendar.period_by(date) else {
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

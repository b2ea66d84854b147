//! Earlier copies of a file: the counts that one holds, and the changes that lead from it to today's.

use crate::input::cases::file::CaseFile;
use crate::input::cases::reports::{Change, Report};
use crate::input::cases::reports::{Source, Timeline};
use crate::input::choice::{Counts, Gaps};
use crate::model::nowcast::LONGEST_DELAY;
use crate::model::series::{Cadence, shift};
use chrono::NaiveDate;
use std::collections::BTreeMap;
use std::sync::Arc;

/// From one copy of a file to the next, the counts that are at least so many days old rise and fall by at most these
/// shares of themselves.
const LIMITS: [Limit; 3] = [
    Limit {
        days: 28,
        rise: 0.05,
        fall: 0.01,
    },
    Limit {
        days: 7,
        rise: 1.0,
        fall: 0.02,
    },
    Limit {
        days: 0,
        rise: 4.0,
        fall: 0.1,
    },
];

/// Any limit may be passed by this many cases.
const STRAY_CASES: f64 = 5.0;

/// Where older counts with this many cases agree, they vouch for younger ones, however those were corrected.
const VOUCHING_CASES: f64 = 100.0;

struct Limit {
    days: i64,
    rise: f64,
    fall: f64,
}

/// The last counts of every region, as one copy of a file had them.
#[derive(Debug, Clone, PartialEq)]
pub struct Edition {
    /// The last day of its last period, by which it is dated.
    pub last: NaiveDate,
    /// How far apart its counts are.
    pub cadence: Cadence,
    /// Each region's counts as written, the last of them for `last`. NaN where it had none.
    pub regions: BTreeMap<String, Vec<f64>>,
}

/// How the counts that two copies share differ.
#[derive(Default, Clone, Copy)]
struct Difference {
    earlier: f64,
    fallen: f64,
    risen: f64,
}

impl Edition {
    /// The count that `counts`, a region of this edition, has for `date`; NaN if it has none.
    fn count_on(&self, counts: &[f64], date: NaiveDate) -> f64 {
        let age = usize::try_from((self.last - date).num_days())
            .ok()
            .map(|days| days / self.cadence.days());
        let position = age.and_then(|age| counts.len().checked_sub(age + 1));
        position.map_or(f64::NAN, |position| counts[position])
    }

    /// The date of each of `counts`, youngest first.
    fn dates(&self, counts: &[f64]) -> impl Iterator<Item = NaiveDate> + use<> {
        let (last, step) = (self.last, self.cadence.days() as i64);
        (0..counts.len() as i64).map(move |age| shift(last, -age * step))
    }

    /// Whether `later` can be the same file some days on, and not another that has taken its place.
    pub fn leads_to(&self, later: &Self, counts: Counts) -> bool {
        let is_on_grid = (later.last - self.last).num_days() % self.cadence.days() as i64 == 0;
        let shared = self
            .regions
            .iter()
            .filter_map(|(name, ours)| Some((ours, later.regions.get(name)?)));
        if self.cadence != later.cadence
            || !is_on_grid
            || 2 * shared.clone().count() <= self.regions.len()
        {
            return false;
        }
        let mut differences = [Difference::default(); LIMITS.len()];
        let mut overlaps = false;
        for (ours, theirs) in shared {
            for date in self.dates(ours) {
                let before = self.new_cases_on(ours, date, counts);
                let after = later.new_cases_on(theirs, date, counts);
                if before.is_nan() || after.is_nan() {
                    continue;
                }
                overlaps = true;
                let age = (self.last - date).num_days();
                let difference =
                    &mut differences[LIMITS.iter().take_while(|limit| age < limit.days).count()];
                difference.earlier += before.abs();
                difference.fallen += (before - after).max(0.0);
                difference.risen += (after - before).max(0.0);
            }
        }
        for (
            Difference {
                earlier,
                fallen,
                risen,
            },
            limit,
        ) in differences.into_iter().zip(LIMITS)
        {
            if risen > limit.rise * earlier + STRAY_CASES
                || fallen > limit.fall * earlier + STRAY_CASES
            {
                return false;
            }
            if earlier >= VOUCHING_CASES {
                break;
            }
        }
        overlaps
    }

    fn new_cases_on(&self, written: &[f64], date: NaiveDate, counts: Counts) -> f64 {
        let before = match counts {
            Counts::Daily => 0.0,
            Counts::Cumulative => {
                self.count_on(written, shift(date, -(self.cadence.days() as i64)))
            }
        };
        self.count_on(written, date) - before
    }
}

impl CaseFile {
    /// Whether earlier copies can tell it anything, as they cannot where its own rows say when they became known.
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
        let absent = if self.gaps == Some(Gaps::Zero) && self.counts == Counts::Daily {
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
            for report in reports
                .latest
                .iter()
                .filter(|report| (first..=last).contains(&report.period))
            {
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

    /// Takes in those of `copies`, oldest first, that lead to this file. Gives how many it took, and how many earlier
    /// ones are of another file.
    pub fn learn_from(&mut self, copies: &[Arc<Edition>]) -> (usize, usize) {
        let Some(today) = self.edition() else {
            return (0, 0);
        };
        let mut chain = vec![&today];
        let mut strangers: Vec<&Edition> = Vec::new();
        for copy in copies.iter().rev().filter(|copy| copy.last < today.last) {
            let next = chain[chain.len() - 1];
            let is_nearer = |stranger: &&&Edition| stranger.last < next.last;
            // An older copy shares fewer days with today's file, and could pass for it by chance.
            let leads_away = strangers
                .last()
                .filter(is_nearer)
                .is_some_and(|stranger| copy.leads_to(stranger, self.counts));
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
        (chain.len().saturating_sub(1), strangers.len())
    }

    fn record_changes(&mut self, chain: &[&Edition]) {
        let calendar = self.calendar;
        for node in &mut self.nodes {
            let Some(Ok(reports)) = &mut node.own else {
                continue;
            };
            for pair in chain.windows(2) {
                let [earlier, later] = [pair[0], pair[1]];
                let Some((ours, theirs)) = earlier
                    .regions
                    .get(&node.name)
                    .zip(later.regions.get(&node.name))
                else {
                    continue;
                };
                for date in earlier.dates(ours) {
                    let (before, after) =
                        (earlier.count_on(ours, date), later.count_on(theirs, date));
                    if let Some(period) = calendar
                        .period_by(date)
                        .filter(|_| !after.is_nan() && before != after)
                    {
                        let before = (!before.is_nan()).then(|| Report::of(period, before));
                        reports.changes.push(Change {
                            known: later.last,
                            period,
                            before,
                        });
                    }
                }
            }
        }
        let days = chain
            .iter()
            .filter_map(|copy| Some((copy.last, calendar.period_by(copy.last)?)));
        self.timeline = Timeline::new(Source::Copies, calendar, days.collect());
    }
}

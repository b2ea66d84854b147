//! The counts that one copy of a file holds, and whether another can be the same file later.

use crate::input::choice::Counts;
use crate::model::series::Cadence;
use chrono::NaiveDate;
use std::collections::BTreeMap;

/// From one copy of a file to the next, the counts that are at least so many days old rise and fall
/// by at most these shares of themselves.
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

/// Where older counts with this many cases agree, they vouch for younger ones, however those were
/// corrected.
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

impl Difference {
    fn add(&mut self, before: f64, after: f64) {
        self.earlier += before.abs();
        self.fallen += (before - after).max(0.0);
        self.risen += (after - before).max(0.0);
    }

    fn exceeds(&self, limit: &Limit) -> bool {
        self.risen > limit.rise * self.earlier + STRAY_CASES
            || self.fallen > limit.fall * self.earlier + STRAY_CASES
    }
}

impl Edition {
    /// Whether `later` can be the same file some days on, and not another that has taken its place.
    pub fn leads_to(&self, later: &Self, counts: Counts) -> bool {
        let is_on_grid = (later.last - self.last).num_days() % self.cadence.days() as i64 == 0;
        let shared = self
            .regions
            .iter()
            .filter_map(|(name, ours)| Some((ours, later.regions.get(name)?)));
        let shares_most = 2 * shared.clone().count() > self.regions.len();
        if self.cadence != later.cadence || !is_on_grid || !shares_most {
            return false;
        }
        let mut differences = [Difference::default(); LIMITS.len()];
        let mut overlaps = false;
        let later_by = (later.last - self.last).num_days() as isize / self.cadence.days() as isize;
        for (ours, theirs) in shared {
            for periods in 0..ours.len() {
                let before = new_cases(ours, periods, counts);
                let after = periods
                    .checked_add_signed(later_by)
                    .map_or(f64::NAN, |age| new_cases(theirs, age, counts));
                if before.is_nan() || after.is_nan() {
                    continue;
                }
                overlaps = true;
                let age = (periods * self.cadence.days()) as i64;
                let band = LIMITS.iter().take_while(|limit| age < limit.days).count();
                differences[band].add(before, after);
            }
        }
        for (difference, limit) in differences.into_iter().zip(LIMITS) {
            if difference.exceeds(&limit) {
                return false;
            }
            if difference.earlier >= VOUCHING_CASES {
                break;
            }
        }
        overlaps
    }
}

/// The new cases of the period of this `age`, from a region's counts as `written`. NaN if they do not tell.
fn new_cases(written: &[f64], age: usize, counts: Counts) -> f64 {
    let count = |age: usize| written.iter().nth_back(age).copied().unwrap_or(f64::NAN);
    match counts {
        Counts::Daily | Counts::Rate => count(age),
        Counts::Cumulative => count(age) - count(age + 1),
    }
}

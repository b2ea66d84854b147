//! The counts that one copy of a file holds, and whether another can be the same file later.

use crate::input::choice::Counts;
use crate::model::series::{Cadence, shift};
use chrono::NaiveDate;
use std::collections::BTreeMap;
use std::sync::{Arc, Weak};

/// From one copy of a file to the next, the counts that are at least so many days old rise and fall
/// by at most these shares of themselves.
const LIMITS: [RevisionLimit; 3] = [
    RevisionLimit {
        days: 28,
        rise: 0.05,
        fall: 0.01,
    },
    RevisionLimit {
        days: 7,
        rise: 1.0,
        fall: 0.02,
    },
    RevisionLimit {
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

/// Counts are compared for their identity from this age in days, if they step so often.
const SETTLED_DAYS: usize = 7;
const FEWEST_STEPS: usize = 8;

/// Two copies are of one file if their scaled error is below this.
const SAME_FILE_ERROR: f64 = 0.1;

/// A last date is a stray after a gap this many times any other, and of more than so many periods.
const STRAY_TIMES: usize = 2;
const STRAY_PERIODS: usize = 3;

struct RevisionLimit {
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

/// One period of one region in two copies: the region's counts in each, and the period's age there.
struct SharedPeriod<'a> {
    age: usize,
    ours: &'a [f64],
    later_age: usize,
    theirs: &'a [f64],
}

impl SharedPeriod<'_> {
    /// Its new cases in the earlier copy and in the later.
    fn new_cases(&self, counts: Counts) -> [f64; 2] {
        [
            new_cases(self.ours, self.age, counts),
            new_cases(self.theirs, self.later_age, counts),
        ]
    }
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

    fn exceeds(&self, limit: &RevisionLimit) -> bool {
        self.risen > limit.rise * self.earlier + STRAY_CASES
            || self.fallen > limit.fall * self.earlier + STRAY_CASES
    }
}

impl Edition {
    /// Each region's periods that `later` has too. `None` unless they share their grid and most regions.
    fn shared_with<'a>(
        &'a self,
        later: &'a Self,
    ) -> Option<impl Iterator<Item = SharedPeriod<'a>>> {
        let days = (later.last - self.last).num_days() as isize;
        let step = self.cadence.days() as isize;
        let regions = self
            .regions
            .iter()
            .filter_map(|(name, ours)| Some((ours, later.regions.get(name)?)));
        let shares_most = 2 * regions.clone().count() > self.regions.len();
        if self.cadence != later.cadence || days % step != 0 || !shares_most {
            return None;
        }
        Some(regions.flat_map(move |(ours, theirs)| {
            (0..ours.len()).filter_map(move |age| {
                Some(SharedPeriod {
                    age,
                    ours,
                    later_age: age.checked_add_signed(days / step)?,
                    theirs,
                })
            })
        }))
    }

    /// How far its settled counts are from those of `later`, over how far they step from one period to
    /// the next: the scaled error of Hyndman and Koehler (2006). Infinite where they step too seldom
    /// to tell one file from another.
    pub fn scaled_error(&self, later: &Self, counts: Counts) -> f64 {
        let mut errors = 0.0;
        let mut step_sizes = 0.0;
        let mut steps = 0;
        let shared = self.shared_with(later).into_iter().flatten();
        for period in shared.filter(|period| period.age * self.cadence.days() >= SETTLED_DAYS) {
            let [before, after] = period.new_cases(counts);
            let step = (before - new_cases(period.ours, period.age + 1, counts)).abs();
            if !step.is_nan() && !after.is_nan() {
                errors += (after - before).abs();
                step_sizes += step;
                steps += usize::from(step > 0.0);
            }
        }
        if steps < FEWEST_STEPS {
            return f64::INFINITY;
        }
        errors / step_sizes
    }

    /// Whether its counts alone show that `later` is the same file, whatever either is called.
    pub fn identifies(self: &Arc<Self>, later: &Self, counts: Counts) -> bool {
        let aligned = self.on_grid_of(later, counts);
        aligned.scaled_error(later, counts) < SAME_FILE_ERROR && aligned.leads_to(later, counts)
    }

    /// The same with its weeks ending on the weekday of those of `later`, forward or back as the counts
    /// agree. A 53rd week can show that numbered weeks have another calendar than was thought.
    pub fn on_grid_of(self: &Arc<Self>, later: &Self, counts: Counts) -> Arc<Self> {
        let step = self.cadence.days() as i64;
        let forward = (later.last - self.last).num_days().rem_euclid(step);
        if forward == 0 {
            return self.clone();
        }
        let mut moves = [forward, forward - step];
        moves.sort_by_key(|days| days.abs());
        let [near, far] = moves.map(|days| Self {
            last: shift(self.last, days),
            ..Self::clone(self)
        });
        let is_far = far.scaled_error(later, counts) < near.scaled_error(later, counts);
        Arc::new(if is_far { far } else { near })
    }

    /// The ages of the periods that have rows, youngest first. Zeros may stand for none.
    fn ages_with_rows(&self) -> impl Iterator<Item = usize> {
        let periods = self.regions.values().map(Vec::len).max().unwrap_or(0);
        (0..periods).filter(|age| {
            let mut counts = self.regions.values();
            *age == 0 || counts.any(|counts| new_cases(counts, *age, Counts::Daily).abs() > 0.0)
        })
    }

    fn date_at(&self, age: usize) -> NaiveDate {
        shift(self.last, -((age * self.cadence.days()) as i64))
    }

    /// The date before its last that has rows, which no single mistyped date can move.
    pub fn last_but_one(&self) -> NaiveDate {
        self.date_at(self.ages_with_rows().nth(1).unwrap_or(0))
    }

    /// The same without its last date, if that stands far out from all the others.
    pub fn without_stray(&self) -> Option<Self> {
        let ages: Vec<usize> = self.ages_with_rows().collect();
        let mut gaps = ages.windows(2).map(|pair| pair[1] - pair[0]);
        let last_gap = gaps.next()?;
        if last_gap <= STRAY_PERIODS.max(STRAY_TIMES * gaps.max()?) {
            return None;
        }
        let mut cut = self.clone();
        cut.last = self.date_at(last_gap);
        for counts in cut.regions.values_mut() {
            counts.truncate(counts.len().saturating_sub(last_gap));
        }
        Some(cut)
    }

    /// The counts that `later` has changed.
    fn revisions_in(&self, later: &Self) -> Revisions {
        let later_by = (later.last - self.last).num_days() as usize / self.cadence.days();
        let mut revisions = Revisions::new();
        for (name, ours) in &self.regions {
            let theirs = later.regions.get(name).map_or(&[][..], Vec::as_slice);
            let shared = ours.iter().rev().zip(theirs.iter().rev().skip(later_by));
            let changed = shared
                .enumerate()
                .filter(|(_, (before, after))| !after.is_nan() && before != after);
            let changed: Vec<_> = changed
                .map(|(age, (before, _))| (self.date_at(age), *before))
                .collect();
            if !changed.is_empty() {
                revisions.insert(name.clone(), changed);
            }
        }
        revisions
    }

    /// Whether `later` can be the same file some days on, and not another that has taken its place.
    pub fn leads_to(&self, later: &Self, counts: Counts) -> bool {
        let mut differences = [Difference::default(); LIMITS.len()];
        let mut overlaps = false;
        let shared = self.shared_with(later).into_iter().flatten();
        // Internal iteration, since a loop would check each nested iterator at every step.
        shared.for_each(|period| {
            let [before, after] = period.new_cases(counts);
            if before.is_nan() || after.is_nan() {
                return;
            }
            overlaps = true;
            let age = (period.age * self.cadence.days()) as i64;
            let band = LIMITS.iter().take_while(|limit| age < limit.days).count();
            differences[band].add(before, after);
        });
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

/// For each region, the last day of each period whose count a later edition changed, and its count
/// until then: NaN for none.
pub type Revisions = BTreeMap<String, Vec<(NaiveDate, f64)>>;

/// How one edition was found to lead to another.
#[derive(Debug)]
struct Succession {
    editions: [Weak<Edition>; 2],
    counts: Counts,
    revisions: Option<Arc<Revisions>>,
}

/// The editions that have been compared, so that each save compares only the newest.
#[derive(Debug, Default)]
pub struct Successions(Vec<Succession>);

impl Successions {
    /// What `later` revised, if `earlier` [leads to](Edition::leads_to) it.
    pub fn revisions(
        &mut self,
        earlier: &Arc<Edition>,
        later: &Arc<Edition>,
        counts: Counts,
    ) -> Option<Arc<Revisions>> {
        let editions = [earlier, later].map(Arc::downgrade);
        let is_same = |known: &&Succession| {
            known.counts == counts
                && known
                    .editions
                    .iter()
                    .zip(&editions)
                    .all(|(a, b)| a.ptr_eq(b))
        };
        if let Some(known) = self.0.iter().find(is_same) {
            return known.revisions.clone();
        }
        let revisions = earlier
            .leads_to(later, counts)
            .then(|| Arc::new(earlier.revisions_in(later)));
        self.0.retain(|known| {
            known
                .editions
                .iter()
                .all(|edition| edition.strong_count() > 0)
        });
        self.0.push(Succession {
            editions,
            counts,
            revisions: revisions.clone(),
        });
        revisions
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::fixtures::date;

    fn edition(last: &str, counts: &[f64]) -> Arc<Edition> {
        Arc::new(Edition {
            last: date(last),
            cadence: Cadence::Daily,
            regions: [("Hilltown".into(), counts.to_vec())].into(),
        })
    }

    #[test]
    fn editions_are_compared_once_and_forgotten_when_either_goes() {
        let mut known = Successions::default();
        let earlier = edition("2024-01-03", &[50.0, 60.0, 40.0]);
        let later = edition("2024-01-04", &[50.0, 60.0, 70.0, 30.0]);
        let revisions = known.revisions(&earlier, &later, Counts::Daily).unwrap();
        assert_eq!(revisions["Hilltown"], [(date("2024-01-03"), 40.0)]);
        let again = known.revisions(&earlier, &later, Counts::Daily).unwrap();
        assert!(Arc::ptr_eq(&revisions, &again));

        drop(later);
        let stranger = edition("2024-01-04", &[5.0, 6.0, 7.0, 3.0]);
        assert_eq!(known.revisions(&earlier, &stranger, Counts::Daily), None);
        assert_eq!(known.0.len(), 1);
    }
}

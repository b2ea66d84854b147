//! Surge capacity: the beds, ventilators and staff that cases occupy.

use super::occupancy::OccupancyLink;
use super::paths::Paths;
use crate::model::series::shift;
use crate::model::state_space::StateSpaceFit;
use crate::stats::random::{self, Stream};
use crate::stats::sample::{Sorted, Spread, peak};
use chrono::NaiveDate;

pub use super::resource::{Resource, Usage};

/// The chance of running out above which it is called likely.
pub const LIKELY: f64 = 0.5;

/// Running out is given a date from this chance on.
const DATED_FROM: f64 = 0.05;

/// How far the odds of a share may be off, on the log scale: a built-in one, and one that the user
/// gave.
const ILLUSTRATIVE_ERROR: f64 = 0.6;
const STATED_ERROR: f64 = 0.2;

/// How the use of a resource follows from cases.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum DemandBasis {
    /// By the built-in example.
    Illustrative(Usage),
    /// As the user says.
    Stated(Usage),
    /// As the file's own counts of patients have.
    Fitted(OccupancyLink),
}

/// When and how surely a capacity is exceeded.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Shortfall {
    /// What is available.
    pub capacity: f64,
    /// Whether the expected use on the last observed day already exceeds it.
    pub is_over: bool,
    /// The share of paths that exceed it on some day.
    pub chance: f64,
    /// The median first day above it, among those paths. `None` when they are too few to date.
    pub date: Option<NaiveDate>,
}

impl Shortfall {
    /// Whether running out is more likely than not.
    pub fn is_likely(&self) -> bool {
        self.chance > LIKELY
    }
}

/// The demand for one resource over the days ahead.
#[derive(Debug, Clone, PartialEq)]
pub struct Demand {
    /// The resource.
    pub resource: Resource,
    /// What it rests on.
    pub basis: DemandBasis,
    /// How many are expected to be in use on the last observed day.
    pub now: f64,
    /// How many are in use on each day ahead.
    pub daily: Vec<Spread>,
    /// The most in use on that day or any after it.
    pub peak: Spread,
    /// The day on which the median demand is highest.
    pub peak_date: NaiveDate,
    /// How it compares with a stated capacity.
    pub shortfall: Option<Shortfall>,
}

/// `share` with its odds multiplied by `factor`. Tracers are no share of anything, and are
/// multiplied themselves.
fn varied(share: f64, factor: f64, resource: Resource) -> f64 {
    if resource == Resource::Tracers {
        share * factor
    } else {
        share * factor / (1.0 + share * (factor - 1.0))
    }
}

/// The adjusted cases on each of the last so many `days` of `fit`, oldest first. Zero before it
/// starts.
fn last_days(fit: &StateSpaceFit, days: usize) -> Vec<f64> {
    let mut cases = vec![0.0; days.saturating_sub(fit.days())];
    cases.extend(fit.last_days(days));
    cases
}

/// How much of `resource` a day's `cases` take up, where this `share` of cases needs it.
fn admit(cases: f64, share: f64, resource: Resource, rng: &mut Stream) -> f64 {
    // Tracers are shared among all cases; a bed goes to some and not to others.
    if resource == Resource::Tracers {
        return cases * share;
    }
    let people = cases.ceil();
    let chance = share * cases / people.max(1.0);
    random::binomial(rng, people, chance)
}

/// Draws who among the cases of `fit` and of `paths` needs `resource`, and counts them in and
/// out. Gives the number expected today too. The odds of the share may be off by `error`.
fn count_in_and_out(
    fit: &StateSpaceFit,
    paths: &Paths,
    resource: Resource,
    usage: Usage,
    error: f64,
    rng: &mut Stream,
) -> (Paths, f64) {
    let past_days = usage.delay + usage.stay;
    let observed = last_days(fit, past_days);
    let so_far_back = |back: usize| {
        fit.days()
            .checked_sub(back)
            .map_or(0.0, |day| fit.error_on(day))
    };
    let errors: Vec<f64> = (1..=past_days).rev().map(so_far_back).collect();
    let mut admitted = Vec::new();
    let in_use = paths.derive(|cases, in_use| {
        let odds_factor = (error * random::normal(rng)).exp();
        let share = varied(usage.share, odds_factor, resource);
        // Days whose counts are not final are all higher on one path, and all lower on another.
        let surprise = random::normal(rng);
        let past = observed
            .iter()
            .zip(&errors)
            .map(|(count, error)| (count + surprise * error).max(0.0));
        let coming = paths.unaffected_by_holidays(cases);
        let days = past.chain(coming).take(usage.stay + cases.len());
        admitted.clear();
        admitted.extend(days.map(|count| admit(count, share, resource, rng)));
        for (used, stay) in in_use.iter_mut().zip(admitted[1..].windows(usage.stay)) {
            *used = stay.iter().sum();
        }
    });
    let staying: f64 = observed[..usage.stay].iter().sum();
    (in_use, usage.share * staying)
}

impl Demand {
    /// Of `demands`, the first of those most likely to run out.
    pub fn tightest(demands: &[Self]) -> Option<&Self> {
        let risk = |demand: &Self| demand.shortfall.map_or(-1.0, |shortfall| shortfall.chance);
        demands
            .iter()
            .rev()
            .max_by(|a, b| risk(a).total_cmp(&risk(b)))
    }

    /// Whether it rests on the built-in example.
    pub fn is_illustrative(&self) -> bool {
        matches!(self.basis, DemandBasis::Illustrative(_))
    }

    /// The demand for `resource` along `paths` of cases, which follow `fit`.
    pub fn simulate(
        fit: &StateSpaceFit,
        paths: &Paths,
        resource: Resource,
        basis: DemandBasis,
        capacity: Option<f64>,
        seed: u64,
    ) -> Self {
        let rng = &mut random::stream(seed, resource.name());
        let (in_use, now) = match basis {
            DemandBasis::Illustrative(usage) => {
                count_in_and_out(fit, paths, resource, usage, ILLUSTRATIVE_ERROR, rng)
            }
            DemandBasis::Stated(usage) => {
                count_in_and_out(fit, paths, resource, usage, STATED_ERROR, rng)
            }
            DemandBasis::Fitted(link) => (link.follow(paths, rng), link.patients),
        };
        let daily = in_use.by_day();
        let peaks = Sorted::new(in_use.iter().map(|path| peak(path).max(now)));
        Self {
            resource,
            basis,
            now,
            peak: peaks.spread(),
            peak_date: peak_date(&in_use, &daily, now),
            shortfall: capacity.map(|capacity| shortfall(&in_use, capacity, now > capacity)),
            daily,
        }
    }
}

/// The first day on which the median of `daily` is highest, or the last observed day if more are in
/// use `now`.
fn peak_date(in_use: &Paths, daily: &[Spread], now: f64) -> NaiveDate {
    let by_median = |a: &usize, b: &usize| daily[*a].median.total_cmp(&daily[*b].median);
    let peak_day = (0..daily.len()).rev().max_by(by_median).unwrap_or(0);
    if daily[peak_day].median < now.round() {
        shift(in_use.date(0), -1)
    } else {
        in_use.date(peak_day)
    }
}

fn shortfall(in_use: &Paths, capacity: f64, is_over: bool) -> Shortfall {
    let mut first_days: Vec<usize> = in_use
        .iter()
        .filter_map(|path| path.iter().position(|used| is_over || *used > capacity))
        .collect();
    first_days.sort_unstable();
    let chance = first_days.len() as f64 / in_use.iter().len() as f64;
    let median_date = || in_use.date(first_days[first_days.len() / 2]);
    Shortfall {
        capacity,
        is_over,
        chance,
        date: (chance >= DATED_FROM).then(median_date),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::fixtures::{covid, date, series};
    use crate::model::forecasting::Simulation;
    use crate::model::state_space::fit_series;

    fn demand(before: f64, after: f64, usage: Usage, capacity: f64) -> Demand {
        let series = series(&[before; 31]);
        let paths = Paths::generate(&series, Simulation::default(), |_, path| path.fill(after));
        Demand::simulate(
            &fit_series(&series, covid().mean()),
            &paths,
            Resource::Beds,
            DemandBasis::Stated(usage),
            Some(capacity),
            1,
        )
    }

    #[test]
    fn steady_demand_follows_littles_law() {
        let demand = demand(
            200.0,
            200.0,
            Usage {
                share: 0.1,
                delay: 3,
                stay: 8,
            },
            1000.0,
        );
        assert!(
            (demand.now - 160.0).abs() < 1e-9
                && demand
                    .daily
                    .iter()
                    .all(|day| (day.median - 160.0).abs() < 4.0)
        );
        assert_eq!(
            demand.shortfall,
            Some(Shortfall {
                capacity: 1000.0,
                is_over: false,
                chance: 0.0,
                date: None
            })
        );
    }

    #[test]
    fn a_surge_fills_beds_after_the_delay() {
        // Ten admissions a day from 3 February: 10, 20, 30, and 40 on the 6th.
        let shortfall = demand(
            0.0,
            10.0,
            Usage {
                share: 1.0,
                delay: 2,
                stay: 8,
            },
            35.0,
        )
        .shortfall
        .unwrap();
        assert_eq!(
            (shortfall.chance, shortfall.date),
            (1.0, Some(date("2024-02-06")))
        );
    }
}

//! Simulated futures, and their summaries.

use crate::model::series::{Series, shift};
use crate::model::unit::Unit;
use crate::model::{ModelError, require};
use crate::stats::random::DEFAULT_SEED;
use crate::stats::sample::{Sorted, Spread};
use chrono::NaiveDate;
use std::ops::Range;

/// The most days that are simulated.
const MAX_DAYS: usize = 365;
const MAX_PATHS: usize = 100_000;
const MAX_PATH_DAYS: usize = 5_000_000;

/// A holiday's count is scaled up as though it held at least this share of its cases.
const LEAST_REPORTED: f64 = 0.1;

/// How much to simulate. The default is 1000 paths of 30 days, from a fixed seed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Simulation {
    pub(crate) days: usize,
    pub(crate) paths: usize,
    pub(crate) seed: u64,
}

impl Default for Simulation {
    fn default() -> Self {
        Self {
            days: 30,
            paths: 1000,
            seed: DEFAULT_SEED,
        }
    }
}

impl Simulation {
    /// `paths` futures of `days` days each. The same `seed` gives the same futures.
    ///
    /// # Errors
    /// Unless there are 1 to 365 days, 1 to 100,000 paths, and at most 5 million path-days.
    pub fn new(days: usize, paths: usize, seed: u64) -> Result<Self, ModelError> {
        require((1..=MAX_DAYS).contains(&days), || {
            format!("--days must be from 1 to the limit of {MAX_DAYS}, not {days}")
        })?;
        require((1..=MAX_PATHS).contains(&paths), || {
            format!("--sims must be from 1 to the limit of {MAX_PATHS}, not {paths}")
        })?;
        let path_days = days * paths;
        require(path_days <= MAX_PATH_DAYS, || {
            format!(
                "--days times --sims is {path_days}, above the limit of {MAX_PATH_DAYS}: \
                 lower one of them"
            )
        })?;
        Ok(Self { days, paths, seed })
    }
}

/// Simulated daily values, one run of days for each future.
#[derive(Debug, Clone, PartialEq)]
pub struct Paths {
    first: NaiveDate,
    days: usize,
    values: Vec<f64>,
    /// What its summaries are in.
    pub unit: Unit,
    /// What each day reports of its cases, where holidays make the two differ.
    pub(super) reporting: Vec<f64>,
}

impl Paths {
    /// Paths that start the day after `series`, each written by `fill` from its number.
    pub(super) fn generate(
        series: &Series,
        size: Simulation,
        mut fill: impl FnMut(usize, &mut [f64]),
    ) -> Self {
        let mut values = vec![0.0; size.days * size.paths];
        for (number, path) in values.chunks_mut(size.days).enumerate() {
            fill(number, path);
        }
        Self {
            first: shift(series.end(), 1),
            unit: series.unit().clone(),
            days: size.days,
            values,
            reporting: vec![1.0; size.days],
        }
    }

    /// New paths over the same days, each written by `fill` from its counterpart here.
    pub(super) fn derive(&self, mut fill: impl FnMut(&[f64], &mut [f64])) -> Self {
        let mut values = vec![0.0; self.values.len()];
        for (from, to) in self.iter().zip(values.chunks_mut(self.days)) {
            fill(from, to);
        }
        Self {
            values,
            reporting: self.reporting.clone(),
            unit: self.unit.clone(),
            ..*self
        }
    }

    /// The `cases` of one of its paths as they would be reported without holidays, on which people
    /// fall ill too.
    pub(super) fn unaffected_by_holidays<'a>(
        &'a self,
        cases: &'a [f64],
    ) -> impl Iterator<Item = f64> + 'a {
        cases
            .iter()
            .zip(&self.reporting)
            .map(|(count, reported)| count / reported.max(LEAST_REPORTED))
    }

    /// The daily values of each future.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.values.chunks(self.days)
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = &mut [f64]> {
        self.values.chunks_mut(self.days)
    }

    pub(super) fn date(&self, day: usize) -> NaiveDate {
        shift(self.first, day as i64)
    }

    /// How each day's value is spread.
    pub(super) fn by_day(&self) -> Vec<Spread> {
        (0..self.days)
            .map(|day| self.over(day..day + 1).spread())
            .collect()
    }

    /// What `days` amount to on each path.
    pub fn over(&self, days: Range<usize>) -> Sorted {
        let totals = self.iter().map(|path| path[days.clone()].iter().sum());
        Sorted::new(totals.map(|total| self.unit.amount(total, days.len())))
    }

    /// The amounts of each whole week from the day `first`.
    pub fn by_week(&self, first: usize) -> Vec<Sorted> {
        let starts = (first..self.days.saturating_sub(6)).step_by(7);
        starts.map(|start| self.over(start..start + 7)).collect()
    }

    /// The daily and cumulative summaries. The second of a rate is its running mean.
    pub fn fan(&self) -> Fan {
        let cumulative = self.derive(|daily, running| {
            let mut sum = 0.0;
            for (days, (so_far, count)) in (1..).zip(running.iter_mut().zip(daily)) {
                sum += count;
                *so_far = if self.unit.is_rate() {
                    sum / f64::from(days)
                } else {
                    sum
                };
            }
        });
        Fan {
            first: self.first,
            daily: self.by_day(),
            cumulative: cumulative.by_day(),
        }
    }
}

/// The spread of future cases, day by day.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Fan {
    /// The first day after the data.
    pub first: NaiveDate,
    /// Each day's cases.
    pub daily: Vec<Spread>,
    /// The cases from `first` up to each day.
    pub cumulative: Vec<Spread>,
}

impl Fan {
    /// The cases of all its days together.
    pub fn total(&self) -> Spread {
        self.cumulative.last().copied().unwrap_or_default()
    }

    /// Takes the Monte Carlo error out of the daily medians: each becomes its day's `shape`, scaled as
    /// the medians of the days around it are.
    pub(super) fn smooth_medians(&mut self, shape: &[f64], unit: &Unit) {
        const REACH: usize = 3;
        let medians: Vec<f64> = self.daily.iter().map(|day| day.median).collect();
        for (day, spread) in self.daily.iter_mut().enumerate() {
            let near = day.saturating_sub(REACH)..(day + REACH + 1).min(shape.len());
            let [drawn, expected] =
                [&medians[..], shape].map(|values| values[near.clone()].iter().sum::<f64>());
            if expected > 0.0 {
                let smooth = unit.rounded(shape[day] * drawn / expected);
                spread.median = smooth.max(spread.lower_quartile).min(spread.upper_quartile);
            }
        }
    }

    pub(crate) fn date(&self, day: usize) -> NaiveDate {
        shift(self.first, day as i64)
    }

    /// The cases this fan has fewer than `baseline` over all its days, as a number and in percent.
    pub(crate) fn averted(&self, baseline: &Fan) -> (f64, Option<f64>) {
        self.averted_by(self.cumulative.len() - 1, baseline)
    }

    /// The same up to `day`. Medians are compared, because a few runaway paths decide a mean.
    pub(crate) fn averted_by(&self, day: usize, baseline: &Fan) -> (f64, Option<f64>) {
        let without = baseline.cumulative[day].median;
        let with = self.cumulative[day].median;
        let averted = (without - with).max(0.0);
        let percent = (without > 0.0).then(|| 100.0 * averted / without);
        (averted, percent)
    }
}

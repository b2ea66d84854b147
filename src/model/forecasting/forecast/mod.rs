//! What is likely to happen: a regression of the coming weeks on the model's state.
//!
//! Weekly totals are drawn first and then split into days, so that the two always agree
//! and a table of next week's cases for every district costs little.

mod daily;
mod features;
mod forecaster;
mod prior;
mod regression;
mod seasons;
mod weekly;

use super::paths::{Fan, Paths, Simulation};
use super::scenario::{Scenario, ScenarioOutcome};
use crate::model::nowcast::Nowcast;
use crate::model::serial::SerialInterval;
use crate::model::series::Series;
use crate::model::state_space::{StateSpaceFit, fit_series};
use crate::model::weeks::Weeks;
use crate::stats::random;
use crate::stats::sample::Sorted;
use daily::DaysAhead;
pub use forecaster::{Forecaster, PanelMember};
use std::sync::OnceLock;
pub use weekly::ForecastBranch;
#[cfg(feature = "maintenance")]
pub use {
    prior::HORIZONS,
    regression::{Coefficients, Shrinkage, TrainingExample},
};

/// What holidays do to a week is uncertain by this much of itself.
const HOLIDAY_ERROR: f64 = 0.5;

/// What is likely to happen after `series`, day by day and in total.
pub fn forecast(series: &Series, interval: &SerialInterval, size: Simulation) -> Fan {
    let fit = fit_series(series, interval.mean());
    let forecast = Forecast::alone(series, &fit, interval, size);
    forecast.run(Scenario::AS_NOW).fan
}

/// Whether `series` has enough reports to forecast from.
///
/// # Errors
/// With the reason, if it has a single one: that tells neither how many days it covers nor which
/// way cases are going.
pub fn can_forecast(series: &Series) -> Result<(), &'static str> {
    let is_single = series.len() <= series.cadence().days();
    if is_single {
        Err("one report is too little to forecast from")
    } else {
        Ok(())
    }
}

/// Simulated weekly totals for one series.
pub struct Forecast<'a> {
    series: &'a Series,
    interval: &'a SerialInterval,
    fit: &'a StateSpaceFit,
    size: Simulation,
    /// For each week ahead, the total on each path.
    weeks: Vec<Vec<f64>>,
    /// How much the median grows from each to the next, before any holidays.
    growth: Vec<f64>,
    /// The days of each path without a cut, from which every scenario starts.
    uncut: OnceLock<UncutDays>,
}

/// The days of each path without a cut.
struct UncutDays {
    paths: Paths,
    /// The smooth curve that each was drawn about.
    curves: Vec<Vec<f64>>,
}

impl<'a> Forecast<'a> {
    /// Draws the weeks after `series`, whose model is `fit`, from these `branches`. They have a
    /// week more than `size` where days are wanted, which tells how the last week ends.
    pub fn new(
        series: &'a Series,
        fit: &'a StateSpaceFit,
        interval: &'a SerialInterval,
        mut branches: Vec<ForecastBranch>,
        size: Simulation,
    ) -> Self {
        let weeks = size.days.div_ceil(7);
        let median = |ahead: usize| -> f64 {
            let of_branch = |branch: &ForecastBranch| {
                branch.probability * branch.weeks[ahead.min(branch.weeks.len() - 1)].median
            };
            branches.iter().map(of_branch).sum()
        };
        let growth = (0..weeks)
            .map(|ahead| median(ahead + 1) - median(ahead))
            .collect();
        for branch in &mut branches {
            branch.weeks.truncate(weeks);
        }
        if !series.holidays().stated.is_empty() {
            let days = DaysAhead::new(series, fit, interval, weeks);
            for branch in &mut branches {
                for (ahead, week) in (1..).zip(&mut branch.weeks) {
                    let effect = days.reported_share(ahead).ln();
                    week.median += effect;
                    week.scale = week.scale.hypot(HOLIDAY_ERROR * effect);
                }
            }
        }
        let mut weeks = weekly::simulate(&branches, size, series.unit());
        if let Some(left) = series.people_left() {
            weekly::use_up(&mut weeks, left);
        }
        Self {
            series,
            interval,
            fit,
            size,
            weeks,
            growth,
            uncut: OnceLock::new(),
        }
    }

    /// The same for a series that has no other regions to learn from.
    fn alone(
        series: &'a Series,
        fit: &'a StateSpaceFit,
        interval: &'a SerialInterval,
        size: Simulation,
    ) -> Self {
        let weeks = Weeks::new(fit, 0);
        let member = PanelMember {
            weeks: &weeks,
            parent: None,
        };
        let ahead = size.days.div_ceil(7) + 1;
        let branches = Forecaster::fit(&[member], ahead).branches(member, fit, ahead);
        Self::new(series, fit, interval, branches, size)
    }

    /// The amounts of each whole week ahead.
    pub fn by_week(&self) -> Vec<Sorted> {
        let amount = |total: &f64| self.series.unit().amount(*total, 7);
        self.weeks[..self.size.days / 7]
            .iter()
            .map(|totals| Sorted::new(totals.iter().map(amount)))
            .collect()
    }

    /// The totals of each whole week from the day `first`.
    pub fn weeks_from(&self, first: usize) -> Vec<Sorted> {
        if first.is_multiple_of(7) {
            self.by_week().split_off(first / 7)
        } else {
            self.run(Scenario::AS_NOW).paths.by_week(first)
        }
    }

    /// The quantiles of the week that ends so many `days` ahead, with those of its days that are
    /// past. `None` if the series does not reach back to its start.
    pub fn open_week(&self, days: usize) -> Option<impl Fn(f64) -> f64> {
        let days_past = 7_usize.saturating_sub(days);
        let past = self.series.len().checked_sub(days_past)?..self.series.len();
        let so_far = (days_past > 0).then(|| Nowcast::new(self.series, self.fit, past));
        let to_come = self
            .run(Scenario::AS_NOW)
            .paths
            .over(days + days_past - 7..days);
        let [of_past, of_rest] = if self.series.unit().is_rate() {
            [days_past, 7 - days_past].map(|days| days as f64 / 7.0)
        } else {
            [1.0; 2]
        };
        // More late reports mean more to come, so the two are taken to rise together.
        Some(move |level| {
            let past = so_far.map_or(0.0, |so_far| so_far.quantile(level));
            of_past * past + of_rest * to_come.quantile(level)
        })
    }

    /// The daily paths under `scenario`, with their summary.
    pub fn run(&self, scenario: Scenario) -> ScenarioOutcome {
        let days = DaysAhead::new(self.series, self.fit, self.interval, self.weeks.len());
        let uncut = self.uncut.get_or_init(|| self.draw_days(&days));
        let mut paths = uncut.paths.clone();
        if scenario.percent > 0.0 {
            let mut thinning = random::stream(self.size.seed, "forecast cut");
            for (path, curve) in paths.iter_mut().zip(&uncut.curves) {
                let kept = days.share_kept(self.interval, curve, scenario);
                for (count, kept) in path.iter_mut().zip(kept) {
                    *count = random::binomial(&mut thinning, *count, kept);
                }
            }
        }
        paths
            .reporting
            .copy_from_slice(&days.reporting[..self.size.days]);
        let mut outcome = ScenarioOutcome::new(scenario, paths, false);
        let shape = self.median_shape(&days, scenario);
        outcome.fan.smooth_medians(&shape, self.series.unit());
        outcome
    }

    fn draw_days(&self, days: &DaysAhead) -> UncutDays {
        let mut rng = random::stream(self.size.seed, "forecast days");
        let mut curves = Vec::with_capacity(self.size.paths);
        let paths = Paths::generate(self.series, self.size, |number, path| {
            let totals: Vec<f64> = self.weeks.iter().map(|week| week[number]).collect();
            let curve = days.smooth_curve(&totals, &self.growth);
            days.split_weeks(&totals, &curve, path, &mut rng);
            curves.push(curve);
        });
        UncutDays { paths, curves }
    }

    /// What each day would report under `scenario` without chance, up to a constant factor.
    fn median_shape(&self, days: &DaysAhead, scenario: Scenario) -> Vec<f64> {
        let median = |week: &Vec<f64>| Sorted::new(week.iter().copied()).quantile(0.5);
        let totals: Vec<f64> = self.weeks.iter().map(median).collect();
        let curve = days.smooth_curve(&totals, &self.growth);
        let kept = days.share_kept(self.interval, &curve, scenario);
        let reported =
            |day: usize| curve[day] * kept[day] * days.reporting[day] * days.weekday[day % 7];
        (0..self.size.days).map(reported).collect()
    }
}

#[cfg(test)]
mod tests;

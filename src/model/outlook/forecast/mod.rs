//! What is likely to happen: recent growth, damped, and moved by what the file's own past teaches.
//!
//! Weekly totals are drawn first and then split into days, so that the two always agree
//! and a table of next week's cases for every district costs little.

pub mod constants;
mod daily;
mod learning;
mod signals;
mod weekly;

pub use learning::{HORIZONS, Learner, Lesson, Member};
pub use signals::Signals;

use super::paths::{Fan, Paths, Simulation};
use super::scenario::{Outcome, Scenario};
use crate::model::rt::adaptive::Present;
use crate::model::serial::SerialInterval;
use crate::model::series::Series;
use crate::model::weeks::Weeks;
use crate::stats::random;
use crate::stats::sample::Sorted;
use constants::Constants;

/// The range is said to be from the file's own past once that is trusted more than this.
const MOSTLY_TRUSTED: f64 = 0.5;

/// What is likely to happen after `series`, day by day and in total.
pub fn forecast(series: &Series, interval: &SerialInterval, size: Simulation) -> Fan {
    Forecast::of(series, interval, size)
        .run(Scenario::AS_NOW)
        .fan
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
    signals: Signals,
    size: Simulation,
    /// For each week ahead, the total on each path.
    weeks: Vec<Vec<f64>>,
}

impl<'a> Forecast<'a> {
    /// Forecasts `series`, which stands at `present`, in the light of `lessons`.
    pub fn new(
        series: &'a Series,
        interval: &'a SerialInterval,
        present: &Present,
        lessons: Vec<Lesson>,
        size: Simulation,
    ) -> Self {
        let signals = Signals {
            lessons,
            ..Signals::read(series, interval, present)
        };
        let mut weeks = weekly::simulate(&Constants::FITTED, &signals, size);
        if let Some(left) = series.people_left() {
            weekly::use_up(&mut weeks, left);
        }
        Self {
            series,
            interval,
            signals,
            size,
            weeks,
        }
    }

    /// Forecasts `series` from its own past alone, without the days at the positions `passed_over`.
    pub fn alone(
        series: &'a Series,
        interval: &'a SerialInterval,
        present: &Present,
        passed_over: impl IntoIterator<Item = usize>,
        size: Simulation,
    ) -> Self {
        let weeks = Weeks::of(series, passed_over, 0);
        let now = weeks
            .clone()
            .brought_up_to(&present.course, series.cadence());
        let learner = Learner::alone(weeks, size.days.div_ceil(7));
        Self::new(series, interval, present, learner.lessons(0, &now), size)
    }

    /// The same where nothing is known of `series` but its counts.
    pub fn of(series: &'a Series, interval: &'a SerialInterval, size: Simulation) -> Self {
        Self::alone(series, interval, &Present::of(series, interval), [], size)
    }

    /// What it leans on, in a sentence.
    pub fn basis(&self) -> String {
        let lessons = &self.signals.lessons;
        let mut sources = vec!["R_t here"];
        if lessons.iter().any(|lesson| lesson.heeds_others) {
            sources.push("other regions");
        }
        if lessons.iter().any(|lesson| lesson.heeds_earlier_years) {
            sources.push("earlier years");
        }
        if self.series.people_left().is_some() {
            sources.push("the people left");
        }
        let sources = sources.join(", ");
        let is_taught = lessons.iter().any(|lesson| lesson.trust > MOSTLY_TRUSTED);
        let range = if is_taught {
            "this file's past"
        } else {
            "other epidemics"
        };
        format!("Leans on {sources}; its range is from {range}.")
    }

    /// Whether the coming week is expected to go clearly against the headline trend.
    pub fn expects_a_turn(&self) -> bool {
        Constants::FITTED.expects_a_turn(&self.signals)
    }

    /// The totals of each whole week ahead.
    pub fn by_week(&self) -> Vec<Sorted> {
        self.weeks[..self.size.days / 7]
            .iter()
            .map(|totals| Sorted::new(totals.iter().copied()))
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

    /// The daily paths under `scenario`, with their summary.
    pub fn run(&self, scenario: Scenario) -> Outcome {
        // The split has a stream of its own, so that every scenario starts from the same days.
        let mut rng = random::stream(self.size.seed, "forecast days");
        let mut thinning = random::stream(self.size.seed, "forecast cut");
        let mut paths = Paths::generate(self.series.end(), self.size, |number, path| {
            let totals: Vec<f64> = self.weeks.iter().map(|week| week[number]).collect();
            let curve = daily::smooth_curve(&self.signals, &totals);
            daily::split_weeks(&self.signals, &totals, &curve, path, &mut rng);
            if scenario.percent > 0.0 {
                let kept = daily::share_kept(&self.signals, self.interval, &curve, scenario);
                for (count, kept) in path.iter_mut().zip(kept) {
                    *count = random::binomial(&mut thinning, *count, kept);
                }
            }
        });
        paths
            .reporting
            .copy_from_slice(&self.signals.reporting[..self.size.days]);
        Outcome::new(scenario, paths, false)
    }
}

#[cfg(test)]
mod tests;

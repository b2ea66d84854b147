//! What is likely to happen: recent growth, damped, and moved by what the file's own past teaches.
//!
//! Weekly totals are drawn first and then split into days, so that the two always agree
//! and a table of next week's cases for every district costs little.

pub mod constants;
mod learning;
mod signals;
mod weekly;

pub use learning::{HORIZONS, Learner, Lesson, Member};
pub use signals::Signals;

use super::{Fan, Outcome, Paths, Scenario, Simulation};
use crate::model::rt::adaptive::Present;
use crate::model::serial::SerialInterval;
use crate::model::series::Series;
use crate::model::weeks::Weeks;
use crate::stats::random::{self, Stream};
use crate::stats::sample::Sorted;

/// What is likely to happen after `series`, day by day and in total.
pub fn forecast(series: &Series, interval: &SerialInterval, size: Simulation) -> Fan {
    Forecast::of(series, interval, size)
        .run(Scenario::AS_NOW)
        .fan
}

/// Whether `series` has enough reports to forecast from.
///
/// # Errors
/// With the reason, if it has a single one: that tells neither how many days it covers nor which way cases are going.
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
        let mut weeks = weekly::simulate(&constants::Constants::FITTED, &signals, size);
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
        let any = |test: fn(&Lesson) -> bool| self.signals.lessons.iter().any(test);
        let sources = [
            (true, "R_t here"),
            (any(|lesson| lesson.heeds_others), "other regions"),
            (any(|lesson| lesson.heeds_earlier_years), "earlier years"),
            (self.series.people_left().is_some(), "the people left"),
        ];
        let sources: Vec<&str> = sources
            .into_iter()
            .filter(|(has_a_say, _)| *has_a_say)
            .map(|(_, name)| name)
            .collect();
        let range = if any(|lesson| lesson.trust > 0.5) {
            "this file's past"
        } else {
            "other epidemics"
        };
        format!(
            "Leans on {}; its range is from {range}.",
            sources.join(", ")
        )
    }

    /// Whether the coming week is expected to go clearly against the headline trend.
    pub fn expects_a_turn(&self) -> bool {
        constants::Constants::FITTED.expects_a_turn(&self.signals)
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
        match first % 7 {
            0 => self.by_week().split_off(first / 7),
            _ => self.run(Scenario::AS_NOW).paths.by_week(first),
        }
    }

    /// The daily paths under `scenario`, with their summary.
    pub fn run(&self, scenario: Scenario) -> Outcome {
        // The split has a stream of its own, so that every scenario starts from the same days.
        let mut rng = random::stream(self.size.seed, "forecast days");
        let mut thinning = random::stream(self.size.seed, "forecast cut");
        let mut paths = Paths::generate(self.series.end(), self.size, |number, path| {
            let totals: Vec<f64> = self.weeks.iter().map(|week| week[number]).collect();
            let curve = self.smooth_curve(&totals);
            let reported: Vec<f64> = curve
                .iter()
                .zip(&self.signals.reporting)
                .map(|(cases, share)| cases * share)
                .collect();
            for ((days, shape), total) in path.chunks_mut(7).zip(reported.chunks(7)).zip(totals) {
                self.split_week(&mut rng, total, shape, days);
            }
            if scenario.percent > 0.0 {
                for (count, kept) in path.iter_mut().zip(self.share_kept(&curve, scenario)) {
                    *count = random::binomial(&mut thinning, *count, kept);
                }
            }
        });
        paths
            .reporting
            .copy_from_slice(&self.signals.reporting[..self.size.days]);
        Outcome::new(scenario, paths, false)
    }

    /// Daily values that lean from each week's total toward its neighbours'.
    fn smooth_curve(&self, totals: &[f64]) -> Vec<f64> {
        let cases = |week: usize| totals[week - 1] / self.signals.reported_share(week).max(0.01);
        let level = |week: usize| {
            1.0 + if week == 0 {
                self.signals.last_week
            } else {
                cases(week)
            }
        };
        let mut curve = Vec::with_capacity(7 * totals.len());
        for week in 1..=totals.len() {
            // One-sided, so that a day's forecast does not depend on how many weeks were asked for.
            let rate = (level(week) / level(week - 1)).powf(0.8 / 7.0);
            let shape: [f64; 7] = std::array::from_fn(|day| rate.powi(day as i32));
            let scale = level(week) / shape.iter().sum::<f64>();
            curve.extend(shape.map(|value| value * scale));
        }
        curve
    }

    /// Deals a week's `total` out to its first `days`, by `shape`, the weekday pattern and the series' own daily noise.
    fn split_week(&self, rng: &mut Stream, total: f64, shape: &[f64], days: &mut [f64]) {
        let shares: [f64; 7] = std::array::from_fn(|day| {
            shape[day]
                * self.signals.weekday[day]
                * random::gamma(rng, 1.0, self.signals.daily_noise).max(1e-9)
        });
        let mut left = total;
        for (day, count) in days.iter_mut().enumerate() {
            let rest: f64 = shares[day..].iter().sum();
            *count = random::binomial(rng, left, if rest > 0.0 { shares[day] / rest } else { 1.0 });
            left -= *count;
        }
    }

    /// The share of each day's cases that remains when `scenario` cuts the R that `curve` implies.
    fn share_kept(&self, curve: &[f64], scenario: Scenario) -> Vec<f64> {
        let mut infectiousness: Vec<[f64; 2]> = (0..curve.len())
            .map(|day| [self.signals.carried.get(day).copied().unwrap_or(0.0) + 1e-9; 2])
            .collect();
        let mut kept = Vec::with_capacity(curve.len());
        for (day, uncut) in curve.iter().enumerate() {
            let [without, with] = infectiousness[day];
            let cut = scenario.r_on(day, uncut / without) * with;
            for (later, weight) in infectiousness[day..]
                .iter_mut()
                .zip(self.interval.weights())
            {
                *later = [later[0] + uncut * weight, later[1] + cut * weight];
            }
            kept.push(cut / uncut);
        }
        kept
    }
}

#[cfg(test)]
mod tests;

//! The final count of some days that are still filling up.

use crate::model::series::{Series, tidy};
use crate::model::state_space::{PredictedCount, StateSpaceFit};
use crate::stats::normal::Gaussian;
use crate::stats::sample::Spread;
use crate::stats::student;
use std::ops::Range;

/// A count that may fall has room to do so by this many standard deviations.
const ROOM_TO_FALL: f64 = 3.0;

/// Student's t times this has nearly the central 95% of a standard normal, and longer tails.
const STUDENT_SCALE: f64 = 0.75;

/// The largest standard deviation of the logarithm of what is still to come.
const HIGHEST_LOG_SD: f64 = 1.4;

/// What some days have so far, and what they will have in the end.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Nowcast {
    /// The cases reported so far.
    pub reported: f64,
    /// The cases expected in the end.
    pub mean: f64,
    /// The fewest that there can be.
    least: f64,
    /// The median of the cases beyond those, and the standard deviation of its logarithm.
    beyond_least: f64,
    log_sd: f64,
    /// Whether it is of cases, which are whole.
    is_whole: bool,
}

impl Nowcast {
    /// The nowcast of `days` of `series`, whose model is `fit`.
    pub fn new(series: &Series, fit: &StateSpaceFit, days: Range<usize>) -> Self {
        let reported = tidy(series.cases()[days.clone()].iter().sum());
        let so_far = PredictedCount {
            cases: reported,
            ..PredictedCount::default()
        };
        let mut totals = vec![so_far; fit.scenario_probabilities.len()];
        let mut may_fall = false;
        for open in &fit.open {
            let overlap = open.days.start.max(days.start)..open.days.end.min(days.end);
            if overlap.is_empty() {
                continue;
            }
            // The days of a longer report keep their own counts, and share what is added to it.
            let share = overlap.len() as f64 / open.days.len() as f64;
            for (total, count) in totals.iter_mut().zip(open.by_scenario.iter().cycle()) {
                total.add(share, *count);
                total.cases -= share * series.total(open.days.clone());
            }
            may_fall |= open.may_fall;
        }
        let weighted = fit.scenario_probabilities.iter().copied().zip(totals);
        let scenarios: Vec<_> = weighted
            .filter(|(probability, _)| *probability > 0.0)
            .collect();
        let in_cases = Self::from_scenarios(reported, &scenarios, may_fall);
        if series.unit().is_rate() {
            in_cases.as_rate(series, days)
        } else {
            in_cases
        }
    }

    /// Its effective cases, which are of `days` of `series`, as their mean rate.
    fn as_rate(self, series: &Series, days: Range<usize>) -> Self {
        let reported = series.amount(days.clone());
        let amount = |cases: f64| series.unit().amount(cases, days.len());
        Self {
            reported,
            mean: reported + amount(self.mean - self.reported),
            least: (reported + amount(self.least - self.reported)).max(0.0),
            beyond_least: amount(self.beyond_least),
            is_whole: false,
            ..self
        }
    }

    /// That of the last seven days of `series`.
    pub fn last_week(series: &Series, fit: &StateSpaceFit) -> Self {
        Self::new(series, fit, series.len().saturating_sub(7)..series.len())
    }

    /// From the final total under each of some `scenarios`, with its probability. The first
    /// is the likeliest a priori.
    fn from_scenarios(reported: f64, scenarios: &[(f64, PredictedCount)], may_fall: bool) -> Self {
        let overall = Gaussian::matching(
            scenarios
                .iter()
                .map(|&(probability, total)| (probability, total.distribution())),
        );
        let least = if may_fall || overall.mean < reported {
            (overall.mean - ROOM_TO_FALL * overall.sd()).clamp(0.0, reported)
        } else {
            reported
        };
        let beyond_mean = overall.mean - least;
        if beyond_mean < 1e-6 {
            return Self {
                reported,
                mean: least,
                least,
                beyond_least: 0.0,
                log_sd: 0.0,
                is_whole: true,
            };
        }
        let likeliest = (scenarios[0].1.cases - least).max(beyond_mean / 10.0);
        let log_beyond = Gaussian::matching(scenarios.iter().map(|&(probability, total)| {
            // A scenario in which nothing more comes is still not infinitely far from the others.
            let beyond = (total.cases - least).max(likeliest / 10.0);
            // Chance scatters a count about its mean, and the state's error about its median.
            let by_chance = (total.variance / beyond.powi(2)).ln_1p();
            let log_beyond = Gaussian {
                mean: beyond.ln() - by_chance / 2.0,
                variance: by_chance + (total.state_error / beyond).powi(2),
            };
            (probability, log_beyond)
        }));
        // Doubt alone is no reason to expect that a count will fall.
        let beyond_least = log_beyond
            .mean
            .exp()
            .max(reported.min(overall.mean) - least);
        Self {
            reported,
            mean: least + beyond_mean.max(beyond_least),
            least,
            beyond_least,
            log_sd: log_beyond.sd().min(HIGHEST_LOG_SD),
            is_whole: true,
        }
    }

    /// The final count at `level`.
    ///
    /// The logarithm of what is still to come is taken as Student's t. An error in the share that
    /// is in multiplies the rest, and the tails leave room for the surprises of real reporting.
    pub fn quantile(&self, level: f64) -> f64 {
        let deviation = student::quantile(level) * STUDENT_SCALE;
        let amount = self.least + self.beyond_least * (deviation * self.log_sd).exp();
        if self.is_whole {
            amount.round()
        } else {
            amount
        }
    }

    /// The mean and the usual quantiles.
    pub fn spread(&self) -> Spread {
        Spread::from_quantiles(self.mean, |level| self.quantile(level))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn nowcast(reported: f64, cases: f64, sd: f64, may_fall: bool) -> Nowcast {
        let total = PredictedCount {
            cases,
            variance: sd * sd,
            ..PredictedCount::default()
        };
        Nowcast::from_scenarios(reported, &[(1.0, total)], may_fall)
    }

    #[test]
    fn an_unsure_nowcast_keeps_a_log_normal_median() {
        // A log-normal median is the mean over the root of one plus the squared variation.
        let unsure = nowcast(30.0, 30.0 + 1300.0, 2.4 * 1300.0, false);
        assert_eq!(unsure.quantile(0.5), 30.0 + 1300.0 / 2.6);
    }

    #[test]
    fn doubt_alone_does_not_put_the_median_below_the_count() {
        let may_fall = nowcast(800.0, 900.0, 2000.0, true);
        assert_eq!(may_fall.quantile(0.5), 800.0);
        assert!(may_fall.quantile(0.25) < 800.0);
    }
}

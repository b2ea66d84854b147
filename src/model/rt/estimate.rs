//! One day's estimate of R.

use crate::model::flags::Flags;
use crate::model::serial::SerialInterval;
use crate::stats::normal::{Gaussian, Z_95};
use crate::stats::{self, CENTRAL_95, gamma, sample};
use chrono::NaiveDate;
use rayon::prelude::*;

/// R on one day, with its uncertainty.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The day, or the last day of the window.
    pub date: NaiveDate,
    /// The mean.
    pub mean: f64,
    /// The standard deviation.
    pub sd: f64,
    /// The 2.5th percentile.
    pub lower: f64,
    /// The median.
    pub median: f64,
    /// The 97.5th percentile.
    pub upper: f64,
    /// The probability that R is above 1.
    pub p_above_1: f64,
    pub(crate) doubts: Flags,
}

impl Estimate {
    /// Its median, unless it is too doubtful to give a trend.
    pub(crate) fn usable_median(&self) -> Option<f64> {
        Flags::MILD.contains(self.doubts).then_some(self.median)
    }

    /// Whether the estimate should not be relied on, for example because it rests on too few cases.
    pub fn is_doubtful(&self) -> bool {
        !self.doubts.is_empty()
    }

    /// R as a gamma distribution.
    pub(super) fn gamma(date: NaiveDate, shape: f64, rate: f64, doubts: Flags) -> Self {
        let [lower, median, upper] = gamma::central_95(shape).map(|x| x / rate);
        let p_above_1 = gamma::upper_tail(shape, rate);
        Self {
            date,
            mean: shape / rate,
            sd: shape.sqrt() / rate,
            lower,
            median,
            upper,
            p_above_1,
            doubts,
        }
    }

    /// R where its logarithm is normal.
    pub(super) fn log_normal(date: NaiveDate, log_r: Gaussian, doubts: Flags) -> Self {
        let (mean, variance) = log_normal_moments(log_r);
        let at = |z: f64| (log_r.mean + z * log_r.sd()).exp();
        let [lower, median, upper] = [-Z_95, 0.0, Z_95].map(at);
        Self {
            date,
            mean,
            sd: variance.sqrt(),
            lower,
            median,
            upper,
            p_above_1: 1.0 - log_r.cdf(0.0),
            doubts,
        }
    }

    /// R where its logarithm is a mixture of these normal `components`, each with its probability.
    ///
    /// An unlikely surge would pull the mixture's moments far from what is likely. So the mean is
    /// that of the components moved onto the median, and the standard deviation is a log-normal's
    /// with the same 95% range. Both are exact for a single component.
    pub(super) fn log_normal_mixture(
        date: NaiveDate,
        components: &[(f64, Gaussian)],
        doubts: Flags,
    ) -> Self {
        let cdf = |x: f64| -> f64 {
            components
                .iter()
                .map(|(probability, one)| probability * one.cdf(x))
                .sum()
        };
        // By Chebyshev's inequality, the central 95% lies within this reach of the mean.
        let overall = Gaussian::matching(components.iter().copied());
        let reach = 6.4 * overall.sd();
        let quantile = |level: f64| {
            stats::root(overall.mean - reach, overall.mean + reach, |x| {
                cdf(x) - level
            })
        };
        let [lower, median, upper] = CENTRAL_95.map(|level| quantile(level).exp());
        let within = components
            .iter()
            .map(|(probability, one)| probability * one.variance);
        let mean = median * (0.5 * within.sum::<f64>()).exp();
        let log_sd = (upper / lower).ln() / (2.0 * Z_95);
        Self {
            date,
            mean,
            sd: mean * log_sd.powi(2).exp_m1().sqrt(),
            lower,
            median,
            upper,
            p_above_1: (1.0 - cdf(0.0)).clamp(0.0, 1.0),
            doubts,
        }
    }

    /// R as the gamma distribution with this mean and SD, or as a certainty where there is no
    /// spread.
    pub(super) fn from_moments(date: NaiveDate, mean: f64, sd: f64, doubts: Flags) -> Self {
        if mean > 0.0 && sd > 1e-9 * mean {
            let shape = (mean / sd).powi(2);
            let rate = mean / (sd * sd);
            return Self::gamma(date, shape, rate, doubts);
        }
        let p_above_1 = if mean > 1.0 { 1.0 } else { 0.0 };
        Self {
            date,
            mean,
            sd: 0.0,
            lower: mean,
            median: mean,
            upper: mean,
            p_above_1,
            doubts,
        }
    }
}

/// The mean and variance of a variable whose logarithm is `normal`.
fn log_normal_moments(normal: Gaussian) -> (f64, f64) {
    let mean = (normal.mean + 0.5 * normal.variance).exp();
    (mean, mean * mean * normal.variance.exp_m1())
}

/// Runs `estimate` on each draw of `interval`, and pools each day's results into the gamma of their
/// mixture's moments.
pub(super) fn over_draws(
    interval: &SerialInterval,
    estimate: impl Fn(&SerialInterval) -> Vec<Estimate> + Sync,
) -> Vec<Estimate> {
    let central = estimate(interval);
    if interval.draws().len() == 1 {
        return central;
    }
    let runs: Vec<Vec<Estimate>> = interval.draws().par_iter().map(&estimate).collect();
    central.iter().map(|day| mixture(day, &runs)).collect()
}

/// What `runs` together say of the day of `central`, which stands where none has that day.
fn mixture(central: &Estimate, runs: &[Vec<Estimate>]) -> Estimate {
    let mut means = Vec::new();
    let mut variances = Vec::new();
    for run in runs {
        if let Ok(same_day) = run.binary_search_by_key(&central.date, |estimate| estimate.date) {
            let Estimate { mean, sd, .. } = run[same_day];
            means.push(mean);
            variances.push(sd * sd);
        }
    }
    if means.is_empty() {
        return *central;
    }
    let within = sample::mean(&variances);
    let between = sample::sd(&means).powi(2) * (1.0 - (means.len() as f64).recip());
    let sd = (within + between).sqrt();
    Estimate::from_moments(central.date, sample::mean(&means), sd, central.doubts)
}

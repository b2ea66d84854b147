//! One day's estimate of R.

use super::doubts::Doubts;
use crate::model::likelihood::Belief;
use crate::model::serial::SerialInterval;
use crate::stats::normal::Z_95;
use crate::stats::{gamma, sample};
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
    pub(crate) doubts: Doubts,
}

impl Estimate {
    /// Its median, unless it is too doubtful to give a trend.
    pub(crate) fn usable_median(&self) -> Option<f64> {
        Doubts::MILD.contains(self.doubts).then_some(self.median)
    }

    /// Whether the estimate should not be relied on, for example because it rests on too few cases.
    pub fn is_doubtful(&self) -> bool {
        !self.doubts.is_empty()
    }

    /// R as a gamma distribution.
    pub(super) fn gamma(date: NaiveDate, shape: f64, rate: f64, doubts: Doubts) -> Self {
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

    /// R as the log-normal distribution of `belief`.
    pub(super) fn log_normal(date: NaiveDate, belief: Belief, doubts: Doubts) -> Self {
        let mean = (belief.mean + 0.5 * belief.variance).exp();
        let sd = mean * belief.variance.exp_m1().sqrt();
        let at = |z: f64| (belief.mean + z * belief.variance.sqrt()).exp();
        let [lower, median, upper] = [-Z_95, 0.0, Z_95].map(at);
        Self {
            date,
            mean,
            sd,
            lower,
            median,
            upper,
            p_above_1: belief.p_positive(),
            doubts,
        }
    }

    /// R as the gamma distribution with this mean and SD, or as a certainty where there is no
    /// spread.
    pub(super) fn from_moments(date: NaiveDate, mean: f64, sd: f64, doubts: Doubts) -> Self {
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

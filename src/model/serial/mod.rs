//! The serial interval: the days from a case's onset to the onset of a case it infects.

pub mod diseases;
pub mod family;
pub mod fit;
pub mod pairs;
pub mod uncertainty;

use super::{ModelError, require};
use crate::stats::{self, gamma};

/// The longest interval that gets any weight, in days.
const MAX_DAYS: usize = 730;

/// The largest mean or SD accepted, in days.
const MAX_MOMENT: f64 = 120.0;

/// Weights end once all but this share of intervals is covered.
const NEGLIGIBLE_TAIL: f64 = 1e-9;

/// The daily growth rates between which that of an R is looked for.
const LOWEST_GROWTH: f64 = -0.9;
const HIGHEST_GROWTH: f64 = 3.0;

/// A serial interval as daily weights, which every method shares.
#[derive(Debug, Clone, PartialEq)]
pub struct SerialInterval {
    /// The weight of each lag from day 0, which has none. They sum to 1.
    weights: Vec<f64>,
    mean: f64,
    sd: f64,
    /// Equally plausible intervals, when this one is uncertain.
    variants: Vec<SerialInterval>,
}

impl SerialInterval {
    /// The interval with this mean and standard deviation in days, made discrete as in Cori et al.
    /// 2013.
    ///
    /// # Errors
    /// Unless the mean is above 1, the SD is above 0, and both are at most 120.
    pub fn from_mean_sd(mean: f64, sd: f64) -> Result<Self, ModelError> {
        require(mean > 1.0 && mean <= MAX_MOMENT, || {
            format!(
                "the serial interval's mean must be above 1 day and at most {MAX_MOMENT}, \
                 not {mean:.2}"
            )
        })?;
        require(sd > 0.0 && sd <= MAX_MOMENT, || {
            format!(
                "the serial interval's SD must be above 0 days and at most {MAX_MOMENT}, \
                 not {sd:.2}"
            )
        })?;
        // The interval is one day plus a gamma variable, G.
        let gamma_mean = mean - 1.0;
        let shape = (gamma_mean / sd).powi(2);
        let scale = sd * sd / gamma_mean;
        // E[max(0, x - G)]; its rise over one day is the probability of an interval up to that day.
        let shortfall = |x: f64| {
            x * gamma::cdf(shape, x / scale) - gamma_mean * gamma::cdf(shape + 1.0, x / scale)
        };
        let discrete = Self::from_cumulative(|day| shortfall(day) - shortfall(day - 1.0))?;
        Ok(Self {
            mean,
            sd,
            ..discrete
        })
    }

    /// The interval with these relative weights for lags of 0, 1, 2... days.
    ///
    /// # Errors
    /// If day 0 has weight, no day has, a weight is negative, or there are more than 730 days.
    pub fn from_weights(weights: &[f64]) -> Result<Self, ModelError> {
        let total: f64 = weights.iter().sum();
        let none_is_negative = weights.iter().all(|weight| *weight >= 0.0);
        require(none_is_negative && total > 0.0 && total.is_finite(), || {
            "serial-interval weights must be 0 or more, and at least one must be above 0".into()
        })?;
        require(weights[0] == 0.0, || {
            "day 0 must have no weight: move it to day 1".into()
        })?;
        require(weights.len() <= MAX_DAYS + 1, || {
            format!("serial-interval weights may cover at most {MAX_DAYS} days")
        })?;
        let weights: Vec<f64> = weights.iter().map(|weight| weight / total).collect();
        let by_day = || (0..).map(f64::from).zip(&weights);
        let mean: f64 = by_day().map(|(day, weight)| weight * day).sum();
        let squares = by_day().map(|(day, weight)| weight * (day - mean).powi(2));
        let sd = squares.sum::<f64>().sqrt();
        Ok(Self {
            weights,
            mean,
            sd,
            variants: Vec::new(),
        })
    }

    /// The interval with this continuous distribution. Anything shorter than a day counts as one
    /// day.
    pub(crate) fn from_cdf(cdf: impl Fn(f64) -> f64) -> Result<Self, ModelError> {
        Self::from_cumulative(|day| stats::unit_mean(day, &cdf))
    }

    /// From the probability that the discrete interval is at most so many days.
    fn from_cumulative(up_to: impl Fn(f64) -> f64) -> Result<Self, ModelError> {
        let mut weights = vec![0.0];
        let mut so_far = 0.0;
        while so_far < 1.0 - NEGLIGIBLE_TAIL && weights.len() <= MAX_DAYS {
            let next = up_to(weights.len() as f64).max(so_far);
            weights.push(next - so_far);
            so_far = next;
        }
        Self::from_weights(&weights)
    }

    /// The weight of each lag, from day 0. They sum to 1.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The mean, in days.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The standard deviation, in days.
    pub fn sd(&self) -> f64 {
        self.sd
    }

    pub(crate) fn with_variants(self, variants: Vec<Self>) -> Self {
        Self { variants, ..self }
    }

    /// The intervals to average over: the variants of an uncertain interval, else this one alone.
    pub(crate) fn draws(&self) -> &[Self] {
        if self.variants.is_empty() {
            std::slice::from_ref(self)
        } else {
            &self.variants
        }
    }

    /// The share of intervals up to each lag.
    pub(crate) fn cumulative(&self) -> impl Fn(usize) -> f64 + use<> {
        let mut sums = Vec::with_capacity(self.weights.len());
        let mut sum = 0.0;
        for weight in &self.weights {
            sum += weight;
            sums.push(sum);
        }
        move |lag| sums.get(lag).copied().unwrap_or(1.0)
    }

    /// The shortest lag that covers `share` of all intervals.
    pub(crate) fn lag_covering(&self, share: f64) -> usize {
        let up_to = self.cumulative();
        (0..self.weights.len())
            .find(|lag| up_to(*lag) >= share)
            .unwrap_or(self.weights.len())
    }

    /// The infectiousness that `cases` leave on each of `days` days, counted from the first of
    /// them.
    pub(crate) fn infectiousness(&self, cases: &[f64], days: usize) -> Vec<f64> {
        let mut total = vec![0.0; days];
        for (day, &count) in cases.iter().take(days).enumerate() {
            if count > 0.0 {
                self.add_infectiousness(count, &mut total[day..]);
            }
        }
        total
    }

    /// The infectiousness that `cases` leave on each of the `days` days after the last of them.
    pub(crate) fn infectiousness_after(&self, cases: &[f64], days: usize) -> Vec<f64> {
        let mut from_the_first = self.infectiousness(cases, cases.len() + days);
        from_the_first.split_off(cases.len())
    }

    /// Adds the infectiousness of `count` cases to `days`, of which the first is their own.
    pub(crate) fn add_infectiousness(&self, count: f64, days: &mut [f64]) {
        for (sum, weight) in days.iter_mut().zip(&self.weights) {
            *sum += count * weight;
        }
    }

    /// The daily growth rate that a constant `r` leads to, from the Euler-Lotka equation.
    pub(crate) fn growth_rate(&self, r: f64) -> f64 {
        stats::root(LOWEST_GROWTH, HIGHEST_GROWTH, |rate| self.r_for(rate) - r)
    }

    /// The R that leads to this daily growth `rate`.
    pub(crate) fn r_for(&self, rate: f64) -> f64 {
        let discount = (-rate).exp();
        let mut discounted = 0.0;
        for weight in self.weights.iter().rev() {
            discounted = discounted * discount + weight;
        }
        discounted.recip()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fixed_interval_doubles_cases_once_a_generation_at_r_2() {
        let five_days = SerialInterval::from_weights(&[0.0, 0.0, 0.0, 0.0, 0.0, 3.0]).unwrap();
        assert!((five_days.growth_rate(2.0) - 2f64.ln() / 5.0).abs() < 1e-9);
    }

    #[test]
    fn impossible_intervals_are_refused() {
        for (mean, sd) in [
            (1.0, 1.0),
            (5.0, 0.0),
            (f64::NAN, 1.0),
            (5.0, f64::INFINITY),
            (1e9, 2.0),
        ] {
            assert!(
                SerialInterval::from_mean_sd(mean, sd).is_err(),
                "{mean}, {sd}"
            );
        }
        for weights in [&[][..], &[0.0, 0.0], &[0.5, 0.5], &[0.0, -1.0, 2.0]] {
            assert!(
                SerialInterval::from_weights(weights).is_err(),
                "{weights:?}"
            );
        }
    }

    #[test]
    fn a_continuous_distribution_keeps_its_mean() {
        let interval = SerialInterval::from_cdf(|x| stats::normal::cdf((x - 10.3) / 2.0)).unwrap();
        assert!((interval.mean() - 10.3).abs() < 1e-4);
    }
}

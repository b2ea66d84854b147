//! A delay as daily weights.

use crate::stats::gamma;

/// Weights end once all but this share of delays is covered, or after so many days.
const NEGLIGIBLE_TAIL: f64 = 1e-3;
const MOST_DAYS: usize = 180;

/// The probability of a delay of each number of days, from none.
#[derive(Debug, Clone, PartialEq)]
pub struct DelayDistribution(Vec<f64>);

impl DelayDistribution {
    /// The gamma distribution with this mean and SD, rounded to whole days.
    pub fn gamma(mean: f64, sd: f64) -> Self {
        let shape = (mean / sd).powi(2);
        let rate = mean / (sd * sd);
        Self::from_cumulative(|days| gamma::cdf(shape, rate * (days as f64 + 0.5)))
    }

    /// Always so many `days`.
    pub fn fixed(days: usize) -> Self {
        Self::from_cumulative(|within| f64::from(within >= days))
    }

    fn from_cumulative(within: impl Fn(usize) -> f64) -> Self {
        let mut weights = Vec::new();
        let mut so_far = 0.0;
        while so_far < 1.0 - NEGLIGIBLE_TAIL && weights.len() < MOST_DAYS {
            let next = within(weights.len()).max(so_far);
            weights.push(next - so_far);
            so_far = next;
        }
        if so_far < NEGLIGIBLE_TAIL {
            weights.push(1.0);
            so_far += 1.0;
        }
        Self(weights.into_iter().map(|weight| weight / so_far).collect())
    }

    /// This delay and then the `next`.
    pub fn then(&self, next: &Self) -> Self {
        let sum = next.convolve(&self.0, self.0.len() + next.0.len());
        Self::from_cumulative(|days| sum.iter().take(days + 1).sum())
    }

    pub fn weights(&self) -> &[f64] {
        &self.0
    }

    /// Its mean, in days.
    pub fn mean(&self) -> f64 {
        (0..)
            .zip(&self.0)
            .map(|(days, weight)| f64::from(days) * weight)
            .sum()
    }

    /// The probability of a delay of at most so many `days`.
    pub fn within(&self, days: usize) -> f64 {
        self.0.iter().take(days.saturating_add(1)).sum()
    }

    /// The fewest days that cover this `share` of delays.
    pub fn quantile(&self, share: f64) -> usize {
        (0..self.0.len())
            .find(|days| self.within(*days) >= share)
            .unwrap_or(self.0.len())
    }

    /// How many delays end on each of so many `days`, where these `counts` begin on each.
    pub fn convolve(&self, counts: &[f64], days: usize) -> Vec<f64> {
        let mut ending = vec![0.0; days];
        for (day, count) in counts.iter().take(days).enumerate() {
            for (sum, weight) in ending[day..].iter_mut().zip(&self.0) {
                *sum += count * weight;
            }
        }
        ending
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gammas_of_one_rate_add_up_to_a_gamma() {
        let sum = DelayDistribution::gamma(9.0, 3.0).then(&DelayDistribution::gamma(16.0, 4.0));
        assert!((sum.mean() - 25.0).abs() < 0.1);
        assert!((sum.within(20) - gamma::cdf(25.0, 20.5)).abs() < 0.005);
    }
}

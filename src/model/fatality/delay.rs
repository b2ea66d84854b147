//! What is known of the days from a case's date to death, as some equally likely distributions.

use super::drift::GammaPoissonFilter;
use crate::model::delay::{DelayDistribution, MEAN_ERROR, StatedDelay};
use crate::stats::normal::{self, Gaussian};
use crate::stats::sample;
use rayon::prelude::*;
use std::collections::BTreeMap;

/// How many distributions stand for what is known.
const ALTERNATIVES: usize = 16;
/// Gammas are weighed on a grid of so many means and coefficients of variation. It reaches so many
/// standard deviations of the prior, and then of each posterior in turn.
const GRID: [usize; 2] = [17, 9];
const REACH: f64 = 3.0;
const PASSES: usize = 3;
/// The priors of the logarithms of the two: a mean of 12 days, within a factor of three.
const MEAN_PRIOR: Gaussian = Gaussian {
    mean: 2.5,
    variance: 0.33,
};
const VARIATION_PRIOR: Gaussian = Gaussian {
    mean: -0.5,
    variance: 0.16,
};
/// Any delay has this probability of being a mistyped date.
const MISTYPED: f64 = 1e-5;
/// A change in the ratio can pass for a longer or shorter delay, so the likelihood of two curves is
/// raised to this power.
const TEMPERING: f64 = 0.5;

/// The delay to death. Its alternatives are in the order of their means.
#[derive(Debug, Clone)]
pub struct DeathDelay(Vec<DelayDistribution>);

/// The level of each alternative among the possible delays.
fn levels() -> impl Iterator<Item = f64> {
    (0..ALTERNATIVES).map(|alternative| (alternative as f64 + 0.5) / ALTERNATIVES as f64)
}

impl DeathDelay {
    /// Around a delay that the user has stated, which may be somewhat off.
    pub fn stated(StatedDelay { mean, sd }: StatedDelay) -> Self {
        let slowness = levels().map(|level| MEAN_ERROR.powf(normal::quantile(level)));
        Self(
            slowness
                .map(|factor| DelayDistribution::gamma(factor * mean, factor * sd))
                .collect(),
        )
    }

    /// From each death's delay, with the longest that it could have had and still be seen.
    pub fn from_deaths(deaths: impl Iterator<Item = (usize, usize, f64)>) -> Self {
        let mut delays = BTreeMap::<usize, f64>::new();
        let mut limits = BTreeMap::<usize, f64>::new();
        for (days, longest, count) in deaths {
            *delays.entry(days).or_default() += count;
            *limits.entry(longest).or_default() += count;
        }
        Self::weigh(|delay| {
            let chance = |days: usize| delay.weights().get(days).unwrap_or(&0.0) + MISTYPED;
            let seen: f64 = delays
                .iter()
                .map(|(days, count)| count * chance(*days).ln())
                .sum();
            let chance_of_being_seen = |longest: usize| delay.within(longest) + MISTYPED.sqrt();
            let truncation: f64 = limits
                .iter()
                .map(|(longest, count)| count * chance_of_being_seen(*longest).ln())
                .sum();
            seen - truncation
        })
    }

    /// From how the daily `deaths` follow the `cases`. While both only grow, that tells nothing, and
    /// the prior's doubt stays.
    pub fn from_curves(cases: &[f64], deaths: &[f64]) -> Self {
        Self::weigh(|delay| {
            let accounts = GammaPoissonFilter::all(deaths, &delay.convolve(cases, deaths.len()));
            let best = accounts
                .iter()
                .map(|drift| drift.ln_likelihood)
                .fold(f64::MIN, f64::max);
            TEMPERING * best
        })
    }

    /// The posterior over gammas, on a grid that closes in on it.
    fn weigh(ln_likelihood: impl Fn(&DelayDistribution) -> f64 + Sync) -> Self {
        let gamma = |[ln_mean, ln_variation]: [f64; 2]| {
            DelayDistribution::gamma(ln_mean.exp(), (ln_mean + ln_variation).exp())
        };
        let ln_posterior = |point: &[f64; 2]| {
            MEAN_PRIOR.ln_pdf(point[0])
                + VARIATION_PRIOR.ln_pdf(point[1])
                + ln_likelihood(&gamma(*point))
        };
        let mut extent = [MEAN_PRIOR, VARIATION_PRIOR];
        let mut drawn = Vec::new();
        for _ in 0..PASSES {
            let steps =
                [0, 1].map(|axis| 2.0 * REACH * extent[axis].sd() / (GRID[axis] - 1) as f64);
            let along = |axis: usize| {
                (0..GRID[axis]).map(move |node| {
                    extent[axis].mean - REACH * extent[axis].sd() + node as f64 * steps[axis]
                })
            };
            let grid: Vec<[f64; 2]> = along(0)
                .flat_map(|mean| along(1).map(move |variation| [mean, variation]))
                .collect();
            let ln_weights: Vec<f64> = grid.par_iter().map(ln_posterior).collect();
            drawn = sample::systematic(&ln_weights, ALTERNATIVES)
                .into_iter()
                .map(|node| grid[node])
                .collect();
            extent = [0, 1].map(|axis| {
                let values: Vec<f64> = drawn.iter().map(|point| point[axis]).collect();
                // The posterior may lie anywhere between the nodes.
                Gaussian {
                    mean: sample::mean(&values),
                    variance: sample::sd(&values).powi(2) + steps[axis].powi(2) / 4.0,
                }
            });
        }
        Self(drawn.into_iter().map(gamma).collect())
    }

    pub fn alternatives(&self) -> &[DelayDistribution] {
        &self.0
    }

    /// The middle one.
    pub fn central(&self) -> &DelayDistribution {
        &self.0[ALTERNATIVES / 2]
    }

    /// Their mean, in days.
    pub fn mean(&self) -> f64 {
        self.0.iter().map(DelayDistribution::mean).sum::<f64>() / ALTERNATIVES as f64
    }
}

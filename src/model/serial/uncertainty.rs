//! Plausible alternatives to a serial interval that is not known exactly.

use super::SerialInterval;
use super::family::DistributionFamily;
use super::pairs::Intervals;
use crate::model::{ModelError, require};
use crate::stats::random::{self, Stream};
use crate::stats::sample::{self, Interval, Sorted};
use rand::RngExt;
use std::f64::consts::{SQRT_2, TAU};

/// How many alternatives are carried into the estimates. R is nearly linear in the interval's mean
/// and SD, so a few that have the right means, variances and correlation do the work of many random
/// ones.
const VARIANTS: usize = 5;

/// The sampler's chains, and the steps of each that are dropped and then kept.
const CHAINS: usize = 4;
const WARM_UP: usize = 500;
const KEPT: usize = 2000;

/// The size of a proposal in standard errors, as suits two dimensions.
const PROPOSAL_SIZE: f64 = 1.7;

/// The least value of which a logarithm is taken, in days.
const LEAST_DAYS: f64 = 1e-3;

/// Where the sampler stands: the logarithms of the shifted mean and of the SD.
#[derive(Clone, Copy)]
struct ChainState {
    ln_mean: f64,
    ln_sd: f64,
}

impl ChainState {
    fn ln_density(self, intervals: &Intervals) -> f64 {
        let ln_shape = 2.0 * (self.ln_mean - self.ln_sd);
        let ln_rate = self.ln_mean - 2.0 * self.ln_sd;
        intervals.ln_likelihood(DistributionFamily::Gamma, &[ln_shape, ln_rate])
    }

    /// A random step from here, in the mean and the coefficient of variation, which are nearly
    /// independent.
    fn propose(self, intervals: &Intervals, rng: &mut Stream) -> Self {
        let count = intervals.count as f64;
        let variation = intervals.sd / (intervals.mean + intervals.shift);
        let in_mean = PROPOSAL_SIZE * variation / count.sqrt() * random::normal(rng);
        let in_variation = PROPOSAL_SIZE / (2.0 * count).sqrt() * random::normal(rng);
        Self {
            ln_mean: self.ln_mean + in_mean,
            ln_sd: self.ln_sd + in_mean + in_variation,
        }
    }
}

/// The posterior of a gamma serial interval's mean and SD, under flat priors on their logarithms.
#[derive(Debug, Clone, PartialEq)]
pub struct IntervalPosterior {
    /// Every kept draw of the mean, chain after chain, and the SD that goes with each.
    means: Vec<f64>,
    sds: Vec<f64>,
    /// The share of proposals accepted.
    pub acceptance: f64,
    /// The larger split R-hat of the two parameters. Near 1 when the chains agree.
    pub r_hat: f64,
}

impl IntervalPosterior {
    /// Runs a random-walk Metropolis sampler.
    pub fn sample(intervals: &Intervals, seed: u64) -> Self {
        let centre = ChainState {
            ln_mean: (intervals.mean + intervals.shift).ln(),
            ln_sd: intervals.sd.ln(),
        };
        let mut rng = random::stream(seed, "metropolis");
        let mut means = Vec::with_capacity(CHAINS * KEPT);
        let mut sds = Vec::with_capacity(CHAINS * KEPT);
        let mut accepted = 0;
        for _ in 0..CHAINS {
            let mut at = centre.propose(intervals, &mut rng);
            let mut height = at.ln_density(intervals);
            for step in 0..WARM_UP + KEPT {
                let next = at.propose(intervals, &mut rng);
                let next_height = next.ln_density(intervals);
                let is_accepted = rng.random::<f64>().ln() < next_height - height;
                if is_accepted {
                    at = next;
                    height = next_height;
                }
                if step >= WARM_UP {
                    accepted += usize::from(is_accepted);
                    means.push(at.ln_mean.exp() - intervals.shift);
                    sds.push(at.ln_sd.exp());
                }
            }
        }
        Self {
            acceptance: accepted as f64 / means.len() as f64,
            r_hat: split_r_hat(&means).max(split_r_hat(&sds)),
            means,
            sds,
        }
    }

    /// The posterior mean and 95% interval of the interval's mean, and of its SD.
    pub fn summary(&self) -> [Interval; 2] {
        [&self.means, &self.sds].map(|draws| {
            let sorted = Sorted::new(draws.iter().copied());
            sorted.interval_around(sorted.spread().mean)
        })
    }

    /// Serial intervals that stand for the posterior.
    pub fn variants(&self) -> Vec<SerialInterval> {
        // On the log scale, where the posterior is nearly normal and every point is a possible
        // interval.
        let ln = |days: f64| days.max(LEAST_DAYS).ln();
        let means: Vec<f64> = self.means.iter().map(|mean| ln(mean - 1.0)).collect();
        let sds: Vec<f64> = self.sds.iter().map(|sd| ln(*sd)).collect();
        let correlation = sample::correlation(&means, &sds);
        let at = |values: &[f64], deviations: f64| {
            (sample::mean(values) + deviations * sample::sd(values)).exp()
        };
        let variant = |[first, second]: [f64; 2]| {
            let along_sd = correlation * first + (1.0 - correlation * correlation).sqrt() * second;
            let mean = 1.0 + at(&means, first);
            let sd = at(&sds, along_sd);
            SerialInterval::from_mean_sd(mean, sd).ok()
        };
        pentagon().filter_map(variant).collect()
    }
}

/// Points whose two coordinates each have mean 0 and variance 1, and no correlation.
fn pentagon() -> impl Iterator<Item = [f64; 2]> {
    let angles = (0..VARIANTS).map(|corner| TAU * corner as f64 / VARIANTS as f64);
    angles.map(|angle| [SQRT_2 * angle.sin(), SQRT_2 * angle.cos()])
}

/// Gelman and Rubin's ratio of pooled to within-chain spread, over half chains.
fn split_r_hat(draws: &[f64]) -> f64 {
    let length = KEPT / 2;
    let means: Vec<f64> = draws.chunks(length).map(sample::mean).collect();
    let variance = |half: &[f64]| sample::sd(half).powi(2);
    let variances: Vec<f64> = draws.chunks(length).map(variance).collect();
    let within = sample::mean(&variances);
    let between = variance(&means);
    (1.0 - 1.0 / length as f64 + between / within).sqrt()
}

/// Serial intervals that stand for an even spread over stated ranges of the mean and the SD.
///
/// # Errors
/// If a range runs backward or reaches an impossible value.
pub fn variants_in_ranges(
    means: [f64; 2],
    sds: [f64; 2],
) -> Result<Vec<SerialInterval>, ModelError> {
    require(means[0] <= means[1] && sds[0] <= sds[1], || {
        "a range must give its lower end first".into()
    })?;
    SerialInterval::from_mean_sd(means[0], sds[0])?;
    SerialInterval::from_mean_sd(means[1], sds[1])?;
    let at = |[low, high]: [f64; 2], deviations: f64| {
        low.midpoint(high) + deviations * (high - low) / 12_f64.sqrt()
    };
    pentagon()
        .map(|[first, second]| SerialInterval::from_mean_sd(at(means, first), at(sds, second)))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::serial::pairs::Pair;
    use statrs::distribution::{Continuous, Gamma};

    #[test]
    fn the_variants_of_ranges_have_the_moments_of_a_uniform_distribution() {
        let variants = variants_in_ranges([5.0, 8.0], [2.0, 2.0]).unwrap();
        let moment = |power: i32| {
            sample::mean(&Vec::from_iter(
                variants.iter().map(|one| (one.mean() - 6.5).powi(power)),
            ))
        };
        assert!(
            moment(1).abs() < 1e-9
                && (moment(2) - 9.0 / 12.0).abs() < 1e-9
                && moment(3).abs() < 1e-9
        );
    }

    #[test]
    fn the_sampler_agrees_with_numerical_integration() {
        let days = [
            2.0, 3.0, 3.0, 4.0, 4.0, 5.0, 5.0, 5.0, 6.0, 6.0, 7.0, 8.0, 9.0, 11.0, 14.0,
        ];
        let mut grid = Vec::new();
        for (i, j) in (0..300).flat_map(|i| (0..300).map(move |j| (f64::from(i), f64::from(j)))) {
            let mean = (0.8 + i / 150.0).exp();
            let sd = (j / 100.0).exp();
            let gamma = Gamma::new((mean / sd).powi(2), mean / (sd * sd)).unwrap();
            grid.push((
                [mean, sd],
                days.iter().map(|x| gamma.ln_pdf(*x)).sum::<f64>().exp(),
            ));
        }
        let total: f64 = grid.iter().map(|(_, mass)| mass).sum();
        let expect = |f: &dyn Fn([f64; 2]) -> f64| {
            grid.iter()
                .map(|(at, mass)| f(*at) * mass / total)
                .sum::<f64>()
        };

        let posterior =
            IntervalPosterior::sample(&Intervals::new(&days.map(Pair::exact)).unwrap(), 1);
        for (i, ours) in posterior.summary().into_iter().enumerate() {
            assert!(
                (ours.value / expect(&|at| at[i]) - 1.0).abs() < 0.02,
                "parameter {i}"
            );
            let inside =
                expect(&|at| f64::from(u8::from((ours.lower..ours.upper).contains(&at[i]))));
            assert!((inside - 0.95).abs() < 0.015, "parameter {i}: {inside}");
        }
        assert!(posterior.r_hat < 1.02 && (0.2..0.5).contains(&posterior.acceptance));
    }
}

//! The standard normal distribution.

use statrs::function::erf::{erfc, erfc_inv};
use std::f64::consts::SQRT_2;

/// The 97.5th percentile.
pub const Z_95: f64 = 1.959_963_984_540_054;

/// The logarithm of the square root of 2 pi.
const LN_SQRT_TAU: f64 = 0.918_938_533_204_672_8;

/// A normal distribution.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Gaussian {
    pub mean: f64,
    pub variance: f64,
}

impl Gaussian {
    /// Its standard deviation.
    pub fn sd(self) -> f64 {
        self.variance.sqrt()
    }

    /// The distribution of its sum with `other`, which is independent of it.
    pub fn plus(self, other: Self) -> Self {
        Self {
            mean: self.mean + other.mean,
            variance: self.variance + other.variance,
        }
    }

    /// The distribution of `factor` times it.
    pub fn times(self, factor: f64) -> Self {
        Self {
            mean: factor * self.mean,
            variance: factor * factor * self.variance,
        }
    }

    /// The probability of a value below `x`.
    pub fn cdf(self, x: f64) -> f64 {
        cdf((x - self.mean) / self.sd())
    }

    /// The logarithm of its density at `x`.
    pub fn ln_pdf(self, x: f64) -> f64 {
        ln_pdf((x - self.mean) / self.sd()) - 0.5 * self.variance.ln()
    }

    /// The one with the moments of a mixture of `components`, each with its probability.
    pub fn matching(components: impl Iterator<Item = (f64, Self)> + Clone) -> Self {
        let mean = components
            .clone()
            .map(|(probability, one)| probability * one.mean)
            .sum();
        let about_mean = |one: Self| one.variance + (one.mean - mean) * (one.mean - mean);
        Self {
            mean,
            variance: components
                .map(|(probability, one)| probability * about_mean(one))
                .sum(),
        }
    }
}

/// The probability of a value below `z`.
pub fn cdf(z: f64) -> f64 {
    0.5 * erfc(-z / SQRT_2)
}

/// The value with probability `p` below it.
pub fn quantile(p: f64) -> f64 {
    -SQRT_2 * erfc_inv(2.0 * p)
}

/// The logarithm of the density at `z`.
pub fn ln_pdf(z: f64) -> f64 {
    -0.5 * z * z - LN_SQRT_TAU
}

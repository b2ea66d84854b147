//! The standard normal distribution.

use statrs::function::erf::{erfc, erfc_inv};
use std::f64::consts::SQRT_2;

/// The 97.5th percentile.
pub const Z_95: f64 = 1.959_963_984_540_054;

/// The logarithm of the square root of 2 pi.
const LN_SQRT_TAU: f64 = 0.918_938_533_204_672_8;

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

/// The part of the distribution between two values.
#[derive(Debug, Clone, Copy)]
pub struct Truncated {
    /// The logarithm of its probability.
    pub ln_mass: f64,
    /// Its mean.
    pub mean: f64,
    /// Its variance.
    pub variance: f64,
}

/// The part from `low` to `high`, either of which may be infinite.
pub fn truncated(low: f64, high: f64) -> Truncated {
    /// Beyond this many standard deviations, all of the part lies at its nearer end.
    const FAR: f64 = 20.0;
    if low > -high {
        // The lower tail is the one that the CDF gives precisely.
        let mirrored = truncated(-high, -low);
        return Truncated {
            mean: -mirrored.mean,
            ..mirrored
        };
    }
    let mass = cdf(high) - cdf(low);
    if high < -FAR || mass <= 0.0 {
        return Truncated {
            ln_mass: ln_pdf(high),
            mean: high,
            variance: 0.0,
        };
    }
    let density = |z: f64| ln_pdf(z).exp();
    let moment = |z: f64| if z.is_finite() { z * density(z) } else { 0.0 };
    let mean = (density(low) - density(high)) / mass;
    let variance = 1.0 + (moment(low) - moment(high)) / mass - mean * mean;
    Truncated {
        ln_mass: mass.ln(),
        mean,
        variance: variance.clamp(0.0, 1.0),
    }
}

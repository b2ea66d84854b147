//! The gamma distribution of rate 1, at a cost that does not grow with its shape.
//!
//! A national file needs a million quantiles at shapes up to 1e7, where statrs takes up to 600 µs
//! for one.

use super::normal::{self, Z_95};
use statrs::function::gamma::{gamma_lr, ln_gamma};
use std::f64::consts::TAU;
use std::sync::LazyLock;

/// From this shape on, the Cornish-Fisher series gives the central 95% to seven digits.
const SERIES_SHAPE: usize = 20;

/// From this shape on, the CDF is Temme's expansion.
const TEMME_SHAPE: u32 = 100;

/// Newton's method for a quantile takes at most so many steps, and stops at one this small.
const MOST_NEWTON_STEPS: usize = 60;
const SETTLED_STEP: f64 = 1e-6;

fn is_possible(shape: f64) -> bool {
    shape > 0.0 && shape.is_finite()
}

/// The probability of a value below `x`. Never panics; NaN gives NaN.
pub fn cdf(shape: f64, x: f64) -> f64 {
    if x.is_nan() || !is_possible(shape) {
        f64::NAN
    } else if x <= 0.0 {
        0.0
    } else if x.is_infinite() {
        1.0
    } else if shape >= f64::from(TEMME_SHAPE) {
        temme_cdf(shape, x)
    } else if x < 1e-12 {
        // statrs rounds such arguments to zero, though at small shapes they hold real mass.
        (shape * x.ln() - ln_gamma(shape + 1.0)).exp()
    } else {
        gamma_lr(shape, x)
    }
}

/// The probability of a value above `x`. At a small whole shape this is a short Poisson sum.
pub fn upper_tail(shape: f64, x: f64) -> f64 {
    let whole = shape as u32;
    let is_small_and_whole = f64::from(whole) == shape && (1..TEMME_SHAPE).contains(&whole);
    if !(is_small_and_whole && (0.0..700.0).contains(&x)) {
        return 1.0 - cdf(shape, x);
    }
    let mut poisson_sum = 1.0;
    for term in (1..whole).rev() {
        poisson_sum = 1.0 + poisson_sum * (x / f64::from(term));
    }
    let tail = poisson_sum * (-x).exp();
    // Below this the other branch rounds to zero, and the two should not differ in kind.
    if tail < 1e-16 { 0.0 } else { tail.min(1.0) }
}

/// Temme's uniform asymptotic expansion, to its second term.
fn temme_cdf(shape: f64, x: f64) -> f64 {
    let excess = x / shape - 1.0;
    let eta_squared = 2.0 * (excess - excess.ln_1p());
    let eta = eta_squared.max(0.0).sqrt().copysign(excess);
    let [first, second] = temme_coefficients(eta, excess);
    let density = (-0.5 * shape * eta * eta).exp() / (TAU * shape).sqrt();
    let remainder = density * (first + second / shape);
    (normal::cdf(eta * shape.sqrt()) - remainder).clamp(0.0, 1.0)
}

/// The first two coefficients of Temme's expansion; by their own series where `eta` is near zero.
fn temme_coefficients(eta: f64, excess: f64) -> [f64; 2] {
    if eta.abs() < 0.02 {
        let first = -1.0 / 3.0 + eta / 12.0 - 2.0 * eta * eta / 135.0;
        let second = -1.0 / 540.0 - eta / 288.0;
        return [first, second];
    }
    let first = 1.0 / excess - 1.0 / eta;
    let second = eta.powi(-3) - excess.powi(-3) - excess.powi(-2) - 1.0 / (12.0 * excess);
    [first, second]
}

/// The quantile that matches the standard normal's `z`, as a series in 1 / sqrt(shape).
fn cornish_fisher(shape: f64, z: f64) -> f64 {
    let root = shape.sqrt();
    let z2 = z * z;
    let terms = [
        (z2 - 1.0) / 3.0,
        z * (z2 - 7.0) / 36.0,
        -(z2 * (3.0 * z2 + 7.0) - 16.0) / 810.0,
        z * (z2 * (9.0 * z2 + 256.0) - 433.0) / 38_880.0,
        (z2 * (z2 * (12.0 * z2 - 243.0) - 923.0) + 1472.0) / 204_120.0,
        -z * (z2 * (z2 * (3753.0 * z2 + 4353.0) - 289_517.0) - 289_717.0) / 146_966_400.0,
    ];
    let inverse = root.recip();
    let mut correction = 0.0;
    for term in terms.iter().rev() {
        correction = correction * inverse + term;
    }
    shape + z * root + correction
}

/// The value with probability `p` below it. Never panics; NaN gives NaN.
pub fn quantile(shape: f64, p: f64) -> f64 {
    if !(is_possible(shape) && p > 0.0 && p < 1.0) {
        return f64::NAN;
    }
    let z = normal::quantile(p);
    if shape >= (SERIES_SHAPE as f64).max(5.0 * z * z) {
        return cornish_fisher(shape, z);
    }
    let ln_norm = ln_gamma(shape);
    // Dropping exp(-x) from the density gives a quantile that is never too high, and is exact near
    // zero.
    let floor = ((p.ln() + ln_norm + shape.ln()) / shape).exp();
    let wilson_hilferty = shape * (1.0 - 1.0 / (9.0 * shape) + z / (3.0 * shape.sqrt())).powi(3);
    let mut x = wilson_hilferty.max(floor);
    for _ in 0..MOST_NEWTON_STEPS {
        if x < 1e-300 {
            return 0.0;
        }
        // Newton's method on log x, which cannot leave the positive numbers.
        let slope = (shape * x.ln() - x - ln_norm).exp();
        let step = ((p - cdf(shape, x)) / slope).clamp(-1.0, 1.0);
        x *= step.exp();
        if step.abs() < SETTLED_STEP {
            break;
        }
    }
    x
}

/// The 2.5th, 50th and 97.5th percentiles.
pub fn central_95(shape: f64) -> [f64; 3] {
    static WHOLE_SHAPES: LazyLock<[[f64; 3]; SERIES_SHAPE]> = LazyLock::new(|| {
        std::array::from_fn(|shape| super::CENTRAL_95.map(|p| quantile(shape as f64, p)))
    });
    if shape >= SERIES_SHAPE as f64 {
        [-Z_95, 0.0, Z_95].map(|z| cornish_fisher(shape, z))
    } else if shape >= 1.0 && shape.fract() == 0.0 {
        WHOLE_SHAPES[shape as usize]
    } else {
        super::CENTRAL_95.map(|p| quantile(shape, p))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use statrs::distribution::{ContinuousCDF, Gamma};

    const SHAPES: [f64; 12] = [
        0.3, 1.0, 2.5, 7.0, 19.0, 20.0, 45.5, 99.0, 100.0, 160.0, 1e3, 1e6,
    ];

    #[test]
    fn quantiles_agree_with_statrs() {
        for shape in SHAPES {
            let reference = Gamma::new(shape, 1.0).unwrap();
            for (p, ours) in crate::stats::CENTRAL_95.into_iter().zip(central_95(shape)) {
                assert!(
                    (reference.cdf(ours) - p).abs() < 1e-6,
                    "shape {shape}, level {p}"
                );
            }
            for p in [1e-4, 0.05, 0.95, 0.9999] {
                assert!(
                    (reference.cdf(quantile(shape, p)) - p).abs() < 1e-6,
                    "shape {shape}, level {p}"
                );
            }
        }
    }

    #[test]
    fn cdf_agrees_with_statrs() {
        for shape in SHAPES {
            for z in [-4.0, -1.0, -0.15, 0.0, 0.1, 0.3, 2.0, 6.0] {
                let x = (shape + z * shape.sqrt()).max(1e-3);
                assert!(
                    (cdf(shape, x) - gamma_lr(shape, x)).abs() < 1e-7,
                    "shape {shape}, x {x}"
                );
                assert!(
                    (upper_tail(shape, x) + gamma_lr(shape, x) - 1.0).abs() < 1e-7,
                    "shape {shape}, x {x}"
                );
            }
        }
    }

    #[test]
    fn edges_do_not_panic() {
        assert_eq!(
            (cdf(2.0, 0.0), cdf(2.0, f64::INFINITY), cdf(500.0, 1e-300)),
            (0.0, 1.0, 0.0)
        );
        assert!(
            cdf(0.0, 1.0).is_nan()
                && quantile(f64::NAN, 0.5).is_nan()
                && quantile(1.0, f64::NAN).is_nan()
        );
    }
}

//! A count's Poisson log likelihood, as a quadratic in the logarithm of its mean.
//!
//! This is the mode approximation of Durbin and Koopman (2012, chapter 10). It is made once for a
//! whole bank of filters, which then need only Gaussian algebra.

use std::f64::consts::TAU;

/// The likelihood of a count about one point.
#[derive(Debug, Clone, Copy)]
pub struct Quadratic {
    /// That point: the logarithm of a mean, less that of the expected count.
    pub centre: f64,
    /// The logarithm of the share of its [`peak_probability`] that the count has there.
    pub ln_relative: f64,
    /// The slope of that logarithm, and its negative curvature.
    pub score: f64,
    pub information: f64,
}

impl Quadratic {
    /// That of `count` about the posterior mode, where its mean is log-normal with this `expected`
    /// median and log `variance`.
    pub fn new(count: f64, expected: f64, variance: f64) -> Self {
        let mode = lambert_w(variance * expected, variance * count) * variance.recip();
        let centre = (mode * expected.recip()).ln();
        let half_deviance = x_ln_y(count, count / mode) - count + mode;
        // The secant, so that the score is exact at the prior mean too. The tangent would lift
        // the level of small counts.
        let information = if centre.abs() > 1e-6 {
            (mode - expected) / centre
        } else {
            mode
        };
        Self {
            centre,
            ln_relative: -half_deviance,
            score: count - mode,
            information,
        }
    }
}

/// The probability of `count` where it is itself the mean: Stirling's formula with Gosper's
/// correction, which is within 2.4% even at zero.
pub fn peak_probability(count: f64) -> f64 {
    (TAU * (count + 1.0 / 6.0)).sqrt().recip()
}

/// `x` ln `y`, which is zero where `x` is.
fn x_ln_y(x: f64, y: f64) -> f64 {
    if x == 0.0 { 0.0 } else { x * ln(y) }
}

/// The logarithm of `x`. The system's takes a slow path at zero, which many counts are.
pub fn ln_or_least(x: f64) -> f64 {
    if x == 0.0 { f64::NEG_INFINITY } else { ln(x) }
}

/// The logarithm, for use on one side of a branch. The compiler takes its own for so cheap that it
/// works it out on both.
#[inline(never)]
fn ln(x: f64) -> f64 {
    x.ln()
}

/// Winitzki's (2003) approximation to Lambert's W of `factor` × exp(`exponent`).
fn lambert_w(factor: f64, exponent: f64) -> f64 {
    let softplus = if exponent > 100.0 {
        exponent + ln(factor)
    } else {
        // `ln_1p` takes twice as long as `ln`, and is needed only where the answer is its argument anyway.
        match factor * exponent.exp() {
            tiny @ ..1e-9 => return tiny,
            argument => ln(1.0 + argument),
        }
    };
    softplus - softplus / (2.0 + softplus) * (1.0 + softplus).ln()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The posterior mean and variance of the log mean, by numerical integration.
    fn integrated(count: f64, prior_mean: f64, prior_variance: f64) -> (f64, f64) {
        let grid = (-4000..=4000).map(|step| prior_mean + f64::from(step) / 1000.0);
        let log_density = |x: f64| {
            count * (x - prior_mean) - x.exp() + prior_mean.exp()
                - (x - prior_mean).powi(2) / (2.0 * prior_variance)
        };
        let moment = |power: i32| -> f64 {
            grid.clone()
                .map(|x| log_density(x).exp() * x.powi(power))
                .sum()
        };
        let mean = moment(1) / moment(0);
        (mean, moment(2) / moment(0) - mean * mean)
    }

    #[test]
    fn lambert_w_is_within_two_percent() {
        // W(w exp(w)) is w.
        for w in [1e-12, 1e-6, 0.01, 0.5, 1.0, 2.0, 20.0, 99.0, 101.0, 1e9] {
            assert!((lambert_w(w, w) / w - 1.0).abs() < 0.02, "{w}");
        }
    }

    #[test]
    fn the_update_agrees_with_numerical_integration() {
        for (count, expected) in [
            (0.0, 0.5),
            (0.0, 4.0),
            (3.0, 2.0),
            (25.0, 20.0),
            (900.0, 1000.0),
        ] {
            for prior_variance in [0.01, 0.2] {
                let prior_mean = f64::ln(expected);
                let quadratic = Quadratic::new(count, expected, prior_variance);
                let variance = (prior_variance.recip() + quadratic.information).recip();
                let score = quadratic.score + quadratic.information * quadratic.centre;
                let mean = prior_mean + variance * score;
                let (want_mean, want_variance) = integrated(count, prior_mean, prior_variance);
                assert!(
                    (mean - want_mean).abs() < 0.15 * want_variance.sqrt(),
                    "{count}: {mean}, not {want_mean}"
                );
                assert!(
                    (variance / want_variance - 1.0).abs() < 0.15,
                    "{count}: {variance}, not {want_variance}"
                );
            }
        }
    }
}

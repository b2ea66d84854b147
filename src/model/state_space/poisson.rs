//! A count's Poisson log likelihood, as a quadratic in the logarithm of its mean.
//!
//! This is the mode approximation of Durbin and Koopman (2012, chapter 10). It is made once for a
//! whole bank of filters, which then need only Gaussian algebra.

use std::f64::consts::TAU;

/// A count, with what every expansion of its likelihood shares.
#[derive(Debug, Clone, Copy)]
pub struct Poisson {
    pub count: f64,
    ln_count: f64,
    /// Its probability where it is itself the mean.
    pub peak: f64,
}

/// The likelihood of a count about one point.
#[derive(Debug, Clone, Copy)]
pub struct Quadratic {
    /// That point: a log mean.
    pub centre: f64,
    /// The count's probability where it is itself the mean,
    pub peak: f64,
    /// and the logarithm of the share of that which it has at the centre.
    pub ln_relative: f64,
    /// The slope of that logarithm, and its negative curvature.
    pub score: f64,
    pub information: f64,
}

impl Poisson {
    pub fn new(count: f64) -> Self {
        Self {
            count,
            ln_count: ln_or_least(count),
            // Stirling's formula with Gosper's correction, which is within 2.4% even at zero.
            peak: (TAU * (count + 1.0 / 6.0)).sqrt().recip().min(1.0),
        }
    }

    /// The expansion about the posterior mode, under a normal prior on the log mean.
    pub fn expand(&self, prior_mean: f64, prior_variance: f64) -> Quadratic {
        let argument = prior_variance.ln() + prior_mean + prior_variance * self.count;
        let mode = wright_omega(argument) / prior_variance;
        let centre = mode.ln();
        let half_deviance = if self.count > 0.0 {
            self.count * (self.ln_count - centre) - self.count + mode
        } else {
            mode
        };
        // The secant, so that the score is exact at the prior mean too. The tangent would lift
        // the level of small counts.
        let distance = centre - prior_mean;
        let information = if distance.abs() > 1e-6 {
            (mode - prior_mean.exp()) / distance
        } else {
            mode
        };
        Quadratic {
            centre,
            peak: self.peak,
            ln_relative: -half_deviance,
            score: self.count - mode,
            information,
        }
    }
}

/// The logarithm of `x`. The system's takes a slow path at zero, which many counts are.
pub fn ln_or_least(x: f64) -> f64 {
    if x == 0.0 { f64::NEG_INFINITY } else { x.ln() }
}

/// The solution of w + ln w = `x`: Winitzki's (2003) approximation to Lambert's W of exp(`x`).
fn wright_omega(x: f64) -> f64 {
    // `ln_1p` takes twice as long as `ln`, and is needed only where the answer is the exponential anyway.
    let softplus = match x {
        ..-20.0 => return x.exp(),
        30.0.. => x,
        _ => (1.0 + x.exp()).ln(),
    };
    softplus * (1.0 - (1.0 + softplus).ln() / (2.0 + softplus))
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
                let quadratic = Poisson::new(count).expand(prior_mean, prior_variance);
                let variance = (prior_variance.recip() + quadratic.information).recip();
                let score =
                    quadratic.score + quadratic.information * (quadratic.centre - prior_mean);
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

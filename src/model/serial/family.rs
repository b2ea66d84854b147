//! The families of distribution that are fitted to serial intervals.
//!
//! Parameters are unconstrained, as in flexsurv: those that must be positive are held as
//! logarithms.

use crate::stats::{gamma, normal};
use statrs::function::gamma::ln_gamma;

/// Below this size of Q, the generalised gamma's own formula loses more digits than the
/// log-normal's error.
const NEAR_LOG_NORMAL: f64 = 1e-5;

/// How a parameter is held, with its name.
#[derive(Clone, Copy)]
enum Parameter {
    Plain(&'static str),
    Logarithm(&'static str),
}

/// A family of distributions.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DistributionFamily {
    /// Log shape, log scale.
    Weibull,
    /// Mean and log SD of the logarithm.
    LogNormal,
    /// Log shape, log scale.
    LogLogistic,
    /// Log shape, log rate.
    Gamma,
    /// Prentice's mu, log sigma and Q.
    GeneralisedGamma,
    /// Mean, log SD.
    Normal,
}

impl DistributionFamily {
    /// Every family.
    pub const ALL: [Self; 6] = [
        Self::Weibull,
        Self::LogNormal,
        Self::LogLogistic,
        Self::Gamma,
        Self::GeneralisedGamma,
        Self::Normal,
    ];

    /// The name in flags and output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Weibull => "weibull",
            Self::LogNormal => "lognormal",
            Self::LogLogistic => "loglogistic",
            Self::Gamma => "gamma",
            Self::GeneralisedGamma => "gengamma",
            Self::Normal => "normal",
        }
    }

    /// The name for people.
    pub fn label(self) -> &'static str {
        match self {
            Self::Weibull => "Weibull",
            Self::LogNormal => "Log-normal",
            Self::LogLogistic => "Log-logistic",
            Self::Gamma => "Gamma",
            Self::GeneralisedGamma => "Gen. gamma",
            Self::Normal => "Normal",
        }
    }

    /// How many parameters it has.
    pub fn parameter_count(self) -> usize {
        self.parameters().len()
    }

    fn parameters(self) -> &'static [Parameter] {
        use Parameter::{Logarithm, Plain};
        match self {
            Self::Weibull | Self::LogLogistic => &[Logarithm("shape"), Logarithm("scale")],
            Self::LogNormal => &[Plain("meanlog"), Logarithm("sdlog")],
            Self::Gamma => &[Logarithm("shape"), Logarithm("rate")],
            Self::GeneralisedGamma => &[Plain("mu"), Logarithm("sigma"), Plain("Q")],
            Self::Normal => &[Plain("mean"), Logarithm("sd")],
        }
    }

    /// The parameters `p` by name, on their natural scale.
    pub fn named_parameters(self, p: &[f64]) -> Vec<(&'static str, f64)> {
        let named = |(parameter, held): (&Parameter, &f64)| match *parameter {
            Parameter::Plain(name) => (name, *held),
            Parameter::Logarithm(name) => (name, held.exp()),
        };
        self.parameters().iter().zip(p).map(named).collect()
    }

    /// The logarithm of the density at `x`.
    pub fn ln_pdf(self, p: &[f64], x: f64) -> f64 {
        if x <= 0.0 && self != Self::Normal {
            return f64::NEG_INFINITY;
        }
        let ln_x = x.ln();
        match self {
            Self::Weibull => {
                let ln_shape = p[0];
                let ln_power = ln_power(p, ln_x);
                ln_shape - ln_x + ln_power - ln_power.exp()
            }
            Self::LogLogistic => {
                let ln_shape = p[0];
                let distance = ln_power(p, ln_x).abs();
                ln_shape - ln_x - distance - 2.0 * (-distance).exp().ln_1p()
            }
            Self::Gamma => {
                let shape = p[0].exp();
                let ln_rate = p[1];
                shape * (ln_rate + ln_x) - ln_x - x * ln_rate.exp() - ln_gamma(shape)
            }
            Self::Normal => normal::ln_pdf(standardised(p, x)) - p[1],
            Self::GeneralisedGamma if p[2].abs() >= NEAR_LOG_NORMAL => {
                let ln_sigma = p[1];
                let q = p[2];
                let shape = q.powi(-2);
                let tilted = q * standardised(p, ln_x);
                let ln_peak = normal::ln_pdf(0.0) - stirling_error(shape);
                let fall = shape * (tilted.exp_m1() - tilted);
                ln_peak - fall - ln_sigma - ln_x
            }
            Self::LogNormal | Self::GeneralisedGamma => {
                normal::ln_pdf(standardised(p, ln_x)) - p[1] - ln_x
            }
        }
    }

    /// The probability of a value below `x`.
    pub fn cdf(self, p: &[f64], x: f64) -> f64 {
        if x <= 0.0 && self != Self::Normal {
            return 0.0;
        }
        let power = || ln_power(p, x.ln()).exp();
        match self {
            Self::Weibull => -(-power()).exp_m1(),
            Self::LogLogistic => 1.0 / (1.0 + power().recip()),
            Self::Gamma => {
                let shape = p[0].exp();
                let rate = p[1].exp();
                gamma::cdf(shape, x * rate)
            }
            Self::Normal => normal::cdf(standardised(p, x)),
            Self::GeneralisedGamma if p[2].abs() >= NEAR_LOG_NORMAL => {
                let q = p[2];
                let shape = q.powi(-2);
                let tilted = q * standardised(p, x.ln());
                let below = gamma::cdf(shape, shape * tilted.exp());
                if q > 0.0 { below } else { 1.0 - below }
            }
            Self::LogNormal | Self::GeneralisedGamma => normal::cdf(standardised(p, x.ln())),
        }
    }

    /// The value with probability `level` below it.
    pub fn quantile(self, p: &[f64], level: f64) -> f64 {
        match self {
            Self::Weibull => {
                let cumulative_hazard = -(-level).ln_1p();
                with_power(p, cumulative_hazard)
            }
            Self::LogLogistic => {
                let odds = level / (1.0 - level);
                with_power(p, odds)
            }
            Self::Gamma => {
                let shape = p[0].exp();
                let rate = p[1].exp();
                gamma::quantile(shape, level) / rate
            }
            Self::Normal => unstandardised(p, normal::quantile(level)),
            Self::GeneralisedGamma if p[2].abs() >= NEAR_LOG_NORMAL => {
                let mu = p[0];
                let sigma = p[1].exp();
                let q = p[2];
                let shape = q.powi(-2);
                let gamma_level = if q > 0.0 { level } else { 1.0 - level };
                let unit = gamma::quantile(shape, gamma_level) / shape;
                (mu + sigma * unit.ln() / q).exp()
            }
            Self::LogNormal | Self::GeneralisedGamma => {
                unstandardised(p, normal::quantile(level)).exp()
            }
        }
    }
}

/// The logarithm of (x / scale) ^ shape, where `p` holds the log shape and the log scale.
fn ln_power(p: &[f64], ln_x: f64) -> f64 {
    p[0].exp() * (ln_x - p[1])
}

/// The x at which (x / scale) ^ shape is `power`, under the same `p`.
fn with_power(p: &[f64], power: f64) -> f64 {
    (p[1] + power.ln() / p[0].exp()).exp()
}

/// How many spreads `value` lies above the centre, where `p` holds the centre and the log spread.
fn standardised(p: &[f64], value: f64) -> f64 {
    (value - p[0]) / p[1].exp()
}

/// The value so many `spreads` above the centre, under the same `p`.
fn unstandardised(p: &[f64], spreads: f64) -> f64 {
    p[0] + p[1].exp() * spreads
}

/// What Stirling's formula leaves out of ln Gamma(`x`), without the cancellation of subtracting it
/// at large `x`.
fn stirling_error(x: f64) -> f64 {
    if x > 30.0 {
        (1.0 / 12.0 - 1.0 / (360.0 * x * x)) / x
    } else {
        ln_gamma(x) - (x - 0.5) * x.ln() + x + normal::ln_pdf(0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn density_distribution_and_quantile_describe_one_curve() {
        for family in DistributionFamily::ALL {
            for q in [-0.8, -1e-3, 0.0, 0.05, 1.0] {
                let p = [1.2, 0.3, q];
                let x = family.quantile(&p, 0.7);
                let slope = (family.cdf(&p, x + 1e-3) - family.cdf(&p, x - 1e-3)) / 2e-3;
                assert!((family.cdf(&p, x) - 0.7).abs() < 1e-6, "{family:?}, Q {q}");
                assert!(
                    (slope / family.ln_pdf(&p, x).exp() - 1.0).abs() < 1e-4,
                    "{family:?}, Q {q}"
                );
            }
        }
    }
}

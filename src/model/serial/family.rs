//! The families of distribution that are fitted to serial intervals.
//!
//! Parameters are unconstrained, as in flexsurv: those that must be positive are held as logarithms.

use crate::stats::{gamma, normal};
use statrs::function::gamma::ln_gamma;

/// Below this size of Q, the generalised gamma's own formula loses more digits than the log-normal's error.
const NEAR_LOG_NORMAL: f64 = 1e-5;

/// A family of distributions.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Family {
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

impl Family {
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
        self.names().0
    }

    /// The name for people.
    pub fn label(self) -> &'static str {
        self.names().1
    }

    /// How many parameters it has.
    pub fn parameter_count(self) -> usize {
        self.names().2.len()
    }

    /// The two names, and each parameter's name with whether it is held as a logarithm.
    fn names(self) -> (&'static str, &'static str, &'static [(&'static str, bool)]) {
        match self {
            Self::Weibull => ("weibull", "Weibull", &[("shape", true), ("scale", true)]),
            Self::LogNormal => (
                "lognormal",
                "Log-normal",
                &[("meanlog", false), ("sdlog", true)],
            ),
            Self::LogLogistic => (
                "loglogistic",
                "Log-logistic",
                &[("shape", true), ("scale", true)],
            ),
            Self::Gamma => ("gamma", "Gamma", &[("shape", true), ("rate", true)]),
            Self::GeneralisedGamma => (
                "gengamma",
                "Gen. gamma",
                &[("mu", false), ("sigma", true), ("Q", false)],
            ),
            Self::Normal => ("normal", "Normal", &[("mean", false), ("sd", true)]),
        }
    }

    /// The parameters `p` by name, on their natural scale.
    pub fn named_parameters(self, p: &[f64]) -> Vec<(&'static str, f64)> {
        self.names()
            .2
            .iter()
            .zip(p)
            .map(|((name, logged), x)| (*name, if *logged { x.exp() } else { *x }))
            .collect()
    }

    /// The logarithm of the density at `x`.
    pub fn ln_pdf(self, p: &[f64], x: f64) -> f64 {
        if x <= 0.0 && self != Self::Normal {
            return f64::NEG_INFINITY;
        }
        let ln_x = x.ln();
        let scaled = || p[0].exp() * (ln_x - p[1]);
        let standard = |value: f64| (value - p[0]) / p[1].exp();
        match self {
            Self::Weibull => p[0] - ln_x + scaled() - scaled().exp(),
            Self::LogLogistic => {
                p[0] - ln_x - scaled().abs() - 2.0 * (-scaled().abs()).exp().ln_1p()
            }
            Self::Gamma => {
                p[0].exp() * (p[1] + ln_x) - ln_x - x * p[1].exp() - ln_gamma(p[0].exp())
            }
            Self::Normal => normal::ln_pdf(standard(x)) - p[1],
            Self::GeneralisedGamma if p[2].abs() >= NEAR_LOG_NORMAL => {
                let (shape, qw) = (p[2].powi(-2), p[2] * standard(ln_x));
                normal::ln_pdf(0.0)
                    - stirling_error(shape)
                    - shape * (qw.exp_m1() - qw)
                    - p[1]
                    - ln_x
            }
            Self::LogNormal | Self::GeneralisedGamma => {
                normal::ln_pdf(standard(ln_x)) - p[1] - ln_x
            }
        }
    }

    /// The probability of a value below `x`.
    pub fn cdf(self, p: &[f64], x: f64) -> f64 {
        if x <= 0.0 && self != Self::Normal {
            return 0.0;
        }
        let odds = || (p[0].exp() * (x.ln() - p[1])).exp();
        let standard = |value: f64| (value - p[0]) / p[1].exp();
        match self {
            Self::Weibull => -(-odds()).exp_m1(),
            Self::LogLogistic => 1.0 / (1.0 + odds().recip()),
            Self::Gamma => gamma::cdf(p[0].exp(), x * p[1].exp()),
            Self::Normal => normal::cdf(standard(x)),
            Self::GeneralisedGamma if p[2].abs() >= NEAR_LOG_NORMAL => {
                let shape = p[2].powi(-2);
                let below = gamma::cdf(shape, shape * (p[2] * standard(x.ln())).exp());
                if p[2] > 0.0 { below } else { 1.0 - below }
            }
            Self::LogNormal | Self::GeneralisedGamma => normal::cdf(standard(x.ln())),
        }
    }

    /// The value with probability `level` below it.
    pub fn quantile(self, p: &[f64], level: f64) -> f64 {
        match self {
            Self::Weibull => (p[1] + (-(-level).ln_1p()).ln() / p[0].exp()).exp(),
            Self::LogLogistic => (p[1] + (level / (1.0 - level)).ln() / p[0].exp()).exp(),
            Self::Gamma => gamma::quantile(p[0].exp(), level) / p[1].exp(),
            Self::Normal => p[0] + p[1].exp() * normal::quantile(level),
            Self::GeneralisedGamma if p[2].abs() >= NEAR_LOG_NORMAL => {
                let shape = p[2].powi(-2);
                let unit =
                    gamma::quantile(shape, if p[2] > 0.0 { level } else { 1.0 - level }) / shape;
                (p[0] + p[1].exp() * unit.ln() / p[2]).exp()
            }
            Self::LogNormal | Self::GeneralisedGamma => {
                (p[0] + p[1].exp() * normal::quantile(level)).exp()
            }
        }
    }
}

/// What Stirling's formula leaves out of ln Gamma(`x`), without the cancellation of subtracting it at large `x`.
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
        for family in Family::ALL {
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

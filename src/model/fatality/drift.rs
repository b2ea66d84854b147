//! How the fatality ratio moves from week to week: the discounted gamma-Poisson filter of Harvey and
//! Fernandes (1989), under several discounts and sizes of noise.

use statrs::function::gamma::ln_gamma;

/// The share of its weight that a week keeps for each week of age.
const DISCOUNTS: [f64; 3] = [0.4, 0.75, 1.0];
/// The standard deviations of the logarithm of a week's ratio about the recent one.
const NOISES: [f64; 4] = [0.06, 0.12, 0.22, 0.4];
/// A week is a backlog or a correction with this probability, and then has this noise.
const ODD_WEEK: f64 = 0.05;
const ODD_NOISE: f64 = 1.0;
/// No more of the last weeks are judged.
const MOST_WEEKS: usize = 104;
/// Deaths may always come, if this seldom in a week.
const LEAST_EXPECTED: f64 = 0.02;

/// The filter under one discount and overdispersion, with its posterior of today's ratio.
#[derive(Debug, Clone, Copy)]
pub struct GammaPoissonFilter {
    /// The discounted deaths, and the discounted cases whose outcome fell due.
    pub deaths: f64,
    pub due: f64,
    pub noise: f64,
    /// Of each week's deaths, given those before it.
    pub ln_likelihood: f64,
}

/// The sums of the whole weeks of `days`, counted back from the last, oldest first.
fn weeks(days: &[f64]) -> impl Iterator<Item = f64> {
    days.rchunks(7)
        .take(MOST_WEEKS)
        .rev()
        .map(|week| week.iter().sum::<f64>().max(0.0))
}

/// The negative-binomial probability of `count`, where the `mean` has this squared coefficient of variation.
fn negative_binomial(count: f64, mean: f64, relative_variance: f64) -> f64 {
    let size = relative_variance.recip();
    let ways = ln_gamma(count + size) - ln_gamma(size) - ln_gamma(count + 1.0);
    (ways - size * (mean / size).ln_1p() - count * (size / mean).ln_1p()).exp()
}

impl GammaPoissonFilter {
    /// Every account of the daily `deaths`, of cases whose outcomes fell `due` on those days.
    pub fn all(deaths: &[f64], due: &[f64]) -> Vec<Self> {
        let under = |discount: f64| NOISES.map(|noise| Self::filter(deaths, due, discount, noise));
        DISCOUNTS.into_iter().flat_map(under).collect()
    }

    fn filter(deaths: &[f64], due: &[f64], discount: f64, noise: f64) -> Self {
        let mut drift = Self {
            deaths: 0.0,
            due: 0.0,
            noise,
            ln_likelihood: 0.0,
        };
        for (deaths, due) in weeks(deaths).zip(weeks(due)) {
            if drift.deaths > 0.0 {
                let expected = drift.ratio() * due + LEAST_EXPECTED;
                let with = |noise: f64| {
                    negative_binomial(deaths, expected, drift.relative_variance() + noise * noise)
                };
                let probability = (1.0 - ODD_WEEK) * with(noise) + ODD_WEEK * with(ODD_NOISE);
                drift.ln_likelihood += probability.max(f64::MIN_POSITIVE).ln();
            }
            drift.deaths = discount * drift.deaths + deaths;
            drift.due = discount * drift.due + due;
        }
        drift
    }

    /// Today's ratio, under Jeffreys's prior.
    pub fn ratio(&self) -> f64 {
        (self.deaths + 0.5) / (self.due + 1.0)
    }

    /// Its squared coefficient of variation.
    pub fn relative_variance(&self) -> f64 {
        (self.deaths + 0.5).recip()
    }
}

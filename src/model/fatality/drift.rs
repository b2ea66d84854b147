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

/// The negative-binomial probability of `count`, as a function of the squared coefficient of variation
/// of its `mean`.
fn negative_binomial(count: f64, mean: f64) -> impl Fn(f64) -> f64 {
    let ln_factorial = ln_gamma(count + 1.0);
    move |relative_variance| {
        let size = relative_variance.recip();
        let ways = ln_gamma(count + size) - ln_gamma(size) - ln_factorial;
        (ways - size * (mean / size).ln_1p() - count * (size / mean).ln_1p()).exp()
    }
}

impl GammaPoissonFilter {
    /// Every account of the daily `deaths`, of cases whose outcomes fell `due` on those days.
    pub fn all(deaths: &[f64], due: &[f64]) -> Vec<Self> {
        let weeks: Vec<(f64, f64)> = weeks(deaths).zip(weeks(due)).collect();
        let under = |discount: f64| Self::filter(&weeks, discount);
        DISCOUNTS.into_iter().flat_map(under).collect()
    }

    /// Those under one `discount`, after the deaths and the due cases of `weeks`. They differ only in
    /// their noise and likelihood.
    fn filter(weeks: &[(f64, f64)], discount: f64) -> [Self; NOISES.len()] {
        let mut filters = NOISES.map(|noise| Self {
            deaths: 0.0,
            due: 0.0,
            noise,
            ln_likelihood: 0.0,
        });
        for &(deaths, due) in weeks {
            let prior = filters[0];
            if prior.deaths > 0.0 {
                let probability = negative_binomial(deaths, prior.ratio() * due + LEAST_EXPECTED);
                let with = |noise: f64| probability(prior.relative_variance() + noise * noise);
                let if_odd = ODD_WEEK * with(ODD_NOISE);
                for filter in &mut filters {
                    let probability = (1.0 - ODD_WEEK) * with(filter.noise) + if_odd;
                    filter.ln_likelihood += probability.max(f64::MIN_POSITIVE).ln();
                }
            }
            for filter in &mut filters {
                filter.deaths = discount * prior.deaths + deaths;
                filter.due = discount * prior.due + due;
            }
        }
        filters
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

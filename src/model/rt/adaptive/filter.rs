//! A bank of Kalman filters on log R, each assuming its own pace of change and its own reporting noise.

use crate::stats::normal;
use statrs::function::gamma::ln_gamma;

/// Daily standard deviations of the change in log R that are tried, each with its prior weight.
/// The last is for the first weeks of an outbreak, when a common source can take R from ten to nothing.
const STEPS: [(f64, f64); 6] = [(0.015, 0.5), (0.03, 1.0), (0.05, 1.0), (0.085, 0.4), (0.15, 0.1), (0.4, 0.05)];

/// Negative-binomial sizes that are tried, from erratic reporting to pure Poisson noise, each with its prior weight.
/// Erratic reporting can explain anything, so it is believed only on evidence.
const DISPERSIONS: [(f64, f64); 7] =
    [(1.5, 0.02), (4.0, 0.3), (10.0, 1.0), (25.0, 1.0), (80.0, 1.0), (400.0, 1.0), (10_000.0, 1.0)];

/// The share of log R that carries over to the next day: epidemics drift back toward R = 1.
const PERSISTENCE: f64 = 0.985;

/// The variance of log R before any report: 95% of the prior lies between 0.3 and 3.2.
const PRIOR_VARIANCE: f64 = 0.36;

/// The evidence that a report gives on noise and pace fades by this much a day, halving in eight weeks.
const MEMORY: f64 = 0.9877;

/// What one report says about R.
#[derive(Debug, Clone, Copy)]
pub struct Observation {
    /// The middle of the days it covers.
    pub day: usize,
    /// How many days it covers.
    pub span: f64,
    /// The cases reported.
    pub cases: f64,
    /// The cases expected if R were 1.
    pub exposure: f64,
    /// The variance of the logarithm of `exposure`.
    pub exposure_variance: f64,
}

/// A normal belief about log R.
#[derive(Debug, Clone, Copy, Default)]
pub struct Belief {
    /// Its mean.
    pub mean: f64,
    /// Its variance.
    pub variance: f64,
}

impl Belief {
    /// The probability that R is above 1.
    pub fn p_positive(self) -> f64 {
        normal::cdf(self.mean / self.variance.sqrt())
    }

    fn tomorrow(self, step: f64) -> Self {
        let variance = PERSISTENCE * PERSISTENCE * self.variance + step * step;
        Self { mean: PERSISTENCE * self.mean, variance: variance.min(PRIOR_VARIANCE.max(self.variance + 1e-9)) }
    }

    /// The Laplace update on a negative-binomial count, and the count's log marginal likelihood less its constant.
    fn update(self, seen: &Observation, size: f64) -> (Self, f64) {
        let (cases, precision) = (seen.cases, self.variance.recip());
        // A Gaussian update on the log ratio lands close enough for Newton's method to finish in a step or two.
        let information = (cases + 0.5) * size / (cases + 0.5 + size);
        let ratio = ((cases + 0.5) / (seen.exposure + 0.5)).ln();
        let mut x = (self.mean * precision + ratio * information) / (precision + information);
        let (mut expected, mut curvature, mut step) = (0.0, precision, 0.0);
        for _ in 0..20 {
            x += step;
            expected = seen.exposure * x.exp();
            let share = size / (size + expected);
            curvature = precision + (cases + size) * share * (1.0 - share);
            step = (((cases - expected) * share - (x - self.mean) * precision) / curvature).clamp(-1.0, 1.0);
            if step.abs() < 0.02 {
                break;
            }
        }
        let ln_likelihood = cases * (seen.exposure.ln() + x) - (cases + size) * (size + expected).ln();
        let ln_prior = -0.5 * ((x - self.mean).powi(2) * precision + (curvature * self.variance).ln());
        (Self { mean: x + step, variance: curvature.recip() }, ln_likelihood + ln_prior + 0.5 * curvature * step * step)
    }
}

/// The belief about log R on each of `days` days given all of `observations`, averaged over the bank.
pub fn smooth(observations: &[Observation], days: usize) -> Vec<Belief> {
    let mut runs: Vec<(f64, f64, Vec<Belief>)> = Vec::with_capacity(STEPS.len() * DISPERSIONS.len());
    let fading: Vec<f64> = observations.iter().map(|seen| MEMORY.powi((days - seen.day) as i32)).collect();
    for (dispersion, plausibility) in DISPERSIONS {
        let sizes: Vec<f64> =
            observations.iter().map(|seen| 1.0 / (1.0 / (dispersion * seen.span) + seen.exposure_variance)).collect();
        let constant =
            |i: usize| ln_gamma(observations[i].cases + sizes[i]) - ln_gamma(sizes[i]) + sizes[i] * sizes[i].ln();
        let shared: f64 = (0..observations.len()).map(|i| fading[i] * constant(i)).sum();
        for (step, prior) in STEPS {
            let mut belief = Belief { mean: 0.0, variance: PRIOR_VARIANCE };
            let (mut evidence, mut next, mut beliefs) =
                (shared + (prior * plausibility).ln(), 0, Vec::with_capacity(days));
            for day in 0..days {
                belief = belief.tomorrow(step);
                if let Some(seen) = observations.get(next).filter(|seen| seen.day == day) {
                    let (updated, ln_marginal) = belief.update(seen, sizes[next]);
                    (belief, evidence, next) = (updated, evidence + fading[next] * ln_marginal, next + 1);
                }
                beliefs.push(belief);
            }
            runs.push((evidence, step, beliefs));
        }
    }
    average(runs, days)
}

/// Smooths each run backward, and gives the mean and variance of the runs' mixture, weighted by their evidence.
fn average(runs: Vec<(f64, f64, Vec<Belief>)>, days: usize) -> Vec<Belief> {
    let best = runs.iter().map(|run| run.0).fold(f64::NEG_INFINITY, f64::max);
    let (mut moments, mut total) = (vec![(0.0, 0.0); days], 0.0);
    for (evidence, step, mut beliefs) in runs.into_iter().filter(|run| run.0 > best - 9.0) {
        for day in (1..days).rev() {
            let (earlier, later) = (beliefs[day - 1], beliefs[day]);
            let predicted = earlier.tomorrow(step);
            let gain = (PERSISTENCE * earlier.variance / predicted.variance).min(1.0);
            beliefs[day - 1].mean += gain * (later.mean - predicted.mean);
            beliefs[day - 1].variance =
                (earlier.variance + gain * gain * (later.variance - predicted.variance)).max(1e-12);
        }
        let weight = (evidence - best).exp();
        total += weight;
        for (sums, belief) in moments.iter_mut().zip(beliefs) {
            *sums = (sums.0 + weight * belief.mean, sums.1 + weight * (belief.variance + belief.mean * belief.mean));
        }
    }
    let belief = |(first, second): (f64, f64)| Belief {
        mean: first / total,
        variance: (second / total - (first / total).powi(2)).max(1e-12),
    };
    moments.into_iter().map(belief).collect()
}

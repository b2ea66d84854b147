//! A bank of Kalman filters on log R, each assuming its own pace of change and its own reporting noise.

use crate::model::likelihood::{Belief, Likelihood, Mixture};
use crate::model::observation::Count;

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

/// A filter whose log evidence is this far below the best one's is left out of the average.
const NEGLIGIBLE: f64 = 9.0;

/// What one report says about R.
#[derive(Debug, Clone, Copy)]
pub struct Report {
    /// The middle of the days it covers.
    pub day: usize,
    /// How many average days' cases it holds. Noise averages out over them.
    pub weight: f64,
    /// The cases reported, imported ones left out.
    pub count: Count,
    /// The cases expected if R were 1.
    pub exposure: f64,
    /// The variance of the logarithm of `exposure`.
    pub exposure_variance: f64,
}

/// One filter's pass over the days.
struct Run {
    evidence: f64,
    step: f64,
    beliefs: Vec<Belief>,
}

fn tomorrow(today: Belief, step: f64) -> Belief {
    let variance = PERSISTENCE * PERSISTENCE * today.variance + step * step;
    let widest = PRIOR_VARIANCE.max(today.variance + 1e-9);
    Belief { mean: PERSISTENCE * today.mean, variance: variance.min(widest) }
}

impl Run {
    /// Filters forward over `counts`, one a day at most, whose evidence counts by `fading`.
    fn forward(counts: &[Option<Likelihood>], fading: &[f64], step: f64, prior_weight: f64) -> Self {
        let mut run = Self { evidence: prior_weight.ln(), step, beliefs: Vec::with_capacity(counts.len()) };
        let mut belief = Belief { mean: 0.0, variance: PRIOR_VARIANCE };
        for (count, fading) in counts.iter().zip(fading) {
            belief = tomorrow(belief, step);
            if let Some(count) = count {
                let update = count.update(belief);
                belief = update.belief;
                run.evidence += fading * update.evidence;
            }
            run.beliefs.push(belief);
        }
        run
    }

    /// Lets each day's belief learn from the days after it.
    fn smooth_backward(&mut self) {
        for day in (1..self.beliefs.len()).rev() {
            let later = self.beliefs[day];
            let earlier = &mut self.beliefs[day - 1];
            let predicted = tomorrow(*earlier, self.step);
            let gain = (PERSISTENCE * earlier.variance / predicted.variance).min(1.0);
            earlier.mean += gain * (later.mean - predicted.mean);
            earlier.variance = (earlier.variance + gain * gain * (later.variance - predicted.variance)).max(1e-12);
        }
    }
}

/// The belief about log R on each of `days` days given all of `reports`, averaged over the bank.
pub fn smooth(reports: &[Report], days: usize) -> Vec<Belief> {
    let fading: Vec<f64> = (0..days).map(|day| MEMORY.powi((days - day) as i32)).collect();
    let mut runs = Vec::with_capacity(STEPS.len() * DISPERSIONS.len());
    let mut counts = vec![None; days];
    for (dispersion, plausibility) in DISPERSIONS {
        for report in reports {
            let noise = (dispersion * report.weight).recip() + report.exposure_variance;
            counts[report.day] = Some(Likelihood::new(report.count, report.exposure, noise));
        }
        runs.extend(STEPS.map(|(step, prior)| Run::forward(&counts, &fading, step, prior * plausibility)));
    }
    average(runs, days)
}

/// The mean and variance of the smoothed runs' mixture, weighted by their evidence.
fn average(runs: Vec<Run>, days: usize) -> Vec<Belief> {
    let best = runs.iter().map(|run| run.evidence).fold(f64::NEG_INFINITY, f64::max);
    let mut mixtures = vec![Mixture::default(); days];
    for mut run in runs.into_iter().filter(|run| run.evidence > best - NEGLIGIBLE) {
        run.smooth_backward();
        let weight = (run.evidence - best).exp();
        for (mixture, belief) in mixtures.iter_mut().zip(run.beliefs) {
            mixture.add(weight, belief);
        }
    }
    mixtures.into_iter().map(Mixture::belief).collect()
}

//! A bank of Kalman filters on log R, each assuming its own pace of change and its own reporting
//! noise.

use crate::model::likelihood::{Belief, LEAST_VARIANCE, Likelihood, Mixture};
use crate::model::observation::Count;

/// Daily standard deviations of the change in log R that are tried, each with its prior weight.
/// The last is for the first weeks of an outbreak, when a common source can take R from ten to
/// nothing.
const STEPS: [(f64, f64); 6] = [
    (0.015, 0.5),
    (0.03, 1.0),
    (0.05, 1.0),
    (0.085, 0.4),
    (0.15, 0.1),
    (0.4, 0.05),
];

/// Negative-binomial sizes that are tried, from erratic reporting to pure Poisson noise, each with
/// its prior weight. Erratic reporting can explain anything, so it is believed only on evidence.
const DISPERSIONS: [(f64, f64); 7] = [
    (1.5, 0.02),
    (4.0, 0.3),
    (10.0, 1.0),
    (25.0, 1.0),
    (80.0, 1.0),
    (400.0, 1.0),
    (10_000.0, 1.0),
];

/// The share of log R that carries over to the next day: epidemics drift back toward R = 1.
const PERSISTENCE: f64 = 0.985;

/// The standard deviation of log R before any report: 95% of the prior lies between 0.3 and 3.2.
const PRIOR_SD: f64 = 0.6;

/// Those two hold for serial intervals up to this many days. A slower disease needs a higher R to
/// grow as fast, and has fewer generations in which to change.
const ORDINARY_INTERVAL: f64 = 7.0;
/// They are stretched by at most this much.
const SLOWEST: f64 = 2.0;

/// The evidence that a report gives on noise and pace fades by this much a day, halving in eight
/// weeks.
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

/// How log R behaves over some days, before any report is seen.
pub struct Prior {
    persistence: f64,
    variance: f64,
    /// For each day, whether a new outbreak begins on it, which owes nothing to the R of the last.
    begins_anew: Vec<bool>,
}

impl Prior {
    /// The prior over `days` days, with new outbreaks at `beginnings`, for a serial interval of
    /// `mean_interval` days.
    pub fn new(
        days: usize,
        beginnings: impl IntoIterator<Item = usize>,
        mean_interval: f64,
    ) -> Self {
        let slowness = (mean_interval / ORDINARY_INTERVAL).clamp(1.0, SLOWEST);
        let mut begins_anew = vec![false; days];
        for day in beginnings {
            begins_anew[day] = true;
        }
        Self {
            persistence: PERSISTENCE.powf(slowness.powi(-2)),
            variance: (PRIOR_SD * slowness).powi(2),
            begins_anew,
        }
    }

    fn days(&self) -> usize {
        self.begins_anew.len()
    }

    fn blank(&self) -> Belief {
        Belief {
            mean: 0.0,
            variance: self.variance,
        }
    }

    fn tomorrow(&self, today: Belief, step: f64) -> Belief {
        let variance = self.persistence.powi(2) * today.variance + step * step;
        let widest = self.variance.max(today.variance + 1e-9);
        Belief {
            mean: self.persistence * today.mean,
            variance: variance.min(widest),
        }
    }
}

/// One filter's pass over the days.
struct Run {
    evidence: f64,
    step: f64,
    dispersion: f64,
    beliefs: Vec<Belief>,
}

/// The likelihood of each day's report, if it has one, at this `dispersion`.
fn likelihoods(reports: &[Report], days: usize, dispersion: f64) -> Vec<Option<Likelihood>> {
    let mut by_day = vec![None; days];
    for report in reports {
        let noise = (dispersion * report.weight).recip() + report.exposure_variance;
        by_day[report.day] = Some(Likelihood::new(report.count, report.exposure, noise));
    }
    by_day
}

/// Filters forward over `counts`, and gives each day's belief with the evidence, which counts by
/// `fading`.
fn forward(
    prior: &Prior,
    counts: &[Option<Likelihood>],
    fading: &[f64],
    step: f64,
) -> (Vec<Belief>, f64) {
    let mut beliefs = Vec::with_capacity(counts.len());
    let mut evidence = 0.0;
    let mut belief = prior.blank();
    for ((count, fading), begins_anew) in counts.iter().zip(fading).zip(&prior.begins_anew) {
        belief = if *begins_anew {
            prior.blank()
        } else {
            prior.tomorrow(belief, step)
        };
        if let Some(count) = count {
            let update = count.update(belief);
            belief = update.belief;
            evidence += fading * update.evidence;
        }
        beliefs.push(belief);
    }
    (beliefs, evidence)
}

impl Run {
    /// Lets each day's belief learn from the days after it.
    fn smooth_backward(&mut self, prior: &Prior) {
        for day in (1..self.beliefs.len()).rev() {
            if prior.begins_anew[day] {
                continue;
            }
            let later = self.beliefs[day];
            let earlier = &mut self.beliefs[day - 1];
            let predicted = prior.tomorrow(*earlier, self.step);
            let gain = (prior.persistence * earlier.variance / predicted.variance).min(1.0);
            earlier.mean += gain * (later.mean - predicted.mean);
            let change = gain * gain * (later.variance - predicted.variance);
            earlier.variance = (earlier.variance + change).max(LEAST_VARIANCE);
        }
    }
}

/// Every filter's pass forward over `reports`, with its prior weight in its evidence.
fn run_bank(prior: &Prior, reports: &[Report], fading: &[f64]) -> Vec<Run> {
    let mut runs = Vec::with_capacity(STEPS.len() * DISPERSIONS.len());
    for (dispersion, plausibility) in DISPERSIONS {
        let counts = likelihoods(reports, prior.days(), dispersion);
        for (step, weight) in STEPS {
            let (beliefs, evidence) = forward(prior, &counts, fading, step);
            runs.push(Run {
                evidence: evidence + (weight * plausibility).ln(),
                step,
                dispersion,
                beliefs,
            });
        }
    }
    runs
}

/// Gives each of `runs` its beliefs from other `reports`, and leaves its evidence as it is.
fn rerun(runs: &mut [Run], prior: &Prior, reports: &[Report], fading: &[f64]) {
    for alike in runs.chunk_by_mut(|a, b| a.dispersion == b.dispersion) {
        let counts = likelihoods(reports, prior.days(), alike[0].dispersion);
        for run in alike {
            let (beliefs, _) = forward(prior, &counts, fading, run.step);
            run.beliefs = beliefs;
        }
    }
}

/// The belief about log R on each day given all of `reports`, averaged over the bank.
/// The filters are weighted by how well they explain `judged_on`, if given, and else `reports`.
pub fn smooth(prior: &Prior, reports: &[Report], judged_on: Option<&[Report]>) -> Vec<Belief> {
    let days = prior.days();
    let fading: Vec<f64> = (0..days)
        .map(|day| MEMORY.powi((days - day) as i32))
        .collect();
    let mut runs = run_bank(prior, judged_on.unwrap_or(reports), &fading);
    let best = runs
        .iter()
        .map(|run| run.evidence)
        .fold(f64::NEG_INFINITY, f64::max);
    runs.retain(|run| run.evidence > best - NEGLIGIBLE);
    if judged_on.is_some() {
        rerun(&mut runs, prior, reports, &fading);
    }
    let mut mixtures = vec![Mixture::default(); days];
    for mut run in runs {
        run.smooth_backward(prior);
        let weight = (run.evidence - best).exp();
        for (mixture, belief) in mixtures.iter_mut().zip(run.beliefs) {
            mixture.add(weight, belief);
        }
    }
    mixtures.into_iter().map(Mixture::belief).collect()
}

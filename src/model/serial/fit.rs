//! Maximum-likelihood fits to the serial intervals of traced pairs.

use super::SerialInterval;
use super::family::Family;
use crate::model::{ModelError, require};
use crate::stats::optimise::{Curvature, Minimum, minimise};
use crate::stats::sample::{self, Interval, Sorted};
use crate::stats::{self, random};
use rayon::prelude::*;

/// The fewest pairs that are fitted.
pub const MIN_PAIRS: usize = 5;

/// Draws from the parameters' asymptotic normal, for the quantiles' intervals.
const PARAMETER_DRAWS: usize = 6000;

/// How exactly the onsets are known.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Censoring {
    /// Each interval is exact.
    #[default]
    None,
    /// Both onsets are known only to the day.
    Daily,
}

/// Observed serial intervals.
#[derive(Debug, Clone, PartialEq)]
pub struct Intervals {
    /// Each distinct interval in ascending order, and how often it occurs.
    pub tally: Vec<(f64, f64)>,
    /// How many there are.
    pub count: usize,
    /// Their mean.
    pub mean: f64,
    /// Their standard deviation.
    pub sd: f64,
    /// Days added to every interval so that zero and negative ones can be fitted.
    pub shift: f64,
}

impl Intervals {
    /// Gathers `days`.
    ///
    /// # Errors
    /// If there are too few, or all are alike.
    pub fn new(days: &[f64]) -> Result<Self, ModelError> {
        require(days.len() >= MIN_PAIRS, || {
            format!(
                "too few pairs to estimate a serial interval: {} usable, and at least {MIN_PAIRS} are needed",
                days.len()
            )
        })?;
        let mut sorted = days.to_vec();
        sorted.sort_by(f64::total_cmp);
        let tally: Vec<(f64, f64)> = sorted.chunk_by(|a, b| a == b).map(|run| (run[0], run.len() as f64)).collect();
        require(tally.len() > 1, || {
            format!(
                "all {} pairs have the same interval of {} days, so its spread cannot be estimated",
                days.len(),
                days[0]
            )
        })?;
        let shift = if sorted[0] > 0.0 { 0.0 } else { 1.0 - sorted[0] };
        Ok(Self { tally, count: days.len(), mean: sample::mean(days), sd: sample::sd(days), shift })
    }

    /// How many intervals are zero or negative.
    pub fn not_positive(&self) -> usize {
        self.tally.iter().filter(|(days, _)| *days <= 0.0).map(|(_, times)| *times as usize).sum()
    }

    /// The days added before fitting `family`. The normal needs none, and its likelihood is the same either way.
    fn shift_for(&self, family: Family) -> f64 {
        if family == Family::Normal { 0.0 } else { self.shift }
    }

    /// The log-likelihood of `family` with parameters `p`.
    pub(super) fn ln_likelihood(&self, family: Family, p: &[f64], censoring: Censoring) -> f64 {
        let one = |x: f64| match censoring {
            Censoring::None => family.ln_pdf(p, x),
            // With each onset uniform within its day, the recorded gap blurs the true one by a triangle two days wide.
            Censoring::Daily => {
                let rising = stats::unit_mean(x - 1.0, |at| (at - x + 1.0) * family.ln_pdf(p, at).exp());
                (rising + stats::unit_mean(x, |at| (x + 1.0 - at) * family.ln_pdf(p, at).exp())).ln()
            }
        };
        self.tally.iter().map(|(days, times)| times * one(days + self.shift_for(family))).sum()
    }

    /// Parameters to start the search from, by matching moments.
    fn starting_point(&self, family: Family) -> Vec<f64> {
        let average = |f: &dyn Fn(f64) -> f64| {
            self.tally.iter().map(|(days, times)| times * f((days + self.shift).ln())).sum::<f64>() / self.count as f64
        };
        let centre = average(&|x| x);
        let spread = average(&|x| (x - centre).powi(2)).sqrt();
        let mean = self.mean + self.shift;
        match family {
            Family::Weibull => vec![(1.28 / spread).ln(), centre + 0.45 * spread],
            Family::LogLogistic => vec![(1.81 / spread).ln(), centre],
            Family::Gamma => vec![2.0 * (mean / self.sd).ln(), (mean / (self.sd * self.sd)).ln()],
            Family::Normal => vec![self.mean, self.sd.ln()],
            Family::LogNormal => vec![centre, spread.ln()],
            Family::GeneralisedGamma => vec![centre, spread.ln(), 0.0],
        }
    }

    fn maximise(&self, family: Family, censoring: Censoring) -> Minimum {
        let from = |start: &[f64]| minimise(|p| -self.ln_likelihood(family, p, censoring), start);
        let first = from(&self.starting_point(family));
        if family != Family::GeneralisedGamma {
            return first;
        }
        // Starting from its special cases as well guarantees a likelihood no lower than theirs.
        let [weibull, gamma] = [Family::Weibull, Family::Gamma].map(|special| self.maximise(special, censoring).point);
        let others = [[weibull[1], -weibull[0], 1.0], [gamma[0] - gamma[1], -0.5 * gamma[0], (-0.5 * gamma[0]).exp()]];
        others
            .iter()
            .map(|start| from(start))
            .fold(first, |best, next| if next.value < best.value { next } else { best })
    }
}

/// One family, fitted.
#[derive(Debug, Clone, PartialEq)]
pub struct Fit {
    /// The family.
    pub family: Family,
    parameters: Vec<f64>,
    shift: f64,
    /// Minus twice the log-likelihood.
    pub deviance: f64,
    /// The median, in days.
    pub median: Interval,
    /// The 95th percentile, in days.
    pub p95: Interval,
    /// How far its AIC lies above the best one.
    pub aic_difference: f64,
    /// Its Akaike weight among the fits that converged.
    pub aic_weight: f64,
}

impl Fit {
    /// `None` if the likelihood has no strict maximum.
    fn new(intervals: &Intervals, family: Family, censoring: Censoring) -> Option<Self> {
        let best = intervals.maximise(family, censoring);
        // Past |Q| = 8 the generalised gamma is running off to a power law with an edge at the extreme observation.
        if !best.converged || best.point.get(2).is_some_and(|q| q.abs() > 8.0) {
            return None;
        }
        let curvature = Curvature::measure(|p| -intervals.ln_likelihood(family, p, censoring), &best.point)?;
        let mut rng = random::stream(random::DEFAULT_SEED, family.name());
        let mut draws = Vec::with_capacity(PARAMETER_DRAWS);
        while draws.len() < PARAMETER_DRAWS {
            let mut error: Vec<f64> = best.point.iter().map(|_| random::normal(&mut rng)).collect();
            curvature.error_from(&mut error);
            draws.extend(
                [1.0, -1.0].map(|sign| best.point.iter().zip(&error).map(|(p, e)| p + sign * e).collect::<Vec<_>>()),
            );
        }
        let shift = intervals.shift_for(family);
        let [median, p95] = [0.5, 0.95].map(|level| {
            let quantile = |p: &Vec<f64>| family.quantile(p, level) - shift;
            Sorted::new(draws.iter().map(quantile).filter(|x| !x.is_nan())).interval_around(quantile(&best.point))
        });
        let deviance = 2.0 * best.value;
        Some(Self {
            family,
            parameters: best.point,
            shift,
            deviance,
            median,
            p95,
            aic_difference: 0.0,
            aic_weight: 1.0,
        })
    }

    /// Akaike's information criterion: lower is better.
    pub fn aic(&self) -> f64 {
        self.deviance + 2.0 * self.family.parameter_count() as f64
    }

    /// The parameters by name, such as `shape 2.2`.
    pub fn parameters(&self) -> Vec<(&'static str, f64)> {
        self.family.named_parameters(&self.parameters)
    }

    /// The density at an interval of `days`.
    pub fn density(&self, days: f64) -> f64 {
        self.family.ln_pdf(&self.parameters, days + self.shift).exp()
    }

    /// The fitted distribution as daily weights.
    ///
    /// # Errors
    /// If it gives no weight to any plausible day.
    pub fn serial_interval(&self) -> Result<SerialInterval, ModelError> {
        SerialInterval::from_cdf(|days| self.family.cdf(&self.parameters, days + self.shift))
    }
}

/// Every family fitted to one sample.
#[derive(Debug, Clone, PartialEq)]
pub struct FitTable {
    /// The sample.
    pub intervals: Intervals,
    /// How its onsets were treated.
    pub censoring: Censoring,
    /// The fits that converged, best first.
    pub ranked: Vec<Fit>,
    /// The families that did not converge.
    pub failed: Vec<Family>,
}

impl FitTable {
    /// Fits the five positive families, and the normal too where some intervals are zero or negative.
    pub fn new(intervals: Intervals, censoring: Censoring) -> Self {
        let families = Family::ALL.into_par_iter().filter(|family| *family != Family::Normal || intervals.shift > 0.0);
        let (mut ranked, failed): (Vec<Fit>, Vec<Family>) = families.partition_map(|family| {
            Fit::new(&intervals, family, censoring)
                .map_or(rayon::iter::Either::Right(family), rayon::iter::Either::Left)
        });
        ranked.sort_by(|a, b| a.aic().total_cmp(&b.aic()));
        let best = ranked.first().map_or(0.0, Fit::aic);
        let support = |fit: &Fit| (0.5 * (best - fit.aic())).exp();
        let total: f64 = ranked.iter().map(support).sum();
        for fit in &mut ranked {
            (fit.aic_difference, fit.aic_weight) = (fit.aic() - best, support(fit) / total);
        }
        Self { intervals, censoring, ranked, failed }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::testing::seeded;
    use proptest::prelude::*;
    use rand::RngExt;

    proptest! {
        #![proptest_config(seeded(24))]
        #[test]
        fn the_generalised_gamma_is_never_worse_than_its_special_cases(days in prop::collection::vec(-3..25, 8..60)) {
            let days: Vec<f64> = days.into_iter().map(f64::from).collect();
            let intervals = Intervals::new(&days).unwrap();
            let cost = |family| intervals.maximise(family, Censoring::None).value;
            let general = cost(Family::GeneralisedGamma);
            for special in [Family::Weibull, Family::Gamma, Family::LogNormal] {
                prop_assert!(general <= cost(special) + 1e-6);
            }
        }
    }

    #[test]
    fn daily_censoring_removes_the_variance_that_rounding_adds() {
        // Rounding both onsets to the day adds 1/6 to the variance: an SD of 0.8 is recorded as 0.9.
        let mut rng = random::stream(1, "censoring");
        let days: Vec<f64> =
            (0..20_000).map(|_| (rng.random::<f64>() + random::gamma(&mut rng, 6.0, 0.8)).floor()).collect();
        let sd = |censoring| {
            let p = Intervals::new(&days).unwrap().maximise(Family::Gamma, censoring).point;
            (0.5 * p[0] - p[1]).exp()
        };
        assert!((sd(Censoring::Daily) - 0.8).abs() < 0.02 && (sd(Censoring::None) - 0.9).abs() < 0.02);
    }

    #[test]
    fn too_few_or_identical_pairs_are_explained() {
        assert!(Intervals::new(&[3.0, 4.0]).unwrap_err().0.contains("too few"));
        assert!(Intervals::new(&[4.0; 9]).unwrap_err().0.contains("same interval"));
    }

    #[test]
    fn a_fit_without_a_maximum_is_not_ranked() {
        let table = FitTable::new(Intervals::new(&[1.0, 1.0, 1.0, 1.0, 1.0, 2.0]).unwrap(), Censoring::None);
        assert!(table.failed.contains(&Family::GeneralisedGamma));
        assert!(table.ranked.iter().all(|fit| fit.family != Family::GeneralisedGamma));
    }
}

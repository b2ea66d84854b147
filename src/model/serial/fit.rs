//! Maximum-likelihood fits to the serial intervals of traced pairs.

use super::SerialInterval;
use super::family::DistributionFamily;
use super::pairs::Intervals;
use crate::model::ModelError;
use crate::stats::optimise::{Curvature, Minimum, minimise};
use crate::stats::random;
use crate::stats::sample::{Interval, Sorted};
use rayon::iter::Either;
use rayon::prelude::*;

/// Draws from the parameters' asymptotic normal, for the quantiles' intervals.
const PARAMETER_DRAWS: usize = 6000;

/// Past this size of Q, the generalised gamma is running off to a power law with an edge at the
/// extreme observation.
const LARGEST_Q: f64 = 8.0;

/// In matching moments, no interval is shorter than this many days.
const SHORTEST_DAYS: f64 = 0.1;

/// The SD of the logarithm of a Weibull variable of shape 1, and of a log-logistic one.
const WEIBULL_LOG_SD: f64 = 1.28;
const LOG_LOGISTIC_LOG_SD: f64 = 1.81;

/// A Weibull's log scale lies this many SDs above the mean of its logarithm.
const WEIBULL_SCALE_OFFSET: f64 = 0.45;

/// Parameters to start the search from, by matching moments.
fn starting_point(intervals: &Intervals, family: DistributionFamily) -> Vec<f64> {
    let centre = mean_over_logs(intervals, |ln_days| ln_days);
    let variance = mean_over_logs(intervals, |ln_days| (ln_days - centre).powi(2));
    let spread = variance.sqrt();
    match family {
        DistributionFamily::Weibull => {
            let shape = WEIBULL_LOG_SD / spread;
            vec![shape.ln(), centre + WEIBULL_SCALE_OFFSET * spread]
        }
        DistributionFamily::LogLogistic => vec![(LOG_LOGISTIC_LOG_SD / spread).ln(), centre],
        DistributionFamily::Gamma => {
            let mean = (intervals.mean + intervals.shift).max(SHORTEST_DAYS);
            let ln_shape = 2.0 * (mean / intervals.sd).ln();
            let rate = mean / (intervals.sd * intervals.sd);
            vec![ln_shape, rate.ln()]
        }
        DistributionFamily::Normal => vec![intervals.mean, intervals.sd.ln()],
        DistributionFamily::LogNormal => vec![centre, spread.ln()],
        DistributionFamily::GeneralisedGamma => vec![centre, spread.ln(), 0.0],
    }
}

/// The mean of `f` over the logarithms of the shifted intervals.
fn mean_over_logs(intervals: &Intervals, f: impl Fn(f64) -> f64) -> f64 {
    let term = |(days, times): &(f64, f64)| {
        let shifted = (days + intervals.shift).max(SHORTEST_DAYS);
        times * f(shifted.ln())
    };
    intervals.tally.iter().map(term).sum::<f64>() / intervals.count as f64
}

/// The mean and SD of the gamma distribution that fits best, if one does. Truncation in a growing
/// outbreak can leave the mean to run off beyond every interval that was seen.
pub fn gamma_moments(intervals: &Intervals) -> Option<[f64; 2]> {
    let best = maximise(intervals, DistributionFamily::Gamma);
    let ln_shape = best.point[0];
    let ln_rate = best.point[1];
    let mean = (ln_shape - ln_rate).exp() - intervals.shift;
    let sd = (0.5 * ln_shape - ln_rate).exp();
    (best.converged && mean <= intervals.longest()).then_some([mean, sd])
}

fn maximise(intervals: &Intervals, family: DistributionFamily) -> Minimum {
    let search_from = |start: &[f64]| minimise(|p| -intervals.ln_likelihood(family, p), start);
    let mut best = search_from(&starting_point(intervals, family));
    if family == DistributionFamily::GeneralisedGamma {
        // Starting from its special cases as well guarantees a likelihood no lower than theirs.
        for start in special_cases(intervals) {
            let found = search_from(&start);
            if found.value < best.value {
                best = found;
            }
        }
    }
    best
}

/// The best Weibull and the best gamma, each as the parameters of a generalised gamma.
fn special_cases(intervals: &Intervals) -> [[f64; 3]; 2] {
    let weibull = maximise(intervals, DistributionFamily::Weibull).point;
    let gamma = maximise(intervals, DistributionFamily::Gamma).point;
    let ln_mean = gamma[0] - gamma[1];
    let ln_sigma = -0.5 * gamma[0];
    let from_weibull = [weibull[1], -weibull[0], 1.0];
    let from_gamma = [ln_mean, ln_sigma, ln_sigma.exp()];
    [from_weibull, from_gamma]
}

/// Draws of the parameters of `family` around the `best` ones, in opposite pairs.
fn draw_parameters(
    family: DistributionFamily,
    best: &[f64],
    curvature: &Curvature,
) -> Vec<Vec<f64>> {
    let mut rng = random::stream(random::DEFAULT_SEED, family.name());
    let mut draws = Vec::with_capacity(PARAMETER_DRAWS);
    while draws.len() < PARAMETER_DRAWS {
        let mut errors: Vec<f64> = best.iter().map(|_| random::normal(&mut rng)).collect();
        curvature.error_from(&mut errors);
        for sign in [1.0, -1.0] {
            let moved = best
                .iter()
                .zip(&errors)
                .map(|(parameter, error)| parameter + sign * error);
            draws.push(moved.collect());
        }
    }
    draws
}

/// One family, fitted.
#[derive(Debug, Clone, PartialEq)]
pub struct FamilyFit {
    /// The family.
    pub family: DistributionFamily,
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

impl FamilyFit {
    /// `None` if the likelihood has no strict maximum.
    fn new(intervals: &Intervals, family: DistributionFamily) -> Option<Self> {
        let best = maximise(intervals, family);
        let is_running_off = best.point.get(2).is_some_and(|q| q.abs() > LARGEST_Q);
        if !best.converged || is_running_off {
            return None;
        }
        let curvature = Curvature::measure(|p| -intervals.ln_likelihood(family, p), &best.point)?;
        let draws = draw_parameters(family, &best.point, &curvature);
        let shift = intervals.shift_for(family);
        let [median, p95] = [0.5, 0.95].map(|level| {
            let quantile = |p: &Vec<f64>| family.quantile(p, level) - shift;
            let drawn = draws.iter().map(quantile).filter(|days| !days.is_nan());
            Sorted::new(drawn).interval_around(quantile(&best.point))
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

    /// How many of its `intervals` it expects to have been seen within half a day of so many `days`.
    pub fn expected_at(&self, intervals: &Intervals, days: f64) -> f64 {
        let cdf = |days: f64| self.family.cdf(&self.parameters, days + self.shift);
        (cdf(days + 0.5) - cdf(days - 0.5)) * intervals.at_risk(days, cdf)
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
    /// The fits that converged, best first.
    pub ranked: Vec<FamilyFit>,
    /// The families that did not converge.
    pub failed: Vec<DistributionFamily>,
}

impl FitTable {
    /// Fits the five positive families, and the normal too where some intervals are zero or
    /// negative.
    pub fn new(intervals: Intervals) -> Self {
        let families = DistributionFamily::ALL
            .into_par_iter()
            .filter(|family| *family != DistributionFamily::Normal || intervals.shift > 0.0);
        let fit_or_fail = |family: DistributionFamily| match FamilyFit::new(&intervals, family) {
            Some(fit) => Either::Left(fit),
            None => Either::Right(family),
        };
        let (mut ranked, failed): (Vec<FamilyFit>, Vec<DistributionFamily>) =
            families.partition_map(fit_or_fail);
        ranked.sort_by(|a, b| a.aic().total_cmp(&b.aic()));
        let best = ranked.first().map_or(0.0, FamilyFit::aic);
        let support = |fit: &FamilyFit| (0.5 * (best - fit.aic())).exp();
        let total: f64 = ranked.iter().map(support).sum();
        for fit in &mut ranked {
            fit.aic_difference = fit.aic() - best;
            fit.aic_weight = support(fit) / total;
        }
        Self {
            intervals,
            ranked,
            failed,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::fixtures::seeded;
    use crate::model::serial::pairs::{Censoring, Pair};
    use proptest::prelude::*;
    use rand::RngExt;

    proptest! {
        #![proptest_config(seeded(24))]
        #[test]
        fn the_generalised_gamma_is_never_worse_than_its_special_cases(
            days in prop::collection::vec(-3..25, 8..60),
        ) {
            let pairs: Vec<Pair> = days.into_iter().map(f64::from).map(Pair::exact).collect();
            let intervals = Intervals::new(&pairs).unwrap();
            let cost = |family| maximise(&intervals, family).value;
            let general = cost(DistributionFamily::GeneralisedGamma);
            for special in [DistributionFamily::Weibull, DistributionFamily::Gamma, DistributionFamily::LogNormal] {
                prop_assert!(general <= cost(special) + 1e-6);
            }
        }
    }

    #[test]
    fn daily_censoring_removes_the_variance_that_rounding_adds() {
        // Rounding both onsets to the day adds 1/6 to the variance: an SD of 0.8 is recorded as
        // 0.9.
        let mut rng = random::stream(1, "censoring");
        let days: Vec<f64> = (0..20_000)
            .map(|_| (rng.random::<f64>() + random::gamma(&mut rng, 6.0, 0.8)).floor())
            .collect();
        let sd = |censoring| {
            let pairs: Vec<Pair> = days
                .iter()
                .map(|days| Pair::exact(*days).under(censoring))
                .collect();
            gamma_moments(&Intervals::new(&pairs).unwrap()).unwrap()[1]
        };
        assert!(
            (sd(Censoring::Daily) - 0.8).abs() < 0.02 && (sd(Censoring::None) - 0.9).abs() < 0.02
        );
    }

    #[test]
    fn a_fit_without_a_maximum_is_not_ranked() {
        let table = FitTable::new(
            Intervals::new(&[1.0, 1.0, 1.0, 1.0, 1.0, 2.0].map(Pair::exact)).unwrap(),
        );
        assert!(table.failed.contains(&DistributionFamily::GeneralisedGamma));
        assert!(
            table
                .ranked
                .iter()
                .all(|fit| fit.family != DistributionFamily::GeneralisedGamma)
        );
    }
}

//! Maximum-likelihood fits to the serial intervals of traced pairs.

use super::SerialInterval;
use super::family::Family;
use super::pairs::Intervals;
use crate::model::ModelError;
use crate::stats::optimise::{Curvature, Minimum, minimise};
use crate::stats::random;
use crate::stats::sample::{Interval, Sorted};
use rayon::prelude::*;

/// Draws from the parameters' asymptotic normal, for the quantiles' intervals.
const PARAMETER_DRAWS: usize = 6000;

impl Intervals {
    /// Parameters to start the search from, by matching moments.
    fn starting_point(&self, family: Family) -> Vec<f64> {
        let average = |f: &dyn Fn(f64) -> f64| {
            self.tally
                .iter()
                .map(|(days, times)| times * f((days + self.shift).max(0.1).ln()))
                .sum::<f64>()
                / self.count as f64
        };
        let centre = average(&|x| x);
        let spread = average(&|x| (x - centre).powi(2)).sqrt();
        let mean = (self.mean + self.shift).max(0.1);
        match family {
            Family::Weibull => vec![(1.28 / spread).ln(), centre + 0.45 * spread],
            Family::LogLogistic => vec![(1.81 / spread).ln(), centre],
            Family::Gamma => vec![
                2.0 * (mean / self.sd).ln(),
                (mean / (self.sd * self.sd)).ln(),
            ],
            Family::Normal => vec![self.mean, self.sd.ln()],
            Family::LogNormal => vec![centre, spread.ln()],
            Family::GeneralisedGamma => vec![centre, spread.ln(), 0.0],
        }
    }

    /// The mean and SD of the gamma distribution that fits best, if one does.
    pub fn gamma_moments(&self) -> Option<[f64; 2]> {
        let best = self.maximise(Family::Gamma);
        let [ln_shape, ln_rate] = [best.point[0], best.point[1]];
        best.converged.then(|| {
            [
                (ln_shape - ln_rate).exp() - self.shift,
                (0.5 * ln_shape - ln_rate).exp(),
            ]
        })
    }

    fn maximise(&self, family: Family) -> Minimum {
        let from = |start: &[f64]| minimise(|p| -self.ln_likelihood(family, p), start);
        let first = from(&self.starting_point(family));
        if family != Family::GeneralisedGamma {
            return first;
        }
        // Starting from its special cases as well guarantees a likelihood no lower than theirs.
        let [weibull, gamma] =
            [Family::Weibull, Family::Gamma].map(|special| self.maximise(special).point);
        let others = [
            [weibull[1], -weibull[0], 1.0],
            [
                gamma[0] - gamma[1],
                -0.5 * gamma[0],
                (-0.5 * gamma[0]).exp(),
            ],
        ];
        others
            .iter()
            .map(|start| from(start))
            .fold(
                first,
                |best, next| if next.value < best.value { next } else { best },
            )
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
    fn new(intervals: &Intervals, family: Family) -> Option<Self> {
        let best = intervals.maximise(family);
        // Past |Q| = 8 the generalised gamma is running off to a power law with an edge at the extreme observation.
        if !best.converged || best.point.get(2).is_some_and(|q| q.abs() > 8.0) {
            return None;
        }
        let curvature = Curvature::measure(|p| -intervals.ln_likelihood(family, p), &best.point)?;
        let mut rng = random::stream(random::DEFAULT_SEED, family.name());
        let mut draws = Vec::with_capacity(PARAMETER_DRAWS);
        while draws.len() < PARAMETER_DRAWS {
            let mut error: Vec<f64> = best
                .point
                .iter()
                .map(|_| random::normal(&mut rng))
                .collect();
            curvature.error_from(&mut error);
            draws.extend([1.0, -1.0].map(|sign| {
                best.point
                    .iter()
                    .zip(&error)
                    .map(|(p, e)| p + sign * e)
                    .collect::<Vec<_>>()
            }));
        }
        let shift = intervals.shift_for(family);
        let [median, p95] = [0.5, 0.95].map(|level| {
            let quantile = |p: &Vec<f64>| family.quantile(p, level) - shift;
            Sorted::new(draws.iter().map(quantile).filter(|x| !x.is_nan()))
                .interval_around(quantile(&best.point))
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
        self.family
            .ln_pdf(&self.parameters, days + self.shift)
            .exp()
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
    pub ranked: Vec<Fit>,
    /// The families that did not converge.
    pub failed: Vec<Family>,
}

impl FitTable {
    /// Fits the five positive families, and the normal too where some intervals are zero or negative.
    pub fn new(intervals: Intervals) -> Self {
        let families = Family::ALL
            .into_par_iter()
            .filter(|family| *family != Family::Normal || intervals.shift > 0.0);
        let (mut ranked, failed): (Vec<Fit>, Vec<Family>) = families.partition_map(|family| {
            Fit::new(&intervals, family).map_or(
                rayon::iter::Either::Right(family),
                rayon::iter::Either::Left,
            )
        });
        ranked.sort_by(|a, b| a.aic().total_cmp(&b.aic()));
        let best = ranked.first().map_or(0.0, Fit::aic);
        let support = |fit: &Fit| (0.5 * (best - fit.aic())).exp();
        let total: f64 = ranked.iter().map(support).sum();
        for fit in &mut ranked {
            (fit.aic_difference, fit.aic_weight) = (fit.aic() - best, support(fit) / total);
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
    use crate::model::serial::pairs::{Censoring, Pair};
    use crate::model::testing::seeded;
    use proptest::prelude::*;
    use rand::RngExt;

    proptest! {
        #![proptest_config(seeded(24))]
        #[test]
        fn the_generalised_gamma_is_never_worse_than_its_special_cases(days in prop::collection::vec(-3..25, 8..60)) {
            let pairs: Vec<Pair> = days.into_iter().map(f64::from).map(Pair::exact).collect();
            let intervals = Intervals::new(&pairs).unwrap();
            let cost = |family| intervals.maximise(family).value;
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
        let days: Vec<f64> = (0..20_000)
            .map(|_| (rng.random::<f64>() + random::gamma(&mut rng, 6.0, 0.8)).floor())
            .collect();
        let sd = |censoring| {
            let pairs: Vec<Pair> = days
                .iter()
                .map(|days| Pair::exact(*days).under(censoring))
                .collect();
            Intervals::new(&pairs).unwrap().gamma_moments().unwrap()[1]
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
        assert!(table.failed.contains(&Family::GeneralisedGamma));
        assert!(
            table
                .ranked
                .iter()
                .all(|fit| fit.family != Family::GeneralisedGamma)
        );
    }
}

//! Kalman filters over a grid of process noise and overdispersion, run in lock step.
//!
//! A series moves between the grid's points as a Markov chain, and the filters are mixed before
//! each step: the interacting multiple model algorithm of Blom and Bar-Shalom (1988). So how fast
//! growth changes and how noisy reports are can both change, and a real change in growth is a spell
//! of high process noise.

use super::lanes::{Lanes, Real, add_rows, exp, row_sums};
use super::poisson::Quadratic;
use super::row::{FilterRow, PROCESS_PRIOR, PROCESS_SWITCHING, probability_within, switch_process};
use super::trend::{Shock, Transition, TrendState};
use fearless_simd::{Level, dispatch, f32x8, prelude::*};
use wide::f32x4;

/// The variances of the logarithm of an average day's count, beyond Poisson's, a row each,
const OVERDISPERSION: [f32; ROWS] = [0.0008, 0.004, 0.015, 0.05, 0.16, 0.5];
/// and their prior probabilities.
const OVERDISPERSION_PRIOR: [f32; ROWS] = [0.15, 0.15, 0.2, 0.25, 0.2, 0.05];
const ROWS: usize = 6;

/// Rows go two to a register.
const PAIRS: usize = ROWS / 2;

/// The daily probability that it is drawn afresh.
const OVERDISPERSION_SWITCHING: f64 = 0.025;

/// No filter's likelihood is taken as smaller, or its weight could vanish in single precision.
const LEAST_LOG_LIKELIHOOD: f32 = -30.0;

/// How a count's log mean lies about the level.
#[derive(Debug, Clone, Copy)]
pub struct Measurement {
    /// A level, and the count that is expected at it.
    pub level: f64,
    pub expected: f64,
    /// How many average days' cases it holds. Overdispersion averages out over them.
    pub days: f64,
    /// Its variance from any other cause.
    pub variance: f64,
}

impl Measurement {
    /// Its variance in the noisiest series.
    pub fn highest_variance(&self) -> f64 {
        f64::from(OVERDISPERSION[ROWS - 1]) / self.days + self.variance
    }
}

/// Each row's own of `values`, in all its lanes.
const fn by_pair(values: [f32; ROWS]) -> [[f32; 8]; PAIRS] {
    let [a, b, c, d, e, f] = values;
    [
        [a, a, a, a, b, b, b, b],
        [c, c, c, c, d, d, d, d],
        [e, e, e, e, f, f, f, f],
    ]
}

static OVERDISPERSION_BY_PAIR: [[f32; 8]; PAIRS] = by_pair(OVERDISPERSION);
static PRIOR_BY_PAIR: [[f32; 8]; PAIRS] = by_pair(OVERDISPERSION_PRIOR);

/// The filters of the whole grid. Their weights add up to 1.
#[derive(Debug, Clone, Copy, Default)]
pub struct FilterBank([FilterRow<[f32; 8]>; PAIRS]);

impl FilterBank {
    /// Every filter at `state`, with its prior weight.
    pub fn new(state: TrendState) -> Self {
        Self(PRIOR_BY_PAIR.map(|priors| FilterRow {
            weight: std::array::from_fn(|lane| priors[lane] * PROCESS_PRIOR.to_array()[lane % 4]),
            state: state.map(|moment| [moment as f32; 8]),
        }))
    }

    #[inline(always)]
    fn pair<S: Simd>(&self, simd: S, pair: usize) -> FilterRow<f32x8<S>> {
        self.0[pair].map(
            #[inline(always)]
            |lanes| lanes.simd_into(simd),
        )
    }

    #[inline(always)]
    fn set_pair<S: Simd>(&mut self, pair: usize, rows: FilterRow<f32x8<S>>) {
        self.0[pair] = rows.map(
            #[inline(always)]
            |lanes| lanes.to_array(),
        );
    }

    /// The mixture over overdispersion, for each level of process noise, and the posterior mean of the
    /// overdispersion.
    pub fn marginal(&self) -> (FilterRow, f64) {
        dispatch!(Level::new(), simd => self.marginal_in(simd))
    }

    #[inline(always)]
    fn marginal_in<S: Simd>(&self, simd: S) -> (FilterRow, f64) {
        let zero = f32x8::splat(simd, 0.0);
        let [mut weights, mut levels, mut growths, mut overdispersions] = [zero; 4];
        for (pair, &overdispersion) in OVERDISPERSION_BY_PAIR.iter().enumerate() {
            let FilterRow { weight, state } = self.pair(simd, pair);
            weights += weight;
            levels += weight * state.level;
            growths += weight * state.growth;
            overdispersions += weight * f32x8::load_array(simd, overdispersion);
        }
        let weight = add_rows(weights);
        let per_weight = 1.0 / weight.at_least(f32::MIN_POSITIVE);
        let level = per_weight * add_rows(levels);
        let growth = per_weight * add_rows(growths);

        let [mut level_variances, mut covariances, mut growth_variances] = [zero; 3];
        for pair in 0..PAIRS {
            let FilterRow { weight, state } = self.pair(simd, pair);
            let level_gap = state.level - zero.tiled(level);
            let growth_gap = state.growth - zero.tiled(growth);
            level_variances += weight * (state.level_variance + level_gap * level_gap);
            covariances += weight * (state.covariance + level_gap * growth_gap);
            growth_variances += weight * (state.growth_variance + growth_gap * growth_gap);
        }
        let state = TrendState {
            level,
            growth,
            level_variance: per_weight * add_rows(level_variances),
            covariance: per_weight * add_rows(covariances),
            growth_variance: per_weight * add_rows(growth_variances),
        };
        let overdispersion = add_rows(overdispersions).reduce_add();
        (FilterRow { weight, state }, overdispersion.into())
    }

    /// Becomes the prediction from `earlier` over `step`, with a `shock`. What switches between filters brings the state of
    /// their `mixture`, whose levels of process noise have these probabilities.
    pub fn predict(
        &mut self,
        earlier: &Self,
        step: &Transition,
        shock: Shock,
        mixture: TrendState,
        process_weights: f32x4,
    ) {
        let to_process = probability_within(PROCESS_SWITCHING, step.days);
        let to_row = probability_within(OVERDISPERSION_SWITCHING, step.days);
        let staying = (1.0 - to_process) * (1.0 - to_row);
        let within_row = to_process * (1.0 - to_row) * PROCESS_PRIOR;
        let from_any_row = to_row * switch_process(process_weights, step.days);
        dispatch!(Level::new(), simd => {
            let one = f32x8::splat(simd, 1.0);
            let mixture = mixture.map(#[inline(always)] |moment| one.filled(moment));
            for (pair, &priors) in PRIOR_BY_PAIR.iter().enumerate() {
                let FilterRow { weight, state } = earlier.pair(simd, pair);
                let from_own_row = row_sums(weight) * one.tiled(within_row);
                let arriving = from_own_row + one.tiled(from_any_row) * f32x8::load_array(simd, priors);
                let weight = staying * weight + arriving;
                let state = state.mix(mixture, arriving / weight.at_least(f32::MIN_POSITIVE));
                let mut rows = FilterRow { weight, state }.predict(step);
                rows.state = rows.state.plus(shock, one);
                self.set_pair(pair, rows);
            }
        });
    }

    /// Carries every filter over `step`, with no switching between them.
    pub fn drift(&mut self, step: &Transition) {
        dispatch!(Level::new(), simd => for pair in 0..PAIRS {
            self.set_pair(pair, self.pair(simd, pair).predict(step));
        });
    }

    /// Becomes `prior`, updated on a `jump` and a count with this `likelihood`, and gives the count's
    /// marginal probability as a share of its peak. The update is in information form, which holds for
    /// a count of zero too.
    pub fn update(
        &mut self,
        prior: &Self,
        jump: Shock,
        likelihood: &Quadratic,
        measurement: &Measurement,
    ) -> f64 {
        dispatch!(Level::new(), simd => self.update_in(simd, prior, jump, likelihood, measurement))
    }

    #[inline(always)]
    fn update_in<S: Simd>(
        &mut self,
        simd: S,
        prior: &Self,
        jump: Shock,
        likelihood: &Quadratic,
        measurement: &Measurement,
    ) -> f64 {
        let one = f32x8::splat(simd, 1.0);
        let score = one.filled(likelihood.score);
        let information = one.filled(likelihood.information);
        let per_day = measurement.days.recip() as f32;
        let offset = one.filled(-measurement.level - likelihood.centre);

        let mut weights = [one; PAIRS];
        for (pair, &overdispersion) in OVERDISPERSION_BY_PAIR.iter().enumerate() {
            let overdispersion = f32x8::load_array(simd, overdispersion);
            let FilterRow { weight, state } = prior.pair(simd, pair);
            let state = state.plus(jump, one);
            let noise = overdispersion * per_day + measurement.variance as f32;
            let variance = state.level_variance + noise;
            let shrinkage = 1.0 / (1.0 + information * variance);
            // The level is that of the mean count, which lies above the log-normal's median.
            let distance = state.level + (offset - overdispersion * (0.5 * per_day.min(1.0)));
            let slope = score - information * distance;

            let exponent =
                0.5 * shrinkage * (score * (score * variance + distance) + slope * distance);
            let ln_relative = (exponent + likelihood.ln_relative as f32)
                .at_least(LEAST_LOG_LIKELIHOOD)
                .at_most(-LEAST_LOG_LIKELIHOOD);
            weights[pair] = weight * shrinkage.sqrt() * exp(ln_relative);

            let gain = information * shrinkage;
            // What remains of the level's variance, in a form that rounding cannot make negative.
            let kept = (1.0 + information * noise) * shrinkage;
            let state = TrendState {
                level: state.level + state.level_variance * slope * shrinkage,
                growth: state.growth + state.covariance * slope * shrinkage,
                level_variance: kept * state.level_variance,
                covariance: kept * state.covariance,
                growth_variance: state.growth_variance - gain * state.covariance * state.covariance,
            };
            self.set_pair(pair, FilterRow { weight, state });
        }

        let total = add_rows(weights[0] + weights[1] + weights[2]).reduce_add();
        for (rows, weight) in self.0.iter_mut().zip(weights) {
            rows.weight = (weight * total.recip()).to_array();
        }
        total.into()
    }

    /// Takes in `other`, which has this `share` of the two's probability.
    pub fn merge(&mut self, other: &Self, share: f64) {
        dispatch!(Level::new(), simd => for pair in 0..PAIRS {
            let own = self.pair(simd, pair).scaled(1.0 - share);
            self.set_pair(pair, own.merge(other.pair(simd, pair).scaled(share)));
        });
    }

    /// Gives its filters the weights that they have in `other`.
    pub fn weigh_as(&mut self, other: &Self) {
        for (rows, other) in self.0.iter_mut().zip(&other.0) {
            rows.weight = other.weight;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PRIOR: TrendState = TrendState {
        level: 4.0,
        growth: 0.05,
        level_variance: 0.04,
        covariance: 0.002,
        growth_variance: 0.001,
    };

    /// A normal measurement of 4.3 with a variance of 0.01.
    const LIKELIHOOD: Quadratic = Quadratic {
        centre: 4.3,
        ln_relative: 0.0,
        score: 0.0,
        information: 100.0,
    };

    const ONE_DAY: Measurement = Measurement {
        level: 0.0,
        expected: 1.0,
        days: 1.0,
        variance: 0.0,
    };

    #[test]
    fn an_update_is_that_of_a_mixture_of_kalman_filters() {
        let [mut evidence, mut level, mut overdispersion] = [0.0; 3];
        for (noise, prior) in OVERDISPERSION.into_iter().zip(OVERDISPERSION_PRIOR) {
            let noise = f64::from(noise);
            let innovation = 4.3 - (4.0 - noise / 2.0);
            let variance = 0.04 + noise + 0.01;
            let density = (0.01 / variance).sqrt() * (-innovation.powi(2) / variance / 2.0).exp();
            let weight = f64::from(prior) * density;
            evidence += weight;
            level += weight * (4.0 + 0.04 / variance * innovation);
            overdispersion += weight * noise;
        }
        let (prior, mut bank) = (FilterBank::new(PRIOR), FilterBank::default());
        let found = [
            bank.update(&prior, Shock::default(), &LIKELIHOOD, &ONE_DAY),
            bank.marginal().0.collapse().level,
            bank.marginal().1,
        ];
        let expected = [evidence, level / evidence, overdispersion / evidence];
        for (found, expected) in found.into_iter().zip(expected) {
            assert!((found / expected - 1.0).abs() < 1e-4, "{found} {expected}");
        }
    }

    #[test]
    fn the_oldest_processors_give_the_same_bits() {
        let on = |level: Level| {
            let (prior, mut bank) = (FilterBank::new(PRIOR), FilterBank::default());
            dispatch!(level, simd => {
                let evidence = bank.update_in(simd, &prior, Shock::default(), &LIKELIHOOD, &ONE_DAY);
                format!("{evidence} {bank:?} {:?}", bank.marginal_in(simd))
            })
        };
        assert_eq!(on(Level::baseline()), on(Level::new()));
    }
}

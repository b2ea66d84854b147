//! Kalman filters over a grid of process noise and overdispersion, run in lock step.
//!
//! A series moves between the grid's points as a Markov chain, and the filters are mixed before
//! each step: the interacting multiple model algorithm of Blom and Bar-Shalom (1988). So how fast
//! growth changes and how noisy reports are can both change, and a real change in growth is a spell
//! of high process noise.

use super::poisson::Quadratic;
use super::trend::{Real, Shock, Transition, TrendState};
use wide::f32x4;

/// The daily standard deviations of the change in the daily growth rate, a lane each,
const PROCESS_SD: f32x4 = f32x4::from_array([0.002, 0.006, 0.012, 0.04]);
/// and their prior probabilities.
const PROCESS_PRIOR: f32x4 = f32x4::from_array([0.17, 0.4, 0.4, 0.03]);

/// The variances of the logarithm of an average day's count, beyond Poisson's, a row each,
const OVERDISPERSION: [f64; ROWS] = [0.0008, 0.004, 0.015, 0.05, 0.16, 0.5];
/// and their prior probabilities.
const OVERDISPERSION_PRIOR: [f64; ROWS] = [0.15, 0.15, 0.2, 0.25, 0.2, 0.05];
const ROWS: usize = 6;

/// The daily probabilities that each of the two is drawn afresh.
const PROCESS_SWITCHING: f64 = 0.01;
const OVERDISPERSION_SWITCHING: f64 = 0.025;

/// No filter's likelihood is taken as smaller, or its weight could vanish in single precision.
const LEAST_LOG_LIKELIHOOD: f32 = -30.0;

/// The bounds on log incidence. It stops falling at one case in fifty days, so that it can rise
/// again after months of zeros.
const LOWEST_LEVEL: f32 = -3.9;
const HIGHEST_LEVEL: f32 = 28.0;

/// The bound on the daily growth rate, up or down.
const FASTEST_GROWTH: f32 = 0.5;

/// The exponential of `x` from -32 to 32, as the 256th power of a Taylor polynomial. It is within a
/// part in ten thousand, which weights can bear, and takes a third of the time.
fn exp(x: [f32x4; ROWS]) -> [f32x4; ROWS] {
    let mut powers = x.map(|x| {
        let small = x * (1.0 / 256.0);
        1.0 + small * (1.0 + small * (0.5 + small * (1.0 / 6.0 + small * (1.0 / 24.0))))
    });
    for _ in 0..8 {
        powers = powers.map(|power| power * power);
    }
    powers
}

/// `level` within the bounds on log incidence.
pub fn bounded(level: f64) -> f64 {
    level.clamp(LOWEST_LEVEL.into(), HIGHEST_LEVEL.into())
}

/// The process variance of each lane.
pub fn process_variances() -> f32x4 {
    PROCESS_SD * PROCESS_SD
}

/// The probabilities of the levels of process noise so many `days` after they were `now`.
pub fn switch_process(now: f32x4, days: f64) -> f32x4 {
    let switched = probability_within(PROCESS_SWITCHING, days);
    (1.0 - switched) * now + switched * PROCESS_PRIOR
}

/// The expectation of `later` from each level of process noise so many `days` before.
pub fn expect_after_switching(later: f32x4, days: f64) -> f32x4 {
    let switched = probability_within(PROCESS_SWITCHING, days);
    (1.0 - switched) * later + switched * (later * PROCESS_PRIOR).reduce_add()
}

/// The probability that something with this `daily` one happens within so many `days`.
fn probability_within(daily: f64, days: f64) -> f32 {
    (daily * days / (1.0 + daily * days)) as f32
}

/// A filter for each level of process noise.
#[derive(Debug, Clone, Copy)]
pub struct FilterRow {
    /// Their probabilities.
    pub weight: f32x4,
    pub state: TrendState<f32x4>,
}

impl FilterRow {
    /// Each of its filters merged with that of `other`, by their moments.
    pub fn merge(self, other: Self) -> Self {
        let weight = self.weight + other.weight;
        let share = other.weight / weight.fast_max(f32x4::splat(f32::MIN_POSITIVE));
        Self {
            weight,
            state: self.state.mix(other.state, share),
        }
    }

    /// The same with its weights multiplied by `factor`.
    pub fn scaled(self, factor: f32x4) -> Self {
        Self {
            weight: self.weight * factor,
            ..self
        }
    }

    /// The probability of the highest process noise, which is an abrupt change in growth.
    pub fn abrupt_change(&self) -> f64 {
        self.weight.to_array()[PROCESS_SD.to_array().len() - 1].into()
    }

    /// The moments of the mixture of its filters.
    pub fn collapse(&self) -> TrendState {
        let share = self.weight / self.weight.reduce_add();
        let mean = |values: f32x4| (share * values).reduce_add();
        let state = self.state;
        let [level, growth] = [state.level, state.growth].map(mean);
        let level_gap = state.level - level;
        let growth_gap = state.growth - growth;
        TrendState {
            level: level.into(),
            growth: growth.into(),
            level_variance: mean(state.level_variance + level_gap * level_gap).into(),
            covariance: mean(state.covariance + level_gap * growth_gap).into(),
            growth_variance: mean(state.growth_variance + growth_gap * growth_gap).into(),
        }
    }

    /// The prediction over `step`.
    pub fn predict(self, step: &Transition) -> Self {
        let mut state = self.state.predict(step, process_variances());
        let is_at_floor = state.level.simd_lt(f32x4::splat(LOWEST_LEVEL));
        let growth = state
            .growth
            .fast_max((-FASTEST_GROWTH).into())
            .fast_min(FASTEST_GROWTH.into());
        state.growth = is_at_floor.select(f32x4::ZERO, growth);
        state.level = state
            .level
            .fast_max(LOWEST_LEVEL.into())
            .fast_min(HIGHEST_LEVEL.into());
        Self { state, ..self }
    }
}

/// How a count's log mean lies about the level.
#[derive(Debug, Clone, Copy)]
pub struct Measurement {
    /// The logarithm of the count expected at one case a day.
    pub offset: f64,
    /// How many average days' cases it holds. Overdispersion averages out over them.
    pub days: f64,
    /// Its variance from any other cause.
    pub variance: f64,
}

impl Measurement {
    /// Its variance in the noisiest series.
    pub fn highest_variance(&self) -> f64 {
        OVERDISPERSION[ROWS - 1] / self.days + self.variance
    }
}

/// The filters of the whole grid. Their weights add up to 1.
///
/// Each stage of a step goes through all rows before the next begins, so that the processor has six
/// independent chains to overlap.
#[derive(Debug, Clone, Copy)]
pub struct FilterBank([FilterRow; ROWS]);

impl FilterBank {
    /// Every filter at `state`, with its prior weight.
    pub fn new(state: TrendState) -> Self {
        Self(OVERDISPERSION_PRIOR.map(|prior| FilterRow {
            weight: PROCESS_PRIOR * prior as f32,
            state: state.map(Real::splat),
        }))
    }

    /// The mixture over overdispersion, for each level of process noise.
    pub fn marginal(&self) -> FilterRow {
        let sum = |of: &dyn Fn(&FilterRow) -> f32x4| {
            self.0.iter().fold(f32x4::ZERO, |sum, row| sum + of(row))
        };
        let weight = sum(&|row| row.weight);
        let per_weight = f32x4::ONE / weight.fast_max(f32x4::splat(f32::MIN_POSITIVE));
        let level = per_weight * sum(&|row| row.weight * row.state.level);
        let growth = per_weight * sum(&|row| row.weight * row.state.growth);
        let mut spread = [f32x4::ZERO; 3];
        for FilterRow { weight, state } in &self.0 {
            let level_gap = state.level - level;
            let growth_gap = state.growth - growth;
            spread[0] += *weight * (state.level_variance + level_gap * level_gap);
            spread[1] += *weight * (state.covariance + level_gap * growth_gap);
            spread[2] += *weight * (state.growth_variance + growth_gap * growth_gap);
        }
        let [level_variance, covariance, growth_variance] =
            spread.map(|moment| moment * per_weight);
        FilterRow {
            weight,
            state: TrendState {
                level,
                growth,
                level_variance,
                covariance,
                growth_variance,
            },
        }
    }

    /// The posterior mean of the overdispersion.
    pub fn overdispersion(&self) -> f64 {
        let rows = self.0.iter().zip(OVERDISPERSION);
        rows.map(|(row, variance)| f64::from(row.weight.reduce_add()) * variance)
            .sum()
    }

    /// Predicts over `step`. What switches between filters brings the state of their
    /// `mixture`, whose levels of process noise have these probabilities.
    pub fn predict(&mut self, step: &Transition, mixture: TrendState, process_weights: f32x4) {
        let to_process = probability_within(PROCESS_SWITCHING, step.days);
        let to_row = probability_within(OVERDISPERSION_SWITCHING, step.days);
        let mixture = mixture.map(Real::splat);
        let switched_process = switch_process(process_weights, step.days);
        let staying = (1.0 - to_process) * (1.0 - to_row);
        let mut shares = [f32x4::ZERO; ROWS];
        for ((row, share), prior) in self.0.iter_mut().zip(&mut shares).zip(OVERDISPERSION_PRIOR) {
            let within_row = to_process * (1.0 - to_row) * row.weight.reduce_add() * PROCESS_PRIOR;
            let arriving = within_row + to_row * prior as f32 * switched_process;
            row.weight = staying * row.weight + arriving;
            *share = arriving / row.weight.fast_max(f32x4::splat(f32::MIN_POSITIVE));
        }
        for (row, share) in self.0.iter_mut().zip(shares) {
            row.state = row.state.mix(mixture, share);
        }
        self.drift(step);
    }

    /// Carries every filter over `step`, with no switching between them.
    pub fn drift(&mut self, step: &Transition) {
        for row in &mut self.0 {
            *row = row.predict(step);
        }
    }

    /// Adds `shock` to every filter.
    pub fn disturb(&mut self, shock: Shock) {
        for row in &mut self.0 {
            row.state = row.state.plus(shock, f32x4::ONE);
        }
    }

    /// Updates every filter on a count with this `likelihood`, and gives the count's marginal
    /// probability. The update is in information form, which holds for a count of zero too.
    pub fn update(&mut self, likelihood: &Quadratic, measurement: &Measurement) -> f64 {
        let [score, information] =
            [likelihood.score, likelihood.information].map(<f32x4 as Real>::splat);
        let per_day = measurement.days.recip();
        let noises = OVERDISPERSION
            .map(|overdispersion| (overdispersion * per_day + measurement.variance) as f32);
        let variances: [f32x4; ROWS] =
            std::array::from_fn(|row| self.0[row].state.level_variance + noises[row]);
        let shrinkages = variances.map(|variance| 1.0 / (1.0 + information * variance));
        let roots = shrinkages.map(f32x4::sqrt);

        let mut exponents = [f32x4::ZERO; ROWS];
        for (position, FilterRow { state, .. }) in self.0.iter_mut().enumerate() {
            let shrinkage = shrinkages[position];
            // The level is that of the mean count, which lies above the log-normal's median.
            let to_median = -0.5 * OVERDISPERSION[position] * per_day.min(1.0);
            let distance =
                state.level + (measurement.offset + to_median - likelihood.centre) as f32;
            let slope = score - information * distance;
            let exponent = 0.5
                * shrinkage
                * (score * (score * variances[position] + distance) + slope * distance);
            exponents[position] = (exponent + likelihood.ln_relative as f32)
                .fast_max(LEAST_LOG_LIKELIHOOD.into())
                .fast_min((-LEAST_LOG_LIKELIHOOD).into());

            let gain = information * shrinkage;
            // What remains of the level's variance, in a form that rounding cannot make negative.
            let kept = (1.0 + information * noises[position]) * shrinkage;
            *state = TrendState {
                level: state.level + state.level_variance * slope * shrinkage,
                growth: state.growth + state.covariance * slope * shrinkage,
                level_variance: kept * state.level_variance,
                covariance: kept * state.covariance,
                growth_variance: state.growth_variance - gain * state.covariance * state.covariance,
            };
        }

        let mut total = f32x4::ZERO;
        for ((row, factor), root) in self.0.iter_mut().zip(exp(exponents)).zip(roots) {
            row.weight *= factor * root;
            total += row.weight;
        }
        let total = total.reduce_add();
        for row in &mut self.0 {
            row.weight *= f32x4::splat(total.recip());
        }
        likelihood.peak * f64::from(total)
    }

    /// Takes in `other`, which has this `share` of the two's probability.
    pub fn merge(&mut self, other: &Self, share: f64) {
        let [own_share, share] = [1.0 - share, share].map(Real::splat);
        for (row, other) in self.0.iter_mut().zip(&other.0) {
            *row = row.scaled(own_share).merge(other.scaled(share));
        }
    }

    /// Gives its filters the weights that they have in `other`.
    pub fn weigh_as(&mut self, other: &Self) {
        for (row, other) in self.0.iter_mut().zip(&other.0) {
            row.weight = other.weight;
        }
    }
}

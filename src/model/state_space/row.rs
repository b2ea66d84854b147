//! A Kalman filter for each level of process noise, and how a series moves between those levels.

use super::lanes::Lanes;
use super::trend::{Transition, TrendState};
use wide::f32x4;

/// The daily standard deviations of the change in the daily growth rate, a lane each,
const PROCESS_SD: f32x4 = f32x4::from_array([0.002, 0.006, 0.012, 0.04]);
/// and their prior probabilities.
pub const PROCESS_PRIOR: f32x4 = f32x4::from_array([0.17, 0.4, 0.4, 0.03]);

/// The daily probability that it is drawn afresh.
pub const PROCESS_SWITCHING: f64 = 0.01;

/// The bounds on log incidence. It stops falling at one case in fifty days, so that it can rise
/// again after months of zeros.
const LOWEST_LEVEL: f32 = -3.9;
const HIGHEST_LEVEL: f32 = 28.0;

/// The bound on the daily growth rate, up or down.
const FASTEST_GROWTH: f32 = 0.5;

/// `level` within the bounds on log incidence.
pub fn bounded(level: f64) -> f64 {
    level.clamp(LOWEST_LEVEL.into(), HIGHEST_LEVEL.into())
}

/// `state` within those bounds, and those on growth.
pub fn bounded_state(state: TrendState) -> TrendState {
    let fastest = f64::from(FASTEST_GROWTH);
    TrendState {
        level: bounded(state.level),
        growth: state.growth.clamp(-fastest, fastest),
        ..state
    }
}

/// The process variance of each lane.
fn process_variances() -> f32x4 {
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
pub fn probability_within(daily: f64, days: f64) -> f32 {
    (daily * days / (1.0 + daily * days)) as f32
}

/// The mean process variance of lanes with these `weights`.
pub fn mean_process_variance(weights: f32x4) -> f64 {
    (weights * process_variances()).reduce_add().into()
}

/// A filter for each level of process noise, in each row of `T`.
#[derive(Debug, Clone, Copy, Default)]
pub struct FilterRow<T = f32x4> {
    /// Their probabilities.
    pub weight: T,
    pub state: TrendState<T>,
}

impl<T> FilterRow<T> {
    /// The same with `convert` applied to its weights and to each moment.
    #[inline(always)]
    pub fn map<U>(self, convert: impl Fn(T) -> U) -> FilterRow<U> {
        FilterRow {
            weight: convert(self.weight),
            state: self.state.map(convert),
        }
    }
}

impl<T: Lanes> FilterRow<T> {
    /// Each of its filters merged with that of `other`, by their moments.
    #[inline(always)]
    pub fn merge(self, other: Self) -> Self {
        let weight = self.weight + other.weight;
        let share = other.weight / weight.at_least(f32::MIN_POSITIVE);
        Self {
            weight,
            state: self.state.mix(other.state, share),
        }
    }

    /// The same with its weights multiplied by `factor`.
    #[inline(always)]
    pub fn scaled(self, factor: f64) -> Self {
        Self {
            weight: self.weight * self.weight.filled(factor),
            ..self
        }
    }

    /// The prediction over `step`.
    #[inline(always)]
    pub fn predict(self, step: &Transition) -> Self {
        let mut state = self
            .state
            .predict(step, self.weight.tiled(process_variances()));
        let growth = state
            .growth
            .at_least(-FASTEST_GROWTH)
            .at_most(FASTEST_GROWTH);
        state.growth = growth.unless_below(state.level, LOWEST_LEVEL);
        state.level = state.level.at_least(LOWEST_LEVEL).at_most(HIGHEST_LEVEL);
        Self { state, ..self }
    }
}

impl FilterRow {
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
}

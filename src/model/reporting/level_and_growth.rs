//! The state of the curve's Kalman filter on one day, and its steps forward and back.

use crate::model::likelihood::{Belief, LEAST_VARIANCE};

/// A change in R also moves the level at once, by about this many days' worth of the change in
/// growth.
const LEVEL_JUMP_DAYS: f64 = 3.0;

/// The share of the growth rate that carries over to the next day.
const PERSISTENCE: f64 = 0.99;

/// The variances of the log level and of the daily growth rate before any count.
pub const PRIOR_LEVEL_VARIANCE: f64 = 4.0;
const PRIOR_GROWTH_VARIANCE: f64 = 0.01;

/// The curve stops falling at one case in fifty days, so that it can rise again after months of
/// zeros.
const LOWEST_LOG_LEVEL: f64 = -3.9;

/// A normal belief about the log level and its daily growth.
#[derive(Debug, Clone, Copy)]
pub struct State {
    pub level: Belief,
    pub growth: Belief,
    covariance: f64,
}

/// The slopes of something on tomorrow's level and growth.
#[derive(Clone, Copy)]
struct Gain {
    level: f64,
    growth: f64,
}

impl State {
    /// The state before any count, around this log `level`.
    pub fn opening_at(level: f64) -> Self {
        Self {
            level: Belief {
                mean: level,
                variance: PRIOR_LEVEL_VARIANCE,
            },
            growth: Belief {
                mean: 0.0,
                variance: PRIOR_GROWTH_VARIANCE,
            },
            covariance: 0.0,
        }
    }

    /// The state a day later, where growth changes at this `pace`.
    pub fn tomorrow(self, pace: f64) -> Self {
        let Self {
            level,
            growth,
            covariance,
        } = self;
        let next_level = level.mean + growth.mean;
        let next_growth = if next_level < LOWEST_LOG_LEVEL {
            0.0
        } else {
            PERSISTENCE * growth.mean
        };
        let level_variance =
            level.variance + 2.0 * covariance + growth.variance + (LEVEL_JUMP_DAYS * pace).powi(2);
        Self {
            level: Belief {
                mean: next_level.max(LOWEST_LOG_LEVEL),
                variance: level_variance,
            },
            growth: Belief {
                mean: next_growth,
                variance: PERSISTENCE.powi(2) * growth.variance + pace * pace,
            },
            covariance: PERSISTENCE * (covariance + growth.variance),
        }
    }

    /// The state once its level is believed to be `level`.
    pub fn with_level(self, level: Belief) -> Self {
        let gain = self.covariance / self.level.variance;
        let growth = Belief {
            mean: self.growth.mean + gain * (level.mean - self.level.mean),
            variance: self.growth.variance + gain * gain * (level.variance - self.level.variance),
        };
        Self {
            level,
            growth,
            covariance: gain * level.variance,
        }
    }

    /// The regression on this state of something that has these covariances with its two parts.
    fn regression(self, with_level: f64, with_growth: f64) -> Gain {
        let determinant = self.level.variance * self.growth.variance - self.covariance.powi(2);
        let on_level = with_level * self.growth.variance - with_growth * self.covariance;
        let on_growth = with_growth * self.level.variance - with_level * self.covariance;
        Gain {
            level: on_level / determinant,
            growth: on_growth / determinant,
        }
    }

    /// Rauch, Tung and Striebel's step back from tomorrow's `smoothed` state.
    pub fn in_hindsight(self, smoothed: Self, pace: f64) -> Self {
        let foreseen = self.tomorrow(pace);
        let level_gain = foreseen.regression(
            self.level.variance + self.covariance,
            PERSISTENCE * self.covariance,
        );
        let growth_gain = foreseen.regression(
            self.covariance + self.growth.variance,
            PERSISTENCE * self.growth.variance,
        );
        let mean_change = |gain: Gain| {
            let from_level = gain.level * (smoothed.level.mean - foreseen.level.mean);
            let from_growth = gain.growth * (smoothed.growth.mean - foreseen.growth.mean);
            from_level + from_growth
        };
        let in_level = smoothed.level.variance - foreseen.level.variance;
        let in_growth = smoothed.growth.variance - foreseen.growth.variance;
        let in_both = smoothed.covariance - foreseen.covariance;
        let covariance_change = |a: Gain, b: Gain| {
            let crossed = a.level * b.growth + a.growth * b.level;
            a.level * b.level * in_level + crossed * in_both + a.growth * b.growth * in_growth
        };
        let revised = |belief: Belief, gain: Gain| Belief {
            mean: belief.mean + mean_change(gain),
            variance: (belief.variance + covariance_change(gain, gain)).max(LEAST_VARIANCE),
        };
        Self {
            level: revised(self.level, level_gain),
            growth: revised(self.growth, growth_gain),
            covariance: self.covariance + covariance_change(level_gain, growth_gain),
        }
    }
}

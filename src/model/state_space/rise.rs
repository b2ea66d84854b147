//! How far log incidence lies above its own past, a generation earlier. That is about log R.
//!
//! Its variance needs the covariances of the smoothed days with each other. Under geometric weights
//! on the past, those follow a recursion.

use super::smoother::SmoothedDay;
use super::trend::{Dynamics, TrendState};
use crate::stats::normal::Gaussian;

/// The mean lag of those weights, in generations, at which the intervals of R hold on simulated
/// epidemics.
const GEOMETRIC_LAG: f64 = 0.85;

/// The level's rise over the weighted mean of earlier days' levels, as a linear function of the
/// day's state plus an independent residual. Shifts in level are no part of it.
#[derive(Debug, Clone, Copy)]
pub struct Rise {
    /// The weight that is left to the days before the last.
    retention: f64,
    /// The days' worth of growth that the level gains in one.
    reach: f64,
    /// The coefficients of that mean on the day's level and growth, and its residual variance.
    past: [f64; 2],
    residual_variance: f64,
}

impl Rise {
    /// On the first day, before which growth is taken to have been the same.
    pub fn new(dynamics: Dynamics) -> Self {
        let lag = GEOMETRIC_LAG * dynamics.generation_time;
        let lag = lag.max(1.0);
        Self {
            retention: 1.0 - lag.recip(),
            reach: dynamics.over(1).reach,
            past: [1.0, -lag],
            residual_variance: 0.0,
        }
    }

    /// Moves on to the next `day`.
    pub fn advance(&mut self, day: &SmoothedDay) {
        // A shift moves the whole past with it.
        let shift = day.shift_share;
        let on_day_before = [
            1.0 - self.retention + self.retention * self.past[0] - shift,
            self.retention * self.past[1] - shift * self.reach,
        ];
        let kernel = &day.kernel;
        let on_day = |part: usize| {
            on_day_before[0] * kernel.level_gain[part] + on_day_before[1] * kernel.growth_gain[part]
        };
        self.past = [on_day(0) + shift, on_day(1)];

        let carried_over = self.retention.powi(2) * self.residual_variance;
        let from_kernel = kernel.residual.covariance_of(on_day_before, on_day_before);
        let from_shift = day.shift_variance * (1.0 - shift);
        self.residual_variance = carried_over + from_kernel.max(0.0) + from_shift;
    }

    /// Its distribution, up to a constant, where the day has this `state`.
    pub fn given(&self, state: TrendState) -> Gaussian {
        let own = [1.0 - self.past[0], -self.past[1]];
        Gaussian {
            mean: own[0] * state.level + own[1] * state.growth,
            variance: state.covariance_of(own, own).max(0.0) + self.residual_variance,
        }
    }
}

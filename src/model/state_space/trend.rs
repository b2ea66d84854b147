//! The damped local linear trend: log incidence and its growth rate.

use super::lanes::Real;

/// The rate at which the growth rate decays toward zero: so much a generation, and at most so much
/// a day.
const DAMPING_A_GENERATION: f64 = 0.125;
const FASTEST_DAMPING: f64 = 0.02;

/// Under the renewal equation a change in R moves incidence at once, as well as its growth. The
/// level moves by this many generations' worth of each change in growth.
const LEVEL_LOADING: f64 = 0.7;

/// The state after a longer gap is taken to be that after this many days, which is diffuse already.
const LONGEST_STEP: usize = 60;

/// Each day's chance in who infects whom lasts. Its variance in the level is this over the day's
/// cases.
const DEMOGRAPHIC_VARIANCE: f64 = 0.01;

/// The variance that chance in transmission adds to the level in a day of this `incidence`.
pub fn demographic_variance(incidence: f64) -> f64 {
    DEMOGRAPHIC_VARIANCE / (incidence + 1.0)
}

/// A bivariate normal distribution of log daily incidence and its daily growth rate.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct TrendState<T = f64> {
    pub level: T,
    pub growth: T,
    pub level_variance: T,
    pub covariance: T,
    pub growth_variance: T,
}

impl<T> TrendState<T> {
    /// The same with `convert` applied to each moment.
    #[inline(always)]
    pub(super) fn map<U>(self, convert: impl Fn(T) -> U) -> TrendState<U> {
        TrendState {
            level: convert(self.level),
            growth: convert(self.growth),
            level_variance: convert(self.level_variance),
            covariance: convert(self.covariance),
            growth_variance: convert(self.growth_variance),
        }
    }
}

impl<T: Real> TrendState<T> {
    /// The Kalman prediction over `step`, where growth changes with this daily `process_variance`.
    #[inline(always)]
    pub(super) fn predict(self, step: &Transition, process_variance: T) -> Self {
        let reach = self.level.filled(step.reach);
        let decay = self.level.filled(step.decay);
        let shifted_covariance = self.covariance + reach * self.growth_variance;
        let drifted = Self {
            level: self.level + reach * self.growth,
            growth: decay * self.growth,
            level_variance: self.level_variance + reach * (self.covariance + shifted_covariance),
            covariance: decay * shifted_covariance,
            growth_variance: decay * decay * self.growth_variance,
        };
        drifted.plus(step.noise, process_variance)
    }

    /// The same after a `shock` whose covariance is multiplied by `scale`.
    #[inline(always)]
    pub(super) fn plus(self, shock: Shock, scale: T) -> Self {
        Self {
            level_variance: self.level_variance + scale * scale.filled(shock.level_variance),
            covariance: self.covariance + scale * scale.filled(shock.covariance),
            growth_variance: self.growth_variance + scale * scale.filled(shock.growth_variance),
            ..self
        }
    }

    /// The covariance of two linear combinations of the level and its growth.
    pub(super) fn covariance_of(self, a: [T; 2], b: [T; 2]) -> T {
        a[0] * b[0] * self.level_variance
            + (a[0] * b[1] + a[1] * b[0]) * self.covariance
            + a[1] * b[1] * self.growth_variance
    }

    /// The distribution with the moments of a mixture that is `other` with probability `share`.
    #[inline(always)]
    pub(super) fn mix(self, other: Self, share: T) -> Self {
        let level_gap = other.level - self.level;
        let growth_gap = other.growth - self.growth;
        let rest = share.filled(1.0) - share;
        let spread = Self {
            level_variance: self.level_variance + share * (level_gap * level_gap),
            covariance: self.covariance + share * (level_gap * growth_gap),
            growth_variance: self.growth_variance + share * (growth_gap * growth_gap),
            ..self
        };
        Self {
            level: self.level + share * level_gap,
            growth: self.growth + share * growth_gap,
            level_variance: rest * spread.level_variance + share * other.level_variance,
            covariance: rest * spread.covariance + share * other.covariance,
            growth_variance: rest * spread.growth_variance + share * other.growth_variance,
        }
    }
}

impl TrendState {
    /// The regression of this filtered state on the later one that was `predicted` from it over
    /// `step`.
    #[inline]
    pub(super) fn backward_kernel(self, step: &Transition, predicted: Self) -> BackwardKernel {
        let per_level_variance = predicted.level_variance.recip();
        let slope = predicted.covariance * per_level_variance;
        // The variance of growth, given the level. Rounding may not take all of it.
        let residual_variance = (predicted.growth_variance - slope * predicted.covariance)
            .max(1e-6 * predicted.growth_variance);
        let per_residual_variance = residual_variance.recip();
        let regression = |with_level: f64, with_growth: f64| {
            let on_growth = (with_growth - with_level * slope) * per_residual_variance;
            [
                with_level * per_level_variance - on_growth * slope,
                on_growth,
            ]
        };
        let level_gain = regression(
            self.level_variance + step.reach * self.covariance,
            step.decay * self.covariance,
        );
        let growth_gain = regression(
            self.covariance + step.reach * self.growth_variance,
            step.decay * self.growth_variance,
        );
        let explained = predicted.transformed(level_gain, growth_gain);
        BackwardKernel {
            level_gain,
            growth_gain,
            residual: Self {
                level: self.level - explained.level,
                growth: self.growth - explained.growth,
                level_variance: self.level_variance - explained.level_variance,
                covariance: self.covariance - explained.covariance,
                growth_variance: self.growth_variance - explained.growth_variance,
            },
        }
    }

    /// The distribution of two linear combinations of the level and its growth.
    fn transformed(self, first: [f64; 2], second: [f64; 2]) -> Self {
        Self {
            level: first[0] * self.level + first[1] * self.growth,
            growth: second[0] * self.level + second[1] * self.growth,
            level_variance: self.covariance_of(first, first),
            covariance: self.covariance_of(first, second),
            growth_variance: self.covariance_of(second, second),
        }
    }
}

/// One day's state as a linear function of the next day's, plus a residual.
#[derive(Debug, Clone, Copy, Default)]
pub struct BackwardKernel {
    pub level_gain: [f64; 2],
    pub growth_gain: [f64; 2],
    pub residual: TrendState,
}

impl BackwardKernel {
    /// Rauch, Tung and Striebel's (1965) step back from the next day's `smoothed` state.
    pub fn step_back(&self, smoothed: TrendState) -> TrendState {
        let explained = smoothed.transformed(self.level_gain, self.growth_gain);
        let residual = self.residual;
        TrendState {
            level: residual.level + explained.level,
            growth: residual.growth + explained.growth,
            level_variance: residual.level_variance + explained.level_variance,
            covariance: residual.covariance + explained.covariance,
            growth_variance: residual.growth_variance + explained.growth_variance,
        }
    }
}

/// The covariance of a change in the level and its growth.
#[derive(Debug, Clone, Copy, Default)]
pub struct Shock {
    pub level_variance: f64,
    pub covariance: f64,
    pub growth_variance: f64,
}

impl Shock {
    /// Adds this `share` of `other`.
    pub fn add(&mut self, share: f64, other: Self) {
        self.level_variance += share * other.level_variance;
        self.covariance += share * other.covariance;
        self.growth_variance += share * other.growth_variance;
    }

    /// One that leaves growth as it is.
    pub fn to_level(variance: f64) -> Self {
        Self {
            level_variance: variance,
            ..Self::default()
        }
    }
}

/// How the state evolves over some days.
#[derive(Debug, Clone, Copy)]
pub struct Transition {
    /// How many.
    pub days: f64,
    /// The days' worth of growth that the level gains.
    pub reach: f64,
    /// The share of growth that remains.
    pub decay: f64,
    /// What they add to the covariance, for each unit of process variance.
    pub noise: Shock,
}

impl Transition {
    /// That over so many `days`, in continuous time, with the `loading` and `damping` of [`Dynamics`].
    fn new(days: usize, loading: f64, damping: f64) -> Self {
        let days = days.min(LONGEST_STEP) as f64;
        let decay = (-damping * days).exp();
        // The mean over those days of what a change in growth has done to the level by their end.
        let loading = loading + days / 2.0;
        Self {
            days,
            reach: (1.0 - decay) / damping,
            decay,
            noise: Shock {
                level_variance: days * (loading * loading + days * days / 12.0),
                covariance: days * loading,
                growth_variance: days,
            },
        }
    }
}

/// How the trend of one disease evolves.
#[derive(Debug, Clone, Copy)]
pub struct Dynamics {
    /// The mean serial interval, in days.
    pub generation_time: f64,
    /// The days' worth of a change in growth by which the level moves at once.
    pub loading: f64,
    /// The daily rate at which growth decays.
    damping: f64,
    /// The transition over one day, which most steps are.
    daily: Transition,
}

impl Dynamics {
    pub fn new(generation_time: f64) -> Self {
        let damping = (DAMPING_A_GENERATION / generation_time).min(FASTEST_DAMPING);
        let loading = LEVEL_LOADING * generation_time;
        Self {
            generation_time,
            loading,
            damping,
            daily: Transition::new(1, loading, damping),
        }
    }

    /// The transition over so many `days`.
    #[inline]
    pub fn over(&self, days: usize) -> Transition {
        match days {
            1 => self.daily,
            _ => Transition::new(days, self.loading, self.damping),
        }
    }
}

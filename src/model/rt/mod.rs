//! The reproduction number: how many people each case infects.

pub mod adaptive;
mod cori;
mod estimate;
pub mod overall;
pub mod pooling;
mod trend;
mod wallinga_teunis;

pub use estimate::{Doubts, Estimate, MIN_CASES};
pub use trend::{Trend, doubling_days};

use super::serial::SerialInterval;
use super::series::Series;

/// A way to estimate R_t.
#[derive(Clone, Copy)]
pub struct Method(&'static Definition);

/// What a method's file provides.
struct Definition {
    name: &'static str,
    label: &'static str,
    /// Whether it averages over a window of days.
    windowed: bool,
    /// Gives an estimate for each day it can, in order, from a series, one serial interval and a window.
    estimate: fn(&Series, &SerialInterval, usize) -> Vec<Estimate>,
}

impl Method {
    /// Learns the noise and weekday pattern from the series, and needs no window.
    pub const ADAPTIVE: Self = Self(&adaptive::DEFINITION);
    /// The instantaneous R of Cori et al. 2013, as in EpiEstim.
    pub const CORI: Self = Self(&cori::DEFINITION);
    /// The case reproduction number of Wallinga and Teunis 2004, which collapses over the last two weeks.
    pub const WALLINGA_TEUNIS: Self = Self(&wallinga_teunis::RAW);
    /// Wallinga-Teunis, corrected for infectees who have yet to appear.
    pub const WALLINGA_TEUNIS_CORRECTED: Self = Self(&wallinga_teunis::CORRECTED);

    /// Every method, the default first. Flags, keys, tables and the report all follow this list.
    pub(crate) const ALL: &[Self] = &[
        Self::ADAPTIVE,
        Self::CORI,
        Self::WALLINGA_TEUNIS,
        Self::WALLINGA_TEUNIS_CORRECTED,
    ];

    /// The name used by `--method` and in output.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// R_t for each day that has one, in order. `window` is in days, at least 1; the adaptive method ignores it.
    pub fn estimate(
        self,
        series: &Series,
        interval: &SerialInterval,
        window: usize,
    ) -> Vec<Estimate> {
        estimate::over_draws(interval, |draw| {
            (self.0.estimate)(series, draw, window.max(1))
        })
    }

    /// The window that applies to this method, if any does.
    pub(crate) fn window(self, days: usize) -> Option<usize> {
        self.0.windowed.then_some(days)
    }

    /// The name for people.
    pub(crate) fn title(self) -> &'static str {
        self.0.label
    }

    /// The name for people, with the window where one applies.
    pub(crate) fn label(self, days: usize) -> String {
        self.window(days).map_or_else(
            || self.0.label.to_owned(),
            |days| format!("{} {days}-day", self.0.label),
        )
    }
}

impl PartialEq for Method {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl Eq for Method {}

impl std::fmt::Debug for Method {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name())
    }
}

/// The sum of `values` over every run of `window` days, indexed by the run's first day.
fn window_sums(values: &[f64], window: usize) -> Vec<f64> {
    // Added afresh each time: a running sum would leave the rounding error of a large wave in the quiet days after it.
    values.windows(window).map(|run| run.iter().sum()).collect()
}

//! The reproduction number: how many people each case infects.

pub mod adaptive;
pub mod by_infection;
mod cori;
mod deconvolution;
mod definition;
mod estimate;
pub mod overall;
pub mod renewal;
mod trend;
mod wallinga_teunis;

pub use estimate::Estimate;
pub use trend::{Trend, doubling_days};

use super::serial::SerialInterval;
use super::series::Series;
use definition::Definition;

/// A way to estimate R_t.
#[derive(Clone, Copy)]
pub struct Method(&'static Definition);

impl Method {
    /// Learns the noise and weekday pattern from the series, and needs no window.
    pub const ADAPTIVE: Self = Self(&adaptive::DEFINITION);
    /// The instantaneous R of Cori et al. 2013, as in EpiEstim.
    pub const CORI: Self = Self(&cori::DEFINITION);
    /// The case reproduction number of Wallinga and Teunis 2004, which collapses over the last two
    /// weeks.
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

    /// R_t for each day that has one, in order. `window` is in days, at least 1; the adaptive
    /// method ignores it.
    pub fn estimate(
        self,
        series: &Series,
        interval: &SerialInterval,
        window: usize,
    ) -> Vec<Estimate> {
        let under = |draw: &SerialInterval| (self.0.estimate)(series, draw, window.max(1));
        // The adaptive method's one fit serves every draw.
        if self == Self::ADAPTIVE {
            return under(interval);
        }
        estimate::over_draws(interval, under)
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
        let title = self.title();
        match self.window(days) {
            Some(days) => format!("{title} {days}-day"),
            None => title.to_owned(),
        }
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

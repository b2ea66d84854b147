//! The epidemiology: pure functions from counts to estimates, with no input or output.

pub mod aberration;
mod calendar;
pub mod common_dips;
pub mod delay;
pub mod fatality;
pub mod flags;
pub mod forecasting;
pub mod holidays;
pub mod household;
pub mod moving_average;
pub mod nowcast;
pub mod observation;
pub mod pooling;
pub mod precision;
pub mod rt;
pub mod serial;
pub mod series;
pub mod state_space;
pub mod unit;
mod weekly_totals;
pub mod weeks;

#[cfg(test)]
pub mod fixtures;

/// A value that no model can work with.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct ModelError(pub(crate) String);

/// Fails with `message` unless `holds`.
fn require(holds: bool, message: impl FnOnce() -> String) -> Result<(), ModelError> {
    if holds {
        Ok(())
    } else {
        Err(ModelError(message()))
    }
}

//! Seeing through how cases are reported. Each habit changes what an [`Observation`] covers, or the
//! share that it is expected to hold; a [`Course`] then gives the cases behind them.

mod completion;
mod course;
mod curve;
mod dips;
mod gaps;
mod level_and_growth;
mod outliers;
mod schedule;
mod weekdays;

#[cfg(test)]
mod tests;

pub use course::{Course, RECENT_DAYS};
pub use schedule::has_fallen_silent;
pub use weekdays::Weekdays;

use super::observation::Observation;

/// `observations` with silences joined to the next report, and spikes and low last days passed
/// over.
pub fn interpret(mut observations: Vec<Observation>) -> Vec<Observation> {
    outliers::pass_over_low_tail(&mut observations);
    let mut observations = schedule::join_silences(observations);
    gaps::recognise_schedule(&mut observations);
    outliers::pass_over_spikes(&mut observations);
    observations
}

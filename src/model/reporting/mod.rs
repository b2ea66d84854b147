//! Seeing through how cases are reported. Each habit changes what an observation covers, or the
//! share that it is expected to hold; a [`Course`] then gives the cases behind them.

mod completion;
mod course;
mod curve;
mod dips;
mod gaps;
mod interpret;
mod level_and_growth;
mod outliers;
mod past_holidays;
mod schedule;
mod weekdays;

#[cfg(test)]
mod tests;

pub use course::{Course, RECENT_DAYS};
pub use interpret::interpret;
pub use past_holidays::past_holidays;
pub use schedule::has_fallen_silent;
pub use weekdays::Weekdays;

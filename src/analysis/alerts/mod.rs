//! Alerts, each of which fires when its condition starts, and not again until that has clearly
//! ended.

mod alert;
mod conditions;
mod watchman;

pub use alert::{Alert, Cause};
pub use watchman::AlertState;

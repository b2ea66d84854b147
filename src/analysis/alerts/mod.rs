//! Alerts, each of which fires when its condition starts, and not again until that has clearly
//! ended.

mod alert;
mod alert_state;
mod conditions;

pub use alert::{Alert, Cause};
pub use alert_state::AlertState;

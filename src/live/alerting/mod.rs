//! Alerts: raising them, remembering them, and getting them to the hook.

mod deliveries;
pub mod dispatcher;
mod hook;
pub mod memory;
pub mod monitor;
pub mod news;

//! The things that are remembered.

use crate::analysis::alerts::{Alert, AlertState};
use crate::analysis::event_log::EventLog;
use chrono::NaiveDate;
use std::sync::Arc;
use std::time::SystemTime;

/// What has been announced, and has not clearly ended.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Announced {
    /// Of regions and households.
    pub alert_state: AlertState,
    /// The latest date that the file has reached.
    pub reached: Option<NaiveDate>,
    /// When its silence was announced.
    pub silence: Option<SystemTime>,
    /// For each file, whether it was announced as unreadable.
    pub unreadable: [bool; 3],
}

/// All that is remembered.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct WatchMemory {
    /// What must not be announced again.
    pub announced: Announced,
    /// The alerts that nobody has acknowledged, oldest first.
    pub open: Vec<Arc<Alert>>,
    /// The log.
    pub event_log: EventLog,
    /// The alerts, as the hook gets them, that it has not finished with.
    pub undelivered: Vec<String>,
}

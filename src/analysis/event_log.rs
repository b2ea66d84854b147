//! The log of reports, revisions, errors and alerts.

use super::alerts::Alert;
use chrono::{DateTime, Local};
use std::collections::VecDeque;
use std::sync::Arc;

/// How many entries are kept.
const CAPACITY: usize = 500;

/// What an entry is about.
#[derive(Debug, Clone, PartialEq)]
pub enum LogKind {
    /// A file was read.
    Report,
    /// Something happened that needs no action.
    Info,
    /// Something should be checked.
    Warning,
    /// Something failed.
    Error,
    /// An alert fired.
    Alert(Alert),
}

impl LogKind {
    /// The name in output.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Report => "report",
            Self::Info => "info",
            Self::Warning => "warning",
            Self::Error => "error",
            Self::Alert(_) => "alert",
        }
    }
}

/// One thing that happened.
#[derive(Debug, Clone, PartialEq)]
pub struct LogEntry {
    /// When.
    pub time: DateTime<Local>,
    /// What about.
    pub kind: LogKind,
    /// What, in one line.
    pub text: String,
}

/// The latest entries, oldest first. Cheap to copy.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct EventLog(VecDeque<Arc<LogEntry>>);

impl EventLog {
    /// Adds `entry`, dropping the oldest when full.
    pub fn push(&mut self, entry: Arc<LogEntry>) {
        if self.0.len() == CAPACITY {
            self.0.pop_front();
        }
        self.0.push_back(entry);
    }

    /// The entries, newest first.
    pub fn newest_first(&self) -> impl DoubleEndedIterator<Item = &LogEntry> + ExactSizeIterator {
        self.0.iter().rev().map(AsRef::as_ref)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_log_is_bounded_and_keeps_the_newest() {
        let mut event_log = EventLog::default();
        for number in 0..2000 {
            event_log.push(Arc::new(LogEntry {
                time: Local::now(),
                kind: LogKind::Info,
                text: number.to_string(),
            }));
        }
        assert_eq!(event_log.newest_first().len(), 500);
        assert_eq!(event_log.newest_first().next().unwrap().text, "1999");
    }
}

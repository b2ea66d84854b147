//! What the other threads send to the engine.

use super::board::{FileRole, Focus, Health};
use crate::analysis::bulletin::Bulletin;
use crate::analysis::event_log::LogKind;
use crate::analysis::pairs::Pairs;
use crate::analysis::snapshot::HouseholdSurvey;
use crate::input::boundaries::Boundaries;
use std::sync::Arc;
use std::time::SystemTime;

/// A file, read.
pub enum ParsedFile {
    /// The case counts.
    Cases(Bulletin),
    /// The traced pairs.
    Pairs(Arc<Pairs>),
    /// The household survey.
    Households(Arc<HouseholdSurvey>),
}

/// Something for the engine to do or know.
pub enum Request {
    /// Show this.
    Focus(Focus),
    /// Read every file again, as it is.
    Reload,
    /// The user has seen the alerts raised up to this count.
    Acknowledge(u64),
    /// Write the report of what is shown.
    Export,
    /// A file was read; it was saved at this time.
    Loaded(ParsedFile, Option<SystemTime>),
    /// The boundaries were read, or could not be.
    Boundaries(Result<Arc<Boundaries>, String>),
    /// A file's health changed.
    Health(FileRole, Health),
    /// An alert has begun to wait for a hook that fails, or has ceased to.
    Waiting(bool),
    /// Put this in the log.
    Log(LogKind, String),
    /// End.
    Stop,
}

//! Putting each save of the case file into its history, once that save is surely finished.

use crate::analysis::event_log::LogKind;
use crate::input::cases::CaseFile;
use crate::input::history::EditionHistory;
use crate::live::request::Request;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// One save, disease by disease.
type PendingSave = Arc<[Arc<CaseFile>]>;

/// The history of the watched case file.
pub struct HistoryWriter {
    /// Its earlier editions.
    pub history: EditionHistory,
    /// The save that is on screen, and when it will have stood still for long enough.
    waiting: Option<(PendingSave, Instant)>,
    /// Whether the last edition could not be stored, so that a full disk is told of once.
    is_failing: bool,
}

impl HistoryWriter {
    /// A writer with nothing to store yet.
    pub fn new(history: EditionHistory) -> Self {
        Self {
            history,
            waiting: None,
            is_failing: false,
        }
    }

    /// Stores `files` once they have gone unchanged for `patience`.
    pub fn offer(&mut self, files: PendingSave, patience: Duration) {
        self.waiting = Some((files, Instant::now() + patience));
    }

    /// The file has changed again, so what was waiting may have been half-written.
    pub fn withdraw(&mut self) {
        self.waiting = None;
    }

    /// Stores what has waited long enough.
    pub fn store_if_due(&mut self, send: &dyn Fn(Request)) {
        let Some((files, _)) = self.waiting.take_if(|(_, due)| *due <= Instant::now()) else {
            return;
        };
        let trouble = files.iter().find_map(|file| self.history.keep(file).err());
        let was_failing = std::mem::replace(&mut self.is_failing, trouble.is_some());
        if let Some(trouble) = trouble
            && !was_failing
        {
            send(Request::Log(LogKind::Warning, trouble));
        }
    }
}

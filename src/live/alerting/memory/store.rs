//! The file in which one watch keeps its memory.

use super::format;
use super::format::Unreadable;
use super::remembered::Memory;
use crate::analysis::settings::Settings;
use crate::input::history::state_files;
use crate::input::source::{self, describe};
use serde_json::json;
use std::path::PathBuf;

/// The folder of all such files, within the history.
const FOLDER: &str = "watches";

/// At most this many watches are remembered, in at most this many bytes. Those written longest ago
/// go first.
const MOST_WATCHES: usize = 200;
const MOST_BYTES: u64 = 64 << 20;

/// Where one watch keeps its memory.
pub struct Store {
    path: PathBuf,
    /// The case file.
    file: String,
    /// Whether what is there must not be overwritten.
    is_anothers: bool,
}

impl Store {
    /// The store of a watch with these `settings`, unless it has no history or replays an earlier
    /// date.
    ///
    /// A dashboard, a service and a service with another hook each have their own, since an alert
    /// that reached one has not reached the others.
    pub fn of(settings: &Settings, is_headless: bool) -> Option<Self> {
        let cases = &settings.cases;
        let root = settings
            .history
            .store
            .as_ref()
            .filter(|_| cases.columns.as_of.is_none())?;
        let identity = json!([
            cases.format.sheet,
            cases.columns.count_columns,
            cases.columns.region_columns,
            cases.columns.filters,
            is_headless,
            settings.alerts.hook.as_ref().map(|(command, _)| command),
        ]);
        let (file, name) = state_files::name_for(cases.path.as_deref()?, &identity.to_string());
        Some(Self {
            path: root.join(FOLDER).join(name + ".json"),
            file,
            is_anothers: false,
        })
    }

    /// What is remembered: nothing, the first time.
    ///
    /// # Errors
    /// With a sentence for the user, if something is stored and cannot be read.
    pub fn load(&mut self) -> Result<Memory, String> {
        if !self.path.is_file() {
            return Ok(Memory::default());
        }
        let cause = match source::read(&self.path).map(|bytes| format::read(&bytes)) {
            Ok(Ok(memory)) => return Ok(memory),
            Ok(Err(unreadable)) => {
                self.is_anothers = unreadable == Unreadable::Later;
                unreadable.to_string()
            }
            Err(_) => "it cannot be opened".into(),
        };
        Err(format!(
            "The alerts and log of the last run, in {}, are not used: {cause}. Growth that began \
             since then raises no alert",
            describe(&self.path)
        ))
    }

    /// Replaces what is remembered.
    ///
    /// # Errors
    /// With a sentence for the user.
    pub fn save(&self, memory: &Memory) -> Result<(), String> {
        let Some(folder) = self.path.parent().filter(|_| !self.is_anothers) else {
            return Ok(());
        };
        let write = || state_files::put(&self.path, &format::write(memory, &self.file)?);
        write().map_err(|error| {
            format!(
                "Alerts and the log are not kept in {} ({error}), so a restart will forget them. \
                 Give --history a folder that can be written to, or give --no-history",
                describe(folder)
            )
        })
    }

    /// Removes the memories of watches long gone, and what killed processes left half-written.
    pub fn prune(&self) {
        let Some(folder) = self.path.parent() else {
            return;
        };
        state_files::remove_abandoned_drafts(folder);
        let memories = state_files::children(folder).filter(|path| {
            state_files::name_of(path)
                .strip_suffix(".json")
                .is_some_and(state_files::is_keyed)
        });
        state_files::keep_newest(&self.path, memories, MOST_WATCHES, MOST_BYTES);
    }
}

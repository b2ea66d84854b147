//! The file in which one watch keeps its memory.

use super::contents::WatchMemory;
use super::format;
use super::format::Unreadable;
use crate::analysis::settings::Settings;
use crate::input::history::state_files;
use crate::input::source::{self, describe};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// The folder of all such files, within the history.
const FOLDER: &str = "watches";

/// At most this many watches are remembered, in at most this many bytes. Those written longest ago
/// go first.
const MOST_WATCHES: usize = 200;
const MOST_BYTES: u64 = 64 << 20;

/// Where one watch keeps its memory.
pub struct MemoryStore {
    path: PathBuf,
    /// What its name has in common with those of other thresholds.
    stem: String,
    /// The case file.
    file: String,
    /// Whether what is there must not be overwritten.
    is_anothers: bool,
}

impl MemoryStore {
    /// The store of a watch with these `settings` on the cases at `path`, if it has a memory.
    ///
    /// A dashboard, a service and a service with another hook each have their own, since an alert
    /// that reached one has not reached the others. So do watches with other thresholds.
    pub fn new(settings: &Settings, path: &Path, is_headless: bool) -> Option<Self> {
        let folder = settings.memory_folder()?.join(FOLDER);
        let cases = &settings.cases;
        let audience = json!([
            cases.format.sheet,
            cases.columns.count_columns,
            cases.columns.region_columns,
            cases.columns.filters,
            is_headless,
            settings.alerts.hook.as_ref().map(|(command, _)| command),
        ]);
        let (file, stem) = state_files::name_for(path, &audience.to_string());
        let thresholds = state_files::key_of(&thresholds(settings).to_string());
        Some(Self {
            path: folder.join(format!("{stem}-{thresholds}.json")),
            stem,
            file,
            is_anothers: false,
        })
    }

    /// Its own file, or else the newest of a watch that differs only in its thresholds, or has none in
    /// its name as those of release 0.2.0. A changed threshold then loses nothing.
    fn source(&self) -> Option<PathBuf> {
        if self.path.is_file() {
            return Some(self.path.clone());
        }
        state_files::children(self.path.parent()?)
            .filter(|path| state_files::name_of(path).starts_with(&self.stem) && path.is_file())
            .max_by_key(|path| path.metadata().and_then(|found| found.modified()).ok())
    }

    /// What is remembered: nothing, the first time.
    ///
    /// # Errors
    /// With a sentence for the user, if something is stored and cannot be read.
    pub fn load(&mut self) -> Result<WatchMemory, String> {
        let Some(path) = self.source() else {
            return Ok(WatchMemory::default());
        };
        let cause = match source::read(&path).map(|bytes| format::read(&bytes)) {
            Ok(Ok(memory)) => return Ok(memory),
            Ok(Err(unreadable)) => {
                self.is_anothers = unreadable == Unreadable::Later && path == self.path;
                unreadable.to_string()
            }
            Err(_) => "it cannot be opened".into(),
        };
        Err(format!(
            "The alerts and log of the last run, in {}, are not used: {cause}. Growth that began \
             since then raises no alert",
            describe(&path)
        ))
    }

    /// Replaces what is remembered.
    ///
    /// # Errors
    /// With a sentence for the user.
    pub fn save(&self, memory: &WatchMemory) -> Result<(), String> {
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
        let memories =
            state_files::children(folder).filter(|path| state_files::is_keyed_json(path));
        state_files::keep_newest(&self.path, memories, MOST_WATCHES, MOST_BYTES);
    }
}

/// All in `settings` that decides whether a condition is met.
fn thresholds(settings: &Settings) -> Value {
    let capacity = &settings.capacity;
    let regional = capacity.regional.iter();
    let regional =
        regional.map(|(region, resource, limit)| json!([region, resource.name(), limit]));
    let has_general = capacity.general.iter().any(Option::is_some);
    let stated_interval = settings.serial.stated.as_ref();
    json!([
        settings.alerts.weekly_cases,
        settings.alerts.silence.map(|silence| silence.as_secs_f64()),
        capacity.general,
        settings.region.as_ref().filter(|_| has_general),
        Vec::from_iter(regional),
        settings.cases.columns.exclusions,
        stated_interval.map(|(interval, _)| [interval.mean(), interval.sd()]),
    ])
}

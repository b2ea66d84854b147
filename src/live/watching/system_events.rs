//! The system's file events, taken only as hints to look sooner.
//!
//! Folders are watched, because a watch on a file dies at its first save by rename: the file's own
//! folder, and that of a symlink's target.

use super::file_events::FileEvents;
use notify::{Config, Event, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The system's watches on the folders of some files.
pub struct Watches {
    hints: Arc<FileEvents>,
    watcher: Option<RecommendedWatcher>,
    folders: Vec<PathBuf>,
}

impl Watches {
    /// No watches yet, for so many `files`, whose events will go to `hints`.
    pub fn new(hints: Arc<FileEvents>, files: usize) -> Self {
        hints.listen_for(files);
        Self {
            hints,
            watcher: None,
            folders: Vec::new(),
        }
    }

    /// Watches the folders where the files now are. Watching one again is harmless, and revives a
    /// watch whose folder was replaced.
    pub fn arm<'a>(&mut self, paths: impl Iterator<Item = &'a Path>) -> notify::Result<()> {
        let names: Vec<Vec<PathBuf>> = paths.map(names_of).collect();
        let folders: Vec<PathBuf> = names
            .iter()
            .flatten()
            .filter_map(|name| name.parent().map(Path::to_owned))
            .collect();
        self.hints.set_names(names);
        let watcher = match &mut self.watcher {
            Some(watcher) => watcher,
            None => self.watcher.insert(start_watcher(self.hints.clone())?),
        };
        for old in &self.folders {
            if !folders.contains(old) {
                // A folder that is gone has taken its watch with it.
                let _ = watcher.unwatch(old);
            }
        }
        self.folders = folders;
        for folder in &self.folders {
            watcher.watch(folder, RecursiveMode::NonRecursive)?;
        }
        Ok(())
    }
}

fn start_watcher(hints: Arc<FileEvents>) -> notify::Result<RecommendedWatcher> {
    // Without the mask, reading a file would raise an event, and so another read.
    let mask = EventKindMask::CORE | EventKindMask::ACCESS_CLOSE;
    let hear = move |event: notify::Result<Event>| {
        if let Ok(event) = event {
            hints.hear(&event);
        }
    };
    RecommendedWatcher::new(hear, Config::default().with_event_kinds(mask))
}

/// The real paths of `path` itself and of what it links to, as far as they exist.
fn names_of(path: &Path) -> Vec<PathBuf> {
    let own = own_name(path);
    let target = fs::canonicalize(path).ok();
    own.into_iter().chain(target).collect()
}

/// `path` with the links among its folders followed, but not the one that it may be itself.
fn own_name(path: &Path) -> Option<PathBuf> {
    let path = std::path::absolute(path).ok()?;
    let folder = fs::canonicalize(path.parent()?).ok()?;
    Some(folder.join(path.file_name()?))
}

//! The system's file events, taken only as hints to look sooner.
//!
//! Folders are watched, because a watch on a file dies at its first save by rename: the file's own folder, and that of
//! a symlink's target.

use super::feed::Hint;
use notify::event::{AccessKind, ModifyKind};
use notify::{Config, Event, EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

#[derive(Default)]
struct Heard {
    /// For each file, the paths under which events name it, and what they have said.
    files: Vec<(Vec<PathBuf>, Hint)>,
    /// How many events have named any of them.
    events: u64,
}

/// What has been heard about each file since it was last asked.
#[derive(Default)]
pub struct Hints {
    heard: Mutex<Heard>,
    bell: Condvar,
}

impl Hints {
    fn lock(&self) -> MutexGuard<'_, Heard> {
        self.heard.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn update(&self, change: impl Fn(&[PathBuf], &mut Hint) -> bool) {
        let mut heard = self.lock();
        if heard
            .files
            .iter_mut()
            .fold(false, |any, (names, hint)| change(names, hint) | any)
        {
            heard.events += 1;
            self.bell.notify_all();
        }
    }

    fn hear(&self, event: &Event) {
        self.update(|names, hint| {
            let concerns_it = event.need_rescan()
                || event
                    .paths
                    .iter()
                    .any(|path| names.iter().any(|name| name.starts_with(path)));
            if concerns_it {
                hint.touched = true;
                match event.kind {
                    // Only inotify reports a close, without which a file would seem open for ever.
                    EventKind::Modify(ModifyKind::Data(_)) => {
                        hint.still_open = cfg!(target_os = "linux")
                    }
                    EventKind::Access(AccessKind::Close(_))
                    | EventKind::Remove(_)
                    | EventKind::Modify(ModifyKind::Name(_)) => hint.still_open = false,
                    _ => {}
                }
            }
            concerns_it
        });
    }

    /// Asks for every file to be read as it is.
    pub fn force(&self) {
        self.update(|_, hint| {
            hint.forced = true;
            true
        });
    }

    /// Waits up to `timeout` for an event, and then for a save in progress to finish. Gives each file's hint.
    pub fn wait(&self, timeout: Duration) -> Vec<Hint> {
        let any =
            |heard: &Heard, test: fn(&Hint) -> bool| heard.files.iter().any(|(_, hint)| test(hint));
        let is_quiet = |heard: &mut Heard| !any(heard, |hint| hint.touched || hint.forced);
        let mut heard = self
            .bell
            .wait_timeout_while(self.lock(), timeout, is_quiet)
            .unwrap_or_else(PoisonError::into_inner)
            .0;
        // Bounded, so that a file that is saved without pause still gets read.
        for _ in 0..10 {
            let before = heard.events;
            let is_writing = |heard: &mut Heard| any(heard, |hint| hint.touched && hint.still_open);
            heard = self
                .bell
                .wait_timeout_while(heard, Duration::from_millis(40), is_writing)
                .unwrap_or_else(PoisonError::into_inner)
                .0;
            if heard.events == before || !is_writing(&mut heard) {
                break;
            }
        }
        heard
            .files
            .iter_mut()
            .map(|(_, hint)| {
                std::mem::replace(
                    hint,
                    Hint {
                        still_open: hint.still_open,
                        ..Hint::default()
                    },
                )
            })
            .collect()
    }
}

/// The system's watches on the folders of some files.
pub struct Watches {
    hints: Arc<Hints>,
    paths: Vec<PathBuf>,
    watcher: Option<RecommendedWatcher>,
    folders: Vec<PathBuf>,
}

impl Watches {
    /// No watches yet, for `paths`, whose events will go to `hints`.
    pub fn new(hints: Arc<Hints>, paths: Vec<PathBuf>) -> Self {
        hints.lock().files = vec![Default::default(); paths.len()];
        Self {
            hints,
            paths,
            watcher: None,
            folders: Vec::new(),
        }
    }

    /// Watches the folders where the files now are. Watching one again is harmless, and revives a watch whose folder
    /// was replaced.
    pub fn arm(&mut self) -> notify::Result<()> {
        let names: Vec<Vec<PathBuf>> = self.paths.iter().map(|path| names_of(path)).collect();
        let folders: Vec<PathBuf> = names
            .iter()
            .flatten()
            .filter_map(|name| name.parent().map(Path::to_owned))
            .collect();
        self.hints
            .lock()
            .files
            .iter_mut()
            .zip(names)
            .for_each(|(file, names)| file.0 = names);
        let watcher = match &mut self.watcher {
            Some(watcher) => watcher,
            None => {
                let hints = self.hints.clone();
                // Without the mask, reading a file would raise an event, and so another read.
                let config = Config::default()
                    .with_event_kinds(EventKindMask::CORE | EventKindMask::ACCESS_CLOSE);
                self.watcher.insert(RecommendedWatcher::new(
                    move |event: notify::Result<Event>| {
                        event.iter().for_each(|event| hints.hear(event))
                    },
                    config,
                )?)
            }
        };
        for old in std::mem::replace(&mut self.folders, folders.clone())
            .iter()
            .filter(|old| !folders.contains(old))
        {
            // A folder that is gone has taken its watch with it.
            let _ = watcher.unwatch(old);
        }
        folders
            .iter()
            .try_for_each(|folder| watcher.watch(folder, RecursiveMode::NonRecursive))
    }
}

/// The real paths of `path` itself and of what it links to, as far as they exist.
fn names_of(path: &Path) -> Vec<PathBuf> {
    let own = std::path::absolute(path).ok().and_then(|path| {
        Some(
            fs::canonicalize(path.parent()?)
                .ok()?
                .join(path.file_name()?),
        )
    });
    own.into_iter().chain(fs::canonicalize(path)).collect()
}

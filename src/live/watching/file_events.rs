//! What has been heard about each file, and waiting to hear more.

use notify::event::{AccessKind, ModifyKind};
use notify::{Event, EventKind};
use std::path::PathBuf;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// How long a file that is being written is given to be closed, or to be written to again.
const WRITING_PAUSE: Duration = Duration::from_millis(40);

/// How many such pauses are waited out, so that a file that is saved without end still gets read.
const MOST_PAUSES: usize = 10;

/// What the watcher knows about a file apart from its contents.
#[derive(Debug, Clone, Copy, Default)]
pub struct FileEvent {
    /// An event named it.
    pub touched: bool,
    /// It was written to and has not been closed.
    pub still_open: bool,
    /// The user asked for it to be read as it is.
    pub forced: bool,
}

impl FileEvent {
    /// Takes in an event of this `kind` that named the file.
    fn hear(&mut self, kind: EventKind) {
        self.touched = true;
        match kind {
            // Only inotify reports a close, without which a file would seem open for ever.
            EventKind::Modify(ModifyKind::Data(_)) => self.still_open = cfg!(target_os = "linux"),
            EventKind::Access(AccessKind::Close(_))
            | EventKind::Remove(_)
            | EventKind::Modify(ModifyKind::Name(_)) => self.still_open = false,
            _ => {}
        }
    }

    /// Gives the hint, and forgets all of it but whether the file is open.
    fn take(&mut self) -> Self {
        let hint = *self;
        self.touched = false;
        self.forced = false;
        hint
    }
}

#[derive(Clone, Default)]
struct WatchedFile {
    /// The paths under which events name it.
    names: Vec<PathBuf>,
    hint: FileEvent,
}

impl WatchedFile {
    /// Whether `event` may be about it, or about a folder that holds it.
    fn is_concerned(&self, event: &Event) -> bool {
        let holds_it = |path: &PathBuf| self.names.iter().any(|name| name.starts_with(path));
        event.need_rescan() || event.paths.iter().any(holds_it)
    }
}

#[derive(Default)]
struct EventState {
    files: Vec<WatchedFile>,
    /// How many events have named any of them.
    events: u64,
}

impl EventState {
    fn any(&self, test: impl Fn(FileEvent) -> bool) -> bool {
        self.files.iter().any(|file| test(file.hint))
    }

    fn is_quiet(&self) -> bool {
        !self.any(|hint| hint.touched || hint.forced)
    }

    fn is_writing(&self) -> bool {
        self.any(|hint| hint.touched && hint.still_open)
    }
}

/// What has been heard about each file since it was last asked.
#[derive(Default)]
pub struct FileEvents {
    heard: Mutex<EventState>,
    bell: Condvar,
}

impl FileEvents {
    fn lock(&self) -> MutexGuard<'_, EventState> {
        self.heard.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts afresh, with nothing heard of `count` files.
    pub fn listen_for(&self, count: usize) {
        self.lock().files = vec![WatchedFile::default(); count];
    }

    /// Takes, for each file, the paths under which events name it.
    pub fn set_names(&self, names: Vec<Vec<PathBuf>>) {
        let mut heard = self.lock();
        for (file, names) in heard.files.iter_mut().zip(names) {
            file.names = names;
        }
    }

    /// Makes a `change` to the hint of each file that `is_concerned`, and wakes whoever waits.
    fn update(&self, is_concerned: impl Fn(&WatchedFile) -> bool, change: impl Fn(&mut FileEvent)) {
        let mut heard = self.lock();
        let mut is_news = false;
        for file in &mut heard.files {
            if is_concerned(file) {
                change(&mut file.hint);
                is_news = true;
            }
        }
        if is_news {
            heard.events += 1;
            self.bell.notify_all();
        }
    }

    /// Takes in one of the system's events.
    pub fn hear(&self, event: &Event) {
        self.update(
            |file| file.is_concerned(event),
            |hint| hint.hear(event.kind),
        );
    }

    /// Asks for every file to be read as it is.
    pub fn force(&self) {
        self.update(|_| true, |hint| hint.forced = true);
    }

    /// Waits up to `timeout` for an event, and then for a save in progress to finish. Gives each
    /// file's hint.
    pub fn wait(&self, timeout: Duration) -> Vec<FileEvent> {
        let mut heard = self.wait_while(self.lock(), timeout, EventState::is_quiet);
        for _ in 0..MOST_PAUSES {
            let before = heard.events;
            heard = self.wait_while(heard, WRITING_PAUSE, EventState::is_writing);
            if heard.events == before || !heard.is_writing() {
                break;
            }
        }
        let files = heard.files.iter_mut();
        files.map(|file| file.hint.take()).collect()
    }

    fn wait_while<'a>(
        &self,
        heard: MutexGuard<'a, EventState>,
        timeout: Duration,
        holds: fn(&EventState) -> bool,
    ) -> MutexGuard<'a, EventState> {
        let waited = self
            .bell
            .wait_timeout_while(heard, timeout, |heard| holds(heard));
        let (heard, _) = waited.unwrap_or_else(PoisonError::into_inner);
        heard
    }
}

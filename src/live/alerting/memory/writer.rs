//! The thread that writes a watch's memory, so that a slow disk holds up neither the screen nor an
//! alert.

use super::contents::WatchMemory;
use super::store::MemoryStore;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// Routine changes are written at most this often.
const PAUSE: Duration = Duration::from_secs(1);

#[derive(Default)]
struct PendingWrites {
    memory: WatchMemory,
    /// How many changes have been made, and how many of them have been written or given up on.
    changes: u64,
    written: u64,
    /// Whether the changes are to be written without the usual pause.
    is_urgent: bool,
    is_running: bool,
}

/// Holds the memory, and has it written. Without [`MemoryWriter::start`], nothing is.
#[derive(Clone, Default)]
pub struct MemoryWriter(Arc<(Mutex<PendingWrites>, Condvar)>);

impl MemoryWriter {
    fn pending(&self) -> MutexGuard<'_, PendingWrites> {
        self.0.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for at most `patience`, until `is_ready`.
    fn wait(
        &self,
        patience: Duration,
        is_ready: impl Fn(&PendingWrites) -> bool,
    ) -> MutexGuard<'_, PendingWrites> {
        let waited = self
            .0
            .1
            .wait_timeout_while(self.pending(), patience, |pending| !is_ready(pending));
        waited.unwrap_or_else(PoisonError::into_inner).0
    }

    /// Starts writing to `store`, from this `memory`. When writing begins to fail, `complain` is
    /// told once.
    pub fn start(
        &self,
        store: MemoryStore,
        memory: WatchMemory,
        complain: impl Fn(String) + Send + 'static,
    ) {
        *self.pending() = PendingWrites {
            memory,
            is_running: true,
            ..PendingWrites::default()
        };
        let recorder = self.clone();
        std::thread::spawn(move || recorder.run(&store, complain));
    }

    fn run(&self, store: &MemoryStore, complain: impl Fn(String)) {
        let mut was_failing = false;
        let mut is_first = true;
        loop {
            let mut pending = self.wait(PAUSE, |pending| pending.is_urgent || !pending.is_running);
            if !pending.is_running {
                return;
            }
            pending.is_urgent = false;
            if pending.written == pending.changes {
                continue;
            }
            let (memory, changes) = (pending.memory.clone(), pending.changes);
            drop(pending);
            let trouble = store.save(&memory).err();
            self.pending().written = changes;
            self.0.1.notify_all();
            if std::mem::take(&mut is_first) {
                store.prune();
            }
            let is_news = !std::mem::replace(&mut was_failing, trouble.is_some());
            if let Some(trouble) = trouble.filter(|_| is_news) {
                complain(trouble);
            }
        }
    }

    /// Makes a `change`, to be written within a second or so.
    pub fn record(&self, change: impl FnOnce(&mut WatchMemory)) {
        let mut pending = self.pending();
        if pending.is_running {
            change(&mut pending.memory);
            pending.changes += 1;
        }
    }

    /// Has every change written now, and waits for at most `patience` until it is.
    pub fn flush(&self, patience: Duration) {
        let wanted = {
            let mut pending = self.pending();
            pending.is_urgent = true;
            pending.changes
        };
        self.0.1.notify_all();
        drop(self.wait(patience, |pending| {
            pending.written >= wanted || !pending.is_running
        }));
    }

    /// Ends the thread. Later changes are not written.
    pub fn stop(&self) {
        self.pending().is_running = false;
        self.0.1.notify_all();
    }
}

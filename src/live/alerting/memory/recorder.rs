//! The thread that writes a watch's memory, so that a slow disk holds up neither the screen nor an
//! alert.

use super::remembered::WatchMemory;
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
    fn desk(&self) -> MutexGuard<'_, PendingWrites> {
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
            .wait_timeout_while(self.desk(), patience, |desk| !is_ready(desk));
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
        *self.desk() = PendingWrites {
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
            let mut desk = self.wait(PAUSE, |desk| desk.is_urgent || !desk.is_running);
            if !desk.is_running {
                return;
            }
            desk.is_urgent = false;
            if desk.written == desk.changes {
                continue;
            }
            let (memory, changes) = (desk.memory.clone(), desk.changes);
            drop(desk);
            let trouble = store.save(&memory).err();
            self.desk().written = changes;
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
        let mut desk = self.desk();
        if desk.is_running {
            change(&mut desk.memory);
            desk.changes += 1;
        }
    }

    /// Has every change written now, and waits for at most `patience` until it is.
    pub fn flush(&self, patience: Duration) {
        let wanted = {
            let mut desk = self.desk();
            desk.is_urgent = true;
            desk.changes
        };
        self.0.1.notify_all();
        drop(self.wait(patience, |desk| desk.written >= wanted || !desk.is_running));
    }

    /// Ends the thread. Later changes are not written.
    pub fn stop(&self) {
        self.desk().is_running = false;
        self.0.1.notify_all();
    }
}

//! Getting alerts out, once each: into the memory first, and then to the hook.

use super::deliveries::Deliveries;
use super::hook::{DeliveryStatus, Hook};
use super::memory::{MemoryStore, MemoryWriter, WatchMemory};
use crate::analysis::event_log::LogKind;
use crate::analysis::settings::Settings;
use crate::live::request::Request;
use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;
use std::time::Duration;

/// How long an alert waits for the memory to be written. After that it goes out anyway, at the risk
/// of a repeat.
const PATIENCE_WITH_DISK: Duration = Duration::from_millis(400);

/// How long a running hook has to finish when rtwatch ends.
const PATIENCE_WITH_HOOK: Duration = Duration::from_millis(800);

/// The hook and the memory of one watch.
#[derive(Clone)]
pub struct AlertDispatcher {
    hook: Option<Arc<Hook>>,
    recorder: MemoryWriter,
    has_ended: Arc<AtomicBool>,
    /// Where its own troubles are logged.
    engine: Sender<Request>,
}

impl AlertDispatcher {
    /// A dispatcher that remembers nothing yet.
    pub fn new(settings: &Settings, engine: Sender<Request>) -> Self {
        let hook = settings.alerts.hook.as_ref().map(|(command, timeout)| {
            Arc::new(Hook::new(
                command,
                *timeout,
                Deliveries::new(settings, command),
            ))
        });
        Self {
            hook,
            recorder: MemoryWriter::default(),
            has_ended: Arc::default(),
            engine,
        }
    }

    fn log(&self, kind: LogKind, text: String) {
        let _ = self.engine.send(Request::Log(kind, text));
    }

    /// Gives what `store` remembers, keeps it up to date from now on, and delivers what the last
    /// run could not. Without a hook, the undelivered alerts are left for the caller to give out.
    pub fn resume(&self, mut store: MemoryStore) -> WatchMemory {
        let mut memory = store.load().unwrap_or_else(|trouble| {
            self.log(LogKind::Warning, trouble);
            WatchMemory::default()
        });
        let dispatcher = self.clone();
        self.recorder.start(store, memory.clone(), move |trouble| {
            dispatcher.log(LogKind::Warning, trouble)
        });
        if self.hook.is_none() {
            self.recorder.record(|memory| memory.undelivered.clear());
            return memory;
        }
        for json in std::mem::take(&mut memory.undelivered) {
            self.deliver(json);
        }
        memory
    }

    /// Keeps `alerts` that could not be printed for the next run, unless the hook has had them.
    pub fn hold_over(&self, alerts: Vec<String>) {
        if self.hook.is_none() {
            self.recorder
                .record(|memory| memory.undelivered.extend(alerts));
        }
    }

    /// Whether nothing more can be remembered.
    pub fn has_ended(&self) -> bool {
        self.has_ended.load(Ordering::SeqCst)
    }

    /// Makes a `change` to the memory, together with which new `alerts` are remembered and then
    /// delivered.
    pub fn record(&self, change: impl FnOnce(&mut WatchMemory), alerts: Vec<String>) {
        self.recorder.record(|memory| {
            change(memory);
            if self.hook.is_some() {
                memory.undelivered.extend(alerts.iter().cloned());
            }
        });
        if !alerts.is_empty() {
            self.recorder.flush(PATIENCE_WITH_DISK);
        }
        for json in alerts {
            self.deliver(json);
        }
    }

    /// Has the memory written now, without waiting for it.
    pub fn hurry(&self) {
        self.recorder.flush(Duration::ZERO);
    }

    fn deliver(&self, json: String) {
        let Some(hook) = &self.hook else { return };
        let dispatcher = self.clone();
        let is_waiting = Cell::new(false);
        hook.fire(json.clone(), move |progress| {
            let has_failed = matches!(progress, DeliveryStatus::Failed(_));
            let was_waiting = is_waiting.replace(has_failed);
            if has_failed != was_waiting {
                let _ = dispatcher.engine.send(Request::Waiting(has_failed));
            }
            if let DeliveryStatus::Failed(fault) = progress {
                return dispatcher.log(LogKind::Error, fault);
            }
            dispatcher
                .recorder
                .record(|memory| memory.undelivered.retain(|waiting| *waiting != json));
            dispatcher.hurry();
            if was_waiting {
                dispatcher.log(
                    LogKind::Info,
                    "The hook has taken an alert that was waiting".into(),
                );
            }
        });
    }

    /// Ends the hook, and writes the memory for the last time.
    pub fn end(&self) {
        if let Some(hook) = &self.hook {
            hook.end(PATIENCE_WITH_HOOK);
        }
        self.has_ended.store(true, Ordering::SeqCst);
        self.recorder.flush(PATIENCE_WITH_DISK);
        self.recorder.stop();
    }
}

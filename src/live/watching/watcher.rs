//! The thread that watches the files: on events where there are any, and by polling always.

use super::boundaries;
use super::disk::DiskFile;
use super::feed::Feed;
use super::file_events::FileEvents;
use super::system_events::Watches;
use crate::analysis::event_log::LogKind;
use crate::analysis::settings::Settings;
use crate::live::board::FileRole;
use crate::live::request::Request;
use std::path::PathBuf;
use std::sync::mpsc::Sender;
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

/// How often metadata are polled.
const POLL: Duration = Duration::from_millis(500);

/// How often a file is looked at while a save seems to be going on.
const CLOSE_POLL: Duration = Duration::from_millis(100);

/// How often a watcher that would not start is tried again.
const RETRY: Duration = Duration::from_secs(10);

/// The running thread, which ends when this is dropped.
pub struct Watcher {
    hints: Arc<FileEvents>,
    /// The thread runs for as long as this lives.
    lease: Arc<()>,
}

impl Watcher {
    /// Has the boundaries at `path` sent to `engine` too, for as long as this lives.
    pub fn add_boundaries(&self, path: PathBuf, engine: Sender<Request>) {
        boundaries::spawn(path, engine, Arc::downgrade(&self.lease));
    }

    /// Makes it read every file again.
    pub fn reload(&self) {
        self.hints.force();
    }
}

/// Starts the thread, which sends to `engine`.
pub fn spawn(settings: Arc<Settings>, poll_only: bool, engine: Sender<Request>) -> Watcher {
    let hints = Arc::new(FileEvents::default());
    let ours = hints.clone();
    let lease = Arc::new(());
    let held = Arc::downgrade(&lease);
    std::thread::spawn(move || run(&settings, poll_only, &ours, &engine, &held));
    Watcher { hints, lease }
}

fn run(
    settings: &Settings,
    poll_only: bool,
    hints: &Arc<FileEvents>,
    engine: &Sender<Request>,
    lease: &Weak<()>,
) {
    let mut feeds: Vec<Feed> = FileRole::ALL
        .into_iter()
        .filter_map(|role| Some(Feed::new(role, role.path(settings)?.into(), settings)))
        .collect();
    let mut watches = Watches::new(hints.clone(), feeds.len());
    let send = |request| _ = engine.send(request);
    let mut links = settings
        .cases
        .columns
        .persons
        .links
        .clone()
        .map(DiskFile::new);
    let mut needs_arming = true;
    let mut failed_at: Option<Instant> = None;
    let mut pause = Duration::ZERO;
    while lease.strong_count() > 0 {
        let is_due = match failed_at {
            Some(time) => time.elapsed() > RETRY,
            None => needs_arming,
        };
        if is_due && !poll_only {
            let has_failed = arm(&mut watches, &feeds, failed_at.is_some(), &send).is_err();
            failed_at = has_failed.then(Instant::now);
        }
        let heard = hints.wait(pause);
        needs_arming = false;
        // A table of links is read together with the line list that it joins.
        if links.as_mut().is_some_and(|links| links.look().has_changed) {
            feeds.iter_mut().for_each(Feed::outdate);
        }
        for (feed, hint) in feeds.iter_mut().zip(heard) {
            needs_arming |= feed.check(hint, settings, &send);
        }
        pause = if feeds.iter().any(Feed::is_unsettled) {
            CLOSE_POLL
        } else {
            POLL
        };
    }
}

/// Arms the `watches`, and logs it when events cease to be available, or are so again.
fn arm(
    watches: &mut Watches,
    feeds: &[Feed],
    was_failing: bool,
    send: &dyn Fn(Request),
) -> notify::Result<()> {
    let armed = match watches.arm(feeds.iter().map(Feed::path)) {
        // A folder can vanish between being found and being watched; its return re-arms the watch.
        Err(error) if matches!(error.kind, notify::ErrorKind::PathNotFound) => Ok(()),
        armed => armed,
    };
    match &armed {
        Err(error) if !was_failing => {
            let text =
                format!("File events are not available ({error}); polling twice a second instead");
            send(Request::Log(LogKind::Warning, text));
        }
        Ok(()) if was_failing => {
            let text = "File events are available again".into();
            send(Request::Log(LogKind::Info, text));
        }
        _ => {}
    }
    armed
}

//! The thread that watches the files: on events where there are any, and by polling always.

use super::feed::Feed;
use super::system_events::{Hints, Watches};
use crate::analysis::journal::Kind;
use crate::analysis::settings::Settings;
use crate::live::board::Role;
use crate::live::request::Request;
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
    hints: Arc<Hints>,
    /// The thread runs for as long as this lives.
    _lease: Arc<()>,
}

impl Watcher {
    /// Makes it read every file again.
    pub fn reload(&self) {
        self.hints.force();
    }
}

/// Starts the thread, which sends to `engine`.
pub fn spawn(settings: Arc<Settings>, poll_only: bool, engine: Sender<Request>) -> Watcher {
    let hints = Arc::new(Hints::default());
    let ours = hints.clone();
    let lease = Arc::new(());
    let held = Arc::downgrade(&lease);
    std::thread::spawn(move || run(&settings, poll_only, &ours, &engine, &held));
    Watcher {
        hints,
        _lease: lease,
    }
}

fn run(
    settings: &Settings,
    poll_only: bool,
    hints: &Arc<Hints>,
    engine: &Sender<Request>,
    lease: &Weak<()>,
) {
    let mut feeds: Vec<Feed> = Role::ALL
        .into_iter()
        .filter_map(|role| Some(Feed::new(role, role.path(settings)?.into(), settings)))
        .collect();
    let mut watches = Watches::new(
        hints.clone(),
        feeds.iter().map(|feed| feed.path.clone()).collect(),
    );
    let send = |request| _ = engine.send(request);
    let (mut needs_arming, mut failed_at, mut pause) = (true, None::<Instant>, Duration::ZERO);
    while lease.strong_count() > 0 {
        if !poll_only && failed_at.map_or(needs_arming, |at| at.elapsed() > RETRY) {
            // A folder can vanish between being found and being watched; its return re-arms the watch.
            let failure = watches
                .arm()
                .err()
                .filter(|error| !matches!(error.kind, notify::ErrorKind::PathNotFound));
            match (&failure, failed_at) {
                (Some(error), None) => send(Request::Log(
                    Kind::Warning,
                    format!(
                        "File events are not available ({error}); polling twice a second instead"
                    ),
                )),
                (None, Some(_)) => send(Request::Log(
                    Kind::Info,
                    "File events are available again".into(),
                )),
                _ => {}
            }
            failed_at = failure.map(|_| Instant::now());
        }
        let heard = hints.wait(pause);
        needs_arming = feeds
            .iter_mut()
            .zip(heard)
            .fold(false, |any, (feed, hint)| {
                feed.check(hint, settings, &send) | any
            });
        pause = if feeds.iter().any(Feed::is_unsettled) {
            CLOSE_POLL
        } else {
            POLL
        };
    }
}

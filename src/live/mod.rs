//! Staying up to date: one thread watches and reads the files, another recomputes and publishes a [`Board`].

mod board;
mod engine;
mod feed;
mod hints;
mod hook;
mod keeper;
mod monitor;
mod previewer;
mod scorer;
mod settle;
mod view;
mod watcher;

pub use board::{Board, Focus, Health, Role};
pub use engine::{Output, Request};
pub use previewer::{Job, Previewer, Reply};

use crate::analysis::settings::Settings;
use crate::input::InputError;
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};

/// How to run.
#[derive(Debug, Clone, Copy, Default)]
pub struct Mode {
    /// Whether nobody is looking, so that only changes and alerts are needed.
    pub headless: bool,
    /// Whether to poll without asking the system for events.
    pub poll_only: bool,
}

/// The way to ask things of the running threads, which end when it is dropped.
pub struct Handle {
    requests: Sender<Request>,
}

impl Handle {
    /// Passes `request` on. It is dropped if the engine has ended.
    pub fn ask(&self, request: Request) {
        let _ = self.requests.send(request);
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        self.ask(Request::Stop);
    }
}

/// Starts watching the files of `settings`. `publish` is called from another thread, and must not block for long.
///
/// The threads are never joined: a read from a dead network mount cannot be interrupted.
pub fn start(
    settings: Arc<Settings>,
    mode: Mode,
    publish: impl FnMut(Output) + Send + 'static,
) -> Result<(Handle, Board), InputError> {
    let (requests, inbox) = mpsc::channel();
    let board = Board::empty(settings.clone())?;
    let watcher = watcher::spawn(settings, mode.poll_only, requests.clone());
    let engine = engine::Engine::new(board.clone(), mode, requests.clone(), watcher, Box::new(publish));
    std::thread::spawn(move || engine.run(&inbox));
    Ok((Handle { requests }, board))
}

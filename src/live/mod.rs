//! Staying up to date: one thread watches and reads the files, another recomputes and publishes a
//! [`Board`].

mod alerting;
mod background;
mod board;
mod disease_ranker;
mod engine;
mod export;
mod inputs;
mod previewer;
mod request;
mod view_worker;
mod watching;

pub use board::{Board, FileRole, Focus, Health};
pub use engine::{Mode, Output};
pub use previewer::{Job, Previewer, Reply};
pub use request::Request;

use crate::analysis::settings::Settings;
use crate::input::InputError;
use alerting::dispatcher::AlertDispatcher;
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use watching::watcher;

/// The way to ask things of the running threads, which end when it is dropped.
pub struct Handle {
    requests: Sender<Request>,
    dispatcher: AlertDispatcher,
}

impl Handle {
    /// Passes `request` on. It is dropped if the engine has ended.
    pub fn ask(&self, request: Request) {
        let _ = self.requests.send(request);
    }

    /// Keeps `alerts` that could not be printed, as JSON, for the next run to give out.
    pub fn hold_over(&self, alerts: Vec<String>) {
        self.dispatcher.hold_over(alerts);
    }

    /// Ends the threads and any hook, and writes the memory. It takes about a second at most.
    pub fn end(&self) {
        self.ask(Request::Stop);
        self.dispatcher.end();
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        self.end();
    }
}

/// Starts watching the files of `settings`. `publish` is called from another thread, and must not
/// block for long.
///
/// The threads are never joined: a read from a dead network mount cannot be interrupted.
pub fn start(
    settings: Arc<Settings>,
    mode: Mode,
    publish: impl FnMut(Output) + Send + 'static,
) -> Result<(Handle, Board), InputError> {
    let (requests, inbox) = mpsc::channel();
    let board = Board::empty(settings.clone())?;
    let dispatcher = AlertDispatcher::new(&settings, requests.clone());
    let watcher = watcher::spawn(settings.clone(), mode.poll_only, requests.clone());
    if let Some(path) = settings.map.boundaries.clone().filter(|_| !mode.headless) {
        watcher.add_boundaries(path, requests.clone());
    }
    let engine = engine::Engine::new(
        board.clone(),
        mode,
        requests.clone(),
        watcher,
        dispatcher.clone(),
        Box::new(publish),
    );
    std::thread::spawn(move || engine.run(&inbox));
    Ok((
        Handle {
            requests,
            dispatcher,
        },
        board,
    ))
}

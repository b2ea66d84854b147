//! Showing that a long command is at work, where standard error is a terminal.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::{self, IsTerminal};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

/// Work that is over sooner than this shows nothing.
const PATIENCE: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(200);

/// The bar of the work in hand, so that other output can get past it.
static SHOWN: Mutex<Option<ProgressBar>> = Mutex::new(None);

fn shown() -> std::sync::MutexGuard<'static, Option<ProgressBar>> {
    SHOWN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `write` with any bar off the screen.
pub fn suspended<T>(write: impl FnOnce() -> T) -> T {
    let bar = shown().clone();
    match bar {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

/// One stage of a command's work. It is cleared when dropped.
pub struct ProgressStage(ProgressBar);

impl ProgressStage {
    /// The stage of `doing` something, in so many `steps` if they are known.
    pub fn start(doing: &str, steps: Option<usize>) -> Self {
        let bar = ProgressBar::with_draw_target(
            steps.map(|steps| steps as u64),
            ProgressDrawTarget::hidden(),
        );
        let template = if steps.is_some() {
            "{msg} [{bar:30}] {pos}/{len}, {elapsed}"
        } else {
            "{msg}, {elapsed}"
        };
        if let Ok(style) = ProgressStyle::with_template(template) {
            bar.set_style(style.progress_chars("=> "));
        }
        bar.set_message(doing.to_owned());
        if io::stderr().is_terminal() {
            let bar = bar.clone();
            std::thread::spawn(move || {
                std::thread::sleep(PATIENCE);
                let mut shown = shown();
                if !bar.is_finished() {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                    bar.enable_steady_tick(TICK);
                    *shown = Some(bar);
                }
            });
        }
        Self(bar)
    }

    /// Counts so many more `steps` as done.
    pub fn advance(&self, steps: usize) {
        self.0.inc(steps as u64);
    }
}

impl Drop for ProgressStage {
    fn drop(&mut self) {
        let mut shown = shown();
        self.0.finish_and_clear();
        shown.take_if(|bar| bar.is_finished());
    }
}

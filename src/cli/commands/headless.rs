//! Watching without a terminal: the log as JSON lines.
//!
//! The lines are written on a thread of their own, so that an output that is closed, full or
//! stalled holds up no alert.

use crate::analysis::event_log::{LogEntry, LogKind};
use crate::analysis::settings::Settings;
use crate::cli::messages::tell;
use crate::live::{self, Mode, Output, Request};
use crate::output::events;
use crate::text::counted;
use anyhow::{Result, anyhow};
use chrono::Local;
use rustix::io::Errno;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{io, thread};

/// How many lines wait for a stalled output. Later ones are lost.
const MOST_WAITING: usize = 2000;

/// How long the last lines have to be written when rtwatch ends.
const LAST_LINES: Duration = Duration::from_millis(300);

/// How long to wait for an output that is not ready and will not block.
const NOT_READY: Duration = Duration::from_millis(50);

/// Why the watch ends.
enum ExitReason {
    Signal,
    /// The log cannot be written, and there is no hook to go on for.
    Output(io::Error),
}

/// Prints the log until a signal comes. Without a hook, it also ends when the log cannot be
/// written.
pub fn run(settings: Settings, poll_only: bool) -> Result<()> {
    let (ending, ended) = mpsc::channel();
    end_on_signal(ending.clone())?;

    let (queue, lines) = mpsc::sync_channel(MOST_WAITING);
    let lost = Arc::new(AtomicUsize::new(0));
    let unprinted = Unprinted::default();
    let printer = LogPrinter {
        unprinted: unprinted.clone(),
        lost: lost.clone(),
        has_hook: settings.alerts.hook.is_some(),
        ending,
        is_mid_line: false,
    };
    let (printing, printed) = mpsc::channel::<()>();
    thread::spawn(move || {
        printer.run(&lines);
        drop(printing);
    });
    let owed = unprinted.clone();
    let publish = move |output: Output| {
        let (line, is_alert) = match output {
            Output::Entry(entry) => (
                events::to_json(entry),
                matches!(entry.kind, LogKind::Alert(_)),
            ),
            Output::HeldOver(alert) => (alert.to_owned(), true),
            Output::Board(_) => return,
        };
        if is_alert {
            owed.lines().push(line.clone());
        }
        if queue.try_send(line).is_err() {
            lost.fetch_add(1, Ordering::Relaxed);
        }
    };
    let mode = Mode {
        headless: true,
        poll_only,
    };
    let (running, _) = live::start(Arc::new(settings), mode, publish)?;
    let end = ended.recv()?;
    running.ask(Request::Stop);
    let _ = printed.recv_timeout(LAST_LINES);
    running.hold_over(unprinted.lines().clone());
    match end {
        ExitReason::Signal => Ok(()),
        ExitReason::Output(error) => Err(anyhow!(
            "the log cannot be written to standard output ({error}). Send it somewhere that stays \
             open and has room"
        )),
    }
}

fn end_on_signal(ending: Sender<ExitReason>) -> io::Result<()> {
    let mut signals = Signals::new([SIGTERM, SIGINT])?;
    thread::spawn(move || {
        if signals.forever().next().is_some() {
            let _ = ending.send(ExitReason::Signal);
        }
    });
    Ok(())
}

/// The alerts that have not been printed yet.
#[derive(Clone, Default)]
struct Unprinted(Arc<Mutex<Vec<String>>>);

impl Unprinted {
    fn lines(&self) -> MutexGuard<'_, Vec<String>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

struct LogPrinter {
    unprinted: Unprinted,
    /// How many lines have been lost since that was last said.
    lost: Arc<AtomicUsize>,
    has_hook: bool,
    ending: Sender<ExitReason>,
    /// Whether a failed write left part of a line behind.
    is_mid_line: bool,
}

impl LogPrinter {
    fn run(mut self, lines: &Receiver<String>) {
        let mut was_failing = false;
        for line in lines {
            let printed = self.tell_of_losses().and_then(|()| self.print(&line));
            let Err(error) = printed else {
                self.unprinted.lines().retain(|owed| *owed != line);
                was_failing = false;
                continue;
            };
            self.lost.fetch_add(1, Ordering::Relaxed);
            if !self.has_hook {
                let _ = self.ending.send(ExitReason::Output(error));
            } else if !was_failing {
                let warning = format!(
                    "The log cannot be written to standard output ({error}). Alerts still go to \
                     the hook."
                );
                tell("warning", &warning);
            }
            was_failing = true;
        }
    }

    fn tell_of_losses(&mut self) -> io::Result<()> {
        let lost = self.lost.load(Ordering::Relaxed);
        if lost == 0 {
            return Ok(());
        }
        let lines = counted(lost, "line");
        let entry = LogEntry {
            time: Local::now(),
            kind: LogKind::Warning,
            text: format!("The log has lost {lines} that could not be written"),
        };
        self.print(&events::to_json(&entry))?;
        self.lost.fetch_sub(lost, Ordering::Relaxed);
        Ok(())
    }

    /// Writes past the standard library's buffer, whose lock a stalled write would hold at exit.
    fn print(&mut self, line: &str) -> io::Result<()> {
        let fresh_line = if self.is_mid_line { "\n" } else { "" };
        let text = format!("{fresh_line}{line}\n");
        let mut rest = text.as_bytes();
        while !rest.is_empty() {
            match rustix::io::write(io::stdout(), rest) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(written) => {
                    self.is_mid_line = rest[written - 1] != b'\n';
                    rest = &rest[written..];
                }
                Err(Errno::INTR) => {}
                Err(Errno::AGAIN) => thread::sleep(NOT_READY),
                Err(error) => return Err(error.into()),
            }
        }
        Ok(())
    }
}

//! The `watch` command: the dashboard, or its changes and alerts as JSON lines.

use crate::analysis::settings::Settings;
use crate::cli::{args, usage};
use crate::input::source::is_stdin;
use crate::live::{self, Mode, Output};
use crate::output::events;
use crate::tui::{self, Display, Look};
use anyhow::Result;
use signal_hook::consts::{SIGINT, SIGTERM};
use std::io::{self, IsTerminal};
use std::sync::{Arc, mpsc};

pub fn watch(args: args::Watch, mut settings: Settings, look: Look) -> Result<()> {
    settings.set_everything(args.everything)?;
    (settings.alerts, settings.report_folder) = (args.alerts.into(), args.report_dir.unwrap_or_default());
    if settings.inputs().any(|path| is_stdin(path)) {
        return Err(usage("standard input cannot be watched. Name a file, or use `rtwatch status -`"));
    }
    if args.headless {
        return headless(settings, args.poll);
    }
    require_terminal(
        "`rtwatch status FILE` or `rtwatch rt FILE` for figures, `rtwatch report` for a page, or `rtwatch watch FILE \
         --headless` for JSON lines",
    )?;
    tui::run(settings, args.poll, Display { look, cycle: args.cycle })
}

/// Fails unless standard output is a terminal, saying what to use `instead`.
pub fn require_terminal(instead: &str) -> Result<()> {
    if io::stdout().is_terminal() {
        Ok(())
    } else {
        Err(usage(format!(
            "the dashboard needs a terminal, and standard output is none (over SSH, use ssh -t). Use {instead}"
        )))
    }
}

/// Prints the log until a signal comes or the output closes.
fn headless(settings: Settings, poll_only: bool) -> Result<()> {
    let (ending, ended) = mpsc::channel();
    let (mut signals, on_signal) = (signal_hook::iterator::Signals::new([SIGTERM, SIGINT])?, ending.clone());
    std::thread::spawn(move || signals.forever().next().map(|_| on_signal.send(Ok(()))));
    let publish = move |output: Output| {
        if let Output::Entry(entry) = output
            && let Err(error) = super::print(format!("{}\n", events::to_json(entry)).as_bytes())
        {
            let _ = ending.send(Err(error));
        }
    };
    let _running = live::start(Arc::new(settings), Mode { headless: true, poll_only }, publish)?;
    ended.recv()?
}

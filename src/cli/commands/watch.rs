//! The `watch` command: the dashboard, or its changes and alerts as JSON lines.

use super::headless;
use crate::analysis::settings::Settings;
use crate::cli::messages::usage;
use crate::cli::{syntax, to_settings};
use crate::input::source::is_stdin;
use crate::tui::{self, Display, Look};
use anyhow::Result;
use std::io::{self, IsTerminal};

pub fn watch(args: syntax::WatchArgs, mut settings: Settings, look: Look) -> Result<()> {
    to_settings::set_dashboard(&mut settings, args.everything)?;

    settings.alerts = args.alerts.into();
    settings.report_folder = args.report_dir.unwrap_or_default();
    if settings.inputs().any(|path| is_stdin(path)) {
        return Err(usage(
            "standard input cannot be watched. Name a file, or use `rtwatch status -`",
        ));
    }
    if args.headless {
        settings.cases.columns.reads_outbreak = settings.serial.fit.is_some();
        return headless::run(settings, args.poll);
    }
    require_terminal(
        "`rtwatch status FILE` or `rtwatch rt FILE` for figures, `rtwatch report` for a page, or \
         `rtwatch watch FILE --headless` for JSON lines",
    )?;
    let display = Display {
        look,
        cycle: args.cycle,
    };
    tui::run(settings, args.poll, display)
}

/// Fails unless standard output is a terminal, saying what to use `instead`.
pub fn require_terminal(instead: &str) -> Result<()> {
    if io::stdout().is_terminal() {
        return Ok(());
    }
    Err(usage(format!(
        "the dashboard needs a terminal, and standard output is none (over SSH, use ssh -t). Use \
         {instead}"
    )))
}

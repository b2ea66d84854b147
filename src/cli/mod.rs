//! The command line: arguments and config become settings, and each command is one small function.
//!
//! The stages, in order:
//!
//! 1. `syntax` defines what can be typed.
//! 2. `parse` reads what was, once `shorthand` has spelt it out and `config` has added its keys.
//! 3. `to_settings` validates the flags, and turns them into settings.
//! 4. `commands` does the work.

mod commands;
mod config;
mod folders;
mod messages;
mod parse;
mod progress;
mod questions;
mod shorthand;
mod syntax;
mod to_settings;

use crate::text::clean;
use messages::{UsageError, tell};
use questions::Questions;
use std::ffi::OsString;
use std::io;
use std::process::ExitCode;

/// The exit statuses of a run that failed.
const BAD_INPUT: u8 = 1;
const BAD_USAGE: u8 = 2;

/// Runs the `rtwatch` program on `arguments`, of which the first is the program's name.
///
/// The status is 0 when done, 1 for bad input and 2 for bad usage.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let arguments: Vec<OsString> = arguments.into_iter().collect();
    match parse::parse(arguments.clone()).and_then(commands::run) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            let status = explain(&error, &arguments);
            if status != ExitCode::SUCCESS {
                messages::hold_the_pane();
            }
            status
        }
    }
}

/// The file that `rtwatch status` would read with these `arguments`, whatever the user's config.
#[cfg(feature = "maintenance")]
pub fn load(arguments: &[String]) -> anyhow::Result<crate::analysis::snapshot::Snapshot> {
    let command = ["rtwatch", "status", "--no-config", "--no-history"].map(OsString::from);
    let arguments = command
        .into_iter()
        .chain(arguments.iter().map(OsString::from));
    let syntax::Command::Status(status) = parse::parse(arguments.collect())?.command else {
        anyhow::bail!("these are no arguments of status");
    };
    Ok(
        commands::LoadedFiles::open(status.plain.input, Default::default())?
            .only()?
            .snapshot,
    )
}

/// Tells the user of the `error` that ended a run on these `arguments`, and gives the exit status.
fn explain(error: &anyhow::Error, arguments: &[OsString]) -> ExitCode {
    // The help and the version come this way too.
    if let Some(error) = error.downcast_ref::<clap::Error>() {
        let _ = error.print();
        return if error.use_stderr() {
            BAD_USAGE.into()
        } else {
            ExitCode::SUCCESS
        };
    }
    if let Some(error) = error.downcast_ref::<io::Error>()
        && error.kind() == io::ErrorKind::BrokenPipe
    {
        return ExitCode::SUCCESS;
    }
    tell("error", &clean(&format!("{error:#}")));
    if let Some(questions) = error.downcast_ref::<Questions>() {
        for (label, line) in questions.sequel(arguments) {
            tell(label, &line);
        }
    }
    if error.is::<UsageError>() {
        BAD_USAGE.into()
    } else {
        BAD_INPUT.into()
    }
}

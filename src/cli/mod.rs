//! The command line: arguments and config become settings, and each command is one small function.

mod args;
mod commands;
mod config;
mod flags;
mod folders;
mod messages;
mod questions;
mod resolve;
mod values;

use args::Cli;
use clap::{CommandFactory, FromArgMatches};
use messages::{UsageError, tell};
use questions::Questions;
use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::process::ExitCode;

/// Runs the `rtwatch` program on `arguments`, of which the first is the program's name.
///
/// The status is 0 when done, 1 for bad input and 2 for bad usage.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let arguments: Vec<OsString> = arguments.into_iter().collect();
    let Err(error) = parse(arguments.clone()).and_then(commands::run) else {
        return ExitCode::SUCCESS;
    };
    if let Some(error) = error.downcast_ref::<clap::Error>() {
        let _ = error.print();
        return ExitCode::from(if error.use_stderr() { 2 } else { 0 });
    }
    if error
        .downcast_ref::<io::Error>()
        .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
    {
        return ExitCode::SUCCESS;
    }
    tell("error", &crate::text::clean(&format!("{error:#}")));
    for (label, line) in error
        .downcast_ref()
        .into_iter()
        .flat_map(|asked: &Questions| asked.sequel(&arguments))
    {
        tell(label, &line);
    }
    ExitCode::from(if error.is::<UsageError>() { 2 } else { 1 })
}

fn parse(mut arguments: Vec<OsString>) -> anyhow::Result<Cli> {
    let mut command = Cli::command();
    put_command_first(&command, &mut arguments);
    tell_weeks_apart(&mut arguments);
    let given = command.try_get_matches_from_mut(&arguments)?;
    let path = match config::locate(&given) {
        Ok(Some(path)) => path,
        Ok(None) => return Ok(Cli::from_arg_matches(&given)?),
        Err(doubt) => {
            return Ok(Cli {
                doubt: Some(doubt),
                ..Cli::from_arg_matches(&given)?
            });
        }
    };
    let defaults = config::defaults(&command, &given, &path)?;
    arguments.splice(2..2, defaults);
    let all = command
        .try_get_matches_from_mut(&arguments)
        .map_err(|error| config::blame(&path, &error))?;
    Ok(Cli {
        config: Some(path),
        ..Cli::from_arg_matches(&all)?
    })
}

/// Makes the second argument the command, which is `watch` unless another is named or mistyped.
fn put_command_first(command: &clap::Command, arguments: &mut Vec<OsString>) {
    let names: Vec<&str> = command
        .get_subcommands()
        .map(clap::Command::get_name)
        .chain(["help"])
        .collect();
    let word = |at: usize| {
        arguments
            .get(at)
            .and_then(|argument| argument.to_str())
            .unwrap_or("")
    };
    let mut at = 1;
    let general = |word: &str| {
        let name = word.strip_prefix("--")?.split('=').next()?;
        command
            .get_arguments()
            .find(|flag| flag.is_global_set() && flag.get_long() == Some(name))
    };
    while let Some(flag) = general(word(at)) {
        let has_separate_value = flag.get_action().takes_values() && !word(at).contains('=');
        at += 1 + usize::from(has_separate_value);
    }
    let is_typo = !Path::new(word(at)).exists()
        && !word(at).contains(['.', '/'])
        && names
            .iter()
            .any(|name| name.len() > 3 && strsim::damerau_levenshtein(name, word(at)) == 1);
    if names.contains(&word(at)) || is_typo {
        arguments[1..=at].rotate_right(1);
    } else if !matches!(word(1), "-h" | "--help" | "-V" | "--version") {
        arguments.insert(1.min(arguments.len()), "watch".into());
    }
}

/// To `backtest`, `--weeks` with a number is the horizon, and otherwise the calendar.
fn tell_weeks_apart(arguments: &mut [OsString]) {
    let word = |at: usize| {
        arguments
            .get(at)
            .and_then(|argument| argument.to_str())
            .unwrap_or("")
            .to_owned()
    };
    let words: Vec<String> = (0..=arguments.len()).map(word).collect();
    let is_number = |value: &str| !value.starts_with(char::is_alphabetic);
    for (at, pair) in words
        .windows(2)
        .enumerate()
        .filter(|_| words[1] == "backtest")
    {
        match pair[0].strip_prefix("--weeks") {
            Some("") if is_number(&pair[1]) => arguments[at] = "--weeks-ahead".into(),
            Some(rest) if rest.strip_prefix('=').is_some_and(is_number) => {
                arguments[at] = format!("--weeks-ahead{rest}").into()
            }
            _ => {}
        }
    }
}

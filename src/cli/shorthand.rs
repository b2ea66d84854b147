//! Spelling out the short ways of typing a command line, which clap cannot be taught.

use clap::{Arg, Command};
use std::ffi::OsString;
use std::path::Path;

/// No typo is looked for in a command's name that is shorter than this.
const SHORTEST_MISTYPED: usize = 4;

/// The argument at a position; empty if there is none, or it is no text.
fn word(arguments: &[OsString], at: usize) -> &str {
    let text = arguments.get(at).and_then(|argument| argument.to_str());
    text.unwrap_or("")
}

/// Makes the second argument the command, which is `watch` unless another is named or mistyped.
pub fn put_command_first(program: &Command, arguments: &mut Vec<OsString>) {
    let mut names: Vec<&str> = program.get_subcommands().map(Command::get_name).collect();
    names.push("help");
    let at = after_general_flags(program, arguments);
    let candidate = word(arguments, at);
    let asks_about_program = matches!(word(arguments, 1), "-h" | "--help" | "-V" | "--version");
    if names.contains(&candidate) || is_typo(candidate, &names) {
        arguments[1..=at].rotate_right(1);
    } else if !asks_about_program {
        arguments.insert(1.min(arguments.len()), "watch".into());
    }
}

/// The position of the first argument that is neither a general flag nor the value of one.
fn after_general_flags(program: &Command, arguments: &[OsString]) -> usize {
    let mut at = 1;
    while let Some(flag) = general_flag(program, word(arguments, at)) {
        let has_separate_value =
            flag.get_action().takes_values() && !word(arguments, at).contains('=');
        at += 1 + usize::from(has_separate_value);
    }
    at
}

/// The flag that `word` is, if every command takes it.
fn general_flag<'a>(program: &'a Command, word: &str) -> Option<&'a Arg> {
    let name = word.strip_prefix("--")?.split('=').next()?;
    let mut flags = program.get_arguments();
    flags.find(|flag| flag.is_global_set() && flag.get_long() == Some(name))
}

/// Whether `word` is one slip away from one of the commands' `names`, and is not meant as a file.
fn is_typo(word: &str, names: &[&str]) -> bool {
    if Path::new(word).exists() || word.contains(['.', '/']) {
        return false;
    }
    let mut long_names = names.iter().filter(|name| name.len() >= SHORTEST_MISTYPED);
    long_names.any(|name| strsim::damerau_levenshtein(name, word) == 1)
}

/// To `backtest`, `--weeks` with a number is the horizon, and otherwise the calendar.
pub fn tell_weeks_apart(arguments: &mut [OsString]) {
    if word(arguments, 1) != "backtest" {
        return;
    }
    for at in 0..arguments.len() {
        let Some(rest) = word(arguments, at).strip_prefix("--weeks") else {
            continue;
        };
        let value = match rest.strip_prefix('=') {
            Some(attached) => attached,
            None if rest.is_empty() => word(arguments, at + 1),
            None => continue,
        };
        if !value.starts_with(char::is_alphabetic) {
            arguments[at] = format!("--weeks-ahead{rest}").into();
        }
    }
}

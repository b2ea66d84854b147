//! A config's values written as flags, and errors in those flags traced back to the config.

use super::file::scalar;
use crate::cli::syntax::value_parsers::{looks_like_dates, looks_like_number};
use crate::input::source::describe;
use anyhow::{Context, Result, anyhow};
use clap::{Arg, ArgAction};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use toml::Value;

/// The keys that hold paths.
const PATHS: [&str; 9] = [
    "boundaries",
    "links",
    "cases",
    "pairs",
    "households",
    "report_dir",
    "si_weights",
    "editions",
    "history",
];

/// The keys that hold paths, unless they hold dates or numbers.
const PATHS_OR_VALUES: [&str; 2] = ["holidays", "residents"];

/// The arguments that give `flag` this `value`, which is from the file at `config`.
pub fn to_arguments(flag: &Arg, value: &Value, config: &Path) -> Result<Vec<OsString>> {
    let name = flag.get_long().map(|long| format!("--{long}"));
    if !flag.get_action().takes_values() {
        let is_on = value.as_bool().context("expected true or false")?;
        let switch = OsString::from(name.unwrap_or_default());
        return Ok(if is_on { vec![switch] } else { Vec::new() });
    }
    // A positional argument has no name.
    let prefix = name.map_or(String::new(), |name| name + "=");
    let mut arguments = Vec::new();
    for text in texts(flag, value)? {
        let mut argument = OsString::from(&prefix);
        if is_path(flag.get_id().as_str(), &text) {
            argument.push(resolve_path(&text, config));
        } else {
            argument.push(text);
        }
        arguments.push(argument);
    }
    Ok(arguments)
}

/// A list's items, each on its own if `flag` can be repeated, and else together between commas.
fn texts(flag: &Arg, value: &Value) -> Result<Vec<String>> {
    let items = match value {
        Value::Array(items) => items.as_slice(),
        single => std::slice::from_ref(single),
    };
    let texts = items.iter().map(scalar).collect::<Result<Vec<_>>>()?;
    match flag.get_action() {
        ArgAction::Append => Ok(texts),
        _ => Ok(vec![texts.join(",")]),
    }
}

fn is_path(key: &str, text: &str) -> bool {
    if PATHS_OR_VALUES.contains(&key) {
        return !looks_like_dates(text) && !looks_like_number(text);
    }
    PATHS.contains(&key)
}

/// A path starts from the home folder after `~/`, and otherwise from the folder of the `config`.
fn resolve_path(text: &str, config: &Path) -> PathBuf {
    if let Some(rest) = text.strip_prefix("~/")
        && let Some(home) = std::env::home_dir()
    {
        return home.join(rest);
    }
    config.with_file_name("").join(text)
}

/// An error in flags that came from the config file at `path`.
pub fn blame(path: &Path, error: &clap::Error) -> anyhow::Error {
    let message = error.to_string();
    let cause: Vec<&str> = message
        .trim_start_matches("error: ")
        .lines()
        .take_while(|line| !line.starts_with("Usage") && !line.starts_with("For more"))
        .collect();
    anyhow!(
        "{}: {} (each key is the flag of the same name)",
        describe(path),
        cause.join(" ").trim()
    )
}

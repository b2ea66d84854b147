//! Deciding which of the config's keys hold, given what was typed.

use super::file::{self, ConfigEntry};
use super::template::is_known;
use super::to_flags::to_arguments;
use crate::input::source::{self, describe};
use crate::model::forecasting::capacity::Resource;
use anyhow::{Context, Result};
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Command};
use std::ffi::OsString;
use std::path::Path;
use toml::Value;

/// Ways of giving the serial interval. Any of them as a flag sets aside all of them in the config.
const SERIAL_SOURCES: [&str; 5] = ["si_mean", "si_sd", "disease", "si_weights", "si_fit"];

/// What goes with those, and is set aside with them.
const SERIAL_RANGES: [&str; 2] = ["si_mean_range", "si_sd_range"];

/// The arguments that the config file at `path` adds to those `given`.
pub fn defaults(program: &Command, given: &ArgMatches, path: &Path) -> Result<Vec<OsString>> {
    let Some((name, matches)) = given.subcommand() else {
        return Ok(Vec::new());
    };
    let Some(command) = program.find_subcommand(name) else {
        return Ok(Vec::new());
    };
    let typed = TypedFlags { command, matches };
    let bytes = source::read(path)?;
    let text = String::from_utf8_lossy(&bytes);
    let text = text.trim_start_matches('\u{feff}');
    let mut entries = file::read(text).with_context(|| describe(path))?;
    if typed.has("region") {
        keep_capacities_at_home(&mut entries)?;
    }
    // `fit` and `households` read another file than the one whose format the config describes.
    if matches!(name, "fit" | "households") {
        entries.retain(|entry| !is_known("cases", &entry.key));
    }
    let mut arguments = Vec::new();
    for ConfigEntry { key, value } in entries {
        if let Some(flag) = typed.flag(&key)
            && !typed.overrules(flag, &value)
        {
            let place = || format!("{}: {key}", describe(path));
            arguments.extend(to_arguments(flag, &value, path).with_context(place)?);
        }
    }
    Ok(arguments)
}

/// The config's capacities stay with the config's region when a flag picks another.
fn keep_capacities_at_home(entries: &mut [ConfigEntry]) -> Result<()> {
    let region = entries.iter().find(|entry| entry.key == "region");
    let Some(Value::String(home)) = region.map(|entry| entry.value.clone()) else {
        return Ok(());
    };
    let resources = Resource::ALL.map(Resource::name);
    for entry in entries {
        if resources.contains(&entry.key.as_str()) {
            *entry = ConfigEntry::capacity(&home, &entry.key, &entry.value)?;
        }
    }
    Ok(())
}

/// What was typed on the command line.
struct TypedFlags<'a> {
    command: &'a Command,
    matches: &'a ArgMatches,
}

impl TypedFlags<'_> {
    /// The command's flag for `key`, if it has one.
    fn flag(&self, key: &str) -> Option<&Arg> {
        self.command
            .get_arguments()
            .find(|flag| flag.get_id() == key)
    }

    fn has(&self, key: &str) -> bool {
        self.flag(key).is_some() && self.matches.value_source(key) == Some(ValueSource::CommandLine)
    }

    /// Whether it sets aside the config's `value` for `flag`.
    fn overrules(&self, flag: &Arg, value: &Value) -> bool {
        let key = flag.get_id().as_str();
        match key {
            // These add up, and the flags come later.
            "capacity" => self.overrules_capacity(value),
            "usage" | "disease_interval" => false,
            _ if self.has(key) => true,
            _ if SERIAL_SOURCES.contains(&key) || SERIAL_RANGES.contains(&key) => {
                let has_source = SERIAL_SOURCES.iter().any(|source| self.has(source));
                has_source || (self.has("pairs") && key != "si_fit")
            }
            _ => self.conflicts_with(flag),
        }
    }

    /// A plain `--beds` overrules every region's beds.
    fn overrules_capacity(&self, value: &Value) -> bool {
        let Some(text) = value.as_str() else {
            return false;
        };
        let mut resources = Resource::ALL.into_iter().map(Resource::name);
        resources.any(|name| self.has(name) && text.contains(&format!(":{name}=")))
    }

    /// Whether it has a flag that cannot be given together with `flag`.
    fn conflicts_with(&self, flag: &Arg) -> bool {
        let forbids =
            |one: &Arg, other: &Arg| self.command.get_arg_conflicts_with(one).contains(&other);
        let all = self.command.get_arguments();
        let mut typed = all.filter(|other| self.has(other.get_id().as_str()));
        typed.any(|other| forbids(flag, other) || forbids(other, flag))
    }
}

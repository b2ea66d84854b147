//! The config file, whose keys become flags, so that both are validated by the same code.
//!
//! It is found, checked against the template's keys, set against what was typed, and written as flags.

use crate::cli::folders;
use crate::cli::syntax::value_parsers::{looks_like_dates, looks_like_number};
use crate::input::source::{self, describe};
use crate::model::forecasting::capacity::Resource;
use crate::text::quoted;
use anyhow::{Context, Result, anyhow, bail};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command};
use std::ffi::OsString;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use toml::{Table, Value};

/// The commands that take no settings.
const WITHOUT_SETTINGS: [&str; 5] = ["demo", "config", "keys", "completions", "man"];

/// The config file in force for the arguments `given`, if there is one.
///
/// # Errors
/// With a sentence for the user, if the usual place cannot be looked in.
pub fn locate(given: &ArgMatches) -> Result<Option<PathBuf>, String> {
    let Some((name, given)) = given.subcommand() else {
        return Ok(None);
    };
    if WITHOUT_SETTINGS.contains(&name) || given.get_flag("no_config") {
        return Ok(None);
    }
    if let Some(named) = given.get_one::<PathBuf>("config") {
        return Ok(Some(named.clone()));
    }
    let Some(path) = folders::config().map(|folder| folder.join("config.toml")) else {
        return Ok(None);
    };
    match path.symlink_metadata() {
        Ok(_) => Ok(Some(path)),
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(None)
        }
        Err(error) => Err(format!(
            "No config is used, since {} cannot be looked for ({error}). Mend the folder's \
             permissions, or give --config or --no-config",
            describe(&path)
        )),
    }
}

/// Every key, commented out, under its section.
pub const TEMPLATE: &str = include_str!("template.toml");

/// Each section and key of the template, apart from the tables within a section.
fn known_keys() -> impl Iterator<Item = (&'static str, &'static str)> {
    let mut section = "";
    TEMPLATE.lines().filter_map(move |line| {
        if let Some(heading) = line.strip_prefix('[') {
            section = heading.trim_end_matches(']');
        }
        if section.contains('.') {
            return None;
        }
        let (key, _) = line.strip_prefix("# ")?.split_once(" = ")?;
        Some((section, key))
    })
}

/// Whether the template has `key` under `section`.
pub fn is_known(section: &str, key: &str) -> bool {
    known_keys().any(|known| known == (section, key))
}

/// A key, which is the name of a flag, and its value.
pub struct ConfigEntry {
    pub key: String,
    pub value: Value,
}

impl ConfigEntry {
    /// The value of `--capacity` that gives `region` this `count` of a `resource`.
    pub fn capacity(region: &str, resource: &str, count: &Value) -> Result<Self> {
        let count = scalar(count)?;
        Ok(Self {
            key: "capacity".into(),
            value: format!("{region}:{resource}={count}").into(),
        })
    }
}

/// Each key with its value. The tables under `[capacity]` become the values of the flags that
/// repeat.
pub fn read(text: &str) -> Result<Vec<ConfigEntry>> {
    let table: Table = text.parse().map_err(|error| not_toml(text, &error))?;
    let mut entries = Vec::new();
    for (section, keys) in table {
        let Value::Table(keys) = keys else {
            return Err(unknown_key("key", &section));
        };
        check_section(&section)?;
        for (key, value) in keys {
            entries.extend(read_key(&section, &key, value)?);
        }
    }
    Ok(entries)
}

fn read_key(section: &str, written: &str, value: Value) -> Result<Vec<ConfigEntry>> {
    let key = written.replace('-', "_");
    match (section, key.as_str(), &value) {
        ("capacity", "regions", Value::Table(regions)) => read_capacities(regions),
        ("capacity", "usage", Value::Table(resources)) => resources
            .iter()
            .map(|(name, usage)| read_usage(name, usage))
            .collect(),
        _ if is_known(section, &key) => Ok(vec![ConfigEntry { key, value }]),
        _ => Err(unknown_key(&format!("key in [{section}]:"), written)),
    }
}

/// `[capacity.regions]`, as values of `--capacity`.
fn read_capacities(regions: &Table) -> Result<Vec<ConfigEntry>> {
    let resources = Resource::ALL.map(Resource::name);
    let mut entries = Vec::new();
    for (region, counts) in regions {
        for (resource, count) in table_with(region, counts, &resources)? {
            entries.push(ConfigEntry::capacity(region, resource, count)?);
        }
    }
    Ok(entries)
}

/// One entry of `[capacity.usage]`, as a value of `--usage`.
fn read_usage(resource: &str, usage: &Value) -> Result<ConfigEntry> {
    let usage = table_with(resource, usage, &["share", "delay", "stay"])?;
    check_key(resource, &Resource::ALL.map(Resource::name))?;
    let part = |key: &str| match usage.get(key) {
        Some(value) => scalar(value),
        None => bail!("the usage of {resource} needs share, delay and stay"),
    };
    let share = part("share")?;
    let delay = part("delay")?;
    let stay = part("stay")?;
    Ok(ConfigEntry {
        key: "usage".into(),
        value: format!("{resource}={share},{delay},{stay}").into(),
    })
}

/// The `value` of the key `name`, which must be a table with none but the `known` keys.
fn table_with<'a>(name: &str, value: &'a Value, known: &[&str]) -> Result<&'a Table> {
    let table = value
        .as_table()
        .with_context(|| format!("{} must be a table, as in `rtwatch config`", quoted(name)))?;
    for key in table.keys() {
        check_key(key, known)?;
    }
    Ok(table)
}

/// A single value, as it would be typed.
fn scalar(value: &Value) -> Result<String> {
    Ok(match value {
        Value::String(text) => text.clone(),
        Value::Integer(number) => number.to_string(),
        Value::Float(number) => number.to_string(),
        Value::Datetime(date) => date.to_string(),
        other => bail!(
            "expected text or a number, but found a {}",
            other.type_str()
        ),
    })
}

fn not_toml(text: &str, error: &toml::de::Error) -> anyhow::Error {
    let before = error.span().and_then(|span| text.get(..span.start));
    let line = before.unwrap_or("").matches('\n').count() + 1;
    anyhow!("line {line}: this is not valid TOML: {}", error.message())
}

fn check_section(section: &str) -> Result<()> {
    if known_keys().any(|(known, _)| known == section) {
        return Ok(());
    }
    let sections = known_keys().map(|(known, _)| (known, format!("[{known}]")));
    Err(unknown("section", section, sections))
}

fn check_key(key: &str, known: &[&str]) -> Result<()> {
    if known.contains(&key) {
        return Ok(());
    }
    let keys = known.iter().map(|name| (*name, format!("`{name}`")));
    Err(unknown("key", key, keys))
}

/// The error for a `key` that the template does not have where it was written.
fn unknown_key(what: &str, key: &str) -> anyhow::Error {
    let keys = known_keys().map(|(section, key)| (key, format!("`{key}` under [{section}]")));
    unknown(what, key, keys)
}

/// The error for a `key` that is not among the `known`, each of which comes with the words that
/// suggest it.
fn unknown<'a>(
    what: &str,
    key: &str,
    known: impl Iterator<Item = (&'a str, String)>,
) -> anyhow::Error {
    let similarity = |name: &str| {
        let same_ending = if name.ends_with(key) { 1.0 } else { 0.0 };
        strsim::jaro_winkler(name, key) + same_ending
    };
    let closest = known.max_by(|(a, _), (b, _)| similarity(a).total_cmp(&similarity(b)));
    let advice = match closest {
        Some((_, words)) => format!(" Did you mean {words}?"),
        None => String::new(),
    };
    let key = quoted(key);
    anyhow!("unknown {what} {key}.{advice} `rtwatch config` prints every key")
}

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
    let mut entries = read(text).with_context(|| describe(path))?;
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
fn to_arguments(flag: &Arg, value: &Value, config: &Path) -> Result<Vec<OsString>> {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::syntax::Cli;
    use clap::CommandFactory;

    #[test]
    fn the_template_has_a_key_for_every_setting_of_the_dashboard() {
        let mut program = Cli::command();
        program.build();
        let not_settings = [
            "help",
            "config",
            "no_config",
            "headless",
            "as_of",
            "capacity",
            "usage",
        ];
        let arguments = program
            .find_subcommand("watch")
            .unwrap()
            .get_arguments()
            .map(|arg| arg.get_id().as_str());
        let mut flags: Vec<&str> = arguments.filter(|id| !not_settings.contains(id)).collect();
        let mut keys: Vec<&str> = known_keys().map(|(_, key)| key).collect();
        flags.sort_unstable();
        keys.sort_unstable();
        assert_eq!(keys, flags);
    }

    #[test]
    fn every_line_of_the_template_reads_once_uncommented() {
        let uncommented: Vec<&str> = TEMPLATE
            .lines()
            .map(|line| {
                line.strip_prefix("# ")
                    .filter(|rest| rest.contains(" = "))
                    .unwrap_or(line)
            })
            .collect();
        assert_eq!(
            read(&uncommented.join("\n")).unwrap().len(),
            known_keys().count() + 2 + 5
        );
    }
}

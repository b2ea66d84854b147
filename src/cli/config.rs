//! The config file. Its keys become flags, so both are validated by the same code, and the template is the list of
//! keys.

use super::{folders, values};
use crate::input::source::{self, describe};
use crate::model::outlook::capacity::Resource;
use crate::text::quoted;
use anyhow::{Context, Result, anyhow, bail};
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Command};
use std::ffi::OsString;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use toml::{Table, Value};

/// Every key, commented out, under its section.
pub const TEMPLATE: &str = include_str!("template.toml");

/// The keys that hold paths.
const PATHS: [&str; 7] = [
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

/// Ways of giving the serial interval. Any of them as a flag sets aside all of them in the config.
const SERIAL_SOURCES: [&str; 5] = ["si_mean", "si_sd", "disease", "si_weights", "si_fit"];

/// What goes with those, and is set aside with them.
const SERIAL_RANGES: [&str; 2] = ["si_mean_range", "si_sd_range"];

/// Each section and key of the template.
fn known_keys() -> impl Iterator<Item = (&'static str, &'static str)> {
    let keys = TEMPLATE.lines().scan("", |section, line| {
        *section = line
            .strip_prefix('[')
            .map_or(*section, |rest| rest.trim_end_matches(']'));
        Some(
            line.strip_prefix("# ")
                .and_then(|rest| rest.split_once(" = "))
                .map(|(key, _)| (*section, key)),
        )
    });
    keys.flatten().filter(|(section, _)| !section.contains('.'))
}

/// The commands that take no settings.
const WITHOUT_SETTINGS: [&str; 5] = ["demo", "config", "keys", "completions", "man"];

/// The config file in force for the arguments `given`, if there is one.
///
/// # Errors
/// With a sentence for the user, if the usual place cannot be looked in.
pub fn locate(given: &ArgMatches) -> Result<Option<PathBuf>, String> {
    let wants_one = |(name, given): &(&str, &ArgMatches)| {
        !WITHOUT_SETTINGS.contains(name) && !given.get_flag("no_config")
    };
    let Some((_, given)) = given.subcommand().filter(wants_one) else {
        return Ok(None);
    };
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
            "No config is used, since {} cannot be looked for ({error}). Mend the folder's permissions, or give \
             --config or --no-config",
            describe(&path)
        )),
    }
}

/// The arguments that the config file at `path` adds to those `given`.
pub fn defaults(program: &Command, given: &ArgMatches, path: &Path) -> Result<Vec<OsString>> {
    let Some((name, matches)) = given.subcommand() else {
        return Ok(Vec::new());
    };
    let Some(command) = program.find_subcommand(name) else {
        return Ok(Vec::new());
    };
    let typed = Typed { command, matches };
    let text = String::from_utf8_lossy(&source::read(path)?).into_owned();
    let mut settings = read(text.trim_start_matches('\u{feff}')).with_context(|| describe(path))?;
    if typed.has("region") {
        keep_capacities_at_home(&mut settings)?;
    }
    // `fit` and `households` read another file than the one whose format the config describes.
    if matches!(name, "fit" | "households") {
        settings.retain(|(key, _)| !known_keys().any(|known| known == ("cases", key)));
    }
    let mut arguments = Vec::new();
    for (key, value) in settings {
        if let Some(flag) = typed
            .flag(&key)
            .filter(|flag| !typed.overrules(flag, &value))
        {
            arguments.extend(
                to_arguments(flag, &value, path)
                    .with_context(|| format!("{}: {key}", describe(path)))?,
            );
        }
    }
    Ok(arguments)
}

/// The config's capacities stay with the config's region when a flag picks another.
fn keep_capacities_at_home(settings: &mut [(String, Value)]) -> Result<()> {
    let home = settings
        .iter()
        .find(|(key, _)| key == "region")
        .and_then(|(_, name)| name.as_str());
    let Some(home) = home.map(String::from) else {
        return Ok(());
    };
    for (key, value) in settings {
        if Resource::ALL.iter().any(|resource| resource.name() == key) {
            *value = format!("{home}:{key}={}", scalar(value)?).into();
            *key = "capacity".into();
        }
    }
    Ok(())
}

/// What was typed on the command line.
struct Typed<'a> {
    command: &'a Command,
    matches: &'a ArgMatches,
}

impl Typed<'_> {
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
        let is_for = |resource: &Resource| {
            value
                .as_str()
                .is_some_and(|text| text.contains(&format!(":{}=", resource.name())))
        };
        let forbids =
            |one: &Arg, other: &Arg| self.command.get_arg_conflicts_with(one).contains(&other);
        let clashes = |other: &Arg| {
            self.has(other.get_id().as_str()) && (forbids(flag, other) || forbids(other, flag))
        };
        match key {
            // These add up, and the flags come later. A plain --beds overrules every region's beds.
            "capacity" => Resource::ALL
                .iter()
                .any(|resource| self.has(resource.name()) && is_for(resource)),
            "usage" => false,
            _ if self.has(key) => true,
            _ if SERIAL_SOURCES.contains(&key) || SERIAL_RANGES.contains(&key) => {
                SERIAL_SOURCES.iter().any(|source| self.has(source))
                    || (self.has("pairs") && key != "si_fit")
            }
            _ => self.command.get_arguments().any(clashes),
        }
    }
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

/// Fails for a `key` that is not among the `known`, suggesting the closest.
fn unknown<'a>(
    what: &str,
    key: &str,
    known: impl Iterator<Item = (&'a str, String)>,
) -> anyhow::Error {
    let similarity =
        |name: &str| strsim::jaro_winkler(name, key) + if name.ends_with(key) { 1.0 } else { 0.0 };
    let closest = known
        .max_by(|a, b| similarity(a.0).total_cmp(&similarity(b.0)))
        .map_or(String::new(), |(_, advice)| {
            format!(" Did you mean {advice}?")
        });
    anyhow!(
        "unknown {what} {}.{closest} `rtwatch config` prints every key",
        quoted(key)
    )
}

/// Each key with its value. The tables under `[capacity]` become the values of the flags that repeat.
fn read(text: &str) -> Result<Vec<(String, Value)>> {
    let table: Table = text.parse().map_err(|error: toml::de::Error| {
        let line = error
            .span()
            .and_then(|span| text.get(..span.start))
            .map_or(1, |before| before.matches('\n').count() + 1);
        anyhow!("line {line}: this is not valid TOML: {}", error.message())
    })?;
    let advice = || known_keys().map(|(section, key)| (key, format!("`{key}` under [{section}]")));
    let mut settings = Vec::new();
    for (section, keys) in table {
        let keys = match keys {
            Value::Table(keys) if known_keys().any(|(known, _)| known == section) => keys,
            Value::Table(_) => {
                return Err(unknown(
                    "section",
                    &section,
                    known_keys().map(|(section, _)| (section, format!("[{section}]"))),
                ));
            }
            _ => return Err(unknown("key", &section, advice())),
        };
        for (key, value) in keys {
            match (section.as_str(), key.replace('-', "_"), value) {
                ("capacity", key, Value::Table(entries)) if key == "regions" || key == "usage" => {
                    entries.iter().try_for_each(|(name, entry)| {
                        capacity_entry(key == "usage", name, entry)
                            .map(|more| settings.extend(more))
                    })?;
                }
                (section, key, value) if known_keys().any(|known| known == (section, &key)) => {
                    settings.push((key, value))
                }
                _ => return Err(unknown(&format!("key in [{section}]:"), &key, advice())),
            }
        }
    }
    Ok(settings)
}

/// One entry of `[capacity.usage]` or `[capacity.regions]`, as values of `--usage` or `--capacity`.
fn capacity_entry(is_usage: bool, name: &str, entry: &Value) -> Result<Vec<(String, Value)>> {
    let resources = Resource::ALL.map(Resource::name);
    let check = |key: &str, known: &[&str]| {
        if known.contains(&key) {
            Ok(())
        } else {
            Err(unknown(
                "key",
                key,
                known.iter().map(|name| (*name, format!("`{name}`"))),
            ))
        }
    };
    let entry = entry
        .as_table()
        .with_context(|| format!("{} must be a table, as in `rtwatch config`", quoted(name)))?;
    entry.keys().try_for_each(|key| {
        check(
            key,
            if is_usage {
                &["share", "delay", "stay"]
            } else {
                &resources
            },
        )
    })?;
    if !is_usage {
        return entry
            .iter()
            .map(|(resource, count)| {
                Ok((
                    "capacity".into(),
                    format!("{name}:{resource}={}", scalar(count)?).into(),
                ))
            })
            .collect();
    }
    check(name, &resources)?;
    let part = |key: &str| {
        scalar(
            entry
                .get(key)
                .with_context(|| format!("the usage of {name} needs share, delay and stay"))?,
        )
    };
    Ok(vec![(
        "usage".into(),
        format!(
            "{name}={},{},{}",
            part("share")?,
            part("delay")?,
            part("stay")?
        )
        .into(),
    )])
}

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

fn to_arguments(arg: &Arg, value: &Value, config: &Path) -> Result<Vec<OsString>> {
    let flag = arg
        .get_long()
        .map_or(String::new(), |long| format!("--{long}"));
    if !arg.get_action().takes_values() {
        return Ok(Vec::from_iter(
            value
                .as_bool()
                .context("expected true or false")?
                .then(|| flag.into()),
        ));
    }
    let mut texts = value
        .as_array()
        .map_or(std::slice::from_ref(value), Vec::as_slice)
        .iter()
        .map(scalar)
        .collect::<Result<Vec<_>>>()?;
    if !matches!(arg.get_action(), clap::ArgAction::Append) {
        texts = vec![texts.join(",")];
    }
    let argument = |text: String| {
        let mut argument = OsString::from(if flag.is_empty() {
            String::new()
        } else {
            format!("{flag}=")
        });
        let key = arg.get_id().as_str();
        let is_path = PATHS.contains(&key)
            || (PATHS_OR_VALUES.contains(&key)
                && !values::looks_like_dates(&text)
                && !values::looks_like_number(&text));
        match (is_path, text.strip_prefix("~/").zip(std::env::home_dir())) {
            (true, Some((rest, home))) => argument.push(home.join(rest)),
            (true, None) => argument.push(config.with_file_name("").join(text)),
            (false, _) => argument.push(text),
        }
        argument
    };
    Ok(texts.into_iter().map(argument).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use clap::CommandFactory;

    #[test]
    fn the_template_has_a_key_for_every_setting_of_the_dashboard() {
        let mut program = crate::cli::Cli::command();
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

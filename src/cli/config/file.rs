//! Reading a config file's keys and values, and refusing keys that are not known.

use super::template::{is_known, known_keys};
use crate::model::forecasting::capacity::Resource;
use crate::text::quoted;
use anyhow::{Context, Result, anyhow, bail};
use toml::{Table, Value};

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
pub fn scalar(value: &Value) -> Result<String> {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::config::template::TEMPLATE;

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

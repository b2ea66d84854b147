//! A reading that was chosen in the dashboard, as a config file.

use crate::analysis::preview::ReadingChoices;
use crate::input::choice::Choice;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

/// The highest number that is tried in a config's name.
const LAST_NUMBER: usize = 999;

/// What one key is set to.
#[derive(Default)]
struct Values {
    is_a_list: bool,
    /// Each as TOML.
    items: Vec<String>,
}

/// A TOML string, whose escapes are JSON's.
fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// The config that reads the file at `cases` by these `answers`.
pub fn config(cases: &Path, answers: &ReadingChoices) -> String {
    let path = string(&cases.to_string_lossy());
    let mut text = format!("[files]\ncases = {path}\n\n[cases]\n");
    for (key, values) in by_key(&answers.choices) {
        let items = values.items.join(", ");
        if values.is_a_list {
            text += &format!("{key} = [{items}]\n");
        } else {
            text += &format!("{key} = {items}\n");
        }
    }
    if let Some(disease) = answers.disease {
        text += &format!("\n[serial_interval]\ndisease = {}\n", string(disease.name));
    }
    text
}

fn by_key(choices: &[Choice]) -> BTreeMap<String, Values> {
    let mut keys: BTreeMap<String, Values> = BTreeMap::new();
    for choice in choices {
        let (flag, value) = choice.flag();
        let item = match (choice, value) {
            (Choice::Year(year), _) => year.to_string(),
            (Choice::HeaderRow(row), _) => row.to_string(),
            (_, Some(value)) => string(&value),
            (_, None) => "true".into(),
        };
        let values = keys.entry(flag.replace('-', "_")).or_default();
        values.is_a_list = choice.is_repeatable();
        values.items.push(item);
    }
    keys
}

/// Writes that config into the current folder, under a name that no file has.
pub fn save(cases: &Path, answers: &ReadingChoices) -> io::Result<PathBuf> {
    let text = config(&std::path::absolute(cases)?, answers);
    let stem = cases.file_stem().unwrap_or_default().to_string_lossy();
    for number in 1..=LAST_NUMBER {
        let suffix = if number == 1 {
            String::new()
        } else {
            format!("-{number}")
        };
        let path = PathBuf::from(format!("rtwatch-{stem}{suffix}.toml"));
        let mut file = match File::create_new(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => continue,
            created => created?,
        };
        if let Err(error) = file.write_all(text.as_bytes()) {
            let _ = std::fs::remove_file(&path);
            return Err(error);
        }
        return Ok(path);
    }
    Err(ErrorKind::AlreadyExists.into())
}

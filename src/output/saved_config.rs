//! A reading that was chosen in the dashboard, as a config file.

use crate::analysis::preview::Answers;
use crate::input::choice::Choice;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

/// A TOML string, whose escapes are JSON's.
fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// The config that reads the file at `cases` by these `answers`.
pub fn config(cases: &Path, answers: &Answers) -> String {
    let mut keys: BTreeMap<String, (bool, Vec<String>)> = BTreeMap::new();
    for choice in &answers.choices {
        let (flag, value) = choice.flag();
        let value = match choice {
            Choice::Year(year) => year.to_string(),
            _ => value.map_or("true".into(), |value| string(&value)),
        };
        keys.entry(flag.replace('-', "_"))
            .or_insert((choice.is_repeatable(), Vec::new()))
            .1
            .push(value);
    }
    let mut text = format!(
        "[files]\ncases = {}\n\n[cases]\n",
        string(&cases.to_string_lossy())
    );
    for (key, (is_a_list, values)) in keys {
        let values = values.join(", ");
        text += &if is_a_list {
            format!("{key} = [{values}]\n")
        } else {
            format!("{key} = {values}\n")
        };
    }
    if let Some(disease) = answers.disease {
        text += &format!("\n[serial_interval]\ndisease = {}\n", string(disease.name));
    }
    text
}

/// Writes that config into the current folder, under a name that no file has.
pub fn save(cases: &Path, answers: &Answers) -> io::Result<PathBuf> {
    let text = config(&std::path::absolute(cases)?, answers);
    let stem = cases.file_stem().unwrap_or_default().to_string_lossy();
    for number in 1..1000 {
        let suffix = if number == 1 {
            String::new()
        } else {
            format!("-{number}")
        };
        let path = PathBuf::from(format!("rtwatch-{stem}{suffix}.toml"));
        match File::create_new(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            created => {
                created?
                    .write_all(text.as_bytes())
                    .inspect_err(|_| _ = std::fs::remove_file(&path))?;
                return Ok(path);
            }
        }
    }
    Err(ErrorKind::AlreadyExists.into())
}

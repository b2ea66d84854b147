//! One stored edition: JSON, with a line for each region. `docs/architecture.md` describes it.

use crate::input::cases::Edition;
use crate::model::series::{Cadence, MAX_COUNT};
use serde::Deserialize;
use serde_json::json;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The version that is written. Every earlier one must stay readable; `tests/history/` holds a
/// sample of each.
const VERSION: u32 = 1;

#[derive(Deserialize)]
struct Versioned {
    rtwatch_history: u32,
}

#[derive(Deserialize)]
struct Version1 {
    rtwatch_history: u32,
    #[serde(default)]
    file: String,
    #[serde(default)]
    selection: String,
    last: String,
    period_days: usize,
    counts: BTreeMap<String, Vec<Option<f64>>>,
}

/// An edition, and the whole path of the `file` and the `selection` that it came from.
#[derive(Debug, Clone)]
pub struct StoredEdition {
    pub edition: Arc<Edition>,
    pub file: String,
    pub selection: String,
}

/// Whether `bytes` are of a format that only a later release knows.
pub fn is_later(bytes: &[u8]) -> bool {
    serde_json::from_slice::<Versioned>(bytes).is_ok_and(|found| found.rtwatch_history > VERSION)
}

/// `edition` as text, with the `file` and the `selection` that it came from.
pub fn write(edition: &Edition, file: &str, selection: &str) -> String {
    let region = |(name, counts): (&String, &Vec<f64>)| {
        let cells: Vec<String> = counts.iter().copied().map(cell).collect();
        format!("    {}: [{}]", json!(name), cells.join(","))
    };
    let regions: Vec<String> = edition.regions.iter().map(region).collect();
    let fields = [
        format!("\"rtwatch_history\": {VERSION}"),
        format!("\"file\": {}", json!(file)),
        format!("\"selection\": {}", json!(selection)),
        format!("\"last\": \"{}\"", edition.last),
        format!("\"period_days\": {}", edition.cadence.days()),
        format!("\"counts\": {{\n{}\n  }}", regions.join(",\n")),
    ];
    format!("{{\n  {}\n}}\n", fields.join(",\n  "))
}

fn cell(count: f64) -> String {
    // Writing a whole number is several times faster.
    if f64::from(count as i32) == count {
        return (count as i32).to_string();
    }
    if count.is_nan() {
        "null".into()
    } else {
        count.to_string()
    }
}

/// The edition in `bytes`, or why there is none.
pub fn read(bytes: &[u8]) -> Result<StoredEdition, String> {
    let damaged = || "it is damaged".to_owned();
    let stored = serde_json::from_slice::<Version1>(bytes)
        .ok()
        .filter(|stored| stored.rtwatch_history == VERSION);
    let Some(stored) = stored else {
        return Err(if is_later(bytes) {
            "a later rtwatch wrote it".into()
        } else {
            damaged()
        });
    };
    let cadence = [Cadence::Daily, Cadence::Weekly]
        .into_iter()
        .find(|cadence| cadence.days() == stored.period_days);
    let mut counts = stored.counts.values().flatten().flatten();
    if counts.any(|count| count.abs() > MAX_COUNT) {
        return Err(damaged());
    }
    let with_gaps = |(name, counts): (String, Vec<Option<f64>>)| {
        let counts = counts.into_iter().map(|count| count.unwrap_or(f64::NAN));
        (name, counts.collect())
    };
    let edition = Edition {
        last: stored.last.parse().map_err(|_| damaged())?,
        cadence: cadence.ok_or_else(damaged)?,
        regions: stored.counts.into_iter().map(with_gaps).collect(),
    };
    Ok(StoredEdition {
        edition: Arc::new(edition),
        file: stored.file,
        selection: stored.selection,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::fixtures::date;

    #[test]
    fn the_sample_of_version_1_opens_whole_and_is_what_is_written() {
        let sample = include_str!("../../../tests/history/version-1.json");
        let StoredEdition {
            edition,
            file,
            selection,
        } = read(sample.as_bytes()).unwrap();
        assert_eq!(
            (edition.last, edition.cadence),
            (date("2024-01-05"), Cadence::Daily)
        );
        assert_eq!(
            edition.regions["North / Hilltown"],
            [12.0, 9.0, 14.0, -2.0, 5.0]
        );
        assert!(
            edition.regions["São \"Bento\""][1].is_nan()
                && edition.regions["São \"Bento\""][4] == 2.5
        );
        assert_eq!(write(&edition, &file, &selection), sample);
    }

    #[test]
    fn a_cut_or_later_entry_is_told_apart() {
        let sample = include_str!("../../../tests/history/version-1.json");
        assert!((0..sample.len() - 2).all(|end| {
            read(&sample.as_bytes()[..end]).is_err_and(|cause| cause == "it is damaged")
        }));
        assert!(
            read(br#"{"rtwatch_history": 2, "other": []}"#)
                .is_err_and(|cause| cause.contains("later"))
        );
    }
}

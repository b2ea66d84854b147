//! The plain CSV tables that scores are computed from.

use anyhow::{Context, Result};
use flate2::read::MultiGzDecoder;
use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// A row, by column.
pub type NamedRow = HashMap<String, String>;

/// The rows of the table at `path`, which may be gzipped.
pub fn read_table(path: &Path) -> Result<Vec<NamedRow>> {
    let file = File::open(path).with_context(|| path.display().to_string())?;
    let is_packed = path.extension().is_some_and(|extension| extension == "gz");
    let text: Box<dyn Read> = if is_packed {
        Box::new(MultiGzDecoder::new(file))
    } else {
        Box::new(file)
    };
    let rows = csv::Reader::from_reader(text).into_deserialize();
    Ok(rows.collect::<Result<_, _>>()?)
}

/// The cell of `row` in `column`.
pub fn required<'a>(row: &'a NamedRow, column: &str) -> Result<&'a str> {
    row.get(column)
        .map(String::as_str)
        .with_context(|| format!("a table has no column {column}"))
}

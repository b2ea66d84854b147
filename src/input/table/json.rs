//! JSON as a table: an array of records, also under a key, records by key, columns of equal length,
//! or JSON Lines.

use super::grid::Grid;
use super::workbook::SheetCell;
use crate::input::{InputError, Notes, Result};
use crate::text::quoted;
use serde::de::{Deserialize, Deserializer, IgnoredAny, MapAccess, Visitor};
use serde_json::value::RawValue;

/// Records are looked for, and are flattened, this many objects deep.
const DEEPEST: usize = 4;

/// The column that holds the keys of records that are kept by key.
const KEY: &str = "key";

/// An object's fields in their order, none of them parsed.
struct Object<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Object<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Object<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> std::result::Result<Self, A::Error> {
        while let Some(field) = map.next_entry()? {
            self.0.push(field);
        }
        Ok(self)
    }
}

fn fields(value: &RawValue) -> Option<Vec<(String, &RawValue)>> {
    let is_object = value.get().starts_with('{');
    let object: Object = serde_json::from_str(Some(value.get()).filter(|_| is_object)?).ok()?;
    Some(object.0)
}

fn items(value: &RawValue) -> Option<Vec<&RawValue>> {
    serde_json::from_str(Some(value.get()).filter(|text| text.starts_with('['))?).ok()
}

/// `bytes` without any byte-order mark and space before them.
fn start(bytes: &[u8]) -> &[u8] {
    bytes
        .strip_prefix("\u{feff}".as_bytes())
        .unwrap_or(bytes)
        .trim_ascii_start()
}

/// Whether `bytes` open as JSON does. A header such as `[date]` does not.
pub fn opens(bytes: &[u8]) -> bool {
    match start(bytes) {
        [b'{', ..] => true,
        [b'[', rest @ ..] => matches!(rest.trim_ascii_start().first(), Some(b'{' | b'[' | b']')),
        _ => false,
    }
}

/// Whether they are JSON, and are not cut short.
pub fn is_whole(bytes: &[u8]) -> bool {
    let mut values = serde_json::Deserializer::from_slice(start(bytes)).into_iter::<IgnoredAny>();
    opens(bytes) && values.all(|value| value.is_ok())
}

/// The records of `text`, as tab-separated text.
pub fn to_table(text: &str, notes: &mut Notes) -> Result<String> {
    let text = text.trim_start_matches('\u{feff}');
    let values = serde_json::Deserializer::from_str(text).into_iter();
    let values: Vec<&RawValue> = values.collect::<serde_json::Result<_>>().map_err(|error| {
        InputError::new(format!(
            "the JSON is broken or cut short ({error}). Check that it was saved whole"
        ))
    })?;
    let mut grid = Grid::default();
    match values[..] {
        [only] => write_table(only, "", 0, &mut grid, notes)?,
        _ => write_records(&values, &mut grid)?,
    }
    notes.info("Each JSON record is a row, and the first is line 2.");
    Ok(grid.finish())
}

/// Writes the table that `value` is, or else the one in its largest field. It lies under `key`.
fn write_table(
    value: &RawValue,
    key: &str,
    depth: usize,
    grid: &mut Grid,
    notes: &mut Notes,
) -> Result<()> {
    if let Some(records) = items(value) {
        if !key.is_empty() {
            notes.info(format!("The records are those under {}.", quoted(key)));
        }
        return write_records(&records, grid);
    }
    let own = fields(value)
        .filter(|_| depth < DEEPEST)
        .unwrap_or_default();
    let Some((name, largest)) = own.iter().max_by_key(|(_, field)| field.get().len()) else {
        return Err(InputError::new(
            "this JSON holds no list of records. Perhaps a download failed; save the data as CSV",
        ));
    };
    if let Some(columns) = as_columns(&own) {
        return write_columns(&columns, grid);
    }
    let is_record = |(_, field): &(String, &RawValue)| field.get().starts_with('{');
    if own.iter().all(is_record) && 2 * largest.get().len() < value.get().len() {
        for (key, record) in &own {
            grid.set(KEY, Some(SheetCell::Text(key.clone())))?;
            write_field("", record, 0, grid)?;
            grid.end_record()?;
        }
        return Ok(());
    }
    write_table(largest, name, depth + 1, grid, notes)
}

/// The arrays among `fields`, if they are several of one length, and hold only plain values.
fn as_columns<'a>(
    fields: &'a [(String, &'a RawValue)],
) -> Option<Vec<(&'a str, Vec<&'a RawValue>)>> {
    let arrays = fields
        .iter()
        .filter_map(|(name, field)| Some((name.as_str(), items(field)?)));
    let columns: Vec<_> = arrays.collect();
    let length = columns.first()?.1.len();
    let is_plain = |cells: &[&RawValue]| {
        cells.len() == length && !cells.iter().any(|cell| cell.get().starts_with(['{', '[']))
    };
    (columns.len() > 1 && columns.iter().all(|(_, cells)| is_plain(cells))).then_some(columns)
}

fn write_columns(columns: &[(&str, Vec<&RawValue>)], grid: &mut Grid) -> Result<()> {
    for row in 0..columns[0].1.len() {
        for (name, cells) in columns {
            grid.set(name, cell(cells[row]))?;
        }
        grid.end_record()?;
    }
    Ok(())
}

/// Writes `records`, which are objects, or arrays under a first one of names.
fn write_records(records: &[&RawValue], grid: &mut Grid) -> Result<()> {
    let names = records
        .first()
        .and_then(|first| serde_json::from_str::<Vec<String>>(first.get()).ok());
    for record in &records[usize::from(names.is_some())..] {
        for (position, item) in items(record).into_iter().flatten().enumerate() {
            match names.as_ref().and_then(|names| names.get(position)) {
                Some(name) => grid.set(name, cell(item))?,
                None => grid.set(&format!("column {}", position + 1), cell(item))?,
            }
        }
        write_field("", record, 0, grid)?;
        grid.end_record()?;
    }
    Ok(())
}

/// Writes `value` under `name`, or its own fields under names such as `name.field`.
fn write_field(name: &str, value: &RawValue, depth: usize, grid: &mut Grid) -> Result<()> {
    let Some(own) = fields(value).filter(|_| depth < DEEPEST) else {
        let has_no_column = name.is_empty() || value.get().starts_with(['{', '[']);
        return if has_no_column {
            Ok(())
        } else {
            grid.set(name, cell(value))
        };
    };
    // GeoJSON and ArcGIS wrap every record's fields in one object.
    let is_wrapper = ["", "properties", "attributes"].contains(&name);
    for (key, field) in own {
        let path = if is_wrapper {
            key
        } else {
            format!("{name}.{key}")
        };
        write_field(&path, field, depth + 1, grid)?;
    }
    Ok(())
}

fn cell(value: &RawValue) -> Option<SheetCell> {
    match value.get() {
        "null" => None,
        text if text.starts_with('"') => serde_json::from_str(text).ok().map(SheetCell::Text),
        text => Some(
            text.parse()
                .map_or_else(|_| SheetCell::Text(text.into()), SheetCell::Number),
        ),
    }
}

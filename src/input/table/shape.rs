//! Finding a table's delimiter and its header, below whatever titles come first.

use super::{Records, cells};
use crate::input::{dates, numbers, text};

/// How many records are looked at.
const LOOK_AT: usize = 80;

/// The delimiter that splits the most records into the same number of cells. Ties go to the rarer character.
pub(super) fn delimiter(text: &str) -> u8 {
    let agreement = |delimiter: u8| {
        let widths: Vec<usize> = first_records(text, delimiter).iter().map(|(_, row)| row.len()).collect();
        let support = |width: &usize| widths.iter().filter(|other| *other == width).count();
        let split = widths.iter().filter(|width| **width > 1);
        // Decimal commas split every data row alike, but never the header, so they lose by one.
        split.clone().map(support).max().unwrap_or(0) + split.count()
    };
    [b',', b'|', b';', b'\t']
        .into_iter()
        .max_by_key(|d| (agreement(*d), *d == b',' && agreement(b',') == 0))
        .unwrap_or(b',')
}

/// The first records that are not blank, each with the offset at which it ends.
fn first_records(text: &str, delimiter: u8) -> Vec<(usize, Vec<String>)> {
    let mut records = Records::new(&text[..text.floor_char_boundary(4 << 20)], delimiter);
    let mut rows = Vec::new();
    while rows.len() < LOOK_AT
        && let Some(span) = records.advance()
    {
        let row = cells(&records.record);
        if row.iter().any(|cell| !cell.is_empty()) {
            rows.push((span.end, row));
        }
    }
    rows
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Blank,
    Date,
    Number,
    Text,
}

fn kind(cell: &str) -> Kind {
    if text::is_missing(cell) {
        Kind::Blank
    } else if numbers::is_number(cell) || (numbers::is_count(cell) && cell.starts_with(['<', '*'])) {
        Kind::Number
    } else if dates::is_date(cell, false) {
        Kind::Date
    } else {
        Kind::Text
    }
}

/// A table's column names, and where its data start.
pub(super) struct Header {
    /// `None` when the first row already holds data.
    pub names: Option<Vec<String>>,
    /// The number of columns.
    pub width: usize,
    /// The offset of the first row below it.
    pub end: usize,
    /// How many rows of titles stand above it.
    pub titles: usize,
}

/// The fullest row above the first row of data, where data is what has dates and numbers in the usual columns.
pub(super) fn header(text: &str, delimiter: u8) -> Option<Header> {
    let rows = first_records(text, delimiter);
    let kinds: Vec<Vec<Kind>> = rows.iter().map(|(_, row)| row.iter().map(|cell| kind(cell)).collect()).collect();
    let filled = |row: usize| rows[row].1.iter().filter(|cell| !cell.is_empty()).count();
    let widest = (0..rows.len()).map(filled).max()?;
    let full: Vec<usize> =
        (0..rows.len()).filter(|row| filled(*row) >= 2.min(widest) && 3 * filled(*row) >= widest).collect();
    let body = if full.len() > 1 { &full[1..] } else { &full[..] };
    let usual = |column: usize| {
        let count = |wanted: Kind| body.iter().filter(|row| kinds[**row].get(column) == Some(&wanted)).count();
        [Kind::Text, Kind::Number, Kind::Date]
            .into_iter()
            .filter(|kind| count(*kind) > 0)
            .max_by_key(|kind| count(*kind))
    };
    let usual: Vec<Option<Kind>> = (0..kinds.iter().map(Vec::len).max()?).map(usual).collect();
    let is_data = |row: &usize| {
        let agreement = |wanted: Kind| {
            let cells =
                kinds[*row].iter().zip(&usual).filter(|(cell, usual)| **usual == Some(wanted) && **cell != Kind::Blank);
            cells.map(|(cell, _)| if *cell == wanted { 1 } else { -1 }).sum::<i32>()
        };
        // Dates decide where there are any: a header may well be made of numbers, such as region codes.
        agreement(Kind::Date) > 0 || (agreement(Kind::Date) == 0 && agreement(Kind::Number) > 0)
    };
    let is_aside =
        |row: usize| rows[row].1.iter().filter(|cell| !cell.is_empty()).all(|cell| cell.starts_with(['(', '[', '#']));
    // "Updated, 2020-08-06" among the titles can look like data; a header below it shows that it is not.
    let is_heading = |row: usize| full.contains(&row) && !kinds[row].contains(&Kind::Number) && !is_data(&row);
    let starts_data = |row: &usize| {
        is_data(row)
            && (filled(*row) == widest
                || !(row + 1..(row + 4).min(rows.len() - 1)).any(|later| is_heading(later) && filled(later) == widest))
    };
    let first_data = (0..rows.len()).find(|row| starts_data(row) && (full.contains(row) || full.first() < Some(row)));
    let candidates = 0..first_data.unwrap_or(full[0] + 1);
    // A corner cell is often blank, so one empty name costs nothing against a title of the same width.
    let found = candidates
        .filter(|row| full.contains(row) || widest <= 2)
        .max_by_key(|row| (!is_aside(*row), filled(*row) + usize::from(rows[*row].1[0].is_empty())));
    Some(match found {
        Some(row) => {
            Header { width: rows[row].1.len(), names: Some(rows[row].1.clone()), end: rows[row].0, titles: row }
        }
        None => Header { width: usual.len(), names: None, end: 0, titles: 0 },
    })
}

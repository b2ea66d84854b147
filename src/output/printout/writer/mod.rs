//! Rows of cells written as an aligned table, CSV or JSON.

mod aligned;
mod digits;

use crate::output::words;
use aligned::{Aligned, ColumnShape};
use chrono::NaiveDate;
use digits::{push_date, push_number};
use std::io::{self, Write};
use std::sync::Arc;

/// The bytes that a batch of rows starts with room for.
const BATCH_BYTES: usize = 1 << 16;

/// How results are written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// Aligned and rounded, for people.
    Table,
    /// Comma-separated, with a header.
    Csv,
    /// An array of objects.
    Json,
}

impl Format {
    /// A row's `cells` with that of its `group`, such as a disease. People want it first, and scripts count on new
    /// columns coming last.
    pub fn with_group<T: Copy>(self, cells: &[T], group: T) -> Vec<T> {
        match self {
            Self::Table => [&[group], cells].concat(),
            Self::Csv | Self::Json => [cells, &[group]].concat(),
        }
    }
}

/// One value.
#[derive(Debug, Clone, Copy)]
pub enum Cell<'a> {
    /// Words; empty for none.
    Text(&'a str),
    /// A date, if known.
    Date(Option<NaiveDate>),
    /// A number of cases or things, if known.
    Count(Option<f64>),
    /// A figure, if known, and the decimals that people are shown.
    Figure(Option<f64>, usize),
}

/// Some rows, formatted. Regions fill one each, in parallel.
pub struct RowBatch {
    format: Format,
    columns: &'static [&'static str],
    /// The group of every row, if there is a column for it.
    group: Option<Arc<str>>,
    text: Vec<u8>,
    /// Of a table's columns.
    shapes: Vec<ColumnShape>,
}

fn append<const N: usize>(out: &mut Vec<u8>, pieces: [&str; N]) {
    for piece in pieces {
        out.extend_from_slice(piece.as_bytes());
    }
}

impl RowBatch {
    /// Makes the next rows those of the group called `name`.
    pub fn set_group(&mut self, name: &str) {
        self.group = Some(name.into());
    }

    /// Adds a row with a cell for each column but that of the group.
    pub fn push(&mut self, cells: &[Cell]) {
        match self.group.clone() {
            Some(group) => self.push_all(&self.format.with_group(cells, Cell::Text(&group))),
            None => self.push_all(cells),
        }
    }

    fn push_all(&mut self, cells: &[Cell]) {
        debug_assert_eq!(cells.len(), self.columns.len());
        for (i, (cell, name)) in cells.iter().zip(self.columns).enumerate() {
            match self.format {
                Format::Table => self.table_cell(i, *cell),
                Format::Csv => {
                    if i > 0 {
                        self.text.push(b',');
                    }
                    self.data_cell(*cell);
                }
                Format::Json => {
                    // Each object follows a comma, which the sheet takes off the first.
                    let opening = if i > 0 { ",\"" } else { ",\n{\"" };
                    append(&mut self.text, [opening, name, "\":"]);
                    self.data_cell(*cell);
                }
            }
        }
        let ending = match self.format {
            Format::Json => b'}',
            Format::Table | Format::Csv => b'\n',
        };
        self.text.push(ending);
    }

    fn table_cell(&mut self, column: usize, cell: Cell) {
        let text = &mut self.text;
        let start = text.len();
        match cell {
            Cell::Text(words) => append(text, [words]),
            Cell::Date(Some(date)) => push_date(text, date),
            // Nearly all counts are small and whole, and need no grouping.
            Cell::Count(Some(count)) if count.abs() < 1000.0 && count.fract() == 0.0 => {
                push_number(text, count)
            }
            Cell::Count(Some(count)) if count.is_finite() => append(text, [&words::count(count)]),
            Cell::Figure(Some(figure), decimals) if figure.is_finite() => {
                append(text, [&format!("{figure:.decimals$}")])
            }
            _ => {}
        }
        let is_figure = matches!(cell, Cell::Count(_) | Cell::Figure(..));
        self.shapes[column].end_cell(text, start, is_figure);
    }

    #[inline]
    fn data_cell(&mut self, cell: Cell) {
        let text = &mut self.text;
        let is_json = self.format == Format::Json;
        match cell {
            Cell::Count(Some(number)) | Cell::Figure(Some(number), _) if number.is_finite() => {
                push_number(text, number)
            }
            Cell::Date(Some(date)) => {
                text.extend(is_json.then_some(b'"'));
                push_date(text, date);
                text.extend(is_json.then_some(b'"'));
            }
            Cell::Text(words) if !words.is_empty() && is_json => {
                append(text, [&serde_json::Value::from(words).to_string()])
            }
            Cell::Text(words) if !words.is_empty() => push_csv_text(text, words),
            _ if is_json => append(text, ["null"]),
            _ => {}
        }
    }
}

/// A spreadsheet would run text that starts like a formula; an apostrophe keeps it text.
fn push_csv_text(out: &mut Vec<u8>, text: &str) {
    let guard = text.starts_with(['=', '+', '-', '@']).then_some(b'\'');
    // Semicolons are quoted too, for spreadsheets that split on them.
    let mut needs_quotes = false;
    for byte in text.bytes() {
        needs_quotes |= matches!(byte, b',' | b'"' | b';');
    }
    if needs_quotes {
        out.extend([b'"'].into_iter().chain(guard));
        append(out, [&text.replace('"', "\"\""), "\""]);
    } else {
        out.extend(guard);
        append(out, [text]);
    }
}

/// One result being written: its header, then batches of rows in order.
pub struct RowWriter<W: Write> {
    out: W,
    format: Format,
    columns: &'static [&'static str],
    table: Aligned,
    started: bool,
}

impl<W: Write> RowWriter<W> {
    /// A sheet with these `columns`.
    pub fn new(out: W, format: Format, columns: &'static [&'static str]) -> Self {
        Self {
            out,
            format,
            columns,
            table: Aligned::new(columns),
            started: false,
        }
    }

    /// A maker of empty batches for this sheet, whose rows are of any `group`.
    pub fn batches(&self, group: Option<Arc<str>>) -> impl Fn() -> RowBatch + Sync + use<W> {
        let Self {
            format, columns, ..
        } = *self;
        move || RowBatch {
            format,
            columns,
            group: group.clone(),
            text: Vec::with_capacity(BATCH_BYTES),
            shapes: vec![ColumnShape::default(); columns.len()],
        }
    }

    /// Writes the next batch.
    pub fn write(&mut self, rows: &RowBatch) -> io::Result<()> {
        if rows.text.is_empty() {
            return Ok(());
        }
        let is_first = !self.started;
        self.started = true;
        let mut text = &rows.text[..];
        match rows.format {
            Format::Table => {
                self.table.hold(text, &rows.shapes);
                return Ok(());
            }
            Format::Csv if is_first => {
                let header = rows.columns.join(",") + "\n";
                self.out.write_all(header.as_bytes())?;
            }
            Format::Json if is_first => {
                // The bracket takes the place of the first object's comma.
                self.out.write_all(b"[")?;
                text = &text[1..];
            }
            Format::Csv | Format::Json => {}
        }
        self.out.write_all(text)
    }

    /// Ends the sheet.
    pub fn finish(mut self) -> io::Result<()> {
        match (self.format, self.started) {
            (Format::Table, _) => self.table.write(&mut self.out)?,
            (Format::Csv, false) => writeln!(self.out, "{}", self.columns.join(","))?,
            (Format::Csv, true) => {}
            (Format::Json, false) => writeln!(self.out, "[]")?,
            (Format::Json, true) => writeln!(self.out, "\n]")?,
        }
        self.out.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wide_characters_line_up_in_a_table() {
        let mut out = Vec::new();
        let mut sheet = RowWriter::new(&mut out, Format::Table, &["region", "cases", "flag"]);
        let mut rows = sheet.batches(None)();
        rows.push(&[
            Cell::Text("東京都庁"),
            Cell::Count(Some(1234.0)),
            Cell::Text(""),
        ]);
        rows.push(&[
            Cell::Text("Pune\u{301}"),
            Cell::Count(Some(5.0)),
            Cell::Text(""),
        ]);
        sheet.write(&rows).unwrap();
        sheet.finish().unwrap();
        assert_eq!(
            String::from_utf8(out).unwrap(),
            "region    cases\n東京都庁  1,234\nPune\u{301}          5\n"
        );
    }
}

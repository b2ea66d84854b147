//! Rows of cells written as an aligned table, CSV or JSON.

mod aligned;
mod digits;

use crate::output::words;
use aligned::{Aligned, Shape};
use chrono::NaiveDate;
use digits::{push_date, push_number};
use std::io::{self, Write};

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
pub struct Rows {
    format: Format,
    columns: &'static [&'static str],
    text: Vec<u8>,
    /// Of a table's columns.
    shapes: Vec<Shape>,
}

fn append<const N: usize>(out: &mut Vec<u8>, pieces: [&str; N]) {
    for piece in pieces {
        out.extend_from_slice(piece.as_bytes());
    }
}

impl Rows {
    /// Adds a row with a cell for each column.
    pub fn push(&mut self, cells: &[Cell]) {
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
                    append(
                        &mut self.text,
                        [if i > 0 { ",\"" } else { ",\n{\"" }, name, "\":"],
                    );
                    self.data_cell(*cell);
                }
            }
        }
        self.text.push(if self.format == Format::Json {
            b'}'
        } else {
            b'\n'
        });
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
        self.shapes[column].end_cell(
            text,
            start,
            matches!(cell, Cell::Count(_) | Cell::Figure(..)),
        );
    }

    #[inline]
    fn data_cell(&mut self, cell: Cell) {
        let (text, is_json) = (&mut self.text, self.format == Format::Json);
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
    if text.bytes().fold(false, |found, byte| {
        found | matches!(byte, b',' | b'"' | b';')
    }) {
        out.extend([b'"'].into_iter().chain(guard));
        append(out, [&text.replace('"', "\"\""), "\""]);
    } else {
        out.extend(guard);
        append(out, [text]);
    }
}

/// One result being written: its header, then batches of rows in order.
pub struct Sheet<W: Write> {
    out: W,
    format: Format,
    columns: &'static [&'static str],
    table: Aligned,
    started: bool,
}

impl<W: Write> Sheet<W> {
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

    /// A maker of empty batches for this sheet.
    pub fn batches(&self) -> impl Fn() -> Rows + Sync + use<W> {
        let Self {
            format, columns, ..
        } = *self;
        move || Rows {
            format,
            columns,
            text: Vec::with_capacity(1 << 16),
            shapes: vec![Shape::default(); columns.len()],
        }
    }

    /// Writes the next batch.
    pub fn write(&mut self, rows: &Rows) -> io::Result<()> {
        if rows.text.is_empty() {
            return Ok(());
        }
        let (opening, text) = match (rows.format, std::mem::replace(&mut self.started, true)) {
            (Format::Table, _) => {
                self.table.hold(&rows.text, &rows.shapes);
                return Ok(());
            }
            (Format::Csv, false) => (rows.columns.join(",") + "\n", &rows.text[..]),
            (Format::Json, false) => ("[".into(), &rows.text[1..]),
            (_, true) => (String::new(), &rows.text[..]),
        };
        self.out
            .write_all(opening.as_bytes())
            .and_then(|()| self.out.write_all(text))
    }

    /// Ends the sheet.
    pub fn finish(mut self) -> io::Result<()> {
        match (self.format, self.started) {
            (Format::Table, _) => self.table.write(&mut self.out)?,
            (Format::Csv, false) => writeln!(self.out, "{}", self.columns.join(","))?,
            (Format::Csv, true) => {}
            (Format::Json, started) => writeln!(self.out, "{}]", if started { "\n" } else { "[" })?,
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
        let mut sheet = Sheet::new(&mut out, Format::Table, &["region", "cases", "flag"]);
        let mut rows = sheet.batches()();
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

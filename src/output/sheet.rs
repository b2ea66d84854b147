//! Rows of cells written as an aligned table, CSV or JSON.

use super::words;
use chrono::{Datelike, NaiveDate};
use std::io::{self, Write};
use unicode_width::UnicodeWidthStr;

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

/// Parts the cells of a table's row until their widths are known. Cleaned text cannot hold it.
const CELL_END: &str = "\u{1f}";

/// Marks a table's cell as one to align right.
const RIGHT: &str = "\u{1e}";

/// Some rows, formatted. Regions fill one each, in parallel.
pub struct Rows {
    format: Format,
    columns: &'static [&'static str],
    text: Vec<u8>,
}

fn append<const N: usize>(out: &mut Vec<u8>, pieces: [&str; N]) {
    pieces.iter().for_each(|piece| out.extend_from_slice(piece.as_bytes()));
}

impl Rows {
    /// Adds a row with a cell for each column.
    pub fn push(&mut self, cells: &[Cell]) {
        debug_assert_eq!(cells.len(), self.columns.len());
        for (i, (cell, name)) in cells.iter().zip(self.columns).enumerate() {
            match self.format {
                Format::Table => self.table_cell(*cell),
                Format::Csv => {
                    if i > 0 {
                        self.text.push(b',');
                    }
                    self.data_cell(*cell);
                }
                Format::Json => {
                    append(&mut self.text, [if i > 0 { ",\"" } else { ",\n{\"" }, name, "\":"]);
                    self.data_cell(*cell);
                }
            }
        }
        self.text.push(if self.format == Format::Json { b'}' } else { b'\n' });
    }

    fn table_cell(&mut self, cell: Cell) {
        let text = &mut self.text;
        match cell {
            Cell::Text(words) => append(text, [words]),
            Cell::Date(Some(date)) => push_date(text, date),
            Cell::Count(Some(count)) if count.is_finite() => append(text, [RIGHT, &words::count(count)]),
            Cell::Figure(Some(figure), decimals) if figure.is_finite() => {
                append(text, [RIGHT, &format!("{figure:.decimals$}")])
            }
            _ => {}
        }
        append(text, [CELL_END]);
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
    if text.bytes().fold(false, |found, byte| found | matches!(byte, b',' | b'"' | b';')) {
        out.extend([b'"'].into_iter().chain(guard));
        append(out, [&text.replace('"', "\"\""), "\""]);
    } else {
        out.extend(guard);
        append(out, [text]);
    }
}

fn push_date(out: &mut Vec<u8>, date: NaiveDate) {
    let Ok(year @ ..=9999) = u32::try_from(date.year()) else { return append(out, [&date.to_string()]) };
    let digit = |number: u32| b'0' + (number % 10) as u8;
    let (month, day) = (date.month(), date.day());
    out.extend([digit(year / 1000), digit(year / 100), digit(year / 10), digit(year), b'-']);
    out.extend([digit(month / 10), digit(month), b'-', digit(day / 10), digit(day)]);
}

/// Whole numbers in full, others to seven significant digits. A national file has two million, and `format!` is slow.
fn push_number(out: &mut Vec<u8>, number: f64) {
    let size = number.abs();
    if size >= 1e15 || (size < 1e-9 && size > 0.0) {
        return append(out, [&format!("{number:.6e}")]);
    }
    if (0.01..9.99).contains(&number) {
        return push_small(out, number);
    }
    const POWERS: [f64; 16] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
    // The binary exponent gives the decimal one, or one less.
    let magnitude = (((size.to_bits() >> 52) as i32 - 1023) * 1233) >> 12;
    let decimals = if size as i64 as f64 == size { 0 } else { (6 - magnitude).clamp(1, 15) as usize };
    let decimals = decimals - usize::from(decimals > 1 && size * POWERS[decimals] >= 1e7);
    let (mut digits, mut decimals) = ((size * POWERS[decimals] + 0.5) as i64 as u64, decimals);
    while decimals > 0 && digits.is_multiple_of(10) {
        (digits, decimals) = (digits / 10, decimals - 1);
    }
    // From the right, into a buffer that is copied once.
    let (mut text, mut start) = ([b'-'; 24], 24);
    while digits > 0 || 24 - start <= decimals {
        start -= 1;
        text[start] = b'0' + (digits % 10) as u8;
        digits /= 10;
        if 24 - start == decimals {
            start -= 1;
            text[start] = b'.';
            (text[start - 1], start) = if digits == 0 { (b'0', start - 1) } else { (b'-', start) };
        }
    }
    out.extend_from_slice(&text[start - usize::from(number < 0.0)..]);
}

/// The same for 0.01 to 9.99, where nearly every R_t lies, with no loop over the digits.
fn push_small(out: &mut Vec<u8>, number: f64) {
    let (scale, unit) = match number {
        1.0.. => (1e6, 100),
        0.1.. => (1e7, 10),
        _ => (1e8, 1),
    };
    let scaled = u64::from((number * scale + 0.5) as u32 * unit);
    // The eight decimals, one to a byte, by halving them three times within one word.
    let fraction = scaled % 100_000_000;
    let fours = (fraction / 10_000) | ((fraction % 10_000) << 32);
    let upper_twos = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = upper_twos | ((fours - 100 * upper_twos) << 16);
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    let digits = tens | ((twos - 10 * tens) << 8);
    let kept = 8 - digits.leading_zeros() as usize / 8;
    let end = out.len() + 1 + kept + usize::from(kept > 0);
    let mut text = [b'0' + (scaled / 100_000_000) as u8, b'.', 0, 0, 0, 0, 0, 0, 0, 0];
    text[2..].copy_from_slice(&(digits | u64::from_le_bytes([b'0'; 8])).to_le_bytes());
    out.extend_from_slice(&text);
    out.truncate(end);
}

/// One result being written: its header, then batches of rows in order.
pub struct Sheet<W: Write> {
    out: W,
    /// A table's rows, held back until their widths are known.
    held: Rows,
    started: bool,
}

impl<W: Write> Sheet<W> {
    /// A sheet with these `columns`.
    pub fn new(out: W, format: Format, columns: &'static [&'static str]) -> Self {
        Self { out, held: Rows { format, columns, text: Vec::new() }, started: false }
    }

    /// A maker of empty batches for this sheet.
    pub fn batches(&self) -> impl Fn() -> Rows + Sync + use<W> {
        let Rows { format, columns, .. } = self.held;
        move || Rows { format, columns, text: Vec::with_capacity(1 << 16) }
    }

    /// Writes the next batch.
    pub fn write(&mut self, rows: &Rows) -> io::Result<()> {
        if rows.text.is_empty() {
            return Ok(());
        }
        let (opening, text) = match (rows.format, std::mem::replace(&mut self.started, true)) {
            (Format::Table, _) => return self.held.text.write_all(&rows.text),
            (Format::Csv, false) => (rows.columns.join(",") + "\n", &rows.text[..]),
            (Format::Json, false) => ("[".into(), &rows.text[1..]),
            (_, true) => (String::new(), &rows.text[..]),
        };
        self.out.write_all(opening.as_bytes()).and_then(|()| self.out.write_all(text))
    }

    /// Ends the sheet.
    pub fn finish(mut self) -> io::Result<()> {
        match (self.held.format, self.started) {
            (Format::Table, _) => self.write_table()?,
            (Format::Csv, false) => writeln!(self.out, "{}", self.held.columns.join(","))?,
            (Format::Csv, true) => {}
            (Format::Json, started) => writeln!(self.out, "{}]", if started { "\n" } else { "[" })?,
        }
        self.out.flush()
    }

    /// Columns with nothing in them are left out.
    fn write_table(&mut self) -> io::Result<()> {
        let held = String::from_utf8_lossy(&self.held.text);
        let rows = || held.lines().map(|line| line.split_terminator(CELL_END).collect::<Vec<_>>());
        let mut shapes = vec![(usize::from(!self.started), false); self.held.columns.len()];
        for row in rows() {
            for ((width, right), cell) in shapes.iter_mut().zip(row) {
                (*width, *right) =
                    (cell.trim_start_matches(RIGHT).width().max(*width), *right || cell.starts_with(RIGHT));
            }
        }
        let mut out = io::BufWriter::new(&mut self.out);
        for row in std::iter::once(self.held.columns.to_vec()).chain(rows()) {
            let mut line = String::new();
            for ((cell, name), (width, right)) in
                row.iter().zip(self.held.columns).zip(&shapes).filter(|(_, shape)| shape.0 > 0)
            {
                let cell = cell.trim_start_matches(RIGHT);
                let padding = " ".repeat(name.len().max(*width) - cell.width());
                line.extend(if *right { [&padding, cell, "  "] } else { [cell, &padding, "  "] });
            }
            writeln!(out, "{}", line.trim_end())?;
        }
        out.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::testing::seeded;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(2000))]
        #[test]
        fn numbers_read_back_to_six_digits(mantissa in -10.0..10.0_f64, exponent in prop_oneof![-2..1, -14..18]) {
            let (number, mut text) = (mantissa * 10_f64.powi(exponent), Vec::new());
            push_number(&mut text, number);
            prop_assert!((serde_json::from_slice::<f64>(&text).unwrap() - number).abs() <= 6e-7 * number.abs(), "{number}");
        }
    }

    #[test]
    fn wide_characters_line_up_in_a_table() {
        let mut out = Vec::new();
        let mut sheet = Sheet::new(&mut out, Format::Table, &["region", "cases", "flag"]);
        let mut rows = sheet.batches()();
        rows.push(&[Cell::Text("東京都庁"), Cell::Count(Some(1234.0)), Cell::Text("")]);
        rows.push(&[Cell::Text("Pune\u{301}"), Cell::Count(Some(5.0)), Cell::Text("")]);
        sheet.write(&rows).unwrap();
        sheet.finish().unwrap();
        assert_eq!(String::from_utf8(out).unwrap(), "region    cases\n東京都庁  1,234\nPune\u{301}          5\n");
    }
}

//! One sheet, written out as text cell by cell.

use crate::input::{Result, limits, source};
use std::collections::BTreeMap;
use std::io::ErrorKind;

/// No workbook has more rows than this.
const MOST_ROWS: usize = 1 << 21;

/// A cell that starts with a digit is a figure if it has fewer bytes than this.
const TOO_LONG_FOR_FIGURE: usize = 26;

/// What a cell holds.
#[derive(Debug, Clone, PartialEq)]
pub enum SheetCell {
    Number(f64),
    /// Anything else, dates included.
    Text(String),
}

/// A sheet as tab-separated text.
#[derive(Debug, Default)]
pub struct Sheet {
    pub text: String,
    /// How many cells start with a digit.
    pub figures: usize,
    /// Whether its serial numbers count from 1904.
    pub from_1904: bool,
}

/// Takes a sheet's cells in reading order.
#[derive(Default)]
pub struct Writer {
    sheet: Sheet,
    row: usize,
    /// The filled cells of that row, by column.
    cells: BTreeMap<usize, SheetCell>,
    /// Whether that row has had a text of its own so far.
    has_label: bool,
    /// The widest row so far.
    width: usize,
    /// The cells that are merged with those below them, by column, each with its last row.
    merged: BTreeMap<usize, (SheetCell, usize)>,
}

impl Writer {
    /// Takes a `cell` that is merged over this many `rows`.
    pub fn push(&mut self, row: usize, column: usize, cell: SheetCell, rows: usize) -> Result<()> {
        if column >= limits::COLUMNS || row > MOST_ROWS {
            return Err(source::explain(&ErrorKind::FileTooLarge.into()));
        }
        while self.row < row {
            self.end_row()?;
        }
        let is_text = matches!(cell, SheetCell::Text(_));
        // A year or week holds for every row beside it. A count, which comes after the labels, must
        // not be repeated.
        if rows > 1 && (is_text || !self.has_label) {
            let last_row = row.saturating_add(rows - 1);
            self.merged.insert(column, (cell.clone(), last_row));
        }
        self.has_label |= is_text;
        self.cells.insert(column, cell);
        Ok(())
    }

    /// The finished sheet.
    pub fn finish(mut self) -> Result<Sheet> {
        self.end_row()?;
        Ok(self.sheet)
    }

    fn end_row(&mut self) -> Result<()> {
        let mut cells = std::mem::take(&mut self.cells);
        if !cells.is_empty() {
            self.merged.retain(|_, (_, last_row)| *last_row >= self.row);
            for (column, (cell, _)) in &self.merged {
                cells.entry(*column).or_insert_with(|| cell.clone());
            }
            self.write(&cells);
        }
        self.sheet.text.push('\n');
        self.row += 1;
        self.has_label = false;
        if self.sheet.text.len() > limits::FILE_BYTES {
            return Err(source::explain(&ErrorKind::FileTooLarge.into()));
        }
        Ok(())
    }

    fn write(&mut self, cells: &BTreeMap<usize, SheetCell>) {
        let text = &mut self.sheet.text;
        let mut reached = 0;
        for (column, cell) in cells {
            text.extend(std::iter::repeat_n('\t', column - reached));
            reached = *column;
            let written = cell.written();
            let opens_with_digit = written.starts_with(|c: char| c.is_ascii_digit());
            if opens_with_digit && written.len() < TOO_LONG_FOR_FIGURE {
                self.sheet.figures += 1;
            }
            text.push_str(&written);
        }
        // A sheet leaves out its empty cells, and a short row would look cut off.
        self.width = self.width.max(reached);
        text.extend(std::iter::repeat_n('\t', self.width - reached));
    }
}

impl SheetCell {
    /// As tab-separated text has it.
    pub fn written(&self) -> String {
        match self {
            // A fourth decimal keeps 1.234 from being taken for a thousand.
            Self::Number(number) if number.fract() != 0.0 => format!("{number}0000"),
            Self::Number(number) => number.to_string(),
            Self::Text(text) if text.contains(['\t', '\n', '\r', '"']) => {
                let one_line = text.replace(['\t', '\n', '\r'], " ");
                format!("\"{}\"", one_line.replace('"', "\"\""))
            }
            Self::Text(text) => text.clone(),
        }
    }
}

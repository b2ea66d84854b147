//! One row's cells, with merged ones filled in and doubtful ones held back.

use super::scanned::Entry;
use crate::input::cells::unwrap_cell;
use crate::input::columns::ColumnHeader;
use crate::input::table::{Record, Table};
use std::ops::Range;

/// One row, with its merged cells filled in.
pub struct FilledRow<'a> {
    record: Record<'a>,
    above: &'a MergedCells,
    /// How many of its cells are whole and in their own column.
    trusted: usize,
    offset: u32,
}

impl<'a> FilledRow<'a> {
    /// The `record` that takes this `span` of `table`.
    pub fn new(
        table: &Table,
        record: Record<'a>,
        span: &Range<usize>,
        above: &'a MergedCells,
    ) -> Self {
        Self {
            record,
            above,
            trusted: trusted(table, record, span),
            offset: span.start as u32,
        }
    }

    pub fn cell(&self, column: &ColumnHeader) -> &'a str {
        match self.above.text_in(column) {
            Some(text) => text,
            None => written(self.record, column.index),
        }
    }

    /// The cell in `column`, if it can be trusted.
    pub fn count(&self, column: &ColumnHeader) -> Option<&'a str> {
        (column.index < self.trusted).then(|| self.cell(column))
    }

    /// An entry in this row.
    pub fn entry(&self, region: u32, date: u32) -> Entry {
        Entry {
            region,
            date,
            offset: self.offset,
        }
    }
}

/// The position of each merged column, with the text that it last had.
pub struct MergedCells(Vec<(usize, String)>);

impl MergedCells {
    pub fn new(columns: &[ColumnHeader]) -> Self {
        let blank = |column: &ColumnHeader| (column.index, String::new());
        Self(columns.iter().map(blank).collect())
    }

    /// Takes the texts that `record` has.
    pub fn follow(&mut self, record: Record) {
        for (index, text) in &mut self.0 {
            let cell = written(record, *index);
            if !cell.is_empty() {
                cell.clone_into(text);
            }
        }
    }

    fn text_in(&self, column: &ColumnHeader) -> Option<&str> {
        let (_, text) = self.0.iter().find(|(index, _)| *index == column.index)?;
        Some(text)
    }
}

fn written(record: Record<'_>, index: usize) -> &str {
    unwrap_cell(record.get(index).unwrap_or(""))
}

/// How many cells of the row with this `span` can be trusted.
fn trusted(table: &Table, record: Record, span: &Range<usize>) -> usize {
    let width = table.header.len();
    // More cells than headers mean a stray delimiter, as in an unquoted 1,234: any cell may have
    // moved.
    let is_filled = |cell: &str| !cell.trim().is_empty();
    let overflows = record.len() > width && record.iter().skip(width).any(is_filled);
    let is_cut_short = record.len() < width && table.is_unterminated(span);
    if overflows && !table.has_fixed_columns {
        0
    } else {
        record.len() - usize::from(is_cut_short)
    }
}

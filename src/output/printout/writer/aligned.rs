//! Rows as an aligned table, held back as text until the width of every column is known.

use rayon::prelude::*;
use std::io::{self, Write};
use unicode_width::UnicodeWidthStr;

/// Ends each cell of a held row. Cleaned text cannot hold it.
const CELL_END: u8 = 0x1f;

/// The spaces between columns.
const GAP: usize = 2;

/// How many batches of rows are laid out at once.
const BATCHES_AT_ONCE: usize = 64;

/// What the cells of one column have in common.
#[derive(Debug, Clone, Copy, Default)]
pub struct ColumnShape {
    width: usize,
    is_right_aligned: bool,
}

impl ColumnShape {
    /// Ends the cell that `text` holds from `start`, and takes its measure.
    pub fn end_cell(&mut self, text: &mut Vec<u8>, start: usize, is_figure: bool) {
        let width = width_of(&text[start..]);
        self.widen(Self {
            width,
            is_right_aligned: is_figure && width > 0,
        });
        text.push(CELL_END);
    }

    fn widen(&mut self, other: Self) {
        self.width = self.width.max(other.width);
        self.is_right_aligned |= other.is_right_aligned;
    }
}

fn width_of(cell: &[u8]) -> usize {
    if cell.is_ascii() {
        cell.len()
    } else {
        String::from_utf8_lossy(cell).width()
    }
}

/// The rows that are held.
pub struct Aligned {
    columns: &'static [&'static str],
    shapes: Vec<ColumnShape>,
    batches: Vec<Box<[u8]>>,
}

impl Aligned {
    /// No rows yet, under these `columns`.
    pub fn new(columns: &'static [&'static str]) -> Self {
        Self {
            columns,
            shapes: vec![ColumnShape::default(); columns.len()],
            batches: Vec::new(),
        }
    }

    /// Adds the rows in `text`, whose columns have these `shapes`.
    pub fn hold(&mut self, text: &[u8], shapes: &[ColumnShape]) {
        self.batches.push(text.into());
        for (ours, theirs) in self.shapes.iter_mut().zip(shapes) {
            ours.widen(*theirs);
        }
    }

    /// Writes the table. Columns with nothing in them are left out, unless there are no rows at
    /// all.
    pub fn write(mut self, out: &mut impl Write) -> io::Result<()> {
        let mut heading = Vec::new();
        for (name, shape) in self.columns.iter().zip(&mut self.shapes) {
            heading.extend(name.bytes().chain([CELL_END]));
            if shape.width > 0 || self.batches.is_empty() {
                shape.width = shape.width.max(name.len());
            }
        }
        out.write_all(&self.lay_out(&heading))?;
        for batches in self.batches.chunks(BATCHES_AT_ONCE) {
            let laid_out: Vec<Vec<u8>> = batches
                .par_iter()
                .map(|batch| self.lay_out(batch))
                .collect();
            for text in laid_out {
                out.write_all(&text)?;
            }
        }
        Ok(())
    }

    fn lay_out(&self, batch: &[u8]) -> Vec<u8> {
        let mut text = Vec::with_capacity(2 * batch.len());
        let rows = batch.split(|byte| *byte == b'\n');
        for row in rows.filter(|row| !row.is_empty()) {
            // Spaces are owed until a cell follows them, so that no line ends in any.
            let mut owed = 0;
            let cells = row.split(|byte| *byte == CELL_END).zip(&self.shapes);
            for (cell, shape) in cells.filter(|(_, shape)| shape.width > 0) {
                let padding = shape.width - width_of(cell);
                let before = if shape.is_right_aligned { padding } else { 0 };
                owed += before;
                if !cell.is_empty() {
                    text.resize(text.len() + std::mem::take(&mut owed), b' ');
                    text.extend_from_slice(cell);
                }
                owed += padding - before + GAP;
            }
            text.push(b'\n');
        }
        text
    }
}

//! Records with named fields, written out as tab-separated text under one header.

use super::workbook::SheetCell;
use crate::input::{InputError, Result, limits, source};
use foldhash::HashMap;
use std::io::ErrorKind;

/// Takes records one field at a time. A field may first appear in any record.
#[derive(Default)]
pub struct Grid {
    names: Vec<String>,
    positions: HashMap<String, usize>,
    /// The cells of the record in hand.
    cells: Vec<String>,
    body: String,
}

impl Grid {
    /// Gives the record in hand this `cell`, or a blank, under `name`.
    pub fn set(&mut self, name: &str, cell: Option<SheetCell>) -> Result<()> {
        let position = match self.positions.get(name) {
            Some(position) => *position,
            None => self.add_column(name)?,
        };
        self.cells[position] = cell.map(|cell| cell.written()).unwrap_or_default();
        Ok(())
    }

    fn add_column(&mut self, name: &str) -> Result<usize> {
        if self.names.len() == limits::COLUMNS {
            let remedy = "Keep only the fields you need";
            return Err(InputError::past_limit(
                "the number of fields",
                limits::COLUMNS,
                remedy,
            ));
        }
        self.positions.insert(name.into(), self.names.len());
        self.names.push(SheetCell::Text(name.into()).written());
        self.cells.push(String::new());
        Ok(self.names.len() - 1)
    }

    pub fn end_record(&mut self) -> Result<()> {
        self.body.push_str(&self.cells.join("\t"));
        self.body.push('\n');
        self.cells.iter_mut().for_each(String::clear);
        if self.body.len() > limits::FILE_BYTES {
            return Err(source::explain(&ErrorKind::FileTooLarge.into()));
        }
        Ok(())
    }

    /// The text, in which record `n` is on line `n + 1`.
    pub fn finish(mut self) -> String {
        self.body.insert_str(0, &(self.names.join("\t") + "\n"));
        self.body
    }
}

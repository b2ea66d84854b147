//! A table's rows: all of them, a sample, or the one at some offset.

use super::records::{self, Record, Records};
use crate::input::{InputError, Notes, Result, limits};
use crate::text::counted;
use rayon::prelude::*;
use std::borrow::Cow;
use std::ops::Range;

/// A part of the data ends with the first line that takes it past this many bytes.
const PART_BYTES: usize = 1 << 18;

/// A sample is taken from this many places, or from the start of data with fewer than
/// `SMALL_BYTES`.
const SAMPLE_PLACES: usize = 40;

const SMALL_BYTES: usize = 20_000;

/// It has about this many cells, in at most this many rows.
const SAMPLE_CELLS: usize = 80_000;

const SAMPLE_ROWS: usize = 1200;

/// A file's text, with its delimiter and header found.
pub struct Table<'a> {
    pub(super) text: Cow<'a, str>,
    /// Where the table proper starts, after any byte-order mark or `sep=` hint.
    pub(super) start: usize,
    /// Where its data start and end.
    pub(super) body: Range<usize>,
    pub(super) delimiter: u8,
    /// The name of each column, cleaned and never empty.
    pub header: Vec<String>,
    /// The text above the header.
    pub titles: Vec<String>,
    /// The names of its workbook's sheets. Empty for a text file.
    pub sheets: Vec<String>,
    /// Whether a cell can never have slipped into another column, as in a workbook.
    pub has_fixed_columns: bool,
    /// Whether its serial numbers count from 1904.
    pub from_1904: bool,
    /// How it was read.
    pub notes: Notes,
}

/// A row, its cells cleaned.
#[derive(Clone)]
pub struct Row {
    /// The line it starts on.
    pub line: usize,
    /// Its cells, which may be fewer than the columns.
    pub cells: Vec<String>,
}

impl Row {
    /// The cell in `column`; empty if the row is shorter.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

impl Table<'_> {
    /// The size of its data.
    pub fn bytes(&self) -> usize {
        self.body.len()
    }

    /// The data in parts of a few hundred kilobytes that can be read independently, unless they
    /// must be read `in_order`.
    pub fn parts(&self, in_order: bool) -> Vec<Range<usize>> {
        // Inside quotes, a line ending need not end a row.
        if in_order || memchr::memchr(b'"', self.text[self.body.clone()].as_bytes()).is_some() {
            return vec![self.body.clone()];
        }
        let mut parts = Vec::new();
        let mut start = self.body.start;
        loop {
            let least_end = (start + PART_BYTES).min(self.body.end);
            let end = next_line(&self.text[..self.body.end], least_end);
            parts.push(start..end);
            if end == self.body.end {
                return parts;
            }
            start = end;
        }
    }

    /// Calls `visit` with each row of `part` that is not blank, and the span of text it takes.
    pub fn for_each_row(
        &self,
        part: Range<usize>,
        mut visit: impl FnMut(Record, Range<usize>) -> Result<()>,
    ) -> Result<()> {
        let body = &self.text[part.clone()];
        let has_quotes = memchr::memchr(b'"', body.as_bytes()).is_some();
        let mut records = Records::new(body, self.delimiter);
        while let Some((record, span)) = records.next() {
            let at = part.start + span.start;
            let locate = |error: InputError| error.at_line(self.line_of(at));
            if has_quotes {
                let is_last = span.end == body.len();
                self.check_quotes(&body[span.clone()], is_last)
                    .map_err(locate)?;
            }
            if span.len() > limits::CELL_BYTES {
                check_cell_lengths(record).map_err(locate)?;
            }
            if !record.is_blank() {
                visit(record, at..part.start + span.end)?;
            }
        }
        Ok(())
    }

    /// Fails if quotation marks have made the text of a `record` swallow other rows.
    fn check_quotes(&self, record: &str, is_last: bool) -> Result<()> {
        if records::has_open_quote(record, is_last, self.delimiter) {
            return Err(InputError::new(
                "a quotation mark is opened and never closed. Close or remove it",
            ));
        }
        if let Some(rows) = records::rows_within_quotes(record, self.header.len(), self.delimiter) {
            let rows = counted(rows, "row");
            return Err(InputError::new(format!(
                "a stray quotation mark here and another further down make one cell of {rows}. \
                 Remove both, or close each"
            )));
        }
        Ok(())
    }

    /// Every row of a small table.
    pub fn rows(&self) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        let mut line = 1;
        let mut counted_to = self.start;
        self.for_each_row(self.body.clone(), |record, span| {
            if rows.len() == limits::SURVEY_ROWS
                || rows.len() * self.header.len() > limits::COUNTS / 2
            {
                return Err(InputError::past_limit(
                    "the number of rows",
                    rows.len(),
                    "Give a sample of them",
                ));
            }
            let at = self.skip_line_ends(span.start);
            line += newlines(&self.text[counted_to..at]);
            counted_to = at;
            let cells = record.cells();
            // Files that were joined end to end repeat their header.
            if cells != self.header {
                rows.push(Row { line, cells });
            }
            Ok(())
        })?;
        if rows.is_empty() {
            Err(no_rows())
        } else {
            Ok(rows)
        }
    }

    /// Rows from all over the table, enough to tell what its columns hold.
    pub fn sample(&self) -> Vec<Vec<String>> {
        let body = &self.text[self.body.clone()];
        let line_start = |place: usize| match body.len() * place / SAMPLE_PLACES {
            0 => 0,
            at => next_line(body, at),
        };
        let places = if body.len() < SMALL_BYTES {
            1
        } else {
            SAMPLE_PLACES
        };
        let wanted = (SAMPLE_CELLS / self.header.len()).clamp(SAMPLE_PLACES, SAMPLE_ROWS);
        let rows_at = |place: usize| {
            let stretch = if places == 1 {
                body
            } else {
                &body[line_start(place)..line_start(place + 1)]
            };
            let mut records = Records::new(stretch, self.delimiter);
            std::iter::from_fn(move || Some(records.next()?.0.cells())).take(wanted / places)
        };
        let mut rows: Vec<Vec<String>> =
            (0..places).into_par_iter().flat_map_iter(rows_at).collect();
        rows.retain(|row| row.iter().any(|cell| !cell.is_empty()) && *row != self.header);
        rows
    }

    /// All that its rows up to the offset `end` are read from.
    pub fn identity_up_to(&self, end: usize) -> impl std::hash::Hash {
        (
            &self.text[..end],
            self.delimiter,
            &self.header,
            self.has_fixed_columns,
        )
    }

    /// The row whose span starts at `offset`.
    pub fn cells_at(&self, offset: usize) -> Vec<String> {
        let mut records = Records::new(&self.text[offset..self.body.end], self.delimiter);
        records
            .next()
            .map_or(Vec::new(), |(record, _)| record.cells())
    }

    /// The text of the line at `offset`.
    pub fn line_at(&self, offset: usize) -> &str {
        let rest = &self.text[self.skip_line_ends(offset)..];
        rest.lines().next().unwrap_or("")
    }

    /// Whether the row with this `span` is the last, and has no line ending.
    pub fn is_unterminated(&self, span: &Range<usize>) -> bool {
        span.end == self.body.end && !self.text[..span.end].ends_with(['\n', '\r'])
    }

    /// The line of the row whose span starts at `offset`. The csv crate miscounts CRLF and blank
    /// lines.
    pub fn line_of(&self, offset: usize) -> usize {
        1 + newlines(&self.text[self.start..self.skip_line_ends(offset)])
    }

    fn skip_line_ends(&self, offset: usize) -> usize {
        self.text.len() - self.text[offset..].trim_start_matches(['\r', '\n']).len()
    }
}

/// The error for a table with nothing below its header.
pub(in crate::input) fn no_rows() -> InputError {
    InputError::new("there are no rows of data below the header")
}

pub fn newlines(text: &str) -> usize {
    memchr::memchr_iter(b'\n', text.as_bytes()).count()
}

/// Where the line after the one at `offset` starts, or else the end of `text`.
fn next_line(text: &str, offset: usize) -> usize {
    match memchr::memchr(b'\n', &text.as_bytes()[offset..]) {
        Some(at) => offset + at + 1,
        None => text.len(),
    }
}

fn check_cell_lengths(record: Record) -> Result<()> {
    if record.iter().all(|cell| cell.len() <= limits::CELL_BYTES) {
        return Ok(());
    }
    let what = "a cell's length in bytes";
    Err(InputError::past_limit(
        what,
        limits::CELL_BYTES,
        "Shorten it",
    ))
}

//! Splitting text into records, and noticing where quotation marks have gone wrong.

use crate::input::cells::unwrap_cell;
use crate::input::limits;
use crate::text::clean;
use csv::StringRecord;
use std::ops::Range;

/// How many records tell a table's delimiter and header.
const LOOK_AT: usize = 80;

/// They are looked for within this many bytes.
const LOOK_AT_BYTES: usize = 4 << 20;

/// The records of some text, read into one reused buffer.
pub struct Records<'t> {
    reader: csv::Reader<&'t [u8]>,
    pub record: StringRecord,
}

impl<'t> Records<'t> {
    pub fn new(text: &'t str, delimiter: u8) -> Self {
        let mut builder = csv::ReaderBuilder::new();
        builder
            .delimiter(delimiter)
            .has_headers(false)
            .flexible(true);
        Self {
            reader: builder.from_reader(text.as_bytes()),
            record: StringRecord::new(),
        }
    }

    /// Reads the next record and gives its span. Valid text in memory cannot fail to read.
    pub fn advance(&mut self) -> Option<Range<usize>> {
        let start = self.reader.position().byte() as usize;
        let has_record = self.reader.read_record(&mut self.record).ok()?;
        let end = self.reader.position().byte() as usize;
        has_record.then_some(start..end)
    }
}

/// The cells of `record`, cleaned.
pub fn cells(record: &StringRecord) -> Vec<String> {
    record
        .iter()
        .take(limits::COLUMNS + 1)
        .map(|cell| clean(unwrap_cell(cell)))
        .collect()
}

/// A record near the top of a file.
pub struct Opening {
    pub span: Range<usize>,
    pub cells: Vec<String>,
}

impl Opening {
    /// How many of its cells hold something.
    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    /// The cell in `column`; empty if the record is shorter.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

/// The first records that are not blank.
pub fn opening(text: &str, delimiter: u8) -> Vec<Opening> {
    let end = text.floor_char_boundary(LOOK_AT_BYTES);
    let mut records = Records::new(&text[..end], delimiter);
    let all = std::iter::from_fn(|| {
        Some(Opening {
            span: records.advance()?,
            cells: cells(&records.record),
        })
    });
    all.filter(|row| row.filled() > 0).take(LOOK_AT).collect()
}

/// Whether a record swallowed what follows it. An odd quote inside a cell, as in `5" tall`,
/// swallows nothing.
pub fn has_open_quote(record: &str, is_last: bool, delimiter: u8) -> bool {
    let quotes = memchr::memchr_iter(b'"', record.as_bytes()).count();
    if quotes.is_multiple_of(2) {
        return false;
    }
    let last_cell = record.rsplit(char::from(delimiter)).next().unwrap_or("");
    record.trim().contains('\n') || (is_last && last_cell.trim_start().starts_with('"'))
}

/// How many rows of a table this `width` lie between two stray quotation marks in `record`, if any
/// do. The lines of a real cell do not each have a row's worth of delimiters.
pub fn rows_within_quotes(record: &str, width: usize, delimiter: u8) -> Option<usize> {
    let record = record.trim();
    if width <= 1 || memchr::memchr(b'\n', record.as_bytes()).is_none() {
        return None;
    }
    let lines = || record.lines().filter(|line| !line.trim().is_empty());
    let is_a_row =
        |line: &str| memchr::memchr_iter(delimiter, line.as_bytes()).count() + 1 >= width;
    lines().all(is_a_row).then(|| lines().count())
}

//! Splitting text into records, and noticing where quotation marks have gone wrong.

use crate::input::cells::unwrap_cell;
use crate::input::limits;
use crate::text::clean;
use csv::StringRecord;
use std::ops::Range;
use wide::u8x16;

/// How many records tell a table's delimiter and header.
const LOOK_AT: usize = 80;

/// They are looked for within this many bytes.
const LOOK_AT_BYTES: usize = 4 << 20;

/// A line is searched this many bytes at a time. Most then take one turn, which the processor can
/// predict.
const BLOCK_BYTES: usize = 64;

/// One record's cells.
#[derive(Clone, Copy)]
pub struct Record<'r> {
    text: &'r str,
    /// Where each cell ends in the text.
    ends: &'r [usize],
    /// The bytes between one cell and the next.
    gap: usize,
}

impl<'r> Record<'r> {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<&'r str> {
        let end = *self.ends.get(index)?;
        let start = index
            .checked_sub(1)
            .map_or(0, |before| self.ends[before] + self.gap);
        self.text.get(start..end)
    }

    pub fn iter(self) -> impl Iterator<Item = &'r str> {
        (0..self.len()).filter_map(move |index| self.get(index))
    }

    pub fn is_blank(&self) -> bool {
        let is_blank = |cell: &str| cell.chars().all(char::is_whitespace);
        self.iter().all(is_blank)
    }

    /// Its cells, cleaned.
    pub fn cells(self) -> Vec<String> {
        self.iter()
            .take(limits::COLUMNS + 1)
            .map(|cell| clean(unwrap_cell(cell)))
            .collect()
    }
}

type TextReader<'t> = csv::Reader<&'t [u8]>;

/// The records of some text, one at a time. A line without quotation marks is split where it stands,
/// which is several times faster. From the first that has one, the csv crate takes over.
pub struct Records<'t> {
    text: &'t str,
    delimiter: u8,
    /// Where the next record's span starts, or where the crate took over.
    position: usize,
    quoted: Option<Box<(TextReader<'t>, StringRecord)>>,
    ends: Vec<usize>,
}

impl<'t> Records<'t> {
    pub fn new(text: &'t str, delimiter: u8) -> Self {
        Self {
            text,
            delimiter,
            position: 0,
            quoted: None,
            ends: Vec::new(),
        }
    }

    /// The next record and its span, which takes in any blank lines before it.
    pub fn next(&mut self) -> Option<(Record<'_>, Range<usize>)> {
        if self.quoted.is_none() {
            let rest = &self.text.as_bytes()[self.position..];
            let start = self.position + rest.iter().position(|byte| !b"\r\n".contains(byte))?;
            if let Some(end) = self.split_line(start) {
                let span = self.position..self.text.len().min(end + 1);
                self.position = span.end;
                return Some((
                    Record {
                        text: &self.text[start..end],
                        ends: &self.ends,
                        gap: 1,
                    },
                    span,
                ));
            }
        }
        self.next_quoted()
    }

    /// Finds the ends of the cells of the line at `start`, and gives its own, unless it has a quotation mark.
    fn split_line(&mut self, start: usize) -> Option<usize> {
        self.ends.clear();
        let line = &self.text.as_bytes()[start..];
        for offset in (0..=line.len()).step_by(BLOCK_BYTES) {
            let rest = &line[offset..];
            let padded = || std::array::from_fn(|at| rest.get(at).copied().unwrap_or(b'\n'));
            let block = rest.first_chunk().copied().unwrap_or_else(padded);
            let stops = positions_in(&block, *b"\n\r\"");
            let before_stop = stops.wrapping_sub(1) & !stops;
            let mut delimiters = positions_in(&block, [self.delimiter]) & before_stop;
            while delimiters != 0 {
                self.ends
                    .push(offset + delimiters.trailing_zeros() as usize);
                delimiters &= delimiters - 1;
            }
            if stops != 0 {
                let length = offset + stops.trailing_zeros() as usize;
                self.ends.push(length);
                return (line.get(length) != Some(&b'"')).then_some(start + length);
            }
        }
        None
    }

    /// Valid text in memory cannot fail to read.
    fn next_quoted(&mut self) -> Option<(Record<'_>, Range<usize>)> {
        let (reader, record) = &mut **self.quoted.get_or_insert_with(|| {
            let mut builder = csv::ReaderBuilder::new();
            builder
                .delimiter(self.delimiter)
                .has_headers(false)
                .flexible(true);
            Box::new((
                builder.from_reader(&self.text.as_bytes()[self.position..]),
                StringRecord::new(),
            ))
        });
        let start = self.position + reader.position().byte() as usize;
        if !reader.read_record(record).ok()? {
            return None;
        }
        self.ends.clear();
        self.ends
            .extend((0..record.len()).filter_map(|index| Some(record.range(index)?.end)));
        let span = start..self.position + reader.position().byte() as usize;
        Some((
            Record {
                text: record.as_slice(),
                ends: &self.ends,
                gap: 0,
            },
            span,
        ))
    }
}

/// A bit for each byte of `block`, set where it is one of those `wanted`.
fn positions_in<const N: usize>(block: &[u8; BLOCK_BYTES], wanted: [u8; N]) -> u64 {
    let mut positions = 0;
    for (at, lanes) in block.as_chunks::<16>().0.iter().enumerate() {
        let bytes = u8x16::from_array(*lanes);
        let or_is = |found: u8x16, byte: u8| found | bytes.simd_eq(u8x16::splat(byte));
        let found = wanted.into_iter().fold(u8x16::ZERO, or_is);
        positions |= u64::from(found.to_bitmask()) << (16 * at);
    }
    positions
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
        let (record, span) = records.next()?;
        Some(Opening {
            span,
            cells: record.cells(),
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::fixtures::seeded;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn records_and_their_spans_are_those_of_the_csv_crate(text in "([ab é,,,\r\n]{0,30}([a,]{50,140})?\"?){0,3}") {
            let mut theirs = csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(text.as_bytes());
            let mut ours = Records::new(&text, b',');
            let mut expected = StringRecord::new();
            let mut start = 0;
            while theirs.read_record(&mut expected).unwrap() {
                let (record, span) = ours.next().unwrap();
                prop_assert!(record.iter().eq(&expected));
                prop_assert_eq!(span.clone(), start..theirs.position().byte() as usize);
                start = span.end;
            }
            prop_assert!(ours.next().is_none());
        }
    }
}

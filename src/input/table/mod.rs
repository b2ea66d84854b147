//! The one table reader, which serves cases, pairs, households and weights.

mod blocks;
mod decode;
mod delimiter;
mod header;
mod records;
mod workbook;

pub use decode::{is_container, unpacked};

use super::cells::dates::DateOrder;
use super::cells::numbers::DecimalMark;
use super::{InputError, Notes, Result, limits};
use crate::text::counted;
use csv::StringRecord;
use decode::Decoded;
use records::{Records, cells};
use std::borrow::Cow;
use std::ops::Range;

/// What the user has settled about how any file is written.
#[derive(Debug, Clone, Default)]
pub struct TableOptions {
    /// A workbook's sheet, by name or number.
    pub sheet: Option<String>,
    /// The text encoding, where the file does not mark it.
    pub encoding: Option<&'static encoding_rs::Encoding>,
    /// The order of day, month and year.
    pub date_order: Option<DateOrder>,
    /// The decimal mark.
    pub decimal: Option<DecimalMark>,
}

/// A file's text, with its delimiter and header found.
pub struct Table<'a> {
    text: Cow<'a, str>,
    /// Where the table proper starts, after any byte-order mark or `sep=` hint.
    start: usize,
    /// Where its data start and end.
    body: Range<usize>,
    delimiter: u8,
    /// The name of each column, cleaned and never empty.
    pub header: Vec<String>,
    /// The text above the header.
    pub titles: Vec<String>,
    /// The names of its workbook's sheets. Empty for a text file.
    pub sheets: Vec<String>,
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

impl<'a> Table<'a> {
    /// Unpacks and decodes `bytes`, and finds the table in them.
    pub fn parse(bytes: &'a [u8], options: &TableOptions) -> Result<Self> {
        let mut notes = Notes::default();
        let Decoded {
            mut text,
            sheets,
            from_1904,
        } = decode::decode(bytes, options, &mut notes)?;
        let mut extent = trimmed(&text);
        check_is_table(&text[extent.clone()])?;
        let hinted = text[extent.clone()]
            .strip_prefix("sep=")
            .and_then(|rest| rest.bytes().next())
            .filter(u8::is_ascii);
        extent.start += hinted.map_or(0, |_| "sep=;".len());
        let mut delimiter = hinted
            .or((!sheets.is_empty()).then_some(b'\t'))
            .or_else(|| delimiter::find(&text[extent.clone()]));
        if delimiter.is_none()
            && let Some(tabbed) = delimiter::spaces_to_tabs(&text[extent.clone()])
        {
            notes.info("Spaces part the columns.");
            extent = 0..tabbed.len();
            text = Cow::Owned(tabbed);
            delimiter = Some(b'\t');
        }
        let delimiter = delimiter.unwrap_or(b',');
        let found = header::find(&text[extent.clone()], delimiter)
            .ok_or_else(|| InputError::new("the file is empty"))?;
        let mut header = name_columns(&found, &mut notes)?;
        let mut body = extent.start + found.span.end..extent.end;
        if let Some(flat) = blocks::flatten(&text[extent.clone()], &found, delimiter) {
            notes.info(format!(
                "The tables under the same header are one, with their titles in the column \"{}\".",
                blocks::COLUMN
            ));
            header.push(blocks::COLUMN.into());
            text.to_mut().replace_range(body.start.., &flat);
            body.end = text.len();
        }
        let titles = found
            .titles
            .into_iter()
            .flat_map(|row| row.cells)
            .filter(|cell| !cell.is_empty())
            .collect();
        Ok(Self {
            text,
            start: extent.start,
            body,
            delimiter,
            header,
            titles,
            sheets,
            from_1904,
            notes,
        })
    }

    /// Whether a cell can never have slipped into another column, as in a workbook.
    pub fn has_fixed_columns(&self) -> bool {
        !self.sheets.is_empty()
    }

    /// The data in parts of a few hundred kilobytes that can be read independently, unless they must be read `in_order`.
    pub fn parts(&self, in_order: bool) -> Vec<Range<usize>> {
        // Inside quotes, a line ending need not end a row.
        if in_order || self.text[self.body.clone()].contains('"') {
            return vec![self.body.clone()];
        }
        let end_of = |start: usize| {
            let from = (start + (1 << 18)).min(self.body.end);
            memchr::memchr(b'\n', &self.text.as_bytes()[from..self.body.end])
                .map_or(self.body.end, |at| from + at + 1)
        };
        let next =
            |part: &Range<usize>| (part.end < self.body.end).then(|| part.end..end_of(part.end));
        std::iter::successors(Some(self.body.start..end_of(self.body.start)), next).collect()
    }

    /// Calls `visit` with each row of `part` that is not blank, and the span of text it takes.
    pub fn for_each_row(
        &self,
        part: Range<usize>,
        mut visit: impl FnMut(&StringRecord, Range<usize>) -> Result<()>,
    ) -> Result<()> {
        let body = &self.text[part.clone()];
        let has_quotes = body.contains('"');
        let mut records = Records::new(body, self.delimiter);
        while let Some(span) = records.advance() {
            let (record, at) = (&records.record, part.start + span.start);
            if has_quotes
                && records::has_open_quote(
                    &body[span.clone()],
                    span.end == body.len(),
                    self.delimiter,
                )
            {
                return Err(InputError::new(
                    "a quotation mark is opened and never closed. Close or remove it",
                )
                .at_line(self.line_of(at)));
            }
            let swallowed = || {
                records::rows_within_quotes(&body[span.clone()], self.header.len(), self.delimiter)
            };
            if let Some(rows) = has_quotes.then(swallowed).flatten() {
                let message = format!(
                    "a stray quotation mark here and another further down make one cell of {}. Remove both, or close each",
                    counted(rows, "row")
                );
                return Err(InputError::new(message).at_line(self.line_of(at)));
            }
            if span.len() > limits::CELL_BYTES
                && record.iter().any(|cell| cell.len() > limits::CELL_BYTES)
            {
                return Err(InputError::past_limit(
                    "a cell's length in bytes",
                    limits::CELL_BYTES,
                    "Shorten it",
                )
                .at_line(self.line_of(at)));
            }
            if !record.as_slice().trim_start().is_empty() {
                visit(record, at..part.start + span.end)?;
            }
        }
        Ok(())
    }

    /// Every row of a small table.
    pub fn rows(&self) -> Result<Vec<Row>> {
        let (mut rows, mut line, mut counted_to) = (Vec::new(), 1, self.start);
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
            let cells = cells(record);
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
        const PLACES: usize = 40;
        let body = &self.text[self.body.clone()];
        let line_start = |place: usize| match body.len() * place / PLACES {
            0 => 0,
            at => memchr::memchr(b'\n', &body.as_bytes()[at..])
                .map_or(body.len(), |found| at + found + 1),
        };
        let places = if body.len() < 20_000 {
            vec![(0, body.len())]
        } else {
            (0..PLACES)
                .map(|i| (line_start(i), line_start(i + 1)))
                .collect()
        };
        let each = (80_000 / self.header.len()).clamp(PLACES, 1200) / places.len();
        let mut rows = Vec::new();
        for (from, to) in places {
            let mut records = Records::new(&body[from..to], self.delimiter);
            rows.extend(
                std::iter::from_fn(|| records.advance().map(|_| cells(&records.record))).take(each),
            );
        }
        rows.retain(|row| row.iter().any(|cell| !cell.is_empty()) && *row != self.header);
        rows
    }

    /// The row whose span starts at `offset`.
    pub fn cells_at(&self, offset: usize) -> Vec<String> {
        let mut records = Records::new(&self.text[offset..self.body.end], self.delimiter);
        records
            .advance()
            .map(|_| cells(&records.record))
            .unwrap_or_default()
    }

    /// The text of the line at `offset`.
    pub fn line_at(&self, offset: usize) -> &str {
        self.text[self.skip_line_ends(offset)..]
            .lines()
            .next()
            .unwrap_or("")
    }

    /// Whether the row with this `span` is the last, and has no line ending.
    pub fn is_unterminated(&self, span: &Range<usize>) -> bool {
        span.end == self.body.end && !self.text[..span.end].ends_with(['\n', '\r'])
    }

    /// The line of the row whose span starts at `offset`. The csv crate miscounts CRLF and blank lines.
    pub fn line_of(&self, offset: usize) -> usize {
        1 + newlines(&self.text[self.start..self.skip_line_ends(offset)])
    }

    fn skip_line_ends(&self, offset: usize) -> usize {
        self.text.len() - self.text[offset..].trim_start_matches(['\r', '\n']).len()
    }
}

/// The error for a table with nothing below its header.
pub(super) fn no_rows() -> InputError {
    InputError::new("there are no rows of data below the header")
}

fn newlines(text: &str) -> usize {
    memchr::memchr_iter(b'\n', text.as_bytes()).count()
}

/// The part of `text` between any byte-order mark and any padding.
fn trimmed(text: &str) -> Range<usize> {
    let end = text.trim_end_matches(['\0', '\u{1a}']).len();
    end - text[..end].trim_start_matches('\u{feff}').len()..end
}

/// A name for each column of the header that was `found`.
fn name_columns(found: &header::Header, notes: &mut Notes) -> Result<Vec<String>> {
    if found.width > limits::COLUMNS {
        return Err(InputError::past_limit(
            "the number of columns",
            limits::COLUMNS,
            "Keep only the columns you need",
        ));
    }
    if !found.titles.is_empty() {
        notes.info(format!(
            "Skipped {} above the header.",
            counted(found.titles.len(), "row")
        ));
    }
    match found.rows {
        0 => notes.warn("The file has no header, so its columns are called \"column 1\", \"column 2\" and so on."),
        1 => {}
        _ => notes.info("The header has two rows, which are joined."),
    }
    let name = |i: usize| {
        found
            .names
            .as_ref()
            .map(|names| names[i].clone())
            .filter(|name| !name.is_empty())
    };
    Ok((0..found.width)
        .map(|i| name(i).unwrap_or_else(|| format!("column {}", i + 1)))
        .collect())
}

fn check_is_table(text: &str) -> Result<()> {
    let opening = text
        .trim_start()
        .chars()
        .take(15)
        .collect::<String>()
        .to_lowercase();
    if [
        "<!doctype",
        "<html",
        "<?xml",
        "<head",
        "<body",
        "{",
        "[{",
        "%pdf",
    ]
    .iter()
    .any(|mark| opening.starts_with(mark))
    {
        let message = "this is a web page, JSON or PDF, not a table. Perhaps a download failed; save the data as CSV";
        return Err(InputError::new(message).at_line(1));
    }
    // Every window as long as the limit must hold a line ending, so most lines need no look.
    let mut start = 0;
    while let Some(window) = text.as_bytes().get(start..=start + limits::LINE_BYTES) {
        let remedy = "Check that this is a table, with few enough columns";
        let too_long = || {
            InputError::past_limit("the line's length in bytes", limits::LINE_BYTES, remedy)
                .at_line(1 + newlines(&text[..start]))
        };
        start += 1 + memchr::memrchr(b'\n', window).ok_or_else(too_long)?;
    }
    Ok(())
}

//! Taking a reading's cells from each row.

use super::cells::{Entry, LEVEL_SEPARATOR, Scan};
use crate::input::Result;
use crate::input::cases::reading::{Reading, Shape, vocabulary};
use crate::input::cells::numbers::NumberColumn;
use crate::input::cells::unwrap_cell;
use crate::input::cells::words::{folded, is_in};
use crate::input::choice::for_shell;
use crate::input::columns::Heading;
use crate::input::table::Table;
use crate::text::clean;
use csv::StringRecord;
use std::ops::Range;

/// What a column of counts that is the total of the others is called as a region.
const TOTAL: &str = "All";

/// How many of the values that `--where` rejects, and of the kinds of region, are remembered.
const MOST_EXAMPLES: usize = 200;

/// One row, with its merged cells filled in.
struct Row<'a> {
    record: &'a StringRecord,
    /// The text that each merged column last had.
    above: &'a [(usize, String)],
    /// How many of its cells are whole and in their own column.
    trusted: usize,
    offset: u32,
}

impl<'a> Row<'a> {
    fn cell(&self, column: &Heading) -> &'a str {
        match self.above.iter().find(|(index, _)| *index == column.index) {
            Some((_, text)) => text,
            None => written(self.record, column.index),
        }
    }

    fn count(&self, column: &Heading) -> Option<&'a str> {
        (column.index < self.trusted).then(|| self.cell(column))
    }
}

fn written(record: &StringRecord, index: usize) -> &str {
    unwrap_cell(record.get(index).unwrap_or(""))
}

/// How many cells of the row with this `span` can be trusted.
fn trusted(table: &Table, record: &StringRecord, span: &Range<usize>) -> usize {
    let width = table.header.len();
    // More cells than headers mean a stray delimiter, as in an unquoted 1,234: any cell may have moved.
    let overflows = record.len() > width
        && record
            .iter()
            .skip(width)
            .any(|cell| !cell.trim().is_empty());
    let is_cut_short = record.len() < width && table.is_unterminated(span);
    if overflows && !table.has_fixed_columns() {
        0
    } else {
        record.len() - usize::from(is_cut_short)
    }
}

/// Scans one `part` of `table`.
pub fn scan(table: &Table, reading: &Reading, part: Range<usize>) -> Result<Scan> {
    let mut scanner = Scanner {
        reading,
        scan: Scan::default(),
        region: String::new(),
        date: String::new(),
        headers: Vec::new(),
    };
    scanner
        .scan
        .companions
        .resize_with(reading.companions.len(), NumberColumn::default);
    if let Shape::DatedColumns(dated) = &reading.shape {
        scanner.headers = dated
            .iter()
            .map(|(_, date)| scanner.scan.dates.number(date))
            .collect();
    }
    let mut above: Vec<(usize, String)> = reading
        .merged
        .iter()
        .map(|column| (column.index, String::new()))
        .collect();
    table.for_each_row(part, |record, span| {
        for (index, text) in above
            .iter_mut()
            .filter(|(index, _)| !written(record, *index).is_empty())
        {
            written(record, *index).clone_into(text);
        }
        scanner.take(&Row {
            record,
            above: &above,
            trusted: trusted(table, record, &span),
            offset: span.start as u32,
        });
        scanner
            .scan
            .check_limits()
            .map_err(|error| error.at_line(table.line_of(span.start)))
    })?;
    Ok(scanner.scan)
}

struct Scanner<'a> {
    reading: &'a Reading,
    scan: Scan,
    /// The current row's region and date, in buffers that are reused.
    region: String,
    date: String,
    /// The number of each dated column's date.
    headers: Vec<u32>,
}

impl Scanner<'_> {
    fn take(&mut self, row: &Row) {
        let reading = self.reading;
        self.scan.rows += 1;
        if self.leaves_out(row) {
            return;
        }
        self.region.clear();
        for column in &reading.regions {
            self.region.push_str(row.cell(column));
            self.region.push(LEVEL_SEPARATOR);
        }
        self.note_clues(row);
        match &reading.shape {
            Shape::DatedColumns(dated) => {
                let region = self.scan.regions.number(&self.region);
                for ((column, _), date) in dated.iter().zip(&self.headers) {
                    self.scan.push(
                        Entry {
                            region,
                            date: *date,
                            offset: row.offset,
                        },
                        row.count(column),
                    );
                }
            }
            Shape::DatedRows {
                date,
                start,
                counts,
            } => {
                let date = self.date_of(row, date, start.as_ref());
                self.take_counts(row, date, counts);
            }
        }
        if let Some((column, _)) = &reading.stamp {
            let stamp = self
                .scan
                .stamp_texts
                .number(without_clock(row.cell(column)));
            self.scan.stamps.resize(self.scan.entries.len(), stamp);
        }
    }

    /// Whether `row` is filtered out, or is for a month or a year.
    fn leaves_out(&mut self, row: &Row) -> bool {
        let scan = &mut self.scan;
        let fails =
            |(column, values): &&(Heading, Vec<String>)| !is_among(row.cell(column), values);
        if let Some((column, _)) = self.reading.filters.iter().find(fails) {
            if scan.rejected.texts.len() < MOST_EXAMPLES && scan.entries.is_empty() {
                let value: String = clean(row.cell(column)).chars().take(300).collect();
                scan.rejected
                    .number(&for_shell(&format!("{}={value}", column.name)));
            }
            scan.filtered += 1;
            return true;
        }
        let is_long =
            |column: &Heading| is_in(&row.cell(column).to_lowercase(), vocabulary::LONG_PERIODS);
        let is_long = self.reading.clues.resolution.as_ref().is_some_and(is_long);
        scan.long_periods += usize::from(is_long);
        is_long
    }

    fn note_clues(&mut self, row: &Row) {
        let (clues, scan) = (&self.reading.clues, &mut self.scan);
        if let Some(column) = clues
            .level
            .as_ref()
            .filter(|_| scan.levels.texts.len() < MOST_EXAMPLES)
        {
            scan.levels.number(row.cell(column));
        }
        if let Some(column) = &clues.status {
            let status = if scan.status_texts.texts.len() < MOST_EXAMPLES {
                row.cell(column)
            } else {
                ""
            };
            scan.statuses.push(scan.status_texts.number(status));
        }
        if let Some(column) = &clues.row_total {
            scan.row_totals.push(row.cell(column));
        }
    }

    /// The number of the date that `row` has in `parts`, as a range if it has a `start`.
    fn date_of(&mut self, row: &Row, parts: &[Heading], start: Option<&Heading>) -> u32 {
        self.date.clear();
        if let Some(start) = start
            .map(|column| row.cell(column))
            .filter(|start| !start.is_empty())
        {
            self.date.extend([without_clock(start), " to "]);
        }
        for (i, part) in parts.iter().enumerate() {
            self.date
                .extend([if i > 0 { "-" } else { "" }, without_clock(row.cell(part))]);
        }
        self.scan.dates.number(&self.date)
    }

    fn take_counts(&mut self, row: &Row, date: u32, counts: &[Heading]) {
        let (reading, scan) = (self.reading, &mut self.scan);
        if counts.is_empty() {
            let region = scan.regions.number(&self.region);
            scan.push(
                Entry {
                    region,
                    date,
                    offset: row.offset,
                },
                Some("1"),
            );
        }
        let says_none = reading
            .clues
            .flag
            .as_ref()
            .is_some_and(|flag| is_in(&row.cell(flag).to_lowercase(), "- – none nil 0"));
        let shared = self.region.len();
        for column in counts {
            if counts.len() > 1 {
                self.region.replace_range(
                    shared..,
                    if reading.total == Some(column.index) {
                        TOTAL
                    } else {
                        &column.name
                    },
                );
            }
            let region = scan.regions.number(&self.region);
            let count = row.count(column).map(|count| {
                if count.is_empty() && says_none {
                    "0"
                } else {
                    count
                }
            });
            scan.push(
                Entry {
                    region,
                    date,
                    offset: row.offset,
                },
                count,
            );
        }
        for (values, (_, column)) in scan.companions.iter_mut().zip(&reading.companions) {
            values.push(row.cell(column));
        }
        if let Some(column) = &reading.imported {
            scan.imported.push(as_count(row.cell(column)));
        }
    }
}

/// Whether `cell` folds to one of `values`. Most cells are plain enough to tell without folding.
fn is_among(cell: &str, values: &[String]) -> bool {
    if cell.is_ascii() && !cell.contains("  ") {
        values
            .iter()
            .any(|value| value.eq_ignore_ascii_case(cell.trim_end_matches('.')))
    } else {
        values.contains(&folded(cell))
    }
}

/// A line list marks an imported case with a word.
fn as_count(cell: &str) -> &str {
    match cell
        .starts_with(char::is_alphabetic)
        .then(|| cell.to_lowercase())
    {
        Some(word) if is_in(&word, "yes y true imported") => "1",
        Some(word) if is_in(&word, "no n false local") => "0",
        _ => cell,
    }
}

/// A timestamp up to its hour, so that a line list's millions of moments are a few thousand texts.
fn without_clock(date: &str) -> &str {
    let start = &date.as_bytes()[..date.len().min(14)];
    let colon = start
        .iter()
        .position(|byte| *byte == b':')
        .filter(|colon| *colon >= 11);
    // Where a date opens with a word, its year may follow the time.
    colon
        .filter(|_| !start[..6].iter().any(u8::is_ascii_alphabetic))
        .map_or(date, |colon| &date[..=colon])
}

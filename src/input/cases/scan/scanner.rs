//! Taking the mapped cells from each row, with merged ones filled in and doubtful ones held back.

use super::scanned::{Entry, LEVEL_SEPARATOR, Scan};
use crate::input::Result;
use crate::input::cases::mapping::{ColumnMapping, DiseaseColumns, PeriodColumns, TableShape};
use crate::input::cells::numbers::NumberColumn;
use crate::input::cells::unwrap_cell;
use crate::input::cells::words::{is_in, mentions};
use crate::input::choice::for_shell;
use crate::input::columns::{ColumnHeader, vocabulary};
use crate::input::table::{Record, Table};
use crate::text::clean;
use std::ops::{Range, RangeInclusive};

/// What a column of counts that is the total of the others is called as a region.
const TOTAL: &str = "All";

/// How many of the values that `--where` rejects, and of the kinds of region, are remembered.
const MOST_EXAMPLES: usize = 200;

/// A rejected value is remembered up to this many characters.
const LONGEST_EXAMPLE: usize = 300;

/// What a count's flag says where there were no cases.
const NONE_FLAGS: &str = "- – none nil 0";

/// Scans one `part` of `table`.
pub fn scan(table: &Table, mapping: &ColumnMapping, part: Range<usize>) -> Result<Scan> {
    let mut scanner = Scanner::new(mapping);
    let mut above = MergedCells::new(&mapping.merged);
    table.for_each_row(part, |record, span| {
        above.follow(record);
        scanner.take(&FilledRow::new(table, record, &span, &above));
        let checked = scanner.scan.check_limits();
        checked.map_err(|error| error.at_line(table.line_of(span.start)))
    })?;
    Ok(scanner.scan)
}

struct Scanner<'a> {
    mapping: &'a ColumnMapping,
    scan: Scan,
    /// The current row's region and date, in buffers that are reused. A disease is the outermost
    /// level of its regions.
    region: String,
    date: String,
    /// The number of each dated column's date.
    headers: Vec<u32>,
}

impl<'a> Scanner<'a> {
    fn new(mapping: &'a ColumnMapping) -> Self {
        let mut scan = Scan::default();
        scan.companions
            .resize_with(mapping.companions.len(), NumberColumn::default);
        let mut headers = Vec::new();
        if let TableShape::DatedColumns(dated) = &mapping.shape {
            headers.extend(dated.iter().map(|(_, date)| scan.dates.number(date)));
        }
        Self {
            mapping,
            scan,
            region: String::new(),
            date: String::new(),
            headers,
        }
    }
    fn take(&mut self, row: &FilledRow) {
        let mapping = self.mapping;
        self.scan.rows += 1;
        if self.leaves_out(row) {
            return;
        }
        self.region.clear();
        if let Some(DiseaseColumns::InColumn(column)) = &mapping.diseases {
            self.region.push_str(row.cell(column));
            self.region.push(LEVEL_SEPARATOR);
        }
        for column in &mapping.regions {
            self.region.push_str(row.cell(column));
            self.region.push(LEVEL_SEPARATOR);
        }
        self.note_clues(row);
        match &mapping.shape {
            TableShape::DatedColumns(dated) => {
                let region = self.scan.regions.number(&self.region);
                for ((column, _), date) in dated.iter().zip(&self.headers) {
                    self.scan.push(row.entry(region, *date), row.count(column));
                }
            }
            TableShape::DatedRows { period, counts } => {
                let date = self.date_of(row, period);
                self.take_counts(row, date, counts);
            }
        }
        if let Some((column, _)) = &mapping.stamp {
            let text = without_clock(row.cell(column));
            let stamp = self.scan.stamp_texts.number(text);
            self.scan.stamps.resize(self.scan.entries.len(), stamp);
        }
    }

    /// Whether `row` is filtered out, or is for a month or a year.
    fn leaves_out(&mut self, row: &FilledRow) -> bool {
        let scan = &mut self.scan;
        let mut filters = self.mapping.filters.iter();
        if let Some(failed) = filters.find(|filter| !filter.passes(row.cell(&filter.column))) {
            let column = &failed.column;
            if scan.rejected.len() < MOST_EXAMPLES && scan.entries.is_empty() {
                let value: String = clean(row.cell(column))
                    .chars()
                    .take(LONGEST_EXAMPLE)
                    .collect();
                let filter = for_shell(&format!("{}={value}", column.name));
                scan.rejected.number(&filter);
            }
            scan.filtered += 1;
            return true;
        }
        let is_long = |column: &ColumnHeader| {
            is_in(&row.cell(column).to_lowercase(), vocabulary::LONG_PERIODS)
        };
        let is_long = self.mapping.clues.resolution.as_ref().is_some_and(is_long);
        scan.long_periods += usize::from(is_long);
        is_long
    }

    fn note_clues(&mut self, row: &FilledRow) {
        let clues = &self.mapping.clues;
        let scan = &mut self.scan;
        if let Some(column) = &clues.level
            && scan.levels.len() < MOST_EXAMPLES
        {
            scan.levels.number(row.cell(column));
        }
        if let Some(column) = &clues.status {
            let status = if scan.status_texts.len() < MOST_EXAMPLES {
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

    /// The number of the text that `row` has for its `period`.
    fn date_of(&mut self, row: &FilledRow, period: &PeriodColumns) -> u32 {
        if let (None, [only]) = (&period.start, &period.parts[..]) {
            return self.scan.dates.number(without_clock(row.cell(only)));
        }
        self.date.clear();
        let start = period.start.as_ref().map_or("", |column| row.cell(column));
        if !start.is_empty() {
            self.date.extend([without_clock(start), " to "]);
        }
        for (i, part) in period.parts.iter().enumerate() {
            if i > 0 {
                // Tools that know no whole numbers write a year as 2024.0.
                self.date.truncate(self.date.trim_end_matches(".0").len());
                self.date.push('-');
            }
            let cell = without_clock(row.cell(part));
            self.date
                .push_str(cell.strip_suffix(".0").filter(|_| i > 0).unwrap_or(cell));
        }
        self.scan.dates.number(&self.date)
    }

    fn take_counts(&mut self, row: &FilledRow, date: u32, counts: &[ColumnHeader]) {
        let mapping = self.mapping;
        let scan = &mut self.scan;
        if counts.is_empty() {
            let region = scan.regions.number(&self.region);
            scan.push(row.entry(region, date), Some("1"));
        }
        let says_none = |count: &ColumnHeader| {
            let flag = mapping
                .clues
                .flags
                .iter()
                .find(|(own, _)| *own == count.index);
            flag.is_some_and(|(_, flag)| is_in(&row.cell(flag).to_lowercase(), NONE_FLAGS))
        };
        let shared = self.region.len();
        for (position, column) in counts.iter().enumerate() {
            if let Some(DiseaseColumns::InHeaders(names)) = &mapping.diseases {
                let level = format!("{}{LEVEL_SEPARATOR}", names[position]);
                self.region
                    .replace_range(..self.region.len() - shared, &level);
            } else if counts.len() > 1 {
                let is_total = mapping.total == Some(column.index);
                let name = if is_total { TOTAL } else { &column.name };
                self.region.replace_range(shared.., name);
            }
            let region = scan.regions.number(&self.region);
            let count = match row.count(column) {
                Some("") if says_none(column) => Some("0"),
                count => count,
            };
            scan.push(row.entry(region, date), count);
        }
        for (values, (_, column)) in scan.companions.iter_mut().zip(&mapping.companions) {
            values.push(row.cell(column));
        }
        if let Some(column) = &mapping.imported {
            let cases = counts.first().map_or("1", |count| row.cell(count));
            scan.imported.push(imported(row.cell(column), cases));
        }
    }
}

/// The imported cases of a row of so many `cases`, whose `cell` is their number or a word for all or
/// none of them.
fn imported<'a>(cell: &'a str, cases: &'a str) -> &'a str {
    if !cell.starts_with(char::is_alphabetic) {
        cell
    } else if mentions(cell, "no n false not non") || mentions(cell, vocabulary::LOCAL) {
        "0"
    } else if mentions(cell, "yes y true") || mentions(cell, vocabulary::IMPORTED) {
        cases
    } else {
        cell
    }
}

/// A timestamp up to its hour, so that a line list's millions of moments are a few thousand texts.
fn without_clock(date: &str) -> &str {
    const HOUR_ENDS: RangeInclusive<usize> = "2024-01-01 ".len()..="2024-01-01 00".len();
    if date.len() <= *HOUR_ENDS.start() {
        return date;
    }
    let start = &date.as_bytes()[..date.len().min(HOUR_ENDS.end() + 1)];
    let Some(colon) = start.iter().position(|byte| *byte == b':') else {
        return date;
    };
    // Where a date opens with a word, its year may follow the time.
    if !HOUR_ENDS.contains(&colon) || start[..6].iter().any(u8::is_ascii_alphabetic) {
        return date;
    }
    &date[..=colon]
}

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

    #[inline]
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

//! The one pass over a case file, which gathers its cells compactly and judges none of them.

use super::layout::{Layout, Shape};
use crate::input::columns::Column;
use crate::input::numbers::NumberColumn;
use crate::input::table::{Table, no_rows, unwrap_cell};
use crate::input::text::{folded, is_in, listed, quoted};
use crate::input::{InputError, Result, limits};
use csv::StringRecord;
use foldhash::HashMap;
use rayon::prelude::*;
use std::ops::Range;

/// Parts a region's levels. It is a code point that Unicode keeps out of all text.
pub const LEVEL_SEPARATOR: char = '\u{ffff}';

/// Gives each distinct text a number.
#[derive(Default)]
pub struct Interner {
    numbers: HashMap<Box<str>, u32>,
    /// The texts, by number.
    pub texts: Vec<Box<str>>,
    last: u32,
}

impl Interner {
    fn number(&mut self, text: &str) -> u32 {
        // Files are sorted by date or by region, so the text is usually the last one or the one after it.
        let guess = [self.last, self.last + 1]
            .into_iter()
            .find(|i| self.texts.get(*i as usize).is_some_and(|known| **known == *text));
        self.last = guess.or_else(|| self.numbers.get(text).copied()).unwrap_or_else(|| {
            self.numbers.insert(text.into(), self.texts.len() as u32);
            self.texts.push(text.into());
            self.texts.len() as u32 - 1
        });
        self.last
    }
}

/// Where one count stands.
#[derive(Debug, Clone, Copy)]
pub struct Entry {
    /// The number of its region's text.
    pub region: u32,
    /// The number of its date's text.
    pub date: u32,
    /// The offset of its row.
    pub offset: u32,
}

/// Every count of a file, in the file's order.
#[derive(Default)]
pub struct Scan {
    pub entries: Vec<Entry>,
    pub counts: NumberColumn,
    /// Empty without a column of imported cases.
    pub imported: NumberColumn,
    /// The values of each companion column.
    pub companions: Vec<NumberColumn>,
    pub regions: Interner,
    pub dates: Interner,
    /// The texts that say when rows became known, and the number of each entry's. Empty without such a column.
    pub stamp_texts: Interner,
    pub stamps: Vec<u32>,
    /// The kinds of region seen, where a column gives them.
    pub levels: Interner,
    /// Rows that `--where` left out.
    pub filtered: usize,
    /// Some of the values that they had.
    rejected: Interner,
}

impl Scan {
    /// Gathers the cells that `layout` points to.
    pub fn of(table: &Table, layout: &Layout) -> Result<Self> {
        let mut scan = Self::default();
        // A few parts at a time, so that a file past a limit is refused before it has filled the memory.
        for parts in table.parts(!layout.merged.is_empty()).chunks(40 * rayon::current_num_threads()) {
            for part in parts.par_iter().map(|part| Self::of_part(table, layout, part.clone())).collect::<Vec<_>>() {
                scan.append(part?);
            }
            scan.check_limits()?;
        }
        match (scan.entries.is_empty(), scan.filtered) {
            (false, _) => Ok(scan),
            (true, 0) => Err(no_rows()),
            (true, _) => {
                let values = listed(&scan.rejected.texts, 20);
                Err(InputError::new(format!("no row passes --where. The rows have {values}")))
            }
        }
    }

    /// Adds what was gathered from the next part of the file.
    fn append(&mut self, later: Self) {
        let renumber = |ours: &mut Interner, theirs: Interner| -> Vec<u32> {
            theirs.texts.iter().map(|text| ours.number(text)).collect()
        };
        if self.entries.is_empty() && self.filtered == 0 {
            return *self = later;
        }
        let (regions, dates) = (renumber(&mut self.regions, later.regions), renumber(&mut self.dates, later.dates));
        let stamps = renumber(&mut self.stamp_texts, later.stamp_texts);
        self.stamps.extend(later.stamps.into_iter().map(|stamp| stamps[stamp as usize]));
        renumber(&mut self.levels, later.levels);
        renumber(&mut self.rejected, later.rejected);
        let moved =
            |entry: Entry| Entry { region: regions[entry.region as usize], date: dates[entry.date as usize], ..entry };
        self.entries.extend(later.entries.into_iter().map(moved));
        self.counts.append(later.counts);
        self.imported.append(later.imported);
        for (ours, theirs) in self.companions.iter_mut().zip(later.companions) {
            ours.append(theirs);
        }
        self.filtered += later.filtered;
    }

    fn of_part(table: &Table, layout: &Layout, part: Range<usize>) -> Result<Self> {
        let mut scan = Self::default();
        scan.companions.resize_with(layout.companions.len(), NumberColumn::default);
        let (mut region, mut date) = (String::new(), String::new());
        let header_dates: Vec<u32> = match &layout.shape {
            Shape::DatedColumns(dated) => dated.iter().map(|column| scan.dates.number(&column.name)).collect(),
            Shape::DatedRows { .. } => Vec::new(),
        };
        let mut above: Vec<(usize, String)> =
            layout.merged.iter().map(|column| (column.index, String::new())).collect();
        table.for_each_row(part, |record, span| {
            let written = |index: usize| unwrap_cell(record.get(index).unwrap_or(""));
            for (index, text) in above.iter_mut().filter(|(index, _)| !written(*index).is_empty()) {
                written(*index).clone_into(text);
            }
            let cell = |index: usize| {
                above.iter().find(|merged| merged.0 == index).map_or_else(|| written(index), |merged| &merged.1)
            };
            let fails = |(column, values): &&(&Column, Vec<String>)| !is_among(cell(column.index), values);
            if let Some((column, _)) = layout.filters.iter().find(fails) {
                if scan.rejected.texts.len() < 200 && scan.entries.is_empty() {
                    scan.rejected.number(&quoted(&format!("{}={}", column.name, cell(column.index))));
                }
                scan.filtered += 1;
                return Ok(());
            }
            region.clear();
            for column in &layout.regions {
                region.push_str(cell(column.index));
                region.push(LEVEL_SEPARATOR);
            }
            if let Some(column) = layout.level.filter(|_| scan.levels.texts.len() < 20) {
                scan.levels.number(cell(column.index));
            }
            let row = RowShape::of(record, table.header.len(), table.is_unterminated(&span));
            let offset = span.start as u32;
            match &layout.shape {
                Shape::DatedColumns(dated) => {
                    let region = scan.regions.number(&region);
                    for (column, date) in dated.iter().zip(&header_dates) {
                        scan.push(
                            Entry { region, date: *date, offset },
                            row.trusts(column.index).then(|| cell(column.index)),
                        );
                    }
                }
                Shape::DatedRows { date: parts, counts } => {
                    date.clear();
                    for (i, part) in parts.iter().enumerate() {
                        date.push_str(if i > 0 { "-" } else { "" });
                        date.push_str(cell(part.index));
                    }
                    let (date, shared) = (scan.dates.number(without_clock(&date)), region.len());
                    if counts.is_empty() {
                        let region = scan.regions.number(&region);
                        scan.push(Entry { region, date, offset }, Some("1"));
                    }
                    for column in counts {
                        if counts.len() > 1 {
                            region.replace_range(shared.., &column.name);
                        }
                        let region = scan.regions.number(&region);
                        scan.push(Entry { region, date, offset }, row.trusts(column.index).then(|| cell(column.index)));
                    }
                    for (values, (_, column)) in scan.companions.iter_mut().zip(&layout.companions) {
                        values.push(cell(column.index));
                    }
                    if let Some(column) = layout.imported {
                        scan.imported.push(as_count(cell(column.index)));
                    }
                }
            }
            if let Some((column, _)) = layout.stamp {
                let stamp = scan.stamp_texts.number(without_clock(cell(column.index)));
                scan.stamps.resize(scan.entries.len(), stamp);
            }
            scan.check_limits().map_err(|error| error.at_line(table.line_of(span.start)))
        })?;
        Ok(scan)
    }

    fn push(&mut self, entry: Entry, count: Option<&str>) {
        self.entries.push(entry);
        match count {
            Some(count) => self.counts.push(count),
            None => self.counts.push_unreadable(),
        }
    }

    fn check_limits(&self) -> Result<()> {
        let (what, limit, remedy) = if self.entries.len() > limits::COUNTS {
            ("the number of counts", limits::COUNTS, "Keep fewer rows with --where")
        } else if self.regions.texts.len() > limits::REGIONS {
            ("the number of regions", limits::REGIONS, "Give --region-col a column of larger regions")
        } else if self.dates.texts.len().max(self.stamp_texts.texts.len()) > 25 * limits::DAYS {
            ("the number of different dates", 25 * limits::DAYS, "Check --date-col")
        } else {
            return Ok(());
        };
        Err(InputError::past_limit(what, limit, remedy))
    }
}

/// Whether `cell` folds to one of `values`. Most cells are plain enough to tell without folding.
fn is_among(cell: &str, values: &[String]) -> bool {
    if cell.is_ascii() && !cell.contains("  ") {
        values.iter().any(|value| value.eq_ignore_ascii_case(cell.trim_end_matches('.')))
    } else {
        values.contains(&folded(cell))
    }
}

/// A line list marks an imported case with a word.
fn as_count(cell: &str) -> &str {
    match cell.starts_with(char::is_alphabetic).then(|| cell.to_lowercase()) {
        Some(word) if is_in(&word, "yes y true imported") => "1",
        Some(word) if is_in(&word, "no n false local") => "0",
        _ => cell,
    }
}

/// A timestamp up to its hour, so that a line list's millions of moments are a few thousand texts.
fn without_clock(date: &str) -> &str {
    let start = &date.as_bytes()[..date.len().min(14)];
    let colon = start.iter().position(|byte| *byte == b':').filter(|colon| *colon >= 11);
    // Where a date opens with a word, its year may follow the time.
    colon.filter(|_| !start[..6].iter().any(u8::is_ascii_alphabetic)).map_or(date, |colon| &date[..=colon])
}

/// Which cells of a row can be trusted to be whole and in their own column.
struct RowShape {
    trusted: usize,
}

impl RowShape {
    fn of(record: &StringRecord, width: usize, unterminated: bool) -> Self {
        // More cells than headers mean a stray delimiter, as in an unquoted 1,234: any cell may have moved.
        let overflows = record.len() > width && record.iter().skip(width).any(|cell| !cell.trim().is_empty());
        let cut_short = unterminated && record.len() < width;
        Self { trusted: if overflows { 0 } else { record.len() - usize::from(cut_short) } }
    }

    fn trusts(&self, column: usize) -> bool {
        column < self.trusted
    }
}

//! Rows that cannot be used: saying exactly what is wrong with them, and deciding whether the file still can be.

use super::calendar::Placed;
use super::gather::Cells;
use super::late::Stamp;
use super::layout::Shape;
use super::vocabulary;
use crate::input::columns::Column;
use crate::input::numbers::{Value, is_number};
use crate::input::text::{counted, folded, is_in, is_missing, quoted, words};
use crate::input::{InputError, Notes, Result};
use chrono::NaiveDate;

impl Cells<'_> {
    /// Fails unless the rows of entries `a` and `b` say the same thing, naming the column that tells them apart.
    pub fn refuse_conflict(&self, a: usize, b: usize, date: NaiveDate) -> Result<()> {
        let [first, second] = [a, b].map(|i| self.table.cells_at(self.offset(i)));
        let differs = |column: &usize| {
            first.get(*column).map(|cell| cell.to_lowercase()) != second.get(*column).map(|cell| cell.to_lowercase())
        };
        let is_value = |column: &usize| self.layout.shape.columns().any(|used| used.index == *column);
        let others: Vec<usize> =
            (0..self.table.header.len()).filter(differs).filter(|column| !is_value(column)).collect();
        if others.is_empty() && self.count(a) == self.count(b) {
            return Ok(());
        }
        let is_label = |column: &&usize| {
            [&first, &second].iter().any(|row| {
                row.get(**column).is_some_and(|cell| {
                    !is_number(cell) || (cell.len() > 1 && cell.starts_with('0') && !cell.contains(['.', ',']))
                })
            })
        };
        let cause = format!("this row and line {} both give counts for {date}", self.table.line_of(self.offset(a)));
        let message = match others.iter().find(is_label).or(others.first()) {
            Some(column) => {
                let name = &self.table.header[*column];
                let [one, other] = [&first, &second].map(|row| row.get(*column).map_or("", String::as_str));
                format!(
                    "{cause}, and differ in column {} ({} and {}). Keep one kind with --where {}, give --region-col \
                     {} if these are regions, or give --duplicates sum or --duplicates last",
                    quoted(name),
                    quoted(one),
                    quoted(other),
                    quoted(&format!("{name}={one}")),
                    quoted(name)
                )
            }
            None => format!(
                "{cause}, and the counts differ. Give --duplicates last if the later one is a correction, or \
                 --duplicates sum if they add up"
            ),
        };
        Err(InputError::new(message).at_line(self.table.line_of(self.offset(b))))
    }

    /// What is wrong with the row of entry `i`.
    fn explain(&self, i: usize) -> InputError {
        let row = self.table.cells_at(self.offset(i));
        let (entry, width) = (self.entries[i], self.table.header.len());
        let holding = |column: &Column| {
            format!("{} in column {}", quoted(row.get(column.index).map_or("", String::as_str)), quoted(&column.name))
        };
        let position = self.entries[..i].iter().rev().take_while(|other| other.offset == entry.offset).count();
        let count_column = match &self.layout.shape {
            Shape::DatedRows { counts, .. } => counts.get(position),
            Shape::DatedColumns(dated) => dated.get(position),
        };
        let bad_cell =
            if self.imported.get(i) == Value::Unreadable { self.layout.imported.as_ref() } else { count_column };
        let message = match (self.placed[entry.date as usize], self.layout.date_columns().last(), bad_cell) {
            (Placed::Nowhere, Some(date), _) => {
                format!("{} is no date with a day, month and year (see --date-col and --date-order)", holding(date))
            }
            (_, _, Some(column)) if row.len() == width => format!("{} is no count", holding(column)),
            _ if row.len() > width => format!(
                "the row has {} cells under {width} headers; a number or name with a delimiter in it needs quotes",
                row.len()
            ),
            _ => format!("the row is cut short, with {} under {width} headers", counted(row.len(), "cell")),
        };
        InputError::new(message).at_line(self.table.line_of(self.offset(i)))
    }
}

/// Entries that cannot be used, by cause.
#[derive(Default)]
pub struct Faults {
    /// A count or date is garbled.
    pub unreadable: Vec<usize>,
    /// Cases in a line list that have no date.
    undated: usize,
    /// Those of them that have a report date, by entry.
    pub only_reported: Vec<usize>,
    /// Dated entries whose report date or edition is missing.
    pub unstamped: Vec<usize>,
    /// A header further down that names other things.
    second_table: Option<usize>,
    /// Dated cells with no count in them.
    pub blank: usize,
    /// Totals, footnotes and repeated headers.
    asides: usize,
}

impl Faults {
    /// Sorts out entry `i`, which has no date. `last_dated` is the last entry that has one.
    pub fn add_undated(&mut self, cells: &Cells, i: usize, last_dated: Option<usize>) {
        if i > 0 && cells.entries[i - 1].offset == cells.entries[i].offset {
            return;
        }
        let text = cells.date_texts[cells.entries[i].date as usize];
        let is_below = last_dated.is_some_and(|last| i > last);
        let has_count = cells.counts.number(i).is_some();
        let is_prose =
            text.chars().filter(|c| c.is_alphabetic()).count() > 3 || !text.contains(|c: char| c.is_numeric());
        let is_total = || {
            words(cells.table.line_at(cells.offset(i))).iter().take(3).any(|word| is_in(word, vocabulary::TOTAL_NAMES))
        };
        let is_header = cells.layout.date_columns().iter().any(|column| column.name.eq_ignore_ascii_case(text));
        let renames = |column: &&Column| {
            cells
                .table
                .cells_at(cells.offset(i))
                .get(column.index)
                .is_none_or(|name| folded(name) != folded(&column.name))
        };
        if is_header && !is_below && cells.layout.count_columns().iter().any(renames) {
            self.second_table = self.second_table.or(Some(i));
        } else if is_missing(text) && has_count && cells.stamp(i, Stamp::Report).is_some() {
            self.only_reported.push(i);
        } else if cells.options.line_list && is_missing(text) {
            self.undated += 1;
        } else if is_prose && (is_below || !has_count || is_header || is_total()) {
            self.asides += 1;
        } else {
            self.unreadable.push(i);
        }
    }

    /// Refuses a single series with any fault, and a file of many regions with more than a few; notes the rest.
    pub fn judge(&self, cells: &Cells, regions: usize, notes: &mut Notes) -> Result<()> {
        if let Some(header) = self.second_table {
            let error = InputError::new(
                "a second table starts here, under other headers. Save each table as a file of its own",
            );
            return Err(error.at_line(cells.table.line_of(cells.offset(header))));
        }
        let bearable =
            if regions > 1 || cells.options.line_list { (cells.entries.len() / 50).max(regions.min(3)) } else { 0 };
        if let Some(first) = self.unreadable.first() {
            let (fault, count) = (cells.explain(*first), self.unreadable.len());
            if regions == 0 || (count > bearable && !cells.options.skip_bad_rows) {
                let more =
                    if count > 1 { format!(" ({} like it)", counted(count - 1, "more cell")) } else { String::new() };
                return Err(fault.with_remedy(&format!(
                    "{more}. Correct the file, or give --skip-bad-rows to read on without such rows"
                )));
            }
            let others = self.unreadable.iter().skip(1).take(4).map(|i| format!("; {}", cells.explain(*i)));
            notes.warn(format!(
                "Skipped {} that cannot be read: {fault}{}.",
                counted(count, "cell"),
                others.collect::<String>()
            ));
        }
        if regions == 0 {
            return Err(InputError::new("no row has both a date and a count. Check --date-col and --count-col"));
        }
        if self.blank > 0 {
            notes.warn(format!("{} blank or marked as missing, and not taken as zero.", counted(self.blank, "count")));
        }
        if self.undated > 0 {
            notes.warn(format!("Left out {} without a date.", counted(self.undated, "row")));
        }
        if !self.only_reported.is_empty() {
            notes.warn(format!(
                "{} with only a report date: in no day's count, but the adaptive R_t, the nowcast and the forecast \
                 take them to have been as late as the others.",
                counted(self.only_reported.len(), "row")
            ));
        }
        if let Some((first, (column, stamp))) = self.unstamped.first().zip(cells.layout.stamp) {
            let fate = match stamp {
                Stamp::Report => "They are counted, and say nothing of delays",
                Stamp::Edition => "They are left out",
            };
            notes.warn(format!(
                "{} with no believable date in {}, the first on line {}. {fate}.",
                counted(self.unstamped.len(), "row"),
                quoted(&column.name),
                cells.table.line_of(cells.offset(*first))
            ));
        }
        if self.asides > 0 {
            notes.info(format!("Skipped {} of totals, footnotes or repeated headers.", counted(self.asides, "row")));
        }
        Ok(())
    }
}

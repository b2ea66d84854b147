//! Finding a table's header, of one row or two, below whatever titles come first.

use super::records::{Opening, opening};
use crate::input::cells::{dates, numbers, words};
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Blank,
    Date,
    Number,
    Text,
}

fn kind(cell: &str) -> Kind {
    if words::is_missing(cell) {
        Kind::Blank
    } else if numbers::is_number(cell)
        || (numbers::is_count(cell) && cell.starts_with(['<', '*', '#']))
    {
        Kind::Number
    } else if dates::is_date(cell, false) {
        Kind::Date
    } else {
        Kind::Text
    }
}

/// A table's column names, and where its data start.
pub struct Header {
    /// `None` when the first row already holds data.
    pub names: Option<Vec<String>>,
    /// The number of columns.
    pub width: usize,
    /// The text that it takes.
    pub span: Range<usize>,
    /// How many rows that is.
    pub rows: usize,
    /// The rows above it.
    pub titles: Vec<Opening>,
}

/// The first rows of a file.
struct Top {
    rows: Vec<Opening>,
    kinds: Vec<Vec<Kind>>,
    /// The most cells that any of them fills.
    widest: usize,
    /// What each column usually holds.
    usual: Vec<Option<Kind>>,
}

impl Top {
    fn of(rows: Vec<Opening>) -> Option<Self> {
        let kinds: Vec<Vec<Kind>> = rows
            .iter()
            .map(|row| row.cells.iter().map(|cell| kind(cell)).collect())
            .collect();
        let width = kinds.iter().map(Vec::len).max()?;
        let mut top = Self {
            widest: rows.iter().map(Opening::filled).max()?,
            rows,
            kinds,
            usual: Vec::new(),
        };
        let full: Vec<usize> = (0..top.rows.len())
            .filter(|row| top.is_full(*row))
            .collect();
        let body = if full.len() > 1 {
            &full[1..]
        } else {
            &full[..]
        };
        let usual = |column: usize| {
            let count = |wanted: &Kind| {
                body.iter()
                    .filter(|row| top.kinds[**row].get(column) == Some(wanted))
                    .count()
            };
            [Kind::Text, Kind::Number, Kind::Date]
                .into_iter()
                .filter(|kind| count(kind) > 0)
                .max_by_key(count)
        };
        top.usual = (0..width).map(usual).collect();
        Some(top)
    }

    /// Whether `row` fills too many cells to be a title.
    fn is_full(&self, row: usize) -> bool {
        let filled = self.rows[row].filled();
        filled >= self.widest.min(2) && 3 * filled >= self.widest
    }

    /// Whether `row` has dates and numbers in the usual columns.
    fn is_data(&self, row: usize) -> bool {
        let agreement = |wanted: Kind| {
            let cells = self.kinds[row].iter().zip(&self.usual);
            let telling =
                cells.filter(|(cell, usual)| **usual == Some(wanted) && **cell != Kind::Blank);
            telling
                .map(|(cell, _)| if *cell == wanted { 1 } else { -1 })
                .sum::<i32>()
        };
        // Dates decide where there are any: a header may well be made of numbers, such as region codes.
        agreement(Kind::Date) > 0 || (agreement(Kind::Date) == 0 && agreement(Kind::Number) > 0)
    }

    fn first_data(&self) -> Option<usize> {
        let first_full = (0..self.rows.len()).find(|row| self.is_full(*row))?;
        let is_widest = |row: usize| self.rows[row].filled() == self.widest;
        let is_heading = |row: usize| {
            is_widest(row) && !self.kinds[row].contains(&Kind::Number) && !self.is_data(row)
        };
        // "Updated, 2020-08-06" among the titles can look like data; a header below it shows that it is not.
        let is_above_heading =
            |row: usize| (row + 1..(row + 4).min(self.rows.len() - 1)).any(is_heading);
        let starts_data =
            |row: &usize| self.is_data(*row) && (is_widest(*row) || !is_above_heading(*row));
        Some(
            (first_full..self.rows.len())
                .find(starts_data)
                .unwrap_or(first_full + 1),
        )
    }

    /// The fullest row above `first_data`.
    fn header_row(&self, first_data: usize) -> Option<usize> {
        let merit = |row: &usize| {
            let cells = &self.rows[*row].cells;
            let is_aside = cells
                .iter()
                .all(|cell| cell.is_empty() || cell.starts_with(['(', '[', '#']));
            // A corner cell is often blank, so one empty name costs nothing against a title of the same width.
            (
                !is_aside,
                self.rows[*row].filled() + usize::from(cells[0].is_empty()),
            )
        };
        (0..first_data)
            .filter(|row| self.is_full(*row) || self.widest <= 2)
            .max_by_key(merit)
    }
}

fn are_distinct(names: &[String]) -> bool {
    let mut seen = foldhash::HashSet::default();
    names
        .iter()
        .filter(|name| !name.is_empty())
        .all(|name| seen.insert(name))
}

/// The names of a header whose `upper` row spans groups of the columns that the `lower` one names, if it is one.
fn joined(upper: &Opening, lower: &Opening) -> Option<Vec<String>> {
    let width = upper.cells.len().max(lower.cells.len());
    let cell = |row: &'_ Opening, column: usize| row.cells.get(column).cloned().unwrap_or_default();
    let is_upper_alone = |column: usize| {
        !cell(upper, column).is_empty()
            && [String::new(), cell(upper, column)].contains(&cell(lower, column))
    };
    let is_lower_alone =
        |column: usize| cell(upper, column).is_empty() && !cell(lower, column).is_empty();
    let interlock = (0..width).any(is_upper_alone)
        && (0..width).any(is_lower_alone)
        && 2 * upper.filled() >= width;
    let is_units = lower
        .cells
        .iter()
        .any(|cell| cell.starts_with(['(', '[', '#']));
    if upper.filled() < 2 || is_units || (are_distinct(&lower.cells) && !interlock) {
        return None;
    }
    let mut group = String::new();
    let name = |column: usize| {
        let (above, own) = (cell(upper, column), cell(lower, column));
        if is_upper_alone(column) || (above.is_empty() && own.is_empty()) {
            group.clear();
            return above;
        }
        if !above.is_empty() {
            group = above;
        }
        format!("{group} {own}").trim().to_owned()
    };
    Some((0..width).map(name).collect::<Vec<_>>()).filter(|names| are_distinct(names))
}

/// The header of `text`, unless that is empty.
pub fn find(text: &str, delimiter: u8) -> Option<Header> {
    let top = Top::of(opening(text, delimiter))?;
    let first_data = top.first_data()?;
    let Some(row) = top.header_row(first_data) else {
        return Some(Header {
            names: None,
            width: top.usual.len(),
            span: 0..0,
            rows: 0,
            titles: Vec::new(),
        });
    };
    let mut rows = top.rows;
    // A row that names every column, each differently, needs no other.
    let stands_alone = are_distinct(&rows[row].cells) && rows[row].filled() >= top.widest;
    let upper = first_data
        .checked_sub(2)
        .filter(|upper| row >= *upper && !stands_alone);
    let two_rows =
        upper.and_then(|upper| Some((upper..first_data, joined(&rows[upper], &rows[upper + 1])?)));
    let (taken, names) = two_rows.unwrap_or_else(|| (row..row + 1, rows[row].cells.clone()));
    let span = rows[taken.start].span.start..rows[taken.end - 1].span.end;
    rows.truncate(taken.start);
    Some(Header {
        width: names.len(),
        names: Some(names),
        span,
        rows: taken.len(),
        titles: rows,
    })
}

//! Finding a table's header, of one row or two, below whatever titles come first.

use super::records::{Opening, opening};
use crate::input::cells::{dates, numbers, words};
use std::cmp::Reverse;
use std::ops::Range;

/// A cell that starts with one of these is a unit or a remark.
const ASIDE_MARKS: [char; 3] = ['(', '[', '#'];

#[derive(Clone, Copy, PartialEq)]
enum CellKind {
    Blank,
    Date,
    Number,
    Text,
}

fn kind(cell: &str) -> CellKind {
    if words::is_missing(cell) {
        CellKind::Blank
    } else if numbers::is_number(cell)
        || (numbers::is_count(cell) && cell.starts_with(['<', '*', '#']))
    {
        CellKind::Number
    } else if dates::is_date(cell, false) {
        CellKind::Date
    } else {
        CellKind::Text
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
    kinds: Vec<Vec<CellKind>>,
    /// The most cells that any of them fills.
    widest: usize,
    /// What each column usually holds.
    usual: Vec<Option<CellKind>>,
}

impl Top {
    fn new(rows: Vec<Opening>) -> Option<Self> {
        let kinds_of = |row: &Opening| row.cells.iter().map(|cell| kind(cell)).collect();
        let kinds: Vec<Vec<CellKind>> = rows.iter().map(kinds_of).collect();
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
        top.usual = (0..width)
            .map(|column| top.commonest(column, body))
            .collect();
        Some(top)
    }

    /// What `column` most often holds in these `rows`, unless it is blank.
    fn commonest(&self, column: usize, rows: &[usize]) -> Option<CellKind> {
        let kinds = || rows.iter().filter_map(|row| self.kinds[*row].get(column));
        let count = |wanted: &CellKind| kinds().filter(|kind| *kind == wanted).count();
        let candidates = [CellKind::Text, CellKind::Number, CellKind::Date].into_iter();
        candidates.filter(|kind| count(kind) > 0).max_by_key(count)
    }

    /// Whether `row` fills too many cells to be a title.
    fn is_full(&self, row: usize) -> bool {
        let filled = self.rows[row].filled();
        filled >= self.widest.min(2) && 3 * filled >= self.widest
    }

    /// Whether `row` has dates and numbers in the usual columns.
    fn is_data(&self, row: usize) -> bool {
        let agreement = |wanted: CellKind| {
            let cells = self.kinds[row].iter().zip(&self.usual);
            let telling =
                cells.filter(|(cell, usual)| **usual == Some(wanted) && **cell != CellKind::Blank);
            telling
                .map(|(cell, _)| if *cell == wanted { 1 } else { -1 })
                .sum::<i32>()
        };
        // Dates decide where there are any: a header may well be made of numbers, such as region
        // codes.
        agreement(CellKind::Date) > 0
            || (agreement(CellKind::Date) == 0 && agreement(CellKind::Number) > 0)
    }

    fn first_data(&self) -> Option<usize> {
        let first_full = (0..self.rows.len()).find(|row| self.is_full(*row))?;
        let is_widest = |row: usize| self.rows[row].filled() == self.widest;
        let is_heading = |row: usize| {
            is_widest(row) && !self.kinds[row].contains(&CellKind::Number) && !self.is_data(row)
        };
        // "Updated, 2020-08-06" among the titles can look like data; a header below it shows that
        // it is not.
        let is_above_heading =
            |row: usize| (row + 1..(row + 4).min(self.rows.len() - 1)).any(is_heading);
        let starts_data =
            |row: &usize| self.is_data(*row) && (is_widest(*row) || !is_above_heading(*row));
        let found = (first_full..self.rows.len()).find(starts_data);
        Some(found.unwrap_or(first_full + 1))
    }

    /// The fullest row above `first_data`.
    fn header_row(&self, first_data: usize) -> Option<usize> {
        let merit = |row: &usize| {
            let cells = &self.rows[*row].cells;
            let is_aside = cells
                .iter()
                .all(|cell| cell.is_empty() || cell.starts_with(ASIDE_MARKS));
            // A corner cell is often blank, so one empty name costs nothing against a title of the
            // same width.
            let names = self.rows[*row].filled() + usize::from(cells[0].is_empty());
            // Rows of data that open with NA have no number to show what they are.
            let blanks = self.kinds[*row]
                .iter()
                .filter(|kind| **kind == CellKind::Blank)
                .count();
            (!is_aside, names, Reverse(blanks))
        };
        (0..first_data)
            .filter(|row| self.is_full(*row) || self.widest <= 2)
            .max_by_key(merit)
    }
}

fn are_distinct(names: &[String]) -> bool {
    let mut seen = foldhash::HashSet::default();
    let mut filled = names.iter().filter(|name| !name.is_empty());
    filled.all(|name| seen.insert(name))
}

/// The names of a header whose `upper` row spans groups of the columns that the `lower` one names,
/// if it is one.
fn joined(upper: &Opening, lower: &Opening) -> Option<Vec<String>> {
    let width = upper.cells.len().max(lower.cells.len());
    let stacked = |column: usize| Stacked {
        above: upper.cell(column),
        own: lower.cell(column),
    };
    let columns: Vec<Stacked> = (0..width).map(stacked).collect();
    let interlock = columns.iter().any(Stacked::is_upper_alone)
        && columns.iter().any(Stacked::is_lower_alone)
        && 2 * upper.filled() >= width;
    let is_units = lower.cells.iter().any(|cell| cell.starts_with(ASIDE_MARKS));
    if upper.filled() < 2 || is_units || (are_distinct(&lower.cells) && !interlock) {
        return None;
    }
    let mut names = Vec::with_capacity(width);
    let mut group = "";
    for column in columns {
        if column.is_upper_alone() || column.own.is_empty() {
            group = "";
            names.push(column.above.to_owned());
            continue;
        }
        if !column.above.is_empty() {
            group = column.above;
        }
        names.push(format!("{group} {}", column.own).trim().to_owned());
    }
    are_distinct(&names).then_some(names)
}

/// One column's cells in a header of two rows.
struct Stacked<'a> {
    above: &'a str,
    own: &'a str,
}

impl Stacked<'_> {
    fn is_upper_alone(&self) -> bool {
        !self.above.is_empty() && (self.own.is_empty() || self.own == self.above)
    }

    fn is_lower_alone(&self) -> bool {
        self.above.is_empty() && !self.own.is_empty()
    }
}

/// The header of `text`, unless that is empty.
pub fn find(text: &str, delimiter: u8) -> Option<Header> {
    let top = Top::new(opening(text, delimiter))?;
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
    let (taken, names) = if !stands_alone
        && let Some(upper) = first_data.checked_sub(2)
        && row >= upper
        && let Some(names) = joined(&rows[upper], &rows[upper + 1])
    {
        (upper..first_data, names)
    } else {
        (row..row + 1, rows[row].cells.clone())
    };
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

/// The header of `text` that is on this `line`, counted from 1, if that has any text.
pub fn on_line(text: &str, delimiter: u8, line: usize) -> Option<Header> {
    let line_ends = memchr::memchr_iter(b'\n', text.as_bytes()).map(|end| end + 1);
    let start = std::iter::once(0)
        .chain(line_ends)
        .nth(line.checked_sub(1)?)?;
    let is_blank = text[start..].lines().next()?.trim().is_empty();
    let Opening { span, cells } = opening(&text[start..], delimiter)
        .into_iter()
        .next()
        .filter(|_| !is_blank)?;
    Some(Header {
        width: cells.len(),
        names: Some(cells),
        span: start + span.start..start + span.end,
        rows: 1,
        titles: opening(&text[..start], delimiter),
    })
}

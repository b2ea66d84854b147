//! Recognising where the dates are.

use super::vocabulary as words;
use crate::input::cells::dates::{self, Hints};
use crate::input::cells::numbers;
use crate::input::columns::{CODE, Column, Columns, WEEK, most_filled};
use std::cmp::Reverse;

/// A column of small day or week numbers needs the year, and the month, that stand beside it.
pub fn with_year<'c>(columns: &'c Columns, last: &'c Column) -> Vec<&'c Column> {
    let part = |vocabulary: &str| {
        columns.iter().find(|column| {
            column.says(vocabulary) && column.index != last.index && column.words.len() <= 3
        })
    };
    let is_small =
        last.mostly(|cell| dates::week_number(cell, true).is_some_and(|number| number <= 53));
    let year = part(words::YEAR).filter(|year| is_small && year.holds_numbers());
    let is_week = last.says(WEEK) || last.mostly(|cell| dates::week_number(cell, false).is_some());
    match (year, part("month monat mes mois")) {
        (Some(year), _) if is_week => vec![year, last],
        (Some(year), Some(month)) => vec![year, month, last],
        _ => vec![last],
    }
}

/// How well a column of dates would serve. The first field matters most.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    is_free: bool,
    is_about_cases: bool,
    is_well_filled: bool,
    varies: bool,
    is_onset: bool,
    is_called_date: bool,
    is_an_end: bool,
    is_no_edition: bool,
    comes_first: Reverse<usize>,
}

fn is_named(column: &Column) -> bool {
    column.says(words::DATE) || column.says(WEEK)
}

/// The column of dates, or the columns of their parts from the year down. Those `taken` have
/// another meaning.
pub fn recognise(
    columns: &Columns,
    line_list: bool,
    is_taken: impl Fn(&Column) -> bool,
) -> Option<Vec<&Column>> {
    let candidates = columns.those(may_hold_dates);
    let fullest = most_filled(&candidates);
    let merit = |column: &&Column| Merit {
        is_free: !is_taken(column),
        is_about_cases: !column.says(words::OTHER_DATE),
        is_well_filled: 2 * column.filled_count() >= fullest,
        varies: column.distinct() > 1,
        is_onset: (line_list && column.says(words::ONSET)) || column.says("reference"),
        is_called_date: column.says_only("date"),
        is_an_end: column.says(words::END),
        is_no_edition: !(column.says(words::EDITION) || column.says_only("as of")),
        comes_first: Reverse(column.index),
    };
    let best = candidates.into_iter().max_by_key(merit);
    let found = best.filter(|column| !column.says(words::OTHER_DATE) || column.distinct() > 1);
    let column = found.or_else(|| last_resort(columns)).or(best)?;
    Some(with_year(columns, column))
}

fn may_hold_dates(column: &Column) -> bool {
    if column.holds_dates() {
        return true;
    }
    let may_be_serials = is_named(column)
        && !column.says(words::CASES)
        && !column.says(CODE)
        && column.words.len() <= 3;
    may_be_serials && column.mostly(|cell| dates::is_date(cell, column.says(WEEK)))
}

/// A first column of dates under any name, or else one that numbers days or weeks, or else one of
/// dates without a year.
fn last_resort(columns: &Columns) -> Option<&Column> {
    let first = columns.first()?;
    let is_other_thing = first.says(CODE) || first.says(words::CASES);
    if !is_other_thing && first.mostly(|cell| dates::is_date(cell, false)) {
        return Some(first);
    }
    let numberings = columns.iter().filter(|column| is_numbering(column));
    let numbering = numberings.min_by_key(|column| column.says(WEEK));
    numbering.or_else(|| columns.iter().find(|column| is_yearless(column)))
}

fn is_yearless(column: &Column) -> bool {
    let is_week = |cell: &str| dates::week_number(cell, false).is_some();
    (is_named(column) && column.mostly(dates::is_partial))
        || (column.index == 0 && column.mostly(is_week))
}

/// Whether `column` numbers days or weeks.
fn is_numbering(column: &Column) -> bool {
    let vocabulary = [
        words::DATE,
        WEEK,
        "days number no num of epi epidemiol* iso report* outbreak calendar",
    ]
    .join(" ");
    let is_number =
        |cell: &str| numbers::is_number(cell.trim_start_matches(char::is_alphabetic).trim());
    column.says_only(&vocabulary) && is_named(column) && column.mostly(is_number)
}

/// The columns in which each row's period starts and ends, if `date` is one of two such.
pub fn period<'c>(columns: &'c Columns, date: &[&'c Column]) -> Option<[&'c Column; 2]> {
    const LONGEST_WEEK: i64 = 10;
    let [date] = date else { return None };
    let other = |vocabulary: &str| {
        columns
            .iter()
            .find(|column| column.says(vocabulary) && column.holds_dates())
    };
    let [start, end] = if date.says(words::END) {
        [other(words::START)?, date]
    } else {
        [date, other(words::END)?]
    };
    if !start.says(words::START) || start.index == end.index || !date.holds_dates() {
        return None;
    }
    // A running total's period may start with the outbreak.
    let rows = start.cells.iter().zip(&end.cells);
    let cells: Vec<&str> = rows.flat_map(|(from, to)| [from.as_str(), to]).collect();
    let days = dates::resolve(&cells, Hints::default()).ok()?.dates;
    let lengths = days
        .chunks(2)
        .filter_map(|ends| Some((ends[1]? - ends[0]?).num_days() + 1));
    let short = lengths
        .filter(|length| (1..=LONGEST_WEEK).contains(length))
        .count();
    (short > 0 && 2 * start.distinct() > end.distinct()).then_some([start, end])
}

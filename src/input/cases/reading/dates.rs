//! Recognising where the dates are.

use super::vocabulary as words;
use crate::input::Result;
use crate::input::cells::dates::{self, Hints};
use crate::input::cells::numbers;
use crate::input::choice::Choice;
use crate::input::columns::{CODE, Column, Columns, Heading, WEEK};
use crate::text::{listed, quoted};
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

/// The column of dates, or the columns of their parts from the year down. Those `taken` have another meaning.
pub fn recognise(
    columns: &Columns,
    line_list: bool,
    is_taken: impl Fn(&Column) -> bool,
) -> Option<Vec<&Column>> {
    let holds_dates = |column: &&Column| {
        let may_be_serials = is_named(column)
            && !column.says(words::CASES)
            && !column.says(CODE)
            && column.words.len() <= 3;
        column.holds_dates()
            || (may_be_serials && column.mostly(|cell| dates::is_date(cell, column.says(WEEK))))
    };
    let candidates: Vec<&Column> = columns.iter().filter(holds_dates).collect();
    let fullest = candidates
        .iter()
        .map(|column| column.filled().count())
        .max()
        .unwrap_or(0);
    let merit = |column: &&Column| Merit {
        is_free: !is_taken(column),
        is_about_cases: !column.says(words::OTHER_DATE),
        is_well_filled: 2 * column.filled().count() >= fullest,
        varies: column.distinct() > 1,
        is_onset: (line_list && column.says(words::ONSET)) || column.says("reference"),
        is_called_date: column.says_only("date"),
        is_an_end: column.says(words::END),
        is_no_edition: !(column.says(words::EDITION) || column.says_only("as of")),
        comes_first: Reverse(column.index),
    };
    let best = candidates.into_iter().max_by_key(merit);
    let found = best.filter(|column| !column.says(words::OTHER_DATE) || column.distinct() > 1);
    let is_unnamed_first = |column: &&Column| {
        !column.says(CODE)
            && !column.says(words::CASES)
            && column.mostly(|cell| dates::is_date(cell, false))
    };
    let is_yearless = |column: &&Column| {
        let is_week = |cell: &str| dates::week_number(cell, false).is_some();
        (is_named(column) && column.mostly(dates::is_partial))
            || (column.index == 0 && column.mostly(is_week))
    };
    let found = found
        .or_else(|| columns.first().filter(is_unnamed_first))
        .or_else(|| {
            columns
                .iter()
                .filter(|column| is_numbering(column))
                .min_by_key(|column| column.says(WEEK))
        })
        .or_else(|| columns.iter().find(is_yearless));
    found.or(best).map(|column| with_year(columns, column))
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
    let cells: Vec<&str> = start
        .cells
        .iter()
        .zip(&end.cells)
        .flat_map(|(from, to)| [from.as_str(), to])
        .collect();
    let days = dates::resolve(&cells, Hints::default()).ok()?.dates;
    let lengths = days
        .chunks(2)
        .filter_map(|ends| Some((ends[1]? - ends[0]?).num_days() + 1));
    let short = lengths
        .filter(|length| (1..=LONGEST_WEEK).contains(length))
        .count();
    (short > 0 && 2 * start.distinct() > end.distinct()).then_some([start, end])
}

/// A header's date, and whatever else it says.
fn split_header(name: &str, may_say_more: bool) -> Option<(&str, &str)> {
    let is_date = |text: &str| dates::is_date(text, false) || dates::is_partial(text);
    if is_date(name) {
        return Some((name, ""));
    }
    let is_plain_date = |text: &str| is_date(text) && !numbers::is_number(text);
    let cuts = || {
        name.match_indices([' ', '_'])
            .filter(|_| may_say_more)
            .map(|(at, _)| (&name[..at], &name[at + 1..]))
    };
    let date_first = cuts().rfind(|(date, _)| is_plain_date(date));
    date_first.or_else(|| {
        cuts()
            .find(|(_, date)| is_plain_date(date))
            .map(|(rest, date)| (date, rest))
    })
}

/// The columns whose headers are dates, if the table has several. Where each date has columns of several kinds,
/// `patterns` say which kind holds the cases.
pub fn in_headers(
    columns: &Columns,
    has_date_column: bool,
    patterns: &[String],
) -> Result<Option<Vec<(Heading, String)>>> {
    let split = |column| Some((column, split_header(name_of(column), !has_date_column)?));
    let mut dated: Vec<(&Column, (&str, &str))> = columns.iter().filter_map(split).collect();
    dated.retain(|(column, _)| !column.holds_dates());
    if dated.len() < 2
        || (has_date_column
            && dated
                .iter()
                .all(|(column, _)| numbers::is_number(&column.name)))
    {
        return Ok(None);
    }
    let mut kinds: Vec<&str> = Vec::new();
    for (_, (_, kind)) in &dated {
        if !kinds.contains(kind) {
            kinds.push(kind);
        }
    }
    if kinds.len() > 1 && !patterns.is_empty() {
        let named = columns.matching(patterns, "--count-col")?;
        dated.retain(|(column, _)| named.iter().any(|other| other.index == column.index));
    } else if kinds.len() > 1 {
        let kind = kind_of_cases(&dated, &kinds).map_err(|likeliest| {
            let example = dated
                .iter()
                .find(|(_, (_, kind))| *kind == likeliest)
                .unwrap_or(&dated[0]);
            let pattern = Choice::CountColumn(example.0.name.replace(example.1.0, "*"));
            let cause = format!(
                "each date has several columns: {}",
                listed(kinds.iter().map(|kind| quoted(kind)), 6)
            );
            columns
                .refuse(
                    &cause,
                    &format!("Say which holds the cases, as in {pattern}"),
                )
                .answered_by([pattern])
        })?;
        dated.retain(|(_, (_, own))| *own == kind);
    }
    let dated: Vec<_> = dated
        .into_iter()
        .map(|(column, (date, _))| (column.heading.clone(), date.to_owned()))
        .collect();
    Ok(Some(dated).filter(|dated| !dated.is_empty()))
}

fn name_of(column: &Column) -> &str {
    &column.name
}

/// The one of the `kinds` of column that plainly holds cases, or else the likeliest.
fn kind_of_cases<'k>(
    dated: &[(&Column, (&str, &str))],
    kinds: &[&'k str],
) -> std::result::Result<&'k str, &'k str> {
    let is_whole = |kind: &&str| {
        dated
            .iter()
            .filter(|(_, (_, own))| own == kind)
            .all(|(column, _)| column.is_whole())
    };
    let may_be_cases =
        |kind: &&str| !Heading::new(0, kind).says(words::NOT_CASES) && is_whole(kind);
    match kinds
        .iter()
        .copied()
        .filter(may_be_cases)
        .collect::<Vec<_>>()[..]
    {
        [only] => Ok(only),
        [first, ..] => Err(first),
        [] => Err(kinds[0]),
    }
}

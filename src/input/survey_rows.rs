//! Tidying the rows of a table of pairs or households.

use super::cells::words::{is_in, words};
use super::columns::{Column, Columns, only_where};
use super::table::Row;
use super::{InputError, Notes, Result, limits};
use crate::text::{counted, quoted};

const SUMMARIES: &str = "total* sum grand mean average median sd";
const BESIDE_SUMMARIES: &str =
    "total* of all the per in day days serial interval* household* pair* size value*";

/// Removes the rows that sum up the others, such as "Total" and "Mean".
pub fn drop_summaries(rows: &mut Vec<Row>, notes: &mut Notes) {
    let before = rows.len();
    rows.retain(|row| !is_summary(row));
    if rows.len() < before {
        notes.info(format!(
            "Skipped {} of totals or averages.",
            counted(before - rows.len(), "row")
        ));
    }
}

/// Whether the first filled cell of `row` labels a total or an average.
fn is_summary(row: &Row) -> bool {
    let Some(cell) = row.cells.iter().find(|cell| !cell.is_empty()) else {
        return false;
    };
    // An identifier such as SD440, or a place such as Grand Rapids, only starts like a label.
    match &words(cell)[..] {
        [first, second, ..] if is_in(first, "total*") => {
            cell.contains(' ') || !second.starts_with(char::is_numeric)
        }
        [first, rest @ ..] => {
            is_in(first, SUMMARIES) && rest.iter().all(|word| is_in(word, BESIDE_SUMMARIES))
        }
        [] => false,
    }
}

/// Keeps the first of identical rows.
pub fn drop_repeats(rows: &mut Vec<Row>, notes: &mut Notes) {
    let before = rows.len();
    let mut seen = foldhash::HashSet::default();
    rows.retain(|row| seen.insert(row.cells.clone()));
    if rows.len() < before {
        notes.warn(format!(
            "Ignored {} identical to another.",
            counted(before - rows.len(), "duplicate row")
        ));
    }
}

/// Where a column says how many `things` each row stands for, repeats each row that many times.
pub fn repeat_by_frequency(
    columns: &Columns,
    things: &str,
    rows: &mut Vec<Row>,
    notes: &mut Notes,
) -> Result<()> {
    let Some(column) = frequency_column(columns, things) else {
        return Ok(());
    };
    let mut repeated = Vec::new();
    for row in rows.iter() {
        let times = frequency(row, column)?;
        if times.saturating_add(repeated.len()) > limits::SURVEY_ROWS {
            return Err(InputError::past_limit(
                "the number of rows",
                limits::SURVEY_ROWS,
                "Give a sample of them",
            ));
        }
        repeated.extend(std::iter::repeat_n(row.clone(), times));
    }
    notes.info(format!(
        "Each row counts as often as {} says.",
        quoted(&column.name)
    ));
    *rows = repeated;
    Ok(())
}

/// The column that says how many `things` each row stands for.
fn frequency_column<'c>(columns: &'c Columns, things: &str) -> Option<&'c Column> {
    let vocabulary = format!("count frequency freq n number no num of observed {things}");
    let tallies = columns.those(|column| column.holds_numbers() && column.says_only(&vocabulary));
    // A bare "n" or "count" in a wide table may number the rows or count anything.
    let plain_words = format!("frequency freq {things}");
    let is_second_of_two = |column: &Column| columns.len() == 2 && column.index == 1;
    only_where(&tallies, |column| {
        column.says(&plain_words) || is_second_of_two(column)
    })
}

fn frequency(row: &Row, column: &Column) -> Result<usize> {
    let cell = row.cell(column.index);
    if let Ok(times) = cell.trim_end_matches(".0").parse() {
        return Ok(times);
    }
    let cell = quoted(cell);
    let name = quoted(&column.name);
    let message = format!("{cell} in column {name} is no whole number. Correct it");
    Err(InputError::new(message).at_line(row.line))
}

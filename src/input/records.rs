//! Tidying the rows of a table of pairs or households.

use super::cells::words::{is_in, words};
use super::columns::{Columns, only};
use super::table::Row;
use super::{InputError, Notes, Result, limits};
use crate::text::{counted, quoted};

const SUMMARIES: &str = "total* sum grand mean average median sd";
const BESIDE_SUMMARIES: &str =
    "total* of all the per in day days serial interval* household* pair* size value*";

/// Removes the rows that sum up the others, such as "Total" and "Mean".
pub fn drop_summaries(rows: &mut Vec<Row>, notes: &mut Notes) {
    // An identifier such as SD440, or a place such as Grand Rapids, only starts like a label.
    let is_label = |cell: &String| match &words(cell)[..] {
        [first, second, ..] if is_in(first, "total*") => {
            cell.contains(' ') || !second.starts_with(char::is_numeric)
        }
        [first, rest @ ..] => {
            is_in(first, SUMMARIES) && rest.iter().all(|word| is_in(word, BESIDE_SUMMARIES))
        }
        [] => false,
    };
    let before = rows.len();
    rows.retain(|row| {
        !row.cells
            .iter()
            .find(|cell| !cell.is_empty())
            .is_some_and(is_label)
    });
    if rows.len() < before {
        notes.info(format!(
            "Skipped {} of totals or averages.",
            counted(before - rows.len(), "row")
        ));
    }
}

/// Keeps the first of identical rows.
pub fn drop_repeats(rows: &mut Vec<Row>, notes: &mut Notes) {
    let (before, mut seen) = (rows.len(), foldhash::HashSet::default());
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
    let vocabulary = format!("count frequency freq n number no num of observed {things}");
    let tallies = columns
        .iter()
        .filter(|column| column.holds_numbers() && column.says_only(&vocabulary));
    // A bare "n" or "count" in a wide table may number the rows or count anything.
    let is_plain = |words: &[String]| {
        words
            .iter()
            .any(|word| is_in(word, &format!("frequency freq {things}")))
    };
    let Some(column) = only(
        tallies
            .filter(|column| is_plain(&column.words) || (columns.len() == 2 && column.index == 1)),
    ) else {
        return Ok(());
    };
    let mut repeated = Vec::new();
    for row in rows.iter() {
        let cell = row.cell(column.index);
        let times: usize = cell.trim_end_matches(".0").parse().map_err(|_| {
            InputError::new(format!(
                "{} in column {} is no whole number. Correct it",
                quoted(cell),
                quoted(&column.name)
            ))
            .at_line(row.line)
        })?;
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

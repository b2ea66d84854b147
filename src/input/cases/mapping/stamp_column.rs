//! Recognising the column that says when each row became known.

use super::roles::{Stamp, TableShape};
use crate::input::Result;
use crate::input::cases::options::CaseOptions;
use crate::input::choice::Duplicates;
use crate::input::columns::vocabulary;
use crate::input::columns::{Column, Columns};
use foldhash::HashMap;

/// Counts move one way if they rise at least this often, and this many times as often as they fall.
const LEAST_RISES: usize = 10;
const RISES_PER_FALL: usize = 10;

/// The column of stamps that `options` name.
pub fn named<'c>(
    columns: &'c Columns,
    options: &CaseOptions,
) -> Result<Option<(&'c Column, Stamp)>> {
    Ok(match (&options.report_column, &options.edition_column) {
        (Some(name), _) => Some((columns.named(name, "--report-col")?, Stamp::Report)),
        (None, Some(name)) => Some((columns.named(name, "--edition-col")?, Stamp::Edition)),
        (None, None) => None,
    })
}

/// The column of stamps that stands beside the dates and counts of a table of this `shape`.
pub fn recognise<'c>(
    columns: &'c Columns,
    shape: &TableShape,
    regions: &[&Column],
    options: &CaseOptions,
) -> Option<(&'c Column, Stamp)> {
    let TableShape::DatedRows { period, counts } = shape else {
        return None;
    };
    let date = &columns[period.parts.last()?.index];
    let others =
        columns.those(|column| shape.part_of(column.index).is_none() && column.holds_dates());
    if options.line_list {
        return Some((report_dates_of_cases(others, date)?, Stamp::Report));
    }
    let count = &columns[counts.first()?.index];
    let is_stamp = |column: &&Column| column.says(vocabulary::REPORT_DATE) || is_edition(column);
    let mut stamps = others.into_iter().filter(is_stamp);
    stamps.find_map(|column| Some((column, meaning(date, column, count, regions, options)?)))
}

/// Which of a line list's `candidates` holds the report dates, if its own `date` is an onset.
fn report_dates_of_cases<'c>(mut candidates: Vec<&'c Column>, date: &Column) -> Option<&'c Column> {
    if !date.says(vocabulary::ONSET) {
        return None;
    }
    let is_mostly_filled = |column: &Column| 2 * column.filled_count() > date.filled_count();
    candidates.retain(|column| column.says(vocabulary::REPORT_DATE) && is_mostly_filled(column));
    // A case enters the file at its last step, so a confirmation date wins over a notification's.
    let merit = |column: &&Column| (column.says("confirm*"), std::cmp::Reverse(column.index));
    candidates.into_iter().max_by_key(merit)
}

fn is_edition(column: &Column) -> bool {
    column.says(vocabulary::EDITION) || column.says_only("as of date") && column.says("as")
}

/// What `stamp` means, if the sampled rows give some date and region more than one.
fn meaning(
    date: &Column,
    stamp: &Column,
    count: &Column,
    regions: &[&Column],
    options: &CaseOptions,
) -> Option<Stamp> {
    let mut rows: HashMap<Vec<&str>, Vec<usize>> = HashMap::default();
    for row in 0..date.cells.len() {
        let key = regions
            .iter()
            .chain([&date])
            .map(|column| column.cells[row].as_str());
        rows.entry(key.collect()).or_default().push(row);
    }
    let value = |row: usize| count.cells[row].parse::<f64>().unwrap_or(f64::NAN);
    let pairs = rows
        .values()
        .flat_map(|rows| rows.windows(2))
        .filter(|pair| stamp.cells[pair[0]] != stamp.cells[pair[1]]);
    let steps: Vec<f64> = pairs.map(|pair| value(pair[1]) - value(pair[0])).collect();
    if steps.is_empty() {
        return None;
    }
    // Additions rise and then fall with the delay. Totals so far move one way, whichever way the
    // file is sorted.
    let rises = steps.iter().filter(|step| **step > 0.0).count();
    let falls = steps.iter().filter(|step| **step < 0.0).count();
    let is_one_way = rises >= LEAST_RISES && RISES_PER_FALL * falls < rises;
    let replaces = is_edition(stamp) || is_one_way || options.duplicates == Some(Duplicates::Last);
    if replaces && options.duplicates != Some(Duplicates::Sum) {
        Some(Stamp::Edition)
    } else {
        Some(Stamp::Report)
    }
}

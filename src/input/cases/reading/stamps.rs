//! Recognising the column that says when each row became known.

use super::value::{Shape, Stamp};
use super::vocabulary;
use crate::input::Result;
use crate::input::cases::options::CaseOptions;
use crate::input::choice::Duplicates;
use crate::input::columns::{Column, Columns};
use foldhash::HashMap;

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
    shape: &Shape,
    regions: &[&Column],
    options: &CaseOptions,
) -> Option<(&'c Column, Stamp)> {
    let Shape::DatedRows { date, counts, .. } = shape else {
        return None;
    };
    let date = &columns[date.last()?.index];
    let others = || {
        columns
            .iter()
            .filter(|column| shape.part_of(column.index).is_none() && column.holds_dates())
    };
    if options.line_list {
        // A case enters the file at its last step, so a confirmation date wins over a notification's.
        let is_mostly_filled =
            |column: &&Column| 2 * column.filled().count() > date.filled().count();
        let reports = others()
            .filter(|column| column.says(vocabulary::REPORT_DATE))
            .filter(is_mostly_filled);
        let best =
            reports.max_by_key(|column| (column.says("confirm*"), std::cmp::Reverse(column.index)));
        return best
            .filter(|_| date.says(vocabulary::ONSET))
            .map(|column| (column, Stamp::Report));
    }
    let count = &columns[counts.first()?.index];
    let is_stamp = |column: &&Column| column.says(vocabulary::REPORT_DATE) || is_edition(column);
    others()
        .filter(is_stamp)
        .find_map(|column| Some((column, meaning(date, column, count, regions, options)?)))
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
    // Additions rise and then fall with the delay. Totals so far move one way, whichever way the file is sorted.
    let rises = steps.iter().filter(|step| **step > 0.0).count();
    let falls = steps.iter().filter(|step| **step < 0.0).count();
    let is_one_way = rises >= 10 && 10 * falls < rises;
    let replaces = is_edition(stamp) || is_one_way || options.duplicates == Some(Duplicates::Last);
    Some(if replaces && options.duplicates != Some(Duplicates::Sum) {
        Stamp::Edition
    } else {
        Stamp::Report
    })
}

//! Household surveys: a row a household, under short headers or a form's whole questions, or a row
//! a person.
//!
//! | File | Job |
//! |---|---|
//! | `questions` | Recognises what a header asks, and reads one answer |
//! | `layout` | Reads a survey with a row for each household |
//! | `people` | Reads one with a row for each person |

mod layout;
mod people;
mod questions;

pub use layout::HouseholdColumns;

use crate::input::cells::words::folded;
use crate::input::columns::{Column, Columns, names};
use crate::input::survey_rows::{drop_repeats, drop_summaries, repeat_by_frequency};
use crate::input::table::{Row, TableOptions, parse_table};
use crate::input::{Notes, Result};
use crate::model::household::Response;
use crate::stats::sample;
use crate::text::counted;
use layout::{SurveyLayout, describe_primary};
use people::People;
use questions::{band_name, whole};

/// A size is believed up to this many times the median, or up to `ALWAYS_BELIEVED` people.
const BELIEVED_TIMES: f64 = 10.0;
const ALWAYS_BELIEVED: f64 = 40.0;

/// A survey as the file has it.
pub struct Responses {
    /// Each household's answers.
    pub responses: Vec<Response>,
    /// The names of the age bands.
    pub bands: Vec<String>,
    /// How the file was read.
    pub notes: Notes,
}

/// Reads a survey.
pub fn read(bytes: &[u8], format: &TableOptions, named: &HouseholdColumns) -> Result<Responses> {
    let table = parse_table(bytes, format)?;
    let columns = Columns::new(&table);
    let mut rows = table.rows()?;
    let mut notes = table.notes.clone();
    if let Some(people) = People::find(&columns, named)? {
        drop_summaries(&mut rows, &mut notes);
        let responses = people.households(&rows, &mut notes);
        return Ok(Responses {
            responses,
            bands: Vec::new(),
            notes,
        });
    }
    let layout = SurveyLayout::find(&columns, named)?;
    let mut secondary = Vec::from_iter(layout.secondary);
    secondary.extend(layout.ages.iter().map(|band| band.cases));
    notes.info(describe(&layout, &secondary));

    let answered = secondary.iter().chain(&layout.size).chain(&layout.contacts);
    let answers: Vec<usize> = answered.map(|column| column.index).collect();
    drop_summaries(&mut rows, &mut notes);
    drop_footer(&mut rows, &answers, &mut notes);
    // Without an identifier, two households may well give the same answers.
    let mut others = columns
        .iter()
        .filter(|column| !answers.contains(&column.index));
    if others.any(is_identifier) {
        drop_repeats(&mut rows, &mut notes);
    }
    repeat_by_frequency(&columns, "households families", &mut rows, &mut notes)?;
    let mut responses: Vec<Response> = rows.iter().map(|row| layout.response(row)).collect();
    forget_huge_sizes(&mut responses);
    spell_groups_alike(&mut responses);
    let bands = layout.ages.iter().map(|band| band_name(band.cases));
    Ok(Responses {
        responses,
        bands: bands.collect(),
        notes,
    })
}

/// The `layout` in a sentence, with these columns of `secondary` cases.
fn describe(layout: &SurveyLayout, secondary: &[&Column]) -> String {
    let mut size = names(layout.size.or(layout.contacts));
    if layout.size.is_none() {
        size.push_str(" plus the primary cases");
    }
    let primary = describe_primary(layout.primary);
    let secondary = names(secondary.iter().copied());
    format!("Size from {size}; primary cases {primary}; secondary cases from {secondary}.")
}

fn is_identifier(column: &Column) -> bool {
    column.says_only("household hh family id no number code timestamp")
        && 2 * column.distinct() > column.cells.len()
}

/// Forms use 99 or 999 for "not known", and one such size would outweigh dozens of households.
fn forget_huge_sizes(responses: &mut [Response]) {
    let sizes = responses.iter().filter_map(|response| response.size);
    let median = sample::median(sizes.map(|size| size as f64));
    let largest = (BELIEVED_TIMES * median).max(ALWAYS_BELIEVED);
    for response in responses {
        response.size = response.size.filter(|size| *size as f64 <= largest);
    }
}

/// Gives each group the spelling that it first has.
fn spell_groups_alike(responses: &mut [Response]) {
    let mut spellings = foldhash::HashMap::default();
    for response in responses {
        if let Some(group) = &mut response.group {
            let first = spellings
                .entry(folded(group))
                .or_insert_with(|| group.clone());
            group.clone_from(first);
        }
    }
}

/// Removes footnotes and unlabelled sums below the last household.
fn drop_footer(rows: &mut Vec<Row>, answers: &[usize], notes: &mut Notes) {
    let is_footnote = |row: &Row| {
        let mut cells = answers.iter().map(|column| row.cell(*column));
        cells.all(|cell| whole(cell).is_none()) && row.cell(0).chars().any(char::is_alphabetic)
    };
    let before = rows.len();
    while rows.last().is_some_and(is_footnote) {
        rows.pop();
    }
    if ends_with_sums(rows, answers) {
        rows.pop();
    }
    if rows.len() < before {
        let skipped = counted(before - rows.len(), "row");
        notes.info(format!("Skipped {skipped} of totals or footnotes."));
    }
}

/// Whether each of the last row's `answers` is the sum of those above it.
fn ends_with_sums(rows: &[Row], answers: &[usize]) -> bool {
    let [others @ .., last] = rows else {
        return false;
    };
    let is_sum = |column: &usize| {
        let above = others.iter().filter_map(|row| whole(row.cell(*column)));
        whole(last.cell(*column)) == Some(above.sum())
    };
    others.len() > 2 && answers.iter().all(is_sum)
}

//! Household surveys: a row a household, under short headers or a form's whole questions, or a row a person.

mod answers;
mod layout;
mod people;

pub use layout::HouseholdColumns;

use super::cells::words::folded;
use super::columns::{Column, Columns, names};
use super::records::{drop_repeats, drop_summaries, repeat_by_frequency};
use super::table::{Row, Table, TableOptions};
use super::{Notes, Result};
use crate::model::household::Response;
use crate::stats::sample;
use crate::text::quoted;
use answers::whole;
use layout::{Layout, band_name};
use people::People;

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
    let table = Table::parse(bytes, format)?;
    let (columns, mut rows, mut notes) = (Columns::of(&table), table.rows()?, table.notes.clone());
    if let Some(people) = People::find(&columns, named)? {
        drop_summaries(&mut rows, &mut notes);
        let responses = people.households(&rows, &mut notes);
        return Ok(Responses {
            responses,
            bands: Vec::new(),
            notes,
        });
    }
    let layout = Layout::find(&columns, named)?;
    let secondary: Vec<&Column> = layout
        .secondary
        .into_iter()
        .chain(layout.ages.iter().map(|band| band.0))
        .collect();
    let primary = layout
        .primary
        .map_or("1 in each household".into(), |column| {
            format!("from {}", quoted(&column.name))
        });
    notes.info(format!(
        "Size from {}{}; primary cases {primary}; secondary cases from {}.",
        names(layout.size.or(layout.contacts)),
        if layout.size.is_none() {
            " plus the primary cases"
        } else {
            ""
        },
        names(secondary.iter().copied())
    ));

    let answers: Vec<usize> = secondary
        .iter()
        .copied()
        .chain(layout.size)
        .chain(layout.contacts)
        .map(|column| column.index)
        .collect();
    drop_summaries(&mut rows, &mut notes);
    drop_footer(&mut rows, &answers, &mut notes);
    // Without an identifier, two households may well give the same answers.
    if columns.iter().any(|column| {
        column.says_only("household hh family id no number code timestamp")
            && 2 * column.distinct() > column.cells.len()
            && !answers.contains(&column.index)
    }) {
        drop_repeats(&mut rows, &mut notes);
    }
    repeat_by_frequency(&columns, "households families", &mut rows, &mut notes)?;
    let mut responses: Vec<Response> = rows.iter().map(|row| layout.response(row)).collect();
    // Forms use 99 or 999 for "not known", and one such size would outweigh dozens of households.
    let largest = (10.0
        * sample::median(
            responses
                .iter()
                .filter_map(|response| response.size)
                .map(|size| size as f64),
        ))
    .max(40.0);
    responses
        .iter_mut()
        .for_each(|response| response.size = response.size.filter(|size| *size as f64 <= largest));
    let mut spellings = foldhash::HashMap::default();
    for group in responses
        .iter_mut()
        .filter_map(|response| response.group.as_mut())
    {
        *group = spellings
            .entry(folded(group))
            .or_insert_with(|| group.clone())
            .clone();
    }
    Ok(Responses {
        responses,
        bands: layout
            .ages
            .iter()
            .map(|(cases, _)| band_name(cases))
            .collect(),
        notes,
    })
}

/// Removes footnotes and unlabelled sums below the last household.
fn drop_footer(rows: &mut Vec<Row>, answers: &[usize], notes: &mut Notes) {
    let is_footnote = |row: &Row| {
        answers
            .iter()
            .all(|column| whole(row.cell(*column)).is_none())
            && row.cell(0).chars().any(char::is_alphabetic)
    };
    let before = rows.len();
    while rows.last().is_some_and(is_footnote) {
        rows.pop();
    }
    // A row of sums under no label: every answer is the sum of those above it.
    if let [others @ .., last] = &rows[..]
        && others.len() > 2
    {
        let sum = |column: usize| {
            others
                .iter()
                .filter_map(|row| whole(row.cell(column)))
                .sum::<u64>()
        };
        if answers
            .iter()
            .all(|column| whole(last.cell(*column)) == Some(sum(*column)))
        {
            rows.pop();
        }
    }
    if rows.len() < before {
        notes.info(format!(
            "Skipped {} of totals or footnotes.",
            crate::text::counted(before - rows.len(), "row")
        ));
    }
}

//! A table of how many people live in each region.

use super::cells::numbers::NumberColumn;
use super::columns::{CODE, Column, Columns, only};
use super::table::{Row, Table, TableOptions};
use super::{InputError, Result};
use crate::text::quoted;

/// Each region's name, with its levels joined by ` / `, and its residents.
pub fn read(bytes: &[u8]) -> Result<Vec<(String, f64)>> {
    let table = Table::parse(bytes, &TableOptions::default())?;
    let columns = Columns::of(&table);
    let numeric = || {
        columns
            .iter()
            .filter(|column| column.holds_numbers() && !column.says(CODE))
    };
    let named =
        only(numeric().filter(|column| {
            column.says("pop* residents inhabitants people einwohner* habitantes")
        }));
    let remedy =
        "Give a column of regions, named as in the case file, and one called \"residents\"";
    let people = named
        .or(only(numeric()))
        .ok_or_else(|| columns.refuse("no column clearly holds the residents", remedy))?;
    let others = || columns.iter().filter(|column| column.index != people.index);
    let mut levels: Vec<&Column> = others()
        .filter(|column| !column.holds_numbers() && !column.says(CODE))
        .collect();
    if levels.is_empty() {
        levels.push(
            others()
                .next()
                .ok_or_else(|| columns.refuse("no column names the regions", remedy))?,
        );
    }
    let rows = table.rows()?;
    let counts = rows
        .iter()
        .map(|row| row.cell(people.index))
        .collect::<NumberColumn>()
        .into_counts(None, &people.name)?;
    let entry = |(position, row): (usize, &Row)| {
        let name: Vec<&str> = levels
            .iter()
            .map(|level| row.cell(level.index))
            .filter(|level| !level.is_empty())
            .collect();
        let unreadable = || {
            InputError::new(format!(
                "{} is no number of people. Correct it",
                quoted(row.cell(people.index))
            ))
        };
        let count = counts
            .number(position)
            .filter(|count| *count >= 1.0)
            .ok_or_else(|| unreadable().at_line(row.line))?;
        Ok((name.join(" / "), count))
    };
    rows.iter()
        .enumerate()
        .filter(|(_, row)| !row.cell(people.index).is_empty())
        .map(entry)
        .collect()
}

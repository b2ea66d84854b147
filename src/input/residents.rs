//! A table of how many people live in each region.

use super::cells::numbers::NumberColumn;
use super::columns::{CODE, Column, Columns, only, only_where};
use super::table::{Row, TableOptions};
use super::{InputError, Result};
use crate::input::table::parse_table;
use crate::text::quoted;

const REMEDY: &str = "Give a column of regions, named as in the case file, and one called \
                      \"residents\"";

/// Each region's name, with its levels joined by ` / `, and its residents.
pub fn read(bytes: &[u8]) -> Result<Vec<(String, f64)>> {
    let table = parse_table(bytes, &TableOptions::default())?;
    let columns = Columns::new(&table);
    let people = people_column(&columns)?;
    let levels = region_columns(&columns, people)?;
    let rows = table.rows()?;
    let cells: NumberColumn = rows.iter().map(|row| row.cell(people.index)).collect();
    let counts = cells.into_counts(None, &people.name)?;
    let mut residents = Vec::new();
    for (position, row) in rows.iter().enumerate() {
        let cell = row.cell(people.index);
        if cell.is_empty() {
            continue;
        }
        let Some(count) = counts.number(position).filter(|count| *count >= 1.0) else {
            let message = format!("{} is no number of people. Correct it", quoted(cell));
            return Err(InputError::new(message).at_line(row.line));
        };
        residents.push((name_in(row, &levels), count));
    }
    Ok(residents)
}

fn people_column(columns: &Columns) -> Result<&Column> {
    let numeric = columns.those(|column| column.holds_numbers() && !column.says(CODE));
    let says_people =
        |column: &Column| column.says("pop* residents inhabitants people einwohner* habitantes");
    let people = only_where(&numeric, says_people).or(only(numeric));
    people.ok_or_else(|| columns.refuse("no column clearly holds the residents", REMEDY))
}

/// The columns of names beside that of the `people`, or else the first other one.
fn region_columns<'c>(columns: &'c Columns, people: &Column) -> Result<Vec<&'c Column>> {
    let mut others = columns.those(|column| column.index != people.index);
    let Some(&first) = others.first() else {
        return Err(columns.refuse("no column names the regions", REMEDY));
    };
    others.retain(|column| !column.holds_numbers() && !column.says(CODE));
    if others.is_empty() {
        others.push(first);
    }
    Ok(others)
}

fn name_in(row: &Row, levels: &[&Column]) -> String {
    let cells = levels.iter().map(|level| row.cell(level.index));
    let filled: Vec<&str> = cells.filter(|cell| !cell.is_empty()).collect();
    filled.join(" / ")
}

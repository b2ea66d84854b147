//! Week numbers that start again each year. Only the order of the rows tells one year's week 5 from
//! the next's.

use crate::input::Notes;
use crate::input::cases::scan::Scan;
use crate::input::cells::dates::{self, DateHints};
use crate::input::cells::numbers::is_number;
use crate::input::cells::words::words;
use crate::input::columns::only;
use crate::input::table::Table;
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

const LAST_WEEK: u32 = 53;

/// A step of more weeks than this crosses a new year.
const ACROSS_NEW_YEAR: i64 = 40;

/// A step of this many weeks or more, within a year, is out of order.
const LEAP: i64 = 9;

/// A number in a title is a year if it lies in this range.
const YEARS: RangeInclusive<u16> = 1950..=2100;

/// Where a region's rows have got to.
#[derive(Clone, Copy)]
struct Reached {
    week: i64,
    year: i64,
    offset: u32,
}

/// Rewrites the dates of `scan`, if they are week numbers, so that each names its year or is
/// counted on from the first.
pub fn give_weeks_their_years(scan: &mut Scan, table: &Table, hints: DateHints, notes: &mut Notes) {
    let week_of = |text: &str| dates::week_number(text, hints.weeks);
    let weeks: Vec<Option<u32>> = scan.dates.all().into_iter().map(week_of).collect();
    let numbers = || weeks.iter().flatten();
    if 2 * numbers().count() <= weeks.len() || numbers().any(|week| !(1..=LAST_WEEK).contains(week))
    {
        return;
    }
    let years = years_of_entries(scan, table, &weeks);
    let earliest = years.iter().copied().min().unwrap_or(0);
    let is_one_year = years.iter().all(|year| *year == earliest);
    let first_year = first_year(table, hints, is_one_year, notes);
    let entries = || scan.entries.iter().zip(&years);
    let is_last_week = |date: u32| weeks[date as usize] == Some(LAST_WEEK);
    let long_years: BTreeSet<i64> = entries()
        .filter(|(entry, _)| is_last_week(entry.date))
        .map(|(_, year)| *year)
        .collect();
    let without_years = std::mem::take(&mut scan.dates);
    let written = without_years.all();
    for (entry, year) in scan.entries.iter_mut().zip(years) {
        let passed = year - earliest;
        let text = match (weeks[entry.date as usize], first_year) {
            (None, _) => written[entry.date as usize].to_string(),
            (Some(week), Some(first)) => format!("{}-W{week}", i64::from(first) + passed),
            (Some(week), None) => {
                let extra_weeks = long_years.range(..year).count() as i64;
                let from_start = i64::from(week) + 52 * passed + extra_weeks;
                format!("W{from_start}")
            }
        };
        entry.date = scan.dates.number(&text);
    }
}

/// The year in which the weeks begin, if the user says, or the title of a table that `is_one_year`.
fn first_year(
    table: &Table,
    hints: DateHints,
    is_one_year: bool,
    notes: &mut Notes,
) -> Option<u16> {
    if hints.day_one.is_some() {
        return None;
    }
    let (year, source) = match hints.year {
        Some(year) => (year, "--year"),
        None if is_one_year => (year_in_titles(table)?, "as the title says"),
        None => return None,
    };
    notes.info(format!(
        "The weeks have no year, and are taken to begin in {year} ({source})."
    ));
    Some(year)
}

/// For each entry, how many new years its region's rows have crossed.
fn years_of_entries(scan: &Scan, table: &Table, weeks: &[Option<u32>]) -> Vec<i64> {
    let mut by_region: Vec<Option<Reached>> = vec![None; scan.regions.len()];
    let mut previous: Option<Reached> = None;
    let mut years = Vec::with_capacity(scan.entries.len());
    let mut steps = 0;
    let mut leaps = 0;
    for entry in &scan.entries {
        let Some(week) = weeks[entry.date as usize].map(i64::from) else {
            years.push(0);
            continue;
        };
        // A region that joins a file sorted by date joins it in the year of the row before.
        let from = by_region[entry.region as usize].or(previous.filter(|row| row.week == week));
        let mut year = 0;
        if let Some(from) = from {
            let step = week - from.week;
            steps += 1;
            leaps += usize::from((LEAP..=ACROSS_NEW_YEAR).contains(&step.abs()));
            year = if step.abs() <= ACROSS_NEW_YEAR {
                from.year
            } else if labels(table, from.offset) == labels(table, entry.offset) {
                from.year - step.signum()
            } else {
                // Rows about something else start their own run of weeks.
                0
            };
        }
        previous = Some(Reached {
            week,
            year,
            offset: entry.offset,
        });
        by_region[entry.region as usize] = previous;
        years.push(year);
    }
    // Rows in no order say nothing of years.
    if 5 * leaps > steps {
        years.fill(0);
    }
    years
}

/// The cells of the row at `offset` that are neither numbers nor weeks.
fn labels(table: &Table, offset: u32) -> Vec<String> {
    let mut cells = table.cells_at(offset as usize);
    cells.retain(|cell| {
        cell.contains(char::is_alphabetic)
            && !is_number(cell)
            && dates::week_number(cell, true).is_none()
    });
    cells
}

fn year_in_titles(table: &Table) -> Option<u16> {
    let words = table.titles.iter().flat_map(|title| words(title));
    let numbers = words.filter_map(|word| word.parse().ok());
    let years: BTreeSet<u16> = numbers.filter(|number| YEARS.contains(number)).collect();
    only(years)
}

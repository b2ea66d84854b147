//! Pairs from two onsets or windows of onset, as dates or as numbers of days.

use super::columns::{TracedUntil, Windows};
use super::screening::{Fault, Read, numbers, screen, without_typos};
use crate::input::cells::dates::{self, DateHints};
use crate::input::cells::words::is_missing;
use crate::input::columns::Column;
use crate::input::table::{Row, TableOptions};
use crate::input::{InputError, Notes, Result};
use crate::model::serial::pairs::Pair;
use chrono::{Datelike, NaiveDate};

/// The usable pairs of a file.
#[derive(Debug)]
pub struct Traced {
    /// The pairs. Without `--traced-until`, tracing is taken to have stopped with the last onset.
    pub pairs: Vec<Pair>,
    /// Whether it is known when tracing stopped.
    pub is_truncated: bool,
    /// The last onset as the file writes it, if it has onsets.
    pub last_onset: Option<String>,
    /// Whether windows are given by dates, so that each end is a whole day.
    pub has_windows_of_dates: bool,
    /// How the file was read.
    pub notes: Notes,
}

/// The pairs of `rows` whose onsets lie in `windows`.
pub fn from_onsets(
    rows: &[Row],
    windows: Windows,
    format: &TableOptions,
    traced_until: Option<TracedUntil>,
    mut notes: Notes,
) -> Result<Traced> {
    let is_of_dates = |column: &&Column| column.holds_dates() || !column.holds_numbers();
    let are_dates = windows.as_flattened().iter().any(is_of_dates);
    let until = last_traced_day(traced_until, are_dates)?;
    let ends = ends(rows, windows, format, are_dates)?;
    let screened = without_typos(ends.iter().map(|ends| pair(*ends, until)).collect());
    // The ends of the rows that passed, and the fault of each of the others.
    let screened = screened.into_iter().zip(ends);
    let ends: Vec<_> = screened.map(|(pair, ends)| pair.and(ends)).collect();
    let infectee_ends = ends
        .iter()
        .flatten()
        .map(|[.., infectee_end]| *infectee_end);
    let last = infectee_ends.max_by(f64::total_cmp);
    let until = match (traced_until, last) {
        (None, Some(last)) => last,
        _ => until,
    };
    let read = ends.into_iter().map(|ends| pair(ends, until)).collect();
    let pairs = screen(rows, read, &mut notes);
    let has_windows_of_dates =
        are_dates && windows.iter().any(|[start, end]| start.index != end.index);
    Ok(Traced {
        pairs,
        is_truncated: traced_until.is_some(),
        last_onset: last.map(|day| written(day, are_dates)),
        has_windows_of_dates,
        notes,
    })
}

fn day_number(date: NaiveDate) -> f64 {
    f64::from(date.num_days_from_ce())
}

/// The four ends of each row's windows, as days.
fn ends(
    rows: &[Row],
    windows: Windows,
    format: &TableOptions,
    are_dates: bool,
) -> Result<Vec<Read<[f64; 4]>>> {
    let columns = windows.as_flattened();
    let days = if are_dates {
        days_from_dates(rows, columns, format)?
    } else {
        days_from_numbers(rows, columns, format)
    };
    let of_row = |ends: &[Read<f64>]| Ok([ends[0]?, ends[1]?, ends[2]?, ends[3]?]);
    Ok(days.chunks(4).map(of_row).collect())
}

/// The dates in `columns` as days, row by row.
fn days_from_dates(
    rows: &[Row],
    columns: &[&Column],
    format: &TableOptions,
) -> Result<Vec<Read<f64>>> {
    let mut cells = Vec::new();
    for row in rows {
        cells.extend(columns.iter().map(|end| row.cell(end.index)));
    }
    let hints = DateHints {
        order: format.date_order,
        ..DateHints::default()
    };
    let dates = dates::resolve(&cells, hints)?.dates;
    let day = |(date, cell)| match date {
        Some(date) => Ok(day_number(date)),
        None if is_missing(cell) => Err(Fault::Missing),
        None => Err(Fault::Unreadable),
    };
    Ok(dates.into_iter().zip(cells).map(day).collect())
}

/// The numbers in `columns`, row by row.
fn days_from_numbers(rows: &[Row], columns: &[&Column], format: &TableOptions) -> Vec<Read<f64>> {
    let of_column = |end: &&Column| numbers(rows, end, format);
    let by_column: Vec<_> = columns.iter().map(of_column).collect();
    let of_row = |row: usize| by_column.iter().map(move |column| column[row]);
    (0..rows.len()).flat_map(of_row).collect()
}

/// The day on which tracing stopped, counted as the onsets are; infinity if it is not given.
fn last_traced_day(traced_until: Option<TracedUntil>, are_dates: bool) -> Result<f64> {
    match (traced_until, are_dates) {
        (None, _) => Ok(f64::INFINITY),
        (Some(TracedUntil::Date(date)), true) => Ok(day_number(date)),
        (Some(TracedUntil::Day(day)), false) => Ok(day),
        (Some(_), true) => Err(InputError::new(
            "the onsets are dates. Give --traced-until as YYYY-MM-DD",
        )),
        (Some(_), false) => Err(InputError::new(
            "the onsets are numbers of days. Give --traced-until as one",
        )),
    }
}

/// The pair whose windows have these `ends`, and which was traced `until` that day.
fn pair(ends: Read<[f64; 4]>, until: f64) -> Read<Pair> {
    let [infector_start, infector_end, infectee_start, infectee_end] = ends?;
    let infector = infector_start.midpoint(infector_end);
    let widths = [infector_end - infector_start, infectee_end - infectee_start];
    if widths.iter().any(|width| *width < 0.0) {
        return Err(Fault::Backward);
    }
    if infectee_start > until {
        return Err(Fault::TooLate);
    }
    // An onset is seen up to the end of the last day, which is half a day after its middle.
    let longest = Some(until + 0.5 - infector);
    Ok(Pair {
        days: infectee_start.midpoint(infectee_end) - infector,
        widths,
        longest,
    })
}

/// `day` as the file writes its onsets.
fn written(day: f64, are_dates: bool) -> String {
    match NaiveDate::from_num_days_from_ce_opt(day as i32) {
        Some(date) if are_dates => date.to_string(),
        _ => day.to_string(),
    }
}

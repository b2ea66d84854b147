//! Traced infector-infectee pairs: two onsets or windows of onset, or one column of intervals.

mod columns;

pub use columns::{PairColumns, TracedUntil};

use super::cells::dates;
use super::cells::dates::Hints;
use super::cells::numbers::{NumberColumn, Value};
use super::cells::words::is_missing;
use super::columns::{Column, Columns};
use super::records::{drop_summaries, repeat_by_frequency};
use super::table::{Row, Table, TableOptions};
use super::{InputError, Notes, Result};
use crate::model::serial::pairs::Pair;
use crate::stats::sample::Sorted;
use crate::text::{counted, listed, quoted};
use chrono::{Datelike, NaiveDate};
use columns::Windows;

/// No interval or window is longer than this many days.
const LONGEST: f64 = 730.0;

/// The usable pairs of a file.
#[derive(Debug)]
pub struct Traced {
    /// The pairs. Without `--traced-until`, tracing is taken to have stopped with the last onset.
    pub pairs: Vec<Pair>,
    /// The last onset as the file writes it, if it has onsets.
    pub last_onset: Option<String>,
    /// Whether windows are given by dates, so that each end is a whole day.
    pub has_windows_of_dates: bool,
    /// How the file was read.
    pub notes: Notes,
}

/// Why a row is left out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fault {
    Missing,
    Unreadable,
    Backward,
    TooLate,
    Typo,
}

impl Fault {
    fn words(self) -> &'static str {
        match self {
            Self::Missing => "without both onsets or an interval",
            Self::Unreadable => "whose date or interval cannot be read",
            Self::Backward => "with a window that ends before it starts",
            Self::TooLate => "with an onset after --traced-until",
            Self::Typo => "with an interval so far from the others that it is probably a typo",
        }
    }
}

type Read<T> = std::result::Result<T, Fault>;

fn number(value: Value) -> Read<f64> {
    match value {
        Value::Number(number) => Ok(number),
        Value::Missing => Err(Fault::Missing),
        _ => Err(Fault::Unreadable),
    }
}

/// Reads a file of pairs.
pub fn read(bytes: &[u8], format: &TableOptions, named: &PairColumns) -> Result<Traced> {
    let table = Table::parse(bytes, format)?;
    let (columns, mut rows, mut notes) = (Columns::of(&table), table.rows()?, table.notes.clone());
    drop_summaries(&mut rows, &mut notes);
    repeat_by_frequency(&columns, "pairs", &mut rows, &mut notes)?;
    let recognised = || columns::interval(&columns).filter(|_| !named.needs_onsets());
    if let Some(column) =
        columns.given_or(named.interval.as_deref(), "--interval-col", recognised)?
    {
        if named.traced_until.is_some() {
            return Err(InputError::new(
                "--traced-until needs each infector's onset. Give --infector-col and --infectee-col, not --interval-col",
            ));
        }
        notes.info(format!("Intervals from {}.", quoted(&column.name)));
        let exact = |days: Read<f64>| {
            days.map(|days| Pair {
                days,
                ..Pair::default()
            })
        };
        let read = numbers(&rows, column, format)
            .into_iter()
            .map(exact)
            .collect();
        let pairs = screen(&rows, without_typos(read), &mut notes);
        return Ok(Traced {
            pairs,
            last_onset: None,
            has_windows_of_dates: false,
            notes,
        });
    }
    let windows = columns::onsets(&columns, named)?;
    let [infector, infectee] = windows.map(|[start, end]| match start.index == end.index {
        true => quoted(&start.name),
        false => format!("the window {}-{}", quoted(&start.name), quoted(&end.name)),
    });
    notes.info(format!("Intervals from {infector} to {infectee}."));
    from_onsets(&rows, windows, format, named.traced_until, notes)
}

fn numbers(rows: &[Row], column: &Column, format: &TableOptions) -> Vec<Read<f64>> {
    let numbers = rows
        .iter()
        .map(|row| row.cell(column.index))
        .collect::<NumberColumn>()
        .into_measures(format.decimal);
    (0..rows.len())
        .map(|row| number(numbers.get(row)))
        .collect()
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
    let days: Vec<Read<f64>> = if are_dates {
        let cells: Vec<&str> = rows
            .iter()
            .flat_map(|row| columns.iter().map(|end| row.cell(end.index)))
            .collect();
        let dates = dates::resolve(
            &cells,
            Hints {
                order: format.date_order,
                ..Hints::default()
            },
        )?
        .dates;
        let fault = |cell: &str| {
            if is_missing(cell) {
                Fault::Missing
            } else {
                Fault::Unreadable
            }
        };
        dates
            .into_iter()
            .zip(cells)
            .map(|(date, cell)| date.map(day_number).ok_or(fault(cell)))
            .collect()
    } else {
        let by_column: Vec<_> = columns
            .iter()
            .map(|end| numbers(rows, end, format))
            .collect();
        (0..rows.len())
            .flat_map(|row| by_column.iter().map(move |column| column[row]))
            .collect()
    };
    Ok(days
        .chunks(4)
        .map(|ends| Ok([ends[0]?, ends[1]?, ends[2]?, ends[3]?]))
        .collect())
}

fn from_onsets(
    rows: &[Row],
    windows: Windows,
    format: &TableOptions,
    traced_until: Option<TracedUntil>,
    mut notes: Notes,
) -> Result<Traced> {
    let are_dates = windows
        .as_flattened()
        .iter()
        .any(|column| column.holds_dates() || !column.holds_numbers());
    let until = match (traced_until, are_dates) {
        (None, _) => f64::INFINITY,
        (Some(TracedUntil::Date(date)), true) => day_number(date),
        (Some(TracedUntil::Day(day)), false) => day,
        (Some(_), true) => {
            return Err(InputError::new(
                "the onsets are dates. Give --traced-until as YYYY-MM-DD",
            ));
        }
        (Some(_), false) => {
            return Err(InputError::new(
                "the onsets are numbers of days. Give --traced-until as one",
            ));
        }
    };
    let ends = ends(rows, windows, format, are_dates)?;
    let pair = |ends: &Read<[f64; 4]>, until: f64| {
        let [infector_start, infector_end, infectee_start, infectee_end] = (*ends)?;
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
    };
    let screened = without_typos(ends.iter().map(|ends| pair(ends, until)).collect());
    let usable = ends
        .iter()
        .zip(&screened)
        .filter_map(|(ends, pair)| pair.and(*ends).ok());
    let last = usable
        .map(|[.., infectee_end]| infectee_end)
        .max_by(f64::total_cmp);
    let until = last.filter(|_| traced_until.is_none()).unwrap_or(until);
    let read = ends
        .iter()
        .zip(screened)
        .map(|(ends, screened)| screened.and_then(|_| pair(ends, until)))
        .collect();
    let written =
        |day: f64| match NaiveDate::from_num_days_from_ce_opt(day as i32).filter(|_| are_dates) {
            Some(date) => date.to_string(),
            None => day.to_string(),
        };
    let pairs = screen(rows, read, &mut notes);
    let has_windows_of_dates =
        are_dates && windows.iter().any(|[start, end]| start.index != end.index);
    Ok(Traced {
        pairs,
        last_onset: last.map(written),
        has_windows_of_dates,
        notes,
    })
}

/// One mistyped year would outweigh every other pair.
fn without_typos(read: Vec<Read<Pair>>) -> Vec<Read<Pair>> {
    let sorted = Sorted::new(read.iter().flatten().map(|pair| pair.days));
    let reach = (15.0 * (sorted.quantile(0.75) - sorted.quantile(0.25))).clamp(60.0, 300.0);
    let is_far = |pair: &Pair| {
        let extent = pair.days.abs() + pair.widths[0].max(pair.widths[1]);
        (pair.days - sorted.quantile(0.5)).abs() > reach || extent > LONGEST
    };
    read.into_iter()
        .map(|pair| {
            if pair.as_ref().is_ok_and(is_far) {
                Err(Fault::Typo)
            } else {
                pair
            }
        })
        .collect()
}

/// The usable pairs. The rows that are left out are counted by cause.
fn screen(rows: &[Row], read: Vec<Read<Pair>>, notes: &mut Notes) -> Vec<Pair> {
    let mut left_out = std::collections::BTreeMap::<Fault, Vec<usize>>::new();
    let mut pairs = Vec::new();
    for (row, pair) in rows.iter().zip(read) {
        match pair {
            Ok(pair) => pairs.push(pair),
            Err(fault) => left_out.entry(fault).or_default().push(row.line),
        }
    }
    for (fault, lines) in left_out {
        notes.warn(format!(
            "Left out {} {} (line {}).",
            counted(lines.len(), "row"),
            fault.words(),
            listed(lines, 5)
        ));
    }
    pairs
}

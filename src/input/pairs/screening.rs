//! Which rows of a file of pairs are left out, and why.

use crate::input::Notes;
use crate::input::cells::numbers::{NumberColumn, Value};
use crate::input::columns::Column;
use crate::input::table::{Row, TableOptions};
use crate::model::serial::pairs::Pair;
use crate::stats::sample::Sorted;
use crate::text::{counted, listed};

/// No interval or window is longer than this many days.
const LONGEST: f64 = 730.0;

/// An interval is a typo if it is further from the median than this many interquartile ranges,
const TYPO_RANGES: f64 = 15.0;

/// which are held to between these many days.
const LEAST_REACH: f64 = 60.0;

const MOST_REACH: f64 = 300.0;

/// Why a row is left out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fault {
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

pub type Read<T> = std::result::Result<T, Fault>;

pub fn numbers(rows: &[Row], column: &Column, format: &TableOptions) -> Vec<Read<f64>> {
    let cells: NumberColumn = rows.iter().map(|row| row.cell(column.index)).collect();
    let numbers = cells.into_measures(format.decimal);
    (0..rows.len())
        .map(|row| number(numbers.get(row)))
        .collect()
}

fn number(value: Value) -> Read<f64> {
    match value {
        Value::Number(number) => Ok(number),
        Value::Missing => Err(Fault::Missing),
        _ => Err(Fault::Unreadable),
    }
}

/// A test for the intervals that are typos among all these `days`. One mistyped year would outweigh
/// every other interval.
pub fn is_typo_among<I: Iterator<Item = f64>>(days: I) -> impl Fn(f64) -> bool + use<I> {
    let sorted = Sorted::new(days);
    let median = sorted.quantile(0.5);
    let interquartile = sorted.quantile(0.75) - sorted.quantile(0.25);
    let reach = (TYPO_RANGES * interquartile).clamp(LEAST_REACH, MOST_REACH);
    move |days| (days - median).abs() > reach
}

/// `read`, with its typos as faults.
pub fn without_typos(mut read: Vec<Read<Pair>>) -> Vec<Read<Pair>> {
    let days: Vec<f64> = read.iter().flatten().map(|pair| pair.days).collect();
    let is_typo = is_typo_among(days.into_iter());
    let is_far = |pair: &Pair| {
        is_typo(pair.days) || pair.days.abs() + pair.widths[0].max(pair.widths[1]) > LONGEST
    };
    for pair in &mut read {
        if pair.as_ref().is_ok_and(is_far) {
            *pair = Err(Fault::Typo);
        }
    }
    read
}

/// The usable pairs. The rows that are left out are counted by cause.
pub fn screen(rows: &[Row], read: Vec<Read<Pair>>, notes: &mut Notes) -> Vec<Pair> {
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

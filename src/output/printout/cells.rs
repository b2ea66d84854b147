//! Shorthand for the cells that rows are made of.

use super::writer::Cell;
use super::writer::Cell::{Count, Date, Figure};
use crate::model::unit::Unit;
use crate::stats::sample::{Interval, Spread};
use crate::text::decimals_for;
use chrono::NaiveDate;

/// The names of a command's columns, in order.
pub type ColumnNames = &'static [&'static str];

/// A number of cases or things.
pub fn count(value: impl Into<Option<f64>>) -> Cell<'static> {
    Count(value.into())
}

/// An amount in this `unit`.
pub fn amount(unit: &Unit, value: impl Into<Option<f64>>) -> Cell<'static> {
    match value.into() {
        Some(rate) if unit.is_rate() => Figure(Some(rate), decimals_for(rate)),
        cases => Count(cases),
    }
}

/// A figure, of which people are shown so many `decimals`.
pub fn figure(value: impl Into<Option<f64>>, decimals: usize) -> Cell<'static> {
    Figure(value.into(), decimals)
}

/// A date that is known.
pub fn date(value: NaiveDate) -> Cell<'static> {
    Date(Some(value))
}

/// A figure and its two bounds.
pub fn bounded(value: Option<Interval>, decimals: usize) -> [Cell<'static>; 3] {
    let Some(Interval {
        value,
        lower,
        upper,
    }) = value
    else {
        return [Figure(None, decimals); 3];
    };
    [value, lower, upper].map(|number| figure(number, decimals))
}

/// The mean, the lower bound, the median and the upper bound.
pub fn spread(unit: &Unit, value: &Spread) -> [Cell<'static>; 4] {
    [value.mean, value.lower, value.median, value.upper].map(|value| amount(unit, value))
}

/// The `names` of flags, with spaces between.
pub fn flags<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let mut all = String::new();
    for name in names {
        if !all.is_empty() {
            all.push(' ');
        }
        all.push_str(name);
    }
    all
}

//! Shorthand for the cells that rows are made of.

use super::writer::Cell;
use super::writer::Cell::{Count, Date, Figure};
use crate::stats::sample::{Interval, Spread};
use chrono::NaiveDate;

/// The names of a command's columns, in order.
pub type Columns = &'static [&'static str];

/// A number of cases or things.
pub fn count(value: impl Into<Option<f64>>) -> Cell<'static> {
    Count(value.into())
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
    [
        value.map(|x| x.value),
        value.map(|x| x.lower),
        value.map(|x| x.upper),
    ]
    .map(|x| Figure(x, decimals))
}

/// The mean, the lower bound, the median and the upper bound.
pub fn spread(value: &Spread) -> [Cell<'static>; 4] {
    [value.mean, value.lower, value.median, value.upper].map(count)
}

/// The `names` of flags, with spaces between.
pub fn flags<'a>(names: impl Iterator<Item = &'a str>) -> String {
    names.fold(String::new(), |all, name| {
        if all.is_empty() {
            name.into()
        } else {
            format!("{all} {name}")
        }
    })
}

//! What a file says of one region: a count a period, and how each came to be what it is.

use crate::input::Result;
use crate::input::cases::account::Tally;
use chrono::NaiveDate;
use std::borrow::Cow;
use std::collections::BTreeMap;

/// What a file says of one region in one period.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Report {
    /// The period on the file's calendar.
    pub period: u32,
    /// The imported part of the count.
    pub imported: f32,
    /// The count as written; NaN where the cell cannot be read.
    pub count: f64,
    /// How far the true count may lie from that, where it is hidden.
    pub slack: f32,
}

impl Report {
    /// A report of `count` cases, none of them imported.
    pub fn new(period: u32, count: f64) -> Self {
        Self {
            period,
            imported: 0.0,
            count,
            slack: 0.0,
        }
    }

    /// This report and `other` together. One that cannot be read adds nothing.
    pub fn plus(self, other: Self) -> Self {
        match (self.count.is_nan(), other.count.is_nan()) {
            (_, true) => self,
            (true, false) => other,
            _ => Self {
                count: self.count + other.count,
                imported: self.imported + other.imported,
                slack: self.slack + other.slack,
                ..self
            },
        }
    }
}

/// Those of `reports`, which are in order, that are of the period `last` or earlier.
pub fn up_to(reports: &[Report], last: u32) -> &[Report] {
    // Mostly all are, and a search would fetch ten places from memory to tell so.
    if reports.last().is_some_and(|latest| latest.period <= last) {
        return reports;
    }
    let end = reports.partition_point(|report| report.period <= last);
    &reports[..end]
}

/// A period's count changing.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Change {
    /// The day on which it did.
    pub known: NaiveDate,
    /// The period.
    pub period: u32,
    /// What it was until then; `None` if the period had no count.
    pub before: Option<Report>,
}

/// One region's values in a companion column: at most one a period, in order.
#[derive(Debug)]
pub struct CompanionValues {
    periods: Vec<u32>,
    values: Vec<f64>,
}

impl CompanionValues {
    /// From each period with its value, of which about so many are `expected`.
    pub fn new(by_period: impl Iterator<Item = (u32, f64)>, expected: usize) -> Self {
        let mut columns = (Vec::with_capacity(expected), Vec::with_capacity(expected));
        columns.extend(by_period);
        let (mut periods, mut values): (Vec<u32>, Vec<f64>) = columns;
        periods.shrink_to_fit();
        values.shrink_to_fit();
        Self { periods, values }
    }

    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// Each period up to `last` that has a value, with that.
    pub fn up_to(&self, last: u32) -> impl Iterator<Item = (u32, f64)> {
        let by_period = self
            .periods
            .iter()
            .copied()
            .zip(self.values.iter().copied());
        by_period.take_while(move |(period, _)| *period <= last)
    }
}

/// The rows that carry one name.
#[derive(Debug)]
pub struct RegionRows {
    /// The name's levels, outermost first. A level may be blank.
    pub path: Vec<String>,
    /// Whether the file marks them as a total of other regions.
    pub is_subtotal: bool,
    /// What they say, or why they cannot be used.
    pub reports: Result<Reports>,
}

impl RegionRows {
    /// Their reports, unless they cannot be used.
    pub fn usable(&self) -> Option<&Reports> {
        self.reports.as_ref().ok()
    }
}

/// One region's reports as they now stand, with the changes that lead back to any earlier day.
#[derive(Debug, Default)]
pub struct Reports {
    /// The position of the region among those that the file names.
    pub region: u32,
    /// The code that the file has for the region, beside its name.
    pub code: Option<String>,
    /// One a period, in order.
    pub latest: Vec<Report>,
    /// The cells that went into them.
    pub tally: Tally,
    /// In the order in which they happened.
    pub changes: Vec<Change>,
    /// The part of `latest` whose report date is missing.
    pub untimed: Vec<Report>,
    /// Cases that have only a report date, by that date, in order. They are in no period's count.
    pub undated: Vec<(NaiveDate, f64)>,
    /// The values of each companion column.
    pub companions: Vec<CompanionValues>,
}

impl Reports {
    /// The counts that can be read, as written.
    pub fn counts(&self) -> impl DoubleEndedIterator<Item = f64> {
        self.latest
            .iter()
            .map(|report| report.count)
            .filter(|count| !count.is_nan())
    }

    /// The reports as they stood on `day`.
    pub fn known_by(&self, day: NaiveDate) -> Cow<'_, [Report]> {
        let known = self.changes.partition_point(|change| change.known <= day);
        let later = &self.changes[known..];
        if later.is_empty() {
            return Cow::Borrowed(&self.latest);
        }
        let by_period = self.latest.iter().map(|report| (report.period, *report));
        let mut reports: BTreeMap<u32, Report> = by_period.collect();
        for change in later.iter().rev() {
            match change.before {
                Some(before) => reports.insert(change.period, before),
                None => reports.remove(&change.period),
            };
        }
        Cow::Owned(reports.into_values().collect())
    }
}

/// The latest reports of each of `rows` that can be used.
pub fn latest(rows: &[RegionRows]) -> Vec<&[Report]> {
    let usable = rows.iter().filter_map(RegionRows::usable);
    usable.map(|reports| &reports.latest[..]).collect()
}

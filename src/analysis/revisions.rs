//! Learning from a file's successive editions whether its last days tend to be incomplete.

use crate::input::cases::Dataset;
use crate::model::series::{Cadence, Series, shift};
use chrono::NaiveDate;
use foldhash::HashMap;
use std::collections::VecDeque;

/// How many editions are remembered.
const EDITIONS: usize = 21;

/// How many of an edition's last reports are remembered.
const DEPTH: usize = 7;

/// A count first published below this share of its later value was incomplete.
const COMPLETE: f64 = 0.92;

/// The last days of a region that are likely to be revised upward.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Provisional {
    /// How many days.
    pub days: usize,
    /// The days that are already set aside after them.
    dropped: usize,
    /// The share of its later count that the newest report has had when first published.
    pub completeness: f64,
}

impl Provisional {
    /// The warning that stands beside the trend.
    pub fn warning(&self) -> String {
        let days = if self.days == 1 { "day".into() } else { format!("{} days", self.days) };
        format!("Last {days} provisional: trend may read low. Try --drop-last {}", self.days + self.dropped)
    }
}

/// The last date of an edition, and its last counts from that date backward.
type Edition = (NaiveDate, [Option<f64>; DEPTH]);

/// Each region's last counts, as they stood when each date was first published.
#[derive(Debug, Default)]
pub struct Revisions(HashMap<String, VecDeque<Edition>>);

fn report(series: &Series, end: NaiveDate, back: usize) -> Option<f64> {
    let date = shift(end, -((back * series.cadence().days()) as i64));
    match series.cadence() {
        Cadence::Daily => series.day_of(date).map(|day| series.cases()[day]),
        Cadence::Weekly => series.week_ending(date),
    }
}

impl Revisions {
    /// Remembers the regions of `data` that have reached a new date, and forgets those that are gone.
    pub fn record(&mut self, data: &Dataset) {
        let mut earlier = std::mem::take(&mut self.0);
        for (name, series) in data.regions.iter().filter_map(|region| Some((&region.name, region.series()?))) {
            let mut editions = earlier.remove(name).unwrap_or_default();
            editions.retain(|(end, _)| *end <= series.end());
            if editions.back().is_none_or(|(end, _)| *end < series.end()) {
                editions.push_back((series.end(), std::array::from_fn(|back| report(series, series.end(), back))));
            }
            if editions.len() > EDITIONS {
                editions.pop_front();
            }
            self.0.insert(name.clone(), editions);
        }
    }

    /// Which of the last days of the region called `name` are provisional, given its `series` as it now stands
    /// with `dropped` days set aside.
    pub fn provisional(&self, name: &str, series: &Series, dropped: usize) -> Option<Provisional> {
        let editions = self.0.get(name)?;
        let completeness = |back: usize| {
            let older = editions.iter().filter(|(end, _)| *end < series.end());
            let pairs: Vec<(f64, f64)> =
                older.filter_map(|(end, counts)| Some((counts[back]?, report(series, *end, back)?))).collect();
            let (first, later) = pairs.iter().fold((0.0, 0.0), |sums, pair| (sums.0 + pair.0, sums.1 + pair.1));
            // One correction is an accident; a habit shows in at least two editions, and in a good share of them.
            let raised = pairs.iter().filter(|(first, later)| *first < COMPLETE * later).count();
            (raised >= 2 && 3 * raised >= pairs.len() && first < COMPLETE * later).then(|| first / later)
        };
        let reports = (0..DEPTH).take_while(|back| completeness(*back).is_some()).count();
        Some(Provisional { days: reports * series.cadence().days(), dropped, completeness: completeness(0)? })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::testing::snapshot;

    fn after_editions(tail: &[u32]) -> Option<Provisional> {
        let mut revisions = Revisions::default();
        let editions: Vec<_> =
            (20..26).map(|days| snapshot(&[("A", &[&vec![100; days], tail].concat())]).cases.data).collect();
        editions.iter().for_each(|data| revisions.record(data));
        revisions.provisional("A", editions[5].regions[0].series().unwrap(), 1)
    }

    #[test]
    fn days_that_keep_being_raised_are_provisional_and_final_ones_are_not() {
        assert_eq!(
            after_editions(&[98, 80, 40]).map(|found| (found.days, found.warning().ends_with("--drop-last 3"))),
            Some((2, true))
        );
        assert_eq!(after_editions(&[100, 100]), None);
    }
}

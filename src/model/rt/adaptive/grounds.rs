//! The reasons to doubt each day's adaptive estimate.

use super::outbreaks;
use crate::model::observation::{Count, Observation, Remark};
use crate::model::reporting::{has_fallen_silent, interpret};
use crate::model::rt::doubts::{Doubts, MIN_CASES};
use crate::model::serial::SerialInterval;
use crate::model::series::{Series, tidy};
use std::ops::Range;

/// An estimate needs two reports in this many days.
const REPORT_DAYS: usize = 28;

/// The share of a fortnight's cases that spikes may hold.
const MOST_IN_SPIKES: f64 = 0.9;

/// What is known about the last days of a series that bears on their estimates.
pub struct Grounds<'a> {
    series: &'a Series,
    interval: &'a SerialInterval,
    /// The day of the series from which `observations` count.
    start: usize,
    observations: Vec<Observation>,
    has_fallen_silent: bool,
    /// The days of the series on which outbreaks began, in order.
    beginnings: Vec<usize>,
    /// The lags within which half, and nine in ten, of an infector's cases appear.
    median_lag: usize,
    long_lag: usize,
}

impl<'a> Grounds<'a> {
    /// The grounds for the days of `series` from `first`.
    pub fn new(series: &'a Series, interval: &'a SerialInterval, first: usize) -> Self {
        let look_back = 2 * REPORT_DAYS.max(outbreaks::lull_days(interval));
        let start = first.saturating_sub(look_back);
        let observed = series.observations(start..series.len());
        let has_fallen_silent = has_fallen_silent(&observed);
        let observations = interpret(observed);
        let mut beginnings = vec![series.first_case().unwrap_or(0)];
        for day in outbreaks::beginnings(&observations, interval) {
            beginnings.push(start + day);
        }
        beginnings.sort_unstable();
        Self {
            series,
            interval,
            start,
            observations,
            has_fallen_silent,
            beginnings,
            median_lag: interval.lag_covering(0.5),
            long_lag: interval.lag_covering(0.9),
        }
    }

    /// The days from the beginning of its outbreak to `day`.
    fn age_on(&self, day: usize) -> usize {
        let beginning = self.beginnings.iter().rfind(|beginning| **beginning <= day);
        beginning.map_or(0, |beginning| day - beginning)
    }

    /// The observations that end within `days` of the series.
    fn ending_in(&self, days: &Range<usize>) -> &[Observation] {
        let ended_by = |day: usize| {
            self.observations
                .partition_point(|seen| self.start + seen.days.end <= day)
        };
        &self.observations[ended_by(days.start)..ended_by(days.end)]
    }

    fn cases_in_spikes(&self, days: &Range<usize>) -> f64 {
        let spikes = self
            .ending_in(days)
            .iter()
            .filter(|seen| seen.remark == Some(Remark::Spike));
        let spiked_days = spikes
            .flat_map(|seen| seen.days.clone())
            .map(|day| self.start + day);
        spiked_days
            .filter(|day| days.contains(day))
            .map(|day| self.series.cases()[day])
            .sum()
    }

    /// The doubts about `day`.
    pub fn on(&self, day: usize) -> Doubts {
        let cases = self.series.cases();
        let fortnight = day.saturating_sub(13)..day + 1;
        let recent = tidy(cases[fortnight.clone()].iter().sum());
        let infectors = &cases[day.saturating_sub(self.interval.weights().len())..day];
        let month = (day + 1).saturating_sub(REPORT_DAYS)..day + 1;
        let is_known = |seen: &&Observation| seen.count != Count::Unknown;
        let reports = self.ending_in(&month).iter().filter(is_known).count();
        let is_a_floor = |seen: &Observation| matches!(seen.count, Count::AtLeast(_));
        let is_unfilled = self.ending_in(&(day..day + 1)).iter().any(is_a_floor);
        let is_one_spike = self.cases_in_spikes(&fortnight) > MOST_IN_SPIKES * recent;
        let is_none = |counts: &[f64]| counts.iter().all(|count| *count == 0.0);
        let age = self.age_on(day);
        Doubts::FEW_CASES.when(recent < MIN_CASES)
            | Doubts::ONE_SPIKE.when(is_one_spike)
            | Doubts::NO_INFECTIOUSNESS.when(is_none(infectors))
            | Doubts::FEW_REPORTS.when(day >= REPORT_DAYS && reports < 2)
            | Doubts::TOO_SHORT.when(age < self.median_lag)
            | Doubts::EARLY.when(age < self.long_lag)
            | Doubts::SILENT.when(self.has_fallen_silent && is_none(&cases[day..]))
            | Doubts::UNFILLED.when(is_unfilled)
    }
}

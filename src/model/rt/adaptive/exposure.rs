//! The cases that each report would hold if R were 1, and how surely that is known.

use super::filter::Report;
use crate::model::observation::{Count, Observation};
use crate::model::reporting::Course;
use crate::model::serial::SerialInterval;
use crate::model::series::Series;
use crate::stats::sample;

/// Below this expected count, a case came from outside and says nothing about R.
const MIN_EXPOSURE: f64 = 0.1;

/// The fastest daily growth that transmission is believed to reach: doubling in two days.
const FASTEST_GROWTH: f64 = 0.35;

/// An R that any disease is allowed, however short its serial interval.
const ALWAYS_POSSIBLE: f64 = 6.0;

/// The relative error of infectors that are only guessed.
const GUESS_ERROR: f64 = 0.7;

/// The largest variance that cases beyond any R add.
const MOST_UNEXPLAINED_VARIANCE: f64 = 4.0;

/// The days before a course are guessed as far back as covers this share of serial intervals.
const GUESSED_SHARE: f64 = 0.999;

/// The bounds on the daily growth with which they are guessed.
const LEAST_GUESSED_GROWTH: f64 = -0.1;
const MOST_GUESSED_GROWTH: f64 = 0.4;

/// The infectiousness on each day of a course.
pub struct Exposure<'a> {
    series: &'a Series,
    course: &'a Course,
    /// From the course's own cases.
    known: Vec<f64>,
    /// The standard deviation of that, where cases were filled in.
    error: Vec<f64>,
    /// From the days before it.
    guessed: Vec<f64>,
    /// The highest R that is believed.
    ceiling: f64,
    mean_interval: f64,
}

impl<'a> Exposure<'a> {
    /// The infectiousness that `course`, a stretch of `series`, has under `interval`.
    pub fn new(series: &'a Series, course: &'a Course, interval: &SerialInterval) -> Self {
        let reach = interval.lag_covering(GUESSED_SHARE).next_multiple_of(7);
        let earlier = days_before(&course.level, reach);
        Self {
            series,
            course,
            known: interval.infectiousness(&course.level, course.len()),
            error: interval.infectiousness(&course.curve_error, course.len()),
            guessed: interval.infectiousness_after(&earlier, course.len()),
            ceiling: interval.r_for(FASTEST_GROWTH).max(ALWAYS_POSSIBLE),
            mean_interval: interval.mean(),
        }
    }

    /// What `seen` says about R, if anything.
    pub fn report(&self, seen: &Observation) -> Option<Report> {
        let over_its_days = |by_day: &[f64]| -> f64 {
            seen.days
                .clone()
                .map(|day| self.course.weekdays.on(day) * by_day[day])
                .sum()
        };
        let guessed = over_its_days(&self.guessed);
        let exposure = over_its_days(&self.known) + guessed;
        if seen.count == Count::Unknown || exposure < MIN_EXPOSURE {
            return None;
        }
        let in_series = self.course.days_in_series(seen);
        let local = seen.count.times(self.series.local_share(in_series));
        let expected = exposure * seen.share.expected;
        // Cases far beyond what any R explains came from a common source or from infectors nobody
        // saw.
        let most_explained = self.ceiling * expected;
        let unexplained = (local.typical().unwrap_or(0.0) / most_explained).max(1.0);

        let from_guessing = (GUESS_ERROR * guessed / exposure).powi(2);
        let from_filling_in = (over_its_days(&self.error) / exposure).powi(2);
        let from_few_infectors = MIN_EXPOSURE / (exposure * exposure + MIN_EXPOSURE);
        let from_unexplained = unexplained.ln().powi(2).min(MOST_UNEXPLAINED_VARIANCE);
        let from_infectors =
            from_guessing + from_filling_in + from_few_infectors + from_unexplained;
        let from_share = seen.share.own_error.powi(2);
        Some(Report {
            day: seen.middle(),
            weight: self.course.weekdays.weight_of(&seen.days),
            count: local.times(unexplained.recip()),
            exposure: expected,
            exposure_variance: from_infectors + self.variance_within(seen) + from_share,
        })
    }

    /// A report of many days holds some of its own infectors, and only the curve tells which came
    /// first.
    fn variance_within(&self, seen: &Observation) -> f64 {
        let infectors_within = (1.0 - self.mean_interval / seen.span()).max(0.0);
        let growth_variance = self.course.growth_variance[seen.middle()];
        (infectors_within * self.mean_interval).powi(2) * growth_variance
    }
}

/// A guess at the `days` before `level`, since files often open in mid-epidemic: its first weeks'
/// trend, run backward.
fn days_before(level: &[f64], days: usize) -> Vec<f64> {
    let span = (level.len() / 2).clamp(1, 7);
    let first = sample::mean(&level[..span]);
    let second = level.get(span..2 * span).map_or(first, sample::mean);
    let growth = ((second + 0.5) / (first + 0.5)).ln() / span as f64;
    let growth = growth.clamp(LEAST_GUESSED_GROWTH, MOST_GUESSED_GROWTH);
    // A trend from under two weeks is believed only in part.
    let rate = growth * span as f64 / 7.0;
    let shape = |offset: f64| (rate * offset).exp();
    let first_shape: f64 = (0..span).map(|day| shape(day as f64)).sum();
    let scale = first * span as f64 / first_shape;
    (0..days)
        .map(|day| scale * shape(day as f64 - days as f64))
        .collect()
}

//! The final count of some days that are still filling up.

use crate::model::observation::{Count, Observation, Remark};
use crate::model::reporting::Course;
use crate::model::series::{Series, tidy};
use crate::stats::sample::Spread;
use crate::stats::student;
use std::ops::Range;

/// A count that may fall has room to do so by this many standard deviations.
const ROOM_TO_FALL: f64 = 3.0;

/// Student's t times this has nearly the central 95% of a standard normal, and longer tails.
const STUDENT_SCALE: f64 = 0.75;

/// The largest coefficient of variation of what is still to come.
const MOST_VARIATION: f64 = 2.5;

/// What some days have so far, and what they will have in the end.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Nowcast {
    /// The cases reported so far.
    pub reported: f64,
    /// The cases expected in the end.
    pub mean: f64,
    sd: f64,
    /// The fewest that there can be.
    least: f64,
}

impl Nowcast {
    /// The nowcast of `days` of `series`, as far as `course` covers them.
    pub fn of(series: &Series, course: &Course, days: Range<usize>) -> Self {
        let reported = tidy(series.cases()[days.clone()].iter().sum());
        let mut mean = reported;
        let mut may_fall = false;
        let mut open_days: Option<Range<usize>> = None;
        for seen in &course.observations {
            let in_series = course.days_in_series(seen);
            let first = in_series.start.max(days.start);
            let end = in_series.end.min(days.end);
            if first >= end {
                continue;
            }
            let in_file = series.total(in_series);
            if !is_open(seen, in_file) {
                continue;
            }
            // The days of a joined report keep their own counts, and share what is added to it.
            let within = first - course.start..end - course.start;
            let in_the_end = course.total(seen.days.clone()).cases;
            let to_come = in_the_end - in_file;
            let of_these_days = course.total(within.clone()).cases;
            mean += to_come * of_these_days / in_the_end.max(1e-9);
            may_fall |= seen.share.may_fall;
            let first_open = open_days.map_or(within.start, |open| open.start);
            open_days = Some(first_open..within.end);
        }
        let sd = open_days.map_or(0.0, |open| course.total(open).variance.sqrt());
        let least = if may_fall || mean < reported {
            (mean - ROOM_TO_FALL * sd).clamp(0.0, reported)
        } else {
            reported
        };
        Self {
            reported,
            mean: mean.max(least),
            sd,
            least,
        }
    }

    /// The final count at `level`.
    ///
    /// The logarithm of what is still to come is taken as Student's t. An error in the share that
    /// is in multiplies the rest, and the tails leave room for the surprises of real reporting.
    pub fn quantile(&self, level: f64) -> f64 {
        let to_come = self.mean - self.least;
        if to_come <= 0.0 {
            return self.least.round();
        }
        let variation = (self.sd / to_come).min(MOST_VARIATION);
        let deviation = student::quantile(level) * STUDENT_SCALE;
        let log_variance = variation.powi(2).ln_1p();
        let skewed_median = to_come * (-log_variance / 2.0).exp();
        // Doubt alone is no reason to expect that a count will fall.
        let median = skewed_median.max(self.reported.min(self.mean) - self.least);
        (self.least + median * (deviation * log_variance.sqrt()).exp()).round()
    }

    /// The mean and the usual quantiles.
    pub fn spread(&self) -> Spread {
        Spread::from_quantiles(self.mean, |level| self.quantile(level))
    }
}

/// Whether the file's count for the days of `seen`, which is `in_file` so far, will still change.
fn is_open(seen: &Observation, in_file: f64) -> bool {
    match seen.remark {
        // The models look past these, but the file will keep them as they are.
        Some(Remark::Spike | Remark::Lost) => return false,
        Some(Remark::Low) => return true,
        Some(Remark::Holiday) | None => {}
    }
    let is_filling_up = seen.share.common_error > 0.0 || matches!(seen.count, Count::AtLeast(_));
    // Cases without a date of their own are in its count, and not in the file's.
    let has_undated_cases = seen.count.least().is_some_and(|count| count > in_file);
    is_filling_up || has_undated_cases
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unsure_nowcast_keeps_a_log_normal_median() {
        // A log-normal median is the mean over the root of one plus the squared variation.
        let nowcast = Nowcast {
            reported: 30.0,
            mean: 30.0 + 1300.0,
            sd: 2.4 * 1300.0,
            least: 30.0,
        };
        assert_eq!(nowcast.quantile(0.5), 30.0 + 1300.0 / 2.6);
    }

    #[test]
    fn doubt_alone_does_not_put_the_median_below_the_count() {
        let may_fall = Nowcast {
            reported: 800.0,
            mean: 900.0,
            sd: 2000.0,
            least: 0.0,
        };
        assert_eq!(may_fall.quantile(0.5), 800.0);
        assert!(may_fall.quantile(0.25) < 800.0);
    }
}

//! The final count of some days that are still filling up.

use crate::model::observation::{Count, Remark};
use crate::model::reporting::Course;
use crate::model::series::{Series, tidy};
use crate::stats::sample::Spread;
use crate::stats::student;
use std::ops::Range;

/// A count that may fall has room to do so by this many standard deviations.
const ROOM_TO_FALL: f64 = 3.0;

/// Student's t times this has nearly the central 95% of a standard normal, and longer tails.
const STUDENT_SCALE: f64 = 0.75;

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
            let first = (course.start + seen.days.start).max(days.start);
            let end = (course.start + seen.days.end).min(days.end);
            if first >= end {
                continue;
            }
            let in_file =
                series.total(course.start + seen.days.start..course.start + seen.days.end);
            let is_open = match seen.remark {
                // The models look past these, but the file will keep them as they are.
                Some(Remark::Spike | Remark::Lost) => false,
                Some(Remark::Low) => true,
                _ if seen.share.common_error > 0.0 || matches!(seen.count, Count::AtLeast(_)) => {
                    true
                }
                // Cases without a date of their own are in its count, and not in the file's.
                _ => seen.count.least().is_some_and(|count| count > in_file),
            };
            if is_open {
                let within = first - course.start..end - course.start;
                // The days of a joined report keep their own counts, and share what is added to it.
                let in_the_end = course.total(seen.days.clone()).cases;
                mean += (in_the_end - in_file) * course.total(within.clone()).cases
                    / in_the_end.max(1e-9);
                may_fall |= seen.share.may_fall;
                open_days = Some(open_days.map_or(within.start, |open| open.start)..within.end);
            }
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
    /// The cube root of what is still to come is taken as Student's t: skewed as a gamma distribution is, with room
    /// for the surprises of real reporting.
    pub fn quantile(&self, level: f64) -> f64 {
        let to_come = self.mean - self.least;
        if to_come <= 0.0 {
            return self.least.round();
        }
        let variation = (self.sd / to_come).min(2.5);
        let deviation = student::quantile(level) * STUDENT_SCALE;
        let cube_root = 1.0 - variation * variation / 9.0 + deviation * variation / 3.0;
        (self.least + to_come * cube_root.max(0.0).powi(3)).round()
    }

    /// The mean and the usual quantiles.
    pub fn spread(&self) -> Spread {
        Spread::from_quantiles(self.mean, |level| self.quantile(level))
    }
}

//! R_t with no window to choose: the series itself shows how noisy it is and how fast R moves.

mod doubts;
mod exposure;
mod filter;

use super::estimate::over_draws;
use super::{Definition, Estimate};
use crate::model::likelihood::Belief;
use crate::model::reporting::{Course, RECENT_DAYS};
use crate::model::serial::SerialInterval;
use crate::model::series::{Cadence, Series};
use doubts::Grounds;
use exposure::Exposure;
use filter::Report;

pub(super) const DEFINITION: Definition = Definition {
    name: "adaptive",
    label: "Adaptive",
    windowed: false,
    estimate: |series, interval, _| history(series, interval),
};

/// The days that one pass of the filters covers. Reporting habits drift, so older days would only mislead it.
/// The earlier days of its course only supply infectors.
const PASS_DAYS: usize = 112;

/// Where a series stands: what the headline, the nowcast and the forecast all start from.
#[derive(Debug, Clone)]
pub struct Present {
    /// Its last months, with reporting allowed for.
    pub course: Course,
    /// The estimates of the last eight weeks, exactly as the full history ends.
    pub estimates: Vec<Estimate>,
}

impl Present {
    /// Works out the present of `series`, at the cost of one pass.
    pub fn of(series: &Series, interval: &SerialInterval) -> Self {
        let course = Course::recent(series);
        let estimates = over_draws(interval, |interval| {
            let beliefs = pass(series, &course, interval);
            describe(series, interval, &beliefs[beliefs.len().saturating_sub(PASS_DAYS / 2)..])
        });
        Self { course, estimates }
    }

    /// The estimate of the last day.
    pub fn latest(&self) -> Option<&Estimate> {
        self.estimates.last()
    }
}

/// Passes that overlap by half, from the last day backward, each fading into the next.
fn history(series: &Series, interval: &SerialInterval) -> Vec<Estimate> {
    let half = PASS_DAYS / 2;
    let mut beliefs = vec![Belief::default(); series.len()];
    let mut end = series.len();
    loop {
        let start = end.saturating_sub(PASS_DAYS);
        let course = Course::of(series, end.saturating_sub(RECENT_DAYS)..end);
        for (day, ours) in (start..end).zip(pass(series, &course, interval)) {
            let weight = if end == series.len() { 1.0 } else { ((end - day) as f64 / half as f64).min(1.0) };
            let blend = |later: f64, earlier: f64| later + weight * (earlier - later);
            beliefs[day] = Belief {
                mean: blend(beliefs[day].mean, ours.mean),
                variance: blend(beliefs[day].variance, ours.variance),
            };
        }
        if start == 0 {
            return describe(series, interval, &beliefs);
        }
        end -= half;
    }
}

/// Beliefs about log R on the last days of `course`.
fn pass(series: &Series, course: &Course, interval: &SerialInterval) -> Vec<Belief> {
    let lead = course.len().saturating_sub(PASS_DAYS);
    let exposure = Exposure::new(series, course, interval);
    let within = course.observations.iter().filter(|seen| seen.days.start >= lead);
    let reports = within.filter_map(|seen| exposure.report(seen));
    let reports: Vec<Report> = reports.map(|report| Report { day: report.day - lead, ..report }).collect();
    let mut beliefs = filter::smooth(&reports, course.len() - lead);
    // The filters take each report's error as its own, so what all reports share is added afterwards.
    if let Some(slower) = &course.if_slower {
        for (belief, shifted) in beliefs.iter_mut().zip(pass(series, slower, interval)) {
            belief.variance += (shifted.mean - belief.mean).powi(2);
        }
    }
    beliefs
}

/// Estimates from `beliefs` about the last days of the series. A weekly series gets one at the end of each week.
fn describe(series: &Series, interval: &SerialInterval, beliefs: &[Belief]) -> Vec<Estimate> {
    let first = series.len() - beliefs.len();
    let grounds = Grounds::new(series, interval, first);
    let ends_a_period = |(day, _): &(usize, &Belief)| series.cadence() == Cadence::Daily || day % 7 == 6;
    let estimate = |(day, belief): (usize, &Belief)| Estimate::log_normal(series.date(day), *belief, grounds.on(day));
    (first..).zip(beliefs).filter(ends_a_period).map(estimate).collect()
}

#[cfg(test)]
mod tests;

//! R_t with no window to choose: the series itself shows how noisy it is and how fast R moves.

mod exposure;
mod filter;
mod grounds;
mod outbreaks;

use super::definition::Definition;
use super::estimate::{Estimate, over_draws};
use crate::model::likelihood::Belief;
use crate::model::observation::Observation;
use crate::model::reporting::{Course, RECENT_DAYS};
use crate::model::serial::SerialInterval;
use crate::model::series::{Cadence, Series};
use exposure::Exposure;
use filter::{Prior, Report};
use grounds::Grounds;

pub(super) const DEFINITION: Definition = Definition {
    name: "adaptive",
    label: "Adaptive",
    windowed: false,
    estimate: |series, interval, _| history(series, interval),
};

/// The days that one pass of the filters covers. Reporting habits drift, so older days would only
/// mislead it. The earlier days of its course only supply infectors.
const PASS_DAYS: usize = 112;

/// The dispersion, k, of the number whom each case infects. Published values run from 0.1 to over
/// 1.
const OFFSPRING_DISPERSION: f64 = 0.5;

/// An estimate from few cases draws on about this many generations, and at least this many days.
const GENERATIONS_SEEN: f64 = 2.0;
const FEWEST_DAYS_SEEN: f64 = 14.0;

/// With fewer infectors than this, the prior already allows for whatever they did.
const FEWEST_INFECTORS: f64 = 8.0;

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
            let first = beliefs.len().saturating_sub(PASS_DAYS / 2);
            describe(series, interval, &beliefs[first..])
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
            let weight = if end == series.len() {
                1.0
            } else {
                ((end - day) as f64 / half as f64).min(1.0)
            };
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
    let reports_of = |observations: &[Observation]| {
        let mut reports: Vec<Report> = Vec::new();
        for seen in observations.iter().filter(|seen| seen.days.start >= lead) {
            if let Some(mut report) = exposure.report(seen) {
                report.day -= lead;
                reports.push(report);
            }
        }
        reports
    };
    let beginnings = outbreaks::beginnings(&course.observations, interval);
    let beginnings = beginnings
        .into_iter()
        .filter_map(|day| day.checked_sub(lead));
    let prior = Prior::new(course.len() - lead, beginnings, interval.mean());
    let unexcused = course.unexcused.as_deref().map(reports_of);
    let reports = reports_of(&course.observations);
    let mut beliefs = filter::smooth(&prior, &reports, unexcused.as_deref());
    // The filters take each report's error as its own, so what all reports share is added
    // afterwards.
    if let Some(slower) = &course.if_slower {
        for (belief, shifted) in beliefs.iter_mut().zip(pass(series, slower, interval)) {
            belief.variance += (shifted.mean - belief.mean).powi(2);
        }
    }
    beliefs
}

/// The variance that superspreading adds to log R on `day`: few infectors may by chance be unlike
/// the average.
fn variance_from_few_infectors(series: &Series, day: usize, interval: &SerialInterval) -> f64 {
    let days = (GENERATIONS_SEEN * interval.mean()).max(FEWEST_DAYS_SEEN) as usize;
    // The latest cases have not had the time to infect anyone.
    let end = (day + 1).saturating_sub(interval.mean().round() as usize);
    let infectors: f64 = series.cases()[end.saturating_sub(days)..end].iter().sum();
    (OFFSPRING_DISPERSION * infectors.max(FEWEST_INFECTORS)).recip()
}

/// Estimates from `beliefs` about the last days of the series. A weekly series gets one at the end
/// of each week.
fn describe(series: &Series, interval: &SerialInterval, beliefs: &[Belief]) -> Vec<Estimate> {
    let first = series.len() - beliefs.len();
    let grounds = Grounds::new(series, interval, first);
    let mut estimates = Vec::new();
    for (day, mut belief) in (first..).zip(beliefs.iter().copied()) {
        let ends_a_period = series.cadence() == Cadence::Daily || day % 7 == 6;
        if ends_a_period {
            belief.variance += variance_from_few_infectors(series, day, interval);
            let doubts = grounds.on(day);
            estimates.push(Estimate::log_normal(series.date(day), belief, doubts));
        }
    }
    estimates
}

#[cfg(test)]
mod tests;

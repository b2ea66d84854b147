//! What is known of each report before its count is seen: its days, their weight, and the calendar.

use super::day_of_week;
use crate::model::holidays::{self, Holiday};
use crate::model::observation::{Count, Observation, ReportingFraction};
use crate::model::series::{Cadence, Series};
use std::ops::Range;

/// No weekday's effect is smaller, so that a case on it is never impossible.
const LEAST_EFFECT: f64 = 0.02;

/// The standard deviation of the logarithm of a holiday's effect, for each unit of that logarithm
/// or root of the share of days that are holidays.
const HOLIDAY_ERROR: f64 = 0.6;

/// What holidays may have done to a report.
#[derive(Debug, Clone, Copy)]
pub struct HolidayEffect {
    pub holiday: Holiday,
    /// Whether any of its own days is one. Otherwise it holds what they held back.
    pub is_dip: bool,
    /// The factor on its count, and the variance of the logarithm of that.
    pub factor: f64,
    pub variance: f64,
}

/// One report, or a gap.
#[derive(Debug, Clone)]
pub struct DesignRow {
    pub days: Range<usize>,
    pub count: Count,
    pub fraction: ReportingFraction,
    /// How many average days' cases it holds.
    pub weight: f64,
    /// The probability that its days are ones without reports, by the series' schedule.
    pub closure: f64,
    pub holiday: Option<HolidayEffect>,
    /// Whether it is a measurement of a rate, which never holds what earlier ones left out.
    pub is_sample: bool,
    /// How many stated steps in counting have touched it or an earlier report.
    pub steps: usize,
}

impl DesignRow {
    /// A gap of these `days`.
    pub fn gap(days: Range<usize>) -> Self {
        Self {
            count: Count::Missing,
            fraction: ReportingFraction::WHOLE,
            weight: days.len() as f64,
            closure: 0.0,
            holiday: None,
            is_sample: false,
            steps: 0,
            days,
        }
    }

    /// The middle of its days, where it is taken to measure the state.
    pub fn anchor(&self) -> usize {
        (self.days.start + self.days.end - 1) / 2
    }

    /// How many days it covers.
    pub fn span(&self) -> f64 {
        (self.days.len() as u32).into()
    }
}

/// The reports of a series, and its day-of-week effect.
pub struct Design {
    /// All but those that say nothing.
    pub reports: Vec<DesignRow>,
    /// The effect on each day.
    pub day_of_week: Vec<f64>,
}

impl Design {
    pub fn new(series: &Series) -> Self {
        let observations = series.observations();
        let (day_of_week, closure) = match series.cadence() {
            Cadence::Daily => weekly_habits(&observations),
            Cadence::Weekly => (vec![1.0; series.len()], vec![0.0; series.len()]),
        };
        let holidays = series.holidays().by_day(series.start(), series.len());
        let is_holiday: Vec<bool> = holidays.iter().map(Option::is_some).collect();
        let holiday_factors = holidays::reporting_by_day(&is_holiday, holidays::USUAL_SHARE);
        let step_days: Vec<usize> = series.step_days().collect();

        let report = |seen: Observation| {
            let days = seen.days;
            // A step within a report's days moves both it and the next.
            let before_start = step_days.iter().filter(|day| **day <= days.start).count();
            let before_end = step_days.iter().filter(|day| **day < days.end).count();
            DesignRow {
                count: seen.count,
                fraction: seen.fraction,
                weight: day_of_week[days.clone()].iter().sum(),
                closure: closure[days.clone()].iter().sum::<f64>() / days.len() as f64,
                holiday: holiday_effect(&holidays, &holiday_factors, days.clone()),
                is_sample: series.unit().is_rate(),
                steps: before_start + before_end,
                days,
            }
        };
        let telling = observations
            .into_iter()
            .filter(|seen| seen.count != Count::Unknown);
        let mut reports = Vec::with_capacity(series.len());
        reports.extend(telling.map(report));
        if let Some(first) = reports.first_mut().filter(|first| first.days == (0..1)) {
            first.weight += days_before_the_first(&closure);
        }
        Self {
            reports,
            day_of_week,
        }
    }
}

/// The final count that arrives on each day of `observations`; NaN where they do not tell.
fn arrivals(observations: &[Observation]) -> Vec<f64> {
    let mut arrivals = Vec::with_capacity(observations.len());
    for seen in observations {
        let count = seen.final_count().unwrap_or(f64::NAN);
        arrivals.resize(seen.days.end - 1, 0.0 * count);
        arrivals.push(count);
    }
    arrivals
}

/// What each weekday after a daily `series` will report, relative to an average day.
pub fn arrival_pattern(series: &Series) -> [f64; 7] {
    day_of_week::effect_ahead(&arrivals(&series.observations()))
}

/// The day-of-week effect, and the probability of no report, on each day of `observations`.
fn weekly_habits(observations: &[Observation]) -> (Vec<f64>, Vec<f64>) {
    let mut evened = Vec::with_capacity(observations.len());
    for seen in observations {
        let count = seen.final_count().unwrap_or(f64::NAN);
        // Zeros may be days without a report, so they share the next count equally.
        if count != 0.0 {
            let days = seen.days.end - evened.len();
            evened.resize(seen.days.end, count / days as f64);
        }
    }
    let arrivals = arrivals(observations);
    evened.resize(arrivals.len(), f64::NAN);
    let mut effect = day_of_week::effect_by_day(&evened);
    for effect in &mut effect {
        *effect = effect.max(LEAST_EFFECT);
    }
    (effect, day_of_week::closure_by_day(&arrivals))
}

/// How many days before the series its first report is expected to hold, given the probability of
/// no report on each day.
fn days_before_the_first(closure: &[f64]) -> f64 {
    let mut all_closed = 1.0;
    let mut days = 0.0;
    for a_week_later in closure.iter().take(7).skip(1).rev() {
        all_closed *= a_week_later;
        days += all_closed;
    }
    days
}

/// What `holidays`, which multiply each day's count by `factors`, may do to a report of `days`.
fn holiday_effect(
    holidays: &[Option<Holiday>],
    factors: &[f64],
    days: Range<usize>,
) -> Option<HolidayEffect> {
    if factors[days.clone()].iter().all(|factor| *factor == 1.0) {
        return None;
    }
    let span = days.len() as f64;
    let factor = factors[days.clone()].iter().sum::<f64>() / span;
    let own = holidays[days.clone()].iter().flatten();
    let holiday_part = own.clone().count() as f64 / span;
    let last_before = || holidays[..days.start].iter().rev().flatten().next();
    Some(HolidayEffect {
        holiday: *own.max().or_else(last_before)?,
        is_dip: holiday_part > 0.0,
        factor,
        variance: HOLIDAY_ERROR.powi(2) * holiday_part.max(factor.ln().powi(2)),
    })
}

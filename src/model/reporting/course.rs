//! The cases that a stretch of days most likely had, once its reporting is allowed for.

use super::completion::Completed;
use super::curve::Curve;
use super::interpret::interpret;
use super::weekdays::{QUIET, Weekdays};
use super::{dips, gaps};
use crate::model::holidays::Holiday;
use crate::model::observation::{Count, Observation, Remark, Share};
use crate::model::series::{Series, shift, tidy};
use std::ops::Range;

/// The days that today's estimates look back over.
pub const RECENT_DAYS: usize = 154;

/// The cases of some days together.
#[derive(Debug, Clone, Copy)]
pub struct Total {
    /// How many there most likely are in the end.
    pub cases: f64,
    /// The variance of that.
    pub variance: f64,
}

/// A stretch of a series with its reporting allowed for. Days count from the start of the stretch.
#[derive(Debug, Clone)]
pub struct Course {
    /// The day of the series on which it starts.
    pub start: usize,
    /// Its reports as they are understood, in order.
    pub observations: Vec<Observation>,
    /// How much each weekday has.
    pub weekdays: Weekdays,
    /// Each day's final cases: as reported where that is final, without backlogs, and filled in
    /// elsewhere.
    pub cases: Vec<f64>,
    /// The same with the weekday pattern taken out.
    pub level: Vec<f64>,
    /// The standard deviation of each day's cases that moves its neighbours too.
    pub curve_error: Vec<f64>,
    /// The variance of each day's cases that is its own.
    variance: Vec<f64>,
    /// The variance of each day's growth rate, where a report of several days leaves it to the
    /// curve.
    pub growth_variance: Vec<f64>,
    /// The reports with no dip excused as a holiday unless it was stated, where that makes a
    /// difference. Only the deepest dips are ever recognised, so it is these that show how noisy
    /// reporting is.
    pub unexcused: Option<Vec<Observation>>,
    /// What a stated holiday reports of its usual cases.
    holiday_share: f64,
    /// The same course were all reporting slower by its common error, if it has one.
    pub if_slower: Option<Box<Self>>,
}

impl Course {
    /// The last months of `series`.
    pub fn recent(series: &Series) -> Self {
        let first = series.len().saturating_sub(RECENT_DAYS);
        Self::of(series, first..series.len())
    }

    /// Reads the days `stretch` of `series`, and nothing after them.
    pub fn of(series: &Series, stretch: Range<usize>) -> Self {
        let holidays = holidays_on(series, stretch.clone());
        Self::from_observations(stretch.start, series.observations(stretch), &holidays)
    }

    /// The same with no allowance for holidays: the days as the file will have them in the end.
    pub fn as_filed(series: &Series, stretch: Range<usize>) -> Self {
        let no_holidays = vec![None; stretch.len()];
        Self::from_observations(stretch.start, series.observations(stretch), &no_holidays)
    }

    /// Reads `observations` that begin on the day `start`. `holidays` has an entry for each of
    /// their days.
    pub fn from_observations(
        start: usize,
        observations: Vec<Observation>,
        holidays: &[Option<Holiday>],
    ) -> Self {
        let (observations, weekdays) = understand(observations, holidays);
        let unexcused = dips::allow_for(observations.clone(), &only_stated(holidays), &weekdays);
        let unexcused = weekdays.join_quiet(unexcused.observations);
        let allowed = dips::allow_for(observations, holidays, &weekdays);
        let holiday_share = allowed.holiday_share;
        let observations = weekdays.join_quiet(allowed.observations);

        let mut curve = Curve::fit(&unexcused, &weekdays);
        let unexcused = (unexcused != observations).then_some(unexcused);
        if unexcused.is_some() {
            curve = curve.refit(&observations, &weekdays);
        }
        let if_slower = slowed(&observations).map(|observations| {
            let curve = curve.refit_slowed(&observations, &weekdays);
            let unexcused = unexcused.as_deref().and_then(slowed);
            Box::new(Self {
                unexcused,
                ..Self::complete(start, observations, weekdays, &curve)
            })
        });
        Self {
            if_slower,
            holiday_share,
            unexcused,
            ..Self::complete(start, observations, weekdays, &curve)
        }
    }

    fn complete(
        start: usize,
        observations: Vec<Observation>,
        weekdays: Weekdays,
        curve: &Curve,
    ) -> Self {
        let per_day = || Vec::with_capacity(curve.rate.len());
        let mut course = Self {
            start,
            observations: Vec::new(),
            weekdays,
            cases: per_day(),
            level: per_day(),
            curve_error: per_day(),
            variance: per_day(),
            growth_variance: curve.growth_variance.clone(),
            holiday_share: dips::USUAL_SHARE,
            unexcused: None,
            if_slower: None,
        };
        for seen in &observations {
            course.push(seen, curve);
        }
        Self {
            observations,
            ..course
        }
    }

    /// Adds the days of `seen`, which share its final count as the curve does.
    fn push(&mut self, seen: &Observation, curve: &Curve) {
        let weekdays = self.weekdays;
        let expected_on = |day: usize| weekdays.on(day) * curve.rate[day];
        let expected = curve.expected(&seen.days, &weekdays);
        let weight = weekdays.weight_of(&seen.days);
        let completed = match seen.count {
            Count::Exact(cases) if seen.share == Share::WHOLE => Completed {
                cases,
                ..Completed::default()
            },
            _ => {
                let curve_error = curve.variance[seen.middle()].sqrt();
                Completed::new(seen, expected, curve_error, curve.noise / weight)
            }
        };
        // A quiet day's few cases say little about the level, so it leans on the curve.
        let trust = (weight / QUIET).min(1.0);
        let above_curve = 1.0 + trust * (completed.cases / expected - 1.0);
        for day in seen.days.clone() {
            let part = expected_on(day) / expected;
            self.cases.push(part * completed.cases);
            self.level.push(above_curve * curve.rate[day]);
            self.variance.push(part * completed.variance);
            self.curve_error.push(part * completed.curve_error);
        }
    }

    /// How many days it has.
    pub fn len(&self) -> usize {
        self.cases.len()
    }

    /// The days of the series that `seen`, one of its reports, covers.
    pub fn days_in_series(&self, seen: &Observation) -> Range<usize> {
        self.start + seen.days.start..self.start + seen.days.end
    }

    /// The final cases of `days` together.
    pub fn total(&self, days: Range<usize>) -> Total {
        let sum = |values: &[f64]| values[days.clone()].iter().sum::<f64>();
        let cases = tidy(sum(&self.cases));
        let common_error = match &self.if_slower {
            Some(slower) => sum(&slower.cases) - cases,
            None => 0.0,
        };
        let curve_error = sum(&self.curve_error);
        let variance = sum(&self.variance) + curve_error.powi(2) + common_error.powi(2);
        Total { cases, variance }
    }

    /// The last of its days, within `days` of its end, whose report has this `remark`.
    pub fn last_with(&self, remark: Remark, days: usize) -> Option<usize> {
        let last = self
            .observations
            .iter()
            .rfind(|seen| seen.remark == Some(remark))?;
        let day = last.days.end - 1;
        (day + days >= self.len()).then_some(day)
    }

    /// What each of the `days` after `series` will report of its cases, given the holidays that are
    /// stated.
    pub fn reporting_ahead(&self, series: &Series, days: usize) -> Vec<f64> {
        const LOOK_BACK: usize = 14;
        let stated = &series.holidays().stated;
        let offsets = 1 - LOOK_BACK as i64..=days as i64;
        let dates = offsets.map(|offset| shift(series.end(), offset));
        let is_holiday: Vec<bool> = dates.map(|date| stated.contains(&date)).collect();
        dips::reporting_by_day(&is_holiday, self.holiday_share).split_off(LOOK_BACK)
    }

    /// The standard deviation of the final cases of `day`.
    pub fn error_on(&self, day: usize) -> f64 {
        self.total(day..day + 1).variance.sqrt()
    }

    /// The week that ends `weeks_back` weeks before its last day, if it has all seven days.
    pub fn week(&self, weeks_back: usize) -> Option<Total> {
        let end = self.len().checked_sub(7 * weeks_back)?;
        Some(self.total(end.checked_sub(7)?..end))
    }
}

/// What is known of each of these `days` of `series` as a holiday.
pub(super) fn holidays_on(series: &Series, days: Range<usize>) -> Vec<Option<Holiday>> {
    days.map(|day| series.holidays().on(series.date(day)))
        .collect()
}

/// `observations` with all but their holidays allowed for, and their weekday pattern.
pub(super) fn understand(
    observations: Vec<Observation>,
    holidays: &[Option<Holiday>],
) -> (Vec<Observation>, Weekdays) {
    let observations = interpret(observations);
    let weekdays = Weekdays::of_cases(&without_holidays(&observations, holidays));
    (gaps::decide(observations, &weekdays), weekdays)
}

/// `holidays` without those that are only suspected.
fn only_stated(holidays: &[Option<Holiday>]) -> Vec<Option<Holiday>> {
    let if_stated = |day: &Option<Holiday>| day.filter(|holiday| *holiday == Holiday::Stated);
    holidays.iter().map(if_stated).collect()
}

/// `observations` with nothing known of those that a stated holiday falls in.
fn without_holidays(
    observations: &[Observation],
    holidays: &[Option<Holiday>],
) -> Vec<Observation> {
    let mut hidden = observations.to_vec();
    for seen in &mut hidden {
        if holidays[seen.days.clone()].contains(&Some(Holiday::Stated)) {
            seen.count = Count::Unknown;
        }
    }
    hidden
}

/// `observations` with every share lowered by its common error. `None` if none has one.
fn slowed(observations: &[Observation]) -> Option<Vec<Observation>> {
    let has_common_error = |seen: &Observation| seen.share.common_error > 0.0;
    if !observations.iter().any(has_common_error) {
        return None;
    }
    let mut slowed = observations.to_vec();
    for seen in &mut slowed {
        seen.share.expected *= (-seen.share.common_error).exp();
    }
    Some(slowed)
}

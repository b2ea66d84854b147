//! The cases that a stretch of days most likely had, once its reporting is allowed for.

use super::curve::Curve;
use super::weekdays::{QUIET, Weekdays};
use super::{dips, gaps};
use crate::model::holidays::Holiday;
use crate::model::observation::{Count, Observation, Remark, Share};
use crate::model::series::{Series, shift, tidy};
use std::ops::Range;

/// The days that today's estimates look back over.
pub const RECENT_DAYS: usize = 154;

/// A report's final count, and how far that may be off.
#[derive(Debug, Clone, Copy, Default)]
struct Completed {
    cases: f64,
    /// The variance that is its own.
    variance: f64,
    /// The standard deviation that comes from the curve, and so moves its neighbours too.
    curve_error: f64,
}

impl Completed {
    /// From what was `seen`, where the curve `expected` so many cases with this relative `curve_error`, and their count has
    /// this `noise`.
    fn new(seen: &Observation, expected: f64, curve_error: f64, noise: f64) -> Self {
        let extra_variance = expected * expected * noise;
        let unseen = Self {
            cases: expected,
            variance: expected + extra_variance,
            curve_error: expected * curve_error,
        };
        let Share {
            expected: share, ..
        } = seen.share;
        let count = match seen.count {
            Count::Unknown => return unseen,
            Count::AtLeast(count) => {
                return Self {
                    cases: expected.max(count),
                    ..unseen
                };
            }
            Count::Exact(count) => count,
            Count::Between(least, most) => (expected * share)
                .clamp(least, most)
                .midpoint(least.midpoint(most)),
        };
        // The best linear predictor of the final count from the part that is in.
        let covariance = expected * share.min(1.0) + share * extra_variance;
        let share_variance = (expected * share).powi(2) * seen.share.own_error.powi(2);
        let count_variance = expected * share + share * share * extra_variance + share_variance;
        let gain = covariance / count_variance;
        let predicted = expected + gain * (count - expected * share);
        Self {
            cases: if share < 1.0 {
                predicted.max(count)
            } else {
                predicted.max(0.0)
            },
            variance: (unseen.variance - gain * covariance).max(0.0),
            curve_error: (1.0 - gain * share).abs() * unseen.curve_error,
        }
    }
}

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
    /// Each day's final cases: as reported where that is final, without backlogs, and filled in elsewhere.
    pub cases: Vec<f64>,
    /// The same with the weekday pattern taken out.
    pub level: Vec<f64>,
    /// The standard deviation of each day's cases that moves its neighbours too.
    pub curve_error: Vec<f64>,
    /// The variance of each day's cases that is its own.
    variance: Vec<f64>,
    /// The variance of each day's growth rate, where a report of several days leaves it to the curve.
    pub growth_variance: Vec<f64>,
    /// The reports with no dip excused as a holiday unless it was stated, where that makes a difference. Only the deepest
    /// dips are ever recognised, so it is these that show how noisy reporting is.
    pub unexcused: Option<Vec<Observation>>,
    /// What a stated holiday reports of its usual cases.
    holiday_share: f64,
    /// The same course were all reporting slower by its common error, if it has one.
    pub if_slower: Option<Box<Self>>,
}

impl Course {
    /// The last months of `series`.
    pub fn recent(series: &Series) -> Self {
        Self::of(
            series,
            series.len().saturating_sub(RECENT_DAYS)..series.len(),
        )
    }

    /// Reads the days `stretch` of `series`, and nothing after them.
    pub fn of(series: &Series, stretch: Range<usize>) -> Self {
        let holidays: Vec<_> = stretch
            .clone()
            .map(|day| series.holidays().on(series.date(day)))
            .collect();
        Self::from_observations(stretch.start, series.observations(stretch), &holidays)
    }

    /// The same with no allowance for holidays: the days as the file will have them in the end.
    pub fn as_filed(series: &Series, stretch: Range<usize>) -> Self {
        Self::from_observations(
            stretch.start,
            series.observations(stretch.clone()),
            &vec![None; stretch.len()],
        )
    }

    /// Reads `observations` that begin on the day `start`. `holidays` has an entry for each of their days.
    pub fn from_observations(
        start: usize,
        observations: Vec<Observation>,
        holidays: &[Option<Holiday>],
    ) -> Self {
        let observations = super::interpret(observations);
        let weekdays = Weekdays::of_cases(&without_holidays(&observations, holidays));
        let observations = gaps::decide(observations, &weekdays);
        let stated: Vec<_> = holidays
            .iter()
            .map(|day| day.filter(|day| *day == Holiday::Stated))
            .collect();
        let unexcused = weekdays
            .join_quiet(dips::allow_for(observations.clone(), &stated, &weekdays).observations);
        let dips::Allowed {
            observations,
            holiday_share,
        } = dips::allow_for(observations, holidays, &weekdays);
        let observations = weekdays.join_quiet(observations);
        let mut curve = Curve::fit(&unexcused, &weekdays);
        let unexcused = Some(unexcused).filter(|unexcused| *unexcused != observations);
        if unexcused.is_some() {
            curve = curve.refit(&observations, &weekdays);
        }
        let if_slower = slowed(&observations).map(|observations| {
            let curve = curve.refit(&observations, &weekdays);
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
            _ => Completed::new(
                seen,
                expected,
                curve.variance[seen.middle()].sqrt(),
                curve.noise / weight,
            ),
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

    /// The final cases of `days` together.
    pub fn total(&self, days: Range<usize>) -> Total {
        let sum = |values: &[f64]| values[days.clone()].iter().sum::<f64>();
        let cases = tidy(sum(&self.cases));
        let common_error = self
            .if_slower
            .as_ref()
            .map_or(0.0, |slower| sum(&slower.cases) - cases);
        Total {
            cases,
            variance: sum(&self.variance) + sum(&self.curve_error).powi(2) + common_error.powi(2),
        }
    }

    /// The last of its days, within `days` of its end, whose report has this `remark`.
    pub fn last_with(&self, remark: Remark, days: usize) -> Option<usize> {
        let last = self
            .observations
            .iter()
            .rfind(|seen| seen.remark == Some(remark))?;
        Some(last.days.end - 1).filter(|day| day + days >= self.len())
    }

    /// What each of the `days` after `series` will report of its cases, given the holidays that are stated.
    pub fn reporting_ahead(&self, series: &Series, days: usize) -> Vec<f64> {
        const LOOK_BACK: usize = 14;
        let is_holiday = |offset: i64| {
            series
                .holidays()
                .stated
                .contains(&shift(series.end(), offset))
        };
        let is_holiday: Vec<bool> = (1 - LOOK_BACK as i64..=days as i64)
            .map(is_holiday)
            .collect();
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

/// `observations` with nothing known of those that a stated holiday falls in.
fn without_holidays(
    observations: &[Observation],
    holidays: &[Option<Holiday>],
) -> Vec<Observation> {
    let is_holiday =
        |seen: &Observation| holidays[seen.days.clone()].contains(&Some(Holiday::Stated));
    let hidden = |seen: &Observation| Observation {
        count: if is_holiday(seen) {
            Count::Unknown
        } else {
            seen.count
        },
        ..seen.clone()
    };
    observations.iter().map(hidden).collect()
}

/// `observations` with every share lowered by its common error. `None` if none has one.
fn slowed(observations: &[Observation]) -> Option<Vec<Observation>> {
    let slow = |seen: &Observation| {
        let expected = seen.share.expected * (-seen.share.common_error).exp();
        Observation {
            share: Share {
                expected,
                ..seen.share
            },
            ..seen.clone()
        }
    };
    let has_common_error = observations
        .iter()
        .any(|seen| seen.share.common_error > 0.0);
    has_common_error.then(|| observations.iter().map(slow).collect())
}

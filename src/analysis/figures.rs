//! The figures that say where one region stands.

use super::family::Family;
use super::nowcast::last_week;
use super::positivity::Positivity;
use crate::input::cases::Region;
use crate::model::observation::Remark;
use crate::model::outlook::Simulation;
use crate::model::outlook::forecast::{Forecast, can_forecast};
use crate::model::rt::adaptive::Present;
use crate::model::rt::{Doubts, Estimate, Trend, doubling_days};
use crate::model::series::{Series, shift};
use crate::model::weeks::Weeks;
use crate::stats::sample::Spread;
use chrono::NaiveDate;

/// The days that a sparkline covers.
const SPARK_DAYS: usize = 56;

/// For how many days a holiday counts as recent.
const HOLIDAY_DAYS: usize = 10;

/// No change is told on a week with fewer cases than this.
const FEWEST_TO_COMPARE: f64 = 0.5;

/// A region's highest week.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Peak {
    /// Its last day.
    pub date: NaiveDate,
    /// Its cases, without any backlog.
    pub cases: f64,
}

impl Peak {
    fn of(region: &Region, series: &Series) -> Self {
        let weeks = Weeks::of(series, region.days_passed_over(), region.days_behind);
        let known = (0..weeks.len()).filter(|back| !weeks.level(*back).is_nan());
        match known.max_by(|a, b| weeks.level(*a).total_cmp(&weeks.level(*b))) {
            Some(back) => Self {
                date: shift(series.end(), region.days_behind as i64 - 7 * back as i64),
                cases: weeks.cases(back),
            },
            None => Self {
                date: series.end(),
                cases: series.recent_total(7),
            },
        }
    }
}

/// Where a region stands.
#[derive(Debug, Clone, PartialEq)]
pub struct Figures {
    /// Its latest date.
    pub date: NaiveDate,
    /// The cases of the last seven days, as reported.
    pub week: f64,
    /// The people who live there.
    pub residents: Option<f64>,
    /// What they will be in the end, where delays are known.
    pub nowcast: Option<Spread>,
    /// Their change on the seven days before, in percent, with late reports, gaps and backlogs
    /// allowed for.
    pub change: Option<f64>,
    /// The adaptive R_t of the latest date, unless the trend is not estimated.
    pub estimate: Option<Estimate>,
    /// The share of its tests that are positive.
    pub positivity: Option<Positivity>,
    /// The last recent day whose dip was put down to a holiday.
    pub holiday: Option<NaiveDate>,
    /// Which way it is heading.
    pub trend: Trend,
    /// Why the estimate is missing or doubtful.
    pub doubt: Option<&'static str>,
    /// Whether today's growth does not bear out the week's change, or the forecast does not bear
    /// out the trend.
    pub is_turning: bool,
    /// Days to double; negative to halve. Only a trend that has a direction, and is not turning,
    /// has them.
    pub doubling_days: Option<f64>,
    /// The forecast of the next seven days' total, unless there is too little to go on.
    pub next_week: Option<Spread>,
    /// Its highest week.
    pub peak: Peak,
    /// The recent daily cases, with their reporting allowed for.
    pub recent_cases: Vec<f64>,
    /// The recent R_t; NaN where it is too doubtful to give a trend.
    pub recent_r: Vec<f64>,
}

impl Figures {
    /// Those of the region at `position` in `family`, whose `series` stands at `present`.
    pub(super) fn of(
        family: &Family,
        position: usize,
        series: &Series,
        present: &Present,
        size: Simulation,
    ) -> Self {
        let region = family.region(position);
        let interval = family.interval();
        let latest = present.latest();
        let trend = Trend::of(series, latest);
        let estimate = latest.copied().filter(|_| trend != Trend::NotEstimated);
        let weeks = last_two_weeks(present);

        let one_week = Simulation { days: 7, ..size };
        let forecast = match can_forecast(series) {
            Ok(()) => Some(family.forecast(position, series, present, one_week)),
            Err(_) => None,
        };
        let has_turned = match (estimate, weeks) {
            (Some(estimate), Some(weeks)) if !series.leans_on_imports() => {
                trend.is_at_odds_with(interval.growth_rate(estimate.median), weeks)
            }
            _ => false,
        };
        let is_turning = has_turned || forecast.as_ref().is_some_and(Forecast::expects_a_turn);
        let is_steady = trend.direction() != 0 && !is_turning;
        let doubling_days = match estimate {
            Some(estimate) if is_steady => doubling_days(series, estimate.median, interval),
            _ => None,
        };

        let course = &present.course;
        let holiday = course.last_with(Remark::Holiday, HOLIDAY_DAYS);
        let knows_delays = region.lateness.is_known();
        let spark_start = course.len().saturating_sub(SPARK_DAYS);
        let usable_r = |day: &Estimate| day.usable_median().unwrap_or(f64::NAN);
        Self {
            date: series.end(),
            week: region.reported_week(),
            residents: series.residents(),
            positivity: Positivity::of(region, trend),
            holiday: holiday.map(|day| series.date(course.start + day)),
            nowcast: knows_delays.then(|| last_week(series).spread()),
            change: weeks.map(|[week, before]| 100.0 * (week / before - 1.0)),
            estimate,
            trend,
            doubt: latest.and_then(|latest| latest.doubts.reason()),
            is_turning,
            doubling_days,
            next_week: forecast.map(|forecast| forecast.by_week()[0].spread()),
            peak: Peak::of(region, series),
            recent_cases: course.cases[spark_start..].to_vec(),
            recent_r: present.estimates.iter().map(usable_r).collect(),
        }
    }

    /// The cases of the last seven days for each 100,000 residents.
    pub fn rate(&self) -> Option<f64> {
        self.per_100_000(self.week)
    }

    /// So many `cases` for each 100,000 residents.
    pub fn per_100_000(&self, cases: f64) -> Option<f64> {
        Some(100_000.0 * cases / self.residents?)
    }

    /// The nowcast of the last seven days, if it differs from their count so far.
    pub fn still_to_change(&self) -> Option<&Spread> {
        self.nowcast
            .as_ref()
            .filter(|nowcast| nowcast.lower < nowcast.upper || nowcast.median != self.week)
    }
}

/// The cases of the last week and of the week before, if the two can be compared.
fn last_two_weeks(present: &Present) -> Option<[f64; 2]> {
    // An unfinished week whose delay nobody knows has no change to tell of.
    let is_unfilled = |latest: &Estimate| latest.doubts.contains(Doubts::UNFILLED);
    if present.latest().is_some_and(is_unfilled) {
        return None;
    }
    let week = present.course.week(0)?.cases;
    let before = present.course.week(1)?.cases;
    (before >= FEWEST_TO_COMPARE).then_some([week, before])
}

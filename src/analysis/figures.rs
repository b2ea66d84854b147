//! The figures that say where one region stands.

use super::fits::Fitted;
use super::hierarchy::Hierarchy;
use super::positivity::Positivity;
use crate::model::aberration::Excess;
use crate::model::flags::Flags;
use crate::model::forecasting::Simulation;
use crate::model::forecasting::forecast::can_forecast;
use crate::model::nowcast::Nowcast;
use crate::model::rt::{Estimate, Trend, doubling_days};
use crate::model::series::shift;
use crate::model::unit::Unit;
use crate::stats::sample::Spread;
use chrono::NaiveDate;

/// The days that a sparkline covers.
const SPARK_DAYS: usize = 56;

/// No change is told on a week with fewer cases than this.
const FEWEST_TO_COMPARE: f64 = 0.5;

/// Two amounts, or two ratios, that differ by no more than this share read as the same.
const SAME_WITHIN: f64 = 0.02;

/// A region's highest week.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Peak {
    /// Its last day.
    pub date: NaiveDate,
    /// Its cases, without any backlog.
    pub cases: f64,
}

impl Peak {
    fn new(own: Fitted) -> Self {
        let Fitted {
            region,
            series,
            weeks,
            ..
        } = own;
        let known = (0..weeks.len()).filter(|back| !weeks.level(*back).is_nan());
        match known.max_by(|a, b| weeks.level(*a).total_cmp(&weeks.level(*b))) {
            Some(back) => Self {
                date: shift(series.end(), region.days_behind as i64 - 7 * back as i64),
                cases: series.unit().amount(weeks.cases(back), 7),
            },
            None => Self {
                date: series.end(),
                cases: series.last_week(),
            },
        }
    }
}

/// Where a region stands.
#[derive(Debug, Clone, PartialEq)]
pub struct StatusFigures {
    /// Its latest date.
    pub date: NaiveDate,
    /// What its amounts are of. That of a rate is its mean over the days.
    pub unit: Unit,
    /// The cases of the last seven days, as reported.
    pub week: f64,
    /// The people who live there.
    pub residents: Option<f64>,
    /// What they will be in the end, where delays are known.
    pub nowcast: Option<Spread>,
    /// Their change on the seven days before, in percent, with late reports, gaps and backlogs
    /// allowed for.
    pub change: Option<f64>,
    /// The amounts of the two weeks that it compares, where they are not the ones that people are shown.
    pub adjusted_weeks: Option<[f64; 2]>,
    /// The adaptive R_t of the latest date, unless the trend is not estimated or the disease has
    /// no serial interval.
    pub estimate: Option<Estimate>,
    /// Where it has none, the factor by which cases grow in a week.
    pub growth: Option<Estimate>,
    /// The share of its tests that are positive.
    pub positivity: Option<Positivity>,
    /// Which way it is heading.
    pub trend: Trend,
    /// Why the estimate is missing or doubtful.
    pub doubts: Flags,
    /// Whether the week's change or the forecast goes against the trend.
    pub is_turning: bool,
    /// Days to double; negative to halve. Only a trend that has a direction, and is not turning,
    /// has them.
    pub doubling_days: Option<f64>,
    /// The forecast of the next seven days' total, unless there is too little to go on.
    pub next_week: Option<Spread>,
    /// How the last seven days stand against the usual, unless too little is known.
    pub excess: Option<Excess>,
    /// Its highest week.
    pub peak: Peak,
    /// The recent daily cases, with their reporting allowed for.
    pub recent_cases: Vec<f64>,
    /// Without a serial interval, the recent weekly growth; NaN where it is too doubtful to give a trend.
    pub recent_growth: Vec<f64>,
}

impl StatusFigures {
    /// Those of `own`.
    pub(super) fn new(hierarchy: &Hierarchy, own: Fitted, size: Simulation) -> Self {
        let Fitted {
            region,
            series,
            fit,
            ..
        } = own;
        let interval = &hierarchy.interval;
        let estimates = hierarchy.estimates(own, if hierarchy.gives_r { 1 } else { SPARK_DAYS });
        let latest = estimates.last();
        let trend = Trend::classify(series, latest);
        let estimate = latest.copied().filter(|_| trend != Trend::NotEstimated);
        let weeks = last_two_weeks(own);
        let next_week = can_forecast(series)
            .ok()
            .map(|()| hierarchy.next_week(own, size).spread());

        let weeks_ahead = next_week
            .zip(fit.week_total(0))
            .map(|(next, last)| [next.median / series.unit().amount(1.0, 7), last]);
        let mut changes = weeks.into_iter().chain(weeks_ahead);
        let is_contradicted =
            !series.leans_on_imports() && changes.any(|weeks| trend.is_contradicted_by(weeks));
        let is_turning = is_contradicted || fit.last_flags().contains(Flags::TURNING);
        let is_steady = trend.direction() != 0 && !is_turning;
        let doubling_days = match estimate {
            Some(estimate) if is_steady => doubling_days(series, estimate.median, interval),
            _ => None,
        };

        let knows_delays = region.lateness.is_known();
        let nowcast = knows_delays.then(|| Nowcast::last_week(series, fit).spread());
        let last_shown = nowcast.map_or(region.reported_week(), |nowcast| nowcast.median);
        let shown = [
            last_shown,
            series.week_ending(shift(series.end(), -7)).unwrap_or(0.0),
        ];
        let differs = |weeks: &[f64; 2]| {
            let is_off = |[a, b]: [f64; 2]| (a - b).abs() > SAME_WITHIN * b;
            is_off([weeks[0], shown[0]]) || is_off([weeks[0] * shown[1], weeks[1] * shown[0]])
        };
        let amounts = weeks.map(|weeks| weeks.map(|week| series.unit().amount(week, 7)));
        let usable_r = |day: &Estimate| day.usable_median().unwrap_or(f64::NAN);
        Self {
            date: series.end(),
            unit: series.unit().clone(),
            week: region.reported_week(),
            residents: series.residents(),
            positivity: Positivity::new(region, trend),
            nowcast,
            adjusted_weeks: amounts.filter(differs),
            change: weeks.map(|[week, before]| 100.0 * (week / before - 1.0)),
            estimate: estimate.filter(|_| hierarchy.gives_r),
            growth: estimate.filter(|_| !hierarchy.gives_r),
            trend,
            doubts: latest.map(|latest| latest.doubts).unwrap_or_default(),
            is_turning,
            doubling_days,
            next_week,
            excess: hierarchy.baselines().excess(own),
            peak: Peak::new(own),
            recent_cases: fit.last_days(SPARK_DAYS),
            recent_growth: estimates.iter().map(usable_r).collect(),
        }
    }

    /// What its trend rests on: R_t, or else the weekly growth.
    pub fn pace(&self) -> Option<&Estimate> {
        self.estimate.as_ref().or(self.growth.as_ref())
    }

    /// The cases of the last seven days for each 100,000 residents.
    pub fn rate(&self) -> Option<f64> {
        self.per_100_000(self.week)
    }

    /// The cases of the last seven days once all are reported, as far as that is known.
    pub fn likely_week(&self) -> f64 {
        self.nowcast.map_or(self.week, |nowcast| nowcast.median)
    }

    /// So many `cases` for each 100,000 residents.
    pub fn per_100_000(&self, cases: f64) -> Option<f64> {
        Some(100_000.0 * cases / self.residents.filter(|_| !self.unit.is_rate())?)
    }

    /// The nowcast of the last seven days, if it differs from their count so far.
    pub fn still_to_change(&self) -> Option<&Spread> {
        self.nowcast
            .as_ref()
            .filter(|nowcast| nowcast.lower < nowcast.upper || nowcast.median != self.week)
    }
}

/// The cases of the last week and of the week before, if the two can be compared.
fn last_two_weeks(own: Fitted) -> Option<[f64; 2]> {
    let Fitted { series, fit, .. } = own;
    // An unfinished week whose delay nobody knows has no change to tell of.
    let is_unfilled = series.first_unfilled() < series.len();
    let is_counted_anew = series.step_days().any(|day| day + 14 > series.len());
    if is_unfilled || is_counted_anew || own.recent_flags().contains(Flags::PAUSE) {
        return None;
    }
    let week = fit.week_total(0)?;
    let before = fit.week_total(7)?;
    (before >= FEWEST_TO_COMPARE).then_some([week, before])
}

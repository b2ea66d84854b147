//! Today's line for one region.

use super::family::Family;
use super::nowcast::last_week;
use super::panics::contained;
use super::positivity::Positivity;
use crate::input::cases::Region;
use crate::model::observation::Remark;
use crate::model::outlook::Simulation;
use crate::model::outlook::capacity::{Resource, Shortfall};
use crate::model::outlook::forecast::{Forecast, can_forecast};
use crate::model::rt::{Doubts, Estimate, Trend, doubling_days};
use crate::model::series::{Cadence, Series, shift};
use crate::model::weeks::Weeks;
use crate::stats::sample::Spread;
use chrono::NaiveDate;
use std::cmp::Ordering;

/// The days that a sparkline covers.
const SPARK_DAYS: usize = 56;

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

/// A region's figures, with what is wrong with its data.
#[derive(Debug, Clone, PartialEq)]
pub struct Status {
    /// The region's name.
    pub name: String,
    /// Its position in the file, where each region comes before those under it.
    pub position: usize,
    /// How many regions it lies under.
    pub depth: usize,
    /// Whether other regions lie under it.
    pub is_parent: bool,
    /// Whether it only repeats the one region under it.
    pub is_echo: bool,
    /// Whether its data end before the file's do.
    pub stale: bool,
    /// Whether they end more than a week before, so that its trend is history and no longer a
    /// worry.
    pub has_dropped_out: bool,
    /// Its figures, or why there are none.
    pub figures: Result<Figures, String>,
    /// The names of everything that casts doubt on them.
    pub flags: Vec<&'static str>,
    /// How each stated capacity stands under the forecast.
    pub shortfalls: Vec<(Resource, Shortfall)>,
}

impl Status {
    /// Estimates and forecasts the region at `position` in `family`.
    pub fn of(family: &Family, position: usize, size: Simulation) -> Self {
        let region = family.region(position);
        let mut flags = Vec::from_iter(region.is_stale().then_some("stale"));
        let figures = region
            .series
            .as_ref()
            .map_err(Clone::clone)
            .and_then(|series| {
                let (figures, latest) = contained(|| figures(family, position, series, size))?;
                flags.extend(latest.iter().flat_map(|latest| latest.doubts.names()));
                flags.extend(region.recent_flags().names());
                flags.extend(
                    figures
                        .holiday
                        .filter(|_| !flags.contains(&"holiday"))
                        .map(|_| "holiday"),
                );
                flags.extend(
                    figures
                        .positivity
                        .filter(|found| found.contradicts_trend)
                        .map(|_| "testing"),
                );
                flags.extend(figures.is_turning.then_some("turning"));
                flags.extend(series.leans_on_imports().then_some("imports"));
                flags.extend((series.cadence() == Cadence::Weekly).then_some("weekly"));
                Ok(figures)
            });
        flags.extend(figures.is_err().then_some("unusable"));
        Self {
            name: region.name.clone(),
            position,
            depth: region.depth,
            is_parent: region.is_parent,
            is_echo: region.is_echo,
            stale: region.is_stale(),
            has_dropped_out: region.days_behind > 7,
            figures,
            flags,
            shortfalls: Vec::new(),
        }
    }

    /// Its trend; not estimated without figures.
    pub fn trend(&self) -> Trend {
        self.figures
            .as_ref()
            .map_or(Trend::NotEstimated, |figures| figures.trend)
    }

    /// Whether it is one of the smallest regions, and still reports.
    pub fn is_reporting_leaf(&self) -> bool {
        !self.is_parent && !self.has_dropped_out && self.figures.is_ok()
    }

    /// Whether one of its capacities is likely to run out.
    pub fn is_running_out(&self) -> bool {
        self.shortfalls
            .iter()
            .any(|(_, shortfall)| shortfall.is_likely())
    }

    /// Orders the most worrying first: those that still report, by trend and then by the cases to
    /// come.
    pub fn by_worry(&self, other: &Self) -> Ordering {
        let coming = |status: &Self| {
            status
                .figures
                .as_ref()
                .ok()
                .and_then(|figures| figures.next_week)
                .map_or(-1.0, |week| week.median)
        };
        (self.has_dropped_out.cmp(&other.has_dropped_out))
            .then(other.trend().cmp(&self.trend()))
            .then(coming(other).total_cmp(&coming(self)))
            .then_with(|| self.name.cmp(&other.name))
    }
}

fn figures(
    family: &Family,
    position: usize,
    series: &Series,
    size: Simulation,
) -> (Figures, Option<Estimate>) {
    let (region, interval) = (family.region(position), family.interval());
    let present = family.present(position, series);
    let latest = present.latest();
    let trend = Trend::of(series, latest);
    let estimate = latest.copied().filter(|_| trend != Trend::NotEstimated);
    let [this_week, week_before] =
        [0, 1].map(|back| present.course.week(back).map(|week| week.cases));
    // An unfinished week whose delay nobody knows has no change to tell of.
    let is_unfilled = latest.is_some_and(|latest| latest.doubts.contains(Doubts::UNFILLED));
    let compared = this_week
        .zip(week_before)
        .filter(|(_, before)| *before >= 0.5 && !is_unfilled);
    let forecast = can_forecast(series)
        .is_ok()
        .then(|| family.forecast(position, series, &present, Simulation { days: 7, ..size }));
    let has_turned = estimate.zip(compared).is_some_and(|(estimate, weeks)| {
        !series.leans_on_imports()
            && trend.is_at_odds_with(interval.growth_rate(estimate.median), weeks.into())
    });
    let is_turning = has_turned || forecast.as_ref().is_some_and(Forecast::expects_a_turn);
    let steady = estimate.filter(|_| trend.direction() != 0 && !is_turning);
    let figures = Figures {
        date: series.end(),
        week: region.reported_week(),
        residents: series.residents(),
        positivity: Positivity::of(region, trend),
        holiday: present
            .course
            .last_with(Remark::Holiday, 10)
            .map(|day| series.date(present.course.start + day)),
        nowcast: region
            .lateness
            .is_known()
            .then(|| last_week(series).spread()),
        change: compared.map(|(week, before)| 100.0 * (week / before - 1.0)),
        estimate,
        trend,
        doubt: latest.and_then(|latest| latest.doubts.reason()),
        is_turning,
        doubling_days: steady.and_then(|estimate| doubling_days(series, estimate.median, interval)),
        next_week: forecast.map(|forecast| forecast.by_week()[0].spread()),
        peak: Peak::of(region, series),
        recent_cases: present.course.cases[present.course.len().saturating_sub(SPARK_DAYS)..]
            .to_vec(),
        recent_r: present
            .estimates
            .iter()
            .map(|day| day.usable_median().unwrap_or(f64::NAN))
            .collect(),
    };
    (figures, latest.copied())
}

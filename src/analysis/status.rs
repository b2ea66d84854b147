//! Today's line for one region.

use super::fits::Fitted;
use super::hierarchy::Hierarchy;
use super::panics::catch_panic;
use super::positivity::Positivity;
use crate::model::aberration::{BaselineBasis, Excess, Level};
use crate::model::flags::Flags;
use crate::model::forecasting::Simulation;
use crate::model::forecasting::capacity::{Resource, Shortfall};
use crate::model::forecasting::forecast::can_forecast;
use crate::model::nowcast::Nowcast;
use crate::model::rt::{Estimate, Trend, doubling_days};
use crate::model::series::{Cadence, shift};
use crate::model::unit::Unit;
use crate::stats::sample::Spread;
use crate::text::of_disease;
use chrono::NaiveDate;
use rayon::prelude::*;
use std::cmp::Ordering;
use std::sync::Arc;

/// A region has dropped out once its data end more days than this before the file's.
const DROPPED_OUT_AFTER: usize = 7;

/// A region's figures, with what is wrong with its data.
#[derive(Debug, Clone, PartialEq)]
pub struct Status {
    /// Its disease, if the file names it.
    pub disease: Option<Arc<str>>,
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
    pub figures: Result<StatusFigures, String>,
    /// Everything that casts doubt on them.
    pub flags: Flags,
    /// How each stated capacity stands under the forecast.
    pub shortfalls: Vec<(Resource, Shortfall)>,
}

impl Status {
    /// Estimates and forecasts the region at `position` in `hierarchy`.
    pub fn new(hierarchy: &Hierarchy, position: usize, size: Simulation) -> Self {
        let region = &hierarchy.fits.data.regions[position];
        let own = hierarchy.fits.get(position);
        let figures = own
            .clone()
            .and_then(|own| catch_panic(|| StatusFigures::new(hierarchy, own, size)));
        let flags = match (own, &figures) {
            (Ok(own), Ok(figures)) => flags_of(own, figures),
            _ => Flags::UNUSABLE,
        };
        Self {
            disease: hierarchy.fits.data.disease.clone(),
            name: region.name.clone(),
            position,
            depth: region.depth,
            is_parent: region.is_parent,
            is_echo: region.is_echo,
            stale: region.is_stale(),
            has_dropped_out: region.days_behind > DROPPED_OUT_AFTER,
            figures,
            flags: flags | Flags::STALE.when(region.is_stale()),
            shortfalls: Vec::new(),
        }
    }

    /// Those of the regions at `positions`, most worrying first.
    pub fn ranked(hierarchy: &Hierarchy, positions: &[usize], size: Simulation) -> Vec<Self> {
        hierarchy.fits.prepare(positions.iter().copied());
        let status = |position: &usize| Self::new(hierarchy, *position, size);
        let mut statuses: Vec<Self> = positions.par_iter().map(status).collect();
        statuses.sort_by(Self::by_worry);
        statuses
    }

    /// Its name, after that of its disease.
    pub fn full_name(&self) -> String {
        of_disease(self.disease.as_deref(), &self.name)
    }

    /// Its trend; not estimated without figures.
    pub fn trend(&self) -> Trend {
        self.figures
            .as_ref()
            .map_or(Trend::NotEstimated, |figures| figures.trend)
    }

    /// How its last seven days stand against the usual, if that is known.
    pub fn excess(&self) -> Option<&Excess> {
        self.figures.as_ref().ok()?.excess.as_ref()
    }

    /// The same where it tells people something. In the file of one young outbreak, a week above the recent ones
    /// only repeats the trend.
    pub fn telling_excess(&self) -> Option<&Excess> {
        self.excess()
            .filter(|excess| excess.basis == BaselineBasis::Seasons || self.disease.is_some())
    }

    /// The same if the week is unusual.
    pub fn unusual(&self) -> Option<&Excess> {
        self.telling_excess().filter(|excess| excess.is_unusual())
    }

    /// Whether its week is high, or more than that.
    pub fn is_high(&self) -> bool {
        self.excess()
            .is_some_and(|excess| excess.level() > Level::Usual)
    }

    /// Orders the unusual first, by their evidence and their excess cases.
    fn by_excess(&self, other: &Self) -> Ordering {
        let priority = |status: &Self| status.unusual().map_or(0.0, Excess::priority);
        priority(other).total_cmp(&priority(self))
    }

    /// Whether its trend is stable only because so little is known.
    pub fn is_unclear(&self) -> bool {
        let figures = self.figures.as_ref().ok();
        let estimate = figures.and_then(|figures| figures.pace());
        estimate.is_some_and(|estimate| self.trend().is_unclear(estimate))
    }

    /// Its trend as people are told it.
    pub fn trend_in_words(&self) -> &'static str {
        if self.is_unclear() {
            "unclear"
        } else {
            self.trend().name()
        }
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

    /// The cases expected next week. A region without a forecast has fewer than one that expects
    /// none.
    fn coming(&self) -> f64 {
        let figures = self.figures.as_ref().ok();
        let next_week = figures.and_then(|figures| figures.next_week);
        next_week.map_or(-1.0, |week| week.median)
    }

    /// Orders those first that call for attention: the unusual, then by direction, however sure,
    /// and then by the cases to come.
    /// A city that is likely growing matters more than a village that surely is.
    pub fn by_burden(&self, other: &Self) -> Ordering {
        let heading = |status: &Self| {
            (
                !status.has_dropped_out,
                status.trend() != Trend::NotEstimated,
                status.trend().direction(),
            )
        };
        self.by_excess(other)
            .then(heading(other).cmp(&heading(self)))
            .then(other.coming().total_cmp(&self.coming()))
            .then_with(|| self.by_worry(other))
    }

    /// Orders the most worrying first: those that still report, the unusual, by trend and then by
    /// the cases to come.
    pub fn by_worry(&self, other: &Self) -> Ordering {
        (self.has_dropped_out.cmp(&other.has_dropped_out))
            .then(self.by_excess(other))
            .then(other.trend().cmp(&self.trend()))
            .then(other.coming().total_cmp(&self.coming()))
            .then_with(|| self.name.cmp(&other.name))
    }
}

/// All that casts doubt on the `figures` of `own`.
fn flags_of(own: Fitted, figures: &StatusFigures) -> Flags {
    let is_down_to_testing = figures
        .positivity
        .is_some_and(|found| found.contradicts_trend);
    figures.doubts
        | own.recent_flags()
        | Flags::TESTING.when(is_down_to_testing)
        | Flags::TURNING.when(figures.is_turning)
        | Flags::IMPORTS.when(own.series.leans_on_imports())
        | Flags::WEEKLY.when(own.series.cadence() == Cadence::Weekly)
}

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
    let has_stopped =
        fit.last_flags().contains(Flags::SILENT) || own.recent_flags().contains(Flags::PAUSE);
    if is_unfilled || is_counted_anew || has_stopped {
        return None;
    }
    let week = fit.week_total(0)?;
    let before = fit.week_total(7)?;
    (before >= FEWEST_TO_COMPARE).then_some([week, before])
}

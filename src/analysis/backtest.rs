//! How past forecasts on the user's own file would have scored.

use super::fits::Fitted;
use super::hierarchy::Hierarchy;
use super::settings::Settings;
use crate::input::cases::{Dataset, Region};
use crate::model::forecasting::projection::Projection;
use crate::model::forecasting::score::{ScoreTotals, no_change};
use crate::model::forecasting::{Scenario, Simulation};
use crate::model::series::{Series, shift};
use crate::stats::sample::Sorted;
use chrono::NaiveDate;

/// The days of data that the first origin has.
const FIRST_ORIGIN: usize = 14;

/// What is scored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ScoredModel {
    /// The forecast.
    Forecast,
    /// The papers' projection.
    Projection,
    /// Next week as last week.
    Baseline,
}

impl ScoredModel {
    /// All three.
    pub const ALL: [Self; 3] = [Self::Forecast, Self::Projection, Self::Baseline];

    /// The name in output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Forecast => "forecast",
            Self::Projection => "projection",
            Self::Baseline => "baseline",
        }
    }
}

/// Which forecasts to make.
#[derive(Debug, Clone, Copy)]
pub struct BacktestPlan {
    /// Days between origins.
    pub every: usize,
    /// Weeks ahead.
    pub weeks: usize,
    /// The cases that the fortnight before an origin must have.
    pub min_cases: f64,
}

impl BacktestPlan {
    /// The dates to forecast `data` from, latest first: each has a fortnight before it and a week
    /// after it.
    pub fn origins(&self, data: &Dataset) -> Vec<NaiveDate> {
        let step = self.every.next_multiple_of(data.cadence.days());
        let (first, last) = data.span;
        let days = (last - first).num_days() + data.cadence.days() as i64;
        (7..=days - FIRST_ORIGIN as i64)
            .step_by(step)
            .map(|back| shift(last, -back))
            .collect()
    }

    /// Whether `past` is a series to forecast from `origin`: one that ends then, and is neither too
    /// young nor too quiet.
    pub fn admits(&self, past: &Series, origin: NaiveDate) -> bool {
        past.end() == origin
            && past.len() >= FIRST_ORIGIN
            && past.recent_total(14) >= self.min_cases
    }

    /// Each of `contenders`' scores for each week ahead, for the region at `position` of the hierarchy
    /// as it was `then`, on `origin`. `region` is the same one today. Weeks that are not over score
    /// nothing.
    pub fn score(
        &self,
        then: &Hierarchy,
        position: usize,
        region: &Region,
        origin: NaiveDate,
        contenders: &[ScoredModel],
        settings: &Settings,
    ) -> Vec<Vec<ScoreTotals>> {
        let fitted = then.fits.get(position).ok();
        let Some(past) = fitted.filter(|past| self.admits(past.series, origin)) else {
            return Vec::new();
        };
        let score = |contender: &ScoredModel| {
            let weeks = self.forecast(*contender, then, past, settings);
            score_weeks(&weeks, region, origin)
        };
        contenders.iter().map(score).collect()
    }

    /// What `contender` expects of each week after `past`.
    fn forecast(
        &self,
        contender: ScoredModel,
        then: &Hierarchy,
        past: Fitted,
        settings: &Settings,
    ) -> Vec<Sorted> {
        let size = Simulation {
            days: 7 * self.weeks,
            ..settings.simulation
        };
        match contender {
            ScoredModel::Forecast => then.forecast(past, size).by_week(),
            ScoredModel::Baseline => (1..=self.weeks)
                .map(|week| no_change(past.series, week))
                .collect(),
            ScoredModel::Projection => {
                let assumptions = settings.what_if.projection;
                let adaptive = || then.latest_estimate(past.position);
                let Some(projection) =
                    Projection::new(past.series, &then.interval, adaptive, assumptions, size)
                else {
                    return Vec::new();
                };
                let (paths, _) = projection.paths(Scenario::AS_NOW);
                paths.by_week(0)
            }
        }
    }
}

/// The score of each of the `weeks` that were forecast on `origin`, against what `region` came to
/// have.
fn score_weeks(weeks: &[Sorted], region: &Region, origin: NaiveDate) -> Vec<ScoreTotals> {
    let score = |(week, forecast)| match outcome(region, origin, week) {
        Some(came) => ScoreTotals::new(forecast, came),
        None => ScoreTotals::default(),
    };
    (1..).zip(weeks).map(score).collect()
}

/// The total of the `week`th week after `origin`, if it is over and has filled up.
pub fn outcome(region: &Region, origin: NaiveDate, week: usize) -> Option<f64> {
    let series = region.series()?;
    let last = shift(origin, 7 * week as i64);
    series
        .week_ending(last)
        .filter(|_| last < series.date(series.first_provisional()))
}

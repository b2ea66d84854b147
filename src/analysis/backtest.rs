//! How past forecasts on the user's own file would have scored.

use super::family::Family;
use super::settings::Settings;
use crate::input::cases::{Dataset, Region};
use crate::model::outlook::projection::Projection;
use crate::model::outlook::score::{Tally, no_change};
use crate::model::outlook::{Scenario, Simulation};
use crate::model::series::{Series, shift};
use chrono::NaiveDate;

/// The days of data that the first origin has.
const FIRST_ORIGIN: usize = 14;

/// What is scored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Contender {
    /// The forecast.
    Forecast,
    /// The papers' projection.
    Projection,
    /// Next week as last week.
    Baseline,
}

impl Contender {
    /// All three.
    pub const ALL: [Self; 3] = [Self::Forecast, Self::Projection, Self::Baseline];

    /// The name in output.
    pub fn name(self) -> &'static str {
        ["forecast", "projection", "baseline"][self as usize]
    }
}

/// Which forecasts to make.
#[derive(Debug, Clone, Copy)]
pub struct Plan {
    /// Days between origins.
    pub every: usize,
    /// Weeks ahead.
    pub weeks: usize,
    /// The cases that the fortnight before an origin must have.
    pub min_cases: f64,
}

impl Plan {
    /// The dates to forecast `data` from, latest first: each has a fortnight before it and a week
    /// after it.
    pub fn origins(&self, data: &Dataset) -> Vec<NaiveDate> {
        let step = self.every.next_multiple_of(data.cadence.days());
        let days = (data.span.1 - data.span.0).num_days() + data.cadence.days() as i64;
        (7..=days - FIRST_ORIGIN as i64)
            .step_by(step)
            .map(|back| shift(data.span.1, -back))
            .collect()
    }

    /// Whether `past` is a series to forecast from `origin`: one that ends then, and is neither too
    /// young nor too quiet.
    pub fn admits(&self, past: &Series, origin: NaiveDate) -> bool {
        past.end() == origin
            && past.len() >= FIRST_ORIGIN
            && past.recent_total(14) >= self.min_cases
    }

    /// Each of `contenders`' scores for each week ahead, for the region at `position` of the family
    /// as it was `then`, on `origin`. `region` is the same one today. Weeks that are not over score
    /// nothing.
    pub fn score(
        &self,
        then: &Family,
        position: usize,
        region: &Region,
        origin: NaiveDate,
        contenders: &[Contender],
        settings: &Settings,
    ) -> Vec<Vec<Tally>> {
        let size = Simulation {
            days: 7 * self.weeks,
            ..settings.simulation
        };
        let Some(past) = then
            .region(position)
            .series()
            .filter(|past| self.admits(past, origin))
        else {
            return Vec::new();
        };
        let score = |contender: &Contender| {
            let weeks = match contender {
                Contender::Forecast => then
                    .forecast(position, past, &then.present(position, past), size)
                    .by_week(),
                Contender::Baseline => (1..=self.weeks).map(|week| no_change(past, week)).collect(),
                Contender::Projection => {
                    Projection::new(past, then.interval(), settings.what_if.projection, size)
                        .map_or_else(Vec::new, |projection| {
                            projection.paths(Scenario::AS_NOW).0.by_week(0)
                        })
                }
            };
            let scored = |(week, forecast)| {
                outcome(region, origin, week)
                    .map_or_else(Tally::default, |came| Tally::of(forecast, came))
            };
            (1..).zip(&weeks).map(scored).collect()
        };
        contenders.iter().map(score).collect()
    }
}

/// The total of the `week`th week after `origin`, if it is over and has filled up.
pub fn outcome(region: &Region, origin: NaiveDate, week: usize) -> Option<f64> {
    let series = region.series()?;
    let last = shift(origin, 7 * week as i64);
    series
        .week_ending(last)
        .filter(|_| last < series.date(series.first_provisional()))
}

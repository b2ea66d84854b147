//! How past forecasts on the user's own file would have scored.

use super::inputs::Snapshot;
use super::nowcast::NowcastRecord;
use super::settings::Settings;
use super::status::contained;
use crate::input::cases::Region;
use crate::model::outlook::forecast::Forecast;
use crate::model::outlook::projection::Projection;
use crate::model::outlook::score::{Tally, no_change};
use crate::model::outlook::{Scenario, Simulation};
use crate::model::rt::MIN_CASES;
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
    /// The dates to forecast from, latest first: each has a fortnight before it and a week after it.
    pub fn origins(&self, series: &Series) -> Vec<NaiveDate> {
        let step = self.every.next_multiple_of(series.cadence().days());
        (FIRST_ORIGIN - 1..series.len().saturating_sub(7)).rev().step_by(step).map(|day| series.date(day)).collect()
    }

    /// The series as it was known at `origin`, unless it was too quiet to forecast.
    pub fn past(&self, snapshot: &Snapshot, region: &Region, origin: NaiveDate) -> Option<Series> {
        let past = snapshot.cases.file.region_on(&region.name, origin)?.series.ok()?;
        (past.end() == origin && past.recent_total(14) >= self.min_cases).then_some(past)
    }

    /// Each of `contenders`' scores from one `origin`, for each week ahead. Weeks that are not over score nothing.
    pub fn score(
        &self,
        snapshot: &Snapshot,
        region: &Region,
        origin: NaiveDate,
        contenders: &[Contender],
        settings: &Settings,
    ) -> Vec<Vec<Tally>> {
        let (interval, size) = (&snapshot.serial.interval, Simulation { days: 7 * self.weeks, ..settings.simulation });
        let Some(past) = self.past(snapshot, region, origin) else { return Vec::new() };
        let score = |contender: &Contender| {
            let weeks = match contender {
                Contender::Forecast => Forecast::of(&past, interval, size).by_week(),
                Contender::Baseline => (1..=self.weeks).map(|week| no_change(&past, week)).collect(),
                Contender::Projection => Projection::new(&past, interval, settings.what_if.projection, size)
                    .map_or_else(Vec::new, |projection| projection.paths(Scenario::AS_NOW).0.by_week(0)),
            };
            let scored = |(week, forecast)| {
                outcome(region, origin, week).map_or_else(Tally::default, |came| Tally::of(forecast, came))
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
    series.week_ending(last).filter(|_| last < series.date(series.first_provisional()))
}

/// How the forecast of next week has done on one region lately, worked out an origin at a time.
#[derive(Debug, Clone)]
pub struct TrackRecord {
    origins: Vec<NaiveDate>,
    tally: Tally,
    /// How the nowcast has done, where delays are learnt.
    pub nowcasts: Option<NowcastRecord>,
}

impl TrackRecord {
    const PLAN: Plan = Plan { every: 7, weeks: 1, min_cases: MIN_CASES };

    /// Starts on the last half year of `region`.
    pub fn start(region: &Region) -> Self {
        let origins = region.series().map_or_else(Vec::new, |series| Self::PLAN.origins(series));
        let origins = origins.into_iter().take(26).collect();
        Self { origins, tally: Tally::default(), nowcasts: NowcastRecord::start(region) }
    }

    /// Scores one more origin. `false` once none is left.
    pub fn advance(&mut self, snapshot: &Snapshot, region: &Region, settings: &Settings) -> bool {
        let Some(origin) = self.origins.pop() else {
            let advance = |record: &mut NowcastRecord| contained(|| record.advance(snapshot, region)).unwrap_or(true);
            return self.nowcasts.as_mut().is_some_and(advance);
        };
        let scores = contained(|| Self::PLAN.score(snapshot, region, origin, &[Contender::Forecast], settings));
        scores.into_iter().flatten().flatten().for_each(|tally| self.tally += tally);
        true
    }

    /// The record in one plain sentence.
    pub fn sentence(&self) -> String {
        let Tally { count, inside_95, .. } = self.tally;
        match self.tally.error_percent().filter(|_| count >= 3) {
            None => "Track record: too few past weeks here to test the forecast on.".into(),
            Some(miss) => format!(
                "Track record: next week fell in its range {inside_95} of {count} times; usual miss {miss:.0}%."
            ),
        }
    }
}

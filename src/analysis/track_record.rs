//! How the forecast has lately done on the region that is shown.

use super::backtest::{Contender, Plan};
use super::family::Family;
use super::inputs::Snapshot;
use super::nowcast_record::NowcastRecord;
use super::panics::contained;
use super::settings::Settings;
use crate::input::cases::{Companion, Dataset, Region};
use crate::model::outlook::capacity::{Basis, Resource};
use crate::model::outlook::score::Tally;
use crate::model::outlook::{Scenario, Simulation};
use crate::model::rt::MIN_CASES;
use crate::model::series::shift;
use chrono::NaiveDate;
use std::collections::BTreeMap;

/// Forecasts of patients, added up.
#[derive(Debug, Clone, Copy, Default)]
struct PatientsRecord {
    count: usize,
    inside: usize,
    missed: f64,
    patients: f64,
}

/// How the forecast of next week has done on one region lately, worked out an origin at a time.
#[derive(Debug, Clone)]
pub struct TrackRecord {
    origins: Vec<NaiveDate>,
    tally: Tally,
    /// How the patients of a week later were forecast, for each resource whose patients are
    /// counted.
    patients: BTreeMap<Resource, PatientsRecord>,
    /// How the nowcast has done, where delays are learnt.
    pub nowcasts: Option<NowcastRecord>,
}

impl TrackRecord {
    const PLAN: Plan = Plan {
        every: 7,
        weeks: 1,
        min_cases: MIN_CASES,
    };

    /// Starts on the last half year of `region`.
    pub fn start(data: &Dataset, region: &Region) -> Self {
        let is_busy = |origin: &NaiveDate| {
            let last = region
                .series()
                .and_then(|series| Some((series, series.day_of(*origin)?)));
            last.is_some_and(|(series, day)| series.total(day.saturating_sub(13)..day + 1) > 0.0)
        };
        let origins = Self::PLAN
            .origins(data)
            .into_iter()
            .filter(is_busy)
            .take(26)
            .collect();
        Self {
            origins,
            tally: Tally::default(),
            patients: BTreeMap::new(),
            nowcasts: NowcastRecord::start(region),
        }
    }

    /// Scores one more origin. `false` once none is left.
    pub fn advance(&mut self, snapshot: &Snapshot, region: &Region, settings: &Settings) -> bool {
        let Some(origin) = self.origins.pop() else {
            let advance = |record: &mut NowcastRecord| {
                contained(|| record.advance(snapshot, region)).unwrap_or(true)
            };
            return self.nowcasts.as_mut().is_some_and(advance);
        };
        let _ = contained(|| {
            let then = snapshot.on(origin)?;
            let position = then
                .cases
                .data
                .regions
                .iter()
                .position(|other| other.name == region.name)?;
            for tally in Self::PLAN
                .score(
                    then.family(),
                    position,
                    region,
                    origin,
                    &[Contender::Forecast],
                    settings,
                )
                .concat()
            {
                self.tally += tally;
            }
            self.score_patients(then.family(), position, region, origin, settings)
        });
        true
    }

    fn score_patients(
        &mut self,
        then: &Family,
        position: usize,
        region: &Region,
        origin: NaiveDate,
        settings: &Settings,
    ) -> Option<()> {
        let plan = &settings.capacity;
        let past = then
            .region(position)
            .series()
            .filter(|past| !plan.counted.is_empty() && Self::PLAN.admits(past, origin))?;
        let week_later = region.series()?.day_of(shift(origin, 7))?;
        let size = Simulation {
            days: 7,
            ..settings.simulation
        };
        let present = then.present(position, past);
        let paths = then
            .forecast(position, past, &present, size)
            .run(Scenario::AS_NOW)
            .paths;
        for demand in plan.demands(
            then.region(position),
            &present.course,
            &paths,
            &plan.counted,
            [None; 5],
            size.seed,
        ) {
            let came = region.companion_by_day(Companion::InUse(demand.resource))?[week_later];
            if matches!(demand.basis, Basis::Fitted(_)) && !came.is_nan() {
                let (record, range) = (
                    self.patients.entry(demand.resource).or_default(),
                    demand.daily[6],
                );
                record.count += 1;
                record.inside += usize::from((range.lower..=range.upper).contains(&came));
                record.missed += (range.median - came).abs();
                record.patients += came;
            }
        }
        Some(())
    }

    /// The record of the patients who use `resource`, if enough weeks have tested it.
    pub fn patients_sentence(&self, resource: Resource) -> Option<String> {
        let PatientsRecord {
            count,
            inside,
            missed,
            patients,
        } = self
            .patients
            .get(&resource)
            .filter(|record| record.count >= 3)?;
        let miss = 100.0 * missed / patients.max(1.0);
        Some(format!(
            "Track record: patients a week on were in range {inside} of {count} times; miss \
             {miss:.0}%."
        ))
    }

    /// The record in one plain sentence.
    pub fn sentence(&self) -> String {
        let Tally {
            count, inside_95, ..
        } = self.tally;
        match self.tally.error_percent().filter(|_| count >= 3) {
            None => "Track record: too few past weeks here to test the forecast on.".into(),
            Some(miss) => format!(
                "Track record: next week fell in its range {inside_95} of {count} times; usual \
                 miss {miss:.0}%."
            ),
        }
    }
}

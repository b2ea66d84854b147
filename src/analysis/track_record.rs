//! How the forecast has lately done on the region that is shown.

use super::backtest::{Contender, Plan};
use super::capacity::Capacities;
use super::fits::Fits;
use super::hierarchy::Hierarchy;
use super::inputs::Snapshot;
use super::nowcast_record::NowcastRecord;
use super::panics::contained;
use super::settings::Settings;
use crate::input::cases::{Companion, Region};
use crate::model::flags::MIN_CASES;
use crate::model::outlook::capacity::{Basis, Resource};
use crate::model::outlook::score::Tally;
use crate::model::outlook::{Scenario, Simulation};
use crate::model::series::shift;
use crate::stats::sample::Spread;
use chrono::NaiveDate;
use std::collections::BTreeMap;

/// Half a year of weekly origins.
const MOST_ORIGINS: usize = 26;

/// No record is told from fewer weeks than this.
const FEWEST_WEEKS: usize = 3;

/// Forecasts of patients, added up.
#[derive(Debug, Clone, Copy, Default)]
struct PatientsRecord {
    count: usize,
    inside: usize,
    missed: f64,
    patients: f64,
}

impl PatientsRecord {
    /// Adds a forecast of this `range`, where so many patients `came`.
    fn add(&mut self, range: Spread, came: f64) {
        self.count += 1;
        self.inside += usize::from((range.lower..=range.upper).contains(&came));
        self.missed += (range.median - came).abs();
        self.patients += came;
    }
}

/// Whether `region` had any cases in the fortnight that ends on `origin`.
fn had_cases(region: &Region, origin: NaiveDate) -> bool {
    let Some(series) = region.series() else {
        return false;
    };
    let Some(day) = series.day_of(origin) else {
        return false;
    };
    let end = day + 1;
    series.total(end.saturating_sub(14)..end) > 0.0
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

    /// Starts on the last half year of the region at `position` of `fits`.
    pub fn start(fits: &Fits, position: usize) -> Self {
        let region = &fits.data.regions[position];
        let mut origins = Self::PLAN.origins(&fits.data);
        origins.retain(|origin| had_cases(region, *origin));
        origins.truncate(MOST_ORIGINS);
        Self {
            origins,
            tally: Tally::default(),
            patients: BTreeMap::new(),
            nowcasts: fits.get(position).ok().and_then(NowcastRecord::start),
        }
    }

    /// Scores one more origin. `false` once none is left.
    pub fn advance(&mut self, snapshot: &Snapshot, region: &Region, settings: &Settings) -> bool {
        let Some(origin) = self.origins.pop() else {
            let Some(record) = &mut self.nowcasts else {
                return false;
            };
            return contained(|| record.advance(snapshot, region)).unwrap_or(true);
        };
        let _ = contained(|| self.score(snapshot, region, origin, settings));
        true
    }

    /// Scores the forecasts made on `origin`, as far as the file then allowed any.
    fn score(
        &mut self,
        snapshot: &Snapshot,
        region: &Region,
        origin: NaiveDate,
        settings: &Settings,
    ) -> Option<()> {
        let then = snapshot.on(origin)?;
        let regions = &then.cases.data.regions;
        let position = regions.iter().position(|other| other.name == region.name)?;
        let hierarchy = then.hierarchy();
        let contenders = [Contender::Forecast];
        let scores = Self::PLAN.score(hierarchy, position, region, origin, &contenders, settings);
        for tally in scores.concat() {
            self.tally += tally;
        }
        self.score_patients(hierarchy, position, region, origin, settings)
    }

    fn score_patients(
        &mut self,
        then: &Hierarchy,
        position: usize,
        region: &Region,
        origin: NaiveDate,
        settings: &Settings,
    ) -> Option<()> {
        let plan = &settings.capacity;
        let past = then.fits.get(position).ok()?;
        if plan.counted.is_empty() || !Self::PLAN.admits(past.series, origin) {
            return None;
        }
        let week_later = region.series()?.day_of(shift(origin, 7))?;
        let size = Simulation {
            days: 7,
            ..settings.simulation
        };
        let paths = then.forecast(past, size).run(Scenario::AS_NOW).paths;
        let demands = plan.demands(
            past,
            &paths,
            &plan.counted,
            Capacities::default(),
            size.seed,
        );
        for demand in demands {
            let came = region.companion_by_day(Companion::InUse(demand.resource))?[week_later];
            if matches!(demand.basis, Basis::Fitted(_)) && !came.is_nan() {
                let record = self.patients.entry(demand.resource).or_default();
                record.add(demand.daily[size.days - 1], came);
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
        } = *self.patients.get(&resource)?;
        if count < FEWEST_WEEKS {
            return None;
        }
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
        match self.tally.error_percent().filter(|_| count >= FEWEST_WEEKS) {
            None => "Track record: too few past weeks here to test the forecast on.".into(),
            Some(miss) => format!(
                "Track record: next week fell in its range {inside_95} of {count} times; usual \
                 miss {miss:.0}%."
            ),
        }
    }
}

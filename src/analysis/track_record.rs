//! How the forecast has lately done on the region that is shown.

use super::backtest::{BacktestPlan, outcome};
use super::capacity::Capacities;
use super::nowcast_record::NowcastRecord;
use super::panics::catch_panic;
use super::region_detail::RegionDetail;
use super::settings::Settings;
use super::snapshot::Snapshot;
use crate::input::cases::{Companion, Region};
use crate::model::flags::MIN_CASES;
use crate::model::forecasting::capacity::{DemandBasis, Resource};
use crate::model::forecasting::score::ScoreTotals;
use crate::model::forecasting::{Scenario, Simulation};
use crate::model::series::shift;
use crate::stats::sample::{Sorted, Spread};
use chrono::NaiveDate;
use foldhash::HashMap;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

const PLAN: BacktestPlan = BacktestPlan {
    every: 7,
    weeks: 1,
    min_cases: MIN_CASES,
};
/// Half a year of weekly origins. A large file has fewer, so that they hold about so many counts in all.
const MOST_ORIGINS: usize = 26;
const FEWEST_ORIGINS: usize = 8;
const MOST_COUNTS: usize = 4_000_000;
/// No more past forecasts are kept than this.
const MOST_KEPT: usize = 500;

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

/// What was forecast for the week after one origin.
#[derive(Debug)]
struct PastForecast {
    cases: Sorted,
    /// The patients on its last day, of each resource whose patients are counted.
    patients: Vec<(Resource, Spread)>,
}

impl PastForecast {
    /// That of the region at `position` of the file as it was `then`, on `origin`, if it allowed any.
    fn new(
        then: &Snapshot,
        position: usize,
        origin: NaiveDate,
        settings: &Settings,
    ) -> Option<Self> {
        let past = then
            .fits
            .get(position)
            .ok()
            .filter(|past| PLAN.admits(past.series, origin))?;
        let size = Simulation {
            days: 7,
            ..settings.simulation
        };
        let plan = &settings.capacity;
        if plan.counted.is_empty() {
            return Some(Self {
                cases: then.hierarchy().next_week(past, size),
                patients: Vec::new(),
            });
        }
        let forecast = then.hierarchy().forecast(past, size);
        let paths = forecast.run(Scenario::AS_NOW).paths;
        let demands = plan.demands(
            past,
            &paths,
            &plan.counted,
            Capacities::default(),
            size.seed,
        );
        let fitted = demands
            .into_iter()
            .filter(|demand| matches!(demand.basis, DemandBasis::Fitted(_)));
        Some(Self {
            cases: forecast.by_week().pop()?,
            patients: fitted
                .map(|demand| (demand.resource, demand.daily[size.days - 1]))
                .collect(),
        })
    }
}

/// The past forecasts of one run, each under a digest of all that it rests on. A day that is added
/// leaves earlier origins as they were, so they need not be fitted again.
#[derive(Debug, Default)]
pub struct PastForecasts(Mutex<HashMap<u64, Option<Arc<PastForecast>>>>);

impl PastForecasts {
    /// The forecast of the region called `name` from the file of `snapshot` as it was on `origin`.
    fn get(
        &self,
        snapshot: &Snapshot,
        name: &str,
        origin: NaiveDate,
        settings: &Settings,
    ) -> Option<Arc<PastForecast>> {
        let then = snapshot.on(origin)?;
        let position = then.cases.data.position_of(name)?;
        let key = then.digest(position);
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(found) = known().get(&key) {
            return found.clone();
        }
        let made = PastForecast::new(&then, position, origin, settings).map(Arc::new);
        let mut known = known();
        if known.len() >= MOST_KEPT {
            known.clear();
        }
        known.insert(key, made.clone());
        made
    }
}

/// How the forecast of next week has done on one region lately.
#[derive(Debug, Clone, Default)]
pub struct TrackRecord {
    tally: ScoreTotals,
    /// How the patients of a week later were forecast, for each resource whose patients are
    /// counted.
    patients: BTreeMap<Resource, PatientsRecord>,
    /// How the nowcast has done, where delays are learnt.
    pub nowcasts: Option<NowcastRecord>,
}

impl TrackRecord {
    /// The dates from which the region of `detail` is forecast again, latest first. They keep to one
    /// weekday as the file grows.
    pub fn origins(detail: &RegionDetail) -> Vec<NaiveDate> {
        let data = &detail.snapshot.cases.data;
        let (first, last) = data.span;
        let days = (last - first).num_days();
        let counts = (days as usize / data.cadence.days() + 1) * data.regions.len();
        let on_weekday = PLAN
            .origins(data)
            .into_iter()
            .map(|origin| shift(origin, -(days % 7)));
        let with_cases = on_weekday.filter(|origin| had_cases(detail.region(), *origin));
        with_cases
            .take((MOST_COUNTS / counts).clamp(FEWEST_ORIGINS, MOST_ORIGINS))
            .collect()
    }

    /// That of the region of `detail`, with any forecasts that are `known`. It asks whether to
    /// `go_on` before each origin.
    pub fn new(
        detail: &RegionDetail,
        settings: &Settings,
        known: &PastForecasts,
        go_on: &(dyn Fn() -> bool + Sync),
    ) -> Self {
        let (snapshot, region) = (&detail.snapshot, detail.region());
        let forecast = |origin: NaiveDate| {
            let found = go_on()
                .then(|| catch_panic(|| known.get(snapshot, &region.name, origin, settings)))?;
            Some((origin, found.ok()??))
        };
        // Each origin holds a whole file in memory, so no more are begun than there are threads.
        let origins = Self::origins(detail);
        let batches = origins.chunks(rayon::current_num_threads());
        let forecasts = batches.flat_map(|batch| {
            batch
                .par_iter()
                .copied()
                .filter_map(forecast)
                .collect::<Vec<_>>()
        });
        let mut record = Self {
            nowcasts: detail.fitted().and_then(NowcastRecord::start),
            ..Self::default()
        };
        for (origin, forecast) in forecasts {
            record.score(region, origin, &forecast);
        }
        if let Some(nowcasts) = &mut record.nowcasts {
            while catch_panic(|| nowcasts.advance(snapshot, region)).unwrap_or(true) {}
        }
        record
    }

    /// Sets the `forecast` from `origin` against what `region` came to have.
    fn score(&mut self, region: &Region, origin: NaiveDate, forecast: &PastForecast) {
        if let Some(came) = outcome(region, origin, 1) {
            self.tally += ScoreTotals::new(&forecast.cases, came);
        }
        let week_later = region
            .series()
            .and_then(|series| series.day_of(shift(origin, 7)));
        for (resource, range) in &forecast.patients {
            let counted = region
                .companion_by_day(Companion::InUse(*resource))
                .zip(week_later);
            if let Some(came) = counted
                .map(|(counted, day)| counted[day])
                .filter(|came| !came.is_nan())
            {
                self.patients
                    .entry(*resource)
                    .or_default()
                    .add(*range, came);
            }
        }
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
        let ScoreTotals {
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

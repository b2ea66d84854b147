//! Everything about one region: each method's R_t, and the days ahead under each scenario.

use super::fits::Fitted;
use super::panics::catch_panic;
use super::region_history::RegionHistory;
use super::scenarios::{ScenarioForecasts, ScenarioProjections};
use super::settings::{Settings, WhatIf};
use super::snapshot::Snapshot;
use super::status::Status;
use crate::input::cases::Region;
use crate::model::forecasting::capacity::Demand;
use crate::model::forecasting::forecast::can_forecast;
use std::sync::{Arc, LazyLock};

type Deferred<T> = LazyLock<T, Box<dyn FnOnce() -> T + Send>>;

/// Why a usable region has no projection.
#[derive(Debug, Clone)]
pub enum NoProjection {
    /// Its disease has no serial interval, and so no R.
    NoInterval,
    /// The chosen source has no R for it.
    NoEstimate,
    /// Working it out ended in this fault.
    Fault(String),
}

/// A usable region's past and future.
#[derive(Debug, Clone)]
pub struct RegionResults {
    /// Its past.
    pub history: Arc<RegionHistory>,
    /// What is likely.
    pub forecast: ScenarioForecasts,
    projected: Arc<Deferred<Result<ScenarioProjections, NoProjection>>>,
}

impl RegionResults {
    /// Those of region `index`, or why there are none. A `known` past is not worked out again.
    fn new(
        snapshot: &Snapshot,
        index: usize,
        what_if: &WhatIf,
        settings: &Settings,
        known: Option<&Arc<RegionHistory>>,
    ) -> Result<Self, String> {
        let hierarchy = snapshot.hierarchy();
        let own = snapshot.fits.get(index)?;
        can_forecast(own.series)?;
        let history = || match known {
            Some(history) => history.clone(),
            None => Arc::new(RegionHistory::new(hierarchy, own)),
        };
        let forecast = || ScenarioForecasts::new(hierarchy, own, what_if, settings);
        let (history, forecast) = catch_panic(|| rayon::join(history, forecast))?;
        let (snapshot, what_if, size) = (snapshot.clone(), what_if.clone(), settings.simulation);
        let project = move || {
            if !snapshot.serial.gives_r {
                return Err(NoProjection::NoInterval);
            }
            catch_panic(|| ScenarioProjections::new(&snapshot, index, &what_if, size))
                .map_err(NoProjection::Fault)?
                .ok_or(NoProjection::NoEstimate)
        };
        Ok(Self {
            history,
            forecast,
            projected: Arc::new(Deferred::new(Box::new(project))),
        })
    }

    /// What if R stays put. The first call works it out, since most screens do without it.
    pub fn projected(&self) -> Result<&ScenarioProjections, &NoProjection> {
        (**self.projected).as_ref()
    }

    /// Takes its projection to have ended in this `fault`.
    #[cfg(test)]
    pub fn fail_projection(&mut self, fault: &'static str) {
        let fail = move || Err(NoProjection::Fault(fault.into()));
        self.projected = Arc::new(Deferred::new(Box::new(fail)));
    }
}

/// One region of one snapshot.
#[derive(Debug, Clone)]
pub struct RegionDetail {
    /// What it rests on.
    pub snapshot: Snapshot,
    /// The region's position.
    pub index: usize,
    /// The assumptions about the days ahead.
    pub what_if: WhatIf,
    /// Today's line.
    pub status: Status,
    /// Everything else, or why there is nothing.
    pub results: Result<RegionResults, String>,
}

impl RegionDetail {
    /// Works out region `index`, keeping the past from `earlier` if only the assumptions changed.
    pub fn new(
        snapshot: &Snapshot,
        index: usize,
        what_if: &WhatIf,
        settings: &Settings,
        earlier: Option<&Self>,
    ) -> Self {
        let known = match earlier {
            Some(earlier) if earlier.snapshot.is(snapshot) && earlier.index == index => {
                earlier.results.as_ref().ok()
            }
            _ => None,
        };
        let history = known.map(|known| &known.history);
        let results = RegionResults::new(snapshot, index, what_if, settings, history);
        let status = Status::new(snapshot.hierarchy(), index, settings.simulation);
        Self {
            snapshot: snapshot.clone(),
            index,
            what_if: what_if.clone(),
            status,
            results,
        }
    }

    /// The region as read.
    pub fn region(&self) -> &Region {
        &self.snapshot.cases.data.regions[self.index]
    }

    /// The region with its model, if it can be used.
    pub fn fitted(&self) -> Option<Fitted<'_>> {
        self.snapshot.fits.get(self.index).ok()
    }

    /// For each scenario of the forecast, the demand for each resource that the user has asked
    /// about. Empty if there is none, or the region cannot be used.
    pub fn surge(&self, settings: &Settings) -> Vec<Vec<Demand>> {
        let wanted = settings.capacity.wanted();
        let (Ok(RegionResults { forecast, .. }), Some(own)) = (&self.results, self.fitted()) else {
            return Vec::new();
        };
        if wanted.is_empty() || own.series.unit().is_rate() {
            return Vec::new();
        }
        let data = &self.snapshot.cases.data;
        let (capacities, _) = settings.capacity.resolve(data, settings.region.as_deref());
        let available = capacities[self.index];
        let surge = || forecast.surge(own, &wanted, available, settings);
        catch_panic(surge).unwrap_or_default()
    }
}

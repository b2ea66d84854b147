//! Everything about one region: each method's R_t, and the days ahead under each scenario.

use super::ahead::{Likely, Projected};
use super::fits::Fitted;
use super::inputs::Snapshot;
use super::panics::contained;
use super::past::History;
use super::settings::{Settings, WhatIf};
use super::status::Status;
use crate::input::cases::Region;
use crate::model::outlook::capacity::Demand;
use crate::model::outlook::forecast::can_forecast;
use std::sync::{Arc, LazyLock};

type Deferred<T> = LazyLock<T, Box<dyn FnOnce() -> T + Send>>;

/// A usable region's past and future.
#[derive(Debug, Clone)]
pub struct Results {
    /// Its past.
    pub history: Arc<History>,
    /// What is likely.
    pub forecast: Likely,
    projected: Arc<Deferred<Option<Projected>>>,
}

impl Results {
    /// Those of region `index`, or why there are none. A `known` past is not worked out again.
    fn of(
        snapshot: &Snapshot,
        index: usize,
        what_if: &WhatIf,
        settings: &Settings,
        known: Option<&Arc<History>>,
    ) -> Result<Self, String> {
        let hierarchy = snapshot.hierarchy();
        let own = snapshot.fits.get(index)?;
        can_forecast(own.series)?;
        let history = || match known {
            Some(history) => history.clone(),
            None => Arc::new(History::of(hierarchy, own)),
        };
        let forecast = || Likely::of(hierarchy, own, what_if, settings);
        let (history, forecast) = contained(|| rayon::join(history, forecast))?;
        let (snapshot, what_if, size) = (snapshot.clone(), what_if.clone(), settings.simulation);
        let project = move || {
            let projected = contained(|| Projected::of(&snapshot, index, &what_if, size));
            projected.ok()?.filter(|_| snapshot.serial.gives_r)
        };
        Ok(Self {
            history,
            forecast,
            projected: Arc::new(Deferred::new(Box::new(project))),
        })
    }

    /// What if R stays put. The first call works it out, since most screens do without it.
    pub fn projected(&self) -> Option<&Projected> {
        (**self.projected).as_ref()
    }
}

/// One region of one snapshot.
#[derive(Debug, Clone)]
pub struct Detail {
    /// What it rests on.
    pub snapshot: Snapshot,
    /// The region's position.
    pub index: usize,
    /// The assumptions about the days ahead.
    pub what_if: WhatIf,
    /// Today's line.
    pub status: Status,
    /// Everything else, or why there is nothing.
    pub results: Result<Results, String>,
}

impl Detail {
    /// Works out region `index`, keeping the past from `earlier` if only the assumptions changed.
    pub fn of(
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
        let results = Results::of(snapshot, index, what_if, settings, history);
        let status = Status::of(snapshot.hierarchy(), index, settings.simulation);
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
        let (Ok(Results { forecast, .. }), Some(own)) = (&self.results, self.fitted()) else {
            return Vec::new();
        };
        if wanted.is_empty() || own.series.unit().is_rate() {
            return Vec::new();
        }
        let data = &self.snapshot.cases.data;
        let (capacities, _) = settings.capacity.resolve(data, settings.region.as_deref());
        let available = capacities[self.index];
        let surge = || forecast.surge(own, &wanted, available, settings);
        contained(surge).unwrap_or_default()
    }
}

//! Everything about one region: each method's R_t, and the days ahead under each scenario.

use super::ahead::{Likely, Projected};
use super::inputs::Snapshot;
use super::panics::contained;
use super::past::History;
use super::settings::{Settings, WhatIf};
use super::status::Status;
use crate::input::cases::Region;
use crate::model::outlook::capacity::Demand;
use crate::model::outlook::forecast::can_forecast;
use std::sync::Arc;

/// A usable region's past and future.
#[derive(Debug, Clone)]
pub struct Results {
    /// Its past.
    pub history: Arc<History>,
    /// What is likely.
    pub forecast: Likely,
    /// What if R stays put.
    pub projected: Option<Projected>,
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
        let family = snapshot.family();
        let series = family.region(index).series.as_ref().map_err(Clone::clone)?;
        can_forecast(series)?;
        let history = || match known {
            Some(history) => history.clone(),
            None => Arc::new(History::of(family, index, series)),
        };
        let forecast = || Likely::of(family, index, series, what_if, settings);
        let projected = || Projected::of(snapshot, index, what_if, settings);
        let ahead = || rayon::join(forecast, projected);
        let (history, (forecast, projected)) = contained(|| rayon::join(history, ahead))?;
        Ok(Self {
            history,
            forecast,
            projected,
        })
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
        let forecast = results.as_ref().ok().map(|results| &results.forecast);
        let present = forecast.map(|forecast| &forecast.present);
        let status = Status::with_present(snapshot.family(), index, present, settings.simulation);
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

    /// For each scenario of the forecast, the demand for each resource that the user has asked
    /// about. Empty if there is none, or the region cannot be used.
    pub fn surge(&self, settings: &Settings) -> Vec<Vec<Demand>> {
        let wanted = settings.capacity.wanted();
        let Ok(Results { forecast, .. }) = &self.results else {
            return Vec::new();
        };
        if wanted.is_empty() {
            return Vec::new();
        }
        let data = &self.snapshot.cases.data;
        let (capacities, _) = settings.capacity.resolve(data, settings.region.as_deref());
        let available = capacities[self.index];
        let surge = || forecast.surge(self.region(), &wanted, available, settings);
        contained(surge).unwrap_or_default()
    }
}

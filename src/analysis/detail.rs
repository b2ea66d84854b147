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
use crate::model::series::Series;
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
        let (region, interval) = (
            &snapshot.cases.data.regions[index],
            &snapshot.serial.interval,
        );
        let family = snapshot.family();
        let known = earlier
            .filter(|earlier| earlier.snapshot.is(snapshot) && earlier.index == index)
            .and_then(|earlier| earlier.results.as_ref().ok());
        let compute = |series: &Series| {
            let history = || {
                known.map_or_else(
                    || Arc::new(History::of(family, index, series)),
                    |known| known.history.clone(),
                )
            };
            let ahead = || {
                rayon::join(
                    || Likely::of(family, index, series, what_if, settings),
                    || Projected::of(series, interval, what_if, settings),
                )
            };
            let (history, (forecast, projected)) = rayon::join(history, ahead);
            Results {
                history,
                forecast,
                projected,
            }
        };
        let results = region
            .series
            .as_ref()
            .map_err(Clone::clone)
            .and_then(|series| {
                can_forecast(series)?;
                contained(|| compute(series))
            });
        Self {
            snapshot: snapshot.clone(),
            index,
            what_if: what_if.clone(),
            status: Status::of(family, index, settings.simulation),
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
        let Some(results) = self.results.as_ref().ok().filter(|_| !wanted.is_empty()) else {
            return Vec::new();
        };
        let available = settings
            .capacity
            .resolve(&self.snapshot.cases.data, settings.region.as_deref())
            .0[self.index];
        contained(|| {
            results
                .forecast
                .surge(self.region(), &wanted, available, settings)
        })
        .unwrap_or_default()
    }
}

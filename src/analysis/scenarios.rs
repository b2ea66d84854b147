//! One region's days ahead under each scenario: what is likely, and what if R stays put.

use super::capacity::Capacities;
use super::fits::Fitted;
use super::hierarchy::Hierarchy;
use super::settings::{Settings, WhatIf};
use super::snapshot::Snapshot;
use crate::model::flags::Flags;
use crate::model::forecasting::capacity::{Demand, Resource};
use crate::model::forecasting::projection::Projection;
use crate::model::forecasting::{Scenario, ScenarioOutcome, Simulation};
use rayon::prelude::*;

/// A projection under each scenario.
#[derive(Debug, Clone)]
pub struct ScenarioProjections {
    /// R before any cut.
    pub r: f64,
    /// Reasons not to rely on that R.
    pub doubts: Flags,
    /// The most cases a day is expected to have.
    pub cap: f64,
    /// No cut, then each cut.
    pub outcomes: Vec<ScenarioOutcome>,
}

impl ScenarioProjections {
    /// That of the region at `position` in `snapshot`. `None` if the source of R has no estimate.
    pub fn new(
        snapshot: &Snapshot,
        position: usize,
        what_if: &WhatIf,
        size: Simulation,
    ) -> Option<Self> {
        let series = snapshot.cases.data.regions[position].series()?;
        let interval = &snapshot.serial.interval;
        let adaptive = || snapshot.hierarchy().latest_estimate(position);
        let projection = Projection::new(series, interval, adaptive, what_if.projection, size)?;
        let outcomes = what_if
            .scenarios()
            .into_par_iter()
            .map(|scenario| projection.run(scenario))
            .collect();
        Some(Self {
            r: projection.r,
            doubts: projection.doubts,
            cap: projection.cap,
            outcomes,
        })
    }

    /// What the reader must be told before trusting it, if anything.
    pub fn caution(&self) -> Option<String> {
        let mut cautions = Vec::new();
        if let Some(reason) = self.doubts.reason() {
            cautions.push(format!("its R is doubtful ({reason})"));
        }
        if self.outcomes.iter().any(|outcome| outcome.capped) {
            let unit = &self.outcomes[0].paths.unit;
            let cap = unit.with_name(&unit.write(unit.amount(self.cap, 1)));
            cautions.push(format!("growth meets the cap of {cap} a day"));
        }
        (!cautions.is_empty()).then(|| cautions.join("; "))
    }
}

/// What is likely in one region.
#[derive(Debug, Clone)]
pub struct ScenarioForecasts {
    /// No cut, then each cut.
    pub outcomes: Vec<ScenarioOutcome>,
    /// What it leans on, in a sentence.
    pub basis: String,
}

impl ScenarioForecasts {
    /// The forecast of `own`.
    pub fn new(hierarchy: &Hierarchy, own: Fitted, what_if: &WhatIf, settings: &Settings) -> Self {
        let forecast = hierarchy.forecast(own, settings.simulation);
        // Without an R, there is none to cut.
        let scenarios = if hierarchy.gives_r {
            what_if.scenarios()
        } else {
            vec![Scenario::AS_NOW]
        };
        let outcomes = scenarios
            .into_par_iter()
            .map(|scenario| forecast.run(scenario))
            .collect();
        Self {
            outcomes,
            basis: hierarchy.forecast_basis(own),
        }
    }

    /// For each scenario, the demand for each of `resources` in `own`.
    pub fn surge(
        &self,
        own: Fitted,
        resources: &[Resource],
        available: Capacities,
        settings: &Settings,
    ) -> Vec<Vec<Demand>> {
        let seed = settings.simulation.seed;
        let plan = &settings.capacity;
        let demands = |outcome: &ScenarioOutcome| {
            plan.demands(own, &outcome.paths, resources, available, seed)
        };
        self.outcomes.par_iter().map(demands).collect()
    }
}

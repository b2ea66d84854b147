//! The settings of the days ahead: the simulation, the scenarios and the beds.

use crate::analysis::capacity::CapacityPlan;
use crate::analysis::settings::Settings;
use crate::cli::messages::usage;
use crate::cli::syntax::{CapacityFlags, ProjectionFlags, ScenarioFlags, SimulationFlags};
use crate::input::cases::Companion;
use crate::model::forecasting::Simulation;
use crate::model::forecasting::projection::{Assumptions, RSource};
use anyhow::Result;
use std::collections::BTreeMap;

/// The most cuts that can be shown side by side.
const MOST_CUTS: usize = 10;

/// The most days that are simulated in all, over every path of every scenario.
const MOST_SIMULATED: usize = 20_000_000;

impl From<ProjectionFlags> for Assumptions {
    fn from(flags: ProjectionFlags) -> Self {
        let source = match flags.r {
            Some(r) => RSource::Given(r),
            None => flags.r_from.unwrap_or(RSource::DEFAULT),
        };
        Self {
            source,
            dispersion: flags.dispersion,
            cap: flags.cap,
        }
    }
}

impl Settings {
    pub(in crate::cli) fn set_size(&mut self, days: usize, paths: usize) -> Result<()> {
        self.simulation = Simulation::new(days, paths, self.simulation.seed).map_err(usage)?;
        Ok(())
    }

    /// Takes the size of the simulation, and the scenarios, whose limit depends on it.
    pub(in crate::cli) fn set_outlook(
        &mut self,
        size: SimulationFlags,
        flags: ScenarioFlags,
    ) -> Result<()> {
        self.set_size(size.days, size.sims)?;
        let what_if = &mut self.what_if;
        if let Some(cuts) = flags.reduce {
            what_if.cuts = distinct_cuts(cuts);
        }
        what_if.excess_only = flags.reduce_excess;
        what_if.start_day = flags.start_day.into();
        if what_if.start_day > self.simulation.days {
            return Err(usage(format!(
                "--start-day {} is after the last of the {} --days, so the cuts would change \
                 nothing. Give an earlier day, or more days",
                what_if.start_day, self.simulation.days
            )));
        }
        let scenarios = what_if.cuts.len() + 1;
        let simulated = scenarios * self.simulation.days * self.simulation.paths;
        if what_if.cuts.len() > MOST_CUTS || simulated > MOST_SIMULATED {
            return Err(usage(format!(
                "--reduce has too many cuts: the limit is {MOST_CUTS}, and fewer with a large \
                 --sims or --days"
            )));
        }
        Ok(())
    }

    /// Takes the beds, once the case file is known.
    pub(in crate::cli) fn set_capacity(&mut self, flags: CapacityFlags) {
        let general = [
            flags.beds,
            flags.icu,
            flags.ventilators,
            flags.isolation,
            flags.tracers,
        ];
        self.capacity = CapacityPlan {
            general: general.map(|count| count.map(f64::from)),
            regional: flags.capacity,
            ..CapacityPlan::default()
        };
        for (resource, usage) in flags.usage {
            self.capacity.usage[resource as usize] = Some(usage);
        }
        for (resource, column) in BTreeMap::from_iter(flags.in_use) {
            self.capacity.counted.push(resource);
            let companions = &mut self.cases.columns.companions;
            companions.push((Companion::InUse(resource), column));
        }
    }
}

/// The `cuts` that cut anything, each once, in the order given.
fn distinct_cuts(cuts: Vec<f64>) -> Vec<f64> {
    let mut distinct = Vec::new();
    for cut in cuts {
        if cut > 0.0 && !distinct.contains(&cut) {
            distinct.push(cut);
        }
    }
    distinct
}

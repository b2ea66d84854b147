//! Every region's status, computed a few at a time so that other work can come between.

use super::capacity::Capacities;
use super::inputs::Snapshot;
use super::settings::Settings;
use super::status::{Status, contained};
use crate::input::cases::Region;
use crate::model::outlook::Scenario;
use crate::model::outlook::capacity::{LIKELY, Resource};
use crate::model::outlook::forecast::{Forecast, can_forecast};
use crate::model::rt::adaptive::Present;
use foldhash::HashMap;
use rayon::prelude::*;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// The statuses of one snapshot's regions.
#[derive(Debug, Clone)]
pub struct Ranking {
    /// What they rest on.
    pub snapshot: Snapshot,
    /// The statuses so far, in the order of the regions.
    pub statuses: Vec<Arc<Status>>,
    /// The names of capacities that fit no region.
    pub complaints: Vec<String>,
    capacities: Vec<Capacities>,
    /// Statuses from an earlier ranking that still hold, by position.
    unchanged: HashMap<usize, Arc<Status>>,
}

impl Ranking {
    /// Starts on `snapshot`, keeping from `earlier` every region that has not changed.
    pub fn start(snapshot: Snapshot, settings: &Settings, earlier: Option<&Self>) -> Self {
        let (capacities, complaints) = settings.capacity.resolve(&snapshot.cases.data, settings.region.as_deref());
        let mut unchanged = HashMap::default();
        if let Some(earlier) = earlier.filter(|earlier| Arc::ptr_eq(&earlier.snapshot.serial, &snapshot.serial)) {
            let positions: HashMap<&str, usize> =
                earlier.statuses.iter().enumerate().map(|(i, status)| (status.name.as_str(), i)).collect();
            for (i, region) in snapshot.cases.data.regions.iter().enumerate() {
                let same = |old: &&usize| {
                    earlier.snapshot.cases.data.regions[**old].has_same_series(region)
                        && earlier.capacities[**old] == capacities[i]
                };
                unchanged.extend(
                    positions.get(region.name.as_str()).filter(same).map(|old| (i, earlier.statuses[*old].clone())),
                );
            }
        }
        Self { snapshot, statuses: Vec::new(), complaints, capacities, unchanged }
    }

    /// The whole ranking of `snapshot`, at once.
    pub fn complete(snapshot: Snapshot, settings: &Settings) -> Self {
        let mut ranking = Self::start(snapshot, settings, None);
        ranking.advance(usize::MAX, settings);
        ranking
    }

    /// How many regions are done, and how many there are.
    pub fn progress(&self) -> (usize, usize) {
        (self.statuses.len(), self.capacities.len())
    }

    /// Whether every region is done.
    pub fn is_complete(&self) -> bool {
        self.statuses.len() == self.capacities.len()
    }

    /// Works for about as long as a key may be kept waiting.
    pub fn advance_briefly(&mut self, settings: &Settings) {
        let started = Instant::now();
        while !self.is_complete() && started.elapsed() < Duration::from_millis(20) {
            self.advance(8 * rayon::current_num_threads(), settings);
        }
    }

    /// Does up to `count` more regions.
    fn advance(&mut self, count: usize, settings: &Settings) {
        let (done, all) = self.progress();
        let status = |i: usize| {
            let compute = || Arc::new(self.compute(&self.snapshot.cases.data.regions[i], self.capacities[i], settings));
            self.unchanged.get(&i).cloned().unwrap_or_else(compute)
        };
        let batch: Vec<_> = (done..done.saturating_add(count).min(all)).into_par_iter().map(status).collect();
        self.statuses.extend(batch);
    }

    fn compute(&self, region: &Region, available: Capacities, settings: &Settings) -> Status {
        let (interval, size) = (&self.snapshot.serial.interval, settings.simulation);
        let mut status = Status::of(region, interval, size);
        if let Some(series) = region
            .series()
            .filter(|series| available != [None; 5] && !status.has_dropped_out && can_forecast(series).is_ok())
        {
            let shortfalls = || {
                let present = Present::of(series, interval);
                let paths = Forecast::new(series, interval, &present, size).run(Scenario::AS_NOW).paths;
                let stated = Resource::ALL.into_iter().filter(|resource| available[*resource as usize].is_some());
                stated
                    .filter_map(|resource| {
                        Some((
                            resource,
                            settings
                                .capacity
                                .demand(&present.course, &paths, resource, available, size.seed)
                                .shortfall?,
                        ))
                    })
                    .collect()
            };
            status.shortfalls = contained(shortfalls).unwrap_or_default();
            if status.shortfalls.iter().any(|(_, shortfall)| shortfall.chance > LIKELY) {
                status.flags.insert(0, "capacity");
            }
        }
        status
    }

    /// The status of the region called `name`.
    pub fn find(&self, name: &str) -> Option<&Status> {
        self.statuses.iter().find(|status| status.name == name).map(AsRef::as_ref)
    }

    /// The statuses, most worrying first.
    pub fn by_worry(&self) -> Vec<Arc<Status>> {
        let mut statuses = self.statuses.clone();
        statuses.sort_by(|a, b| a.by_worry(b));
        statuses
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::testing::snapshot;

    #[test]
    fn only_the_regions_that_changed_are_redone() {
        let settings = Settings::default();
        let before = Ranking::complete(snapshot(&[("A", &[5, 9, 4]), ("B", &[7, 2, 8])]), &settings);
        let cases = snapshot(&[("A", &[5, 9, 4]), ("B", &[7, 2, 30])]).cases;
        let mut after = Ranking::start(Snapshot { cases, ..before.snapshot.clone() }, &settings, Some(&before));
        after.advance(3, &settings);
        let kept: Vec<bool> = before.statuses.iter().zip(&after.statuses).map(|(a, b)| Arc::ptr_eq(a, b)).collect();
        assert_eq!(kept, [false, true, false]);
    }
}

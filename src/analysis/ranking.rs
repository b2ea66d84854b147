//! Every region's status, computed a few at a time so that other work can come between.

use super::capacity::Capacities;
use super::hierarchy::Hierarchy;
use super::panics::catch_panic;
use super::settings::Settings;
use super::snapshot::Snapshot;
use super::status::Status;
use crate::model::flags::Flags;
use crate::model::forecasting::Scenario;
use crate::model::forecasting::capacity::Resource;
use crate::model::forecasting::forecast::can_forecast;
use rayon::prelude::*;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// About as long as a key may be kept waiting.
const BRIEFLY: Duration = Duration::from_millis(20);

/// How many regions each thread does between looks at the clock.
const REGIONS_PER_THREAD: usize = 8;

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
    /// How many regions have been fitted. All are first, since a parent's status needs all its parts.
    fitted: usize,
}

impl Ranking {
    /// Starts on `snapshot`.
    pub fn start(snapshot: Snapshot, settings: &Settings) -> Self {
        let chosen = settings.region.as_deref();
        let (capacities, complaints) = settings.capacity.resolve(&snapshot.cases.data, chosen);
        Self {
            snapshot,
            statuses: Vec::new(),
            complaints,
            capacities,
            fitted: 0,
        }
    }

    /// The whole ranking of `snapshot`, at once.
    pub fn complete(snapshot: Snapshot, settings: &Settings) -> Self {
        let mut ranking = Self::start(snapshot, settings);
        while !ranking.is_complete() {
            ranking.advance(usize::MAX, settings);
        }
        ranking
    }

    /// How many regions' worth of work is done, and how many there are.
    pub fn progress(&self) -> (usize, usize) {
        (
            self.fitted.midpoint(self.statuses.len()),
            self.capacities.len(),
        )
    }

    /// Whether every region is done.
    pub fn is_complete(&self) -> bool {
        self.statuses.len() == self.capacities.len()
    }

    /// Works for about as long as a key may be kept waiting.
    pub fn advance_briefly(&mut self, settings: &Settings) {
        let started = Instant::now();
        while !self.is_complete() && started.elapsed() < BRIEFLY {
            self.advance(REGIONS_PER_THREAD * rayon::current_num_threads(), settings);
        }
    }

    /// Does up to `count` more regions.
    fn advance(&mut self, count: usize, settings: &Settings) {
        let (done, all) = (self.statuses.len(), self.capacities.len());
        if self.fitted < all {
            let end = self.fitted.saturating_add(count).min(all);
            self.snapshot.fits.prepare(self.fitted..end);
            self.fitted = end;
            return;
        }
        let hierarchy = self.snapshot.hierarchy();
        let status = |position: usize| {
            let available = self.capacities[position];
            Arc::new(status_of(hierarchy, position, available, settings))
        };
        let end = done.saturating_add(count).min(all);
        let batch: Vec<_> = (done..end).into_par_iter().map(status).collect();
        self.statuses.extend(batch);
    }

    /// The status of the region called `name`.
    pub fn find(&self, name: &str) -> Option<&Status> {
        self.statuses
            .iter()
            .find(|status| status.name == name)
            .map(AsRef::as_ref)
    }

    /// The statuses, most worrying first.
    pub fn by_worry(&self) -> Vec<Arc<Status>> {
        let mut statuses = self.statuses.clone();
        statuses.sort_by(|a, b| a.by_worry(b));
        statuses
    }

    /// The same as people are shown them, with the size of each outbreak counting for more.
    pub fn by_burden(&self) -> Vec<Arc<Status>> {
        let mut statuses = self.statuses.clone();
        statuses.sort_by(|a, b| a.by_burden(b));
        statuses
    }
}

/// The status of the region at `position`, with how what is `available` to it will last.
fn status_of(
    hierarchy: &Hierarchy,
    position: usize,
    available: Capacities,
    settings: &Settings,
) -> Status {
    let size = settings.simulation;
    let mut status = Status::new(hierarchy, position, size);
    let stated: Vec<Resource> = Resource::ALL
        .into_iter()
        .filter(|resource| available[*resource as usize].is_some())
        .collect();
    let Ok(own) = hierarchy.fits.get(position) else {
        return status;
    };
    if stated.is_empty() || status.has_dropped_out || can_forecast(own.series).is_err() {
        return status;
    }
    let plan = &settings.capacity;
    let shortfalls = || {
        let paths = hierarchy.forecast(own, size).run(Scenario::AS_NOW).paths;
        let demands = plan.demands(own, &paths, &stated, available, size.seed);
        demands
            .into_iter()
            .filter_map(|demand| Some((demand.resource, demand.shortfall?)))
            .collect()
    };
    status.shortfalls = catch_panic(shortfalls).unwrap_or_default();
    status.flags |= Flags::CAPACITY.when(status.is_running_out());
    status
}

//! What an outbreak team asks of one region: when transmission changed, how deadly the disease is,
//! and who has it. Each has an answer only where the file supports one.

mod deaths;
mod demographics;
mod infections;

pub use deaths::{CaseFatality, Deaths};
pub use demographics::{DemographicGroup, Demographics};
pub use infections::{InfectionDelay, Transmission};

use super::delays::FittedDelays;
use super::region_detail::RegionDetail;
use super::settings::Settings;
use super::snapshot::Snapshot;
use std::sync::Arc;

/// One region's answers, and the delays of its whole file.
#[derive(Debug, Clone)]
pub struct Outbreak {
    /// The region's name, with its disease.
    pub region: String,
    pub delays: Arc<FittedDelays>,
    /// From infection to the file's dates, or how to give that.
    pub infection_delay: Result<InfectionDelay, &'static str>,
    pub transmission: Option<Transmission>,
    pub fatality: Option<CaseFatality>,
    pub demographics: Option<Demographics>,
}

impl Outbreak {
    /// Whether `snapshot` may have any of the answers. That takes no work to tell.
    pub fn is_supported(snapshot: &Snapshot, settings: &Settings) -> bool {
        let cases = &snapshot.cases;
        let asks_of_transmission =
            !settings.outbreak.events.is_empty() || InfectionDelay::may_be_known(cases, settings);
        asks_of_transmission && snapshot.serial.gives_r
            || Deaths::are_in(cases)
            || cases.file.line_list().is_some_and(|list| list.has_traits)
    }

    /// The same, or whether it may have delays to fit.
    pub fn has_work(snapshot: &Snapshot, settings: &Settings) -> bool {
        Self::is_supported(snapshot, settings) || snapshot.cases.file.line_list().is_some()
    }

    /// Those of the region of `detail`.
    pub fn new(detail: &RegionDetail, settings: &Settings) -> Self {
        let snapshot = &detail.snapshot;
        let cases = &snapshot.cases;
        let infection_delay = InfectionDelay::find(cases, settings);
        let own = detail.fitted();
        let known = infection_delay
            .as_ref()
            .ok()
            .zip(own)
            .filter(|_| snapshot.serial.gives_r);
        let transmission = known.map(|(delay, own)| {
            Transmission::new(
                own,
                &snapshot.serial.interval,
                delay,
                &settings.outbreak.events,
            )
        });
        let deaths = Deaths::find(cases, settings);
        let mut fatality = deaths
            .as_ref()
            .and_then(|deaths| deaths.of_region(detail.region()));
        if let (Some(fatality), Some(own), Ok(results)) = (&mut fatality, own, &detail.results) {
            fatality.look_ahead(
                own,
                &results.forecast.outcomes[0].paths,
                settings.simulation.seed,
            );
        }
        Self {
            region: detail.status.full_name(),
            delays: cases.delays(settings).clone(),
            demographics: Demographics::new(cases, detail.region(), deaths.as_ref()),
            infection_delay,
            transmission,
            fatality,
        }
    }
}

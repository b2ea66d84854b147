//! Everything that a situation report tells, gathered in one go.

use super::detail::Detail;
use super::inputs::Households;
use super::pairs::Pairs;
use super::ranking::Ranking;
use super::settings::Settings;
use super::status::Status;
use super::track_record::TrackRecord;
use crate::model::outlook::capacity::{Demand, Resource, Shortfall};
use std::sync::Arc;

/// One region in full, beside all the others.
pub struct Situation {
    /// The region.
    pub detail: Arc<Detail>,
    /// For each scenario, the demand for each resource.
    pub surge: Vec<Vec<Demand>>,
    /// How the forecast has done on it.
    pub track_record: TrackRecord,
    /// Every region, most worrying first.
    pub ranking: Vec<Arc<Status>>,
    /// The traced pairs.
    pub pairs: Option<Arc<Pairs>>,
    /// The household survey.
    pub households: Option<Arc<Households>>,
}

impl Situation {
    /// Each stated capacity of every other region. A sum with room to spare can hide a district
    /// that has none.
    pub fn shortfalls_elsewhere(&self) -> impl Iterator<Item = (&str, Resource, Shortfall)> {
        let others = self
            .ranking
            .iter()
            .filter(|status| status.name != self.detail.status.name && !status.is_echo);
        others.flat_map(|status| {
            status
                .shortfalls
                .iter()
                .map(|(resource, found)| (&*status.name, *resource, *found))
        })
    }

    /// Works out all that `detail` lacks.
    pub fn gather(
        detail: Arc<Detail>,
        pairs: Option<Arc<Pairs>>,
        households: Option<Arc<Households>>,
        settings: &Settings,
    ) -> Self {
        let mut track_record = TrackRecord::start(&detail.snapshot.fits, detail.index);
        while track_record.advance(&detail.snapshot, detail.region(), settings) {}
        let ranking = Ranking::complete(detail.snapshot.clone(), settings).by_burden();
        Self {
            surge: detail.surge(settings),
            track_record,
            ranking,
            pairs,
            households,
            detail,
        }
    }
}

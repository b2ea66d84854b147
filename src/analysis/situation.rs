//! Everything that a situation report tells, gathered in one go.

use super::backtest::TrackRecord;
use super::detail::Detail;
use super::inputs::Households;
use super::pairs::Pairs;
use super::ranking::Ranking;
use super::settings::Settings;
use super::status::Status;
use crate::model::outlook::capacity::Demand;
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
    /// Works out all that `detail` lacks.
    pub fn gather(
        detail: Arc<Detail>,
        pairs: Option<Arc<Pairs>>,
        households: Option<Arc<Households>>,
        settings: &Settings,
    ) -> Self {
        let mut track_record = TrackRecord::start(&detail.snapshot.cases.data, detail.region());
        while track_record.advance(&detail.snapshot, detail.region(), settings) {}
        let ranking = Ranking::complete(detail.snapshot.clone(), settings).by_worry();
        Self { surge: detail.surge(settings), track_record, ranking, pairs, households, detail }
    }
}

//! Everything that a situation report tells, gathered in one go.

use super::atlas::Atlas;
use super::bulletin::Bulletin;
use super::disease_line::DiseaseLine;
use super::outbreak::Outbreak;
use super::pairs::Pairs;
use super::ranking::Ranking;
use super::region_detail::RegionDetail;
use super::settings::Settings;
use super::snapshot::{HouseholdSurvey, Snapshot};
use super::status::Status;
use super::track_record::{PastForecasts, TrackRecord};
use crate::model::forecasting::capacity::{Demand, Resource, Shortfall};
use std::sync::Arc;

/// So many other diseases get a page of their own.
const MOST_OTHERS: usize = 7;

/// One region in full, beside all the others.
pub struct SituationReport {
    /// The region.
    pub detail: Arc<RegionDetail>,
    /// For each scenario, the demand for each resource.
    pub surge: Vec<Vec<Demand>>,
    /// How the forecast has done on it.
    pub track_record: TrackRecord,
    /// Every region, most worrying first.
    pub ranking: Vec<Arc<Status>>,
    /// Every disease, most worrying first, if the file has several.
    pub diseases: Vec<Arc<DiseaseLine>>,
    /// The other diseases that need attention, without a track record.
    pub others: Vec<Self>,
    /// Its outbreak, if the file tells anything of that.
    pub outbreak: Option<Arc<Outbreak>>,
    /// The regions' shapes.
    pub atlas: Option<Arc<Atlas>>,
    /// The traced pairs.
    pub pairs: Option<Arc<Pairs>>,
    /// The household survey.
    pub households: Option<Arc<HouseholdSurvey>>,
}

impl SituationReport {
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

    /// Works out all that `detail` lacks, and calls `on_origin` at each step of the track record.
    pub fn gather(
        detail: Arc<RegionDetail>,
        pairs: Option<Arc<Pairs>>,
        households: Option<Arc<HouseholdSurvey>>,
        settings: &Settings,
        on_origin: impl Fn() + Sync,
    ) -> Self {
        let outbreak = Outbreak::has_work(&detail.snapshot, settings)
            .then(|| Arc::new(Outbreak::new(&detail, settings)));
        let track_record = TrackRecord::new(&detail, settings, &PastForecasts::default(), &|| {
            on_origin();
            true
        });
        Self {
            outbreak,
            pairs,
            households,
            track_record,
            ..Self::in_brief(detail, settings)
        }
    }

    fn in_brief(detail: Arc<RegionDetail>, settings: &Settings) -> Self {
        Self {
            surge: detail.surge(settings),
            track_record: TrackRecord::default(),
            ranking: Ranking::complete(detail.snapshot.clone(), settings).by_burden(),
            diseases: Vec::new(),
            others: Vec::new(),
            outbreak: None,
            atlas: None,
            pairs: None,
            households: None,
            detail,
        }
    }

    /// Adds the `lines` of the diseases of `bulletin`, and more of those that need attention.
    pub fn add_diseases(
        &mut self,
        lines: Vec<Arc<DiseaseLine>>,
        bulletin: &Bulletin,
        settings: &Settings,
    ) {
        let own = &self.detail;
        let in_brief = |line: &Arc<DiseaseLine>| {
            let snapshot = Snapshot::new(
                bulletin.named(&line.name)?,
                own.snapshot.serial.clone(),
                settings,
            );
            let position = snapshot.cases.data.position_of(&line.whole.name)?;
            let detail = RegionDetail::new(&snapshot, position, &own.what_if, settings, None);
            Some(Self::in_brief(Arc::new(detail), settings))
        };
        let others = lines
            .iter()
            .filter(|line| line.needs_attention() && line.whole.disease != own.status.disease);
        self.others = others.take(MOST_OTHERS).filter_map(in_brief).collect();
        self.diseases = lines;
    }
}

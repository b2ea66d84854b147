//! One disease's line among the others of its file.

use super::bulletin::Bulletin;
use super::discoveries::Discoveries;
use super::ranking::Ranking;
use super::serial::SerialChoice;
use super::settings::Settings;
use super::snapshot::Snapshot;
use super::status::Status;
use crate::model::aberration::Excess;
use crate::model::rt::Trend;
use std::cmp::Ordering;
use std::sync::Arc;

/// The days that its sparkline covers.
const SPARK_DAYS: usize = 182;

/// Where one disease stands.
#[derive(Debug, Clone)]
pub struct DiseaseLine {
    pub name: Arc<str>,
    /// The region that the user chose, or else the first of the file, which is its total if it has
    /// one.
    pub whole: Arc<Status>,
    /// Whether that is the total or the chosen region.
    pub is_total: bool,
    /// The smallest region in it that is furthest above the usual, if any is high.
    pub worst: Option<Arc<Status>>,
    /// Whether that is more than chance would bring among so many.
    pub is_worst_believed: bool,
    /// The recent daily cases of the whole.
    pub recent_cases: Vec<f64>,
}

impl DiseaseLine {
    /// That of a complete `ranking`. `None` if its disease has no name, or lacks the chosen region.
    pub fn new(ranking: &Ranking, settings: &Settings) -> Option<Self> {
        let cases = &ranking.snapshot.cases;
        let position = match &settings.region {
            Some(name) => cases.data.find(name).ok()?,
            None => 0,
        };
        let is_total = cases.data.has_total || settings.region.is_some();
        let within = if is_total {
            &ranking.statuses[cases.data.under(position)]
        } else {
            &ranking.statuses[..]
        };
        let priority = |status: &Status| status.excess().map_or(0.0, Excess::priority);
        let worst = within
            .iter()
            .filter(|status| status.is_reporting_leaf() && status.is_high())
            .max_by(|a, b| {
                a.unusual()
                    .is_some()
                    .cmp(&b.unusual().is_some())
                    .then(priority(a).total_cmp(&priority(b)))
            });
        let discoveries = Discoveries::new(within, cases.file.diseases);
        let whole = ranking.statuses[position].clone();
        let series = cases.data.regions[position]
            .series()
            .filter(|_| !whole.has_dropped_out);
        let daily = series.map_or(&[][..], |series| series.cases());
        Some(Self {
            name: cases.data.disease.clone()?,
            is_total,
            is_worst_believed: worst.is_some_and(|worst| discoveries.believed(worst).is_some()),
            worst: worst.cloned(),
            recent_cases: daily[daily.len().saturating_sub(SPARK_DAYS)..].to_vec(),
            whole,
        })
    }

    /// That of every disease of `bulletin`, most worrying first.
    pub fn all(
        bulletin: &Bulletin,
        serial: &Arc<SerialChoice>,
        settings: &Settings,
    ) -> Vec<Arc<Self>> {
        let line = |file| {
            let snapshot = Snapshot::new(bulletin.cases(file).ok()?, serial.clone(), settings);
            Self::new(&Ranking::complete(snapshot, settings), settings).map(Arc::new)
        };
        let mut lines: Vec<Arc<Self>> = bulletin.files.iter().filter_map(line).collect();
        lines.sort_by(|a, b| a.by_worry(b));
        lines
    }

    /// The region to look at: the worst if that is believed, and otherwise the whole.
    pub fn hotspot(&self) -> &Status {
        self.worst
            .as_ref()
            .filter(|_| self.is_worst_believed)
            .unwrap_or(&self.whole)
    }

    /// The priority of its most unusual place, if it has one.
    fn alarm(&self) -> Option<f64> {
        let unusual = [self.whole.unusual(), self.hotspot().unusual()];
        unusual
            .into_iter()
            .flatten()
            .map(Excess::priority)
            .reduce(f64::max)
    }

    pub fn is_unusual(&self) -> bool {
        self.alarm().is_some()
    }

    pub fn needs_attention(&self) -> bool {
        self.is_unusual() || (self.whole.trend() == Trend::Growing && !self.whole.has_dropped_out)
    }

    /// Orders the unusual first, then the high, and then as regions are.
    pub fn by_worry(&self, other: &Self) -> Ordering {
        let alarm = |line: &Self| line.alarm().unwrap_or(0.0);
        (alarm(other).total_cmp(&alarm(self)))
            .then(other.needs_attention().cmp(&self.needs_attention()))
            .then(other.whole.is_high().cmp(&self.whole.is_high()))
            .then(self.whole.by_burden(&other.whole))
            .then_with(|| self.name.cmp(&other.name))
    }
}

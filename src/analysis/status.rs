//! Today's line for one region.

pub use super::figures::StatusFigures;

use super::fits::Fitted;
use super::hierarchy::Hierarchy;
use super::panics::catch_panic;
use crate::model::aberration::{BaselineBasis, Excess, Level};
use crate::model::flags::Flags;
use crate::model::forecasting::Simulation;
use crate::model::forecasting::capacity::{Resource, Shortfall};
use crate::model::rt::Trend;
use crate::model::series::Cadence;
use crate::text::of_disease;
use rayon::prelude::*;
use std::cmp::Ordering;
use std::sync::Arc;

/// A region has dropped out once its data end more days than this before the file's.
const DROPPED_OUT_AFTER: usize = 7;

/// A region's figures, with what is wrong with its data.
#[derive(Debug, Clone, PartialEq)]
pub struct Status {
    /// Its disease, if the file names it.
    pub disease: Option<Arc<str>>,
    /// The region's name.
    pub name: String,
    /// Its position in the file, where each region comes before those under it.
    pub position: usize,
    /// How many regions it lies under.
    pub depth: usize,
    /// Whether other regions lie under it.
    pub is_parent: bool,
    /// Whether it only repeats the one region under it.
    pub is_echo: bool,
    /// Whether its data end before the file's do.
    pub stale: bool,
    /// Whether they end more than a week before, so that its trend is history and no longer a
    /// worry.
    pub has_dropped_out: bool,
    /// Its figures, or why there are none.
    pub figures: Result<StatusFigures, String>,
    /// Everything that casts doubt on them.
    pub flags: Flags,
    /// How each stated capacity stands under the forecast.
    pub shortfalls: Vec<(Resource, Shortfall)>,
}

impl Status {
    /// Estimates and forecasts the region at `position` in `hierarchy`.
    pub fn new(hierarchy: &Hierarchy, position: usize, size: Simulation) -> Self {
        let region = &hierarchy.fits.data.regions[position];
        let own = hierarchy.fits.get(position);
        let figures = own
            .clone()
            .and_then(|own| catch_panic(|| StatusFigures::new(hierarchy, own, size)));
        let flags = match (own, &figures) {
            (Ok(own), Ok(figures)) => flags_of(own, figures),
            _ => Flags::UNUSABLE,
        };
        Self {
            disease: hierarchy.fits.data.disease.clone(),
            name: region.name.clone(),
            position,
            depth: region.depth,
            is_parent: region.is_parent,
            is_echo: region.is_echo,
            stale: region.is_stale(),
            has_dropped_out: region.days_behind > DROPPED_OUT_AFTER,
            figures,
            flags: flags | Flags::STALE.when(region.is_stale()),
            shortfalls: Vec::new(),
        }
    }

    /// Those of the regions at `positions`, most worrying first.
    pub fn ranked(hierarchy: &Hierarchy, positions: &[usize], size: Simulation) -> Vec<Self> {
        hierarchy.fits.prepare(positions.iter().copied());
        let status = |position: &usize| Self::new(hierarchy, *position, size);
        let mut statuses: Vec<Self> = positions.par_iter().map(status).collect();
        statuses.sort_by(Self::by_worry);
        statuses
    }

    /// Its name, after that of its disease.
    pub fn full_name(&self) -> String {
        of_disease(self.disease.as_deref(), &self.name)
    }

    /// Its trend; not estimated without figures.
    pub fn trend(&self) -> Trend {
        self.figures
            .as_ref()
            .map_or(Trend::NotEstimated, |figures| figures.trend)
    }

    /// How its last seven days stand against the usual, if that is known.
    pub fn excess(&self) -> Option<&Excess> {
        self.figures.as_ref().ok()?.excess.as_ref()
    }

    /// The same where it tells people something. In the file of one young outbreak, a week above the recent ones
    /// only repeats the trend.
    pub fn telling_excess(&self) -> Option<&Excess> {
        self.excess()
            .filter(|excess| excess.basis == BaselineBasis::Seasons || self.disease.is_some())
    }

    /// The same if the week is unusual.
    pub fn unusual(&self) -> Option<&Excess> {
        self.telling_excess().filter(|excess| excess.is_unusual())
    }

    /// Whether its week is high, or more than that.
    pub fn is_high(&self) -> bool {
        self.excess()
            .is_some_and(|excess| excess.level() > Level::Usual)
    }

    /// Orders the unusual first, by their evidence and their excess cases.
    fn by_excess(&self, other: &Self) -> Ordering {
        let priority = |status: &Self| status.unusual().map_or(0.0, Excess::priority);
        priority(other).total_cmp(&priority(self))
    }

    /// Whether its trend is stable only because so little is known.
    pub fn is_unclear(&self) -> bool {
        let figures = self.figures.as_ref().ok();
        let estimate = figures.and_then(|figures| figures.pace());
        estimate.is_some_and(|estimate| self.trend().is_unclear(estimate))
    }

    /// Its trend as people are told it.
    pub fn trend_in_words(&self) -> &'static str {
        if self.is_unclear() {
            "unclear"
        } else {
            self.trend().name()
        }
    }

    /// Whether it is one of the smallest regions, and still reports.
    pub fn is_reporting_leaf(&self) -> bool {
        !self.is_parent && !self.has_dropped_out && self.figures.is_ok()
    }

    /// Whether one of its capacities is likely to run out.
    pub fn is_running_out(&self) -> bool {
        self.shortfalls
            .iter()
            .any(|(_, shortfall)| shortfall.is_likely())
    }

    /// The cases expected next week. A region without a forecast has fewer than one that expects
    /// none.
    fn coming(&self) -> f64 {
        let figures = self.figures.as_ref().ok();
        let next_week = figures.and_then(|figures| figures.next_week);
        next_week.map_or(-1.0, |week| week.median)
    }

    /// Orders those first that call for attention: the unusual, then by direction, however sure,
    /// and then by the cases to come.
    /// A city that is likely growing matters more than a village that surely is.
    pub fn by_burden(&self, other: &Self) -> Ordering {
        let heading = |status: &Self| {
            (
                !status.has_dropped_out,
                status.trend() != Trend::NotEstimated,
                status.trend().direction(),
            )
        };
        self.by_excess(other)
            .then(heading(other).cmp(&heading(self)))
            .then(other.coming().total_cmp(&self.coming()))
            .then_with(|| self.by_worry(other))
    }

    /// Orders the most worrying first: those that still report, the unusual, by trend and then by
    /// the cases to come.
    pub fn by_worry(&self, other: &Self) -> Ordering {
        (self.has_dropped_out.cmp(&other.has_dropped_out))
            .then(self.by_excess(other))
            .then(other.trend().cmp(&self.trend()))
            .then(other.coming().total_cmp(&self.coming()))
            .then_with(|| self.name.cmp(&other.name))
    }
}

/// All that casts doubt on the `figures` of `own`.
fn flags_of(own: Fitted, figures: &StatusFigures) -> Flags {
    let is_down_to_testing = figures
        .positivity
        .is_some_and(|found| found.contradicts_trend);
    figures.doubts
        | own.recent_flags()
        | Flags::TESTING.when(is_down_to_testing)
        | Flags::TURNING.when(figures.is_turning)
        | Flags::IMPORTS.when(own.series.leans_on_imports())
        | Flags::WEEKLY.when(own.series.cadence() == Cadence::Weekly)
}

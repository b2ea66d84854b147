//! Today's line for one region.

pub use super::figures::Figures;

use super::family::Family;
use super::panics::contained;
use crate::input::cases::Region;
use crate::model::outlook::Simulation;
use crate::model::outlook::capacity::{Resource, Shortfall};
use crate::model::rt::Trend;
use crate::model::rt::adaptive::Present;
use crate::model::series::{Cadence, Series};
use std::cmp::Ordering;

/// A region has dropped out once its data end more days than this before the file's.
const DROPPED_OUT_AFTER: usize = 7;

/// A region's figures, with what is wrong with its data.
#[derive(Debug, Clone, PartialEq)]
pub struct Status {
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
    pub figures: Result<Figures, String>,
    /// The names of everything that casts doubt on them.
    pub flags: Vec<&'static str>,
    /// How each stated capacity stands under the forecast.
    pub shortfalls: Vec<(Resource, Shortfall)>,
}

impl Status {
    /// Estimates and forecasts the region at `position` in `family`.
    pub fn of(family: &Family, position: usize, size: Simulation) -> Self {
        Self::with_present(family, position, None, size)
    }

    /// The same, where the region's present may be `known` already.
    pub(super) fn with_present(
        family: &Family,
        position: usize,
        known: Option<&Present>,
        size: Simulation,
    ) -> Self {
        let region = family.region(position);
        let mut flags = Vec::new();
        if region.is_stale() {
            flags.push("stale");
        }
        let mut work_out = |series: &Series| {
            let present = match known {
                Some(present) => present,
                None => &family.present(position, series),
            };
            let figures = Figures::of(family, position, series, present, size);
            add_flags(&mut flags, region, series, present, &figures);
            figures
        };
        let figures = match &region.series {
            Ok(series) => contained(|| work_out(series)),
            Err(cause) => Err(cause.clone()),
        };
        if figures.is_err() {
            flags.push("unusable");
        }
        Self {
            name: region.name.clone(),
            position,
            depth: region.depth,
            is_parent: region.is_parent,
            is_echo: region.is_echo,
            stale: region.is_stale(),
            has_dropped_out: region.days_behind > DROPPED_OUT_AFTER,
            figures,
            flags,
            shortfalls: Vec::new(),
        }
    }

    /// Its trend; not estimated without figures.
    pub fn trend(&self) -> Trend {
        self.figures
            .as_ref()
            .map_or(Trend::NotEstimated, |figures| figures.trend)
    }

    /// Whether its trend is stable only because so little is known.
    pub fn is_unclear(&self) -> bool {
        let figures = self.figures.as_ref().ok();
        let estimate = figures.and_then(|figures| figures.estimate.as_ref());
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

    /// Its flags that are not `common` to all regions.
    pub fn own_flags(&self, common: &[&str]) -> Vec<&'static str> {
        let flags = self.flags.iter().copied();
        flags.filter(|flag| !common.contains(flag)).collect()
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

    /// Orders those first that call for attention: by direction, however sure, and then by the
    /// cases to come. A city that is likely growing matters more than a village that surely is.
    pub fn by_burden(&self, other: &Self) -> Ordering {
        let heading = |status: &Self| {
            (
                !status.has_dropped_out,
                status.trend() != Trend::NotEstimated,
                status.trend().direction(),
            )
        };
        (heading(other).cmp(&heading(self)))
            .then(other.coming().total_cmp(&self.coming()))
            .then_with(|| self.by_worry(other))
    }

    /// Orders the most worrying first: those that still report, by trend and then by the cases to
    /// come.
    pub fn by_worry(&self, other: &Self) -> Ordering {
        (self.has_dropped_out.cmp(&other.has_dropped_out))
            .then(other.trend().cmp(&self.trend()))
            .then(other.coming().total_cmp(&self.coming()))
            .then_with(|| self.name.cmp(&other.name))
    }
}

/// Adds the names of all that casts doubt on the `figures` of a usable region.
fn add_flags(
    flags: &mut Vec<&'static str>,
    region: &Region,
    series: &Series,
    present: &Present,
    figures: &Figures,
) {
    if let Some(latest) = present.latest() {
        flags.extend(latest.doubts.names());
    }
    flags.extend(region.recent_flags().names());
    if figures.holiday.is_some() && !flags.contains(&"holiday") {
        flags.push("holiday");
    }
    if let Some(positivity) = figures.positivity
        && positivity.contradicts_trend
    {
        flags.push("testing");
    }
    if figures.is_turning {
        flags.push("turning");
    }
    if series.leans_on_imports() {
        flags.push("imports");
    }
    if series.cadence() == Cadence::Weekly {
        flags.push("weekly");
    }
}

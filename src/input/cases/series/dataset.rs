//! The cleaned series of every region, as they stood on some date.

use super::region::Region;
use crate::input::Notes;
use crate::input::cases::late::ReportingDelays;
use crate::model::series::{Cadence, Series};
use crate::model::unit::Unit;
use chrono::NaiveDate;
use std::sync::Arc;

/// Every region of a case file, cleaned.
#[derive(Debug, Clone)]
pub struct Dataset {
    /// Its disease, if the file names it.
    pub(crate) disease: Option<Arc<str>>,
    /// Each region, before those under it.
    pub(crate) regions: Vec<Region>,
    /// The first and the latest date of any region.
    pub(crate) span: (NaiveDate, NaiveDate),
    pub(crate) cadence: Cadence,
    /// Whether the first region is the total of all the others.
    pub(crate) has_total: bool,
    /// What was known then of how late reports come.
    pub(crate) delays: ReportingDelays,
    pub(crate) notes: Notes,
}

impl Dataset {
    /// Every region, each before those under it.
    pub fn regions(&self) -> &[Region] {
        &self.regions
    }

    /// How the file was read, and what was skipped or repaired.
    pub fn notes(&self) -> impl Iterator<Item = &str> {
        self.notes.iter().map(|note| note.text.as_str())
    }

    /// What its values are of. Each region's rate has a precision of its own.
    pub(crate) fn unit(&self) -> &Unit {
        let mut usable = self.regions.iter().filter_map(Region::series);
        usable.next().map_or(&Unit::Cases, Series::unit)
    }

    /// The region with exactly this `name`.
    pub(crate) fn named(&self, name: &str) -> Option<&Region> {
        Some(&self.regions[self.position_of(name)?])
    }

    /// Its position.
    pub(crate) fn position_of(&self, name: &str) -> Option<usize> {
        self.regions.iter().position(|region| region.name == name)
    }

    /// The positions of all the regions under the one at `parent`.
    pub(crate) fn under(&self, parent: usize) -> std::ops::Range<usize> {
        let is_below = |region: &&Region| region.depth > self.regions[parent].depth;
        let first = parent + 1;
        let count = self.regions[first..].iter().take_while(is_below).count();
        first..first + count
    }

    /// For each region, the position of the one that it lies directly under.
    pub(crate) fn parents(&self) -> Vec<Option<usize>> {
        let mut parents = Vec::with_capacity(self.regions.len());
        let mut ancestors: Vec<usize> = Vec::new();
        for (position, region) in self.regions.iter().enumerate() {
            ancestors.truncate(region.depth);
            parents.push(ancestors.last().copied());
            ancestors.push(position);
        }
        parents
    }
}

//! The cleaned series of every region, as they stood on some date.

use super::region::Region;
use crate::input::cases::late::ReportingDelays;
use crate::input::cases::options::Companion;
use crate::input::cells::words::folded;
use crate::input::{InputError, Notes};
use crate::model::series::{Cadence, Series};
use crate::model::unit::Unit;
use crate::text::{counted, listed, quoted};
use chrono::NaiveDate;
use foldhash::HashMap;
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

/// A name is suggested from this Jaro-Winkler similarity to the one that was asked for.
const SIMILAR: f64 = 0.87;

/// The most names that are suggested.
const MOST_SUGGESTED: usize = 12;

/// A name that means no one region.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}. Give --region one of: {}", self.cause(), self.suggestions())]
pub struct UnknownRegion {
    wanted: String,
    /// Whether it fits several, as against none.
    is_ambiguous: bool,
    candidates: Vec<String>,
}

impl UnknownRegion {
    /// What is wrong with the name.
    pub fn cause(&self) -> String {
        let name = quoted(&self.wanted);
        if self.is_ambiguous {
            format!("several regions are called {name}")
        } else {
            format!("there is no region {name}")
        }
    }

    /// The names that may have been meant, as a list.
    pub fn suggestions(&self) -> String {
        let names = self.candidates.iter().map(|name| quoted(name));
        listed(names, MOST_SUGGESTED)
    }
}

impl From<UnknownRegion> for InputError {
    fn from(unknown: UnknownRegion) -> Self {
        Self::new(unknown.to_string())
    }
}

/// `name` without what spellings differ in, level by level.
fn key_of(name: &str) -> String {
    name.split('/').map(folded).collect::<Vec<_>>().join("/")
}

/// The positions of the `keys` that pass `test`.
fn positions(keys: &[String], test: impl Fn(&str) -> bool) -> Vec<usize> {
    (0..keys.len()).filter(|at| test(&keys[*at])).collect()
}

/// The positions of the `keys` that are like `wanted`, or else of all.
fn suggest(keys: &[String], wanted: &str) -> Vec<usize> {
    let similar = positions(keys, |name| {
        let last_level = name.rsplit('/').next().unwrap_or(name);
        name.contains(wanted) || strsim::jaro_winkler(last_level, wanted) > SIMILAR
    });
    if similar.is_empty() {
        (0..keys.len()).collect()
    } else {
        similar
    }
}

/// Finding the region that a user's word means.
impl Dataset {
    /// The position of the region that `wanted` means: a whole name, or the end of only one, in any
    /// case.
    pub(crate) fn find(&self, wanted: &str) -> Result<usize, UnknownRegion> {
        if let Some(exact) = self.regions.iter().position(|region| region.name == wanted) {
            return Ok(exact);
        }
        let key = key_of(wanted);
        let names = self.regions.iter().map(|region| &region.name);
        let keys: Vec<String> = names.map(|name| key_of(name)).collect();
        let mut matches = positions(&keys, |name| name == key);
        if matches.is_empty() {
            let ending = format!("/{key}");
            matches = positions(&keys, |name| name.ends_with(&ending));
        }

        let is_ambiguous = matches.len() > 1;
        let candidates = match matches[..] {
            [only] => return Ok(only),
            [] if key == "all" && self.has_total => return Ok(0),
            [] => suggest(&keys, &key),
            _ => matches,
        };
        let names = candidates
            .into_iter()
            .map(|position| self.regions[position].name.clone());
        Err(UnknownRegion {
            wanted: wanted.into(),
            is_ambiguous,
            candidates: names.collect(),
        })
    }
}

/// Giving each region its residents.
impl Dataset {
    /// Each region's position by its folded name, and by that of its last level. `None` where
    /// several share that.
    fn positions_by_name(&self) -> HashMap<String, Option<usize>> {
        let mut by_name = HashMap::default();
        for (position, region) in self.regions.iter().enumerate() {
            let last_level = region.name.rsplit(" / ").next().unwrap_or_default();
            by_name
                .entry(folded(last_level))
                .and_modify(|only| *only = None)
                .or_insert(Some(position));
        }
        for (position, region) in self.regions.iter().enumerate() {
            by_name.insert(folded(&region.name), Some(position));
        }
        by_name
    }

    /// Takes each region's residents from its column, or from those `stated` by name. An empty name
    /// is the whole file's. A parent without any has those of its regions, if all of them have
    /// some.
    pub(super) fn settle_residents(&mut self, stated: &[(String, f64)]) {
        let mut residents: Vec<Option<f64>> = self.regions.iter().map(in_column).collect();
        if !stated.is_empty() {
            self.take_stated(stated, &mut residents);
        }
        if residents.iter().all(Option::is_none) {
            return;
        }
        self.fill_from_relatives(&mut residents);
        self.set_residents(residents);
    }

    /// Puts those that are `stated` among each region's `residents`.
    fn take_stated(&mut self, stated: &[(String, f64)], residents: &mut [Option<f64>]) {
        let by_name = self.positions_by_name();
        let mut strangers = Vec::new();
        for (name, people) in stated {
            match by_name.get(&folded(name)) {
                Some(Some(position)) => residents[*position] = Some(*people),
                _ if name.is_empty() && self.has_total => residents[0] = Some(*people),
                _ if name.is_empty() => {}
                _ => strangers.push(quoted(name)),
            }
        }
        if !strangers.is_empty() {
            let names = counted(strangers.len(), "name");
            self.notes.warn(format!(
                "--residents has {names} that no one region has: {}.",
                listed(strangers, 4)
            ));
        }
    }

    /// Gives the regions without `residents` those of their parts, or of the parent that they
    /// repeat.
    fn fill_from_relatives(&self, residents: &mut [Option<f64>]) {
        let parents = self.parents();
        let mut in_parts = vec![Some(0.0); residents.len()];
        for (position, parent) in parents.iter().enumerate().rev() {
            let of_parts = in_parts[position].filter(|people| *people > 0.0);
            residents[position] = residents[position].or(of_parts);
            if let Some(parent) = *parent
                && !self.regions[position].is_subtotal
            {
                in_parts[parent] = match (in_parts[parent], residents[position]) {
                    (Some(sum), Some(people)) => Some(sum + people),
                    _ => None,
                };
            }
        }
        // A region that only repeats its parent has the same people.
        for (position, parent) in parents.into_iter().enumerate() {
            if let Some(parent) = parent
                && self.regions[parent].is_echo
            {
                residents[position] = residents[position].or(residents[parent]);
            }
        }
    }

    fn set_residents(&mut self, residents: Vec<Option<f64>>) {
        let mut overrun = Vec::new();
        for (region, people) in self.regions.iter_mut().zip(residents) {
            let (Ok(series), Some(people)) = (&mut region.series, people) else {
                continue;
            };
            series.set_residents(people);
            if series.people_left().is_none() && !series.unit().is_rate() {
                overrun.push(quoted(&region.name));
            }
        }
        if !overrun.is_empty() {
            self.notes.warn(format!(
                "The last year has more cases than residents in {}, so they set no limit there. \
                 Check --residents.",
                listed(overrun, 4)
            ));
        }
    }
}

/// The last number of people in the column of residents of `region`.
fn in_column(region: &Region) -> Option<f64> {
    let values = region.companion(Companion::Residents)?;
    values.iter().copied().rfind(|people| *people >= 1.0)
}

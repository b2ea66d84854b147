//! Finding the region that a user's word means.

use super::dataset::Dataset;
use crate::input::InputError;
use crate::input::cells::words::folded;
use crate::text::{listed, quoted};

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

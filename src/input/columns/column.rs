//! What a column holds, judged from a sample of its cells.

use super::heading::ColumnHeader;
use super::profile::{self, ColumnKind, Profile};
use crate::input::cells::words::is_missing;
use std::borrow::Borrow;

/// A column, with a sample of its cells.
#[derive(Debug)]
pub struct Column {
    pub heading: ColumnHeader,
    /// Its cell in each sampled row.
    pub cells: Vec<String>,
    pub profile: Profile,
}

impl std::ops::Deref for Column {
    type Target = ColumnHeader;

    fn deref(&self) -> &ColumnHeader {
        &self.heading
    }
}

impl Borrow<ColumnHeader> for Column {
    fn borrow(&self) -> &ColumnHeader {
        &self.heading
    }
}

impl Column {
    pub fn new(heading: ColumnHeader, cells: Vec<String>) -> Self {
        Self {
            profile: Profile::new(&heading, &cells),
            heading,
            cells,
        }
    }

    /// What it holds.
    pub fn kind(&self) -> ColumnKind {
        self.profile.kind
    }

    /// The sampled cells that hold something.
    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells
            .iter()
            .map(String::as_str)
            .filter(|cell| !is_missing(cell))
    }

    /// How many those are.
    pub fn filled_count(&self) -> usize {
        self.profile.filled
    }

    /// Whether at least half of the filled cells pass `test`, and there are some. A few hundred of
    /// them decide.
    pub fn mostly(&self, test: impl Fn(&str) -> bool) -> bool {
        profile::mostly(&self.cells, test)
    }

    /// Whether it holds numbers.
    pub fn holds_numbers(&self) -> bool {
        self.profile.holds_numbers
    }

    /// Whether no more than a stray few of its numbers have fractions.
    pub fn is_whole(&self) -> bool {
        self.kind() != ColumnKind::Rate
    }

    /// Whether every sampled cell holds something.
    pub fn is_complete(&self) -> bool {
        self.filled_count() == self.cells.len()
    }

    /// Its sampled values, the commonest first, and otherwise as they come.
    pub fn values(&self) -> Vec<&str> {
        let mut times = foldhash::HashMap::<&str, usize>::default();
        let mut values = Vec::new();
        for cell in &self.cells {
            let seen = times.entry(cell).or_default();
            if *seen == 0 {
                values.push(cell.as_str());
            }
            *seen += 1;
        }
        values.sort_by_key(|value| std::cmp::Reverse(times[value]));
        values
    }

    /// Whether it holds dates that cannot be mistaken for counts.
    pub fn holds_dates(&self) -> bool {
        self.profile.holds_dates
    }

    /// Whether only the first cell of each block is filled, as where cells were merged.
    pub fn looks_merged(&self) -> bool {
        let blanks = self.cells.iter().filter(|cell| cell.is_empty()).count();
        let mut pairs = self.cells.windows(2);
        let never_repeats = pairs.all(|pair| pair[0].is_empty() || pair[0] != pair[1]);
        let starts_filled = self.cells.first().is_some_and(|first| !first.is_empty());
        starts_filled && 5 * blanks >= 2 * self.cells.len() && never_repeats
    }

    /// How many different values the sample has.
    pub fn distinct(&self) -> usize {
        self.profile.distinct
    }
}

/// The most cells that any of `columns` fills.
pub fn most_filled(columns: &[&Column]) -> usize {
    let counts = columns.iter().map(|column| column.filled_count());
    counts.max().unwrap_or(0)
}

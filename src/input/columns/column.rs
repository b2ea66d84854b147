//! What a column holds, judged from a sample of its cells.

use super::heading::{Heading, WEEK};
use crate::input::cells::words::is_missing;
use crate::input::cells::{dates, numbers};
use std::borrow::Borrow;

/// About this many cells decide what a column mostly holds.
const DECIDING_CELLS: usize = 300;

/// A column, with a sample of its cells.
#[derive(Debug)]
pub struct Column {
    pub heading: Heading,
    /// Its cell in each sampled row.
    pub cells: Vec<String>,
}

impl std::ops::Deref for Column {
    type Target = Heading;

    fn deref(&self) -> &Heading {
        &self.heading
    }
}

impl Borrow<Heading> for Column {
    fn borrow(&self) -> &Heading {
        &self.heading
    }
}

impl Column {
    /// The sampled cells that hold something.
    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells
            .iter()
            .map(String::as_str)
            .filter(|cell| !is_missing(cell))
    }

    /// How many those are.
    pub fn filled_count(&self) -> usize {
        self.filled().count()
    }

    /// Whether at least half of the filled cells pass `test`, and there are some. A few hundred of
    /// them decide.
    pub fn mostly(&self, test: impl Fn(&str) -> bool) -> bool {
        let stride = self.cells.len() / DECIDING_CELLS + 1;
        let mut passed = 0;
        let mut all = 0;
        for cell in self.filled().step_by(stride) {
            passed += usize::from(test(cell));
            all += 1;
        }
        passed > 0 && 2 * passed >= all
    }

    /// Whether it holds numbers.
    pub fn holds_numbers(&self) -> bool {
        self.filled().any(numbers::is_count)
            && self.mostly(|cell| numbers::is_count(cell) || numbers::is_not_given(cell))
    }

    /// Whether no more than a stray few of its numbers have fractions.
    pub fn is_whole(&self) -> bool {
        let has_fraction = |cell: &&str| {
            let fraction = cell
                .rsplit_once(['.', ','])
                .map_or("", |(_, digits)| digits);
            fraction.len() != 3 && fraction.contains(|c: char| matches!(c, '1'..='9'))
        };
        20 * self.filled().filter(has_fraction).count() <= self.filled_count()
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
        let weeks = self.says(WEEK);
        self.mostly(|cell| dates::is_date(cell, weeks) && !numbers::is_number(cell))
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
        self.filled().collect::<foldhash::HashSet<_>>().len()
    }
}

/// The most cells that any of `columns` fills.
pub fn most_filled(columns: &[&Column]) -> usize {
    let counts = columns.iter().map(|column| column.filled_count());
    counts.max().unwrap_or(0)
}

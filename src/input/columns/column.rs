//! What a column holds, judged from a sample of its cells.

use super::profile::{self, ColumnKind, Profile};
use crate::input::cells::words::{is_in, is_missing, words};
use crate::text::{listed, quoted};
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

/// Header words for a week.
pub const WEEK: &str = "week* wk epiweek isoweek yearweek mmwr* woche meldewoche kw semana* semaine* settimana se vecka uge uke tydzień minggu 週";

/// Header words for an identifier.
pub const CODE: &str =
    "id code* codice codigo código cd fips iso geo uid key nr index zip postcode ubigeo";

/// A message lists at most this many columns.
const MOST_LISTED: usize = 24;

/// A column's place and name.
#[derive(Debug, Clone)]
pub struct ColumnHeader {
    /// Its position.
    pub index: usize,
    /// Its header.
    pub name: String,
    /// The words of its header.
    pub words: Vec<String>,
}

impl ColumnHeader {
    /// The column at `index` that is called `name`. Words that run into "name" or "code" are parted
    /// from it.
    pub fn new(index: usize, name: &str) -> Self {
        let words = words(name).into_iter().flat_map(part_suffix).collect();
        Self {
            index,
            name: name.into(),
            words,
        }
    }

    /// Whether a word of the header is in the space-separated `vocabulary`.
    pub fn says(&self, vocabulary: &str) -> bool {
        self.words.iter().any(|word| is_in(word, vocabulary))
    }

    /// Whether every word of the header is in `vocabulary`.
    pub fn says_only(&self, vocabulary: &str) -> bool {
        !self.words.is_empty() && self.words.iter().all(|word| is_in(word, vocabulary))
    }
}

/// `word`, in two if it runs into "name" or "code".
fn part_suffix(word: String) -> Vec<String> {
    match word.strip_suffix("name").or(word.strip_suffix("code")) {
        Some(stem) if !stem.is_empty() => vec![stem.into(), word[stem.len()..].into()],
        _ => vec![word],
    }
}

/// The headers of `columns`, quoted and listed.
pub fn names<'c, C: Borrow<ColumnHeader> + 'c>(columns: impl IntoIterator<Item = &'c C>) -> String {
    let quote = |column: &C| quoted(&column.borrow().name);
    listed(columns.into_iter().map(quote), MOST_LISTED)
}

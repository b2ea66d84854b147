//! What a column is called.

use crate::input::cells::words::{is_in, words};
use crate::text::{listed, quoted};
use std::borrow::Borrow;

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

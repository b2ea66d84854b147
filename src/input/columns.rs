//! What each column is called and what it holds, for recognising columns and for finding those that
//! flags name.

use super::cells::words::{is_in, is_missing, words};
use super::cells::{dates, numbers};
use super::table::Table;
use super::{InputError, Result};
use crate::text::{clean, listed, quoted};
use std::borrow::Borrow;

/// About this many cells decide what a column mostly holds.
const DECIDING_CELLS: usize = 300;

/// A message lists at most this many columns.
const MOST_LISTED: usize = 24;

/// Header words for a week.
pub const WEEK: &str =
    "week* wk epiweek isoweek yearweek mmwr* woche meldewoche kw semana semaine settimana se 週";

/// Header words for an identifier.
pub const CODE: &str = "id code* codice codigo código cd fips iso geo uid key nr index";

/// A column's place and name.
#[derive(Debug, Clone)]
pub struct Heading {
    /// Its position.
    pub index: usize,
    /// Its header.
    pub name: String,
    /// The words of its header.
    pub words: Vec<String>,
}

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

impl Heading {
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

/// All of a table's columns.
pub struct Columns(Vec<Column>);

impl Columns {
    /// Samples `table`.
    pub fn of(table: &Table) -> Self {
        let mut rows = table.sample();
        let column = |(index, name): (usize, &String)| Column {
            heading: Heading::new(index, name),
            cells: rows
                .iter_mut()
                .map(|row| row.get_mut(index).map(std::mem::take).unwrap_or_default())
                .collect(),
        };
        Self(table.header.iter().enumerate().map(column).collect())
    }

    /// The column that `flag` names: by its exact header, or else in any case and spacing.
    pub fn named(&self, name: &str, flag: &str) -> Result<&Column> {
        let exact = clean(name);
        let loose = words(name).concat();
        let mut found = self.those(|column| column.name == exact);
        if found.is_empty() {
            found = self.those(|column| column.name.to_lowercase() == exact.to_lowercase());
        }
        if found.is_empty() && !loose.is_empty() {
            found = self.those(|column| column.words.concat() == loose);
        }
        match found[..] {
            [column] => Ok(column),
            [] => {
                let cause = format!("there is no column {}", quoted(name));
                Err(self.refuse(&cause, &format!("Give {flag} one of these")))
            }
            _ => {
                let cause = format!("{flag} {} fits more than one column", quoted(name));
                Err(self.refuse(&cause, "Rename one of them"))
            }
        }
    }

    /// The columns that pass `test`.
    pub fn those(&self, test: impl Fn(&Column) -> bool) -> Vec<&Column> {
        self.iter().filter(|column| test(column)).collect()
    }

    /// The column that `flag` names, if it was given; otherwise what `detect` finds.
    pub fn given_or<'c>(
        &'c self,
        name: Option<&str>,
        flag: &str,
        detect: impl FnOnce() -> Option<&'c Column>,
    ) -> Result<Option<&'c Column>> {
        match name {
            Some(name) => self.named(name, flag).map(Some),
            None => Ok(detect()),
        }
    }

    /// The columns that `patterns` name, where `*` stands for any text.
    pub fn matching(&self, patterns: &[String], flag: &str) -> Result<Vec<&Column>> {
        let mut found: Vec<&Column> = Vec::new();
        for pattern in patterns {
            let mut matches = self.fitting(pattern, flag)?;
            matches.retain(|column| found.iter().all(|old| old.index != column.index));
            found.extend(matches);
        }
        Ok(found)
    }

    /// The columns that one `pattern` names.
    fn fitting(&self, pattern: &str, flag: &str) -> Result<Vec<&Column>> {
        let is_glob = pattern.contains('*') && !self.iter().any(|column| column.name == pattern);
        if is_glob {
            let pattern = pattern.to_lowercase();
            let matches = self.those(|column| glob(&pattern, &column.name.to_lowercase()));
            if !matches.is_empty() {
                return Ok(matches);
            }
        }
        Ok(vec![self.named(pattern, flag)?])
    }

    /// An error that gives the `cause`, lists the columns, and says what to do.
    pub fn refuse(&self, cause: &str, remedy: &str) -> InputError {
        InputError::new(format!(
            "{cause}. The columns are {}. {remedy}",
            names(self.iter())
        ))
    }
}

impl std::ops::Deref for Columns {
    type Target = [Column];

    fn deref(&self) -> &[Column] {
        &self.0
    }
}

/// The headers of `columns`, quoted and listed.
pub fn names<'c, C: Borrow<Heading> + 'c>(columns: impl IntoIterator<Item = &'c C>) -> String {
    let quote = |column: &C| quoted(&column.borrow().name);
    listed(columns.into_iter().map(quote), MOST_LISTED)
}

/// The one item of `items`, if there is exactly one.
pub fn only<T>(items: impl IntoIterator<Item = T>) -> Option<T> {
    let mut items = items.into_iter();
    items.next().filter(|_| items.next().is_none())
}

/// The one of `columns` that passes `test`, if exactly one does.
pub fn only_where<'c>(
    columns: &[&'c Column],
    test: impl Fn(&Column) -> bool,
) -> Option<&'c Column> {
    only(columns.iter().copied().filter(|column| test(column)))
}

/// The most cells that any of `columns` fills.
pub fn most_filled(columns: &[&Column]) -> usize {
    let counts = columns.iter().map(|column| column.filled_count());
    counts.max().unwrap_or(0)
}

fn glob(pattern: &str, text: &str) -> bool {
    let pieces: Vec<&str> = pattern.split('*').collect();
    let [first, middle @ .., last] = &pieces[..] else {
        return pattern == text;
    };
    let after_first = text.strip_prefix(first);
    let Some(mut rest) = after_first.and_then(|rest| rest.strip_suffix(last)) else {
        return false;
    };
    for piece in middle {
        let Some((_, after)) = rest.split_once(piece) else {
            return false;
        };
        rest = after;
    }
    true
}

//! What each column is called and what it holds, for recognising columns and for finding those that flags name.

use super::cells::words::{is_in, is_missing, words};
use super::cells::{dates, numbers};
use super::table::Table;
use super::{InputError, Result};
use crate::text::{clean, listed, quoted};

use std::borrow::Borrow;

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
    /// The column at `index` that is called `name`. Words that run into "name" or "code" are parted from it.
    pub fn new(index: usize, name: &str) -> Self {
        let part = |word: String| {
            let stem = word
                .strip_suffix("name")
                .or(word.strip_suffix("code"))
                .filter(|stem| !stem.is_empty());
            stem.map_or_else(
                || vec![word.clone()],
                |stem| vec![stem.into(), word[stem.len()..].into()],
            )
        };
        Self {
            index,
            name: name.into(),
            words: words(name).into_iter().flat_map(part).collect(),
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

impl Column {
    /// The sampled cells that hold something.
    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells
            .iter()
            .map(String::as_str)
            .filter(|cell| !is_missing(cell))
    }

    /// Whether at least half of the filled cells pass `test`, and there are some. A few hundred of them decide.
    pub fn mostly(&self, test: impl Fn(&str) -> bool) -> bool {
        let (passed, all) = self
            .filled()
            .step_by(self.cells.len() / 300 + 1)
            .fold((0, 0), |(passed, all), cell| {
                (passed + usize::from(test(cell)), all + 1)
            });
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
        20 * self.filled().filter(has_fraction).count() <= self.filled().count()
    }

    /// Whether every sampled cell holds something.
    pub fn is_complete(&self) -> bool {
        self.filled().count() == self.cells.len()
    }

    /// Its sampled values, the commonest first, and otherwise as they come.
    pub fn values(&self) -> Vec<&str> {
        let mut seen = foldhash::HashMap::<&str, (usize, usize)>::default();
        for (row, cell) in self.cells.iter().enumerate() {
            seen.entry(cell).or_insert((0, row)).0 += 1;
        }
        let mut values = Vec::from_iter(seen);
        values.sort_by_key(|(_, (times, first_row))| (std::cmp::Reverse(*times), *first_row));
        values.into_iter().map(|(value, _)| value).collect()
    }

    /// Whether it holds dates that cannot be mistaken for counts.
    pub fn holds_dates(&self) -> bool {
        let weeks = self.says(WEEK);
        self.mostly(|cell| dates::is_date(cell, weeks) && !numbers::is_number(cell))
    }

    /// Whether only the first cell of each block is filled, as where cells were merged.
    pub fn looks_merged(&self) -> bool {
        let blanks = self.cells.iter().filter(|cell| cell.is_empty()).count();
        let never_repeats = self
            .cells
            .windows(2)
            .all(|pair| pair[0].is_empty() || pair[0] != pair[1]);
        self.cells.first().is_some_and(|first| !first.is_empty())
            && 5 * blanks >= 2 * self.cells.len()
            && never_repeats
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
        let (exact, loose) = (clean(name), words(name).concat());
        let matching = |test: &dyn Fn(&Column) -> bool| {
            self.iter()
                .filter(|column| test(column))
                .collect::<Vec<_>>()
        };
        let found = [
            matching(&|column| column.name == exact),
            matching(&|column| column.name.to_lowercase() == exact.to_lowercase()),
            matching(&|column| !loose.is_empty() && column.words.concat() == loose),
        ];
        match found
            .iter()
            .find(|columns| !columns.is_empty())
            .map(Vec::as_slice)
        {
            Some([column]) => Ok(column),
            Some(_) => Err(self.refuse(
                &format!("{flag} {} fits more than one column", quoted(name)),
                "Rename one of them",
            )),
            None => Err(self.refuse(
                &format!("there is no column {}", quoted(name)),
                &format!("Give {flag} one of these"),
            )),
        }
    }

    /// The column that `flag` names, if it was given; otherwise what `detect` finds.
    pub fn given_or<'c>(
        &'c self,
        name: Option<&str>,
        flag: &str,
        detect: impl FnOnce() -> Option<&'c Column>,
    ) -> Result<Option<&'c Column>> {
        name.map_or_else(|| Ok(detect()), |name| self.named(name, flag).map(Some))
    }

    /// The columns that `patterns` name, where `*` stands for any text.
    pub fn matching(&self, patterns: &[String], flag: &str) -> Result<Vec<&Column>> {
        let mut found: Vec<&Column> = Vec::new();
        for pattern in patterns {
            let is_glob =
                pattern.contains('*') && !self.iter().any(|column| column.name == *pattern);
            let fits = |column: &&Column| {
                is_glob && glob(&pattern.to_lowercase(), &column.name.to_lowercase())
            };
            let matches: Vec<&Column> = self.iter().filter(fits).collect();
            let matches = if matches.is_empty() {
                vec![self.named(pattern, flag)?]
            } else {
                matches
            };
            let new: Vec<&Column> = matches
                .into_iter()
                .filter(|column| found.iter().all(|old| old.index != column.index))
                .collect();
            found.extend(new);
        }
        Ok(found)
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
    listed(
        columns
            .into_iter()
            .map(|column| quoted(&column.borrow().name)),
        24,
    )
}

/// The one item of `items`, if there is exactly one.
pub fn only<T>(items: impl IntoIterator<Item = T>) -> Option<T> {
    let mut items = items.into_iter();
    items.next().filter(|_| items.next().is_none())
}

fn glob(pattern: &str, text: &str) -> bool {
    let pieces: Vec<&str> = pattern.split('*').collect();
    let [first, middle @ .., last] = &pieces[..] else {
        return pattern == text;
    };
    let inner = text
        .strip_prefix(first)
        .and_then(|rest| rest.strip_suffix(last));
    inner
        .and_then(|inner| {
            middle
                .iter()
                .try_fold(inner, |rest, piece| Some(rest.split_once(piece)?.1))
        })
        .is_some()
}

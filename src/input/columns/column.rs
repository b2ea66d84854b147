//! What a column is called, and what it holds. A sample of its cells decides that, and its header is
//! further evidence.

use super::vocabulary;
use crate::input::cells::words::{is_in, is_missing, mentions, words};
use crate::input::cells::{dates, numbers};
use crate::stats::sample;
use crate::text::{listed, quoted};
use foldhash::HashSet;
use std::borrow::Borrow;
use std::ops::RangeInclusive;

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
        mostly(&self.cells, test)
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

/// About this many cells decide what a column mostly holds.
const DECIDING_CELLS: usize = 300;

/// Fewer cells than this show no pattern.
const FEWEST_CELLS: usize = 6;

const YEARS: RangeInclusive<f64> = 1900.0..=2100.0;

/// No usual count is this large. Such numbers are labels.
const LEAST_LONG_NUMBER: f64 = 1e9;

/// Ages are at most this, with a mean and a standard deviation in these ranges.
const OLDEST: f64 = 115.0;
const MEAN_AGE: RangeInclusive<f64> = 20.0..=70.0;
const AGE_SD: RangeInclusive<f64> = 10.0..=32.0;

/// Each value of a code recurs in this many rows, on average.
const ROWS_PER_CODE: usize = 8;

/// What a column holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ColumnKind {
    Empty,
    /// Days or weeks, with their years.
    Date,
    /// Months, with their years.
    Month,
    Year,
    /// A different label or serial number in each row.
    Id,
    /// Numbers that label, and do not count.
    Code,
    Age,
    /// Only 0 and 1.
    Flag,
    /// Words that recur.
    Category(Topic),
    Count,
    RunningTotal,
    /// Numbers with fractions.
    Rate,
}

/// What the words of a category are about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Topic {
    Sex,
    /// What became of a patient.
    Outcome,
    /// Whether a case was imported.
    Origin,
    /// What a row counts, such as cases or tests.
    Measure,
    Other,
}

/// What a sample of a column's cells shows.
#[derive(Debug, Clone)]
pub struct Profile {
    pub kind: ColumnKind,
    /// Whether the header bears its kind out. Otherwise counts may have that look by chance.
    pub is_certain: bool,
    /// How many cells hold something, and how many different things.
    pub filled: usize,
    pub distinct: usize,
    pub holds_numbers: bool,
    /// Whether it holds dates that cannot be mistaken for counts.
    pub holds_dates: bool,
    /// Its numbers, in order.
    pub numbers: Vec<f64>,
}

/// Whether at least half of the filled `cells` pass `test`, and there are some. A few hundred of
/// them decide.
pub fn mostly(cells: &[String], test: impl Fn(&str) -> bool) -> bool {
    let filled = cells.iter().filter(|cell| !is_missing(cell));
    let mut passed = 0;
    let mut all = 0;
    for cell in filled.step_by(cells.len() / DECIDING_CELLS + 1) {
        passed += usize::from(test(cell));
        all += 1;
    }
    passed > 0 && 2 * passed >= all
}

impl Profile {
    /// That of the column with this `heading` and these sampled `cells`.
    pub fn new(heading: &ColumnHeader, cells: &[String]) -> Self {
        let filled: Vec<&str> = cells
            .iter()
            .map(String::as_str)
            .filter(|cell| !is_missing(cell))
            .collect();
        let values: HashSet<&str> = filled.iter().copied().collect();
        let holds_numbers = mostly(cells, |cell| {
            numbers::is_count(cell) || numbers::is_not_given(cell)
        }) && filled.iter().any(|cell| numbers::is_count(cell));
        let says_week = heading.says(WEEK);
        let mut profile = Self {
            kind: ColumnKind::Empty,
            is_certain: true,
            filled: filled.len(),
            distinct: values.len(),
            holds_numbers,
            holds_dates: mostly(cells, |cell| {
                !numbers::is_number(cell) && dates::is_date(cell, says_week)
            }),
            numbers: Vec::new(),
        };
        if holds_numbers {
            profile.numbers = filled
                .iter()
                .filter_map(|cell| numbers::value(cell))
                .collect();
            (profile.kind, profile.is_certain) = profile.kind_of_numbers(heading, &filled);
        } else if profile.holds_dates {
            profile.kind = ColumnKind::Date;
        } else if mostly(cells, dates::is_month) {
            profile.kind = ColumnKind::Month;
        } else if filled.len() >= FEWEST_CELLS && values.len() == filled.len() {
            profile.kind = ColumnKind::Id;
        } else if !filled.is_empty() {
            profile.kind = ColumnKind::Category(topic(heading, &values));
        }
        profile
    }

    /// The kind of its numbers, which are written as `filled`, and whether that is certain.
    fn kind_of_numbers(&self, heading: &ColumnHeader, filled: &[&str]) -> (ColumnKind, bool) {
        let all = |test: &dyn Fn(f64) -> bool| {
            !self.numbers.is_empty() && self.numbers.iter().all(|number| test(*number))
        };
        let says_cases = heading.says(vocabulary::CASES) && !heading.says("case");
        let is_unique = self.filled >= FEWEST_CELLS && self.distinct == self.filled;
        let is_label = if is_unique {
            ColumnKind::Id
        } else {
            ColumnKind::Code
        };
        let has_leading_zero =
            |cell: &&str| cell.len() > 1 && cell.starts_with('0') && !cell.contains(['.', ',']);
        let is_compact_date = |cell: &&str| cell.len() == 8 && dates::is_date(cell, false);

        if filled.iter().all(is_compact_date) && !says_cases {
            (ColumnKind::Date, true)
        } else if heading.says(CODE) || numbers_cases(heading) {
            (is_label, true)
        } else if !is_whole(filled) {
            (ColumnKind::Rate, heading.says(vocabulary::RATE))
        } else if all(&|number| number == 0.0 || number == 1.0) {
            (ColumnKind::Flag, false)
        } else if sample::median(self.numbers.iter().copied()) >= LEAST_LONG_NUMBER {
            (is_label, !heading.says(vocabulary::RATE))
        } else if says_cases {
            (self.kind_of_counts(), true)
        } else if all(&|number| YEARS.contains(&number)) {
            (ColumnKind::Year, heading.says(vocabulary::YEAR))
        } else if heading.says(vocabulary::AGE) && all(&|number| number <= OLDEST) {
            (ColumnKind::Age, true)
        } else if self.filled < FEWEST_CELLS {
            (self.kind_of_counts(), false)
        } else if (is_unique && self.counts_on())
            || 4 * filled.iter().copied().filter(has_leading_zero).count() > self.filled
            || (ROWS_PER_CODE * self.distinct <= self.filled
                && all(&|number| number > 2.0)
                && !heading.says(vocabulary::COUNT))
        {
            (is_label, false)
        } else if self.looks_like_ages() {
            (ColumnKind::Age, false)
        } else {
            (self.kind_of_counts(), false)
        }
    }

    fn kind_of_counts(&self) -> ColumnKind {
        let steps = || self.numbers.windows(2).map(|pair| pair[1] - pair[0]);
        let rises = steps().filter(|step| *step > 0.0).count();
        let falls = steps().filter(|step| *step < 0.0).count();
        if rises >= FEWEST_CELLS && 10 * falls < rises {
            ColumnKind::RunningTotal
        } else {
            ColumnKind::Count
        }
    }

    /// Whether its numbers are spread as ages are, and each is unrelated to the one before, as the
    /// counts of an epidemic never are.
    fn looks_like_ages(&self) -> bool {
        sample::peak(&self.numbers) <= OLDEST
            && MEAN_AGE.contains(&sample::mean(&self.numbers))
            && AGE_SD.contains(&sample::sd(&self.numbers))
            && sample::autocorrelation(&self.numbers) < 0.4
    }

    /// Whether its numbers change by one, when they do change, as those of rows or of weeks do.
    pub fn counts_on(&self) -> bool {
        let steps = self
            .numbers
            .windows(2)
            .map(|pair| (pair[1] - pair[0]).abs());
        let (by_one, others): (Vec<f64>, Vec<f64>) = steps
            .filter(|step| *step > 0.0)
            .partition(|step| *step == 1.0);
        by_one.len() > 2 * others.len().max(1)
    }

    /// Whether its numbers are all whole, and from 1 to `highest`.
    pub fn is_numbered_up_to(&self, highest: u32) -> bool {
        let is_within =
            |number: &f64| number.fract() == 0.0 && (1.0..=f64::from(highest)).contains(number);
        !self.numbers.is_empty()
            && 20
                * self
                    .numbers
                    .iter()
                    .filter(|number| !is_within(number))
                    .count()
                <= self.numbers.len()
    }
}

/// Whether a header is such as "case no".
fn numbers_cases(heading: &ColumnHeader) -> bool {
    matches!(&heading.words[..], [.., case, last] if case == "case" && ["no", "num", "number"].contains(&last.as_str()))
}

/// Whether no more than a stray few of the `filled` cells have fractions. Three decimals may be
/// thousands.
fn is_whole(filled: &[&str]) -> bool {
    let has_fraction = |cell: &&&str| {
        let fraction = cell
            .rsplit_once(['.', ','])
            .map_or("", |(_, digits)| digits);
        fraction.len() != 3 && fraction.contains(|c: char| matches!(c, '1'..='9'))
    };
    20 * filled.iter().filter(has_fraction).count() <= filled.len()
}

/// What a category with this `heading` and these `values` is about.
fn topic(heading: &ColumnHeader, values: &HashSet<&str>) -> Topic {
    /// A topic has no more values than this.
    const MOST_VALUES: usize = 40;
    let share = |vocabulary: &str| {
        let few = values.iter().filter(|_| values.len() <= MOST_VALUES);
        few.filter(|value| mentions(value, vocabulary)).count() as f64 / values.len() as f64
    };
    let is_outcome = share(vocabulary::OUTCOMES) > 0.5 && share(vocabulary::CASES) == 0.0;
    if is_outcome {
        Topic::Outcome
    } else if share(vocabulary::OTHER_MEASURES) >= 0.2 || heading.says(vocabulary::MEASURE) {
        Topic::Measure
    } else if share(vocabulary::IMPORTED) > 0.0
        && share(vocabulary::LOCAL) > 0.0
        && values.len() <= 4
    {
        Topic::Origin
    } else if share(vocabulary::SEXES) > 0.6 && (2..=4).contains(&values.len()) {
        Topic::Sex
    } else {
        Topic::Other
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_tell_what_a_column_is_under_any_header() {
        let kinds = [
            ("2024-03-01 2024-03-02", ColumnKind::Date),
            ("20240301 20240302 20240305", ColumnKind::Date),
            ("2023-01 2023-02 2023-03", ColumnKind::Month),
            ("2023 2023 2024", ColumnKind::Year),
            ("7 8 9 10 11 12 13", ColumnKind::Id),
            ("ab1 ab2 ac7 ad1 ae5 af2", ColumnKind::Id),
            ("01 02 02 04 01 11", ColumnKind::Code),
            ("34 71 8 55 23 62 40 19", ColumnKind::Age),
            ("0 1 1 0 1 0", ColumnKind::Flag),
            ("F M M F F M", ColumnKind::Category(Topic::Sex)),
            (
                "released deceased released",
                ColumnKind::Category(Topic::Outcome),
            ),
            (
                "cases deaths cases deaths",
                ColumnKind::Category(Topic::Measure),
            ),
            ("3 0 5 9 4 12 7", ColumnKind::Count),
            ("3 5 10 19 23 35 42 60", ColumnKind::RunningTotal),
            ("0.4 1.25 2.5", ColumnKind::Rate),
        ];
        for (cells, kind) in kinds {
            let cells: Vec<String> = cells.split(' ').map(String::from).collect();
            assert_eq!(
                Profile::new(&ColumnHeader::new(0, "qx"), &cells).kind,
                kind,
                "{cells:?}"
            );
        }
    }
}

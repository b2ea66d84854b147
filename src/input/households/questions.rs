//! What the header of a survey's column asks, and its answers: numbers of people, and yes or no.

use crate::input::cells::numbers::NumberColumn;
use crate::input::cells::words::{is_in, words};
use crate::input::columns::{CODE, Column, Columns, only_where};

const AGE: &str = "age ages aged under over above below between older younger years yrs child* \
                   kids adolescent* teen* adult* elder* senior* plus";

const INFECTED: &str = "secondary sc infected infections positive ill sick caught contracted cases";

pub const EXPOSED: &str = "contact* exposed susceptible*";

/// A number in a header may be an age if it is below this.
const TOO_OLD: u32 = 120;

pub fn is_count(column: &Column) -> bool {
    column.mostly(|cell| whole(cell).is_some())
        && !column.says("rate percent sar date")
        && !column.says_only(CODE)
}

/// The words of a header after the question's own number, as in "Q3. How many...", which is no age.
fn question(column: &Column) -> impl Iterator<Item = &str> {
    let words = column.words.iter().map(String::as_str);
    words.skip_while(|word| *word == "q" || word.parse::<u32>().is_ok())
}

fn is_an_age(word: &str) -> bool {
    word.parse::<u32>().is_ok_and(|age| age < TOO_OLD)
}

/// Whether `column` is about one age band.
pub fn is_aged(column: &Column) -> bool {
    let has_age = column.says(AGE) || question(column).any(is_an_age);
    has_age && !column.says("including included incl")
}

fn is_secondary(column: &Column) -> bool {
    if column.says("secondary sc") {
        return true;
    }
    let may_hold_primary = column.says("primary index first including included incl size");
    column.says(INFECTED) && (is_aged(column) || !may_hold_primary)
}

/// Which of the `plain` counts, that are of no age band, holds all the secondary cases.
pub fn secondary_total<'c>(plain: &[&'c Column]) -> Option<&'c Column> {
    let says_so = |column: &Column| column.says("secondary sc");
    let is_bare_total = |column: &Column| column.says("total") && column.words.len() <= 2;
    let implies_it = |column: &Column| is_secondary(column) && !is_bare_total(column);
    only_where(plain, says_so).or_else(|| only_where(plain, implies_it))
}

/// Those of the `aged` counts that hold secondary cases.
pub fn secondary_bands<'c>(aged: &[&'c Column]) -> Vec<&'c Column> {
    let is_band = |column: &&Column| {
        is_secondary(column) && !column.says_only("age of the primary index case cases")
    };
    aged.iter().copied().filter(is_band).collect()
}

/// Which of the `aged` counts holds the people exposed in the band of `cases`.
pub fn exposed_in<'c>(cases: &Column, aged: &[&'c Column]) -> Option<&'c Column> {
    let is_it = |other: &&Column| {
        other.says(EXPOSED) && !is_secondary(other) && band_name(other) == band_name(cases)
    };
    aged.iter().copied().find(is_it)
}

pub fn size_column<'c>(free: &[&'c Column]) -> Option<&'c Column> {
    let says_size = |column: &Column| column.says("size hhsize tf");
    let says_members = |column: &Column| {
        column.says("members people persons residents occupants live* living")
            && !column.says(EXPOSED)
    };
    only_where(free, says_size).or_else(|| only_where(free, says_members))
}

/// "How many other people live with you?" leaves the primary case out.
pub fn counts_others(column: &Column) -> bool {
    column.says("other others excluding besides apart except")
}

fn says_primary(column: &Column) -> bool {
    column.says("primary pc index first") && !column.says("id age sex")
}

/// Which of the `free` counts, apart from the `size`, holds the primary cases.
pub fn primary_count<'c>(free: &[&'c Column], size: Option<&Column>) -> Option<&'c Column> {
    let is_size = |column: &Column| size.is_some_and(|size| size.index == column.index);
    only_where(free, |column| !is_size(column) && says_primary(column))
}

/// The yes-or-no question that tells whether a household had a primary case.
pub fn primary_yes_no(columns: &Columns) -> Option<&Column> {
    let questions = columns.those(|column| column.mostly(|cell| yes_no(cell).is_some()));
    let asks_of_primary = |column: &Column| {
        let is_about_cases = column.says("case cases infected time") || column.words.len() == 1;
        let is_about_more = column.says("vaccin* hospital* isolat* symptom* died");
        says_primary(column) && is_about_cases && !is_about_more
    };
    let asks_of_infection =
        |column: &Column| column.says(INFECTED) && !column.says("secondary other else");
    only_where(&questions, asks_of_primary).or_else(|| only_where(&questions, asks_of_infection))
}

/// The age band that a header speaks of: "under 10" from "How many aged under 10 were infected?".
pub fn band_name(column: &Column) -> String {
    let is_age = |word: &str| {
        (is_in(word, AGE) && !is_in(word, "age ages aged years yrs"))
            || is_in(word, "ten fifty")
            || is_an_age(word)
    };
    let mut question: Vec<&str> = question(column).collect();
    if let Some(at) = question.windows(2).position(|pair| pair == ["covid", "19"]) {
        question.drain(at..at + 2);
    }
    let first = question.iter().position(|word| is_age(word));
    let last = question.iter().rposition(|word| is_age(word));
    match (first, last) {
        (Some(first), Some(last)) if last - first < 7 => question[first..=last].join(" "),
        _ => column.name.clone(),
    }
}

/// A number of people is below this.
const TOO_MANY: f64 = 1e6;

const YES: &str = "yes y true t ja oui si sí sim haan";
const NO: &str = "no n false f nein non não nahi";

/// A count of people, in digits or as a small word.
pub fn whole(cell: &str) -> Option<u64> {
    const WORDS: [&str; 11] = [
        "zero none nil nobody",
        "one",
        "two",
        "three",
        "four",
        "five",
        "six",
        "seven",
        "eight",
        "nine",
        "ten",
    ];
    let numbers = NumberColumn::from_iter([cell]).into_measures(None);
    if let Some(number) = numbers.number(0)
        && (0.0..TOO_MANY).contains(&number)
        && number.fract() == 0.0
    {
        return Some(number as u64);
    }
    let word = cell.to_lowercase();
    let number = WORDS.iter().position(|names| is_in(&word, names))?;
    Some(number as u64)
}

/// The answer to a yes-or-no question. A bilingual form adds the word in its second language.
pub fn yes_no(cell: &str) -> Option<bool> {
    let first = words(cell).into_iter().next()?;
    if is_in(&first, YES) {
        return Some(true);
    }
    is_in(&first, NO).then_some(false)
}

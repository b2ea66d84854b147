//! Household surveys: a row a household, under short headers or a form's whole questions.

use super::columns::{CODE, Column, Columns, names, only};
use super::numbers::NumberColumn;
use super::records::{drop_repeats, drop_summaries, repeat_by_frequency};
use super::table::{Row, Table, TableOptions};
use super::text::{folded, is_in, is_missing, quoted, words};
use super::{Notes, Result};
use crate::model::household::Response;
use crate::stats::sample;

const AGE: &str = "age ages aged under over above below between older younger years yrs child* kids adolescent* teen* \
                   adult* elder* senior* plus";
const INFECTED: &str = "secondary sc infected infections positive ill sick caught contracted cases";
const EXPOSED: &str = "contact* exposed susceptible*";
const YES: &str = "yes y true t ja oui si sí sim haan";
const NO: &str = "no n false f nein non não nahi";

/// The columns that the user named.
#[derive(Debug, Clone, Default)]
pub struct HouseholdColumns {
    /// The people who live there.
    pub size: Option<String>,
    /// Primary cases.
    pub primary: Option<String>,
    /// Secondary cases: one column for the total, or one for each age band.
    pub secondary: Vec<String>,
    /// The region or group.
    pub group: Option<String>,
}

/// A survey as the file has it.
pub struct Responses {
    /// Each household's answers.
    pub responses: Vec<Response>,
    /// The names of the age bands.
    pub bands: Vec<String>,
    /// How the file was read.
    pub notes: Notes,
}

struct Layout<'c> {
    size: Option<&'c Column>,
    /// The people exposed, which with the primary cases gives the size.
    contacts: Option<&'c Column>,
    primary: Option<&'c Column>,
    secondary: Option<&'c Column>,
    /// Each age band's secondary cases, and its people exposed.
    ages: Vec<(&'c Column, Option<&'c Column>)>,
    group: Option<&'c Column>,
}

/// Reads a survey.
pub fn read(bytes: &[u8], format: &TableOptions, named: &HouseholdColumns) -> Result<Responses> {
    let table = Table::parse(bytes, format)?;
    let (columns, mut rows, mut notes) = (Columns::of(&table), table.rows()?, table.notes.clone());
    let layout = Layout::find(&columns, named)?;
    let secondary: Vec<&Column> = layout.secondary.into_iter().chain(layout.ages.iter().map(|band| band.0)).collect();
    let primary =
        layout.primary.map_or("1 in each household".into(), |column| format!("from {}", quoted(&column.name)));
    notes.info(format!(
        "Size from {}{}; primary cases {primary}; secondary cases from {}.",
        names(layout.size.or(layout.contacts)),
        if layout.size.is_none() { " plus the primary cases" } else { "" },
        names(secondary.iter().copied())
    ));

    let answers: Vec<usize> =
        secondary.iter().copied().chain(layout.size).chain(layout.contacts).map(|column| column.index).collect();
    drop_summaries(&mut rows, &mut notes);
    drop_footer(&mut rows, &answers, &mut notes);
    // Without an identifier, two households may well give the same answers.
    if columns.iter().any(|column| {
        column.says_only("household hh family id no number code timestamp")
            && 2 * column.distinct() > column.cells.len()
            && !answers.contains(&column.index)
    }) {
        drop_repeats(&mut rows, &mut notes);
    }
    repeat_by_frequency(&columns, "households families", &mut rows, &mut notes)?;
    let mut responses: Vec<Response> = rows.iter().map(|row| layout.response(row)).collect();
    // Forms use 99 or 999 for "not known", and one such size would outweigh dozens of households.
    let largest = (10.0
        * sample::median(responses.iter().filter_map(|response| response.size).map(|size| size as f64)))
    .max(40.0);
    responses.iter_mut().for_each(|response| response.size = response.size.filter(|size| *size as f64 <= largest));
    let mut spellings = foldhash::HashMap::default();
    for group in responses.iter_mut().filter_map(|response| response.group.as_mut()) {
        *group = spellings.entry(folded(group)).or_insert_with(|| group.clone()).clone();
    }
    Ok(Responses { responses, bands: layout.ages.iter().map(|(cases, _)| band_name(cases)).collect(), notes })
}

/// Removes footnotes and unlabelled sums below the last household.
fn drop_footer(rows: &mut Vec<Row>, answers: &[usize], notes: &mut Notes) {
    let is_footnote = |row: &Row| {
        answers.iter().all(|column| whole(row.cell(*column)).is_none()) && row.cell(0).chars().any(char::is_alphabetic)
    };
    let before = rows.len();
    while rows.last().is_some_and(is_footnote) {
        rows.pop();
    }
    // A row of sums under no label: every answer is the sum of those above it.
    if let [others @ .., last] = &rows[..]
        && others.len() > 2
    {
        let sum = |column: usize| others.iter().filter_map(|row| whole(row.cell(column))).sum::<u64>();
        if answers.iter().all(|column| whole(last.cell(*column)) == Some(sum(*column))) {
            rows.pop();
        }
    }
    if rows.len() < before {
        notes.info(format!("Skipped {} of totals or footnotes.", super::text::counted(before - rows.len(), "row")));
    }
}

impl<'c> Layout<'c> {
    fn find(columns: &'c Columns, named: &HouseholdColumns) -> Result<Self> {
        let is_yes_no = |column: &Column| column.mostly(|cell| yes_no(cell).is_some());
        let is_count = |column: &&Column| {
            column.mostly(|cell| whole(cell).is_some())
                && !column.says("rate percent sar date")
                && !column.says_only(CODE)
        };
        let counts: Vec<&Column> = columns.iter().filter(is_count).collect();
        let is_aged = |column: &Column| {
            // A question's own number, as in "Q3. How many...", is no age.
            let has_age = column
                .words
                .iter()
                .skip_while(|word| *word == "q" || word.parse::<u32>().is_ok())
                .any(|word| word.parse::<u32>().is_ok_and(|n| n < 120));
            (column.says(AGE) || has_age) && !column.says("including included incl")
        };
        let is_secondary = |column: &Column| {
            column.says("secondary sc")
                || (column.says(INFECTED)
                    && (is_aged(column) || !column.says("primary index first including included incl size")))
        };
        let (aged, plain): (Vec<&Column>, Vec<&Column>) = counts.iter().partition(|column| is_aged(column));
        let (secondary, bands) = match &columns.matching(&named.secondary, "--secondary-col")?[..] {
            [] => {
                let totals = || plain.iter().copied().filter(|column| is_secondary(column));
                let total = only(totals().filter(|column| column.says("secondary sc")))
                    .or_else(|| only(totals().filter(|column| !column.says("total") || column.words.len() > 2)));
                (
                    total,
                    aged.iter()
                        .copied()
                        .filter(|column| {
                            is_secondary(column) && !column.says_only("age of the primary index case cases")
                        })
                        .collect(),
                )
            }
            [total] => (Some(*total), Vec::new()),
            bands => (None, bands.to_vec()),
        };
        let free = || {
            plain.iter().copied().filter(|column| secondary.iter().chain(&bands).all(|used| used.index != column.index))
        };
        let size = columns.given_or(named.size.as_deref(), "--size-col", || {
            only(free().filter(|column| column.says("size hhsize tf"))).or_else(|| {
                only(free().filter(|column| {
                    column.says("members people persons residents occupants live* living") && !column.says(EXPOSED)
                }))
            })
        })?;
        let primary = columns.given_or(named.primary.as_deref(), "--primary-col", || {
            let says_primary = |column: &&Column| column.says("primary pc index first") && !column.says("id age sex");
            only(free().filter(|column| size.is_none_or(|size| size.index != column.index)).filter(says_primary))
                .or_else(|| {
                    only(
                        columns
                            .iter()
                            .filter(|column| is_yes_no(column))
                            .filter(says_primary)
                            .filter(|column| column.says("case cases infected time") || column.words.len() == 1)
                            .filter(|column| !column.says("vaccin* hospital* isolat* symptom* died")),
                    )
                })
                .or_else(|| {
                    only(columns.iter().filter(|column| {
                        is_yes_no(column) && column.says(INFECTED) && !column.says("secondary other else")
                    }))
                })
        })?;
        let contacts = only(free().filter(|column| column.says(EXPOSED) && column.words.len() <= 3));
        // "How many other people live with you?" leaves the primary case out.
        let counts_others =
            |column: &Column| named.size.is_none() && column.says("other others excluding besides apart except");
        let (size, contacts) = if size.is_some_and(counts_others) { (None, size) } else { (size, contacts) };
        if size.or(contacts).is_none() {
            return Err(columns.refuse("no column clearly holds the household's size", "Give --size-col"));
        }
        if secondary.is_none() && bands.is_empty() {
            return Err(columns.refuse(
                "no column clearly holds the secondary cases",
                "Give --secondary-col, once for a total or once for each age band",
            ));
        }
        let exposed_in = |band: &Column| {
            aged.iter()
                .copied()
                .find(|other| other.says(EXPOSED) && !is_secondary(other) && band_name(other) == band_name(band))
        };
        let group = columns.given_or(named.group.as_deref(), "--group-col", || {
            let is_group = |column: &&Column| {
                column.says("region district state province county group area city village site ward")
                    && !column.says("age")
                    && column.words.len() <= 8
            };
            columns.iter().filter(is_group).find(|column| !column.holds_numbers() || column.words.len() == 1)
        })?;
        Ok(Self {
            size,
            contacts,
            primary,
            secondary,
            ages: bands.into_iter().map(|band| (band, exposed_in(band))).collect(),
            group,
        })
    }

    fn response(&self, row: &Row) -> Response {
        let answer = |column: &Column| whole(row.cell(column.index));
        let primary = self
            .primary
            .map_or(Some(1), |column| answer(column).or_else(|| yes_no(row.cell(column.index)).map(u64::from)));
        // Forms leave a band blank where nobody fell ill; a household that left them all blank did not answer.
        let band =
            |(column, _): &(&Column, _)| if is_missing(row.cell(column.index)) { Some(0) } else { answer(column) };
        let answered = self.ages.iter().any(|(column, _)| answer(column).is_some());
        let by_age: Option<Vec<u64>> = self.ages.iter().map(band).collect::<Option<_>>().filter(|_| answered);
        Response {
            line: row.line,
            group: self.group.map(|column| row.cell(column.index).to_owned()).filter(|name| !name.is_empty()),
            size: self.size.map_or_else(|| Some(answer(self.contacts?)? + primary?), answer),
            primary,
            secondary: self.secondary.and_then(answer).or_else(|| Some(by_age.as_ref()?.iter().sum())),
            secondary_by_age: by_age.unwrap_or_default(),
            contacts_by_age: self.ages.iter().map(|(_, contacts)| contacts.and_then(answer)).collect(),
        }
    }
}

/// A count of people, in digits or as a small word.
fn whole(cell: &str) -> Option<u64> {
    const WORDS: [&str; 11] =
        ["zero none nil nobody", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"];
    let number = NumberColumn::from_iter([cell])
        .into_measures(None)
        .number(0)
        .filter(|n| (0.0..1e6).contains(n) && n.fract() == 0.0);
    number
        .map(|n| n as u64)
        .or_else(|| WORDS.iter().position(|names| is_in(&cell.to_lowercase(), names)).map(|n| n as u64))
}

/// The answer to a yes-or-no question. A bilingual form adds the word in its second language.
fn yes_no(cell: &str) -> Option<bool> {
    let first = words(cell).into_iter().next()?;
    (is_in(&first, YES) || is_in(&first, NO)).then(|| is_in(&first, YES))
}

/// The age band that a header speaks of: "under 10" from "How many aged under 10 were infected?".
fn band_name(column: &Column) -> String {
    let is_age = |word: &str| {
        (is_in(word, AGE) && !is_in(word, "age ages aged years yrs"))
            || is_in(word, "ten fifty")
            || word.parse::<u32>().is_ok_and(|n| n < 120)
    };
    let mut question: Vec<&str> = column
        .words
        .iter()
        .map(String::as_str)
        .skip_while(|word| *word == "q" || word.parse::<u32>().is_ok())
        .collect();
    if let Some(at) = question.windows(2).position(|pair| pair == ["covid", "19"]) {
        question.drain(at..at + 2);
    }
    match (question.iter().position(|word| is_age(word)), question.iter().rposition(|word| is_age(word))) {
        (Some(first), Some(last)) if last - first < 7 => question[first..=last].join(" "),
        _ => column.name.clone(),
    }
}

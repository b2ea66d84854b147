//! Surveys with a row for each person, gathered into households.

use super::layout::{HouseholdColumns, describe_primary, group_column, group_of};
use super::questions::{whole, yes_no};
use crate::input::cells::words::{is_in, mentions, words};
use crate::input::columns::{Column, Columns};
use crate::input::table::Row;
use crate::input::{Notes, Result};
use crate::model::household::Response;
use crate::text::{counted, quoted};
use foldhash::HashMap;

const HOUSEHOLD: &str = "household* hh* house home family* hogar haushalt hoco* cluster";
const PRIMARY: &str = "index primary case first";
const CONTACT: &str = "contact* member secondary exposed";
const INFECTED: &str = "infected infection positive ill sick case secondary result pcr outcome";

/// What the cells of a column of test results say, under any header.
const RESULTS: &str = "positive pos negative neg infected uninfected";

/// The columns of a survey of people.
pub struct People<'c> {
    household: &'c Column,
    /// Whether each is a primary case. Without it, every household has one among those who were
    /// infected.
    role: Option<&'c Column>,
    infected: &'c Column,
    size: Option<&'c Column>,
    group: Option<&'c Column>,
}

/// A yes or a no, in words, as a test's result, or as 1 and 0.
fn outcome(cell: &str) -> Option<bool> {
    match words(cell).first().map(String::as_str) {
        Some("positive" | "pos" | "infected") => Some(true),
        Some("negative" | "neg" | "uninfected" | "not") => Some(false),
        _ => yes_no(cell).or_else(|| match whole(cell)? {
            0 => Some(false),
            1 => Some(true),
            _ => None,
        }),
    }
}

fn is_primary(cell: &str) -> bool {
    (mentions(cell, PRIMARY) && !mentions(cell, CONTACT)) || outcome(cell) == Some(true)
}

fn is_size(column: &Column) -> bool {
    column.says("*size* members") && column.holds_numbers()
}

fn is_household(column: &Column) -> bool {
    let recurs = 3 * column.distinct() <= 2 * column.cells.len();
    let mut later_words = column.words.iter().skip(1);
    let is_identifier = later_words.all(|word| is_in(word, "id no number num nr code"));
    column.says(HOUSEHOLD) && is_identifier && !is_size(column) && recurs
}

fn is_yes_or_no(column: &Column) -> bool {
    5 * column.filled().filter_map(outcome).count() > 3 * column.filled_count()
}

fn is_role(column: &Column) -> bool {
    let has = |vocabulary: &str| column.filled().any(|cell| mentions(cell, vocabulary));
    (has(PRIMARY) && has(CONTACT)) || (column.says("index primary") && is_yes_or_no(column))
}

/// The column, other than that of the `role`, that most likely says who was infected.
fn likeliest_outcome<'c>(columns: &'c Columns, role: Option<&Column>) -> Option<&'c Column> {
    let is_a_result = |column: &Column| column.mostly(|cell| mentions(cell, RESULTS));
    let mut outcomes = columns
        .those(|column| (column.says(INFECTED) || is_a_result(column)) && is_yes_or_no(column));
    outcomes.retain(|column| role.is_none_or(|role| role.index != column.index));
    let vagueness = |column: &&Column| {
        (
            !column.says("infected infection"),
            !column.says(INFECTED),
            column.words.len(),
        )
    };
    outcomes.into_iter().min_by_key(vagueness)
}

/// Two or three in a column of outcomes are a household's cases.
fn is_of_a_person(column: &Column) -> bool {
    let mut counts = column.filled().filter_map(whole);
    !counts.any(|count| (2..=6).contains(&count))
}

impl<'c> People<'c> {
    /// The columns of the survey, if its rows are people: households recur, and each row was
    /// infected or not.
    pub fn find(columns: &'c Columns, named: &HouseholdColumns) -> Result<Option<Self>> {
        if named.secondary.len() > 1 {
            return Ok(None);
        }
        let first = |test: fn(&Column) -> bool| columns.iter().find(|column| test(column));
        let Some(household) = first(is_household) else {
            return Ok(None);
        };
        let role =
            columns.given_or(named.primary.as_deref(), "--primary-col", || first(is_role))?;
        let secondary = named.secondary.first().map(String::as_str);
        let likeliest = || likeliest_outcome(columns, role);
        let infected = columns.given_or(secondary, "--secondary-col", likeliest)?;
        let Some(infected) = infected.filter(|column| is_of_a_person(column)) else {
            return Ok(None);
        };
        let size = columns.given_or(named.size.as_deref(), "--size-col", || first(is_size))?;
        Ok(Some(Self {
            household,
            role,
            infected,
            size,
            group: group_column(columns, named)?,
        }))
    }

    /// Each household's answers, from the `rows` of its people.
    pub fn households(&self, rows: &[Row], notes: &mut Notes) -> Vec<Response> {
        let households = self.gather(rows);
        self.tell(&households, rows.len(), notes);
        households
            .iter()
            .map(|people| self.response(people))
            .collect()
    }

    /// The `rows` that name a household, by household.
    fn gather<'r>(&self, rows: &'r [Row]) -> Vec<Vec<&'r Row>> {
        let mut positions: HashMap<(&str, &str), usize> = HashMap::default();
        let mut households: Vec<Vec<&Row>> = Vec::new();
        for row in rows {
            let household = row.cell(self.household.index);
            if household.is_empty() {
                continue;
            }
            let group = self.group.map_or("", |column| row.cell(column.index));
            let position = *positions
                .entry((group, household))
                .or_insert(households.len());
            if position == households.len() {
                households.push(Vec::new());
            }
            households[position].push(row);
        }
        households
    }

    /// Notes how `households` came of so many `rows`, and who was left out.
    fn tell(&self, households: &[Vec<&Row>], rows: usize, notes: &mut Notes) {
        let people = || households.iter().flatten();
        let listed = people().count();
        let primary = describe_primary(self.role);
        notes.info(format!(
            "Each row is a person: {} in {} by {}; primary cases {primary}; infections from {}.",
            counted(listed, "row"),
            counted(households.len(), "household"),
            quoted(&self.household.name),
            quoted(&self.infected.name)
        ));
        if listed < rows {
            let left_out = counted(rows - listed, "row");
            notes.warn(format!("Left out {left_out} without a household."));
        }
        let contacts = people().filter(|row| !self.is_primary(row));
        let unknown = contacts
            .filter(|row| self.was_infected(row).is_none())
            .count();
        if unknown > 0 {
            let contacts = counted(unknown, "contact");
            notes.warn(format!("Left out {contacts} with no result."));
        }
        let partial = households
            .iter()
            .filter(|people| self.is_partial(people))
            .count();
        if partial > 0 {
            notes.warn(format!(
                "{} with fewer rows than members: only those listed count.",
                counted(partial, "household")
            ));
        }
    }

    /// Whether a household's stated size is more than its `people`.
    fn is_partial(&self, people: &[&Row]) -> bool {
        let Some(column) = self.size else {
            return false;
        };
        let stated = whole(people[0].cell(column.index));
        stated.is_some_and(|size| size > people.len() as u64)
    }

    fn is_primary(&self, row: &Row) -> bool {
        self.role
            .is_some_and(|column| is_primary(row.cell(column.index)))
    }

    fn was_infected(&self, row: &Row) -> Option<bool> {
        outcome(row.cell(self.infected.index))
    }

    fn response(&self, people: &[&Row]) -> Response {
        let primary = people.iter().filter(|row| self.is_primary(row)).count() as u64;
        let contacts = people.iter().filter(|row| !self.is_primary(row));
        let results: Vec<bool> = contacts.filter_map(|row| self.was_infected(row)).collect();
        let others = results.iter().filter(|infected| **infected).count() as u64;
        let unmarked = if self.role.is_none() {
            others.min(1)
        } else {
            0
        };
        Response {
            line: people[0].line,
            group: group_of(people[0], self.group),
            size: Some(primary + results.len() as u64),
            primary: Some(primary + unmarked),
            secondary: Some(others - unmarked),
            secondary_by_age: Vec::new(),
            contacts_by_age: Vec::new(),
        }
    }
}

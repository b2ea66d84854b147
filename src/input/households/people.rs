//! Surveys with a row for each person, gathered into households.

use super::answers::{whole, yes_no};
use super::layout::{HouseholdColumns, group_column};
use crate::input::cells::words::{is_in, words};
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

/// The columns of a survey of people.
pub struct People<'c> {
    household: &'c Column,
    /// Whether each is a primary case. Without it, every household has one among those who were infected.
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
        _ => yes_no(cell).or_else(|| {
            whole(cell)
                .filter(|count| *count <= 1)
                .map(|count| count == 1)
        }),
    }
}

fn says(cell: &str, vocabulary: &str) -> bool {
    words(cell).iter().any(|word| is_in(word, vocabulary))
}

fn is_primary(cell: &str) -> bool {
    (says(cell, PRIMARY) && !says(cell, CONTACT)) || outcome(cell) == Some(true)
}

impl<'c> People<'c> {
    /// The columns of the survey, if its rows are people: households recur, and each row was infected or not.
    pub fn find(columns: &'c Columns, named: &HouseholdColumns) -> Result<Option<Self>> {
        let is_size = |column: &Column| column.says("*size* members") && column.holds_numbers();
        let is_household = |column: &&Column| {
            let recurs = 3 * column.distinct() <= 2 * column.cells.len();
            let is_identifier = column
                .words
                .iter()
                .skip(1)
                .all(|word| is_in(word, "id no number num nr code"));
            column.says(HOUSEHOLD) && is_identifier && !is_size(column) && recurs
        };
        let is_yes_or_no = |column: &Column| {
            5 * column.filled().filter_map(outcome).count() > 3 * column.filled().count()
        };
        let is_role = |column: &Column| {
            let has = |vocabulary: &str| column.filled().any(|cell| says(cell, vocabulary));
            (has(PRIMARY) && has(CONTACT)) || (column.says("index primary") && is_yes_or_no(column))
        };
        let Some(household) = columns
            .iter()
            .find(is_household)
            .filter(|_| named.secondary.len() <= 1)
        else {
            return Ok(None);
        };
        let role = columns.given_or(named.primary.as_deref(), "--primary-col", || {
            columns.iter().find(|column| is_role(column))
        })?;
        let outcomes = columns
            .iter()
            .filter(|column| role.is_none_or(|role| role.index != column.index));
        let outcomes = outcomes.filter(|column| column.says(INFECTED) && is_yes_or_no(column));
        let likeliest = || {
            outcomes.min_by_key(|column| (!column.says("infected infection"), column.words.len()))
        };
        let infected = columns.given_or(
            named.secondary.first().map(String::as_str),
            "--secondary-col",
            likeliest,
        )?;
        // Two or three in that column are a household's cases.
        let is_of_a_person = |column: &&Column| {
            !column
                .filled()
                .filter_map(whole)
                .any(|count| (2..=6).contains(&count))
        };
        let Some(infected) = infected.filter(is_of_a_person) else {
            return Ok(None);
        };
        let size = columns.given_or(named.size.as_deref(), "--size-col", || {
            columns.iter().find(|column| is_size(column))
        })?;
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
        let mut positions: HashMap<(&str, &str), usize> = HashMap::default();
        let mut households: Vec<Vec<&Row>> = Vec::new();
        let named = || {
            rows.iter()
                .filter(|row| !row.cell(self.household.index).is_empty())
        };
        for row in named() {
            let key = (
                self.group.map_or("", |column| row.cell(column.index)),
                row.cell(self.household.index),
            );
            let position = *positions.entry(key).or_insert(households.len());
            households.resize_with(households.len().max(position + 1), Vec::new);
            households[position].push(row);
        }
        let primary = self.role.map_or("1 in each household".into(), |column| {
            format!("from {}", quoted(&column.name))
        });
        notes.info(format!(
            "Each row is a person: {} in {} by {}; primary cases {primary}; infections from {}.",
            counted(named().count(), "row"),
            counted(households.len(), "household"),
            quoted(&self.household.name),
            quoted(&self.infected.name)
        ));
        if named().count() < rows.len() {
            notes.warn(format!(
                "Left out {} without a household.",
                counted(rows.len() - named().count(), "row")
            ));
        }
        let unknown = named()
            .filter(|row| !self.is_primary(row) && self.was_infected(row).is_none())
            .count();
        if unknown > 0 {
            let contacts = counted(unknown, "contact");
            notes.warn(format!("Left out {contacts} with no result."));
        }
        let stated = |people: &[&Row]| {
            self.size
                .and_then(|column| whole(people[0].cell(column.index)))
        };
        let partial = households
            .iter()
            .filter(|people| stated(people).is_some_and(|size| size > people.len() as u64))
            .count();
        if partial > 0 {
            notes.warn(format!(
                "{} with fewer rows than members: only those listed count.",
                counted(partial, "household")
            ));
        }
        households
            .iter()
            .map(|people| self.response(people))
            .collect()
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
        let others = people
            .iter()
            .filter(|row| !self.is_primary(row) && self.was_infected(row) == Some(true))
            .count() as u64;
        let unmarked = if self.role.is_none() {
            others.min(1)
        } else {
            0
        };
        Response {
            line: people[0].line,
            group: self
                .group
                .map(|column| people[0].cell(column.index).to_owned())
                .filter(|name| !name.is_empty()),
            size: Some(
                primary
                    + people
                        .iter()
                        .filter(|row| !self.is_primary(row) && self.was_infected(row).is_some())
                        .count() as u64,
            ),
            primary: Some(primary + unmarked),
            secondary: Some(others - unmarked),
            secondary_by_age: Vec::new(),
            contacts_by_age: Vec::new(),
        }
    }
}

//! The columns of a survey with a row for each household.

use super::questions::{
    EXPOSED, counts_others, exposed_in, is_aged, is_count, primary_count, primary_yes_no,
    secondary_bands, secondary_total, size_column, whole, yes_no,
};
use crate::input::Result;
use crate::input::cells::words::is_missing;
use crate::input::columns::{Column, Columns, only_where};
use crate::input::table::Row;
use crate::model::household::Response;
use crate::text::quoted;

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

/// What each column holds.
pub struct SurveyLayout<'c> {
    pub size: Option<&'c Column>,
    /// The people exposed, which with the primary cases gives the size.
    pub contacts: Option<&'c Column>,
    pub primary: Option<&'c Column>,
    pub secondary: Option<&'c Column>,
    pub ages: Vec<Band<'c>>,
    pub group: Option<&'c Column>,
}

/// The columns of one age band.
pub struct Band<'c> {
    /// Its secondary cases.
    pub cases: &'c Column,
    /// Its people exposed.
    exposed: Option<&'c Column>,
}

impl<'c> SurveyLayout<'c> {
    /// Follows what the user `named`, and recognises the rest.
    pub fn find(columns: &'c Columns, named: &HouseholdColumns) -> Result<Self> {
        let counts = columns.iter().filter(|column| is_count(column));
        let (aged, plain): (Vec<&Column>, Vec<&Column>) =
            counts.partition(|column| is_aged(column));
        let (secondary, bands) = match &columns.matching(&named.secondary, "--secondary-col")?[..] {
            [] => (secondary_total(&plain), secondary_bands(&aged)),
            [total] => (Some(*total), Vec::new()),
            bands => (None, bands.to_vec()),
        };
        let mut free = plain;
        for used in secondary.iter().chain(&bands) {
            free.retain(|column| column.index != used.index);
        }
        let mut size =
            columns.given_or(named.size.as_deref(), "--size-col", || size_column(&free))?;
        let recognised = || primary_count(&free, size).or_else(|| primary_yes_no(columns));
        let primary = columns.given_or(named.primary.as_deref(), "--primary-col", recognised)?;
        let mut contacts = only_where(&free, |column| {
            column.says(EXPOSED) && column.words.len() <= 3
        });
        if named.size.is_none() && size.is_some_and(counts_others) {
            contacts = size.take();
        }
        if size.or(contacts).is_none() {
            let cause = "no column clearly holds the household's size";
            return Err(columns.refuse(cause, "Give --size-col"));
        }
        if secondary.is_none() && bands.is_empty() {
            return Err(columns.refuse(
                "no column clearly holds the secondary cases",
                "Give --secondary-col, once for a total or once for each age band",
            ));
        }
        let band = |cases| Band {
            cases,
            exposed: exposed_in(cases, &aged),
        };
        Ok(Self {
            size,
            contacts,
            primary,
            secondary,
            ages: bands.into_iter().map(band).collect(),
            group: group_column(columns, named)?,
        })
    }

    /// One household's answers.
    pub fn response(&self, row: &Row) -> Response {
        let answer = |column: &Column| whole(row.cell(column.index));
        let primary = match self.primary {
            Some(column) => count_or_yes_no(row.cell(column.index)),
            None => Some(1),
        };
        let size = match (self.size, self.contacts.and_then(answer), primary) {
            (Some(column), ..) => answer(column),
            (None, Some(contacts), Some(primary)) => Some(contacts + primary),
            _ => None,
        };
        let by_age = self.secondary_by_age(row);
        let in_bands = by_age.as_ref().map(|cases| cases.iter().sum());
        let exposed = |band: &Band| band.exposed.and_then(answer);
        Response {
            line: row.line,
            group: group_of(row, self.group),
            size,
            primary,
            secondary: self.secondary.and_then(answer).or(in_bands),
            secondary_by_age: by_age.unwrap_or_default(),
            contacts_by_age: self.ages.iter().map(exposed).collect(),
        }
    }

    /// Forms leave a band blank where nobody fell ill; a household that left them all blank did not
    /// answer.
    fn secondary_by_age(&self, row: &Row) -> Option<Vec<u64>> {
        let cells = || self.ages.iter().map(|band| row.cell(band.cases.index));
        if cells().all(|cell| whole(cell).is_none()) {
            return None;
        }
        let cases = |cell| {
            if is_missing(cell) {
                Some(0)
            } else {
                whole(cell)
            }
        };
        cells().map(cases).collect()
    }
}

fn count_or_yes_no(cell: &str) -> Option<u64> {
    whole(cell).or_else(|| yes_no(cell).map(u64::from))
}

/// The group that `row` names in `column`, if it names one.
pub fn group_of(row: &Row, column: Option<&Column>) -> Option<String> {
    let name = row.cell(column?.index);
    (!name.is_empty()).then(|| name.to_owned())
}

/// How the notes say where the primary cases come from.
pub fn describe_primary(column: Option<&Column>) -> String {
    match column {
        Some(column) => format!("from {}", quoted(&column.name)),
        None => "1 in each household".into(),
    }
}

/// The column of regions or groups.
pub fn group_column<'c>(
    columns: &'c Columns,
    named: &HouseholdColumns,
) -> Result<Option<&'c Column>> {
    let is_group = |column: &&Column| {
        let is_a_place =
            column.says("region district state province county group area city village site ward");
        is_a_place
            && !column.says("age")
            && column.words.len() <= 8
            && (!column.holds_numbers() || column.words.len() == 1)
    };
    columns.given_or(named.group.as_deref(), "--group-col", || {
        columns.iter().find(is_group)
    })
}

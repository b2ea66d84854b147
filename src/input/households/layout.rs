//! The columns of a survey with a row for each household.

use super::answers::{whole, yes_no};
use crate::input::Result;
use crate::input::cells::words::{is_in, is_missing};
use crate::input::columns::{CODE, Column, Columns, only};
use crate::input::table::Row;
use crate::model::household::Response;

const AGE: &str = "age ages aged under over above below between older younger years yrs child* kids adolescent* teen* \
                   adult* elder* senior* plus";
const INFECTED: &str = "secondary sc infected infections positive ill sick caught contracted cases";
const EXPOSED: &str = "contact* exposed susceptible*";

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
pub struct Layout<'c> {
    pub size: Option<&'c Column>,
    /// The people exposed, which with the primary cases gives the size.
    pub contacts: Option<&'c Column>,
    pub primary: Option<&'c Column>,
    pub secondary: Option<&'c Column>,
    /// Each age band's secondary cases, and its people exposed.
    pub ages: Vec<(&'c Column, Option<&'c Column>)>,
    pub group: Option<&'c Column>,
}

impl<'c> Layout<'c> {
    /// Follows what the user `named`, and recognises the rest.
    pub fn find(columns: &'c Columns, named: &HouseholdColumns) -> Result<Self> {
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
                    && (is_aged(column)
                        || !column.says("primary index first including included incl size")))
        };
        let (aged, plain): (Vec<&Column>, Vec<&Column>) =
            counts.iter().partition(|column| is_aged(column));
        let (secondary, bands) = match &columns.matching(&named.secondary, "--secondary-col")?[..] {
            [] => {
                let totals = || plain.iter().copied().filter(|column| is_secondary(column));
                let total =
                    only(totals().filter(|column| column.says("secondary sc"))).or_else(|| {
                        only(
                            totals()
                                .filter(|column| !column.says("total") || column.words.len() > 2),
                        )
                    });
                (
                    total,
                    aged.iter()
                        .copied()
                        .filter(|column| {
                            is_secondary(column)
                                && !column.says_only("age of the primary index case cases")
                        })
                        .collect(),
                )
            }
            [total] => (Some(*total), Vec::new()),
            bands => (None, bands.to_vec()),
        };
        let free = || {
            plain.iter().copied().filter(|column| {
                secondary
                    .iter()
                    .chain(&bands)
                    .all(|used| used.index != column.index)
            })
        };
        let size = columns.given_or(named.size.as_deref(), "--size-col", || {
            only(free().filter(|column| column.says("size hhsize tf"))).or_else(|| {
                only(free().filter(|column| {
                    column.says("members people persons residents occupants live* living")
                        && !column.says(EXPOSED)
                }))
            })
        })?;
        let primary = columns.given_or(named.primary.as_deref(), "--primary-col", || {
            let says_primary = |column: &&Column| {
                column.says("primary pc index first") && !column.says("id age sex")
            };
            only(
                free()
                    .filter(|column| size.is_none_or(|size| size.index != column.index))
                    .filter(says_primary),
            )
            .or_else(|| {
                only(
                    columns
                        .iter()
                        .filter(|column| is_yes_no(column))
                        .filter(says_primary)
                        .filter(|column| {
                            column.says("case cases infected time") || column.words.len() == 1
                        })
                        .filter(|column| !column.says("vaccin* hospital* isolat* symptom* died")),
                )
            })
            .or_else(|| {
                only(columns.iter().filter(|column| {
                    is_yes_no(column)
                        && column.says(INFECTED)
                        && !column.says("secondary other else")
                }))
            })
        })?;
        let contacts =
            only(free().filter(|column| column.says(EXPOSED) && column.words.len() <= 3));
        // "How many other people live with you?" leaves the primary case out.
        let counts_others = |column: &Column| {
            named.size.is_none() && column.says("other others excluding besides apart except")
        };
        let (size, contacts) = if size.is_some_and(counts_others) {
            (None, size)
        } else {
            (size, contacts)
        };
        if size.or(contacts).is_none() {
            return Err(columns.refuse(
                "no column clearly holds the household's size",
                "Give --size-col",
            ));
        }
        if secondary.is_none() && bands.is_empty() {
            return Err(columns.refuse(
                "no column clearly holds the secondary cases",
                "Give --secondary-col, once for a total or once for each age band",
            ));
        }
        let exposed_in = |band: &Column| {
            aged.iter().copied().find(|other| {
                other.says(EXPOSED) && !is_secondary(other) && band_name(other) == band_name(band)
            })
        };
        let group = group_column(columns, named)?;
        Ok(Self {
            size,
            contacts,
            primary,
            secondary,
            ages: bands
                .into_iter()
                .map(|band| (band, exposed_in(band)))
                .collect(),
            group,
        })
    }

    /// One household's answers.
    pub fn response(&self, row: &Row) -> Response {
        let answer = |column: &Column| whole(row.cell(column.index));
        let primary = self.primary.map_or(Some(1), |column| {
            answer(column).or_else(|| yes_no(row.cell(column.index)).map(u64::from))
        });
        // Forms leave a band blank where nobody fell ill; a household that left them all blank did not answer.
        let band = |(column, _): &(&Column, _)| {
            if is_missing(row.cell(column.index)) {
                Some(0)
            } else {
                answer(column)
            }
        };
        let answered = self.ages.iter().any(|(column, _)| answer(column).is_some());
        let by_age: Option<Vec<u64>> = self
            .ages
            .iter()
            .map(band)
            .collect::<Option<_>>()
            .filter(|_| answered);
        Response {
            line: row.line,
            group: self
                .group
                .map(|column| row.cell(column.index).to_owned())
                .filter(|name| !name.is_empty()),
            size: self
                .size
                .map_or_else(|| Some(answer(self.contacts?)? + primary?), answer),
            primary,
            secondary: self
                .secondary
                .and_then(answer)
                .or_else(|| Some(by_age.as_ref()?.iter().sum())),
            secondary_by_age: by_age.unwrap_or_default(),
            contacts_by_age: self
                .ages
                .iter()
                .map(|(_, contacts)| contacts.and_then(answer))
                .collect(),
        }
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

/// The age band that a header speaks of: "under 10" from "How many aged under 10 were infected?".
pub fn band_name(column: &Column) -> String {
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
    match (
        question.iter().position(|word| is_age(word)),
        question.iter().rposition(|word| is_age(word)),
    ) {
        (Some(first), Some(last)) if last - first < 7 => question[first..=last].join(" "),
        _ => column.name.clone(),
    }
}

//! Which columns of a file of pairs hold what.

use crate::input::Result;
use crate::input::columns::{CODE, Column, Columns, only};

const INFECTOR: &str = "infector* index primary source parent donor first from 1";
const INFECTEE: &str = "infectee* secondary contact recipient child offspring target second to 2";

/// The words for the two ends of a window.
const ENDS: [&str; 2] = [
    "start earliest lower lwr left min",
    "end latest upper upr right max",
];

/// EpiEstim's names for the ends of the infector's window, and of the infectee's.
const EPIESTIM: [[&str; 2]; 2] = [["el", "er"], ["sl", "sr"]];

/// The last day on which an infectee's onset could have been seen, written as the file writes onsets.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum TracedUntil {
    /// A date.
    Date(chrono::NaiveDate),
    /// The number of a day.
    Day(f64),
}

/// What the user said of the file.
#[derive(Debug, Clone, Default)]
pub struct PairColumns {
    /// The infector's onset, or the start of its window.
    pub infector: Option<String>,
    /// The infectee's onset, or the start of its window.
    pub infectee: Option<String>,
    /// The end of the infector's window.
    pub infector_end: Option<String>,
    /// The end of the infectee's window.
    pub infectee_end: Option<String>,
    /// The interval in days.
    pub interval: Option<String>,
    /// When tracing stopped.
    pub traced_until: Option<TracedUntil>,
}

impl PairColumns {
    /// Whether the user asked for something that only onsets can give.
    pub(super) fn needs_onsets(&self) -> bool {
        let named = [
            &self.infector,
            &self.infectee,
            &self.infector_end,
            &self.infectee_end,
        ];
        self.traced_until.is_some() || named.iter().any(|name| name.is_some())
    }
}

/// The first and last column of the infector's window, and of the infectee's. A plain onset is both ends of its own.
pub type Windows<'c> = [[&'c Column; 2]; 2];

/// The columns of the two onsets.
pub fn onsets<'c>(columns: &'c Columns, named: &PairColumns) -> Result<Windows<'c>> {
    let is_unaided = named.infector.is_none() && named.infectee.is_none();
    let recognised = windows(columns).filter(|_| is_unaided);
    let [infector, infectee] = match (plain_onsets(columns, named), recognised) {
        (Ok(plain), Some(found)) if plain.iter().all(|onset| is_among(onset, found)) => found,
        (Ok(plain), _) => plain.map(|onset| [onset; 2]),
        (Err(refusal), found) => found.ok_or(refusal)?,
    };
    let infector_end =
        columns.given_or(named.infector_end.as_deref(), "--infector-end-col", || None)?;
    let infectee_end =
        columns.given_or(named.infectee_end.as_deref(), "--infectee-end-col", || None)?;
    Ok([
        [infector[0], infector_end.unwrap_or(infector[1])],
        [infectee[0], infectee_end.unwrap_or(infectee[1])],
    ])
}

fn is_among(column: &Column, windows: Windows) -> bool {
    windows
        .as_flattened()
        .iter()
        .any(|end| end.index == column.index)
}

/// The windows that the headers name. One of the two may be a plain onset.
fn windows(columns: &Columns) -> Option<Windows<'_>> {
    let usable = || {
        columns
            .iter()
            .filter(|column| column.holds_dates() || column.holds_numbers())
    };
    let of = |role: &str, other: &str, short: [&str; 2]| {
        let own = || {
            usable().filter(|column| column.says(role) && !column.says(other) && !column.says(CODE))
        };
        let end = |which: usize| {
            let by_short_name = only(usable().filter(|column| column.says_only(short[which])));
            by_short_name.or_else(|| only(own().filter(|column| column.says(ENDS[which]))))
        };
        let plain = || only(own().filter(|column| column.says("onset*"))).map(|onset| [onset; 2]);
        end(0).zip(end(1)).map(<[_; 2]>::from).or_else(plain)
    };
    Some([
        of(INFECTOR, "infectee* secondary", EPIESTIM[0])?,
        of(INFECTEE, "infector* primary", EPIESTIM[1])?,
    ])
}

/// The one column that holds intervals, if there is one.
pub fn interval(columns: &Columns) -> Option<&Column> {
    let numeric = || {
        columns
            .iter()
            .filter(|column| column.holds_numbers() && !column.says(CODE))
    };
    only(numeric().filter(|column| {
        column.says("si") || (column.says("serial*") && !column.says("no number"))
    }))
    .or_else(|| only(numeric().filter(|column| column.says_only("interval* day days in d"))))
    .or_else(|| only(numeric().filter(|column| column.says_only("days gap delay lag"))))
    .or_else(|| only(numeric()).filter(|_| columns.len() == 1))
}

fn plain_onsets<'c>(columns: &'c Columns, named: &PairColumns) -> Result<[&'c Column; 2]> {
    let dated = || {
        columns.iter().filter(|column| {
            column.holds_dates()
                || (column.holds_numbers()
                    && column.says("onset* date day symptom*")
                    && !column.says("interval delay"))
        })
    };
    let mut candidates: Vec<&Column> = dated().filter(|column| column.says("onset*")).collect();
    if candidates.len() < 2 {
        candidates = dated().collect();
    }
    let of = |role: &str, other: &str| {
        only(
            candidates
                .iter()
                .copied()
                .filter(|column| column.says(role) && !column.says(other)),
        )
    };
    let infector = columns.given_or(named.infector.as_deref(), "--infector-col", || {
        of(INFECTOR, "infectee* secondary")
    })?;
    let infectee = columns.given_or(named.infectee.as_deref(), "--infectee-col", || {
        of(INFECTEE, "infector* primary")
    })?;
    let the_other = |known: Option<&Column>| {
        only(
            candidates
                .iter()
                .copied()
                .filter(|column| known.is_some_and(|known| known.index != column.index)),
        )
    };
    match (
        infector.or_else(|| the_other(infectee)),
        infectee.or_else(|| the_other(infector)),
    ) {
        (Some(infector), Some(infectee)) if infector.index != infectee.index => {
            Ok([infector, infectee])
        }
        _ => Err(columns.refuse(
            "it is not clear which columns hold the two onsets or the interval",
            "Give --infector-col and --infectee-col, or --interval-col",
        )),
    }
}

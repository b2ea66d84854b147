//! Which columns of a file of pairs hold what.

use crate::input::Result;
use crate::input::columns::{CODE, Column, Columns, only_where, vocabulary};

/// The words for one of the two people of a pair.
struct PairMember {
    words: &'static str,
    /// The words that plainly name the other one.
    opposite: &'static str,
    /// EpiEstim's names for the ends of their window.
    epiestim: [&'static str; 2],
}

const INFECTOR: PairMember = PairMember {
    words: "infector* index primary source parent donor first from 1",
    opposite: "infectee* secondary",
    epiestim: ["el", "er"],
};

const INFECTEE: PairMember = PairMember {
    words: "infectee* secondary contact recipient child offspring target second to 2",
    opposite: "infector* primary",
    epiestim: ["sl", "sr"],
};

impl PairMember {
    fn fits(&self, column: &Column) -> bool {
        column.says(self.words) && !column.says(self.opposite)
    }
}

/// Events whose dates are no onsets.
const OTHER_EVENTS: &str = "entry entered created updated modified last expos* birth dob death died \
                            admi* discharge* visit* follow* interview* vaccin*";

/// The words for the two ends of a window.
const ENDS: [&str; 2] = [
    "start earliest lower lwr left min",
    "end latest upper upr right max",
];

/// The last day on which an infectee's onset could have been seen, written as the file writes
/// onsets.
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
    /// Whether the user named any column.
    pub(super) fn names_a_column(&self) -> bool {
        let named = [
            &self.infector,
            &self.infectee,
            &self.infector_end,
            &self.infectee_end,
            &self.interval,
        ];
        named.iter().any(|name| name.is_some())
    }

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

/// The first and last column of the infector's window, and of the infectee's. A plain onset is both
/// ends of its own.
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
    let mut ends = windows.as_flattened().iter();
    ends.any(|end| end.index == column.index)
}

/// The windows that the headers name. One of the two may be a plain onset.
fn windows(columns: &Columns) -> Option<Windows<'_>> {
    let usable = columns.those(|column| column.holds_dates() || column.holds_numbers());
    let infector = window(&usable, &INFECTOR)?;
    let infectee = window(&usable, &INFECTEE)?;
    Some([infector, infectee])
}

/// The two ends of the window of `role` among the `usable` columns, or its plain onset twice.
fn window<'c>(usable: &[&'c Column], role: &PairMember) -> Option<[&'c Column; 2]> {
    let mut own = usable.to_vec();
    own.retain(|column| role.fits(column) && !column.says(CODE));
    let end = |which: usize| {
        let by_short_name = only_where(usable, |column| column.says_only(role.epiestim[which]));
        by_short_name.or_else(|| only_where(&own, |column| column.says(ENDS[which])))
    };
    if let (Some(start), Some(end)) = (end(0), end(1)) {
        return Some([start, end]);
    }
    let onset = only_where(&own, |column| column.says("onset*"))?;
    Some([onset; 2])
}

/// The one column that holds intervals, if there is one.
pub fn interval(columns: &Columns) -> Option<&Column> {
    let numeric = columns.those(|column| column.holds_numbers() && !column.says(CODE));
    let says_serial = |column: &Column| {
        column.says("si") || (column.says("serial*") && !column.says("no number"))
    };
    let called = |vocabulary: &str| only_where(&numeric, |column| column.says_only(vocabulary));
    only_where(&numeric, says_serial)
        .or_else(|| called("interval* day days in d"))
        .or_else(|| called("days gap delay lag"))
        .or_else(|| only_where(&numeric, |_| columns.len() == 1))
}

fn may_be_onsets(column: &Column) -> bool {
    let says_days = column.says("onset* date day symptom*") && !column.says("interval delay");
    let is_another_event = column.says(OTHER_EVENTS) && !column.says(vocabulary::ONSET);
    !is_another_event && (column.holds_dates() || (says_days && column.holds_numbers()))
}

fn plain_onsets<'c>(columns: &'c Columns, named: &PairColumns) -> Result<[&'c Column; 2]> {
    let mut candidates = columns.those(|column| column.says("onset*") && may_be_onsets(column));
    if candidates.len() < 2 {
        candidates = columns.those(may_be_onsets);
    }
    let of = |role: PairMember| only_where(&candidates, |column| role.fits(column));
    let infector =
        columns.given_or(named.infector.as_deref(), "--infector-col", || of(INFECTOR))?;
    let infectee =
        columns.given_or(named.infectee.as_deref(), "--infectee-col", || of(INFECTEE))?;
    let the_other = |known: Option<&Column>| {
        let known = known?;
        // Being left over does not make a date an onset, unless its header says no more than that.
        let other = only_where(&candidates, |column| column.index != known.index)?;
        (other.says(vocabulary::ONSET) || other.says_only("date day case patient of"))
            .then_some(other)
    };
    let infector_or_other = infector.or_else(|| the_other(infectee));
    let infectee_or_other = infectee.or_else(|| the_other(infector));
    match (infector_or_other, infectee_or_other) {
        (Some(infector), Some(infectee)) if infector.index != infectee.index => {
            Ok([infector, infectee])
        }
        _ => Err(columns.refuse(
            "it is not clear which columns hold the two onsets or the interval",
            "Give --infector-col and --infectee-col, or --interval-col; for a line list, --id-col and \
                 --infected-by-col, or a table of --links",
        )),
    }
}

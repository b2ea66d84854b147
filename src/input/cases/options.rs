//! What the user can settle about a case file.

use super::companions::Companion;
use crate::model::nowcast::StatedDelay;
use chrono::NaiveDate;
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

/// What a count means.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Counts {
    /// New cases since the report before.
    Daily,
    /// All cases so far.
    Cumulative,
}

/// What to do with rows that share a date and region but differ.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Duplicates {
    /// Add them up.
    Sum,
    /// Keep the one furthest down the file.
    Last,
}

impl Duplicates {
    /// The value of `--duplicates`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sum => "sum",
            Self::Last => "last",
        }
    }
}

/// What a day without a row means.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Gaps {
    /// The next report covers it.
    Spread,
    /// It had no cases.
    Zero,
    /// Its cases are lost.
    Unknown,
}

/// Which day of its week a weekly row's date is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum WeekDate {
    /// The first.
    Start,
    /// The last.
    End,
}

/// How to read a case file. Whatever is left unset is worked out from the file, or asked for.
#[derive(Debug, Clone, Default)]
pub struct CaseOptions {
    /// The column of dates.
    pub date_column: Option<String>,
    /// The column of counts, or several that are each a region. `*` stands for any text.
    pub count_columns: Vec<String>,
    /// The columns of regions, outermost first.
    pub region_columns: Vec<String>,
    /// The column of imported cases.
    pub imported_column: Option<String>,
    /// The column of the days on which rows' cases became known.
    pub report_column: Option<String>,
    /// The column of the editions that rows belong to.
    pub edition_column: Option<String>,
    /// The days from a case's date to its report, where nothing else tells.
    pub report_delay: Option<StatedDelay>,
    /// Whether to take counts at face value, however late reports come.
    pub no_nowcast: bool,
    /// Columns and the values that a row must have in them. Values for one column are alternatives.
    pub filters: Vec<(String, String)>,
    /// What a count means.
    pub counts: Option<Counts>,
    /// Whether a row is a case.
    pub line_list: bool,
    /// What to do with conflicting rows.
    pub duplicates: Option<Duplicates>,
    /// What a day without a row means. Otherwise the reports around it decide.
    pub gaps: Option<Gaps>,
    /// Days whose counts say nothing.
    pub excluded: Vec<RangeInclusive<NaiveDate>>,
    /// Days on which reporting is low.
    pub holidays: BTreeSet<NaiveDate>,
    /// The columns that count something else beside the cases.
    pub companions: Vec<(Companion, String)>,
    /// Which day of its week a weekly row's date is.
    pub week_date: Option<WeekDate>,
    /// The date of day number 1.
    pub day_one: Option<NaiveDate>,
    /// The year in which dates that have none begin.
    pub year: Option<u16>,
    /// Whether to read on past unreadable rows however many there are.
    pub skip_bad_rows: bool,
    /// Whether to keep dates that look like typos.
    pub keep_far_dates: bool,
    /// The last date to read, or the day on which to take the file as it was known.
    pub as_of: Option<NaiveDate>,
    /// How many days to set aside at the end.
    pub drop_last: usize,
}

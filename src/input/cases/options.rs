//! What the user can settle about a case file.

use crate::input::cells::dates::WeekCalendar;
use crate::input::choice::{Choice, Counts, DatePart, Duplicates, Gaps, WeekDate};
use crate::input::line_list::PersonColumns;
use crate::input::table::TableOptions;
use crate::model::delay::StatedDelay;
use crate::model::forecasting::capacity::Resource;
use chrono::NaiveDate;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

/// What a column beside the cases counts, on the same dates.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Companion {
    /// Tests done.
    Tests,
    /// Deaths, by their own dates.
    Deaths,
    /// The people who live there.
    Residents,
    /// The patients who use a resource.
    InUse(Resource),
}

impl Companion {
    /// The flag that names its column.
    pub fn flag(self) -> &'static str {
        match self {
            Self::Tests => "--tests-col",
            Self::Deaths => "--deaths-col",
            Self::Residents => "--residents-col",
            Self::InUse(_) => "--in-use",
        }
    }

    /// What it counts, in a few words.
    pub fn noun(self) -> String {
        match self {
            Self::Tests => "tests".into(),
            Self::Deaths => "deaths".into(),
            Self::Residents => "residents".into(),
            Self::InUse(resource) => format!("{} in use", resource.plural()),
        }
    }
}

/// How to read a case file. Whatever is left unset is worked out from the file, or asked for.
#[derive(Debug, Clone, Default)]
pub struct CaseOptions {
    /// The column of dates.
    pub date_column: Option<String>,
    /// The columns of the parts of each date, in its place.
    pub date_parts: BTreeMap<DatePart, String>,
    /// The column of counts, or several that are each a region. `*` stands for any text.
    pub count_columns: Vec<String>,
    /// The columns of regions, outermost first.
    pub region_columns: Vec<String>,
    /// The column of diseases.
    pub disease_column: Option<String>,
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
    /// Columns and the values that a row must not have in them.
    pub exclusions: Vec<(String, String)>,
    /// What a count means.
    pub counts: Option<Counts>,
    /// Whether a row is a case.
    pub line_list: bool,
    /// The columns that tell of a line list's people.
    pub persons: PersonColumns,
    /// Whether to read what the file tells of people and deaths, which most commands have no use for.
    pub reads_outbreak: bool,
    /// What to do with conflicting rows.
    pub duplicates: Option<Duplicates>,
    /// What a day without a row means. Otherwise the reports around it decide.
    pub gaps: Option<Gaps>,
    /// Days whose counts say nothing.
    pub excluded: Vec<RangeInclusive<NaiveDate>>,
    /// Days on which reporting is low.
    pub holidays: BTreeSet<NaiveDate>,
    /// The days from which cases are counted differently.
    pub steps: Vec<NaiveDate>,
    /// The columns that count something else beside the cases.
    pub companions: Vec<(Companion, String)>,
    /// The people who live in the regions of these names. An empty name is the whole file's.
    pub residents: Vec<(String, f64)>,
    /// The calendar of numbered weeks.
    pub weeks: Option<WeekCalendar>,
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

impl CaseOptions {
    /// Whether the values are said to be a rate.
    pub fn is_of_rate(&self) -> bool {
        self.counts == Some(Counts::Rate)
    }

    /// Takes `choices`, some of which are about the table's `format`.
    pub fn choose(&mut self, format: &mut TableOptions, choices: &[Choice]) {
        for choice in choices.iter().cloned() {
            match choice {
                Choice::Sheet(name) => format.sheet = Some(name),
                Choice::DateColumn(name) => self.date_column = Some(name),
                Choice::CountColumn(name) => self.count_columns.push(name),
                Choice::RegionColumn(name) => self.region_columns.push(name),
                Choice::Keep(column, value) => self.filters.push((column, value)),
                Choice::HeaderRow(row) => format.header_row = Some(row),
                Choice::DatePart(part, name) => _ = self.date_parts.insert(part, name),
                Choice::ImportedColumn(name) => self.imported_column = Some(name),
                Choice::DiseaseColumn(name) => self.disease_column = Some(name),
                Choice::Drop(column, value) => self.exclusions.push((column, value)),
                Choice::LineList => self.line_list = true,
                Choice::Counts(counts) => self.counts = Some(counts),
                Choice::Duplicates(duplicates) => self.duplicates = Some(duplicates),
                Choice::Gaps(gaps) => self.gaps = Some(gaps),
                Choice::Weeks(calendar) => self.weeks = Some(calendar),
                Choice::WeekDate(day) => self.week_date = Some(day),
                Choice::Year(year) => self.year = Some(year),
                Choice::DateOrder(order) => format.date_order = Some(order),
                Choice::Decimal(mark) => format.decimal = Some(mark),
                Choice::SkipBadRows => self.skip_bad_rows = true,
                Choice::KeepFarDates => self.keep_far_dates = true,
            }
        }
    }

    /// The choices that it and `format` hold.
    pub fn choices(&self, format: &TableOptions) -> Vec<Choice> {
        self.clone().take_choices(&mut format.clone())
    }

    /// Gives up the choices that it and `format` hold.
    pub fn take_choices(&mut self, format: &mut TableOptions) -> Vec<Choice> {
        let mut choices = Vec::from_iter(format.sheet.take().map(Choice::Sheet));
        choices.extend(self.date_column.take().map(Choice::DateColumn));
        choices.extend(format.header_row.take().map(Choice::HeaderRow));
        for (part, name) in std::mem::take(&mut self.date_parts) {
            choices.push(Choice::DatePart(part, name));
        }
        choices.extend(self.imported_column.take().map(Choice::ImportedColumn));
        choices.extend(self.disease_column.take().map(Choice::DiseaseColumn));
        for (column, value) in self.exclusions.drain(..) {
            choices.push(Choice::Drop(column, value));
        }
        choices.extend(self.count_columns.drain(..).map(Choice::CountColumn));
        choices.extend(self.region_columns.drain(..).map(Choice::RegionColumn));
        for (column, value) in self.filters.drain(..) {
            choices.push(Choice::Keep(column, value));
        }
        choices.extend(std::mem::take(&mut self.line_list).then_some(Choice::LineList));
        choices.extend(self.counts.take().map(Choice::Counts));
        choices.extend(self.duplicates.take().map(Choice::Duplicates));
        choices.extend(self.gaps.take().map(Choice::Gaps));
        choices.extend(self.weeks.take().map(Choice::Weeks));
        choices.extend(self.week_date.take().map(Choice::WeekDate));
        choices.extend(self.year.take().map(Choice::Year));
        choices.extend(format.date_order.take().map(Choice::DateOrder));
        choices.extend(format.decimal.take().map(Choice::Decimal));
        choices.extend(std::mem::take(&mut self.skip_bad_rows).then_some(Choice::SkipBadRows));
        choices.extend(std::mem::take(&mut self.keep_far_dates).then_some(Choice::KeepFarDates));
        choices
    }
}

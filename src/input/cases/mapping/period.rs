//! Each row's period: its unit, and the columns of its parts.

use crate::input::cases::options::CaseOptions;
use crate::input::cells::dates::{self, DateHints};
use crate::input::cells::numbers;
use crate::input::choice::{DatePart, Named};
use crate::input::columns::vocabulary as words;
use crate::input::columns::{CODE, Column, ColumnHeader, ColumnKind, Columns, WEEK, most_filled};
use crate::input::{InputError, Result};
use std::cmp::Reverse;

const LAST_DAY: u32 = 31;
const LAST_MONTH: u32 = 12;
const LAST_WEEK: u32 = 53;

/// Where each row's period is written.
#[derive(Debug, Clone)]
pub struct PeriodColumns {
    /// Whether it is known to be a week, so that `2020-05` and `5` are weeks.
    pub is_week: bool,
    /// One column, or its parts from the year down.
    pub parts: Vec<ColumnHeader>,
    /// Where it starts, if those are where it ends.
    pub start: Option<ColumnHeader>,
}

impl PeriodColumns {
    /// The period that `options` name, or else the one that the table's `columns` show, if any.
    /// Those `taken` have another meaning.
    pub fn find(
        columns: &Columns,
        options: &CaseOptions,
        is_taken: impl Fn(&Column) -> bool,
    ) -> Result<Option<Self>> {
        let named = |part: DatePart| {
            columns.given_or(
                options.date_parts.get(&part).map(String::as_str),
                &format!("--{}", part.name()),
                || None,
            )
        };
        let mut parts = DatePartColumns {
            year: named(DatePart::Year)?,
            month: named(DatePart::Month)?,
            day: named(DatePart::Day)?,
            week: named(DatePart::Week)?,
        };
        let is_said = !options.date_parts.is_empty();
        let date = columns.given_or(options.date_column.as_deref(), "--date-col", || {
            whole_dates(columns, options.line_list, is_taken).filter(|_| !is_said)
        })?;
        if let Some(date) = date {
            if !is_a_part(date) {
                return Self::of_dates(columns, parts.year, date, options).map(Some);
            }
            parts.take_as_last(columns, date);
        }
        parts.complete(columns);
        match parts.period(columns)? {
            None if !is_said => numbered(columns)
                .map(|column| Self::of_dates(columns, None, column, options))
                .transpose(),
            period => Ok(period),
        }
    }

    fn new(parts: &[&Column], is_week: bool) -> Self {
        Self {
            is_week,
            parts: parts.iter().map(|column| column.heading.clone()).collect(),
            start: None,
        }
    }

    /// The period that ends on each `date`, in any `year` that is given beside it.
    fn of_dates(
        columns: &Columns,
        year: Option<&Column>,
        date: &Column,
        options: &CaseOptions,
    ) -> Result<Self> {
        // No thirteenth month shows the others to be weeks too.
        let has_weeks = date.filled().any(|cell| {
            !dates::is_month(cell) && !dates::is_date(cell, false) && dates::is_date(cell, true)
        });
        let is_week = date.says(WEEK)
            || (has_weeks && (date.kind() == ColumnKind::Month || !date.holds_dates()));
        let may_be_months =
            !date.holds_dates() || (options.date_column.is_none() && are_all_firsts(date));
        if !is_week
            && (date.kind() == ColumnKind::Month || date.says_only(words::MONTH) && may_be_months)
        {
            return Err(monthly(columns));
        }
        if let Some(year) = year {
            return Ok(Self::new(&[year, date], is_week));
        }
        Ok(match ends(columns, date).filter(|_| !options.line_list) {
            Some([start, end]) => Self {
                start: Some(start.heading.clone()),
                ..Self::new(&[end], end.says(WEEK))
            },
            None => Self::new(&[date], is_week),
        })
    }

    /// Whether the column at `index` is one of its own.
    pub fn has(&self, index: usize) -> bool {
        self.parts
            .iter()
            .chain(&self.start)
            .any(|column| column.index == index)
    }
}

/// Whether each of `dates` is the first of a month, in some order of day and month.
fn are_all_firsts(dates: &Column) -> bool {
    let has_one_at = |place: usize, date: &str| {
        let number = date.split(|c: char| !c.is_ascii_digit()).nth(place);
        number.is_some_and(|number| number.trim_start_matches('0') == "1")
    };
    (0..3).any(|place| dates.filled().all(|date| has_one_at(place, date)))
}

fn monthly(columns: &Columns) -> InputError {
    columns.refuse(
        "the counts are monthly, and R_t needs daily or weekly ones",
        "If another column holds days or weeks, give --date-col, --day-col or --week-col",
    )
}

/// The refusal of a table in which no period is found.
pub fn none_found(columns: &Columns) -> InputError {
    if columns
        .iter()
        .any(|column| column.kind() == ColumnKind::Month || column.says_only(words::MONTH))
    {
        return monthly(columns);
    }
    let remedy = "Give --date-col, or --year-col with --week-col or with --month-col and --day-col";
    columns.refuse("no column holds dates", remedy)
}

/// The columns of a date's parts.
struct DatePartColumns<'c> {
    year: Option<&'c Column>,
    month: Option<&'c Column>,
    day: Option<&'c Column>,
    week: Option<&'c Column>,
}

/// Whether `column` holds the number of a day or a week within its month or year.
fn is_a_part(column: &Column) -> bool {
    column.mostly(|cell| dates::week_number(cell, true).is_some_and(|number| number <= LAST_WEEK))
}

impl<'c> DatePartColumns<'c> {
    /// Takes `column` for the week or the day, as its header and the other `columns` suggest.
    fn take_as_last(&mut self, columns: &Columns, column: &'c Column) {
        let has = |test: &dyn Fn(&Column) -> bool| columns.iter().any(test);
        let is_week = column.says(WEEK)
            || column.mostly(|cell| dates::week_number(cell, false).is_some())
            || (has(&|other| other.says(words::YEAR))
                && !has(&|other| other.says(words::MONTH))
                && !column.says(words::DAY));
        match (is_week, column.says_only(words::MONTH)) {
            (_, true) => self.month = Some(column),
            (true, _) => self.week = Some(column),
            (false, _) => self.day = Some(column),
        }
    }

    /// Finds the parts that are still missing: by their headers, or else as numbers that count on.
    fn complete(&mut self, columns: &'c Columns) {
        let years = columns
            .iter()
            .filter(|column| column.kind() == ColumnKind::Year && column.words.len() <= 3);
        let plain_years = years.filter(|column| !column.says(words::OTHER_DATE));
        self.year = self
            .year
            .or(plain_years.min_by_key(|column| !column.profile.is_certain));
        let Some(year) = self.year else { return };
        let free = columns.those(|column| !self.has(column) && !column.says(words::CASES));
        let called = |vocabulary: &str, fits: &dyn Fn(&Column) -> bool| {
            let named = free
                .iter()
                .filter(|column| column.says(vocabulary) && fits(column));
            named.min_by_key(|column| column.words.len()).copied()
        };
        let counting = |lowest_top: u32, highest: u32| {
            let is_it = |column: &&&Column| {
                let profile = &column.profile;
                profile.is_numbered_up_to(highest)
                    && !profile.is_numbered_up_to(lowest_top - 1)
                    && profile.counts_on()
            };
            free.iter().find(is_it).copied()
        };
        if self.week.is_some() {
            return;
        }
        let is_month = |column: &Column| {
            column.profile.is_numbered_up_to(LAST_MONTH)
                || column.mostly(|cell| dates::is_month(&format!("{cell} 2000")))
        };
        self.month = self.month.or(called(words::MONTH, &is_month));
        let day = called(words::DAY, &|column| {
            column.profile.is_numbered_up_to(LAST_DAY)
        });
        self.day = self.day.or(day.filter(|_| self.month.is_some()));
        if self.day.is_some() {
            return;
        }
        self.week = called(WEEK, &is_a_part);
        if self.week.is_some() {
            return;
        }
        // Under unknown headers, a month is the small number that stands next to the year or the day.
        if let Some(day) = counting(LAST_MONTH + 1, LAST_DAY) {
            let is_between = |column: &&&Column| {
                column.index.abs_diff(year.index) == 1 || column.index.abs_diff(day.index) == 1
            };
            let mut months = free
                .iter()
                .filter(is_between)
                .filter(|column| column.index != day.index && is_month(column));
            self.month = self.month.or(months
                .find(|month| month.distinct() == 1 || changes_seldom(month, day))
                .copied());
            self.day = self.month.map(|_| day);
        }
        if self.month.is_none() {
            self.week = counting(LAST_MONTH + 1, LAST_WEEK);
        }
    }

    fn has(&self, column: &Column) -> bool {
        let all = [self.year, self.month, self.day, self.week];
        all.into_iter()
            .flatten()
            .any(|part| part.index == column.index)
    }

    /// The period that they make, if they make one.
    fn period(&self, columns: &Columns) -> Result<Option<PeriodColumns>> {
        Ok(Some(match (self.year, self.month, self.day, self.week) {
            (Some(year), .., Some(week)) if is_a_part(week) => {
                PeriodColumns::new(&[year, week], true)
            }
            (.., Some(week)) => PeriodColumns::new(&[week], true),
            (Some(year), Some(month), Some(day), _) => {
                PeriodColumns::new(&[year, month, day], false)
            }
            (None, Some(_), Some(_), _) => {
                return Err(columns.refuse(
                    "the days and months have no year beside them",
                    "Give --year-col",
                ));
            }
            (_, Some(_), None, _) => return Err(monthly(columns)),
            (_, None, Some(day), _) => PeriodColumns::new(&[day], false),
            (_, None, None, None) => return Ok(None),
        }))
    }
}

/// Whether `month` changes from row to row far less often than `day` does.
fn changes_seldom(month: &Column, day: &Column) -> bool {
    let changes = |column: &Column| {
        column
            .cells
            .windows(2)
            .filter(|pair| pair[0] != pair[1])
            .count()
    };
    5 * changes(month) < changes(day)
}

/// How well a column of dates would serve. The first field matters most.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct DateColumnScore {
    is_free: bool,
    is_about_cases: bool,
    is_well_filled: bool,
    varies: bool,
    is_onset: bool,
    is_called_date: bool,
    is_written_out: bool,
    is_an_end: bool,
    is_no_edition: bool,
    comes_first: Reverse<usize>,
}

fn is_named(column: &Column) -> bool {
    column.says(words::DATE) || column.says(WEEK)
}

/// The column of whole dates that serves best. Those `taken` have another meaning.
fn whole_dates(
    columns: &Columns,
    line_list: bool,
    is_taken: impl Fn(&Column) -> bool,
) -> Option<&Column> {
    let candidates = columns.those(may_hold_dates);
    let fullest = most_filled(&candidates);
    let merit = |column: &&Column| DateColumnScore {
        is_free: !is_taken(column),
        is_about_cases: !column.says(words::OTHER_DATE),
        is_well_filled: 2 * column.filled_count() >= fullest,
        varies: column.distinct() > 1,
        is_onset: (line_list && column.says(words::ONSET)) || column.says("reference"),
        is_called_date: column.says_only("date"),
        is_written_out: column.holds_dates() || is_named(column),
        is_an_end: column.says(words::END),
        is_no_edition: !(column.says(words::EDITION) || column.says_only("as of")),
        comes_first: Reverse(column.index),
    };
    let best = candidates.into_iter().max_by_key(merit);
    // One date of an update is no period, unless nothing else can be.
    let has_others = columns
        .iter()
        .any(|column| column.kind() == ColumnKind::Year)
        || numbered(columns).is_some();
    best.filter(|column| !column.says(words::OTHER_DATE) || column.distinct() > 1 || !has_others)
}

fn may_hold_dates(column: &Column) -> bool {
    if column.kind() == ColumnKind::Date {
        return true;
    }
    let may_be_serials = is_named(column)
        && !column.says(words::CASES)
        && !column.says(CODE)
        && column.words.len() <= 3;
    may_be_serials && column.mostly(|cell| dates::is_date(cell, column.says(WEEK)))
}

/// A first column of dates under any name, or else one that numbers days or weeks, or else one of
/// dates without a year.
fn numbered(columns: &Columns) -> Option<&Column> {
    let first = columns.first()?;
    let is_other_thing = first.says(CODE) || first.says(words::CASES);
    if !is_other_thing && first.mostly(|cell| dates::is_date(cell, false)) {
        return Some(first);
    }
    if let Some(months) = columns
        .iter()
        .find(|column| column.kind() == ColumnKind::Month)
    {
        return Some(months);
    }
    let numberings = columns.iter().filter(|column| is_numbering(column));
    let numbering = numberings.min_by_key(|column| column.says(WEEK));
    numbering.or_else(|| columns.iter().find(|column| is_yearless(column)))
}

fn is_yearless(column: &Column) -> bool {
    let is_week = |cell: &str| dates::week_number(cell, false).is_some();
    (is_named(column) && column.mostly(dates::is_partial))
        || (column.index == 0 && column.mostly(is_week))
}

/// Whether `column` numbers days or weeks.
fn is_numbering(column: &Column) -> bool {
    let vocabulary = [
        words::DATE,
        WEEK,
        "days number no num of epi epidemiol* iso report* outbreak calendar",
    ]
    .join(" ");
    let is_number =
        |cell: &str| numbers::is_number(cell.trim_start_matches(char::is_alphabetic).trim());
    column.says_only(&vocabulary) && is_named(column) && column.mostly(is_number)
}

/// The columns in which each row's period starts and ends, if `date` is one of two such.
fn ends<'c>(columns: &'c Columns, date: &'c Column) -> Option<[&'c Column; 2]> {
    const LONGEST_WEEK: i64 = 10;
    let other = |vocabulary: &str| {
        columns
            .iter()
            .find(|column| column.says(vocabulary) && column.holds_dates())
    };
    let [start, end] = if date.says(words::END) {
        [other(words::START)?, date]
    } else {
        [date, other(words::END)?]
    };
    if !start.says(words::START) || start.index == end.index || !date.holds_dates() {
        return None;
    }
    // A running total's period may start with the outbreak.
    let rows = start.cells.iter().zip(&end.cells);
    let cells: Vec<&str> = rows.flat_map(|(from, to)| [from.as_str(), to]).collect();
    let days = dates::resolve(&cells, DateHints::default()).ok()?.dates;
    let lengths = days
        .chunks(2)
        .filter_map(|ends| Some((ends[1]? - ends[0]?).num_days() + 1));
    let short = lengths
        .filter(|length| (1..=LONGEST_WEEK).contains(length))
        .count();
    (short > 0 && 2 * start.distinct() > end.distinct()).then_some([start, end])
}

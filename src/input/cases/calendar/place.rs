//! Putting a file's dates on a calendar: daily or weekly, and without the typos.

use super::periods::Calendar;
use super::typos;
use super::weekly::{self, commonest_weekday, weekly_on};
use crate::input::cases::mapping::ColumnMapping;
use crate::input::cases::options::CaseOptions;
use crate::input::cells::dates::{self, DateColumn, DateHints, WeekCalendar};
use crate::input::choice::Gaps;
use crate::input::table::{Table, TableOptions};
use crate::input::{InputError, Notes, Result, limits};
use crate::model::series::Cadence;
use chrono::NaiveDate;

/// Where a date's text falls.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum DatePlacement {
    /// In this period.
    Period(u32),
    /// It is a date, but set aside as a typo.
    Typo,
    /// It is a month or more.
    LongPeriod,
    /// It is no date.
    Nowhere,
}

impl DatePlacement {
    /// Its period, if it has one.
    pub fn period(self) -> Option<u32> {
        if let Self::Period(period) = self {
            Some(period)
        } else {
            None
        }
    }
}

/// What the counts on one date's text amount to.
#[derive(Debug, Clone, Copy, Default)]
pub struct DateUsage {
    /// How many of its cells are filled.
    pub counts: usize,
    /// Their sum.
    pub sum: f64,
}

/// What the table and the user say about its dates.
pub fn hints(
    table: &Table,
    mapping: &ColumnMapping,
    format: &TableOptions,
    options: &CaseOptions,
) -> DateHints {
    let in_header = mapping.dates_say("mmwr*").then_some(WeekCalendar::Mmwr);
    DateHints {
        order: format.date_order,
        weeks: mapping.is_of_weeks(),
        calendar: options.weeks.or(in_header),
        day_one: options.day_one,
        year: options.year,
        from_1904: table.from_1904,
    }
}

/// Reads the distinct `texts` of a file's dates, which the counts use as `usage` says.
pub fn place(
    texts: &[&str],
    usage: &[DateUsage],
    hints: DateHints,
    mapping: &ColumnMapping,
    options: &CaseOptions,
    notes: &mut Notes,
) -> Result<(Calendar, Vec<DatePlacement>)> {
    let mut resolved = dates::resolve(texts, hints)?;
    if !options.keep_far_dates {
        typos::unswap(&mut resolved.dates, notes);
    }
    for remark in &resolved.remarks {
        notes.info(remark);
    }
    let is_sparse = mapping.gaps(options) == Some(Gaps::Zero);
    let days = believed_days(&resolved.dates, usage, is_sparse, options, notes);
    let (Some(&first), Some(&last)) = (days.first(), days.last()) else {
        return without_days(&resolved);
    };
    check_span(first, last)?;
    let weekday = if resolved.whole_weeks {
        commonest_weekday(&days)
    } else {
        weekly_on(&days, hints.weeks, is_sparse)?
    };
    let on_grid = |date: NaiveDate| match weekday {
        Some(weekday) => weekly::nearest(weekday, date),
        None => date,
    };
    let calendar = match weekday {
        Some(_) => weekly::calendar(on_grid(first), &resolved, mapping, options, notes),
        None => Calendar {
            cadence: Cadence::Daily,
            first,
        },
    };
    let period_of = |date: NaiveDate| {
        (on_grid(date) - on_grid(first)).num_days() / calendar.cadence.days() as i64
    };
    let place = |date: &Option<NaiveDate>| match date {
        Some(date) if (first..=last).contains(date) => {
            DatePlacement::Period(period_of(*date) as u32)
        }
        Some(_) => DatePlacement::Typo,
        None => DatePlacement::Nowhere,
    };
    let mut placed: Vec<DatePlacement> = resolved.dates.iter().map(place).collect();
    // A few odd dates among days are more likely cut short than whole months.
    if weekday.is_some() || resolved.has_spans {
        for position in &resolved.long_periods {
            placed[*position] = DatePlacement::LongPeriod;
        }
    }
    Ok((calendar, placed))
}

fn check_span(first: NaiveDate, last: NaiveDate) -> Result<()> {
    if (last - first).num_days() < limits::DAYS as i64 {
        return Ok(());
    }
    let what = format!("the number of days from {first} to {last}");
    Err(InputError::past_limit(
        &what,
        limits::DAYS,
        "Check the years",
    ))
}

/// The `dates` that have counts and are no typos, in order.
fn believed_days(
    dates: &[Option<NaiveDate>],
    usage: &[DateUsage],
    is_sparse: bool,
    options: &CaseOptions,
    notes: &mut Notes,
) -> Vec<NaiveDate> {
    let (mut days, sums) = days_in_use(dates, usage);
    if !options.keep_far_dates && !days.is_empty() {
        let today = chrono::Local::now().date_naive();
        let kept = typos::plausible(&days, &sums, is_sparse, today, notes);
        days.retain(|day| kept.contains(day));
    }
    days
}

/// The dates that have counts, in order, and the sum of each one's.
fn days_in_use(dates: &[Option<NaiveDate>], usage: &[DateUsage]) -> (Vec<NaiveDate>, Vec<f64>) {
    let mut sums = std::collections::BTreeMap::<NaiveDate, f64>::new();
    for (date, usage) in dates.iter().zip(usage) {
        if let Some(date) = date
            && usage.counts > 0
        {
            *sums.entry(*date).or_default() += usage.sum;
        }
    }
    sums.into_iter().unzip()
}

/// What to make of a file in which no date has a count.
fn without_days(resolved: &DateColumn) -> Result<(Calendar, Vec<DatePlacement>)> {
    if resolved.dates.iter().any(Option::is_some) {
        return Err(InputError::new(
            "every count is blank. Check --count-col; if the cells are formulas, open the \
             workbook and save it again",
        ));
    }
    if !resolved.long_periods.is_empty() {
        return Err(InputError::new(
            "the counts are monthly or yearly, and R_t needs daily or weekly ones. If a column \
             holds days or weeks, give --date-col",
        ));
    }
    let calendar = Calendar {
        cadence: Cadence::Daily,
        first: NaiveDate::default(),
    };
    Ok((calendar, vec![DatePlacement::Nowhere; resolved.dates.len()]))
}

//! A column of dates: the order of day and month, the calendar of weeks, the time zone and the year.

use super::cell::{Written, is_partial, parse};
use super::weeks::WeekCalendar;
use crate::model::series::shift;
use chrono::{Datelike, NaiveDate};
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

const DAY_SECONDS: i64 = 86_400;

/// The days from the epoch of most workbooks to that of 1904.
const EPOCH_1904: i64 = 1462;

/// A range of so many days is a week. A longer one is a month or more.
const WEEK_SPAN: RangeInclusive<i64> = 6..=10;

/// Among dates, such a number is a whole year.
const YEARS: RangeInclusive<i64> = 1900..=2100;

/// The order of a date's parts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DateOrder {
    /// Day, month, year.
    Dmy,
    /// Month, day, year.
    Mdy,
    /// Year, month, day.
    Ymd,
}

const ORDERS: [DateOrder; 3] = [DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd];

/// What is known about a column before its dates are read.
#[derive(Debug, Clone, Copy, Default)]
pub struct Hints {
    /// The order that the user gave.
    pub order: Option<DateOrder>,
    /// Whether the header speaks of weeks, so that `2020-05` and `5` are weeks.
    pub weeks: bool,
    /// The calendar of numbered weeks.
    pub calendar: Option<WeekCalendar>,
    /// The date of day number 1.
    pub day_one: Option<NaiveDate>,
    /// The year in which dates that have none begin.
    pub year: Option<u16>,
    /// Whether serial numbers count from 1904.
    pub from_1904: bool,
}

/// What a column leaves open, with a cell that shows it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Unsettled {
    /// Whether the day or the month comes first.
    Order(String),
    /// The year.
    Year(String),
}

/// A column's dates.
#[derive(Debug, Default)]
pub struct Dates {
    /// The date of each cell; `None` where it has none.
    pub dates: Vec<Option<NaiveDate>>,
    /// The positions of the cells that stand for a month or more, in order.
    pub long_periods: Vec<usize>,
    /// Whether some cells give both ends of their period.
    pub has_spans: bool,
    /// Whether the cells name whole weeks, each given here by its last day.
    pub whole_weeks: bool,
    /// The calendar, if the weeks are numbered.
    pub calendar: Option<WeekCalendar>,
    /// What had to be settled, for the notes.
    pub remarks: Vec<String>,
}

/// All that has to be settled before a cell has one date.
#[derive(Clone, Copy)]
struct Conventions {
    order: DateOrder,
    calendar: WeekCalendar,
    /// The seconds that local time is ahead of UTC.
    zone: i64,
    from_1904: bool,
}

impl Conventions {
    /// The last day that `written` covers, and how many it does.
    fn period(self, written: Written) -> Option<(NaiveDate, i64)> {
        let order = self.order as usize;
        Some(match written {
            Written::Day(dates) => (dates[order]?, 1),
            Written::Span(from, to) => (to[order]?, (to[order]? - from[order]?).num_days() + 1),
            Written::Week {
                year,
                week,
                day: None,
            } => (self.calendar.end_of(year, week)?, 7),
            Written::Week {
                year,
                week,
                day: Some(day),
            } => (
                shift(self.calendar.end_of(year, week)?, i64::from(day) - 7),
                1,
            ),
            Written::Serial(date) => (shift(date, if self.from_1904 { EPOCH_1904 } else { 0 }), 1),
            Written::Unix(seconds) => (
                shift(NaiveDate::default(), (seconds + self.zone) / DAY_SECONDS),
                1,
            ),
            Written::WeekNumber(_) | Written::Month | Written::Number(_) => return None,
        })
    }

    fn days_covered(self, written: Written) -> i64 {
        match written {
            Written::Month => 30,
            Written::Number(year) if YEARS.contains(&year) => 365,
            _ => self.period(written).map_or(0, |(_, days)| days),
        }
    }

    fn dates(self, written: &[Option<Written>]) -> Vec<Option<NaiveDate>> {
        let is_short = |(_, days): &(NaiveDate, i64)| (1..=*WEEK_SPAN.end()).contains(days);
        written
            .iter()
            .map(|cell| Some(self.period((*cell)?).filter(is_short)?.0))
            .collect()
    }
}

/// Reads all of a column's `cells` by the same conventions.
pub fn resolve(cells: &[&str], hints: Hints) -> Result<Dates, Unsettled> {
    let written: Vec<Option<Written>> = cells.iter().map(|cell| parse(cell, hints.weeks)).collect();
    let lacks_year =
        |position: &usize| written[*position].is_none() && is_partial(cells[*position]);
    if let Some(example) = (0..cells.len().min(50)).find(lacks_year)
        && 2 * (0..cells.len()).filter(lacks_year).count() > cells.len()
    {
        let year = hints
            .year
            .ok_or_else(|| Unsettled::Year(cells[example].into()))?;
        return in_year(cells, year, hints);
    }
    let count = |wanted: &dyn Fn(Written) -> bool| {
        written
            .iter()
            .flatten()
            .filter(|cell| wanted(**cell))
            .count()
    };
    if 2 * count(&|cell| matches!(cell, Written::Number(_) | Written::WeekNumber(_)))
        > count(&|_| true)
    {
        let weeks = hints.weeks || count(&|cell| matches!(cell, Written::WeekNumber(_))) > 0;
        return Ok(numbered(&written, Hints { weeks, ..hints }));
    }
    let mut found = Dates::default();
    let mut conventions = Conventions {
        order: DateOrder::Dmy,
        calendar: hints.calendar.unwrap_or_default(),
        zone: zone_of_midnights(&written),
        from_1904: hints.from_1904,
    };
    if conventions.zone > 0 {
        found
            .remarks
            .push("The Unix times are taken as local midnights east of Greenwich.".into());
    }
    if count(&|cell| matches!(cell, Written::Week { day: None, .. })) > 0 {
        conventions.calendar = hints
            .calendar
            .unwrap_or_else(|| evident_calendar(&written, conventions));
        found.calendar = Some(conventions.calendar);
    }
    if let Some(order) = settle_order(cells, &written, conventions, hints.order)? {
        conventions.order = order;
        let words = ["day/month/year", "month/day/year", "year/month/day"][order as usize];
        found.remarks.push(format!("Dates are read as {words}."));
    }
    let is_long = |cell: Written| conventions.days_covered(cell) > *WEEK_SPAN.end();
    found.dates = conventions.dates(&written);
    found.has_spans = count(&|cell| matches!(cell, Written::Span(..))) > 0;
    found.long_periods = (0..cells.len())
        .filter(|position| written[*position].is_some_and(is_long))
        .collect();
    let weeks = count(&|cell| WEEK_SPAN.contains(&conventions.days_covered(cell)));
    found.whole_weeks = 2 * weeks > found.dates.iter().flatten().count();
    Ok(found)
}

/// The order of day and month, unless it makes no difference.
fn settle_order(
    cells: &[&str],
    written: &[Option<Written>],
    conventions: Conventions,
    given: Option<DateOrder>,
) -> Result<Option<DateOrder>, Unsettled> {
    let readings = ORDERS.map(|order| {
        Conventions {
            order,
            ..conventions
        }
        .dates(written)
    });
    let differs_under =
        |order: usize| (0..cells.len()).find(|cell| readings[order][*cell] != readings[0][*cell]);
    let Some(example) = differs_under(1).or_else(|| differs_under(2)) else {
        return Ok(None);
    };
    given
        .or_else(|| evident_order(&readings))
        .map(Some)
        .ok_or_else(|| Unsettled::Order(cells[example].into()))
}

/// The calendar that has the column's weeks 53, and no others in their midst.
fn evident_calendar(written: &[Option<Written>], conventions: Conventions) -> WeekCalendar {
    let fit = |calendar: WeekCalendar| {
        let ends: BTreeSet<NaiveDate> = Conventions {
            calendar,
            ..conventions
        }
        .dates(written)
        .into_iter()
        .flatten()
        .collect();
        (
            ends.len(),
            ends.iter()
                .filter(|end| ends.contains(&shift(**end, 7)))
                .count(),
        )
    };
    if fit(WeekCalendar::Mmwr) > fit(WeekCalendar::Iso) {
        WeekCalendar::Mmwr
    } else {
        WeekCalendar::Iso
    }
}

/// The seconds to add to Unix times that all fall at one hour late in the UTC day, give or take summer time.
fn zone_of_midnights(written: &[Option<Written>]) -> i64 {
    const NOON: i64 = DAY_SECONDS / 2;
    let time_of_day = |cell: &Written| {
        if let Written::Unix(seconds) = cell {
            Some(seconds % DAY_SECONDS)
        } else {
            None
        }
    };
    let times = Vec::from_iter(
        written
            .iter()
            .flatten()
            .filter_map(time_of_day)
            .collect::<BTreeSet<i64>>(),
    );
    let is_midnight = match times[..] {
        [time] => time > NOON && time % 900 == 0,
        [summer, winter] => winter - summer == 3600 && winter >= NOON && winter % 900 == 0,
        _ => false,
    };
    match times[..] {
        // Britain, whose winter midnight is Greenwich's.
        [0, summer] if summer == DAY_SECONDS - 3600 => 3600,
        [earliest, ..] if is_midnight => DAY_SECONDS - earliest,
        _ => 0,
    }
}

/// For a column of days or weeks that runs through New Year in either direction: how many years after the earliest each
/// is.
fn years_passed(positions: &[Option<i64>], half_year: i64) -> Vec<i64> {
    let (mut previous, mut year) = (None, 0);
    let mut follow = |position: &Option<i64>| {
        let step = position
            .zip(previous)
            .map_or(0, |(now, before): (i64, i64)| now - before);
        previous = position.or(previous);
        year += i64::from(step < -half_year) - i64::from(step > half_year);
        year
    };
    let years: Vec<i64> = positions.iter().map(&mut follow).collect();
    let earliest = years.iter().copied().min().unwrap_or(0);
    years.into_iter().map(|year| year - earliest).collect()
}

/// Dates without a year, of which the earliest is in `year`.
fn in_year(cells: &[&str], year: u16, hints: Hints) -> Result<Dates, Unsettled> {
    // A leap year stands in until each date's own is known.
    let completed: Vec<String> = cells.iter().map(|cell| format!("{cell} 2000")).collect();
    let completed: Vec<&str> = completed.iter().map(String::as_str).collect();
    let mut found = resolve(
        &completed,
        Hints {
            year: None,
            ..hints
        },
    )?;
    let days_of_year: Vec<Option<i64>> = found
        .dates
        .iter()
        .map(|date| Some((*date)?.ordinal().into()))
        .collect();
    for (date, passed) in found.dates.iter_mut().zip(years_passed(&days_of_year, 183)) {
        *date = date.and_then(|date| date.with_year(i32::from(year) + passed as i32));
    }
    found.remarks = vec![format!(
        "The dates have no year, and are taken to begin in {year} (--year)."
    )];
    Ok(found)
}

fn evident_order(readings: &[Vec<Option<NaiveDate>>; 3]) -> Option<DateOrder> {
    let read = |order: &DateOrder| readings[*order as usize].iter().flatten().count();
    let most = ORDERS.iter().map(read).max()?;
    let mut valid: Vec<DateOrder> = ORDERS
        .into_iter()
        .filter(|order| read(order) == most)
        .collect();
    // The steps of a day or a week between sorted dates, and the number of steps.
    let regularity = |order: &DateOrder| {
        let mut dates: Vec<NaiveDate> = readings[*order as usize]
            .iter()
            .flatten()
            .copied()
            .collect();
        dates.sort_unstable();
        dates.dedup();
        let steps = |days: i64| {
            dates
                .windows(2)
                .filter(|pair| (pair[1] - pair[0]).num_days() == days)
                .count()
        };
        (steps(1).max(steps(7)), dates.len().saturating_sub(1))
    };
    valid.sort_by_key(|order| std::cmp::Reverse(regularity(order).0));
    let (run, steps) = regularity(&valid[0]);
    if valid.len() > 1 && (2 * run < steps || run == regularity(&valid[1]).0) {
        // Nobody puts a two-digit year first unless the dates bear it out.
        valid.retain(|order| *order != DateOrder::Ymd);
        return valid
            .iter()
            .all(|order| readings[*order as usize] == readings[valid[0] as usize])
            .then_some(valid[0]);
    }
    Some(valid[0])
}

/// Days or weeks that are counted from the start of an outbreak, or of a year.
fn numbered(written: &[Option<Written>], hints: Hints) -> Dates {
    let number = |cell: &Option<Written>| match cell {
        Some(Written::Number(number)) => Some(*number),
        Some(Written::WeekNumber(number)) if *number < 10_000 => Some(i64::from(*number)),
        _ => None,
    };
    let numbers: Vec<Option<i64>> = written.iter().map(number).collect();
    let first_week = hints
        .year
        .and_then(|year| hints.calendar.unwrap_or_default().end_of(year.into(), 1));
    let first_week = first_week.filter(|_| hints.weeks).map(|end| shift(end, -6));
    let new_year = NaiveDate::from_ymd_opt(hints.year.map_or(2000, i32::from), 1, 1);
    let day_one = hints
        .day_one
        .or(first_week)
        .or(new_year)
        .unwrap_or_default();
    let (step, noun) = if hints.weeks { (7, "week") } else { (1, "day") };
    // Weeks of the calendar start again after the 52nd or 53rd.
    let highest = numbers.iter().flatten().copied().max();
    let year_length = highest
        .filter(|last| hints.weeks && *last <= 53)
        .map_or(0, |last| last.max(52));
    let date = |(number, years): (&Option<i64>, i64)| {
        Some(shift(
            day_one,
            step * ((*number)? + years * year_length) - 1,
        ))
    };
    let dates = numbers
        .iter()
        .zip(years_passed(&numbers, 40))
        .map(date)
        .collect();
    let remark = format!(
        "Dates are {noun} numbers, shown with {noun} 1 starting on {day_one}; --day-one or --year sets that date."
    );
    Dates {
        dates,
        whole_weeks: hints.weeks,
        remarks: vec![remark],
        ..Dates::default()
    }
}

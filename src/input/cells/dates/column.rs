//! A column of dates, which may have years, lack them, or be numbers of days or weeks.

use super::cell::{Written, is_partial, parse};
use super::conventions::{Conventions, DAY_SECONDS, DateOrder, ORDERS, WEEK_SPAN};
use super::weeks::WeekCalendar;
use crate::model::series::shift;
use chrono::{Datelike, NaiveDate};
use std::collections::BTreeSet;

/// A step of more than this many days, or weeks, crosses a new year.
const NEW_YEAR_STEP_IN_DAYS: i64 = 183;
const NEW_YEAR_STEP_IN_WEEKS: i64 = 40;

/// What is known about a column before its dates are read.
#[derive(Debug, Clone, Copy, Default)]
pub struct DateHints {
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
pub enum DateAmbiguity {
    /// Whether the day or the month comes first.
    Order(String),
    /// The year.
    Year(String),
}

/// A column's dates.
#[derive(Debug, Default)]
pub struct DateColumn {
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

/// Reads all of a column's `cells` by the same conventions.
pub fn resolve(cells: &[&str], hints: DateHints) -> Result<DateColumn, DateAmbiguity> {
    let written: Vec<Option<Written>> = cells.iter().map(|cell| parse(cell, hints.weeks)).collect();
    if let Some(example) = example_without_year(cells, &written) {
        let Some(year) = hints.year else {
            return Err(DateAmbiguity::Year(example.into()));
        };
        return in_year(cells, year, hints);
    }
    let numbers = count(&written, |cell| matches!(cell, Written::Number(_)));
    let week_numbers = count(&written, |cell| matches!(cell, Written::WeekNumber(_)));
    if 2 * (numbers + week_numbers) > count(&written, |_| true) {
        let weeks = hints.weeks || week_numbers > 0;
        return Ok(numbered(&written, DateHints { weeks, ..hints }));
    }
    dated(cells, &written, hints)
}

/// How many of the cells are `wanted`.
fn count(written: &[Option<Written>], wanted: impl Fn(Written) -> bool) -> usize {
    let cells = written.iter().flatten();
    cells.filter(|cell| wanted(**cell)).count()
}

/// One of the first `cells` that is a date but for its year, if most of them all are.
fn example_without_year<'c>(cells: &[&'c str], written: &[Option<Written>]) -> Option<&'c str> {
    const LOOK_AT: usize = 50;
    let lacks_year = |at: &usize| written[*at].is_none() && is_partial(cells[*at]);
    let example = (0..cells.len().min(LOOK_AT)).find(lacks_year)?;
    let lacking = (0..cells.len()).filter(lacks_year).count();
    (2 * lacking > cells.len()).then_some(cells[example])
}

/// Days or weeks that have their years.
fn dated(
    cells: &[&str],
    written: &[Option<Written>],
    hints: DateHints,
) -> Result<DateColumn, DateAmbiguity> {
    let mut found = DateColumn::default();
    let mut conventions = Conventions {
        order: DateOrder::Dmy,
        calendar: hints.calendar.unwrap_or_default(),
        zone: zone_of_midnights(written),
        from_1904: hints.from_1904,
    };
    if conventions.zone > 0 {
        let remark = "The Unix times are taken as local midnights east of Greenwich.";
        found.remarks.push(remark.into());
    }
    if count(written, |cell| {
        matches!(cell, Written::Week { day: None, .. })
    }) > 0
    {
        conventions.calendar = hints
            .calendar
            .unwrap_or_else(|| evident_calendar(written, conventions));
        found.calendar = Some(conventions.calendar);
    }
    if let Some(order) = settle_order(cells, written, conventions, hints.order)? {
        conventions.order = order;
        let words = ["day/month/year", "month/day/year", "year/month/day"][order as usize];
        found.remarks.push(format!("Dates are read as {words}."));
    }
    let is_long = |cell: Written| conventions.days_covered(cell) > *WEEK_SPAN.end();
    found.dates = conventions.dates(written);
    found.has_spans = count(written, |cell| matches!(cell, Written::Span(..))) > 0;
    found.long_periods = (0..cells.len())
        .filter(|position| written[*position].is_some_and(is_long))
        .collect();
    let weeks = count(written, |cell| {
        WEEK_SPAN.contains(&conventions.days_covered(cell))
    });
    found.whole_weeks = 2 * weeks > found.dates.iter().flatten().count();
    Ok(found)
}

/// The order of day and month, unless it makes no difference.
fn settle_order(
    cells: &[&str],
    written: &[Option<Written>],
    conventions: Conventions,
    given: Option<DateOrder>,
) -> Result<Option<DateOrder>, DateAmbiguity> {
    let under = |order| Conventions {
        order,
        ..conventions
    };
    let readings = ORDERS.map(|order| under(order).dates(written));
    let differs_under =
        |order: usize| (0..cells.len()).find(|cell| readings[order][*cell] != readings[0][*cell]);
    let Some(example) = differs_under(1).or_else(|| differs_under(2)) else {
        return Ok(None);
    };
    match given.or_else(|| evident_order(&readings)) {
        Some(order) => Ok(Some(order)),
        None => Err(DateAmbiguity::Order(cells[example].into())),
    }
}

/// For a column of days or weeks that runs through New Year in either direction: how many years
/// after the earliest each is.
fn years_passed(positions: &[Option<i64>], half_year: i64) -> Vec<i64> {
    let mut years = Vec::with_capacity(positions.len());
    let mut previous = None;
    let mut year = 0;
    for position in positions {
        if let Some(now) = *position {
            let step = now - previous.unwrap_or(now);
            year += i64::from(step < -half_year) - i64::from(step > half_year);
            previous = Some(now);
        }
        years.push(year);
    }
    let earliest = years.iter().copied().min().unwrap_or(0);
    years.into_iter().map(|year| year - earliest).collect()
}

/// Dates without a year, of which the earliest is in `year`.
fn in_year(cells: &[&str], year: u16, hints: DateHints) -> Result<DateColumn, DateAmbiguity> {
    // A leap year stands in until each date's own is known.
    let completed: Vec<String> = cells.iter().map(|cell| format!("{cell} 2000")).collect();
    let completed: Vec<&str> = completed.iter().map(String::as_str).collect();
    let hints = DateHints {
        year: None,
        ..hints
    };
    let mut found = resolve(&completed, hints)?;
    let day_of_year = |date: &Option<NaiveDate>| date.map(|date| i64::from(date.ordinal()));
    let days_of_year: Vec<Option<i64>> = found.dates.iter().map(day_of_year).collect();
    let years = years_passed(&days_of_year, NEW_YEAR_STEP_IN_DAYS);
    for (date, passed) in found.dates.iter_mut().zip(years) {
        *date = date.and_then(|date| date.with_year(i32::from(year) + passed as i32));
    }
    found.remarks = vec![format!(
        "The dates have no year, and are taken to begin in {year} (--year)."
    )];
    Ok(found)
}

/// Days or weeks that are counted from the start of an outbreak, or of a year.
fn numbered(written: &[Option<Written>], hints: DateHints) -> DateColumn {
    let number = |cell: &Option<Written>| match cell {
        Some(Written::Number(number)) => Some(*number),
        Some(Written::WeekNumber(number)) if *number < 10_000 => Some(i64::from(*number)),
        _ => None,
    };
    let numbers: Vec<Option<i64>> = written.iter().map(number).collect();
    let day_one = day_one(hints);
    let (step, noun) = if hints.weeks { (7, "week") } else { (1, "day") };
    // Weeks of the calendar start again after the 52nd or 53rd.
    let year_length = match numbers.iter().flatten().copied().max() {
        Some(highest) if hints.weeks && highest <= 53 => highest.max(52),
        _ => 0,
    };
    let date = |(number, years): (&Option<i64>, i64)| {
        let from_start = (*number)? + years * year_length;
        Some(shift(day_one, step * from_start - 1))
    };
    let years = years_passed(&numbers, NEW_YEAR_STEP_IN_WEEKS);
    let dates = numbers.iter().zip(years).map(date).collect();
    let remark = format!(
        "Dates are {noun} numbers, shown with {noun} 1 starting on {day_one}; --day-one or \
         --year sets that date."
    );
    DateColumn {
        dates,
        whole_weeks: hints.weeks,
        remarks: vec![remark],
        ..DateColumn::default()
    }
}

/// The date on which day 1, or week 1, starts.
fn day_one(hints: DateHints) -> NaiveDate {
    if let Some(given) = hints.day_one {
        return given;
    }
    let calendar = hints.calendar.unwrap_or_default();
    if hints.weeks
        && let Some(year) = hints.year
        && let Some(end) = calendar.end_of(year.into(), 1)
    {
        return shift(end, -6);
    }
    let year = hints.year.map_or(2000, i32::from);
    NaiveDate::from_ymd_opt(year, 1, 1).unwrap_or_default()
}

/// The order that the `readings` of a column under each bear out, if they do one.
fn evident_order(readings: &[Vec<Option<NaiveDate>>; 3]) -> Option<DateOrder> {
    let under = |order: DateOrder| &readings[order as usize];
    let read = |order: DateOrder| under(order).iter().flatten().count();
    let most = ORDERS.into_iter().map(read).max()?;
    let mut valid = ORDERS.to_vec();
    valid.retain(|order| read(*order) == most);
    let regularity = |order: DateOrder| Regularity::new(under(order));
    valid.sort_by_key(|order| std::cmp::Reverse(regularity(*order).even_steps));
    let [best, second, ..] = valid[..] else {
        return Some(valid[0]);
    };
    let Regularity { even_steps, steps } = regularity(best);
    if 2 * even_steps >= steps && even_steps != regularity(second).even_steps {
        return Some(best);
    }
    // Nobody puts a two-digit year first unless the dates bear it out.
    valid.retain(|order| *order != DateOrder::Ymd);
    let all_agree = valid.iter().all(|order| under(*order) == under(valid[0]));
    all_agree.then_some(valid[0])
}

/// The steps between some dates, once they are sorted.
struct Regularity {
    /// How many are of a day, or of a week if those are more.
    even_steps: usize,
    steps: usize,
}

impl Regularity {
    fn new(dates: &[Option<NaiveDate>]) -> Self {
        let mut dates: Vec<NaiveDate> = dates.iter().flatten().copied().collect();
        dates.sort_unstable();
        dates.dedup();
        let steps = || dates.windows(2).map(|pair| (pair[1] - pair[0]).num_days());
        let steps_of = |days: i64| steps().filter(|step| *step == days).count();
        Self {
            even_steps: steps_of(1).max(steps_of(7)),
            steps: dates.len().saturating_sub(1),
        }
    }
}

/// The calendar that has the column's weeks 53, and no others in their midst.
fn evident_calendar(written: &[Option<Written>], conventions: Conventions) -> WeekCalendar {
    let fit = |calendar: WeekCalendar| {
        let conventions = Conventions {
            calendar,
            ..conventions
        };
        let ends: BTreeSet<NaiveDate> = conventions.dates(written).into_iter().flatten().collect();
        let followed = ends.iter().filter(|end| ends.contains(&shift(**end, 7)));
        (ends.len(), followed.count())
    };
    if fit(WeekCalendar::Mmwr) > fit(WeekCalendar::Iso) {
        WeekCalendar::Mmwr
    } else {
        WeekCalendar::Iso
    }
}

/// The seconds to add to Unix times that all fall at one hour late in the UTC day, give or take
/// summer time.
fn zone_of_midnights(written: &[Option<Written>]) -> i64 {
    const HOUR: i64 = 3600;
    const QUARTER_HOUR: i64 = HOUR / 4;
    const NOON: i64 = DAY_SECONDS / 2;
    let mut times = BTreeSet::new();
    for cell in written {
        if let Some(Written::Unix(seconds)) = cell {
            times.insert(seconds % DAY_SECONDS);
        }
    }
    let times = Vec::from_iter(times);
    let is_midnight = match times[..] {
        [time] => time > NOON && time % QUARTER_HOUR == 0,
        [summer, winter] => winter - summer == HOUR && winter >= NOON && winter % QUARTER_HOUR == 0,
        _ => false,
    };
    match times[..] {
        // Britain, whose winter midnight is Greenwich's.
        [0, summer] if summer == DAY_SECONDS - HOUR => HOUR,
        [earliest, ..] if is_midnight => DAY_SECONDS - earliest,
        _ => 0,
    }
}

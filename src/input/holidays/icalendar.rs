//! Holidays as the events of an iCalendar file.

use super::range::span;
use crate::input::{InputError, Result};
use crate::model::series::shift;
use crate::text::quoted;
use chrono::{Datelike, NaiveDate};

/// An event that repeats every year does so up to this year.
const LAST_YEAR: i32 = 2100;

/// One event of a calendar.
#[derive(Default)]
struct Event {
    start: Option<NaiveDate>,
    /// Its last day, if it has more than one.
    last: Option<NaiveDate>,
    /// Its RRULE.
    rule: Option<String>,
}

impl Event {
    fn days(&self) -> Result<Vec<NaiveDate>> {
        let Some(start) = self.start else {
            return Ok(Vec::new());
        };
        let length = span(start, self.last.unwrap_or(start).max(start))?.count();
        let starts = match &self.rule {
            Some(rule) => repeats(start, rule)?,
            None => vec![start],
        };
        let days_from = |start: NaiveDate| start.iter_days().take(length);
        Ok(starts.into_iter().flat_map(days_from).collect())
    }

    /// Its last day, if it has a start and this `duration` is in days.
    fn last_day_after(&self, duration: &str) -> Option<NaiveDate> {
        let days: u8 = duration
            .strip_prefix('P')?
            .strip_suffix('D')?
            .parse()
            .ok()?;
        Some(shift(self.start?, i64::from(days) - 1))
    }
}

pub fn from_calendar(text: &str) -> Result<Vec<NaiveDate>> {
    let mut days = Vec::new();
    let mut event: Option<Event> = None;
    for (number, line) in (1..).zip(text.lines()) {
        let Some((property, value)) = line.trim_end().split_once(':') else {
            continue;
        };
        let unreadable = || {
            let message = format!("{} is no date. Export the calendar again", quoted(value));
            InputError::new(message).at_line(number)
        };
        let date = || date_in(value).ok_or_else(unreadable);
        match (property.split(';').next().unwrap_or(""), &mut event) {
            ("BEGIN", _) if value == "VEVENT" => event = Some(Event::default()),
            ("DTSTART", Some(event)) => event.start = Some(date()?),
            // An end at midnight, or without a time, is the day after the last.
            ("DTEND", Some(event)) => {
                let is_midnight = value.len() == 8 || value.contains("T000000");
                event.last = Some(shift(date()?, -i64::from(is_midnight)));
            }
            ("DURATION", Some(event)) => event.last = event.last_day_after(value),
            ("RRULE", Some(event)) => event.rule = Some(value.into()),
            ("END", Some(ended)) if value == "VEVENT" => {
                days.extend(ended.days().map_err(|error| error.at_line(number))?);
                event = None;
            }
            _ => {}
        }
    }
    Ok(days)
}

/// The date with which a calendar's `value` starts.
fn date_in(value: &str) -> Option<NaiveDate> {
    NaiveDate::parse_from_str(value.get(..8)?, "%Y%m%d").ok()
}

/// The starts of an event that repeats every year: on its date, or on a weekday of its month such
/// as `4TH` or `-1MO`.
fn repeats(start: NaiveDate, rule: &str) -> Result<Vec<NaiveDate>> {
    let part = |name: &str| {
        rule.split(';')
            .find_map(|part| part.strip_prefix(name)?.strip_prefix('='))
    };
    let is_known = |part: &str| {
        let name = part.split('=').next().unwrap_or("");
        ["FREQ", "COUNT", "UNTIL", "BYMONTH", "BYDAY", "WKST"].contains(&name)
            || part == "INTERVAL=1"
            || part == format!("BYMONTHDAY={}", start.day())
    };
    let weekday_rank =
        part("BYDAY").map(|day| day.trim_end_matches(char::is_alphabetic).parse::<i8>().ok());
    if part("FREQ") != Some("YEARLY")
        || !rule.split(';').all(is_known)
        || weekday_rank == Some(None)
    {
        let message = format!(
            "the rule {} is not followed. Export the calendar with its days listed",
            quoted(rule)
        );
        return Err(InputError::new(message));
    }
    let in_year = |year: i32| match weekday_rank.flatten() {
        None => start.with_year(year),
        Some(rank) => ranked_weekday(start, year, rank),
    };
    let until = part("UNTIL").and_then(date_in);
    let count = part("COUNT")
        .and_then(|count| count.parse().ok())
        .unwrap_or(usize::MAX);
    let starts = (start.year()..=LAST_YEAR)
        .filter_map(in_year)
        .filter(|day| until.is_none_or(|until| *day <= until));
    Ok(starts.take(count).collect())
}

/// The day of `year` with the month and weekday of `start`, and this `rank` among such. A negative
/// rank counts from the month's end.
fn ranked_weekday(start: NaiveDate, year: i32, rank: i8) -> Option<NaiveDate> {
    let nth = |n: u8| NaiveDate::from_weekday_of_month_opt(year, start.month(), start.weekday(), n);
    let all: Vec<NaiveDate> = (1..=5).filter_map(nth).collect();
    let position = if rank < 0 {
        all.len().checked_sub(rank.unsigned_abs().into())?
    } else {
        (rank as usize).checked_sub(1)?
    };
    all.get(position).copied()
}

//! Holidays as the events of an iCalendar file (RFC 5545).

use super::lines::span;
use crate::input::{InputError, Result};
use crate::text::{counted, quoted};
use calcard::common::timezone::Tz;
use calcard::icalendar::dates::{CalendarEvent, TimeOrDelta};
use calcard::icalendar::{
    ICalendar, ICalendarComponent, ICalendarFrequency, ICalendarProperty, ICalendarStatus,
    ICalendarValue,
};
use calcard::{Entry, Parser};
use chrono::{DateTime, Datelike, NaiveDate, TimeDelta};
use std::collections::{BTreeMap, BTreeSet};

/// Repeats are followed up to this year,
const LAST_YEAR: i32 = 2100;

/// at most so many times for one event, and so many for all.
const MOST_REPEATS: usize = 20_000;
const MOST_IN_ALL: usize = 500_000;

/// Larger files are appointment books, and slow to read.
const MOST_BYTES: usize = 8 << 20;

type Occurrence = CalendarEvent<DateTime<Tz>, TimeOrDelta<DateTime<Tz>, TimeDelta>>;

/// The days on which the calendars in `text` have an event that is not cancelled.
pub fn from_calendar(text: &str) -> Result<BTreeSet<NaiveDate>> {
    if text.len() > MOST_BYTES {
        return Err(too_large(&format!("is over {} MB", MOST_BYTES >> 20)));
    }
    if !text
        .trim_end()
        .to_ascii_uppercase()
        .ends_with("END:VCALENDAR")
    {
        return Err(damaged("the calendar is cut off before its end"));
    }
    let mut parser = Parser::new(text);
    let mut days = BTreeSet::new();
    let mut occurrences = 0;
    loop {
        let calendar = match parser.entry() {
            Entry::ICalendar(calendar) => calendar,
            Entry::Eof => return Ok(days),
            _ => return Err(damaged("part of the file is no calendar")),
        };
        let zone = own_zone(&calendar);
        for series in recurrence_sets(calendar) {
            occurrences += add_days(&series, zone, &mut days)?;
            if occurrences > MOST_IN_ALL {
                let most = counted(MOST_IN_ALL, "occurrence");
                return Err(too_large(&format!("has over {most}")));
            }
        }
    }
}

fn damaged(cause: &str) -> InputError {
    InputError::new(format!("{cause}. Export the calendar again"))
}

fn too_large(cause: &str) -> InputError {
    InputError::new(format!("the calendar {cause}. Export only its holidays"))
}

/// The zone in which `calendar` is kept, if it names one.
fn own_zone(calendar: &ICalendar) -> Option<Tz> {
    let mut entries = calendar.components.first()?.entries.iter();
    let named = entries.find(|entry| entry.name.as_str().eq_ignore_ascii_case("X-WR-TIMEZONE"))?;
    named.values.first()?.as_text()?.parse().ok()
}

/// Each event of `calendar` with the changes to its repeats, as a calendar of its own. The crate
/// tells whose repeat is changed by its SEQUENCE, where the standard goes by the UID.
fn recurrence_sets(calendar: ICalendar) -> impl Iterator<Item = ICalendar> {
    let mut by_uid: BTreeMap<std::result::Result<String, usize>, Vec<_>> = BTreeMap::new();
    let components = calendar.components.into_iter();
    let events = components.filter(|component| component.component_type.is_event());
    for (position, mut event) in events.enumerate() {
        event
            .entries
            .retain(|entry| entry.name != ICalendarProperty::Sequence);
        let uid = event.uid().map(String::from).ok_or(position);
        by_uid.entry(uid).or_default().push(event);
    }
    by_uid
        .into_values()
        .map(|components| ICalendar { components })
}

/// Adds the days of one recurrence set to `days`, and gives how often it occurs.
fn add_days(series: &ICalendar, zone: Option<Tz>, days: &mut BTreeSet<NaiveDate>) -> Result<usize> {
    let refusal = |event: &ICalendarComponent, cause: &str| {
        let summary = event.property(&ICalendarProperty::Summary);
        let name = summary.and_then(|summary| summary.values.first()?.as_text());
        let name = name.or(event.uid()).map_or("without a name".into(), quoted);
        InputError::new(format!(
            "the event {name} {cause}. Remove it, or export the calendar with its days listed"
        ))
    };
    let mut most_repeats = 0;
    for event in &series.components {
        most_repeats += repeats_to_follow(event).map_err(|cause| refusal(event, cause))?;
    }
    let expanded = series.expand_dates(Tz::Floating, most_repeats);
    if let Some(failure) = expanded.errors.first() {
        let cause = format!("cannot be read ({})", failure.error);
        return Err(refusal(
            &series.components[failure.comp_id as usize],
            &cause,
        ));
    }
    for occurrence in &expanded.events {
        let event = &series.components[occurrence.comp_id as usize];
        let Some((first, last)) = days_of(occurrence, zone) else {
            return Err(refusal(event, "never ends"));
        };
        let is_cancelled = event.status() == Some(&ICalendarStatus::Cancelled);
        if !is_cancelled && first.year() <= LAST_YEAR {
            let too_long = |error| refusal(event, &format!("is no holiday: {error}"));
            days.extend(span(first, last).map_err(too_long)?);
        }
    }
    Ok(expanded.events.len())
}

/// How many repeats of `event` reach the last year, or why its days cannot be told. The crate
/// passes over a value that it cannot read.
fn repeats_to_follow(event: &ICalendarComponent) -> std::result::Result<usize, &'static str> {
    use ICalendarProperty::{Dtend, Dtstart, Duration, Exdate, Exrule, Rdate, RecurrenceId, Rrule};
    let mut first_year = LAST_YEAR;
    let mut rules = Vec::new();
    for entry in &event.entries {
        for value in &entry.values {
            match (&entry.name, value) {
                (
                    Dtstart | Dtend | Rdate | Exdate | RecurrenceId,
                    ICalendarValue::PartialDateTime(time),
                ) => {
                    let time = time
                        .to_date_time()
                        .ok_or("has a date that does not exist")?;
                    first_year = first_year.min(time.date_time.year());
                }
                (Rrule, ICalendarValue::RecurrenceRule(rule)) => rules.push(rule),
                (Duration, ICalendarValue::Duration(_)) | (Rdate, ICalendarValue::Period(_)) => {}
                (Dtstart | Dtend | Rdate | Exdate | RecurrenceId | Duration, _) => {
                    return Err("has a date or a duration that cannot be read");
                }
                (Rrule | Exrule, _) => return Err("has a rule that cannot be followed"),
                _ => {}
            }
        }
    }
    let rule = match rules[..] {
        [] => return Ok(0),
        [rule] if rule.rscale.is_none() => rule,
        _ => return Err("has several rules, or one of another calendar"),
    };
    let picked = rule.byday.len() + rule.bymonthday.len() + rule.byyearday.len();
    let has_every_such_weekday = rule.byday.iter().any(|day| day.ordwk.is_none());
    let periods_a_year = match rule.freq {
        ICalendarFrequency::Daily => 366,
        ICalendarFrequency::Weekly => 53,
        ICalendarFrequency::Monthly | ICalendarFrequency::Yearly
            if has_every_such_weekday && rule.bysetpos.is_empty() =>
        {
            53
        }
        ICalendarFrequency::Monthly => 12,
        ICalendarFrequency::Yearly if rule.bymonth.is_empty() && !rule.bymonthday.is_empty() => 12,
        ICalendarFrequency::Yearly => rule.bymonth.len().max(rule.byweekno.len()).max(1),
        _ => return Err("repeats within a day"),
    };
    let a_period = picked.max(rule.bysetpos.len()).max(1);
    let years = (LAST_YEAR - first_year + 1) as usize;
    Ok((years * periods_a_year * a_period).min(MOST_REPEATS))
}

/// The first and last day of `occurrence`. Times in UTC are those of the calendar's `zone`.
fn days_of(occurrence: &Occurrence, zone: Option<Tz>) -> Option<(NaiveDate, NaiveDate)> {
    let local = |time: DateTime<Tz>| match zone {
        Some(zone) if time.timezone().is_utc() => time.with_timezone(&zone).naive_local(),
        _ => time.naive_local(),
    };
    let start = local(occurrence.start);
    let end = match occurrence.end {
        TimeOrDelta::Time(end) => local(end),
        TimeOrDelta::Delta(length) => start.checked_add_signed(length)?,
    };
    // The end is exclusive.
    let last_moment = end.checked_sub_signed(TimeDelta::seconds(1))?.max(start);
    Some((start.date(), last_moment.date()))
}

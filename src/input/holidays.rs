//! Lists of holidays: a date or a range of dates on each line, or an iCalendar file.

use super::cells::dates;
use super::{InputError, Result};
use crate::model::series::shift;
use crate::text::quoted;
use chrono::{Datelike, NaiveDate};

/// An entry that lasts more days than this is a season or a typo.
const LONGEST: i64 = 62;

/// An event that repeats every year does so up to this year.
const LAST_YEAR: i32 = 2100;

/// The days that `bytes` list.
pub fn read(bytes: &[u8]) -> Result<Vec<NaiveDate>> {
    let (text, ..) = encoding_rs::UTF_8.decode(bytes);
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let days = if text.trim_start().starts_with("BEGIN:VCALENDAR") {
        from_calendar(&text)?
    } else {
        from_lines(&text)?
    };
    if days.is_empty() {
        return Err(InputError::new(
            "it lists no day. Give a date on each line, such as 2024-12-25, or an iCalendar file",
        ));
    }
    Ok(days)
}

/// The days from `first` to `last`.
pub fn span(first: NaiveDate, last: NaiveDate) -> Result<impl Iterator<Item = NaiveDate>> {
    match (last - first).num_days() {
        length @ 0..LONGEST => Ok(first.iter_days().take(length as usize + 1)),
        _ => Err(InputError::new(format!(
            "{first} to {last} must run forward, for at most {LONGEST} days"
        ))),
    }
}

/// Each line's first cell that holds a date, or two with `..` between. A first line without one is a header.
fn from_lines(text: &str) -> Result<Vec<NaiveDate>> {
    let mut lines = Vec::new();
    let mut cells = Vec::new();
    let listed = (1..)
        .zip(text.lines())
        .filter(|(_, line)| !line.trim().is_empty() && !line.starts_with('#'));
    for (position, (number, line)) in listed.enumerate() {
        let candidates = line
            .split([',', ';', '\t'])
            .chain(line.split_whitespace().take(1))
            .chain([line]);
        let mut ends = candidates
            .map(|cell| cell.trim_matches([' ', '"']))
            .map(|cell| cell.split_once("..").unwrap_or((cell, cell)));
        match ends.find(|(first, last)| dates::is_date(first, false) && dates::is_date(last, false))
        {
            Some((first, last)) => {
                cells.extend([first, last]);
                lines.push(number);
            }
            None if position == 0 => {}
            None => {
                let message = format!(
                    "{} holds no date. Write it as YYYY-MM-DD, or start it with #",
                    quoted(line)
                );
                return Err(InputError::new(message).at_line(number));
            }
        }
    }
    let ambiguous = |_| {
        InputError::new(
            "its dates may have their day or their month first. Write them as YYYY-MM-DD",
        )
    };
    let resolved = dates::resolve(&cells, dates::Hints::default())
        .map_err(ambiguous)?
        .dates;
    let mut days = Vec::new();
    for (ends, line) in resolved.chunks(2).zip(lines) {
        let [Some(first), Some(last)] = *ends else {
            return Err(InputError::new(
                "this date is written unlike the others. Write it as YYYY-MM-DD",
            )
            .at_line(line));
        };
        days.extend(span(first, last).map_err(|error| error.at_line(line))?);
    }
    Ok(days)
}

/// One event of a calendar.
#[derive(Default)]
struct Event {
    start: Option<NaiveDate>,
    /// Its last day, if it has more than one.
    last: Option<NaiveDate>,
    /// Its RRULE.
    rule: Option<String>,
}

fn from_calendar(text: &str) -> Result<Vec<NaiveDate>> {
    let mut days = Vec::new();
    let mut event: Option<Event> = None;
    for (number, line) in (1..).zip(text.lines()) {
        let Some((property, value)) = line.trim_end().split_once(':') else {
            continue;
        };
        let date = || {
            let date = value
                .get(..8)
                .and_then(|digits| NaiveDate::parse_from_str(digits, "%Y%m%d").ok());
            date.ok_or_else(|| {
                InputError::new(format!(
                    "{} is no date. Export the calendar again",
                    quoted(value)
                ))
                .at_line(number)
            })
        };
        match (property.split(';').next().unwrap_or(""), &mut event) {
            ("BEGIN", _) if value == "VEVENT" => event = Some(Event::default()),
            ("DTSTART", Some(event)) => event.start = Some(date()?),
            // An end at midnight, or without a time, is the day after the last.
            ("DTEND", Some(event)) => {
                let is_midnight = value.len() == 8 || value.contains("T000000");
                event.last = Some(shift(date()?, -i64::from(is_midnight)));
            }
            ("DURATION", Some(event)) => {
                let length = value
                    .strip_prefix('P')
                    .and_then(|rest| rest.strip_suffix('D')?.parse::<u8>().ok());
                event.last = event
                    .start
                    .zip(length)
                    .map(|(start, length)| shift(start, i64::from(length) - 1));
            }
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

impl Event {
    fn days(&self) -> Result<Vec<NaiveDate>> {
        let Some(start) = self.start else {
            return Ok(Vec::new());
        };
        let length = span(start, self.last.unwrap_or(start).max(start))?.count();
        let starts = self
            .rule
            .as_deref()
            .map_or(Ok(vec![start]), |rule| repeats(start, rule))?;
        Ok(starts
            .into_iter()
            .flat_map(|start| start.iter_days().take(length))
            .collect())
    }
}

/// The starts of an event that repeats every year: on its date, or on a weekday of its month such as `4TH` or `-1MO`.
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
        Some(rank) => {
            let nth = |n: u8| {
                NaiveDate::from_weekday_of_month_opt(year, start.month(), start.weekday(), n)
            };
            let all: Vec<NaiveDate> = (1..=5).filter_map(nth).collect();
            let position = if rank < 0 {
                all.len().checked_sub(rank.unsigned_abs().into())
            } else {
                (rank as usize).checked_sub(1)
            };
            all.get(position?).copied()
        }
    };
    let until =
        part("UNTIL").and_then(|until| NaiveDate::parse_from_str(until.get(..8)?, "%Y%m%d").ok());
    let count = part("COUNT")
        .and_then(|count| count.parse().ok())
        .unwrap_or(usize::MAX);
    let starts = (start.year()..=LAST_YEAR)
        .filter_map(in_year)
        .filter(|day| until.is_none_or(|until| *day <= until));
    Ok(starts.take(count).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listed(text: &str) -> String {
        read(text.as_bytes())
            .unwrap()
            .iter()
            .map(ToString::to_string)
            .collect::<Vec<_>>()
            .join(" ")
    }

    #[test]
    fn lines_may_have_a_header_names_and_ranges() {
        let text = "\u{feff}name,date\r\n# national\r\nMay Day,2024-05-01\r\n\r\n2024-12-25..2024-12-26 Christmas\r\n";
        assert_eq!(listed(text), "2024-05-01 2024-12-25 2024-12-26");
        assert!(
            read(b"2024-05-01\nsoon\n").is_err_and(|error| error.to_string().contains("line 2"))
        );
    }

    #[test]
    fn a_calendars_ends_are_exclusive_and_its_yearly_rules_are_followed() {
        let calendar = |event: &str| {
            format!("BEGIN:VCALENDAR\nBEGIN:VEVENT\n{event}\nEND:VEVENT\nEND:VCALENDAR\n")
        };
        assert_eq!(
            listed(&calendar(
                "DTSTART;VALUE=DATE:20240409\nDTEND;VALUE=DATE:20240411"
            )),
            "2024-04-09 2024-04-10"
        );
        // Thanksgiving, and Memorial Day.
        let fourth_thursday =
            "DTSTART:20231123T000000\nRRULE:FREQ=YEARLY;BYMONTH=11;BYDAY=4TH;COUNT=2";
        assert_eq!(listed(&calendar(fourth_thursday)), "2023-11-23 2024-11-28");
        let last_monday = "DTSTART:20230529\nRRULE:FREQ=YEARLY;BYDAY=-1MO;BYMONTH=5;UNTIL=20250101";
        assert_eq!(listed(&calendar(last_monday)), "2023-05-29 2024-05-27");
        assert!(read(calendar("DTSTART:20230529\nRRULE:FREQ=WEEKLY").as_bytes()).is_err());
    }
}

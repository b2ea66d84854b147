//! Lists of holidays: a date or a range of dates on each line, or an iCalendar file.

mod icalendar;
mod lines;

pub use lines::span;

use crate::input::{InputError, Result};
use chrono::NaiveDate;
use icalendar::from_calendar;
use lines::from_lines;
use std::collections::BTreeSet;

/// The days that `bytes` list.
pub fn read(bytes: &[u8]) -> Result<BTreeSet<NaiveDate>> {
    let (text, ..) = encoding_rs::UTF_8.decode(bytes);
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let text = text.trim_end();
    let opening = text.split_whitespace().next().unwrap_or_default();
    let days = if opening.eq_ignore_ascii_case("BEGIN:VCALENDAR") {
        from_calendar(&format!("{}\n", text.trim_start()))?
    } else {
        from_lines(text)?.into_iter().collect()
    };
    if days.is_empty() {
        return Err(InputError::new(
            "it lists no day. Give a date on each line, such as 2024-12-25, or an iCalendar file",
        ));
    }
    Ok(days)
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
        let text = "\u{feff}name,date\r\n# national\r\nMay Day,2024-05-01\r\n\r\n\
                    2024-12-25..2024-12-26 Christmas\r\n";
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
        assert!(read(calendar("DTSTART:20230529\nRRULE:FREQ=HOURLY").as_bytes()).is_err());
    }
}

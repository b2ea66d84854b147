//! Holidays from iCalendar files.

use crate::limits::capped;
use crate::run::{Done, Scratch, daily, on};

/// Two years of counts from 2024, with the holidays at `path`.
fn with_holidays(path: &str) -> Done {
    let counts = (0..731).map(|day| 100 + day * 7 % 13);
    on("cases", daily(counts), &format!("--holidays {path}"))
}

/// The flagged days, without the year's first two digits.
fn holidays(done: &Done) -> String {
    let rows = done.rows();
    let flagged = rows
        .iter()
        .filter(|row| row.text("flag").contains("holiday"));
    let days: Vec<&str> = flagged.map(|row| &row.text("date")[2..]).collect();
    days.join(" ")
}

fn calendar(events: &[&str]) -> String {
    let events: String = events
        .iter()
        .map(|event| {
            format!(
                "BEGIN:VEVENT\r\n{}\r\nEND:VEVENT\r\n",
                event.replace(' ', "\r\n")
            )
        })
        .collect();
    format!("BEGIN:VCALENDAR\r\nX-WR-TIMEZONE:Asia/Kolkata\r\n{events}END:VCALENDAR\r\n")
}

#[test]
fn durations_rules_and_changes_are_followed_and_the_days_are_counted() {
    let three_days = "24-04-09 24-04-10 24-04-11";
    let thanksgiving = "24-11-28 25-11-27";
    for (name, wanted) in [
        (
            "dur_P1W",
            "24-10-01 24-10-02 24-10-03 24-10-04 24-10-05 24-10-06 24-10-07",
        ),
        ("dur_P3DT0H", three_days),
        ("alarm", three_days),
        ("rdate", "24-04-10 25-03-31"),
        ("exdate", "24-05-01"),
        ("moved", "24-05-01 25-05-05"),
        ("cancelled", ""),
        ("fold_rrule", thanksgiving),
        ("bysetpos", thanksgiving),
        ("exchange_tzid", "24-10-31"),
    ] {
        let done = with_holidays(&format!("tests/faults/calendars/{name}.ics"));
        assert_eq!(
            holidays(&done),
            format!("24-01-26 {wanted}").trim(),
            "{name}"
        );
    }
    with_holidays("tests/faults/calendars/rdate.ics")
        .said(&["Read 3 holidays", "2024-01-26 to 2025-03-31"]);
}

#[test]
fn a_change_goes_by_its_uid_and_a_time_in_utc_by_the_calendars_zone() {
    let yearly =
        |uid: &str| format!("UID:{uid} SEQUENCE:0 DTSTART;VALUE=DATE:20240501 RRULE:FREQ=YEARLY");
    let change = "UID:a SEQUENCE:2 RECURRENCE-ID;VALUE=DATE:20250501";
    let moved = format!("{change} DTSTART;VALUE=DATE:20250505");
    let cancelled = format!("{change} DTSTART;VALUE=DATE:20250501 STATUS:CANCELLED");
    let cases: [(&[&str], &str); 5] = [
        (&[&yearly("a"), &moved], "24-05-01 25-05-05"),
        (&[&yearly("a"), &cancelled], "24-05-01"),
        (
            &[&yearly("b"), &yearly("a"), &moved],
            "24-05-01 25-05-01 25-05-05",
        ),
        (
            &["DTSTART:20240814T183000Z DTEND:20240815T183000Z"],
            "24-08-15",
        ),
        (
            &["DTSTART;VALUE=DATE:20240607 RRULE:FREQ=WEEKLY;INTERVAL=2;COUNT=2"],
            "24-06-07 24-06-21",
        ),
    ];
    let scratch = Scratch::new();
    for (events, wanted) in cases {
        let done = with_holidays(&scratch.file("own.ics", calendar(events)));
        assert_eq!(holidays(&done), wanted, "{events:?}");
    }
}

#[test]
fn what_cannot_be_followed_is_refused_by_its_name() {
    let scratch = Scratch::new();
    for event in [
        "DTSTART:20240230",
        "DTSTART:soon",
        "DTSTART:20240501 DURATION:long",
        "DTSTART:20240501 DURATION:P9999999999W",
        "DTSTART:20240501 RRULE:FREQ=SOMETIMES",
        "DTSTART:20240501 RRULE:FREQ=SECONDLY",
        "DTSTART:20240501 RRULE:RSCALE=CHINESE;FREQ=YEARLY",
        "DTSTART:20240501 DTEND:20250501",
    ] {
        let text = calendar(&["DTSTART:20240126", &format!("SUMMARY:Fair {event}")]);
        with_holidays(&scratch.file("own.ics", text)).refused(1, &["Fair", "export the calendar"]);
    }
    let whole = calendar(&["DTSTART:20240126", "DTSTART:20240501"]);
    with_holidays(&scratch.file("own.ics", &whole[..whole.len() - 30])).refused(1, &["cut off"]);
}

#[test]
fn a_calendar_of_endless_repeats_is_refused_within_little_memory() {
    let event = "DTSTART:00010101 DURATION:P60D RRULE:FREQ=YEARLY";
    let scratch = Scratch::new();
    let path = scratch.file("own.ics", calendar(&[event; 20_000]));
    capped(&format!("cases sample-data/district.csv --holidays {path}"))
        .refused(1, &["occurrences"]);
}

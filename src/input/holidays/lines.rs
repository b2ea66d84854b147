//! Holidays as a date or a range of dates on each line.

use crate::input::cells::dates;
use crate::input::{InputError, Result};
use crate::text::quoted;
use chrono::NaiveDate;

/// Each line's first cell that holds a date, or two with `..` between. A first line without one is
/// a header.
pub fn from_lines(text: &str) -> Result<Vec<NaiveDate>> {
    let mut lines = Vec::new();
    let mut cells = Vec::new();
    let listed = (1..)
        .zip(text.lines())
        .filter(|(_, line)| !line.trim().is_empty() && !line.starts_with('#'));
    for (position, (number, line)) in listed.enumerate() {
        match ends_in(line) {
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
    let resolved = dates::resolve(&cells, dates::DateHints::default()).map_err(ambiguous)?;
    let mut days = Vec::new();
    for (ends, line) in resolved.dates.chunks(2).zip(lines) {
        let [Some(first), Some(last)] = *ends else {
            let message = "this date is written unlike the others. Write it as YYYY-MM-DD";
            return Err(InputError::new(message).at_line(line));
        };
        days.extend(span(first, last).map_err(|error| error.at_line(line))?);
    }
    Ok(days)
}

/// The first and last day of the first cell in `line` that is a date or a range of them.
fn ends_in(line: &str) -> Option<(&str, &str)> {
    let cells = line.split([',', ';', '\t']);
    let first_word = line.split_whitespace().next();
    for cell in cells.chain(first_word).chain([line]) {
        let cell = cell.trim_matches([' ', '"']);
        let (first, last) = cell.split_once("..").unwrap_or((cell, cell));
        if dates::is_date(first, false) && dates::is_date(last, false) {
            return Some((first, last));
        }
    }
    None
}

/// An entry that lasts more days than this is a season or a typo.
const LONGEST: i64 = 62;

/// The days from `first` to `last`.
pub fn span(first: NaiveDate, last: NaiveDate) -> Result<impl Iterator<Item = NaiveDate>> {
    match (last - first).num_days() {
        length @ 0..LONGEST => Ok(first.iter_days().take(length as usize + 1)),
        _ => Err(InputError::new(format!(
            "{first} to {last} must run forward, for at most {LONGEST} days"
        ))),
    }
}

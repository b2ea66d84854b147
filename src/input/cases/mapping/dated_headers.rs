//! Recognising a table that has a column for each date.

use crate::input::Result;
use crate::input::cells::{dates, numbers};
use crate::input::choice::Choice;
use crate::input::columns::vocabulary as words;
use crate::input::columns::{Column, ColumnHeader, Columns};
use crate::text::{listed, quoted};

/// A column whose header holds a date.
struct Dated<'c> {
    column: &'c Column,
    date: &'c str,
    /// Whatever else the header says.
    kind: &'c str,
}

impl<'c> Dated<'c> {
    /// `None` unless the header is a date, or has one at either end where it `may_say_more`.
    fn new(column: &'c Column, may_say_more: bool) -> Option<Self> {
        let name = column.name.as_str();
        let dated = |date, kind| Self { column, date, kind };
        let is_date = |text: &str| dates::is_date(text, false) || dates::is_partial(text);
        if is_date(name) {
            return Some(dated(name, ""));
        }
        if !may_say_more {
            return None;
        }
        let is_plain_date = |text: &str| is_date(text) && !numbers::is_number(text);
        let cut = |(at, _): (usize, &str)| (&name[..at], &name[at + 1..]);
        let cuts = || name.match_indices([' ', '_']).map(cut);
        if let Some((date, kind)) = cuts().rfind(|(date, _)| is_plain_date(date)) {
            return Some(dated(date, kind));
        }
        let (kind, date) = cuts().find(|(_, date)| is_plain_date(date))?;
        Some(dated(date, kind))
    }
}

/// The columns whose headers are dates, if the table has several. Where each date has columns of
/// several kinds, `patterns` say which kind holds the cases.
pub fn recognise(
    columns: &Columns,
    has_date_column: bool,
    patterns: &[String],
) -> Result<Option<Vec<(ColumnHeader, String)>>> {
    let split = |column| Dated::new(column, !has_date_column);
    let mut dated: Vec<Dated> = columns.iter().filter_map(split).collect();
    dated.retain(|header| !header.column.holds_dates());
    let is_number = |header: &Dated| numbers::is_number(&header.column.name);
    if dated.len() < 2 || (has_date_column && dated.iter().all(is_number)) {
        return Ok(None);
    }
    let mut kinds: Vec<&str> = Vec::new();
    for header in &dated {
        if !kinds.contains(&header.kind) {
            kinds.push(header.kind);
        }
    }
    if kinds.len() > 1 && !patterns.is_empty() {
        let named = columns.matching(patterns, "--count-col")?;
        dated.retain(|header| named.iter().any(|other| other.index == header.column.index));
    } else if kinds.len() > 1 {
        let kind = kind_of_cases(columns, &dated, &kinds)?;
        dated.retain(|header| header.kind == kind);
    }
    if dated.is_empty() {
        return Ok(None);
    }
    let owned = |header: &Dated| (header.column.heading.clone(), header.date.to_owned());
    Ok(Some(dated.iter().map(owned).collect()))
}

/// The one of the `kinds` of column that plainly holds cases, or else a question that offers the
/// likeliest.
fn kind_of_cases<'k>(columns: &Columns, dated: &[Dated], kinds: &[&'k str]) -> Result<&'k str> {
    let may_be_cases = |kind: &&str| {
        let mut of_kind = dated.iter().filter(|header| header.kind == *kind);
        !ColumnHeader::new(0, kind).says(words::NOT_CASES)
            && of_kind.all(|header| header.column.is_whole())
    };
    let candidates: Vec<&str> = kinds.iter().copied().filter(may_be_cases).collect();
    if let [only] = candidates[..] {
        return Ok(only);
    }
    let pattern_of = |kind: &&str| {
        let example = dated
            .iter()
            .find(|header| header.kind == *kind)
            .unwrap_or(&dated[0]);
        Choice::CountColumn(example.column.name.replace(example.date, "*"))
    };
    let patterns: Vec<Choice> = if candidates.is_empty() {
        kinds
    } else {
        &candidates
    }
    .iter()
    .map(pattern_of)
    .collect();
    let pattern = &patterns[0];
    let kinds = listed(kinds.iter().map(|kind| quoted(kind)), 6);
    let cause = format!("each date has several columns: {kinds}");
    let remedy = format!("Say which holds the cases, as in {pattern}");
    Err(columns.refuse(&cause, &remedy).answered_by(patterns))
}

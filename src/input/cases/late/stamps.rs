//! The column that says when each row became known.

use crate::input::cases::options::{CaseOptions, Duplicates};
use crate::input::cases::vocabulary;
use crate::input::columns::{Column, Columns, WEEK};
use crate::input::dates::{self, Hints};
use crate::input::{InputError, Result};
use crate::model::series::shift;
use chrono::NaiveDate;
use foldhash::HashMap;

/// What a row's stamp means.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stamp {
    /// The day on which its cases became known. Rows add to their date.
    Report,
    /// The edition that it belongs to. Its count holds until a later edition replaces it.
    Edition,
}

/// The column of stamps that `options` name, or that stands beside the `date` and `counts` of the file.
pub fn find_stamp<'c>(
    columns: &'c Columns,
    date: &[&Column],
    counts: &[&Column],
    regions: &[&Column],
    options: &CaseOptions,
) -> Result<Option<(&'c Column, Stamp)>> {
    if let Some(name) = &options.report_column {
        return Ok(Some((columns.named(name, "--report-col")?, Stamp::Report)));
    }
    if let Some(name) = &options.edition_column {
        return Ok(Some((columns.named(name, "--edition-col")?, Stamp::Edition)));
    }
    let Some(date) = date.last() else { return Ok(None) };
    let others = || columns.iter().filter(|column| column.index != date.index && column.holds_dates());
    if options.line_list {
        // A case enters the file at its last step, so a confirmation date wins over a notification's.
        let is_mostly_filled = |column: &&Column| 2 * column.filled().count() > date.filled().count();
        let reports = others().filter(|column| column.says(vocabulary::REPORT_DATE)).filter(is_mostly_filled);
        let best = reports.max_by_key(|column| (column.says("confirm*"), std::cmp::Reverse(column.index)));
        return Ok(best.filter(|_| date.says(vocabulary::ONSET)).map(|column| (column, Stamp::Report)));
    }
    let is_stamp = |column: &&Column| column.says(vocabulary::REPORT_DATE) || is_edition(column);
    let meaning = |column: &'c Column| Some((column, meaning(date, column, counts.first()?, regions, options)?));
    Ok(others().filter(is_stamp).find_map(meaning))
}

fn is_edition(column: &Column) -> bool {
    column.says(vocabulary::EDITION) || column.says_only("as of date") && column.says("as")
}

/// What `stamp` means, if the sampled rows give some date and region more than one.
fn meaning(date: &Column, stamp: &Column, count: &Column, regions: &[&Column], options: &CaseOptions) -> Option<Stamp> {
    let mut rows: HashMap<Vec<&str>, Vec<usize>> = HashMap::default();
    for row in 0..date.cells.len() {
        let key = regions.iter().chain([&date]).map(|column| column.cells[row].as_str());
        rows.entry(key.collect()).or_default().push(row);
    }
    let value = |row: usize| count.cells[row].parse::<f64>().unwrap_or(f64::NAN);
    let pairs =
        rows.values().flat_map(|rows| rows.windows(2)).filter(|pair| stamp.cells[pair[0]] != stamp.cells[pair[1]]);
    let steps: Vec<f64> = pairs.map(|pair| value(pair[1]) - value(pair[0])).collect();
    if steps.is_empty() {
        return None;
    }
    // Additions rise and then fall with the delay. Totals so far move one way, whichever way the file is sorted.
    let rises = steps.iter().filter(|step| **step > 0.0).count();
    let falls = steps.iter().filter(|step| **step < 0.0).count();
    let is_one_way = rises >= 10 && 10 * falls < rises;
    let replaces = is_edition(stamp) || is_one_way || options.duplicates == Some(Duplicates::Last);
    Some(if replaces && options.duplicates != Some(Duplicates::Sum) { Stamp::Edition } else { Stamp::Report })
}

/// The day of each distinct text in a column of stamps.
pub struct Stamps(Vec<Option<NaiveDate>>);

impl Stamps {
    /// A stamp this many days after the next latest is a typo,
    const STRAY_DAYS: i64 = 180;
    /// as is one this many days before the file's first date.
    const EARLY_DAYS: i64 = 7;

    /// Reads the `texts` of `column`. The file's `date_texts` settle an order that these leave open, and its dates run
    /// over `span`.
    pub fn read(
        texts: &[&str],
        date_texts: &[&str],
        column: &Column,
        hints: Hints,
        span: [NaiveDate; 2],
    ) -> Result<Self> {
        let hints = Hints { weeks: column.says(WEEK), ..hints };
        let resolved = dates::resolve(texts, hints).or_else(|_| dates::resolve(&[texts, date_texts].concat(), hints));
        let mut days = resolved?.dates;
        days.truncate(texts.len());
        let mut sorted: Vec<NaiveDate> = days.iter().flatten().copied().collect();
        sorted.sort_unstable();
        let extend = |last: NaiveDate, day: &NaiveDate| {
            if *day <= shift(last, Self::STRAY_DAYS) { last.max(*day) } else { last }
        };
        let opening = sorted.iter().find(|day| **day >= span[0]).map_or(span[1], |first| span[1].max(*first));
        let believed = shift(span[0], -Self::EARLY_DAYS)..=sorted.iter().fold(opening, extend);
        for day in &mut days {
            *day = day.filter(|day| believed.contains(day));
        }
        if days.iter().all(Option::is_none) {
            return Err(InputError::new(format!(
                "no cell of {} is a date from {} on. Give --report-col or --edition-col a column of such dates",
                crate::input::text::quoted(&column.name),
                span[0]
            )));
        }
        Ok(Self(days))
    }

    /// The day of the text with this `number`, unless it has none that is believed.
    pub fn day(&self, number: u32) -> Option<NaiveDate> {
        self.0[number as usize]
    }
}

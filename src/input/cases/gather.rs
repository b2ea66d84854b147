//! From scanned cells to each region's reports, one a period.

use super::calendar::{self, Calendar, Placed, Usage};
use super::faults::Faults;
use super::layout::Layout;
use super::options::{CaseOptions, Duplicates};
use super::scan::{Entry, LEVEL_SEPARATOR, Scan};
use crate::input::numbers::{Numbers, Value};
use crate::input::table::{Table, TableOptions};
use crate::input::text::{clean, counted, folded, listed, quoted};
use crate::input::{InputError, Notes, Result};
use foldhash::HashMap;
use rayon::prelude::*;

/// What a file says of one region in one period.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Report {
    /// The period on the file's calendar.
    pub period: u32,
    /// The imported part of the count.
    pub imported: f32,
    /// The count as written; NaN where the cell cannot be read.
    pub count: f64,
}

/// The rows that carry one name.
#[derive(Debug)]
pub struct Rows {
    /// The name's levels, outermost first. A level may be blank.
    pub path: Vec<String>,
    /// One report a period, in order; or why these rows cannot be used.
    pub reports: Result<Vec<Report>>,
}

/// A file's counts, with what is needed to place them and to describe their faults.
pub struct Cells<'a> {
    pub table: &'a Table<'a>,
    pub layout: &'a Layout<'a>,
    pub options: &'a CaseOptions,
    pub entries: Vec<Entry>,
    pub date_texts: Vec<&'a str>,
    pub counts: Numbers,
    pub imported: Numbers,
    pub placed: Vec<Placed>,
}

/// Settles the scanned numbers and dates, and sorts the counts by region and period.
pub fn gather(
    table: &Table,
    layout: &Layout,
    scan: Scan,
    format: &TableOptions,
    options: &CaseOptions,
    notes: &mut Notes,
) -> Result<(Calendar, Vec<Rows>)> {
    let counts = scan
        .counts
        .into_counts(format.decimal, layout.count_columns().first().map_or("counts", |column| &column.name))?;
    let imported = scan.imported.into_counts(format.decimal, layout.imported.map_or("", |column| &column.name))?;
    let date_texts: Vec<&str> = scan.dates.texts.iter().map(AsRef::as_ref).collect();
    let mut usage = vec![Usage::default(); date_texts.len()];
    let mut fractions = 0;
    for (i, entry) in scan.entries.iter().enumerate().filter(|(i, _)| counts.get(*i) != Value::Missing) {
        let count = counts.number(i).unwrap_or(0.0);
        let usage = &mut usage[entry.date as usize];
        *usage = Usage { counts: usage.counts + 1, sum: usage.sum + count };
        fractions += usize::from(count as i64 as f64 != count);
    }
    if fractions > 0 {
        notes.warn(format!(
            "{} with a fraction: these may be rates or averages and not cases. Check --count-col.",
            counted(fractions, "count")
        ));
    }
    let (calendar, placed) = calendar::place(&date_texts, &usage, layout, format, options, notes)?;
    let cells = Cells { table, layout, options, entries: scan.entries, date_texts, counts, imported, placed };
    let (paths, path_of) = distinct_paths(&scan.regions.texts);
    let mut by_region: Vec<Vec<(u32, u32)>> = vec![Vec::new(); paths.len()];
    let mut faults = Faults::default();
    let last_dated = cells.entries.iter().rposition(|entry| cells.placed[entry.date as usize] != Placed::Nowhere);
    for (i, entry) in cells.entries.iter().enumerate() {
        let count = cells.count(i);
        match cells.placed[entry.date as usize] {
            Placed::Period(period) if count != Value::Missing => {
                if count == Value::Unreadable && cells.is_read(calendar, period) {
                    faults.unreadable.push(i);
                }
                by_region[path_of[entry.region as usize]].push((period, i as u32));
            }
            Placed::Nowhere => faults.add_undated(&cells, i, last_dated),
            Placed::Period(_) | Placed::Typo => faults.blank += usize::from(count == Value::Missing),
        }
    }
    faults.judge(&cells, by_region.iter().filter(|entries| !entries.is_empty()).count(), notes)?;
    let to_rows = |(path, entries): (Vec<String>, Vec<(u32, u32)>)| {
        let mut repeats = 0;
        (Rows { path, reports: cells.reports(entries, calendar, &mut repeats) }, repeats)
    };
    let filled = paths.into_par_iter().zip(by_region).filter(|(_, entries)| !entries.is_empty());
    let (rows, repeats): (Vec<Rows>, Vec<usize>) = filled.map(to_rows).unzip();
    let repeats: usize = repeats.iter().sum();
    if repeats > 0 {
        notes.warn(match options.duplicates {
            Some(Duplicates::Sum) => {
                format!("Added {} to others of the same date and region.", counted(repeats, "row"))
            }
            Some(Duplicates::Last) => {
                format!("Replaced {} by a later one of the same date and region.", counted(repeats, "row"))
            }
            None => format!("Ignored {} identical to another.", counted(repeats, "duplicate row")),
        });
    }
    judge_conflicts(&rows, notes)?;
    Ok((calendar, rows))
}

/// The regions' names, cleaned and merged where only case or spacing differs, and the position of each text among them.
fn distinct_paths(texts: &[Box<str>]) -> (Vec<Vec<String>>, Vec<usize>) {
    let (mut paths, mut positions) = (Vec::new(), HashMap::default());
    let position = |text: &str| {
        let path: Vec<String> = text.split_terminator(LEVEL_SEPARATOR).map(clean).collect();
        *positions.entry(path.iter().map(|level| folded(level)).collect::<Vec<_>>()).or_insert_with(|| {
            paths.push(path);
            paths.len() - 1
        })
    };
    let path_of = texts.iter().map(AsRef::as_ref).map(position).collect();
    (paths, path_of)
}

/// Conflicting rows in a few regions take only those regions down. In many, they are how the file is laid out.
fn judge_conflicts(rows: &[Rows], notes: &mut Notes) -> Result<()> {
    let conflicts: Vec<(&Rows, &InputError)> =
        rows.iter().filter_map(|rows| Some((rows, rows.reports.as_ref().err()?))).collect();
    let Some((_, first)) = conflicts.first() else { return Ok(()) };
    if 2 * conflicts.len() > rows.len() {
        return Err((*first).clone());
    }
    let names = listed(conflicts.iter().map(|(rows, _)| quoted(&rows.path.join(" / "))), 5);
    notes.warn(format!("Left out {}, also from the sums: {names}. At {first}.", counted(conflicts.len(), "region")));
    Ok(())
}

impl Cells<'_> {
    /// All the cases of entry `i`, imported ones included.
    pub fn count(&self, i: usize) -> Value {
        match (self.counts.get(i), self.imported.get(i)) {
            (_, Value::Unreadable) => Value::Unreadable,
            (Value::Number(local), Value::Number(imported)) if self.layout.counts_are_local() => {
                Value::Number(local + imported)
            }
            (count, _) => count,
        }
    }

    /// Whether `period` is before `--as-of`, after which no fault matters.
    fn is_read(&self, calendar: Calendar, period: u32) -> bool {
        self.options.as_of.is_none_or(|last| calendar.date(period) <= last)
    }

    /// Where the row of entry `i` starts.
    pub fn offset(&self, i: usize) -> usize {
        self.entries[i].offset as usize
    }

    /// One report a period from one region's `entries`, each a period and a position.
    fn reports(&self, mut entries: Vec<(u32, u32)>, calendar: Calendar, repeats: &mut usize) -> Result<Vec<Report>> {
        entries.sort_unstable();
        let report = |(period, i): &(u32, u32)| Report {
            period: *period,
            imported: self.imported.number(*i as usize).unwrap_or(0.0) as f32,
            count: if let Value::Number(count) = self.count(*i as usize) { count } else { f64::NAN },
        };
        let add = |a: Report, b: Report| {
            if b.count.is_nan() {
                a
            } else if a.count.is_nan() {
                b
            } else {
                Report { count: a.count + b.count, imported: a.imported + b.imported, ..a }
            }
        };
        let mut reports = Vec::with_capacity(entries.len().min(crate::input::limits::DAYS));
        for same in entries.chunk_by(|a, b| a.0 == b.0) {
            let [first, others @ ..] = same else { continue };
            let text = |entry: &(u32, u32)| self.table.line_at(self.offset(entry.1 as usize));
            reports.push(match self.options.duplicates {
                _ if others.is_empty() => report(first),
                _ if self.options.line_list => others.iter().map(report).fold(report(first), add),
                Some(Duplicates::Sum) => {
                    let mut seen = foldhash::HashSet::from_iter([text(first)]);
                    others.iter().filter(|entry| seen.insert(text(entry))).map(report).fold(report(first), add)
                }
                Some(Duplicates::Last) => report(&same[same.len() - 1]),
                None if !self.is_read(calendar, first.0) => report(first),
                None => {
                    let differs = |other: &&(u32, u32)| {
                        text(other) != text(first) || report(other).count.total_cmp(&report(first).count).is_ne()
                    };
                    others.iter().filter(differs).try_for_each(|other| {
                        self.refuse_conflict(first.1 as usize, other.1 as usize, calendar.date(first.0))
                    })?;
                    report(first)
                }
            });
            *repeats += if self.options.line_list { 0 } else { others.len() };
        }
        Ok(reports)
    }
}

//! From scanned cells to each region's reports, one a period.

use super::calendar::{self, Calendar, Placed, Usage};
use super::faults::Faults;
use super::late::{BackwardDelays, Source, Stamp, Stamps, Timeline};
use super::layout::Layout;
use super::options::{CaseOptions, Duplicates};
use super::reports::{Change, Report, Reports};
use super::scan::{Entry, LEVEL_SEPARATOR, Scan};
use crate::input::numbers::{Numbers, Value};
use crate::input::table::{Table, TableOptions};
use crate::input::text::{clean, counted, folded, listed, quoted};
use crate::input::{InputError, Notes, Result};
use chrono::NaiveDate;
use foldhash::HashMap;
use rayon::prelude::*;
use std::collections::BTreeMap;

/// The rows that carry one name.
#[derive(Debug)]
pub struct Rows {
    /// The name's levels, outermost first. A level may be blank.
    pub path: Vec<String>,
    /// What they say, or why they cannot be used.
    pub reports: Result<Reports>,
}

/// A file's counts, sorted by region and period.
pub struct Gathered {
    pub calendar: Calendar,
    pub rows: Vec<Rows>,
    /// The days on which its rows became known, if it says.
    pub timeline: Option<Timeline>,
    /// How late its dated cases were, if some have only a report date.
    pub backward_delays: BackwardDelays,
    /// Whether some cell of counts is blank.
    pub has_blanks: bool,
}

/// One count of one region. The order is by period, then by the day it became known, then as in the file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Slot {
    period: u32,
    known: Option<NaiveDate>,
    entry: u32,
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
    companions: Vec<Numbers>,
    pub placed: Vec<Placed>,
    /// The number of each entry's stamp, and the days that those stand for.
    stamps: Option<(Vec<u32>, Stamps)>,
}

/// Settles the scanned numbers and dates, and sorts the counts by region and period.
pub fn gather(
    table: &Table,
    layout: &Layout,
    scan: Scan,
    format: &TableOptions,
    options: &CaseOptions,
    notes: &mut Notes,
) -> Result<Gathered> {
    let counts = scan
        .counts
        .into_counts(format.decimal, layout.count_columns().first().map_or("counts", |column| &column.name))?;
    let imported = scan.imported.into_counts(format.decimal, layout.imported.map_or("", |column| &column.name))?;
    let named = scan.companions.into_iter().zip(&layout.companions);
    let companions = named.map(|(values, (_, column))| values.into_counts(format.decimal, &column.name));
    let companions = companions.collect::<Result<Vec<_>>>()?;
    if let Some(code) = counts.code {
        notes.warn(format!("{code} is taken for a count that is hidden or missing, and not for a correction."));
    }
    let date_texts: Vec<&str> = scan.dates.texts.iter().map(AsRef::as_ref).collect();
    let mut usage = vec![Usage::default(); date_texts.len()];
    let mut fractions = 0;
    for (i, entry) in scan.entries.iter().enumerate().filter(|(i, _)| counts.get(*i) != Value::Missing) {
        let count = counts.number(i).unwrap_or(0.0);
        let usage = &mut usage[entry.date as usize];
        *usage = Usage { counts: usage.counts + 1, sum: usage.sum + count };
        fractions += usize::from(count as i64 as f64 != count && counts.slack(i) == 0.0);
    }
    if fractions > 0 {
        notes.warn(format!(
            "{} with a fraction: these may be rates or averages and not cases. Check --count-col.",
            counted(fractions, "count")
        ));
    }
    let (calendar, placed) = calendar::place(&date_texts, &usage, layout, format, options, notes)?;
    let last_period = placed.iter().filter_map(|placed| placed.period()).max();
    let stamps = match layout.stamp.zip(last_period) {
        Some(((column, _), last)) => {
            let texts: Vec<&str> = scan.stamp_texts.texts.iter().map(AsRef::as_ref).collect();
            let hints = calendar::hints(&date_texts, layout, format, options);
            let span = [calendar.date(0), calendar.date(last)];
            Some((scan.stamps, Stamps::read(&texts, &date_texts, column, hints, span)?))
        }
        None => None,
    };
    let cells = Cells {
        table,
        layout,
        options,
        entries: scan.entries,
        date_texts,
        counts,
        imported,
        companions,
        placed,
        stamps,
    };
    let (paths, path_of) = distinct_paths(&scan.regions.texts);
    let mut by_region: Vec<Vec<Slot>> = vec![Vec::new(); paths.len()];
    let mut faults = Faults::default();
    let last_dated = cells.entries.iter().rposition(|entry| cells.placed[entry.date as usize] != Placed::Nowhere);
    for (i, entry) in cells.entries.iter().enumerate() {
        let count = cells.count(i);
        match cells.placed[entry.date as usize] {
            Placed::Period(period) if count != Value::Missing => {
                if count == Value::Unreadable && cells.is_read(calendar, period) {
                    faults.unreadable.push(i);
                }
                let known = cells.known(i, period, calendar);
                if known.is_none() && layout.stamp.is_some() {
                    faults.unstamped.push(i);
                }
                if known.is_some() || !cells.is(Stamp::Edition) {
                    by_region[path_of[entry.region as usize]].push(Slot { period, known, entry: i as u32 });
                }
            }
            Placed::Nowhere => faults.add_undated(&cells, i, last_dated),
            Placed::Period(_) | Placed::Typo => faults.blank += usize::from(count == Value::Missing),
        }
    }
    faults.judge(&cells, by_region.iter().filter(|entries| !entries.is_empty()).count(), notes)?;
    let timeline = cells.timeline(&by_region, &faults.only_reported, calendar);
    let mut undated = vec![BTreeMap::<NaiveDate, f64>::new(); paths.len()];
    for i in &faults.only_reported {
        let region = path_of[cells.entries[*i].region as usize];
        if let Some((day, count)) = cells.stamp(*i, Stamp::Report).zip(cells.counts.number(*i)) {
            *undated[region].entry(day).or_default() += count;
        }
    }
    let dated = by_region.iter().flatten().filter(|_| !faults.only_reported.is_empty());
    let backward_delays =
        BackwardDelays::learn(dated.filter_map(|slot| {
            Some((slot.known?, calendar.date(slot.period), cells.counts.number(slot.entry as usize)?))
        }));
    let to_rows = |((path, slots), undated): ((Vec<String>, Vec<Slot>), BTreeMap<NaiveDate, f64>)| {
        let mut repeats = 0;
        let reports = cells.reports(slots, calendar, &mut repeats);
        let reports = reports.map(|reports| Reports { undated: undated.into_iter().collect(), ..reports });
        (Rows { path, reports }, repeats)
    };
    let regions = paths.into_par_iter().zip(by_region).zip(undated);
    let filled = regions.filter(|((_, slots), undated)| !slots.is_empty() || !undated.is_empty());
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
    Ok(Gathered { calendar, rows, timeline, backward_delays, has_blanks: faults.blank > 0 })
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

    /// Whether the file's stamps have this meaning.
    fn is(&self, meaning: Stamp) -> bool {
        self.layout.stamp.is_some_and(|(_, stamp)| stamp == meaning)
    }

    /// The stamp of entry `i`, if it has one with this `meaning`.
    pub fn stamp(&self, i: usize, meaning: Stamp) -> Option<NaiveDate> {
        let (numbers, stamps) = self.stamps.as_ref().filter(|_| self.is(meaning))?;
        stamps.day(numbers[i])
    }

    /// The day on which entry `i`, of `period`, became known. No case is known before its period begins.
    fn known(&self, i: usize, period: u32, calendar: Calendar) -> Option<NaiveDate> {
        let reported = self.stamp(i, Stamp::Report).map(|day| day.max(calendar.first_day(period)));
        reported.or_else(|| self.stamp(i, Stamp::Edition))
    }

    /// The days on which the counts in `slots`, and the `undated` entries, became known.
    fn timeline(&self, slots: &[Vec<Slot>], undated: &[usize], calendar: Calendar) -> Option<Timeline> {
        let source = match self.layout.stamp?.1 {
            Stamp::Report => Source::Reports,
            Stamp::Edition => Source::Editions,
        };
        let last_period = slots.iter().flatten().map(|slot| slot.period).max();
        let mut days: HashMap<NaiveDate, u32> = HashMap::default();
        for slot in slots.iter().flatten() {
            // Without a report date, only a case of the very last period makes a day of change.
            let is_last = || Some(slot.period) == last_period;
            if let Some(known) = slot.known.or_else(|| is_last().then(|| calendar.first_day(slot.period))) {
                let reached = days.entry(known).or_default();
                *reached = slot.period.max(*reached);
            }
        }
        for day in undated.iter().filter_map(|i| self.stamp(*i, Stamp::Report)) {
            days.entry(day).or_default();
        }
        Timeline::new(source, calendar, days.into_iter().collect())
    }

    /// One region's reports from its `slots`. Adds the rows that repeat another to `repeats`.
    fn reports(&self, mut slots: Vec<Slot>, calendar: Calendar, repeats: &mut usize) -> Result<Reports> {
        slots.sort_unstable();
        let mut reports = Reports::default();
        reports.latest.reserve(slots.len().min(crate::input::limits::DAYS));
        for period in slots.chunk_by(|a, b| a.period == b.period) {
            let mut so_far: Option<Report> = None;
            for same in period.chunk_by(|a, b| a.known == b.known) {
                let news = self.settle(same, calendar, repeats)?;
                let now = so_far.filter(|_| self.is(Stamp::Report)).map_or(news, |before| before.plus(news));
                match same[0].known {
                    Some(known) if so_far != Some(now) => {
                        reports.changes.push(Change { known, period: now.period, before: so_far })
                    }
                    None if self.is(Stamp::Report) => reports.untimed.push(news),
                    _ => {}
                }
                so_far = Some(now);
            }
            reports.latest.extend(so_far);
        }
        reports.companions = self.companions.iter().map(|values| self.companion(values, &slots)).collect();
        // A region whose cases all lack a date still has a series.
        if reports.latest.is_empty() {
            reports.latest.push(Report::of(0, 0.0));
        }
        reports.changes.sort_by_key(|change| change.known);
        Ok(reports)
    }

    /// A companion column's value in each period of `slots` that has one. Its rows add up where the cases' rows do.
    fn companion(&self, values: &Numbers, slots: &[Slot]) -> Vec<Report> {
        let adds_up =
            self.options.line_list || self.is(Stamp::Report) || self.options.duplicates == Some(Duplicates::Sum);
        let is_known = |slot: &&Slot| slot.known.zip(self.options.as_of).is_none_or(|(known, as_of)| known <= as_of);
        let value = |same: &[Slot]| {
            let numbers = same.iter().filter(is_known).filter_map(|slot| values.number(slot.entry as usize));
            let value = numbers.reduce(|earlier, later| if adds_up { earlier + later } else { later })?;
            Some(Report::of(same[0].period, value))
        };
        slots.chunk_by(|a, b| a.period == b.period).filter_map(value).collect()
    }

    /// The one report of some slots that have the `same` period and stamp.
    fn settle(&self, same: &[Slot], calendar: Calendar, repeats: &mut usize) -> Result<Report> {
        let report = |slot: &Slot| Report {
            period: slot.period,
            imported: self.imported.number(slot.entry as usize).unwrap_or(0.0) as f32,
            slack: self.counts.slack(slot.entry as usize),
            count: if let Value::Number(count) = self.count(slot.entry as usize) { count } else { f64::NAN },
        };
        let text = |slot: &Slot| self.table.line_at(self.offset(slot.entry as usize));
        let (first, others) = (&same[0], &same[1..]);
        if others.is_empty() || self.options.line_list {
            return Ok(others.iter().map(report).fold(report(first), Report::plus));
        }
        *repeats += others.len();
        Ok(match self.options.duplicates {
            Some(Duplicates::Sum) => {
                let mut seen = foldhash::HashSet::from_iter([text(first)]);
                others.iter().filter(|slot| seen.insert(text(slot))).map(report).fold(report(first), Report::plus)
            }
            Some(Duplicates::Last) => report(&same[same.len() - 1]),
            None if !self.is_read(calendar, first.period) => report(first),
            None => {
                let differs = |other: &&Slot| {
                    text(other) != text(first) || report(other).count.total_cmp(&report(first).count).is_ne()
                };
                for other in others.iter().filter(differs) {
                    self.refuse_conflict(first.entry as usize, other.entry as usize, calendar.date(first.period))?;
                }
                report(first)
            }
        })
    }
}

//! Sorting a file's counts by region and period.

use super::conflicts;
use super::entries::{Entries, Slot};
use super::faults::Faults;
use super::names::Names;
use super::periods::Settled;
use super::report::Rows;
use super::timeline::{Source, Timeline};
use super::undated::BackwardDelays;
use crate::input::cases::account::{Account, Comparison, Contents, Fate, Tally};
use crate::input::cases::calendar::{Calendar, Placed};
use crate::input::cases::options::CaseOptions;
use crate::input::cases::reading::{Reading, Stamp};
use crate::input::cases::scan::Scan;
use crate::input::cells::numbers::Value;
use crate::input::choice::Duplicates;
use crate::input::columns::Columns;
use crate::input::table::{Table, TableOptions};
use crate::input::{Notes, Result};
use crate::text::{counted, quoted};
use chrono::NaiveDate;
use foldhash::HashMap;
use rayon::prelude::*;
use std::collections::BTreeMap;

/// A file's counts, sorted by region and period.
pub struct Gathered {
    pub calendar: Calendar,
    pub rows: Vec<Rows>,
    /// The days on which its rows became known, if it says.
    pub timeline: Option<Timeline>,
    /// How late its dated cases were, if some have only a report date.
    pub backward_delays: BackwardDelays,
    /// What became of the counts that are in no report.
    pub account: Account,
    pub contents: Contents,
}

/// Settles the scanned numbers and dates, and sorts the counts by region and period.
pub fn gather(
    table: &Table,
    columns: &Columns,
    reading: &Reading,
    scan: Scan,
    format: &TableOptions,
    options: &CaseOptions,
    notes: &mut Notes,
) -> Result<Gathered> {
    let entries = Entries::settle(table, reading, scan, format, options, notes)?;
    let names = Names::of(&entries, notes);
    let mut faults = Faults::default();
    let by_region = sort(&entries, &names, &mut faults);
    faults.judge(
        &entries,
        by_region.iter().filter(|slots| !slots.is_empty()).count(),
        notes,
    )?;
    let timeline = timeline(&entries, &by_region, &faults.only_reported);
    let dated = by_region
        .iter()
        .flatten()
        .filter(|_| !faults.only_reported.is_empty());
    let delay = |slot: &Slot| {
        Some((
            slot.known?,
            entries.calendar.date(slot.period),
            entries.number(slot.entry as usize)?,
        ))
    };
    let backward_delays = BackwardDelays::learn(dated.filter_map(delay));
    let mut undated = vec![BTreeMap::<NaiveDate, f64>::new(); by_region.len()];
    for i in faults.only_reported.iter().copied() {
        if let Some((day, count)) = entries.stamp(i, Stamp::Report).zip(entries.number(i)) {
            *undated[names.position_of(&entries, i)]
                .entry(day)
                .or_default() += count;
        }
    }

    let regions = names.regions.into_par_iter().zip(by_region).zip(undated);
    let filled = regions.filter(|((_, slots), undated)| !slots.is_empty() || !undated.is_empty());
    let settled: Vec<_> = filled
        .map(|((name, slots), undated)| (name, Settled::of(&entries, slots, undated)))
        .collect();
    let mut account = faults.account;
    let mut added = 0;
    let mut regions = Vec::with_capacity(settled.len());
    for (name, settled) in settled {
        account.merge(settled.left_out);
        added += settled.added;
        regions.push((name, settled.reports));
    }
    let rows = conflicts::judge(&entries, columns, regions, &account, notes)?;
    tell_of_repeats(&account, added, options, notes);
    account
        .comparisons
        .extend(compare_totals(&entries, &rows, faults.stated_total));
    Ok(Gathered {
        calendar: entries.calendar,
        rows,
        timeline,
        backward_delays,
        account,
        contents: entries.contents(),
    })
}

/// Each region's dated counts. The others go to `faults`.
fn sort(entries: &Entries, names: &Names, faults: &mut Faults) -> Vec<Vec<Slot>> {
    let cells = |rows: usize| Tally {
        cells: rows * entries.per_row(),
        sum: 0.0,
    };
    faults
        .account
        .add(Fate::Filtered, cells(entries.scan.filtered));
    faults
        .account
        .add(Fate::LongPeriod, cells(entries.scan.long_periods));
    let mut by_region = vec![Vec::new(); names.regions.len()];
    let last_dated = (0..entries.len()).rfind(|i| entries.placed(*i) != Placed::Nowhere);
    for i in 0..entries.len() {
        let count = entries.count(i);
        let fate = match entries.placed(i) {
            Placed::Nowhere => faults.sort_out_undated(entries, i, last_dated),
            Placed::LongPeriod => Fate::LongPeriod,
            _ if count == Value::Missing => Fate::Blank,
            Placed::Typo => Fate::FarDate,
            Placed::Period(period) => {
                if count == Value::Unreadable && entries.is_read(period) {
                    faults.unreadable.push(i);
                }
                let known = entries.known(i, period);
                if known.is_none() && entries.reading.stamp.is_some() {
                    faults.unstamped.push(i);
                }
                if known.is_some() || !entries.reading.is_stamped(Stamp::Edition) {
                    by_region[names.position_of(entries, i)].push(Slot {
                        period,
                        known,
                        entry: i as u32,
                    });
                    continue;
                }
                Fate::NoEdition
            }
        };
        faults.account.add(fate, entries.tally(i));
    }
    by_region
}

/// The days on which the counts in `slots`, and the `undated` entries, became known.
fn timeline(entries: &Entries, slots: &[Vec<Slot>], undated: &[usize]) -> Option<Timeline> {
    let source = match entries.reading.stamp.as_ref()?.1 {
        Stamp::Report => Source::Reports,
        Stamp::Edition => Source::Editions,
    };
    let last_period = slots.iter().flatten().map(|slot| slot.period).max();
    let mut days: HashMap<NaiveDate, u32> = HashMap::default();
    for slot in slots.iter().flatten() {
        // Without a report date, only a case of the very last period makes a day of change.
        let is_last = || Some(slot.period) == last_period;
        if let Some(known) = slot
            .known
            .or_else(|| is_last().then(|| entries.calendar.first_day(slot.period)))
        {
            let reached = days.entry(known).or_default();
            *reached = slot.period.max(*reached);
        }
    }
    for day in undated
        .iter()
        .filter_map(|i| entries.stamp(*i, Stamp::Report))
    {
        days.entry(day).or_default();
    }
    Timeline::new(source, entries.calendar, days.into_iter().collect())
}

fn tell_of_repeats(account: &Account, added: usize, options: &CaseOptions, notes: &mut Notes) {
    let [repeats, replaced] = [Fate::Repeat, Fate::Replaced].map(|fate| account.of(fate).cells);
    match options.duplicates {
        Some(Duplicates::Sum) if added > 0 => {
            notes.warn(format!(
                "Added {} to others of the same date and region.",
                counted(added, "row")
            ));
        }
        Some(Duplicates::Last) if replaced > 0 => {
            notes.warn(format!(
                "Replaced {} by a later one of the same date and region.",
                counted(replaced, "row")
            ));
        }
        None if repeats > 0 => notes.warn(format!(
            "Ignored {} identical to another. If each is more cases, give --duplicates sum.",
            counted(repeats, "duplicate row")
        )),
        _ => {}
    }
}

/// The column of each row's total, or the `stated` total below a single series, against the counts.
fn compare_totals(entries: &Entries, rows: &[Rows], stated: Option<f64>) -> Option<Comparison> {
    let dated = |range: std::ops::Range<usize>| -> f64 {
        range
            .filter(|i| entries.placed(*i).period().is_some())
            .filter_map(|i| entries.number(i))
            .sum()
    };
    let Some((column, totals)) = entries
        .reading
        .clues
        .row_total
        .as_ref()
        .zip(entries.row_totals.as_ref())
    else {
        let stated = stated.filter(|_| rows.len() == 1)?;
        return Some(Comparison {
            name: "the row of totals".into(),
            stated,
            parts: dated(0..entries.len()),
        });
    };
    let per_row = entries.per_row();
    let mut comparison = Comparison {
        name: format!("the column {}", quoted(&column.name)),
        stated: 0.0,
        parts: 0.0,
    };
    for row in 0..entries.len() / per_row {
        if let Some(total) = totals.number(row) {
            comparison.stated += total;
            comparison.parts += dated(row * per_row..(row + 1) * per_row);
        }
    }
    Some(comparison)
}

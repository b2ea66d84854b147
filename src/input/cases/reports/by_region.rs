//! Sorting a file's counts by region and period.

use super::by_period::PeriodReports;
use super::conflicts;
use super::entries::{Entries, Slot};
use super::faults::Faults;
use super::names::RegionNames;
use super::persons;
use super::report::RegionRows;
use super::timeline::{Timeline, TimelineSource};
use super::undated::{BackwardDelays, DatedCases};
use crate::input::cases::account::{Account, Disposition, FileTotals, Tally, TotalCheck};
use crate::input::cases::calendar::{Calendar, DatePlacement};
use crate::input::cases::mapping::{ColumnMapping, Stamp};
use crate::input::cases::options::CaseOptions;
use crate::input::cases::scan::Scan;
use crate::input::cells::numbers::Value;
use crate::input::choice::Duplicates;
use crate::input::columns::Columns;
use crate::input::line_list::LineList;
use crate::input::table::{Table, TableOptions};
use crate::input::{Notes, Result};
use crate::text::{counted, quoted};
use chrono::NaiveDate;
use foldhash::HashMap;
use rayon::prelude::*;
use std::collections::BTreeMap;

/// A file's counts, sorted by region and period.
pub struct RegionReports {
    pub calendar: Calendar,
    pub rows: Vec<RegionRows>,
    /// The days on which its rows became known, if it says.
    pub timeline: Option<Timeline>,
    /// How late its dated cases were, if some have only a report date.
    pub backward_delays: BackwardDelays,
    /// The first period that has a row with a blank count.
    pub first_blank: Option<u32>,
    /// What became of the counts that are in no report.
    pub account: Account,
    pub contents: FileTotals,
    /// Its people, if it is a line list and they are wanted.
    pub line_list: Option<LineList>,
}

/// Settles the scanned numbers and dates, and sorts the counts by region and period.
pub fn gather(
    table: &Table,
    columns: &Columns,
    mapping: &ColumnMapping,
    scan: Scan,
    format: &TableOptions,
    options: &CaseOptions,
    notes: &mut Notes,
) -> Result<RegionReports> {
    let entries = Entries::settle(table, mapping, scan, format, options, notes)?;
    let (names, contents) =
        rayon::join(|| RegionNames::new(&entries, notes), || entries.contents());
    let mut faults = Faults::default();
    let by_region = sort(&entries, &names, &mut faults);
    let with_counts = by_region.iter().filter(|slots| !slots.is_empty()).count();
    faults.judge(&entries, with_counts, notes)?;
    let timeline = timeline(&entries, &by_region, &faults.only_reported);
    let backward_delays = if faults.only_reported.is_empty() {
        BackwardDelays::default()
    } else {
        backward_delays(&entries, &by_region)
    };
    let undated = undated_by_region(&entries, &names, &faults.only_reported);

    let line_list = persons::read(&entries, &names, format, notes);
    let regions = names
        .regions
        .into_par_iter()
        .enumerate()
        .zip(by_region)
        .zip(undated);
    let filled = regions.filter(|((_, slots), undated)| !slots.is_empty() || !undated.is_empty());
    let settled: Vec<_> = filled
        .map(|((name, slots), undated)| (name, PeriodReports::new(&entries, slots, undated)))
        .collect();
    let mut account = faults.account;
    let mut added = 0;
    let mut regions = Vec::with_capacity(settled.len());
    for ((position, name), mut settled) in settled {
        if let Ok(reports) = &mut settled.reports {
            reports.region = position as u32;
        }
        account.merge(settled.left_out);
        added += settled.added;
        regions.push((name, settled.reports));
    }
    let rows = conflicts::judge(&entries, columns, regions, &account, notes)?;
    tell_of_repeats(&account, added, options, notes);
    let comparison = compare_totals(&entries, &rows, faults.stated_total);
    account.comparisons.extend(comparison);
    Ok(RegionReports {
        calendar: entries.calendar,
        rows,
        timeline,
        backward_delays,
        first_blank: faults.first_blank,
        account,
        contents,
        line_list,
    })
}

/// How late the dated cases were reported.
fn backward_delays(entries: &Entries, by_region: &[Vec<Slot>]) -> BackwardDelays {
    let dated = |slot: &Slot| {
        Some(DatedCases {
            known: slot.known?,
            date: entries.calendar.date(slot.period),
            count: entries.number(slot.entry as usize)?,
        })
    };
    BackwardDelays::learn(by_region.iter().flatten().filter_map(dated))
}

/// Each region's cases that are `only_reported`, by their report date.
fn undated_by_region(
    entries: &Entries,
    names: &RegionNames,
    only_reported: &[usize],
) -> Vec<BTreeMap<NaiveDate, f64>> {
    let mut undated = vec![BTreeMap::new(); names.regions.len()];
    for &i in only_reported {
        if let (Some(day), Some(count)) = (entries.stamp(i, Stamp::Report), entries.number(i)) {
            let by_day = &mut undated[names.position_of(entries, i)];
            *by_day.entry(day).or_default() += count;
        }
    }
    undated
}

/// Each region's dated counts. The others go to `faults`.
fn sort(entries: &Entries, names: &RegionNames, faults: &mut Faults) -> Vec<Vec<Slot>> {
    let cells = |rows: usize| Tally {
        cells: rows * entries.per_row(),
        sum: 0.0,
    };
    let account = &mut faults.account;
    account.add(Disposition::Filtered, cells(entries.scan.filtered));
    account.add(Disposition::LongPeriod, cells(entries.scan.long_periods));
    let sizes = names.sizes.iter().copied();
    let mut by_region: Vec<Vec<Slot>> = sizes.map(Vec::with_capacity).collect();
    let last_dated = (0..entries.len()).rfind(|i| entries.placed(*i) != DatePlacement::Nowhere);
    for i in 0..entries.len() {
        let count = entries.count(i);
        let fate = match entries.placed(i) {
            DatePlacement::Nowhere => faults.sort_out_undated(entries, i, last_dated),
            DatePlacement::LongPeriod => Disposition::LongPeriod,
            placed if count == Value::Missing => {
                let periods = faults.first_blank.into_iter().chain(placed.period());
                faults.first_blank = periods.min();
                Disposition::Blank
            }
            DatePlacement::Typo => Disposition::FarDate,
            DatePlacement::Period(period) => {
                if count == Value::Unreadable && entries.is_read(period) {
                    faults.unreadable.push(i);
                }
                let known = entries.known(i, period);
                if known.is_none() && entries.mapping.stamp.is_some() {
                    faults.unstamped.push(i);
                }
                if known.is_some() || !entries.mapping.is_stamped(Stamp::Edition) {
                    by_region[names.position_of(entries, i)].push(Slot {
                        period,
                        known,
                        entry: i as u32,
                    });
                    continue;
                }
                Disposition::NoEdition
            }
        };
        faults.account.add(fate, entries.tally(i));
    }
    by_region
}

/// The days on which the counts in `slots`, and the `undated` entries, became known.
fn timeline(entries: &Entries, slots: &[Vec<Slot>], undated: &[usize]) -> Option<Timeline> {
    let (_, stamp) = entries.mapping.stamp.as_ref()?;
    let source = match stamp {
        Stamp::Report => TimelineSource::Reports,
        Stamp::Edition => TimelineSource::Editions,
    };
    let last_period = slots.iter().flatten().map(|slot| slot.period).max();
    let mut days: HashMap<NaiveDate, u32> = HashMap::default();
    for slot in slots.iter().flatten() {
        // Without a report date, only a case of the very last period makes a day of change.
        let known = match slot.known {
            Some(known) => known,
            None if Some(slot.period) == last_period => entries.calendar.first_day(slot.period),
            None => continue,
        };
        let reached = days.entry(known).or_default();
        *reached = slot.period.max(*reached);
    }
    for &i in undated {
        if let Some(day) = entries.stamp(i, Stamp::Report) {
            days.entry(day).or_default();
        }
    }
    Timeline::new(source, entries.calendar, days.into_iter().collect())
}

fn tell_of_repeats(account: &Account, added: usize, options: &CaseOptions, notes: &mut Notes) {
    let [repeats, replaced] =
        [Disposition::Repeat, Disposition::Replaced].map(|fate| account.tally(fate).cells);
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
            "Ignored {} identical to another. If they add up, give --duplicates sum.",
            counted(repeats, "duplicate row")
        )),
        _ => {}
    }
}

/// The column of each row's total, or the `stated` total below a single series, against the counts.
fn compare_totals(
    entries: &Entries,
    rows: &[RegionRows],
    stated: Option<f64>,
) -> Option<TotalCheck> {
    let dated = |range: std::ops::Range<usize>| -> f64 {
        range
            .filter(|i| entries.placed(*i).period().is_some())
            .filter_map(|i| entries.number(i))
            .sum()
    };
    let (Some(column), Some(totals)) = (&entries.mapping.clues.row_total, &entries.row_totals)
    else {
        if rows.len() != 1 {
            return None;
        }
        return Some(TotalCheck {
            name: "the row of totals".into(),
            stated: stated?,
            parts: dated(0..entries.len()),
        });
    };
    let per_row = entries.per_row();
    let mut comparison = TotalCheck {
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

//! Traced infector-infectee pairs: two onset columns, or one column of intervals.

use super::columns::{CODE, Column, Columns, only};
use super::dates::{self, Hints};
use super::numbers::{NumberColumn, Value};
use super::records::{drop_summaries, repeat_by_frequency};
use super::table::{Row, Table, TableOptions};
use super::text::{counted, is_missing, listed, quoted};
use super::{Notes, Result};
use crate::stats::sample::Sorted;

const INFECTOR: &str = "infector* index primary source parent donor first from 1";
const INFECTEE: &str = "infectee* secondary contact recipient child offspring target second to 2";

/// The columns that the user named.
#[derive(Debug, Clone, Default)]
pub struct PairColumns {
    /// The infector's onset.
    pub infector: Option<String>,
    /// The infectee's onset.
    pub infectee: Option<String>,
    /// The interval in days.
    pub interval: Option<String>,
}

/// The serial interval of each usable pair, in days, and how the file was read.
pub fn read(bytes: &[u8], format: &TableOptions, named: &PairColumns) -> Result<(Vec<f64>, Notes)> {
    let table = Table::parse(bytes, format)?;
    let (columns, mut rows, mut notes) = (Columns::of(&table), table.rows()?, table.notes.clone());
    drop_summaries(&mut rows, &mut notes);
    repeat_by_frequency(&columns, "pairs", &mut rows, &mut notes)?;
    let onsets_named = named.infector.is_some() || named.infectee.is_some();
    let interval = columns.given_or(named.interval.as_deref(), "--interval-col", || {
        interval_column(&columns).filter(|_| !onsets_named)
    })?;
    let values: Vec<Value> = if let Some(column) = interval {
        notes.info(format!("Intervals from {}.", quoted(&column.name)));
        let numbers =
            rows.iter().map(|row| row.cell(column.index)).collect::<NumberColumn>().into_measures(format.decimal);
        (0..rows.len()).map(|row| numbers.get(row)).collect()
    } else {
        let [infector, infectee] = onset_columns(&columns, named)?;
        notes.info(format!("Intervals from {} to {}.", quoted(&infector.name), quoted(&infectee.name)));
        from_onsets(&rows, [infector.index, infectee.index], format)?
    };
    let intervals = screen(&rows, &values, &mut notes);
    Ok((intervals, notes))
}

fn interval_column(columns: &Columns) -> Option<&Column> {
    let numeric = || columns.iter().filter(|column| column.holds_numbers() && !column.says(CODE));
    only(numeric().filter(|column| column.says("si") || (column.says("serial*") && !column.says("no number"))))
        .or_else(|| only(numeric().filter(|column| column.says_only("interval* day days in d"))))
        .or_else(|| only(numeric().filter(|column| column.says_only("days gap delay lag"))))
        .or_else(|| only(numeric()).filter(|_| columns.len() == 1))
}

fn onset_columns<'c>(columns: &'c Columns, named: &PairColumns) -> Result<[&'c Column; 2]> {
    let dated = || {
        columns.iter().filter(|column| {
            column.holds_dates()
                || (column.holds_numbers() && column.says("onset* date day symptom*") && !column.says("interval delay"))
        })
    };
    let mut candidates: Vec<&Column> = dated().filter(|column| column.says("onset*")).collect();
    if candidates.len() < 2 {
        candidates = dated().collect();
    }
    let of = |role: &str, other: &str| {
        only(candidates.iter().copied().filter(|column| column.says(role) && !column.says(other)))
    };
    let infector =
        columns.given_or(named.infector.as_deref(), "--infector-col", || of(INFECTOR, "infectee* secondary"))?;
    let infectee =
        columns.given_or(named.infectee.as_deref(), "--infectee-col", || of(INFECTEE, "infector* primary"))?;
    let the_other = |known: Option<&Column>| {
        only(candidates.iter().copied().filter(|column| known.is_some_and(|known| known.index != column.index)))
    };
    match (infector.or_else(|| the_other(infectee)), infectee.or_else(|| the_other(infector))) {
        (Some(infector), Some(infectee)) if infector.index != infectee.index => Ok([infector, infectee]),
        _ => Err(columns.refuse(
            "it is not clear which columns hold the two onsets or the interval",
            "Give --infector-col and --infectee-col, or --interval-col",
        )),
    }
}

fn from_onsets(rows: &[Row], columns: [usize; 2], format: &TableOptions) -> Result<Vec<Value>> {
    let cells: Vec<&str> = rows.iter().flat_map(|row| columns.map(|column| row.cell(column))).collect();
    let onsets = dates::resolve(&cells, Hints { order: format.date_order, ..Hints::default() })?.dates;
    let interval = |(onsets, cells): (&[Option<chrono::NaiveDate>], &[&str])| match *onsets {
        [Some(infector), Some(infectee)] => Value::Number((infectee - infector).num_days() as f64),
        _ if cells.iter().any(|cell| is_missing(cell)) => Value::Missing,
        _ => Value::Unreadable,
    };
    Ok(onsets.chunks(2).zip(cells.chunks(2)).map(interval).collect())
}

/// The usable intervals. Those left out are counted by cause.
fn screen(rows: &[Row], values: &[Value], notes: &mut Notes) -> Vec<f64> {
    let number = |value: &Value| if let Value::Number(days) = value { Some(*days) } else { None };
    let sorted = Sorted::new(values.iter().filter_map(number));
    // One mistyped year would outweigh every other pair.
    let reach = (15.0 * (sorted.quantile(0.75) - sorted.quantile(0.25))).clamp(60.0, 300.0);
    let is_far = |days: f64| (days - sorted.quantile(0.5)).abs() > reach || days.abs() > 730.0;
    let mut report = |cause: &str, test: &dyn Fn(&Value) -> bool| {
        let lines: Vec<usize> =
            rows.iter().zip(values).filter(|(_, value)| test(value)).map(|(row, _)| row.line).collect();
        if !lines.is_empty() {
            notes.warn(format!("Left out {} {cause} (line {}).", counted(lines.len(), "row"), listed(lines, 5)));
        }
    };
    report("without both onsets or an interval", &|value| *value == Value::Missing);
    report("whose date or interval cannot be read", &|value| *value == Value::Unreadable);
    report("with an interval so far from the others that it is probably a typo", &|value| {
        number(value).is_some_and(is_far)
    });
    values.iter().filter_map(number).filter(|days| !is_far(*days)).collect()
}

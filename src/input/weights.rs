//! A serial interval given as daily weights.

use super::cells::numbers::NumberColumn;
use super::columns::{Column, Columns, only, only_where};
use super::table::TableOptions;
use super::{InputError, Notes, Result};
use crate::input::table::parse_table;
use crate::model::serial::SerialInterval;
use crate::text::quoted;

/// No weight is for a later day than this.
const LAST_DAY: f64 = 1000.0;

/// Reads columns of days and weights, or one column of weights. That starts on day 0 if its first
/// weight is 0, else on day 1.
pub fn read(bytes: &[u8], format: &TableOptions) -> Result<(SerialInterval, Notes)> {
    let table = parse_table(bytes, format)?;
    let columns = Columns::new(&table);
    let rows = table.rows()?;
    let numeric = columns.those(Column::holds_numbers);
    let day = day_column(&numeric);
    let Some(weight) = weight_column(numeric, day) else {
        return Err(columns.refuse(
            "it is not clear which column holds the weights",
            "Call the columns \"day\" and \"weight\"",
        ));
    };
    let numbers = |column: &Column| {
        let cells: NumberColumn = rows.iter().map(|row| row.cell(column.index)).collect();
        cells.into_measures(format.decimal)
    };
    let days = day.map(numbers);
    let values = numbers(weight);
    let first_day = usize::from(values.number(0) != Some(0.0));
    let mut weights: Vec<Option<f64>> = Vec::new();
    for (i, row) in rows.iter().enumerate() {
        let refuse = |message: String| InputError::new(message).at_line(row.line);
        let lag = match &days {
            Some(days) => days.number(i),
            None => Some((first_day + i) as f64),
        };
        let Some(lag) = lag.and_then(whole_day) else {
            return Err(refuse(format!(
                "the day must be a whole number from 0 to {LAST_DAY}"
            )));
        };
        let Some(value) = values.number(i) else {
            let cell = quoted(row.cell(weight.index));
            return Err(refuse(format!("the weight {cell} is no number")));
        };
        weights.resize(weights.len().max(lag + 1), None);
        if weights[lag].replace(value).is_some() {
            return Err(refuse(format!("day {lag} has two weights. Keep one")));
        }
    }
    let mut notes = Notes::default();
    if day.is_none() {
        notes.info(format!(
            "The weights have no column of days, so the first is taken as day {first_day}."
        ));
    }
    let weights: Vec<f64> = weights.into_iter().map(Option::unwrap_or_default).collect();
    Ok((SerialInterval::from_weights(&weights)?, notes))
}

/// Which of the `numeric` columns holds the days: the one that says so, or the first of two.
fn day_column<'c>(numeric: &[&'c Column]) -> Option<&'c Column> {
    let says_days =
        |column: &&Column| column.says("day* lag k t interval") && !column.says("weight* prob*");
    let named = numeric.iter().copied().find(says_days);
    match numeric {
        [] | [_] => None,
        [first, _] => named.or(Some(first)),
        _ => named,
    }
}

/// Which of the `numeric` columns, other than that of the `day`, holds the weights.
fn weight_column<'c>(mut numeric: Vec<&'c Column>, day: Option<&Column>) -> Option<&'c Column> {
    numeric.retain(|column| day.is_none_or(|day| day.index != column.index));
    let named = only_where(&numeric, |column| column.says("weight* w prob* p pmf"));
    named.or(only(numeric))
}

fn whole_day(lag: f64) -> Option<usize> {
    ((0.0..=LAST_DAY).contains(&lag) && lag.fract() == 0.0).then_some(lag as usize)
}

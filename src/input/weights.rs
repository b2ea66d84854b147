//! A serial interval given as daily weights.

use super::cells::numbers::NumberColumn;
use super::columns::{Columns, only};
use super::table::{Table, TableOptions};
use super::{InputError, Notes, Result};
use crate::model::serial::SerialInterval;
use crate::text::quoted;

/// Reads columns of days and weights, or one column of weights. That starts on day 0 if its first weight is 0, else on
/// day 1.
pub fn read(bytes: &[u8], format: &TableOptions) -> Result<(SerialInterval, Notes)> {
    let table = Table::parse(bytes, format)?;
    let (columns, rows, mut notes) = (Columns::of(&table), table.rows()?, Notes::default());
    let numeric = || columns.iter().filter(|column| column.holds_numbers());
    let day = numeric()
        .find(|column| column.says("day* lag k t interval") && !column.says("weight* prob*"));
    let day = day
        .or_else(|| numeric().next().filter(|_| numeric().count() == 2))
        .filter(|_| numeric().count() > 1);
    let others = || numeric().filter(|column| day.is_none_or(|day| day.index != column.index));
    let weight = only(others().filter(|column| column.says("weight* w prob* p pmf")))
        .or_else(|| only(others()));
    let weight = weight.ok_or_else(|| {
        columns.refuse(
            "it is not clear which column holds the weights",
            "Call the columns \"day\" and \"weight\"",
        )
    })?;
    let numbers = |index: usize| {
        rows.iter()
            .map(|row| row.cell(index))
            .collect::<NumberColumn>()
            .into_measures(format.decimal)
    };
    let (days, values) = (
        day.map(|column| numbers(column.index)),
        numbers(weight.index),
    );
    let first_day = usize::from(values.number(0) != Some(0.0));
    let mut weights: Vec<Option<f64>> = Vec::new();
    for (i, row) in rows.iter().enumerate() {
        let refuse = |message: String| InputError::new(message).at_line(row.line);
        let lag = days
            .as_ref()
            .map_or(Some((first_day + i) as f64), |days| days.number(i));
        let lag = lag.filter(|lag| (0.0..=1000.0).contains(lag) && lag.fract() == 0.0);
        let lag = lag
            .ok_or_else(|| refuse("the day must be a whole number from 0 to 1000".into()))?
            as usize;
        let value = values.number(i).ok_or_else(|| {
            refuse(format!(
                "the weight {} is no number",
                quoted(row.cell(weight.index))
            ))
        })?;
        weights.resize(weights.len().max(lag + 1), None);
        if weights[lag].replace(value).is_some() {
            return Err(refuse(format!("day {lag} has two weights. Keep one")));
        }
    }
    if day.is_none() {
        notes.info(format!(
            "The weights have no column of days, so the first is taken as day {first_day}."
        ));
    }
    let weights: Vec<f64> = weights.into_iter().map(Option::unwrap_or_default).collect();
    Ok((SerialInterval::from_weights(&weights)?, notes))
}

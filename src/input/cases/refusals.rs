//! Refusing a reading that comes to too much, or that leaves out most of the file.

use super::account::{Account, FileTotals};
use super::by_disease::DiseaseRows;
use super::calendar::Calendar;
use super::mapping::{ColumnMapping, Stamp};
use super::options::CaseOptions;
use crate::input::choice::Choice;
use crate::input::{InputError, Result, limits};
use crate::text::{counted, quoted};

/// A few rows can span many regions and years, and every region gets a value for every day.
pub fn check_size(diseases: &[DiseaseRows], periods: usize, calendar: Calendar) -> Result<()> {
    let regions = diseases.iter().map(|disease| disease.rows.len());
    let of_largest = regions.clone().max().unwrap_or(0) * periods * calendar.cadence.days();
    if of_largest.max(regions.sum::<usize>() * periods) > limits::COUNTS {
        return Err(InputError::past_limit(
            "the number of regions times the number of days",
            limits::COUNTS,
            "Keep fewer with --where, or give --region-col a column of larger regions",
        ));
    }
    Ok(())
}

/// Dates that rtwatch chose itself, and that most rows lack, are the wrong ones.
pub fn refuse_overwhelming_loss(
    account: &Account,
    contents: FileTotals,
    mapping: &ColumnMapping,
    options: &CaseOptions,
) -> Result<()> {
    let Some((lost, why)) = account.overwhelming_loss() else {
        return Ok(());
    };
    if options.date_column.is_some() {
        return Ok(());
    }
    let Some(date) = mapping.date_columns().last() else {
        return Ok(());
    };
    let likeliest = match &mapping.stamp {
        Some((column, Stamp::Report)) => column,
        _ => date,
    };
    let message = format!(
        "with the dates in {}, most of the file would be left out: of {}, {lost} are {why}. Give \
         --date-col another column, or this one to go on regardless",
        quoted(&date.name),
        counted(contents.tally.cells, "row")
    );
    let answer = Choice::DateColumn(likeliest.name.clone());
    Err(InputError::new(message).answered_by([answer]))
}

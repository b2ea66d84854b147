//! The columns of the commands about traced pairs and households.

use super::cells::{ColumnNames, bounded, count, figure};
use super::writer::Cell;
use super::writer::Cell::Text;
use super::writer::RowBatch;
use crate::model::household::{AgeBand, HouseholdGroup, HouseholdTotals, Severity};
use crate::model::serial::family::DistributionFamily;
use crate::model::serial::fit::{FamilyFit, FitTable};
use crate::output::words;

/// The columns of `fit`.
pub const FIT: ColumnNames = &[
    "distribution",
    "n",
    "k",
    "minus2ll",
    "aic",
    "median",
    "median_lower",
    "median_upper",
    "p95",
    "p95_lower",
    "p95_upper",
    "delta_aic",
    "weight",
    "parameters",
    "flag",
];

/// Each fit, best first, and then those that did not converge.
pub fn fit(rows: &mut RowBatch, table: &FitTable) {
    let pairs = table.intervals.count;
    for fit in &table.ranked {
        fit_row(rows, fit.family, pairs, Some(fit));
    }
    for family in &table.failed {
        fit_row(rows, *family, pairs, None);
    }
}

/// The `fit` of one `family` to so many `pairs`; `None` if it did not converge.
fn fit_row(rows: &mut RowBatch, family: DistributionFamily, pairs: usize, fit: Option<&FamilyFit>) {
    let parameters = match fit {
        Some(fit) => words::parameters(&fit.parameters()),
        None => String::new(),
    };
    let lead = [
        Text(family.name()),
        count(pairs as f64),
        count(family.parameter_count() as f64),
        figure(fit.map(|fit| fit.deviance), 2),
        figure(fit.map(|fit| fit.aic()), 2),
    ];
    let median = bounded(fit.map(|fit| fit.median), 2);
    let p95 = bounded(fit.map(|fit| fit.p95), 2);
    let tail = [
        figure(fit.map(|fit| fit.aic_difference), 2),
        figure(fit.map(|fit| fit.aic_weight), 2),
        Text(&parameters),
        Text(if fit.is_some() { "" } else { "not-converged" }),
    ];
    rows.push(&[&lead[..], &median, &p95, &tail].concat());
}

/// The columns of `households`.
pub const HOUSEHOLDS: ColumnNames = &[
    "group",
    "households",
    "pc",
    "tf",
    "sc",
    "t",
    "e",
    "i",
    "j",
    "h",
    "severity",
    "t_lower",
    "t_upper",
    "e_lower",
    "e_upper",
    "i_lower",
    "i_upper",
    "j_lower",
    "j_upper",
    "h_lower",
    "h_upper",
    "p_none",
    "p_mild",
    "p_moderate",
    "p_severe",
    "h_population",
    "flag",
];

/// The columns of `households` that people are shown in a table: up to `severity`.
pub const HOUSEHOLDS_BRIEF: ColumnNames = HOUSEHOLDS.split_at(11).0;

fn household_totals(
    name: &str,
    households: Option<usize>,
    totals: HouseholdTotals,
) -> Vec<Cell<'_>> {
    let sums = [totals.primary, totals.members, totals.secondary];
    let indices = totals.indices();
    let mut cells = vec![Text(name), count(households.map(|number| number as f64))];
    cells.extend(sums.map(|sum| count(sum as f64)));
    cells.extend(indices.values().map(|index| figure(index, 2)));
    cells.push(Text(indices.severity().name()));
    cells
}

/// A group's indices, under [`HOUSEHOLDS_BRIEF`].
pub fn households_brief(
    rows: &mut RowBatch,
    name: &str,
    households: Option<usize>,
    totals: HouseholdTotals,
) {
    rows.push(&household_totals(name, households, totals));
}

/// A group's indices with their uncertainty, and H applied to `population`.
pub fn households(rows: &mut RowBatch, group: &HouseholdGroup, population: Option<f64>) {
    let bootstrap = group.bootstrap.as_ref();
    let indices = group.totals.indices();
    let mut cells = household_totals(&group.name, group.households, group.totals);
    for index in 0..indices.values().len() {
        let interval = bootstrap.map(|bootstrap| bootstrap.intervals[index]);
        let [_, lower, upper] = bounded(interval, 2);
        cells.extend([lower, upper]);
    }
    for class in Severity::ALL {
        let chance = bootstrap.map(|bootstrap| bootstrap.classes[class as usize]);
        cells.push(figure(chance, 2));
    }
    let h_population = population.map(|people| (people * indices.h_index / 100.0).round());
    let is_published = indices.fits_published_row();
    let flag = if is_published { "" } else { "no-published-row" };
    cells.extend([count(h_population), Text(flag)]);
    rows.push(&cells);
}

/// The columns of `households --ages`.
pub const AGES: ColumnNames = &["age", "secondary_cases", "contacts", "attack_rate"];

/// Secondary cases by age.
pub fn ages(rows: &mut RowBatch, bands: &[AgeBand]) {
    for band in bands {
        rows.push(&[
            Text(&band.name),
            count(band.cases as f64),
            count(band.contacts.map(|n| n as f64)),
            figure(band.attack_rate(), 1),
        ]);
    }
}

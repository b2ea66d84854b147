//! The columns of the commands about traced pairs and households.

use super::cells::{Columns, bounded, count, figure};
use super::writer::Cell;
use super::writer::Cell::Text;
use super::writer::Rows;
use crate::model::household::{AgeBand, Group, HouseholdTotals};
use crate::model::serial::fit::FitTable;
use crate::output::words;

/// The columns of `fit`.
pub const FIT: Columns = &[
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
pub fn fit(rows: &mut Rows, table: &FitTable) {
    let ranked = table.ranked.iter().map(|fit| (fit.family, Some(fit)));
    for (family, fit) in ranked.chain(table.failed.iter().map(|family| (*family, None))) {
        let parameters = fit
            .map(|fit| words::parameters(&fit.parameters()))
            .unwrap_or_default();
        let lead = [
            Text(family.name()),
            count(table.intervals.count as f64),
            count(family.parameter_count() as f64),
            figure(fit.map(|f| f.deviance), 2),
            figure(fit.map(|f| f.aic()), 2),
        ];
        let tail = [
            figure(fit.map(|f| f.aic_difference), 2),
            figure(fit.map(|f| f.aic_weight), 2),
            Text(&parameters),
            Text(if fit.is_some() { "" } else { "not-converged" }),
        ];
        rows.push(
            &[
                &lead[..],
                &bounded(fit.map(|f| f.median), 2),
                &bounded(fit.map(|f| f.p95), 2),
                &tail,
            ]
            .concat(),
        );
    }
}

/// The columns of `households`.
pub const HOUSEHOLDS: Columns = &[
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

/// The columns of `households` that people are shown in a table.
pub const HOUSEHOLDS_BRIEF: Columns = HOUSEHOLDS.split_at(11).0;

fn household_totals(
    name: &str,
    households: Option<usize>,
    totals: HouseholdTotals,
) -> Vec<Cell<'_>> {
    let sums = [totals.primary, totals.members, totals.secondary].map(|sum| count(sum as f64));
    let indices = totals.indices();
    [
        &[Text(name), count(households.map(|n| n as f64))][..],
        &sums,
        &indices.values().map(|x| figure(x, 2)),
        &[Text(indices.severity().name())],
    ]
    .concat()
}

/// A group's indices, under [`HOUSEHOLDS_BRIEF`].
pub fn households_brief(
    rows: &mut Rows,
    name: &str,
    households: Option<usize>,
    totals: HouseholdTotals,
) {
    rows.push(&household_totals(name, households, totals));
}

/// A group's indices with their uncertainty, and H applied to `population`.
pub fn households(rows: &mut Rows, group: &Group, population: Option<f64>) {
    let (bootstrap, indices) = (group.bootstrap.as_ref(), group.totals.indices());
    let mut cells = household_totals(&group.name, group.households, group.totals);
    cells.extend((0..5).flat_map(|i| {
        bounded(bootstrap.map(|b| b.intervals[i]), 2)
            .into_iter()
            .skip(1)
    }));
    cells.extend((0..4).map(|class| figure(bootstrap.map(|b| b.classes[class]), 2)));
    cells.push(count(
        population.map(|people| (people * indices.h_index / 100.0).round()),
    ));
    cells.push(Text(if indices.fits_published_row() {
        ""
    } else {
        "no-published-row"
    }));
    rows.push(&cells);
}

/// The columns of `households --ages`.
pub const AGES: Columns = &["age", "secondary_cases", "contacts", "attack_rate"];

/// Secondary cases by age.
pub fn ages(rows: &mut Rows, bands: &[AgeBand]) {
    for band in bands {
        rows.push(&[
            Text(&band.name),
            count(band.cases as f64),
            count(band.contacts.map(|n| n as f64)),
            figure(band.attack_rate(), 1),
        ]);
    }
}

//! Tables of the serial interval and of households.

use super::table::{DisplayTable, figures, text};
use crate::model::household::{HouseholdGroup, HouseholdTotals, Survey};
use crate::model::serial::family::DistributionFamily;
use crate::model::serial::fit::{FamilyFit, FitTable};
use crate::output::words;
use crate::text::listed;

/// Each fitted distribution, best first.
pub fn fits(table: &FitTable) -> DisplayTable {
    let headings = [
        text("Distribution", 0),
        figures("AIC", 0),
        figures("Behind best", 4),
        figures("Support", 3),
        figures("Median days", 1),
        figures("95% within", 2),
        figures("Misfit", 6),
        text("Parameters", 5),
    ];
    let fitted = |fit: &FamilyFit| {
        [
            fit.family.label().into(),
            format!("{:.1}", fit.aic()),
            format!("{:.1}", fit.aic_difference),
            words::chance(fit.aic_weight),
            words::interval(fit.median, 1),
            words::interval(fit.p95, 1),
            format!("{:.1}", fit.deviance),
            words::parameters(&fit.parameters()),
        ]
    };
    let failed = |family: &DistributionFamily| {
        [
            family.label(),
            "no fit",
            "",
            "",
            "",
            "",
            "",
            "not converged",
        ]
        .map(String::from)
    };
    DisplayTable::new(
        headings,
        table
            .ranked
            .iter()
            .map(fitted)
            .chain(table.failed.iter().map(failed)),
    )
}

/// The household indices with their intervals.
pub fn indices(group: &HouseholdGroup) -> DisplayTable {
    let headings = [
        text("Index", 0),
        figures("Value (95% range)", 0),
        text("Meaning", 1),
    ];
    let row = |(index, (value, range)): (&words::Index, (String, String))| {
        let figure = if range.is_empty() {
            value
        } else {
            format!("{value} ({range})")
        };
        [
            format!("{}  {}", index.letter, index.name),
            figure,
            index.meaning.into(),
        ]
    };
    DisplayTable::new(
        headings,
        words::INDICES.iter().zip(words::indices(group)).map(row),
    )
}

/// The paper's sweep of secondary cases.
pub fn sweep(group: &HouseholdGroup) -> DisplayTable {
    let headings = [
        figures("Contacts ill (E)", 0),
        figures("Cases", 1),
        figures("Members ill (I)", 2),
        figures("Risk ratio (J)", 0),
        figures("Reach (H)", 0),
        text("Class", 0),
    ];
    let row = |(percent, totals): (_, HouseholdTotals)| {
        let [_, _, members_ill, risk_ratio, reach] = totals
            .indices()
            .values()
            .map(|value| format!("{value:.2}%"));
        let cases = words::count(totals.secondary as f64);
        let class = totals.indices().severity().name();
        [
            format!("{percent}%"),
            cases,
            members_ill,
            risk_ratio,
            reach,
            class.into(),
        ]
    };
    DisplayTable::new(headings, group.totals.sweep().into_iter().map(row))
}

/// Secondary cases by age.
pub fn ages(survey: &Survey) -> DisplayTable {
    let headings = [
        text("Age", 0),
        figures("Cases", 0),
        figures("Share", 1),
        figures("Contacts", 2),
        figures("Contacts ill", 0),
    ];
    let all = survey
        .ages
        .iter()
        .map(|band| band.cases)
        .sum::<u64>()
        .max(1) as f64;
    let rows = survey.ages.iter().map(|band| {
        [
            band.name.clone(),
            band.cases.to_string(),
            format!("{:.0}%", 100.0 * band.cases as f64 / all),
            band.contacts
                .map(|contacts| contacts.to_string())
                .unwrap_or_default(),
            band.attack_rate()
                .map(|rate| format!("{rate:.1}%"))
                .unwrap_or_default(),
        ]
    });
    DisplayTable::new(headings, rows)
}

/// The indices of each group.
pub fn groups(survey: &Survey) -> DisplayTable {
    let headings = [
        text("Group", 0),
        figures("Households", 2),
        figures("Contacts ill (E)", 0),
        text("95% range", 3),
        figures("Risk ratio (J)", 1),
        figures("Reach (H)", 1),
        text("Class", 0),
    ];
    let row = |group: &HouseholdGroup| {
        let [_, (contacts_ill, range), _, (risk_ratio, _), (reach, _)] = words::indices(group);
        let households = group.households.unwrap_or(0).to_string();
        let class = group.totals.indices().severity().name();
        [
            group.name.clone(),
            households,
            contacts_ill,
            range,
            risk_ratio,
            reach,
            class.into(),
        ]
    };
    DisplayTable::new(headings, survey.groups.iter().map(row))
}

/// The responses left out, by reason.
pub fn exclusions(survey: &Survey) -> DisplayTable {
    let headings = [text("Left out", 0), figures("Count", 0), text("Lines", 1)];
    let rows = survey.excluded.iter().map(|(reason, lines)| {
        [
            reason.reason().into(),
            lines.len().to_string(),
            listed(lines, 6),
        ]
    });
    DisplayTable::new(headings, rows)
}

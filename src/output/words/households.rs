//! Spread within households in words.

use super::numbers::chance;
use crate::model::household::{HouseholdGroup, Severity};
use crate::stats::sample::Interval;
use crate::text::{counted, grouped};

/// How a household index is written.
pub struct Index {
    /// Its letter in the paper.
    pub letter: &'static str,
    /// Its name.
    pub name: &'static str,
    /// What it measures.
    pub meaning: &'static str,
    unit: &'static str,
}

/// Each household index.
pub const INDICES: [Index; 5] = [
    Index {
        letter: "T",
        name: "cases per case",
        meaning: "secondary cases per primary case",
        unit: "",
    },
    Index {
        letter: "E",
        name: "contacts ill",
        meaning: "the secondary attack rate",
        unit: "%",
    },
    Index {
        letter: "I",
        name: "members ill",
        meaning: "primary cases included",
        unit: "%",
    },
    Index {
        letter: "J",
        name: "risk ratio",
        meaning: "E as a share of I",
        unit: "%",
    },
    Index {
        letter: "H",
        name: "reach",
        meaning: "E squared, a rule of thumb",
        unit: "%",
    },
];

/// Each household index of `group` with its unit, and its 95% interval if it has one.
pub fn indices(group: &HouseholdGroup) -> [(String, String); 5] {
    std::array::from_fn(|i| {
        let unit = INDICES[i].unit;
        let range = |found: Interval| format!("{:.2}-{:.2}", found.lower, found.upper);
        (
            format!("{:.2}{unit}", group.totals.indices().values()[i]),
            group
                .bootstrap
                .as_ref()
                .map(|bootstrap| range(bootstrap.intervals[i]))
                .unwrap_or_default(),
        )
    })
}

/// What must be said beside the household class of `group`: gaps in the published table, and H
/// applied to a population.
pub fn household_remarks(group: &HouseholdGroup, population: Option<f64>) -> Vec<String> {
    let indices = group.totals.indices();
    let gap = (!indices.fits_published_row()).then(|| {
        "No row of the published class table fits these values; the class follows H.".to_owned()
    });
    let applied = population.map(|people| {
        format!(
            "H times a population of {} is {}: the paper's rule of thumb, not a forecast.",
            grouped(people),
            grouped(people * indices.h_index / 100.0)
        )
    });
    gap.into_iter().chain(applied).collect()
}

/// The sums behind a group's indices, in a sentence.
pub fn household_sums(group: &HouseholdGroup) -> String {
    let totals = group.totals;
    let [primary, people, exposed, secondary] = [
        totals.primary,
        totals.members,
        totals.exposed(),
        totals.secondary,
    ]
    .map(|sum| grouped(sum as f64));
    let households = group.households.map_or(String::new(), |count| {
        format!("{}, ", counted(count, "household"))
    });
    format!(
        "{households}{people} people: {primary} primary cases, {exposed} exposed, {secondary} secondary cases."
    )
}

/// "severe 97%, moderate 3%": the classes that resampling gives any chance.
pub fn class_chances(group: &HouseholdGroup) -> Option<String> {
    let classes = Severity::ALL
        .into_iter()
        .zip(group.bootstrap.as_ref()?.classes)
        .rev()
        .filter(|(_, chance)| *chance >= 0.005);
    Some(
        classes
            .map(|(class, share)| format!("{} {}", class.name(), chance(share)))
            .collect::<Vec<_>>()
            .join(", "),
    )
}

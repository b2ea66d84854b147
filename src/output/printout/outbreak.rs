//! The columns of `fatality`, `affected` and `events`.

use super::cells::{ColumnNames, bounded, count, date, figure, flags};
use super::writer::Cell::{self, Date, Text};
use super::writer::RowBatch;
use crate::analysis::outbreak::{CaseFatality, Demographics};
use crate::analysis::settings::Event;
use crate::model::fatality::Ratio;
use crate::model::rt::by_infection::{BeforeAndAfter, MeanR};

/// The columns of `fatality`.
pub const FATALITY: ColumnNames = &[
    "region",
    "date",
    "cases",
    "deaths",
    "naive_percent",
    "percent",
    "lower",
    "upper",
    "flag",
    "recent_percent",
];

/// The deaths, the naive ratio, and the adjusted one with its bounds.
fn deaths(ratio: Option<&Ratio>) -> [Cell<'static>; 5] {
    let [percent, lower, upper] = bounded(ratio.and_then(|ratio| ratio.adjusted), 2);
    [
        count(ratio.map(|ratio| ratio.deaths.round())),
        figure(ratio.and_then(Ratio::naive), 2),
        percent,
        lower,
        upper,
    ]
}

/// A region's ratio on one day.
pub fn fatality(rows: &mut RowBatch, region: &str, ratio: &Ratio) {
    let lead = [Text(region), date(ratio.date), count(ratio.cases)];
    let flag = flags(ratio.flags.names());
    rows.push(
        &[
            &lead[..],
            &deaths(Some(ratio)),
            &[Text(&flag), figure(ratio.recent, 2)],
        ]
        .concat(),
    );
}

/// The columns of `fatality --ahead`.
pub const DEATHS_AHEAD: ColumnNames =
    &["region", "week_ending", "mean", "lower", "median", "upper"];

/// A region's deaths in each week to come.
pub fn deaths_ahead(rows: &mut RowBatch, region: &str, fatality: &CaseFatality) {
    for (last, week) in &fatality.ahead {
        let [lower, median, upper] =
            [week.lower, week.median, week.upper].map(|deaths| count(deaths.round()));
        rows.push(&[
            Text(region),
            date(*last),
            figure(week.mean, 1),
            lower,
            median,
            upper,
        ]);
    }
}

/// The columns of `affected`.
pub const AFFECTED: ColumnNames = &[
    "region",
    "by",
    "group",
    "cases_7d",
    "cases",
    "female",
    "male",
    "deaths",
    "naive_percent",
    "percent",
    "lower",
    "upper",
    "flag",
];

/// A region's cases by age, and then by sex.
pub fn affected(rows: &mut RowBatch, region: &str, demographics: &Demographics) {
    for (by, groups) in [("age", &demographics.by_age), ("sex", &demographics.by_sex)] {
        for group in groups {
            let [female, male] = group
                .by_sex
                .map(|cases| count((!demographics.by_sex.is_empty()).then_some(cases)));
            let lead = [
                Text(region),
                Text(by),
                Text(&group.name),
                count(group.week),
                count(group.cases),
                female,
                male,
            ];
            let flag = flags(group.fatality.iter().flat_map(|ratio| ratio.flags.names()));
            rows.push(&[&lead[..], &deaths(group.fatality.as_ref()), &[Text(&flag)]].concat());
        }
    }
}

/// The columns of `events`.
pub const EVENTS: ColumnNames = &[
    "region",
    "date",
    "event",
    "r_before",
    "before_lower",
    "before_upper",
    "r_after",
    "after_lower",
    "after_upper",
    "change_percent",
    "change_lower",
    "change_upper",
    "from",
    "to",
    "can_tell_on",
    "flag",
];

/// R on the two sides of an `event` in a region.
pub fn event(rows: &mut RowBatch, region: &str, event: &Event, found: &BeforeAndAfter) {
    let r = |spell: Option<MeanR>| bounded(spell.map(|spell| spell.r), 2);
    let flag = flags(found.doubts.names());
    let lead = [Text(region), date(event.date), Text(&event.label)];
    let tail = [
        Date(found.before.map(|spell| spell.from)),
        Date(found.after.map(|spell| spell.to)),
        Date(found.can_tell_on),
        Text(&flag),
    ];
    rows.push(
        &[
            &lead[..],
            &r(found.before),
            &r(found.after),
            &bounded(found.change, 0),
            &tail,
        ]
        .concat(),
    );
}

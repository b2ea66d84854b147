//! Tables of events, deaths, and who is affected.

use super::table::{DisplayTable, figures, text};
use crate::analysis::outbreak::{CaseFatality, DemographicGroup, Demographics};
use crate::analysis::settings::Event;
use crate::model::rt::by_infection::{BeforeAndAfter, MeanR};
use crate::model::unit::Unit;
use crate::output::words;
use crate::stats::sample::Interval;

/// R on the two sides of each event, or when that can be told.
pub fn events(events: &[(Event, BeforeAndAfter)]) -> DisplayTable {
    let headings = [
        text("Event", 0),
        text("R before", 0),
        text("R after", 0),
        text("Change", 0),
        text("Infections of", 2),
    ];
    let row = |(event, found): &(Event, BeforeAndAfter)| {
        let r = |spell: Option<MeanR>| spell.map(|spell| words::interval(spell.r, 2));
        let waiting = found
            .can_tell_on
            .map(|date| format!("known on {}", words::day(date)));
        let change = |Interval {
                          value,
                          lower,
                          upper,
                      }| {
            format!(
                "{} ({:+.0} to {:+.0})",
                words::change(value),
                lower.round() + 0.0,
                upper.round() + 0.0
            )
        };
        let too_little = || "too little known".to_owned();
        let days = found.before.zip(found.after).map(|(before, after)| {
            format!("{} to {}", words::day(before.from), words::day(after.to))
        });
        [
            format!("{:>6} {}", words::day(event.date), event.label),
            r(found.before).unwrap_or_else(|| {
                if waiting.is_some() {
                    "-".into()
                } else {
                    too_little()
                }
            }),
            r(found.after).or(waiting).unwrap_or_else(too_little),
            found.change.map(change).unwrap_or_default(),
            days.unwrap_or_default(),
        ]
    };
    DisplayTable::new(headings, events.iter().map(row))
}

/// The deaths of the last week, and those that are likely in at most so many `weeks` to come.
pub fn deaths(fatality: &CaseFatality, weeks: usize) -> DisplayTable {
    let last = [
        words::day(fatality.today.date),
        words::count(fatality.week(0).round()),
        "so far".into(),
    ];
    let ahead = fatality.ahead.iter().take(weeks).map(|(date, week)| {
        [
            words::day(*date),
            words::spread(&Unit::Cases, week),
            "likely".into(),
        ]
    });
    DisplayTable::new(
        [text("Week to", 0), figures("Deaths", 0), text("", 1)],
        std::iter::once(last).chain(ahead),
    )
}

/// The cases of each age and then of each sex, in the last week and in all.
pub fn affected(demographics: &Demographics) -> DisplayTable {
    let headings = [
        text("Group", 0),
        figures("Last 7 days", 0),
        figures("In all", 0),
        figures("Female", 3),
        figures("Male", 3),
        figures("Deaths", 2),
        figures("Fatality", 1),
    ];
    let mut rows = Vec::new();
    for (groups, noun) in [(&demographics.by_age, "age"), (&demographics.by_sex, "sex")] {
        let with_share = |group: &DemographicGroup, pick: fn(&DemographicGroup) -> f64| match groups
            .iter()
            .map(pick)
            .sum::<f64>()
        {
            0.0 => "0".into(),
            all => format!(
                "{} ({:.0}%)",
                words::count(pick(group)),
                100.0 * pick(group) / all
            ),
        };
        for group in groups {
            let is_split = noun == "age" && !demographics.by_sex.is_empty();
            let [female, male] = group.by_sex.map(|cases| {
                if is_split {
                    words::count(cases)
                } else {
                    String::new()
                }
            });
            let ratio = group.fatality.as_ref();
            rows.push([
                if group.name == DemographicGroup::UNKNOWN {
                    format!("{noun} unknown")
                } else {
                    group.name.clone()
                },
                with_share(group, |group| group.week),
                with_share(group, |group| group.cases),
                female,
                male,
                ratio
                    .map(|ratio| words::count(ratio.deaths.round()))
                    .unwrap_or_default(),
                ratio
                    .and_then(|ratio| ratio.adjusted)
                    .map(words::percent_range)
                    .unwrap_or_default(),
            ]);
        }
    }
    DisplayTable::new(headings, rows.into_iter())
}

//! Infections, deaths and events in words.

use super::numbers::{count, day};
use crate::analysis::outbreak::{CaseFatality, Transmission};
use crate::stats::sample::Interval;
use chrono::Datelike;

/// What must be said wherever R is compared around an event.
pub const NO_CAUSE: &str = "A change around an event does not show that the event caused it.";

/// "R_t speaks of infections on 8-14 May".
pub fn speaks_of(transmission: &Transmission) -> String {
    let days = match transmission.appearing {
        [first, last] if first == last => day(last),
        [first, last] if first.month() == last.month() => format!("{}-{}", first.day(), day(last)),
        [first, last] => format!("{} to {}", day(first), day(last)),
    };
    format!("R_t speaks of infections on {days}")
}

/// "2.4%", or "0.52%".
pub fn percent(value: f64) -> String {
    format!("{value:.*}%", percent_decimals(value))
}

fn percent_decimals(value: f64) -> usize {
    if value > 0.0 && value < 2.0 { 2 } else { 1 }
}

/// "2.4% (1.9-3.1)".
pub fn percent_range(
    Interval {
        value,
        lower,
        upper,
    }: Interval,
) -> String {
    let decimals = percent_decimals(value);
    format!("{value:.decimals$}% ({lower:.decimals$}-{upper:.decimals$})")
}

/// The adjusted fatality ratio in a sentence, or why it is withheld.
pub fn fatality(fatality: &CaseFatality) -> String {
    match fatality.today.adjusted {
        Some(ratio) => format!("{} of cases die", percent_range(ratio)),
        None => format!(
            "Not estimated: {}",
            fatality.today.flags.reason().unwrap_or_default()
        ),
    }
}

/// The naive ratio and the recent one, a sentence each.
pub fn fatality_beside(fatality: &CaseFatality) -> Vec<String> {
    let today = &fatality.today;
    let [deaths, cases] = [today.deaths, today.cases].map(|total| count(total.round()));
    let naive = today.naive().map(|naive| {
        format!(
            "Naive: {}, or {deaths} of {cases}, which leaves out deaths yet to come.",
            percent(naive)
        )
    });
    let recent = today
        .recent
        .map(|recent| format!("Of the last 4 weeks' outcomes: {}.", percent(recent)));
    naive.into_iter().chain(recent).collect()
}

/// What calls for care with a ratio that is given.
pub fn fatality_caution(fatality: &CaseFatality) -> Option<String> {
    let reason = fatality.today.adjusted.and(fatality.today.flags.reason())?;
    Some(format!("Take care: {reason}."))
}

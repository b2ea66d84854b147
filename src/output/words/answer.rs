//! The answer in words: where, which way, and how sure.

use super::numbers::{chance, change};
use crate::analysis::settings::Settings;
use crate::analysis::status::Status;
use crate::analysis::status_tree::TrendCounts;
use crate::input::cases::ALL;
use crate::input::source::{describe, is_stdin};
use crate::model::rt::{Estimate, Trend};
use crate::text::{grouped, of_disease};
use std::path::Path;

/// What to call a region in a title. One without a name of its own takes the file's.
pub fn title(status: &Status, settings: &Settings) -> String {
    of_disease(status.disease.as_deref(), &place(status, settings))
}

fn place(status: &Status, settings: &Settings) -> String {
    let path = settings
        .cases
        .path
        .as_deref()
        .filter(|path| !is_stdin(path));
    let file = path
        .and_then(Path::file_name)
        .map(|file| describe(file.as_ref()));
    match (status.name == ALL, status.is_parent, file) {
        (false, ..) => status.name.clone(),
        (true, true, Some(file)) => format!("All regions of {file}"),
        (true, true, None) => "All regions".into(),
        (true, false, file) => file.unwrap_or(ALL.into()),
    }
}

/// "97% chance of growth", or of decline where that is the `trend`.
pub fn confidence(trend: Trend, estimate: &Estimate) -> String {
    if trend.direction() < 0 {
        format!("{} chance of decline", chance(1.0 - estimate.p_above_1))
    } else {
        format!("{} chance of growth", chance(estimate.p_above_1))
    }
}

/// "3 going up", "8 stable", "2 going down" and "1 unknown". A likely trend counts as one.
pub fn tally(tally: TrendCounts) -> [String; 4] {
    let parts = [
        (tally.growing, "going up"),
        (tally.stable, "stable"),
        (tally.declining, "going down"),
        (tally.unknown, "unknown"),
    ];
    parts.map(|(count, heading)| format!("{} {heading}", grouped(count as f64)))
}

/// "+20% (+5% to +38%)": a weekly factor of growth, with its 95% range.
pub fn weekly_growth(growth: &Estimate) -> String {
    let [median, lower, upper] =
        [growth.median, growth.lower, growth.upper].map(|factor| change(100.0 * (factor - 1.0)));
    format!("{median} ({lower} to {upper})")
}

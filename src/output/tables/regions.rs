//! The tables of regions and of diseases.

use super::table::{DisplayTable, figures, text};
use crate::analysis::disease_line::DiseaseLine;
use crate::analysis::status::{Status, StatusFigures};
use crate::model::flags::Flags;
use crate::output::words;
use std::sync::Arc;

/// The flags that all of `statuses` have that are usable and still report, which need saying only
/// once.
pub fn common_flags(statuses: &[&Status]) -> Flags {
    let usable: Vec<&&Status> = statuses
        .iter()
        .filter(|status| status.figures.is_ok() && !status.has_dropped_out)
        .collect();
    if usable.len() < 2 {
        return Flags::empty();
    }
    usable
        .iter()
        .fold(Flags::all(), |common, status| common & status.flags)
}

/// Each region's line, without the flags that are `common` to all.
pub fn regions(statuses: &[&Status], common: Flags) -> DisplayTable {
    let headings = [
        text("Region", 0),
        text("Trend", 0),
        figures("R_t (95% range)", 1),
        figures("Last 7 days", 2),
        figures("Usual", 3),
        text("Level", 1),
        figures("Per 100,000", 2),
        figures("Once all are in", 4),
        figures("Change", 3),
        figures("Next 7 days (95% range)", 3),
        text("Take care", 4),
    ];
    let row = |status: &&Status| {
        let cell = |pick: fn(&StatusFigures) -> Option<String>| {
            status
                .figures
                .as_ref()
                .ok()
                .and_then(pick)
                .unwrap_or_default()
        };
        let excess = status.telling_excess().zip(status.figures.as_ref().ok());
        [
            status.name.clone(),
            status.trend_in_words().into(),
            cell(|figures| figures.estimate.as_ref().map(words::estimate)),
            cell(|figures| Some(words::amount(&figures.unit, figures.week))),
            excess
                .map(|(excess, figures)| words::usual(&figures.unit, excess))
                .unwrap_or_default(),
            excess
                .map_or("", |(excess, _)| excess.level().name())
                .into(),
            cell(|figures| figures.rate().map(words::rate)),
            cell(|figures| Some(words::spread(&figures.unit, figures.still_to_change()?))),
            cell(|figures| words::weekly_change(figures, " adjusted")),
            cell(|figures| Some(words::forecast(&figures.unit, &figures.next_week?))),
            (status.flags - common).joined(", "),
        ]
    };
    DisplayTable::new(headings, statuses.iter().map(row))
}

/// Each disease's line.
pub fn diseases(lines: &[Arc<DiseaseLine>]) -> DisplayTable {
    let headings = [
        text("Disease", 0),
        text("Level", 0),
        figures("Last 7 days", 0),
        figures("Usual", 0),
        text("Trend", 0),
        text("Worst region", 1),
    ];
    let row = |line: &Arc<DiseaseLine>| {
        let [week, usual] = words::week_and_usual(&line.whole);
        [
            words::disease(line),
            words::level(&line.whole).into(),
            week,
            usual,
            line.whole.trend_in_words().into(),
            line.worst
                .as_deref()
                .map(words::worst_region)
                .unwrap_or_default(),
        ]
    };
    DisplayTable::new(headings, lines.iter().map(row))
}

//! The table of diseases.

use super::table::{DisplayTable, figures, text};
use crate::analysis::disease_line::DiseaseLine;
use crate::output::words;
use std::sync::Arc;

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

//! Tables of what has happened: R by each method, and the counts.

use super::table::{DisplayTable, figures, text};
use crate::analysis::region_history::{RegionHistory, RtCurve};
use crate::input::cases::PeriodRow;
use crate::model::flags::Flags;
use crate::model::rt::Estimate;
use crate::model::rt::overall::Overall;
use crate::model::unit::Unit;
use crate::output::words;

/// The latest, lowest and highest R_t of each method and window.
pub fn methods(history: &RegionHistory) -> DisplayTable {
    let headings = [
        text("Method", 0),
        figures("Latest (95% range)", 0),
        text("", 0),
        figures("Chance of growth", 2),
        figures("Lowest", 3),
        text("Date", 4),
        figures("Highest", 3),
        text("Date", 4),
        text("Why doubtful", 5),
    ];
    let figure = |estimate: Option<&Estimate>| estimate.map_or("-".into(), words::estimate);
    let when = |estimate: Option<&Estimate>| {
        estimate
            .map(|estimate| estimate.date.to_string())
            .unwrap_or_default()
    };
    let row = |curve: &RtCurve| {
        let [lowest, highest, latest] = curve.summary();
        let doubt = latest.and_then(|latest| latest.doubts.reason());
        let chance = latest
            .filter(|latest| !latest.is_doubtful())
            .map(|latest| words::chance(latest.p_above_1));
        [
            curve.label(),
            figure(latest),
            doubt.map_or("", |_| "doubtful").into(),
            chance.unwrap_or_default(),
            figure(lowest),
            when(lowest),
            figure(highest),
            when(highest),
            doubt.unwrap_or("").into(),
        ]
    };
    DisplayTable::new(headings, history.curves.iter().map(row))
}

/// Overall R for each period.
pub fn overall(history: &RegionHistory) -> DisplayTable {
    let headings = [
        text("Period", 0),
        figures("R (95% range)", 0),
        text("", 0),
        text("From", 1),
        text("To", 1),
        text("Why doubtful", 2),
    ];
    let row = |found: &Overall| {
        let doubt = found.doubts.reason();
        [
            found.period.name().into(),
            found.r.map_or("-".into(), |r| words::interval(r, 2)),
            doubt.map_or("", |_| "doubtful").into(),
            found.from.to_string(),
            found.to.to_string(),
            doubt.unwrap_or("").into(),
        ]
    };
    DisplayTable::new(headings, history.overall.iter().map(row))
}

/// Some periods of a region, as reported and as used. Those that `history` has a nowcast of show
/// how complete they are.
pub fn counts(
    lines: impl Iterator<Item = PeriodRow>,
    unit: &Unit,
    history: Option<&RegionHistory>,
) -> DisplayTable {
    let headings = [
        text("Date", 0),
        figures("Reported", 0),
        figures("Used", 2),
        figures("In by now", 0),
        figures("Likely (95% range)", 1),
        text("Flags", 0),
    ];
    let row = |line: PeriodRow| {
        let [reported, used] = [line.reported, line.cases]
            .map(|count| count.map_or("-".into(), |count| words::as_filed(unit, count)));
        let period = history
            .filter(|history| history.has_nowcast)
            .and_then(|history| history.provisional_on(line.date));
        let nowcast = period.map(|period| period.own);
        let share = nowcast
            .filter(|nowcast| nowcast.mean > 0.0)
            .map(|nowcast| nowcast.reported / nowcast.mean);
        let flags = if nowcast.is_some() {
            line.flags - Flags::PROVISIONAL
        } else {
            line.flags
        };
        [
            line.date.to_string(),
            reported,
            used,
            share
                .map(|share| format!("{:.0}%", 100.0 * share))
                .unwrap_or_default(),
            nowcast
                .map(|nowcast| words::spread(unit, &nowcast.spread()))
                .unwrap_or_default(),
            flags.joined(" "),
        ]
    };
    DisplayTable::new(headings, lines.map(row))
}

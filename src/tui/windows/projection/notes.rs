//! The lines under the Projection window's tables.

use super::choices::ProjectionChoices;
use crate::analysis::region_detail::RegionResults;
use crate::analysis::scenarios::ScenarioProjections;
use crate::live::Board;
use crate::model::forecasting::capacity::Demand;
use crate::model::series::Cadence;
use crate::model::unit::Unit;
use crate::output::words;
use crate::tui::theme::{self, CAUTION, FAINT, PLAIN};
use crate::tui::widgets::text::{self, span};
use ratatui::text::{Line, Span};

const KEYS: [(&str, &str); 6] = [
    ("t", "likely/what if"),
    ("v", "view"),
    ("o", "source of R"),
    ("c/C", "cut"),
    ("d/D", "start"),
    ("x", "above 1"),
];

const NO_BEDS: &str = "For beds, give a capacity (--beds) or the file's patients (--in-use).";

/// Which tables are on screen.
#[derive(Clone, Copy)]
pub struct OnScreen {
    pub what_if: bool,
    pub beds: bool,
}

/// Cautions, the track record, beds in brief where their table is hidden, and the keys.
pub fn lines(
    board: &Board,
    results: &RegionResults,
    shown: ProjectionChoices,
    on_screen: OnScreen,
    width: u16,
) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    let projected = results.projected().ok().filter(|_| on_screen.what_if);
    if let Some(caution) = projected.and_then(|projected| caution(projected, results)) {
        lines.extend(text::wrap_within(
            &format!("What if: {caution}."),
            width,
            2,
            CAUTION,
        ));
    }
    if shown.what_if.is_none() && shown.resource().is_none() {
        lines.extend(text::wrap_within(&results.forecast.basis, width, 1, FAINT));
    }
    let demands = board
        .surge
        .get(shown.scenario)
        .map_or(&[][..], Vec::as_slice);
    for record in records(board, demands, shown, on_screen) {
        lines.extend(text::wrap_within(&record, width, 1, PLAIN));
    }
    if board.settings.capacity.wanted().is_empty() {
        lines.push(Line::from(span(NO_BEDS, FAINT)));
    } else if !on_screen.beds {
        lines.extend(beds_in_brief(demands).map(Line::from));
    }
    let has_use = |(key, _): &(&str, &str)| board.serial.gives_r || *key == "v";
    lines.push(text::hints(&Vec::from_iter(
        KEYS.into_iter().filter(has_use),
    )));
    lines
}

fn caution(projected: &ScenarioProjections, results: &RegionResults) -> Option<String> {
    let is_weekly = results.history.series.cadence() == Cadence::Weekly;
    let reconstructed = is_weekly.then(|| "its days are reconstructed from weekly totals".into());
    projected.caution().or(reconstructed)
}

/// The record of what is charted. A wide screen draws the first resource beside the cases.
fn records(
    board: &Board,
    demands: &[Demand],
    shown: ProjectionChoices,
    on_screen: OnScreen,
) -> Vec<String> {
    let Some(record) = &board.track_record else {
        return vec!["Track record: being worked out…".into()];
    };
    let of_patients = |position: usize| record.patients_sentence(demands.get(position)?.resource);
    if let Some(charted) = shown.resource() {
        return vec![of_patients(charted).unwrap_or_else(|| record.sentence())];
    }
    let mut records = vec![record.sentence()];
    records.extend(of_patients(0).filter(|_| on_screen.beds));
    records
}

/// The resource most likely to run out, or else the peak of the first.
fn beds_in_brief(demands: &[Demand]) -> Option<Span<'static>> {
    let tightest = Demand::tightest(demands)?;
    if let Some(warning) = words::running_out(tightest) {
        return Some(span(warning, theme::shortfall(tightest.shortfall)));
    }
    let first = demands.first()?;
    let peak = words::spread(&Unit::Cases, &first.peak);
    Some(span(
        format!("{} peak at {peak}; v shows them.", first.resource.label()),
        FAINT,
    ))
}

/// What must be said under any table of beds.
pub fn surge_foot(board: &Board) -> Span<'static> {
    let demands = || board.surge.iter().flatten();
    let mut remarks = Vec::new();
    if demands().any(Demand::is_illustrative) {
        remarks.push("illustrative shares");
    }
    if demands().all(|demand| demand.shortfall.is_none()) {
        remarks.push("--beds sets capacity");
    }
    span(remarks.join("; "), CAUTION)
}

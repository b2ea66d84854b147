//! What the keys of the Projection window choose, and what is shown as a result.

use crate::analysis::region_detail::RegionResults;
use crate::analysis::scenarios::ScenarioProjections;
use crate::live::Board;
use crate::model::forecasting::projection::RSource;
use crate::output::chart::FanMeasure;
use crate::tui::keys::Action;
use crate::tui::state::{Position, State, motion, next_of};

/// The views that `v` goes through before it comes to the resources.
const MEASURES: [FanMeasure; 2] = [FanMeasure::Daily, FanMeasure::Cumulative];

/// By how many points a key changes a cut.
const CUT_STEP: f64 = 5.0;

/// What the main chart shows.
#[derive(Clone, Copy)]
pub enum ProjectionView {
    Cases(FanMeasure),
    /// The use of the resource at this position among those that are shown.
    Resource(usize),
}

/// What the user has chosen.
#[derive(Clone, Copy)]
pub struct ProjectionChoices<'a> {
    /// The position of the scenario; 0 is no cut.
    pub scenario: usize,
    pub view: ProjectionView,
    /// The projection, if it is shown in place of the forecast.
    pub what_if: Option<&'a ScenarioProjections>,
}

impl<'a> ProjectionChoices<'a> {
    pub fn new(position: Position, results: &'a RegionResults) -> Self {
        let view = match MEASURES.get(position.pane) {
            Some(measure) => ProjectionView::Cases(*measure),
            None => ProjectionView::Resource(position.pane - MEASURES.len()),
        };
        Self {
            scenario: position.row.min(results.forecast.outcomes.len() - 1),
            view,
            what_if: position.toggled.then(|| results.projected().ok()).flatten(),
        }
    }

    /// The position of the resource that is charted, if one is.
    pub fn resource(&self) -> Option<usize> {
        match self.view {
            ProjectionView::Resource(position) => Some(position),
            ProjectionView::Cases(_) => None,
        }
    }
}

pub fn on_action(state: &mut State, board: &Board, action: Action) -> bool {
    let settings = &board.settings;
    let position = &mut state.positions[state.tab as usize];
    let what_if = &mut state.focus.what_if;
    match action {
        Action::Toggle => position.toggled ^= true,
        Action::View => {
            let views = MEASURES.len() + settings.capacity.wanted().len();
            position.pane = (position.pane + 1) % views;
        }
        Action::Source => {
            let sources = sources(settings.what_if.projection.source);
            what_if.projection.source = next_of(&sources, what_if.projection.source);
            position.toggled = true;
        }
        Action::Cut(step) => {
            if what_if.cuts.is_empty() {
                what_if.cuts.push(0.0);
            }
            position.row = position.row.clamp(1, what_if.cuts.len());
            let cut = &mut what_if.cuts[position.row - 1];
            *cut = (*cut + CUT_STEP * step as f64).clamp(CUT_STEP, 100.0);
        }
        Action::Start(step) => {
            let day = what_if.start_day.saturating_add_signed(step);
            what_if.start_day = day.clamp(1, settings.simulation.days);
        }
        Action::Excess => what_if.excess_only ^= true,
        Action::Row(step) => {
            let row = position.row.saturating_add_signed(step);
            position.row = row.min(what_if.cuts.len());
        }
        _ => return motion::move_cursor(state, board, action, true),
    }
    // The screen turns to where the change shows: the projection has no beds, and no cut has no
    // start.
    match action {
        Action::Toggle | Action::Source => position.pane = position.pane.min(MEASURES.len() - 1),
        Action::Start(_) | Action::Excess => position.row = position.row.max(1),
        _ => {}
    }
    true
}

/// The sources of R that a key goes through. An R that was given at the `start` stays among them.
fn sources(start: RSource) -> Vec<RSource> {
    let mut sources: Vec<RSource> = RSource::NAMED.iter().map(|(_, source)| *source).collect();
    if matches!(start, RSource::Given(_)) {
        sources.push(start);
    }
    sources
}

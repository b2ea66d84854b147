//! The tour of the most worrying regions, for a screen that nobody sits at.

use super::state::{State, Tab, Tour};
use crate::analysis::status::Status;
use crate::live::Board;

/// It visits every region that calls for it, within these limits.
const FEWEST_STOPS: usize = 3;
const MOST_STOPS: usize = 10;

/// The regions to visit: those about to run out of something, and then the most worrying.
/// Among several diseases, it is the place to look at for each.
fn stops(board: &Board) -> Vec<&Status> {
    if board.bulletin.is_some() {
        let urgent = board
            .diseases
            .iter()
            .filter(|line| line.needs_attention())
            .count();
        let lines = board
            .diseases
            .iter()
            .take(urgent.clamp(FEWEST_STOPS, MOST_STOPS));
        return lines.map(|line| line.hotspot()).collect();
    }
    let statuses = board.ranking.iter().map(AsRef::as_ref);
    let is_a_stop =
        |status: &&Status| status.is_reporting_leaf() || status.is_running_out() && !status.is_echo;
    let mut stops: Vec<&Status> = statuses.filter(is_a_stop).collect();
    stops.sort_by_key(|status| !status.is_running_out());
    let urgent = stops
        .iter()
        .filter(|status| {
            status.is_running_out() || status.unusual().is_some() || status.trend().direction() > 0
        })
        .count();
    stops.truncate(urgent.clamp(FEWEST_STOPS, MOST_STOPS));
    stops
}

/// Goes on to the next stop, if there is a tour. The stops are chosen afresh each time, as the data
/// move on.
pub fn advance(state: &mut State, board: &Board) {
    let stops = stops(board);
    let Some(tour) = state.tour.filter(|_| !stops.is_empty()) else {
        return;
    };
    // With a map, each stop is first shown in its place.
    let has_map = matches!(&board.atlas, Some(Ok(atlas)) if !atlas.properties.is_empty());
    if has_map && tour.stop > 0 && state.tab == Tab::Map {
        return state.show(Tab::Overview);
    }
    let stop = if tour.stop < stops.len() {
        tour.stop + 1
    } else {
        1
    };
    state.tour = Some(Tour {
        stop,
        stops: stops.len(),
    });
    state.focus.disease.clone_from(&stops[stop - 1].disease);
    state.choose(&stops[stop - 1].name);
    state.show(if has_map { Tab::Map } else { Tab::Overview });
}

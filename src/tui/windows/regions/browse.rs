//! Moving about the regions, which their list and their map do alike.

use crate::live::Board;
use crate::output::words;
use crate::tui::keys::Action;
use crate::tui::state::{State, Tab, motion};
use crate::tui::theme::FAINT;
use crate::tui::widgets::layout::{Extent, FILL, Panel, columns, rows, when};
use crate::tui::widgets::text;
use crate::tui::windows::scene::Scene;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

/// The fewest rows in which the chosen region's charts are drawn, and the screen's rows from which
/// they always are.
const LOWEST_CHART: u16 = 8;
const TALL: u16 = 48;

/// The columns from which R_t is drawn beside the cases.
const WIDE: u16 = 110;

/// Takes an `action` that chooses, opens or folds a region, and says whether it was one.
pub fn on_action(state: &mut State, board: &Board, action: Action) -> bool {
    let listed = state.regions.rows(board);
    let at = state.regions.position(&listed);
    state.extent.last_row = Some(listed.len().saturating_sub(1));
    match action {
        Action::Fold => fold(state, board, None),
        Action::FoldAll => fold_all(state, board),
        Action::Toggle => state.regions.is_flat ^= true,
        Action::Open if let Some(row) = listed.get(at) => {
            state.choose(&row.status.name);
            state.show(Tab::Overview);
        }
        _ => {
            let Some(row) = motion::moved(at, action, state).and_then(|row| listed.get(row)) else {
                return false;
            };
            state.choose(&row.status.name);
        }
    }
    true
}

/// Opens or closes the chosen region, or without a `wanted` state does the other. Closing what is not open
/// closes its parent.
pub fn fold(state: &mut State, board: &Board, wants_open: Option<bool>) {
    let listed = state.regions.rows(board);
    let at = state.regions.position(&listed);
    let Some(row) = listed.get(at) else { return };
    let is_open = wants_open.unwrap_or(row.is_open == Some(false));
    let parent = listed[..at].iter().rfind(|above| above.depth < row.depth);
    let target = if is_open || row.is_open == Some(true) {
        Some(row)
    } else {
        parent
    };
    if let Some(target) = target.filter(|target| target.is_open.is_some()) {
        state
            .regions
            .folds
            .insert(target.status.name.clone(), is_open);
        state.choose(&target.status.name);
    }
}

/// Unfolds everything, or if nothing is folded, folds all but a lone top row.
fn fold_all(state: &mut State, board: &Board) {
    let is_open = state
        .regions
        .rows(board)
        .iter()
        .any(|row| row.is_open == Some(false));
    let all = state.regions.all_rows(board);
    let top_depth = usize::from(all.iter().filter(|row| row.depth == 0).count() == 1);
    for row in all.iter().filter(|row| row.is_open.is_some()) {
        state
            .regions
            .folds
            .insert(row.status.name.clone(), is_open || row.depth < top_depth);
    }
    let mut up_to_chosen = all.iter().take(state.regions.position(&all) + 1);
    if let Some(top) = up_to_chosen.rfind(|row| !is_open && row.depth <= top_depth) {
        state.choose(&top.status.name);
    }
}

/// The `page` of `listed` that has the row `at` near its middle.
pub fn page_around<T>(listed: &[T], at: usize, page: usize) -> &[T] {
    let first = at
        .saturating_sub(page / 2)
        .min(listed.len().saturating_sub(page));
    &listed[first..listed.len().min(first + page)]
}

/// The order and filter in words, and how far the ranking is if it is being redone.
pub fn arrangement(Scene { state, board }: &Scene) -> String {
    let list = &state.regions;
    let mut words = list.order.label().to_owned();
    if list.reversed {
        words += ", reversed";
    }
    if list.is_typing || !list.filter.is_empty() {
        words += &format!(
            "  filter: {}{}",
            list.filter,
            if list.is_typing { "_" } else { "" }
        );
    }
    if board.progress.is_some() {
        words += &format!("  updating {}%", percent_ranked(board));
    }
    words
}

fn percent_ranked(board: &Board) -> usize {
    board
        .progress
        .map_or(0, |(done, all)| 100 * done / all.max(1))
}

/// Stands in for the list until the first ranking is done, since a count of none would mislead.
pub fn await_ranking(buffer: &mut Buffer, area: Rect, board: &Board) -> Extent {
    let message = format!("Ranking the regions… {}%", percent_ranked(board));
    let lines = |width| text::wrap(&message, width, FAINT);
    Panel::new("Regions").text(buffer, area, lines, 0)
}

/// Gives the shown region's charts the rows that a list of `length` does not need, and gives the
/// list's area. It has so many rows `around` it.
pub fn draw_charts_below(
    buffer: &mut Buffer,
    area: Rect,
    scene: &Scene,
    length: usize,
    around: u16,
) -> Rect {
    let unneeded = area
        .height
        .saturating_sub(length.min(area.height.into()) as u16 + around);
    let spare = unneeded.max(when(area.height >= TALL, area.height / 3));
    let [list, below] = rows(area, [FILL, when(spare >= LOWEST_CHART, spare)]);
    if let Some(detail) = scene.board.detail.as_deref().filter(|_| !below.is_empty())
        && let Ok(results) = &detail.results
    {
        let [left, right] = columns(
            below,
            [
                FILL,
                when(area.width >= WIDE && detail.snapshot.serial.gives_r, FILL),
            ],
        );
        let place = format!("{}. ", words::title(&detail.status, &scene.board.settings));
        scene.draw_figure(buffer, left, &scene.likely(&place, results, left.width).0);
        let dates = scene.past(&results.history.series, right.width, 0);
        scene.draw_figure(
            buffer,
            right,
            &scene.with_names(scene.rt(&results.history, dates, false)),
        );
    }
    list
}

//! The moves that windows share: along rows, and along a chart's dates.

use super::State;
use crate::live::Board;
use crate::model::series::{Series, shift};
use crate::tui::keys::Action;
use chrono::NaiveDate;
use std::ops::RangeInclusive;

/// The days that a page key moves a cursor by, and a number of days that reaches either end of any
/// series.
const PAGE_DAYS: i64 = 28;
const ALL_DAYS: i64 = 100_000;

/// Where `action` takes a choice or scroll that is at `row`, if it is a move up or down.
pub fn moved(row: usize, action: Action, state: &State) -> Option<usize> {
    let last = state.extent.last_row.unwrap_or(isize::MAX as usize);
    let step = match action {
        Action::Row(step) => step,
        Action::Page(step) => step * state.extent.page.max(1) as isize,
        Action::End(step) => step * isize::MAX,
        _ => return None,
    };
    Some(row.min(last).saturating_add_signed(step).min(last))
}

/// Moves the shown window's row, if `action` is a move up or down.
pub fn move_row(state: &mut State, action: Action) -> bool {
    let Some(row) = moved(state.position().row, action, state) else {
        return false;
    };
    state.position_mut().row = row;
    true
}

/// The series of the region that is shown.
pub fn shown_series(board: &Board) -> Option<&Series> {
    board.detail.as_ref()?.region().series()
}

/// Moves the chart cursor, if `action` is a move along a chart. With `ahead`, it may enter the days
/// to come.
pub fn move_cursor(state: &mut State, board: &Board, action: Action, ahead: bool) -> bool {
    let Some(series) = shown_series(board) else {
        return false;
    };
    let period = series.cadence().days() as i64;
    let days = match action {
        Action::Day(direction) => direction as i64 * period,
        Action::Page(direction) => direction as i64 * PAGE_DAYS,
        Action::End(direction) => direction as i64 * ALL_DAYS,
        _ => return false,
    };
    let days_ahead = if ahead {
        board.settings.simulation.days as i64 / period * period
    } else {
        0
    };
    let dates = series.date(period as usize - 1)..=shift(series.end(), days_ahead);
    // The first step back brings the cursor up on the last day.
    let is_first_touch = state.cursor.is_none() && days == -period;
    let from = state.cursor.unwrap_or(series.end());
    state.cursor = Some(shifted_within(
        from,
        if is_first_touch { 0 } else { days },
        dates,
    ));
    true
}

/// The date so many `days` on `from` another, where both are kept among `dates`.
pub fn shifted_within(from: NaiveDate, days: i64, dates: RangeInclusive<NaiveDate>) -> NaiveDate {
    shift(from.min(*dates.end()), days)
        .max(*dates.start())
        .min(*dates.end())
}

/// Moves the date that things are seen as of by so many `days`, and by at least one period.
pub fn travel(state: &mut State, board: &Board, days: i64) {
    let Some(data) = &board.latest else { return };
    let (first, last) = data.span;
    let period = data.cadence.days();
    let earliest = shown_series(board).map_or(first, |series| series.date(period - 1));
    let from = state.focus.as_of.unwrap_or(last);
    let date = shift(from, days.signum() * days.abs().max(period as i64)).max(earliest);
    state.focus.as_of = (date < last).then_some(date);
}

//! What keys and new boards do to the state. Nothing here touches the terminal or the engine.

use super::keys::{self, Action};
use super::reading_dialog::{DialogAction, ReadingDialog};
use super::state::regions::{Order, RegionList, has_rates};
use super::state::{State, Tab, Tour, motion, next_of};
use super::tour;
use super::windows;
use crate::analysis::preview::ReadingChoices;
use crate::analysis::settings;
use crate::live::{Board, FileRole, Health, Reply};
use crate::model::rt::Method;
use crate::model::series::Series;
use crate::text::clean;
use termina::event::{KeyCode, KeyEvent, Modifiers};

/// The fewest days that a chart can be zoomed to.
const CLOSEST_ZOOM: usize = 14;

/// The most characters in the filter of regions.
const LONGEST_FILTER: usize = 100;

/// Something to be done outside the state.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    Quit,
    Suspend,
    Repaint,
    Bell,
    Reload,
    Acknowledge,
    Export,
    /// Try the reading that is being chosen; save it; start again with it.
    Preview,
    SaveReading,
    UseReading,
}

/// Takes in a new `board`.
pub fn on_board(state: &mut State, board: &Board) -> Option<Effect> {
    if let Some(data) = board.latest.as_ref().filter(|_| !state.is_placed) {
        state.show(if board.bulletin.is_some() {
            Tab::Diseases
        } else if data.regions.len() > 1 && board.settings.region.is_none() {
            Tab::Regions
        } else {
            Tab::Overview
        });
    }
    if state.tab == Tab::Diseases && board.bulletin.is_none() {
        state.focus.disease = None;
        state.show(Tab::Overview);
    }
    if state.tab == Tab::Outbreak && !Tab::offered(board).contains(&Tab::Outbreak) {
        state.show(Tab::Overview);
    }
    // Each change of disease is work, so the board is left to fill in first.
    if state.tab == Tab::Diseases
        && state.follows_worst
        && board.diseases_progress.is_none()
        && let Some(line) = board.diseases.first()
    {
        state.choose_disease(&line.name, &line.whole.name);
    }
    if state.tour.is_some_and(|tour| tour.stop == 0) {
        tour::advance(state, board);
    }
    // The region to start on may have been given by only part of its name.
    if let Some(detail) = board
        .detail
        .as_ref()
        .filter(|_| board.settings.region.is_some())
    {
        state
            .regions
            .chosen
            .get_or_insert_with(|| detail.status.name.clone());
    }
    match (&board.latest, &board.health[FileRole::Cases as usize]) {
        (Some(_), _) => _ = state.dialog.take_if(|dialog| dialog.is_automatic),
        (None, Health::Failing(cause)) if state.asked_about.as_ref() != Some(cause) => {
            state.asked_about = Some(cause.clone());
            state.dialog.get_or_insert_with(|| {
                ReadingDialog::new(ReadingChoices::new(&board.settings), true)
            });
            return Some(Effect::Preview);
        }
        (None, _) => {}
    }
    (std::mem::replace(&mut state.alerts_heard, board.alerts_raised) < board.alerts_raised)
        .then_some(Effect::Bell)
}

/// Takes in the `reply` to a reading that was tried or saved.
pub fn on_reply(state: &mut State, reply: Reply) {
    let Some(dialog) = &mut state.dialog else {
        return;
    };
    match reply {
        Reply::Saved(outcome) => dialog.message = Some(outcome),
        Reply::Preview(preview) => state.dialog = dialog.take(preview).then(|| dialog.clone()),
    }
}

/// Takes in a key while a reading is being chosen.
fn on_answer(state: &mut State, board: &Board, key: KeyEvent) -> Option<Effect> {
    let Some(answer) = keys::answer(key) else {
        let action = keys::action(key)
            .filter(|action| matches!(action, Action::Quit | Action::Suspend | Action::Repaint))?;
        return anywhere(state, board, action);
    };
    let dialog = state.dialog.as_mut()?;
    let before = dialog.answers.choices.clone();
    match dialog.on(answer) {
        Some(DialogAction::Use) => return Some(Effect::UseReading),
        Some(DialogAction::Save) => return Some(Effect::SaveReading),
        Some(DialogAction::Leave) => state.dialog = None,
        None => return (dialog.answers.choices != before).then_some(Effect::Preview),
    }
    None
}

/// Takes in a key.
pub fn on_key(state: &mut State, board: &Board, key: KeyEvent) -> Option<Effect> {
    let was_touring = state.tour.take().is_some();
    if state.dialog.as_ref().is_some_and(ReadingDialog::is_shown) {
        return on_answer(state, board, key);
    }
    if state.regions.is_typing && edit_filter(&mut state.regions, key) {
        return None;
    }
    let action = keys::action(key).filter(|action| !(was_touring && *action == Action::Tour))?;
    if let Some(scroll) = state
        .help
        .and_then(|scroll| motion::moved(scroll, action, state))
    {
        state.help = Some(scroll);
    } else if state.help.is_some() || !(windows::for_tab(state.tab).on_action)(state, board, action)
    {
        return anywhere(state, board, action);
    }
    None
}

/// Takes in pasted `text`. It goes into the filter while that is being typed, and is never taken
/// for keys.
pub fn on_paste(state: &mut State, text: &str) {
    if state.regions.is_typing {
        add_to_filter(&mut state.regions, &clean(text));
    }
}

fn add_to_filter(list: &mut RegionList, text: &str) {
    list.filter = list
        .filter
        .chars()
        .chain(text.chars())
        .take(LONGEST_FILTER)
        .collect();
}

/// Says whether `key` was part of typing the filter.
fn edit_filter(list: &mut RegionList, key: KeyEvent) -> bool {
    match (key.code, key.modifiers.contains(Modifiers::CONTROL)) {
        // Some terminals send Ctrl-H for Backspace.
        (KeyCode::Backspace, _) | (KeyCode::Char('h'), true) => _ = list.filter.pop(),
        (KeyCode::Char('u'), true) => list.filter.clear(),
        (_, true) => return false,
        (KeyCode::Char(' '), _) if !list.filter.is_empty() => add_to_filter(list, " "),
        (KeyCode::Char(typed), _) => add_to_filter(list, &clean(&typed.to_string())),
        (code, _) => {
            list.is_typing = false;
            if code == KeyCode::Escape {
                list.filter.clear();
            }
            return matches!(code, KeyCode::Enter | KeyCode::Escape);
        }
    }
    true
}

/// The actions that mean the same in every window.
fn anywhere(state: &mut State, board: &Board, action: Action) -> Option<Effect> {
    match action {
        Action::Show(key) => state.show(*Tab::offered(board).iter().find(|tab| tab.key() == key)?),
        Action::Window(step) => state.show(state.tab.after(step, board)),
        Action::LogScale => state.is_log ^= true,
        Action::Tour => {
            state.tour = Some(Tour::default());
            tour::advance(state, board);
        }
        Action::Span => state.span = next_of(&settings::WINDOWS, state.span),
        Action::Method => state.method = next_of(Method::ALL, state.method),
        Action::Region(step) => change_region(state, board, step),
        Action::Filter | Action::Sort | Action::Reverse => arrange_regions(state, board, action),
        Action::Zoom(step) => zoom(state, board, step),
        Action::ResetZoom => {
            state.zoom = None;
            state.cursor = None;
        }
        Action::Travel(step) => motion::travel(state, board, step as i64),
        Action::Freeze => state.focus.frozen = !state.focus.frozen,
        Action::Help => {
            state.help = state.help.is_none().then_some(0);
            state.extent.last_row = None;
        }
        Action::Back => go_back(state, board),
        Action::Reload => return Some(Effect::Reload),
        Action::Acknowledge => return Some(Effect::Acknowledge),
        Action::Export => return Some(Effect::Export),
        Action::Ask => {
            state.dialog = Some(ReadingDialog::new(
                ReadingChoices::new(&board.settings),
                false,
            ));
            return Some(Effect::Preview);
        }
        Action::Quit => return Some(Effect::Quit),
        Action::Suspend => return Some(Effect::Suspend),
        Action::Repaint => return Some(Effect::Repaint),
        _ => {}
    }
    None
}

fn change_region(state: &mut State, board: &Board, step: isize) {
    let listed = state.regions.all_rows(board);
    // The focus is ahead of the board when keys come quickly, but at first it may hold only part of
    // a name.
    let names = [
        state.focus.region.as_ref(),
        board.detail.as_ref().map(|detail| &detail.status.name),
    ];
    let current = names
        .into_iter()
        .flatten()
        .find_map(|name| listed.iter().position(|row| row.status.name == *name));
    let next = current.map_or(0, |at| {
        (at + listed.len()).wrapping_add_signed(step) % listed.len()
    });
    if let Some(row) = listed.get(next) {
        state.choose(&row.status.name);
    }
}

/// A new order or filter is read from its top.
fn arrange_regions(state: &mut State, board: &Board, action: Action) {
    if state.tab != Tab::HeatMap {
        state.show(Tab::Regions);
    }
    let list = &mut state.regions;
    match action {
        Action::Sort => {
            list.order = next_of(&Order::all(has_rates(&board.ranking)), list.order);
            list.reversed = false;
        }
        Action::Reverse => list.reversed ^= true,
        _ => {
            list.filter.clear();
            list.is_typing = true;
        }
    }
    // No region has an empty name, so the first row is the chosen one.
    list.chosen = Some(String::new());
}

fn zoom(state: &mut State, board: &Board, step: isize) {
    let whole = motion::shown_series(board).map_or(0, Series::len);
    let days = state.zoom.unwrap_or(state.extent.days).min(whole);
    let wanted = if step < 0 { days / 2 } else { days * 2 };
    state.zoom = Some(wanted.min(whole).max(CLOSEST_ZOOM));
}

/// Undoes one detour: the help, the cursor, an earlier date, the filter, and then the window.
fn go_back(state: &mut State, board: &Board) {
    if state.help.take().is_some() {
        state.extent.last_row = None;
    } else if state.cursor.is_some() {
        state.cursor = None;
    } else if state.focus.as_of.is_some() {
        state.focus.as_of = None;
    } else {
        match state.tab {
            Tab::Regions | Tab::HeatMap if !state.regions.filter.is_empty() => {
                state.regions.filter.clear()
            }
            Tab::Regions | Tab::Overview if board.bulletin.is_some() => state.show(Tab::Diseases),
            Tab::Regions | Tab::Diseases => {}
            Tab::Overview if board.ranking.len() > 1 => state.show(Tab::Regions),
            _ => state.show(Tab::Overview),
        }
    }
}

//! The dashboard. Keys are a pure step from state to state; drawing is a pure function of that state and the board.

mod chrome;
mod events;
mod help;
mod keys;
mod region_list;
mod state;
mod terminal;
mod theme;
mod update;
mod widgets;
mod windows;

#[cfg(test)]
mod tests;

pub use keys::reference as key_reference;
pub use theme::Look;

use crate::analysis::settings::Settings;
use crate::live::{self, Mode, Request};
use events::{Event, Events};
use state::State;
use std::sync::Arc;
use terminal::Screen;
use update::Effect;

/// Runs the dashboard until the user quits, a signal ends it, or the terminal goes away.
pub fn run(settings: Settings, poll_only: bool, look: Look) -> anyhow::Result<()> {
    let events = Events::listen()?;
    let (engine, mut board) = live::start(Arc::new(settings), Mode { headless: false, poll_only }, events.publisher())?;
    let mut state = State::new(&board.settings, look);
    let mut screen = Screen::open()?;
    events.read_keys();
    loop {
        // A failed write means that the terminal is gone, and there is nobody to tell.
        let Ok(extent) = screen.draw(|buffer| chrome::draw(buffer, &state, &board)) else { return Ok(()) };
        state.extent = extent;
        let focus = state.focus.clone();
        for event in events.next_batch() {
            let effect = match event {
                Event::Key(key) => update::on_key(&mut state, &board, key),
                Event::Board => {
                    board = events.take_board().unwrap_or(board);
                    update::on_board(&mut state, &board)
                }
                Event::Effect(effect) => Some(effect),
                Event::Resized => None,
            };
            match effect {
                Some(Effect::Quit) => return Ok(()),
                Some(Effect::Suspend) => screen.suspend()?,
                Some(Effect::Repaint) => screen.reclaim()?,
                Some(Effect::Bell) => screen.ring(),
                Some(Effect::Reload) => engine.ask(Request::Reload),
                Some(Effect::Acknowledge) => engine.ask(Request::Acknowledge(board.alerts_raised)),
                Some(Effect::Export) => [Request::Focus(state.focus.clone()), Request::Export]
                    .into_iter()
                    .for_each(|request| engine.ask(request)),
                None => {}
            }
        }
        if state.focus != focus {
            engine.ask(Request::Focus(state.focus.clone()));
        }
    }
}

//! The dashboard. Keys are a pure step from state to state; drawing is a pure function of that state and the board.

mod asking;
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
use crate::live::{self, Board, Handle, Job, Mode, Previewer, Request};
use asking::Asking;
use events::{Event, Events};
use state::State;
use std::sync::Arc;
use terminal::Screen;
use update::Effect;

/// One reading of the files, with the threads that keep it up to date.
struct Session {
    engine: Handle,
    previewer: Previewer,
    board: Board,
    state: State,
}

impl Session {
    fn start(settings: Settings, mode: Mode, look: Look, events: &mut Events) -> anyhow::Result<Self> {
        let settings = Arc::new(settings);
        let (engine, board) = live::start(settings.clone(), mode, events.publisher())?;
        Ok(Self {
            engine,
            board,
            state: State::new(&settings, look),
            previewer: Previewer::start(settings, events.replier()),
        })
    }

    fn on_event(&mut self, event: Event, events: &Events) -> Option<Effect> {
        match event {
            Event::Key(key) => update::on_key(&mut self.state, &self.board, key),
            Event::Board => {
                self.board = events.take_board()?;
                update::on_board(&mut self.state, &self.board)
            }
            Event::Reply(reply) => {
                update::on_reply(&mut self.state, reply);
                None
            }
            Event::Effect(effect) => Some(effect),
            Event::Resized => None,
        }
    }

    /// Passes on an `effect` that is for one of its threads.
    fn pass_on(&self, effect: Effect) {
        let asking = self.state.asking.as_ref();
        match effect {
            Effect::Reload => self.engine.ask(Request::Reload),
            Effect::Acknowledge => self.engine.ask(Request::Acknowledge(self.board.alerts_raised)),
            Effect::Export => {
                self.engine.ask(Request::Focus(self.state.focus.clone()));
                self.engine.ask(Request::Export);
            }
            Effect::Preview if let Some(asking) = asking => self.previewer.ask(Job::Preview, asking.answers.clone()),
            Effect::SaveReading if let Some(answers) = asking.and_then(Asking::settled) => {
                self.previewer.ask(Job::Save, answers)
            }
            _ => {}
        }
    }

    /// The settings under the reading that has been chosen.
    fn chosen_settings(&self) -> Option<Settings> {
        let asking = self.state.asking.as_ref()?;
        let mut settings = asking.settled()?.applied_to(&self.board.settings);
        let data = &asking.current()?.outcome.as_ref().ok()?.data;
        settings.region.take_if(|name| data.find(name).is_err());
        Some(settings)
    }
}

/// Runs the dashboard until the user quits, a signal ends it, or the terminal goes away.
pub fn run(settings: Settings, poll_only: bool, look: Look) -> anyhow::Result<()> {
    let mode = Mode { headless: false, poll_only };
    let mut events = Events::listen()?;
    let mut session = Session::start(settings, mode, look, &mut events)?;
    let mut screen = Screen::open()?;
    events.read_keys();
    loop {
        // A failed write means that the terminal is gone, and there is nobody to tell.
        let Ok(extent) = screen.draw(|buffer| chrome::draw(buffer, &session.state, &session.board)) else {
            return Ok(());
        };
        session.state.extent = extent;
        let focus = session.state.focus.clone();
        for event in events.next_batch() {
            match session.on_event(event, &events) {
                Some(Effect::Quit) => return Ok(()),
                Some(Effect::Suspend) => screen.suspend()?,
                Some(Effect::Repaint) => screen.reclaim()?,
                Some(Effect::Bell) => screen.ring(),
                Some(Effect::UseReading) if let Some(settings) = session.chosen_settings() => {
                    session = Session::start(settings, mode, look, &mut events)?;
                }
                Some(effect) => session.pass_on(effect),
                None => {}
            }
        }
        if session.state.focus != focus {
            session.engine.ask(Request::Focus(session.state.focus.clone()));
        }
    }
}

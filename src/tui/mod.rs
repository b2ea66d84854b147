//! The dashboard. Keys are a pure step from state to state; drawing is a pure function of that state and the board.

mod asking;
mod background;
mod chrome;
mod events;
mod help;
mod keys;
mod state;
mod terminal;
mod theme;
mod update;
mod widgets;
mod windows;

#[cfg(test)]
mod tests;

pub use keys::reference as key_reference;
pub use theme::{Look, Theme};

use crate::analysis::settings::Settings;
use crate::live::{self, Board, Handle, Job, Mode, Previewer, Request};
use asking::Asking;
use events::{Event, Events};
use state::State;
use state::tour::{self, Tour};
use std::sync::Arc;
use std::time::{Duration, Instant};
use terminal::Screen;
use update::Effect;

/// How long the tour stays at each region, unless the user has said.
const USUAL_STOP: Duration = Duration::from_secs(20);

/// How long the first screen waits to learn the terminal's background. A later answer still changes the theme.
const WAIT_FOR_BACKGROUND: Duration = Duration::from_millis(15);

/// A dashboard that ends sooner than this waits out the rest for the answer, which would otherwise land in the shell.
const LATEST_ANSWER: Duration = Duration::from_millis(500);

/// How the dashboard is to be shown.
#[derive(Debug, Clone, Copy)]
pub struct Display {
    /// What the terminal can show.
    pub look: Look,
    /// The time at each stop of a tour that begins at once.
    pub cycle: Option<Duration>,
}

/// One reading of the files, with the threads that keep it up to date.
struct Session {
    engine: Handle,
    previewer: Previewer,
    board: Board,
    state: State,
    knows_background: bool,
}

impl Session {
    fn start(settings: Settings, mode: Mode, look: Look, events: &mut Events) -> anyhow::Result<Self> {
        let settings = Arc::new(settings);
        let (engine, board) = live::start(settings.clone(), mode, events.publisher())?;
        Ok(Self {
            engine,
            board,
            state: State::new(&settings, look),
            knows_background: !look.follows_background,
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
            Event::IsLight(is_light) => {
                self.state.look.set_background(is_light);
                self.knows_background = true;
                None
            }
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
pub fn run(settings: Settings, poll_only: bool, display: Display) -> anyhow::Result<()> {
    let mode = Mode { headless: false, poll_only };
    let mut events = Events::listen()?;
    let mut session = Session::start(settings, mode, display.look, &mut events)?;
    session.state.tour = display.cycle.map(|_| Tour::default());
    let mut screen = Screen::open()?;
    let opened = Instant::now();
    events.read_keys(display.look.follows_background);
    if display.look.follows_background {
        screen.ask_background();
        if let Some(is_light) = events.await_background(opened + WAIT_FOR_BACKGROUND) {
            session.on_event(Event::IsLight(is_light), &events);
        }
    }
    let stop = display.cycle.unwrap_or(USUAL_STOP);
    let mut next_stop = None;
    // A failed write means that the terminal is gone, and there is nobody to tell.
    while let Ok(extent) = screen.draw(|buffer| chrome::draw(buffer, &session.state, &session.board)) {
        session.state.extent = extent;
        let focus = session.state.focus.clone();
        next_stop = session.state.tour.map(|_| next_stop.unwrap_or_else(|| Instant::now() + stop));
        for event in events.next_batch(next_stop) {
            match session.on_event(event, &events) {
                Some(Effect::Quit) => {
                    if !session.knows_background {
                        events.await_background(opened + LATEST_ANSWER);
                    }
                    return Ok(());
                }
                Some(Effect::Suspend) => screen.suspend()?,
                Some(Effect::Repaint) => screen.reclaim()?,
                Some(Effect::Bell) => screen.ring(),
                Some(Effect::UseReading) if let Some(settings) = session.chosen_settings() => {
                    session = Session::start(settings, mode, session.state.look, &mut events)?;
                }
                Some(effect) => session.pass_on(effect),
                None => {}
            }
        }
        if next_stop.take_if(|due| *due <= Instant::now()).is_some() {
            tour::advance(&mut session.state, &session.board);
        }
        if session.state.focus != focus {
            session.engine.ask(Request::Focus(session.state.focus.clone()));
        }
    }
    Ok(())
}

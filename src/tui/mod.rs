//! The dashboard. Keys are a pure step from state to state; drawing is a pure function of that
//! state and the board.

mod asking;
mod background;
mod chrome;
mod events;
mod help;
mod jobs;
mod keys;
mod session;
mod state;
mod terminal;
mod theme;
mod tour;
mod update;
mod widgets;
mod windows;

#[cfg(test)]
mod tests;

pub use keys::reference as key_reference;
pub use theme::{Look, Theme};

use crate::analysis::settings::Settings;
use crate::live::Mode;
use events::{Event, Events};
use session::Session;
use state::Tour;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};
use terminal::Screen;
use update::Effect;

/// How long the tour stays at each region, unless the user has said.
const USUAL_STOP: Duration = Duration::from_secs(20);

/// How long the first screen waits to learn the terminal's background. A later answer still changes
/// the theme.
const WAIT_FOR_BACKGROUND: Duration = Duration::from_millis(15);

/// A dashboard that ends sooner than this waits out the rest for the answer, which would otherwise
/// land in the shell.
const LATEST_ANSWER: Duration = Duration::from_millis(500);

/// How the dashboard is to be shown.
#[derive(Debug, Clone, Copy)]
pub struct Display {
    /// What the terminal can show.
    pub look: Look,
    /// The time at each stop of a tour that begins at once.
    pub cycle: Option<Duration>,
}

/// Runs the dashboard until the user quits, a signal ends it, or the terminal goes away.
pub fn run(settings: Settings, poll_only: bool, display: Display) -> anyhow::Result<()> {
    let mode = Mode {
        headless: false,
        poll_only,
    };
    let mut events = Events::listen()?;
    let mut session = Session::start(settings, mode, display.look, &mut events)?;
    session.state.tour = display.cycle.map(|_| Tour::default());
    let screen = Screen::open()?;
    let mut dashboard = Dashboard {
        screen,
        session,
        events,
        mode,
        asked: None,
        has_pressed_stop: false,
    };
    dashboard.open_keyboard();
    dashboard.run(display.cycle.unwrap_or(USUAL_STOP))?;
    if let Some(asked) = dashboard.asked {
        dashboard.events.await_background(asked + LATEST_ANSWER);
    }
    Ok(())
}

/// The terminal, the session and the events between them. The terminal is given back first.
struct Dashboard {
    screen: Screen,
    session: Session,
    events: Events,
    mode: Mode,
    /// When the terminal was asked for its background, until it answers.
    asked: Option<Instant>,
    /// Whether the coming request to stop is from the keyboard, and so for the whole job.
    has_pressed_stop: bool,
}

impl Dashboard {
    fn open_keyboard(&mut self) {
        let asks = self.session.state.look.follows_background;
        self.events.read_keys(asks);
        if asks {
            self.screen.ask_background();
            self.asked = Some(Instant::now());
            if let Some(is_light) = self
                .events
                .await_background(Instant::now() + WAIT_FOR_BACKGROUND)
            {
                self.set_background(is_light);
            }
        }
    }

    fn set_background(&mut self, is_light: bool) {
        self.session.state.look.set_background(is_light);
        self.asked = None;
    }

    /// Draws and takes events until the end. A tour stays this long at each `stop`.
    fn run(&mut self, stop: Duration) -> anyhow::Result<()> {
        let mut next_stop = None;
        // A failed write means that the terminal is gone, and there is nobody to tell.
        while let Ok(extent) = self
            .screen
            .draw(|buffer| chrome::draw(buffer, &self.session.state, &self.session.board))
        {
            let state = &mut self.session.state;
            state.extent = extent;
            let focus = state.focus.clone();
            next_stop = state
                .tour
                .map(|_| next_stop.unwrap_or_else(|| Instant::now() + stop));
            for event in self.events.next_batch(next_stop) {
                if let Some(effect) = self.take(event)?
                    && self.carry_out(effect)?.is_break()
                {
                    return Ok(());
                }
            }
            if next_stop.take_if(|due| *due <= Instant::now()).is_some() {
                tour::advance(&mut self.session.state, &self.session.board);
            }
            if self.session.state.focus != focus {
                self.session.refocus();
            }
        }
        Ok(())
    }

    /// Takes in `event`, and gives what remains to be done about it.
    fn take(&mut self, event: Event) -> anyhow::Result<Option<Effect>> {
        let Session { state, board, .. } = &mut self.session;
        match event {
            Event::Key(key) => return Ok(update::on_key(state, board, key)),
            Event::Board if let Some(newest) = self.events.take_board() => {
                *board = newest;
                return Ok(update::on_board(state, board));
            }
            Event::Effect(effect) => return Ok(Some(effect)),
            Event::Paste(text) => update::on_paste(state, &text),
            Event::Reply(reply) => update::on_reply(state, reply),
            Event::IsLight(is_light) => self.set_background(is_light),
            Event::Stop(request) => self
                .screen
                .suspend(request, std::mem::take(&mut self.has_pressed_stop))?,
            Event::Board | Event::Resized => {}
        }
        Ok(None)
    }

    fn carry_out(&mut self, effect: Effect) -> anyhow::Result<ControlFlow<()>> {
        match effect {
            Effect::Quit => return Ok(ControlFlow::Break(())),
            Effect::Suspend => {
                self.has_pressed_stop = true;
                jobs::ask_to_stop()?;
            }
            Effect::Repaint => self.screen.reclaim()?,
            Effect::Bell => self.screen.ring(),
            Effect::UseReading if let Some(settings) = self.session.chosen_settings() => {
                self.session.end();
                self.session = Session::start(
                    settings,
                    self.mode,
                    self.session.state.look,
                    &mut self.events,
                )?;
            }
            effect => self.session.pass_on(effect),
        }
        Ok(ControlFlow::Continue(()))
    }
}

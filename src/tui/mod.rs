//! The dashboard. Keys are a pure step from state to state; drawing is a pure function of that
//! state and the board.

mod chrome;
mod events;
mod frame;
mod help;
mod jobs;
mod keyboard;
mod keys;
mod pacing;
mod reading_dialog;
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
use events::{DashboardEvent, Events};
use keyboard::TerminalInput;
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

/// How long the terminal is kept for the last frame to arrive, for the same reason.
const LAST_FRAME: Duration = Duration::from_millis(1500);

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
    dashboard.open_keyboard()?;
    dashboard.run(display.cycle.unwrap_or(USUAL_STOP))?;
    dashboard.await_answers();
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
    fn open_keyboard(&mut self) -> std::io::Result<()> {
        self.events.read_keys()?;
        if self.session.state.look.follows_background {
            self.screen.ask_background();
            self.asked = Some(Instant::now());
            self.await_background(Instant::now() + WAIT_FOR_BACKGROUND);
        }
        Ok(())
    }

    fn await_background(&mut self, deadline: Instant) {
        let is_answer = |input: &TerminalInput| matches!(input, TerminalInput::IsLight(_));
        if let Some(TerminalInput::IsLight(is_light)) = self.events.await_input(deadline, is_answer)
        {
            self.set_background(is_light);
        }
    }

    /// Waits a little for what the terminal has yet to answer, before it is given back.
    fn await_answers(&mut self) {
        if let Some(asked) = self.asked {
            self.await_background(asked + LATEST_ANSWER);
        }
        let pacing = &mut self.screen.pacing;
        let deadline = match pacing.asked() {
            Some(_) if pacing.is_awaited() => Instant::now() + LAST_FRAME,
            Some(asked) => asked + LATEST_ANSWER,
            None => return,
        };
        if self
            .events
            .await_input(deadline, |input| *input == TerminalInput::CaughtUp)
            .is_some()
        {
            pacing.answered();
        }
    }

    fn set_background(&mut self, is_light: bool) {
        self.session.state.look.set_background(is_light);
        self.asked = None;
    }

    /// Draws and takes events until the end. A tour stays this long at each `stop`.
    fn run(&mut self, stop: Duration) -> anyhow::Result<()> {
        let mut next_stop = None;
        loop {
            let held_until = self.screen.pacing.held_until();
            let Session { state, board, .. } = &mut self.session;
            if held_until.is_none() {
                // A failed write means that the terminal is gone, and there is nobody to tell.
                let Ok(extent) = self
                    .screen
                    .draw(|buffer| chrome::draw(buffer, state, board))
                else {
                    return Ok(());
                };
                state.extent = extent;
            }
            let focus = state.focus.clone();
            next_stop = state
                .tour
                .map(|_| next_stop.unwrap_or_else(|| Instant::now() + stop));
            for event in self
                .events
                .next_batch(next_stop.into_iter().chain(held_until).min())
            {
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
    }

    /// Takes in `event`, and gives what remains to be done about it.
    fn take(&mut self, event: DashboardEvent) -> anyhow::Result<Option<Effect>> {
        let Session { state, board, .. } = &mut self.session;
        match event {
            DashboardEvent::Input(TerminalInput::Key(key)) => {
                return Ok(update::on_key(state, board, key));
            }
            DashboardEvent::Board if let Some(newest) = self.events.take_board() => {
                *board = newest;
                return Ok(update::on_board(state, board));
            }
            DashboardEvent::Effect(effect) => return Ok(Some(effect)),
            DashboardEvent::Input(TerminalInput::Paste(text)) => update::on_paste(state, &text),
            DashboardEvent::Reply(reply) => update::on_reply(state, reply),
            DashboardEvent::Input(TerminalInput::IsLight(is_light)) => {
                self.set_background(is_light)
            }
            DashboardEvent::Input(TerminalInput::CaughtUp) => self.screen.pacing.answered(),
            DashboardEvent::Stop(request) => {
                self.await_answers();
                let is_for_job = std::mem::take(&mut self.has_pressed_stop);
                self.screen.suspend(request, is_for_job)?;
            }
            DashboardEvent::Board | DashboardEvent::Resized => {}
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

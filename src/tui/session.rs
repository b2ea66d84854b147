//! One reading of the files, and what the user has chosen to see of it.

use super::events::Events;
use super::reading_dialog::ReadingDialog;
use super::state::State;
use super::theme::Look;
use super::update::Effect;
use crate::analysis::settings::Settings;
use crate::live::{self, Board, Handle, Job, Mode, Previewer, Request};
use std::sync::Arc;

/// One reading of the files, with the threads that keep it up to date.
pub struct Session {
    engine: Handle,
    previewer: Previewer,
    pub board: Board,
    pub state: State,
}

impl Session {
    /// Starts watching the files of `settings`.
    pub fn start(
        settings: Settings,
        mode: Mode,
        look: Look,
        events: &mut Events,
    ) -> anyhow::Result<Self> {
        let settings = Arc::new(settings);
        let (engine, board) = live::start(settings.clone(), mode, events.publisher())?;
        Ok(Self {
            engine,
            board,
            state: State::new(&settings, look),
            previewer: Previewer::start(settings, events.replier()),
        })
    }

    /// Has the engine work out what the state now asks for.
    pub fn refocus(&self) {
        self.engine.ask(Request::Focus(self.state.focus.clone()));
    }

    /// Ends its engine, so that the memory is written before another session reads it.
    pub fn end(&self) {
        self.engine.end();
    }

    /// Passes on an `effect` that is for one of its threads.
    pub fn pass_on(&self, effect: Effect) {
        let dialog = self.state.dialog.as_ref();
        match effect {
            Effect::Reload => self.engine.ask(Request::Reload),
            Effect::Acknowledge => self
                .engine
                .ask(Request::Acknowledge(self.board.alerts_raised)),
            Effect::Export => {
                self.refocus();
                self.engine.ask(Request::Export);
            }
            Effect::Preview if let Some(dialog) = dialog => {
                self.previewer.ask(Job::Preview, dialog.answers.clone())
            }
            Effect::SaveReading if let Some(answers) = dialog.and_then(ReadingDialog::settled) => {
                self.previewer.ask(Job::Save, answers)
            }
            _ => {}
        }
    }

    /// The settings under the reading that has been chosen.
    pub fn chosen_settings(&self) -> Option<Settings> {
        let dialog = self.state.dialog.as_ref()?;
        let mut settings = dialog.settled()?.applied_to(&self.board.settings);
        let data = &dialog.current()?.outcome.as_ref().ok()?.data;
        settings.region.take_if(|name| data.find(name).is_err());
        Some(settings)
    }
}

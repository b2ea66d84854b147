//! The thread that tries readings of the case file while the user chooses among them.

use crate::analysis::panics::contained;
use crate::analysis::preview::{Answers, Preview};
use crate::analysis::settings::Settings;
use crate::input::choice::for_shell;
use crate::input::source;
use crate::output::saved_config;
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};

/// What it can be asked to do with some answers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Job {
    Preview,
    Save,
}

/// What it gives back.
pub enum Reply {
    Preview(Arc<Preview>),
    /// How saving went, in a sentence.
    Saved(Result<String, String>),
}

/// The way to ask things of it.
pub struct Previewer(Sender<(Job, Answers)>);

impl Previewer {
    /// Starts the thread, for the case file of `settings`.
    pub fn start(settings: Arc<Settings>, reply: impl Fn(Reply) + Send + 'static) -> Self {
        let (sender, inbox) = mpsc::channel::<(Job, Answers)>();
        std::thread::spawn(move || {
            while let Ok(first) = inbox.recv() {
                let jobs: Vec<_> = std::iter::once(first).chain(inbox.try_iter()).collect();
                for (_, answers) in jobs.iter().filter(|(job, _)| *job == Job::Save) {
                    reply(Reply::Saved(save(&settings, answers)));
                }
                // Only the newest preview is wanted.
                if let Some((_, answers)) = jobs.iter().rfind(|(job, _)| *job == Job::Preview) {
                    reply(Reply::Preview(Arc::new(preview(
                        &answers.applied_to(&settings),
                    ))));
                }
            }
        });
        Self(sender)
    }

    /// Passes a job on.
    pub fn ask(&self, job: Job, answers: Answers) {
        let _ = self.0.send((job, answers));
    }
}

fn preview(settings: &Settings) -> Preview {
    // Opening a pipe would block for ever.
    let path = settings.cases.path.as_deref().filter(|path| path.is_file());
    let bytes = path
        .ok_or("there is no such file".to_owned())
        .and_then(|path| source::read(path).map_err(|error| error.to_string()));
    bytes
        .and_then(|bytes| contained(|| Preview::of(&bytes, settings)))
        .unwrap_or_else(|cause| Preview::failed(cause, settings))
}

fn save(settings: &Settings, answers: &Answers) -> Result<String, String> {
    let cases = settings.cases.path.clone().unwrap_or_default();
    match saved_config::save(&cases, answers) {
        Ok(path) => Ok(format!(
            "Saved. Next time, run: rtwatch --config {}",
            for_shell(&source::describe(&path))
        )),
        Err(error) => Err(format!(
            "Not saved: {error}. Start rtwatch in a folder that can be written to."
        )),
    }
}

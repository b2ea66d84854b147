//! The thread that tries readings of the case file while the user chooses among them.

use crate::analysis::panics::catch_panic;
use crate::analysis::preview::{Preview, ReadingChoices};
use crate::analysis::settings::Settings;
use crate::input::choice::for_shell;
use crate::input::source;
use crate::output::saved_config;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};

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
pub struct Previewer(Sender<(Job, ReadingChoices)>);

impl Previewer {
    /// Starts the thread, for the case file of `settings`.
    pub fn start(settings: Arc<Settings>, reply: impl Fn(Reply) + Send + 'static) -> Self {
        let (sender, inbox) = mpsc::channel();
        std::thread::spawn(move || run(&settings, &inbox, reply));
        Self(sender)
    }

    /// Passes a job on.
    pub fn ask(&self, job: Job, answers: ReadingChoices) {
        let _ = self.0.send((job, answers));
    }
}

fn run(settings: &Settings, inbox: &Receiver<(Job, ReadingChoices)>, reply: impl Fn(Reply)) {
    while let Ok(first) = inbox.recv() {
        let jobs: Vec<_> = std::iter::once(first).chain(inbox.try_iter()).collect();
        // Only the newest preview is wanted.
        let mut newest = None;
        for (job, answers) in jobs {
            match job {
                Job::Save => reply(Reply::Saved(save(settings, &answers))),
                Job::Preview => newest = Some(answers),
            }
        }
        if let Some(answers) = newest {
            let chosen = answers.applied_to(settings);
            let preview = preview(&chosen).unwrap_or_else(|cause| Preview::failed(cause, &chosen));
            reply(Reply::Preview(Arc::new(preview)));
        }
    }
}

fn preview(settings: &Settings) -> Result<Preview, String> {
    let path = match settings.downloads() {
        Some(mut downloads) => Some(downloads.list().map_err(|error| error.to_string())?.latest),
        None => settings.cases.path.clone(),
    };
    // Opening a pipe would block for ever.
    let Some(path) = path.filter(|path| path.is_file()) else {
        return Err("there is no such file".into());
    };
    let bytes = source::read(&path).map_err(|error| error.to_string())?;
    catch_panic(|| Preview::new(&bytes, settings))
}

fn save(settings: &Settings, answers: &ReadingChoices) -> Result<String, String> {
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

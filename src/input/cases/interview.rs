//! Finding all the questions that a file leaves open, by trying the likeliest answer to each in
//! turn.

use super::file::CaseFile;
use super::options::CaseOptions;
use crate::input::choice::Choice;
use crate::input::table::TableOptions;
use crate::input::{InputError, Result};

/// No file raises more questions than this.
const MOST_QUESTIONS: usize = 16;

/// A file's open questions, and how it reads under the likeliest answers.
#[derive(Debug)]
pub struct Interview {
    /// The questions, in the order in which they arose.
    pub questions: Vec<InputError>,
    /// Their answers.
    pub guesses: Vec<Choice>,
    /// The user's options with those answers.
    pub format: TableOptions,
    pub options: CaseOptions,
    /// The file under them, or the fault that no choice settles.
    pub outcome: Result<CaseFile>,
}

impl Interview {
    /// Interviews the file in `bytes`, starting from what the user has settled.
    pub fn of(bytes: &[u8], mut format: TableOptions, mut options: CaseOptions) -> Self {
        let mut questions = Vec::new();
        let mut guesses = Vec::new();
        loop {
            let outcome = CaseFile::parse(bytes, &format, &options);
            let given = options.choices(&format);
            let is_open = |choice: &&Choice| !given.iter().any(|earlier| earlier.rules_out(choice));
            let answer: Vec<Choice> = match &outcome {
                Ok(_) => Vec::new(),
                Err(refusal) => refusal.answer().iter().filter(is_open).cloned().collect(),
            };
            if answer.is_empty() || questions.len() == MOST_QUESTIONS {
                return Self {
                    questions,
                    guesses,
                    format,
                    options,
                    outcome,
                };
            }
            options.choose(&mut format, &answer);
            guesses.extend(answer);
            questions.extend(outcome.err());
        }
    }
}

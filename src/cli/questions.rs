//! Telling all that a case file leaves open at once, with the command lines that read it best.

use crate::analysis::settings::InputFile;
use crate::input::InputError;
use crate::input::cases::CaseOptions;
use crate::input::choice::{Choice, for_shell};
use crate::text::clean;
use std::ffi::OsString;

/// A case file's refusal, and the choices under which it was refused.
#[derive(Debug, thiserror::Error)]
#[error("{refusal}")]
pub struct Questions {
    refusal: InputError,
    given: Vec<Choice>,
}

impl Questions {
    pub fn new(refusal: InputError, source: &InputFile<CaseOptions>) -> Self {
        Self {
            refusal,
            given: source.columns.choices(&source.format),
        }
    }

    /// The lines that follow the first question, each with its label. `arguments` are those that
    /// were typed.
    pub fn sequel(&self, arguments: &[OsString]) -> Vec<(&'static str, String)> {
        let sequel = self.refusal.sequel();
        let later = sequel.later.iter();
        let mut lines: Vec<_> = later
            .map(|question| ("then", clean(&question.to_string())))
            .collect();
        let typed: Vec<String> = arguments
            .iter()
            .map(|argument| argument.to_string_lossy().into_owned())
            .collect();
        if !typed.iter().all(|word| can_be_typed_back(word)) {
            return lines;
        }
        for offer in &sequel.offers {
            lines.push(("note", format!("{}:", offer.summary)));
            lines.push((
                "try",
                command_line(&typed, &self.with_repeated(&offer.choices)),
            ));
        }
        lines
    }

    /// A flag that can be repeated replaces the config's values, so those are given again before
    /// the `guesses`.
    fn with_repeated(&self, guesses: &[Choice]) -> Vec<Choice> {
        let is_guessed =
            |given: &Choice| guesses.iter().any(|guess| guess.flag().0 == given.flag().0);
        let repeated = self
            .given
            .iter()
            .filter(|given| given.is_repeatable() && is_guessed(given));
        repeated.chain(guesses).cloned().collect()
    }
}

/// A name that a terminal cannot show cannot be typed back either.
fn can_be_typed_back(word: &str) -> bool {
    !word.contains(|c: char| c.is_control() || c == char::REPLACEMENT_CHARACTER)
}

/// What was `typed`, with the `answers` that it lacks, for a shell.
fn command_line(typed: &[String], answers: &[Choice]) -> String {
    let mut words: Vec<String> = typed.iter().map(|word| for_shell(word)).collect();
    let separator = typed.iter().position(|word| word == "--");
    let end_of_flags = separator.unwrap_or(typed.len());
    let lacking = answers.iter().filter(|choice| !is_typed(choice, typed));
    words.splice(end_of_flags..end_of_flags, lacking.map(Choice::to_string));
    words.join(" ")
}

fn is_typed(choice: &Choice, typed: &[String]) -> bool {
    let (name, Some(value)) = choice.flag() else {
        return false;
    };
    let flag = format!("--{name}");
    let has_flag = typed.iter().any(|word| word.starts_with(&flag));
    let has_value = typed.contains(&value) || typed.contains(&format!("{flag}={value}"));
    has_flag && has_value
}

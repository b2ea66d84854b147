//! Telling all that a case file leaves open at once, with a command line that reads it.

use crate::analysis::settings::Source;
use crate::input::InputError;
use crate::input::cases::{CaseOptions, Interview};
use crate::input::choice::{Choice, for_shell};
use crate::text::clean;
use std::ffi::OsString;

/// A case file's refusal, and what would follow if it were answered.
#[derive(Debug, thiserror::Error)]
#[error("{first}")]
pub struct Questions {
    first: InputError,
    later: Vec<InputError>,
    /// The likeliest answers, with the account that they lead to. `None` unless the file then
    /// reads.
    way_out: Option<(Vec<Choice>, String)>,
}

impl Questions {
    /// The questions of the file in `bytes`, which was refused with `first`.
    pub fn after(first: InputError, bytes: &[u8], source: &Source<CaseOptions>) -> Self {
        if first.answer().is_empty() {
            return Self {
                first,
                later: Vec::new(),
                way_out: None,
            };
        }
        let Interview {
            questions,
            guesses,
            outcome,
            options,
            ..
        } = Interview::of(bytes, source.format.clone(), source.columns.clone());
        let account = outcome.and_then(|file| {
            file.dataset(options.as_of)?;
            Ok(file.account().to_owned())
        });
        let mut later: Vec<InputError> = questions.into_iter().skip(1).collect();
        let way_out = match account {
            Ok(account) => Some((with_repeated(guesses, source), account)),
            Err(refusal) => {
                if !guesses.is_empty() {
                    later.push(refusal);
                }
                None
            }
        };
        Self {
            first,
            later,
            way_out,
        }
    }

    /// The lines that follow the first question, each with its label. `arguments` are those that
    /// were typed.
    pub fn sequel(&self, arguments: &[OsString]) -> Vec<(&'static str, String)> {
        let mut lines: Vec<_> = self
            .later
            .iter()
            .map(|question| ("then", clean(&question.to_string())))
            .collect();
        let Some((answers, account)) = &self.way_out else {
            return lines;
        };
        let typed: Vec<String> = arguments
            .iter()
            .map(|argument| argument.to_string_lossy().into_owned())
            .collect();
        if !typed.iter().all(|word| can_be_typed_back(word)) {
            return lines;
        }
        let advice = format!("The likeliest answers give {account} Check them, and run:");
        lines.push(("note", advice));
        lines.push(("try", command_line(&typed, answers)));
        lines
    }
}

/// A flag that can be repeated replaces the config's values, so those are given again before the
/// `guesses`.
fn with_repeated(guesses: Vec<Choice>, source: &Source<CaseOptions>) -> Vec<Choice> {
    let is_guessed = |given: &Choice| {
        let (name, _) = given.flag();
        guesses.iter().any(|guess| guess.flag().0 == name)
    };
    let mut answers = source.columns.choices(&source.format);
    answers.retain(|given| given.is_repeatable() && is_guessed(given));
    answers.extend(guesses);
    answers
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

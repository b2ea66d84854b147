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
    /// The likeliest answers, with the account that they lead to. `None` unless the file then reads.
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
            file.dataset(options.as_of)
                .map(|_| file.account().to_owned())
        });
        let mut later: Vec<InputError> = questions.into_iter().skip(1).collect();
        later.extend(account.clone().err().filter(|_| !guesses.is_empty()));
        // A flag that can be repeated replaces the config's values, so those are given again.
        let mut answers = source.columns.choices(&source.format);
        answers.retain(|given| {
            given.is_repeatable() && guesses.iter().any(|guess| guess.flag().0 == given.flag().0)
        });
        answers.extend(guesses);
        Self {
            first,
            later,
            way_out: account.ok().map(|account| (answers, account)),
        }
    }

    /// The lines that follow the first question, each with its label. `arguments` are those that were typed.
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
        // A name that a terminal cannot show cannot be typed back either.
        if typed.iter().any(|argument| {
            argument.contains(|c: char| c.is_control() || c == char::REPLACEMENT_CHARACTER)
        }) {
            return lines;
        }
        let is_typed = |choice: &&Choice| match choice.flag() {
            (name, Some(value)) => {
                typed
                    .iter()
                    .any(|word| *word == value || *word == format!("--{name}={value}"))
                    && typed
                        .iter()
                        .any(|word| word.starts_with(&format!("--{name}")))
            }
            (_, None) => false,
        };
        let mut words: Vec<String> = typed.iter().map(|argument| for_shell(argument)).collect();
        let end_of_flags = typed
            .iter()
            .position(|word| word == "--")
            .unwrap_or(typed.len());
        words.splice(
            end_of_flags..end_of_flags,
            answers
                .iter()
                .filter(|choice| !is_typed(choice))
                .map(Choice::to_string),
        );
        lines.push((
            "note",
            format!("The likeliest answers give {account} Check them, and run:"),
        ));
        lines.push(("try", words.join(" ")));
        lines
    }
}

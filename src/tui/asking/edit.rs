//! What keys do on this screen.

use super::settings::{Setting, stepped};
use crate::analysis::preview::{Answers, Preview, Sample};
use crate::input::cases::Part;
use crate::input::choice::{Choice, NO_REGIONS};
use crate::tui::keys::Answer;
use std::sync::Arc;

/// What the user wants done beyond this screen.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Wish {
    Use,
    Save,
    Leave,
}

/// The screen's state.
#[derive(Debug, Clone)]
pub struct Asking {
    pub answers: Answers,
    /// The newest preview, which may be of earlier answers.
    pub preview: Option<Arc<Preview>>,
    /// Whether it opened because the file would not read, and not by a key.
    pub is_automatic: bool,
    /// The chosen column and setting, by position.
    pub column: usize,
    pub setting: usize,
    /// What came of the last key, if that needs saying: well or badly.
    pub message: Option<Result<String, String>>,
}

impl Asking {
    /// Starts from `answers`.
    pub fn new(answers: Answers, is_automatic: bool) -> Self {
        Self {
            answers,
            preview: None,
            is_automatic,
            column: 0,
            setting: 0,
            message: None,
        }
    }

    /// Whether it is on screen. A file that no choice would mend keeps its plain error.
    pub fn is_shown(&self) -> bool {
        !self.is_automatic || self.preview.is_some()
    }

    /// Takes in a `preview`, and says whether the screen is still wanted.
    pub fn take(&mut self, preview: Arc<Preview>) -> bool {
        if self.preview.is_none() {
            let is_guessed = |column: &Sample| {
                preview
                    .guesses
                    .iter()
                    .any(|guess| guess.column() == Some(&column.name))
            };
            self.column = preview.columns.iter().position(is_guessed).unwrap_or(0);
        }
        self.column = self.column.min(preview.columns.len().saturating_sub(1));
        let is_wanted = self.is_shown() || preview.is_a_question();
        self.preview = Some(preview);
        is_wanted
    }

    /// The preview, if it is of the present answers.
    pub fn current(&self) -> Option<&Preview> {
        let has_all =
            |these: &[Choice], those: &[Choice]| those.iter().all(|choice| these.contains(choice));
        let choices = &self.answers.choices;
        self.preview
            .as_deref()
            .filter(|preview| has_all(&preview.asked, choices) && has_all(choices, &preview.asked))
    }

    /// The answers with the guesses that complete them, if the file reads under those.
    pub fn settled(&self) -> Option<Answers> {
        let preview = self.current().filter(|preview| preview.outcome.is_ok())?;
        Some(Answers {
            choices: [&self.answers.choices[..], &preview.guesses].concat(),
            ..self.answers
        })
    }

    /// Takes a key.
    pub fn on(&mut self, key: Answer) -> Option<Wish> {
        self.message = None;
        let preview = self.preview.clone();
        match (key, preview.as_deref()) {
            (Answer::Leave, _) => return Some(Wish::Leave),
            (Answer::Use | Answer::Save, _) if self.settled().is_none() => {
                let why = if self.current().is_some() {
                    "The file does not read this way."
                } else {
                    "Still reading the file."
                };
                self.message = Some(Err(why.into()));
            }
            (Answer::Use, _) => return Some(Wish::Use),
            (Answer::Save, _) => return Some(Wish::Save),
            (Answer::Reset, _) => self.answers.choices.clear(),
            (Answer::Setting(step), _) => {
                self.setting = self
                    .setting
                    .saturating_add_signed(step)
                    .min(Setting::ALL.len() - 1)
            }
            (Answer::Change(step), Some(preview)) => {
                Setting::ALL[self.setting].change(&mut self.answers, preview, step)
            }
            (Answer::Column(step), Some(preview)) => {
                self.column = self
                    .column
                    .saturating_add_signed(step)
                    .min(preview.columns.len().saturating_sub(1));
            }
            (_, Some(preview)) if self.column < preview.columns.len() => self.assign(key, preview),
            _ => {}
        }
        None
    }

    /// Gives the chosen column a part, or takes it away.
    fn assign(&mut self, key: Answer, preview: &Preview) {
        let column = &preview.columns[self.column];
        let name = column.name.clone();
        let choices = &mut self.answers.choices;
        match key {
            Answer::Date => toggle(choices, Choice::DateColumn(name)),
            Answer::Count if column.part == Some(Part::DatedCount) => {
                self.message = Some(Err(
                    "Each of these columns is a date's counts already.".into()
                ));
            }
            Answer::Count => toggle(choices, Choice::CountColumn(name)),
            Answer::AnotherCount => {
                let counts = preview
                    .columns
                    .iter()
                    .filter(|column| column.part == Some(Part::Count));
                let counts = flipped(counts.map(|column| column.name.clone()).collect(), name);
                choices.retain(|choice| !matches!(choice, Choice::CountColumn(_)));
                choices.extend(counts.into_iter().map(Choice::CountColumn));
            }
            Answer::Region => {
                let mut levels = flipped(preview.regions.clone(), name);
                levels.extend(levels.is_empty().then(|| NO_REGIONS.into()));
                choices.retain(|choice| !matches!(choice, Choice::RegionColumn(_)));
                choices.extend(levels.into_iter().map(Choice::RegionColumn));
            }
            Answer::Keep(step) => {
                let current = kept_in(choices, &name)
                    .or(kept_in(&preview.guesses, &name))
                    .cloned();
                let is_guess = kept_in(choices, &name).is_none() && current.is_some();
                let next = stepped(&column.values, current.as_ref(), step);
                let next =
                    next.or_else(|| stepped(&column.values, None, step).filter(|_| is_guess));
                choices
                    .retain(|choice| !matches!(choice, Choice::Keep(column, _) if *column == name));
                choices.extend(next.map(|value| Choice::Keep(name, value)));
            }
            _ => {}
        }
    }
}

/// The value that `choices` keep in the column called `name`.
pub fn kept_in<'c>(choices: &'c [Choice], name: &str) -> Option<&'c String> {
    choices.iter().find_map(|choice| match choice {
        Choice::Keep(column, value) if column.eq_ignore_ascii_case(name) => Some(value),
        _ => None,
    })
}

/// Makes `choice` the one of its kind among `choices`, or removes it if it was.
fn toggle(choices: &mut Vec<Choice>, choice: Choice) {
    let was_chosen = choices.contains(&choice);
    choices.retain(|other| !other.rules_out(&choice));
    choices.extend((!was_chosen).then_some(choice));
}

/// `names` without `name` if they have it, and else with it.
fn flipped(mut names: Vec<String>, name: String) -> Vec<String> {
    match names.iter().position(|other| *other == name) {
        Some(position) => _ = names.remove(position),
        None => names.push(name),
    }
    names
}

//! What keys do on this screen.

use super::settings::{Setting, stepped, stepped_past_guess};
use crate::analysis::preview::{ColumnPreview, Preview, ReadingChoices};
use crate::input::cases::ColumnRole;
use crate::input::choice::{Choice, DatePart, NO_DISEASES, NO_REGIONS, Named, Offer};
use crate::tui::keys::DialogKey;
use std::sync::Arc;

/// What the user wants done beyond this screen.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DialogAction {
    Use,
    Save,
    Leave,
}

/// The screen's state.
#[derive(Debug, Clone)]
pub struct ReadingDialog {
    pub answers: ReadingChoices,
    /// The newest preview, which may be of earlier answers.
    pub preview: Option<Arc<Preview>>,
    /// The last preview that had several readings to offer, while the choices are its own or
    /// one of those.
    offering: Option<Arc<Preview>>,
    /// Whether it opened because the file would not read, and not by a key.
    pub is_automatic: bool,
    /// The chosen column and setting, by position.
    pub column: usize,
    pub setting: usize,
    /// What came of the last key, if that needs saying: well or badly.
    pub message: Option<Result<String, String>>,
}

impl ReadingDialog {
    /// Starts from `answers`.
    pub fn new(answers: ReadingChoices, is_automatic: bool) -> Self {
        Self {
            answers,
            preview: None,
            offering: None,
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
            let is_guessed = |column: &ColumnPreview| is_guessed(column, &preview);
            self.column = preview.columns.iter().position(is_guessed).unwrap_or(0);
        }
        self.column = self.column.min(preview.columns.len().saturating_sub(1));
        let is_wanted = self.is_shown() || preview.is_a_question();
        if preview.offers.len() > 1 {
            self.offering = Some(preview.clone());
        } else if !(0..self.offers().len()).any(|position| self.is_offer_taken(position)) {
            self.offering = None;
        }
        self.preview = Some(preview);
        is_wanted
    }

    /// The best readings, where there are several.
    pub fn offers(&self) -> &[Offer] {
        self.offering
            .as_ref()
            .map_or(&[], |preview| &preview.offers)
    }

    /// The choices of the offer at `position`, with those that it was made under.
    fn offered(&self, position: usize) -> Option<Vec<Choice>> {
        let preview = self.offering.as_ref()?;
        Some([&preview.asked[..], &preview.offers.get(position)?.choices].concat())
    }

    /// Whether the offer at `position` is the reading that is shown.
    pub fn is_offer_taken(&self, position: usize) -> bool {
        let is_unanswered = self
            .offering
            .as_ref()
            .is_some_and(|preview| are_alike(&preview.asked, &self.answers.choices));
        (is_unanswered && position == 0)
            || self
                .offered(position)
                .is_some_and(|choices| choices == self.answers.choices)
    }

    /// The preview, if it is of the present answers.
    pub fn current(&self) -> Option<&Preview> {
        self.preview
            .as_deref()
            .filter(|preview| are_alike(&preview.asked, &self.answers.choices))
    }

    /// The answers with the guesses that complete them, if the file reads under those.
    pub fn settled(&self) -> Option<ReadingChoices> {
        let preview = self.current().filter(|preview| preview.outcome.is_ok())?;
        let choices = [&self.answers.choices[..], &preview.guesses].concat();
        Some(ReadingChoices {
            choices,
            ..self.answers
        })
    }

    /// Takes a key.
    pub fn on(&mut self, key: DialogKey) -> Option<DialogAction> {
        self.message = None;
        let preview = self.preview.clone();
        match (key, preview.as_deref()) {
            (DialogKey::Leave, _) => return Some(DialogAction::Leave),
            (DialogKey::Use | DialogKey::Save, _) if self.settled().is_none() => {
                let why = if self.current().is_some() {
                    "The file does not read this way."
                } else {
                    "Still reading the file."
                };
                self.message = Some(Err(why.into()));
            }
            (DialogKey::Use, _) => return Some(DialogAction::Use),
            (DialogKey::Save, _) => return Some(DialogAction::Save),
            (DialogKey::Offer(position), _) => {
                if let Some(choices) = self.offered(position) {
                    self.answers.choices = choices;
                }
            }
            (DialogKey::Reset, _) => self.answers.choices.clear(),
            (DialogKey::Setting(step), _) => {
                self.setting = moved(self.setting, step, Setting::ALL.len())
            }
            (DialogKey::Change(step), Some(preview)) => {
                Setting::ALL[self.setting].change(&mut self.answers, preview, step)
            }
            (DialogKey::Column(step), Some(preview)) => {
                self.column = moved(self.column, step, preview.columns.len());
            }
            (_, Some(preview)) if self.column < preview.columns.len() => self.assign(key, preview),
            _ => {}
        }
        None
    }

    /// Gives the chosen column a part, or takes it away.
    fn assign(&mut self, key: DialogKey, preview: &Preview) {
        let column = &preview.columns[self.column];
        let name = column.name.clone();
        let choices = &mut self.answers.choices;
        match key {
            DialogKey::Date => toggle(choices, Choice::DateColumn(name)),
            DialogKey::DatePart => step_date_part(choices, name),
            DialogKey::Count if column.part == Some(ColumnRole::DatedCount) => {
                let why = "Each of these columns is a date's counts already.";
                self.message = Some(Err(why.into()));
            }
            DialogKey::Count => toggle(choices, Choice::CountColumn(name)),
            DialogKey::AnotherCount => toggle_count(choices, preview, name),
            DialogKey::Region => toggle_region(choices, preview, name),
            DialogKey::Disease => toggle_diseases(choices, column),
            DialogKey::Keep(step) => step_kept_value(choices, preview, column, step),
            _ => {}
        }
    }
}

/// Makes `column` that of the diseases, or reads the file as one disease if it was.
fn toggle_diseases(choices: &mut Vec<Choice>, column: &ColumnPreview) {
    let is_it = column.part == Some(ColumnRole::Disease);
    let name = if is_it { NO_DISEASES } else { &column.name };
    toggle(choices, Choice::DiseaseColumn(name.into()));
}

/// Whether two lists have the same choices, in any order.
fn are_alike(these: &[Choice], those: &[Choice]) -> bool {
    these.iter().all(|choice| those.contains(choice))
        && those.iter().all(|choice| these.contains(choice))
}

/// Makes the column called `name` the next part of a date, and after the last none.
fn step_date_part(choices: &mut Vec<Choice>, name: String) {
    let parts: Vec<Choice> = DatePart::ALL
        .iter()
        .map(|(_, part)| Choice::DatePart(*part, name.clone()))
        .collect();
    let own = parts.iter().find(|part| choices.contains(part));
    // Parts that other columns have are passed over.
    let is_free = |part: &&Choice| {
        Some(*part) == own
            || !choices
                .iter()
                .any(|other| matches!(other, Choice::DatePart(..)) && other.rules_out(part))
    };
    let free: Vec<Choice> = parts.iter().filter(is_free).cloned().collect();
    let next = stepped(&free, own, 1);
    choices.retain(|other| Some(other) != own && !matches!(other, Choice::DateColumn(_)));
    choices.extend(next);
}

/// A `step` from `position` in a list of this `length`, stopping at its ends.
fn moved(position: usize, step: isize, length: usize) -> usize {
    let last = length.saturating_sub(1);
    position.saturating_add_signed(step).min(last)
}

/// Adds the column called `name` to those of counts, or takes it from them.
fn toggle_count(choices: &mut Vec<Choice>, preview: &Preview, name: String) {
    let is_count = |column: &&ColumnPreview| column.part == Some(ColumnRole::Count);
    let counts = preview.columns.iter().filter(is_count);
    let names = counts.map(|column| column.name.clone()).collect();
    choices.retain(|choice| !matches!(choice, Choice::CountColumn(_)));
    choices.extend(flipped(names, name).into_iter().map(Choice::CountColumn));
}

/// Adds the column called `name` to those of regions, or takes it from them.
fn toggle_region(choices: &mut Vec<Choice>, preview: &Preview, name: String) {
    let mut levels = flipped(preview.regions.clone(), name);
    if levels.is_empty() {
        levels.push(NO_REGIONS.into());
    }
    choices.retain(|choice| !matches!(choice, Choice::RegionColumn(_)));
    choices.extend(levels.into_iter().map(Choice::RegionColumn));
}

/// Moves the value that is kept in `column` a `step` along its values.
fn step_kept_value(
    choices: &mut Vec<Choice>,
    preview: &Preview,
    column: &ColumnPreview,
    step: isize,
) {
    let name = &column.name;
    let own = kept_in(choices, name);
    let guessed = kept_in(&preview.guesses, name);
    let next = stepped_past_guess(&column.values, own, guessed, step);
    choices.retain(|choice| !matches!(choice, Choice::Keep(other, _) if other == name));
    if let Some(value) = next {
        choices.push(Choice::Keep(name.clone(), value));
    }
}

/// Whether one of the guesses of `preview` is about `column`.
pub fn is_guessed(column: &ColumnPreview, preview: &Preview) -> bool {
    let mut guesses = preview.guesses.iter();
    guesses.any(|guess| guess.column() == Some(&column.name))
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
    if !was_chosen {
        choices.push(choice);
    }
}

/// `names` without `name` if they have it, and else with it.
fn flipped(mut names: Vec<String>, name: String) -> Vec<String> {
    match names.iter().position(|other| *other == name) {
        Some(position) => _ = names.remove(position),
        None => names.push(name),
    }
    names
}

//! Why a file was refused.

use super::cells::dates::{DateAmbiguity, DateOrder};
use super::cells::numbers::{DecimalMark, UnclearMark};
use super::choice::{Answer, Choice, Offer};
use crate::text::{clean, grouped, quoted};
use chrono::Datelike;
use std::fmt;
use std::path::Path;

/// A file that cannot be read, with the place, the cause and the remedy.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct InputError {
    file: Option<String>,
    line: Option<usize>,
    message: String,
    sequel: Box<Remedy>,
}

/// What may be done about a refusal.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Remedy {
    /// The ways to settle it, the likeliest first. Without any, the file itself has to change.
    pub answers: Vec<Answer>,
    /// What else is asked, or goes wrong, once the likeliest is taken.
    pub later: Vec<InputError>,
    /// The best whole readings.
    pub offers: Vec<Offer>,
}

impl InputError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self {
            file: None,
            line: None,
            message: message.into(),
            sequel: Box::default(),
        }
    }

    /// Input with more `what` than `limit`.
    pub(super) fn past_limit(what: &str, limit: usize, remedy: &str) -> Self {
        Self::new(format!(
            "{what} is past the limit of {}. {remedy}",
            grouped(limit as f64)
        ))
    }

    pub(super) fn with_remedy(self, remedy: &str) -> Self {
        Self {
            message: self.message + remedy,
            ..self
        }
    }

    /// The same as a question, with these `answers`.
    pub(super) fn with_answers(mut self, answers: impl IntoIterator<Item = Answer>) -> Self {
        self.sequel.answers = answers.into_iter().collect();
        self.sequel.answers.sort_by_key(|answer| answer.penalty);
        self
    }

    /// The same as a question that only the user can settle, by one of `choices`, the likeliest
    /// first.
    pub(super) fn answered_by(self, choices: impl IntoIterator<Item = Choice>) -> Self {
        self.with_answers(Answer::guesses(choices))
    }

    /// The same with the questions that come `later`, and these `offers`.
    pub(super) fn offering(mut self, later: Vec<Self>, offers: Vec<Offer>) -> Self {
        self.sequel.later = later;
        self.sequel.offers = offers;
        self
    }

    pub(crate) fn sequel(&self) -> &Remedy {
        &self.sequel
    }

    pub(super) fn at_line(self, line: usize) -> Self {
        Self {
            line: Some(line),
            ..self
        }
    }

    pub(crate) fn in_file(self, path: &Path) -> Self {
        Self {
            file: Some(describe(path)),
            ..self
        }
    }
}

/// Whether `path` stands for standard input.
pub fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// The name of `path` in messages.
pub fn describe(path: &Path) -> String {
    if is_stdin(path) {
        "standard input".into()
    } else {
        clean(&path.to_string_lossy())
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{file}, line {line}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for InputError {}

impl From<crate::model::ModelError> for InputError {
    fn from(error: crate::model::ModelError) -> Self {
        Self::new(error.0)
    }
}

impl From<DateAmbiguity> for InputError {
    fn from(unsettled: DateAmbiguity) -> Self {
        match unsettled {
            DateAmbiguity::Order(cell) => {
                let cell = quoted(&cell);
                let message = format!(
                    "the date {cell} may have its day or its month first. Give --date-order dmy \
                     or --date-order mdy"
                );
                Self::new(message)
                    .answered_by([DateOrder::Dmy, DateOrder::Mdy].map(Choice::DateOrder))
            }
            DateAmbiguity::Year(cell) => {
                let cell = quoted(&cell);
                let message = format!(
                    "dates such as {cell} have no year. Give --year, the year of the earliest"
                );
                let this_year = chrono::Local::now().year() as u16;
                Self::new(message).answered_by([Choice::Year(this_year)])
            }
        }
    }
}

impl From<UnclearMark> for InputError {
    fn from(UnclearMark { cell, column }: UnclearMark) -> Self {
        Self::new(format!(
            "{} in column {} may be thousands or a fraction. Give --decimal comma for thousands, \
             or --decimal point for a fraction",
            quoted(&cell),
            quoted(&column)
        ))
        .answered_by([DecimalMark::Comma, DecimalMark::Point].map(Choice::Decimal))
    }
}

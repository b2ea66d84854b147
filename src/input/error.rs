//! Why a file was refused.

use std::fmt;

/// A file that cannot be read, with the place, the cause and the remedy.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct InputError {
    file: Option<String>,
    line: Option<usize>,
    message: String,
}

impl InputError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { file: None, line: None, message: message.into() }
    }

    /// Input with more `what` than `limit`.
    pub(super) fn past_limit(what: &str, limit: usize, remedy: &str) -> Self {
        Self::new(format!("{what} is past the limit of {}. {remedy}", super::text::grouped(limit as f64)))
    }

    pub(super) fn with_remedy(self, remedy: &str) -> Self {
        Self { message: self.message + remedy, ..self }
    }

    pub(super) fn at_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    pub(crate) fn in_file(self, path: &std::path::Path) -> Self {
        Self { file: Some(super::source::describe(path)), ..self }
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

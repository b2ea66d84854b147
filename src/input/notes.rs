//! What the reader tells the user about a file it did read.

/// One thing that was assumed, skipped or repaired.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Note {
    /// Whether the user should check it.
    pub warning: bool,
    /// One sentence or two.
    pub text: String,
}

/// Notes in the order they arose.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Notes(Vec<Note>);

impl Notes {
    /// Records how something was read.
    pub fn info(&mut self, text: impl Into<String>) {
        self.0.push(Note {
            warning: false,
            text: text.into(),
        });
    }

    /// Adds all of `others`.
    pub fn extend(&mut self, others: &Self) {
        self.0.extend_from_slice(others);
    }

    /// Keeps only those that pass `test`.
    pub fn retain(&mut self, test: impl FnMut(&Note) -> bool) {
        self.0.retain(test);
    }

    /// Records something that was skipped, repaired or guessed.
    pub fn warn(&mut self, text: impl Into<String>) {
        self.0.push(Note {
            warning: true,
            text: text.into(),
        });
    }
}

impl std::ops::Deref for Notes {
    type Target = [Note];

    fn deref(&self) -> &[Note] {
        &self.0
    }
}

//! Sending no more frames than the link carries.
//!
//! SSH takes megabytes at once however slow the link, so a write that returns tells nothing. Instead
//! the terminal is asked where its cursor is, and the next frame waits for the answer.

use std::time::{Duration, Instant};

/// So many bytes are sent without asking: 60 ms at 256 kbit/s.
const UNASKED_BYTES: usize = 2000;

/// An answer that takes longer is taken to be lost.
const LONGEST_WAIT: Duration = Duration::from_secs(10);

/// What is on its way to the terminal.
#[derive(Default)]
pub struct Pacing {
    /// The bytes since the last question.
    unasked: usize,
    /// When that was asked, until it is answered.
    asked: Option<Instant>,
    /// A terminal that has never answered is not waited for.
    has_answered: bool,
}

impl Pacing {
    /// Counts a frame of so many `bytes`, and says whether to ask after it.
    pub fn should_ask_after(&mut self, bytes: usize) -> bool {
        self.unasked += bytes;
        let should_ask = self.unasked >= UNASKED_BYTES && self.asked.is_none();
        if should_ask {
            self.unasked = 0;
            self.asked = Some(Instant::now());
        }
        should_ask
    }

    pub fn answered(&mut self) {
        self.asked = None;
        self.has_answered = true;
    }

    /// Whether an answer is sure to come.
    pub fn is_awaited(&self) -> bool {
        self.has_answered
            && self
                .asked
                .is_some_and(|asked| asked.elapsed() < LONGEST_WAIT)
    }

    /// When the question was asked that has yet to be answered.
    pub fn asked(&self) -> Option<Instant> {
        self.asked
    }

    /// Until when the next frame must wait, at most.
    pub fn held_until(&self) -> Option<Instant> {
        self.asked
            .filter(|_| self.is_awaited())
            .map(|asked| asked + LONGEST_WAIT)
    }
}

//! A spell in which a watched file's contents are not believed yet, or cannot be read.

use crate::live::board::Health;
use std::time::Instant;

/// Some contents, and when they were first seen.
#[derive(Clone, Copy)]
struct Sighting {
    fingerprint: u64,
    since: Instant,
}

/// What is wrong with a file at present.
pub struct Trouble {
    pub health: Health,
    /// When any trouble began.
    pub since: Instant,
    /// Whether the contents may come to be believed by standing still.
    pub is_waiting: bool,
    contents: Option<Sighting>,
}

impl Trouble {
    /// The trouble that follows any `earlier` one, with the `fingerprint` of the contents if there
    /// are any.
    pub fn after(earlier: Option<&Self>, health: Health, fingerprint: Option<u64>) -> Self {
        let now = Instant::now();
        let sighting = |fingerprint| {
            let seen = earlier.and_then(|earlier| earlier.seen_since(fingerprint));
            Sighting {
                fingerprint,
                since: seen.unwrap_or(now),
            }
        };
        Self {
            is_waiting: fingerprint.is_some() && matches!(health, Health::Waiting(_)),
            health,
            since: earlier.map_or(now, |earlier| earlier.since),
            contents: fingerprint.map(sighting),
        }
    }

    /// Since when the contents with this `fingerprint` have been in trouble, if they are.
    pub fn seen_since(&self, fingerprint: u64) -> Option<Instant> {
        let seen = self.contents?;
        (seen.fingerprint == fingerprint).then_some(seen.since)
    }

    /// Whether the contents with this `fingerprint` have been refused, and waiting will not help.
    pub fn has_refused(&self, fingerprint: u64) -> bool {
        !self.is_waiting && self.seen_since(fingerprint).is_some()
    }
}

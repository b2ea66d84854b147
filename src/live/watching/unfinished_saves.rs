//! Telling a finished save from one that is still going on, by comparing it with the last good one.
//!
//! A half-written row parses (`15` for `152`), and finished files often lack a final newline, so
//! neither parsing nor the newline alone can tell.

use crate::input::table::{is_container, is_terminated};
use crate::text::counted;
use std::cell::OnceCell;
use std::hash::BuildHasher;
use std::time::Duration;

/// Up to this size, the last good contents are kept for recognising a cut-off copy.
pub const KEPT_BYTES: usize = 64 << 20;

/// How long contents that may not be whole must stand still to be stored as an edition.
const STANDING_STILL: Duration = Duration::from_secs(3);

/// A fingerprint of some contents.
pub fn digest(bytes: &[u8]) -> u64 {
    foldhash::quality::FixedState::default().hash_one(bytes)
}

fn line_count(bytes: &[u8]) -> usize {
    let count = |ending: u8| memchr::memchr_iter(ending, bytes).count();
    // Some files end their lines with a carriage return alone.
    count(b'\n').max(count(b'\r')) + usize::from(!is_terminated(bytes))
}

/// `bytes` without an unfinished last line.
pub fn whole_lines(bytes: &[u8]) -> &[u8] {
    let Some(last) = memchr::memrchr2(b'\n', b'\r', bytes) else {
        return &[];
    };
    // In UTF-16, a zero follows it.
    let end = last + 1 + usize::from(bytes.get(last + 1) == Some(&0));
    &bytes[..end]
}

/// Why some contents may not be a finished save.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Suspicion {
    /// This last line has no line ending, where one is expected.
    Unfinished(usize),
    /// They have this many lines fewer than before.
    Shorter(usize),
    /// They are the last good contents, ending in the middle of this line.
    CutOff(usize),
}

impl Suspicion {
    /// How long the contents must stay unchanged to be believed; `None` for never.
    pub fn patience(self, still_open: bool) -> Option<Duration> {
        let seconds = match self {
            Self::Unfinished(_) if still_open => 60,
            Self::Unfinished(_) => 3,
            Self::Shorter(_) if still_open => 10,
            Self::Shorter(_) => 2,
            Self::CutOff(_) => return None,
        };
        Some(Duration::from_secs(seconds))
    }

    /// What to tell the user, after the file's name.
    pub fn explain(self) -> String {
        match self {
            Self::Unfinished(line) => {
                format!(", line {line}: the last line has no line ending, and may be half-written")
            }
            Self::Shorter(lines) => {
                let lines = counted(lines, "line");
                format!(": the file is shorter by {lines}, and may be half-written")
            }
            Self::CutOff(line) => format!(
                ", line {line}: the file is cut off in the middle of this line. Save it again, or \
                 press r to read it as it is"
            ),
        }
    }
}

/// The last contents that were read successfully.
pub struct Accepted {
    /// Their fingerprint.
    pub digest: u64,
    /// Counted when first needed, if the bytes are kept.
    lines: OnceCell<usize>,
    terminated: bool,
    is_text: bool,
    pub bytes: Option<Vec<u8>>,
}

impl Accepted {
    /// Remembers `bytes`, which have this `digest`.
    pub fn new(bytes: Vec<u8>, digest: u64) -> Self {
        let is_kept = bytes.len() <= KEPT_BYTES;
        Self {
            digest,
            lines: if is_kept {
                OnceCell::new()
            } else {
                line_count(&bytes).into()
            },
            terminated: is_terminated(&bytes),
            is_text: !is_container(&bytes),
            bytes: is_kept.then_some(bytes),
        }
    }

    /// How long these contents must stand still to be stored as an edition, where their writer may
    /// have the file `still_open`, and they may be the first that were seen, with nothing to
    /// compare them with.
    pub fn time_to_settle(&self, still_open: bool, is_first: bool) -> Duration {
        let may_be_cut = is_first && self.is_text && !self.terminated;
        if still_open || may_be_cut {
            STANDING_STILL
        } else {
            Duration::ZERO
        }
    }

    /// What is suspect about new `bytes`, whose writer may have the file `still_open`.
    pub fn suspect(&self, bytes: &[u8], still_open: bool) -> Option<Suspicion> {
        // A workbook or archive that is not whole does not parse.
        if !self.is_text || is_container(bytes) {
            return None;
        }
        let terminated = is_terminated(bytes);
        let kept = self.bytes.as_deref();
        if terminated && kept.is_some_and(|kept| bytes.starts_with(kept)) {
            return None;
        }
        let lines = line_count(bytes);
        let lines_before = *self.lines.get_or_init(|| kept.map_or(0, line_count));
        if !terminated && self.continues_last_line_of(bytes) {
            Some(Suspicion::CutOff(lines))
        } else if !terminated && (self.terminated || still_open) {
            Some(Suspicion::Unfinished(lines))
        } else if lines < lines_before {
            Some(Suspicion::Shorter(lines_before - lines))
        } else {
            None
        }
    }

    /// Whether these contents begin with `bytes`, and go on in the same line.
    fn continues_last_line_of(&self, bytes: &[u8]) -> bool {
        let Some(kept) = &self.bytes else {
            return false;
        };
        match kept.strip_prefix(bytes) {
            Some([next, ..]) => !bytes.is_empty() && !b"\r\n".contains(next),
            _ => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_unfinished_save_is_recognised() {
        let suspect = |before: &str, now: &str, open| {
            Accepted::new(before.into(), 0).suspect(now.as_bytes(), open)
        };
        assert_eq!(suspect("d,n\n1,40\n", "d,n\n1,40\n2,152\n", true), None);
        assert_eq!(
            suspect("d,n\n1,40\n", "d,n\n1,40\n2,15", false),
            Some(Suspicion::Unfinished(3))
        );
        assert_eq!(
            suspect("d,n\n1,40\n", "d,n\n1,4", false),
            Some(Suspicion::CutOff(2))
        );
        assert_eq!(
            suspect("d,n\n1,40\n", "d,n\n", false),
            Some(Suspicion::Shorter(1))
        );
        // A publisher who never ends the last line is believed at once, unless the file is still
        // being written.
        assert_eq!(suspect("d,n\n1,40", "d,n\n1,40\n2,15", false), None);
        assert_eq!(
            suspect("d,n\n1,40", "d,n\n1,40\n2,15", true),
            Some(Suspicion::Unfinished(3))
        );
    }
}

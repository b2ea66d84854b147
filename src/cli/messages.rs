//! What the commands say, and where.

use super::progress;
use crate::input::Notes;
use crate::text::of_disease;
use anyhow::Result;
use nix::unistd::{getpid, getsid};
use std::io::{self, IsTerminal, Write};

/// A command line that cannot be followed, whatever the files hold.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct UsageError(String);

/// A [`UsageError`] with this `message`.
pub fn usage(message: impl ToString) -> anyhow::Error {
    UsageError(message.to_string()).into()
}

/// Writes a line to standard error. If that is closed, there is nobody to tell.
pub fn tell(label: &str, message: &str) {
    let _ = progress::suspended(|| writeln!(io::stderr(), "{label}: {message}"));
}

/// Tells each of `notes` on standard error.
pub fn tell_notes(notes: &Notes) {
    tell_notes_of(None, notes);
}

/// The same of notes about any `disease`.
pub fn tell_notes_of(disease: Option<&str>, notes: &Notes) {
    for note in notes.iter() {
        let label = if note.warning { "warning" } else { "note" };
        tell(label, &of_disease(disease, &note.text));
    }
}

/// Writes `text` to standard output.
pub fn print(text: &[u8]) -> Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(text)?;
    Ok(out.flush()?)
}

/// Waits for Enter if this is a tmux pane's own command, since the pane would close with it, and take
/// the last messages along.
pub fn hold_the_pane() {
    // In a container the leader may be out of sight, and numbered 0: nix allows that, rustix panics.
    let leads_session = getsid(None).is_ok_and(|leader| leader == getpid());
    let is_attended = io::stdin().is_terminal() && io::stderr().is_terminal();
    if std::env::var_os("TMUX").is_some() && leads_session && is_attended {
        tell("note", "Press Enter to close this window.");
        let _ = io::stdin().read_line(&mut String::new());
    }
}

//! The lines under the panels, which say what went wrong or what to check.

use super::edit::ReadingDialog;
use crate::analysis::preview::{Preview, PreviewOutcome};
use crate::input::choice::{Choice, Offer, typed};
use crate::text::quoted;
use crate::tui::theme::{ACCENT, CALM, CAUTION, DANGER, FAINT, PLAIN, STRONG};
use crate::tui::widgets::text;
use ratatui::text::Line;

/// The remarks take this many lines, however little they say.
pub const FEWEST_LINES: usize = 3;

/// The words with which the advice in a refusal begins.
const ADVICE: [&str; 4] = [". The columns are", ". Such rows", ". Give -", ". Keep "];

/// What came of the last key, why the file does not read, or else what was guessed and what to
/// check.
pub fn remarks(dialog: &ReadingDialog, width: u16, most: usize) -> Vec<Line<'static>> {
    let Some(preview) = &dialog.preview else {
        return Vec::new();
    };
    let (text, style) = match (&dialog.message, &preview.outcome) {
        (Some(Ok(message)), _) => (message.clone(), CALM),
        (Some(Err(message)), _) => (message.clone(), DANGER),
        (None, Err(cause)) => (format!("{}.", without_advice(cause)), DANGER),
        (None, Ok(outcome)) => (cautions(preview, outcome), CAUTION),
    };
    let mut lines = offers(dialog);
    let most = most.saturating_sub(lines.len()).max(1);
    lines.extend(text::wrap_within(&text, width, most, style));
    let height = lines.len().max(FEWEST_LINES);
    lines.resize(height, Line::default());
    lines
}

/// A line for each of the best readings, with the key that chooses it.
fn offers(dialog: &ReadingDialog) -> Vec<Line<'static>> {
    let line = |(position, offer): (usize, &Offer)| {
        let (pointer, style) = if dialog.is_offer_taken(position) {
            ("▸ ", STRONG)
        } else {
            ("  ", PLAIN)
        };
        Line::from(vec![
            text::span(format!("{pointer}{} ", position + 1), ACCENT),
            text::span(offer.summary.clone(), style),
            text::span(format!("  {}", typed(&offer.choices)), FAINT),
        ])
    };
    dialog.offers().iter().enumerate().map(line).collect()
}

/// What to check in a file that reads.
fn cautions(preview: &Preview, outcome: &PreviewOutcome) -> String {
    let mut sentences = Vec::new();
    if !preview.guesses.is_empty() {
        sentences.push(format!("Check each guess, marked ?: {}.", doubts(preview)));
    }
    for note in outcome.notes.iter() {
        if note.warning && note.text != outcome.account {
            sentences.push(note.text.clone());
        }
    }
    sentences.join(" ")
}

/// Why each guess had to be made.
fn doubts(preview: &Preview) -> String {
    let is_a_filter = |choice: &Choice| matches!(choice, Choice::Keep(..));
    let mut doubts = Vec::new();
    for question in &preview.questions {
        if !question
            .sequel()
            .answers
            .iter()
            .take(1)
            .any(|answer| answer.choices.iter().any(is_a_filter))
        {
            doubts.push(without_advice(&question.to_string()).to_owned());
        }
    }
    let filters = preview.guesses.iter().filter(|guess| is_a_filter(guess));
    let filtered = filters.filter_map(Choice::column);
    let names: Vec<String> = filtered.map(|name| quoted(name)).collect();
    if !names.is_empty() {
        doubts.push(format!("rows are of several kinds in {}", names.join(", ")));
    }
    doubts.join("; ")
}

/// The cause alone, since the columns are on screen and keys take the place of flags.
fn without_advice(message: &str) -> &str {
    let starts = ADVICE.iter().filter_map(|advice| message.find(advice));
    let end = starts.min().unwrap_or(message.len());
    &message[..end]
}

//! The list of settings, each with what it is set to.

use super::edit::ReadingDialog;
use super::settings::{Setting, meaning};
use crate::analysis::preview::{Preview, ReadingChoices};
use crate::analysis::settings::Settings;
use crate::tui::theme::{ACCENT, CAUTION, FAINT, STRONG};
use crate::tui::widgets::layout::Panel;
use crate::tui::widgets::text::span;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

const NAME_WIDTH: usize = 18;

/// The list scrolls once the chosen setting is within this many lines of the panel's height.
const SCROLL_MARGIN: usize = 4;

/// Draws the list, scrolled to the chosen setting.
pub fn draw(
    buffer: &mut Buffer,
    area: Rect,
    dialog: &ReadingDialog,
    preview: &Preview,
    settings: &Settings,
) {
    let mut lines = Vec::new();
    for (position, setting) in Setting::ALL.into_iter().enumerate() {
        let is_chosen = position == dialog.setting;
        let pointer = if is_chosen { "▸ " } else { "  " };
        let name = format!("{:<NAME_WIDTH$}", setting.wording().name);
        lines.push(Line::from(vec![
            span(pointer, ACCENT),
            span(name, if is_chosen { STRONG } else { Style::new() }),
            value(setting, &dialog.answers, preview, settings),
        ]));
    }
    let scroll = (dialog.setting + SCROLL_MARGIN).saturating_sub(area.height.into());
    Panel::new("Settings").text(buffer, area, |_| lines, scroll);
}

/// What the user has chosen for `setting`, or else what was guessed, or else what holds anyway.
fn value(
    setting: Setting,
    answers: &ReadingChoices,
    preview: &Preview,
    settings: &Settings,
) -> Span<'static> {
    if setting == Setting::Disease {
        if let Some(disease) = answers.disease {
            return span(disease.name, ACCENT);
        }
        let is_assumed = settings.serial.stated.is_none() && settings.pairs.path.is_none();
        let outcome = preview.outcome.as_ref();
        let is_named = outcome.is_ok_and(|outcome| outcome.data.disease.is_some());
        if is_assumed && !is_named {
            return span("? covid-19", CAUTION);
        }
    }
    if let Some(own) = setting.among(&answers.choices, preview) {
        return span(meaning(own), ACCENT);
    }
    if let Some(guess) = setting.among(&preview.guesses, preview) {
        return span(format!("? {}", meaning(guess)), CAUTION);
    }
    span(setting.wording().unset, FAINT)
}

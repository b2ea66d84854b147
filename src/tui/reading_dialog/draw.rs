//! Laying the screen out: the title, the three panels, the remarks and the keys.

use super::edit::ReadingDialog;
use super::remarks::{FEWEST_LINES, remarks};
use super::{outcome_panel, settings_panel, table_panel};
use crate::analysis::settings::Settings;
use crate::input::source::describe;
use crate::tui::theme::{ACCENT, Look, STRONG};
use crate::tui::widgets::layout::{FILL, columns, rows};
use crate::tui::widgets::text::{self, span};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use std::path::Path;

/// From this height on, a screen has room for so many lines of remarks.
const TALL: u16 = 36;
const REMARKS_WHEN_TALL: usize = 8;

/// The table takes a third of the screen's height, within these.
const LOWEST_TABLE: u16 = 6;
const HIGHEST_TABLE: u16 = 24;

const SETTINGS_WIDTH: u16 = 41;

const COLUMN_KEYS: [(&str, &str); 6] = [
    ("h/l", "column"),
    ("d/D", "date/part"),
    ("c/C", "count/also"),
    ("r", "region"),
    ("f/F", "keep"),
    ("x", "disease"),
];
const OTHER_KEYS: [(&str, &str); 6] = [
    ("j/k", "setting"),
    ("Space/-", "change"),
    ("u", "undo"),
    ("Enter", "use"),
    ("s", "save as config"),
    ("Esc", "leave"),
];

/// Draws the whole screen.
pub fn draw(buffer: &mut Buffer, dialog: &ReadingDialog, settings: &Settings, look: Look) {
    let area = buffer.area;
    let most_remarks = if area.height >= TALL {
        REMARKS_WHEN_TALL
    } else {
        FEWEST_LINES
    };
    let remarks = remarks(dialog, area.width - 2, most_remarks);
    let table_height = (area.height / 3).clamp(LOWEST_TABLE, HIGHEST_TABLE);
    let [top, table_area, middle, remarks_area, keys_area] =
        rows(area, [1, table_height, FILL, remarks.len() as u16, 2]);
    draw_title(buffer, text::inset(top), dialog, settings);
    text::lines(buffer, text::inset(remarks_area), &remarks);
    let keys = [text::hints(&COLUMN_KEYS), text::hints(&OTHER_KEYS)];
    text::lines(buffer, text::inset(keys_area), &keys);
    let Some(preview) = &dialog.preview else {
        return;
    };
    let [settings_area, outcome_area] = columns(middle, [SETTINGS_WIDTH, FILL]);
    table_panel::draw(buffer, table_area, dialog, preview);
    settings_panel::draw(buffer, settings_area, dialog, preview, settings);
    outcome_panel::draw(buffer, outcome_area, preview, look);
}

fn draw_title(buffer: &mut Buffer, area: Rect, dialog: &ReadingDialog, settings: &Settings) {
    let name = settings.cases.path.as_deref().and_then(Path::file_name);
    let file = name.map(|name| describe(name.as_ref())).unwrap_or_default();
    let title = vec![
        span("rtwatch  ", ACCENT.patch(STRONG)),
        span(format!("How should {file} be read?"), STRONG),
    ];
    let state = match dialog.current() {
        Some(_) => Line::default(),
        None => Line::from(span("reading…", ACCENT)),
    };
    text::spread(buffer, area, Line::from(title), state);
}

//! The news, and the bottom line.

use crate::analysis::event_log::LogKind;
use crate::live::Board;
use crate::tui::theme::{self, CAUTION, FAINT, PLAIN};
use crate::tui::widgets::text::{self, span};
use crate::tui::windows::{self, Scene};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

/// The keys that are not hinted at while there is only one region.
const KEYS_AMONG_REGIONS: [&str; 6] = ["n/p", "T", "Space", "z", "s", "/"];

/// The keys that always are.
const LAST_HINTS: [(&str, &str); 2] = [("?", "help"), ("q", "quit")];

/// The columns from which the serial interval is given in full.
const ROOMY: u16 = 110;

/// The last report, and whatever came after it, in at most three lines.
pub fn news(board: &Board, width: u16) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    for (position, entry) in board.news.iter().enumerate() {
        let style = match &entry.kind {
            LogKind::Info => PLAIN,
            kind => theme::entry(kind),
        };
        let is_newest = position + 1 == board.news.len();
        let most_lines = if is_newest { 2 } else { 1 };
        let words = format!("{} {}", entry.time.format("%H:%M"), entry.text);
        lines.extend(text::wrap_within(&words, width, most_lines, style));
    }
    lines
}

/// Draws the serial interval at the left, and as many hints as fit at the right.
pub fn draw_line(buffer: &mut Buffer, area: Rect, Scene { state, board }: &Scene) {
    let serial = &board.serial;
    let style = if serial.assumed { CAUTION } else { FAINT };
    let described = if area.width >= ROOMY {
        serial.describe()
    } else {
        serial.describe_briefly()
    };
    let left = Line::from(span(format!("Serial interval {described}"), style));

    let mut hints = match state.help {
        Some(_) => vec![("Esc", "back")],
        None => windows::for_tab(state.tab).hints.to_vec(),
    };
    if board.ranking.len() <= 1 {
        hints.retain(|(key, _)| !KEYS_AMONG_REGIONS.contains(key));
    }
    if board
        .outbreak
        .as_ref()
        .is_none_or(|outbreak| outbreak.delays.others.is_empty())
    {
        hints.retain(|(_, action)| *action != "next delay");
    }
    let room = usize::from(area.width).saturating_sub(left.width() + 2);
    let line_of = |hints: &[(&str, &str)]| text::hints(hints.iter().chain(&LAST_HINTS));
    while !hints.is_empty() && line_of(&hints).width() > room {
        hints.pop();
    }
    text::spread(buffer, area, left, line_of(&hints));
}

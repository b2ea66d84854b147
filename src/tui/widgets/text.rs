//! Lines of text: measuring, cutting, wrapping and placing them by display width.

use crate::input::source::describe;
use crate::tui::theme::{ACCENT, FAINT};
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use std::path::Path;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// The fewest columns in which the levels above a region, and the slash after them, still tell
/// anything.
const LEAST_ABOVE: usize = 9;

/// Text in a style.
pub fn span(text: impl Into<String>, style: Style) -> Span<'static> {
    Span::styled(text.into(), style)
}

/// The columns that `text` takes.
pub fn width(text: &str) -> usize {
    text.width()
}

/// As many of `chars` as fit in `room` columns.
fn fitting(chars: impl Iterator<Item = char>, room: usize) -> Vec<char> {
    let mut used = 0;
    let fits = |c: &char| {
        used += c.width().unwrap_or(0);
        used <= room
    };
    chars.take_while(fits).collect()
}

/// `text`, or its start and an ellipsis, in `room` columns.
pub fn keep_start(text: &str, room: usize) -> String {
    if text.width() <= room {
        text.into()
    } else {
        fitting(text.chars(), room.saturating_sub(1))
            .into_iter()
            .chain(['…'])
            .collect()
    }
}

/// A region's name in `room` columns. Its last level tells it apart, so the levels above give way
/// first.
pub fn region(name: &str, room: usize) -> String {
    match name.rsplit_once(" / ").filter(|_| name.width() > room) {
        Some((above, last)) if last.width() + LEAST_ABOVE <= room => {
            format!("{} / {last}", keep_start(above, room - last.width() - 3))
        }
        Some((_, last)) => keep_start(last, room),
        None => keep_start(name, room),
    }
}

/// `text`, or an ellipsis and its end, in `room` columns.
pub fn keep_end(text: &str, room: usize) -> String {
    if text.width() <= room {
        return text.into();
    }
    let end = fitting(text.chars().rev(), room.saturating_sub(1))
        .into_iter()
        .rev();
    std::iter::once('…')
        .chain(end.skip_while(|c| c.width() == Some(0)))
        .collect()
}

/// `message` with the file at `path` called by its name alone.
pub fn shorten_path(message: &str, path: Option<&Path>) -> String {
    let names = path.and_then(|path| Some((describe(path), describe(path.file_name()?.as_ref()))));
    names.map_or_else(
        || message.into(),
        |(whole, name)| message.replacen(&whole, &name, 1),
    )
}

/// `text` broken at spaces into lines of `room` columns. ratatui's own wrapping panics on wide
/// characters in narrow areas.
pub fn wrap(text: &str, room: u16, style: Style) -> Vec<Line<'static>> {
    let room = usize::from(room.max(2));
    let mut lines = Vec::<String>::new();
    for mut word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.width() + 1 + word.width() <= room => line.extend([" ", word]),
            _ => {
                while !word.is_empty() {
                    let piece: String = fitting(word.chars(), room).into_iter().collect();
                    word = &word[piece.len()..];
                    lines.push(piece);
                }
            }
        }
    }
    lines
        .into_iter()
        .map(|line| Line::from(span(line, style)))
        .collect()
}

/// The same in at most `most` lines, of which the last then ends in an ellipsis.
pub fn wrap_within(text: &str, room: u16, most: usize, style: Style) -> Vec<Line<'static>> {
    let mut lines = wrap(text, room, style);
    if lines.len() > most && most > 0 {
        let rest: Vec<String> = lines
            .drain(most - 1..)
            .map(|line| line.to_string())
            .collect();
        lines.push(Line::from(span(
            keep_start(&rest.join(" "), room.into()),
            style,
        )));
    }
    lines
}

/// `text` wrapped beside a `label`, and indented under it.
pub fn hanging(label: Span<'static>, text: &str, room: u16, style: Style) -> Vec<Line<'static>> {
    let indent = label.width();
    let mut lines = wrap(text, room.saturating_sub(indent as u16), style);
    for (i, line) in lines.iter_mut().enumerate() {
        line.spans.insert(
            0,
            if i == 0 {
                label.clone()
            } else {
                Span::raw(" ".repeat(indent))
            },
        );
    }
    lines
}

/// Keys and what they do, on one line.
pub fn hints<'a>(hints: impl IntoIterator<Item = &'a (&'a str, &'a str)>) -> Line<'static> {
    let spans = hints.into_iter().flat_map(|(key, action)| {
        [
            Span::raw("  "),
            span(*key, ACCENT),
            span(format!(" {action}"), FAINT),
        ]
    });
    spans.skip(1).collect()
}

/// `area` with a column's margin on each side.
pub fn inset(area: Rect) -> Rect {
    area.inner(Margin::new(1, 0))
}

/// Draws `lines` from the top of `area`. A line that is too long ends in an ellipsis.
pub fn lines(buffer: &mut Buffer, area: Rect, lines: &[Line]) {
    for (line, row) in lines.iter().zip(area.intersection(buffer.area).rows()) {
        let is_cut = line.width() > usize::from(row.width);
        let (end, _) = buffer.set_line(row.x, row.y, line, row.width.saturating_sub(is_cut.into()));
        if is_cut && row.width > 0 {
            buffer.set_string(end, row.y, "…", FAINT);
        }
    }
}

/// Draws `left` and `right` at the two ends of `area`'s first row. `left` gives way.
pub fn spread(buffer: &mut Buffer, area: Rect, left: Line, right: Line) {
    let taken = (right.width() as u16).min(area.width);
    lines(
        buffer,
        Rect {
            width: (area.width - taken).saturating_sub(taken.min(1)),
            ..area
        },
        &[left],
    );
    lines(
        buffer,
        Rect {
            x: area.right() - taken,
            width: taken,
            ..area
        },
        &[right],
    );
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wide_and_combining_characters_are_measured_by_column() {
        assert_eq!(
            (
                keep_start("東京都庁", 6),
                keep_end("東京都庁", 5),
                keep_start("Pune\u{301}", 4)
            ),
            ("東京…".into(), "…都庁".into(), "Pune\u{301}".into())
        );
        let lines: Vec<String> = wrap("東京都庁 ab c", 5, Style::new())
            .iter()
            .map(Line::to_string)
            .collect();
        assert_eq!(lines, ["東京", "都庁", "ab c"]);
    }
}

//! The fewest bytes that turn one screen into the next (ECMA-48).

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Position;
use ratatui::style::{Color, Modifier};
use std::fmt::Write;
use unicode_width::UnicodeWidthStr;

/// Each attribute's code.
const ATTRIBUTES: [(Modifier, u8); 4] = [
    (Modifier::BOLD, 1),
    (Modifier::DIM, 2),
    (Modifier::UNDERLINED, 4),
    (Modifier::REVERSED, 7),
];

/// The attributes that show on a space.
const SHOWN_ON_A_SPACE: Modifier = Modifier::UNDERLINED.union(Modifier::REVERSED);

/// The first codes of the text's colours, and of the ground's.
const TEXT: u8 = 30;
const GROUND: u8 = 40;

/// Up to so many spaces are shorter than a move over them.
const LONGEST_BRIDGE: u16 = 3;

/// The terminal's state while a frame is written.
#[derive(Default)]
struct TerminalState {
    text: Color,
    ground: Color,
    attributes: Modifier,
    /// Unknown at first, and after a character whose width terminals may not agree on.
    place: Option<(u16, u16)>,
    bytes: String,
}

fn is_blank(cell: &Cell) -> bool {
    cell.symbol() == " " && !cell.modifier.intersects(SHOWN_ON_A_SPACE)
}

/// Drops what cannot be seen, so that it does not count as a change.
pub fn normalise(screen: &mut Buffer) {
    for cell in screen.content.iter_mut().filter(|cell| is_blank(cell)) {
        cell.fg = Color::Reset;
        cell.modifier = Modifier::empty();
    }
}

/// What turns a terminal that shows `before` into `after`. It leaves the default style.
pub fn difference(before: &Buffer, after: &Buffer) -> String {
    let mut pen = TerminalState::default();
    for Position { x, y } in after
        .area
        .positions()
        .filter(|place| is_changed(*place, before, after))
    {
        let cell = &after[(x, y)];
        pen.move_to(x, y, after);
        pen.take_style(cell);
        pen.bytes += cell.symbol();
        let is_simple = cell.symbol().chars().count() == 1 && cell.symbol().width() == 1;
        pen.place = is_simple.then_some((x + 1, y));
    }
    if !pen.bytes.is_empty() {
        pen.bytes += "\x1b[m";
    }
    pen.bytes
}

/// Terminals differ in what they leave of a wide character's second cell, so that is always written
/// once it shows again.
fn is_changed(place: Position, before: &Buffer, after: &Buffer) -> bool {
    let is_covered = |screen: &Buffer| {
        let left = place
            .x
            .checked_sub(1)
            .map(|x| screen[(x, place.y)].symbol());
        left.is_some_and(|symbol| !symbol.is_ascii() && symbol.width() > 1)
    };
    !is_covered(after) && (is_covered(before) || before[place] != after[place])
}

impl TerminalState {
    fn move_to(&mut self, x: u16, y: u16, screen: &Buffer) {
        let from = self.place.filter(|place| place.1 == y).map(|place| place.0);
        let is_bridged = |from: u16| {
            let is_like_pen = |x| is_blank(&screen[(x, y)]) && screen[(x, y)].bg == self.ground;
            x - from <= LONGEST_BRIDGE
                && !self.attributes.intersects(SHOWN_ON_A_SPACE)
                && (from..x).all(is_like_pen)
        };
        let _ = match from.filter(|from| *from <= x) {
            Some(from) if from == x || is_bridged(from) => {
                write!(self.bytes, "{:1$}", "", usize::from(x - from))
            }
            Some(from) => write!(self.bytes, "\x1b[{}C", x - from),
            None => write!(self.bytes, "\x1b[{};{}H", y + 1, x + 1),
        };
    }

    /// Changes as little of the style as `cell` needs.
    fn take_style(&mut self, cell: &Cell) {
        let (text, attributes) = if is_blank(cell) {
            (self.text, self.attributes - SHOWN_ON_A_SPACE)
        } else {
            (cell.fg, cell.modifier)
        };
        let mut codes = Vec::new();
        let ended = self.attributes - attributes;
        if ended.intersects(Modifier::BOLD | Modifier::DIM) {
            self.attributes -= Modifier::BOLD | Modifier::DIM;
            codes.push("22".into());
        }
        for (attribute, code) in ATTRIBUTES {
            match [self.attributes, attributes].map(|set| set.contains(attribute)) {
                [false, true] => codes.push(code.to_string()),
                [true, false] => codes.push(format!("2{code}")),
                _ => {}
            }
        }
        codes.extend((text != self.text).then(|| colour_code(text, TEXT)));
        codes.extend((cell.bg != self.ground).then(|| colour_code(cell.bg, GROUND)));
        if !codes.is_empty() {
            let _ = write!(self.bytes, "\x1b[{}m", codes.join(";"));
        }
        (self.text, self.ground, self.attributes) = (text, cell.bg, attributes);
    }
}

/// A finished screen has only indexed colours and the default.
fn colour_code(colour: Color, first: u8) -> String {
    match colour {
        Color::Indexed(index @ ..8) => (first + index).to_string(),
        Color::Indexed(index @ ..16) => (first + 52 + index).to_string(),
        Color::Indexed(index) => format!("{};5;{index}", first + 8),
        _ => (first + 9).to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::fixtures::seeded;
    use proptest::prelude::*;
    use ratatui::layout::Rect;
    use ratatui::style::Style;

    const WIDTH: u16 = 12;

    fn screen() -> impl Strategy<Value = Buffer> {
        let colour = || {
            prop::sample::select(vec![
                Color::Reset,
                Color::Indexed(3),
                Color::Indexed(12),
                Color::Indexed(233),
            ])
        };
        let attributes = prop::sample::select(vec![
            Modifier::empty(),
            Modifier::BOLD,
            Modifier::DIM,
            Modifier::REVERSED,
            Modifier::UNDERLINED,
        ]);
        let words = (
            "[ a▀東]{1,6}",
            0..WIDTH,
            0..3_u16,
            colour(),
            colour(),
            attributes,
        );
        prop::collection::vec(words, 0..12).prop_map(|words| {
            let mut screen = Buffer::empty(Rect::new(0, 0, WIDTH, 3));
            // As on the dashboard, no text is written over part of a wide character.
            for (text, x, y, fg, bg, attributes) in words {
                if (0..WIDTH).all(|x| screen[(x, y)].symbol() != "東") {
                    screen.set_string(
                        x,
                        y,
                        text,
                        Style::reset().fg(fg).bg(bg).add_modifier(attributes),
                    );
                }
            }
            normalise(&mut screen);
            screen
        })
    }

    proptest! {
        #![proptest_config(seeded(300))]
        #[test]
        fn a_terminal_emulator_shows_each_screen(screens in prop::collection::vec(screen(), 1..4)) {
            let size = |count: u16| count.try_into().unwrap();
            let mut terminal = vt100::Parser::new(size(3), size(WIDTH), 0);
            let mut before = Buffer::empty(screens[0].area);
            let colour = |colour| if let Color::Indexed(index) = colour { vt100::Color::Idx(index) } else { vt100::Color::Default };
            for after in screens {
                terminal.process(difference(&before, &after).as_bytes());
                for place in after.area.positions() {
                    let (wanted, shown) = (&after[place], terminal.screen().cell(place.y, place.x).unwrap());
                    if shown.is_wide_continuation() {
                        continue;
                    }
                    prop_assert_eq!(shown.contents().trim(), wanted.symbol().trim());
                    prop_assert_eq!(shown.bgcolor(), colour(wanted.bg));
                    prop_assert_eq!(shown.inverse(), wanted.modifier.contains(Modifier::REVERSED));
                    prop_assert_eq!(shown.underline(), wanted.modifier.contains(Modifier::UNDERLINED));
                    if !is_blank(wanted) {
                        prop_assert_eq!(shown.fgcolor(), colour(wanted.fg));
                        prop_assert_eq!(shown.bold(), wanted.modifier.contains(Modifier::BOLD));
                    }
                }
                prop_assert_eq!(difference(&after, &after), "");
                before = after;
            }
        }
    }
}

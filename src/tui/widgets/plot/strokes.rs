//! What is drawn on top of bars and bands: curves in Braille dots, levels, points and tags.

use super::frame::PlotArea;
use crate::output::chart::{Chart, Ink, Mark, runs};
use crate::tui::theme::{self, CHOSEN, GROUND, Look, PLAIN, STRONG};
use crate::tui::widgets::sparkline::BLOCKS;
use crate::tui::widgets::text;
use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Style};
use std::collections::BTreeMap;

/// The blank Braille character, and the bit of each of its dots: by column, from the bottom up.
const BRAILLE: u32 = 0x2800;
const DOTS: [[u8; 4]; 2] = [[0x40, 0x04, 0x02, 0x01], [0x80, 0x20, 0x10, 0x08]];

/// Without tints, a letter recurs along each curve of comparison, so many columns apart.
const LETTERS: [char; 4] = ['o', 'x', 'v', 's'];
const LETTERS_APART: usize = 12;

/// An event has no label in fewer columns than this.
const SHORTEST_LABEL: usize = 4;
/// The rows from which the main curve is two dots thick.
const ROOM_FOR_THICK_LINES: u16 = 10;

/// Writes `symbol` over a cell. It keeps the colour that filled most of the cell as its ground, or
/// a tint that filled nearly half, and so leaves no hole.
pub fn overlay(cell: &mut Cell, symbol: char, style: Style) {
    let eighths = BLOCKS
        .iter()
        .position(|block| cell.symbol().starts_with(*block))
        .map_or(0, |position| position + 1);
    let needed = match (cell.fg, cell.bg) {
        (_, GROUND) => 3,
        (GROUND, _) => 6,
        _ => 5,
    };
    let ground = if eighths >= needed { cell.fg } else { cell.bg };
    cell.set_char(symbol)
        .set_style(Style::reset().patch(style).bg(ground));
}

/// Draws on a chart whose bars and bands are in place.
pub struct Pen<'a> {
    pub buffer: &'a mut Buffer,
    pub frame: &'a PlotArea,
    pub look: Look,
}

impl Pen<'_> {
    pub fn put(&mut self, column: u16, row: u16, symbol: char, style: Style) {
        if let Some(cell) = self.frame.cell(self.buffer, column, row) {
            overlay(cell, symbol, style);
        }
    }

    /// Writes `words` from the column `start`.
    pub fn write(&mut self, start: u16, row: u16, words: &str, style: Style) {
        for (column, symbol) in (start..).zip(words.chars()) {
            self.put(column, row, symbol, style);
        }
    }

    /// Draws the layers of `chart` that are no bars or bands. Levels give way to the rest.
    pub fn draw(&mut self, chart: &Chart) {
        let bars = chart
            .layers
            .iter()
            .filter(|layer| matches!(layer.mark, Mark::Bars(_)));
        let bar_colours: Vec<Color> = bars.map(|layer| theme::paint(layer.ink).fill).collect();
        for layer in &chart.layers {
            match &layer.mark {
                Mark::Line(values) => self.line(values, layer.ink, &bar_colours),
                Mark::Dots(values) => self.dots(values),
                Mark::Tags(letter, values) => {
                    self.tags(*letter, values, theme::paint(layer.ink).stroke)
                }
                Mark::Bars(values) => self.mark_cut_bars(values, theme::paint(layer.ink).stroke),
                _ => {}
            }
        }
        for layer in &chart.layers {
            if let Mark::Rule(level) = layer.mark {
                self.rule(level, theme::paint(layer.ink).stroke);
            }
        }
    }

    /// An upright line on the day of each event of `chart`.
    pub fn mark_events(&mut self, chart: &Chart) {
        for (slot, _) in &chart.events {
            for row in 0..self.frame.area.height {
                self.put(self.frame.column_of(*slot), row, '╎', PLAIN);
            }
        }
    }

    /// Each event's label at the top of its line, on the side with room for it or else with the more.
    pub fn label_events(&mut self, chart: &Chart) {
        let area = self.frame.area;
        let columns: Vec<u16> = chart
            .events
            .iter()
            .map(|(slot, _)| self.frame.column_of(*slot))
            .collect();
        let mut free_from = 0;
        for (position, ((_, label), &column)) in chart.events.iter().zip(&columns).enumerate() {
            let left = usize::from(column.saturating_sub(free_from));
            let right = usize::from(
                columns
                    .get(position + 1)
                    .unwrap_or(&area.width)
                    .saturating_sub(column + 1),
            );
            let is_on_the_left = left >= text::width(label) || left > right;
            let label = text::keep_start(label, if is_on_the_left { left } else { right });
            let width = text::width(&label) as u16;
            let start = if is_on_the_left {
                column.saturating_sub(width)
            } else {
                column + 1
            };
            if left.max(right) >= SHORTEST_LABEL {
                self.buffer
                    .set_string(area.x + start, area.y, label, Style::reset());
            }
            free_from = (start + width).max(column) + 1;
        }
    }

    fn rule(&mut self, level: f64, style: Style) {
        let halves = (2.0 * self.frame.height(level)).round() as u16;
        // A level on the edge between two rows can be drawn in either, and so pass a curve that
        // takes the other.
        let places = match halves / 2 {
            _ if !self.look.is_rich() => vec![(self.frame.height(level) as u16, '─')],
            row if halves % 2 == 1 => vec![(row, '─')],
            row => vec![(row, '_'), (row.wrapping_sub(1), '‾')],
        };
        for column in 0..self.frame.area.width {
            // Across stipple it is dashed, so that both still show.
            let may_cover = if self.look.is_rich() || column % 3 == 0 {
                " _█░▒"
            } else {
                " "
            };
            let mut first_among = |symbols: &str| {
                let is_among = |cell: &&mut Cell| symbols.contains(cell.symbol());
                places.iter().find(|(row, _)| {
                    self.frame
                        .cell(self.buffer, column, *row)
                        .filter(is_among)
                        .is_some()
                })
            };
            let edges = if self.look.is_rich() {
                String::from_iter(BLOCKS)
            } else {
                String::new()
            };
            if let Some((row, symbol)) = first_among(may_cover).or_else(|| first_among(&edges)) {
                self.put(column, *row, *symbol, style);
            }
        }
    }

    fn mark_cut_bars(&mut self, values: &[f64], style: Style) {
        for column in 0..self.frame.area.width {
            let is_cut = self
                .frame
                .mean_in(column, |slot| values[slot])
                .is_some_and(|value| self.frame.is_beyond(value));
            if is_cut && let Some(cell) = self.frame.cell(self.buffer, column, self.frame.top_row())
            {
                cell.set_char('↑')
                    .set_style(Style::reset().patch(style).patch(CHOSEN));
            }
        }
    }

    fn dots(&mut self, values: &[f64]) {
        for (slot, value) in values
            .iter()
            .enumerate()
            .filter(|(_, value)| !value.is_nan())
        {
            let symbol = if self.frame.is_beyond(*value) {
                '↑'
            } else {
                '●'
            };
            self.put(
                self.frame.column_of(slot),
                self.frame.row_of(*value),
                symbol,
                STRONG,
            );
        }
    }

    /// One letter above the middle of each run of values.
    fn tags(&mut self, letter: char, values: &[f64], style: Style) {
        for run in runs(values, |value| !value.is_nan()) {
            let (slot, value) = run[run.len() / 2];
            let row = (self.frame.height(value).ceil() as u16).min(self.frame.top_row());
            self.put(self.frame.column_of(slot), row, letter, style.patch(STRONG));
        }
    }

    /// The dots of a curve in each cell that it passes through. Each cell holds two dots across and
    /// four down.
    fn trace(&self, values: &[f64], thickness: i64) -> BTreeMap<(u16, u16), u8> {
        let top = 4 * i64::from(self.frame.area.height) - 1;
        let mut cells = BTreeMap::new();
        let mut previous = None;
        for x in 0..2 * self.frame.area.width {
            let value = self
                .frame
                .value_at((f64::from(x) + 0.5) / 2.0, |slot| values[slot]);
            let dot = 4.0 * self.frame.height(value) - (thickness - 1) as f64 / 2.0;
            let lowest = if self.frame.height(value) < 0.0 {
                -2
            } else {
                0
            };
            let y = (!value.is_nan()).then(|| (dot.floor() as i64).clamp(lowest, top + 2));
            if let Some(y) = y {
                let from: i64 =
                    previous.map_or(y, |previous: i64| previous + (y - previous).signum());
                for dot in from.min(y).max(0)..=(from.max(y) + thickness - 1).min(top) {
                    *cells.entry((x / 2, dot as u16 / 4)).or_default() |=
                        DOTS[usize::from(x % 2)][dot as usize % 4];
                }
            }
            previous = y;
        }
        cells
    }

    /// The main curve gives way to the tops of bars, which have these colours: it must not hide the counts.
    fn line(&mut self, values: &[f64], ink: Ink, bar_colours: &[Color]) {
        let is_main = matches!(ink, Ink::Estimate | Ink::WhatIf);
        let style = theme::paint(ink)
            .stroke
            .patch(if is_main { STRONG } else { Style::new() });
        let thickness =
            if is_main && self.look.is_rich() && self.frame.area.height >= ROOM_FOR_THICK_LINES {
                2
            } else {
                1
            };
        for ((column, row), dots) in self.trace(values, thickness) {
            let Some(cell) = self.frame.cell(self.buffer, column, row) else {
                continue;
            };
            let hidden = if self.look.is_rich() {
                &BLOCKS[..7]
            } else {
                &BLOCKS[..]
            };
            if is_main && cell.symbol().starts_with(hidden) && bar_colours.contains(&cell.fg) {
                continue;
            }
            // Curves that meet in a cell share it, and take turns to colour it, so that neither is
            // lost.
            let earlier = braille_in(cell);
            let yields = earlier.is_some() && column % 2 == 1 && cell.fg != Color::Reset;
            let braille = char::from_u32(earlier.unwrap_or(BRAILLE) | u32::from(dots));
            let symbol = recurring_letter(ink, self.look, column)
                .or(braille)
                .unwrap_or('*');
            overlay(cell, symbol, if yields { style.fg(cell.fg) } else { style });
        }
        for column in (0..self.frame.area.width).filter(|column| column % 2 == 0) {
            if self
                .frame
                .mean_in(column, |slot| values[slot])
                .is_some_and(|value| self.frame.is_beyond(value))
            {
                self.put(column, self.frame.top_row(), '↑', style);
            }
        }
    }
}

/// Which curve of comparison has `ink`, and its letter, where colour cannot be relied on to tell
/// curves apart.
pub fn letter_of(ink: Ink, look: Look) -> Option<(usize, char)> {
    match ink {
        Ink::Other(nth) if !look.is_rich() => Some((nth, LETTERS[nth % LETTERS.len()])),
        _ => None,
    }
}

/// The letter that stands in `column` for the curve with `ink`, if one does.
fn recurring_letter(ink: Ink, look: Look, column: u16) -> Option<char> {
    let (nth, letter) = letter_of(ink, look)?;
    let stagger = nth * LETTERS_APART / 3;
    (usize::from(column) % LETTERS_APART == stagger % LETTERS_APART).then_some(letter)
}

/// The code of the Braille character in `cell`, if it holds one.
fn braille_in(cell: &Cell) -> Option<u32> {
    let code = u32::from(cell.symbol().chars().next()?);
    (code & !0xff == BRAILLE).then_some(code)
}

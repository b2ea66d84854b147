//! A chart in character cells: blocks for bars, shades for bands, and Braille dots for curves.
//!
//! ratatui's own chart has no bands, and draws NaN as a spike.

use super::sparkline::BLOCKS;
use crate::output::axis::Scale;
use crate::output::chart::{Chart, Ink, Mark};
use crate::stats::sample;
use crate::tui::theme::{self, CHOSEN, FAINT, STRONG};
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use ratatui::style::Style;
use std::ops::Range;

/// The columns that the value axis takes. It is fixed, so that charts above each other line up.
pub const AXIS_WIDTH: u16 = 5;

/// The letter that recurs along the nth curve of comparison, so that colour is not all that tells curves apart.
pub fn marker(n: usize) -> char {
    ['o', 'x', 'v', 's'][n % 4]
}

/// Draws `chart` with its axes, and a cursor on the slot `cursor`.
pub fn draw(buffer: &mut Buffer, area: Rect, chart: &Chart, cursor: Option<usize>) {
    if area.width < AXIS_WIDTH + 6 || area.height < 3 {
        return;
    }
    let inner = Rect { x: area.x + AXIS_WIDTH, width: area.width - AXIS_WIDTH, height: area.height - 1, ..area };
    let scale = chart.scale((usize::from(inner.height) * 9 / 20).clamp(2, 8));
    let mut plot = Plot { buffer, area: inner, scale, slots: chart.slots };
    plot.axes(chart, cursor);
    if let Some(slot) = cursor {
        (0..inner.height).for_each(|row| plot.put(plot.column_of(slot), row, '┊', STRONG));
    }
    for (mark, ink) in &chart.layers {
        let style = theme::ink(*ink);
        match mark {
            Mark::Bars(values) => plot.bars(values, style, matches!(ink, Ink::Doubtful | Ink::ToCome)),
            Mark::Band(ranges) => plot.band(ranges, '░', style),
            Mark::Core(ranges) => plot.band(ranges, '▒', style),
            Mark::Line(values) => plot.line(values, *ink),
            Mark::Dots(values) => plot.dots(values),
            Mark::Rule(level) => plot.rule(*level, style),
        }
    }
    if let Some(slot) = cursor {
        let place = (inner.x + plot.column_of(slot), inner.bottom());
        plot.buffer[place].set_char('▲').set_style(Style::reset().patch(STRONG).patch(CHOSEN));
    }
}

/// The area inside the axes. Rows count up from its bottom.
struct Plot<'a> {
    buffer: &'a mut Buffer,
    area: Rect,
    scale: Scale,
    slots: usize,
}

impl Plot<'_> {
    fn put(&mut self, column: u16, row: u16, symbol: char, style: Style) {
        if column < self.area.width && row < self.area.height {
            self.buffer[(self.area.x + column, self.area.bottom() - 1 - row)]
                .set_char(symbol)
                .set_style(Style::reset().patch(style));
        }
    }

    /// What is already drawn in a cell.
    fn under(&self, column: u16, row: u16) -> &Cell {
        &self.buffer[(self.area.x + column, self.area.bottom() - 1 - row)]
    }

    /// The height of `value` in rows. The top of the scale is the middle of the top row, where its label stands.
    fn height(&self, value: f64) -> f64 {
        self.scale.position(value) * (f64::from(self.area.height) - 0.5)
    }

    fn column_of(&self, slot: usize) -> u16 {
        ((2 * slot + 1) * usize::from(self.area.width) / (2 * self.slots)) as u16
    }

    /// The slots that `column` stands for: at least one.
    fn slots_of(&self, column: u16) -> Range<usize> {
        let edge = |halves: usize| halves * self.slots / (2 * usize::from(self.area.width));
        let (from, middle, to) =
            (edge(2 * usize::from(column)), edge(2 * usize::from(column) + 1), edge(2 * usize::from(column) + 2));
        if self.slots > self.area.width.into() { from..to } else { middle..middle + 1 }
    }

    /// The mean of the known values that `column` stands for.
    fn at(&self, column: u16, value: impl Fn(usize) -> f64) -> Option<f64> {
        let known: Vec<f64> = self.slots_of(column).map(value).filter(|value| !value.is_nan()).collect();
        (!known.is_empty()).then(|| sample::mean(&known))
    }

    fn axes(&mut self, chart: &Chart, cursor: Option<usize>) {
        let (left, bottom) = (self.area.x - AXIS_WIDTH, self.area.bottom());
        (self.area.y..bottom).for_each(|y| self.buffer.set_string(self.area.x - 1, y, "│", FAINT));
        for (value, label) in self.scale.ticks() {
            let row = (self.height(value) as u16).min(self.area.height - 1);
            self.buffer.set_stringn(left, bottom - 1 - row, format!("{label:>4}┤"), AXIS_WIDTH.into(), FAINT);
        }
        let mut free_from = left;
        for (slot, label) in chart.ticks(usize::from(self.area.width) / if chart.slots > 300 { 11 } else { 8 }) {
            let start = (self.area.x + self.column_of(slot))
                .saturating_sub(label.len() as u16 / 2)
                .min(self.area.right().saturating_sub(label.len() as u16));
            let is_under_cursor = cursor.is_some_and(|slot| {
                (start..start + label.len() as u16).contains(&(self.area.x + self.column_of(slot)))
            });
            if start >= free_from && !is_under_cursor {
                self.buffer.set_string(start, bottom, &label, FAINT);
                free_from = start + label.len() as u16 + 1;
            }
        }
    }

    fn bars(&mut self, values: &[f64], style: Style, is_provisional: bool) {
        for column in 0..self.area.width {
            let Some(value) = self.at(column, |slot| values[slot]).filter(|value| *value > 0.0) else { continue };
            let is_edge = self.slots_of(column) != self.slots_of(column + 1);
            if is_edge && usize::from(self.area.width) >= 4 * self.slots {
                continue;
            }
            // A single case must show, however tall the other bars.
            let eighths =
                ((8.0 * self.height(value)).round().min(8.0 * f64::from(self.area.height) + 1.0) as usize).max(1);
            for row in 0..eighths.div_ceil(8) {
                let symbol = BLOCKS[(eighths - 8 * row).min(8) - 1];
                if (row as u16) < self.area.height {
                    // The top of a bar that stands in a taller one takes that one's colour as its ground.
                    let under = self.under(column, row as u16);
                    let style = if under.symbol() == "▒" { style.bg(under.fg) } else { style };
                    self.put(column, row as u16, if is_provisional && symbol == '█' { '▒' } else { symbol }, style);
                }
            }
            if eighths > 8 * usize::from(self.area.height) {
                self.put(column, self.area.height - 1, '↑', style.patch(CHOSEN));
            }
        }
    }

    fn band(&mut self, ranges: &[(f64, f64)], shade: char, style: Style) {
        for column in 0..self.area.width {
            let Some((lower, upper)) =
                self.at(column, |slot| ranges[slot].0).zip(self.at(column, |slot| ranges[slot].1))
            else {
                continue;
            };
            let (from, to) = (self.height(lower), self.height(upper));
            for row in
                (0..self.area.height).filter(|row| to.min(f64::from(row + 1)) - from.max(f64::from(*row)) >= 0.25)
            {
                self.put(column, row, shade, style);
            }
            if to > f64::from(self.area.height) + 0.5 {
                self.put(column, self.area.height - 1, '↑', style);
            }
        }
    }

    fn rule(&mut self, level: f64, style: Style) {
        let row = self.height(level) as u16;
        for column in 0..if row < self.area.height { self.area.width } else { 0 } {
            // Across a band it is dashed, so that both still show.
            if self.under(column, row).symbol() == " " || column % 3 == 0 {
                self.put(column, row, '─', style);
            }
        }
    }

    fn dots(&mut self, values: &[f64]) {
        for (slot, value) in values.iter().enumerate().filter(|(_, value)| !value.is_nan()) {
            let row = self.height(*value) as u16;
            self.put(
                self.column_of(slot),
                row.min(self.area.height - 1),
                if row < self.area.height { '●' } else { '↑' },
                STRONG,
            );
        }
    }

    /// Each cell holds two dots across and four down.
    fn line(&mut self, values: &[f64], ink: Ink) {
        let style =
            theme::ink(ink).patch(if matches!(ink, Ink::Estimate | Ink::WhatIf) { STRONG } else { Style::new() });
        const DOTS: [[u8; 4]; 2] = [[0x40, 0x04, 0x02, 0x01], [0x80, 0x20, 0x10, 0x08]];
        let (across, up) = (2 * usize::from(self.area.width), 4 * i64::from(self.area.height));
        let mut cells = std::collections::BTreeMap::<(u16, u16), u8>::new();
        let mut previous = None;
        for x in 0..across {
            let position =
                ((x as f64 + 0.5) * self.slots as f64 / across as f64 - 0.5).clamp(0.0, (self.slots - 1) as f64);
            let (before, after) = (values[position as usize], values[position.ceil() as usize]);
            let value = Some(before + position.fract() * (after - before))
                .filter(|value| !value.is_nan())
                .unwrap_or(values[position.round() as usize]);
            let y = (!value.is_nan()).then(|| (4.0 * self.height(value)).floor().clamp(-1.0, up as f64) as i64);
            if let Some(y) = y {
                let from: i64 = previous.map_or(y, |previous: i64| previous + (y - previous).signum());
                for dot in from.min(y).max(0)..=from.max(y).min(up - 1) {
                    *cells.entry((x as u16 / 2, dot as u16 / 4)).or_default() |= DOTS[x % 2][dot as usize % 4];
                }
            }
            previous = y;
        }
        for ((column, row), dots) in cells {
            // A curve that crosses a bar takes the bar's colour as its ground, and so leaves no hole in it.
            let under = self.under(column, row);
            let style = if under.symbol().starts_with(&BLOCKS[4..]) { Style::new().bg(under.fg) } else { style };
            let symbol = match ink {
                Ink::Other(n) if usize::from(column) % 12 == (4 * n + 2) % 12 => marker(n),
                _ => char::from_u32(0x2800 + u32::from(dots)).unwrap_or('*'),
            };
            self.put(column, row, symbol, style);
        }
    }
}

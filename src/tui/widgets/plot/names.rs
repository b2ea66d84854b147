//! The names of curves, each at its right end, and of levels.

use super::frame::PlotArea;
use super::strokes::{letter_of, overlay};
use crate::output::chart::{Chart, Layer, Mark};
use crate::stats::sample;
use crate::tui::theme::{self, Look};
use crate::tui::widgets::text;
use ratatui::buffer::Buffer;

/// A name, and where it is to stand.
struct CurveLabel<'a> {
    layer: &'a Layer,
    words: String,
    value: f64,
    column: u16,
    row: i32,
}

/// What stands at the end of `layer`.
pub fn words_for(layer: &Layer, look: Look) -> String {
    letter_of(layer.ink, look).map_or(layer.name.clone(), |(_, letter)| {
        format!("{letter} {}", layer.name)
    })
}

impl<'a> CurveLabel<'a> {
    /// A name that does not fit within `room` after its end stands just above the end of a curve,
    /// or the start of a level.
    fn new(layer: &'a Layer, frame: &PlotArea, look: Look, room: u16) -> Option<Self> {
        let (slot, value) = layer
            .mark
            .right_end(frame.slots)
            .filter(|_| !layer.name.is_empty())?;
        let words = words_for(layer, look);
        let width = text::width(&words) as u16;
        let after = frame.column_after(slot);
        let before = after.saturating_sub(width);
        let (column, row) = match &layer.mark {
            _ if after + width < room => (after + 1, frame.row_of(value)),
            Mark::Rule(_) => (0, frame.row_of(value) + 1),
            Mark::Line(values) => {
                let under_the_name = &values[frame.slots_of(before).start.min(slot)..=slot];
                (before, frame.row_of(sample::peak(under_the_name)) + 1)
            }
            _ => (before, frame.row_of(value) + 1),
        };
        // What ends off the chart is named at its edge.
        let arrow = [
            (frame.is_beyond(value), '↑'),
            (frame.height(value) < 0.0, '↓'),
        ]
        .into_iter()
        .find(|(is_off, _)| *is_off);
        let (column, words) = match arrow {
            Some((_, arrow)) => (column.saturating_sub(1), format!("{arrow}{words}")),
            None => (column, words),
        };
        Some(Self {
            layer,
            words,
            value,
            column,
            row: row.min(frame.top_row()).into(),
        })
    }
}

/// Draws the names of `chart`, with `margin` more columns to do it in. Those of curves stay at or
/// below `top_row`.
pub fn draw(
    buffer: &mut Buffer,
    frame: &PlotArea,
    chart: &Chart,
    look: Look,
    margin: u16,
    top_row: u16,
) {
    let room = frame.area.width + margin;
    let names = chart
        .layers
        .iter()
        .filter_map(|layer| CurveLabel::new(layer, frame, look, room));
    let (levels, mut curves): (Vec<CurveLabel>, Vec<CurveLabel>) =
        names.partition(|name| matches!(name.layer.mark, Mark::Rule(_)));
    spread_out(&mut curves, top_row.into());
    for name in levels
        .iter()
        .chain(&curves)
        .filter(|name| name.row <= frame.top_row().into())
    {
        for (column, symbol) in (name.column..room).zip(name.words.chars()) {
            let cell = &mut buffer[(
                frame.area.x + column,
                frame.area.bottom() - 1 - name.row as u16,
            )];
            overlay(cell, symbol, theme::paint(name.layer.ink).stroke);
        }
    }
}

/// Gives each of `names` a row of its own, in the order of their values.
fn spread_out(names: &mut [CurveLabel], top_row: i32) {
    names.sort_by(|a, b| b.value.total_cmp(&a.value));
    let mut highest_free = top_row;
    for name in names.iter_mut() {
        name.row = name.row.min(highest_free);
        highest_free = name.row - 1;
    }
    let mut lowest_free = 0;
    for name in names.iter_mut().rev() {
        name.row = name.row.max(lowest_free);
        lowest_free = name.row + 1;
    }
}

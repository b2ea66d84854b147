//! The area inside a chart's axes, and where slots and values lie in it.

use crate::output::axis::Scale;
use crate::stats::sample;
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use std::ops::Range;

/// Bars get a gap between them from this many columns each.
const WIDE_BAR: usize = 4;

/// The area inside the axes. Rows count up from its bottom.
pub struct PlotArea {
    pub area: Rect,
    pub scale: Scale,
    pub slots: usize,
    /// The rows by which everything is raised, where ticks are drawn in the middle of their row.
    pub lift: f64,
}

impl PlotArea {
    /// The cell at `column` and `row`, if that is inside.
    pub fn cell<'a>(&self, buffer: &'a mut Buffer, column: u16, row: u16) -> Option<&'a mut Cell> {
        let is_inside = column < self.area.width && row < self.area.height;
        is_inside.then(|| &mut buffer[(self.area.x + column, self.area.bottom() - 1 - row)])
    }

    /// The height of `value` in rows.
    pub fn height(&self, value: f64) -> f64 {
        self.scale.height(value) + self.lift
    }

    /// The row of `value`, or the nearest.
    pub fn row_of(&self, value: f64) -> u16 {
        (self.height(value) as u16).min(self.top_row())
    }

    pub fn top_row(&self) -> u16 {
        self.area.height - 1
    }

    /// Whether `value` lies above the top row.
    pub fn is_beyond(&self, value: f64) -> bool {
        self.height(value) > f64::from(self.area.height) + 0.25
    }

    /// The column in the middle of `slot`.
    pub fn column_of(&self, slot: usize) -> u16 {
        ((2 * slot + 1) * usize::from(self.area.width) / (2 * self.slots)) as u16
    }

    /// The first column after `slot`.
    pub fn column_after(&self, slot: usize) -> u16 {
        ((slot + 1) * usize::from(self.area.width)).div_ceil(self.slots) as u16
    }

    /// The slots that `column` stands for: at least one.
    pub fn slots_of(&self, column: u16) -> Range<usize> {
        let width = usize::from(self.area.width);
        let slot_at = |halves: usize| (2 * usize::from(column) + halves) * self.slots / (2 * width);
        if self.slots > width {
            slot_at(0)..slot_at(2)
        } else {
            slot_at(1)..slot_at(1) + 1
        }
    }

    /// The mean of the known values that `column` stands for.
    pub fn mean_in(&self, column: u16, value: impl Fn(usize) -> f64) -> Option<f64> {
        sample::mean_of_known(self.slots_of(column).map(value))
    }

    /// The height of the bar in `column` in eighths of a row, if it has one. A single case must
    /// show, however tall the other bars.
    pub fn bar_in(&self, column: u16, values: &[f64]) -> Option<usize> {
        let is_wide = usize::from(self.area.width) >= WIDE_BAR * self.slots;
        let is_gap = is_wide && self.slots_of(column) != self.slots_of(column + 1);
        let value = self
            .mean_in(column, |slot| values[slot])
            .filter(|value| *value > 0.0 && !is_gap)?;
        Some(
            ((8.0 * self.height(value)).round() as usize)
                .clamp(1, 8 * usize::from(self.area.height)),
        )
    }

    /// The heights between which a band lies in `column`. Between slots, its edges run straight.
    pub fn band_in(&self, column: u16, ranges: &[(f64, f64)]) -> Option<(f64, f64)> {
        let edge = |pick: fn(&(f64, f64)) -> f64| {
            let value = |slot: usize| pick(&ranges[slot]);
            let mean = self.mean_in(column, value)?;
            let is_stretched = self.slots < self.area.width.into();
            Some(self.height(if is_stretched {
                self.value_at(f64::from(column) + 0.5, value)
            } else {
                mean
            }))
        };
        edge(|range| range.0).zip(edge(|range| range.1))
    }

    /// The value at `x` columns from the left, on the straight line between the slots around it.
    pub fn value_at(&self, x: f64, value: impl Fn(usize) -> f64) -> f64 {
        let place = (x * self.slots as f64 / f64::from(self.area.width) - 0.5)
            .clamp(0.0, (self.slots - 1) as f64);
        let before = value(place as usize);
        let after = value(place.ceil() as usize);
        let between = before + place.fract() * (after - before);
        if between.is_nan() {
            value(place.round() as usize)
        } else {
            between
        }
    }
}

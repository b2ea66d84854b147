//! A chart in character cells. ratatui's own has no bands, and draws NaN as a spike.

mod frame;
mod names;
mod solid;
mod stippled;
mod strokes;

use super::text::{self, span};
use crate::output::chart::{Chart, Layer, Mark};
use crate::output::words;
use crate::tui::theme::{self, CHOSEN, FAINT, GRID, GROUND, Look, STRONG};
use frame::PlotArea;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;
use strokes::Pen;

/// The columns that the value axis takes. It is fixed, so that charts above each other line up.
pub const AXIS_WIDTH: u16 = 6;

/// The fewest columns that are worth drawing in.
const NARROWEST: u16 = 6;

/// A chart, ready to be drawn.
pub struct Plot<'a> {
    chart: &'a Chart,
    look: Look,
    cursor: Option<usize>,
    margin: u16,
}

impl<'a> Plot<'a> {
    /// `chart` as `look` allows.
    pub fn new(chart: &'a Chart, look: Look) -> Self {
        Self {
            chart,
            look,
            cursor: None,
            margin: 0,
        }
    }

    /// With a cursor on this `slot`.
    pub fn cursor(self, slot: Option<usize>) -> Self {
        Self {
            cursor: slot,
            ..self
        }
    }

    /// With so many `columns` at the right kept for the names of curves.
    pub fn margin(self, columns: u16) -> Self {
        Self {
            margin: columns,
            ..self
        }
    }

    /// The margin that the names of its curves need.
    pub fn room_for_names(&self) -> u16 {
        let named = self
            .chart
            .layers
            .iter()
            .filter(|layer| layer.mark.is_stroke() && !layer.name.is_empty());
        named
            .map(|layer| text::width(&names::words_for(layer, self.look)) as u16 + 1)
            .max()
            .unwrap_or(0)
    }

    /// What its bars, bands and tags mean. Where `room` is short, the widest bands go unexplained.
    pub fn legend(&self, room: u16) -> Line<'static> {
        let key = |layer: &Layer| {
            let paint = theme::paint(layer.ink);
            let (symbol, style) = match &layer.mark {
                Mark::Tags(letter, _) => (*letter, paint.stroke.patch(STRONG)),
                Mark::Dots(_) => ('●', STRONG),
                mark if !self.look.is_rich() => (stippled::symbol(mark, layer.ink), paint.stroke),
                Mark::Band(_) => ('█', Style::new().fg(theme::band(layer.ink, self.chart))),
                Mark::Core(_) => ('█', Style::new().fg(paint.core)),
                _ => ('█', Style::new().fg(paint.fill)),
            };
            [
                "  ".into(),
                span(symbol, style),
                span(format!(" {}", layer.name), FAINT),
            ]
        };
        let mut layers: Vec<&Layer> = self.chart.legend().collect();
        loop {
            let line: Line = layers.iter().copied().flat_map(key).skip(1).collect();
            match layers
                .iter()
                .position(|layer| matches!(layer.mark, Mark::Band(_)))
            {
                Some(band) if line.width() > room.into() => _ = layers.remove(band),
                _ => return line,
            }
        }
    }

    /// Draws it with its axes.
    pub fn draw(&self, buffer: &mut Buffer, area: Rect) {
        if area.width < AXIS_WIDTH + NARROWEST + self.margin || area.height < 3 {
            return;
        }
        let width = area.width - AXIS_WIDTH - self.margin;
        let frame = self.frame(Rect {
            x: area.x + AXIS_WIDTH,
            width,
            height: area.height - 1,
            ..area
        });
        if self.look.is_rich() {
            solid::draw(buffer, &frame, self.chart);
        } else {
            stippled::draw(buffer, &frame, self.chart);
        }
        self.value_axis(buffer, &frame);
        self.slot_axis(buffer, &frame);
        let mut pen = Pen {
            buffer,
            frame: &frame,
            look: self.look,
        };
        if let Some(slot) = self.cursor {
            for row in 0..frame.area.height {
                pen.put(frame.column_of(slot), row, '┊', STRONG);
            }
        }
        pen.mark_events(self.chart);
        pen.draw(self.chart);
        pen.label_events(self.chart);
        let is_top_row_taken = self.tell_of_clipping(&mut pen);
        names::draw(
            buffer,
            &frame,
            self.chart,
            self.look,
            self.margin,
            frame.top_row() - u16::from(is_top_row_taken),
        );
    }

    fn frame(&self, area: Rect) -> PlotArea {
        let rows = usize::from(area.height);
        // Without tints, a tick and a level are in the middle of a row. Bars still stand on its
        // edge.
        let is_lifted = !self.look.is_rich()
            && !self
                .chart
                .layers
                .iter()
                .any(|layer| matches!(layer.mark, Mark::Bars(_)));
        let (scale_rows, lift) = if is_lifted {
            (rows - 1, 0.5)
        } else {
            (rows, 0.0)
        };
        PlotArea {
            area,
            scale: self.chart.scale(scale_rows),
            slots: self.chart.slots,
            lift,
        }
    }

    /// With tints, each label stands on a line across the chart.
    fn value_axis(&self, buffer: &mut Buffer, frame: &PlotArea) {
        let area = frame.area;
        if !self.look.is_rich() {
            for y in area.y..area.bottom() {
                buffer.set_string(area.x - 1, y, "│", FAINT);
            }
        }
        let tick = if self.look.is_rich() { ' ' } else { '┤' };
        for (row, label) in frame.scale.ticks() {
            let row = row as u16;
            let label = format!("{label:>5}{tick}");
            buffer.set_stringn(
                area.x - AXIS_WIDTH,
                area.bottom() - 1 - row,
                label,
                AXIS_WIDTH.into(),
                FAINT,
            );
            for column in (0..area.width).filter(|_| self.look.is_rich()) {
                if let Some(cell) = frame
                    .cell(buffer, column, row)
                    .filter(|cell| cell.symbol() == " " && cell.bg == GROUND)
                {
                    cell.set_char('_').set_style(GRID);
                }
            }
        }
    }

    fn slot_axis(&self, buffer: &mut Buffer, frame: &PlotArea) {
        let area = frame.area;
        let cursor = self.cursor.map(|slot| area.x + frame.column_of(slot));
        let columns_per_label = if self.chart.slots > 300 { 11 } else { 8 };
        let mut free_from = area.x - AXIS_WIDTH;
        for (slot, label) in self
            .chart
            .ticks(usize::from(area.width) / columns_per_label)
        {
            let length = label.len() as u16;
            let centred = (area.x + frame.column_of(slot)).saturating_sub(length / 2);
            let start = centred.min((area.right() + self.margin).saturating_sub(length));
            let is_under_cursor = cursor.is_some_and(|x| (start..start + length).contains(&x));
            if start >= free_from && !is_under_cursor {
                buffer.set_string(start, area.bottom(), &label, FAINT);
                free_from = start + length + 1;
            }
        }
        if let Some(x) = cursor {
            buffer[(x, area.bottom())]
                .set_char('▲')
                .set_style(Style::reset().patch(STRONG).patch(CHOSEN));
        }
    }

    /// Says at the top how far a band goes that runs off it, and says whether any does.
    fn tell_of_clipping(&self, pen: &mut Pen) -> bool {
        let Some((slot, top)) = self.chart.range_beyond(&pen.frame.scale) else {
            return false;
        };
        let note = format!(
            "↑ to {}",
            if top < 10.0 {
                format!("{top:.1}")
            } else {
                words::brief(top)
            }
        );
        let width = text::width(&note) as u16;
        let start = pen.frame.column_after(slot).saturating_sub(width + 1);
        let row = pen
            .frame
            .top_row()
            .saturating_sub((!self.chart.events.is_empty()).into());
        pen.write(start, row, &note, Style::new());
        true
    }
}

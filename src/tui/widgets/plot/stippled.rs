//! Bars and bands in shading characters, for terminals without the colours for tints.

use super::frame::PlotArea;
use crate::output::chart::{Chart, Ink, Mark};
use crate::tui::theme;
use crate::tui::widgets::sparkline::BLOCKS;
use ratatui::buffer::Buffer;
use ratatui::style::Style;

/// A band shades the cells of which it covers at least this share.
const LEAST_COVER: f64 = 0.25;

/// The character that fills a whole cell of `mark`.
pub fn symbol(mark: &Mark, ink: Ink) -> char {
    match (mark, ink) {
        (Mark::Band(_), Ink::Doubtful) => '·',
        (Mark::Band(_), _) => '░',
        (Mark::Core(_), _) | (_, Ink::Doubtful | Ink::ToCome) => '▒',
        _ => '█',
    }
}

pub fn draw(buffer: &mut Buffer, frame: &PlotArea, chart: &Chart) {
    for layer in &chart.layers {
        let whole = symbol(&layer.mark, layer.ink);
        let style = Style::reset().patch(theme::paint(layer.ink).stroke);
        for column in 0..frame.area.width {
            let symbols = match &layer.mark {
                Mark::Bars(values) => bar(frame.bar_in(column, values).unwrap_or(0), whole),
                Mark::Band(ranges) | Mark::Core(ranges) => band(
                    frame.band_in(column, ranges).unwrap_or_default(),
                    frame.area.height,
                    whole,
                ),
                _ => break,
            };
            for (row, symbol) in symbols {
                if let Some(cell) = frame.cell(buffer, column, row) {
                    cell.set_char(symbol).set_style(style);
                }
            }
        }
    }
}

/// The character in each row of a bar so many `eighths` tall.
fn bar(eighths: usize, whole: char) -> Vec<(u16, char)> {
    let top = (!eighths.is_multiple_of(8)).then(|| BLOCKS[eighths % 8 - 1]);
    (0..)
        .zip(std::iter::repeat_n(whole, eighths / 8).chain(top))
        .collect()
}

fn band((from, to): (f64, f64), rows: u16, shade: char) -> Vec<(u16, char)> {
    let is_covered =
        |row: &u16| to.min(f64::from(row + 1)) - from.max(f64::from(*row)) >= LEAST_COVER;
    (0..rows)
        .filter(is_covered)
        .map(|row| (row, shade))
        .collect()
}

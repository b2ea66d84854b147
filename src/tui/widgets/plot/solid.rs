//! Bars and bands as solid tints, with their edges to an eighth of a cell.
//!
//! Each column is painted in eighths, and each cell then takes the two colours that stand best for
//! its eight.

use super::frame::PlotArea;
use crate::output::chart::{Chart, Mark};
use crate::tui::theme::{self, GROUND};
use crate::tui::widgets::sparkline::BLOCKS;
use ratatui::buffer::{Buffer, Cell};
use ratatui::style::Color;

/// One eighth of a cell.
#[derive(Clone, Copy, PartialEq)]
struct Eighth {
    colour: Color,
    is_bar: bool,
}

pub fn draw(buffer: &mut Buffer, frame: &PlotArea, chart: &Chart) {
    for column in 0..frame.area.width {
        for (row, eighths) in (0..).zip(paint_column(frame, chart, column).chunks(8)) {
            if let Some(cell) = frame.cell(buffer, column, row) {
                fill(cell, eighths);
            }
        }
    }
}

fn paint_column(frame: &PlotArea, chart: &Chart, column: u16) -> Vec<Eighth> {
    let count = 8 * usize::from(frame.area.height);
    let mut eighths = vec![
        Eighth {
            colour: GROUND,
            is_bar: false
        };
        count
    ];
    let eighth_at = |height: f64| ((8.0 * height).round() as usize).min(count);
    for layer in &chart.layers {
        let paint = theme::paint(layer.ink);
        match &layer.mark {
            Mark::Bars(values) => {
                let top = frame.bar_in(column, values).unwrap_or(0);
                eighths[..top].fill(Eighth {
                    colour: paint.fill,
                    is_bar: true,
                });
            }
            Mark::Band(ranges) | Mark::Core(ranges) => {
                let colour = if matches!(layer.mark, Mark::Core(_)) {
                    paint.core
                } else {
                    theme::band(layer.ink, chart)
                };
                let (from, to) = frame.band_in(column, ranges).unwrap_or_default();
                eighths[eighth_at(from.min(to))..eighth_at(to)].fill(Eighth {
                    colour,
                    is_bar: false,
                });
            }
            _ => {}
        }
    }
    eighths
}

/// The commonest of `eighths`, and how many differ from it.
fn commonest(eighths: &[Eighth]) -> (Eighth, usize) {
    let others = |one: &Eighth| eighths.iter().filter(|other| *other != one).count();
    let counted = eighths.iter().map(|one| (*one, others(one)));
    counted.min_by_key(|(_, others)| *others).unwrap_or((
        Eighth {
            colour: GROUND,
            is_bar: false,
        },
        0,
    ))
}

fn fill(cell: &mut Cell, eighths: &[Eighth]) {
    let lowest = eighths[0];
    if eighths.iter().all(|eighth| *eighth == lowest) {
        // A bar is a character too, so that it survives copying. The ground behind it hides any gap
        // between lines.
        cell.set_char(if lowest.is_bar { '█' } else { ' ' })
            .set_fg(lowest.colour)
            .set_bg(lowest.colour);
        return;
    }
    let wrong_with =
        |split: &usize| commonest(&eighths[..*split]).1 + commonest(&eighths[*split..]).1;
    let bar_top = eighths
        .iter()
        .take_while(|eighth| **eighth == lowest)
        .count();
    // What was reported is always drawn to its exact height.
    let split = if lowest.is_bar {
        bar_top
    } else {
        (1..8).min_by_key(wrong_with).unwrap_or(4)
    };
    let below = commonest(&eighths[..split]).0;
    let above = commonest(&eighths[split..]).0;
    cell.set_char(BLOCKS[split - 1])
        .set_fg(below.colour)
        .set_bg(above.colour);
}

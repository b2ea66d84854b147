//! A series in a line or two of text.

use super::text::span;
use crate::stats::sample;
use crate::tui::theme::{CHOSEN, FAINT, FALLING, Look, RISING};
use ratatui::text::{Line, Span};

/// Bars by eighths of a cell.
pub const BLOCKS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

/// Two rows of R_t reach at least this ratio to 1, so that small wobbles stay small.
const LEAST_REACH: f64 = 1.35;

/// From these ratios to 1, R leaves the middle line, and fills half a cell.
const OFF_LEVEL: f64 = 1.04;
const FAR_OFF_LEVEL: f64 = 1.2;

/// The mean of the known `values` for each of `width` characters. Too few values are stretched. NaN
/// is none.
fn cells(values: &[f64], width: usize) -> Vec<f64> {
    let cell = |position: usize| {
        let first = position * values.len() / width;
        let end = ((position + 1) * values.len() / width)
            .max(first + 1)
            .min(values.len());
        sample::mean_of_known(values[first..end].iter().copied()).unwrap_or(f64::NAN)
    };
    (0..width).map(cell).collect()
}

/// Daily cases from zero, in so many `rows`. They are averaged over a week first, or weekends would
/// be all that shows.
pub fn cases(daily: &[f64], width: usize, rows: usize) -> Vec<String> {
    let smooth: Vec<f64> = daily.windows(7).map(sample::mean).collect();
    let cells = cells(if daily.len() >= 21 { &smooth } else { daily }, width);
    let peak = sample::peak(&cells).max(f64::MIN_POSITIVE);
    // The tallest stops short of the top, or it would run into the row above.
    let tallest = (8 * rows - 2) as f64;
    let eighths = |value: &f64| {
        if value.is_nan() {
            0
        } else {
            1 + (tallest * value / peak).round() as usize
        }
    };
    let row = |row: usize| {
        cells
            .iter()
            .map(|value| block(eighths(value).saturating_sub(8 * row)))
            .collect()
    };
    (0..rows).rev().map(row).collect()
}

/// The bar of so many `eighths` of a cell.
fn block(eighths: usize) -> char {
    eighths
        .min(8)
        .checked_sub(1)
        .map_or(' ', |position| BLOCKS[position])
}

/// R_t in two rows, with 1 between them: bars stand on it while cases grow, and hang from it while
/// they fall.
pub fn r_in_two_rows(values: &[f64], width: usize) -> [Line<'static>; 2] {
    let logs: Vec<f64> = cells(values, width).iter().map(|r| r.ln()).collect();
    let reach = logs
        .iter()
        .fold(LEAST_REACH.ln(), |reach, value| reach.max(value.abs()));
    let eighths = |log: &f64| (8.0 * log / reach).round();
    let above = |log: &f64| match eighths(log) {
        height if height > 0.0 => span(block(height as usize), RISING),
        _ => span(if log.is_nan() { ' ' } else { '_' }, FAINT),
    };
    let below = |log: &f64| match -eighths(log) {
        depth if depth > 0.0 => span(block(8 - depth as usize), FALLING.patch(CHOSEN)),
        _ => span(' ', FAINT),
    };
    [
        logs.iter().map(above).collect(),
        logs.iter().map(below).collect(),
    ]
}

/// R_t about a middle line at 1: above it while cases grow, and below it while they fall.
pub fn r(values: &[f64], width: usize, look: Look) -> Vec<Span<'static>> {
    let [far_above, above, below, far_below] = if look.symbols {
        ['▀', '⠒', '⠤', '▄']
    } else {
        ['^', '\'', ',', '_']
    };
    let cell = |r: f64| match r {
        _ if r.is_nan() => span(' ', FAINT),
        _ if r >= FAR_OFF_LEVEL => span(far_above, RISING),
        _ if r >= OFF_LEVEL => span(above, RISING),
        _ if r > OFF_LEVEL.recip() => span('─', FAINT),
        _ if r > FAR_OFF_LEVEL.recip() => span(below, FALLING),
        _ => span(far_below, FALLING),
    };
    cells(values, width).into_iter().map(cell).collect()
}

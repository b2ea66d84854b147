//! A series in one line of text.

use crate::stats::sample;

/// Bars by eighths of a cell.
pub const BLOCKS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

/// The tallest block used. Full ones would run into the row above.
const TOP: f64 = 6.0;

/// `values` in `width` characters, the newest at the right, scaled to the range that `range` picks for them. NaN is
/// blank.
fn draw(values: &[f64], width: usize, range: impl Fn(&[f64]) -> (f64, f64)) -> String {
    let known_mean = |run: &[f64]| {
        let known: Vec<f64> = run.iter().copied().filter(|value| !value.is_nan()).collect();
        if known.is_empty() { f64::NAN } else { sample::mean(&known) }
    };
    let cells: Vec<f64> =
        values.rchunks(values.len().div_ceil(width.max(1)).max(1)).take(width).rev().map(known_mean).collect();
    let (low, high) = range(&cells);
    let bar = |value: &f64| {
        if value.is_nan() { ' ' } else { BLOCKS[(TOP * (value - low) / (high - low)).round().clamp(0.0, TOP) as usize] }
    };
    format!("{:>width$}", cells.iter().map(bar).collect::<String>())
}

/// Daily cases from zero. They are averaged over a week first, or weekends would be all that shows.
pub fn cases(daily: &[f64], width: usize) -> String {
    let smooth: Vec<f64> = daily.windows(7).map(sample::mean).collect();
    draw(if daily.len() >= 21 { &smooth } else { daily }, width, |cells| (0.0, sample::peak(cells).max(1e-9)))
}

/// R_t on a log scale with 1 in the middle, so that small wobbles stay small.
pub fn r(values: &[f64], width: usize) -> String {
    let logs: Vec<f64> = values.iter().map(|r| r.ln()).collect();
    draw(&logs, width, |cells| {
        let reach = cells.iter().fold(0.3_f64, |reach, value| reach.max(value.abs()));
        (-reach, reach)
    })
}

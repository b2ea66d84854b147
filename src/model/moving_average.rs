//! Recognising daily values that are a moving average, whose smoothness is no sign of certainty.

use crate::stats::sample;

/// The windows that agencies use, in days.
pub const WINDOWS: [usize; 2] = [7, 14];

/// Second differences of a moving average of independent noise have this autocorrelation at the
/// window's length (Slutsky 1937). Those of raw counts have none, or a positive one from weekdays.
const AUTOCORRELATION: f64 = -0.5;

/// Its standard error is this over the root of the number of pairs (Bartlett 1946).
const STANDARD_ERROR: f64 = 1.4;

/// It must lie this many of those below zero, and nearer to a moving average's than to zero.
const CONVINCING: f64 = 3.5;

/// This many values with fractions, all of which are sevenths, are means of seven counts.
const TELLING_FRACTIONS: usize = 20;

/// How far rounding to one decimal moves seven times a value.
const ROUNDING: f64 = 0.35;

/// The noise is that of so many last days.
const NOISE_DAYS: usize = 56;

/// The window of the moving average that some `series` of one file are, if they are one.
pub fn window(series: &[&[f64]]) -> Option<usize> {
    if are_sevenths(series) {
        return Some(7);
    }
    WINDOWS.into_iter().find(|days| echoes_after(*days, series))
}

/// The coefficient of variation of a day's count, from `values` that are its means over so many
/// `days`. Their second difference holds four days' noise.
pub fn daily_noise(values: &[f64], days: usize) -> f64 {
    let recent = &values[values.len().saturating_sub(NOISE_DAYS)..];
    let squares = recent
        .windows(3)
        .map(|three| (3.0 * relative_curvature(three)).powi(2));
    sample::mean_of_known(squares).map_or(0.0, |variance| days as f64 * variance.sqrt() / 2.0)
}

/// Whether the values have fractions, and seven times each is whole, as far as rounding allows.
fn are_sevenths(series: &[&[f64]]) -> bool {
    let values = series.iter().flat_map(|values| values.iter());
    let mut fractions: Vec<f64> = Vec::new();
    for value in values.filter(|value| value.fract().abs() > 0.0) {
        if (7.0 * value - (7.0 * value).round()).abs() > ROUNDING {
            return false;
        }
        fractions.push(*value);
    }
    // A value that recurs is no further evidence.
    fractions.sort_by(f64::total_cmp);
    fractions.dedup();
    fractions.len() >= TELLING_FRACTIONS
}

/// Whether each day's surprise in `series` is taken back so many `days` later, and echoes less at
/// every other lag. A cycle echoes at many.
fn echoes_after(days: usize, series: &[&[f64]]) -> bool {
    let (echo, pairs) = autocorrelation(days, series);
    let by_chance = -CONVINCING * STANDARD_ERROR / (pairs as f64).sqrt();
    let mut other_lags = (2..2 * days).filter(|lag| lag.abs_diff(days) > 1);
    echo < by_chance.min(AUTOCORRELATION / 2.0)
        && !other_lags.any(|lag| autocorrelation(lag, series).0.abs() > echo.abs())
}

/// That of the second differences of `series` at this `lag`, and the number of pairs.
fn autocorrelation(lag: usize, series: &[&[f64]]) -> (f64, usize) {
    let mut products = Vec::new();
    let mut squares = Vec::new();
    for values in series {
        let curvature: Vec<f64> = values.windows(3).map(relative_curvature).collect();
        // Each pair has the same weight, so that one backlog does not decide.
        for (earlier, later) in curvature.iter().zip(curvature.iter().skip(lag)) {
            let size = earlier.hypot(*later);
            if size > 0.0 {
                products.push(earlier * later / size);
                squares.push(size / 2.0);
            }
        }
    }
    (
        sample::mean(&products) / sample::mean(&squares),
        products.len(),
    )
}

/// The second difference of `three` values, as a share of their sum; zero where they all are.
fn relative_curvature(three: &[f64]) -> f64 {
    (three[0] - 2.0 * three[1] + three[2]) / three.iter().sum::<f64>().max(f64::MIN_POSITIVE)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::random;

    fn counts(seed: u64) -> Vec<f64> {
        let mut rng = random::stream(seed, "counts");
        let mean = |day: i32| 300.0 * (f64::from(day) / 30.0).sin().exp();
        let count = |day| (mean(day) * random::gamma(&mut rng, 1.0, 0.3)).round();
        (0..600).map(count).collect()
    }

    #[test]
    fn moving_averages_are_told_from_their_counts() {
        for seed in 0..20 {
            let raw = counts(seed);
            let means = |days| raw.windows(days).map(sample::mean).collect::<Vec<f64>>();
            let rounded = |days| {
                means(days)
                    .into_iter()
                    .map(f64::round)
                    .collect::<Vec<f64>>()
            };
            assert_eq!(window(&[&raw]), None);
            assert_eq!(window(&[&raw[..40]]), None);
            assert_eq!(window(&[&means(7)[..30]]), Some(7));
            assert_eq!(window(&[&rounded(7)]), Some(7));
            assert_eq!(window(&[&means(14)]), Some(14));
        }
    }

    #[test]
    fn a_cycle_is_no_moving_average() {
        let sawtooth: Vec<f64> = (0..400).map(|day| f64::from(100 + day * 7 % 13)).collect();
        assert_eq!(window(&[&sawtooth]), None);
    }
}

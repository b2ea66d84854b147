//! A ridge regression of the median, and the size of its errors.

use super::clues::{CLUES, Case, UNREST};
use crate::stats::linear::{dot, solve};

/// What holds each slope to zero, in the units of the examples' weights.
const PENALTY: f64 = 90.0;

/// Misses below this count as squares, which keeps the reweighting finite.
const SMALLEST_MISS: f64 = 0.06;

const MEDIAN_ROUNDS: usize = 6;
const SPREAD_ROUNDS: usize = 12;

/// What each part of the spread starts from.
const FIRST_SPREAD: f64 = 0.1;

/// A past case, and how far what came lay above the stand-in and its repetition.
pub struct Example {
    pub case: Case,
    pub miss: f64,
    pub weight: f64,
}

impl Example {
    /// The size of the miss that these `slopes` leave.
    fn error(&self, slopes: &[f64; CLUES]) -> f64 {
        (self.miss - dot(&self.case.clues, slopes)).abs()
    }
}

/// What was learnt for one horizon.
#[derive(Debug)]
pub struct Model {
    pub slopes: [f64; CLUES],
    /// What each kind of unrest adds to the mean size of an error.
    pub spread: [f64; UNREST],
    /// The weight of its examples.
    pub evidence: f64,
}

impl Model {
    pub fn fit(examples: &[Example]) -> Self {
        let mut slopes = [0.0; CLUES];
        for _ in 0..MEDIAN_ROUNDS {
            slopes = reweighted(examples, &slopes);
        }
        let errors: Vec<f64> = examples
            .iter()
            .map(|example| example.error(&slopes))
            .collect();
        let mut spread = [FIRST_SPREAD; UNREST];
        for _ in 0..SPREAD_ROUNDS {
            spread = rescaled(examples, &errors, &spread);
        }
        Self {
            slopes,
            spread,
            evidence: examples.iter().map(|example| example.weight).sum(),
        }
    }
}

/// Least squares in which each example is weighted down by its error under `slopes`. Repeated, it
/// finds the median.
fn reweighted(examples: &[Example], slopes: &[f64; CLUES]) -> [f64; CLUES] {
    let mut matrix = [[0.0; CLUES]; CLUES];
    for (clue, row) in matrix.iter_mut().enumerate() {
        row[clue] = PENALTY;
    }
    let mut right = [0.0; CLUES];
    for example in examples {
        let clues = example.case.clues;
        let weight = example.weight / example.error(slopes).max(SMALLEST_MISS);
        for ((row, right), clue) in matrix.iter_mut().zip(&mut right).zip(clues) {
            *right += weight * clue * example.miss;
            for (entry, other) in row.iter_mut().zip(clues) {
                *entry += weight * clue * other;
            }
        }
    }
    solve(matrix, right)
}

/// One step toward the `spread` that makes `errors` likeliest as Laplace's. Each part stays
/// positive.
fn rescaled(examples: &[Example], errors: &[f64], spread: &[f64; UNREST]) -> [f64; UNREST] {
    const TINY: f64 = 1e-9;
    const STRIDE: f64 = 0.75;
    let mut seen = [TINY; UNREST];
    let mut expected = [TINY; UNREST];
    for (Example { case, weight, .. }, error) in examples.iter().zip(errors) {
        let scale = dot(&case.unrest, spread).max(TINY);
        for ((seen, expected), unrest) in seen.iter_mut().zip(&mut expected).zip(case.unrest) {
            *seen += weight * unrest * error / (scale * scale);
            *expected += weight * unrest / scale;
        }
    }
    std::array::from_fn(|part| spread[part] * (seen[part] / expected[part]).powf(STRIDE))
}

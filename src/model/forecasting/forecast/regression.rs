//! A median regression with a Laplace scale model, shrunk toward prior coefficients.

use super::features::{Features, OF_MEDIAN, OF_SCALE};
use super::weekly::WeekPredictive;
use crate::stats::linear::{dot, solve};
use crate::stats::student;

/// Errors below this share of the scale count as squares, which keeps the reweighting finite.
const SMALLEST_ERROR: f64 = 0.3;

/// No error counts for more than this many scales in fitting the scale.
const LARGEST_ERROR: f64 = 6.0;

/// How far each round moves the coefficients of the scale toward their fixed point.
const STRIDE: f64 = 0.75;

/// A past forecast's regressors, and what came.
pub struct TrainingExample {
    pub features: Features,
    pub outcome: f64,
    pub weight: f64,
}

/// How firmly coefficients are held to their prior, in the units of the examples' weights.
#[derive(Debug, Clone, Copy)]
pub struct Shrinkage {
    pub of_median: f64,
    pub of_scale: f64,
}

/// The regression for one week ahead.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Coefficients {
    pub of_median: [f64; OF_MEDIAN],
    /// None is negative.
    pub of_scale: [f64; OF_SCALE],
}

impl Coefficients {
    /// The distribution of a week that has these `features`.
    pub fn predict(&self, features: &Features) -> WeekPredictive {
        // Past weeks were settled, and cannot teach what it means that today's level is unsure.
        let from_baseline = student::UNIT_SCALE * features.baseline_sd;
        let learnt = dot(&features.of_scale, &self.of_scale);
        WeekPredictive {
            median: features.baseline + dot(&features.of_median, &self.of_median),
            scale: (learnt * learnt + from_baseline * from_baseline).sqrt(),
        }
    }

    /// These prior coefficients, moved toward `examples` in so many `rounds`.
    pub fn fit(&self, examples: &[TrainingExample], shrinkage: Shrinkage, rounds: usize) -> Self {
        let mut fitted = *self;
        for _ in 0..rounds {
            fitted = Self {
                of_median: fitted.next_median(self, examples, shrinkage.of_median),
                of_scale: fitted.next_scale(self, examples, shrinkage.of_scale),
            };
        }
        fitted
    }

    /// The same with the whole scale moved toward the errors of `examples`, as far as they outweigh
    /// `prior_weight`. A slow or a steady disease needs all its parts narrower.
    pub fn rescaled(&self, examples: &[TrainingExample], prior_weight: f64) -> Self {
        let mut errors = prior_weight;
        let mut weights = prior_weight;
        for example in examples {
            let WeekPredictive { median, scale } = self.predict(&example.features);
            errors +=
                example.weight * ((example.outcome - median).abs() / scale).min(LARGEST_ERROR);
            weights += example.weight;
        }
        Self {
            of_scale: self.of_scale.map(|part| part * errors / weights),
            ..*self
        }
    }

    /// A step of iteratively reweighted least squares (Schlossmacher 1973), with a ridge penalty.
    fn next_median(
        &self,
        prior: &Self,
        examples: &[TrainingExample],
        penalty: f64,
    ) -> [f64; OF_MEDIAN] {
        let mut matrix = [[0.0; OF_MEDIAN]; OF_MEDIAN];
        for (position, row) in matrix.iter_mut().enumerate() {
            row[position] = penalty;
        }
        let mut right = prior.of_median.map(|coefficient| penalty * coefficient);
        for TrainingExample {
            features,
            outcome,
            weight,
        } in examples
        {
            let WeekPredictive { median, scale } = self.predict(features);
            let error = (outcome - median).abs().max(SMALLEST_ERROR * scale);
            let weight = weight / (scale * error);
            for ((row, right), regressor) in
                matrix.iter_mut().zip(&mut right).zip(features.of_median)
            {
                *right += weight * regressor * (outcome - features.baseline);
                for (entry, other) in row.iter_mut().zip(features.of_median) {
                    *entry += weight * regressor * other;
                }
            }
        }
        solve(matrix, right)
    }

    /// A multiplicative step toward the scale under which the errors are likeliest as Laplace's,
    /// with a gamma prior on each coefficient.
    fn next_scale(
        &self,
        prior: &Self,
        examples: &[TrainingExample],
        prior_weight: f64,
    ) -> [f64; OF_SCALE] {
        let mut seen = [prior_weight; OF_SCALE];
        let mut expected: [f64; OF_SCALE] =
            std::array::from_fn(|part| prior_weight * self.of_scale[part] / prior.of_scale[part]);
        for TrainingExample {
            features,
            outcome,
            weight,
        } in examples
        {
            let WeekPredictive { median, scale } = self.predict(features);
            let error = ((outcome - median).abs() / scale).min(LARGEST_ERROR);
            for part in 0..OF_SCALE {
                let responsibility = weight * self.of_scale[part] * features.of_scale[part] / scale;
                seen[part] += responsibility * error;
                expected[part] += responsibility;
            }
        }
        std::array::from_fn(|part| self.of_scale[part] * (seen[part] / expected[part]).powf(STRIDE))
    }
}

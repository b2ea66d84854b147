//! One report's final count, from the part that is in and what the curve expects.

use crate::model::observation::{Count, Observation};

/// A report's final count, and how far that may be off.
#[derive(Debug, Clone, Copy, Default)]
pub struct Completed {
    pub cases: f64,
    /// The variance that is its own.
    pub variance: f64,
    /// The standard deviation that comes from the curve, and so moves its neighbours too.
    pub curve_error: f64,
}

impl Completed {
    /// From what was `seen`, where the curve `expected` so many cases with this relative
    /// `curve_error`, and their count has this `noise`.
    pub fn new(seen: &Observation, expected: f64, curve_error: f64, noise: f64) -> Self {
        let extra_variance = expected * expected * noise;
        let unseen = Self {
            cases: expected,
            variance: expected + extra_variance,
            curve_error: expected * curve_error,
        };
        let share = seen.share.expected;
        let expected_so_far = expected * share;
        let count = match seen.count {
            Count::Unknown => return unseen,
            Count::AtLeast(count) => {
                let cases = expected.max(count);
                return Self { cases, ..unseen };
            }
            Count::Exact(count) => count,
            Count::Between(least, most) => {
                let nearest_the_curve = expected_so_far.clamp(least, most);
                nearest_the_curve.midpoint(least.midpoint(most))
            }
        };
        // The best linear predictor of the final count from the part that is in.
        let covariance = expected * share.min(1.0) + share * extra_variance;
        let share_variance = expected_so_far.powi(2) * seen.share.own_error.powi(2);
        let count_variance = expected_so_far + share * share * extra_variance + share_variance;
        let gain = covariance / count_variance;
        let predicted = expected + gain * (count - expected_so_far);
        let least = if share < 1.0 { count } else { 0.0 };
        Self {
            cases: predicted.max(least),
            variance: (unseen.variance - gain * covariance).max(0.0),
            curve_error: (1.0 - gain * share).abs() * unseen.curve_error,
        }
    }
}

//! A report's count once all of it is in.

use super::design::DesignRow;
use super::trace::TraceNode;
use crate::model::observation::ReportingFraction;
use crate::stats::normal::Gaussian;

/// The standard deviation of log incidence counts as no more than this.
const HIGHEST_LEVEL_ERROR: f64 = 1.5;

/// A report's final count, and how far that may be off.
#[derive(Debug, Clone, Copy, Default)]
pub struct PredictedCount {
    pub cases: f64,
    /// The variance that is its own.
    pub variance: f64,
    /// The standard deviation that comes from the state, and so moves its neighbours too.
    pub state_error: f64,
}

impl PredictedCount {
    /// The best linear predictor of the final count of `report`, of which this `fraction` is in,
    /// under the hypothesis of `node`.
    pub fn predict(report: &DesignRow, fraction: ReportingFraction, node: &TraceNode) -> Self {
        let state = node.row.collapse();
        let expected = report.weight * state.level.exp();
        let extra_variance = expected * expected * node.overdispersion / report.weight;
        let share = fraction.expected;
        let expected_so_far = expected * share;
        let (count, _) = report.count.given_mean(expected_so_far);

        let covariance = expected * share.min(1.0) + share * extra_variance;
        let fraction_variance = (expected_so_far * fraction.own_error).powi(2);
        let count_variance = expected_so_far + share * share * extra_variance + fraction_variance;
        // A late count that is too low says little of what it will be.
        let doubt = if node.label.regime.withholds() {
            fraction.lateness()
        } else {
            0.0
        };
        let gain = (1.0 - doubt) * covariance / count_variance;
        let least = if share < 1.0 { count } else { 0.0 };
        let level_error = state.level_variance.sqrt().min(HIGHEST_LEVEL_ERROR);
        Self {
            cases: (expected + gain * (count - expected_so_far)).max(least),
            variance: (expected + extra_variance - gain * covariance).max(0.0),
            state_error: (1.0 - gain * share).abs() * expected * level_error,
        }
    }

    /// Its mean and its whole variance.
    pub fn distribution(self) -> Gaussian {
        Gaussian {
            mean: self.cases,
            variance: self.variance + self.state_error.powi(2),
        }
    }

    /// Adds `other`, of which this `share` counts.
    pub fn add(&mut self, share: f64, other: Self) {
        self.cases += share * other.cases;
        self.variance += share * other.variance;
        self.state_error += share * other.state_error;
    }

    /// The one with the moments of a mixture of `counts`, whose probabilities add up to 1.
    pub fn matching(counts: &[(f64, Self)]) -> Self {
        let mut mixture = Self::default();
        for (probability, count) in counts {
            mixture.add(*probability, *count);
        }
        for (probability, count) in counts {
            mixture.variance += probability * (count.cases - mixture.cases).powi(2);
        }
        mixture
    }
}

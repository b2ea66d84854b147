//! Where one outbreak has ended and the next begins.

use crate::model::observation::{Count, Observation};
use crate::model::serial::SerialInterval;

/// No outbreak is over in fewer days without a case than this.
const SHORTEST_LULL: usize = 14;

/// The days without a case after which no chain of transmission is left.
pub fn lull_days(interval: &SerialInterval) -> usize {
    interval.lag_covering(0.99).max(SHORTEST_LULL)
}

/// The first day of each report that has cases after a lull.
pub fn beginnings(observations: &[Observation], interval: &SerialInterval) -> Vec<usize> {
    let lull = lull_days(interval);
    let mut beginnings = Vec::new();
    let mut days_without = 0;
    for seen in observations {
        match seen.count {
            Count::Exact(0.0) => days_without += seen.days.len(),
            Count::Unknown => {}
            _ => {
                if days_without >= lull {
                    beginnings.push(seen.days.start);
                }
                days_without = 0;
            }
        }
    }
    beginnings
}

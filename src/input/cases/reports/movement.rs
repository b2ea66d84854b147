//! Telling new cases from running totals by how the values move.

use super::report::Report;
use crate::input::choice::Counts;
use crate::stats::{normal, sample};

/// How the values of all regions move from one report to the next.
#[derive(Debug, Default)]
pub struct Movement {
    pub rises: usize,
    /// Each fall, as a share of the value before it.
    pub falls: Vec<f64>,
    /// The falls that chance alone would have produced, were these new cases.
    pub expected_falls: f64,
    /// Rises that continue a curve too smoothly to have been counted.
    smooth_rises: usize,
    negatives: usize,
    /// The sum of all rises, and of all falls.
    climbed: f64,
    dropped: f64,
    /// The sum of each region's last value, and of its value seven reports before.
    ends: [f64; 2],
}

impl Movement {
    pub fn of<'a>(regions: impl Iterator<Item = &'a [Report]>) -> Self {
        let mut movement = Self::default();
        for reports in regions {
            let values: Vec<f64> = reports
                .iter()
                .map(|report| report.count)
                .filter(|count| !count.is_nan())
                .collect();
            movement.negatives += values.iter().filter(|value| **value < 0.0).count();
            movement.ends[0] += values.last().unwrap_or(&0.0);
            movement.ends[1] += values.get(values.len().saturating_sub(8)).unwrap_or(&0.0);
            for i in 1..values.len() {
                let (before, change) = (values[i - 1], values[i] - values[i - 1]);
                movement.rises += usize::from(change > 0.0);
                movement.climbed += change.max(0.0);
                movement.dropped -= change.min(0.0);
                if change < 0.0 {
                    movement.falls.push(-change / before.abs().max(1.0));
                }
                // A few hundred are proof enough, and a national file has a hundred thousand.
                if before > 0.0
                    && movement.expected_falls < 400.0 + 8.0 * movement.falls.len() as f64
                {
                    let near = &values[i.saturating_sub(3)..(i + 3).min(values.len())];
                    let pace = (near[near.len() - 1] - near[0]).max(0.0) / (near.len() - 1) as f64;
                    movement.expected_falls += normal::cdf(
                        -(pace + 0.5) / (2.0 * (before + (0.03 * before).powi(2))).sqrt(),
                    );
                }
                if i >= 3 && change > 0.0 {
                    let third_difference =
                        values[i] - 3.0 * before + 3.0 * values[i - 2] - values[i - 3];
                    movement.smooth_rises += usize::from(
                        change >= 4.0 && third_difference.abs() <= (0.02 * change).max(2.0),
                    );
                }
            }
        }
        movement
    }

    /// Whether the values rose for a week without a fall, and stayed too few for any estimate. New cases as few as that
    /// would have stalled or fallen on some day.
    pub fn is_a_trickle(&self) -> bool {
        self.falls.is_empty() && self.rises >= 7 && self.ends[0] < crate::model::rt::MIN_CASES
    }

    /// What the values are, if they show it.
    pub fn verdict(&self) -> Option<Counts> {
        let (falls, changes) = (
            self.falls.len() as f64,
            (self.falls.len() + self.rises) as f64,
        );
        let deep = sample::median(self.falls.iter().copied()) >= 0.1;
        let falls_often =
            (falls >= 2.0 && falls >= 0.2 * changes) || (deep && falls >= 0.1 * changes);
        // A small running total that is corrected now and then falls deeply too, but far less than new cases would.
        let only_corrected =
            self.dropped < 0.25 * self.climbed && falls < 0.35 * self.expected_falls;
        // While growth is exponential, new cases hardly fall either, so more evidence is needed.
        let evidence_needed = if self.ends[0] > 1.5 * self.ends[1] {
            12.0
        } else {
            3.5
        };
        if (falls_often && !only_corrected) || self.negatives as f64 > 0.01 * changes {
            Some(Counts::Daily)
        } else if self.rises >= 3
            && self.expected_falls >= evidence_needed
            && falls <= 0.25 * self.expected_falls
            && 3 * self.smooth_rises < 2 * self.rises
        {
            Some(Counts::Cumulative)
        } else {
            None
        }
    }
}

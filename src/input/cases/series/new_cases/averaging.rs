//! A parent's rate as the mean of the regions under it, weighted by their residents.

use super::counts::PeriodCounts;
use crate::model::flags::Flags;

/// A period has a mean once regions with this share of the residents span it.
const LEAST_COVERED: f64 = 0.9;

/// The periods on which a part has no measurement of its own.
const UNMEASURED: Flags = Flags::LOST.union(Flags::EXCLUDED);

impl PeriodCounts {
    /// The mean of `parts`, each with its residents. `None` if they never report together.
    pub fn mean(parts: &[(&Self, f64)]) -> Option<Self> {
        let everyone: f64 = parts.iter().map(|(_, residents)| residents).sum();
        let spanning = |period: u32| {
            let all = parts.iter();
            all.filter_map(move |(part, residents)| {
                Some((*part, part.position(period)?, *residents))
            })
        };
        let covered = |period: u32| {
            spanning(period)
                .map(|(.., residents)| residents)
                .sum::<f64>()
        };
        let is_measured = |period: &u32| {
            covered(*period) >= LEAST_COVERED * everyone
                && spanning(*period).any(|(part, at, _)| !part.flags[at].intersects(UNMEASURED))
        };
        let earliest = parts.iter().map(|(part, _)| part.first).min()?;
        let latest = parts.iter().map(|(part, _)| part.last()).max()?;
        let first = (earliest..=latest).find(is_measured)?;
        let last = (earliest..=latest).rfind(is_measured)?;

        let mut mean = Self::blank(first, last, false);
        for (at, period) in (first..=last).enumerate() {
            if !is_measured(&period) {
                mean.flags[at] = Flags::GAP | Flags::LOST;
                continue;
            }
            let weighted = spanning(period).map(|(part, at, residents)| part.cases[at] * residents);
            mean.cases[at] = weighted.sum::<f64>() / covered(period);
            mean.reported[at] = mean.cases[at];
            mean.flags[at] = Flags::INCOMPLETE.when(spanning(period).count() < parts.len());
        }
        Some(mean)
    }
}

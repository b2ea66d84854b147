//! Which unusual weeks to believe, where so many series are watched that chance alone raises some.

use super::status::Status;
use crate::model::aberration::Excess;
use std::sync::Arc;

/// The share of those that are believed which may be down to chance.
const FALSE_DISCOVERY_RATE: f64 = 0.1;

/// The procedure of Benjamini and Hochberg (1995) on one disease's regions.
#[derive(Debug, Clone, Copy)]
pub struct Discoveries {
    highest_p_value: f64,
}

impl Discoveries {
    /// Those among `statuses`, in a file of so many `diseases`, which share the rate between them.
    pub fn new(statuses: &[Arc<Status>], diseases: usize) -> Self {
        let tested = statuses.iter().filter(|status| !status.is_echo);
        let excesses = tested.filter_map(|status| status.telling_excess());
        let mut p_values: Vec<f64> = excesses.map(Excess::p_value).collect();
        p_values.sort_by(f64::total_cmp);
        let step = FALSE_DISCOVERY_RATE / (diseases * p_values.len()) as f64;
        let passed = (1..)
            .zip(p_values)
            .filter(|(rank, p)| *p <= f64::from(*rank) * step);
        Self {
            highest_p_value: passed.last().map_or(0.0, |(_, p)| p),
        }
    }

    /// The excess of `status`, if it is unusual and one of them.
    pub fn believed(self, status: &Status) -> Option<&Excess> {
        status
            .unusual()
            .filter(|excess| excess.p_value() <= self.highest_p_value)
    }
}

//! The uncertainty of a survey's indices, from resampling whole households.

use super::indices::{HouseholdIndices, HouseholdTotals, Severity};
use crate::stats::random::{self, Stream};
use crate::stats::sample::{Interval, Sorted};
use rand::RngExt;

const RESAMPLES: usize = 2000;

/// The uncertainty of the indices, from resampling whole households.
#[derive(Debug, Clone, PartialEq)]
pub struct Bootstrap {
    /// T, E, I, J and H with their intervals.
    pub intervals: [Interval; 5],
    /// The probability of each class, from none to severe.
    pub classes: [f64; 4],
}

impl Bootstrap {
    /// Resamples `households`, which add up to `totals`.
    pub(super) fn new(households: &[HouseholdTotals], totals: HouseholdTotals, seed: u64) -> Self {
        let mut rng = random::stream(seed, "households");
        let mut draws: Vec<HouseholdIndices> = (0..RESAMPLES)
            .filter_map(|_| resample(households, totals, &mut rng))
            .map(|totals| totals.indices())
            .collect();
        let observed = totals.indices();
        draws.push(observed);
        let interval_of = |index: usize| {
            let value = observed.values()[index];
            let drawn = Sorted::new(draws.iter().map(|draw| draw.values()[index]));
            let found = drawn.interval_around(value);
            Interval {
                value,
                lower: found.lower.min(value),
                upper: found.upper.max(value),
            }
        };
        let chance_of = |class: Severity| {
            let in_class = draws.iter().filter(|draw| draw.severity() == class);
            in_class.count() as f64 / draws.len() as f64
        };
        Self {
            intervals: std::array::from_fn(interval_of),
            classes: Severity::ALL.map(chance_of),
        }
    }
}

/// The totals of one resample. `None` if nobody in it was exposed.
fn resample(
    households: &[HouseholdTotals],
    totals: HouseholdTotals,
    rng: &mut Stream,
) -> Option<HouseholdTotals> {
    let count = households.len();
    let none_infected = totals.secondary == 0;
    let all_infected = totals.secondary == totals.exposed();
    if none_infected || all_infected {
        // Every resample would be the same, and claim certainty. The Beta(1, n) bound on an event
        // never seen in n households stands in.
        let unseen = 1.0 - rng.random::<f64>().powf(1.0 / count as f64);
        let attack_rate = if none_infected { unseen } else { 1.0 - unseen };
        return Some(totals.with_attack_rate(attack_rate));
    }
    let drawn = (0..count).map(|_| households[rng.random_range(0..count)]);
    HouseholdTotals::sum(drawn).ok()
}

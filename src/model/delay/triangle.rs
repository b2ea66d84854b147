//! The counts of a region's last periods, as each edition of the file had them.

use crate::model::series::Cadence;

/// How often the delay curve and the editions that were missed are worked out from each other.
const FILLING_ROUNDS: usize = 25;

/// An edition for each period, oldest first. In each, a count for each age: 0 is the edition's own
/// period.
#[derive(Debug, Clone, PartialEq)]
pub struct ReportingTriangle {
    pub(super) cadence: Cadence,
    /// Whether each edition was seen. The first and the last were.
    pub(super) seen: Vec<bool>,
    /// The oldest age that is kept.
    pub(super) oldest: usize,
    /// Whether cases that were reported before the first edition may be missing.
    pub may_be_truncated: bool,
    counts: Vec<f64>,
}

impl ReportingTriangle {
    /// A triangle without cases.
    pub fn empty(cadence: Cadence, seen: Vec<bool>, oldest: usize) -> Self {
        Self {
            cadence,
            counts: vec![0.0; seen.len() * (oldest + 1)],
            seen,
            may_be_truncated: false,
            oldest,
        }
    }

    /// How many editions it has.
    pub fn editions(&self) -> usize {
        self.seen.len()
    }

    /// The counts of `edition`, by age.
    pub fn row(&self, edition: usize) -> &[f64] {
        &self.counts[edition * (self.oldest + 1)..][..=self.oldest]
    }

    /// The same, to fill in.
    pub fn row_mut(&mut self, edition: usize) -> &mut [f64] {
        &mut self.counts[edition * (self.oldest + 1)..][..=self.oldest]
    }

    /// Adds the counts of `other`, which has the same editions and ages.
    pub fn add(&mut self, other: &Self) {
        for (sum, count) in self.counts.iter_mut().zip(&other.counts) {
            *sum += count;
        }
    }

    /// The same with its counts multiplied by `factor`.
    pub fn times(mut self, factor: f64) -> Self {
        for count in &mut self.counts {
            *count *= factor;
        }
        self
    }

    /// The count that the period of this `age` in `edition` has in the latest edition that holds
    /// it, and its age there.
    pub(super) fn latest(&self, edition: usize, age: usize) -> (f64, usize) {
        let mut later = (self.editions() - 1).min(edition + self.oldest - age);
        while !self.seen[later] && later > edition {
            later -= 1;
        }
        let age_there = age + later - edition;
        (self.row(later)[age_there], age_there)
    }

    /// The share of a final count that is in at each age, by a plain chain ladder.
    fn plain_shares(&self) -> Vec<f64> {
        let mut shares = vec![1.0; self.oldest + 1];
        for age in (1..=self.oldest).rev() {
            let before: f64 = (1..self.editions())
                .map(|edition| self.row(edition - 1)[age - 1])
                .sum();
            let after: f64 = (1..self.editions())
                .map(|edition| self.row(edition)[age])
                .sum();
            // Filling in needs a curve that never falls.
            let step = if after > 0.0 {
                (before / after).min(1.0)
            } else {
                1.0
            };
            shares[age - 1] = shares[age] * step;
        }
        shares
    }

    /// The delay curve under which the editions that were missed are best filled in.
    pub(super) fn shares_for_filling(&self) -> Vec<f64> {
        let mut shares: Vec<f64> = (0..=self.oldest)
            .map(|age| 1.0 - (age as f64 + 2.0).recip())
            .collect();
        if self.seen.contains(&false) {
            let mut filled = self.clone();
            for _ in 0..FILLING_ROUNDS {
                filled.fill_missed(&shares);
                shares = filled.plain_shares();
            }
        }
        shares
    }

    /// Fills in the editions that were missed: what came between two seen ones came as `shares`, by
    /// age, say.
    pub(super) fn fill_missed(&mut self, shares: &[f64]) {
        let seen: Vec<usize> = (0..self.editions())
            .filter(|edition| self.seen[*edition])
            .collect();
        for (&earlier, &later) in seen.iter().zip(seen.iter().skip(1)) {
            for edition in earlier + 1..later {
                for age in 0..=self.oldest {
                    let count = self.between(earlier, later, edition, age, shares);
                    self.row_mut(edition)[age] = count;
                }
            }
        }
    }

    fn between(
        &self,
        earlier: usize,
        later: usize,
        edition: usize,
        age: usize,
        shares: &[f64],
    ) -> f64 {
        let age_before = age.checked_sub(edition - earlier);
        let age_after = age + later - edition;
        let count_before = age_before.map_or(0.0, |age| self.row(earlier)[age]);
        let share_before = age_before.map_or(0.0, |age| shares[age]);
        let Some(count_after) = self.row(later).get(age_after) else {
            return count_before;
        };
        let gain = shares[age_after] - share_before;
        let evenly = (edition - earlier) as f64 / (later - earlier) as f64;
        let progress = if gain > 1e-9 {
            (shares[age] - share_before) / gain
        } else {
            evenly
        };
        count_before + progress * (count_after - count_before)
    }
}

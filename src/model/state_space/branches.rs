//! The hypotheses about one report. Branches that end in the same one are merged, and those that
//! cannot matter are dropped.

use super::hypothesis::Hypothesis;
use super::trace::{HypothesisKey, Trace, TraceLink};

/// Boxed, since a hypothesis is large and is moved far more often than it is made.
pub type Hypotheses = Vec<Box<Hypothesis>>;

/// The hypotheses about one report, as their branches are merged.
#[derive(Default)]
pub struct Branches {
    hypotheses: Hypotheses,
    /// The node that each branch is from, the label of its hypothesis, and its probability.
    links: Vec<(usize, HypothesisKey, f64)>,
    /// Their probability together.
    total: f64,
    /// The share of that below which a branch is dropped.
    pub negligible: f64,
    /// Those that have ended, for new ones to use.
    spare: Hypotheses,
}

impl Branches {
    /// A hypothesis to be overwritten.
    pub fn spare(&mut self) -> Box<Hypothesis> {
        self.spare.pop().unwrap_or_default()
    }

    /// Takes back one that has `ended`.
    pub fn recycle(&mut self, ended: Box<Hypothesis>) {
        self.spare.push(ended);
    }

    /// Whether a branch of this `probability` can still matter.
    pub fn admits(&self, probability: f64) -> bool {
        probability > self.negligible * self.total
    }

    pub fn add(&mut self, from: usize, branch: Box<Hypothesis>) {
        let probability = branch.probability;
        if !self.admits(probability) {
            return self.recycle(branch);
        }
        self.total += probability;
        self.links.push((from, branch.label, probability));
        let same = self
            .hypotheses
            .iter_mut()
            .find(|other| other.label == branch.label);
        let Some(merged) = same else {
            return self.hypotheses.push(branch);
        };
        merged.probability += probability;
        let share = probability / merged.probability;
        merged.estimate.bank.merge(&branch.estimate.bank, share);
        self.recycle(branch);
    }

    /// Adds those that matter to the new `hypotheses`, the likeliest first, and links them in
    /// `trace`. Together they have this `share` of the probability.
    pub fn settle(&mut self, share: f64, hypotheses: &mut Hypotheses, trace: &mut Trace) {
        self.hypotheses
            .sort_by(|a, b| b.probability.total_cmp(&a.probability));
        let least = self.negligible * self.total;
        let notable = self
            .hypotheses
            .partition_point(|kept| kept.probability > least);
        // Among many alike, even the likeliest may have a small share.
        while self.hypotheses.len() > notable.max(1) {
            self.spare.extend(self.hypotheses.pop());
        }
        let total: f64 = self.hypotheses.iter().map(|kept| kept.probability).sum();
        for mut kept in self.hypotheses.drain(..) {
            let to = trace.nodes.len() + hypotheses.len();
            for &(from, end, own) in &self.links {
                if end == kept.label {
                    let share = own / kept.probability;
                    trace.links.push(TraceLink { from, to, share });
                }
            }
            kept.probability = share * kept.probability / total;
            hypotheses.push(kept);
        }
        self.links.clear();
        self.total = 0.0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_likeliest_of_many_negligible_hypotheses_is_kept() {
        let mut branches = Branches {
            negligible: 0.3,
            ..Branches::default()
        };
        // Each is admitted beside those before it, and has under 0.3 of all four.
        for (scenario, probability) in [1.0, 1.1, 1.0, 1.0].into_iter().enumerate() {
            let mut branch = branches.spare();
            branch.label.scenario = scenario;
            branch.probability = probability;
            branches.add(0, branch);
        }
        let mut kept = Hypotheses::new();
        branches.settle(0.5, &mut kept, &mut Trace::default());
        let kept = kept
            .iter()
            .map(|kept| (kept.label.scenario, kept.probability));
        assert_eq!(kept.collect::<Vec<_>>(), [(1, 0.5)]);
    }
}

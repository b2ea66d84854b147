//! Merging the branches that end in the same hypothesis, and dropping those that cannot matter.

use super::hypothesis::Hypothesis;
use super::trace::{HypothesisKey, Trace, TraceLink};

/// The hypotheses about one report, as their branches are merged.
#[derive(Default)]
pub struct Branches {
    hypotheses: Vec<Hypothesis>,
    /// The node that each branch is from, the label of its hypothesis, and its probability.
    links: Vec<(usize, HypothesisKey, f64)>,
    /// Their probability together.
    total: f64,
    /// The share of that below which a branch is dropped.
    pub negligible: f64,
}

impl Branches {
    /// Whether a branch of this `probability` can still matter.
    pub fn admits(&self, probability: f64) -> bool {
        probability > self.negligible * self.total
    }

    pub fn add(&mut self, from: usize, branch: Hypothesis) {
        let probability = branch.probability;
        if !self.admits(probability) {
            return;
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
    }

    /// Adds those that matter to the new `hypotheses`, the likeliest first, and links them in
    /// `trace`. Together they have this `share` of the probability.
    pub fn settle(&mut self, share: f64, hypotheses: &mut Vec<Hypothesis>, trace: &mut Trace) {
        let least = self.negligible * self.total;
        self.hypotheses.retain(|kept| kept.probability > least);
        self.hypotheses
            .sort_by(|a, b| b.probability.total_cmp(&a.probability));
        let total: f64 = self.hypotheses.iter().map(|kept| kept.probability).sum();
        for (to, mut kept) in
            (trace.nodes.len() + hypotheses.len()..).zip(self.hypotheses.drain(..))
        {
            let leading_here = self.links.iter().filter(|(_, end, _)| *end == kept.label);
            trace
                .links
                .extend(leading_here.map(|&(from, _, own)| TraceLink {
                    from,
                    to,
                    share: own / kept.probability,
                }));
            kept.probability = share * kept.probability / total;
            hypotheses.push(kept);
        }
        self.links.clear();
        self.total = 0.0;
    }
}

//! Merging the branches that end in the same hypothesis, and dropping those that cannot matter.

use super::hypothesis::Hypothesis;
use super::trace::{Link, Trace};

/// The hypotheses about one report, as their branches are merged.
#[derive(Default)]
pub struct Branches {
    hypotheses: Vec<Hypothesis>,
    /// The node that each branch is from, the position of its hypothesis, and its probability.
    links: Vec<(usize, usize, f64)>,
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
        let same = self
            .hypotheses
            .iter()
            .position(|other| other.label == branch.label);
        self.links
            .push((from, same.unwrap_or(self.hypotheses.len()), probability));
        let Some(same) = same else {
            return self.hypotheses.push(branch);
        };
        let merged = &mut self.hypotheses[same];
        merged.probability += probability;
        let share = probability / merged.probability;
        merged.estimate.bank.merge(&branch.estimate.bank, share);
    }

    /// Adds those that matter to the new `hypotheses`, the likeliest first, and links them in
    /// `trace`. Together they have this `share` of the probability.
    pub fn settle(&mut self, share: f64, hypotheses: &mut Vec<Hypothesis>, trace: &mut Trace) {
        let probability = |position: &usize| self.hypotheses[*position].probability;
        let mut kept: Vec<usize> = (0..self.hypotheses.len()).collect();
        kept.retain(|position| self.admits(probability(position)));
        kept.sort_by(|a, b| probability(b).total_cmp(&probability(a)));
        let total: f64 = kept.iter().map(probability).sum();

        for (to, position) in (trace.nodes.len() + hypotheses.len()..).zip(&kept) {
            let leading_here = self.links.iter().filter(|(_, end, _)| end == position);
            trace.links.extend(leading_here.map(|&(from, _, own)| Link {
                from,
                to,
                share: own / probability(position),
            }));
            hypotheses.push(Hypothesis {
                probability: share * probability(position) / total,
                ..self.hypotheses[*position].clone()
            });
        }
        self.hypotheses.clear();
        self.links.clear();
        self.total = 0.0;
    }
}

//! What the filter leaves for the smoother: a graph of the hypotheses about each report.

use super::regime::Regime;
use super::row::FilterRow;
use super::trend::{Shock, TrendState};
use std::ops::Range;

/// What tells hypotheses apart.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct HypothesisKey {
    pub regime: Regime,
    /// The position of its scenario of completeness.
    pub scenario: usize,
    /// The position of the first report whose cases are, or were until now, withheld.
    pub since: Option<usize>,
}

/// One hypothesis after one report, as the smoother needs it.
#[derive(Debug, Clone, Copy)]
pub struct TraceNode {
    pub label: HypothesisKey,
    /// Given the reports so far.
    pub probability: f64,
    /// Its state at the report's anchor, for each level of process noise.
    pub row: FilterRow,
    /// Their mixture, and the exponential of its level.
    pub state: TrendState,
    pub incidence: f64,
    pub overdispersion: f64,
    pub jump: Shock,
    /// The last days, whose reports it takes to say nothing.
    pub withheld_days: f64,
    /// How far growth has carried the level over them.
    pub withheld_rise: f64,
}

/// A branch from a node of one report to a node of the next.
#[derive(Debug, Clone, Copy)]
pub struct TraceLink {
    pub from: usize,
    pub to: usize,
    /// Its share of the later node's probability.
    pub share: f64,
}

/// What the filter found at each report.
#[derive(Default)]
pub struct Trace {
    pub nodes: Vec<TraceNode>,
    pub links: Vec<TraceLink>,
    /// For each report, where its nodes end, and the links that lead to them.
    pub ends: Vec<(usize, usize)>,
}

impl Trace {
    /// The positions of the nodes of the report at `position`.
    pub fn nodes_of(&self, position: usize) -> Range<usize> {
        self.ends[position].0..self.ends[position + 1].0
    }

    /// The links that lead to them.
    pub fn links_to(&self, position: usize) -> &[TraceLink] {
        &self.links[self.ends[position].1..self.ends[position + 1].1]
    }
}

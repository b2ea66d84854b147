//! What the filter leaves for the smoother: a graph of the hypotheses about each report.

use super::bank::Row;
use super::regime::Regime;
use super::trend::{Shock, State};
use std::ops::Range;

/// What tells hypotheses apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Label {
    pub regime: Regime,
    /// The position of its scenario of completeness.
    pub scenario: usize,
    /// The position of the first report whose cases are, or were until now, withheld.
    pub since: Option<usize>,
}

/// One hypothesis after one report, as the smoother needs it.
#[derive(Debug, Clone, Copy)]
pub struct Node {
    pub label: Label,
    /// Given the reports so far.
    pub probability: f64,
    /// Its state at the report's anchor, for each level of process noise.
    pub row: Row,
    /// Their mixture, and the exponential of its level.
    pub state: State,
    pub incidence: f64,
    pub overdispersion: f64,
    pub jump: Shock,
    /// The last days, whose reports it takes to say nothing.
    pub withheld_days: f64,
}

/// A branch from a node of one report to a node of the next.
#[derive(Debug, Clone, Copy)]
pub struct Link {
    pub from: usize,
    pub to: usize,
    /// Its share of the later node's probability.
    pub share: f64,
}

/// What the filter found at each report.
#[derive(Default)]
pub struct Trace {
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
    /// For each report, where its nodes end, and the links that lead to them.
    pub ends: Vec<(usize, usize)>,
}

impl Trace {
    /// The positions of the nodes of the report at `position`.
    pub fn nodes_of(&self, position: usize) -> Range<usize> {
        self.ends[position].0..self.ends[position + 1].0
    }

    /// The links that lead to them.
    pub fn links_to(&self, position: usize) -> &[Link] {
        &self.links[self.ends[position].1..self.ends[position + 1].1]
    }
}

//! The nested regions of a file.

use crate::input::Result;
use crate::input::cases::account::{Account, Disposition, Tally, TotalCheck};
use crate::input::cases::reports::Reports;
use crate::input::choice::Counts;
use crate::text::quoted;
use rayon::prelude::*;

/// A region, and where its counts come from.
#[derive(Debug)]
pub struct Node {
    /// Its levels, joined by ` / `.
    pub name: String,
    /// The regions directly under it, all of which come later in the list.
    pub children: Vec<usize>,
    /// Its own rows. Without any, it is the sum of its children.
    pub own: Option<Result<Reports>>,
    /// Whether it is a total of some of its siblings, and so no part of their parent.
    pub is_subtotal: bool,
}

impl Node {
    /// Its own reports, if it has usable ones.
    pub fn reports(&self) -> Option<&Reports> {
        self.own.as_ref()?.as_ref().ok()
    }

    /// Whether it is the total of no other region.
    pub fn is_smallest(&self) -> bool {
        self.children.is_empty() && !self.is_subtotal
    }
}

/// A file's regions.
pub struct RegionTree {
    /// Each before those under it.
    pub nodes: Vec<Node>,
    /// Whether the first is the total of all the others.
    pub has_total: bool,
    /// The rows that add up all of a table's days.
    pub grand_totals: Tally,
}

impl RegionTree {
    /// The regions that lie under no other.
    pub fn roots(&self) -> Vec<usize> {
        let children = self.nodes.iter().flat_map(|node| &node.children);
        let nested: foldhash::HashSet<usize> = children.copied().collect();
        (0..self.nodes.len())
            .filter(|node| !nested.contains(node))
            .collect()
    }

    /// The sum of the smallest regions' counts as written.
    pub fn in_smallest_regions(&self) -> f64 {
        let smallest = self.nodes.par_iter().filter(|node| node.is_smallest());
        let reports = smallest.filter_map(Node::reports);
        let sums: Vec<f64> = reports.map(|reports| reports.counts().sum()).collect();
        sums.iter().sum()
    }

    /// Enters its regions' rows in `account`, and compares the file's own totals with their parts.
    pub fn enter_in(&self, account: &mut Account, counts: Counts) {
        account.add(Disposition::Aside, self.grand_totals);
        if counts != Counts::Daily {
            // The sum of running totals, or of a rate, is no number of cases.
            account.comparisons.clear();
        }
        for node in &self.nodes {
            let Some(reports) = node.reports() else {
                continue;
            };
            let fate = if node.is_smallest() {
                Disposition::Counted
            } else {
                Disposition::OwnTotal
            };
            account.add(fate, reports.tally);
            if !node.children.is_empty() && counts != Counts::Rate {
                account.comparisons.push(TotalCheck {
                    name: quoted(&node.name),
                    stated: self.cases(node, counts),
                    parts: self.in_parts(node, counts),
                });
            }
        }
    }

    /// All the cases of `node`.
    fn cases(&self, node: &Node, counts: Counts) -> f64 {
        match (node.reports(), counts) {
            (Some(reports), Counts::Daily | Counts::Rate) => reports.counts().sum(),
            (Some(reports), Counts::Cumulative) => reports.counts().next_back().unwrap_or(0.0),
            (None, _) => self.in_parts(node, counts),
        }
    }

    fn in_parts(&self, node: &Node, counts: Counts) -> f64 {
        let children = node.children.iter().map(|child| &self.nodes[*child]);
        let parts = children.filter(|child| !child.is_subtotal);
        parts.map(|part| self.cases(part, counts)).sum()
    }
}

//! The regions as a tree, with those under each in a given order.

use super::status::Status;
use crate::model::rt::Trend;

/// Which region lies under which. A region that only repeats the one under it is left out.
pub struct StatusTree<'a> {
    /// The regions under no other.
    pub roots: Vec<&'a Status>,
    /// By position in the file.
    children: Vec<Vec<&'a Status>>,
    parents: Vec<Option<&'a Status>>,
}

impl<'a> StatusTree<'a> {
    /// The tree of all of a file's `statuses`. Siblings keep the order that they have there.
    pub fn new(statuses: &[&'a Status]) -> Self {
        let mut in_file_order = statuses.to_vec();
        in_file_order.sort_by_key(|status| status.position);
        let size = in_file_order.last().map_or(0, |last| last.position + 1);
        let mut parents = vec![None; size];
        let mut line: Vec<&Status> = Vec::new();
        for status in in_file_order {
            line.retain(|above| above.depth < status.depth);
            parents[status.position] = line.iter().rfind(|above| !above.is_echo).copied();
            line.push(status);
        }
        let mut tree = Self {
            roots: Vec::new(),
            children: vec![Vec::new(); size],
            parents,
        };
        for status in statuses.iter().filter(|status| !status.is_echo) {
            match tree.parents[status.position] {
                Some(parent) => tree.children[parent.position].push(status),
                None => tree.roots.push(status),
            }
        }
        tree
    }

    /// The regions directly under `status`.
    pub fn children(&self, status: &Status) -> &[&'a Status] {
        self.children
            .get(status.position)
            .map_or(&[], Vec::as_slice)
    }

    /// The region that `status` lies directly under.
    pub fn parent(&self, status: &Status) -> Option<&'a Status> {
        self.parents.get(status.position).copied().flatten()
    }

    /// The name of `status` without what its parent's name already says.
    pub fn short_name<'s>(&self, status: &'s Status) -> &'s str {
        let Some(parent) = self.parent(status) else {
            return &status.name;
        };
        let rest = status.name.strip_prefix(&parent.name);
        rest.and_then(|rest| rest.strip_prefix(" / "))
            .unwrap_or(&status.name)
    }

    /// The regions to set `status` among: those under it, or else those beside it.
    pub fn neighbours(&self, status: &Status) -> &[&'a Status] {
        let beside = match self.parent(status) {
            Some(parent) => self.children(parent),
            None => &self.roots,
        };
        let mut shown = status;
        if status.is_echo {
            // The region that it repeats stands in its place, and is the next of those in the file.
            let later = beside
                .iter()
                .copied()
                .filter(|other| other.position > status.position);
            shown = later.min_by_key(|other| other.position).unwrap_or(status);
        }
        let under = self.children(shown);
        if under.is_empty() { beside } else { under }
    }

    /// Where the smallest regions under `status` are heading.
    pub fn tally(&self, status: &Status) -> TrendCounts {
        let mut tally = TrendCounts::default();
        let mut waiting = self.children(status).to_vec();
        while let Some(below) = waiting.pop() {
            tally.count(below);
            waiting.extend(self.children(below));
        }
        tally
    }
}

/// How many of the smallest regions are heading each way.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct TrendCounts {
    /// Those that are or are likely growing.
    pub growing: usize,
    /// Those with no clear direction.
    pub stable: usize,
    /// Those that are or are likely declining.
    pub declining: usize,
    /// Those with no estimate, or no recent report.
    pub unknown: usize,
}

impl TrendCounts {
    /// The tally of `statuses`.
    pub fn new<'a>(statuses: impl IntoIterator<Item = &'a Status>) -> Self {
        let mut tally = Self::default();
        for status in statuses {
            tally.count(status);
        }
        tally
    }

    fn count(&mut self, status: &Status) {
        match status.trend() {
            _ if status.is_parent => {}
            _ if status.has_dropped_out || status.is_unclear() => self.unknown += 1,
            Trend::NotEstimated => self.unknown += 1,
            Trend::Growing | Trend::LikelyGrowing => self.growing += 1,
            Trend::Stable => self.stable += 1,
            Trend::Declining | Trend::LikelyDeclining => self.declining += 1,
        }
    }

    /// How many were counted.
    pub fn total(self) -> usize {
        self.growing + self.stable + self.declining + self.unknown
    }
}

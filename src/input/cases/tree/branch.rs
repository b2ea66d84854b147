//! A region with those under it, while it is being settled which rows are totals.

use super::nodes::Node;
use super::totals::{self, OWN_ROWS_WITHIN};
use crate::input::Result;
use crate::input::cases::reports::{RegionRows, Reports};
use crate::input::cells::words::folded;
use crate::input::columns::vocabulary::is_total_name;
use crate::text::quoted;
use rayon::prelude::*;
use std::cmp::Ordering;
use std::collections::BTreeMap;

/// The name of rows that leave a level blank where others fill it.
pub const UNNAMED: &str = "(unnamed)";

/// What bears on how a file's regions nest.
#[derive(Debug, Clone, Copy)]
pub struct Nesting {
    /// Whether its rows are of several kinds of region.
    pub mixes_levels: bool,
    /// Whether each row is a case, so that a blank level is unknown and never a total.
    pub rows_are_cases: bool,
    /// Whether its values are a rate, so that no sum can show a total.
    pub is_of_rate: bool,
}

#[derive(Default)]
pub struct Branch {
    pub name: String,
    pub own: Option<Result<Reports>>,
    is_subtotal: bool,
    /// The position of its first row among the regions of the file.
    order: usize,
    /// Whether its regions were its siblings in the file, and so keep their names.
    is_a_group: bool,
    /// By folded name.
    pub children: BTreeMap<String, Branch>,
}

impl Branch {
    pub fn named(name: &str) -> Self {
        Self {
            name: name.into(),
            ..Self::default()
        }
    }

    fn child(&mut self, name: &str) -> &mut Self {
        let name = if name.is_empty() { UNNAMED } else { name };
        self.children
            .entry(folded(name))
            .or_insert_with(|| Self::named(name))
    }

    /// Puts `rows`, which come in this `order` in the file, where their path leads.
    pub fn insert(&mut self, order: usize, rows: RegionRows) {
        let mut branch = self;
        for level in &rows.path {
            branch = branch.child(level);
        }
        branch.order = order;
        branch.is_subtotal = rows.is_subtotal;
        match branch.own {
            None => branch.own = Some(rows.reports),
            Some(_) => branch.add_unnamed(rows.reports),
        }
    }

    /// Adds rows that belong to none of its named regions, as a smallest region of their own.
    fn add_unnamed(&mut self, reports: Result<Reports>) {
        let unnamed = self.child(UNNAMED);
        if unnamed.own.is_none() && unnamed.children.is_empty() {
            unnamed.own = Some(reports);
            return;
        }
        if let Some(earlier) = unnamed.own.take() {
            unnamed.add_unnamed(earlier);
        }
        let mut name = UNNAMED.to_owned();
        while unnamed.children.contains_key(&name) {
            name.push('+');
        }
        unnamed.child(&name).own = Some(reports);
    }

    /// Decides which rows, here and below, are totals. Gives the name that this region's had, if
    /// they stood among its children. The regions whose rows with a blank level are no total go
    /// into `with_unnamed`.
    pub fn settle(&mut self, nesting: Nesting, with_unnamed: &mut Vec<String>) -> Option<String> {
        if self.children.is_empty() {
            return None;
        }
        let settle_child = |(_, child): (&String, &mut Self)| {
            let mut below = Vec::new();
            child.settle(nesting, &mut below);
            below
        };
        with_unnamed.par_extend(self.children.par_iter_mut().flat_map_iter(settle_child));
        if self.own.is_some() && !nesting.rows_are_cases {
            let misfit = totals::misfit(&self.values(), &self.values_of_parts(), 1.0);
            if nesting.is_of_rate || misfit < OWN_ROWS_WITHIN {
                return None;
            }
        }
        if let Some(own) = self.own.take() {
            with_unnamed.push(quoted(&self.name));
            self.add_unnamed(own);
        }
        let key = self.total_child(nesting.rows_are_cases || nesting.is_of_rate)?;
        let mut total = self.children.remove(&key)?;
        // "India / Total" has been folded into "India" by now; "Total / Total" leaves a lone child.
        self.own = total.own.take();
        if self.own.is_none()
            && let Some((_, lone)) = total.children.pop_first()
        {
            self.own = lone.own;
        }
        Some(total.name)
    }

    /// Puts each run of children under the one next to it that is their total, here and below. A
    /// total of such totals takes them in turn.
    pub fn nest_subtotals(&mut self) {
        self.children.values_mut().for_each(Self::nest_subtotals);
        if self
            .children
            .values()
            .any(|child| !child.children.is_empty())
        {
            return;
        }
        let mut siblings: Vec<(String, Self)> =
            std::mem::take(&mut self.children).into_iter().collect();
        siblings.sort_by_key(|(_, child)| child.order);
        let mut sizes: Vec<f64> = siblings.iter().map(|(_, child)| child.size()).collect();
        while let Some((total, run)) = totals::find_subtotal(
            &sizes,
            |at| siblings[at].1.children.is_empty(),
            |at| siblings[at].1.values(),
        ) {
            let total = total.min(run.start);
            sizes.drain(run.clone());
            let parts = siblings.drain(run).collect();
            let (_, total) = &mut siblings[total];
            *total = Self {
                children: parts,
                is_subtotal: false,
                is_a_group: true,
                ..std::mem::take(total)
            };
        }
        self.children = siblings.into_iter().collect();
    }

    /// The children that add up to it.
    fn parts(&self) -> impl Iterator<Item = (&String, &Self)> {
        self.children.iter().filter(|(_, child)| !child.is_subtotal)
    }

    /// Whether it has just one series of rows.
    fn is_lone(&self) -> bool {
        let is_leaf = |child: &Self| child.children.is_empty();
        let has_one_leaf = self.children.len() == 1 && self.children.values().all(is_leaf);
        self.children.is_empty() || (self.own.is_none() && has_one_leaf)
    }

    /// The child that is the total of the others: by its name, or because it matches their sum
    /// period by period.
    fn total_child(&self, only_by_name: bool) -> Option<String> {
        if self.children.len() <= 1 {
            return None;
        }
        let lone = self.children.iter().filter(|(_, child)| child.is_lone());
        let candidates = lone.map(|(key, child)| TotalCandidate {
            key,
            is_named: is_total_name(key),
            size: child.size(),
        });
        let TotalCandidate { key, is_named, .. } = candidates.max_by(TotalCandidate::compare)?;
        if is_named || only_by_name {
            return is_named.then(|| key.clone());
        }
        let others = self.parts().filter(|(other, _)| *other != key);
        let others: Vec<&Self> = others.map(|(_, part)| part).collect();
        let others: Vec<Vec<f64>> = others.into_par_iter().map(Self::values).collect();
        totals::is_total_of(&self.children[key].values(), &others).then(|| key.clone())
    }

    /// The sum of the counts as written.
    fn size(&self) -> f64 {
        match &self.own {
            Some(own) => own.as_ref().map_or(0.0, |reports| reports.tally.sum),
            None => self.parts().map(|(_, part)| part.size()).sum(),
        }
    }

    /// The counts as written, by period.
    fn values(&self) -> Vec<f64> {
        let mut values = Vec::new();
        self.add_values_to(&mut values);
        values
    }

    /// The sum of those of its parts.
    fn values_of_parts(&self) -> Vec<f64> {
        let mut sums = Vec::new();
        for (_, part) in self.parts() {
            part.add_values_to(&mut sums);
        }
        sums
    }

    /// Adds its values to `sums`, which grow to hold them.
    fn add_values_to(&self, sums: &mut Vec<f64>) {
        let Some(own) = &self.own else {
            return self.parts().for_each(|(_, part)| part.add_values_to(sums));
        };
        let reports = own.as_ref().map_or(&[][..], |reports| &reports.latest);
        let periods = reports.last().map_or(0, |last| last.period as usize + 1);
        sums.resize(sums.len().max(periods), 0.0);
        for report in reports.iter().filter(|report| !report.count.is_nan()) {
            sums[report.period as usize] += report.count;
        }
    }

    /// Appends this region and those under it, and gives its position. The total's name is no part
    /// of theirs.
    pub fn flatten(self, prefix: Option<&str>, nodes: &mut Vec<Node>) -> usize {
        let name = format!("{}{}", prefix.unwrap_or(""), self.name);
        let prefix = match prefix {
            Some(own) if self.is_a_group => own.to_owned(),
            Some(_) => format!("{name} / "),
            None => String::new(),
        };
        let position = nodes.len();
        let has_parts = self.parts().next().is_some();
        nodes.push(Node {
            name,
            children: Vec::new(),
            own: self.own,
            is_subtotal: self.is_subtotal,
        });
        for mut child in self.children.into_values() {
            // Totals of nothing that the file lists are its smallest regions.
            child.is_subtotal &= has_parts;
            let child = child.flatten(Some(&prefix), nodes);
            nodes[position].children.push(child);
        }
        position
    }
}

/// A child that may be the total of the others.
struct TotalCandidate<'a> {
    key: &'a String,
    /// Whether its name is one for a total.
    is_named: bool,
    size: f64,
}

impl TotalCandidate<'_> {
    /// A name for a total counts first, and then the size.
    fn compare(&self, other: &Self) -> Ordering {
        let by_name = self.is_named.cmp(&other.is_named);
        by_name.then(self.size.total_cmp(&other.size))
    }
}

//! Nesting regions, without counting twice the totals that a file gives itself.
//!
//! | File | Job |
//! |---|---|
//! | `totals` | Tells whether some counts are the total of others |
//! | `branch` | Settles which rows are totals |
//! | `nodes` | The finished [`RegionTree`] |

mod branch;
mod nodes;
mod totals;

pub use branch::Nesting;
pub use nodes::{Node, RegionTree};

use super::account::Tally;
use super::reports::RegionRows;
use crate::input::Notes;
use crate::input::columns::vocabulary::{CONTINENTS, is_total_name};
use crate::text::listed;
use branch::{Branch, UNNAMED};

/// The name of the sum of everything, and of a file without regions.
pub const ALL: &str = "All";

/// Nests the regions of `rows`.
pub fn nest(mut rows: Vec<RegionRows>, nesting: Nesting, notes: &mut Notes) -> RegionTree {
    let grand_totals = remove_grand_totals(&mut rows);
    for rows in &mut rows {
        while rows.path.pop_if(|level| level.is_empty()).is_some() {}
    }
    if rows.len() == 1 {
        return RegionTree {
            nodes: vec![lone_node(rows.remove(0))],
            has_total: true,
            grand_totals,
        };
    }
    let mut root = Branch::named(ALL);
    for (order, rows) in rows.into_iter().enumerate() {
        root.insert(order, rows);
    }
    let mut with_unnamed = Vec::new();
    let total = root.settle(nesting, &mut with_unnamed);
    if !nesting.rows_are_cases && !nesting.is_of_rate {
        root.nest_subtotals();
    }
    if !with_unnamed.is_empty() && !nesting.rows_are_cases {
        notes.warn(format!(
            "Rows with a blank region under {} do not match the sum of the named ones, so they \
             are added to them as \"{UNNAMED}\".",
            listed(with_unnamed, 5)
        ));
    }
    let has_total = root.own.is_some() || !(nesting.mixes_levels || has_continents(&root));
    let mut nodes = Vec::new();
    if has_total {
        root.name = total.unwrap_or(root.name);
        root.flatten(None, &mut nodes);
    } else {
        notes.warn(
            "The file mixes kinds of region, so there is no total: adding them would count cases \
             twice. --where keeps one kind.",
        );
        for branch in root.children.into_values() {
            branch.flatten(Some(""), &mut nodes);
        }
    }
    RegionTree {
        nodes,
        has_total,
        grand_totals,
    }
}

/// The region of a file that has only these `rows`.
fn lone_node(rows: RegionRows) -> Node {
    let name = if rows.path.is_empty() {
        ALL.into()
    } else {
        rows.path.join(" / ")
    };
    Node {
        name,
        children: Vec::new(),
        own: Some(rows.reports),
        is_subtotal: false,
    }
}

/// Whether continents stand among the many regions under `root`.
fn has_continents(root: &Branch) -> bool {
    let is_continent = |name: &&String| CONTINENTS.contains(&name.as_str());
    root.children.keys().filter(is_continent).count() > 1 && root.children.len() > 10
}

/// A lone row called "Total" under a long table adds up its days, not its regions.
fn remove_grand_totals(rows: &mut Vec<RegionRows>) -> Tally {
    let length = |rows: &RegionRows| rows.usable().map_or(0, |reports| reports.latest.len());
    let is_long = rows.iter().any(|rows| length(rows) > 2);
    let is_grand_total = |rows: &mut RegionRows| {
        is_long && length(rows) == 1 && rows.path.iter().any(|level| is_total_name(level))
    };
    let mut removed = Tally::default();
    for total in rows.extract_if(.., is_grand_total) {
        if let Ok(reports) = total.reports {
            removed += reports.tally;
        }
    }
    removed
}

//! The order, filter, folds and selection of regions, which their list, their map and the `n` and
//! `p` keys share.

use crate::analysis::status::{Status, StatusFigures};
use crate::analysis::status_tree::{StatusTree, TrendCounts};
use crate::input::cases::ALL;
use crate::live::Board;
use crate::output::words;
use chrono::Datelike;
use std::collections::BTreeMap;
use std::sync::Arc;

/// A file with no more regions than this starts with all of them unfolded.
const FEW_REGIONS: usize = 30;

/// What the regions are sorted by.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Order {
    /// Most worrying first.
    #[default]
    Worry,
    /// Highest R_t first.
    R,
    /// Most cases first.
    Cases,
    /// Most cases for each resident first.
    Rate,
    /// Steepest rise first.
    Change,
    /// Earliest peak first, which shows on the map how a wave moved.
    Peak,
    /// Alphabetically.
    Name,
}

impl Order {
    /// The orders that there are, with or without known residents.
    pub fn all(has_rates: bool) -> Vec<Self> {
        let all = [
            Self::Worry,
            Self::R,
            Self::Cases,
            Self::Rate,
            Self::Change,
            Self::Peak,
            Self::Name,
        ];
        all.into_iter()
            .filter(|order| has_rates || *order != Self::Rate)
            .collect()
    }

    /// The words for it.
    pub fn label(self) -> &'static str {
        match self {
            Self::Worry => "most worrying first",
            Self::R => "by R_t",
            Self::Cases => "by the last 7 days",
            Self::Rate => "by cases per 100,000",
            Self::Change => "by change",
            Self::Peak => "earliest peak first",
            Self::Name => "by name",
        }
    }

    /// What is to be largest at the top.
    fn measure(self, figures: &StatusFigures) -> Option<f64> {
        match self {
            Self::R => Some(figures.estimate?.mean),
            Self::Cases => Some(figures.likely_week()),
            Self::Rate => figures.per_100_000(figures.likely_week()),
            Self::Change => figures.change,
            Self::Peak => Some(-f64::from(figures.peak.date.num_days_from_ce())),
            Self::Worry | Self::Name => None,
        }
    }
}

/// Whether any region of `ranking` has known residents.
pub fn has_rates(ranking: &[Arc<Status>]) -> bool {
    ranking.iter().any(|status| {
        status
            .figures
            .as_ref()
            .is_ok_and(|figures| figures.residents.is_some())
    })
}

/// One line of the list.
pub struct ListRow<'a> {
    /// Its region.
    pub status: &'a Status,
    /// Its name, without what the rows above it say.
    pub name: String,
    /// How far it is indented.
    pub depth: usize,
    /// Whether the regions under it are shown, if there are any.
    pub is_open: Option<bool>,
    /// Where those are heading.
    pub below: TrendCounts,
}

/// How the regions are listed.
#[derive(Debug, Clone, Default)]
pub struct RegionList {
    /// The order.
    pub order: Order,
    /// Whether it is reversed.
    pub reversed: bool,
    /// Whether only the smallest regions are listed, in one order across their parents.
    pub is_flat: bool,
    /// Text that a region's name must hold.
    pub filter: String,
    /// Whether keys go into the filter.
    pub is_typing: bool,
    /// The chosen region, by name, so that it stays chosen when the order changes. The first if
    /// none.
    pub chosen: Option<String>,
    /// Whether each region that the user has folded or unfolded is open.
    pub folds: BTreeMap<String, bool>,
}

impl RegionList {
    /// `ranking`, which comes most worrying first, in the chosen order.
    fn sorted<'a>(&self, ranking: &'a [Arc<Status>]) -> Vec<&'a Status> {
        let mut sorted: Vec<&Status> = ranking.iter().map(AsRef::as_ref).collect();
        let measure = |status: &Status| {
            status
                .figures
                .as_ref()
                .ok()
                .and_then(|figures| self.order.measure(figures))
                .unwrap_or(f64::NEG_INFINITY)
        };
        match self.order {
            Order::Worry => {}
            Order::Name => sorted.sort_by_cached_key(|status| status.name.to_lowercase()),
            _ => sorted.sort_by(|a, b| measure(b).total_cmp(&measure(a))),
        }
        if self.reversed {
            sorted.reverse();
        }
        sorted
    }

    /// The rows that are shown. The chosen region is never folded away.
    pub fn rows<'a>(&self, board: &'a Board) -> Vec<ListRow<'a>> {
        self.arrange(board, false)
    }

    /// The rows that there would be with nothing folded.
    pub fn all_rows<'a>(&self, board: &'a Board) -> Vec<ListRow<'a>> {
        self.arrange(board, true)
    }

    fn arrange<'a>(&self, board: &'a Board, unfolded: bool) -> Vec<ListRow<'a>> {
        let ranking = &board.ranking;
        let named = |status: &Status, name: &str| match (name == ALL, status.is_parent) {
            (true, true) => "All regions".into(),
            (true, false) => words::title(status, &board.settings),
            (false, _) => name.into(),
        };
        let sorted = self.sorted(ranking);
        let tree = StatusTree::new(&sorted);
        if self.is_flat || !self.filter.is_empty() {
            let wanted = self.filter.to_lowercase();
            let is_listed = |status: &&Status| {
                !(self.is_flat && status.is_parent) && status.name.to_lowercase().contains(&wanted)
            };
            let row = |status: &'a Status| ListRow {
                status,
                name: named(status, &status.name),
                depth: 0,
                is_open: None,
                below: tree.tally(status),
            };
            return sorted.iter().copied().filter(is_listed).map(row).collect();
        }
        let chosen = sorted
            .iter()
            .find(|status| Some(&status.name) == self.chosen.as_ref());
        let above_chosen =
            std::iter::successors(chosen.and_then(|chosen| tree.parent(chosen)), |above| {
                tree.parent(above)
            });
        let above_chosen: Vec<usize> = above_chosen.map(|status| status.position).collect();
        let is_open = |status: &Status, depth: usize| {
            let at_first = ranking.len() <= FEW_REGIONS || depth == 0 && tree.roots.len() == 1;
            unfolded
                || above_chosen.contains(&status.position)
                || *self.folds.get(&status.name).unwrap_or(&at_first)
        };
        let mut rows = Vec::new();
        let mut waiting: Vec<(&Status, usize)> =
            tree.roots.iter().rev().map(|root| (*root, 0)).collect();
        while let Some((status, depth)) = waiting.pop() {
            let children = tree.children(status);
            let is_open = (!children.is_empty()).then(|| is_open(status, depth));
            rows.push(ListRow {
                status,
                name: named(status, tree.short_name(status)),
                depth,
                is_open,
                below: tree.tally(status),
            });
            if is_open == Some(true) {
                waiting.extend(children.iter().rev().map(|child| (*child, depth + 1)));
            }
        }
        rows
    }

    /// The position of the chosen region among `rows`.
    pub fn position(&self, rows: &[ListRow]) -> usize {
        rows.iter()
            .position(|row| Some(&row.status.name) == self.chosen.as_ref())
            .unwrap_or(0)
    }
}

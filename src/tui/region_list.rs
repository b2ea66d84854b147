//! The order, filter and selection of regions, which the Regions window and the `n` and `p` keys share.

use crate::analysis::status::{Figures, Status};
use std::sync::Arc;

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
    /// Steepest rise first.
    Change,
    /// Alphabetically.
    Name,
}

impl Order {
    /// Every order.
    pub const ALL: [Self; 5] = [Self::Worry, Self::R, Self::Cases, Self::Change, Self::Name];

    /// The words for it.
    pub fn label(self) -> &'static str {
        ["most worrying first", "by R_t", "by cases", "by change", "by name"][self as usize]
    }
}

/// How the regions are listed.
#[derive(Debug, Clone, Default)]
pub struct RegionList {
    /// The order.
    pub order: Order,
    /// Whether it is reversed.
    pub reversed: bool,
    /// Text that a region's name must hold.
    pub filter: String,
    /// Whether keys go into the filter.
    pub is_typing: bool,
    /// The chosen region, by name, so that it stays chosen when the order changes. The first if none.
    pub chosen: Option<String>,
}

impl RegionList {
    /// The regions of `ranking`, which comes most worrying first, as they are listed.
    pub fn arrange<'a>(&self, ranking: &'a [Arc<Status>]) -> Vec<&'a Status> {
        let wanted = self.filter.to_lowercase();
        let mut listed: Vec<&Status> = ranking
            .iter()
            .map(AsRef::as_ref)
            .filter(|status| wanted.is_empty() || status.name.to_lowercase().contains(&wanted))
            .collect();
        let mut descending = |pick: fn(&Figures) -> Option<f64>| {
            let value = |status: &Status| status.figures.as_ref().ok().and_then(pick).unwrap_or(f64::NEG_INFINITY);
            listed.sort_by(|a, b| value(b).total_cmp(&value(a)));
        };
        match self.order {
            Order::Worry => {}
            Order::R => descending(|figures| Some(figures.estimate?.mean)),
            Order::Cases => descending(|figures| Some(figures.week)),
            Order::Change => descending(|figures| figures.change),
            Order::Name => listed.sort_by_cached_key(|status| status.name.to_lowercase()),
        }
        if self.reversed {
            listed.reverse();
        }
        listed
    }

    /// The position of the chosen region in `listed`.
    pub fn position(&self, listed: &[&Status]) -> usize {
        listed.iter().position(|status| Some(&status.name) == self.chosen.as_ref()).unwrap_or(0)
    }
}

//! What is usual in each region of a file, for one week, in the light of its siblings.

use super::fits::{Fits, Fitted};
use crate::model::aberration::{Baseline, BaselineBasis, Excess, Prior};
use crate::model::nowcast::Nowcast;
use crate::model::series::tidy;
use std::sync::OnceLock;

/// Each region's baseline for one week, fitted when it is first asked for.
#[derive(Debug)]
pub struct Baselines {
    fits: Fits,
    /// How many weeks before the file's last that week is.
    back: usize,
    /// For each region, the one that it shares with its siblings, if it is pooled with them.
    parent_of: Vec<Option<usize>>,
    /// Each region's from its own counts.
    own: Vec<OnceLock<Option<Box<Baseline>>>>,
    /// What the regions under each have in common.
    priors: Vec<OnceLock<Option<Prior>>>,
}

impl Baselines {
    /// Those of the week so many weeks `back`, from the weeks before it.
    pub fn new(fits: Fits, parent_of: Vec<Option<usize>>, back: usize) -> Self {
        Self {
            own: parent_of.iter().map(|_| OnceLock::new()).collect(),
            priors: parent_of.iter().map(|_| OnceLock::new()).collect(),
            fits,
            back,
            parent_of,
        }
    }

    /// The same of the week so many weeks `back`.
    pub fn earlier(&self, back: usize) -> Self {
        Self::new(self.fits.clone(), self.parent_of.clone(), back)
    }

    fn alone(&self, position: usize) -> Option<&Baseline> {
        let fit = || {
            let weeks = self.fits.get(position).ok()?.weeks;
            Baseline::fit(|back| weeks.filed(self.back + back).exp_m1()).map(Box::new)
        };
        self.own[position].get_or_init(fit).as_deref()
    }

    fn prior_under(&self, parent: usize) -> Option<Prior> {
        *self.priors[parent].get_or_init(|| {
            let is_child = |position: &usize| {
                self.parent_of[*position] == Some(parent)
                    && !self.fits.data.regions[*position].is_echo
            };
            let children = self.fits.data.under(parent).filter(is_child);
            let seasonal = children
                .filter_map(|child| self.alone(child))
                .filter(|baseline| baseline.basis == BaselineBasis::Seasons);
            Prior::among(&seasonal.map(Baseline::estimates).collect::<Vec<_>>())
        })
    }

    /// The baseline of the region at `position`, unless too little is known.
    pub fn get(&self, position: usize) -> Option<Baseline> {
        let alone = self.alone(position)?;
        let parent = self.parent_of[position].filter(|_| alone.basis == BaselineBasis::Seasons);
        match parent.and_then(|parent| self.prior_under(parent)) {
            Some(prior) => Some(alone.under(prior)),
            None => Some(alone.clone()),
        }
    }

    /// How the week of `own` stands against it, in the file's unit.
    pub fn excess(&self, own: Fitted) -> Option<Excess> {
        let count = |back: usize| final_count(own, self.back + back);
        let excess = Excess::new(&self.get(own.position)?, count)?;
        Some(excess.times(own.series.unit().amount(1.0, 7)))
    }
}

/// The effective cases of the week so many weeks `back`: as filed, or their nowcast while they are
/// still filling up. NaN if they are unknown.
fn final_count(own: Fitted, back: usize) -> f64 {
    let Fitted { series, fit, .. } = own;
    let filed = tidy(own.weeks.filed(back).exp_m1());
    let end = (series.len() + own.region.days_behind).saturating_sub(7 * back);
    if filed.is_nan() || end <= series.first_provisional() {
        return filed;
    }
    Nowcast::new(series, fit, end - 7..end).spread().median / series.unit().amount(1.0, 7)
}

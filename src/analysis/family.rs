//! What the regions of one file tell about each other: their parents' R_t, and the lessons of their
//! common past.

use super::panics::contained;
use crate::input::cases::{Dataset, Region};
use crate::model::outlook::Simulation;
use crate::model::outlook::forecast::{Forecast, HORIZONS, Learner, Member};
use crate::model::rt::adaptive::Present;
use crate::model::rt::pooling::{self, Siblings};
use crate::model::rt::{Estimate, Method};
use crate::model::serial::SerialInterval;
use crate::model::series::{Series, shift};
use crate::model::weeks::Weeks;
use chrono::NaiveDate;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

/// A region's share of its parent is that of this many days.
const SHARE_DAYS: i64 = 28;

/// A region with several under it.
#[derive(Debug)]
struct Parent {
    /// Where it stands by its own counts, unpooled.
    present: Present,
    siblings: Siblings,
}

/// A file's regions, as they bear on each other's figures.
#[derive(Debug)]
pub struct Family {
    data: Arc<Dataset>,
    interval: SerialInterval,
    /// For each region, the nearest above it that has others too. All are `None` without pooling.
    parent_of: Vec<Option<usize>>,
    parents: BTreeMap<usize, Parent>,
    /// What all of them teach together, unless each is on its own.
    learner: Option<Learner>,
}

/// For each region of `data`, the first of those that are the same series, where some only repeat
/// one under them.
fn originals(data: &Dataset) -> Vec<usize> {
    let mut originals: Vec<usize> = (0..data.regions.len()).collect();
    for (position, parent) in data.parents().into_iter().enumerate() {
        if let Some(parent) = parent
            && data.regions[parent].is_echo
        {
            originals[position] = originals[parent];
        }
    }
    originals
}

impl Family {
    /// The family of `data`. Without `pooling`, each region stands alone.
    pub fn of(data: Arc<Dataset>, interval: &SerialInterval, pooling: bool) -> Self {
        let alone = Self {
            parent_of: vec![None; data.regions.len()],
            data,
            interval: interval.clone(),
            parents: BTreeMap::new(),
            learner: None,
        };
        if pooling && alone.data.regions.len() > 1 {
            alone.pooled()
        } else {
            alone
        }
    }

    fn pooled(mut self) -> Self {
        let originals = originals(&self.data);
        let above = self.data.parents();
        let parent_of = |original: &usize| above[*original].map(|parent| originals[parent]);
        self.parent_of = originals.iter().map(parent_of).collect();
        let plain_weeks: Vec<Weeks> = self.data.regions.par_iter().map(weeks_of).collect();
        self.parents = self.work_out_parents(&originals, &plain_weeks);
        let member = |(position, weeks)| self.member(position, originals[position], weeks);
        let members = plain_weeks.into_iter().enumerate().map(member).collect();
        self.learner = Some(Learner::new(members, HORIZONS));
        self
    }

    /// Each usable region that others draw on, by its position.
    fn work_out_parents(&self, originals: &[usize], weeks: &[Weeks]) -> BTreeMap<usize, Parent> {
        let mut children: BTreeMap<usize, Vec<&Weeks>> = BTreeMap::new();
        for (position, own_weeks) in weeks.iter().enumerate() {
            if originals[position] == position
                && let Some(parent) = self.parent_of[position]
            {
                children.entry(parent).or_default().push(own_weeks);
            }
        }
        let parent = |(position, children): (usize, Vec<&Weeks>)| {
            let series = self.region(position).series()?;
            let present = contained(|| Present::of(series, &self.interval)).ok()?;
            // Like is compared with like: none of these weeks has been brought up to date.
            let siblings = Siblings::of(&children, &weeks[position], &self.interval);
            Some((position, Parent { present, siblings }))
        };
        children.into_par_iter().filter_map(parent).collect()
    }

    /// The region at `position` as the learner sees it. A parent's last `weeks` are brought up to
    /// date.
    fn member(&self, position: usize, original: usize, mut weeks: Weeks) -> Member {
        if let Some(parent) = self.parents.get(&position)
            && !self.region(position).is_stale()
        {
            weeks = weeks.brought_up_to(&parent.present.course, self.data.cadence);
        }
        let parent = self.parent_of[position];
        let ancestors = std::iter::successors(parent, |above| self.parent_of[*above]);
        Member {
            weeks,
            parent: parent.unwrap_or(position),
            whole: ancestors.last().unwrap_or(position),
            original,
        }
    }

    /// The region at `position`.
    pub fn region(&self, position: usize) -> &Region {
        &self.data.regions[position]
    }

    /// The serial interval that it was worked out with.
    pub fn interval(&self) -> &SerialInterval {
        &self.interval
    }

    /// The position of the region that the one at `position` draws on, if any.
    pub fn parent_of(&self, position: usize) -> Option<usize> {
        self.parent_of[position].filter(|parent| self.parents.contains_key(parent))
    }

    /// Where the region at `position`, whose `series` this is, stands.
    pub fn present(&self, position: usize, series: &Series) -> Present {
        let mut present = match self.parents.get(&position) {
            Some(known) => known.present.clone(),
            None => Present::of(series, &self.interval),
        };
        if let Some(parent) = self.parent_of(position) {
            let theirs = &self.parents[&parent].present.estimates;
            self.pool(position, &mut present.estimates, theirs);
        }
        present
    }

    /// Today's adaptive R_t of the region at `position`, as its status line has it.
    pub fn latest_estimate(&self, position: usize) -> Option<Estimate> {
        let series = self.region(position).series()?;
        self.present(position, series).latest().copied()
    }

    /// The adaptive R_t of every day of the region that the one at `position` draws on. Empty if
    /// there is none.
    pub fn parents_history(&self, position: usize) -> Vec<Estimate> {
        let parent = self.parent_of(position);
        match parent.and_then(|parent| self.region(parent).series()) {
            Some(series) => Method::ADAPTIVE.estimate(series, &self.interval, 0),
            None => Vec::new(),
        }
    }

    /// Draws the adaptive `estimates` of the region at `position` toward those of its `parent`.
    pub fn pool(&self, position: usize, estimates: &mut [Estimate], parent: &[Estimate]) {
        let Some(above) = self.parent_of(position) else {
            return;
        };
        let Some(own) = self.region(position).series() else {
            return;
        };
        let Some(theirs) = self.region(above).series() else {
            return;
        };
        let share = |date| recent_cases(own, date) / recent_cases(theirs, date).max(1.0);
        pooling::pool(estimates, parent, &self.parents[&above].siblings, share);
    }

    /// The forecast of the region at `position`, whose `series` stands at `present`.
    pub fn forecast<'a>(
        &'a self,
        position: usize,
        series: &'a Series,
        present: &Present,
        size: Simulation,
    ) -> Forecast<'a> {
        let region = self.region(position);
        // A stale region's weeks do not end when the others' do.
        let Some(learner) = self.learner.as_ref().filter(|_| !region.is_stale()) else {
            let passed_over = region.days_passed_over();
            return Forecast::alone(series, &self.interval, present, passed_over, size);
        };
        let weeks = learner.weeks(position).clone();
        let now = weeks.brought_up_to(&present.course, series.cadence());
        let lessons = learner.lessons(position, &now);
        Forecast::new(series, &self.interval, present, lessons, size)
    }
}

/// The cases of `series` on `date` and the [`SHARE_DAYS`] before it.
fn recent_cases(series: &Series, date: NaiveDate) -> f64 {
    let Some(last) = series.day_of(date) else {
        return 0.0;
    };
    let first = series.day_of(shift(date, -SHARE_DAYS)).unwrap_or(0);
    series.cases()[first..=last].iter().sum()
}

/// The weeks of `region`, counted back from the last day of its file.
fn weeks_of(region: &Region) -> Weeks {
    let weeks = |series| Weeks::of(series, region.days_passed_over(), region.days_behind);
    region.series().map_or_else(Weeks::default, weeks)
}

//! What the regions of one file tell about each other: their parents' R_t, and the lessons of their common past.

use super::contain::contained;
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
    /// Its own last estimates, unpooled.
    estimates: Vec<Estimate>,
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

/// For each region of `data`, the first of those that are the same series, where some only repeat one under them.
fn originals(data: &Dataset) -> Vec<usize> {
    let mut originals: Vec<usize> = (0..data.regions.len()).collect();
    for (position, parent) in data.parents().into_iter().enumerate() {
        if let Some(parent) = parent.filter(|parent| data.regions[*parent].is_echo) {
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
        let regions = &self.data.regions;
        let (originals, above) = (originals(&self.data), self.data.parents());
        self.parent_of = originals
            .iter()
            .map(|original| above[*original].map(|parent| originals[parent]))
            .collect();
        let mut children: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for position in (0..regions.len()).filter(|position| originals[*position] == *position) {
            if let Some(parent) = self.parent_of[position] {
                children.entry(parent).or_default().push(position);
            }
        }
        let read = |(position, region): (usize, &Region)| {
            let series = region.series().filter(|_| children.contains_key(&position));
            let present =
                series.and_then(|series| contained(|| Present::of(series, &self.interval)).ok());
            let weeks = weeks_of(region, region.days_behind);
            match present.as_ref().filter(|_| !region.is_stale()) {
                Some(now) => (weeks.brought_up_to(&now.course, self.data.cadence), present),
                None => (weeks, present),
            }
        };
        let (weeks, mut presents): (Vec<Weeks>, Vec<Option<Present>>) =
            regions.par_iter().enumerate().map(read).unzip();
        for (parent, children) in &children {
            let regions: Vec<&Weeks> = children.iter().map(|child| &weeks[*child]).collect();
            // Like is compared with like: the regions' weeks have not been brought up to date.
            let whole = &self.data.regions[*parent];
            let siblings = Siblings::of(
                &regions,
                &weeks_of(whole, whole.days_behind),
                &self.interval,
            );
            if let Some(Present { estimates, .. }) = presents[*parent].take() {
                self.parents.insert(
                    *parent,
                    Parent {
                        estimates,
                        siblings,
                    },
                );
            }
        }
        let member = |(position, weeks): (usize, Weeks)| {
            let line =
                std::iter::successors(self.parent_of[position], |above| self.parent_of[*above]);
            let (parent, whole) = (
                self.parent_of[position].unwrap_or(position),
                line.last().unwrap_or(position),
            );
            Member {
                weeks,
                parent,
                whole,
                original: originals[position],
            }
        };
        self.learner = Some(Learner::new(
            weeks.into_iter().enumerate().map(member).collect(),
            HORIZONS,
        ));
        self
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
        let mut present = Present::of(series, &self.interval);
        if let Some(parent) = self.parent_of(position) {
            self.pool(
                position,
                &mut present.estimates,
                &self.parents[&parent].estimates,
            );
        }
        present
    }

    /// The adaptive R_t of every day of the region that the one at `position` draws on. Empty if there is none.
    pub fn parents_history(&self, position: usize) -> Vec<Estimate> {
        let series = self
            .parent_of(position)
            .and_then(|parent| self.region(parent).series());
        series.map_or_else(Vec::new, |series| {
            Method::ADAPTIVE.estimate(series, &self.interval, 0)
        })
    }

    /// Draws the adaptive `estimates` of the region at `position` toward those of its `parent`.
    pub fn pool(&self, position: usize, estimates: &mut [Estimate], parent: &[Estimate]) {
        let Some(above) = self.parent_of(position) else {
            return;
        };
        let (Some(own), Some(theirs)) =
            (self.region(position).series(), self.region(above).series())
        else {
            return;
        };
        let cases_to = |series: &Series, date: NaiveDate| {
            let first = series.day_of(shift(date, -SHARE_DAYS)).unwrap_or(0);
            series
                .day_of(date)
                .map_or(0.0, |last| series.cases()[first..=last].iter().sum())
        };
        pooling::pool(estimates, parent, &self.parents[&above].siblings, |date| {
            cases_to(own, date) / cases_to(theirs, date).max(1.0)
        });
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
        let up_to_date = |weeks: Weeks| weeks.brought_up_to(&present.course, series.cadence());
        // A stale region's weeks do not end when the others' do.
        let lessons = match self.learner.as_ref().filter(|_| !region.is_stale()) {
            Some(learner) => {
                learner.lessons(position, &up_to_date(learner.weeks(position).clone()))
            }
            None => Learner::alone(weeks_of(region, 0), size.days.div_ceil(7))
                .lessons(0, &up_to_date(weeks_of(region, 0))),
        };
        Forecast::new(series, &self.interval, present, lessons, size)
    }
}

fn weeks_of(region: &Region, days_behind: usize) -> Weeks {
    region.series().map_or_else(Weeks::default, |series| {
        Weeks::of(series, region.days_passed_over(), days_behind)
    })
}

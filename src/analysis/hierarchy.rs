//! What the regions of one file tell about each other: their parents' growth, and the record of
//! their common past.

use super::baselines::Baselines;
use super::fits::{Fits, Fitted};
use super::serial::SerialChoice;
use crate::input::cases::Dataset;
use crate::model::forecasting::Simulation;
use crate::model::forecasting::forecast::{Forecast, Forecaster, PanelMember};
use crate::model::pooling::Siblings;
use crate::model::rt::Estimate;
use crate::model::rt::adaptive::{Adaptive, first_period};
use crate::model::rt::renewal::LogR;
use crate::model::serial::SerialInterval;
use crate::model::weeks::Weeks;
use crate::stats::normal::Gaussian;
use crate::stats::sample::Sorted;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;

/// The forecaster learns from every region of a file that has at most so many, and otherwise from a
/// sample of so many.
const WHOLE_PANEL: usize = 80;
const PANEL_SAMPLE: usize = 40;

/// Parts that exceed their whole hold cases that it does not, as when one is handed the others'
/// running totals. They tell it nothing once the excess is this share of it.
const EXCESS_OF_PARTS: f64 = 0.25;

/// A file's regions, as they bear on each other's figures. Every R_t and forecast goes through it.
#[derive(Debug)]
pub struct Hierarchy {
    pub fits: Fits,
    pub interval: SerialInterval,
    /// Whether that is the disease's. If not, its estimates are of weekly growth, and are no R.
    pub gives_r: bool,
    /// For each region, the nearest above it that has others too. All are `None` without pooling.
    parent_of: Vec<Option<usize>>,
    /// The regions under each parent, and how they lie about it, once that has been asked for.
    siblings: BTreeMap<usize, (Vec<usize>, OnceLock<Siblings>)>,
    /// The positions of the regions that add up to each. An echo has those of the one it repeats.
    parts: Vec<Vec<usize>>,
    /// The positions of the regions that repeat no other, and of those that the forecaster learns
    /// from; none without pooling.
    pub distinct: Vec<usize>,
    panel: Vec<usize>,
    /// What all of those teach together, once a forecast has been asked for.
    forecaster: OnceLock<Forecaster>,
    /// What is usual for the last week, once that has been asked for.
    baselines: OnceLock<Baselines>,
}

/// The region that a `child` draws on.
#[derive(Clone, Copy)]
struct Parent<'a> {
    child: Fitted<'a>,
    fitted: Fitted<'a>,
    siblings: &'a Siblings,
}

impl Parent<'_> {
    /// Its period that is this `period` of the child.
    fn same_period(&self, period: usize) -> Option<usize> {
        let days = (self.child.series.start() - self.fitted.series.start()).num_days();
        period.checked_add_signed(days as isize / self.child.fit.period_days as isize)
    }

    /// The child's `own` growth rate in one of its periods, shrunk toward `theirs`.
    fn shrink(&self, period: usize, own: Gaussian, theirs: Gaussian) -> Option<Gaussian> {
        let Fitted { fit, region, .. } = self.child;
        let whole = self.fitted.fit.periods.get(self.same_period(period)?)?;
        let share = f64::from(fit.periods[period].trend / whole.trend);
        let days_back = (fit.periods.len() - 1 - period) * fit.period_days + region.days_behind;
        Some(self.siblings.shrink(own, theirs, share, days_back))
    }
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

/// What each case of `part` adds to `whole`. For a rate, that goes by their residents.
fn weight_in(whole: Fitted, part: Fitted) -> f64 {
    if !whole.series.unit().is_rate() {
        return 1.0;
    }
    let [of_whole, of_part] =
        [whole, part].map(|own| Some(own.series.residents()? * own.series.unit().amount(1.0, 1)));
    of_part
        .zip(of_whole)
        .map_or(0.0, |(part, whole)| part / whole)
}

impl Hierarchy {
    /// The hierarchy of `fits`. Without `pooling`, each region stands alone.
    pub fn new(fits: Fits, serial: &SerialChoice, pooling: bool) -> Self {
        let regions = fits.data.regions.len();
        let mut hierarchy = Self {
            fits,
            interval: serial.interval.clone(),
            gives_r: serial.gives_r,
            parent_of: vec![None; regions],
            siblings: BTreeMap::new(),
            parts: vec![Vec::new(); regions],
            distinct: Vec::new(),
            panel: Vec::new(),
            forecaster: OnceLock::new(),
            baselines: OnceLock::new(),
        };
        if pooling && regions > 1 {
            hierarchy.pool();
        }
        hierarchy
    }

    fn pool(&mut self) {
        let originals = originals(&self.fits.data);
        let above = self.fits.data.parents();
        let parent_of = |original: &usize| above[*original].map(|parent| originals[parent]);
        self.parent_of = originals.iter().map(parent_of).collect();

        let distinct: Vec<usize> = (0..originals.len())
            .filter(|position| originals[*position] == *position)
            .collect();
        self.panel = self.choose_panel(&distinct);
        let mut children: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for position in &distinct {
            if let Some(parent) = self.parent_of[*position] {
                children.entry(parent).or_default().push(*position);
            }
        }
        self.distinct = distinct;
        let is_a_part = |child: &usize| !self.fits.data.regions[*child].is_subtotal;
        let parts = |original: &usize| {
            children
                .get(original)
                .into_iter()
                .flatten()
                .copied()
                .filter(is_a_part)
                .collect()
        };
        self.parts = originals.iter().map(parts).collect();
        self.siblings = children
            .into_iter()
            .map(|(parent, children)| (parent, (children, OnceLock::new())))
            .collect();
    }

    /// All of the `distinct` regions, or of very many an even sample with all that lie above those.
    /// One region's forecast then needs no more models than these.
    fn choose_panel(&self, distinct: &[usize]) -> Vec<usize> {
        if distinct.len() <= WHOLE_PANEL {
            return distinct.to_vec();
        }
        let sampled = (0..PANEL_SAMPLE)
            .map(|stratum| distinct[(2 * stratum + 1) * distinct.len() / (2 * PANEL_SAMPLE)]);
        let lineages = sampled.flat_map(|position| {
            std::iter::successors(Some(position), |position| self.parent_of[*position])
        });
        Vec::from_iter(lineages.collect::<BTreeSet<usize>>())
    }

    /// How the regions under `parent` lie about it.
    fn siblings_under(&self, parent: Fitted) -> Option<&Siblings> {
        let (children, siblings) = self.siblings.get(&parent.position)?;
        if siblings.get().is_none() {
            self.fits.prepare(children.iter().copied());
        }
        let fit = || {
            let usable = children
                .iter()
                .filter_map(|child| Some(self.fits.get(*child).ok()?.weeks));
            Siblings::fit(&usable.collect::<Vec<&Weeks>>(), parent.weeks)
        };
        Some(siblings.get_or_init(fit))
    }

    /// What is usual in each region for the last week.
    pub fn baselines(&self) -> &Baselines {
        self.baselines
            .get_or_init(|| Baselines::new(self.fits.clone(), self.parent_of.clone(), 0))
    }

    /// The region that `own` draws on, if any.
    fn parent<'a>(&'a self, own: Fitted<'a>) -> Option<Parent<'a>> {
        let fitted = self.above(own)?;
        Some(Parent {
            child: own,
            fitted,
            siblings: self.siblings_under(fitted)?,
        })
    }

    fn above(&self, own: Fitted) -> Option<Fitted<'_>> {
        self.fits.get(self.parent_of[own.position]?).ok()
    }

    /// The adaptive R_t of `own` over its last `days` days.
    pub fn estimates(&self, own: Fitted, days: usize) -> Vec<Estimate> {
        let parent = self.parent(own).map(|parent| {
            let fit = parent.fitted.fit;
            let first = first_period(fit, days.max(1) + own.region.days_behind);
            (parent, LogR::new(fit, &self.interval, first))
        });
        // Log R over the mean serial interval is close to a daily growth rate.
        let generation = self.interval.mean();
        let pooled = |period: usize, log_r: Gaussian| {
            let (parent, theirs) = parent.as_ref()?;
            let theirs = theirs.get(parent.same_period(period)?)?;
            let [own, theirs] = [log_r, theirs].map(|log_r| log_r.times(generation.recip()));
            Some(parent.shrink(period, own, theirs)?.times(generation))
        };
        let adaptive = Adaptive::new(own.series, own.fit, &self.interval);
        adaptive.last_days(days, |period, log_r| pooled(period, log_r).unwrap_or(log_r))
    }

    /// Today's adaptive R_t of the region at `position`, as its status line has it.
    pub fn latest_estimate(&self, position: usize) -> Option<Estimate> {
        self.estimates(self.fits.get(position).ok()?, 0).pop()
    }

    /// `own` as the forecaster sees it.
    fn member<'a>(&'a self, own: Fitted<'a>) -> PanelMember<'a> {
        PanelMember {
            weeks: own.weeks,
            parent: self.above(own).map(|parent| parent.weeks),
        }
    }

    /// The usable regions at `positions`, as the forecaster sees them.
    pub fn members(&self, positions: &[usize]) -> Vec<PanelMember<'_>> {
        let usable = positions
            .iter()
            .filter_map(|position| self.fits.get(*position).ok());
        usable.map(|own| self.member(own)).collect()
    }

    /// Calls `read` with the forecaster of `own` for so many `weeks`: the whole file's, or without
    /// pooling its own.
    fn with_forecaster<T>(
        &self,
        own: Fitted,
        weeks: usize,
        read: impl FnOnce(&Forecaster) -> T,
    ) -> T {
        if self.panel.is_empty() {
            return read(&Forecaster::fit(&[self.member(own)], weeks));
        }
        self.fits.prepare(self.panel.iter().copied());
        let members = || self.members(&self.panel);
        let forecaster = self
            .forecaster
            .get_or_init(|| Forecaster::untrained(&members()));
        if !forecaster.is_trained(weeks) {
            forecaster.train(&members(), weeks);
        }
        read(forecaster)
    }

    /// The forecast of `own`.
    pub fn forecast<'a>(&'a self, own: Fitted<'a>, size: Simulation) -> Forecast<'a> {
        self.forecast_of_weeks(own, size, size.days.div_ceil(7) + 1)
    }

    /// The next week of `own`, as that forecast has it.
    pub fn next_week(&self, own: Fitted, size: Simulation) -> Sorted {
        let forecast = self.forecast_of_weeks(own, Simulation { days: 7, ..size }, 1);
        forecast.by_week().swap_remove(0)
    }

    fn forecast_of_weeks<'a>(
        &'a self,
        own: Fitted<'a>,
        size: Simulation,
        weeks: usize,
    ) -> Forecast<'a> {
        let branches = self.with_forecaster(own, weeks, |forecaster| {
            let mut branches = forecaster.branches(self.member(own), own.fit, weeks);
            for (ahead, shift) in self
                .toward_parts(forecaster, own, weeks)
                .into_iter()
                .enumerate()
            {
                for branch in &mut branches {
                    branch.weeks[ahead].median += shift;
                }
            }
            branches
        });
        Forecast::new(own.series, own.fit, &self.interval, branches, size)
    }

    /// The smallest regions of `own` whose data are as recent as its own.
    fn reporting_parts(&self, own: Fitted) -> Vec<Fitted<'_>> {
        let mut waiting = self.parts[own.position].clone();
        let mut smallest = Vec::new();
        while let Some(position) = waiting.pop() {
            waiting.extend(&self.parts[position]);
            smallest.extend(self.parts[position].is_empty().then_some(position));
        }
        self.fits.prepare(smallest.iter().copied());
        let usable = smallest
            .into_iter()
            .filter_map(|position| self.fits.get(position).ok());
        usable
            .filter(|part| part.weeks.behind == own.weeks.behind)
            .collect()
    }

    /// How far each of the first `weeks` weeks of `own` is moved toward the sum of its smallest
    /// regions, as far as they make it up (bottom-up reconciliation).
    fn toward_parts(&self, forecaster: &Forecaster, own: Fitted, weeks: usize) -> Vec<f64> {
        let medians = |region: Fitted| forecaster.medians(self.member(region), region.fit, weeks);
        let last_week = |region: Fitted| region.fit.last_days(7).iter().sum::<f64>();
        let mut in_parts = 0.0;
        let mut ahead = vec![0.0; weeks];
        for part in self.reporting_parts(own) {
            let weight = weight_in(own, part);
            in_parts += weight * last_week(part);
            for (sum, median) in ahead.iter_mut().zip(medians(part)) {
                *sum += weight * median.exp_m1().max(0.0);
            }
        }
        if in_parts == 0.0 {
            return Vec::new();
        }
        let coverage = in_parts / last_week(own);
        let agreement = 1.0 - (coverage - 1.0) / EXCESS_OF_PARTS;
        let made_up = coverage.min(agreement).max(0.0);
        let shift =
            |(by_parts, alone): (f64, f64)| made_up * ((by_parts / coverage).ln_1p() - alone);
        ahead.into_iter().zip(medians(own)).map(shift).collect()
    }

    /// What the forecast of `own` leans on, in a sentence.
    pub fn forecast_basis(&self, own: Fitted) -> String {
        let sources = self.with_forecaster(own, usize::MAX, |forecaster| {
            forecaster.sources(self.member(own))
        });
        let mut names = vec!["the trend here"];
        names.extend(sources.other_regions.then_some("other regions"));
        names.extend(sources.earlier_years.then_some("earlier years"));
        names.extend(own.series.people_left().map(|_| "the people left"));
        let advice = if sources.own_range {
            ""
        } else {
            "Plan for the top of the range: the past here is too short to fit it. "
        };
        format!("{advice}The forecast follows {}.", names.join(", "))
    }
}

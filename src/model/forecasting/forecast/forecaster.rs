//! The forecast's regressions, fitted to the past of one file.
//!
//! The filter gives each region's state at the end of every past week, as it was known then. What
//! came in the weeks after is regressed on that.

use super::features::{self, CommonTerms, PastTerms, RegionContext};
use super::prior::{HORIZONS, PRIOR};
use super::regression::{Coefficients, Shrinkage, TrainingExample};
use super::weekly::{ForecastBranch, WeekPredictive};
use crate::model::observation::reliability;
use crate::model::state_space::{Component, Filtered, StateSpaceFit};
use crate::model::weeks::{ForecastOrigin, Weeks};
use crate::stats::linear::dot;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::OnceLock;

/// The weeks that are learnt from, whose weight halves in the second number.
const MEMORY_WEEKS: usize = 208;
const HALF_LIFE_WEEKS: f64 = 104.0;

/// Regions rise and fall together, so one week of many tells as much as this many examples, and one
/// of a few as much as their number.
const FULL_WEEK: f64 = 5.0;

/// More examples than this are thinned.
const MOST_EXAMPLES: usize = 3000;

/// How firmly the coefficients are held to the prior, and in how many rounds they are fitted.
const MEDIAN_SHRINKAGE: f64 = 10.0;
const SCALE_SHRINKAGE: f64 = 8.0;
const ROUNDS: usize = 5;

/// New errors exceed the fitted ones by this share, times the root of the weeks ahead: the further
/// ahead, the more the examples overlap, and the fewer they count for.
const OPTIMISM: f64 = 0.05;

/// Beyond the last regression, each week's change is this share of the one before, and the scale
/// grows with this power of the horizon.
const LATER_DECAY: f64 = 0.5;
const LATER_SCALE_POWER: f64 = 0.75;

/// A source is named once it moves a week by this much, and the range is said to be the file's own
/// from this weight of examples.
const WORTH_NAMING: f64 = 0.02;
const OWN_RANGE_FROM: f64 = 50.0;

/// One region of a file.
#[derive(Debug, Clone, Copy)]
pub struct PanelMember<'a> {
    pub weeks: &'a Weeks,
    /// Those of the region that it lies under.
    pub parent: Option<&'a Weeks>,
}

/// What a region's forecast leans on, beyond its own state.
#[derive(Debug, Clone, Copy)]
pub struct ForecastBasis {
    pub other_regions: bool,
    pub earlier_years: bool,
    /// Whether its range is mostly from the file's own past.
    pub own_range: bool,
}

/// The regressions of one file.
#[derive(Debug)]
pub struct Forecaster {
    /// The means over its regions in each past week.
    common: Vec<Option<CommonTerms>>,
    /// The regression of each week ahead, once a forecast has needed it.
    horizons: [OnceLock<Regression>; HORIZONS],
}

/// The regression of one week ahead, fitted.
#[derive(Debug, Clone, Copy)]
struct Regression {
    coefficients: Coefficients,
    /// The weight of its examples.
    evidence: f64,
}

/// The last day of `fit`, under one hypothesis about it.
fn origin_of(component: &Component, fit: &StateSpaceFit) -> ForecastOrigin {
    ForecastOrigin::new(&Filtered {
        state: component.state,
        withheld_days: component.withheld_days,
        withheld_rise: component.withheld_rise,
        ..fit.weeks[0]
    })
}

impl Forecaster {
    /// Fits the past of `members`, of which none repeats another, for forecasts of so many `weeks`.
    pub fn fit(members: &[PanelMember], weeks: usize) -> Self {
        let forecaster = Self::untrained(members);
        forecaster.train(members, weeks);
        forecaster
    }

    /// Fits the regressions of the first `weeks` weeks in parallel, unless that is done. No lock may be
    /// held meanwhile. The `members` are those that it was made for.
    pub fn train(&self, members: &[PanelMember], weeks: usize) {
        let horizons = self.horizons[..weeks.min(HORIZONS)].par_iter();
        horizons.enumerate().for_each(|(before, horizon)| {
            horizon.get_or_init(|| self.regress(members, before + 1));
        });
    }

    /// Whether it has the regressions of the first `weeks` weeks.
    pub fn is_trained(&self, weeks: usize) -> bool {
        let mut wanted = self.horizons.iter().take(weeks);
        wanted.all(|horizon| horizon.get().is_some())
    }

    fn regress(&self, members: &[PanelMember], ahead: usize) -> Regression {
        let shrinkage = Shrinkage {
            of_median: MEDIAN_SHRINKAGE,
            of_scale: SCALE_SHRINKAGE,
        };
        let examples = self.examples(members, ahead);
        let prior = PRIOR[ahead - 1].rescaled(&examples, SCALE_SHRINKAGE);
        Regression {
            coefficients: prior.fit(&examples, shrinkage, ROUNDS),
            evidence: examples.iter().map(|example| example.weight).sum(),
        }
    }

    /// The coefficients of each week ahead: the prior's where it is not trained.
    fn coefficients(&self) -> impl Iterator<Item = &Coefficients> {
        let horizons = self.horizons.iter().zip(&PRIOR);
        horizons.map(|(horizon, prior)| horizon.get().map_or(prior, |fitted| &fitted.coefficients))
    }

    /// The one that `members` have before their past is seen.
    pub fn untrained(members: &[PanelMember]) -> Self {
        let longest = members.iter().map(|member| member.weeks.len()).max();
        // The regions of a rate may have no total, and are each other's peers all the same.
        let are_peers = members.len() > 1 && members.iter().all(|member| member.parent.is_none());
        let parts = members
            .iter()
            .filter(|member| are_peers || member.parent.is_some());
        let regions: Vec<&Weeks> = parts.map(|member| member.weeks).collect();
        let weeks = 0..longest.unwrap_or(0).clamp(1, MEMORY_WEEKS);
        Self {
            common: weeks.map(|back| CommonTerms::new(&regions, back)).collect(),
            horizons: Default::default(),
        }
    }

    fn past<'a>(&self, member: PanelMember<'a>, back: usize, ahead: usize) -> PastTerms<'a> {
        let context = RegionContext {
            own: member.weeks,
            parent: member.parent,
            common: self.common.get(back).copied().flatten(),
            back,
        };
        PastTerms::new(context, ahead)
    }

    /// What the past of `member` tells of each of its first `weeks` weeks that has a regression.
    fn past_by_horizon<'a>(&self, member: PanelMember<'a>, weeks: usize) -> Vec<PastTerms<'a>> {
        let past = |ahead: usize| self.past(member, member.weeks.behind, ahead);
        (1..=weeks.min(HORIZONS)).map(past).collect()
    }

    /// Each past week of `members` whose outcome so many weeks `ahead` is known, thinned evenly.
    pub fn examples(&self, members: &[PanelMember], ahead: usize) -> Vec<TrainingExample> {
        let mut usable = Vec::new();
        for back in ahead..self.common.len() {
            let first = usable.len();
            for member in members {
                let is_known = !member.weeks.filed(back - ahead).is_nan();
                if let Some(origin) = member
                    .weeks
                    .origin(back)
                    .filter(|origin| is_known && origin.cases >= 1.0)
                {
                    usable.push((*member, back, origin, reliability(origin.cases)));
                }
            }
            let regions: f64 = usable[first..].iter().map(|(.., weight)| weight).sum();
            let recency = (-(back as f64) / HALF_LIFE_WEEKS).exp2();
            for (.., weight) in &mut usable[first..] {
                *weight *= recency / (1.0 + regions / FULL_WEEK);
            }
        }
        let step = usable.len().div_ceil(MOST_EXAMPLES).max(1);
        let example =
            |&(member, back, origin, weight): &(PanelMember, usize, &ForecastOrigin, f64)| {
                TrainingExample {
                    features: self.past(member, back, ahead).features(origin),
                    outcome: member.weeks.filed(back - ahead),
                    weight: weight * step as f64,
                }
            };
        usable.iter().step_by(step).map(example).collect()
    }

    /// The first `weeks` weeks after `member`, whose model is `fit`, under each hypothesis about its
    /// last day.
    pub fn branches(
        &self,
        member: PanelMember,
        fit: &StateSpaceFit,
        weeks: usize,
    ) -> Vec<ForecastBranch> {
        let past = self.past_by_horizon(member, weeks);
        let branch = |component: &Component| ForecastBranch {
            probability: component.probability,
            weeks: self.predict(&past, &origin_of(component, fit), weeks),
        };
        fit.today.iter().map(branch).collect()
    }

    /// The median of each of those weeks, on the log scale, as the likeliest hypothesis has it.
    pub fn medians(&self, member: PanelMember, fit: &StateSpaceFit, weeks: usize) -> Vec<f64> {
        let likeliest = fit
            .today
            .iter()
            .max_by(|a, b| a.probability.total_cmp(&b.probability));
        let past = self.past_by_horizon(member, weeks);
        let predicted =
            likeliest.map(|component| self.predict(&past, &origin_of(component, fit), weeks));
        predicted
            .into_iter()
            .flatten()
            .map(|week| week.median)
            .collect()
    }

    /// The first `weeks` weeks after this `past`, from the state `now`.
    fn predict(
        &self,
        past: &[PastTerms],
        now: &ForecastOrigin,
        weeks: usize,
    ) -> Vec<WeekPredictive> {
        let mut predictions: Vec<WeekPredictive> = Vec::with_capacity(weeks);
        for ((ahead, past), coefficients) in (1_u32..).zip(past).zip(self.coefficients()) {
            let mut week = coefficients.predict(&past.features(now));
            week.scale *= 1.0 + OPTIMISM * f64::from(ahead).sqrt();
            predictions.push(week);
        }
        for ahead in HORIZONS + 1..=weeks {
            let [before, last] = [predictions[ahead - 3], predictions[ahead - 2]];
            predictions.push(WeekPredictive {
                median: last.median + LATER_DECAY * (last.median - before.median),
                scale: last.scale * (ahead as f64 / (ahead - 1) as f64).powf(LATER_SCALE_POWER),
            });
        }
        predictions
    }

    /// What the forecast of `member` leans on.
    pub fn sources(&self, member: PanelMember) -> ForecastBasis {
        let back = member.weeks.behind;
        let moves = |regressors: Range<usize>| {
            let by_horizon = (1..)
                .zip(self.coefficients())
                .filter_map(|(ahead, coefficients)| {
                    let features = self
                        .past(member, back, ahead)
                        .features(member.weeks.origin(back)?);
                    Some(dot(
                        &features.of_median[regressors.clone()],
                        &coefficients.of_median[regressors.clone()],
                    ))
                });
            by_horizon.map(f64::abs).any(|moved| moved > WORTH_NAMING)
        };
        ForecastBasis {
            other_regions: moves(features::OF_OTHERS),
            earlier_years: moves(features::OF_EARLIER_YEARS),
            own_range: self.horizons[0]
                .get()
                .is_some_and(|next_week| next_week.evidence > OWN_RANGE_FROM),
        }
    }
}

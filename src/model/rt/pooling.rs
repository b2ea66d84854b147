//! A small region's R_t, drawn toward its parent's as far as the parent's regions have really moved together.

use super::Estimate;
use crate::model::likelihood::{Belief, Mixture};
use crate::model::serial::SerialInterval;
use crate::model::weeks::Weeks;
use crate::stats::normal::{self, Z_95};

/// How many weeks show how far regions move together.
const WEEKS: usize = 12;

/// Until they do, their weekly growth is taken to differ by this much, with the weight of this many regions' weeks.
const UNRELATED: f64 = 0.3;
const UNRELATED_WEIGHT: f64 = 4.0;

/// Regions differ on one day by this many times the variance that lasts for three weeks. With less, pooling
/// made the intervals of simulated unrelated regions too narrow.
const PASSING: f64 = 3.0;

/// The usual region's gap to its parent in weekly growth is half believed at this size. Smaller ones are mostly noise.
const TRIFLING_GAP: f64 = 0.1;

/// No regions are more alike in weekly growth than this.
const CLOSEST: f64 = 0.05;

/// A week's growth counts half at this many cases,
const HALF_TELLING: f64 = 30.0;
/// and a gap to the parent's counts as no wider than this.
const WIDEST_GAP: f64 = 1.0;

/// The chance that a region goes its own way on any day, and the variance of its log R about the parent's if so.
const CHANCE_ALONE: f64 = 0.1;
const VARIANCE_ALONE: f64 = 0.16;

/// Between these chances of growth, a region that is above its parent is left more and more to its own counts.
const OWN_ALARM: [f64; 2] = [0.7, 0.85];

/// How a parent's regions lie about it.
#[derive(Debug)]
pub struct Siblings {
    /// For each week back, how far the usual region's log R lies above the parent's. One large outbreak moves the
    /// parent, and says nothing of the others.
    offsets: Vec<f64>,
    /// The variance of their log R about the usual region's.
    spread: f64,
}

/// How much the growth of `weeks` tells over so many weeks from `back`.
fn telling(weeks: &Weeks, back: usize, count: usize) -> f64 {
    let cases = (back..=back + count)
        .map(|back| weeks.cases(back))
        .fold(f64::INFINITY, f64::min);
    cases / (cases + HALF_TELLING)
}

/// The weighted mean of `values` with their weights, once those of the regions that go their own way are drawn in.
fn robust_mean(values: impl Iterator<Item = (f64, f64)>, [prior, prior_weight]: [f64; 2]) -> f64 {
    let mut values: Vec<(f64, f64)> = values
        .filter(|(value, weight)| !value.is_nan() && *weight > 0.0)
        .collect();
    values.sort_by(|a, b| a.0.total_cmp(&b.0));
    let alone = (CHANCE_ALONE * values.len() as f64) as usize;
    let usual = |position: usize| values[position.clamp(alone, values.len() - 1 - alone)].0;
    let sum: f64 = values
        .iter()
        .enumerate()
        .map(|(position, (_, weight))| weight * usual(position))
        .sum();
    (prior * prior_weight + sum)
        / (prior_weight + values.iter().map(|(_, weight)| weight).sum::<f64>())
}

impl Siblings {
    /// How `regions` lie about their `parent`.
    pub fn of(regions: &[&Weeks], parent: &Weeks, interval: &SerialInterval) -> Self {
        let gap = |weeks: &Weeks, back: usize| {
            (weeks.growth(back) - parent.growth(back)).clamp(-WIDEST_GAP, WIDEST_GAP)
        };
        let usual_gap = |back: usize| {
            robust_mean(
                regions
                    .iter()
                    .map(|weeks| (gap(weeks, back), telling(weeks, back, 1))),
                [0.0, 1.0],
            )
        };
        let usual: Vec<f64> = (0..parent.len().max(WEEKS + 2)).map(usual_gap).collect();
        let own_spread = |weeks: &&Weeks| {
            let apart = |back: usize| gap(weeks, back) - usual[back];
            // Noise in the counts makes neighbouring gaps opposite, and cancels here. A real difference lasts.
            let lasting = |back: usize| {
                apart(back + 1) * (apart(back) + apart(back + 1) + apart(back + 2)) / 3.0
            };
            let known = (0..WEEKS)
                .map(|back| (lasting(back), telling(weeks, back, 3).powi(2)))
                .filter(|week| !week.0.is_nan());
            let (sum, total) = known.fold((0.0, 0.0), |(sum, total), (value, weight)| {
                (sum + weight * value, total + weight)
            });
            (sum / total, total)
        };
        let weekly_spread = robust_mean(
            regions.iter().map(own_spread),
            [UNRELATED.powi(2), UNRELATED_WEIGHT],
        );
        let generation = interval.mean() / 7.0;
        Self {
            offsets: usual
                .iter()
                .map(|gap| generation * gap.powi(3) / (gap.powi(2) + TRIFLING_GAP.powi(2)))
                .collect(),
            spread: (PASSING * weekly_spread).max(CLOSEST.powi(2)) * generation.powi(2),
        }
    }

    /// The offset so many `days` before the end.
    fn offset(&self, days: i64) -> f64 {
        let weeks = days.max(0) as f64 / 7.0;
        let at = |back: usize| self.offsets.get(back).copied().unwrap_or(0.0);
        at(weeks as usize) * (1.0 - weeks.fract()) + at(weeks as usize + 1) * weeks.fract()
    }
}

fn belief(estimate: &Estimate) -> Belief {
    Belief {
        mean: estimate.median.ln(),
        variance: ((estimate.upper / estimate.lower).ln() / (2.0 * Z_95)).powi(2),
    }
}

/// The logarithm of the density of a `gap` that has this `variance`.
fn ln_density(gap: f64, variance: f64) -> f64 {
    normal::ln_pdf(gap / variance.sqrt()) - 0.5 * variance.ln()
}

/// Draws each of the `own` estimates toward the `parent`'s of the same day. This one of the `siblings` holds
/// `share_on` a date of its cases.
pub fn pool(
    own: &mut [Estimate],
    parent: &[Estimate],
    siblings: &Siblings,
    share_on: impl Fn(chrono::NaiveDate) -> f64,
) {
    let Some(last) = parent.last() else { return };
    for estimate in own {
        let Ok(same_day) = parent.binary_search_by_key(&estimate.date, |other| other.date) else {
            continue;
        };
        // The parent's estimate is in part this region's own, which must not count twice.
        let others = (1.0 - share_on(estimate.date)).max(0.01);
        let theirs = belief(&parent[same_day]);
        let prior = Belief {
            mean: theirs.mean + siblings.offset((last.date - estimate.date).num_days()),
            variance: (theirs.variance + siblings.spread) / others.powi(2),
        };
        if !parent[same_day].is_doubtful()
            && (belief(estimate).variance + prior.variance).is_normal()
        {
            *estimate = Estimate::log_normal(
                estimate.date,
                drawn_toward(estimate, prior),
                estimate.doubts,
            );
        }
    }
}

fn drawn_toward(estimate: &Estimate, prior: Belief) -> Belief {
    let own = belief(estimate);
    let gap = prior.mean - own.mean;
    let variance = own.variance + prior.variance;
    let pull = own.variance / variance;
    let together = Belief {
        mean: own.mean + pull * gap,
        variance: own.variance * (1.0 - pull),
    };
    let evidence = ln_density(gap, variance + VARIANCE_ALONE) - ln_density(gap, variance);
    let odds_alone = CHANCE_ALONE / (1.0 - CHANCE_ALONE) * evidence.exp();
    // A lone outbreak must show as early as it would without siblings.
    let alarm =
        ((estimate.p_above_1 - OWN_ALARM[0]) / (OWN_ALARM[1] - OWN_ALARM[0])).clamp(0.0, 1.0);
    let is_hushed = together.p_positive() < estimate.p_above_1.min(OWN_ALARM[1]);
    let chance_together = (1.0 + odds_alone).recip() * if is_hushed { 1.0 - alarm } else { 1.0 };
    let mut mixture = Mixture::default();
    mixture.add(chance_together, together);
    mixture.add(1.0 - chance_together, own);
    mixture.belief()
}

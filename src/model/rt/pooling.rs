//! A small region's R_t, drawn toward its parent's as far as the parent's regions have really moved
//! together.

use super::estimate::Estimate;
use crate::model::likelihood::{Belief, Mixture};
use crate::model::serial::SerialInterval;
use crate::model::weeks::Weeks;
use crate::stats::normal::{self, Z_95};

/// How many weeks show how far regions move together.
const WEEKS: usize = 12;

/// Until they do, their weekly growth is taken to differ by this much, with the weight of this many
/// regions' weeks.
const UNRELATED: f64 = 0.3;
const UNRELATED_WEIGHT: f64 = 4.0;

/// Regions differ on one day by this many times the variance that lasts for three weeks. With less,
/// pooling made the intervals of simulated unrelated regions too narrow.
const PASSING: f64 = 3.0;

/// The usual region's gap to its parent in weekly growth is half believed at this size. Smaller
/// ones are mostly noise.
const TRIFLING_GAP: f64 = 0.1;

/// No regions are more alike in weekly growth than this.
const CLOSEST: f64 = 0.05;

/// A week's growth counts half at this many cases,
const HALF_TELLING: f64 = 30.0;
/// and a gap to the parent's counts as no wider than this.
const WIDEST_GAP: f64 = 1.0;

/// The chance that a region goes its own way on any day, and the variance of its log R about the
/// parent's if so.
const CHANCE_ALONE: f64 = 0.1;
const VARIANCE_ALONE: f64 = 0.16;

/// Between these chances of growth, a region that is above its parent is left more and more to its
/// own counts.
const ALARM_STARTS: f64 = 0.7;
const FULL_ALARM: f64 = 0.85;

/// The other regions are taken to hold at least this share of their parent's cases.
const LEAST_OTHERS: f64 = 0.01;

/// A value, and how much it counts.
#[derive(Clone, Copy)]
struct Weighted {
    value: f64,
    weight: f64,
}

/// How a parent's regions lie about it.
#[derive(Debug)]
pub struct Siblings {
    /// For each week back, how far the usual region's log R lies above the parent's. One large
    /// outbreak moves the parent, and says nothing of the others.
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

/// The weighted mean of `values` with their weights, once those of the regions that go their own
/// way are drawn in.
fn robust_mean(values: impl Iterator<Item = Weighted>, prior: Weighted) -> f64 {
    let counts = |one: &Weighted| !one.value.is_nan() && one.weight > 0.0;
    let mut values: Vec<Weighted> = values.filter(counts).collect();
    values.sort_by(|a, b| a.value.total_cmp(&b.value));
    let alone = (CHANCE_ALONE * values.len() as f64) as usize;
    let drawn_in = |position: usize| {
        let nearest_usual = position.clamp(alone, values.len() - 1 - alone);
        values[position].weight * values[nearest_usual].value
    };
    let sum: f64 = (0..values.len()).map(drawn_in).sum();
    let weight: f64 = values.iter().map(|one| one.weight).sum();
    (prior.value * prior.weight + sum) / (prior.weight + weight)
}

/// How much faster `region` grew than its `parent`, so many weeks `back`.
fn growth_gap(region: &Weeks, parent: &Weeks, back: usize) -> f64 {
    (region.growth(back) - parent.growth(back)).clamp(-WIDEST_GAP, WIDEST_GAP)
}

/// The same of the usual one of `regions`.
fn usual_gap(regions: &[&Weeks], parent: &Weeks, back: usize) -> f64 {
    let gaps = regions.iter().map(|region| Weighted {
        value: growth_gap(region, parent, back),
        weight: telling(region, back, 1),
    });
    let no_gap = Weighted {
        value: 0.0,
        weight: 1.0,
    };
    robust_mean(gaps, no_gap)
}

/// The lasting variance of the gaps of `region` about each week's `usual` gap.
fn lasting_variance(region: &Weeks, parent: &Weeks, usual: &[f64]) -> Weighted {
    let apart = |back: usize| growth_gap(region, parent, back) - usual[back];
    let mut sum = 0.0;
    let mut total_weight = 0.0;
    for back in 0..WEEKS {
        // Noise in the counts makes neighbouring gaps opposite, and cancels here. A real difference
        // lasts.
        let over_three_weeks = apart(back) + apart(back + 1) + apart(back + 2);
        let lasting = apart(back + 1) * over_three_weeks / 3.0;
        if !lasting.is_nan() {
            let weight = telling(region, back, 3).powi(2);
            sum += weight * lasting;
            total_weight += weight;
        }
    }
    Weighted {
        value: sum / total_weight,
        weight: total_weight,
    }
}

impl Siblings {
    /// How `regions` lie about their `parent`.
    pub fn of(regions: &[&Weeks], parent: &Weeks, interval: &SerialInterval) -> Self {
        let weeks = 0..parent.len().max(WEEKS + 2);
        let usual: Vec<f64> = weeks.map(|back| usual_gap(regions, parent, back)).collect();
        let variances = regions
            .iter()
            .map(|region| lasting_variance(region, parent, &usual));
        let unrelated = Weighted {
            value: UNRELATED.powi(2),
            weight: UNRELATED_WEIGHT,
        };
        let weekly_spread = robust_mean(variances, unrelated);
        let generation = interval.mean() / 7.0;
        let offset = |gap: &f64| generation * gap.powi(3) / (gap.powi(2) + TRIFLING_GAP.powi(2));
        Self {
            offsets: usual.iter().map(offset).collect(),
            spread: (PASSING * weekly_spread).max(CLOSEST.powi(2)) * generation.powi(2),
        }
    }

    /// The offset so many `days` before the end.
    fn offset(&self, days: i64) -> f64 {
        let weeks = days.max(0) as f64 / 7.0;
        let at = |back: usize| self.offsets.get(back).copied().unwrap_or(0.0);
        let newer = at(weeks as usize);
        let older = at(weeks as usize + 1);
        newer * (1.0 - weeks.fract()) + older * weeks.fract()
    }
}

fn belief(estimate: &Estimate) -> Belief {
    let sd = (estimate.upper / estimate.lower).ln() / (2.0 * Z_95);
    Belief {
        mean: estimate.median.ln(),
        variance: sd.powi(2),
    }
}

/// The logarithm of the density of a `gap` that has this `variance`.
fn ln_density(gap: f64, variance: f64) -> f64 {
    normal::ln_pdf(gap / variance.sqrt()) - 0.5 * variance.ln()
}

/// Draws each of the `own` estimates toward the `parent`'s of the same day. This one of the
/// `siblings` holds `share_on` a date of its cases.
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
        if parent[same_day].is_doubtful() {
            continue;
        }
        // The parent's estimate is in part this region's own, which must not count twice.
        let others = (1.0 - share_on(estimate.date)).max(LEAST_OTHERS);
        let theirs = belief(&parent[same_day]);
        let days_back = (last.date - estimate.date).num_days();
        let prior = Belief {
            mean: theirs.mean + siblings.offset(days_back),
            variance: (theirs.variance + siblings.spread) / others.powi(2),
        };
        if (belief(estimate).variance + prior.variance).is_normal() {
            let pooled = drawn_toward(estimate, prior);
            *estimate = Estimate::log_normal(estimate.date, pooled, estimate.doubts);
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
    let mut chance_together = (1.0 + odds_alone).recip();
    // A lone outbreak must show as early as it would without siblings.
    let is_hushed = together.p_positive() < estimate.p_above_1.min(FULL_ALARM);
    if is_hushed {
        let alarm = (estimate.p_above_1 - ALARM_STARTS) / (FULL_ALARM - ALARM_STARTS);
        chance_together *= 1.0 - alarm.clamp(0.0, 1.0);
    }
    let mut mixture = Mixture::default();
    mixture.add(chance_together, together);
    mixture.add(1.0 - chance_together, own);
    mixture.belief()
}

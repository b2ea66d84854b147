//! Partial pooling: a small region's growth rate, shrunk toward its parent's as far as the parent's
//! regions have really moved together (empirical Bayes; Efron and Morris 1975).

use super::weeks::Weeks;
use crate::stats::normal::Gaussian;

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

/// The chance that a region goes its own way on any day, and the variance of its daily growth rate
/// about the parent's if so.
const CHANCE_ALONE: f64 = 0.1;
const VARIANCE_ALONE: f64 = 0.004;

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

/// The empirical Bayes prior: how the growth rates of a parent's regions lie about its own.
#[derive(Debug)]
pub struct Siblings {
    /// For each week back, how far the usual region's daily growth lies above the parent's. One large
    /// outbreak moves the parent, and says nothing of the others.
    offsets: Vec<f64>,
    /// The variance of their daily growth rates about the usual region's.
    spread: f64,
}

/// How much the growth of `weeks` tells over so many weeks from `back`.
fn telling(weeks: &Weeks, back: usize, count: usize) -> f64 {
    let cases = (back..=back + count)
        .map(|back| weeks.cases(back))
        .fold(f64::INFINITY, f64::min);
    cases / (cases + HALF_TELLING)
}

/// The winsorised weighted mean of `values` and a `prior` one.
fn winsorised_mean(values: impl Iterator<Item = Weighted>, prior: Weighted) -> f64 {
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

/// The winsorised weighted mean of that over `regions`.
fn usual_gap(regions: &[&Weeks], parent: &Weeks, back: usize) -> f64 {
    let gaps = regions.iter().map(|region| Weighted {
        value: growth_gap(region, parent, back),
        weight: telling(region, back, 1),
    });
    let no_gap = Weighted {
        value: 0.0,
        weight: 1.0,
    };
    winsorised_mean(gaps, no_gap)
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
    pub fn fit(regions: &[&Weeks], parent: &Weeks) -> Self {
        let weeks = 0..parent.len().max(WEEKS + 2);
        let usual: Vec<f64> = weeks.map(|back| usual_gap(regions, parent, back)).collect();
        let variances = regions
            .iter()
            .map(|region| lasting_variance(region, parent, &usual));
        let unrelated = Weighted {
            value: UNRELATED.powi(2),
            weight: UNRELATED_WEIGHT,
        };
        let weekly_spread = winsorised_mean(variances, unrelated);
        let offset = |gap: &f64| gap.powi(3) / (gap.powi(2) + TRIFLING_GAP.powi(2)) / 7.0;
        Self {
            offsets: usual.iter().map(offset).collect(),
            spread: (PASSING * weekly_spread).max(CLOSEST.powi(2)) / 49.0,
        }
    }

    /// The offset so many `days` before the end.
    fn offset(&self, days: usize) -> f64 {
        let weeks = days as f64 / 7.0;
        let at = |back: usize| self.offsets.get(back).copied().unwrap_or(0.0);
        let newer = at(weeks as usize);
        let older = at(weeks as usize + 1);
        newer * (1.0 - weeks.fract()) + older * weeks.fract()
    }

    /// The `own` growth rate of one of them, shrunk toward the `parent`'s, so many `days_back` from
    /// the end. It holds this `share` of the parent's cases.
    pub fn shrink(
        &self,
        own: Gaussian,
        parent: Gaussian,
        share: f64,
        days_back: usize,
    ) -> Gaussian {
        // The parent's estimate is in part this region's own, which must not count twice.
        let others = (1.0 - share).max(LEAST_OTHERS);
        let prior = Gaussian {
            mean: parent.mean + self.offset(days_back),
            variance: own.variance + (parent.variance + self.spread) / others.powi(2),
        };
        let pull = own.variance / prior.variance;
        let together = Gaussian {
            mean: own.mean + pull * (prior.mean - own.mean),
            variance: own.variance * (1.0 - pull),
        };
        let alone = Gaussian {
            variance: prior.variance + VARIANCE_ALONE,
            ..prior
        };
        let bayes_factor = (alone.ln_pdf(own.mean) - prior.ln_pdf(own.mean)).exp();
        let odds_alone = CHANCE_ALONE / (1.0 - CHANCE_ALONE) * bayes_factor;
        let chance_together = (1.0 - alarm(own, together)) / (1.0 + odds_alone);
        Gaussian::matching([(chance_together, together), (1.0 - chance_together, own)].into_iter())
    }
}

/// How far a region's `own` growth rate is left as it is, from 0 to 1, where it would be hushed by
/// taking it `together` with its siblings. A lone outbreak must show as early as it would alone.
fn alarm(own: Gaussian, together: Gaussian) -> f64 {
    if own.mean <= 0.0 {
        return 0.0;
    }
    let chance_of_growth = |growth: Gaussian| 1.0 - growth.cdf(0.0);
    let ramp =
        |chance: f64| ((chance - ALARM_STARTS) / (FULL_ALARM - ALARM_STARTS)).clamp(0.0, 1.0);
    (ramp(chance_of_growth(own)) - ramp(chance_of_growth(together))).max(0.0)
}

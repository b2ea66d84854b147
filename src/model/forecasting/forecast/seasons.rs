//! What earlier years tell of the weeks ahead.
//!
//! Seasons differ more in size than in shape, so their growth tells more than their level.

use crate::model::observation::reliability;
use crate::model::weeks::Weeks;
use crate::stats::sample::{self, mean_of_known};
use std::sync::LazyLock;

/// The weeks back to the same week of each earlier year.
const YEARS: [usize; 6] = [52, 104, 157, 209, 261, 313];

/// Seasons come early or late: the standard deviation of that in weeks, and the most that is tried.
const SHIFT_SD: f64 = 4.0;
const LARGEST_SHIFT: usize = 6;

/// The weight of each shift, up to that.
static SHIFT_WEIGHTS: LazyLock<[f64; LARGEST_SHIFT + 1]> =
    LazyLock::new(|| std::array::from_fn(|shift| (-0.5 * (shift as f64 / SHIFT_SD).powi(2)).exp()));

/// An analogue is matched on this many weeks.
const MATCHED_WEEKS: usize = 6;

/// A gap in level counts this much beside one in shape, and this root mean square gap quarters an
/// analogue's weight.
const LEVEL_WEIGHT: f64 = 0.3;
const MISMATCH: f64 = 0.3;

/// The weight of no growth, beside the analogues'.
const NO_ANALOGUE: f64 = 0.3;

/// The usual level is that of so many weeks on either side of the same week.
const NEIGHBOURS: usize = 2;

/// Earlier waves are those of these weeks back, once a series is as long as the second figure.
const EARLIER_WAVES: std::ops::Range<usize> = 8..158;
const LEAST_WEEKS: usize = 40;

/// A wave of more than this many times their peak shows that to be no ceiling.
const MOST_OF_PEAK: f64 = 2.0;

/// The weekly cases of the waves before some week.
#[derive(Clone, Copy)]
pub struct EarlierWaves {
    mean: f64,
    peak: f64,
}

impl EarlierWaves {
    /// Those before the week `back`, if `weeks` go back far enough.
    pub fn before(weeks: &Weeks, back: usize) -> Option<Self> {
        if weeks.len() <= back + LEAST_WEEKS {
            return None;
        }
        let earlier = weeks.all_cases(back + EARLIER_WAVES.start..back + EARLIER_WAVES.end);
        Some(Self {
            mean: mean_of_known(earlier.iter().copied())?,
            peak: 1.0 + sample::peak(earlier),
        })
    }

    /// How far weekly `cases` have gone from their mean to their peak, as a share of that peak. Growth
    /// slows as it nears that, as logistic growth does.
    pub fn saturation(self, cases: f64) -> f64 {
        let capped = cases.min(MOST_OF_PEAK * self.peak);
        let relevance = (capped / cases).powi(2);
        relevance * (capped - self.mean) / self.peak
    }
}

/// The levels that earlier years had in some week.
#[derive(Default)]
pub struct UsualLevel {
    sum: f64,
    years: f64,
}

impl UsualLevel {
    /// That of the week so many `ahead` of the week `back`.
    pub fn new(weeks: &Weeks, back: usize, ahead: usize) -> Self {
        let mut usual = Self::default();
        for year in YEARS {
            let same_week = back + year - ahead;
            let near = same_week - NEIGHBOURS..(same_week + NEIGHBOURS + 1).min(weeks.len());
            if let Some(level) = mean_of_known(near.map(|then| weeks.level(then))) {
                usual.sum += level;
                usual.years += 1.0;
            }
        }
        usual
    }

    /// How far they lay above `level`, shrunk toward no gap by a year's worth.
    pub fn gap_from(&self, level: f64) -> f64 {
        (self.sum - self.years * level) / (self.years + 1.0)
    }
}

/// The growth that earlier years had from the week `back` to so many weeks `ahead`, shrunk toward
/// none by a year's worth. It holds what keeps to the calendar, as holidays and their rebounds do.
pub fn growth_in_same_weeks(weeks: &Weeks, back: usize, ahead: usize) -> f64 {
    let same_weeks = YEARS.iter().map(|year| back + year);
    let in_file = same_weeks.take_while(|then| *then < weeks.len());
    let weighted_growth = |then: usize| {
        let level = weeks.filed(then);
        let growth = weeks.filed(then - ahead) - level;
        (growth, reliability(level.exp_m1()))
    };
    mean_growth(in_file.map(weighted_growth), 1.0)
}

/// The same from weeks near those, each weighed by how well the weeks before it match the latest:
/// the method of analogues (Viboud et al. 2003).
pub fn growth_in_analogues(weeks: &Weeks, back: usize, ahead: usize) -> f64 {
    let analogues = YEARS.iter().flat_map(|year| {
        let same_week = back + year;
        let near = same_week - LARGEST_SHIFT..(same_week + LARGEST_SHIFT + 1).min(weeks.len());
        near.map(move |then| {
            let prior = SHIFT_WEIGHTS[then.abs_diff(same_week)];
            let weight = prior * likeness(weeks, back, then) * reliability(weeks.cases(then));
            (weeks.level(then - ahead) - weeks.level(then), weight)
        })
    });
    mean_growth(analogues, NO_ANALOGUE)
}

/// How like the weeks up to `then` are to those up to `back`, from 0 to 1. NaN if any is unknown.
fn likeness(weeks: &Weeks, back: usize, then: usize) -> f64 {
    let gaps: [f64; MATCHED_WEEKS] =
        std::array::from_fn(|week| weeks.level(back + week) - weeks.level(then + week));
    let mean = gaps.iter().sum::<f64>() / MATCHED_WEEKS as f64;
    let variance = gaps.iter().map(|gap| (gap - mean).powi(2)).sum::<f64>() / MATCHED_WEEKS as f64;
    (1.0 + (variance + LEVEL_WEIGHT * mean * mean) / MISMATCH.powi(2)).powi(-2)
}

/// The mean of the known `growths`, each with its weight, beside a weight `of_none` on no growth.
fn mean_growth(growths: impl Iterator<Item = (f64, f64)>, of_none: f64) -> f64 {
    let known = growths.filter(|(growth, weight)| !(weight * growth).is_nan());
    let add = |(sum, weights), (growth, weight)| (sum + weight * growth, weights + weight);
    let (sum, weights) = known.fold((0.0, of_none), add);
    sum / weights
}

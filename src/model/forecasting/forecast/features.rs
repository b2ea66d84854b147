//! The regressors of the forecast: what the model knew of a region at the end of a week.

use super::seasons::{self, EarlierWaves, UsualLevel};
use crate::model::observation::reliability;
use crate::model::weeks::{ForecastOrigin, Weeks};
use std::ops::Range;

/// How many regressors the median has, and how many the scale has.
pub const OF_MEDIAN: usize = 15;
pub const OF_SCALE: usize = 8;

/// Which of the median's come from other regions, and which from earlier years.
pub const OF_OTHERS: Range<usize> = 8..12;
pub const OF_EARLIER_YEARS: Range<usize> = 12..15;

/// The level is set against its mean over so many last weeks.
const HALF_YEAR: usize = 26;
const YEAR: usize = 52;

/// Gaps in level are wider than weekly growth. This brings them to its size, so that one prior
/// suits all the coefficients.
const GAP_SCALE: f64 = 0.25;

/// The errors of this many last weeks show how erratic a series is, each with this weight beside
/// the one after it. An unknown one counts as the third figure, and none as more than the fourth.
const ERROR_WEEKS: usize = 8;
const ERROR_FADING: f64 = 0.75;
const UNKNOWN_ERROR: f64 = 0.3;
const LARGEST_ERROR: f64 = 1.5;

/// From a day to the middle of the next week, in weeks.
const TO_NEXT_WEEK: f64 = 4.0 / 7.0;

/// The weighted means over all of a file's regions in one week.
#[derive(Debug, Clone, Copy, Default)]
pub struct CommonTerms {
    growth: f64,
    /// The change in growth since the week before, and its absolute size.
    acceleration: f64,
    swing: f64,
}

impl CommonTerms {
    /// Those of `regions`, so many weeks `back`. `None` if none of them has that week.
    pub fn new(regions: &[&Weeks], back: usize) -> Option<Self> {
        let mut sums = Self::default();
        let mut weights = 0.0;
        for (now, before) in regions
            .iter()
            .filter_map(|weeks| weeks.origin(back).zip(weeks.origin(back + 1)))
        {
            let weight = reliability(now.cases);
            sums.growth += weight * now.growth;
            sums.acceleration += weight * (now.growth - before.growth);
            sums.swing += weight * (now.growth - before.growth).abs();
            weights += weight;
        }
        // A region's worth of no change keeps a file of few cases from saying much.
        (weights > 0.0).then(|| Self {
            growth: sums.growth / (weights + 1.0),
            acceleration: sums.acceleration / (weights + 1.0),
            swing: sums.swing / weights,
        })
    }
}

/// One region at the end of one week, among the others.
#[derive(Clone, Copy)]
pub struct RegionContext<'a> {
    pub own: &'a Weeks,
    /// The region that it lies under.
    pub parent: Option<&'a Weeks>,
    pub common: Option<CommonTerms>,
    /// How many weeks back that is.
    pub back: usize,
}

/// The regressors for one week ahead.
#[derive(Debug, Clone)]
pub struct Features {
    /// The level that the median departs from, and the standard deviation of that.
    pub baseline: f64,
    pub baseline_sd: f64,
    pub of_median: [f64; OF_MEDIAN],
    /// None is negative.
    pub of_scale: [f64; OF_SCALE],
}

/// What the weeks up to one tell of a week ahead, whatever the state is then.
pub struct PastTerms<'a> {
    context: RegionContext<'a>,
    /// How far the level lies above its mean over half a year and over a year, and the first of those
    /// less the parent's.
    height: f64,
    height_in_year: f64,
    height_over_parents: f64,
    earlier_waves: Option<EarlierWaves>,
    growth_in_same_weeks: f64,
    growth_in_analogues: f64,
    usual_level: UsualLevel,
    recent_error: f64,
}

impl<'a> PastTerms<'a> {
    /// Those of `context`, for the week so many `ahead`.
    pub fn new(context: RegionContext<'a>, ahead: usize) -> Self {
        let RegionContext {
            own, parent, back, ..
        } = context;
        let height = height_over_mean(own, back, HALF_YEAR);
        // A parent's seasons are the same ones, with less noise.
        let with_parent = |growth: fn(&Weeks, usize, usize) -> f64| {
            let of_own = growth(own, back, ahead);
            parent.map_or(of_own, |parent| {
                of_own.midpoint(growth(parent, back, ahead))
            })
        };
        Self {
            context,
            height,
            height_in_year: height_over_mean(own, back, YEAR),
            height_over_parents: parent.map_or(0.0, |parent| {
                height - height_over_mean(parent, back, HALF_YEAR)
            }),
            earlier_waves: EarlierWaves::before(own, back),
            growth_in_same_weeks: with_parent(seasons::growth_in_same_weeks),
            growth_in_analogues: with_parent(seasons::growth_in_analogues),
            usual_level: UsualLevel::new(own, back, ahead),
            recent_error: recent_error(own, back),
        }
    }

    /// The regressors from the state `now`.
    pub fn features(&self, now: &ForecastOrigin) -> Features {
        let RegionContext {
            own,
            parent,
            common,
            back,
        } = self.context;
        let overall = own.origin(back).unwrap_or(now);
        let before = own.origin(back + 1);
        let over_own = |growth: Option<f64>| growth.map_or(0.0, |growth| growth - now.growth);
        let last_week = own.level(back) - (overall.level - overall.growth * (1.0 - TO_NEXT_WEEK));
        let saturation = self
            .earlier_waves
            .map_or(0.0, |waves| waves.saturation(now.cases));
        // An epidemic that has faded out is not drawn back to the levels that it had.
        let pull = GAP_SCALE * reliability(now.cases);
        let of_median = [
            now.growth,
            now.growth.max(0.0),
            before.map_or(0.0, |before| overall.level - before.level - overall.growth),
            last_week / (1.0 + last_week.abs()),
            pull * self.height,
            pull * self.height_in_year,
            pull * saturation,
            now.growth.max(0.0) * saturation.max(0.0),
            over_own(parent.and_then(|parent| Some(parent.origin(back)?.growth))),
            over_own(common.map(|common| common.growth)),
            common.map_or(0.0, |common| common.acceleration),
            GAP_SCALE * self.height_over_parents,
            self.growth_in_same_weeks,
            self.growth_in_analogues,
            GAP_SCALE * self.usual_level.gap_from(now.level),
        ];
        let visible = now.cases / (now.cases + 1.0);
        let own_swing = before.map_or(UNKNOWN_ERROR, |before| {
            (overall.growth - before.growth).abs()
        });
        Features {
            baseline: now.level,
            baseline_sd: now.level_sd,
            of_median: of_median.map(|value| if value.is_nan() { 0.0 } else { value }),
            of_scale: [
                visible,
                now.cases.sqrt() / (now.cases + 1.0),
                now.noise_sd,
                now.process_sd,
                now.growth_sd,
                now.growth.max(0.0),
                visible * self.recent_error,
                visible
                    * common
                        .map_or(own_swing, |common| common.swing)
                        .min(LARGEST_ERROR / 2.0),
            ],
        }
    }
}

/// How far the level of `weeks` lies above its mean over a `span` of weeks, so many weeks `back`.
fn height_over_mean(weeks: &Weeks, back: usize, span: usize) -> f64 {
    let level = weeks.origin(back).map_or(f64::NAN, |origin| origin.level);
    let usual = weeks.mean_origin_level(back..back + span);
    usual.map_or(0.0, |usual| level - usual)
}

/// The weighted mean size of the errors of the trend alone, a week ahead, up to the week `back`.
fn recent_error(weeks: &Weeks, back: usize) -> f64 {
    let mut sum = 0.0;
    let mut weights = 0.0;
    let mut weight = 1.0;
    for back in back..back + ERROR_WEEKS {
        let expected = weeks
            .origin(back + 1)
            .map_or(f64::NAN, |then| then.level + TO_NEXT_WEEK * then.growth);
        let error = (weeks.filed(back) - expected).abs();
        sum += weight
            * if error.is_nan() {
                UNKNOWN_ERROR
            } else {
                error.min(LARGEST_ERROR)
            };
        weights += weight;
        weight *= ERROR_FADING;
    }
    sum / weights
}

//! What was known of a region at the end of a week.

use crate::model::outlook::forecast::constants::Constants;
use crate::model::weeks::Weeks;
use crate::stats::linear::dot;
use std::ops::Range;

/// How many clues there are to the coming growth, and to how uncertain it is.
pub const CLUES: usize = 10;
pub const UNREST: usize = 5;

/// Which of the clues come from other regions, and which from earlier years.
pub const OF_OTHERS: Range<usize> = 3..9;
pub const OF_EARLIER_YEARS: Range<usize> = 9..10;

/// The weeks back to the same week of each earlier year.
const YEARS: [usize; 4] = [52, 104, 157, 209];

/// A region's usual share of the whole is that of this many weeks.
const USUAL_WEEKS: usize = 26;

/// Gaps in level are wider than weekly growth. These bring them to its size, so that one penalty
/// suits all.
const SHARE_GAP_SCALE: f64 = 0.5;
const YEAR_GAP_SCALE: f64 = 0.3;

/// What the smallness of a week is multiplied by, as a kind of unrest.
const SMALLNESS_SCALE: f64 = 3.0;

/// Earlier years are averaged over this many weeks either side.
const NEAR_WEEKS: usize = 2;

/// A year whose last weeks have kept about this close to earlier years' is expected to go half way
/// to their course.
const LIKENESS_WEEKS: usize = 13;
const ALIKE: f64 = 0.25;

/// How much of a week's growth is real at so many `cases`, from 0 to 1.
pub fn reliability(cases: f64) -> f64 {
    const HALF_RELIABLE: f64 = 10.0;
    cases / (cases + HALF_RELIABLE)
}

fn or_zero(value: f64) -> f64 {
    if value.is_nan() { 0.0 } else { value }
}

/// The mean of those of `values` that are known; NaN if none is.
fn known_mean(values: impl Iterator<Item = f64>) -> f64 {
    let mut sum = 0.0;
    let mut count = 0.0;
    for value in values.filter(|value| !value.is_nan()) {
        sum += value;
        count += 1.0;
    }
    sum / count
}

/// The mean level, in the years before the week `back`, of the week that is `later` and then
/// `earlier` by so many.
fn earlier_years(own: &Weeks, back: usize, later: usize, earlier: usize) -> f64 {
    let levels = YEARS
        .iter()
        .map(|year| own.level(back + year + earlier - later));
    known_mean(levels)
}

/// The level that earlier years had around the week so many `ahead` of the week `back`.
fn usual_level(own: &Weeks, back: usize, ahead: usize) -> f64 {
    let near = |week: usize| earlier_years(own, back, ahead + NEAR_WEEKS, week);
    known_mean((0..=2 * NEAR_WEEKS).map(near))
}

/// How closely the weeks up to `back` have kept to earlier years', from 0 to 1.
fn likeness_to_earlier_years(own: &Weeks, back: usize) -> f64 {
    let gap = |week: usize| own.level(back + week) - earlier_years(own, back, 0, week);
    let mean_square = known_mean((0..LIKENESS_WEEKS).map(|week| gap(week).powi(2)));
    let unlikeness = mean_square / ALIKE.powi(2);
    or_zero((1.0 + unlikeness.powi(2)).recip())
}

/// How far a region's share of the `whole` lies above its usual share, on the log scale.
fn share_gap(own: &Weeks, whole: &Weeks, back: usize) -> f64 {
    let share = |back: usize| own.level(back) - whole.level(back);
    let usual = known_mean((back..back + USUAL_WEEKS).map(share));
    share(back) - usual
}

/// How all of a file's regions moved in one week.
#[derive(Debug, Clone, Copy)]
pub struct Together {
    growth: f64,
    latest_growth: f64,
    /// The size of the change in growth from the week before.
    swing: f64,
}

impl Together {
    pub fn of(regions: &[&Weeks], back: usize) -> Self {
        let weights: Vec<f64> = regions
            .iter()
            .map(|weeks| reliability(weeks.cases(back)))
            .collect();
        let mean = |value: &dyn Fn(&Weeks) -> f64| {
            let mut sum = 0.0;
            // A region's worth of no growth keeps a file of few cases from saying much.
            let mut total_weight = 1.0;
            for (weeks, weight) in regions.iter().zip(&weights) {
                let weighted = weight * value(weeks);
                if !weighted.is_nan() {
                    sum += weighted;
                    total_weight += weight;
                }
            }
            sum / total_weight
        };
        Self {
            growth: mean(&|weeks| weeks.growth(back)),
            latest_growth: mean(&|weeks| weeks.latest_growth(back)),
            swing: mean(&|weeks| (weeks.growth(back) - weeks.growth(back + 1)).abs()),
        }
    }
}

/// The regions around one.
pub struct Relatives<'a> {
    pub parent: &'a Weeks,
    pub whole: &'a Weeks,
    pub together: Together,
}

/// One region at the end of one week, looking some weeks ahead.
#[derive(Debug, Clone)]
pub struct Case {
    /// The level that damped growth leads to.
    pub stand_in: f64,
    /// How far it is moved because this year is repeating earlier ones.
    pub repetition: f64,
    pub clues: [f64; CLUES],
    /// Things that make errors larger. None is negative.
    pub unrest: [f64; UNREST],
}

impl Case {
    /// How far above the stand-in the week is expected, under these `slopes`.
    pub fn correction(&self, slopes: &[f64; CLUES]) -> f64 {
        self.repetition + dot(&self.clues, slopes)
    }

    /// The region with these `own` weeks, so many weeks `back`. `None` if that week is unknown.
    pub fn of(own: &Weeks, relatives: &Relatives, back: usize, ahead: usize) -> Option<Self> {
        let Relatives {
            parent,
            whole,
            together,
        } = relatives;
        let level = own.level(back);
        if level.is_nan() {
            return None;
        }
        let cases = level.exp_m1();
        let growth = or_zero(own.growth(back));
        let change_in_growth = |weeks| own.growth(back + weeks) - own.growth(back + weeks + 1);
        let swing = Constants::swing(change_in_growth);
        let recent_growth = known_mean([growth, own.latest_growth(back)].into_iter());
        let damped = Constants::FITTED.damped(recent_growth, cases, swing);
        let stand_in = level + damped * Constants::FITTED.carried(ahead);

        let usual = usual_level(own, back, ahead);
        let likeness = if usual.is_nan() {
            0.0
        } else {
            likeness_to_earlier_years(own, back)
        };
        let clues = [
            growth * reliability(cases),
            growth * (1.0 - reliability(cases)),
            damped,
            parent.growth(back),
            parent.growth(back + 1),
            parent.latest_growth(back),
            together.growth,
            together.latest_growth,
            SHARE_GAP_SCALE * share_gap(own, whole, back),
            YEAR_GAP_SCALE * (usual - level),
        ];
        Some(Self {
            stand_in,
            repetition: or_zero(likeness * (usual - stand_in)),
            clues: clues.map(|clue| (1.0 - likeness) * or_zero(clue)),
            unrest: [
                1.0,
                SMALLNESS_SCALE * Constants::smallness(cases),
                swing,
                damped.abs(),
                together.swing,
            ],
        })
    }
}

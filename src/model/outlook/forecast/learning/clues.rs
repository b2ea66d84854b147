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

/// Gaps in level are wider than weekly growth. These bring them to its size, so that one penalty suits all.
const SHARE_GAP_SCALE: f64 = 0.5;
const YEAR_GAP_SCALE: f64 = 0.3;

/// Earlier years are averaged over this many weeks either side.
const NEAR_WEEKS: usize = 2;

/// A year whose last weeks have kept about this close to earlier years' is expected to go half way to their course.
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
    let (sum, count) = values
        .filter(|value| !value.is_nan())
        .fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

/// The mean level, in the years before the week `back`, of the week that is `later` and then `earlier` by so many.
fn earlier_years(own: &Weeks, back: usize, later: usize, earlier: usize) -> f64 {
    known_mean(
        YEARS
            .iter()
            .map(|year| own.level(back + year + earlier - later)),
    )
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
            let weighted = regions
                .iter()
                .zip(&weights)
                .map(|(weeks, weight)| (weight * value(weeks), weight));
            let known = weighted.filter(|(value, _)| !value.is_nan());
            // A region's worth of no growth keeps a file of few cases from saying much.
            let (sum, weight) = known.fold((0.0, 1.0), |(sum, total), (value, weight)| {
                (sum + value, total + weight)
            });
            sum / weight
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
        let level = Some(own.level(back)).filter(|level| !level.is_nan())?;
        let cases = level.exp_m1();
        let growth = or_zero(own.growth(back));
        let swing =
            Constants::swing(|weeks| own.growth(back + weeks) - own.growth(back + weeks + 1));
        let damped = Constants::FITTED.damped(
            known_mean([growth, own.latest_growth(back)].into_iter()),
            cases,
            swing,
        );

        let share = |back: usize| own.level(back) - whole.level(back);
        let share_gap = share(back) - known_mean((back..back + USUAL_WEEKS).map(share));
        let stand_in = level + damped * Constants::FITTED.carried(ahead);
        let usual = known_mean(
            (0..=2 * NEAR_WEEKS).map(|week| earlier_years(own, back, ahead + NEAR_WEEKS, week)),
        );
        let off_usual =
            |week: usize| (own.level(back + week) - earlier_years(own, back, 0, week)).powi(2);
        let unlikeness = known_mean((0..LIKENESS_WEEKS).map(off_usual)) / ALIKE.powi(2);
        let likeness = if usual.is_nan() {
            0.0
        } else {
            or_zero((1.0 + unlikeness.powi(2)).recip())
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
            SHARE_GAP_SCALE * share_gap,
            YEAR_GAP_SCALE * (usual - level),
        ];
        Some(Self {
            stand_in,
            repetition: or_zero(likeness * (usual - stand_in)),
            clues: clues.map(|clue| (1.0 - likeness) * or_zero(clue)),
            unrest: [
                1.0,
                3.0 * Constants::smallness(cases),
                swing,
                damped.abs(),
                together.swing,
            ],
        })
    }
}

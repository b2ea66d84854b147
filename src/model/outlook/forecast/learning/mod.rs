//! What a file's own past teaches about the weeks to come.
//!
//! A rough stand-in for the forecast is made from every past week of every region. What it missed
//! is regressed on what was known then, and today's forecast is moved by as much. Without a past,
//! nothing is moved.

mod clues;
mod regression;

use crate::model::weeks::Weeks;
use crate::stats::linear::dot;
use clues::{Case, Relatives, Together, reliability};
use regression::{Example, Model};
use std::ops::Range;

/// The weeks ahead that have a model of their own. Later ones take the last.
pub const HORIZONS: usize = 4;

/// The weeks that are learnt from, whose weight halves in the second number.
const MEMORY_WEEKS: usize = 156;
const HALF_LIFE_WEEKS: f64 = 104.0;

/// Regions rise and fall together, so one week of many tells as much as this many examples. One
/// region's tells its root.
const FULL_WEEK: f64 = 25.0;

/// More examples than this are thinned.
const MOST_EXAMPLES: usize = 3000;

/// The examples at which what was learnt counts for half.
const HALF_TRUST: f64 = 10.0 * FULL_WEEK;

/// Errors in the examples that a model was fitted to are smaller than new ones by this factor.
const OPTIMISM: f64 = 1.1;

/// A source is named once it moves a week by this much.
const WORTH_NAMING: f64 = 0.02;

/// One region of a file.
#[derive(Debug, Clone)]
pub struct Member {
    pub weeks: Weeks,
    /// The positions of the region that it is a part of, and of the whole. Its own where there is
    /// none.
    pub parent: usize,
    pub whole: usize,
    /// The position of the first member with the very same series. The others teach nothing.
    pub original: usize,
}

/// What the past says of one coming week of one region, on the scale of log(1 + cases).
#[derive(Debug, Clone, Copy)]
pub struct Lesson {
    /// What the stand-in expects.
    pub stand_in: f64,
    /// What it has usually missed by in such circumstances.
    pub correction: f64,
    /// The scale of the errors that remained.
    pub scale: f64,
    /// How far the past is trusted over the built-in forecast, from 0 to 1.
    pub trust: f64,
    /// Whether the other regions, and earlier years, had a say.
    pub heeds_others: bool,
    pub heeds_earlier_years: bool,
}

/// A past week of one member that can be learnt from.
struct PastWeek {
    position: usize,
    back: usize,
    weight: f64,
}

/// The cases of some regions together.
#[derive(Default)]
struct Parts {
    last_week: f64,
    /// In some week ahead.
    expected: f64,
}

/// The members that repeat no other, with their positions.
fn originals(members: &[Member]) -> impl Iterator<Item = (usize, &Member)> {
    members
        .iter()
        .enumerate()
        .filter(|(position, member)| member.original == *position)
}

/// How the regions among `members` moved in each week that is learnt from.
fn together_by_week(members: &[Member]) -> Vec<Together> {
    let longest = members.iter().map(|member| member.weeks.len()).max();
    let weeks = longest.unwrap_or(0).clamp(1, MEMORY_WEEKS);
    let regions: Vec<&Weeks> = originals(members)
        .filter(|(position, member)| member.whole != *position)
        .map(|(_, member)| &member.weeks)
        .collect();
    (0..weeks)
        .map(|back| Together::of(&regions, back))
        .collect()
}

/// The positions of the members directly under each of `members`, or under the one it repeats.
fn children_by_member(members: &[Member]) -> Vec<Vec<usize>> {
    let mut children = vec![Vec::new(); members.len()];
    for (position, member) in originals(members) {
        if member.parent != position {
            children[member.parent].push(position);
        }
    }
    members
        .iter()
        .map(|member| children[member.original].clone())
        .collect()
}

/// The models of one file.
#[derive(Debug)]
pub struct Learner {
    members: Vec<Member>,
    /// The positions of the members directly under each. An echo has those of the member that it
    /// repeats.
    children: Vec<Vec<usize>>,
    /// How all the regions moved in each past week.
    together: Vec<Together>,
    models: Vec<Model>,
}

impl Learner {
    /// Learns from `members`, for up to this many `horizons`.
    pub fn new(members: Vec<Member>, horizons: usize) -> Self {
        let mut learner = Self {
            children: children_by_member(&members),
            together: together_by_week(&members),
            members,
            models: Vec::new(),
        };
        learner.models = (1..=horizons.min(HORIZONS))
            .map(|ahead| Model::fit(&learner.examples(ahead)))
            .collect();
        learner
    }

    /// Learns from one region's `weeks` alone.
    pub fn alone(weeks: Weeks, horizons: usize) -> Self {
        let member = Member {
            weeks,
            parent: 0,
            whole: 0,
            original: 0,
        };
        Self::new(vec![member], horizons)
    }

    /// The weeks of the member at `position`.
    pub fn weeks(&self, position: usize) -> &Weeks {
        &self.members[position].weeks
    }

    fn case(&self, position: usize, own: &Weeks, back: usize, ahead: usize) -> Option<Case> {
        let member = &self.members[position];
        let relative = |other: usize| {
            if other == position {
                own
            } else {
                self.weeks(other)
            }
        };
        let relatives = Relatives {
            parent: relative(member.parent),
            whole: relative(member.whole),
            together: self.together[back],
        };
        Case::of(own, &relatives, back, ahead)
    }

    /// Each week of each member that has cases, and whose growth and week so many `ahead` are
    /// known.
    fn usable_weeks(&self, ahead: usize) -> Vec<PastWeek> {
        let mut usable = Vec::new();
        for back in ahead..self.together.len() {
            let first = usable.len();
            for (position, Member { weeks, .. }) in originals(&self.members) {
                let has_cases = weeks.level(back) > 0.0;
                if has_cases && !(weeks.growth(back) + weeks.level(back - ahead)).is_nan() {
                    let weight = reliability(weeks.cases(back));
                    usable.push(PastWeek {
                        position,
                        back,
                        weight,
                    });
                }
            }
            let same_week = &mut usable[first..];
            let regions: f64 = same_week.iter().map(|week| week.weight).sum();
            let worth = (regions.min(FULL_WEEK) * FULL_WEEK).sqrt() * regions.min(1.0).sqrt();
            let recency = (-(back as f64) / HALF_LIFE_WEEKS).exp2();
            for week in same_week {
                week.weight *= recency * worth / regions;
            }
        }
        usable
    }

    fn examples(&self, ahead: usize) -> Vec<Example> {
        let usable = self.usable_weeks(ahead);
        let step = usable.len().div_ceil(MOST_EXAMPLES).max(1);
        let example = |week: &PastWeek| {
            let weeks = self.weeks(week.position);
            let case = self.case(week.position, weeks, week.back, ahead)?;
            let came = weeks.level(week.back - ahead);
            Some(Example {
                miss: came - case.stand_in - case.repetition,
                weight: week.weight * step as f64,
                case,
            })
        };
        usable.iter().step_by(step).filter_map(example).collect()
    }

    /// The cases of the smallest regions under the member at `position`, last week and as expected
    /// so many weeks `ahead`.
    fn parts(&self, position: usize, ahead: usize) -> Parts {
        let mut sum = Parts::default();
        for &child in &self.children[position] {
            let weeks = self.weeks(child);
            if !self.children[child].is_empty() {
                let below = self.parts(child, ahead);
                sum.last_week += below.last_week;
                sum.expected += below.expected;
            } else if let Some(case) = self.case(child, weeks, 0, ahead) {
                let level = case.stand_in + case.correction(&self.models[ahead - 1].slopes);
                sum.last_week += weeks.cases(0);
                sum.expected += level.exp_m1().max(0.0);
            }
        }
        sum
    }

    /// The lesson for each coming week of the member at `position`, whose weeks are now `own`.
    pub fn lessons(&self, position: usize, own: &Weeks) -> Vec<Lesson> {
        let horizons = 1..=self.models.len();
        horizons
            .map_while(|ahead| self.lesson(position, own, ahead))
            .collect()
    }

    fn lesson(&self, position: usize, own: &Weeks, ahead: usize) -> Option<Lesson> {
        let model = &self.models[ahead - 1];
        let case = self.case(position, own, 0, ahead)?;
        let trust = model.evidence.powi(2) / (model.evidence.powi(2) + HALF_TRUST.powi(2));
        let correction = case.correction(&model.slopes);

        // A parent goes where its regions go, as far as they make it up.
        let parts = self.parts(position, ahead);
        let made_up = (parts.last_week / own.cases(0).max(1.0)).min(1.0);
        let level_by_parts = own.level(0) + parts.expected.ln_1p() - parts.last_week.ln_1p();
        let correction_by_parts = level_by_parts - case.stand_in;

        let moved_by = |clues: Range<usize>| dot(&case.clues[clues.clone()], &model.slopes[clues]);
        let by_others = moved_by(clues::OF_OTHERS).abs();
        let by_earlier_years = moved_by(clues::OF_EARLIER_YEARS).abs() + case.repetition.abs();
        Some(Lesson {
            stand_in: case.stand_in,
            correction: correction + trust * made_up * (correction_by_parts - correction),
            scale: OPTIMISM * dot(&case.unrest, &model.spread),
            trust,
            heeds_others: self.members.len() > 1 && by_others > WORTH_NAMING,
            heeds_earlier_years: by_earlier_years > WORTH_NAMING,
        })
    }
}

//! What a file's own past teaches about the weeks to come.
//!
//! A rough stand-in for the forecast is made from every past week of every region. What it missed is regressed on what
//! was known then, and today's forecast is moved by as much. Without a past, nothing is moved.

mod clues;
mod regression;

use crate::model::weeks::Weeks;
use crate::stats::linear::dot;
use clues::{Case, Relatives, Together, reliability};
use regression::{Example, Model};

/// The weeks ahead that have a model of their own. Later ones take the last.
pub const HORIZONS: usize = 4;

/// The weeks that are learnt from, whose weight halves in the second number.
const MEMORY_WEEKS: usize = 156;
const HALF_LIFE_WEEKS: f64 = 104.0;

/// Regions rise and fall together, so one week of many tells as much as this many examples. One region's tells its root.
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
    /// The positions of the region that it is a part of, and of the whole. Its own where there is none.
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

/// The models of one file.
#[derive(Debug)]
pub struct Learner {
    members: Vec<Member>,
    /// The positions of the members directly under each. An echo has those of the member that it repeats.
    children: Vec<Vec<usize>>,
    /// How all the regions moved in each past week.
    together: Vec<Together>,
    models: Vec<Model>,
}

impl Learner {
    /// Learns from `members`, for up to this many `horizons`.
    pub fn new(members: Vec<Member>, horizons: usize) -> Self {
        let weeks = members
            .iter()
            .map(|member| member.weeks.len())
            .max()
            .unwrap_or(0)
            .min(MEMORY_WEEKS);
        let is_a_part = |(position, member): &(usize, &Member)| {
            member.original == *position && member.whole != *position
        };
        let parts: Vec<&Weeks> = members
            .iter()
            .enumerate()
            .filter(is_a_part)
            .map(|(_, member)| &member.weeks)
            .collect();
        let together = (0..weeks.max(1))
            .map(|back| Together::of(&parts, back))
            .collect();
        let mut children = vec![Vec::new(); members.len()];
        for (position, member) in members.iter().enumerate() {
            if member.original == position && member.parent != position {
                children[member.parent].push(position);
            }
        }
        let children = members
            .iter()
            .map(|member| children[member.original].clone())
            .collect();
        let mut learner = Self {
            members,
            children,
            together,
            models: Vec::new(),
        };
        learner.models = (1..=horizons.min(HORIZONS))
            .map(|ahead| Model::fit(&learner.examples(ahead)))
            .collect();
        learner
    }

    /// Learns from one region's `weeks` alone.
    pub fn alone(weeks: Weeks, horizons: usize) -> Self {
        Self::new(
            vec![Member {
                weeks,
                parent: 0,
                whole: 0,
                original: 0,
            }],
            horizons,
        )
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

    fn examples(&self, ahead: usize) -> Vec<Example> {
        // Each usable week of each member, with its weight.
        let mut usable: Vec<(usize, usize, f64)> = Vec::new();
        for back in ahead..self.together.len() {
            let first = usable.len();
            for (position, Member { weeks, .. }) in self
                .members
                .iter()
                .enumerate()
                .filter(|(position, member)| member.original == *position)
            {
                if weeks.level(back) > 0.0
                    && !(weeks.growth(back) + weeks.level(back - ahead)).is_nan()
                {
                    usable.push((position, back, reliability(weeks.cases(back))));
                }
            }
            let regions: f64 = usable[first..].iter().map(|(.., weight)| weight).sum();
            let worth = (regions.min(FULL_WEEK) * FULL_WEEK).sqrt() * regions.min(1.0).sqrt();
            let recency = (-(back as f64) / HALF_LIFE_WEEKS).exp2();
            for (.., weight) in &mut usable[first..] {
                *weight *= recency * worth / regions;
            }
        }
        let step = usable.len().div_ceil(MOST_EXAMPLES).max(1);
        let example = |&(position, back, weight): &(usize, usize, f64)| {
            let weeks = self.weeks(position);
            let case = self.case(position, weeks, back, ahead)?;
            Some(Example {
                miss: weeks.level(back - ahead) - case.stand_in - case.repetition,
                weight: weight * step as f64,
                case,
            })
        };
        usable.iter().step_by(step).filter_map(example).collect()
    }

    /// The cases of the smallest regions under the member at `position`, last week and as expected so many weeks `ahead`.
    fn parts(&self, position: usize, ahead: usize) -> (f64, f64) {
        let part = |child: &usize| {
            if !self.children[*child].is_empty() {
                return Some(self.parts(*child, ahead));
            }
            let case = self.case(*child, self.weeks(*child), 0, ahead)?;
            let level = case.stand_in + case.correction(&self.models[ahead - 1].slopes);
            Some((self.weeks(*child).cases(0), level.exp_m1().max(0.0)))
        };
        self.children[position]
            .iter()
            .filter_map(part)
            .fold((0.0, 0.0), |sum, part| (sum.0 + part.0, sum.1 + part.1))
    }

    /// The lesson for each coming week of the member at `position`, whose weeks are now `own`.
    pub fn lessons(&self, position: usize, own: &Weeks) -> Vec<Lesson> {
        let lesson = |(ahead, model): (usize, &Model)| {
            let case = self.case(position, own, 0, ahead)?;
            let part = |clues: std::ops::Range<usize>| {
                dot(&case.clues[clues.clone()], &model.slopes[clues]).abs()
            };
            let trust = model.evidence.powi(2) / (model.evidence.powi(2) + HALF_TRUST.powi(2));
            let correction = case.correction(&model.slopes);
            // A parent goes where its regions go, as far as they make it up.
            let (now, then) = self.parts(position, ahead);
            let made_up = (now / own.cases(0).max(1.0)).min(1.0);
            let by_parts = own.level(0) + then.ln_1p() - now.ln_1p() - case.stand_in;
            Some(Lesson {
                stand_in: case.stand_in,
                correction: correction + trust * made_up * (by_parts - correction),
                scale: OPTIMISM * dot(&case.unrest, &model.spread),
                trust,
                heeds_others: self.members.len() > 1 && part(clues::OF_OTHERS) > WORTH_NAMING,
                heeds_earlier_years: part(clues::OF_EARLIER_YEARS) + case.repetition.abs()
                    > WORTH_NAMING,
            })
        };
        (1..).zip(&self.models).map_while(lesson).collect()
    }
}

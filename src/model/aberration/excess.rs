//! How far one week lies above its baseline, alone or with the weeks before it.

use super::baseline::{Baseline, BaselineBasis, SEASONS};
use crate::stats::normal;

/// The numbers of weeks whose totals are judged, as by a scan statistic (Naus 1965).
const RUNS: [usize; 3] = [1, 2, 3];

/// A run's score is lowered by this much, since each is another chance of a false alarm.
const RUN_PENALTY: f64 = 0.3;

/// The weeks before add at most this to a week's own score, so an outbreak that has ended is over.
const MOST_FROM_EARLIER: f64 = 1.0;

/// An unusual week has more than this many cases above the usual. A lone case is never one.
const LEAST_EXCESS: f64 = 2.0;

/// No threshold is sought beyond this score, whose tail a float can still hold.
const HIGHEST_SCORE: f64 = 7.5;

/// How a week stands against the usual.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Usual,
    High,
    Unusual,
    VeryUnusual,
}

impl Level {
    const ALL: [Self; 4] = [Self::Usual, Self::High, Self::Unusual, Self::VeryUnusual];

    /// The name in output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Usual => "usual",
            Self::High => "high",
            Self::Unusual => "unusual",
            Self::VeryUnusual => "very unusual",
        }
    }

    /// The evidence above which a week has it.
    fn cutoff(self) -> f64 {
        match self {
            Self::Usual => f64::NEG_INFINITY,
            Self::High => 1.645,
            Self::Unusual => 2.45,
            Self::VeryUnusual => 3.5,
        }
    }
}

/// One week against the usual.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Excess {
    pub basis: BaselineBasis,
    pub cases: f64,
    pub usual: f64,
    /// The week is unusual with more cases than this, given the weeks before it.
    pub threshold: f64,
    /// The evidence of an excess, as a standard normal score.
    pub evidence: f64,
}

impl Excess {
    /// That of the week whose count is `count(0)`, after `count(1)` and so on. `None` if it has none.
    pub fn new(baseline: &Baseline, count: impl Fn(usize) -> f64) -> Option<Self> {
        let cases = Some(count(0)).filter(|cases| !cases.is_nan())?;
        let scale = StudentScale(baseline.degrees);
        let cutoff = Level::Unusual.cutoff();
        let alone = baseline.total(0.0, 1);
        let own_score = scale.normal(alone.score(cases));
        let mut evidence = own_score;
        let mut threshold = alone.count(scale.student(cutoff));
        for &weeks in &RUNS[1..] {
            let earlier: f64 = (1..weeks).map(&count).sum();
            if earlier.is_nan() {
                break;
            }
            let run = baseline.total(0.0, weeks);
            evidence = evidence.max(scale.normal(run.score(earlier + cases)) - RUN_PENALTY);
            threshold = threshold.min(run.count(scale.student(cutoff + RUN_PENALTY)) - earlier);
        }
        evidence = evidence.min(own_score + MOST_FROM_EARLIER);
        threshold = threshold.max(alone.count(scale.student(cutoff - MOST_FROM_EARLIER)));
        let least = alone.mean + LEAST_EXCESS;
        Some(Self {
            basis: baseline.basis,
            cases,
            usual: alone.mean,
            threshold: threshold.max(least),
            evidence: if cases > least {
                evidence
            } else {
                evidence.min(cutoff)
            },
        })
    }

    pub fn level(&self) -> Level {
        let reached = Level::ALL
            .into_iter()
            .rfind(|level| self.evidence > level.cutoff());
        reached.unwrap_or(Level::Usual)
    }

    pub fn is_unusual(&self) -> bool {
        self.level() >= Level::Unusual
    }

    /// The chance of as much evidence in an ordinary week.
    pub fn p_value(&self) -> f64 {
        normal::cdf(-self.evidence)
    }

    /// How much attention it calls for, by its evidence and by its excess cases.
    pub fn priority(&self) -> f64 {
        match self.level() {
            Level::Usual => self.evidence,
            _ => self.evidence.min(HIGHEST_SCORE) + (self.cases - self.usual).max(0.0).ln_1p(),
        }
    }

    /// The same with its counts multiplied by `factor`.
    pub fn times(self, factor: f64) -> Self {
        Self {
            cases: factor * self.cases,
            usual: factor * self.usual,
            threshold: factor * self.threshold,
            ..self
        }
    }
}

/// The counts between which an ordinary week lies, so many weeks `back`. Alone, a week above the
/// second is unusual. `None` for a week before those that it rests on.
pub fn usual_range(baseline: &Baseline, back: f64) -> Option<[f64; 2]> {
    if back > SEASONS.end as f64 {
        return None;
    }
    let score = StudentScale(baseline.degrees).student(Level::Unusual.cutoff());
    let week = baseline.total(back, 1);
    let upper = week.count(score).max(week.mean + LEAST_EXCESS);
    Some([(week.count(-score) - 1.0).max(0.0), upper])
}

/// Student's t with so many degrees of freedom, as a scale for scores whose variance was estimated.
/// The conversions are those of Wallace (1959).
#[derive(Clone, Copy)]
struct StudentScale(f64);

impl StudentScale {
    fn normal(self, t: f64) -> f64 {
        ((self.0 - 0.5) * (t * t / self.0).ln_1p())
            .sqrt()
            .copysign(t)
    }

    fn student(self, z: f64) -> f64 {
        (self.0 * (z * z / (self.0 - 0.5)).exp_m1())
            .sqrt()
            .min(HIGHEST_SCORE)
    }
}

//! One day's estimate of R, and the reasons to doubt it.

use crate::model::likelihood::Belief;
use crate::model::serial::SerialInterval;
use crate::stats::normal::Z_95;
use crate::stats::{gamma, sample};
use chrono::NaiveDate;
use rayon::prelude::*;

/// An estimate that rests on fewer cases than this is doubtful.
pub const MIN_CASES: f64 = 12.0;

bitflags::bitflags! {
    /// Reasons not to rely on an estimate.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
    pub struct Doubts: u16 {
        /// It rests on fewer than [`MIN_CASES`] cases.
        const FEW_CASES = 1;
        /// Almost nobody was infectious.
        const NO_INFECTIOUSNESS = 1 << 1;
        /// The series is too young to hold all the infectors.
        const EARLY = 1 << 2;
        /// Many infectees have yet to appear.
        const INCOMPLETE_TAIL = 1 << 3;
        /// Reports have stopped.
        const SILENT = 1 << 4;
        /// The last four weeks rest on one report, or on none.
        const FEW_REPORTS = 1 << 5;
        /// Nearly all recent cases came in one spike, which says nothing of transmission.
        const ONE_SPIKE = 1 << 6;
        /// It takes counts at face value that are still filling up.
        const PROVISIONAL = 1 << 7;
        /// Its day is still filling up, by nobody knows how much, so it is carried on from earlier days.
        const UNFILLED = 1 << 8;
        /// The outbreak is younger than one serial interval, so most of its cases cannot have infected each other.
        const TOO_SHORT = 1 << 9;
    }
}

impl Doubts {
    const WORDS: [(Self, &str, &str); 10] = [
        (Self::FEW_CASES, "few-cases", "under 12 cases"),
        (
            Self::NO_INFECTIOUSNESS,
            "no-infectiousness",
            "no earlier cases to explain these",
        ),
        (
            Self::TOO_SHORT,
            "too-short",
            "less than one serial interval of data",
        ),
        (Self::EARLY, "early", "the series is too young"),
        (
            Self::INCOMPLETE_TAIL,
            "incomplete-tail",
            "infectees have yet to appear",
        ),
        (Self::SILENT, "silent", "reports have dropped to zero"),
        (
            Self::FEW_REPORTS,
            "few-reports",
            "under two reports in four weeks",
        ),
        (
            Self::ONE_SPIKE,
            "one-spike",
            "nearly all recent cases came at once",
        ),
        (
            Self::PROVISIONAL,
            "provisional",
            "reports are still arriving",
        ),
        (
            Self::UNFILLED,
            "unfilled",
            "it is carried on from earlier days",
        ),
    ];

    /// The doubts that widen an estimate without voiding it. A young outbreak is when a trend matters most.
    pub const MILD: Self = Self::EARLY.union(Self::UNFILLED);

    /// The flags in output.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        Self::WORDS
            .into_iter()
            .filter(move |(doubt, ..)| self.contains(*doubt))
            .map(|(_, name, _)| name)
    }

    /// The flag called `name` in plain words, if it is one of these.
    pub(crate) fn meaning(name: &str) -> Option<&'static str> {
        Self::WORDS
            .into_iter()
            .find(|(_, known, _)| *known == name)
            .map(|(.., words)| words)
    }

    /// The gravest reason in plain words, if there is any.
    pub fn reason(self) -> Option<&'static str> {
        Self::WORDS
            .into_iter()
            .find(|(doubt, ..)| self.contains(*doubt))
            .map(|(.., words)| words)
    }

    /// `self` if `condition` holds, else no doubt.
    pub(crate) fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::empty() }
    }
}

/// R on one day, with its uncertainty.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The day, or the last day of the window.
    pub date: NaiveDate,
    /// The mean.
    pub mean: f64,
    /// The standard deviation.
    pub sd: f64,
    /// The 2.5th percentile.
    pub lower: f64,
    /// The median.
    pub median: f64,
    /// The 97.5th percentile.
    pub upper: f64,
    /// The probability that R is above 1.
    pub p_above_1: f64,
    pub(crate) doubts: Doubts,
}

impl Estimate {
    /// Its median, unless it is too doubtful to give a trend.
    pub(crate) fn usable_median(&self) -> Option<f64> {
        Doubts::MILD.contains(self.doubts).then_some(self.median)
    }

    /// Whether the estimate should not be relied on, for example because it rests on too few cases.
    pub fn is_doubtful(&self) -> bool {
        !self.doubts.is_empty()
    }

    /// R as a gamma distribution.
    pub(super) fn gamma(date: NaiveDate, shape: f64, rate: f64, doubts: Doubts) -> Self {
        let [lower, median, upper] = gamma::central_95(shape).map(|x| x / rate);
        let p_above_1 = gamma::upper_tail(shape, rate);
        Self {
            date,
            mean: shape / rate,
            sd: shape.sqrt() / rate,
            lower,
            median,
            upper,
            p_above_1,
            doubts,
        }
    }

    /// R as the log-normal distribution of `belief`.
    pub(super) fn log_normal(date: NaiveDate, belief: Belief, doubts: Doubts) -> Self {
        let mean = (belief.mean + 0.5 * belief.variance).exp();
        let sd = mean * belief.variance.exp_m1().sqrt();
        let [lower, median, upper] =
            [-Z_95, 0.0, Z_95].map(|z| (belief.mean + z * belief.variance.sqrt()).exp());
        Self {
            date,
            mean,
            sd,
            lower,
            median,
            upper,
            p_above_1: belief.p_positive(),
            doubts,
        }
    }

    /// R as the gamma distribution with this mean and SD, or as a certainty where there is no spread.
    pub(super) fn from_moments(date: NaiveDate, mean: f64, sd: f64, doubts: Doubts) -> Self {
        if mean > 0.0 && sd > 1e-9 * mean {
            return Self::gamma(date, (mean / sd).powi(2), mean / (sd * sd), doubts);
        }
        let p_above_1 = f64::from(u8::from(mean > 1.0));
        Self {
            date,
            mean,
            sd: 0.0,
            lower: mean,
            median: mean,
            upper: mean,
            p_above_1,
            doubts,
        }
    }
}

/// Runs `estimate` on each draw of `interval`, and pools each day's results into the gamma of their mixture's moments.
pub(super) fn over_draws(
    interval: &SerialInterval,
    estimate: impl Fn(&SerialInterval) -> Vec<Estimate> + Sync,
) -> Vec<Estimate> {
    let central = estimate(interval);
    if interval.draws().len() == 1 {
        return central;
    }
    let runs: Vec<Vec<Estimate>> = interval.draws().par_iter().map(&estimate).collect();
    let pool = |day: &Estimate| {
        let same_day = runs
            .iter()
            .filter_map(|run| Some(run[run.binary_search_by_key(&day.date, |e| e.date).ok()?]));
        let (means, variances): (Vec<f64>, Vec<f64>) =
            same_day.map(|e| (e.mean, e.sd * e.sd)).unzip();
        let between = sample::sd(&means).powi(2) * (1.0 - (means.len() as f64).recip());
        let sd = (sample::mean(&variances) + between).sqrt();
        if means.is_empty() {
            *day
        } else {
            Estimate::from_moments(day.date, sample::mean(&means), sd, day.doubts)
        }
    };
    central.iter().map(pool).collect()
}

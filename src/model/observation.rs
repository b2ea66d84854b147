//! What a file says of some days: a count, how exact it is, and how much of it is in by now.

use std::ops::Range;

/// How many cases were reported.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Count {
    /// This many.
    Exact(f64),
    /// From the first to the second, as where small counts are hidden.
    Between(f64, f64),
    /// This many so far, with no telling how many are still to come.
    AtLeast(f64),
    /// Nothing can be said.
    Unknown,
}

impl Count {
    /// The one number that stands for it, if any does.
    pub fn typical(self) -> Option<f64> {
        match self {
            Self::Exact(count) => Some(count),
            Self::Between(least, most) => Some((least + most) / 2.0),
            Self::AtLeast(_) | Self::Unknown => None,
        }
    }

    /// The fewest cases that it allows, if it says anything.
    pub fn least(self) -> Option<f64> {
        match self {
            Self::Exact(count) | Self::Between(count, _) | Self::AtLeast(count) => Some(count),
            Self::Unknown => None,
        }
    }

    /// The same with every number multiplied by `factor`.
    pub fn times(self, factor: f64) -> Self {
        match self {
            Self::Exact(count) => Self::Exact(factor * count),
            Self::Between(least, most) => Self::Between(factor * least, factor * most),
            Self::AtLeast(count) => Self::AtLeast(factor * count),
            Self::Unknown => Self::Unknown,
        }
    }
}

/// The share of some days' cases that their count is expected to hold. Errors are standard
/// deviations of its logarithm.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Share {
    /// Below 1 while reports are still arriving; above 1 where counts tend to be revised downward.
    pub expected: f64,
    /// The error that is this count's alone.
    pub own_error: f64,
    /// The error that it shares with its neighbours, as when all reporting has slowed.
    pub common_error: f64,
    /// Whether the count can also be revised downward.
    pub may_fall: bool,
}

impl Share {
    /// All the cases, for certain.
    pub const WHOLE: Self = Self {
        expected: 1.0,
        own_error: 0.0,
        common_error: 0.0,
        may_fall: false,
    };

    /// A count that may yet change by more than this share of itself is provisional.
    const SETTLED_WITHIN: f64 = 0.05;

    /// A share whose error is its own.
    pub fn about(expected: f64, own_error: f64) -> Self {
        Self {
            expected,
            own_error,
            ..Self::WHOLE
        }
    }

    /// The share that is left when both this and `other` apply.
    pub fn and(self, other: Self) -> Self {
        Self {
            expected: self.expected * other.expected,
            own_error: self.own_error.hypot(other.own_error),
            common_error: self.common_error.hypot(other.common_error),
            may_fall: self.may_fall || other.may_fall,
        }
    }

    /// The variance of its logarithm.
    pub fn variance(self) -> f64 {
        self.own_error.powi(2) + self.common_error.powi(2)
    }

    /// Whether the count is too far from final to be taken at face value.
    pub fn is_provisional(self) -> bool {
        // Only reports that are late have an error in common.
        let is_late = self.common_error > 0.0;
        if !is_late {
            return false;
        }
        let expected_change = (self.expected - 1.0).abs();
        expected_change.max(self.variance().sqrt()) > Self::SETTLED_WITHIN
    }
}

/// Why a count is not taken as it stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Remark {
    /// It towers over its neighbours, as a released backlog does.
    Spike,
    /// It ends the series far below what its days usually have.
    Low,
    /// It is a gap whose cases no later report holds.
    Lost,
    /// A holiday lowered it.
    Holiday,
}

/// One report.
#[derive(Debug, Clone, PartialEq)]
pub struct Observation {
    /// The days that it covers.
    pub days: Range<usize>,
    /// How many of the first of them are a gap, whose cases it may or may not hold.
    pub unsure_days: usize,
    /// Their cases, imported ones included.
    pub count: Count,
    /// How much of their final count that is.
    pub share: Share,
    /// What is odd about it.
    pub remark: Option<Remark>,
}

impl Observation {
    /// A finished report of `count` cases on `days`.
    pub fn of(days: Range<usize>, count: Count) -> Self {
        Self {
            days,
            unsure_days: 0,
            count,
            share: Share::WHOLE,
            remark: None,
        }
    }

    /// A finished report of exactly so many `cases` on `days`.
    pub fn exact(days: Range<usize>, cases: f64) -> Self {
        Self::of(days, Count::Exact(cases))
    }

    /// How many days it covers.
    pub fn span(&self) -> f64 {
        self.days.len() as f64
    }

    /// The day in its middle.
    pub fn middle(&self) -> usize {
        (self.days.start + self.days.end - 1) / 2
    }

    /// Its count, if that is exact and as good as final.
    pub fn settled_count(&self) -> Option<f64> {
        let Count::Exact(count) = self.count else {
            return None;
        };
        let is_settled =
            !self.share.is_provisional() && self.share.own_error < Share::SETTLED_WITHIN;
        is_settled.then_some(count)
    }

    /// Whether a good part of its count is still to come, or may yet go.
    pub fn is_provisional(&self) -> bool {
        self.share.is_provisional() || matches!(self.count, Count::AtLeast(_))
    }

    /// The final cases a day that it points to, unless too little of it is in to tell.
    pub fn daily_rate(&self) -> Option<f64> {
        const ENOUGH_TO_TELL: f64 = 0.5;
        let is_telling = self.share.expected >= ENOUGH_TO_TELL || self.share.variance() == 0.0;
        if !is_telling {
            return None;
        }
        let count = self.count.typical()?;
        Some(count / (self.share.expected * self.span()))
    }

    /// Takes it as saying nothing, for the reason given.
    pub fn pass_over(&mut self, remark: Remark) {
        self.count = Count::Unknown;
        self.remark = Some(remark);
    }
}

/// The daily rate that `observations` point to on each of their days; NaN where they do not tell.
pub fn daily_rates(observations: &[Observation]) -> Vec<f64> {
    let mut rates = Vec::with_capacity(observations.len());
    for seen in observations {
        let rate = seen.daily_rate().unwrap_or(f64::NAN);
        rates.resize(rates.len() + seen.days.len(), rate);
    }
    rates
}

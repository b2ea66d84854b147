//! Turning R into words, and into a doubling time.

use super::estimate::Estimate;
use crate::model::flags::{Flags, MIN_CASES};
use crate::model::serial::SerialInterval;
use crate::model::series::Series;
use crate::stats::normal::Z_95;

/// An estimate whose upper bound is more than this many times its lower allows both fast growth and
/// fast decline.
const WIDEST_STABLE: f64 = 2.5;

/// A change from week to week contradicts a trend from this size, on the log scale.
const NOTABLE_CHANGE: f64 = 0.1;

/// A trend needs enough cases in this many last days.
const TREND_DAYS: usize = 14;

/// The most days that a doubling or halving time may have.
const LONGEST_DOUBLING: f64 = 365.0;

/// Which way the epidemic is heading. The order runs from least to most worrying.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Trend {
    /// The data cannot tell.
    NotEstimated,
    /// P(R > 1) is below 0.1.
    Declining,
    /// P(R > 1) is from 0.1.
    LikelyDeclining,
    /// P(R > 1) is from 0.25.
    Stable,
    /// P(R > 1) is above 0.75.
    LikelyGrowing,
    /// P(R > 1) is above 0.9.
    Growing,
}

impl Trend {
    /// The trend that `latest`, the last estimate for `series`, supports.
    pub fn classify(series: &Series, latest: Option<&Estimate>) -> Self {
        let Some(latest) = latest else {
            return Self::NotEstimated;
        };
        if !Flags::MILD.contains(latest.doubts) || series.recent_total(TREND_DAYS) < MIN_CASES {
            return Self::NotEstimated;
        }
        match latest.p_above_1 {
            p if p > 0.9 => Self::Growing,
            p if p > 0.75 => Self::LikelyGrowing,
            p if p >= 0.25 => Self::Stable,
            p if p >= 0.1 => Self::LikelyDeclining,
            _ => Self::Declining,
        }
    }

    /// The words for it.
    pub fn name(self) -> &'static str {
        match self {
            Self::NotEstimated => "not estimated",
            Self::Declining => "declining",
            Self::LikelyDeclining => "likely declining",
            Self::Stable => "stable",
            Self::LikelyGrowing => "likely growing",
            Self::Growing => "growing",
        }
    }

    /// Whether it has no direction only because so little is known of its `estimate`. "Stable"
    /// would then be false comfort.
    pub fn is_unclear(self, estimate: &Estimate) -> bool {
        self == Self::Stable && estimate.upper > WIDEST_STABLE * estimate.lower
    }

    /// 1 if it is or is likely growing, -1 if it is or is likely declining, else 0.
    pub fn direction(self) -> i8 {
        match self {
            Self::Growing | Self::LikelyGrowing => 1,
            Self::Declining | Self::LikelyDeclining => -1,
            Self::Stable | Self::NotEstimated => 0,
        }
    }

    /// Whether the change to the first of two `weeks` from the second goes against this trend, by
    /// more than chance. Cases have then turned within the fortnight, or are about to.
    pub fn is_contradicted_by(self, weeks: [f64; 2]) -> bool {
        let [week, before] = weeks.map(|cases| cases + 0.5);
        let against = -f64::from(self.direction()) * (week / before).ln();
        let by_chance = Z_95 * (week.recip() + before.recip()).sqrt();
        against > NOTABLE_CHANGE.max(by_chance)
    }
}

/// The days in which cases double at a constant `r`; negative when they halve. `None` beyond a
/// year, or where imports keep the cases of `series` from following R.
pub fn doubling_days(series: &Series, r: f64, interval: &SerialInterval) -> Option<f64> {
    let days = std::f64::consts::LN_2 / interval.growth_rate(r);
    let is_telling = days.abs() <= LONGEST_DOUBLING && !series.leans_on_imports();
    is_telling.then_some(days)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_trend_has_the_chances_that_the_manual_gives() {
        let series = crate::model::fixtures::series(&[50.0; 30]);
        let at = |p_above_1| {
            let estimate = Estimate {
                date: series.end(),
                mean: 1.0,
                sd: 0.1,
                lower: 0.8,
                median: 1.0,
                upper: 1.2,
                p_above_1,
                doubts: Flags::empty(),
            };
            Trend::classify(&series, Some(&estimate)).name()
        };
        let names = [0.09, 0.11, 0.24, 0.26, 0.74, 0.76, 0.89, 0.91].map(at);
        let likely_down = "likely declining";
        let likely_up = "likely growing";
        assert_eq!(
            names,
            [
                "declining",
                likely_down,
                likely_down,
                "stable",
                "stable",
                likely_up,
                likely_up,
                "growing"
            ]
        );
    }
}

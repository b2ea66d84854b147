//! One R for a whole period: the Poisson maximum-likelihood estimate, as in earlyR.

use super::cori::first_mature_window;
use crate::model::flags::{Flags, MIN_CASES};
use crate::model::serial::SerialInterval;
use crate::model::series::{Series, shift, tidy};
use crate::stats::normal::Z_95;
use crate::stats::root;
use crate::stats::sample::{self, Interval};
use chrono::NaiveDate;
use std::ops::Range;

/// An outbreak is young until its age covers this share of serial intervals.
const MATURE_SHARE: f64 = 0.95;

/// The days an overall R covers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OverallPeriod {
    /// From the first case to the last day.
    Whole,
    /// The 30 days from the first case.
    First30,
    /// The last 30 days.
    Last30,
    /// From and to the given dates, both included; the outbreak's own ends where none is given.
    Chosen(Option<NaiveDate>, Option<NaiveDate>),
}

impl OverallPeriod {
    /// The periods that the Jodhpur study reports.
    pub const USUAL: [Self; 3] = [Self::Whole, Self::First30, Self::Last30];

    /// The words for it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Whole => "whole outbreak",
            Self::First30 => "first 30 days",
            Self::Last30 => "last 30 days",
            Self::Chosen(..) => "chosen period",
        }
    }

    fn dates(self, series: &Series) -> (NaiveDate, NaiveDate) {
        let onset = series.date(series.first_case().unwrap_or(0));
        let (from, to) = match self {
            Self::Whole => (onset, series.end()),
            Self::First30 => (onset, shift(onset, 29)),
            Self::Last30 => (shift(series.end(), -29), series.end()),
            Self::Chosen(from, to) => (from.unwrap_or(onset), to.unwrap_or(series.end())),
        };
        (from.max(series.start()), to.min(series.end()))
    }
}

/// R over a period.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Overall {
    /// What was asked for.
    pub period: OverallPeriod,
    /// The first day, within the series.
    pub from: NaiveDate,
    /// The last day, within the series.
    pub to: NaiveDate,
    /// R and its likelihood interval; `None` if nobody was infectious.
    pub r: Option<Interval>,
    /// Reasons not to rely on it.
    pub doubts: Flags,
}

/// The sums over those days of a period on which anybody was infectious.
#[derive(Clone, Copy, Default)]
struct Totals {
    /// The local cases.
    cases: f64,
    /// The infectiousness.
    exposure: f64,
}

impl Totals {
    fn new(series: &Series, interval: &SerialInterval, days: &Range<usize>) -> Self {
        let infectiousness = interval.infectiousness(series.cases(), days.end);
        let mut totals = Self::default();
        for day in days.clone().filter(|day| infectiousness[*day] > 0.0) {
            totals.cases += series.local(day);
            totals.exposure += infectiousness[day];
        }
        totals
    }

    /// R and its likelihood interval; `None` if nobody was infectious.
    fn r(self) -> Option<Interval> {
        let value = self.likeliest_r()?;
        let [lower, upper] = likelihood_bounds(self.cases).map(|mean| mean / self.exposure);
        Some(Interval {
            value,
            lower,
            upper,
        })
    }

    fn likeliest_r(self) -> Option<f64> {
        (self.exposure > 0.0).then(|| self.cases / self.exposure)
    }
}

/// `r` with its interval widened by the spread of the `alternatives` to it.
fn widened(r: Interval, alternatives: &[f64]) -> Interval {
    let extra = Z_95 * sample::sd(alternatives);
    let below = (r.value - r.lower).hypot(extra);
    let above = (r.upper - r.value).hypot(extra);
    Interval {
        value: r.value,
        lower: (r.value - below).max(0.0),
        upper: r.value + above,
    }
}

/// R over `period`, to whose infectiousness all earlier cases add. `None` if the series has none of
/// its days.
pub fn overall(
    series: &Series,
    interval: &SerialInterval,
    period: OverallPeriod,
) -> Option<Overall> {
    let (from, to) = period.dates(series);
    if from > to {
        return None;
    }
    let first = series.day_of(from)?;
    let last = series.day_of(to)?;
    let days = first..last + 1;
    let totals = Totals::new(series, interval, &days);
    let mut r = totals.r();
    if let Some(r) = &mut r
        && interval.draws().len() > 1
    {
        let under = |draw| Totals::new(series, draw, &days).likeliest_r();
        let alternatives: Vec<f64> = interval.draws().iter().filter_map(under).collect();
        *r = widened(*r, &alternatives);
    }
    // An outbreak's true start has no earlier infectors to miss; a file that opens in mid-epidemic
    // does.
    let opens_late = series.cases()[0] >= MIN_CASES;
    let misses_infectors = opens_late && first < first_mature_window(series, interval, days.len());
    let is_young = last < series.first_case().unwrap_or(0) + interval.lag_covering(MATURE_SHARE);
    let doubts = Flags::FEW_CASES.when(tidy(totals.cases) < MIN_CASES)
        | Flags::NO_INFECTIOUSNESS.when(totals.exposure < 1.0)
        | Flags::PROVISIONAL.when(last >= series.first_provisional())
        | Flags::EARLY.when(is_young || misses_infectors);
    Some(Overall {
        period,
        from,
        to,
        r,
        doubts,
    })
}

/// The Poisson means at which the log-likelihood of `count` falls 1.92 below its peak.
fn likelihood_bounds(count: f64) -> [f64; 2] {
    let limit = 0.5 * Z_95 * Z_95;
    if count == 0.0 {
        return [0.0, limit];
    }
    let fall = |mean: f64| mean - count - count * (mean / count).ln();
    [
        root(0.0, count, |mean| limit - fall(mean)),
        root(count, 2.0 * count + 20.0, |mean| fall(mean) - limit),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::fixtures::{covid, seeded, series};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(64))]
        #[test]
        fn scaling_all_counts_leaves_r_alone(
            counts in prop::collection::vec(1..300, 3..80),
            factor in 2.0..1e4,
        ) {
            let r = |factor: f64| {
                let scaled = counts.iter().map(|count| f64::from(*count) * factor);
                let cases: Vec<f64> = scaled.collect();
                overall(&series(&cases), &covid(), OverallPeriod::Whole).unwrap().r.unwrap().value
            };
            prop_assert!((r(factor) / r(1.0) - 1.0).abs() < 1e-9);
        }
    }

    #[test]
    fn a_ten_day_old_outbreak_is_flagged_as_early() {
        let young = series(&[1.0, 0.0, 2.0, 3.0, 2.0, 5.0, 8.0, 7.0, 12.0, 18.0]);
        assert_eq!(
            overall(&young, &covid(), OverallPeriod::Whole)
                .unwrap()
                .doubts,
            Flags::EARLY
        );
    }

    #[test]
    fn the_interval_is_the_profile_likelihood_interval() {
        // In R: exp(confint(glm(10 ~ 1, family = poisson)))
        let [lower, upper] = likelihood_bounds(10.0);
        assert!(
            (lower - 5.011).abs() < 0.005 && (upper - 17.54).abs() < 0.01,
            "{lower}, {upper}"
        );
    }
}

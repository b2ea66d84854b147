//! The share of tests that are positive, as a check on the trend in cases.

use crate::input::cases::{Companion, Region};
use crate::model::rt::Trend;

/// Testing has changed once it has moved by this much on the log scale.
const NOTABLE_CHANGE: f64 = 0.15;

/// The share positive bears a trend out if it moves by this part of what the cases did.
const BEARS_OUT: f64 = 0.25;

/// The cases and tests of the days of one week that have both.
#[derive(Debug, Clone, Copy, Default)]
struct TestedWeek {
    cases: f64,
    tests: f64,
    periods: f64,
}

impl TestedWeek {
    /// The week of `region` that is so many weeks `back` from its last. `None` without tests.
    fn new(region: &Region, back: usize) -> Option<Self> {
        let tests = region.companion(Companion::Tests)?;
        let length = 7 / region.series()?.cadence().days();
        let newest_first = region.lines().zip(tests).rev();
        let mut week = Self::default();
        for (line, tests) in newest_first.skip(back * length).take(length) {
            if let Some(cases) = line.cases
                && !tests.is_nan()
            {
                week.cases += cases;
                week.tests += tests;
                week.periods += 1.0;
            }
        }
        (week.tests > 0.0).then_some(week)
    }

    fn percent(self) -> f64 {
        100.0 * self.cases / self.tests
    }

    /// Whether the change in cases since `earlier`, in this `direction`, is one in testing.
    fn is_down_to_testing(self, earlier: Self, direction: f64) -> bool {
        let growth = |now: f64, then: f64| {
            direction * ((now + 0.5) / self.periods * earlier.periods / (then + 0.5)).ln()
        };
        let in_cases = growth(self.cases, earlier.cases);
        let in_tests = growth(self.tests, earlier.tests);
        in_tests > NOTABLE_CHANGE && in_cases - in_tests < BEARS_OUT * in_cases.max(0.0)
    }
}

/// The share of a region's tests that were positive.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Positivity {
    /// In the last week, in percent.
    pub percent: f64,
    /// In the week before.
    pub percent_before: Option<f64>,
    /// Whether testing, and not the share positive, moved the way the trend says.
    pub contradicts_trend: bool,
}

impl Positivity {
    /// That of `region`, whose cases have this `trend`. `None` without tests in its last week.
    pub fn new(region: &Region, trend: Trend) -> Option<Self> {
        let last = TestedWeek::new(region, 0)?;
        let before = TestedWeek::new(region, 1);
        // A step in testing bends R_t for about a fortnight.
        let mut earlier = [before, TestedWeek::new(region, 2)].into_iter().flatten();
        let direction = f64::from(trend.direction());
        Some(Self {
            percent: last.percent(),
            percent_before: before.map(TestedWeek::percent),
            contradicts_trend: earlier.any(|earlier| last.is_down_to_testing(earlier, direction)),
        })
    }
}

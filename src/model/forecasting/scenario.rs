//! Cuts in transmission, and what comes of them.

use super::paths::{Fan, Paths};
use crate::model::unit::Unit;
use crate::stats::sample::Spread;

/// A cut in R.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Scenario {
    /// The size of the cut, from 0 to 100.
    pub percent: f64,
    /// Whether only the part of R above 1 is cut.
    pub excess_only: bool,
    /// The first day it holds; 1 is the day after the data.
    pub start_day: usize,
}

impl Scenario {
    /// No cut.
    pub const AS_NOW: Self = Self {
        percent: 0.0,
        excess_only: false,
        start_day: 1,
    };

    /// What `r` becomes once the cut holds.
    pub fn cut(self, r: f64) -> f64 {
        let open_to_cut = if self.excess_only {
            (r - 1.0).max(0.0)
        } else {
            r
        };
        r - self.percent / 100.0 * open_to_cut
    }

    /// What `r` is on `day`, where 0 is the day after the data.
    pub(super) fn r_on(self, day: usize, r: f64) -> f64 {
        if day + 1 >= self.start_day {
            self.cut(r)
        } else {
            r
        }
    }

    /// "no new measures" or "R cut by 25%".
    pub fn label(self) -> String {
        if self.percent == 0.0 {
            "no new measures".into()
        } else {
            format!("R cut by {}%", self.percent)
        }
    }
}

/// The futures under one scenario.
#[derive(Debug, Clone, PartialEq)]
pub struct ScenarioOutcome {
    /// The scenario.
    pub scenario: Scenario,
    /// The simulated daily cases.
    pub paths: Paths,
    /// Their summary.
    pub fan: Fan,
    /// Whether any path met the cap on growth.
    pub capped: bool,
}

impl ScenarioOutcome {
    /// The days before the first week whose range says nothing.
    pub fn days_foreseen(&self) -> usize {
        let weeks = self.paths.by_week(0);
        let vague = weeks
            .iter()
            .position(|week| is_vague(&self.paths.unit, &week.spread()));
        vague.map_or(self.fan.daily.len(), |weeks| 7 * weeks)
    }

    pub(super) fn new(scenario: Scenario, paths: Paths, capped: bool) -> Self {
        Self {
            scenario,
            fan: paths.fan(),
            paths,
            capped,
        }
    }
}

/// Whether the range of a forecast `week` is too wide to plan on: it reaches several times its median,
/// and by more than a few cases.
pub fn is_vague(unit: &Unit, week: &Spread) -> bool {
    const WIDEST_RATIO: f64 = 6.0;
    const FEW_CASES: f64 = 20.0;
    week.upper > WIDEST_RATIO * (week.median + unit.amount(FEW_CASES, 7))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_part_above_one_is_cut_when_asked() {
        let half = Scenario {
            percent: 50.0,
            excess_only: true,
            start_day: 3,
        };
        assert!((half.cut(1.17) - 1.085).abs() < 1e-12);
        assert_eq!(
            (half.cut(0.8), half.r_on(1, 2.0), half.r_on(2, 2.0)),
            (0.8, 2.0, 1.5)
        );
    }
}

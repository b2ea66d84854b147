//! One story of the reports so far, and the state that follows from it.

use super::bank::FilterBank;
use super::design::DesignRow;
use super::trace::{HypothesisKey, TraceNode};
use super::trend::{Dynamics, Shock};

/// The reports whose cases are withheld, added up.
#[derive(Debug, Clone, Copy, Default)]
pub struct WithheldReports {
    pub days: u32,
    /// Their weight in average days, and the same times their reporting fractions.
    pub weight: f64,
    pub exposure: f64,
    /// The cases that they did hold.
    pub received: f64,
    /// How many of their days the schedule has without reports.
    pub closed_days: f64,
}

impl WithheldReports {
    /// The same with `report` too, which has this `fraction` of its cases in and held `count`.
    pub fn and(self, report: &DesignRow, fraction: f64, count: f64) -> Self {
        Self {
            days: self.days + report.days.len() as u32,
            weight: self.weight + report.weight,
            exposure: self.exposure + report.weight * fraction,
            received: self.received + count,
            closed_days: self.closed_days + report.closure * report.span(),
        }
    }
}

/// The state at one day, under one hypothesis.
#[derive(Clone, Copy, Default)]
pub struct StateEstimate {
    pub bank: FilterBank,
    /// The day at which it stands, and how many stated steps it has been through. It waits at the
    /// last report that was not withheld.
    pub day: usize,
    pub steps: usize,
    /// The jump that it has just been through.
    pub jump: Shock,
}

#[derive(Default)]
pub struct Hypothesis {
    pub label: HypothesisKey,
    pub probability: f64,
    pub estimate: StateEstimate,
    pub arrears: WithheldReports,
}

impl Hypothesis {
    pub fn node(&self, report: &DesignRow, dynamics: &Dynamics) -> TraceNode {
        let StateEstimate {
            bank, day, jump, ..
        } = &self.estimate;
        let (mut row, overdispersion) = bank.marginal();
        let mut state = row.collapse();
        let last_level = state.level;
        if *day < report.anchor() {
            row = row.predict(&dynamics.over(report.anchor() - day));
            state = row.collapse();
        }
        TraceNode {
            label: self.label,
            probability: self.probability,
            row,
            state,
            incidence: state.level.exp(),
            overdispersion,
            jump: *jump,
            withheld_days: self.arrears.days.into(),
            withheld_rise: state.level - last_level,
        }
    }
}

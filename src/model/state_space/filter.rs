//! The pass forward: the multi-process filter of Harrison and Stevens (1976).
//!
//! It carries a hypothesis for each regime that the last report may have had. Each meets every
//! regime of the next report, and the branches that end in the same regime are then merged by their
//! moments. So an odd report is judged again in the light of the one after it.

use super::bank::FilterBank;
use super::branches::Branches;
use super::branching::Branching;
use super::completeness::TailScenarios;
use super::design::DesignRow;
use super::hypothesis::{Hypothesis, StateEstimate};
use super::trace::Trace;
use super::trend::{Dynamics, Shock, TrendState};
use crate::model::observation::Count;

/// A branch with less than this share of the probability is dropped.
const NEGLIGIBLE: f64 = 0.001;

/// The same before so many last reports. A branch that is lost there bears little on today, and
/// most of the work is saved.
const NEGLIGIBLE_LONG_AGO: f64 = 0.05;
const RECENT_REPORTS: usize = 42;

/// The variances of the log level and of the daily growth rate before any report.
const PRIOR_LEVEL_VARIANCE: f64 = 4.0;
const PRIOR_GROWTH_VARIANCE: f64 = 0.006;

/// The state before any of `reports`.
fn prior(reports: &[DesignRow]) -> TrendState {
    let rate = |report: &DesignRow| {
        Some(report.count.midpoint()? / (report.weight * report.fraction.expected).max(0.1))
    };
    TrendState {
        level: (reports.iter().find_map(rate).unwrap_or(0.0) + 0.5).ln(),
        level_variance: PRIOR_LEVEL_VARIANCE,
        growth_variance: PRIOR_GROWTH_VARIANCE,
        ..TrendState::default()
    }
}

/// Filters `reports`, of which there is at least one, under `scenarios`.
pub fn filter(reports: &[DesignRow], scenarios: &TailScenarios, dynamics: &Dynamics) -> Trace {
    let mut hypotheses = vec![Box::new(Hypothesis {
        probability: 1.0,
        estimate: StateEstimate {
            bank: FilterBank::new(prior(reports)),
            day: reports[0].anchor(),
            steps: reports[0].steps,
            jump: Shock::default(),
        },
        ..Hypothesis::default()
    })];
    let mut trace = Trace::default();
    trace.nodes.reserve(2 * reports.len());
    trace.links.reserve(3 * reports.len());
    trace.ends.reserve(1 + reports.len());
    trace.nodes.push(hypotheses[0].node(&reports[0], dynamics));
    trace.ends.push((1, 0));

    let mut by_speed: Vec<Branches> = scenarios
        .speeds
        .iter()
        .map(|_| Branches::default())
        .collect();
    for (position, report) in reports.iter().enumerate() {
        let follows_a_zero = position > 0 && reports[position - 1].count == Count::Exact(0.0);
        let is_recent = position + RECENT_REPORTS >= reports.len();
        for branches in &mut by_speed {
            branches.negligible = if is_recent {
                NEGLIGIBLE
            } else {
                NEGLIGIBLE_LONG_AGO
            };
        }
        let first_node = trace.nodes.len() - hypotheses.len();
        for (from, hypothesis) in (first_node..).zip(&hypotheses) {
            let own = hypothesis.label.scenario;
            let forks = position == scenarios.fork;
            for scenario in if forks {
                0..scenarios.all.len()
            } else {
                own..own + 1
            } {
                let prior = if forks {
                    scenarios.all[scenario].prior
                } else {
                    1.0
                };
                let branching = Branching {
                    hypothesis,
                    node: &trace.nodes[from],
                    from,
                    probability: hypothesis.probability * prior,
                    scenario,
                    position,
                    report,
                    fraction: &scenarios.fraction(scenario, position, report),
                    follows_a_zero,
                    dynamics,
                };
                branching.branch(&mut by_speed[scenarios.all[scenario].speed]);
            }
        }
        for ended in hypotheses.drain(..) {
            by_speed[scenarios.all[ended.label.scenario].speed].recycle(ended);
        }
        for (branches, probability) in by_speed.iter_mut().zip(&scenarios.speeds) {
            let probability = if position < scenarios.fork {
                1.0
            } else {
                *probability
            };
            branches.settle(probability, &mut hypotheses, &mut trace);
        }
        for hypothesis in &hypotheses {
            trace.nodes.push(hypothesis.node(report, dynamics));
        }
        trace.ends.push((trace.nodes.len(), trace.links.len()));
    }
    trace
}

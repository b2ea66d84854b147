//! The pass backward: each report's regime and state, given all the reports.
//!
//! The probabilities of the regimes and of the levels of process noise are smoothed first, as in
//! Kim (1994). The filtered states are collapsed under those, and then smoothed as one.

use super::design::DesignRow;
use super::regime::{Regime, STEP_VARIANCE};
use super::row::{FilterRow, expect_after_switching, mean_process_variance, switch_process};
use super::trace::{Trace, TraceNode};
use super::trend::{BackwardKernel, Shock, Transition, TrendState, demographic_variance};
use wide::f32x4;

/// What all the reports say.
pub struct Smoothed {
    /// The probability of each node of the trace.
    pub probabilities: Vec<f64>,
    pub days: Vec<SmoothedDay>,
}

/// One day, given all the reports.
#[derive(Debug, Clone, Copy, Default)]
pub struct SmoothedDay {
    pub state: TrendState,
    /// How the day before follows from it.
    pub kernel: BackwardKernel,
    /// The variance of the shift in level since that day, and its share of all that the level's
    /// innovation has.
    pub shift_variance: f64,
    pub shift_share: f64,
}

/// What is added to the state on each day from one anchor to the next.
#[derive(Clone, Copy, Default)]
struct Innovation {
    /// The probabilities of the levels of process noise.
    process_weights: f32x4,
    /// Jumps and stated steps, and the part of their variance that is no change in transmission.
    shock: Shock,
    shift_variance: f64,
}

/// The mixture of `nodes` with these `probabilities`, for each level of process noise.
pub fn mixture(nodes: &[TraceNode], probabilities: impl Iterator<Item = f64>) -> Option<FilterRow> {
    let weighted = nodes.iter().zip(probabilities);
    weighted
        .map(|(node, probability)| node.row.scaled(probability))
        .reduce(FilterRow::merge)
}

/// Smooths the `trace` of `reports`, which lie within so many `days`. `step` is that of one day.
pub fn smooth(reports: &[DesignRow], trace: &Trace, days: usize, step: &Transition) -> Smoothed {
    let mut smoothed = Smoothed {
        probabilities: smooth_regimes(reports.len(), trace),
        days: vec![SmoothedDay::default(); days],
    };
    let mut later_weights = None;
    for (position, report) in reports.iter().enumerate().rev() {
        let nodes = trace.nodes_of(position);
        let probabilities = smoothed.probabilities[nodes.clone()].iter().copied();
        let Some(mut row) = mixture(&trace.nodes[nodes], probabilities) else {
            continue;
        };
        if let Some(process_weights) = later_weights {
            let next = &reports[position + 1];
            let days = (next.anchor() - report.anchor()) as f64;
            let predicted_weights = switch_process(row.weight, days);
            row.weight *= expect_after_switching(process_weights / predicted_weights, days);

            let steps = STEP_VARIANCE * (next.steps - report.steps) as f64 / days;
            let mut innovation = Innovation {
                process_weights,
                shock: Shock::to_level(steps),
                shift_variance: steps,
            };
            for node in trace.nodes_of(position + 1) {
                innovation.add_jump(&trace.nodes[node], smoothed.probabilities[node] / days);
            }
            innovation.bridge(
                step,
                row.collapse(),
                &mut smoothed.days[report.anchor()..=next.anchor()],
            );
        } else {
            let innovation = Innovation {
                process_weights: row.weight,
                ..Innovation::default()
            };
            innovation.predict(step, row.collapse(), &mut smoothed.days[report.anchor()..]);
        }
        later_weights = Some(row.weight / row.weight.reduce_add());
    }
    extend_backward(step, &mut smoothed.days[..=reports[0].anchor()]);
    smoothed
}

impl Innovation {
    /// Adds this `share` of the jump of `node`.
    fn add_jump(&mut self, node: &TraceNode, share: f64) {
        self.shock.add(share, node.jump);
        if node.label.regime == Regime::Shift {
            self.shift_variance += share * node.jump.level_variance;
        }
    }

    /// Gives the first of `days` its `filtered` state, and each later one its prediction.
    fn predict(&self, step: &Transition, filtered: TrendState, days: &mut [SmoothedDay]) {
        let process_variance = mean_process_variance(self.process_weights);
        let mut shock = self.shock;
        shock.level_variance += demographic_variance(filtered.level.exp());
        let level_variance = shock.level_variance + process_variance * step.noise.level_variance;
        days[0].state = filtered;
        for day in 1..days.len() {
            let before = days[day - 1].state;
            let state = before.predict(step, process_variance).plus(shock, 1.0);
            days[day] = SmoothedDay {
                state,
                kernel: before.backward_kernel(step, state),
                shift_variance: self.shift_variance,
                shift_share: self.shift_variance / level_variance,
            };
        }
    }

    /// Smooths `days`, of which the first has this `filtered` state and the last is smoothed.
    fn bridge(&self, step: &Transition, filtered: TrendState, days: &mut [SmoothedDay]) {
        let last = days.len() - 1;
        let smoothed = days[last].state;
        self.predict(step, filtered, days);
        days[last].state = smoothed;
        for day in (0..last).rev() {
            let later = &days[day + 1];
            days[day].state = later.kernel.step_back(later.state);
        }
    }
}

/// Runs the trend of the last of `days` back through the others, which come before any report.
fn extend_backward(step: &Transition, days: &mut [SmoothedDay]) {
    // Growth fades backward in time as it does forward.
    let kernel = BackwardKernel {
        level_gain: [1.0, -step.reach],
        growth_gain: [0.0, step.decay],
        residual: TrendState::default(),
    };
    for day in (1..days.len()).rev() {
        days[day].kernel = kernel;
        days[day - 1].state = kernel.step_back(days[day].state);
    }
}

/// The probability of each node in the `trace` of so many `reports`.
fn smooth_regimes(reports: usize, trace: &Trace) -> Vec<f64> {
    let mut probabilities = vec![0.0; trace.nodes.len()];
    for node in trace.nodes_of(reports - 1) {
        probabilities[node] = trace.nodes[node].probability;
    }
    for position in (1..reports).rev() {
        for link in trace.links_to(position) {
            probabilities[link.from] += link.share * probabilities[link.to];
        }
    }
    probabilities
}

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

/// The mixture of `nodes`, of which there is at least one, each with its `probability`, for each level of
/// process noise.
pub fn mixture(nodes: &[TraceNode], probability: impl Fn(usize) -> f64) -> FilterRow {
    let weighted = |node: usize| nodes[node].row.scaled(probability(node));
    (1..nodes.len())
        .map(weighted)
        .fold(weighted(0), FilterRow::merge)
}

/// Smooths the `trace` of `reports`, which lie within so many `days`. `step` is that of one day.
pub fn smooth(reports: &[DesignRow], trace: &Trace, days: usize, step: &Transition) -> Smoothed {
    let probabilities = smooth_regimes(reports.len(), trace);
    let mut days = vec![SmoothedDay::default(); days];
    // Each stage goes through all the reports before the next begins, so that the processor can
    // overlap one report's work with another's.
    let (rows, innovations) = smooth_process_noise(reports, trace, &probabilities);
    let filtered: Vec<TrendState> = rows.iter().map(FilterRow::collapse).collect();
    let chance = |state: &TrendState| demographic_variance(state.level.exp());
    let chances: Vec<f64> = filtered.iter().map(chance).collect();
    for (position, report) in reports.iter().enumerate() {
        let last = reports
            .get(position + 1)
            .map_or(days.len() - 1, DesignRow::anchor);
        let own_days = &mut days[report.anchor()..=last];
        own_days[0].state = filtered[position];
        innovations[position].predict(step, chances[position], own_days);
    }
    let [first, last] = [0, reports.len() - 1].map(|position| reports[position].anchor());
    for day in (first..last).rev() {
        let later = &days[day + 1];
        days[day].state = later.kernel.step_back(later.state);
    }
    extend_backward(step, &mut days[..=first]);
    Smoothed {
        probabilities,
        days,
    }
}

/// The filtered row of each of `reports` under the smoothed `probabilities` of its nodes and of the levels
/// of process noise, and the innovation that follows it.
fn smooth_process_noise(
    reports: &[DesignRow],
    trace: &Trace,
    probabilities: &[f64],
) -> (Vec<FilterRow>, Vec<Innovation>) {
    let mixed = |position: usize| {
        let nodes = trace.nodes_of(position);
        mixture(&trace.nodes[nodes.clone()], |node| {
            probabilities[nodes.start + node]
        })
    };
    let mut rows: Vec<FilterRow> = (0..reports.len()).map(mixed).collect();
    let mut innovations = vec![Innovation::default(); reports.len()];
    let last = reports.len() - 1;
    innovations[last].process_weights = rows[last].weight;
    for (position, [report, next]) in reports.array_windows().enumerate().rev() {
        let later = rows[position + 1].weight;
        let process_weights = later / later.reduce_add();
        let days = f64::from((next.anchor() - report.anchor()) as u32);
        let weight = &mut rows[position].weight;
        *weight *= expect_after_switching(process_weights / switch_process(*weight, days), days);

        let steps = STEP_VARIANCE * (next.steps - report.steps) as f64 / days;
        let innovation = &mut innovations[position];
        *innovation = Innovation {
            process_weights,
            shock: Shock::to_level(steps),
            shift_variance: steps,
        };
        for node in trace.nodes_of(position + 1) {
            innovation.add_jump(&trace.nodes[node], probabilities[node] / days);
        }
    }
    (rows, innovations)
}

impl Innovation {
    /// Adds this `share` of the jump of `node`.
    fn add_jump(&mut self, node: &TraceNode, share: f64) {
        self.shock.add(share, node.jump);
        if node.label.regime == Regime::Shift {
            self.shift_variance += share * node.jump.level_variance;
        }
    }

    /// Predicts each of `days` from the first, where `chance` adds so much to the level's variance in each.
    fn predict(&self, step: &Transition, chance: f64, days: &mut [SmoothedDay]) {
        let process_variance = mean_process_variance(self.process_weights);
        let mut shock = self.shock;
        shock.level_variance += chance;
        let level_variance = shock.level_variance + process_variance * step.noise.level_variance;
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

//! The days of one simulated path, from its weekly totals.

use super::signals::{LEAST_REPORTED_SHARE, Signals};
use crate::model::outlook::scenario::Scenario;
use crate::model::serial::SerialInterval;
use crate::stats::random::{self, Stream};

/// The days within a week follow this share of its growth on the week before.
const GROWTH_WITHIN_WEEK: f64 = 0.8;

/// Keeps a divisor above zero.
const TINY: f64 = 1e-9;

/// Daily values that lean from each week's total toward its neighbours'.
pub fn smooth_curve(signals: &Signals, totals: &[f64]) -> Vec<f64> {
    let mut curve = Vec::with_capacity(7 * totals.len());
    let mut level_before = 1.0 + signals.last_week;
    for (ahead, total) in (1..).zip(totals) {
        let cases = total / signals.reported_share(ahead).max(LEAST_REPORTED_SHARE);
        let level = 1.0 + cases;
        // One-sided, so that a day's forecast does not depend on how many weeks were asked for.
        let rate = (level / level_before).powf(GROWTH_WITHIN_WEEK / 7.0);
        let shape: [f64; 7] = std::array::from_fn(|day| rate.powi(day as i32));
        let scale = level / shape.iter().sum::<f64>();
        curve.extend(shape.map(|value| value * scale));
        level_before = level;
    }
    curve
}

/// Deals the weekly `totals` out to the days of `path`, as the cases of `curve` would be reported.
pub fn split_weeks(
    signals: &Signals,
    totals: &[f64],
    curve: &[f64],
    path: &mut [f64],
    rng: &mut Stream,
) {
    let reported: Vec<f64> = curve
        .iter()
        .zip(&signals.reporting)
        .map(|(cases, share)| cases * share)
        .collect();
    let weeks = path.chunks_mut(7).zip(reported.chunks(7));
    for ((days, shape), total) in weeks.zip(totals) {
        split_week(signals, *total, shape, days, rng);
    }
}

/// Deals a week's `total` out to its first `days`, by `shape`, the weekday pattern and the series'
/// own daily noise.
fn split_week(signals: &Signals, total: f64, shape: &[f64], days: &mut [f64], rng: &mut Stream) {
    let shares: [f64; 7] = std::array::from_fn(|day| {
        let noise = random::gamma(rng, 1.0, signals.daily_noise).max(TINY);
        shape[day] * signals.weekday[day] * noise
    });
    let mut left = total;
    for (day, count) in days.iter_mut().enumerate() {
        let rest: f64 = shares[day..].iter().sum();
        let share_of_rest = if rest > 0.0 { shares[day] / rest } else { 1.0 };
        *count = random::binomial(rng, left, share_of_rest);
        left -= *count;
    }
}

/// One day's infectiousness, without a scenario's cut and with it.
#[derive(Clone, Copy)]
struct Infectiousness {
    uncut: f64,
    cut: f64,
}

/// The share of each day's cases that remains when `scenario` cuts the R that `curve` implies.
pub fn share_kept(
    signals: &Signals,
    interval: &SerialInterval,
    curve: &[f64],
    scenario: Scenario,
) -> Vec<f64> {
    let from_observed_cases = |day: usize| {
        let carried = signals.carried.get(day).copied().unwrap_or(0.0) + TINY;
        Infectiousness {
            uncut: carried,
            cut: carried,
        }
    };
    let mut infectiousness: Vec<_> = (0..curve.len()).map(from_observed_cases).collect();
    let mut kept = Vec::with_capacity(curve.len());
    for (day, uncut_cases) in curve.iter().enumerate() {
        let today = infectiousness[day];
        let implied_r = uncut_cases / today.uncut;
        let cut_cases = scenario.r_on(day, implied_r) * today.cut;
        for (later, weight) in infectiousness[day..].iter_mut().zip(interval.weights()) {
            later.uncut += uncut_cases * weight;
            later.cut += cut_cases * weight;
        }
        kept.push(cut_cases / uncut_cases);
    }
    kept
}

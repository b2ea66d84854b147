//! R_t with no window to choose: the series itself shows how noisy it is and how fast R moves.

mod filter;

use super::estimate::over_draws;
use super::{Definition, Doubts, Estimate, MIN_CASES};
use crate::model::reporting::{Regular, Report, has_fallen_silent, spikes};
use crate::model::serial::SerialInterval;
use crate::model::series::{Basis, Cadence, Series, tidy};
use crate::stats::normal::Z_95;
use crate::stats::sample;
use filter::{Belief, Observation};
use std::ops::Range;

pub(super) const DEFINITION: Definition = Definition {
    name: "adaptive",
    label: "Adaptive",
    windowed: false,
    estimate: |series, interval, _| history(series, interval),
};

/// The days that one pass of the filters covers. Reporting habits drift, so older days would only mislead it.
const PASS_DAYS: usize = 112;

/// Below this expected count, a case came from outside and says nothing about R.
const MIN_EXPOSURE: f64 = 0.1;

/// The fastest daily growth that transmission is believed to reach: doubling in two days.
const FASTEST_GROWTH: f64 = 0.35;

/// The estimates of the last eight weeks, exactly as the full history ends, at the cost of one pass.
pub fn recent(series: &Series, interval: &SerialInterval) -> Vec<Estimate> {
    over_draws(interval, |interval| {
        let days = series.len().saturating_sub(PASS_DAYS)..series.len();
        let beliefs = pass(series, interval, days);
        describe(series, interval, &beliefs[beliefs.len().saturating_sub(PASS_DAYS / 2)..])
    })
}

/// Passes that overlap by half, from the last day backward, each fading into the next.
fn history(series: &Series, interval: &SerialInterval) -> Vec<Estimate> {
    let half = PASS_DAYS / 2;
    let mut beliefs = vec![Belief::default(); series.len()];
    let mut end = series.len();
    loop {
        let start = end.saturating_sub(PASS_DAYS);
        for (day, ours) in (start..end).zip(pass(series, interval, start..end)) {
            let weight = if end == series.len() { 1.0 } else { ((end - day) as f64 / half as f64).min(1.0) };
            let blend = |later: f64, earlier: f64| later + weight * (earlier - later);
            beliefs[day] = Belief {
                mean: blend(beliefs[day].mean, ours.mean),
                variance: blend(beliefs[day].variance, ours.variance),
            };
        }
        if start == 0 {
            return describe(series, interval, &beliefs);
        }
        end -= half;
    }
}

/// Beliefs about log R on `days`, from their reports and the infectiousness that earlier days left.
fn pass(series: &Series, interval: &SerialInterval, days: Range<usize>) -> Vec<Belief> {
    let reach = interval.lag_covering(0.999).next_multiple_of(7);
    let lead = reach.min(days.start);
    let regular = Regular::new(series, days.start - lead..days.end);
    let earlier = days_before(&regular.level, reach);
    let known = interval.infectiousness(&regular.level, regular.level.len());
    let guessed = &interval.infectiousness(&earlier, reach + regular.level.len())[reach..];
    let ceiling = interval.r_for(FASTEST_GROWTH).max(6.0);
    let observe = |report: &Report| {
        let expect = |infectiousness: &[f64]| {
            report.days.clone().map(|d| regular.weekday[d % 7] * infectiousness[d]).sum::<f64>()
        };
        let exposure = expect(&known) + expect(guessed);
        // Cases far beyond what any R explains came from a common source or from infectors nobody saw.
        let unexplained = report.local / (ceiling * exposure);
        (report.days.start >= lead && exposure >= MIN_EXPOSURE).then(|| Observation {
            day: (report.days.start + report.days.end - 1) / 2 - lead,
            span: report.days.len() as f64,
            cases: report.local / unexplained.max(1.0),
            exposure,
            // Guessed infectors may be off by half. Where a handful of cases carry it all, so may the rest.
            exposure_variance: (0.7 * expect(guessed) / exposure).powi(2)
                + 0.1 / (exposure * exposure + 0.1)
                + (unexplained.max(1.0).ln()).powi(2).min(4.0),
        })
    };
    filter::smooth(&regular.reports.iter().filter_map(observe).collect::<Vec<_>>(), days.len())
}

/// A guess at the `days` before the series, since files often open in mid-epidemic: its first weeks' trend, run
/// backward.
fn days_before(level: &[f64], days: usize) -> Vec<f64> {
    let span = (level.len() / 2).clamp(1, 7);
    let first = sample::mean(&level[..span]);
    let second = level.get(span..2 * span).map_or(first, sample::mean);
    let rate = (((second + 0.5) / (first + 0.5)).ln() / span as f64).clamp(-0.1, 0.4) * span as f64 / 7.0;
    let shape = |offset: f64| (rate * offset).exp();
    let scale = first * span as f64 / (0..span).map(|day| shape(day as f64)).sum::<f64>();
    (0..days).map(|day| scale * shape(day as f64 - days as f64)).collect()
}

/// Estimates from `beliefs` about the last days of the series. A weekly series gets one at the end of each week.
fn describe(series: &Series, interval: &SerialInterval, beliefs: &[Belief]) -> Vec<Estimate> {
    let onset = series.first_case().unwrap_or(0);
    let mature = onset + interval.lag_covering(0.9);
    let silent = has_fallen_silent(series);
    let reports = |days: Range<usize>| series.basis()[days].iter().filter(|day| **day == Basis::Report).count();
    let from = (series.len() - beliefs.len()).saturating_sub(21);
    let spiked: Vec<usize> =
        spikes(&series.cases()[from..], &series.basis()[from..]).flatten().map(|day| from + day).collect();
    let describe_day = |(day, belief): (usize, &Belief)| {
        let fortnight = day.saturating_sub(13)..day + 1;
        let earlier = &series.cases()[day.saturating_sub(interval.weights().len())..day];
        let in_spikes: f64 = spiked.iter().filter(|day| fortnight.contains(day)).map(|day| series.cases()[*day]).sum();
        let recent = tidy(series.cases()[fortnight].iter().sum());
        let doubts = Doubts::FEW_CASES.when(recent < MIN_CASES)
            | Doubts::ONE_SPIKE.when(in_spikes > 0.9 * recent)
            | Doubts::NO_INFECTIOUSNESS.when(earlier.iter().all(|count| *count == 0.0))
            | Doubts::FEW_REPORTS.when(day >= 28 && reports(day - 27..day + 1) < 2)
            | Doubts::EARLY.when(day < mature)
            | Doubts::SILENT.when(silent && series.cases()[day..].iter().all(|count| *count == 0.0));
        let spread = belief.variance.sqrt();
        let mean = (belief.mean + 0.5 * belief.variance).exp();
        let [lower, median, upper] = [-Z_95, 0.0, Z_95].map(|z| (belief.mean + z * spread).exp());
        let sd = mean * belief.variance.exp_m1().sqrt();
        Estimate { date: series.date(day), mean, sd, lower, median, upper, p_above_1: belief.p_positive(), doubts }
    };
    let reported = |(day, _): &(usize, &Belief)| series.cadence() == Cadence::Daily || day % 7 == 6;
    (series.len() - beliefs.len()..).zip(beliefs).filter(reported).map(describe_day).collect()
}

#[cfg(test)]
mod tests;

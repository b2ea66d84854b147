//! Charts of the serial interval and of households.

use super::canvas::Chart;
use super::layer::{Ink, Mark};
use crate::model::household::HouseholdTotals;
use crate::model::serial::SerialInterval;
use crate::model::serial::fit::FamilyFit;
use crate::model::serial::pairs::Intervals;
use crate::stats::sample::peak;

/// A fitted curve stretches the scale to at most this many times the tallest bar.
const MOST_STRETCH: f64 = 2.0;

/// The share of all intervals that the chart of weights covers.
const SHARE_SHOWN: f64 = 0.998;

/// The pairs at each interval, under the number that `fit` expects.
pub fn histogram(intervals: &Intervals, fit: Option<&FamilyFit>) -> Chart {
    let day = |entry: Option<&(f64, f64)>| entry.map_or(0, |(days, _)| days.round() as i64);
    let first = (day(intervals.tally.first()) - 1).min(0);
    let last = day(intervals.tally.last()) + 2;
    let mut counts = vec![0.0; (last - first) as usize + 1];
    for (days, times) in &intervals.tally {
        counts[(days.round() as i64 - first) as usize] += times;
    }
    let mut chart = Chart::numbered(first, counts.len());
    chart.reach(peak(&counts));
    chart.add(Mark::Bars(counts), Ink::Observed, "seen");
    if let Some(fit) = fit {
        let expected: Vec<f64> = (first..=last)
            .map(|days| fit.expected_at(intervals, days as f64))
            .collect();
        chart.reach(peak(&expected).min(MOST_STRETCH * chart.span.high));
        chart.add(Mark::Line(expected), Ink::Other(0), fit.family.label());
    }
    chart
}

/// The household indices J and H, were each percentage of the exposed infected.
pub fn sweep(totals: HouseholdTotals) -> Chart {
    let at = |percent: u8| {
        totals
            .with_attack_rate(f64::from(percent) / 100.0)
            .indices()
    };
    let (risk_ratio, reach): (Vec<f64>, Vec<f64>) = (0..=100)
        .map(at)
        .map(|found| (found.j_index, found.h_index))
        .unzip();
    let mut chart = Chart::numbered(0, reach.len());
    chart.reach(100.0);
    chart.add(Mark::Line(reach), Ink::Other(0), "reach (H)");
    chart.add(Mark::Line(risk_ratio), Ink::Estimate, "risk ratio (J)");
    chart
}

/// The percentage of intervals at each number of days.
pub fn weights(interval: &SerialInterval) -> Chart {
    let shown = interval
        .weights()
        .iter()
        .take(interval.lag_covering(SHARE_SHOWN) + 2);
    let shares: Vec<f64> = shown.map(|weight| 100.0 * weight).collect();
    let mut chart = Chart::numbered(0, shares.len());
    chart.reach(peak(&shares));
    chart.add(Mark::Bars(shares), Ink::Observed, "");
    chart
}

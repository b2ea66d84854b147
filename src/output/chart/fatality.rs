//! Charts of the fatality ratio, and of deaths.

use super::canvas::Chart;
use super::forecasts::add_spreads;
use super::layer::{Ink, Mark};
use crate::analysis::outbreak::CaseFatality;
use crate::model::fatality::Ratio;
use crate::model::series::shift;
use crate::stats::sample::{Sorted, Spread, peak};
use chrono::NaiveDate;
use std::ops::RangeInclusive;

/// An outbreak's wild first weeks must not flatten the rest: the scale covers this share of its days.
const MOST_DAYS: f64 = 0.85;
/// It reaches this far above today's range.
const HEADROOM: f64 = 1.25;

/// The past weeks of deaths that are drawn.
const PAST_WEEKS: i64 = 12;

/// The deaths of each of the last weeks, and of those to come.
pub fn deaths(fatality: &CaseFatality) -> Chart {
    let today = fatality.today.date;
    let weeks = PAST_WEEKS.min(fatality.by_day.len().div_ceil(7) as i64);
    let last = fatality.ahead.last().map_or(today, |(last, _)| *last);
    let mut chart = Chart::dated(shift(today, 1 - 7 * weeks)..=last);
    let past = chart.by_date(|date| {
        usize::try_from((today - date).num_days()).map_or(f64::NAN, |back| fatality.week(back / 7))
    });
    chart.reach(peak(&past));
    chart.add(Mark::Bars(past), Ink::Observed, "");
    let ahead: Vec<Spread> = fatality
        .ahead
        .iter()
        .flat_map(|(_, week)| [*week; 7])
        .collect();
    add_spreads(&mut chart, shift(today, 1), &ahead, &ahead, Ink::Estimate);
    chart
}

/// The fatality ratio in percent as it stood on each of `dates`: adjusted, naive, and of recent outcomes alone.
pub fn fatality(fatality: &CaseFatality, dates: RangeInclusive<NaiveDate>) -> Chart {
    let mut chart = Chart::dated(dates);
    chart.is_of_rate = true;
    let ratios = chart.by_date(|date| fatality.on(date));
    let line = |pick: fn(&Ratio) -> Option<f64>| -> Vec<f64> {
        ratios
            .iter()
            .map(|ratio| ratio.and_then(pick).unwrap_or(f64::NAN))
            .collect()
    };
    let adjusted = line(|ratio| Some(ratio.adjusted?.value));
    let naive = line(Ratio::naive);
    let recent = line(|ratio| ratio.recent);
    let range = line(|ratio| Some(ratio.adjusted?.lower))
        .into_iter()
        .zip(line(|ratio| Some(ratio.adjusted?.upper)));
    for values in [&adjusted, &naive, &recent] {
        let known = values.iter().copied().filter(|value| !value.is_nan());
        chart.reach(HEADROOM * Sorted::new(known).quantile(MOST_DAYS));
    }
    chart.reach(HEADROOM * fatality.today.adjusted.map_or(0.0, |today| today.upper));
    chart.add(Mark::Band(range.collect()), Ink::Estimate, "95% range");
    chart.add(Mark::Line(naive), Ink::Other(0), "naive");
    chart.add(Mark::Line(recent), Ink::Other(1), "4 weeks");
    chart.add(Mark::Line(adjusted), Ink::Estimate, "adjusted");
    chart
}

//! Reports that no course of transmission explains: backlogs, and last days that are still filling
//! up.

use crate::model::observation::{Count, Observation, Remark, daily_rates};
use std::ops::Range;

/// A spike has at least this many cases,
const LEAST_SPIKE: f64 = 20.0;
/// this many times the daily rate of every neighbour,
const OVER_EVERY_NEIGHBOUR: f64 = 2.5;
/// and this many times their mean.
const OVER_THE_MEAN: f64 = 4.0;

/// Its excess is beyond chance once it passes this many cases and this many of Poisson's standard
/// deviations.
const CHANCE_CASES: f64 = 15.0;
const CHANCE_DEVIATIONS: f64 = 6.0;

/// Growth is allowed for in a last report of at least this many days.
const LONG_REPORT_DAYS: f64 = 4.0;

/// A backlog may take this many days to clear.
const LONGEST_BACKLOG: usize = 3;

/// A report's neighbours on one side cover at least this many days, and are at least this many.
const NEIGHBOUR_DAYS: usize = 7;
const NEIGHBOUR_REPORTS: usize = 3;

/// Only this many last days can be low,
const LONGEST_LOW: usize = 4;
/// where they usually have this many cases,
const LEAST_USUAL: f64 = 30.0;
/// and have under this share of them.
const LOW_SHARE: f64 = 0.25;

/// A week of a steady series is low sooner: from this share, if that is so many times the usual
/// change from week to week.
const STEADY_LOW_SHARE: f64 = 0.5;
const STEADY_LOW_CHANGES: f64 = 6.0;

/// Passes over each report that towers over those on either side, as a released backlog does.
pub fn pass_over_spikes(observations: &mut [Observation]) {
    let spikes: Vec<Range<usize>> = (0..observations.len())
        .filter_map(|last| spike_ending(observations, last))
        .collect();
    for position in spikes.into_iter().flatten() {
        observations[position].pass_over(Remark::Spike);
    }
}

/// The positions of the reports of a spike whose last is at `last`, if there is one.
fn spike_ending(observations: &[Observation], last: usize) -> Option<Range<usize>> {
    let count = observations[last].count.typical()?;
    if count < LEAST_SPIKE {
        return None;
    }
    let rate = observations[last].daily_rate()?;
    let next_rate = observations.get(last + 1).and_then(Observation::daily_rate);
    if next_rate.is_some_and(|next| OVER_EVERY_NEIGHBOUR * next > rate) {
        return None;
    }
    // Only its end tells a backlog of several days from a real surge.
    let has_ended = next_rate.is_some();
    let is_brief = |first: &usize| {
        observations[last].days.end - observations[*first].days.start <= LONGEST_BACKLOG
    };
    let earlier_starts = (0..last)
        .rev()
        .take_while(|first| has_ended && is_brief(first));
    std::iter::once(last)
        .chain(earlier_starts)
        .map(|first| first..last + 1)
        .find(|reports| is_spike(observations, reports))
}

/// The daily rates of the nearest of `reports`, nearest first.
fn neighbours<'a>(reports: impl Iterator<Item = &'a Observation>) -> Vec<f64> {
    let mut days = 0;
    let mut rates = Vec::new();
    for (count, seen) in reports.enumerate() {
        if days >= NEIGHBOUR_DAYS && count >= NEIGHBOUR_REPORTS {
            break;
        }
        days += seen.days.len();
        rates.extend(seen.daily_rate());
    }
    rates
}

fn is_spike(observations: &[Observation], reports: &Range<usize>) -> bool {
    let own = &observations[reports.clone()];
    let rate = own
        .iter()
        .map(|seen| seen.daily_rate().unwrap_or(0.0))
        .fold(f64::INFINITY, f64::min);
    let span = own[own.len() - 1].span();
    let before = neighbours(observations[..reports.start].iter().rev());
    let after = neighbours(observations[reports.end..].iter());
    let count = (before.len() + after.len()) as f64;
    if count < NEIGHBOUR_REPORTS as f64 || count * span < NEIGHBOUR_DAYS as f64 - 1.0 {
        return false;
    }
    let highest = before.iter().chain(&after).copied().fold(0.0, f64::max);
    let usual = before.iter().chain(&after).sum::<f64>() / count;
    // From one week to the next, growth alone can lift a report that far.
    let growth = match before[..] {
        [nearest, earlier, ..] if span >= LONG_REPORT_DAYS && after.is_empty() => {
            ((nearest + 1.0) / (earlier + 1.0)).max(1.0)
        }
        _ => 1.0,
    };
    let excess = span * (rate - usual);
    let is_beyond_chance = excess > CHANCE_CASES + CHANCE_DEVIATIONS * (span * usual).sqrt();
    let tops_every_neighbour = rate >= OVER_EVERY_NEIGHBOUR * highest * growth;
    let tops_their_mean = rate > OVER_THE_MEAN * usual * growth;
    tops_every_neighbour && tops_their_mean && is_beyond_chance
}

/// Passes over the last reports where they are so far below their weekdays' usual counts that they
/// are probably still filling up.
pub fn pass_over_low_tail(observations: &mut [Observation]) {
    let Some(last) = observations.last() else {
        return;
    };
    let tail_days = LONGEST_LOW.max(last.days.len());
    let Some(first_day) = last.days.end.checked_sub(tail_days + 14) else {
        return;
    };
    let recent = observations.partition_point(|seen| seen.days.end <= first_day);
    let offset = observations[recent].days.start;
    let rates = daily_rates(&observations[recent..]);
    let total = |days: Range<usize>| -> f64 {
        let within = days.start - offset..days.end - offset;
        rates[within].iter().sum()
    };
    let tail_start = first_day + 14;
    // A true decline had already begun in the week before these days.
    let week_before = total(first_day + 7..tail_start);
    let two_weeks_before = total(first_day..first_day + 7);
    let pace = (week_before / two_weeks_before).min(1.0);
    let low_share = if last.days.len() >= 7 {
        low_share_of_weeks(observations)
    } else {
        LOW_SHARE
    };
    let is_low = |seen: &Observation| {
        let first_sure_day = seen.days.start + seen.unsure_days;
        let earlier = |days: usize| total(first_sure_day - days..seen.days.end - days);
        let usual = pace * seen.share.expected * earlier(7).min(earlier(14));
        let is_far_below = |count: f64| usual >= LEAST_USUAL && count < low_share * usual;
        seen.daily_rate().is_some() && seen.count.typical().is_some_and(is_far_below)
    };
    let is_empty = |seen: &Observation| seen.count == Count::Exact(0.0);
    let newest_first = observations.iter().rev();
    let tail = newest_first.take_while(|seen| seen.days.start >= tail_start);
    let low = tail.take_while(|seen| is_low(seen) || is_empty(seen));
    let first_low = observations.len() - low.count();
    // Zeros on weekdays that never report are habit, and no cause for doubt.
    if observations[first_low..].iter().any(is_low) {
        for seen in &mut observations[first_low..] {
            seen.pass_over(Remark::Low);
        }
    }
}

/// The share of the usual count below which the last of some weekly `observations` is low.
fn low_share_of_weeks(observations: &[Observation]) -> f64 {
    const WEEKS: usize = 8;
    let earlier = observations
        .iter()
        .rev()
        .skip(1)
        .filter_map(Observation::daily_rate)
        .take(WEEKS);
    let logs: Vec<f64> = earlier.map(|rate| (rate + 0.1).ln()).collect();
    if logs.len() < WEEKS {
        return LOW_SHARE;
    }
    let squares = logs.windows(2).map(|pair| (pair[0] - pair[1]).powi(2));
    let usual_change = (squares.sum::<f64>() / (WEEKS - 1) as f64).sqrt();
    let share = (-STEADY_LOW_CHANGES * usual_change).exp();
    share.clamp(LOW_SHARE, STEADY_LOW_SHARE)
}

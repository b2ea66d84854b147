//! The day-of-week effect, and the weekdays that go without reports.
//!
//! Each week's values come from the weeks around it and never from itself, so that they follow a
//! change of habit, and an odd report cannot explain itself.

use crate::model::observation::reliability;
use crate::stats::sample;
use std::ops::Range;

/// The day-of-week effect is estimated from this many other weeks, and the schedule from this many.
const EFFECT_WEEKS: usize = 10;
const SCHEDULE_WEEKS: usize = 4;

/// Ratios are winsorised where a weekday has at least this many.
const FEWEST_WINSORISED: usize = 5;

/// In shrinking the effect, its sampling variance counts this many times.
const SHRINKAGE: f64 = 1.5;

/// A value for each weekday, by day modulo 7.
pub type ByWeekday = [f64; 7];

/// A day's count over the centred weekly mean.
#[derive(Clone, Copy, Default)]
struct Ratio {
    value: f64,
    /// Zero where it is unknown.
    weight: f64,
}

/// The days of each of the weeks that `days` days are cut into, counted back from the last.
fn week_days(days: usize, back: usize) -> Range<usize> {
    let end = days - 7 * back;
    end.saturating_sub(7)..end
}

/// The nearest `count` of so many `weeks` to `week`, apart from itself.
fn neighbours(week: usize, weeks: usize, count: usize) -> impl Iterator<Item = usize> + Clone {
    let first = week
        .saturating_sub(count / 2)
        .min(weeks.saturating_sub(count + 1));
    (first..weeks.min(first + count + 1)).filter(move |other| *other != week)
}

/// The ratios to the moving average (Macaulay 1931) of each week of `counts`, newest first.
fn ratios(counts: &[f64]) -> Vec<[Ratio; 7]> {
    let mut weeks = vec![[Ratio::default(); 7]; counts.len().div_ceil(7)];
    for (day, around) in (3..).zip(counts.windows(7)) {
        // A week with an unknown day has a mean of NaN, which is not above zero.
        let mean = sample::mean(around);
        if mean > 0.0 {
            weeks[(counts.len() - 1 - day) / 7][day % 7] = Ratio {
                value: counts[day] / mean,
                weight: reliability(mean),
            };
        }
    }
    weeks
}

/// The winsorised weighted mean of `ratios`, and its sampling variance. `None` from fewer than two.
fn winsorised_mean(ratios: impl Iterator<Item = Ratio> + Clone) -> Option<(f64, f64)> {
    let known = ratios.filter(|ratio| ratio.weight > 0.0);
    let mut lowest = [f64::INFINITY; 2];
    let mut highest = [0.0_f64; 2];
    let mut count = 0;
    for Ratio { value, .. } in known.clone() {
        lowest = [lowest[0].min(value), lowest[1].min(lowest[0].max(value))];
        highest = [highest[0].max(value), highest[1].max(highest[0].min(value))];
        count += 1;
    }
    if count < 2 {
        return None;
    }
    let rank = usize::from(count >= FEWEST_WINSORISED);
    let [mut weights, mut squared_weights, mut sum, mut squares] = [0.0; 4];
    for Ratio { value, weight } in known {
        let value = value.max(lowest[rank]).min(highest[rank]);
        weights += weight;
        squared_weights += weight * weight;
        sum += weight * value;
        squares += weight * value * value;
    }
    let mean = sum / weights;
    let variance = (squares / weights - mean * mean).max(0.0);
    // Kish's effective sample size. Winsorising hides about half of the variance.
    let effective = weights * weights / squared_weights;
    Some((mean, variance * (1 + rank) as f64 / (effective - 1.0)))
}

/// Each weekday's mean ratio in `weeks`, with the James-Stein shrinkage toward 1. Their mean is 1.
fn effect<'a>(weeks: impl Iterator<Item = &'a [Ratio; 7]> + Clone) -> ByWeekday {
    let mut raw = [0.0; 7];
    let mut sampling_variance = 0.0;
    for (weekday, raw) in raw.iter_mut().enumerate() {
        let Some((mean, variance)) = winsorised_mean(weeks.clone().map(|week| week[weekday]))
        else {
            return [1.0; 7];
        };
        *raw = mean;
        sampling_variance += variance / 7.0;
    }
    let spread = sample::sd(&raw).powi(2);
    if spread <= SHRINKAGE * sampling_variance + 1e-12 {
        return [1.0; 7];
    }
    let kept = 1.0 - SHRINKAGE * sampling_variance / spread;
    // On the scale of roots, or a little shrinkage would double a quiet Sunday.
    let centre = sample::mean(&raw).sqrt();
    let shrunk = raw.map(|ratio| (centre + kept * (ratio.sqrt() - centre)).powi(2));
    let mean = sample::mean(&shrunk);
    shrunk.map(|value| value / mean)
}

/// The day-of-week effect on each day of `counts`, which are NaN where unknown.
pub fn effect_by_day(counts: &[f64]) -> Vec<f64> {
    let weeks = ratios(counts);
    by_day(counts.len(), |back| {
        effect(neighbours(back, weeks.len(), EFFECT_WEEKS).map(|other| &weeks[other]))
    })
}

/// The effect on each of the seven days after `counts`.
pub fn effect_ahead(counts: &[f64]) -> ByWeekday {
    let skipped_weeks = (counts.len() / 7).saturating_sub(EFFECT_WEEKS);
    let recent = &counts[7 * skipped_weeks..];
    let effect = effect(ratios(recent).iter());
    std::array::from_fn(|ahead| effect[(recent.len() + ahead) % 7])
}

/// For each day of `arrivals`, the probability that its weekday has no report: the share of zeros
/// beyond Poisson's, as in a zero-inflated model (Lambert 1992).
pub fn closure_by_day(arrivals: &[f64]) -> Vec<f64> {
    /// One week in which cases were all but sure to come shows no habit yet.
    const PRIOR_WEEKS: f64 = 0.3;
    let known =
        |back: usize| week_days(arrivals.len(), back).filter(|day| !arrivals[*day].is_nan());
    let total = |back: usize| known(back).map(|day| arrivals[day]).sum::<f64>();
    let summarise = |back: usize| {
        // The zeros before an outbreak's first case are no habit, however many cases follow.
        let has_week_before = 7 * (back + 2) <= arrivals.len();
        let before = if has_week_before {
            total(back + 1)
        } else {
            f64::INFINITY
        };
        let chance_of_zero = (-total(back).min(before) / 7.0).exp();
        let mut week = [(0.0, 0.0); 7];
        for day in known(back) {
            let is_zero = f64::from(arrivals[day] == 0.0);
            week[day % 7] = (is_zero - chance_of_zero, 1.0 - chance_of_zero);
        }
        week
    };
    let weeks: Vec<_> = (0..arrivals.len().div_ceil(7)).map(summarise).collect();
    by_day(arrivals.len(), |back| {
        std::array::from_fn(|weekday| {
            let mut excess_zeros = 0.0;
            let mut room = PRIOR_WEEKS;
            for other in neighbours(back, weeks.len(), SCHEDULE_WEEKS) {
                excess_zeros += weeks[other][weekday].0;
                room += weeks[other][weekday].1;
            }
            (excess_zeros / room).max(0.0)
        })
    })
}

/// A value for each of so many `days`, from those `of_week` so many weeks back.
fn by_day(days: usize, of_week: impl Fn(usize) -> ByWeekday) -> Vec<f64> {
    let mut values = Vec::with_capacity(days);
    for back in (0..days.div_ceil(7)).rev() {
        let week = of_week(back);
        values.extend(week_days(days, back).map(|day| week[day % 7]));
    }
    values
}

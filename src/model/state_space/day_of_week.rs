//! The day-of-week effect, and the weekdays that go without reports.
//!
//! Each week's values come from the weeks around it and never from itself, so that they follow a
//! change of habit, and an odd report cannot explain itself.

use crate::model::observation::reliability;
use crate::stats::sample;
use std::ops::Range;
use wide::f32x8;

/// The day-of-week effect is estimated from this many other weeks, and the schedule from this many.
const EFFECT_WEEKS: usize = 10;
const SCHEDULE_WEEKS: usize = 4;

/// Ratios are winsorised where a weekday has at least this many.
const FEWEST_WINSORISED: f32 = 5.0;

/// In shrinking the effect, its sampling variance counts this many times.
const SHRINKAGE: f64 = 1.5;

/// A value for each weekday, by day modulo 7.
pub type ByWeekday = [f64; 7];

/// Each day's count over the centred weekly mean, with a lane for each weekday and one to spare.
#[derive(Clone, Copy, Default)]
struct Ratios {
    values: [f32; 8],
    /// Zero where a value is unknown.
    weights: [f32; 8],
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
fn ratios(counts: &[f64]) -> Vec<Ratios> {
    let mut weeks = vec![Ratios::default(); counts.len().div_ceil(7)];
    for (day, around) in (3..).zip(counts.windows(7)) {
        // A week with an unknown day has a mean of NaN, which is not above zero.
        let mean = sample::mean(around);
        if mean > 0.0 {
            let week = &mut weeks[(counts.len() - 1 - day) / 7];
            week.values[day % 7] = (counts[day] / mean) as f32;
            week.weights[day % 7] = reliability(mean) as f32;
        }
    }
    weeks
}

/// The winsorised weighted mean of each weekday in `weeks`, and its sampling variance. `None` if any has
/// fewer than two.
fn winsorised_means<'a>(weeks: impl Iterator<Item = &'a Ratios> + Clone) -> Option<[ByWeekday; 2]> {
    let lanes = weeks.map(|week| {
        (
            f32x8::from_array(week.values),
            f32x8::from_array(week.weights),
        )
    });
    let mut lowest = [f32x8::splat(f32::MAX); 2];
    let mut highest = [f32x8::ZERO; 2];
    let mut counts = f32x8::ZERO;
    for (value, weight) in lanes.clone() {
        let is_known = weight.simd_gt(f32x8::ZERO);
        let low = is_known.select(value, f32x8::splat(f32::MAX));
        lowest = [
            lowest[0].fast_min(low),
            lowest[1].fast_min(lowest[0].fast_max(low)),
        ];
        highest = [
            highest[0].fast_max(value),
            highest[1].fast_max(highest[0].fast_min(value)),
        ];
        counts += is_known.select(f32x8::ONE, f32x8::ZERO);
    }
    if counts.to_array()[..7].iter().any(|count| *count < 2.0) {
        return None;
    }
    let is_winsorised = counts.simd_ge(f32x8::splat(FEWEST_WINSORISED));
    let [low, high] = [lowest, highest].map(|[first, second]| is_winsorised.select(second, first));
    let [mut weights, mut squared_weights, mut sum, mut squares] = [f32x8::ZERO; 4];
    for (value, weight) in lanes {
        // About 1, where single precision loses least.
        let excess = value.fast_max(low).fast_min(high) - 1.0;
        weights += weight;
        squared_weights += weight * weight;
        sum += weight * excess;
        squares += weight * excess * excess;
    }
    let mean = sum / weights;
    let variance = (squares / weights - mean * mean).fast_max(f32x8::ZERO);
    // Kish's effective sample size. Winsorising hides about half of the variance.
    let effective = weights * weights / squared_weights;
    let sampling_variance = is_winsorised.select(2.0 * variance, variance) / (effective - 1.0);
    let by_weekday = |lanes: f32x8| std::array::from_fn(|weekday| lanes.to_array()[weekday].into());
    Some([(1.0 + mean).fast_max(f32x8::ZERO), sampling_variance].map(by_weekday))
}

/// Each weekday's mean ratio in `weeks`, with the James-Stein shrinkage toward 1. Their mean is 1.
fn effect<'a>(weeks: impl Iterator<Item = &'a Ratios> + Clone) -> ByWeekday {
    let Some([raw, variances]) = winsorised_means(weeks) else {
        return [1.0; 7];
    };
    let sampling_variance = sample::mean(&variances);
    let spread = sample::sd(&raw).powi(2);
    if sampling_variance.is_nan() || spread <= SHRINKAGE * sampling_variance + 1e-12 {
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
        let mut sums = [(0.0, PRIOR_WEEKS); 7];
        for other in neighbours(back, weeks.len(), SCHEDULE_WEEKS) {
            for (sum, (excess_zeros, room)) in sums.iter_mut().zip(weeks[other]) {
                *sum = (sum.0 + excess_zeros, sum.1 + room);
            }
        }
        sums.map(|(excess_zeros, room): (f64, f64)| (excess_zeros / room).max(0.0))
    })
}

/// A value for each of so many `days`, from those `of_week` so many weeks back.
fn by_day(days: usize, of_week: impl Fn(usize) -> ByWeekday) -> Vec<f64> {
    let mut values = Vec::with_capacity(days);
    for back in (0..days.div_ceil(7)).rev() {
        let mut week = of_week(back);
        let own_days = week_days(days, back);
        week.rotate_left(own_days.start % 7);
        values.extend(&week[..own_days.len()]);
    }
    values
}

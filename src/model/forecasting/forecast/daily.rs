//! The days of one simulated path, from its weekly totals.

use crate::model::forecasting::scenario::Scenario;
use crate::model::holidays;
use crate::model::serial::SerialInterval;
use crate::model::series::{Cadence, Series, shift};
use crate::model::state_space::{StateSpaceFit, arrival_pattern};
use crate::stats::random::{self, Stream};

/// Keeps a divisor above zero.
const TINY: f64 = 1e-9;

/// Whatever its holidays, a week is taken to report at least this share of its cases.
const LEAST_REPORTED_SHARE: f64 = 0.01;

/// Holidays of this many last days may still be made up for.
const HOLIDAY_LOOK_BACK: usize = 14;

/// How the days after a series will be reported, and what its last days leave to them.
pub struct DaysAhead {
    /// The adjusted cases of the last week.
    last_week: f64,
    /// What each of the next seven days reports relative to an average day.
    pub weekday: [f64; 7],
    /// What each day ahead reports of its cases, given the holidays that are stated.
    pub reporting: Vec<f64>,
    /// The coefficient of variation of a day's count, beyond Poisson's and the weekday's.
    daily_noise: f64,
    /// The infectiousness that the cases so far leave on each day ahead.
    carried: Vec<f64>,
}

impl DaysAhead {
    /// So many whole `weeks` after `series`, whose model is `fit`.
    pub fn new(
        series: &Series,
        fit: &StateSpaceFit,
        interval: &SerialInterval,
        weeks: usize,
    ) -> Self {
        let is_daily = series.cadence() == Cadence::Daily;
        let offsets = 1 - HOLIDAY_LOOK_BACK as i64..=7 * weeks as i64;
        let is_stated = |offset| {
            series
                .holidays()
                .stated
                .contains(&shift(series.end(), offset))
        };
        let is_holiday: Vec<bool> = offsets.map(is_stated).collect();
        let reach = interval.weights().len();
        Self {
            last_week: 7.0 * crate::stats::sample::mean(&fit.last_days(7)),
            weekday: if is_daily {
                arrival_pattern(series)
            } else {
                [1.0; 7]
            },
            reporting: holidays::reporting_by_day(&is_holiday, fit.holiday_share)
                .split_off(HOLIDAY_LOOK_BACK),
            daily_noise: if is_daily {
                fit.weeks[0].overdispersion.sqrt()
            } else {
                0.0
            },
            carried: interval.infectiousness_after(&fit.last_days(reach), reach),
        }
    }

    /// What the week `ahead` weeks on reports of its cases.
    pub fn reported_share(&self, ahead: usize) -> f64 {
        let days = self.reporting[7 * (ahead - 1)..].iter().zip(self.weekday);
        let reported: f64 = days.map(|(share, weekday)| share * weekday).sum();
        (reported / self.weekday.iter().sum::<f64>()).max(LEAST_REPORTED_SHARE)
    }

    /// Daily values that keep each week's total. Their logarithm is a parabola within each week,
    /// from halfway to the week before to halfway to the next, as its median `growth` has it.
    pub fn smooth_curve(&self, totals: &[f64], growth: &[f64]) -> Vec<f64> {
        let mut curve = Vec::with_capacity(7 * totals.len());
        let mut level_before = 1.0 + self.last_week;
        for ((ahead, total), to_next) in (1..).zip(totals).zip(growth) {
            let level = 1.0 + total / self.reported_share(ahead);
            let start = (level_before / level).ln() / 2.0;
            let end = to_next / 2.0;
            let shape: [f64; 7] = std::array::from_fn(|day| {
                let time = (day as f64 + 0.5) / 7.0;
                (start + (end - start) * time - 3.0 * (start + end) * time * (1.0 - time)).exp()
            });
            let scale = level / shape.iter().sum::<f64>();
            curve.extend(shape.map(|value| value * scale));
            level_before = level;
        }
        curve
    }

    /// Deals the weekly `totals` out to the days of `path`, as the cases of `curve` would be reported.
    pub fn split_weeks(&self, totals: &[f64], curve: &[f64], path: &mut [f64], rng: &mut Stream) {
        let reported: Vec<f64> = curve
            .iter()
            .zip(&self.reporting)
            .map(|(cases, share)| cases * share)
            .collect();
        let weeks = path.chunks_mut(7).zip(reported.chunks(7));
        for ((days, shape), total) in weeks.zip(totals) {
            self.split_week(*total, shape, days, rng);
        }
    }

    /// Deals a week's `total` out to its first `days`, by `shape`, the weekday pattern and the series'
    /// own daily noise.
    fn split_week(&self, total: f64, shape: &[f64], days: &mut [f64], rng: &mut Stream) {
        let shares: [f64; 7] = std::array::from_fn(|day| {
            let noise = random::gamma(rng, 1.0, self.daily_noise).max(TINY);
            shape[day] * self.weekday[day] * noise
        });
        let mut left = total;
        for (day, count) in days.iter_mut().enumerate() {
            let rest: f64 = shares[day..].iter().sum();
            let share_of_rest = if rest > 0.0 { shares[day] / rest } else { 1.0 };
            *count = random::binomial(rng, left, share_of_rest);
            left -= *count;
        }
    }

    /// The share of each day's cases that remains when `scenario` cuts the R that `curve` implies.
    pub fn share_kept(
        &self,
        interval: &SerialInterval,
        curve: &[f64],
        scenario: Scenario,
    ) -> Vec<f64> {
        let from_observed_cases = |day: usize| {
            let carried = self.carried.get(day).copied().unwrap_or(0.0) + TINY;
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
}

/// One day's infectiousness, without a scenario's cut and with it.
#[derive(Clone, Copy)]
struct Infectiousness {
    uncut: f64,
    cut: f64,
}

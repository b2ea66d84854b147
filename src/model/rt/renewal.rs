//! The instantaneous R of the renewal equation (Fraser 2007), read from the state-space model:
//! a day's incidence over the infectiousness that the earlier days leave to it.

use crate::model::serial::SerialInterval;
use crate::model::state_space::StateSpaceFit;
use crate::stats::linear::dot;
use crate::stats::normal::Gaussian;

/// Infectiousness reaches back as far as covers this share of serial intervals.
const COVERED_SHARE: f64 = 0.9999;

/// The days before a series are guessed with the growth of its first, within these bounds.
const LEAST_GUESSED_GROWTH: f64 = -0.1;
const MOST_GUESSED_GROWTH: f64 = 0.4;

/// Log R at the end of each period of a fit, from some period on.
#[derive(Debug)]
pub struct LogR {
    first: usize,
    by_period: Vec<Gaussian>,
}

impl LogR {
    /// That of `fit` under `interval`, from the period `first` to its last.
    pub fn new(fit: &StateSpaceFit, interval: &SerialInterval, first: usize) -> Self {
        let reach = interval
            .lag_covering(COVERED_SHARE)
            .min(interval.weights().len() - 1);
        let oldest_first: Vec<f64> = interval.weights()[1..=reach]
            .iter()
            .rev()
            .copied()
            .collect();
        let first_day = (first + 1) * fit.period_days - 1;
        let incidence = incidence_from(fit, first_day as isize - reach as isize);
        let windows = incidence.windows(reach + 1).step_by(fit.period_days);
        let by_period = windows
            .zip(&fit.periods[first..])
            .map(|(days, period)| Gaussian {
                mean: (days[reach] / dot(days, &oldest_first)).ln(),
                variance: period.rise_variance.into(),
            });
        Self {
            first,
            by_period: by_period.collect(),
        }
    }

    /// At the end of `period`, if it has that.
    pub fn get(&self, period: usize) -> Option<Gaussian> {
        self.by_period.get(period.checked_sub(self.first)?).copied()
    }
}

/// The incidence of `fit` from the day `first`, which may lie before it, in any unit.
fn incidence_from(fit: &StateSpaceFit, first: isize) -> Vec<f64> {
    /// Keeps sums of exponentials finite, whatever the path does in a gap of years.
    const WIDEST: f64 = 300.0;
    let level = |day: usize| f64::from(fit.path[day]);
    let opening_growth = level(1.min(fit.days() - 1)) - level(0);
    let growth = opening_growth.clamp(LEAST_GUESSED_GROWTH, MOST_GUESSED_GROWTH);
    let on = |day: isize| match usize::try_from(day) {
        Ok(day) => level(day),
        Err(_) => level(0) + growth * day as f64,
    };
    (first..fit.days() as isize)
        .map(|day| on(day).clamp(-WIDEST, WIDEST).exp())
        .collect()
}

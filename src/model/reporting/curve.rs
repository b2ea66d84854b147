//! The smooth curve that a series' counts scatter around: a local linear trend on the log scale.
//!
//! It stands in wherever a day's own count is missing, hidden or unfinished. It knows nothing of
//! the serial interval.

use super::weekdays::Weekdays;
use crate::model::likelihood::{Belief, LEAST_VARIANCE, Likelihood};
use crate::model::observation::{Count, Observation};
use std::ops::Range;

/// Daily standard deviations of the change in the daily growth rate that are tried, each with its
/// prior weight.
const PACES: [(f64, f64); 4] = [(0.003, 0.5), (0.007, 1.0), (0.016, 0.5), (0.04, 0.05)];

/// The pace under which the noise is chosen.
const USUAL_PACE: f64 = PACES[1].0;

/// Squared coefficients of variation of a day's count, beyond Poisson's, that are tried.
const NOISES: [f64; 5] = [0.5, 0.12, 0.03, 0.008, 0.001];

/// A change in R also moves the level at once, by about this many days' worth of the change in
/// growth.
const LEVEL_JUMP_DAYS: f64 = 3.0;

/// The share of the growth rate that carries over to the next day.
const PERSISTENCE: f64 = 0.99;

/// The variances of the log level and of the daily growth rate before any count.
const PRIOR_LEVEL_VARIANCE: f64 = 4.0;
const PRIOR_GROWTH_VARIANCE: f64 = 0.01;

/// The curve stops falling at one case in fifty days, so that it can rise again after months of
/// zeros.
const LOWEST_LOG_LEVEL: f64 = -3.9;

/// Where nothing holds it, the curve stops rising at this many times the highest rate seen.
const HIGHEST_MULTIPLE: f64 = 10.0;

/// The fewest cases that it expects on a day.
const LOWEST_RATE: f64 = 1e-3;

/// A normal belief about the log level and its daily growth.
#[derive(Debug, Clone, Copy)]
struct State {
    level: Belief,
    growth: Belief,
    covariance: f64,
}

/// The slopes of something on tomorrow's level and growth.
#[derive(Clone, Copy)]
struct Gain {
    level: f64,
    growth: f64,
}

impl State {
    fn tomorrow(self, pace: f64) -> Self {
        let Self {
            level,
            growth,
            covariance,
        } = self;
        let next_level = level.mean + growth.mean;
        let next_growth = if next_level < LOWEST_LOG_LEVEL {
            0.0
        } else {
            PERSISTENCE * growth.mean
        };
        let level_variance =
            level.variance + 2.0 * covariance + growth.variance + (LEVEL_JUMP_DAYS * pace).powi(2);
        Self {
            level: Belief {
                mean: next_level.max(LOWEST_LOG_LEVEL),
                variance: level_variance,
            },
            growth: Belief {
                mean: next_growth,
                variance: PERSISTENCE.powi(2) * growth.variance + pace * pace,
            },
            covariance: PERSISTENCE * (covariance + growth.variance),
        }
    }

    /// The state once its level is believed to be `level`.
    fn with_level(self, level: Belief) -> Self {
        let gain = self.covariance / self.level.variance;
        let growth = Belief {
            mean: self.growth.mean + gain * (level.mean - self.level.mean),
            variance: self.growth.variance + gain * gain * (level.variance - self.level.variance),
        };
        Self {
            level,
            growth,
            covariance: gain * level.variance,
        }
    }

    /// The regression on this state of something that has these covariances with its two parts.
    fn regression(self, with_level: f64, with_growth: f64) -> Gain {
        let determinant = self.level.variance * self.growth.variance - self.covariance.powi(2);
        let on_level = with_level * self.growth.variance - with_growth * self.covariance;
        let on_growth = with_growth * self.level.variance - with_level * self.covariance;
        Gain {
            level: on_level / determinant,
            growth: on_growth / determinant,
        }
    }

    /// Rauch, Tung and Striebel's step back from tomorrow's `smoothed` state.
    fn in_hindsight(self, smoothed: Self, pace: f64) -> Self {
        let foreseen = self.tomorrow(pace);
        let level_gain = foreseen.regression(
            self.level.variance + self.covariance,
            PERSISTENCE * self.covariance,
        );
        let growth_gain = foreseen.regression(
            self.covariance + self.growth.variance,
            PERSISTENCE * self.growth.variance,
        );
        let mean_change = |gain: Gain| {
            let from_level = gain.level * (smoothed.level.mean - foreseen.level.mean);
            let from_growth = gain.growth * (smoothed.growth.mean - foreseen.growth.mean);
            from_level + from_growth
        };
        let in_level = smoothed.level.variance - foreseen.level.variance;
        let in_growth = smoothed.growth.variance - foreseen.growth.variance;
        let in_both = smoothed.covariance - foreseen.covariance;
        let covariance_change = |a: Gain, b: Gain| {
            let crossed = a.level * b.growth + a.growth * b.level;
            a.level * b.level * in_level + crossed * in_both + a.growth * b.growth * in_growth
        };
        let revised = |belief: Belief, gain: Gain| Belief {
            mean: belief.mean + mean_change(gain),
            variance: (belief.variance + covariance_change(gain, gain)).max(LEAST_VARIANCE),
        };
        Self {
            level: revised(self.level, level_gain),
            growth: revised(self.growth, growth_gain),
            covariance: self.covariance + covariance_change(level_gain, growth_gain),
        }
    }
}

/// The counts of some days, ready for filtering under one level of noise.
struct Counts {
    noise: f64,
    /// For each day, the count that is centred on it.
    by_day: Vec<Option<Likelihood>>,
    opening_level: f64,
}

impl Counts {
    fn new(observations: &[Observation], weekdays: &Weekdays, noise: f64) -> Self {
        let days = observations.last().map_or(0, |last| last.days.end);
        let mut by_day = vec![None; days];
        for seen in observations {
            if seen.count == Count::Unknown {
                continue;
            }
            let weight = weekdays.weight_of(&seen.days);
            let exposure = seen.share.expected * weight;
            let noise = noise / weight + seen.share.variance();
            by_day[seen.middle()] = Some(Likelihood::new(seen.count, exposure, noise));
        }
        let opening_rate = observations
            .iter()
            .find_map(Observation::daily_rate)
            .unwrap_or(0.0);
        Self {
            noise,
            by_day,
            opening_level: (opening_rate + 0.5).ln(),
        }
    }

    /// Filters forward, showing each day's state to `visit`. Gives the log marginal likelihood.
    fn filter(&self, pace: f64, mut visit: impl FnMut(State)) -> f64 {
        let mut state = State {
            level: Belief {
                mean: self.opening_level,
                variance: PRIOR_LEVEL_VARIANCE,
            },
            growth: Belief {
                mean: 0.0,
                variance: PRIOR_GROWTH_VARIANCE,
            },
            covariance: 0.0,
        };
        let mut evidence = 0.0;
        for count in &self.by_day {
            state = state.tomorrow(pace);
            if let Some(count) = count {
                let update = count.update(state.level);
                state = state.with_level(update.belief);
                evidence += update.evidence;
            }
            visit(state);
        }
        evidence
    }

    fn evidence(&self, pace: f64) -> f64 {
        self.filter(pace, |_| {})
    }
}

/// The item of `candidates` with the highest `score`.
fn best_of<T, const N: usize>(candidates: [T; N], score: impl Fn(&T) -> f64) -> T {
    let scores = candidates.each_ref().map(score);
    let best = (0..N)
        .max_by(|a, b| scores[*a].total_cmp(&scores[*b]))
        .unwrap_or(0);
    Vec::from(candidates).swap_remove(best)
}

/// The cases expected on an average weekday, day by day.
#[derive(Debug, Clone)]
pub struct Curve {
    /// Each day's expected cases.
    pub rate: Vec<f64>,
    /// The variance of each one's logarithm.
    pub variance: Vec<f64>,
    /// The variance of each day's growth rate.
    pub growth_variance: Vec<f64>,
    /// The squared coefficient of variation of a day's count around it, beyond Poisson's.
    pub noise: f64,
    pace: f64,
}

impl Curve {
    /// Fits `observations`, with the noise and the pace of change that explain them best.
    pub fn fit(observations: &[Observation], weekdays: &Weekdays) -> Self {
        let candidates = NOISES.map(|noise| Counts::new(observations, weekdays, noise));
        let counts = best_of(candidates, |counts| counts.evidence(USUAL_PACE));
        let (pace, _) = best_of(PACES, |(pace, prior)| counts.evidence(*pace) + prior.ln());
        Self::smooth(observations, &counts, pace)
    }

    /// Fits other `observations` of the same days, with the same noise and pace.
    pub fn refit(&self, observations: &[Observation], weekdays: &Weekdays) -> Self {
        let counts = Counts::new(observations, weekdays, self.noise);
        Self::smooth(observations, &counts, self.pace)
    }

    /// The cases expected on `days`.
    pub fn expected(&self, days: &Range<usize>, weekdays: &Weekdays) -> f64 {
        days.clone()
            .map(|day| weekdays.on(day) * self.rate[day])
            .sum()
    }

    fn smooth(observations: &[Observation], counts: &Counts, pace: f64) -> Self {
        let mut states = Vec::with_capacity(counts.by_day.len());
        counts.filter(pace, |state| states.push(state));
        for day in (1..states.len()).rev() {
            states[day - 1] = states[day - 1].in_hindsight(states[day], pace);
        }
        let ceiling = HIGHEST_MULTIPLE * highest_rate(observations);
        let rate = |state: &State| state.level.mean.exp().clamp(LOWEST_RATE, ceiling);
        let variance = |state: &State| state.level.variance.min(PRIOR_LEVEL_VARIANCE);
        Self {
            rate: states.iter().map(rate).collect(),
            variance: states.iter().map(variance).collect(),
            growth_variance: states.iter().map(|state| state.growth.variance).collect(),
            noise: counts.noise,
            pace,
        }
    }
}

/// The most cases a day that any of `observations` points to, and at least one.
fn highest_rate(observations: &[Observation]) -> f64 {
    let rate = |seen: &Observation| match seen.count {
        Count::Exact(count) | Count::Between(_, count) | Count::AtLeast(count) => {
            seen.daily_rate().unwrap_or(count / seen.span())
        }
        Count::Unknown => 0.0,
    };
    observations.iter().map(rate).fold(1.0, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exponential_growth_is_followed_through_unknown_days() {
        let truth = |day: usize| 200.0 * (0.05 * day as f64).exp();
        let count = |day: usize| {
            if (20..30).contains(&day) || day >= 57 {
                Count::Unknown
            } else {
                Count::Exact(truth(day))
            }
        };
        let observations: Vec<_> = (0..60)
            .map(|day| Observation::of(day..day + 1, count(day)))
            .collect();
        let curve = Curve::fit(&observations, &Weekdays::EVEN);
        for day in [10, 25, 59] {
            assert!(
                (curve.rate[day] / truth(day) - 1.0).abs() < 0.03,
                "day {day}: {}",
                curve.rate[day]
            );
        }
        assert!(curve.variance[59] > 2.0 * curve.variance[56]);
    }
}

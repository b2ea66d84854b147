//! The smooth curve that a series' counts scatter around: a local linear trend on the log scale.
//!
//! It stands in wherever a day's own count is missing, hidden or unfinished. It knows nothing of
//! the serial interval.

use super::level_and_growth::{PRIOR_LEVEL_VARIANCE, State};
use super::weekdays::Weekdays;
use crate::model::likelihood::Likelihood;
use crate::model::observation::{Count, Observation};
use std::ops::Range;

/// Daily standard deviations of the change in the daily growth rate that are tried, each with its
/// prior weight.
const PACES: [(f64, f64); 4] = [(0.003, 0.5), (0.007, 1.0), (0.016, 0.5), (0.04, 0.05)];

/// The pace under which the noise is chosen.
const USUAL_PACE: f64 = PACES[1].0;

/// Squared coefficients of variation of a day's count, beyond Poisson's, that are tried.
const NOISES: [f64; 5] = [0.5, 0.12, 0.03, 0.008, 0.001];

/// Where nothing holds it, the curve stops rising at this many times the highest rate seen.
const HIGHEST_MULTIPLE: f64 = 10.0;

/// The fewest cases that it expects on a day.
const LOWEST_RATE: f64 = 1e-3;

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
        let mut state = State::opening_at(self.opening_level);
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
        Self::smooth(&counts, pace, ceiling(observations))
    }

    /// Fits other `observations` of the same days, with the same noise and pace.
    pub fn refit(&self, observations: &[Observation], weekdays: &Weekdays) -> Self {
        let counts = Counts::new(observations, weekdays, self.noise);
        Self::smooth(&counts, self.pace, ceiling(observations))
    }

    /// The same for `observations` whose shares were lowered to see how far the curve moves. It has
    /// room above this curve's ceiling: two curves held at one ceiling would agree, and seem sure.
    pub fn refit_slowed(&self, observations: &[Observation], weekdays: &Weekdays) -> Self {
        let counts = Counts::new(observations, weekdays, self.noise);
        let higher_ceiling = HIGHEST_MULTIPLE * ceiling(observations);
        Self::smooth(&counts, self.pace, higher_ceiling)
    }

    /// The cases expected on `days`.
    pub fn expected(&self, days: &Range<usize>, weekdays: &Weekdays) -> f64 {
        days.clone()
            .map(|day| weekdays.on(day) * self.rate[day])
            .sum()
    }

    fn smooth(counts: &Counts, pace: f64, ceiling: f64) -> Self {
        let mut states = Vec::with_capacity(counts.by_day.len());
        counts.filter(pace, |state| states.push(state));
        for day in (1..states.len()).rev() {
            states[day - 1] = states[day - 1].in_hindsight(states[day], pace);
        }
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

/// The most cases a day that a curve through `observations` may expect.
fn ceiling(observations: &[Observation]) -> f64 {
    let rate = |seen: &Observation| match seen.count {
        Count::Exact(count) | Count::Between(_, count) | Count::AtLeast(count) => {
            seen.daily_rate().unwrap_or(count / seen.span())
        }
        Count::Unknown => 0.0,
    };
    let highest_rate = observations.iter().map(rate).fold(1.0, f64::max);
    HIGHEST_MULTIPLE * highest_rate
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

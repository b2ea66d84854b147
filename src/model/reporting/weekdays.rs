//! How much each weekday reports.

use crate::model::observation::{Count, Observation, daily_rates};
use crate::stats::sample;
use std::ops::Range;

/// Days with less than this share of an average day's reports say too little to stand alone.
pub const QUIET: f64 = 0.35;

/// The pattern is learnt from at most this many days.
const PATTERN_DAYS: usize = 84;

/// Habits change, so a day's weight halves in this many days.
const HALF_LIFE: f64 = 28.0;

/// A week with this many cases a day counts half as much as a busy one.
const FEW_CASES: f64 = 10.0;

/// Added to each weight before its logarithm is taken.
const OFFSET: f64 = 0.1;

/// A weekday that never has cases still needs a finite logarithm.
const LEAST_WEIGHT: f64 = 1e-3;

/// No pattern is learnt from ratios that are worth fewer weeks than this.
const LEAST_WEEKS: f64 = 1.5;

/// In shrinking the pattern, its noise counts this many times.
const NOISE_FACTOR: f64 = 1.3;

/// What each weekday reports relative to an average day, by day modulo 7.
#[derive(Debug, Clone, Copy)]
pub struct Weekdays([f64; 7]);

/// One day's cases over the mean of the week around it.
struct Ratio {
    weekday: usize,
    value: f64,
    weight: f64,
}

impl Weekdays {
    /// No pattern.
    pub const EVEN: Self = Self([1.0; 7]);

    /// The pattern of the days that cases belong to. A report's days share its cases equally.
    pub fn of_cases(observations: &[Observation]) -> Self {
        let mut is_telling = Vec::with_capacity(observations.len());
        for seen in observations {
            is_telling.resize(seen.days.end, seen.days.len() < 7);
        }
        let mut rates = daily_rates(observations);
        for seen in observations.iter().filter(|seen| seen.unsure_days > 0) {
            rates[seen.days.clone()].fill(f64::NAN);
        }
        let Self(pattern) = Self::learn(&rates, |day| is_telling[day]);
        Self(pattern.map(|weight| weight.max(LEAST_WEIGHT)))
    }

    /// The pattern of the days that reports arrive on.
    pub fn of_arrivals(observations: &[Observation]) -> Self {
        let mut arrivals = Vec::with_capacity(observations.len());
        for seen in observations {
            let rate = seen.daily_rate().unwrap_or(f64::NAN);
            arrivals.resize(seen.days.end - 1, 0.0 * rate);
            arrivals.push(rate * seen.span());
        }
        Self::learn(&arrivals, |_| true)
    }

    /// The weight of `day`.
    pub fn on(&self, day: usize) -> f64 {
        self.0[day % 7]
    }

    /// The weight of `days` together.
    pub fn weight_of(&self, days: &Range<usize>) -> f64 {
        days.clone().map(|day| self.on(day)).sum()
    }

    /// Joins each finished report of a quiet weekday to the next, which is where its cases tend to
    /// turn up.
    pub fn join_quiet(&self, observations: Vec<Observation>) -> Vec<Observation> {
        let mut joined: Vec<Observation> = Vec::with_capacity(observations.len());
        for seen in observations {
            if let Some(earlier) = joined.last_mut()
                && self.weight_of(&earlier.days) < QUIET
                && let Some(first) = earlier.settled_count()
                && let Some(second) = seen.settled_count()
            {
                *earlier = Observation {
                    days: earlier.days.start..seen.days.end,
                    unsure_days: 0,
                    count: Count::Exact(first + second),
                    ..seen
                };
            } else {
                joined.push(seen);
            }
        }
        joined
    }

    /// Each weekday's mean ratio, shrunk toward 1 as far as noise alone would explain it.
    fn learn(counts: &[f64], is_telling: impl Fn(usize) -> bool) -> Self {
        let ratios = ratios(counts, is_telling);
        let mut sums = [0.0; 7];
        let mut weights = [0.0; 7];
        let mut squares = [0.0; 7];
        for ratio in &ratios {
            sums[ratio.weekday] += ratio.weight * ratio.value;
            weights[ratio.weekday] += ratio.weight;
            squares[ratio.weekday] += ratio.weight * ratio.weight;
        }
        // How many equally weighted weeks the ratios are worth.
        let weeks_of = |day: usize| weights[day] * weights[day] / squares[day];
        let weeks = (0..7).map(weeks_of).sum::<f64>() / 7.0;
        if weights.contains(&0.0) || weeks < LEAST_WEEKS {
            return Self::EVEN;
        }
        let raw: [f64; 7] = std::array::from_fn(|day| sums[day] / weights[day]);
        let scatter: f64 = ratios
            .iter()
            .map(|ratio| ratio.weight * (ratio.value - raw[ratio.weekday]).powi(2))
            .sum();
        let noise = scatter / weights.iter().sum::<f64>() / (weeks - 1.0);
        let signal = sample::sd(&raw).powi(2);
        if signal < 1e-12 {
            return Self::EVEN;
        }
        let kept = (1.0 - NOISE_FACTOR * noise / signal).max(0.0);
        Self::shrunk(raw, kept)
    }

    /// The `raw` ratios with this share of their pattern `kept`, and a mean of 1.
    fn shrunk(raw: [f64; 7], kept: f64) -> Self {
        let centre = sample::mean(&raw);
        // Nearly on the log scale, or a little shrinking would double a quiet Sunday.
        let shrink = |ratio: f64| {
            let lifted = (ratio / centre + OFFSET) / (1.0 + OFFSET);
            let weight = (1.0 + OFFSET) * lifted.powf(kept) - OFFSET;
            weight.max(0.0)
        };
        let shrunk = raw.map(shrink);
        let mean = sample::mean(&shrunk);
        Self(shrunk.map(|weight| weight / mean))
    }
}

fn ratios(counts: &[f64], is_telling: impl Fn(usize) -> bool) -> Vec<Ratio> {
    // Each needs three days on either side.
    let first = counts.len().saturating_sub(PATTERN_DAYS).max(3);
    let days = first..counts.len().saturating_sub(3);
    let ratio = |day: usize| {
        // A week with an unknown day has a mean of NaN, which is not above zero.
        let week = sample::mean(&counts[day - 3..day + 4]);
        let recency = 0.5_f64.powf((counts.len() - day) as f64 / HALF_LIFE);
        let weight = recency * week / (week + FEW_CASES);
        (week > 0.0).then_some(Ratio {
            weekday: day % 7,
            value: counts[day] / week,
            weight,
        })
    };
    days.filter(|day| is_telling(*day))
        .filter_map(ratio)
        .collect()
}

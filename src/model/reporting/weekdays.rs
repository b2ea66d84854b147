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
        // A weekday that never has cases still needs a finite logarithm.
        Self(pattern.map(|weight| weight.max(1e-3)))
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

    /// Joins each finished report of a quiet weekday to the next, which is where its cases tend to turn up.
    pub fn join_quiet(&self, observations: Vec<Observation>) -> Vec<Observation> {
        let mut joined: Vec<Observation> = Vec::with_capacity(observations.len());
        for seen in observations {
            let quiet = joined
                .last_mut()
                .filter(|earlier| self.weight_of(&earlier.days) < QUIET);
            if let Some(earlier) = quiet
                && let (Some(first), Some(second)) = (earlier.settled_count(), seen.settled_count())
            {
                let days = earlier.days.start..seen.days.end;
                *earlier = Observation {
                    days,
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
        for Ratio {
            weekday,
            value,
            weight,
        } in &ratios
        {
            sums[*weekday] += weight * value;
            weights[*weekday] += weight;
            squares[*weekday] += weight * weight;
        }
        // How many equally weighted weeks the ratios are worth.
        let weeks = (0..7)
            .map(|day| weights[day] * weights[day] / squares[day])
            .sum::<f64>()
            / 7.0;
        if weights.contains(&0.0) || weeks < 1.5 {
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
        let kept = (1.0 - 1.3 * noise / signal).max(0.0);
        let centre = sample::mean(&raw);
        // Nearly on the log scale, or a little shrinking would double a quiet Sunday.
        let shrink = |ratio: f64| {
            (1.0 + OFFSET) * ((ratio / centre + OFFSET) / (1.0 + OFFSET)).powf(kept) - OFFSET
        };
        let shrunk = raw.map(|ratio| shrink(ratio).max(0.0));
        Self(shrunk.map(|weight| weight / sample::mean(&shrunk)))
    }
}

fn ratios(counts: &[f64], is_telling: impl Fn(usize) -> bool) -> Vec<Ratio> {
    let days = counts.len().saturating_sub(PATTERN_DAYS).max(3)..counts.len().saturating_sub(3);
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

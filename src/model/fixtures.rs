//! Helpers that the unit tests share.

use super::serial::SerialInterval;
use super::series::Series;
use crate::stats::random::{self, Stream};
use chrono::NaiveDate;
use proptest::test_runner::{Config, RngSeed};
use rand::RngExt;

/// A property-test configuration that tries the same `cases` inputs on every run.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(2020),
        failure_persistence: None,
        ..Config::default()
    }
}

/// The date written as `iso`.
pub fn date(iso: &str) -> NaiveDate {
    iso.parse().unwrap()
}

/// A daily series that starts on Monday 2024-01-01.
pub fn series(cases: &[f64]) -> Series {
    Series::daily(date("2024-01-01"), cases.to_vec()).unwrap()
}

/// The Jodhpur study's serial interval.
pub fn covid() -> SerialInterval {
    SerialInterval::from_mean_sd(6.23, 3.49).unwrap()
}

/// A simulated epidemic that is already under way: `days` of reported counts, and the true R of
/// each day. Log R wanders; reports have negative-binomial noise and dip at weekends.
pub fn epidemic(rng: &mut Stream, days: usize) -> (Vec<f64>, Vec<f64>) {
    const WEEKDAYS: [f64; 7] = [1.2, 1.2, 1.15, 1.1, 1.05, 0.75, 0.55];
    let interval = covid();
    loop {
        let mut cases = vec![10_f64.powf(rng.random_range(1.5..3.2)); 30];
        let mut truth = Vec::new();
        let mut log_r = 0.0;
        let noise = rng.random_range(0.1..0.35);
        for _ in 0..days {
            log_r = 0.97 * log_r + 0.045 * random::normal(rng);
            let infectiousness: f64 = cases
                .iter()
                .rev()
                .zip(&interval.weights()[1..])
                .map(|(y, w)| y * w)
                .sum();
            truth.push(f64::exp(log_r));
            cases.push(random::poisson(rng, log_r.exp() * infectiousness));
        }
        let mut report = |(count, weekday): (&f64, &f64)| {
            let mean = count * weekday * random::gamma(rng, 1.0, noise);
            random::poisson(rng, mean)
        };
        let reported: Vec<f64> = cases[30..]
            .iter()
            .zip(WEEKDAYS.iter().cycle())
            .map(&mut report)
            .collect();
        if reported[days - 14..].iter().sum::<f64>() >= 50.0 {
            return (reported, truth);
        }
    }
}

//! Measures today's R_t against the truth on simulated epidemics, for the adaptive method and for
//! Cori's.
//!
//! `cargo run --release --example rt_accuracy`

use chrono::{Days, NaiveDate};
use rand::{RngExt, SeedableRng};
use rand_distr::{Distribution, Gamma, Poisson, StandardNormal};
use rand_pcg::Pcg64Mcg;
use rtwatch::{Method, SerialInterval};
use std::fmt::Write;

const DAYS: usize = 105;
const EPIDEMICS: usize = 1500;
const WEEKDAYS: [f64; 7] = [1.2, 1.2, 1.15, 1.1, 1.05, 0.75, 0.55];

#[derive(Debug, Clone, Copy, PartialEq)]
enum Reporting {
    Exact,
    Noisy,
    NoisyWithWeekdays,
    WeekendsOnMonday,
    WeeklyTotals,
}

fn poisson(rng: &mut Pcg64Mcg, mean: f64) -> f64 {
    Poisson::new(mean).map_or(0.0, |poisson| poisson.sample(rng))
}

/// Log R wanders, swings or steps, by turns.
fn course(rng: &mut Pcg64Mcg, kind: usize) -> Vec<f64> {
    let (height, period, phase) = (
        rng.random_range(0.2..0.45),
        rng.random_range(6.0..15.0),
        rng.random_range(0.0..7.0),
    );
    let mut level: f64 = 0.0;
    let next = |day: usize| {
        level = match kind % 3 {
            0 => 0.97 * level + 0.05 * rng.sample::<f64, _>(StandardNormal),
            1 => height * f64::sin(day as f64 / period + phase),
            _ if rng.random_ratio(1, 27) => rng.random_range(0.05..0.4) * -level.signum(),
            _ => level,
        };
        level.exp()
    };
    (0..DAYS).map(next).collect()
}

/// The reports of an epidemic that is already under way, and its true R on the last day.
fn epidemic(
    rng: &mut Pcg64Mcg,
    interval: &SerialInterval,
    kind: usize,
    reporting: Reporting,
) -> (Vec<f64>, f64) {
    loop {
        let (truth, mut cases) = (
            course(rng, kind),
            vec![10_f64.powf(rng.random_range(1.3..3.3)); 30],
        );
        for r in &truth {
            let infectiousness: f64 = cases
                .iter()
                .rev()
                .zip(&interval.weights()[1..])
                .map(|(count, weight)| count * weight)
                .sum();
            cases.push(poisson(rng, r * infectiousness));
        }
        let (mut cases, size, shift) = (
            cases.split_off(30),
            rng.random_range(8.0..40.0),
            rng.random_range(0..7),
        );
        let mut held = 0.0;
        for (day, count) in cases
            .iter_mut()
            .enumerate()
            .filter(|_| reporting != Reporting::Exact)
        {
            let weekday = (day + shift) % 7;
            let effect = if matches!(
                reporting,
                Reporting::NoisyWithWeekdays | Reporting::WeeklyTotals
            ) {
                WEEKDAYS[weekday]
            } else {
                1.0
            };
            let mean = *count
                * effect
                * Gamma::new(size, 1.0 / size).map_or(1.0, |noise| noise.sample(rng));
            held += poisson(rng, mean);
            *count = if reporting == Reporting::WeekendsOnMonday && weekday >= 5 {
                0.0
            } else {
                std::mem::take(&mut held)
            };
        }
        if cases[DAYS - 14..].iter().sum::<f64>() >= 50.0 {
            return (cases, truth[DAYS - 1]);
        }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (interval, file) = (
        SerialInterval::from_mean_sd(6.23, 3.49)?,
        tempfile::NamedTempFile::new()?,
    );
    println!(
        "{:<20}{:>16}{:>10}{:>16}{:>10}",
        "reporting", "adaptive error", "covers", "Cori error", "covers"
    );
    for reporting in [
        Reporting::Exact,
        Reporting::Noisy,
        Reporting::NoisyWithWeekdays,
        Reporting::WeekendsOnMonday,
        Reporting::WeeklyTotals,
    ] {
        let (mut rng, mut scores) = (Pcg64Mcg::seed_from_u64(reporting as u64), [[0.0; 2]; 2]);
        for kind in 0..EPIDEMICS {
            let (cases, truth) = epidemic(&mut rng, &interval, kind, reporting);
            let (step, mut text) = (
                if reporting == Reporting::WeeklyTotals {
                    7
                } else {
                    1
                },
                String::from("date,new_cases\n"),
            );
            for (i, days) in cases.chunks(step).enumerate() {
                writeln!(
                    text,
                    "{},{}",
                    NaiveDate::default() + Days::new((i * step) as u64),
                    days.iter().sum::<f64>()
                )?;
            }
            std::fs::write(&file, text)?;
            let data = rtwatch::read_cases(&file)?;
            for (method, [error, covered]) in [Method::ADAPTIVE, Method::CORI]
                .into_iter()
                .zip(&mut scores)
            {
                let today = method
                    .estimate(data.regions()[0].series().ok_or("no series")?, &interval, 7)
                    .pop()
                    .ok_or("no estimate")?;
                let misses = [
                    (0.025, today.lower),
                    (0.5, today.median),
                    (0.975, today.upper),
                ]
                .map(|(level, r)| (level, (truth / r).ln()));
                *error += misses
                    .iter()
                    .map(|(level, miss)| f64::max(level * miss, (level - 1.0) * miss))
                    .sum::<f64>()
                    * 2.0
                    / 3.0
                    / EPIDEMICS as f64;
                *covered += f64::from(u8::from((today.lower..=today.upper).contains(&truth)))
                    * 100.0
                    / EPIDEMICS as f64;
            }
        }
        let [[ours, we_cover], [theirs, they_cover]] = scores;
        println!(
            "{:<20}{ours:>16.3}{we_cover:>9.0}%{theirs:>16.3}{they_cover:>9.0}%   ratio {:.2}",
            format!("{reporting:?}"),
            ours / theirs
        );
    }
    Ok(())
}

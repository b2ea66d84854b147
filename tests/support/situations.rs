//! Simulated epidemics with a known R, reported with the habits of real health departments.

use chrono::{Days, NaiveDate};
use rand_distr::{Distribution, Gamma, Poisson};
use rand_pcg::Pcg64Mcg as Rng;
use rtwatch::SerialInterval;

/// The mean and SD of a serial interval.
type Interval = [f64; 2];
const COVID: Interval = [6.23, 3.49];
const INFLUENZA: Interval = [2.6, 1.5];
const MEASLES: Interval = [11.7, 2.0];

/// The negative-binomial size of a day's reporting noise.
const REPORTING_SIZE: f64 = 60.0;

/// The last day of every file, a Friday, unless it is about Christmas.
const FRIDAY: (u32, u32) = (10, 18);
const BOXING_DAY: (u32, u32) = (12, 26);

/// One simulated file, with the flags to read it by and the true R on its last day.
pub struct Trial {
    pub text: String,
    pub flags: String,
    pub r: f64,
}

/// A situation's name, and how to simulate it.
pub type Situation = (&'static str, fn(&mut Rng) -> Trial);

pub const SITUATIONS: [Situation; 14] = [
    ("Plain daily counts", |rng| {
        trial(
            written(&reported(rng, COVID, 1.2, 60.0)),
            FRIDAY,
            COVID,
            1.2,
        )
    }),
    ("Weekly totals, zeros between", |rng| {
        on_schedule(rng, INFLUENZA, |_| &[0])
    }),
    ("Mondays, Wednesdays and Fridays", |rng| {
        on_schedule(rng, COVID, |_| &[0, 2, 4])
    }),
    ("Daily, then weekly", |rng| {
        on_schedule(rng, COVID, |back| {
            if back < 28 {
                &[0]
            } else {
                &[0, 1, 2, 3, 4, 5, 6]
            }
        })
    }),
    ("Four days lost", |rng| with_gap(rng, false)),
    ("Four days in the next report", |rng| with_gap(rng, true)),
    ("Christmas, stated", |rng| Trial {
        flags: flags(COVID) + " --holidays 2024-12-24..2024-12-26",
        ..christmas(rng)
    }),
    ("Christmas, untold", christmas),
    ("Counts under 5 hidden", hidden),
    ("A region joins ten days ago", joiner),
    ("A new outbreak, 10 days old", reintroduction),
    ("Measles, four weeks old", |rng| {
        young(rng, MEASLES, 8.0, 28, f64::INFINITY)
    }),
    ("Superspreading, k = 0.1", |rng| {
        young(rng, COVID, 1.5, 35, 0.1)
    }),
    ("A lockdown a week ago", lockdown),
];

fn poisson(rng: &mut Rng, mean: f64) -> f64 {
    Poisson::new(mean).map_or(0.0, |poisson| poisson.sample(rng))
}

/// A gamma draw with mean 1 and this `size`.
fn scatter(rng: &mut Rng, size: f64) -> f64 {
    Gamma::new(size, size.recip())
        .ok()
        .filter(|_| size.is_finite())
        .map_or(1.0, |gamma| gamma.sample(rng))
}

/// Carries `cases` on for a day at each R of `course`. Each case infects a number with dispersion
/// `k`.
fn spread(
    rng: &mut Rng,
    mut cases: Vec<f64>,
    course: &[f64],
    [mean, sd]: Interval,
    k: f64,
) -> Vec<f64> {
    let weights = SerialInterval::from_mean_sd(mean, sd)
        .map_or(Vec::new(), |interval| interval.weights().to_vec());
    let mut potency: Vec<f64> = cases
        .iter()
        .map(|count| count * scatter(rng, k * count))
        .collect();
    for r in course {
        let infectiousness: f64 = potency
            .iter()
            .rev()
            .zip(&weights[1..])
            .map(|(own, weight)| own * weight)
            .sum();
        let count = poisson(rng, r * infectiousness);
        potency.push(count * scatter(rng, k * count));
        cases.push(count);
    }
    cases
}

/// Twelve weeks of noisy reports that start near `level` a day. R is 1, and then `r` for the last
/// four.
pub fn reported(rng: &mut Rng, interval: Interval, r: f64, level: f64) -> Vec<f64> {
    along(
        rng,
        interval,
        &[[1.0; 56].as_slice(), &[r; 28]].concat(),
        level,
    )
}

fn along(rng: &mut Rng, interval: Interval, course: &[f64], level: f64) -> Vec<f64> {
    let cases = spread(rng, vec![level; 30], course, interval, f64::INFINITY);
    let report = |count: &f64| {
        let mean = count * scatter(rng, REPORTING_SIZE);
        poisson(rng, mean)
    };
    cases[30..].iter().map(report).collect()
}

fn written(counts: &[f64]) -> Vec<String> {
    counts.iter().map(f64::to_string).collect()
}

fn flags([mean, sd]: Interval) -> String {
    format!("--si-mean {mean} --si-sd {sd}")
}

/// Rows of a date and a cell, which end on this month and day of 2024.
fn rows(cells: &[String], (month, day): (u32, u32)) -> String {
    let last = NaiveDate::from_ymd_opt(2024, month, day).unwrap_or_default();
    let row =
        |(back, cell): (usize, &String)| format!("{},{cell}\n", last - Days::new(back as u64));
    cells.iter().rev().enumerate().rev().map(row).collect()
}

fn trial(cells: Vec<String>, end: (u32, u32), interval: Interval, r: f64) -> Trial {
    Trial {
        text: format!("date,new_cases\n{}", rows(&cells, end)),
        flags: flags(interval),
        r,
    }
}

/// What each day reports when only some do: those whose days before the end, modulo 7, `schedule`
/// lists for them.
pub fn scheduled<'a>(counts: &[f64], schedule: impl Fn(usize) -> &'a [usize]) -> Vec<Option<f64>> {
    let mut held = 0.0;
    let report = |(back, count): (usize, &f64)| {
        held += count;
        schedule(back)
            .contains(&(back % 7))
            .then(|| std::mem::take(&mut held))
    };
    counts.iter().rev().enumerate().rev().map(report).collect()
}

fn on_schedule(
    rng: &mut Rng,
    interval: Interval,
    schedule: fn(usize) -> &'static [usize],
) -> Trial {
    let reports = scheduled(&reported(rng, interval, 1.2, 100.0), schedule);
    let counts: Vec<f64> = reports
        .into_iter()
        .map(|report| report.unwrap_or(0.0))
        .collect();
    trial(written(&counts), FRIDAY, interval, 1.2)
}

fn with_gap(rng: &mut Rng, is_carried: bool) -> Trial {
    let mut counts = reported(rng, COVID, 1.2, 100.0);
    let gap = counts.len() - 7..counts.len() - 3;
    if is_carried {
        counts[gap.end] += counts[gap.clone()].iter().sum::<f64>();
    }
    let mut cells = written(&counts);
    cells[gap].fill("NA".into());
    trial(cells, FRIDAY, COVID, 1.2)
}

fn christmas(rng: &mut Rng) -> Trial {
    let mut counts = reported(rng, COVID, 1.2, 100.0);
    for (count, share) in counts.iter_mut().rev().zip([0.45, 0.25, 0.55]) {
        *count = (*count * share).round();
    }
    trial(written(&counts), BOXING_DAY, COVID, 1.2)
}

fn hidden(rng: &mut Rng) -> Trial {
    let counts = loop {
        let counts = reported(rng, COVID, 1.2, 3.0);
        if counts.iter().rev().take(14).sum::<f64>() >= 40.0 {
            break counts;
        }
    };
    let hide = |count: &f64| {
        if (1.0..5.0).contains(count) {
            "<5".into()
        } else {
            count.to_string()
        }
    };
    trial(counts.iter().map(hide).collect(), FRIDAY, COVID, 1.2)
}

fn joiner(rng: &mut Rng) -> Trial {
    let mut text = String::from("date,region,new_cases\n");
    for (region, days) in [("North", 84), ("South", 84), ("West", 10)] {
        let counts = reported(rng, COVID, 1.0, 100.0);
        let cells: Vec<String> = counts[counts.len() - days..]
            .iter()
            .map(|count| format!("{region},{count}"))
            .collect();
        text += &rows(&cells, FRIDAY);
    }
    Trial {
        text,
        flags: flags(COVID) + " --region All",
        r: 1.0,
    }
}

fn reintroduction(rng: &mut Rng) -> Trial {
    let mut cases = spread(rng, vec![40.0; 30], &[0.4; 50], COVID, f64::INFINITY);
    cases.extend([0.0; 40]);
    cases.push(10.0);
    trial(
        written(&spread(rng, cases, &[2.0; 10], COVID, f64::INFINITY)),
        FRIDAY,
        COVID,
        2.0,
    )
}

/// An outbreak from a few cases that has lasted `days` days and is large enough to be estimated.
fn young(rng: &mut Rng, interval: Interval, r: f64, days: usize, k: f64) -> Trial {
    loop {
        let cases = spread(
            rng,
            vec![if k.is_finite() { 10.0 } else { 1.0 }],
            &vec![r; days],
            interval,
            k,
        );
        if cases.iter().rev().take(14).sum::<f64>() >= 12.0 {
            return trial(written(&cases), FRIDAY, interval, r);
        }
    }
}

fn lockdown(rng: &mut Rng) -> Trial {
    let course = [[1.0; 49].as_slice(), &[1.3; 28], &[0.7; 7]].concat();
    trial(
        written(&along(rng, COVID, &course, 100.0)),
        FRIDAY,
        COVID,
        0.7,
    )
}

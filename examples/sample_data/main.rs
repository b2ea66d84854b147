//! Writes the simulated files in `sample-data/`. Nothing in them was observed, and every place is
//! invented.
//!
//! `cargo run --example sample_data [FOLDER]`

mod island;

use chrono::{Datelike, Days, NaiveDate, Weekday};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_distr::{Binomial, Distribution, Gamma, LogNormal, Poisson};
use rand_pcg::Pcg64Mcg;
use rtwatch::SerialInterval;
use std::collections::BTreeMap;
use std::error::Error;
use std::f64::consts::TAU;
use std::fmt::Write;
use std::ops::Range;
use std::path::PathBuf;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const SEED: u64 = 2024;
const STATE_DAYS: usize = 150;

/// The days of the line list, and those on which gatherings are banned and resume.
const LINE_LIST_DAYS: usize = 80;
const BAN: usize = 39;
const RESUMPTION: usize = 71;

/// The day of the first edition, which holds all the days before it.
const FIRST_EDITION: usize = 75;

/// The chance that a case which has yet to be reported is in the next edition, and in a Sunday's.
const DAILY_ARRIVAL: f64 = 0.45;
const SUNDAY_ARRIVAL: f64 = 0.15;

/// What each weekday reports, from Monday.
const WEEKDAYS: [f64; 7] = [1.1, 1.15, 1.1, 1.1, 1.05, 0.85, 0.65];

/// How a district's reporting goes wrong.
#[derive(Clone, Copy)]
enum Fault {
    None,
    /// The total stands still at weekends.
    NoWeekends,
    /// About one row in twelve is missing.
    Gaps,
    /// Half the cases of the ten days before this one are held back until it.
    Backlog(usize),
    /// This day's total is far too high, and the next day's is right again.
    WrongTotal(usize),
    /// Nothing is reported from this day on.
    Stops(usize),
}

/// A district: its name, its first daily cases, R on some days (straight lines between), and its
/// fault.
type District = (&'static str, f64, &'static [(usize, f64)], Fault);

#[rustfmt::skip]
const DISTRICTS: [District; 12] = [
    ("Hilltown", 12.0, &[(0, 1.5), (35, 1.35), (55, 0.9), (106, 0.88), (116, 1.55), (132, 1.45), (149, 0.95)], Fault::None),
    ("Ashford Vale", 60.0, &[(0, 1.25), (50, 1.15), (75, 0.85), (149, 0.85)], Fault::Backlog(100)),
    ("Brightwater", 35.0, &[(0, 1.05), (149, 1.0)], Fault::NoWeekends),
    ("Cedar Plains", 3.0, &[(0, 1.0), (60, 1.05), (90, 1.3), (125, 1.2), (149, 0.9)], Fault::None),
    ("Dunmore Bay", 150.0, &[(0, 1.1), (40, 0.95), (149, 0.85)], Fault::WrongTotal(70)),
    ("Eastmarsh", 20.0, &[(0, 1.3), (30, 0.7), (149, 0.55)], Fault::None),
    ("Fernhollow", 25.0, &[(0, 0.95), (70, 1.1), (149, 1.0)], Fault::Gaps),
    ("Glenrock", 8.0, &[(0, 1.2), (80, 1.1), (149, 0.95)], Fault::Stops(104)),
    ("Ironbridge", 90.0, &[(0, 0.85), (50, 0.9), (85, 1.15), (120, 1.0), (149, 0.8)], Fault::None),
    ("Juniper Ridge", 2.0, &[(0, 1.0), (149, 0.95)], Fault::None),
    ("Kestrel Point", 45.0, &[(0, 1.0), (120, 0.95), (135, 1.3), (149, 1.3)], Fault::None),
    ("Lakeside", 15.0, &[(0, 1.4), (45, 1.1), (70, 0.8), (149, 0.9)], Fault::Gaps),
];

/// The weeks of the bulletin, of which the last ends on the last of the state's days.
const BULLETIN_WEEKS: usize = 220;

/// A disease: its name, a district's weekly cases, the size of its season on the log scale, and the
/// week of the bulletin in which that first peaks.
const DISEASES: [(&str, f64, f64, f64); 8] = [
    ("Influenza", 14.0, 1.5, 42.0),
    ("RSV", 6.0, 1.2, 38.0),
    ("Dengue", 7.0, 0.8, 24.0),
    ("Malaria", 18.0, 0.5, 20.0),
    ("Acute diarrhoea", 60.0, 0.3, 14.0),
    ("Cholera", 0.05, 0.5, 16.0),
    ("Chickenpox", 5.0, 0.6, 2.0),
    ("Snakebite", 2.0, 0.5, 18.0),
];

/// An outbreak: its disease, its district, its weeks, and the weekly cases that it adds.
const OUTBREAKS: [(&str, &str, Range<usize>, f64); 4] = [
    ("Dengue", "Brightwater", 70..76, 60.0),
    ("Cholera", "Eastmarsh", 118..121, 12.0),
    ("Dengue", "Hilltown", 196..220, 45.0),
    ("Cholera", "Cedar Plains", 215..220, 9.0),
];

/// Four years of weeks in six districts, with a column for each disease.
fn bulletin(rng: &mut Pcg64Mcg) -> Result<String> {
    let noise = Gamma::new(40.0, 1.0 / 40.0)?;
    let mut text = format!(
        "week_ending,district,{}\n",
        DISEASES.map(|(name, ..)| name).join(",")
    );
    for week in 0..BULLETIN_WEEKS {
        let last = date(STATE_DAYS - 1) - Days::new(7 * (BULLETIN_WEEKS - 1 - week) as u64);
        for ((district, ..), size) in DISTRICTS.iter().zip([1.5, 2.0, 1.0, 0.6, 2.5, 0.4]) {
            write!(text, "{last},{district}")?;
            for (disease, level, swing, peak) in DISEASES {
                let season = (swing * (TAU * (week as f64 - peak) / 52.18).cos()).exp();
                let outbreak = OUTBREAKS.into_iter().find(|(own, place, weeks, _)| {
                    *own == disease && place == district && weeks.contains(&week)
                });
                let mean = size * level * season + outbreak.map_or(0.0, |(.., added)| added);
                let rate = mean * noise.sample(rng);
                write!(text, ",{}", poisson(rng, rate))?;
            }
            text.push('\n');
        }
    }
    Ok(text)
}

fn main() -> Result<()> {
    let folder = std::env::args_os()
        .nth(1)
        .map_or(PathBuf::from("sample-data"), PathBuf::from);
    let stream = |number: u64| Pcg64Mcg::seed_from_u64(SEED + number);
    std::fs::create_dir_all(&folder)?;
    std::fs::write(folder.join("district.csv"), district(&mut stream(0))?)?;
    let totals = running_totals(&mut stream(1))?;
    std::fs::write(folder.join("state.csv"), state(&totals)?)?;
    std::fs::write(
        folder.join("editions.csv"),
        editions(&mut stream(4), &totals)?,
    )?;
    std::fs::write(folder.join("pairs.csv"), pairs(&mut stream(2))?)?;
    std::fs::write(folder.join("households.csv"), households(&mut stream(3))?)?;
    std::fs::write(folder.join("linelist.csv"), line_list(&mut stream(5))?)?;
    std::fs::write(folder.join("bulletin.csv"), bulletin(&mut stream(6))?)?;
    let names = DISTRICTS.map(|(name, ..)| name);
    std::fs::write(folder.join("boundaries.geojson"), island::geojson(names))?;
    Ok(())
}

fn date(day: usize) -> NaiveDate {
    NaiveDate::from_ymd_opt(2024, 2, 1).unwrap_or_default() + Days::new(day as u64)
}

fn poisson(rng: &mut Pcg64Mcg, mean: f64) -> f64 {
    Poisson::new(mean).map_or(0.0, |poisson| poisson.sample(rng))
}

/// Reported daily counts of a renewal process, with weekday dips and day-to-day noise.
fn outbreak(
    rng: &mut Pcg64Mcg,
    start: f64,
    course: &[(usize, f64)],
    days: usize,
) -> Result<Vec<u64>> {
    let (interval, noise) = (
        SerialInterval::from_mean_sd(6.23, 3.49)?,
        Gamma::new(60.0, 1.0 / 60.0)?,
    );
    let (mut infections, mut reports) = (vec![start; 20], Vec::new());
    for day in 0..days {
        let leg = course
            .windows(2)
            .find(|leg| day <= leg[1].0)
            .ok_or("the course of R ends too early")?;
        let r = leg[0].1
            + (leg[1].1 - leg[0].1) * (day - leg[0].0) as f64 / (leg[1].0 - leg[0].0) as f64;
        let expected = r * infections
            .iter()
            .rev()
            .zip(&interval.weights()[1..])
            .map(|(count, weight)| count * weight)
            .sum::<f64>();
        infections.push(poisson(rng, expected));
        let reported = expected * WEEKDAYS[date(day).weekday() as usize] * noise.sample(rng);
        reports.push(poisson(rng, reported) as u64);
    }
    Ok(reports)
}

fn district(rng: &mut Pcg64Mcg) -> Result<String> {
    let counts = outbreak(
        rng,
        1.5,
        &[
            (0, 2.1),
            (25, 1.7),
            (50, 0.85),
            (80, 0.9),
            (100, 1.25),
            (119, 1.2),
        ],
        120,
    )?;
    Ok(counts
        .iter()
        .enumerate()
        .fold("date,cases\n".into(), |text, (day, count)| {
            format!("{text}{},{count}\n", date(day))
        }))
}

/// A day, a district and its running total.
type Total = (usize, &'static str, u64);

/// Every district's running totals, by day.
fn running_totals(rng: &mut Pcg64Mcg) -> Result<Vec<Total>> {
    let mut rows = Vec::new();
    for (name, start, course, fault) in DISTRICTS {
        let (mut total, mut held) = ((12.0 * start) as u64, 0);
        for (day, count) in outbreak(rng, start, course, STATE_DAYS)?
            .into_iter()
            .enumerate()
        {
            total += count;
            held = match fault {
                Fault::NoWeekends if date(day).weekday().number_from_monday() > 5 => held + count,
                Fault::Backlog(release) if (release - 10..release).contains(&day) => {
                    held + count / 2
                }
                _ => 0,
            };
            match fault {
                Fault::Gaps if day > 0 && day < STATE_DAYS - 1 && rng.random_ratio(1, 12) => {}
                Fault::Stops(last) if day >= last => {}
                Fault::WrongTotal(wrong) if day == wrong => rows.push((day, name, total + 9000)),
                _ => rows.push((day, name, total - held)),
            }
        }
    }
    rows.sort_unstable();
    Ok(rows)
}

/// Running totals, a row for each day and district.
fn state(rows: &[Total]) -> Result<String> {
    let mut text = String::from("date,state,district,confirmed\n");
    rows.iter().try_for_each(|(day, name, total)| {
        writeln!(text, "{},Simulated,{name},{total}", date(*day))
    })?;
    Ok(text)
}

/// The same districts' new cases as each day's edition had them: a row wherever a count is new or
/// has changed.
fn editions(rng: &mut Pcg64Mcg, totals: &[Total]) -> Result<String> {
    let mut rows = BTreeMap::new();
    let mut totals_before = BTreeMap::new();
    for (day, name, total) in totals {
        let Some(before) = totals_before.insert(name, *total) else {
            continue;
        };
        let cases = *total as i64 - before as i64;
        // A wrong total and its correction are typed in at once.
        let mut to_come = if cases.abs() < 5000 { cases as u64 } else { 0 };
        for edition in *day..STATE_DAYS {
            let chance = if date(edition).weekday() == Weekday::Sun {
                SUNDAY_ARRIVAL
            } else {
                DAILY_ARRIVAL
            };
            let arrived = Binomial::new(to_come, chance)?.sample(rng);
            to_come -= arrived;
            if arrived > 0 || edition == *day {
                rows.insert(
                    (edition.max(FIRST_EDITION), *day, name),
                    cases - to_come as i64,
                );
            }
        }
    }
    let mut text = String::from("as_of,date,district,new_cases\n");
    for ((edition, day, name), cases) in rows {
        writeln!(text, "{},{},{name},{cases}", date(edition), date(day))?;
    }
    Ok(text)
}

/// One infection of the line list. Times are in days.
struct Infection {
    district: &'static str,
    time: f64,
    infector: Option<usize>,
}

/// A branching process in two districts, whose R falls when gatherings are banned, and rises when they resume.
fn infections(rng: &mut Pcg64Mcg) -> Result<Vec<Infection>> {
    let generation = Gamma::new(6.0, 1.0)?;
    let infectiousness = Gamma::new(1.5, 1.0 / 1.5)?;
    let r_on = |time: f64| match time as usize {
        ..BAN => 1.5,
        BAN..RESUMPTION => 0.75,
        _ => 1.1,
    };
    let mut infections = Vec::new();
    for (district, seeds) in [("Hilltown", 11), ("Lakeside", 5)] {
        let seed = |_| Infection {
            district,
            time: rng.random_range(-6.0..0.0),
            infector: None,
        };
        infections.extend((0..seeds).map(seed));
    }
    let mut next = 0;
    while let Some(&Infection { district, time, .. }) = infections.get(next) {
        let contacts = r_on(0.0) * infectiousness.sample(rng);
        for _ in 0..poisson(rng, contacts) as usize {
            let time = time + generation.sample(rng);
            if time < LINE_LIST_DAYS as f64 && rng.random_bool(r_on(time) / r_on(0.0)) {
                infections.push(Infection {
                    district,
                    time,
                    infector: Some(next),
                });
            }
        }
        next += 1;
    }
    Ok(infections)
}

/// Suspected cases, a row each in the order of their reports, as the list stands on its last day.
fn line_list(rng: &mut Pcg64Mcg) -> Result<String> {
    const DISCARDED: f64 = 0.05;
    const WITHOUT_ONSET: f64 = 0.03;
    const TRACED: f64 = 0.25;
    const EXPOSURE_KNOWN: f64 = 0.5;
    let incubation = Gamma::<f64>::new(6.0, 0.9)?;
    let [to_report, to_admission, to_death] =
        [(2.5, 1.4), (4.0, 1.5), (4.0, 3.5)].map(|(shape, scale)| Gamma::<f64>::new(shape, scale));
    let [to_report, to_admission, to_death] = [to_report?, to_admission?, to_death?];
    let infections = infections(rng)?;
    let mut rows = Vec::new();
    for (position, infection) in infections.iter().enumerate() {
        let onset = infection.time + incubation.sample(rng);
        // Some who were suspected prove to be no cases.
        for status in ["Confirmed"]
            .into_iter()
            .chain(rng.random_bool(DISCARDED).then_some("Discarded"))
        {
            rows.push((onset + to_report.sample(rng), onset, position, status));
        }
    }
    rows.retain(|(reported, onset, ..)| *onset >= 0.0 && *reported < LINE_LIST_DAYS as f64);
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    let id = |position: usize| {
        let row = rows
            .iter()
            .position(|row| (row.2, row.3) == (position, "Confirmed"))?;
        Some(format!("S{:04}", row + 1))
    };
    let written = |time: Option<f64>| {
        let known = time.filter(|time| (0.0..LINE_LIST_DAYS as f64).contains(time));
        known
            .map(|time| date(time as usize).format("%d/%m/%Y").to_string())
            .unwrap_or_default()
    };
    let mut text = String::from(
        "Case ID,District,Date of onset,Date reported,Status,Age,Sex,Infected by,Date of exposure,Date admitted,Date of death\n",
    );
    for (number, &(reported, onset, position, status)) in (1..).zip(&rows) {
        let Infection {
            district,
            time,
            infector,
        } = infections[position];
        let is_case = status == "Confirmed";
        let age = rng.random_range(0..50) + rng.random_range(0..45);
        let sex = ["F", "M"][rng.random_range(0..2)];
        let infector = infector
            .filter(|_| is_case && rng.random_bool(TRACED))
            .and_then(id);
        let exposure = (infector.is_some() && rng.random_bool(EXPOSURE_KNOWN)).then_some(time);
        let risk = (0.04 * (f64::from(age - 45) / 14.0).exp()).min(0.5) * f64::from(is_case);
        let death = rng.random_bool(risk).then(|| onset + to_death.sample(rng));
        let admission = rng
            .random_bool((2.0 * risk).min(1.0))
            .then(|| onset + to_admission.sample(rng));
        let admission = admission.filter(|admission| death.is_none_or(|death| *admission < death));
        let onset = (!rng.random_bool(WITHOUT_ONSET)).then_some(onset);
        let [onset, reported, exposure, admission, death] =
            [onset, Some(reported), exposure, admission, death].map(written);
        let infector = infector.unwrap_or_default();
        writeln!(
            text,
            "S{number:04},{district},{onset},{reported},{status},{age},{sex},{infector},{exposure},{admission},{death}"
        )?;
    }
    Ok(text)
}

fn pairs(rng: &mut Pcg64Mcg) -> Result<String> {
    let (mut text, interval) = (
        String::from("pair,infector_onset,infectee_onset\n"),
        LogNormal::<f64>::new(1.7, 0.5)?,
    );
    for pair in 1..=103 {
        let onset = rng.random_range(5..80);
        writeln!(
            text,
            "{pair},{},{}",
            date(onset),
            date(onset + (interval.sample(rng).round() as usize).max(1))
        )?;
    }
    Ok(text)
}

/// 539 usable households with the paper's totals, 13 that contradict themselves, and 5 people who
/// live alone.
fn households(rng: &mut Pcg64Mcg) -> Result<String> {
    let mut homes = vec![(2, [0; 3]); 539];
    for _ in 2 * homes.len()..2498 {
        homes[rng.random_range(0..539)].0 += 1;
    }
    // Some homes are far more exposed than others, so cases cluster.
    let risks: Vec<f64> = homes.iter().map(|_| rng.random::<f64>().powi(3)).collect();
    while homes.iter().flat_map(|home| home.1).sum::<u32>() < 413 {
        let i = rng.random_range(0..homes.len());
        let spared = homes[i].0 - 1 - homes[i].1.iter().sum::<u32>();
        if rng.random::<f64>() < risks[i] * f64::from(spared) / 10.0 {
            homes[i].1[[0, 1, 1, 1, 1, 2, 2][rng.random_range(0..7)]] += 1;
        }
    }
    homes.extend(
        (0..13)
            .map(|i| (2 + i % 3, [1, 2 + i % 3, 0]))
            .chain([(1, [0; 3]); 5]),
    );
    homes.shuffle(rng);
    let mut text = String::from(
        "household,area,primary_case,size,secondary_under_10,secondary_10_to_50,secondary_over_50\n",
    );
    for (number, (size, [young, middle, old])) in (1..).zip(homes) {
        writeln!(
            text,
            "{number},{},yes,{size},{young},{middle},{old}",
            ["Rural", "Town", "City"][rng.random_range(0..3)]
        )?;
    }
    Ok(text)
}

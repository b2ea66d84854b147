//! Times the commands and the dashboard on a national file, beside EpiEstim and Python's csv reader
//! where they are installed.
//!
//! `cargo bench --bench speed [-- CASES.csv]`
//!
//! The file has the columns `Date,State,District,Confirmed,...`, sorted by date. Without one, a
//! simulated file is made.

#![allow(clippy::unwrap_used, reason = "a failure should stop the benchmark")]

#[path = "../tests/support/terminal.rs"]
mod terminal;

use chrono::{Days, NaiveDate};
use rand::{RngExt, SeedableRng};
use rand_distr::{Distribution, Poisson};
use std::fmt::Write as _;
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use terminal::Terminal;

const BINARY: &str = env!("CARGO_BIN_EXE_rtwatch");

/// Simulated running totals for 660 districts in 33 states: waves of different sizes and phases,
/// with noise.
fn simulate(days: u64) -> String {
    let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(1);
    let mut districts: Vec<_> = (0..660)
        .map(|_| {
            (
                rng.random_range(0.0..5.0),
                rng.random_range(0.0..2.0),
                0_u64,
            )
        })
        .collect();
    let mut text = String::from("Date,State,District,Confirmed,Recovered,Deceased,Other,Tested\n");
    for day in 0..days {
        let date = NaiveDate::from_ymd_opt(2021, 10, 31).unwrap() - Days::new(days - 1 - day);
        for (i, (size, phase, total)) in districts.iter_mut().enumerate() {
            *total += (f64::exp(*size + 2.0 * f64::sin(day as f64 / 35.0 + *phase))
                * rng.random_range(0.6..1.4)) as u64;
            writeln!(
                text,
                "{date},State {},District {i},{total},{},{},0,",
                i / 20,
                *total * 9 / 10,
                *total / 90
            )
            .unwrap();
        }
    }
    text
}

/// A simulated row for each of five million cases.
fn line_list() -> String {
    let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(2);
    (0..5_000_000).fold(
        "id,date_of_onset,age,sex,state,district\n".into(),
        |mut text, id| {
            let (date, district) = (
                NaiveDate::from_ymd_opt(2020, 4, 26).unwrap() + Days::new(rng.random_range(0..540)),
                rng.random_range(0..660),
            );
            writeln!(
                text,
                "{id},{date},{},F,State {},District {district}",
                id % 90,
                district / 20
            )
            .unwrap();
            text
        },
    )
}

/// Simulated counts by date and report date: a year of so many `regions`, with delays of up to 120 days.
/// The `size` is the most cases that are reported on their own day.
fn late_reports(regions: u32, size: f64) -> String {
    let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(3);
    let date = |day: u64| NaiveDate::from_ymd_opt(2021, 1, 1).unwrap() + Days::new(day);
    let mut text = String::from("date,report_date,region,cases\n");
    for (day, region) in (0..365).flat_map(|day| (0..regions).map(move |region| (day, region))) {
        for delay in 0..(365 - day).min(121) {
            let cases = (rng.random_range(0.0..size) / (delay as f64 + 1.0).powf(1.5)
                + rng.random::<f64>()) as u64;
            if cases > 0 {
                writeln!(
                    text,
                    "{},{},State {region},{cases}",
                    date(day),
                    date(day + delay)
                )
                .unwrap();
            }
        }
    }
    text
}

/// Five simulated years of weeks, for thirty diseases in 700 districts.
fn bulletin() -> String {
    let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(4);
    let sizes: Vec<f64> = (0..700).map(|_| rng.random_range(-1.2..1.2)).collect();
    let mut text = String::from("week_ending,disease,state,district,cases\n");
    for (week, disease) in (0..260).flat_map(|week| (0..30).map(move |disease| (week, disease))) {
        let date = NaiveDate::from_ymd_opt(2019, 1, 5).unwrap() + Days::new(7 * week);
        let season = f64::sin(week as f64 / 8.3 + f64::from(disease));
        for (district, size) in sizes.iter().enumerate() {
            let mean = f64::exp(f64::from(disease) / 6.0 - 1.0 + size + season);
            let cases = Poisson::new(mean * rng.random_range(0.5..1.5))
                .unwrap()
                .sample(&mut rng);
            writeln!(
                text,
                "{date},Disease {disease},S{},D{district},{cases}",
                district / 20
            )
            .unwrap();
        }
    }
    text
}

/// The best of three wall times in seconds, and the most megabytes resident, where Linux tells.
fn time(program: &str, arguments: &[&str], output: &Path) -> Option<(f64, f64)> {
    let start = || {
        let output = File::create(output).ok()?;
        Some((
            Instant::now(),
            Command::new(program)
                .args(arguments)
                .stdout(output)
                .stderr(Stdio::null())
                .spawn()
                .ok()?,
        ))
    };
    // Memory is watched in a run of its own, since watching takes a share of the processor.
    let (mut child, mut memory) = (start()?.1, 0.0_f64);
    while child.try_wait().ok()?.is_none() {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let peak = status.lines().find_map(|line| {
            line.strip_prefix("VmHWM:")?
                .split_whitespace()
                .next()?
                .parse::<f64>()
                .ok()
        });
        memory = memory.max(peak.unwrap_or(0.0) / 1024.0);
        std::thread::sleep(Duration::from_millis(2));
    }
    let mut best = f64::INFINITY;
    for _ in 0..3 {
        let (started, mut child) = start()?;
        child.wait().ok().filter(|status| status.success())?;
        best = best.min(started.elapsed().as_secs_f64());
    }
    Some((best, memory))
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let national = std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with('-'))
        .map_or_else(|| simulate(540), |path| fs::read_to_string(path).unwrap());
    let (input, output) = (
        folder.path().join("cases.csv"),
        folder.path().join("output.csv"),
    );
    let path = input.to_str().unwrap();
    let measure = |label: &str, command: &str| {
        let arguments: Vec<&str> = command
            .split(' ')
            .chain([path, "--format", "csv", "--no-config"])
            .collect();
        let (seconds, memory) = time(BINARY, &arguments, &output).unwrap();
        println!("{label:<44}{seconds:>8.2} s {memory:>6.0} MB");
        seconds
    };
    fs::write(&input, &national).unwrap();
    println!(
        "{} rows, {} MB",
        national.lines().count() - 1,
        national.len() >> 20
    );
    let bare_pass = "import csv, sys\nfor _ in csv.reader(open(sys.argv[1], newline='')): pass";
    if let Some((seconds, _)) = time("python3", &["-c", bare_pass, path], &output) {
        println!(
            "{:<44}{seconds:>8.2} s",
            "Python's csv reader, with its start-up"
        );
    }
    measure("status", "status");
    measure("rt, adaptive", "rt");
    let cori = measure("rt --method cori", "rt --method cori");
    measure("cases", "cases");
    compare_with_epiestim(&output, cori);
    dashboard(&input, &national);
    bytes_for_keys(&input);
    let report = |label: &str, flags: &[&str]| {
        let arguments = [&["report", path, "--output", "-", "--no-config"], flags].concat();
        let (seconds, memory) = time(BINARY, &arguments, &output).unwrap();
        println!("{label:<44}{seconds:>8.2} s {memory:>6.0} MB");
    };
    report("report", &[]);

    let (header, rows) = national.split_once('\n').unwrap();
    let copies = (0..10).flat_map(|copy| {
        rows.lines()
            .map(move |row| row.replacen(',', &format!(",{copy} "), 1) + "\n")
    });
    fs::write(&input, format!("{header}\n{}", copies.collect::<String>())).unwrap();
    measure("status, ten times the regions", "status");
    fs::write(&input, simulate(5400)).unwrap();
    measure("status, ten times the days (simulated)", "status");
    measure("rt --method cori, the same", "rt --method cori");
    fs::write(&input, line_list()).unwrap();
    measure(
        "status, line list of 5 million (simulated)",
        "status --line-list",
    );
    report("report, the same", &["--line-list"]);
    fs::write(&input, bulletin()).unwrap();
    measure(
        "status, 30 diseases in 700 districts (simulated)",
        "status --disease-col disease",
    );
    fs::write(&input, late_reports(16, 150.0)).unwrap();
    measure("nowcast, 17 regions for a year (simulated)", "nowcast");
    for regions in [700, 7000] {
        let text = late_reports(regions, 0.5);
        let label = format!(
            "status, {regions} regions, {} late rows",
            text.lines().count() - 1
        );
        fs::write(&input, text).unwrap();
        measure(&label, "status");
    }
}

/// Runs EpiEstim on every district in `cleaned`, the output of `rtwatch cases`.
fn compare_with_epiestim(cleaned: &Path, ours: f64) {
    let printed = Command::new("Rscript")
        .arg("benches/epiestim.R")
        .arg(cleaned)
        .output()
        .map(|output| String::from_utf8_lossy(&output.stdout).into_owned());
    match printed
        .unwrap_or_default()
        .trim()
        .split(' ')
        .collect::<Vec<_>>()[..]
    {
        [seconds, districts, version] if let Ok(seconds) = seconds.parse::<f64>() => {
            println!(
                "{:<44}{seconds:>8.2} s, {:.0} times as long",
                format!("EpiEstim {version} on {districts} districts"),
                seconds / ours
            );
        }
        _ => println!("EpiEstim is not installed"),
    }
}

/// What keys cost on the largest screen, on the overview of the first districts.
fn bytes_for_keys(input: &Path) {
    let mut terminal = Terminal::start([BINARY, input.to_str().unwrap()], (250, 70), &[]);
    terminal.wait_for("going up");
    terminal.press("tn1");
    terminal.wait_for("Track record");
    terminal.settle(Duration::from_secs(1));
    for (key, label) in [
        ("n", "the next region"),
        ("[", "a day earlier"),
        ("h", "the cursor"),
    ] {
        let mut sizes: Vec<usize> = (0..5).map(|_| terminal.bytes_for(key)).collect();
        sizes.sort_unstable();
        println!(
            "{:<44}{:>8} bytes median",
            format!("{label}, at 250x70"),
            sizes[2]
        );
    }
}

fn dashboard(input: &Path, national: &str) {
    let milliseconds = |label: &str, mut times: Vec<Duration>| {
        times.sort();
        println!(
            "{label:<44}{:>8} ms median, {} at most, of {}",
            times[times.len() / 2].as_millis(),
            times[times.len() - 1].as_millis(),
            times.len()
        );
    };
    let last_date = &national.trim_end().rsplit('\n').next().unwrap()[..10];
    let mut times: [Vec<Duration>; 5] = Default::default();
    for _ in 0..5 {
        fs::write(input, national).unwrap();
        let started = Instant::now();
        let mut terminal = Terminal::start([BINARY, input.to_str().unwrap()], (120, 40), &[]);
        terminal.wait_for("data to");
        times[0].push(started.elapsed());
        terminal.wait_for("going up");
        times[1].push(started.elapsed());
        terminal.settle(Duration::from_millis(300));

        let next = (last_date.parse::<NaiveDate>().unwrap() + Days::new(1)).to_string();
        let day: String = national
            .lines()
            .filter(|row| row.starts_with(last_date))
            .map(|row| row.replacen(last_date, &next, 1) + "\n")
            .collect();
        File::options()
            .append(true)
            .open(input)
            .unwrap()
            .write_all(day.as_bytes())
            .unwrap();
        let (saved, mut shown) = (Instant::now(), None);
        // Keys are pressed all through the reload.
        for (key, title) in [("1", "Is it growing?"), ("2", "worrying first")]
            .iter()
            .cycle()
        {
            let pressed = Instant::now();
            terminal.press(key);
            let screen = terminal.wait_for(title);
            times[4].push(pressed.elapsed());
            shown = shown.or(screen.contains(&next).then(|| saved.elapsed()));
            if screen.contains("1 new day") {
                break;
            }
            std::thread::sleep(Duration::from_millis(15));
        }
        times[2].extend(shown);
        times[3].push(saved.elapsed());
    }
    let labels = [
        "dashboard: first screen with results",
        "dashboard: every region ranked",
        "a day appended: selected region",
        "a day appended: every region",
        "keys during that reload",
    ];
    labels
        .into_iter()
        .zip(times)
        .for_each(|(label, times)| milliseconds(label, times));
}

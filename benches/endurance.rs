//! Saves a file 10,000 times in every way, with junk between, under two dashboards that share one
//! history. One runs throughout. The other is killed and restarted at random. Reports what they
//! used, showed, stored and alerted.
//!
//! `cargo bench --bench endurance`

#![allow(clippy::unwrap_used, reason = "a failure should stop the benchmark")]

#[path = "../tests/support/saves.rs"]
mod saves;
#[path = "../tests/support/terminal.rs"]
mod terminal;

use rand::{RngExt, SeedableRng};
use serde_json::Value;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;
use terminal::Terminal;

const SAVES: usize = 10_000;

/// The chance of a kill after each save.
const KILL_CHANCE: f64 = 0.01;

/// A threshold that the weekly total crosses now and then.
const WEEKLY_CASES: &str = "420000";

/// The folder that holds the case file, the history and what the hooks got.
struct Site(tempfile::TempDir);

impl Site {
    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// A dashboard whose hook writes to the file called `name`.
    fn start(&self, name: &str) -> Terminal {
        let [cases, history, alerts] =
            ["cases.csv", "history", name].map(|name| self.path(name).display().to_string());
        let hook = format!("cat >> {alerts}");
        let flags = [
            "--history",
            &history,
            "--weekly-cases",
            WEEKLY_CASES,
            "--on-alert",
            &hook,
        ];
        Terminal::start(
            [env!("CARGO_BIN_EXE_rtwatch"), &cases].iter().chain(&flags),
            (80, 24),
            &[],
        )
    }

    fn report_alerts(&self, name: &str) {
        let text = fs::read_to_string(self.path(name)).unwrap_or_default();
        let lines: Vec<&str> = text.lines().collect();
        let alerts: Vec<Value> = BTreeSet::from_iter(&lines)
            .iter()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect();
        let occasions: BTreeSet<String> = alerts
            .iter()
            .map(|alert| format!("{} {}", alert["kind"], alert["date"]))
            .collect();
        let (raised_twice, sent_twice) =
            (alerts.len() - occasions.len(), lines.len() - alerts.len());
        println!(
            "{name}: {} alerts; {raised_twice} raised twice; {sent_twice} sent again after a kill",
            occasions.len()
        );
        assert_eq!(raised_twice, 0);
    }

    /// Every stored file must be whole, and every stored count too.
    fn report_history(&self) {
        let folders = fs::read_dir(self.path("history"))
            .unwrap()
            .map(|folder| folder.unwrap().path());
        let files = folders
            .flat_map(|folder| fs::read_dir(folder).unwrap())
            .map(|file| file.unwrap().path());
        let (stored, drafts): (Vec<PathBuf>, Vec<PathBuf>) =
            files.partition(|path| path.extension() == Some("json".as_ref()));
        let bytes: u64 = stored
            .iter()
            .map(|path| path.metadata().unwrap().len())
            .sum();
        println!(
            "history: {} files, {} kB; {} drafts left by kills",
            stored.len(),
            bytes / 1000,
            drafts.len()
        );
        assert!(stored.iter().all(|path| has_whole_counts(path)));
    }
}

fn has_whole_counts(path: &Path) -> bool {
    let stored: Value = serde_json::from_slice(&fs::read(path).unwrap()).unwrap();
    let counts = stored["counts"]["All"].as_array().into_iter().flatten();
    counts
        .filter_map(Value::as_u64)
        .all(|count| count % saves::UNIT == 0)
}

fn report_footprint(label: &str, terminal: &Terminal) {
    if let Some((megabytes, descriptors)) = terminal.footprint() {
        println!("{label:<32}{megabytes:>6.1} MB, {descriptors} descriptors");
    }
}

fn main() {
    let site = Site(tempfile::tempdir().unwrap());
    saves::write(&site.path("cases.csv"), &saves::first_rows());
    let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(11);
    let mut steady = site.start("steady");
    let mut restarted = Some(site.start("restarted"));
    steady.wait_for("Read 1 region");
    let mut totals = BTreeSet::new();
    let mut kills = 0;
    saves::hammer(&site.path("cases.csv"), SAVES, |save| {
        for terminal in restarted.iter().chain([&steady]) {
            totals.extend(saves::last_week(&terminal.settle(Duration::from_millis(1))));
        }
        if rng.random_bool(KILL_CHANCE) {
            drop(restarted.take());
            restarted = Some(site.start("restarted"));
            kills += 1;
        }
        if (save + 1) % 1000 == 0 {
            report_footprint(&format!("after {} saves", save + 1), &steady);
        }
    });

    let mut fresh = site.start("fresh");
    fresh.wait_for("Read 1 region");
    fresh.press("a");
    let wanted = fresh.settle(Duration::from_secs(1));
    for terminal in restarted.iter_mut().chain([&mut steady]) {
        terminal.press("a");
        terminal.wait_until("the figures of a fresh start", |screen| {
            saves::figures(screen) == saves::figures(&wanted)
        });
    }
    report_footprint("at rest", &steady);
    report_footprint("a fresh start on the last file", &fresh);
    let partial = totals
        .iter()
        .filter(|total| *total % saves::UNIT != 0)
        .count();
    println!("{kills} kills; both last screens equal a fresh start");
    println!(
        "{} different weekly totals were seen, {partial} with a half-written count",
        totals.len()
    );
    site.report_alerts("steady");
    site.report_alerts("restarted");
    site.report_history();
    assert_eq!(partial, 0);
}

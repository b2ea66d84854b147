//! Saves a file 10,000 times in every way, with junk between, under two dashboards that share one
//! history. One runs throughout. The other is killed and restarted at random. Reports what they
//! used, showed, stored and alerted. Then it does the same with a new download for each of 1,000 days.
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

const DOWNLOADS: usize = 1000;

/// The chance of a kill after each save.
const KILL_CHANCE: f64 = 0.01;

/// A threshold that the weekly total crosses now and then.
const WEEKLY_CASES: &str = "420000";

/// The folder that holds the case file, the history and what the hooks got.
struct Site {
    folder: tempfile::TempDir,
    /// The name of the case file, or of the folder of downloads.
    cases: &'static str,
}

impl Site {
    fn new(cases: &'static str) -> Self {
        Self {
            folder: tempfile::tempdir().unwrap(),
            cases,
        }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// A dashboard whose hook writes to the file called `name`.
    fn start(&self, name: &str) -> Terminal {
        let [cases, history, alerts] =
            [self.cases, "history", name].map(|name| self.path(name).display().to_string());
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
        // A receipt is empty until its alert is delivered.
        let files = folders
            .filter(|folder| !folder.ends_with("deliveries"))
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
    println!("One file");
    let site = Site::new("cases.csv");
    let path = site.path(site.cases);
    saves::write(&path, &saves::first_rows());
    soak(&site, SAVES, |after| saves::hammer(&path, SAVES, after));

    println!("A folder of downloads");
    let site = Site::new("downloads");
    let folder = site.path(site.cases);
    fs::create_dir(&folder).unwrap();
    saves::write(&folder.join("cases.csv"), &saves::first_rows());
    soak(&site, DOWNLOADS, |after| download(&folder, after));
}

/// Puts a file with one more day into `folder` for each download, as browsers do, with an error page
/// now and then. Calls `after` with each one's number.
fn download(folder: &Path, after: &mut dyn FnMut(usize)) {
    let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(5);
    let mut rows = saves::first_rows();
    for number in 0..DOWNLOADS {
        rows.push(saves::new_row(rows.len(), &mut rng));
        let text = saves::text(&rows);
        let name = folder.join(format!("cases ({number}).csv"));
        let arriving = name.with_extension("csv.crdownload");
        if rng.random_bool(0.05) {
            fs::write(
                folder.join(format!("failed ({number}).csv")),
                "<html>503</html>\n",
            )
            .unwrap();
        }
        fs::write(&arriving, &text[..text.len() - rng.random_range(1..5)]).unwrap();
        std::thread::sleep(Duration::from_millis(60));
        fs::write(&arriving, &text).unwrap();
        fs::rename(&arriving, &name).unwrap();
        after(number);
    }
}

/// Watches `site` while `save` makes so many `saves`, and reports.
fn soak(site: &Site, saves: usize, save: impl FnOnce(&mut dyn FnMut(usize))) {
    let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(11);
    let mut steady = site.start("steady");
    let mut restarted = Some(site.start("restarted"));
    steady.wait_for("Read 1 region");
    let mut totals = BTreeSet::new();
    let mut kills = 0;
    save(&mut |save| {
        for terminal in restarted.iter().chain([&steady]) {
            totals.extend(saves::last_week(&terminal.settle(Duration::from_millis(1))));
        }
        if rng.random_bool(KILL_CHANCE) {
            drop(restarted.take());
            restarted = Some(site.start("restarted"));
            kills += 1;
        }
        if (save + 1).is_multiple_of(saves / 10) {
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

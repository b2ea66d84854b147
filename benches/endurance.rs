//! Saves a watched file 10,000 times in every way, with junk between, and reports what the dashboard used and showed.
//!
//! `cargo bench --bench endurance`

#![allow(clippy::unwrap_used, reason = "a failure should stop the benchmark")]

#[path = "../tests/support/saves.rs"]
mod saves;
#[path = "../tests/support/terminal.rs"]
mod terminal;

use std::collections::BTreeSet;
use std::time::Duration;
use terminal::Terminal;

const SAVES: usize = 10_000;

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("cases.csv");
    saves::write(&path, &saves::first_rows());
    let start = || {
        let terminal = Terminal::start([env!("CARGO_BIN_EXE_rtwatch"), path.to_str().unwrap()], (80, 24), &[]);
        terminal.wait_for("Read 1 region");
        terminal
    };
    let report = |label: &str, terminal: &Terminal| {
        if let Some((megabytes, descriptors)) = terminal.footprint() {
            println!("{label:<32}{megabytes:>6.1} MB, {descriptors} descriptors");
        }
    };
    let (mut terminal, mut totals) = (start(), BTreeSet::new());
    saves::hammer(&path, SAVES, |save| {
        totals.extend(saves::last_week(&terminal.settle(Duration::from_millis(1))));
        if (save + 1) % 1000 == 0 {
            report(&format!("after {} saves", save + 1), &terminal);
        }
    });
    let fresh = start();
    let figures = fresh.settle(Duration::from_secs(1));
    terminal.press("a");
    terminal.wait_until("the figures of a fresh start", |screen| saves::figures(screen) == saves::figures(&figures));
    report("at rest", &terminal);
    report("a fresh start on the last file", &fresh);
    let partial = totals.iter().filter(|total| *total % saves::UNIT != 0).count();
    println!(
        "{} different weekly totals were seen, {partial} with a half-written count; the last screen equals a fresh \
         start",
        totals.len()
    );
    assert_eq!(partial, 0);
}

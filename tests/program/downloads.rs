//! A folder or a pattern in the place of the case file.

use crate::headless::Headless;
use crate::late::edition;
use crate::run::{Row, Scratch, daily, day, rows, run};
use crate::watching::watch;
use std::fs::{self, File};
use std::time::{Duration, SystemTime};

/// A folder with the editions of days 30 to 40, named as a browser would, and saved newest first.
fn downloads() -> (Scratch, String) {
    let scratch = Scratch::new();
    for today in (30..=40).rev() {
        scratch.file(&format!("in/cases ({}).csv", today - 29), edition(today));
    }
    let folder = scratch.path("in").display().to_string();
    (scratch, folder)
}

fn status(place: &str) -> Row {
    rows(&format!("status {place}")).remove(0)
}

fn date_saved(path: &str, time: SystemTime) {
    File::open(path).unwrap().set_modified(time).unwrap();
}

#[test]
fn the_file_that_ends_last_is_read_and_the_others_teach_the_delay() {
    let (scratch, folder) = downloads();
    scratch.file("in/another.csv", daily([7; 20]));
    for place in [&folder, &format!("{folder}/cases*.csv")] {
        let done = run(&format!("status {place} --format csv"));
        let row = &done
            .said(&["cases (11).csv end last", "Read 10 earlier editions"])
            .rows()[0];
        assert_eq!(row.text("date"), day(40).to_string());
        row.near("nowcast_7d", 700.0, 0.01, 0.0);
    }
    run(&format!("status {folder}/deaths*.csv")).refused(1, &["no finished file"]);
}

#[test]
fn downloads_in_progress_and_other_inputs_are_passed_over() {
    let (scratch, folder) = downloads();
    let later = edition(45);
    for name in [
        "a.csv.crdownload",
        "b.csv.part",
        "b.csv",
        ".c.csv",
        "~$d.csv",
    ] {
        scratch.file(&format!("in/{name}"), &later);
    }
    scratch.file("in/empty.csv", "");
    let holidays = scratch.file("in/holidays.csv", "date,n\n2024-12-24,1\n2024-12-25,1\n");
    let place = format!("{folder} --holidays {holidays}");
    let arriving = scratch.file("in/e.csv", &later[..later.len() - 2]);
    date_saved(&arriving, SystemTime::now() + Duration::from_secs(600));
    assert_eq!(status(&place).text("date"), day(40).to_string());

    date_saved(&arriving, SystemTime::now() - Duration::from_secs(60));
    run(&format!("status {place}")).said(&["e.csv ends in mid-line"]);
}

#[test]
fn a_mistyped_date_in_an_old_download_does_not_make_it_the_latest() {
    let (scratch, folder) = downloads();
    let slipped = edition(35).replace(&day(35).to_string(), &day(53).to_string());
    scratch.file("in/cases (6).csv", slipped);
    assert_eq!(status(&folder).text("date"), day(40).to_string());
    status(&folder).near("nowcast_7d", 700.0, 0.01, 0.0);
}

#[test]
fn a_watch_waits_for_the_first_download_and_alerts_on_a_turn_and_on_a_broken_one() {
    let scratch = Scratch::new();
    let watcher = Headless::start(&format!("{}/*.csv", scratch.path("in").display()));
    watcher.wait_for("no finished file");
    scratch.file("in/monday.csv", daily([100; 40]));
    watcher.wait_for("Read 1 region");
    let growth = (0..14).map(|day| (100.0 * 1.12_f64.powi(day)) as i64);
    let grown = daily([100; 40].into_iter().chain(growth));
    let draft = scratch.file("in/later.csv.crdownload", grown);
    fs::rename(draft, scratch.path("in/later.csv")).unwrap();
    watcher.wait_for("turned to growing");

    let broken = scratch.file("in/latest.csv", "<html>503</html>\n");
    assert!(
        watcher.wait_for("will not read:")["message"]
            .to_string()
            .contains("latest.csv")
    );
    assert_eq!(watcher.alerts(), ["growing", "unreadable"]);
    run(&format!("status {}", scratch.path("in").display())).said(&["may be out of date"]);
    fs::remove_file(broken).unwrap();
    watcher.wait_for("reads again");
}

#[test]
fn the_dashboard_follows_a_folder_and_no_report_replaces_a_download() {
    let (scratch, folder) = downloads();
    let terminal = watch(&folder);
    terminal.wait_for("630 so far");
    let latest = scratch.file("in/new.csv", edition(41));
    terminal.wait_for(&format!("data to {}", day(41)));
    run(&format!("report {folder} --output {latest}")).refused(1, &["is an input"]);
}

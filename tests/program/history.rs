//! The editions that are stored while a file is watched.

use crate::headless::Headless;
use crate::late::edition;
use crate::run::{BINARY, Done, Scratch, append, command, daily, day};
use crate::terminal::{Terminal, eventually};
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

/// A case file, with a folder for its history.
struct Desk {
    scratch: Scratch,
    cases: String,
}

impl Desk {
    fn new(contents: String) -> Self {
        let scratch = Scratch::new();
        Self {
            cases: scratch.file("cases.csv", contents),
            scratch,
        }
    }

    /// A desk whose history holds the editions of days 30 to 39, and whose file is that of day 40.
    fn with_history() -> Self {
        let desk = Self::new(String::new());
        for today in 30..=40 {
            desk.save(edition(today));
            desk.status(&desk.flag()).rows();
        }
        desk
    }

    fn save(&self, contents: String) {
        fs::rename(self.scratch.file("next", contents), &self.cases).unwrap();
    }

    fn flag(&self) -> String {
        format!("--history {}", self.scratch.path("rtwatch").display())
    }

    fn watch(&self) -> Headless {
        Headless::start(&format!("{} {}", self.cases, self.flag()))
    }

    fn status(&self, flags: &str) -> Done {
        let mut status = command(&format!("status {} {flags} --format csv", self.cases));
        Done::of(status.env("XDG_STATE_HOME", self.scratch.path("")))
    }

    fn nowcast(&self, flags: &str) -> String {
        self.status(flags).rows()[0].text("nowcast_7d").into()
    }

    fn entries(&self) -> Vec<PathBuf> {
        let children = |folder: PathBuf| {
            fs::read_dir(folder)
                .into_iter()
                .flatten()
                .map(|entry| entry.unwrap().path())
        };
        let is_entry = |path: &PathBuf| {
            path.file_stem()
                .unwrap()
                .to_string_lossy()
                .parse::<chrono::NaiveDate>()
                .is_ok()
        };
        let mut entries: Vec<_> = children(self.scratch.path("rtwatch"))
            .flat_map(children)
            .filter(is_entry)
            .collect();
        entries.sort();
        entries
    }

    fn wait_for_entries(&self, count: usize) {
        eventually(
            || (self.entries().len() == count).then_some(()),
            || format!("{:?}", self.entries()),
        );
    }
}

#[test]
fn two_watchers_that_are_killed_leave_a_private_history_that_commands_read() {
    let desk = Desk::new(edition(30));
    let watchers = [desk.watch(), desk.watch()];
    // One that starts late finds the delays known already, and has no news of them.
    for watcher in &watchers {
        watcher.wait_for("Read 1 region");
    }
    for today in 30..36 {
        desk.save(edition(today));
        desk.wait_for_entries(today - 29);
    }
    watchers[0].wait_for("delays learnt");
    drop(watchers);
    desk.save(edition(36));
    desk.status("").said(&["Read 6 earlier editions"]).rows()[0].near(
        "nowcast_7d",
        700.0,
        0.01,
        0.0,
    );
    assert_eq!(
        (desk.nowcast("--no-history"), desk.entries().len()),
        (String::new(), 6)
    );
    let mode = |path: &std::path::Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
    assert_eq!(
        [
            mode(&desk.entries()[0]),
            mode(desk.entries()[0].parent().unwrap())
        ],
        [0o600, 0o700]
    );
}

#[test]
fn a_damaged_entry_costs_only_itself() {
    let desk = Desk::with_history();
    fs::write(
        &desk.entries()[4],
        "{\"rtwatch_history\": 1, \"last\": \"2024-0",
    )
    .unwrap();
    let done = desk.status("");
    done.said(&["2024-02-04.json (it is damaged)", "Read 9 earlier"])
        .rows()[0]
        .near("nowcast_7d", 700.0, 0.01, 0.0);
}

#[test]
fn it_is_not_applied_to_another_file_or_selection_at_the_same_path() {
    let desk = Desk::with_history();
    assert_eq!(desk.nowcast("--duplicates last"), "");
    desk.save(daily((0..42).map(|date| 90 + date % 3 * 10)));
    assert_eq!(
        desk.status("").said(&["another file"]).rows()[0].text("nowcast_7d"),
        ""
    );
}

#[test]
fn a_later_save_of_the_same_day_replaces_it_and_an_old_copy_does_not() {
    let desk = Desk::with_history();
    let last_counts = |entry: usize| fs::read_to_string(&desk.entries()[entry]).unwrap();
    desk.save(edition(40).replace(",50\n", ",55\n"));
    desk.status(&desk.flag()).rows();
    assert!(last_counts(10).contains("80,55]"));
    desk.save(daily([100; 36]));
    desk.status(&desk.flag()).rows();
    assert!(last_counts(5).contains("80,50]") && desk.entries().len() == 11);
}

#[test]
fn a_half_written_save_is_not_stored() {
    let desk = Desk::new(edition(30));
    let watcher = desk.watch();
    desk.wait_for_entries(1);
    append(&desk.cases, &format!("{},5", day(31)));
    watcher.wait_for("stopped changing");
    desk.save(edition(32));
    desk.wait_for_entries(2);
    assert!(desk.entries()[1].ends_with(format!("{}.json", day(32))));
}

/// The count of the day at `position`, which differs from its neighbours' as real ones do.
fn ragged(position: usize) -> f64 {
    190.0 + (position * 37 % 21) as f64
}

/// So many `periods` of such counts, of which the last two are still filling up.
fn ragged_counts(periods: usize) -> impl Iterator<Item = i64> {
    let share = move |position: usize| [0.5, 0.8].get(periods - 1 - position).unwrap_or(&1.0);
    (0..periods).map(move |position| (ragged(position) * share(position)).round() as i64)
}

#[test]
fn it_follows_a_file_that_moves_or_respells_its_header_and_no_other() {
    let mut desk = Desk::new(String::new());
    for days in 40..50 {
        desk.save(daily(ragged_counts(days)));
        desk.status(&desk.flag()).rows();
    }
    let respelt = daily(ragged_counts(50)).replace("date,new_cases", "Day,Cases");
    for name in ["cases.csv", "elsewhere/today.csv"] {
        desk.cases = desk.scratch.file(name, &respelt);
        let done = desk.status(&desk.flag());
        let week = (43..50).map(ragged).sum();
        done.said(&["Read 10 earlier"]).rows()[0].near("nowcast_7d", week, 0.01, 0.0);
    }
    assert_eq!(desk.entries().len(), 11);
    let neighbour = (0..51).map(|position| ragged(position + 1) as i64);
    desk.cases = desk.scratch.file("neighbour.csv", daily(neighbour));
    assert_eq!(desk.nowcast(""), "");
}

#[test]
fn a_turn_to_growth_under_a_new_name_is_alerted() {
    let mut desk = Desk::new(daily(ragged_counts(42).take(40)));
    let mut first = desk.watch();
    first.wait_for("Read 1 region");
    desk.wait_for_entries(1);
    first.terminate();
    let growth = (0..14).map(|day| (200.0 * 1.12_f64.powi(day)) as i64);
    desk.cases = desk.scratch.file(
        "cases(2).csv",
        daily(ragged_counts(42).take(40).chain(growth)),
    );
    desk.watch().wait_for("turned to growing");
}

#[test]
fn it_outlasts_a_53rd_week_that_changes_the_calendar() {
    let file = |weeks: usize| {
        let row = |(position, count)| format!("2025,{},{count}\n", position + 20);
        let rows: String = ragged_counts(weeks).enumerate().map(row).collect();
        format!("year,week,cases\n{rows}")
    };
    let desk = Desk::new(String::new());
    for weeks in 26..34 {
        desk.save(file(weeks));
        desk.status(&desk.flag()).said(&["ISO"]).rows();
    }
    desk.save(file(34));
    let done = desk.status("");
    let row = &done.said(&["Read 8 earlier"]).rows()[0];
    assert_eq!(row.text("date"), "2026-01-03");
    row.near("nowcast_7d", ragged(33), 0.03, 0.0);
}

#[test]
fn a_mistyped_date_is_told_of_and_costs_one_edition_however_long_it_stays() {
    for days_wrong in [1, 6] {
        let desk = Desk::new(String::new());
        for today in 30..=40 {
            let mut text = edition(today);
            if (31..31 + days_wrong).contains(&today) {
                text = text.replace(&day(31).to_string(), &day(49).to_string());
            }
            desk.save(text);
            let done = desk.status(&desk.flag());
            assert_eq!(
                done.err.contains("if it is mistyped"),
                today == 31,
                "{}",
                done.err
            );
        }
        assert_eq!(desk.entries().len(), 10);
        desk.status("").said(&["Read 9 earlier"]);
    }
}

#[test]
fn a_full_history_takes_new_editions_after_the_clock_has_gone_back() {
    let desk = Desk::new(edition(30));
    desk.status(&desk.flag()).rows();
    let first = desk.entries().remove(0);
    let next_year = SystemTime::now() + Duration::from_hours(365 * 24);
    for earlier in 1..130 {
        let date = day(30) - chrono::Days::new(earlier);
        fs::copy(&first, first.with_file_name(format!("{date}.json"))).unwrap();
    }
    for (seconds, entry) in (0..).zip(desk.entries()) {
        let written = next_year + Duration::from_secs(seconds);
        fs::File::open(entry)
            .unwrap()
            .set_modified(written)
            .unwrap();
    }
    for today in 31..34 {
        desk.save(edition(today));
        desk.status(&desk.flag()).rows();
    }
    let entries = desk.entries();
    assert_eq!(entries.len(), 130);
    assert!(entries[127].ends_with(format!("{}.json", day(31))));
}

#[test]
fn an_edition_of_a_later_format_is_left_as_it_is() {
    let desk = Desk::with_history();
    let (today, later) = (desk.entries().remove(10), r#"{"rtwatch_history": 99}"#);
    fs::write(&today, later).unwrap();
    desk.status(&desk.flag())
        .said(&["a later rtwatch has stored"])
        .rows();
    assert_eq!(fs::read_to_string(today).unwrap(), later);
}

#[cfg(target_os = "linux")]
#[test]
fn the_folder_is_synced_after_the_edition() {
    let desk = Desk::new(edition(30));
    let spy = desk.scratch.path("spy.so");
    let mut compiler = std::process::Command::new("rustc");
    compiler.args([
        "tests/support/fsync_spy.rs",
        "--edition=2024",
        "--crate-type=cdylib",
        "-o",
    ]);
    assert!(compiler.arg(&spy).status().unwrap().success());
    let mut status = command(&format!("status {} {}", desk.cases, desk.flag()));
    let said = Done::of(status.env("LD_PRELOAD", spy)).err;
    let synced: Vec<&str> = said
        .lines()
        .filter_map(|line| line.strip_prefix("fsync "))
        .collect();
    let folder = desk.entries()[0].parent().unwrap().canonicalize().unwrap();
    assert!(
        synced[0].contains(".draft-") && folder.as_os_str() == synced[1],
        "{said}"
    );
}

#[test]
fn without_a_home_it_says_that_there_is_no_history() {
    let desk = Desk::new(edition(30));
    let homeless = |flags: &str| {
        let mut status = command(&format!("status {} {flags}", desk.cases));
        Done::of(status.env_remove("HOME").env_remove("XDG_STATE_HOME")).err
    };
    assert!(homeless("").contains("There is no history"));
    assert!(!homeless("--no-history").contains("history"));
}

#[test]
fn a_folder_that_cannot_be_written_draws_one_warning() {
    let desk = Desk::new(edition(30));
    desk.scratch.file("rtwatch", "a file in the folder's place");
    desk.status(&desk.flag())
        .said(&["was not stored", "--no-history"])
        .rows();
    let watcher = desk.watch();
    watcher.wait_for("was not stored");
    desk.save(edition(31));
    watcher.wait_for("1 new day");
    assert_eq!(watcher.count("was not stored"), 1);
}

#[test]
fn the_dashboard_shows_what_is_still_to_come_and_replays_what_was_known() {
    let desk = Desk::with_history();
    let mut terminal = Terminal::start(
        [BINARY, &desk.cases]
            .into_iter()
            .chain(desk.flag().split(' ')),
        (80, 24),
        &[],
    );
    terminal.wait_until("the nowcast", |screen| {
        screen.contains("630 so far") && screen.contains("to come")
    });
    terminal.press("[[");
    terminal.wait_until("the replay", |screen| {
        screen.contains("data to 2024-02-08") && screen.contains("630 so far")
    });
    terminal.press("7h");
    terminal.wait_until("the shares", |screen| {
        screen.contains("50%") && screen.contains("Nowcast record")
    });
}

//! What a watch remembers across a restart.

use crate::delivery::lines_once;
use crate::headless::Headless;
use crate::run::{BINARY, Done, Scratch, append, command, daily, day};
use crate::terminal::Terminal;
use std::fs;
use std::time::Duration;

struct Site {
    scratch: Scratch,
    cases: String,
}

impl Site {
    /// Forty days of a hundred cases.
    fn new() -> Self {
        let scratch = Scratch::new();
        Self {
            cases: scratch.file("cases.csv", daily([100; 40])),
            scratch,
        }
    }

    fn arguments(&self, flags: &str) -> String {
        format!(
            "{} --history {} {flags}",
            self.cases,
            self.scratch.path("history").display()
        )
    }

    fn grow(&self) {
        for offset in 0..14 {
            append(
                &self.cases,
                &format!(
                    "{},{:.0}\n",
                    day(40 + offset),
                    100.0 * 1.12_f64.powi(offset as i32)
                ),
            );
        }
    }

    /// The kinds of alert that one run raises on its first read.
    fn alerts_of_a_run(&self, flags: &str) -> Vec<String> {
        let mut watcher = Headless::start(&self.arguments(flags));
        watcher.wait_for("Read 1 region");
        watcher.terminate();
        watcher.alerts()
    }

    fn dashboard(&self) -> Terminal {
        let terminal = Terminal::start(
            std::iter::once(BINARY).chain(self.arguments("").split_whitespace()),
            (120, 40),
            &[],
        );
        terminal.wait_for("Read 1 region");
        terminal
    }
}

#[test]
fn growth_while_it_was_stopped_is_alerted_once() {
    let site = Site::new();
    let fired = site.scratch.path("fired");
    let hook = format!("--on-alert cat>>{}", fired.display());
    assert!(site.alerts_of_a_run(&hook).is_empty());
    site.grow();
    assert_eq!(site.alerts_of_a_run(&hook), ["growing"]);
    assert!(site.alerts_of_a_run(&hook).is_empty());
    assert_eq!(lines_once(&fired, 1).len(), 1);
}

#[test]
fn an_alert_that_was_printed_is_not_repeated_after_a_kill_unless_its_threshold_changes() {
    let site = Site::new();
    Headless::start(&site.arguments("--weekly-cases 600")).wait_for("above the threshold");
    assert!(site.alerts_of_a_run("--weekly-cases 600").is_empty());
    assert_eq!(site.alerts_of_a_run("--weekly-cases 650"), ["weekly-cases"]);
}

#[test]
fn watches_with_different_thresholds_each_alert_once_however_often_they_restart() {
    let site = Site::new();
    let alerts = [300, 600, 300, 600].map(|limit| {
        site.alerts_of_a_run(&format!("--weekly-cases {limit}"))
            .len()
    });
    assert_eq!(alerts, [1, 1, 0, 0]);
}

#[test]
fn a_new_threshold_still_knows_what_was_not_growing() {
    let site = Site::new();
    site.alerts_of_a_run("--weekly-cases 8000");
    site.grow();
    assert_eq!(site.alerts_of_a_run("--weekly-cases 9000"), ["growing"]);
}

#[test]
fn silence_is_not_announced_again_until_the_file_has_changed() {
    let site = Site::new();
    Headless::start(&site.arguments("--silent-after 0.001s")).wait_for("silent");
    assert!(site.alerts_of_a_run("--silent-after 0.001s").is_empty());
    append(&site.cases, &format!("{},100\n", day(40)));
    Headless::start(&site.arguments("--silent-after 0.001s")).wait_for("silent");
}

#[test]
fn a_dashboard_keeps_its_open_alerts_and_its_log_and_takes_none_from_a_service() {
    let site = Site::new();
    let quit = |mut terminal: Terminal| {
        terminal.press("q");
        assert_eq!(terminal.exit_code(), 0);
    };
    quit(site.dashboard());
    site.alerts_of_a_run("");
    site.grow();
    site.dashboard().wait_for("ALERT All: turned to growing");
    assert_eq!(site.alerts_of_a_run(""), ["growing"]);

    let mut terminal = site.dashboard();
    terminal.press("7");
    let screen = terminal.wait_for("trend: stable");
    assert!(
        screen.contains(" 1 alert ") && !terminal.bytes().contains(&7),
        "{screen}"
    );
    terminal.press("a");
    terminal.wait_until("no alert", |screen| !screen.contains("1 alert"));
    quit(terminal);
    assert!(
        !site
            .dashboard()
            .settle(Duration::from_millis(200))
            .contains("1 alert")
    );
}

#[test]
fn a_damaged_memory_is_told_of_and_one_from_a_later_version_is_left_as_it_is() {
    for (contents, cause, is_kept) in [
        ("{", "damaged", false),
        (r#"{"rtwatch_watch": 99}"#, "later rtwatch", true),
    ] {
        let site = Site::new();
        site.alerts_of_a_run("");
        let memory = site
            .scratch
            .path("history/watches")
            .read_dir()
            .unwrap()
            .next()
            .unwrap()
            .unwrap()
            .path();
        fs::write(&memory, contents).unwrap();
        let mut watcher = Headless::start(&site.arguments(""));
        assert_eq!(watcher.wait_for(cause)["event"], "warning");
        watcher.wait_for("Read 1 region");
        watcher.terminate();
        assert_eq!(fs::read_to_string(&memory).unwrap() == contents, is_kept);
    }
}

#[test]
fn a_start_in_the_middle_of_a_save_waits_for_its_last_row() {
    let site = Site::new();
    append(&site.cases, &format!("{},15", day(40)));
    let watcher = Headless::start(&site.arguments("--weekly-cases 610"));
    std::thread::sleep(Duration::from_millis(150));
    append(&site.cases, "2\n");
    assert!(
        watcher.wait_for("above the threshold")["message"]
            .as_str()
            .unwrap()
            .contains("752 cases")
    );
}

#[cfg(target_os = "linux")]
#[test]
fn an_alert_that_could_not_be_printed_is_printed_on_the_next_start() {
    let site = Site::new();
    let mut watch = command(&format!(
        "watch --headless {}",
        site.arguments("--weekly-cases 600")
    ));
    Done::of(watch.stdout(fs::File::create("/dev/full").unwrap()))
        .refused(1, &["cannot be written"]);
    assert_eq!(site.alerts_of_a_run("--weekly-cases 600"), ["weekly-cases"]);
    assert!(site.alerts_of_a_run("--weekly-cases 600").is_empty());
}

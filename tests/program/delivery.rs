//! An alert goes out whatever happens to the log or the hook.

use crate::headless::Headless;
use crate::run::{Done, Scratch, append, command, daily, day};
use crate::terminal::eventually;
use crate::watching::watch;
use std::fs::{self, File, Permissions};
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Stdio;
use std::sync::Arc;

/// The lines in the file at `path`, once it has at least `count`.
pub fn lines_once(path: &Path, count: usize) -> Vec<String> {
    let lines = || {
        Some(
            fs::read_to_string(path)
                .ok()?
                .lines()
                .map(String::from)
                .collect::<Vec<_>>(),
        )
    };
    eventually(
        || lines().filter(|lines| lines.len() >= count),
        || format!("{path:?} has {:?}", lines()),
    )
}

/// A pipe that nobody reads from any more.
fn closed() -> Stdio {
    std::io::pipe().unwrap().1.into()
}

fn full() -> Stdio {
    File::create("/dev/full").unwrap().into()
}

#[cfg(target_os = "linux")]
#[test]
fn the_hook_runs_though_the_output_is_closed_full_or_stalled() {
    let (_unread, mut stalled) = std::io::pipe().unwrap();
    stalled.write_all(&[b'\n'; 1 << 16]).unwrap();
    for output in [closed(), full(), stalled.into()] {
        let scratch = Scratch::new();
        let (cases, fired) = (
            scratch.file("cases.csv", daily([100; 20])),
            scratch.path("fired"),
        );
        let flags = format!(
            "--weekly-cases 1000 --silent-after 0.5s --on-alert cat>>{}",
            fired.display()
        );
        let child = command(&format!("watch --headless {cases} {flags}"))
            .stdout(output)
            .stderr(Stdio::null())
            .spawn();
        let mut watcher = Headless {
            child: child.unwrap(),
            events: Arc::default(),
        };
        assert!(lines_once(&fired, 1)[0].contains("silent"));
        append(&cases, &format!("{},500\n", day(20)));
        let has_fired = || {
            fs::read_to_string(&fired)
                .unwrap()
                .contains("weekly-cases")
                .then_some(())
        };
        eventually(has_fired, || "no second alert".into());
        assert!(watcher.terminate().success());
    }
}

#[cfg(target_os = "linux")]
#[test]
fn without_a_hook_a_lost_log_is_a_failure() {
    for output in [closed(), full()] {
        let mut watch = command("watch --headless --no-history sample-data/district.csv");
        Done::of(watch.stdout(output)).refused(1, &["log cannot be written"]);
    }
}

#[test]
fn a_failed_hook_is_tried_again_until_it_succeeds() {
    let scratch = Scratch::new();
    let tries = scratch.path("tries");
    let hook = scratch.file(
        "hook.sh",
        format!("cat >> {0}; [ $(wc -l < {0}) -ge 3 ]", tries.display()),
    );
    let cases = scratch.file("cases.csv", daily([100; 20]));
    let watcher = Headless::start(&format!("{cases} --weekly-cases 10 --on-alert sh_~_{hook}"));
    let lines = lines_once(&tries, 3);
    assert!(lines.iter().all(|line| *line == lines[0]));
    watcher.wait_for("tried again in 2 s");
    assert_eq!(watcher.count("hook failed"), 2);
}

#[cfg(target_os = "linux")]
#[test]
fn a_hook_ends_when_rtwatch_does_and_its_alert_is_delivered_on_the_next_start() {
    for is_killed in [false, true] {
        let scratch = Scratch::new();
        let sleepers = scratch.path("sleepers");
        let hook = scratch.file(
            "hook.sh",
            format!("sleep 600 & echo $! >> {}; wait", sleepers.display()),
        );
        let cases = scratch.file("cases.csv", daily([100; 20]));
        let arguments = format!("{cases} --weekly-cases 10 --on-alert sh_~_{hook}");
        let mut watcher = Headless::start(&arguments);
        let sleeper = lines_once(&sleepers, 1).remove(0);
        if !is_killed {
            watcher.terminate();
        }
        drop(watcher);
        let is_asleep = || {
            fs::read_to_string(format!("/proc/{sleeper}/stat"))
                .is_ok_and(|stat| stat.contains(") S "))
        };
        eventually(
            || (!is_asleep()).then_some(()),
            || "the hook's child lives on".into(),
        );

        let again = Headless::start(&arguments);
        again.wait_for("Read 1 region");
        lines_once(&sleepers, 2);
        assert!(again.alerts().is_empty());
    }
}

#[test]
fn an_alert_waits_in_view_for_a_hook_that_is_down_and_outlasts_a_restart() {
    let scratch = Scratch::new();
    let [up, got] = ["up", "got"].map(|name| scratch.path(name));
    let hook = format!("test -e {} && cat >> {}", up.display(), got.display());
    let arguments = format!(
        "{} --weekly-cases 10 --history {} --on-alert {}",
        scratch.file("cases.csv", daily([100; 20])),
        scratch.path("history").display(),
        scratch.file("hook.sh", hook)
    );
    fs::set_permissions(scratch.path("hook.sh"), Permissions::from_mode(0o700)).unwrap();
    let mut first = watch(&arguments);
    first.wait_for("1 alert waiting for the hook");
    first.press("7");
    first.wait_for("every 60 s");
    first.press("q");
    first.exit_code();

    let again = watch(&arguments);
    again.wait_for("1 alert waiting for the hook");
    fs::write(up, "").unwrap();
    again.wait_until("the delivery", |screen| !screen.contains("NOT DELIVERED"));
    assert_eq!(lines_once(&got, 1).len(), 1);
}

#[test]
fn watches_that_share_a_hook_deliver_an_alert_once_between_them() {
    let scratch = Scratch::new();
    let cases = scratch.file("cases.csv", daily([100; 40]));
    let got = scratch.path("got");
    let start = |flags: &str| {
        let hook = format!("sleep_~_0.3;cat>>{}", got.display());
        let watcher = Headless::start(&format!("{cases} {flags} --on-alert {hook}"));
        watcher.wait_for("Read 1 region");
        watcher
    };
    let mut watchers = ["", "", "--weekly-cases 9000"].map(start);
    let row = |days: usize| {
        format!(
            "{},{:.0}\n",
            day(40 + days),
            100.0 * 1.12_f64.powi(days as i32)
        )
    };
    append(&cases, &(0..14).map(row).collect::<String>());
    for watcher in &watchers {
        watcher.wait_for("turned to growing");
    }
    lines_once(&got, 1);
    // Each lets a running hook finish before it ends.
    std::thread::sleep(std::time::Duration::from_millis(300));
    for watcher in &mut watchers {
        watcher.terminate();
    }
    assert_eq!(lines_once(&got, 1).len(), 1);
}

//! Alerts without a terminal, and the hook.

use crate::headless::Headless;
use crate::run::{Scratch, append, daily, day, rows};
use crate::terminal::eventually;
use serde_json::Value;
use std::fs;
use std::sync::Arc;

#[test]
fn a_surge_raises_each_alert_once() {
    let scratch = Scratch::new();
    let path = scratch.file("cases.csv", daily([100; 40]));
    let watcher = Headless::start(&format!("{path} --weekly-cases 1000 --beds 300"));
    watcher.wait_for("Read 1 region");
    for offset in 40..56 {
        append(
            &path,
            &format!(
                "{},{:.0}\n",
                day(offset),
                100.0 * 1.09_f64.powi(offset as i32 - 39)
            ),
        );
        watcher.wait_for(&format!("new day to {}", day(offset).format("%-d %b")));
    }
    let mut kinds = watcher.alerts();
    kinds.sort();
    assert_eq!(kinds, ["capacity", "growing", "weekly-cases"]);
}

#[test]
fn starting_on_many_regions_raises_one_alert_at_most() {
    let scratch = Scratch::new();
    let rows = (0..200).flat_map(|region| {
        (0..30).map(move |offset| format!("{},r{region},{}\n", day(offset), 50 + offset * offset))
    });
    let watcher = Headless::start(&format!(
        "{} --weekly-cases 100",
        scratch.file(
            "cases.csv",
            format!("date,region,new_cases\n{}", rows.collect::<String>())
        )
    ));
    assert_eq!(
        watcher.wait_for("regions are above")["regions"]
            .as_array()
            .unwrap()
            .len(),
        201
    );
    assert_eq!(watcher.alerts(), ["weekly-cases"]);
}

#[test]
fn silence_an_unreadable_file_and_lost_days_are_told() {
    let scratch = Scratch::new();
    let path = scratch.file("cases.csv", daily([100; 40]));
    let watcher = Headless::start(&format!("{path} --silent-after 1s"));
    assert_eq!(watcher.wait_for("silent")["kind"], "silent");
    fs::write(&path, "").unwrap();
    assert_eq!(watcher.wait_for("will not read")["kind"], "unreadable");
    fs::write(&path, daily([100; 35])).unwrap();
    assert_eq!(watcher.wait_for("lost 5 days")["event"], "warning");
}

#[test]
fn the_hook_gets_the_alert_on_standard_input_and_never_in_its_command() {
    let scratch = Scratch::new();
    let name = format!("$(touch {})", scratch.path("spliced").display());
    let (cases, received) = (
        scratch.file(
            "cases.csv",
            format!("date,region,new_cases\n2024-01-01,{name},50\n"),
        ),
        scratch.path("alert.json"),
    );
    let _watcher = Headless::start(&format!(
        "{cases} --weekly-cases 10 --on-alert cat>{}",
        received.display()
    ));
    let alert: Value = eventually(
        || serde_json::from_slice(&fs::read(&received).ok()?).ok(),
        || "the hook got nothing".into(),
    );
    assert!(alert["regions"][0] == name && !scratch.path("spliced").exists());
}

#[test]
fn a_hook_that_hangs_or_fails_is_logged_and_blocks_nothing() {
    for (hook, complaint) in [
        ("sleep_~_600 --hook-timeout 1s", "timed out"),
        ("echo_~_oops>&2;exit_~_3", "\"oops\""),
    ] {
        let scratch = Scratch::new();
        let path = scratch.file("cases.csv", daily([100; 20]));
        let watcher = Headless::start(&format!("{path} --weekly-cases 10 --on-alert {hook}"));
        watcher.wait_for("above the threshold");
        append(&path, "2024-01-21,100\n");
        watcher.wait_for("1 new day");
        assert_eq!(watcher.wait_for(complaint)["event"], "error");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_watcher_that_cannot_start_falls_back_to_polling() {
    let scratch = Scratch::new();
    let (path, log) = (
        scratch.file("cases.csv", daily([100; 20])),
        scratch.path("log"),
    );
    // Enough descriptors for the signals and one file at a time, but not for inotify.
    let script = format!(
        "exec >{} 3>&- 4>&- 5>&- 6>&-; ulimit -n 7; exec {} watch {path} --headless --no-config --no-history",
        log.display(),
        crate::run::BINARY
    );
    let child = std::process::Command::new("sh")
        .args(["-c", &script])
        .spawn()
        .unwrap();
    let _watcher = Headless {
        child,
        events: Arc::default(),
    };
    let wait_for = |words: &str| {
        eventually(
            || {
                fs::read_to_string(&log)
                    .ok()
                    .filter(|text| text.contains(words))
            },
            || format!("no {words} in {:?}", fs::read_to_string(&log)),
        )
    };
    assert!(wait_for("Read 1 region").contains("polling"));
    append(&path, "2024-01-21,100\n");
    wait_for("1 new day");
}

#[test]
fn a_stalled_copy_of_the_file_raises_no_alert_and_a_mistyped_date_is_told() {
    let scratch = Scratch::new();
    let counts = [[900; 20], [10; 20]].concat();
    let path = scratch.file("cases.csv", daily(counts.clone()));
    let watcher = Headless::start(&format!("{path} --weekly-cases 1000"));
    watcher.wait_for("Read 1 region");
    fs::write(&path, daily(counts[..20].to_vec())).unwrap();
    watcher.wait_for("lost 20 days");
    fs::write(&path, daily(counts) + "2025-02-10,10\n").unwrap();
    watcher.wait_for("2025-02-10");
    assert_eq!(watcher.alerts(), [""; 0]);
}

#[test]
fn a_week_above_the_threshold_raises_an_alert_by_its_count_or_by_its_nowcast() {
    let week = &rows("status sample-data/editions.csv --region All")[0];
    let [so_far, likely] = ["cases_7d", "nowcast_7d"].map(|column| week.number(column));
    for (limit, is_by_nowcast) in [
        (so_far - 1.0, false),
        (so_far.midpoint(likely).round(), true),
    ] {
        let flags = format!("--no-history --weekly-cases {limit}");
        let watcher = Headless::start(&format!("sample-data/editions.csv {flags}"));
        let alert = watcher.wait_for("above the threshold");
        let message = alert["message"].as_str().unwrap();
        assert_eq!(message.contains("so far"), is_by_nowcast, "{message}");
    }
}

#[test]
fn a_row_of_subtotals_has_no_capacity_unless_it_is_given_one() {
    let mut file = String::from("date,region,new_cases,Location 2\n");
    for offset in 0..30 {
        let date = day(offset);
        for (region, count) in [("Ashby", 40), ("Elmley", 60), ("Thorne", 25)] {
            file += &format!("{date},{region},{count},\n");
        }
        for (region, count) in [("North", 100), ("Total", 125)] {
            file += &format!("{date},{region},{count},{region}\n");
        }
    }
    let scratch = Scratch::new();
    let path = scratch.file("cases.csv", file);
    let demands = rows(&format!("capacity {path}"));
    assert!(demands.iter().all(|row| row.text("capacity").is_empty()));

    let watcher = Headless::start(&path);
    watcher.wait_for("Read 6 regions");
    append(&path, &format!("{},Total,125,Total\n", day(30)));
    watcher.wait_for("1 new day");
    assert_eq!(watcher.alerts(), [""; 0]);
}

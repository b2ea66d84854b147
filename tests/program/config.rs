//! The config file.

use crate::run::{BINARY, Done, Scratch, column, command, daily, run};
use crate::terminal::Terminal;

#[test]
fn the_config_gives_files_and_settings_and_flags_win() {
    let scratch = Scratch::new();
    scratch.file("rtwatch/data/cases.csv", daily([100; 30]));
    scratch.file(
        "rtwatch/config.toml",
        "[files]\ncases = 'data/cases.csv'\n[serial_interval]\nsi_mean = 4\nsi_sd = 2\n[cases]\ndrop_last = 2\n",
    );
    let status = |flags: &str| {
        Done::of(
            command(&format!("status --format csv {flags}"))
                .env("XDG_CONFIG_HOME", scratch.path("")),
        )
    };
    assert_eq!(
        status("").said(&["Settings from", "4.00 d"]).rows()[0].text("date"),
        "2024-01-28"
    );
    assert_eq!(
        status("--disease ebola --drop-last 0")
            .said(&["15.30 d"])
            .rows()[0]
            .text("date"),
        "2024-01-30"
    );
    status("--no-config").refused(2, &["give a case file"]);
}

#[test]
fn capacities_can_be_set_for_each_region() {
    let scratch = Scratch::new();
    let cases = scratch.file("cases.csv", "date,A,B\n2024-03-04,2,4\n2024-03-05,3,5\n");
    let config = scratch.file(
        "site.toml",
        "[capacity]\nbeds = 10\n[capacity.regions.B]\nbeds = 25\n[capacity.usage]\n\
         beds = { share = 1, delay = 0, stay = 3 }\n",
    );
    let beds = |flags: &str, name: &str| {
        let mut rows = run(&format!(
            "--config {config} capacity {cases} --count-col * --counts daily --reduce 0 --format csv {flags}"
        ))
        .rows();
        rows.retain(|row| row.text("resource") == "beds");
        ["A", "B", "All"].map(|region| column(&rows, region, name))
    };
    assert_eq!(beds("", "capacity"), ["10", "25", "35"]);
    assert_eq!(beds("--beds 7", "capacity"), ["7", "7", "14"]);
    let in_use = beds("--no-nowcast", "now").map(|now| now.parse::<f64>().unwrap().round());
    assert_eq!(in_use, [5.0, 9.0, 14.0]);
}

#[test]
fn mistakes_in_the_config_are_errors_with_a_suggestion() {
    let mistakes = [
        ("[capacity]\nbedz = 1", "`beds` under [capacity]"),
        ("[alert]\nweekly_cases = 1", "[alerts]"),
        ("disease = 'mpox'", "`disease` under [serial_interval]"),
        ("[serial_interval]\nmean = 5", "`si_mean`"),
        ("[capacity.regions.A]\nventilator = 3", "`ventilators`"),
        ("[cases]\ncounts = 'weekly'", "cumulative"),
        ("[cases]\n\nregion = Hilltown", "line 3"),
    ];
    let scratch = Scratch::new();
    for (text, advice) in mistakes {
        run(&format!(
            "status sample-data/district.csv --config {}",
            scratch.file("site.toml", text)
        ))
        .refused(1, &["site.toml", advice]);
    }
    assert_eq!(
        run(&format!(
            "status sample-data/district.csv --config {}",
            scratch.file("site.toml", run("config").out)
        ))
        .code,
        0
    );
}

#[test]
fn the_configs_capacity_stays_with_its_region_and_the_report_lists_those_at_risk() {
    let scratch = Scratch::new();
    let config = scratch.file(
        "site.toml",
        "[cases]\nregion = 'Hilltown'\n[capacity]\nbeds = 50\n",
    );
    let page = run(&format!(
        "report sample-data/state.csv --config {config} --region Lakeside --output -"
    ))
    .out;
    assert!(
        page.contains("Hilltown</b>. Hospital beds: already over capacity")
            && !page.contains("Runs out")
    );
}

#[test]
fn a_config_folder_that_cannot_be_looked_in_is_told_of() {
    // A loop of links keeps even root out.
    let scratch = Scratch::new();
    std::os::unix::fs::symlink("rtwatch", scratch.path("rtwatch")).unwrap();
    let status = |flags: &str| {
        Done::of(
            command(&format!("status sample-data/district.csv {flags}"))
                .env("XDG_CONFIG_HOME", scratch.path("")),
        )
    };
    status("").said(&["warning: No config is used", "config.toml"]);
    assert!(!status("--no-config").err.contains("config"));
    let folder = scratch.path("");
    let home = [("XDG_CONFIG_HOME", folder.to_str().unwrap())];
    let dashboard = Terminal::start([BINARY, "sample-data/district.csv"], (80, 24), &home);
    dashboard.wait_until("the warning", |screen| {
        screen.contains("Read 1 region") && screen.contains("No config is used")
    });
}

#[test]
fn a_relative_config_home_is_ignored() {
    let scratch = Scratch::new();
    scratch.file("cases.csv", crate::run::daily([100; 20]));
    scratch.file("here/rtwatch/config.toml", "not a config");
    scratch.file(
        ".config/rtwatch/config.toml",
        "[serial_interval]\ndisease = \"mpox\"\n",
    );
    let mut status = command("status cases.csv");
    status
        .current_dir(scratch.path(""))
        .env("XDG_CONFIG_HOME", "here")
        .env("HOME", scratch.path(""));
    Done::of(&mut status).said(&["mpox"]);
}

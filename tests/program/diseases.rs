//! Files of several diseases, and weeks that are unusual. All counts here are simulated.

use crate::headless::Headless;
use crate::run::{Row, Scratch, append, day, on, rows, run};
use crate::watching::watch;
use std::fmt::Write;

const BULLETIN: &str = "sample-data/bulletin.csv";

fn find<'a>(rows: &'a [Row], disease: &str, region: &str) -> &'a Row {
    let is_it = |row: &&Row| row.text("disease") == disease && row.text("region") == region;
    rows.iter().rfind(is_it).unwrap()
}

/// Ten weeks of days on which each of `diseases` grows by 2% a day, until its last day.
fn growing(diseases: &[(&str, usize)]) -> String {
    let mut text = String::from("date,disease,cases\n");
    for (name, days) in diseases {
        for today in 0..*days {
            let cases = 500.0 * (0.02 * today as f64).exp();
            writeln!(text, "{},{name},{cases:.0}", day(today)).unwrap();
        }
    }
    text
}

#[test]
fn each_disease_has_its_own_interval_or_else_a_growth_rate() {
    let file = growing(&[
        ("Flu", 70),
        ("Measles", 70),
        ("Typhoid", 70),
        ("Snakebite", 70),
    ]);
    let lines = on(
        "status",
        &file,
        "--counts daily --disease-interval typhoid=10,3",
    )
    .rows();
    assert_eq!(lines.len(), 4);
    // Under a gamma interval, R is (1 + r sd^2 / mean)^(mean^2 / sd^2) (Wallinga and Lipsitch 2007).
    for (name, mean, sd) in [
        ("Flu", 2.6, 1.5),
        ("Measles", 14.9, 3.9),
        ("Typhoid", 10.0, 3.0),
    ] {
        let r = f64::powf(1.0 + 0.02 * sd * sd / mean, mean * mean / (sd * sd));
        find(&lines, name, "All").near("r", r, 0.02, 0.0);
    }
    let snakebite = find(&lines, "Snakebite", "All");
    assert_eq!(snakebite.text("r"), "");
    snakebite.near("growth_percent", 100.0 * 0.14_f64.exp_m1(), 0.1, 0.0);
    snakebite.near("doubling_days", 2.0_f64.ln() / 0.02, 0.1, 0.0);

    let estimates = on("rt", &file, "--counts daily");
    estimates.said(&["Snakebite: no serial interval is known"]);
    assert!(
        estimates
            .rows()
            .iter()
            .all(|row| row.text("disease") != "Snakebite")
    );
    let scratch = Scratch::new();
    let path = scratch.file("cases.csv", &file);
    run(&format!("forecast {path} --counts daily --format hubverse")).refused(1, &["--where"]);
}

#[test]
fn a_disease_whose_rows_stop_is_stale_and_has_no_level() {
    let file = growing(&[("Dengue", 70), ("Cholera", 50)]);
    let lines = on("status", file, "--counts daily").rows();
    let cholera = find(&lines, "Cholera", "All");
    assert!(cholera.text("flag").contains("stale"), "{cholera:?}");
    assert_eq!(cholera.text("level"), "");
}

#[test]
fn diseases_are_added_up_only_when_that_is_asked_for_outright() {
    let file = growing(&[("Dengue", 20), ("Cholera", 20)]);
    let first = |flags: &str| on("cases", &file, flags).rows()[0].number("reported");
    assert_eq!(first("--counts daily --duplicates sum"), 500.0);
    assert_eq!(
        first("--counts daily --duplicates sum --disease-col none"),
        1000.0
    );
}

#[test]
fn subtypes_are_not_added_to_their_disease() {
    let mut text = String::from("date,pathogen,pathogen_type,cases\n");
    for today in 0..20 {
        let cases = 30 + today * 7 % 11;
        for (pathogen, kind, cases) in [
            ("Influenza", "Influenza", 3 * cases),
            ("Influenza", "Influenza A", 2 * cases),
            ("Influenza", "Influenza B", cases),
            ("RSV", "RSV", cases + 5),
        ] {
            writeln!(text, "{},{pathogen},{kind},{cases}", day(today)).unwrap();
        }
    }
    let scratch = Scratch::new();
    let path = scratch.file("cases.csv", text);
    let lines = run(&format!("cases {path} --counts daily --format csv"))
        .offered()
        .remove(0);
    assert_eq!(lines.len(), 40);
    assert_eq!(
        [0, 20].map(|row| lines[row].number("reported")),
        [90.0, 35.0]
    );
}

#[test]
fn the_samples_outbreaks_are_unusual_and_no_later_week_bears_on_an_earlier_one() {
    let lines = rows(&format!("status {BULLETIN}"));
    // The sample's generator has 7 x 1.5 x exp(0.8 cos(2 pi 195 / 52.18)) cases there.
    let dengue = find(&lines, "Dengue", "Hilltown");
    dengue.near("usual_7d", 9.8, 0.25, 0.0);
    assert_eq!(dengue.text("level"), "very unusual");
    assert_eq!(
        find(&lines, "Cholera", "Cedar Plains").text("level"),
        "very unusual"
    );

    let week = |flags: &str| {
        let all = rows(&format!("unusual {BULLETIN} --region Hilltown {flags}"));
        let found = all
            .iter()
            .find(|row| row.text("disease") == "Dengue")
            .unwrap();
        ["date", "cases", "usual", "threshold"].map(|column| found.text(column).to_owned())
    };
    assert_eq!(week("--weeks-back 3"), week("--as-of 2024-06-15"));
}

#[test]
fn the_report_lists_every_disease_and_covers_those_that_need_attention() {
    let scratch = Scratch::new();
    let path = scratch.path("report.html");
    run(&format!("report {BULLETIN} --output {}", path.display())).said(&["Report written"]);
    let page = std::fs::read_to_string(path).unwrap();
    for wanted in ["Snakebite", "Dengue: All regions", "Cholera: All regions"] {
        assert!(page.contains(wanted), "{wanted}");
    }
}

#[test]
fn an_unusual_week_raises_one_alert_whichever_disease_is_first() {
    let text = std::fs::read_to_string(BULLETIN).unwrap();
    let from = |date: &str| text.find(date).unwrap();
    let scratch = Scratch::new();
    let path = scratch.file("bulletin.csv", &text[..from("2024-05-25")]);
    let watcher = Headless::start(&path);
    let alert = watcher.wait_for("Dengue: Hilltown: very unusual");
    assert_eq!([&alert["kind"], &alert["disease"]], ["unusual", "Dengue"]);
    watcher.wait_for("Read 8 diseases");
    let before = watcher
        .alerts()
        .iter()
        .filter(|kind| *kind == "unusual")
        .count();
    append(&path, &text[from("2024-05-25")..]);
    watcher.wait_for("Cholera: Cedar Plains: very unusual");
    watcher.wait_for("Cholera: All: very unusual");
    let after = watcher
        .alerts()
        .iter()
        .filter(|kind| *kind == "unusual")
        .count();
    // Cholera's district and its total are new, and dengue is not announced again.
    assert_eq!(after - before, 2);
}

#[test]
fn the_board_opens_first_and_every_window_follows_its_choice() {
    let mut terminal = watch(BULLETIN);
    terminal.wait_for("8 diseases, 2 unusual");
    terminal.wait_for("Read 8 diseases");
    terminal.press("/Hill\r\r");
    terminal.wait_for("Dengue: Hilltown   ");
    terminal.wait_for("times the usual for this week");
    let disease_in = |screen: &str| screen.split(':').next().unwrap().to_owned();
    let mut shown = disease_in(&terminal.text());
    for _ in 0..8 {
        terminal.press("0j3");
        shown = disease_in(
            &terminal.wait_until("another disease", |screen| disease_in(screen) != shown),
        );
        if shown.ends_with("Snakebite") {
            terminal.wait_for("No serial interval is known");
            return;
        }
    }
    panic!("Snakebite was never reached");
}

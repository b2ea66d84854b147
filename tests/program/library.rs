//! The library gives what the program prints.

use crate::run::{day, run};
use rtwatch::{Method, Observation, Options, SerialInterval, Simulation};
use serde::Serialize;
use serde_json::Value;

const STATE: &str = "sample-data/state.csv";

/// Asserts that every field of `rows` is as the command with these `arguments` prints it.
#[track_caller]
fn assert_printed(rows: &[impl Serialize], arguments: &str) {
    let printed: Vec<Value> =
        serde_json::from_str(&run(&format!("{arguments} --format json")).out).unwrap();
    assert!(
        !rows.is_empty() && rows.len() == printed.len(),
        "{arguments}"
    );
    for (row, printed) in rows.iter().zip(printed) {
        for (name, own) in serde_json::to_value(row).unwrap().as_object().unwrap() {
            let theirs = printed.get(name).unwrap();
            assert!(
                own == theirs || own.is_number() && own.as_f64() == theirs.as_f64(),
                "{name}: {own} against {printed}"
            );
        }
    }
}

#[test]
fn each_method_gives_its_commands_rows() {
    let pairs = "sample-data/pairs.csv";
    let options = Options::new()
        .pairs(pairs)
        .simulation(Simulation::new(10, 300, 5).unwrap());
    let analysis = options.open(STATE).unwrap();
    let flags = format!("{STATE} --pairs {pairs} --seed 5");
    assert_printed(
        &analysis.status().unwrap(),
        &format!("status {flags} --sims 300"),
    );
    let flags = format!("{flags} --region Hilltown");
    assert_printed(
        &analysis.cases("Hilltown").unwrap(),
        &format!("cases {flags}"),
    );
    assert_printed(
        &analysis.forecast("Hilltown").unwrap(),
        &format!("forecast {flags} --days 10 --sims 300"),
    );
    for method in [Method::ADAPTIVE, Method::CORI] {
        let rows = analysis.rt("Hilltown", method, 14).unwrap();
        assert_printed(
            &rows,
            &format!("rt {flags} --method {} --window 14", method.name()),
        );
    }
    assert_printed(&analysis.fit().unwrap(), &format!("fit {pairs}"));
    assert!(analysis.cases("Atlantis").is_err());
}

#[test]
fn each_option_does_what_its_flag_does() {
    let date = |text: &str| text.parse().unwrap();
    let interval = SerialInterval::from_mean_sd(4.0, 2.0).unwrap();
    let line_list = Options::new().layout("line-list", "").unwrap();
    for (options, arguments) in [
        (
            Options::new().no_pooling().no_nowcast(),
            "state.csv --no-pooling --no-nowcast",
        ),
        (
            Options::new().serial_interval(interval),
            "state.csv --si-mean 4 --si-sd 2",
        ),
        (
            Options::new().disease("measles").unwrap(),
            "state.csv --disease measles",
        ),
        (
            Options::new().report_delay(3.0, 2.0).unwrap(),
            "state.csv --report-delay 3,2",
        ),
        (
            Options::new().step(date("2024-06-20")),
            "state.csv --step 2024-06-20",
        ),
        (
            Options::new().holidays([date("2024-06-27")]),
            "state.csv --holidays 2024-06-27",
        ),
        (
            Options::new().as_of(date("2024-05-28")),
            "editions.csv --as-of 2024-05-28",
        ),
        (
            line_list.layout("where", "Status=Confirmed").unwrap(),
            "linelist.csv --line-list --where Status=Confirmed",
        ),
        (Options::new(), "bulletin.csv"),
    ] {
        let path = format!("sample-data/{}", arguments.split(' ').next().unwrap());
        assert_printed(
            &options.open(path).unwrap().status().unwrap(),
            &format!("status sample-data/{arguments}"),
        );
    }
    let editions = Options::new().open("sample-data/editions.csv").unwrap();
    assert_printed(
        &editions.nowcast("Hilltown", 7).unwrap(),
        "nowcast sample-data/editions.csv --region Hilltown --days 7",
    );
    assert!(
        Options::new().layout("counts", "weekly").is_err()
            && Options::new().layout("beds", "3").is_err()
    );
}

#[test]
fn observations_are_read_as_a_file_of_them_would_be() {
    let mut observations = Vec::new();
    for town in ["Hill, East", "Vale"] {
        for date in 0..40 {
            let reports = [50.0, 30.0, 20.0].into_iter().zip(date..40);
            observations.extend(reports.map(|(count, known)| {
                Observation::new(day(date), count)
                    .in_region(["North", town])
                    .reported_on(day(known))
            }));
        }
    }
    let analysis = Options::new().observe(&observations).unwrap();
    let status = analysis.status().unwrap();
    let hill = status
        .iter()
        .find(|row| row.region == "North / Hill, East")
        .unwrap();
    assert_eq!(
        (hill.cases_7d, hill.trend.as_str()),
        (Some(630.0), "stable")
    );
    assert!(
        (hill.nowcast_7d.unwrap() - 700.0).abs() < 7.0 && hill.flag.contains("provisional"),
        "{hill:?}"
    );

    let plain = [3.0, f64::NAN, 5.0]
        .into_iter()
        .zip(0..)
        .map(|(count, date)| Observation::new(day(date), count));
    let cases = Options::new()
        .observe(&Vec::from_iter(plain))
        .unwrap()
        .cases("All")
        .unwrap();
    assert_eq!(
        Vec::from_iter(cases.iter().map(|row| row.reported)),
        [Some(3.0), None, Some(5.0)]
    );
    assert!(Options::new().observe(&[]).is_err());
}

//! The published methods, against the R packages' answers and the household paper's table.

use crate::run::{Row, parse, rows};
use rtwatch::SerialInterval;

fn expected(name: &str) -> Vec<Row> {
    parse(&std::fs::read_to_string(format!("tests/reference/expected/{name}.csv")).unwrap())
}

fn ours(command: &str, name: &str, flags: &str) -> Vec<Row> {
    rows(&format!(
        "{command} tests/reference/inputs/{name}.csv {flags}"
    ))
}

/// The row of `rows` that agrees with `want` in the `keys`.
fn matching<'a>(rows: &'a [Row], want: &Row, keys: &[&str]) -> &'a Row {
    rows.iter()
        .find(|row| keys.iter().all(|key| row.text(key) == want.text(key)))
        .unwrap_or_else(|| panic!("no row for {want:?}"))
}

fn both_windows(name: &str, method: &str) -> Vec<Row> {
    [7, 14]
        .iter()
        .flat_map(|window| ours("rt", name, &format!("--method {method} --window {window}")))
        .collect()
}

#[test]
fn serial_interval_weights_match_epiestim() {
    for want in expected("si_weights") {
        let interval =
            SerialInterval::from_mean_sd(want.number("mean"), want.number("sd")).unwrap();
        want.near(
            "weight",
            interval
                .weights()
                .get(want.number("day") as usize)
                .copied()
                .unwrap_or(0.0),
            0.0,
            1e-8,
        );
    }
}

#[test]
fn cori_matches_epiestim() {
    for name in ["wave", "sparse", "huge", "imports"] {
        let got = both_windows(name, "cori");
        for want in expected(&format!("{name}.cori")) {
            let row = matching(&got, &want, &["window", "date"]);
            ["mean", "sd", "lower", "median", "upper"]
                .iter()
                .for_each(|column| row.near(column, want.number(column), 2e-6, 0.0));
            assert_eq!(
                row.text("flag").contains("few-cases"),
                want.number("cases") < 12.0
            );
        }
    }
}

#[test]
fn wallinga_teunis_matches_epiestim() {
    for name in ["wave", "sparse"] {
        let got = both_windows(name, "wallinga-teunis");
        for want in expected(&format!("{name}.wallinga_teunis"))
            .iter()
            .filter(|want| want.number("cases") >= 12.0)
        {
            let row = matching(&got, want, &["window", "date"]);
            row.near("mean", want.number("mean"), 2e-6, 0.0);
            row.near("sd", want.number("sd"), 0.08, 0.0);
            // R's bounds are simulated, and move in steps of one case.
            ["lower", "upper"].iter().for_each(|bound| {
                row.near(
                    bound,
                    want.number(bound),
                    0.0,
                    0.3 * want.number("sd") + 1.0 / want.number("cases"),
                )
            });
        }
    }
}

#[test]
fn overall_r_matches_earlyr_to_its_grid() {
    for name in ["wave", "sparse"] {
        let want = &expected(&format!("{name}.overall"))[0];
        ours(
            "overall",
            name,
            &format!("--from {} --to {}", want.text("from"), want.text("to")),
        )[0]
        .near("r", want.number("r"), 0.0, 0.004);
        matching(&ours("overall", name, ""), want, &["from", "to"]).near(
            "r",
            want.number("r"),
            0.0,
            0.004,
        );
    }
}

#[test]
fn projections_match_the_r_package() {
    for name in ["wave", "sparse"] {
        let got = ours("project", name, "--r 1.12 --sims 20000");
        for want in expected(&format!("{name}.project")) {
            let row = matching(&got, &want, &["reduction", "date", "measure"]);
            row.near("mean", want.number("mean"), 0.03, 0.06);
            ["lower", "median", "upper"]
                .iter()
                .for_each(|column| row.near(column, want.number(column), 0.05, 1.0));
        }
    }
}

#[test]
fn fits_match_flexsurv() {
    for name in ["pairs_long_tail", "pairs_weibull", "pairs_lognormal"] {
        let got = ours("fit", name, "");
        assert!(got.is_sorted_by_key(|row| row.number("aic")) && got.len() == 5);
        for want in expected(&format!("{name}.fit")) {
            let row = matching(&got, &want, &["distribution"]);
            ["k", "minus2ll", "aic", "median", "p95"]
                .iter()
                .for_each(|column| row.near(column, want.number(column), 0.0, 0.002));
            ["median_lower", "median_upper", "p95_lower", "p95_upper"]
                .iter()
                .for_each(|column| row.near(column, want.number(column), 0.03, 0.0));
        }
    }
}

#[test]
fn household_indices_match_table_3_of_the_paper() {
    let published = [
        (20.0, [1.02, 22.38, 4.56, 0.01], "none"),
        (98.0, [5.00, 25.50, 19.61, 0.25], "mild"),
        (196.0, [10.00, 29.42, 34.00, 1.00], "moderate"),
        (392.0, [20.01, 37.27, 53.69, 4.00], "severe"),
        (686.0, [35.02, 49.04, 71.41, 12.26], "severe"),
        (980.0, [50.03, 60.81, 82.27, 25.03], "severe"),
        (1469.0, [74.98, 80.38, 93.29, 56.23], "severe"),
        (1861.0, [95.00, 96.08, 98.88, 90.25], "severe"),
        (1959.0, [100.0; 4], "severe"),
        (413.0, [21.08, 38.11, 55.32, 4.44], "severe"),
    ];
    let got = [
        rows("households --totals 539,2498,413 --sweep"),
        rows("households sample-data/households.csv"),
    ]
    .concat();
    for (row, (secondary, indices, class)) in got[..10].iter().zip(published) {
        assert_eq!((row.number("sc"), row.text("severity")), (secondary, class));
        ["e", "i", "j", "h"]
            .iter()
            .zip(indices)
            .for_each(|(column, want)| row.near(column, want, 0.0, 0.011));
    }
}

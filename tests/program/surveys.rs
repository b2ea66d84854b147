//! Pairs, weights and household surveys.

use crate::run::{Row, Scratch, day, fault, on, rows, run};

fn sums(row: &Row) -> [f64; 4] {
    ["households", "pc", "tf", "sc"].map(|column| row.number(column))
}

#[test]
fn zero_and_negative_intervals_are_kept_and_the_normal_is_added() {
    let file =
        "Index case onset,Contact onset\n10,8\n10,10\n3,5\n3,7\n1,7\n1,9\nunknown,4\n1,9000\n";
    let done = on("fit", file, "");
    let fits = done
        .said(&[
            "Kept 2 intervals",
            "1 row without both onsets",
            "probably a typo (line 9)",
        ])
        .rows();
    let normal = fits
        .iter()
        .find(|row| row.text("distribution") == "normal")
        .unwrap();
    assert_eq!((normal.number("n"), fits.len()), (6.0, 6));
    normal.near("median", 3.0, 0.0, 1e-3);
}

#[test]
fn a_column_of_intervals_wins_over_the_onsets() {
    let file = (2..9).fold(
        "infector_onset,infectee_onset,SI\n".to_owned(),
        |file, days| format!("{file}2024-01-01,2024-01-20,{days}\n"),
    );
    on("fit", file, "").said(&["mean 5.00"]);
}

#[test]
fn pairs_traced_during_growth_draw_a_warning_and_can_be_corrected() {
    // The simulated interval is a gamma with a median of 7.54 days.
    let gamma = |flags: &str, words: &[&str]| {
        let fits = fault("fit", "pairs-during-growth.csv", flags)
            .said(words)
            .rows();
        let fit = fits
            .into_iter()
            .find(|fit| fit.text("distribution") == "gamma")
            .unwrap();
        (fit.number("median_lower")..fit.number("median_upper")).contains(&7.54)
    };
    assert!(!gamma("", &["give --traced-until 2024-05-10"]));
    assert!(gamma(
        "--traced-until 2024-05-10",
        &["Allowing for the end of tracing"]
    ));
    gamma(
        "--traced-until 2024-05-05",
        &["with an onset after --traced-until"],
    );
    fault("fit", "pairs-during-growth.csv", "--traced-until 40").refused(1, &["YYYY-MM-DD"]);
    assert!(
        !run("fit sample-data/pairs.csv")
            .err
            .contains("--traced-until")
    );
    on(
        "fit",
        "si\n1\n2\n3\n4\n5\n",
        "--interval-col si --traced-until 9",
    )
    .refused(1, &["--infector-col"]);
}

#[test]
fn windows_of_onset_are_the_same_however_they_are_written() {
    let windows = [
        [0, 2, 5, 5],
        [1, 1, 4, 8],
        [2, 6, 9, 10],
        [3, 4, 15, 17],
        [4, 9, 11, 11],
        [6, 6, 9, 9],
        [7, 8, 13, 20],
    ];
    let fit = |header: &str, flags: &str, write: &dyn Fn([usize; 4]) -> [String; 4]| {
        let text = windows.iter().fold(format!("{header}\n"), |text, ends| {
            text + &write(*ends).join(",") + "\n"
        });
        on("fit", text, flags)
            .said(&["Allowing for the windows"])
            .rows()
    };
    let dates = |ends: [usize; 4]| ends.map(|end| day(end).to_string());
    // A window of dates runs to the end of its last day.
    let by_number = fit("EL,ER,SL,SR", "", &|[a, b, c, d]| {
        [a, b + 1, c, d + 1].map(|end| end.to_string())
    });
    assert_eq!(
        fit("EL,ER,SL,SR", "--censoring daily", &|ends| ends
            .map(|end| end.to_string())),
        by_number
    );
    let names = "infector_onset_earliest,infector_onset_latest,infectee_onset_earliest,infectee_onset_latest";
    assert_eq!(fit(names, "", &dates), by_number);
    let flags = "--infector-col a --infector-end-col b --infectee-col c --infectee-end-col d";
    assert_eq!(fit("a,b,c,d", flags, &dates), by_number);
}

#[test]
fn too_few_pairs_or_all_alike_are_explained() {
    on("fit", "serial_interval\n3\n5\n", "").refused(1, &["too few pairs", "--si-mean"]);
    on("fit", "serial_interval\n4\n4\n4\n4\n4\n4\n", "").refused(1, &["same interval"]);
}

#[test]
fn each_source_of_the_serial_interval_is_named() {
    let scratch = Scratch::new();
    let weights = format!(
        "--si-weights {}",
        scratch.file("weights.csv", "day,weight\n1,1\n2,2\n3,1\n")
    );
    let sources = [
        ("", "assumption about COVID-19"),
        ("--disease measles", "14.90 d, SD 3.90 (measles; Groendyke"),
        ("--pairs sample-data/pairs.csv", "from 103 pairs"),
        (
            "--pairs sample-data/pairs.csv --si-fit weibull",
            "Weibull fit to 103 pairs",
        ),
        (
            "--pairs sample-data/pairs.csv --si-mean 4 --si-sd 2",
            "4.00 d, SD 2.00 (given)",
        ),
        (&weights, "2.00 d, SD 0.71 (given weights)"),
    ];
    sources.iter().for_each(|(flags, words)| {
        _ = run(&format!("status sample-data/district.csv {flags}")).said(&[words])
    });
}

#[test]
fn uncertainty_in_the_serial_interval_widens_r_and_projections() {
    let width = |command: &str, flags: &str| {
        let last = rows(&format!(
            "{command} tests/reference/inputs/huge.csv --as-of 2024-02-10 {flags}"
        ))
        .pop()
        .unwrap();
        last.number("upper") - last.number("lower")
    };
    for command in [
        "rt --method cori",
        "project --reduce 0 --r 1.5",
        "overall --from 2024-02-01",
    ] {
        assert!(
            width(command, "--pairs sample-data/pairs.csv --si-uncertainty")
                > 3.0 * width(command, "--pairs sample-data/pairs.csv"),
            "{command}"
        );
        assert!(
            width(command, "--si-mean-range 5,7.5 --si-sd-range 3,4") > 3.0 * width(command, ""),
            "{command}"
        );
    }
    run("fit sample-data/pairs.csv --si-uncertainty").said(&["acceptance rate", "R-hat 1.00"]);
    run("rt sample-data/district.csv --si-uncertainty").refused(2, &["--si-mean-range"]);
}

#[test]
fn the_sample_survey_has_the_papers_exclusions_and_totals() {
    let done = run("households sample-data/households.csv --population 1000000 --format csv");
    let groups = done
        .said(&[
            "13 responses, answers contradict",
            "5 responses, lives alone",
        ])
        .rows();
    assert_eq!(sums(&groups[0]), [539.0, 539.0, 2498.0, 413.0]);
    assert_eq!(
        groups[1..]
            .iter()
            .map(|group| group.number("sc"))
            .sum::<f64>(),
        413.0
    );
    groups[0].near("h_population", 1e6 * (413.0_f64 / 1959.0).powi(2), 0.0, 1.0);
}

#[test]
fn a_forms_export_needs_no_flags() {
    let file = "Timestamp,Was anyone in your family infected for the first time (primary case)?,\"How many family \
                members live in the house, including the infected person?\",How many members aged under 10 were \
                infected?,How many members aged 10 to 50 were infected?,How many members over 50 were \
                infected?\n2021/04/20 10:00,Yes / हाँ,5,1,,1\n2021/04/20 11:00,Yes,4,None,two,0\n2021/04/21 \
                9:30,No,3,0,0,0\n";
    assert_eq!(
        sums(&on("households", file, "").said(&["no primary case"]).rows()[0]),
        [2.0, 2.0, 9.0, 4.0]
    );
    let ages = on("households", file, "--ages").rows();
    assert_eq!(
        ages.iter().map(|row| row.text("age")).collect::<Vec<_>>(),
        ["under 10", "10 to 50", "over 50"]
    );
}

#[test]
fn attack_rates_by_age_several_primary_cases_and_a_totals_row() {
    let file = "id,size,primary_cases,secondary_cases,contacts_child,secondary_child,contacts_adult,secondary_adult\n\
                1,6,2,2,3,1,1,1\n2,3,1,0,1,0,1,0\nTotal,9,3,2,4,1,2,1\n";
    assert_eq!(
        sums(&on("households", file, "").rows()[0]),
        [2.0, 3.0, 9.0, 2.0]
    );
    assert_eq!(
        on("households", file, "--ages")
            .rows()
            .iter()
            .map(|row| row.number("attack_rate"))
            .collect::<Vec<_>>(),
        [25.0, 50.0]
    );
}

#[test]
fn no_infections_and_all_infected_both_work() {
    let [none, all] =
        [0, 30].map(|secondary| rows(&format!("households --totals 10,40,{secondary}")).remove(0));
    assert_eq!(
        (
            none.number("j"),
            none.text("severity"),
            all.number("h"),
            all.text("severity")
        ),
        (0.0, "none", 100.0, "severe")
    );
    run("households --totals 10,40,31").refused(2, &["cannot outnumber"]);
}

#[test]
fn tallies_summaries_and_unrelated_intervals_in_a_file_of_pairs() {
    on("fit", "serial_interval,count\n2,3\n4,5\n6,2\nMean,4\n", "").said(&["10 pairs: mean 3.80"]);
    let file = (2..9).fold(
        "infector_onset,infectee_onset,Interval onset to isolation\n".to_owned(),
        |file, days| format!("{file}2024-01-01,2024-01-0{days},1\n"),
    );
    on("fit", file, "").said(&["mean 4.00"]);
}

#[test]
fn households_that_are_tallied_repeated_coded_or_counted_without_the_respondent() {
    let read = |file: &str| sums(&on("households", file, "").rows()[0]);
    assert_eq!(
        read("size,secondary,number_of_households\n4,1,3\n2,0,2\n"),
        [5.0, 5.0, 16.0, 3.0]
    );
    assert_eq!(
        read("id,size,secondary\n1,4,1\n1,4,1\n2,3,0\n3,99,0\n4,3,0\n"),
        [3.0, 3.0, 10.0, 1.0]
    );
    assert_eq!(
        read("How many other people live with you?,How many of them fell ill?\n3,3\n2,0\n"),
        [2.0, 2.0, 7.0, 3.0]
    );
}

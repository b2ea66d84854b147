//! What is repaired, what is set aside and what is refused.

use crate::run::{column, daily, day, on};

/// A cumulative file from each region's running totals; a negative total is a missing row.
fn totals(regions: &[(&str, &[i64])]) -> String {
    let rows = regions.iter().flat_map(|(name, totals)| {
        totals
            .iter()
            .enumerate()
            .filter(|(_, total)| **total >= 0)
            .map(move |(i, total)| format!("{},{name},{total}\n", day(i)))
    });
    std::iter::once("date,region,cumulative_cases\n".into())
        .chain(rows)
        .collect()
}

fn cases(file: &str, region: &str) -> String {
    column(&on("cases", file, "").rows(), region, "cases")
}

#[test]
fn a_missing_day_is_no_zero() {
    let file = "date,new_cases\n2024-01-01,10\n2024-01-02,NA\n2024-01-04,30\n2024-01-05,0\n";
    let rows = on("cases", file, "")
        .said(&["2 missing days", "1 count blank"])
        .rows();
    assert_eq!(
        ["reported", "cases", "flag"].map(|name| column(&rows, "All", name)),
        ["10 - - 30 0", "10 10 10 10 0", "- gap gap spread low"]
    );
    assert_eq!(
        column(&on("cases", file, "--gaps zero").rows(), "All", "cases"),
        "10 0 0 30 0"
    );
}

#[test]
fn a_backlog_is_no_days_count_in_a_region_or_its_parent() {
    let file = totals(&[("A", &[500, 510, 520, 530]), ("B", &[-1, -1, 900, 905])]);
    assert_eq!(
        ["A", "B", "All"].map(|region| cases(&file, region)),
        ["- 10 10 10", "- 5", "- 10 10 15"]
    );
}

#[test]
fn a_wrong_total_and_its_correction_cancel_either_way_round() {
    assert_eq!(
        cases(
            &totals(&[("A", &[0, 20, 40, 60, 9000, 100, 120, 140])]),
            "A"
        ),
        "0 20 20 20 20 20 20 20"
    );
    assert_eq!(
        cases(&totals(&[("A", &[0, 20, 40, 60, 0, 100, 120, 140])]), "A"),
        "0 20 20 20 20 20 20 20"
    );
}

#[test]
fn other_corrections_come_from_earlier_days_in_proportion() {
    assert_eq!(cases(&daily([40, 80, 80, -20, 60]), "All"), "36 72 72 0 60");
}

#[test]
fn a_parent_does_not_fall_when_a_region_stops_reporting() {
    let file = totals(&[("A", &[0, 30, 60, 90, 120]), ("B", &[0, 10, 20, -1, -1])]);
    let rows = on("cases", &file, "").rows();
    assert_eq!(
        ["reported", "cases", "flag"].map(|name| column(&rows, "All", name)),
        [
            "0 40 40 30 30",
            "0 40 40 30 30",
            "holiday - - incomplete incomplete"
        ]
    );
    let steady = |daily: i64, days: i64| {
        (0..50)
            .map(|day| if day < days { day * daily } else { -1 })
            .collect::<Vec<_>>()
    };
    let all = on(
        "status",
        totals(&[("A", &steady(300, 50)), ("B", &steady(200, 45))]),
        "--region All",
    )
    .rows()
    .remove(0);
    assert_eq!(
        ["cases_7d", "trend"].map(|name| all.text(name)),
        ["2500", "stable"]
    );
    all.near("forecast_7d", 3500.0, 0.02, 0.0);
    assert!(column(&on("status", &file, "").rows(), "B", "flag").contains("stale"));
}

#[test]
fn cases_handed_from_one_region_to_another_are_not_new() {
    let merged = totals(&[
        ("A", &[5000, 5010, 5020, -1]),
        ("B", &[3000, 3005, 3010, -1]),
        ("Unknown", &[0, 0, -1, 8045]),
    ]);
    assert_eq!(cases(&merged, "All"), "- 15 15 15");
    let split = totals(&[
        ("A", &[5000, 5010, 5020, 3030, 3035]),
        ("B", &[-1, -1, -1, 2000, 2005]),
    ]);
    assert_eq!(cases(&split, "All"), "- 10 10 0 10");
}

#[test]
fn a_mistyped_year_does_not_stretch_the_series() {
    for typo in ["2042-01-06", "2023-01-06", "0224-01-06"] {
        let done = on("cases", daily([5, 3, 6, 2, 7]) + typo + ",4\n", "");
        assert_eq!(done.said(&[typo, "--keep-far-dates"]).rows().len(), 5);
    }
}

#[test]
fn a_broken_row_in_a_single_series_is_refused_with_its_line() {
    let broken = [
        ("2024-01-04,12x\n", "\"12x\""),
        ("2024後後後:,4\n", "no date"),
        ("2024-01-0", "\"2024-01-0\""),
        ("2024-01-04\n", "cut short"),
        ("2024-01-04,1,234\n", "3 cells"),
        ("2024-01-04,\"4\n2024-01-05,6\n", "never closed"),
    ];
    for (row, cause) in broken {
        on(
            "cases",
            (daily([5, 3, 6]) + "\n" + row).replace('\n', "\r\n"),
            "",
        )
        .refused(1, &["input.csv, line 6", cause]);
    }
    on(
        "cases",
        "date,new_cases\n2024-01-01,about 5\n2024-01-02,3\n",
        "",
    )
    .refused(1, &["line 2", "\"new_cases\"", "--skip-bad-rows"]);
    assert_eq!(
        on(
            "cases",
            daily([5, 3, 6]) + "2024-01-04,12x\n",
            "--skip-bad-rows"
        )
        .rows()
        .len(),
        3
    );
}

#[test]
fn one_bad_cell_or_region_does_not_take_the_others_down() {
    let file = totals(&[("A", &[1, 2, 4]), ("B", &[1, 3, 5]), ("C", &[2, 2, 777])])
        .replace("777", "#REF!")
        + "2024-01-02,B,9\n";
    let done = on("status", &file, "");
    let rows = done.said(&["line 10", "#REF!", "Left out 1 region"]).rows();
    assert_eq!(
        (column(&rows, "A", "cases_7d"), column(&rows, "B", "flag")),
        ("4".into(), "unusable".into())
    );
    on("rt", &file, "--region B").refused(1, &["--duplicates"]);
}

#[test]
fn an_incomplete_last_day_is_flagged_and_does_not_read_as_a_decline() {
    let file = daily([400; 40].into_iter().chain([25]));
    let status = &on("status", &file, "").said(&["--drop-last"]).rows()[0];
    assert_eq!(
        (status.text("trend"), status.text("flag")),
        ("stable", "low")
    );
    assert_eq!(
        on("status", &file, "--drop-last 1").rows()[0].text("date"),
        day(39).to_string()
    );
}

#[test]
fn names_stay_text() {
    let file = "date,region,new_cases\n2024-01-01,\"=HYPERLINK(\"\"x\"\")\",1\n\
                2024-01-01,\u{1b}]0;x\u{7}\u{1b}[2JTown\u{202e},2\n";
    let done = on("cases", file, "");
    assert_eq!(
        done.rows()
            .iter()
            .map(|row| row.text("region"))
            .collect::<Vec<_>>(),
        ["All", "'=HYPERLINK(\"x\")", "Town"]
    );
    assert!(
        !on("cases", file, "--region \u{1b}[31m")
            .err
            .contains('\u{1b}')
    );
}

#[test]
fn a_parent_is_flagged_for_a_late_joiner_and_passes_over_a_regions_backlog() {
    let steady = |daily: i64| (0..40).map(|day| day * daily).collect::<Vec<i64>>();
    let late: Vec<i64> = (0..40)
        .map(|day| if day < 33 { -1 } else { day * 200 })
        .collect();
    assert!(
        column(
            &on("status", totals(&[("A", &steady(50)), ("B", &late)]), "").rows(),
            "All",
            "flag"
        )
        .contains("joined")
    );
    let backlog: Vec<i64> = (0..40)
        .map(|day| day * 50 + if day >= 38 { 700 } else { 0 })
        .collect();
    let all = on(
        "status",
        totals(&[("A", &steady(600)), ("B", &backlog)]),
        "--region All",
    )
    .rows()
    .remove(0);
    assert_eq!((all.text("trend"), all.text("flag")), ("stable", "spike"));
}

#[test]
fn steady_imports_are_forecast_to_go_on() {
    let file = (0..60).fold("date,local,imported\n".to_owned(), |file, offset| {
        format!("{file}{},10,10\n", day(offset))
    });
    let status = on("status", file, "").rows().remove(0);
    assert_eq!(
        ["doubling_days", "flag"].map(|name| status.text(name)),
        ["", "imports"]
    );
    status.near("forecast_7d", 140.0, 0.02, 0.0);
}

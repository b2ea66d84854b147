//! Files whose last days are still filling up.

use crate::run::{Row, Scratch, column, daily, day, fault, on, rows, run};
use chrono::{Days, Local};

/// Asserts that the status `row` reads as growing, with the true `r` inside its interval.
#[track_caller]
fn grows_at(row: &Row, r: f64) {
    assert!(
        row.text("trend").contains("growing") && row.holds(r),
        "{row:?}"
    );
    row.near("r", r, 0.12, 0.0);
}

/// A steady 100 cases a day, of which 50 come on the day, 30 the day after and 20 the day after
/// that, as known on day `today`: a row for each date and report date.
fn additions(today: usize) -> Vec<(usize, usize, u32)> {
    let reports = |date: usize| {
        [50, 30, 20]
            .into_iter()
            .zip(date..)
            .map(move |(cases, known)| (date, known, cases))
    };
    (0..=today)
        .flat_map(reports)
        .filter(|(_, known, _)| *known <= today)
        .collect()
}

fn by_report_date(today: usize) -> String {
    let row = |(date, known, cases): (usize, usize, u32)| {
        format!("{},{},{cases}\n", day(date), day(known))
    };
    "date,reported,cases\n".to_owned() + &additions(today).into_iter().map(row).collect::<String>()
}

/// The same epidemic as a plain file of day `today`.
pub fn edition(today: usize) -> String {
    daily((0..=today).map(|date| [50, 80].get(today - date).copied().unwrap_or(100)))
}

#[test]
fn simulated_outbreaks_by_onset_read_as_they_grow() {
    grows_at(
        &fault("status", "linelist-onset-report.csv", "--line-list").rows()[0],
        1.3,
    );
    grows_at(
        &fault("status", "onset-truncated.csv", "--report-delay 5,3").rows()[0],
        1.3,
    );
    let triangle = &fault("status", "triangle.csv", "").rows()[0];
    grows_at(triangle, 1.3);
    assert!(
        (triangle.number("nowcast_lower")..triangle.number("nowcast_upper")).contains(&1099.0),
        "{triangle:?}"
    );
}

#[test]
fn onsets_with_nothing_to_tell_the_delay_are_no_decline() {
    for file in ["onset-truncated.csv", "onset_tail.csv"] {
        let status = &fault("status", file, "")
            .said(&["onsets", "--report-delay", "--no-nowcast"])
            .rows()[0];
        assert!(
            status.text("trend").contains("growing") && status.text("flag").contains("unfilled"),
            "{status:?}"
        );
        assert_eq!(
            ["nowcast_7d", "change_7d"].map(|name| status.text(name)),
            ["", ""]
        );
    }
    assert_eq!(
        fault("status", "onset-truncated.csv", "--no-nowcast").rows()[0].text("trend"),
        "declining"
    );
}

#[test]
fn a_week_that_has_not_ended_is_no_decline() {
    let end = Local::now().date_naive() + Days::new(3);
    let row = |back: u64| {
        format!(
            "{},{}\n",
            end - Days::new(7 * back),
            if back == 0 { 400 } else { 700 }
        )
    };
    let file = "week_ending,new_cases\n".to_owned() + &(0..12).rev().map(row).collect::<String>();
    let status = &on("status", file, "").said(&["has not ended"]).rows()[0];
    assert_eq!(
        (status.text("trend"), status.text("cases_7d")),
        ("stable", "400")
    );
}

#[test]
fn every_way_of_telling_the_delay_gives_the_same_nowcast() {
    let scratch = Scratch::new();
    let mut full_copies = "as_of,date,new_cases\n".to_owned();
    let mut running_totals = "issue,date,cumulative_cases\n".to_owned();
    for today in 20..=40 {
        scratch.file(&format!("copies/{today}.csv"), edition(today));
        let mut total = 0;
        for line in edition(today).lines().skip(1) {
            let (date, cases) = line.split_once(',').unwrap();
            total += cases.parse::<u32>().unwrap();
            full_copies += &format!("{},{line}\n", day(today + 1));
            running_totals += &format!("{},{date},{total}\n", day(today));
        }
    }
    let case = |(date, known, cases): (usize, usize, u32)| {
        format!("{},{}\n", day(date), day(known)).repeat(cases as usize)
    };
    let line_list = "onset_date,report_date\n".to_owned()
        + &additions(40).into_iter().map(case).collect::<String>();
    let ways = [
        (by_report_date(40), "--report-col reported".to_owned()),
        (full_copies, String::new()),
        (running_totals, String::new()),
        (line_list, "--line-list".into()),
        (
            edition(40),
            format!("--editions {}", scratch.path("copies").display()),
        ),
    ];
    for (file, flags) in ways {
        let status = &on("status", &file, &flags).rows()[0];
        assert_eq!(
            ["cases_7d", "trend", "flag"].map(|name| status.text(name)),
            ["630", "stable", "provisional"]
        );
        status.near("nowcast_7d", 700.0, 0.005, 0.0);
        status.near("forecast_7d", 700.0, 0.02, 0.0);
        let earlier = on("cases", &file, &format!("{flags} --as-of {}", day(30))).rows();
        assert!(
            column(&earlier, "All", "cases").ends_with("100 80 50"),
            "{flags}"
        );
    }
}

#[test]
fn as_of_equals_a_file_cut_on_that_day() {
    let nowcast = |today: usize, flags: &str| on("nowcast", by_report_date(today), flags).rows();
    assert_eq!(
        nowcast(60, &format!("--as-of {}", day(33))),
        nowcast(33, "")
    );
}

#[test]
fn the_papers_methods_get_plain_counts_and_are_marked() {
    let cori = on("rt", by_report_date(60), "--method cori").rows();
    let plain = on("rt", edition(60), "--method cori").rows();
    assert_eq!(column(&cori, "All", "mean"), column(&plain, "All", "mean"));
    assert!(column(&cori, "All", "flag").ends_with("- provisional provisional"));
    assert!(
        on("project", by_report_date(60), "--r 1").rows()[0]
            .text("flag")
            .contains("provisional")
    );
}

#[test]
fn beds_count_the_cases_that_are_still_to_be_reported() {
    let beds = |flags: &str| {
        on(
            "capacity",
            by_report_date(60),
            &format!("--usage beds=1,0,5 {flags}"),
        )
        .rows()
        .remove(0)
    };
    beds("").near("now", 500.0, 0.01, 0.0);
    beds("--no-nowcast").near("now", 430.0, 0.05, 0.0);
}

#[test]
fn cases_without_an_onset_are_placed_by_their_report() {
    let case = |(date, known, cases): (usize, usize, u32)| {
        let undated = if known > 30 { cases / 2 } else { 0 };
        let (onset, report) = (day(date), day(known));
        format!("{onset},{report}\n").repeat((cases - undated) as usize)
            + &format!(",{report}\n").repeat(undated as usize)
    };
    let file = "onset_date,report_date\n".to_owned()
        + &additions(40).into_iter().map(case).collect::<String>();
    let status = &on("status", file, "--line-list")
        .said(&["500 rows with only a report date"])
        .rows()[0];
    assert_eq!(
        (status.text("cases_7d"), status.text("trend")),
        ("315", "stable")
    );
    status.near("nowcast_7d", 700.0, 0.02, 0.0);
}

#[test]
fn a_file_that_is_never_revised_gets_no_correction_even_after_one_typo() {
    let scratch = Scratch::new();
    for days in 30..40 {
        let last = if days == 35 { 9000 } else { 100 };
        scratch.file(
            &format!("copies/{days}.csv"),
            daily(vec![100; days - 1].into_iter().chain([last])),
        );
    }
    let flags = format!("--editions {}", scratch.path("copies").display());
    let status = &on("status", daily([100; 40]), &flags)
        .said(&["no late reports"])
        .rows()[0];
    assert_eq!(
        ["nowcast_lower", "nowcast_upper", "flag"].map(|name| status.text(name)),
        ["700", "700", ""]
    );
}

#[test]
fn a_weekly_file_is_nowcast_week_by_week() {
    let row = |(week, known, cases): (usize, usize, u32)| {
        format!("{},{},{cases}\n", day(7 * week + 6), day(7 * known + 6))
    };
    let file = "week_ending,report_date,cases\n".to_owned()
        + &additions(30).into_iter().map(row).collect::<String>();
    let weeks = on("nowcast", &file, "--days 21").rows();
    assert_eq!(
        ["measure", "reported"].map(|name| column(&weeks, "All", name)),
        ["weekly weekly weekly", "100 80 50"]
    );
    weeks
        .iter()
        .for_each(|week| week.near("mean", 100.0, 0.02, 0.0));
}

#[test]
fn hubverse_horizons_count_back_from_the_last_day() {
    let quantiles =
        run("nowcast sample-data/editions.csv --region Hilltown --days 3 --format hubverse").rows();
    let horizons: Vec<&str> = quantiles
        .iter()
        .step_by(23)
        .map(|row| row.text("horizon"))
        .collect();
    assert_eq!((quantiles.len(), horizons), (69, vec!["-2", "-1", "0"]));
    run("nowcast sample-data/district.csv --format hubverse").refused(1, &["--report-delay"]);
    assert_eq!(
        rows("nowcast sample-data/district.csv")[0].text("median"),
        ""
    );
}

#[test]
fn a_backtest_forecasts_from_what_was_known() {
    let error = |flags: &str| {
        on(
            "backtest",
            by_report_date(90),
            &format!("--weeks 1 {flags}"),
        )
        .rows()[0]
            .number("error")
    };
    assert!(error("") < 15.0 && error("--no-nowcast") > 70.0);
}

#[test]
fn flags_that_cannot_hold_are_refused_with_a_remedy() {
    on(
        "status",
        by_report_date(9),
        "--report-col reported --counts cumulative",
    )
    .refused(1, &["--edition-col"]);
    on(
        "status",
        by_report_date(9),
        "--report-col date --date-col date",
    )
    .refused(1, &["same column"]);
    on("status", by_report_date(9), "--report-col cases").refused(1, &["--count-col"]);
    on("status", by_report_date(9), "--as-of 9999-01-01").refused(1, &["too far"]);
    on("status", edition(9), "--editions /nowhere").refused(1, &["no folder"]);
    on("status", edition(9), "--report-delay 0,1").refused(2, &["above 0"]);
}

#[test]
fn later_rows_do_not_change_what_earlier_gaps_meant() {
    let status = |name| fault("status", name, "--as-of 2024-06-01").rows();
    let cut = status("as_of_cut.csv");
    assert_eq!(status("as_of_whole.csv"), cut);
    // The rows of 26 May, 28 May and 1 June.
    assert_eq!(cut[0].number("cases_7d"), 9.0 + 11.0 + 14.0);

    let rows = std::fs::read_to_string("tests/faults/as_of_cut.csv").unwrap();
    let with_a_blank = on(
        "status",
        rows + "2024-06-02,\n2024-06-03,5\n",
        "--as-of 2024-06-01",
    );
    assert_eq!(with_a_blank.rows(), cut);
}

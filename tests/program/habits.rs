//! How cases are reported is never read as how they spread.

use crate::run::{Row, Scratch, column, daily, day, fault, on};
use crate::situations::{SITUATIONS, reported, scheduled};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

fn status(name: &str, flags: &str) -> Row {
    fault("status", name, flags).rows().remove(0)
}

fn weekly(counts: &[i64]) -> String {
    let row = |(week, count): (usize, &i64)| format!("{},{count}\n", day(7 * week + 6));
    "date,new_cases\n".to_owned() + &counts.iter().enumerate().map(row).collect::<String>()
}

#[test]
fn every_simulated_situation_holds_its_true_r() {
    for (name, simulate) in SITUATIONS {
        let mut rng = Pcg64Mcg::seed_from_u64(1);
        let holds = |_: &usize| {
            let trial = simulate(&mut rng);
            on("status", &trial.text, &trial.flags).rows()[0].holds(trial.r)
        };
        assert!((0..5).filter(holds).count() >= 4, "{name}");
    }
}

#[test]
fn simulated_files_read_at_their_true_r() {
    let truths = [
        (
            "weekly-zero-padded-flu.csv",
            "--disease influenza",
            1.3,
            0.05,
        ),
        ("weekly-flat-cumulative.csv", "", 1.4, 0.05),
        ("excluded-day.csv", "", 1.15, 0.05),
        ("holiday-blanked.csv", "", 1.15, 0.08),
        (
            "holiday-xmas.csv",
            "--holidays 2023-12-24..2023-12-26",
            1.15,
            0.1,
        ),
        (
            "holiday-xmas.csv",
            "--exclude 2023-12-24..2023-12-26",
            1.15,
            0.1,
        ),
        ("suppressed-minus-99.csv", "", 1.0, 0.1),
        ("suppressed-lt5.csv", "", 1.25, 0.1),
    ];
    for (name, flags, r, within) in truths {
        let row = status(name, flags);
        assert!(row.holds(r), "{name}: {row:?}");
        row.near("r", r, within, 0.0);
    }
    // The trend does not follow single generations, so only the interval reaches this R.
    let measles = status("measles-early.csv", "--disease measles");
    assert!(
        measles.holds(8.0) && measles.text("trend") == "growing",
        "{measles:?}"
    );
    // Eighteen cases in six days tell little more than that.
    let anew = status("reintroduction.csv", "");
    assert!(anew.holds(2.0) && anew.text("flag") == "early", "{anew:?}");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_same_reports_give_the_same_answer_however_they_are_written(
        seed in any::<u64>(),
        r in 0.85..1.3,
        schedule in prop::sample::select(vec![&[0][..], &[0, 3], &[0, 2, 4], &[0, 1, 2, 3, 4]]),
    ) {
        let counts = reported(&mut Pcg64Mcg::seed_from_u64(seed), [6.23, 3.49], r, 200.0);
        let reports = scheduled(&counts, |_| schedule);
        let first = reports.iter().position(Option::is_some).unwrap();
        let answer = |header: &str, cell: &mut dyn FnMut(Option<f64>) -> Option<String>| {
            let row = |(offset, report): (usize, &Option<f64>)| Some(format!("{},{}\n", day(offset), cell(*report)?));
            let text: String = reports.iter().enumerate().skip(first).filter_map(row).collect();
            on("status", format!("date,{header}\n{text}"), "").rows().remove(0)
        };
        let zeros = answer("new_cases", &mut |report| Some(report.unwrap_or(0.0).to_string()));
        let mut total = 0.0;
        let others = [
            answer("new_cases", &mut |report| Some(report.map_or(String::new(), |count| count.to_string()))),
            answer("new_cases", &mut |report| report.map(|count| count.to_string())),
            answer("cumulative_cases", &mut |report| {
                total += report.unwrap_or(0.0);
                Some(total.to_string())
            }),
        ];
        for other in others {
            other.near("cases_7d", zeros.number("cases_7d"), 0.0, 0.0);
            // A file of one row a week is a weekly one, whose last count has another prior.
            for (name, within) in [("r", 0.025), ("lower", 0.05), ("upper", 0.05), ("forecast_7d", 0.06)] {
                other.near(name, zeros.number(name), within, 0.0);
            }
        }
    }
}

#[test]
fn a_gap_is_lost_or_carried_as_the_next_report_shows() {
    let with_gap = |next: i64, flags: &str| {
        let text =
            daily([100; 40].into_iter().chain([7777, 7777, next, 100])).replace("7777", "NA");
        let rows = on("cases", text, flags).rows().split_off(40);
        ["cases", "flag"].map(|name| column(&rows, "All", name))
    };
    assert_eq!(with_gap(300, ""), ["100 100 100 100", "gap gap spread -"]);
    assert_eq!(
        with_gap(100, ""),
        ["100 100 100 100", "gap lost gap lost - -"]
    );
    assert_eq!(with_gap(99, "--gaps spread")[0], "33 33 33 100");
    assert_eq!(with_gap(100, "--gaps zero")[0], "0 0 100 100");
}

#[test]
fn a_file_of_only_the_days_with_cases_has_no_gaps() {
    let row = status("only_days_with_cases.csv", "--region All");
    assert_eq!(
        ["date", "cases_7d"].map(|name| row.text(name)),
        ["2024-03-28", "9"]
    );
}

#[test]
fn an_untold_christmas_is_flagged_and_is_no_decline() {
    let row = status("holiday-xmas.csv", "");
    assert!(
        row.text("flag").contains("holiday") && !row.text("trend").contains("declining"),
        "{row:?}"
    );
}

#[test]
fn a_day_on_which_every_region_falls_is_a_holiday() {
    let row = |offset: usize| {
        format!(
            "{},{1},{1},{1}\n",
            day(offset),
            if offset == 59 { 80 } else { 200 }
        )
    };
    let text = "date,A,B,C\n".to_owned() + &(0..60).map(row).collect::<String>();
    for row in on("status", text, "--count-col * --counts daily").rows() {
        assert!(
            row.text("flag").contains("holiday") && row.text("trend") == "stable",
            "{row:?}"
        );
    }
}

#[test]
fn a_holiday_to_come_is_in_the_forecast() {
    let scratch = Scratch::new();
    let calendar =
        "BEGIN:VCALENDAR\nBEGIN:VEVENT\nDTSTART;VALUE=DATE:20240303\nEND:VEVENT\nEND:VCALENDAR\n";
    for holidays in [
        scratch.file("days.ics", calendar),
        scratch.file("days.csv", "date,name\n2024-03-03,Feast\n"),
    ] {
        let rows = on(
            "forecast",
            daily([1000; 60]),
            &format!("--days 7 --holidays {holidays}"),
        )
        .rows();
        let on_day = |date: &str| {
            rows.iter()
                .find(|row| row.text("date") == date)
                .unwrap()
                .number("median")
        };
        assert!(
            on_day("2024-03-03") < 700.0 && on_day("2024-03-04") > 1020.0,
            "{rows:?}"
        );
    }
}

#[test]
fn hidden_counts_are_ranges_in_any_spelling() {
    for mark in ["<5", "1-4", "*", "-99", "≤4", "suppressed"] {
        let text = daily([0, 6, 7777, 5, 0, 7777, 8, 7777, 5]).replace("7777", mark);
        let rows = on("cases", text, "")
            .said(&["3 hidden small counts"])
            .rows();
        assert_eq!(
            column(&rows, "All", "flag"),
            "- - hidden - - hidden - hidden -",
            "{mark}"
        );
        assert!((1.0..=4.0).contains(&rows[2].number("cases")), "{mark}");
    }
}

#[test]
fn an_odd_last_week_is_flagged_and_gives_no_sure_trend() {
    for (last, flag) in [(140, "low"), (4200, "spike")] {
        let row = on(
            "status",
            weekly(&[700, 690, 720, 705, 680, 710, 700, 695, 715, 700, last]),
            "",
        )
        .rows()
        .remove(0);
        assert!(row.text("flag").contains(flag) && row.holds(1.0), "{row:?}");
    }
}

#[test]
fn a_backlog_fills_no_beds() {
    let beds = |counts: Vec<i64>| {
        on("capacity", daily(counts), "--beds 500 --reduce 0").rows()[0].number("now")
    };
    let plain = beds(vec![100; 60]);
    let with_backlog = beds([vec![100; 52], vec![3000], vec![100; 7]].concat());
    assert!(
        (with_backlog / plain - 1.0).abs() < 0.03,
        "{with_backlog} against {plain}"
    );
}

#[test]
fn too_little_data_gives_no_trend_and_no_forecast() {
    let first_week = on(
        "status",
        daily([30, 25, 20, 16, 12, 9, 7]),
        "--disease ebola",
    )
    .rows()
    .remove(0);
    assert!(
        first_week.text("trend") == "not estimated"
            && first_week.text("flag").contains("too-short")
    );
    assert_eq!(
        on("status", daily([500]), "").rows()[0].text("forecast_7d"),
        ""
    );
    on("forecast", daily([500]), "").refused(1, &["one report"]);
}

#[test]
fn a_trend_that_the_share_positive_contradicts_is_flagged() {
    let row = status("testing-doubles.csv", "--tests-col tests");
    assert!(row.text("flag").contains("testing"), "{row:?}");
    let row = |offset: usize| {
        format!(
            "{},{},5000\n",
            day(offset),
            (50.0 * 1.04_f64.powi(offset as i32)).round()
        )
    };
    let wave = on(
        "status",
        "date,new_cases,tests\n".to_owned() + &(0..50).map(row).collect::<String>(),
        "--tests-col tests",
    );
    let wave = wave.rows().remove(0);
    assert_eq!(
        ["trend", "flag"].map(|name| wave.text(name)),
        ["growing", ""]
    );
    wave.near(
        "positive_percent",
        100.0 * wave.number("cases_7d") / 35_000.0,
        1e-6,
        0.0,
    );
}

#[test]
fn a_line_whose_week_and_trend_differ_says_so_and_has_no_doubling_time() {
    let line = |counts: Vec<i64>| on("status", daily(counts), "").rows().remove(0);
    let past_its_peak = line(
        [
            vec![100; 40],
            vec![150, 220, 330, 400, 440, 400, 330, 260, 200, 150],
        ]
        .concat(),
    );
    assert!(
        past_its_peak.number("change_7d") > 50.0 && past_its_peak.number("r") < 1.0,
        "{past_its_peak:?}"
    );
    assert!(past_its_peak.text("flag").contains("turning"));
    assert_eq!(past_its_peak.text("doubling_days"), "");
    let doubling_weekly = line(
        (0..50)
            .map(|day| (10.0 * (f64::from(day) / 7.0).exp2()) as i64)
            .collect(),
    );
    doubling_weekly.near("doubling_days", 7.0, 0.1, 0.0);
    assert_eq!(
        line((0..50).map(|day| 1000 + day).collect()).text("doubling_days"),
        ""
    );
}

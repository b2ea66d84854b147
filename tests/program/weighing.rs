//! A doubtful report is weighed, and never ruled on. All counts here are invented or simulated.

use crate::branching::{Simulator, each_alone};
use crate::run::{Row, Scratch, daily, day, fault, on, run};
use std::fs;

fn status(counts: &[i64], flags: &str) -> Row {
    let flags = format!("--counts daily {flags}");
    on("status", daily(counts.iter().copied()), &flags)
        .rows()
        .remove(0)
}

/// The status of influenza counts, each given with the number of its week.
fn weekly_status(weeks: impl IntoIterator<Item = (usize, i64)>) -> Row {
    let mut text = String::from("date,cases\n");
    for (week, count) in weeks {
        text += &format!("{},{count}\n", day(7 * week + 5));
    }
    on("status", text, "--counts daily --disease influenza")
        .rows()
        .remove(0)
}

/// 60 days of 100 cases, and then `tail`.
fn plateau_then(tail: &[i64]) -> Vec<i64> {
    [[100; 60].as_slice(), tail].concat()
}

fn has_flag(row: &Row, flag: &str) -> bool {
    row.text("flag").split(' ').any(|name| name == flag)
}

/// Whether `count` lies in the range of the `figure`, which is `forecast` or `nowcast`.
fn range_holds(row: &Row, figure: &str, count: f64) -> bool {
    let lower = row.number(&format!("{figure}_lower"));
    let upper = row.number(&format!("{figure}_upper"));
    (lower..=upper).contains(&count)
}

#[test]
fn a_last_day_of_400_and_one_of_401_give_nearly_the_same_answer() {
    let before = status(&plateau_then(&[400]), "");
    let after = status(&plateau_then(&[401]), "");
    for column in [
        "r",
        "lower",
        "upper",
        "p_above_1",
        "forecast_7d",
        "forecast_lower",
        "forecast_upper",
    ] {
        after.near(column, before.number(column), 0.02, 0.0);
    }
    for column in ["trend", "flag"] {
        assert_eq!(after.text(column), before.text(column));
    }
}

#[test]
fn the_ranges_after_an_odd_last_day_reach_toward_a_backlog_and_a_surge() {
    // A backlog leaves R at 1 and a week at 700. A surge is R = 400 / 100, and 2,800 a week or more.
    let row = status(&plateau_then(&[400]), "");
    assert!(row.holds(1.0) && row.holds(3.0), "{row:?}");
    assert!(
        range_holds(&row, "forecast", 700.0) && range_holds(&row, "forecast", 2800.0),
        "{row:?}"
    );
    assert!(has_flag(&row, "spike"), "{row:?}");
}

#[test]
fn a_report_tells_both_stories_of_an_odd_last_day_until_the_next_days_settle_it() {
    let tells_both = |tail: &[i64]| {
        let scratch = Scratch::new();
        let cases = scratch.file("cases.csv", daily(plateau_then(tail)));
        let page = scratch.file("report.html", "");
        run(&format!("report {cases} --sims 10 --output {page}")).said(&["written"]);
        fs::read_to_string(page)
            .unwrap()
            .contains("a backlog, or a real rise")
    };
    assert!(tells_both(&[400]));
    assert!(!tells_both(&[400, 100, 100, 100]));
    assert!(!tells_both(&[400; 4]));
}

#[test]
fn usual_days_after_an_odd_one_show_that_it_was_a_backlog() {
    let row = status(&plateau_then(&[400, 100, 100, 100]), "");
    assert!(row.holds(1.0) && row.number("upper") < 1.2, "{row:?}");
    row.near("forecast_7d", 700.0, 0.1, 0.0);
    assert!(row.number("forecast_upper") < 1400.0, "{row:?}");
}

#[test]
fn high_days_after_an_odd_one_show_that_it_was_a_real_rise() {
    let row = status(&plateau_then(&[400; 4]), "");
    assert!(row.number("lower") > 1.0, "{row:?}");
    assert!(
        range_holds(&row, "forecast", 2800.0) && row.number("forecast_lower") > 1400.0,
        "{row:?}"
    );
}

#[test]
fn the_forecast_after_an_odd_last_week_reaches_toward_both_levels() {
    let row = weekly_status((0..).zip([180, 175, 185, 170, 180, 181, 173, 1300]));
    assert!(
        range_holds(&row, "forecast", 180.0) && range_holds(&row, "forecast", 1300.0),
        "{row:?}"
    );
}

#[test]
fn one_high_day_does_not_turn_a_long_decline_into_growth() {
    let mut counts: Vec<i64> = (0..46)
        .map(|offset| (2000.0 * 0.9_f64.powi(offset)).round() as i64)
        .collect();
    counts.extend([18, 78]);
    let row = status(&counts, "");
    assert!(
        row.number("p_above_1") < 0.5 && !row.text("trend").contains("growing"),
        "{row:?}"
    );
}

#[test]
fn a_backlog_that_comes_over_two_days_is_flagged_and_is_no_growth() {
    let row = status(&[[200; 21].as_slice(), &[0, 1400, 480]].concat(), "");
    assert!(
        row.holds(1.0) && !row.text("trend").contains("growing"),
        "{row:?}"
    );
    assert!(has_flag(&row, "spike"), "{row:?}");
}

#[test]
fn a_week_of_silence_does_not_forecast_the_outbreak_away() {
    for days in [2, 4, 7, 10] {
        let row = status(&plateau_then(&vec![0; days]), "");
        assert!(range_holds(&row, "forecast", 700.0), "{row:?}");
        row.near("forecast_7d", 700.0, 0.25, 0.0);
        assert!(!row.text("trend").contains("declining"), "{row:?}");
        assert!(has_flag(&row, "silent") || has_flag(&row, "low"), "{row:?}");
    }
}

#[test]
fn growth_is_not_run_on_through_silent_days() {
    let mut counts = [0; 35];
    for (offset, count) in [
        (0, 1),
        (4, 1),
        (7, 1),
        (9, 1),
        (16, 10),
        (23, 230),
        (25, 25),
        (30, 480),
    ] {
        counts[offset] = count;
    }
    // The last two weeks had 255 and 480, so even the same rise again stays under 1,000.
    let row = status(&counts, "");
    assert!(row.number("forecast_7d") <= 1000.0, "{row:?}");
}

#[test]
fn a_long_silence_leaves_the_forecast_at_the_last_level() {
    let wave = (0..40).map(|offset| (20.0 * (0.1 * f64::from(offset)).exp()).round() as i64);
    let counts: Vec<i64> = wave.chain([0; 55]).collect();
    let last_level = 7.0 * counts[39] as f64;
    status(&counts, "").near("forecast_7d", last_level, 0.15, 0.0);
}

#[test]
fn a_silence_goes_on_through_days_without_reports() {
    let count = |offset: i32| match (offset, offset % 7) {
        (..63, ..5) => (100.0 * (0.03 * f64::from(offset)).exp()).round() as i64,
        _ => 0,
    };
    let counts: Vec<i64> = (0..70).map(count).collect();
    for days in [68, 69, 70] {
        let row = status(&counts[..days], "");
        assert_eq!(row.text("trend"), "not estimated", "{row:?}");
        assert_eq!(row.text("change_7d"), "", "{row:?}");
    }
}

#[test]
fn growth_is_not_run_on_through_low_days() {
    let mut counts: Vec<i64> = (0..24)
        .map(|offset| (5.0 * 1.2_f64.powi(offset)).round() as i64)
        .collect();
    counts.extend([20, 15, 10, 5]);
    let row = status(&counts, "");
    assert!(!row.text("trend").contains("growing"), "{row:?}");
    // No more than a week at the last full day's 331.
    assert!(row.number("forecast_7d") <= 7.0 * 331.0, "{row:?}");
}

#[test]
fn an_unfinished_tail_that_nothing_announces_is_flagged_and_is_no_decline() {
    // R is 1, and the last three days are 70, 58 and 47% in.
    let weeks = [
        [400, 420, 395, 440, 415, 290, 275],
        [410, 430, 405, 450, 425, 300, 285],
        [420, 440, 415, 460, 435, 310, 295],
        [420, 420, 380, 390, 310, 180, 140],
    ];
    let row = status(&weeks.concat(), "");
    assert!(
        row.holds(1.0) && !row.text("trend").contains("declining"),
        "{row:?}"
    );
    assert!(has_flag(&row, "low"), "{row:?}");
}

#[test]
fn a_simulated_decline_of_two_weeks_is_still_seen() {
    let mut simulator = Simulator::new(6);
    let course = [[1.0; 56].as_slice(), &[0.75; 14]].concat();
    let series: Vec<Vec<i64>> = (0..40)
        .map(|_| simulator.outbreak(200.0, &course))
        .collect();
    let lines = each_alone("status", &series, "");
    let seen = lines
        .iter()
        .filter(|row| row.text("trend").contains("declining"))
        .count();
    let covered = lines.iter().filter(|row| row.holds(0.75)).count();
    assert!(
        seen >= 36 && covered >= 34,
        "of 40, {seen} are seen and {covered} covered"
    );
}

#[test]
fn the_forecast_after_a_first_cluster_allows_for_another() {
    let row = status(&[[0; 20].as_slice(), &[70]].concat(), "");
    assert!(
        row.text("forecast_7d").is_empty() || range_holds(&row, "forecast", 70.0),
        "{row:?}"
    );
}

#[test]
fn a_flare_after_a_lull_is_flagged_for_its_unseen_infectors() {
    let counts = [[2; 21].as_slice(), &[0; 7], &[1; 10], &[10, 10, 10, 40, 45]].concat();
    let row = status(&counts, "--disease ebola");
    assert!(has_flag(&row, "early"), "{row:?}");
}

#[test]
fn the_first_row_after_a_summer_without_rows_is_the_latest_week_in_full() {
    let season = [2000, 2200, 2400, 2500, 2300, 2000, 1800, 1500, 1100, 800];
    for seasons in [1, 2] {
        // Ten weeks with rows, and then 26 without.
        let past = (0..seasons).flat_map(|year: usize| (36 * year..).zip(season));
        let row = weekly_status(past.chain([(36 * seasons, 2000)]));
        assert_eq!(row.text("date"), day(7 * 36 * seasons + 5).to_string());
        assert_eq!(row.text("cases_7d"), "2000");
    }
}

/// Twelve weekly editions of 500 cases a week, the last of which restates every week as `level`.
fn restated(level: i64) -> String {
    let mut text = String::from("as_of,date,cases\n");
    let mut add = |edition: usize, week: usize, count: i64| {
        text += &format!("{},{},{count}\n", day(7 * edition + 9), day(7 * week + 5));
    };
    for edition in 0..11 {
        if edition > 0 {
            add(edition, edition - 1, 500);
        }
        add(edition, edition, 499);
    }
    for week in 0..12 {
        add(11, week, level);
    }
    text
}

#[test]
fn a_restated_edition_teaches_no_delay() {
    let flags = "--edition-col as_of --counts daily --disease influenza";
    for level in [1500, 325, 150] {
        let row = on("status", restated(level), flags).rows().remove(0);
        let level = level as f64;
        row.near("nowcast_7d", level, 0.05, 0.0);
        row.near("forecast_7d", level, 0.1, 0.0);
        assert!(
            row.number("forecast_lower") > level / 2.0
                && row.number("forecast_upper") < 2.0 * level,
            "{row:?}"
        );
    }
}

#[test]
fn one_simulated_laboratorys_backlog_teaches_no_delay() {
    let flags = "--report-col report_date --counts daily --disease covid-19-early";
    let row = fault("status", "lab_batch.csv", flags).rows().remove(0);
    // The last week will have 1,371 cases, and the next about 1,400.
    assert!(range_holds(&row, "nowcast", 1371.0), "{row:?}");
    row.near("nowcast_7d", 1371.0, 0.1, 0.0);
    row.near("forecast_7d", 1400.0, 0.1, 0.0);
    assert!(row.number("forecast_upper") < 2800.0, "{row:?}");
}

#[test]
fn a_stable_forecast_starts_from_the_nowcast_however_long_the_delays() {
    let row = fault("status", "long_delays.csv", "--counts daily --disease mpox")
        .rows()
        .remove(0);
    assert_eq!(row.text("trend"), "stable");
    row.near("forecast_7d", row.number("nowcast_7d"), 0.25, 0.0);
}

/// The first `days` of a simulated outbreak that grows by 10% a day and is reported with a mean
/// delay of 5 days: its file, and how many cases its last week will have.
fn first_days(simulator: &mut Simulator, days: usize) -> (String, f64) {
    let mut text = String::from("date,report_date,cases\n");
    let mut last_week: i64 = 0;
    for date in 0..days {
        let cases = simulator.poisson(10.0 * (0.1 * date as f64).exp());
        if date + 7 >= days {
            last_week += cases;
        }
        let reports: Vec<usize> = (0..cases)
            .map(|_| date + (5.0 * simulator.gamma(2)) as usize)
            .collect();
        for known in date..days {
            let count = reports.iter().filter(|&&report| report == known).count();
            if count > 0 {
                text += &format!("{},{},{count}\n", day(date), day(known));
            }
        }
    }
    (text, last_week as f64)
}

#[test]
fn a_nowcast_from_five_to_ten_report_dates_is_under_five_times_the_simulated_truth() {
    let mut simulator = Simulator::new(7);
    let mut covered: u32 = 0;
    for days in [5_usize, 6, 8, 10].repeat(5) {
        let (text, truth) = first_days(&mut simulator, days);
        let row = on("status", text, "--report-col report_date --counts daily")
            .rows()
            .remove(0);
        assert!(row.number("nowcast_7d") < 5.0 * truth, "{truth}: {row:?}");
        covered += u32::from(range_holds(&row, "nowcast", truth));
    }
    // Taking the longest delay seen so far for the longest there is would fall short.
    assert!(covered >= 17, "{covered} of 20");
}

#[test]
fn a_doubling_at_a_stated_step_is_no_growth() {
    let step = format!("--step {}", day(60));
    for days in [3, 7] {
        let counts = plateau_then(&vec![200; days]);
        assert_eq!(status(&counts, "").text("trend"), "growing");
        let row = status(&counts, &step);
        row.near("r", 1.0, 0.05, 0.0);
        assert_eq!(row.text("trend"), "stable");
        assert!(
            has_flag(&row, "step") && range_holds(&row, "forecast", 1400.0),
            "{row:?}"
        );
    }
}

#[test]
fn a_stated_step_marks_its_day_and_changes_no_count() {
    let counts = plateau_then(&[200; 7]);
    let rows = on(
        "cases",
        daily(counts.clone()),
        &format!("--step {}", day(60)),
    )
    .rows();
    assert_eq!(rows.len(), counts.len());
    for (offset, (row, count)) in rows.iter().zip(counts).enumerate() {
        assert_eq!(row.text("cases"), count.to_string());
        assert_eq!(has_flag(row, "step"), offset == 60, "{row:?}");
    }
}

#[test]
fn a_wider_case_definition_does_not_hide_a_simulated_decline() {
    // R is 0.9, and 40% more count from 10 March.
    let flags = "--disease covid-19-early --step 2024-03-10";
    let row = fault("status", "definition_change.csv", flags)
        .rows()
        .remove(0);
    assert!(row.number("r") < 1.0 && row.holds(0.9), "{row:?}");
}

#[test]
fn the_config_can_state_a_step() {
    let scratch = Scratch::new();
    let config = scratch.file("site.toml", "[cases]\nstep = ['2024-03-01']\n");
    let counts = plateau_then(&[200; 7]);
    let row = status(&counts, &format!("--config {config}"));
    assert_eq!(row.text("trend"), "stable");
    assert_eq!(row, status(&counts, "--step 2024-03-01"));
}

#[test]
fn a_step_that_is_no_date_is_refused_with_the_form_wanted() {
    let scratch = Scratch::new();
    for bad in ["soon", "2024-02-30"] {
        on("status", daily([100; 60]), &format!("--step {bad}"))
            .refused(2, &["--step", bad, "YYYY-MM-DD"]);
        let config = scratch.file("site.toml", format!("[cases]\nstep = ['{bad}']\n"));
        on("status", daily([100; 60]), &format!("--config {config}"))
            .refused(1, &["site.toml", bad, "YYYY-MM-DD"]);
    }
}

#[test]
fn a_fall_too_deep_for_transmission_is_a_step_and_no_sure_decline() {
    for days in [4, 8] {
        let row = status(&plateau_then(&vec![6; days]), "");
        assert!(has_flag(&row, "step") && row.holds(1.0), "{row:?}");
    }
}

#[test]
fn onsets_that_were_set_aside_leave_the_days_before_them_nearly_whole() {
    let onsets = daily([100; 60]).replacen("date", "onset_date", 1);
    let row = on("status", onsets, "--drop-last 12").rows().remove(0);
    row.near("r", 1.0, 0.06, 0.0);
}

//! Weekly bulletins, line lists and workbooks: every case is counted once, on its date, or the file
//! is refused with a way forward.

use crate::run::{
    BINARY, Done, Row, Scratch, column, day, fault, on, run, without_the_users_files,
};
use std::io::Write;
use std::process::Command;

fn total(rows: &[Row], region: &str) -> f64 {
    let own = rows
        .iter()
        .filter(|row| row.text("region") == region && !row.text("reported").is_empty());
    own.map(|row| row.number("reported")).sum()
}

#[test]
fn each_file_has_its_true_total() {
    let totals = [
        ("linelist_blank_subregion.csv", "--line-list", "All", 6),
        ("rare_onset_column.csv", "--line-list", "All", 24),
        ("total_hidden_by_repeat_columns.csv", "", "TOTAL", 226),
        ("total_restarts.csv", "", "Norland", 44),
        ("sum_drops_identical.csv", "--duplicates sum", "All", 9),
        ("mmwr_week53.csv", "", "All", 700),
        ("week_word.csv", "--year 2024", "All", 317),
        ("week_numbers_two_years.csv", "--year 2019", "All", 31_933),
        ("week_numbers_two_years.csv", "", "All", 31_933),
        ("two_row_header.csv", "--year 2025", "総数", 262),
        ("remark_beside_table.xlsx", "--counts daily", "All", 1965),
        ("one_far_cell.ods", "--counts daily", "All", 1965),
        (
            "long_shift_jis_header.csv",
            "--counts daily",
            "東京都",
            16_118,
        ),
        ("padded.csv.gz", "", "All", 1220),
        ("region_respelled.csv", "", "El Sur", 2200),
    ];
    for (name, flags, region, cases) in totals {
        assert_eq!(
            total(&fault("cases", name, flags).rows(), region),
            f64::from(cases),
            "{name}"
        );
    }
}

#[test]
fn each_count_is_on_its_true_date() {
    let counts = [
        (
            "wide_week_headers.csv",
            "--year 2024 --weeks iso",
            "Vila Alta",
            "2024-03-24",
            "174",
        ),
        ("week_start_sdate.csv", "", "All", "2024-01-07", "20"),
        ("mmwr_week53.csv", "", "All", "2026-01-03", "150"),
        (
            "mmwr_no_hint.csv",
            "--weeks mmwr",
            "All",
            "2026-01-10",
            "20",
        ),
        ("epiweek_53.csv", "", "All", "2026-01-03", "395"),
        ("date_range.csv", "", "All", "2024-01-07", "20"),
        ("countryname.csv", "", "Norland", "2024-01-07", "20"),
        ("blank_with_zero_flag.csv", "", "Norland", "2024-02-17", "0"),
        ("x_marks_missing.csv", "", "Norland", "2024-01-07", "27"),
        (
            "merged_states.xlsx",
            "",
            "North / Lakeside",
            "2024-03-01",
            "21",
        ),
        (
            "serials_1904.xlsx",
            "--counts daily",
            "All",
            "2024-03-01",
            "20",
        ),
        ("unix_times_india.csv", "", "All", "2024-03-01", "41"),
        ("iso_basic_times.csv", "", "All", "2024-03-01", "44"),
    ];
    for (name, flags, region, date, count) in counts {
        let rows = fault("cases", name, flags).rows();
        let row = rows
            .iter()
            .find(|row| row.text("region") == region && row.text("date") == date);
        assert_eq!(row.map(|row| row.text("reported")), Some(count), "{name}");
    }
    fault("cases", "mmwr_no_hint.csv", "").said(&["ISO weeks, Monday to Sunday (--weeks)"]);
    fault("cases", "mmwr_week53.csv", "").said(&["MMWR weeks, Sunday to Saturday"]);
    assert!(
        fault("cases", "one_bad_byte.csv", "--encoding utf-8")
            .out
            .contains("São Paulo")
    );
}

#[test]
fn months_and_years_among_weeks_enter_no_total() {
    let spans = "start,end,new_cases\n2024-01-01,2024-01-07,5\n2024-01-08,2024-01-14,7\n2024-01-01,2024-01-31,40\n";
    let marked =
        "date,resolution,new_cases\n2024-01-07,Week,5\n2024-01-14,Week,7\n2024-01-31,Month,40\n";
    let named = "period,new_cases\n2024-W01,5\n2024-W02,7\nJanuary 2024,40\n";
    for file in [spans, marked, named] {
        let done = on("cases", file, "");
        assert_eq!(
            column(
                &done.said(&["1 for whole months or years"]).rows(),
                "All",
                "cases"
            ),
            "5 7"
        );
    }
}

#[test]
fn a_column_for_each_region_needs_no_flag() {
    for header in ["date,North,South,Total", "date,North,South,Deaths"] {
        let rows = on(
            "cases",
            format!("{header}\n2024-01-01,3,5,8\n2024-01-02,1,2,3\n"),
            "--counts daily",
        )
        .rows();
        assert_eq!(
            ["All", "South"].map(|region| column(&rows, region, "cases")),
            ["8 3", "5 2"]
        );
    }
}

#[test]
fn sections_under_one_header_are_told_apart_by_their_titles() {
    let section = |title: &str, count: u32| {
        format!("{title},,\narea,2024-01-01,2024-01-02\nA,{count},1\nB,4,2\n\n")
    };
    let file = section("Measles", 3) + &section("Mumps", 9);
    on("cases", &file, "--counts daily").said(&["diseases from \"section\""]);
    assert_eq!(
        column(
            &on("cases", &file, "--counts daily --where section=Mumps").rows(),
            "A",
            "cases"
        ),
        "9 1"
    );
}

#[test]
fn a_code_follows_a_region_through_a_new_name() {
    let row = |i: usize| {
        format!(
            "{0},North,N1,5\n{0},{1},S2,7\n",
            day(i),
            if i < 3 { "Ma'areb" } else { "Marib" }
        )
    };
    let file = "date,province,pcode,new_cases\n".to_owned() + &(0..6).map(row).collect::<String>();
    let done = on("cases", file, "");
    assert_eq!(
        total(&done.said(&["\"Ma'areb\" as \"Marib\""]).rows(), "Marib"),
        42.0
    );
}

#[test]
fn the_files_own_totals_are_compared_with_their_parts() {
    fault("cases", "wide_week_headers.csv", "--year 2024")
        .said(&["match their parts", "the column \"Total\""]);
    let file = "date,region,new_cases\n2024-01-01,A,5\n2024-01-01,B,6\n2024-01-01,Total,20\n";
    on("cases", file, "").said(&[
        "\"Total\" has 20 against 11",
        "3 rows: 2 counted (11 cases), 1 of the file's own totals",
    ]);
}

#[test]
fn a_line_lists_discarded_rows_are_pointed_out() {
    let file =
        "id,date,status\n1,2024-01-01,confirmed\n2,2024-01-02,discarded\n3,2024-01-02,confirmed\n";
    on("cases", file, "--line-list").said(&["1 \"discarded\"", "--where 'status!=discarded'"]);
}

#[test]
fn dates_that_most_rows_lack_are_refused_unless_they_were_named() {
    let file = "id,date\n1,2024-01-01\n2,2024-01-02\n3,\n4,\n5,\n";
    on("cases", file, "--line-list")
        .refused(1, &["most of the file would be left out", "--date-col"]);
    assert_eq!(
        total(
            &on("cases", file, "--line-list --date-col date").rows(),
            "All"
        ),
        2.0
    );
}

#[test]
fn faults_of_the_file_itself_are_named() {
    fault("cases", "two_stray_quotes.csv", "--line-list")
        .refused(1, &["line 22", "stray quotation mark"]);
    fault("cases", "uncalculated_formulas.xlsx", "")
        .refused(1, &["formulas that were never calculated"]);
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, contents) in [
        ("content.xml", "scrambled"),
        ("META-INF/manifest.xml", "<manifest:encryption-data/>"),
    ] {
        archive
            .start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(contents.as_bytes()).unwrap();
    }
    on("cases", archive.finish().unwrap().into_inner(), "").refused(1, &["password"]);
}

/// Runs the command line that a refusal offers, in a shell.
fn follow(refusal: &Done) -> Done {
    let line = refusal
        .err
        .lines()
        .find_map(|line| line.strip_prefix("try: "))
        .unwrap();
    assert!(line.starts_with(BINARY), "{line}");
    Done::of(
        Command::new("sh")
            .args(["-c", line])
            .envs(without_the_users_files()),
    )
}

#[test]
fn all_questions_come_at_once_with_a_command_that_works_as_typed() {
    let rows = |date: &str| {
        let row = |(disease, measure, count): (&str, &str, u32)| {
            format!("{date},{disease},{measure},{count}\n")
        };
        [
            ("Hill's $cough", "tests", 90),
            ("Hill's $cough", "cases", 4),
            ("Pox", "tests", 70),
            ("Pox", "cases", 1),
        ]
        .map(row)
        .concat()
    };
    let scratch = Scratch::new();
    let file = scratch.file(
        "a file.csv",
        format!(
            "date,disease,indicator,value\n{}{}",
            rows("01/02/2024"),
            rows("03/02/2024")
        ),
    );
    let refusal = run(&format!("cases {} --format csv", file.replace(' ', "_~_")));
    refusal.refused(
        1,
        &[
            "--date-order",
            "--where indicator=cases",
            "--where 'disease=Hill'\\''s $cough'",
        ],
    );
    assert!(!refusal.err.contains("--duplicates sum"), "{}", refusal.err);
    assert_eq!(total(&follow(&refusal).rows(), "All"), 8.0);
    assert!(
        follow(&fault("cases", "where_value_cut.csv", "--disease-col none"))
            .rows()
            .len()
            == 8
    );
}

#[test]
fn pairs_and_people() {
    for name in ["pair_id_like_sd.csv", "spaces.txt"] {
        assert_eq!(fault("fit", name, "").rows()[0].text("n"), "7", "{name}");
    }
    let survey = &fault("households", "household_row_per_person.csv", "").rows()[0];
    assert_eq!(
        ["households", "pc", "tf", "sc"].map(|name| survey.text(name)),
        ["6", "6", "21", "2"]
    );
}

#[test]
fn a_hubverse_file_has_one_reference_date_and_the_hubs_own_horizons() {
    let rows = run("forecast tests/faults/one_stale_region.csv --days 14 --format hubverse").rows();
    assert!(
        rows.iter()
            .all(|row| row.text("reference_date") == "2024-03-30")
    );
    assert!(
        rows.iter()
            .all(|row| ["2024-04-06", "2024-04-13"].contains(&row.text("target_end_date")))
    );
    let flags = "--days 14 --format hubverse --target wk_~_inc_~_flu_~_hosp --reference-date 2024-04-06 --reduce 20";
    let done = run(&format!(
        "forecast tests/faults/one_stale_region.csv {flags}"
    ));
    let first = done.said(&["--reduce is not used"]).rows().remove(0);
    assert_eq!(
        ["target", "horizon", "target_end_date"].map(|name| first.text(name)),
        ["wk inc flu hosp", "0", "2024-04-06"]
    );
}

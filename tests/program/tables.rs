//! The rows of the manual's tables that belong to no other subject.

use crate::headless::Headless;
use crate::run::{Row, Scratch, append, column, daily, day, on, run};
use crate::terminal::eventually;
use std::fs;

/// The cells of each row of the table in the manual's `page` whose header starts with `heading`.
fn table(page: &str, heading: &str) -> Vec<Vec<String>> {
    let text = fs::read_to_string(format!("docs/{page}")).unwrap();
    let from_header = text.lines().skip_while(|line| !line.starts_with(heading));
    let rows = from_header.skip(2).take_while(|line| line.starts_with('|'));
    let cells = |row: &str| {
        row.split('|')
            .skip(1)
            .map(|cell| cell.trim_matches([' ', '`']).to_owned())
            .collect()
    };
    rows.map(cells).collect()
}

fn has_flag(row: &Row, flag: &str) -> bool {
    row.text("flag")
        .split([' ', ';', ','])
        .any(|own| own == flag)
}

#[test]
fn each_disease_has_the_interval_that_the_manual_gives() {
    let diseases = table("methods.md", "| `--disease`");
    assert!(diseases.len() > 20);
    let file = daily((0..60).map(|day| 20 + 3 * day));
    for row in diseases {
        let (mean, sd) = row[1].split_once(", ").unwrap();
        let by_name = on("overall", &file, &format!("--disease {}", row[0])).rows();
        let by_figures = on("overall", &file, &format!("--si-mean {mean} --si-sd {sd}")).rows();
        assert_eq!(
            column(&by_name, "All", "r"),
            column(&by_figures, "All", "r"),
            "{}",
            row[0]
        );
    }
}

#[test]
fn flags_settle_the_decimal_mark_the_day_of_the_week_and_the_imports() {
    let marked = "date;new_cases\n2024-01-01;1.500\n2024-01-02;2.250\n";
    for (mark, first) in [("comma", 1500.0), ("point", 1.5)] {
        let rows = on("cases", marked, &format!("--decimal {mark}")).rows();
        assert_eq!(rows[0].number("reported"), first);
    }

    let weekly = "date,new_cases\n2024-01-01,50\n2024-01-08,40\n2024-01-15,60\n2024-01-22,45\n";
    for (which, last_day) in [("start", "2024-01-07"), ("end", "2024-01-01")] {
        let rows = on("cases", weekly, &format!("--week-date {which}")).rows();
        assert_eq!(rows[0].text("date"), last_day);
    }

    // Half of a steady count is imported, so each case infects half a person.
    let rows: String = (0..80)
        .map(|offset| format!("{},200,100\n", day(offset)))
        .collect();
    let flags = "--method cori --count-col a --counts daily --imported-col b";
    let estimates = on("rt", format!("date,a,b\n{rows}"), flags).rows();
    estimates.last().unwrap().near("mean", 0.5, 0.01, 0.0);
}

#[test]
fn the_days_that_a_correction_is_taken_from_are_flagged() {
    let counts = [[100; 10].as_slice(), &[-50], &[100; 10]].concat();
    let rows = on("cases", daily(counts), "--counts daily").rows();
    assert!(has_flag(&rows[10], "correction") && has_flag(&rows[0], "reduced"));
    assert_eq!(
        [rows[0].number("cases"), rows[11].number("cases")],
        [95.0, 100.0]
    );
}

#[test]
fn each_doubt_is_flagged_where_the_manual_says() {
    let last = |counts: &[&[i64]], flags: &str| {
        on(
            "rt",
            daily(counts.concat()),
            &format!("--counts daily {flags}"),
        )
        .rows()
        .pop()
        .unwrap()
    };
    let after_silence = last(&[&[30; 10], &[0; 80], &[20]], "--method cori");
    assert!(has_flag(&after_silence, "no-infectiousness"));
    let backlog = last(&[&[2; 60], &[3000], &[2; 8]], "");
    assert!(has_flag(&backlog, "one-spike"));
    let excluded = format!("--exclude {}..{}", day(30), day(68));
    assert!(has_flag(&last(&[&[50; 70]], &excluded), "few-reports"));
    assert_eq!(last(&[&[50; 70]], "").text("flag"), "");
}

#[test]
fn a_fatality_ratio_says_when_many_outcomes_are_missing() {
    for (unknown, is_flagged) in [("", true), ("Recovered", false)] {
        let mut file = String::from("id,date_of_onset,outcome\n");
        for id in 0..600 {
            let outcome = ["Died", "Recovered", "Recovered", unknown, unknown][id % 5];
            file += &format!("{id},{},{outcome}\n", day(id / 6));
        }
        let rows = on("fatality", file, "--line-list --death-delay 8,4").rows();
        assert_eq!(has_flag(&rows[0], "missing-outcomes"), is_flagged);
    }
}

#[test]
fn too_many_diseases_or_pairs_are_refused() {
    let rows: String = (0..501)
        .map(|i| format!("{},d{i},5\n{},d{i},3\n", day(0), day(1)))
        .collect();
    on(
        "status",
        format!("date,disease,new_cases\n{rows}"),
        "--disease-col disease",
    )
    .refused(1, &["limit", "500"]);
    let scratch = Scratch::new();
    let pairs = scratch.file("pairs.csv", format!("si\n{}", "3\n4\n".repeat(100_001)));
    run(&format!("fit {pairs}")).refused(1, &["limit", "200"]);
}

/// Waits until `watcher` has logged these `words` so many `times`.
fn wait_for_count(watcher: &Headless, words: &str, times: usize) {
    eventually(
        || (watcher.count(words) == times).then_some(()),
        || {
            format!(
                "no {times} of {words} in {:#?}",
                watcher.events.lock().unwrap()
            )
        },
    );
}

#[test]
fn a_household_class_alerts_again_only_after_it_has_clearly_ended() {
    let scratch = Scratch::new();
    let survey = |infected: usize| {
        format!(
            "size,secondary\n{}{}",
            "5,4\n".repeat(infected),
            "5,0\n".repeat(40 - infected)
        )
    };
    let homes = scratch.file("homes.csv", survey(0));
    let watcher = Headless::start(&format!("sample-data/district.csv --households {homes}"));
    wait_for_count(&watcher, "the class is", 1);
    // With six of forty, J is 47%: the severe class has ended, but not clearly.
    for (read, (infected, alerts)) in (2..).zip([(20, 1), (6, 1), (20, 1), (0, 1), (20, 2)]) {
        fs::write(&homes, survey(infected)).unwrap();
        wait_for_count(&watcher, "the class is", read);
        wait_for_count(&watcher, "Household spread rose", alerts);
    }
    assert_eq!(watcher.alerts(), ["household-class"; 2]);
}

#[test]
fn a_file_that_fails_again_after_it_has_read_alerts_again() {
    let scratch = Scratch::new();
    let path = scratch.file("cases.csv", daily([100; 40]));
    let watcher = Headless::start(&path);
    watcher.wait_for("Read 1 region");
    for times in 1..=2 {
        append(&path, "2024-03-01,lots\n");
        wait_for_count(&watcher, "will not read", times);
        fs::write(&path, daily(vec![100; 40 + times])).unwrap();
        wait_for_count(&watcher, "reads again", times);
    }
    assert_eq!(watcher.alerts(), ["unreadable"; 2]);
}

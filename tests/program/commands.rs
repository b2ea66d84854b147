//! What every command promises: its columns, formats, exit status and repeatability.

use crate::run::{BINARY, Done, Scratch, column, command, daily, on, rows, run};
use std::fs;
use std::process::Stdio;

const STATE: &str = "sample-data/state.csv";

#[test]
fn columns_keep_their_names_and_json_has_the_same_fields() {
    let promised = [
        ("cases", "region,date,reported,cases,flag"),
        (
            "status",
            "region,date,cases_7d,change_7d,r,lower,upper,p_above_1,trend,doubling_days,forecast_7d,forecast_lower,\
             forecast_upper,flag,nowcast_7d,nowcast_lower,nowcast_upper,positive_percent,residents,cases_7d_per_100k,\
             usual_7d,level,growth_percent",
        ),
        ("unusual", "region,date,cases,usual,threshold,level,flag"),
        (
            "nowcast",
            "region,date,measure,reported,mean,lower,median,upper,flag",
        ),
        (
            "rt",
            "region,date,method,window,mean,sd,lower,median,upper,p_above_1,flag",
        ),
        ("overall", "region,from,to,r,lower,upper,period,flag"),
        (
            "project",
            "region,reduction,r,date,measure,mean,lower,median,upper,averted,averted_percent,flag",
        ),
        (
            "forecast",
            "region,date,measure,mean,lower,median,upper,reduction,averted,averted_percent",
        ),
        (
            "backtest",
            "region,model,horizon,forecasts,score,error,error_percent,coverage_50,coverage_95",
        ),
        (
            "capacity",
            "region,reduction,resource,now,peak,peak_lower,peak_upper,peak_date,capacity,p_run_out,run_out_date,flag",
        ),
    ];
    for (name, header) in promised {
        let [csv, json] = ["csv", "json"].map(|format| {
            run(&format!(
                "{name} {STATE} --region Eastmarsh --format {format}"
            ))
        });
        assert_eq!(csv.out.lines().next(), Some(header));
        let objects: Vec<serde_json::Map<_, _>> = serde_json::from_str(&json.out).unwrap();
        assert!(
            objects.len() == csv.rows().len()
                && !csv.out.contains("NaN")
                && !csv.out.contains("inf,"),
            "{name}"
        );
        for (row, (field, value)) in csv
            .rows()
            .iter()
            .zip(&objects)
            .flat_map(|(row, object)| object.iter().map(move |field| (row, field)))
        {
            assert!(
                value
                    .as_f64()
                    .map_or(
                        value.as_str().unwrap_or("") == row.text(field),
                        |number| (number - row.number(field)).abs() < 1e-9
                    ),
                "{name} {field}"
            );
        }
    }
}

#[test]
fn results_are_the_same_on_any_number_of_threads_and_change_with_the_seed() {
    for name in [
        "status",
        "rt",
        "project --sims 200",
        "forecast --sims 200",
        "capacity --sims 50",
        "backtest --sims 50 --every 28",
    ] {
        let [one, many] = ["1", "5"].map(|threads| {
            Done::of(
                command(&format!("{name} {STATE} --format csv")).env("RAYON_NUM_THREADS", threads),
            )
            .out
        });
        assert!(one == many && one.len() > 1000, "{name}");
    }
    assert_ne!(
        rows("project sample-data/district.csv --seed 1"),
        rows("project sample-data/district.csv --seed 2")
    );
}

#[test]
fn nothing_as_of_a_date_depends_on_later_rows() {
    let whole = fs::read_to_string(STATE).unwrap();
    let past = &whole[..whole.find("2024-04-12").unwrap()];
    let other_future = format!(
        "{past}2024-04-12,Simulated,Hilltown,1\n2024-04-12,Simulated,Newtown,90000\n\
         2024-04-13,Simulated,Hilltown,oops\n"
    );
    for name in [
        "cases",
        "status",
        "rt",
        "forecast --sims 100",
        "project --sims 100",
        "backtest --sims 50 --weeks 1",
    ] {
        let want = on(name, past, "").rows();
        assert!(
            [&whole, &other_future]
                .iter()
                .all(|file| on(name, file, "--as-of 2024-04-11").rows() == want),
            "{name}"
        );
    }
}

#[test]
fn a_backtest_scores_the_forecast_that_was_made_at_the_time() {
    let file = daily([
        30, 42, 35, 51, 44, 38, 29, 55, 61, 47, 66, 58, 41, 39, 70, 82, 64, 77, 90, 52, 48,
    ]);
    let then = on("status", &file, "--as-of 2024-01-14")
        .rows()
        .remove(0)
        .number("forecast_7d");
    let scores = on("backtest", &file, "").rows();
    assert_eq!(
        column(&scores, "All", "model"),
        "forecast projection baseline"
    );
    scores[0].near("error", (483.0 - then).abs(), 0.0, 0.5);
    scores[2].near("error", 483.0 - 367.0, 0.0, 0.0);
}

#[test]
fn status_the_forecast_and_rt_agree_with_each_other() {
    let hub = run(&format!("forecast {STATE} --format hubverse")).rows();
    let (estimates, statuses) = (
        rows(&format!("rt {STATE}")),
        rows(&format!("status {STATE}")),
    );
    let current = || {
        statuses
            .iter()
            .filter(|status| !status.text("flag").contains("stale"))
    };
    assert_eq!(hub.len(), current().count() * 4 * 23);
    for status in current().filter(|status| status.text("trend") != "not estimated") {
        let region = status.text("region");
        assert_eq!(
            estimates
                .iter()
                .rfind(|row| row.text("region") == region)
                .unwrap()
                .text("mean"),
            status.text("r")
        );
        let median = hub
            .iter()
            .find(|row| row.text("location") == region && row.text("output_type_id") == "0.5")
            .unwrap();
        assert_eq!(median.text("value"), status.text("forecast_7d"));
        let rise = status.number("forecast_7d") - status.number("cases_7d");
        assert!(
            !(status.text("trend").ends_with("growing") && rise < 0.0
                || status.text("trend").ends_with("declining") && rise > 0.0),
            "{status:?}"
        );
    }
}

#[test]
fn the_papers_methods_say_that_a_weekly_files_days_are_reconstructed() {
    let file = (1..=9).fold("week,new_cases\n".to_owned(), |file, week| {
        format!("{file}2024-W0{week},700\n")
    });
    let cori = on("rt", &file, "--method cori")
        .said(&["reconstructed"])
        .rows()
        .pop()
        .unwrap();
    cori.near("mean", 1.0, 0.0, 0.005);
    assert_eq!(
        (cori.text("flag"), on("rt", &file, "").rows().len()),
        ("reconstructed", 9)
    );
    on("status", &file, "").rows()[0].near("forecast_7d", 700.0, 0.02, 0.0);
}

#[test]
fn scenarios_and_the_cap_are_shown_in_the_output() {
    let cut = on(
        "project",
        daily([100; 40]),
        "--r 1.17 --reduce 50 --reduce-excess --start-day 10",
    )
    .rows();
    let (as_now, halved) = cut.split_at(60);
    assert_eq!(halved[0].text("r"), "1.085");
    halved[8].near("mean", as_now[8].number("mean"), 0.02, 0.0);
    halved[59].near(
        "averted",
        as_now[59].number("median") - halved[59].number("median"),
        0.0,
        0.0,
    );
    let runaway = on("project", daily([100; 40]), "--r 40 --cap 5000");
    assert_eq!(
        runaway.said(&["cap of 5,000"]).rows()[0].text("flag"),
        "capped"
    );
}

#[test]
fn capacity_uses_the_users_shares_and_dates_a_shortfall() {
    let beds = on(
        "capacity",
        daily([100; 60]),
        "--usage beds=0.2,0,10 --beds 150 --icu 5000",
    )
    .rows();
    assert_eq!(
        ["p_run_out", "run_out_date", "flag"].map(|name| beds[0].text(name)),
        ["1", "2024-03-01", ""]
    );
    beds[0].near("now", 200.0, 0.005, 0.0);
    assert_eq!(
        ["p_run_out", "run_out_date", "flag"].map(|name| beds[1].text(name)),
        ["0", "", "illustrative"]
    );
}

#[test]
fn the_report_escapes_names_stands_alone_and_never_replaces_an_input() {
    let scratch = Scratch::new();
    let contents = fs::read_to_string(STATE)
        .unwrap()
        .replace("Lakeside", "<script>x</script>");
    let (cases, page) = (
        scratch.file("cases.csv", &contents),
        scratch.file("report.html", "old"),
    );
    let done = run(&format!(
        "report {cases} --region Hilltown --pairs sample-data/pairs.csv --households sample-data/households.csv \
         --output {page}"
    ));
    let html = fs::read_to_string(&page).unwrap();
    let r = rows(&format!(
        "status {cases} --region Hilltown --pairs sample-data/pairs.csv"
    ))[0]
        .number("r");
    assert!(
        done.code == 0
            && !html.contains("<script")
            && !html.contains("http")
            && !html.contains("NaN")
    );
    assert!(
        [
            "&lt;script&gt;",
            "<svg",
            "Log-normal",
            "55.32%",
            &format!("<b>{r:.2} (")
        ]
        .iter()
        .all(|part| html.contains(part))
    );

    std::os::unix::fs::symlink(&cases, scratch.path("link.html")).unwrap();
    run(&format!(
        "report {cases} --output {}",
        scratch.path("link.html").display()
    ))
    .refused(1, &["is an input"]);
    assert_eq!(
        (
            fs::read_to_string(&cases).unwrap(),
            fs::read_dir(scratch.path("")).unwrap().count()
        ),
        (contents, 3)
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_reported() {
    run("report sample-data/district.csv --output /dev/full")
        .refused(1, &["not written", "No space left"]);
}

/// A container's processes have a namespace of their own, and their session's leader is outside it.
#[cfg(target_os = "linux")]
#[test]
fn an_error_in_a_container_is_no_panic() {
    let contained = |program: &[&str]| {
        let mut unshare = std::process::Command::new("unshare");
        unshare.args(["--user", "--pid", "--fork"]).args(program);
        unshare
    };
    let can_contain = contained(&["true"]).status();
    if !can_contain.is_ok_and(|status| status.success()) {
        eprintln!("skipped: this system gives out no namespaces");
        return;
    }
    Done::of(&mut contained(&[BINARY, "--no-such-flag"])).refused(2, &["--no-such-flag"]);
}

#[test]
fn standard_input_and_a_closed_pipe() {
    let piped = Done::of(
        command("cases - --format csv").stdin(fs::File::open("sample-data/district.csv").unwrap()),
    );
    assert_eq!(piped.rows().len(), 120);
    let mut child = command(&format!("rt {STATE} --format csv"))
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let ended = child.wait_with_output().unwrap();
    assert!(ended.status.success() && !String::from_utf8_lossy(&ended.stderr).contains("error"));
}

#[test]
fn mistakes_get_the_right_status_and_a_remedy() {
    run("status missing.csv").refused(1, &["missing.csv", "does not exist"]);
    run("fit sample-data").refused(1, &["folder"]);
    run(STATE).refused(2, &["needs a terminal", "rtwatch status"]);
    run("").refused(2, &["rtwatch demo"]);
    run(&format!("staus {STATE}")).refused(2, &["'status'"]);
    run(&format!("rt {STATE} --si-mean 0.5 --si-sd 1")).refused(2, &["above 1 day"]);
    run(&format!("rt {STATE} --as-of 2020-01-01")).refused(1, &["2024-02-01", "--as-of"]);
    run(&format!("overall {STATE} --from 2030-01-01")).refused(1, &["outside the series"]);
}

#[test]
fn completions_and_the_man_page_know_the_flags() {
    assert!(
        run("completions bash").out.contains("--si-uncertainty")
            && run("man").out.contains("backtest")
    );
}

#[test]
fn the_report_opens_with_a_page_to_act_on_and_names_no_flags() {
    let page = run(
        "report sample-data/editions.csv --region Hilltown --beds 220 --drop-last 1 --output -",
    )
    .out;
    let (front, rest) = page.split_once("</section>").unwrap();
    for part in [
        "chance of",
        "Likely in the next 7 days",
        "Beds and staff",
        "Most worrying regions",
    ] {
        assert!(front.contains(part), "{part}");
    }
    for part in [
        "Where and when",
        "R cut by 25%",
        "Wallinga-Teunis",
        "Set aside the last",
    ] {
        assert!(rest.contains(part) && !front.contains(part), "{part}");
    }
    assert!(!page.contains(" --") && !page.contains("(--"));
}

#[test]
fn general_flags_may_come_before_the_command() {
    let forecast = "forecast sample-data/district.csv --format csv";
    let after = run(&format!("{forecast} --seed 3")).rows();
    assert_eq!(
        run(&format!("--seed 3 --no-config {forecast}")).rows(),
        after
    );
    assert_eq!(run(&format!("--seed=3 {forecast}")).rows(), after);
    assert_ne!(run(forecast).rows(), after);
}

#[test]
fn cuts_that_would_start_after_the_last_day_are_refused() {
    let project = |start: usize| {
        run(&format!(
            "project sample-data/district.csv --days 14 --start-day {start}"
        ))
    };
    assert_eq!(project(14).code, 0);
    project(15).refused(2, &["--start-day 15", "14 --days"]);
}

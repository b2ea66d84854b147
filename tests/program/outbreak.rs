//! What one line list answers: pairs from links, delays, deaths, R by date of infection, and who is affected.

use crate::run::{Row, Scratch, column, daily, day, fault, on, rows, run};
use crate::watching::watch;
use rand::{RngExt, SeedableRng};
use rand_distr::{Distribution, Gamma, Poisson};
use rand_pcg::Pcg64Mcg;
use rtwatch::SerialInterval;
use std::fmt::Write;

/// The sample, whose generator has R fall from 1.5 to 0.75 on 11 March, and a mean delay to death of 14 days.
const SAMPLE: &str = "sample-data/linelist.csv --line-list --where Status=Confirmed --disease covid-19 --region All --no-history";
const EVENTS: &str = "--event 2024-03-11=Banned --event 2024-04-12=Lifted";

/// Six cases in a chain, with intervals of 3 to 7 days, and a late one that keeps them from being truncated.
const CHAIN: &str = "A,,2024-01-01\nB,A,2024-01-04\nC,B,2024-01-08\nD,C,2024-01-13\nE,D,2024-01-19\nF,E,2024-01-26\nZ,,2024-05-01\n";

fn of_delay<'a>(fits: &'a [Row], delay: &str, family: &str) -> &'a Row {
    fits.iter()
        .find(|row| row.text("delay") == delay && row.text("distribution") == family)
        .unwrap()
}

#[test]
fn infectors_are_joined_to_ids_unaided() {
    let done = fault("fit", "infector_id.csv", "");
    assert_eq!(
        done.said(&["10 pairs: mean 5.00 days"]).rows()[0].text("n"),
        "10"
    );
}

#[test]
fn every_link_that_cannot_be_used_is_accounted_for_without_its_ids() {
    let odd = "G,nobody77,2024-02-01\nH,A;B,2024-02-01\nI,I,2024-02-01\nJ,A,\nK,L,2024-02-01\nL,K,2024-02-03\nM,A,2025-06-01\n";
    let done = on(
        "fit",
        format!("who,by,onset\n{CHAIN}{odd}").replace("A,\n", "A,\nN,J,2024-02-02\n"),
        "--id-col who --infected-by-col by",
    );
    let causes = [
        "1 to an id that no case has",
        "1 to several infectors",
        "1 to the case itself",
        "1 without both onsets",
        "2 between cases who name each other",
    ];
    assert_eq!(done.said(&causes).rows()[0].text("n"), "5");
    assert!(!done.err.contains("nobody77"));
}

#[test]
fn a_table_of_links_is_joined_by_whichever_ids_the_list_has() {
    let scratch = Scratch::new();
    let cases = scratch.file(
        "cases.csv",
        format!("visual_id,notes,date_of_onset\n{CHAIN}"),
    );
    let mut links = String::from(
        "ID,Source.UID,Source.Case / Contact ID,Target.UID,Target.Case / Contact ID,Deleted\n",
    );
    for (number, link) in [
        "A B false",
        "B C false",
        "C D false",
        "D E false",
        "E F false",
        "A F true",
        "A X false",
    ]
    .iter()
    .enumerate()
    {
        let [source, target, deleted] = link.split(' ').collect::<Vec<_>>()[..] else {
            unreachable!()
        };
        writeln!(
            links,
            "{number},u{source},{source},u{target},{target},{deleted}"
        )
        .unwrap();
    }
    let links = scratch.file("links.csv", links);
    run(&format!("fit {cases} --links {links}"))
        .said(&["5 pairs: mean 5.00 days", "1 to an id that no case has"]);
    run(&format!("fit {cases} --links {cases}")).refused(1, &["source and target"]);
}

#[test]
fn a_files_own_interval_is_offered_and_used_only_when_asked_for() {
    let list = "sample-data/linelist.csv --line-list --region All";
    run(&format!("status {list}")).said(&["assumed: COVID-19", "--si-fit best"]);
    run(&format!("status {list} --si-fit gamma")).said(&["Gamma fit to"]);
    run(&format!("status {list} --pairs sample-data/linelist.csv")).said(&["pairs)"]);
    on(
        "status",
        format!("date\n{}\n", day(0)),
        "--line-list --si-fit best",
    )
    .refused(1, &["--infected-by-col"]);
}

/// Cases that grow by 6% a day for 70 days, of whom a fifth die after a gamma delay with mean 14 and SD 7.
fn fates() -> Vec<(usize, Option<usize>)> {
    let mut rng = Pcg64Mcg::seed_from_u64(1);
    let delay = Gamma::new(4.0, 3.5).unwrap();
    let onsets = (0..70).flat_map(|onset| {
        std::iter::repeat_n(onset, (20.0 * (0.06 * onset as f64).exp()) as usize)
    });
    let fate = |onset: usize| {
        let death = rng
            .random_bool(0.2)
            .then(|| (onset as f64 + rng.random::<f64>() + delay.sample(&mut rng)) as usize);
        (onset, death.filter(|death| *death < 70))
    };
    onsets.map(fate).collect()
}

fn line_list(header: &str, cell: impl Fn(Option<usize>) -> String) -> String {
    let row = |(onset, death)| format!("{},{}\n", day(onset), cell(death));
    format!("date_onset,{header}\n") + &fates().into_iter().map(row).collect::<String>()
}

fn dated_deaths() -> String {
    line_list("date_death", |death| {
        death
            .map(|death| day(death).to_string())
            .unwrap_or_default()
    })
}

#[test]
fn a_delay_is_fitted_allowing_for_the_deaths_that_are_yet_to_come() {
    // Those that have been seen have a median of 10.6 days.
    let fits = on("fit", dated_deaths(), "").rows();
    of_delay(&fits, "onset to death", "gamma").near("median", 12.85, 0.06, 0.0);
    assert_eq!(fits.len(), 5);
}

#[test]
fn the_fatality_ratio_is_found_from_dates_outcomes_or_counts() {
    let fates = fates();
    let mut counts = String::from("date,total_cases,total_deaths\n");
    for today in 0..70 {
        let cases = fates.iter().filter(|(onset, _)| *onset <= today).count();
        let deaths = fates
            .iter()
            .filter(|(_, death)| death.is_some_and(|death| death <= today))
            .count();
        writeln!(counts, "{},{cases},{deaths}", day(today)).unwrap();
    }
    let outcomes = line_list("outcome", |death| {
        if death.is_some() { "Died" } else { "Alive" }.into()
    });
    let files = [
        (dated_deaths(), "--line-list --date-col date_onset"),
        (outcomes.clone(), "--line-list --death-delay 14,7"),
        (counts.clone(), "--counts cumulative --death-delay 14,7"),
    ];
    for (file, flags) in files {
        let row = &on("fatality", file, flags).rows()[0];
        assert!(
            row.holds(20.0) && row.number("naive_percent") < 11.0,
            "{row:?}"
        );
        row.near("percent", 20.0, 0.1, 0.0);
        assert_eq!(row.number("cases") as usize, fates.len());
    }
    let withheld = &on("fatality", outcomes, "--line-list").rows()[0];
    assert_eq!(
        [withheld.text("percent"), withheld.text("flag")],
        ["", "no-delay"]
    );
    // Steady growth cannot tell the delay, so the range must be wide.
    let unaided = &on("fatality", counts, "--counts cumulative").rows()[0];
    assert!(
        unaided.text("flag") == "few-outcomes"
            || unaided.holds(20.0) && unaided.number("upper") > 1.4 * unaided.number("lower"),
        "{unaided:?}"
    );
    on("fatality", daily([3, 1, 4]), "").refused(1, &["--deaths-col"]);
}

#[test]
fn deaths_are_forecast_from_an_earlier_day_without_its_later_ones() {
    let flags = format!(
        "--line-list --date-col date_onset --no-nowcast --as-of {}",
        day(55)
    );
    let deaths = |days: std::ops::Range<usize>| {
        fates()
            .iter()
            .filter(|(_, death)| death.is_some_and(|death| days.contains(&death)))
            .count() as f64
    };
    assert_eq!(
        on("fatality", dated_deaths(), &flags).rows()[0].number("deaths"),
        deaths(0..56)
    );
    let week = &on("fatality", dated_deaths(), &format!("{flags} --ahead")).rows()[0];
    assert!(
        week.holds(deaths(56..63)) && week.number("upper") < 2.0 * week.number("lower"),
        "{week:?}"
    );
}

#[test]
fn one_mistyped_date_of_death_does_not_move_the_files_last_day() {
    let file = dated_deaths() + &format!("{},{}\n", day(60), day(160));
    let row = &on("fatality", file, "--line-list --date-col date_onset").rows()[0];
    assert!(
        row.holds(20.0) && row.text("date") == day(69).to_string(),
        "{row:?}"
    );
}

#[test]
fn r_by_date_of_infection_falls_when_transmission_did() {
    let mut rng = Pcg64Mcg::seed_from_u64(2);
    let interval = SerialInterval::from_mean_sd(6.23, 3.49).unwrap();
    let delay = Gamma::<f64>::new(5.76, 12.0 / 5.76).unwrap();
    let mut infections = vec![100.0; 40];
    let mut reports = vec![0; 300];
    for today in 40..160 {
        let infectiousness: f64 = infections
            .iter()
            .rev()
            .zip(&interval.weights()[1..])
            .map(|(count, weight)| count * weight)
            .sum();
        let r = if today < 110 { 1.25 } else { 0.75 };
        infections.push(Poisson::new(r * infectiousness).unwrap().sample(&mut rng));
        for _ in 0..infections[today] as usize {
            reports[today + delay.sample(&mut rng).round() as usize] += 1;
        }
    }
    let file = daily(reports[70..160].iter().copied());
    let found = on(
        "rt",
        &file,
        "--disease covid-19 --infection-delay 12,5 --dated infection",
    )
    .rows();
    assert_eq!(found.len(), 90);
    let first_below_one = found
        .iter()
        .position(|row| row.number("median") < 1.0)
        .unwrap();
    assert!((38..=42).contains(&first_below_one), "{first_below_one}");
    assert!(found[28].holds(1.25) && found[55].holds(0.75));
    let width = |row: &Row| row.number("upper") / row.number("lower");
    assert!(
        found[89].text("flag") == "unseen"
            && found[70].text("flag").is_empty()
            && width(&found[89]) > 1.5 * width(&found[60])
    );
    on("rt", &file, "--disease covid-19 --dated infection").refused(1, &["--infection-delay"]);
    on("rt", &file, "--method cori --dated infection").refused(2, &["adaptive"]);
}

#[test]
fn events_have_r_on_both_sides_or_the_day_on_which_they_will() {
    let found = rows(&format!("events {SAMPLE} {EVENTS}"));
    let holds = |side: &str, r: f64| {
        (found[0].number(&format!("{side}_lower"))..found[0].number(&format!("{side}_upper")))
            .contains(&r)
    };
    assert!(
        holds("before", 1.5) && holds("after", 0.75) && holds("change", -50.0),
        "{found:?}"
    );
    assert_eq!(
        [found[1].text("r_after"), found[1].text("flag")],
        ["", "unseen"]
    );
    let promised = rows(&format!("events {SAMPLE} {EVENTS} --as-of 2024-03-15"))[0]
        .text("can_tell_on")
        .to_owned();
    let then = promised
        .parse::<chrono::NaiveDate>()
        .unwrap()
        .succ_opt()
        .unwrap();
    assert!(rows(&format!("events {SAMPLE} {EVENTS} --as-of {then}"))[0].number("r_after") < 1.1);
}

#[test]
fn cases_are_counted_by_age_and_sex() {
    let file = "date,age,gender\n2024-01-01,34,F\n2024-01-02,30s,m\n2024-01-15,6 months,female\n2024-01-16,85,\n2024-01-16,,M\n";
    let found = on("affected", file, "--line-list").rows();
    assert_eq!(column(&found, "All", "cases"), "1 0 0 2 0 0 0 0 1 1 2 2 1");
    assert_eq!(
        column(&found, "All", "cases_7d"),
        "1 0 0 0 0 0 0 0 1 1 1 1 1"
    );
    let grouped = on(
        "affected",
        "date,age_group\n2024-01-01,5-14\n2024-01-02,15-44\n2024-01-02,45+\n",
        "--line-list",
    );
    assert_eq!(column(&grouped.rows(), "All", "group"), "5-14 15-44 45+");
    let overlapping = on(
        "affected",
        "date,年齡層\n2024-01-01,15-69\n2024-01-02,15-69\n2024-01-02,20-24\n",
        "--line-list",
    );
    assert_eq!(
        column(&overlapping.rows(), "All", "cases"),
        "0 0 1 0 0 0 0 0 0 2"
    );
}

#[test]
fn the_report_has_every_answer_and_no_id_and_a_plain_file_has_none() {
    let page = run(&format!(
        "report {SAMPLE} --event 2024-03-11=<b>Banned --output -"
    ))
    .out;
    let headings = [
        "When transmission changed",
        "How deadly it is",
        "Who is affected",
        "From onset to death",
        "R_t speaks of",
    ];
    assert!(
        headings.iter().all(|heading| page.contains(heading)) && page.contains("&lt;b&gt;Banned")
    );
    assert!(!page.contains("S0") && !page.contains("<b>Banned"));
    let plain = run("report sample-data/district.csv --output -").out;
    assert!(
        plain.contains("Reproduction number")
            && !headings.iter().any(|heading| plain.contains(heading))
    );
}

#[test]
fn a_slipped_row_of_a_line_list_is_not_quoted() {
    let done = on(
        "cases",
        "id,date\nP1,2024-01-01\n2024-01-02,P7001\nP3,2024-01-03\n",
        "--line-list --date-col date --skip-bad-rows",
    );
    assert!(!done.said(&["line 3"]).err.contains("P7001"));
}

#[test]
fn the_dashboard_follows_the_links_and_switches_only_on_enter() {
    let scratch = Scratch::new();
    let cases = scratch.file("cases.csv", format!("id,notes,onset\n{CHAIN}"));
    let links = "source,target\nA,B\nB,C\nC,D\nD,E\nE,F\n";
    let mut terminal = watch(&format!(
        "{cases} --line-list --region-col none --links {}",
        scratch.file("links.csv", links)
    ));
    terminal.wait_for("data to");
    terminal.press("5");
    assert!(terminal.wait_for("Fits to 5 pairs").contains("assumed"));
    terminal.press("\r");
    terminal.wait_for("fit to 5 pairs");
    scratch.file("links.csv", format!("{links}B,G\n"));
    crate::run::append(&cases, "G,,2024-01-09\n");
    terminal.wait_for("fit to 6 pairs");
    scratch.file("links.csv", links);
    terminal.wait_for("fit to 5 pairs");
}

//! What the whole file tells beyond one region's last weeks. All files here are simulated.

use crate::run::{Row, Scratch, column, daily, day, fault, on, rows};
use rand::SeedableRng;
use rand_distr::{Distribution, Poisson};
use rand_pcg::Pcg64Mcg;

const DAYS: usize = 140;

/// The 2.5th, 50th and 97.5th percentiles of the week so many `weeks` ahead, in an influenza file
/// of `tests/faults/`.
fn week_ahead(name: &str, weeks: usize) -> [f64; 3] {
    let rows = crate::run::run(&format!(
        "forecast tests/faults/{name} --disease influenza --format hubverse"
    ))
    .rows();
    let is_at = |row: &&Row, level: f64| {
        row.number("horizon") == weeks as f64 && row.number("output_type_id") == level
    };
    [0.025, 0.5, 0.975].map(|level| {
        rows.iter()
            .find(|row| is_at(row, level))
            .unwrap()
            .number("value")
    })
}

/// A file of districts whose counts are Poisson about `expected(district, day)`.
fn districts(count: usize, expected: impl Fn(usize, usize) -> f64) -> String {
    let mut rng = Pcg64Mcg::seed_from_u64(3);
    let mut text = "date,district,new_cases\n".to_owned();
    for (district, offset) in
        (0..count).flat_map(|district| (0..DAYS).map(move |offset| (district, offset)))
    {
        let cases: f64 = Poisson::new(expected(district, offset))
            .unwrap()
            .sample(&mut rng);
        text += &format!("{},D{district},{cases}\n", day(offset));
    }
    text
}

fn status_of_districts(file: &str, flags: &str) -> Vec<Row> {
    let mut rows = on("status", file, flags).rows();
    rows.retain(|row| row.text("region") != "All");
    rows
}

fn mean_distance(rows: &[Row], true_r: f64) -> f64 {
    rows.iter()
        .map(|row| (row.number("r") / true_r).ln().abs())
        .sum::<f64>()
        / rows.len() as f64
}

#[test]
fn two_steady_years_leave_little_more_than_poisson_noise() {
    // Poisson's 95% range at 1,000 is 939 to 1,062.
    let [lower, median, upper] = week_ahead("steady-weekly.csv", 1);
    assert!(
        (median - 1000.0).abs() < 3.0
            && (850.0..939.0).contains(&lower)
            && (1062.0..1150.0).contains(&upper)
    );
}

#[test]
fn four_like_seasons_foretell_the_fifths_peak() {
    // The last week had 2,191, after a rise of 63%. Four weeks on, the earlier seasons had 1,296 to
    // 1,878.
    let [lower, median, upper] = week_ahead("seasonal-peak.csv", 4);
    assert!(
        median < 2191.0 && lower < 1296.0 && upper > 1878.0,
        "{lower} {median} {upper}"
    );
}

#[test]
fn small_districts_that_move_together_borrow_strength() {
    let file = districts(20, |_, _| 4.0);
    let [pooled, alone] =
        ["", "--no-pooling"].map(|flags| mean_distance(&status_of_districts(&file, flags), 1.0));
    assert!(pooled < 0.85 * alone, "{pooled} against {alone}");
}

#[test]
fn regions_that_go_their_own_ways_are_hardly_pooled() {
    let wave =
        |district: usize, offset: usize| 15.0 * ((offset + 7 * district) as f64 / 11.0).sin().exp();
    let file = districts(10, wave);
    let [pooled, alone] = ["", "--no-pooling"].map(|flags| status_of_districts(&file, flags));
    for own in &alone {
        let same = pooled
            .iter()
            .find(|row| row.text("region") == own.text("region"))
            .unwrap();
        same.near("r", own.number("r"), 0.1, 0.0);
    }
}

#[test]
fn a_lone_outbreak_is_seen_and_does_not_drag_its_siblings_along() {
    let outbreak = |offset: usize| 10.0 * (offset.saturating_sub(DAYS - 21) as f64 / 7.0).exp2();
    let rows = status_of_districts(
        &districts(
            12,
            |district, offset| if district == 0 { outbreak(offset) } else { 5.0 },
        ),
        "",
    );
    assert_eq!(column(&rows, "D0", "trend"), "growing");
    assert_eq!(
        rows.iter()
            .filter(|row| row.text("trend") == "growing")
            .count(),
        1
    );
}

#[test]
fn a_parents_forecast_is_near_the_sum_of_its_regions() {
    let wave = |district: usize, offset: usize| {
        200.0 * (0.8 * ((offset + 9 * district) as f64 / 15.0).sin()).exp()
    };
    let rows = on("status", districts(8, wave), "").rows();
    let (all, parts): (Vec<&Row>, Vec<&Row>) =
        rows.iter().partition(|row| row.text("region") == "All");
    all[0].near(
        "forecast_7d",
        parts.iter().map(|row| row.number("forecast_7d")).sum(),
        0.05,
        0.0,
    );
}

#[test]
fn a_total_handed_from_one_region_to_another_does_not_lower_their_parents_forecast() {
    let mut file = "date,district,total_cases\n".to_owned();
    for offset in 0..60 {
        let date = day(offset);
        let handed_over = 500_000 + 20 * offset;
        file += &format!("{date},Steady,{}\n", 1000 * offset);
        file += &match offset {
            59 => format!("{date},Heir,{}\n", 10 * offset + handed_over),
            _ => format!("{date},Heir,{}\n{date},Gone,{handed_over}\n", 10 * offset),
        };
    }
    let rows = on("status", file, "").rows();
    let all = rows.iter().find(|row| row.text("region") == "All").unwrap();
    all.near("forecast_7d", 7.0 * (1000.0 + 20.0 + 10.0), 0.05, 0.0);
}

#[test]
fn identical_series_get_identical_figures() {
    let count = |name: &str, offset: usize| {
        if name == "C" {
            90 - offset % 11
        } else {
            20 + offset + offset % 5
        }
    };
    let row = |offset| {
        ["A", "B", "C"]
            .map(|name| format!("{},{name},{}\n", day(offset), count(name, offset)))
            .concat()
    };
    let rows = on(
        "status",
        "date,district,new_cases\n".to_owned() + &(0..DAYS).map(row).collect::<String>(),
        "",
    )
    .rows();
    for figure in ["r", "lower", "forecast_7d", "forecast_upper"] {
        assert_eq!(
            column(&rows, "A", figure),
            column(&rows, "B", figure),
            "{figure}"
        );
    }
}

#[test]
fn no_more_fall_ill_than_are_left() {
    // 552 of the 1,500 have been ill, and 771 more were in the next 30 days.
    for command in ["forecast", "project"] {
        let rows = fault(command, "closed-population.csv", "--residents 1500").rows();
        let totals = || {
            rows.iter()
                .filter(|row| row.text("measure") == "cumulative")
        };
        assert!(
            totals().all(|row| row.number("upper") <= 948.0),
            "{command}"
        );
        assert!(command == "project" || totals().next_back().unwrap().holds(771.0));
    }
}

#[test]
fn fewer_residents_than_cases_do_not_forecast_the_outbreak_away() {
    let done = fault("status", "closed-population.csv", "--residents 100");
    assert!(done.said(&["more cases than residents"]).rows()[0].number("forecast_7d") > 100.0);
}

#[test]
fn a_table_of_residents_is_matched_by_name_and_summed_for_the_parent() {
    let scratch = Scratch::new();
    let table = scratch.file(
        "people.csv",
        "district,population\nd0,\"30,000\"\nD1,20000\nNowhere,5\n",
    );
    let done = on(
        "status",
        districts(2, |_, _| 4.0),
        &format!("--residents {table}"),
    );
    let rows = done.said(&["\"Nowhere\""]).rows();
    assert_eq!(
        ["All", "D0", "D1"].map(|region| column(&rows, region, "residents")),
        ["50000", "30000", "20000"]
    );
}

#[test]
fn residents_give_rates() {
    let status = on(
        "status",
        daily([50; 28]),
        "--counts daily --residents 200000",
    )
    .rows();
    status[0].near("cases_7d_per_100k", 175.0, 0.0, 1e-9);
}

#[test]
fn beds_start_from_the_patients_counted() {
    let row = |offset| format!("{},100,400\n", day(offset));
    let file = "date,new_cases,in_hospital\n".to_owned() + &(0..DAYS).map(row).collect::<String>();
    let flags = "--in-use beds=in_hospital";
    let beds = on("capacity", &file, flags).rows().remove(0);
    assert_eq!(
        (beds.text("resource"), beds.number("now"), beds.text("flag")),
        ("beds", 400.0, "")
    );
    on("capacity", &file, &format!("{flags} --by-day")).rows()[6].near("median", 400.0, 0.05, 0.0);
    on("status", &file, "").said(&["--in-use"]);
}

#[test]
fn a_report_shows_beds_only_when_asked() {
    let scratch = Scratch::new();
    let cases = scratch.file("cases.csv", daily([50; 28]));
    for (flags, has_beds) in [("", false), ("--beds 40", true)] {
        let page = scratch.path("report.html");
        crate::run::run(
            format!(
                "report {cases} --counts daily --output {} {flags}",
                page.display()
            )
            .trim_end(),
        );
        let text = std::fs::read_to_string(&page).unwrap();
        assert_eq!(
            (text.contains("Hospital beds"), text.contains("Ventilators")),
            (has_beds, false)
        );
    }
}

#[test]
fn a_projection_from_the_adaptive_r_takes_the_one_that_status_shows() {
    let lines = rows("status sample-data/state.csv");
    assert_ne!(lines, rows("status sample-data/state.csv --no-pooling"));
    let projected = rows("project sample-data/state.csv --r-from adaptive --days 1 --sims 10");
    for line in lines.iter().filter(|line| !line.text("r").is_empty()) {
        let is_its = |row: &&Row| row.text("region") == line.text("region");
        let uncut = projected.iter().find(is_its).unwrap();
        assert_eq!(uncut.text("r"), line.text("r"));
    }
}

//! What holds for any counts, and how good the intervals are, on seeded simulations.

use crate::branching::{INTERVAL_FLAGS, Simulator, each_alone, regional};
use crate::run::{Row, day, on};
use std::f64::consts::TAU;

/// The day on which intervals are judged. The simulated files go on for two more weeks.
const JUDGED_DAY: usize = 69;

/// Asserts that two status lines are close: R and its bounds to 0.1, and the forecast to 10%.
#[track_caller]
fn nearly_the_same(before: &Row, after: &Row) {
    for column in ["r", "lower", "upper"] {
        after.near(column, before.number(column), 0.0, 0.1);
    }
    after.near("forecast_7d", before.number("forecast_7d"), 0.1, 0.0);
}

#[test]
fn one_more_case_in_a_simulated_count_is_a_small_change() {
    let mut simulator = Simulator::new(1);
    let (mut series, mut with_one_more) = (Vec::new(), Vec::new());
    for region in 0..60_usize {
        let level = simulator.uniform(100.0, 200.0);
        let mut counts = simulator.outbreak(level, &[1.0; 56]);
        // One of the last three days, at a tenth to ten times what it was.
        let odd: usize = 55 - region % 3;
        let factor = 10.0_f64.powf(simulator.uniform(-1.0, 1.0));
        counts[odd] = (counts[odd] as f64 * factor) as i64;
        series.push(counts.clone());
        counts[odd] += 1;
        with_one_more.push(counts);
    }
    let before = each_alone("status", &series, "");
    let after = each_alone("status", &with_one_more, "");
    assert_eq!((before.len(), after.len()), (60, 60));
    for (before, after) in before.iter().zip(&after) {
        nearly_the_same(before, after);
    }
}

#[test]
fn no_last_count_after_a_simulated_plateau_is_a_cliff() {
    let plateau = Simulator::new(2).outbreak(100.0, &[1.0; 45]);
    let series: Vec<Vec<i64>> = (10..610)
        .map(|last| [plateau.as_slice(), &[last]].concat())
        .collect();
    let lines = each_alone("status", &series, "");
    assert_eq!(lines.len(), 600);
    for (before, after) in lines.iter().zip(&lines[1..]) {
        nearly_the_same(before, after);
    }
    // An answer that passed over the last count would have no cliff either.
    assert!(lines[599].number("upper") > 1.5 * lines[90].number("upper"));
}

/// Simulated regions whose R rises and falls in waves: their reports, and their true R on
/// [`JUDGED_DAY`].
fn waves(seed: u128, regions: usize) -> (Vec<Vec<i64>>, Vec<f64>) {
    let mut simulator = Simulator::new(seed);
    let (mut series, mut truths) = (Vec::new(), Vec::new());
    for _ in 0..regions {
        let period = simulator.uniform(50.0, 100.0);
        let phase = simulator.uniform(0.0, TAU);
        let amplitude = simulator.uniform(0.05, 0.25);
        let level = simulator.uniform(30.0, 150.0);
        let course: Vec<f64> = (0..JUDGED_DAY + 15)
            .map(|offset| (amplitude * (TAU * offset as f64 / period + phase).sin()).exp())
            .collect();
        series.push(simulator.outbreak(level, &course));
        truths.push(course[JUDGED_DAY]);
    }
    (series, truths)
}

#[test]
fn as_of_equals_a_cut_file_of_simulated_regions_in_status_rt_and_forecast() {
    let (mut series, _) = waves(3, 5);
    // A backlog and a silence, which only the rows after the cut would explain.
    series[0][45] *= 5;
    series[1][43..46].fill(0);
    for last in [20_usize, 45, 69] {
        let cut: Vec<Vec<i64>> = series
            .iter()
            .map(|counts| counts[..=last].to_vec())
            .collect();
        let as_of = format!("{INTERVAL_FLAGS} --as-of {}", day(last));
        for command in ["status", "rt", "forecast"] {
            let wanted = on(command, regional(&cut), INTERVAL_FLAGS).rows();
            assert!(wanted.len() > series.len(), "{command} {as_of}");
            assert_eq!(
                on(command, regional(&series), &as_of).rows(),
                wanted,
                "{command} {as_of}"
            );
        }
    }
}

/// Means over regions of how their 95% intervals did.
#[derive(Debug, Default)]
struct Scores {
    coverage: f64,
    width: f64,
    /// The interval score of Gneiting and Raftery (2007), section 6.2. Lower is better.
    interval_score: f64,
}

/// Scores what `rt` with `flags` says of [`JUDGED_DAY`].
fn score(series: &[Vec<i64>], truths: &[f64], flags: &str) -> Scores {
    let date = day(JUDGED_DAY).to_string();
    let mut rows = each_alone("rt", series, flags);
    rows.retain(|row| row.text("date") == date);
    assert_eq!(rows.len(), truths.len());
    let regions = rows.len() as f64;
    let mut scores = Scores::default();
    for (row, &truth) in rows.iter().zip(truths) {
        let (lower, upper) = (row.number("lower"), row.number("upper"));
        let miss = (lower - truth).max(truth - upper).max(0.0);
        scores.coverage += f64::from(u8::from(row.holds(truth))) / regions;
        scores.width += (upper - lower) / regions;
        scores.interval_score += (upper - lower + 2.0 / 0.05 * miss) / regions;
    }
    scores
}

#[test]
fn todays_intervals_cover_a_simulated_r_and_score_better_than_coris() {
    let (series, truths) = waves(4, 100);
    let as_of = format!("--as-of {}", day(JUDGED_DAY));
    let adaptive = score(&series, &truths, &as_of);
    let cori = score(&series, &truths, &format!("{as_of} --method cori"));
    // Three binomial SDs under 95%, for 100 regions.
    assert!(adaptive.coverage > 0.885, "{adaptive:?}");
    assert!(
        adaptive.interval_score < cori.interval_score,
        "{adaptive:?} against {cori:?}"
    );
    // The range of the simulated R always covers it, and needs no data.
    let whole_range = 0.25_f64.exp() - (-0.25_f64).exp();
    assert!(adaptive.width < whole_range, "{adaptive:?}");
}

#[test]
fn intervals_of_a_simulated_r_are_narrower_and_better_in_hindsight() {
    let (series, truths) = waves(5, 100);
    let real_time = score(&series, &truths, &format!("--as-of {}", day(JUDGED_DAY)));
    let hindsight = score(&series, &truths, "");
    assert!(hindsight.coverage > 0.885, "{hindsight:?}");
    assert!(
        hindsight.width < 0.8 * real_time.width
            && hindsight.interval_score < real_time.interval_score,
        "{hindsight:?} against {real_time:?}"
    );
}

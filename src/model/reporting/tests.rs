//! Tests of how reporting habits are seen through.

use super::*;
use crate::model::observation::Observation;
use crate::model::observation::{Count, Remark, Share};
use crate::model::testing::series;

fn course(cases: &[f64]) -> Course {
    Course::recent(&series(cases))
}

fn observed(cases: &[f64]) -> Vec<Observation> {
    series(cases).observations(0..cases.len())
}

/// The days that are passed over with this `remark`.
fn days_with(remark: Remark, observations: Vec<Observation>) -> Vec<usize> {
    let remarked = interpret(observations)
        .into_iter()
        .filter(|seen| seen.remark == Some(remark));
    remarked.flat_map(|seen| seen.days).collect()
}

#[track_caller]
fn assert_near(values: &[f64], want: f64, relative: f64) {
    assert!(
        values
            .iter()
            .all(|value| (value / want - 1.0).abs() < relative),
        "{values:?}"
    );
}

#[test]
fn a_weekend_reported_on_monday_is_levelled() {
    let cases = [100.0, 100.0, 100.0, 100.0, 0.0, 0.0, 300.0].repeat(6);
    for end in 35..=42 {
        assert_near(&course(&cases[..end]).level, 100.0, 0.01);
    }
}

#[test]
fn a_backlog_is_replaced_by_its_neighbours() {
    let mut cases = [50.0; 30];
    cases[20] = 900.0;
    assert_eq!(days_with(Remark::Spike, observed(&cases)), [20]);
    assert_near(&course(&cases).cases, 50.0, 0.01);
}

#[test]
fn a_backlog_over_two_days_is_a_spike_once_it_has_ended() {
    let cases = [[100.0; 20].as_slice(), &[1000.0, 900.0, 100.0]].concat();
    assert!(days_with(Remark::Spike, observed(&cases[..22])).is_empty());
    assert_eq!(days_with(Remark::Spike, observed(&cases)), [20, 21]);
}

#[test]
fn a_backlog_that_ends_a_gap_is_still_a_spike() {
    let mut observations = observed(&[50.0; 28]);
    observations.push(Observation::of(28..30, Count::Exact(18_000.0)));
    assert_eq!(days_with(Remark::Spike, observations), [28, 29]);
}

#[test]
fn a_last_day_that_is_still_filling_up_is_passed_over_but_a_steep_decline_is_not() {
    let cases = [[400.0; 30].as_slice(), &[60.0, 22.0]].concat();
    assert_eq!(days_with(Remark::Low, observed(&cases)), [30, 31]);
    assert_near(&course(&cases).level, 400.0, 0.01);
    let decline: Vec<f64> = (0..30).map(|day| 1e7 * 0.75_f64.powi(day)).collect();
    assert!(days_with(Remark::Low, observed(&decline)).is_empty());
}

#[test]
fn a_weekly_batch_is_no_spike_and_no_silence() {
    let cases = [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 700.0].repeat(5);
    assert!(days_with(Remark::Spike, observed(&cases)).is_empty());
    assert!(!has_fallen_silent(&observed(&cases[..34])));
    assert!(has_fallen_silent(&observed(
        &[[80.0; 20].as_slice(), &[0.0; 5]].concat()
    )));
}

#[test]
fn a_count_that_is_partly_in_is_completed_and_stays_uncertain() {
    let late = |day: usize, share: f64| Observation {
        share: Share::about(share, 0.05),
        ..Observation::of(day..day + 1, Count::Exact(200.0 * share))
    };
    let cases = [[200.0; 38].as_slice(), &[120.0, 20.0]].concat();
    let course =
        Course::recent(&series(&cases).with_observations(vec![late(38, 0.6), late(39, 0.1)]));
    assert_near(&course.cases, 200.0, 0.01);
    // The 260 cases to come vary at least as Poisson counts do.
    assert!(course.total(38..40).variance > 260.0 && course.total(0..38).variance == 0.0);
}

#[test]
fn a_curve_that_is_held_at_its_ceiling_is_not_sure() {
    const COUNTED_DAYS: usize = 15;
    let hardly_begun = Share {
        expected: 1e-9,
        common_error: 0.5,
        ..Share::WHOLE
    };
    let report = |day: usize| {
        if day < COUNTED_DAYS {
            return Observation::exact(day..day + 1, 100.0 * 1.4_f64.powi(day as i32));
        }
        Observation {
            share: hardly_begun,
            ..Observation::exact(day..day + 1, 0.0)
        }
    };
    let course = Course::from_observations(0, (0..29).map(report).collect(), &[None; 29]);
    let last_day = course.total(28..29);
    let variation = last_day.variance.sqrt() / last_day.cases;
    assert!(variation > 1.0, "{last_day:?}");
}

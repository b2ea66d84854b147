//! Tests of the adaptive method, on simulated and on awkward series.

use super::*;
use crate::model::fixtures::{covid, date, epidemic, seeded, series};
use crate::model::forecasting::score::pinball;
use crate::model::rt::{Method, Trend};
use crate::model::series::Cadence;
use crate::stats::{CENTRAL_95, random};
use proptest::prelude::*;

fn history(series: &Series, interval: &SerialInterval) -> Vec<Estimate> {
    Method::ADAPTIVE.estimate(series, interval, 7)
}

fn latest(cases: &[f64]) -> Estimate {
    history(&series(cases), &covid()).pop().unwrap()
}

#[test]
fn on_simulated_epidemics_it_is_calibrated_and_closer_than_cori() {
    let mut rng = random::stream(1, "calibration");
    let mut losses = [0.0; 2];
    let mut covered = 0;
    for _ in 0..300 {
        let (cases, truth) = epidemic(&mut rng, 98);
        let estimates = [
            latest(&cases),
            Method::CORI
                .estimate(&series(&cases), &covid(), 7)
                .pop()
                .unwrap(),
        ];
        for (loss, e) in losses.iter_mut().zip(estimates) {
            *loss += CENTRAL_95
                .iter()
                .zip([e.lower, e.median, e.upper])
                .map(|(p, q)| pinball(*p, (truth[97] / q).ln()))
                .sum::<f64>();
        }
        covered += usize::from((estimates[0].lower..estimates[0].upper).contains(&truth[97]));
    }
    assert!(
        losses[0] < 0.7 * losses[1] && (273..298).contains(&covered),
        "{losses:?}, {covered} of 300"
    );
}

#[test]
fn a_flat_epidemic_reads_one_on_every_weekday_however_it_is_reported() {
    let habits = [
        [300.0, 100.0, 100.0, 100.0, 100.0, 0.0, 0.0],
        [260.0, 100.0, 100.0, 100.0, 100.0, 25.0, 15.0],
        [700.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0],
        [15.0, 5.0, 5.0, 5.0, 5.0, 0.0, 0.0],
    ];
    for (habit, days) in habits
        .iter()
        .flat_map(|habit| (56..63).map(move |days| (habit, days)))
    {
        let cases = &habit.repeat(9)[..days];
        let estimate = latest(cases);
        assert!(
            (estimate.median - 1.0).abs() < 0.05,
            "{habit:?}, {days} days: {estimate:?}"
        );
        assert_eq!(
            Trend::classify(&series(cases), Some(&estimate)),
            Trend::Stable,
            "{habit:?}, {days} days"
        );
    }
}

#[test]
fn a_file_that_opens_in_mid_epidemic_shows_no_false_surge() {
    for level in [20.0, 5e6] {
        assert!(
            history(&series(&[level; 200]), &covid())
                .iter()
                .all(|estimate| (estimate.median - 1.0).abs() < 0.03)
        );
    }
}

#[test]
fn steady_growth_gives_the_r_of_the_euler_lotka_equation() {
    let want = 1.0
        / covid()
            .weights()
            .iter()
            .enumerate()
            .map(|(lag, w)| w * (-0.06 * lag as f64).exp())
            .sum::<f64>();
    let cases: Vec<f64> = (0..63)
        .map(|day| (500.0 * (0.06 * f64::from(day)).exp()).round())
        .collect();
    let weeks: Vec<f64> = cases.chunks(7).map(|week| week.iter().sum()).collect();
    let weekly = Series::from_reports(date("2024-01-07"), Cadence::Weekly, weeks, vec![]).unwrap();
    assert!((latest(&cases).median - want).abs() < 0.02);
    assert!((history(&weekly, &covid()).pop().unwrap().median - want).abs() < 0.06);
}

#[test]
fn a_backlog_moves_neither_its_own_day_nor_the_weeks_after() {
    for days_after in 0..14 {
        let cases = [[100.0; 50].as_slice(), &[2500.0], &vec![100.0; days_after]].concat();
        // On its own day it may still be a surge.
        let within = if days_after == 0 { 0.1 } else { 0.03 };
        let estimate = latest(&cases);
        assert!(
            (estimate.median - 1.0).abs() < within,
            "{days_after} days after: {estimate:?}"
        );
    }
}

#[test]
fn a_short_outbreak_that_is_over_is_not_called_growing() {
    for quiet in [
        vec![],
        vec![0.0; 20],
        [[0.0; 20].as_slice(), &[1.0, 0.0, 0.0, 0.0]].concat(),
    ] {
        let cases = [
            quiet.as_slice(),
            &[
                1.0, 4.0, 15.0, 32.0, 25.0, 14.0, 8.0, 4.0, 2.0, 1.0, 0.0, 0.0,
            ],
        ]
        .concat();
        assert!(
            latest(&cases).p_above_1 < 0.1,
            "after {} quiet days: {:?}",
            quiet.len(),
            latest(&cases)
        );
    }
}

#[test]
fn imported_cases_infect_but_are_not_explained() {
    let series = Series::from_reports(
        date("2024-01-01"),
        Cadence::Daily,
        vec![400.0; 70],
        vec![100.0; 70],
    );
    assert!((history(&series.unwrap(), &covid()).pop().unwrap().median - 0.75).abs() < 0.02);
}

proptest! {
    #![proptest_config(seeded(100))]
    #[test]
    fn any_counts_give_ordered_finite_estimates(
        counts in prop::collection::vec(prop_oneof![Just(0.0), 0.0..30.0, 0.0..1e9], 1..150)) {
        let series = series(&counts);
        let all = history(&series, &covid());
        prop_assert!(all.iter().all(|e| e.lower <= e.median && e.median <= e.upper
            && e.upper.is_finite() && (0.0..=1.0).contains(&e.p_above_1)));
    }
}

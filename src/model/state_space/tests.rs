//! Tests of how the model sees through reporting habits, on simulated series.

use super::*;
use crate::model::fixtures::{covid, series};
use crate::model::flags::Flags;
use crate::model::nowcast::Nowcast;
use crate::model::observation::ReportingFraction;
use crate::model::series::Tail;

fn fit(cases: &[f64]) -> StateSpaceFit {
    fit_series(&series(cases), covid().mean())
}

fn days_with(flag: Flags, fit: &StateSpaceFit) -> Vec<usize> {
    let flagged = fit.flags.iter().filter(|(_, flags)| flags.contains(flag));
    flagged.map(|(day, _)| *day).collect()
}

#[track_caller]
fn assert_trend(fit: &StateSpaceFit, want: f64, relative: f64) {
    let trend: Vec<f64> = fit
        .periods
        .iter()
        .map(|period| period.trend.into())
        .collect();
    let is_near = |value: &f64| (value / want - 1.0).abs() < relative;
    assert!(trend.iter().all(is_near), "{trend:.1?}");
}

#[test]
fn a_weekend_reported_on_monday_is_levelled() {
    let cases = [100.0, 100.0, 100.0, 100.0, 0.0, 0.0, 300.0].repeat(6);
    for end in 35..=42 {
        assert_trend(&fit(&cases[..end]), 100.0, 0.03);
    }
}

#[test]
fn a_backlog_is_replaced_by_its_neighbours() {
    let mut cases = [50.0; 30];
    cases[20] = 900.0;
    let fit = fit(&cases);
    assert_eq!(days_with(Flags::SPIKE, &fit), [20]);
    assert!((fit.cases(20..21) - 50.0).abs() < 1.0);
}

#[test]
fn a_backlog_over_two_days_is_known_for_one_once_it_has_ended() {
    let fit = fit(&[[100.0; 20].as_slice(), &[1000.0, 900.0, 100.0]].concat());
    assert_eq!(days_with(Flags::SPIKE, &fit), [20, 21]);
    assert_trend(&fit, 100.0, 0.05);
}

#[test]
fn last_days_that_are_still_filling_up_are_low_but_a_steep_decline_is_not() {
    let unfinished = fit(&[[400.0; 30].as_slice(), &[60.0, 22.0]].concat());
    assert!(days_with(Flags::LOW, &unfinished).contains(&31));
    let decline: Vec<f64> = (0..30).map(|day| 1e7 * 0.75_f64.powi(day)).collect();
    assert!(days_with(Flags::LOW, &fit(&decline)).is_empty());
}

#[test]
fn a_weekly_batch_is_no_spike_and_no_silence() {
    let cases = [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 700.0].repeat(5);
    let odd = Flags::SPIKE | Flags::LOW | Flags::SILENT;
    for end in [34, 35] {
        let flags = fit(&cases[..end]).flags;
        assert!(
            flags.iter().all(|(_, own)| !own.intersects(odd)),
            "{flags:?}"
        );
    }
}

#[test]
fn days_of_zeros_after_many_cases_are_a_silence_and_not_the_end() {
    let fit = fit(&[[80.0; 20].as_slice(), &[0.0; 5]].concat());
    assert!(fit.flags_of(24).contains(Flags::SILENT));
    assert_trend(&fit, 80.0, 0.15);
}

#[test]
fn a_count_that_is_partly_in_is_completed_and_stays_uncertain() {
    let mut series = series(&[[200.0; 38].as_slice(), &[120.0, 20.0]].concat());
    let fraction = |expected| ReportingFraction {
        common_error: 0.05,
        ..ReportingFraction::about(expected, 0.05)
    };
    series.set_lateness(&[0.1, 0.6].map(fraction), &[], Tail::AsStated);
    let fit = fit_series(&series, covid().mean());
    let total = Nowcast::new(&series, &fit, 38..40).spread();
    assert!((total.median - 400.0).abs() < 8.0, "{total:?}");
    // The 260 cases to come vary at least as Poisson counts do.
    assert!(total.upper - total.lower > 2.0 * 1.96 * 260_f64.sqrt());
    let settled = Nowcast::new(&series, &fit, 0..38).spread();
    assert_eq!([settled.lower, settled.upper], [7600.0; 2]);
}

//! Tests of the forecast, on simulated and on awkward series.

use super::*;
use crate::model::fixtures::{covid, date, epidemic, series};
use crate::model::forecasting::score::ScoreTotals;
use crate::model::rt::Trend;
use crate::model::rt::adaptive::Adaptive;
use crate::model::series::Cadence;
use crate::model::state_space::fit_series;

fn with_forecast<T>(cases: &[f64], days: usize, read: impl FnOnce(&Forecast, Trend) -> T) -> T {
    let series = series(cases);
    let interval = covid();
    let fit = fit_series(&series, interval.mean());
    let estimates = Adaptive::new(&series, &fit, &interval).last_days(1, |_, own| own);
    let forecast = Forecast::alone(
        &series,
        &fit,
        &interval,
        Simulation::new(days, 1000, 1).unwrap(),
    );
    read(&forecast, Trend::classify(&series, estimates.last()))
}

#[test]
fn on_simulated_epidemics_it_covers_the_outcome_and_follows_the_headline() {
    let mut rng = random::stream(2, "calibration");
    let mut tallies = [ScoreTotals::default(); 2];
    let mut contradictions = 0;
    for _ in 0..200 {
        let (cases, _) = epidemic(&mut rng, 98);
        with_forecast(&cases[..84], 14, |forecast, trend| {
            let weeks = forecast.by_week();
            let change = weeks[0].quantile(0.5) / forecast.fit.week_total(0).unwrap();
            contradictions += usize::from(f64::from(trend.direction()) * change.ln() < -0.05);
            for ((tally, week), came) in tallies.iter_mut().zip(weeks).zip(cases[84..].chunks(7)) {
                *tally += ScoreTotals::new(&week, came.iter().sum());
            }
        });
    }
    // A wave that has just turned can truly be above or below its last week.
    assert!(contradictions <= 6, "{contradictions} of 200");
    assert!(
        tallies
            .iter()
            .all(|tally| (180..200).contains(&tally.inside_95)),
        "{tallies:?}"
    );
}

#[test]
fn days_add_up_to_the_weeks_and_keep_the_weekday_pattern() {
    with_forecast(
        &[300.0, 100.0, 100.0, 100.0, 100.0, 0.0, 0.0].repeat(8),
        30,
        |forecast, _| {
            let outcome = forecast.run(Scenario::AS_NOW);
            let spreads = |weeks: Vec<Sorted>| weeks.iter().map(Sorted::spread).collect::<Vec<_>>();
            assert_eq!(
                spreads(outcome.paths.by_week(0)),
                spreads(forecast.by_week())
            );
            let medians: Vec<f64> = outcome.fan.daily.iter().map(|day| day.median).collect();
            assert!(
                (medians[0] - 300.0).abs() < 15.0
                    && (medians[2] - 100.0).abs() < 8.0
                    && medians[5] == 0.0,
                "{medians:?}"
            );
        },
    );
}

#[test]
fn a_cut_acts_on_the_forecast_as_the_renewal_equation_says() {
    let mut expected = vec![1000.0; 70];
    for _ in 0..14 {
        expected.push(
            0.5 * expected
                .iter()
                .rev()
                .zip(&covid().weights()[1..])
                .map(|(y, w)| y * w)
                .sum::<f64>(),
        );
    }
    let half = Scenario {
        percent: 50.0,
        ..Scenario::AS_NOW
    };
    let total = with_forecast(&expected[..70], 14, |forecast, _| {
        forecast.run(half).fan.total().median
    });
    assert!(
        (total / expected[70..].iter().sum::<f64>() - 1.0).abs() < 0.03,
        "{total}"
    );
}

#[test]
fn stray_cases_after_a_fade_out_do_not_explode() {
    let cases = [[40.0; 20].as_slice(), &[0.0; 60], &[1.0, 0.0, 3.0, 2.0]].concat();
    let total = with_forecast(&cases, 30, |forecast, _| {
        forecast.run(Scenario::AS_NOW).fan.total()
    });
    assert!(total.median < 100.0 && total.upper < 1500.0, "{total:?}");
}

#[test]
fn a_very_short_series_gets_a_wide_interval() {
    let week = with_forecast(&[10.0, 12.0], 7, |forecast, _| {
        forecast.by_week()[0].spread()
    });
    assert!(week.lower < 40.0 && week.upper > 200.0, "{week:?}");
}

#[test]
fn a_season_that_comes_early_is_expected_to_turn_as_earlier_ones_did() {
    // Simulated: five winters peak in week 30, and the sixth three weeks sooner.
    let in_season = |week: f64, peak: f64| {
        (100.0 + 5000.0 * (-((week - peak) / 5.0).powi(2) / 2.0).exp()).round()
    };
    let earlier = (0..5 * 52).map(|week| in_season(f64::from(week % 52), 30.0));
    let this_one = (0..26).map(|week| in_season(f64::from(week), 27.0));
    let weeks = earlier.chain(this_one).collect();
    let series = Series::from_reports(date("2019-07-07"), Cadence::Weekly, weeks, vec![]).unwrap();
    let fit = fit_series(&series, covid().mean());
    let interval = covid();
    let forecast = Forecast::alone(
        &series,
        &fit,
        &interval,
        Simulation::new(28, 1000, 1).unwrap(),
    );
    for (week, total) in (26..).zip(forecast.by_week()) {
        let ratio = total.quantile(0.5) / in_season(f64::from(week), 27.0);
        assert!((0.8..1.25).contains(&ratio), "week {week}: {ratio}");
    }
}

#[test]
fn the_daily_medians_of_steady_growth_lie_on_a_smooth_curve() {
    let mut rng = random::stream(5, "noise");
    let noisy =
        |day: i32| (random::gamma(&mut rng, 1.0, 0.3) * 3000.0 * 1.01_f64.powi(day)).round();
    let cases: Vec<f64> = (0..12).map(noisy).collect();
    let fan = with_forecast(&cases, 28, |forecast, _| forecast.run(Scenario::AS_NOW).fan);
    let logs: Vec<f64> = fan.daily.iter().map(|day| day.median.ln()).collect();
    let bends: Vec<f64> = logs
        .array_windows()
        .map(|[a, b, c]| (a - 2.0 * b + c).abs())
        .collect();
    // The median of 1,000 such paths has a standard error of over 2%, and so would bend by 4%.
    assert!(crate::stats::sample::mean(&bends) < 0.015, "{bends:?}");
}

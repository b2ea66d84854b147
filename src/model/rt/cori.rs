//! The instantaneous R of Cori et al. 2013: constant over a window, with Poisson counts.

use super::definition::Definition;
use super::estimate::Estimate;
use crate::model::flags::{Flags, MIN_CASES};
use crate::model::serial::SerialInterval;
use crate::model::series::{Series, tidy};

pub(super) const DEFINITION: Definition = Definition {
    name: "cori",
    label: "Cori",
    windowed: true,
    estimate,
};

/// EpiEstim's prior, a gamma of mean 5 and SD 5.
const PRIOR_SHAPE: f64 = 1.0;
const PRIOR_RATE: f64 = 0.2;

/// A window is early while it misses this share of its infectors.
const MOST_MISSING: f64 = 0.05;

fn estimate(series: &Series, interval: &SerialInterval, window: usize) -> Vec<Estimate> {
    let local: Vec<f64> = (0..series.len()).map(|day| series.local(day)).collect();
    let cases = window_sums(&local, window);
    let by_day = interval.infectiousness(series.cases(), series.len());
    let infectiousness = window_sums(&by_day, window);
    let mature = first_mature_window(series, interval, window);
    let provisional = series.first_provisional();
    let one_window = |first: usize| {
        let cases = tidy(cases[first]);
        let doubts = Flags::FEW_CASES.when(cases < MIN_CASES)
            | Flags::NO_INFECTIOUSNESS.when(infectiousness[first] < 1.0)
            | Flags::EARLY.when(first < mature)
            | Flags::PROVISIONAL.when(first + window > provisional);
        let shape = PRIOR_SHAPE + cases;
        let rate = PRIOR_RATE + infectiousness[first];
        Estimate::gamma(series.date(first + window - 1), shape, rate, doubts)
    };
    // The first day's cases have no possible infector, so the first window starts on the second.
    (1..cases.len()).map(one_window).collect()
}

/// The sum of `values` over every run of `window` days, indexed by the run's first day.
fn window_sums(values: &[f64], window: usize) -> Vec<f64> {
    // Added afresh each time: a running sum would leave the rounding error of a large wave in the
    // quiet days after it.
    values.windows(window).map(|run| run.iter().sum()).collect()
}

/// The first day on which a window can start and miss under 5% of its infectors by the series being
/// too young.
pub(super) fn first_mature_window(
    series: &Series,
    interval: &SerialInterval,
    window: usize,
) -> usize {
    let covered = interval.cumulative();
    let missing = |age: usize| -> f64 {
        let lags = age..age + window.min(series.len());
        lags.map(|lag| 1.0 - covered(lag)).sum()
    };
    let is_mature = |age: &usize| missing(*age) < MOST_MISSING * window as f64;
    let age = (0..interval.weights().len()).find(is_mature).unwrap_or(0);
    series.first_case().unwrap_or(0) + age
}

#[cfg(test)]
mod tests {
    use crate::model::fixtures::{covid, series};
    use crate::model::rt::{Method, Trend};

    #[test]
    fn the_prior_is_not_presented_as_growth_once_cases_vanish() {
        let series = series(&[[30.0; 30].as_slice(), &[0.0; 60]].concat());
        let estimates = Method::CORI.estimate(&series, &covid(), 7);
        let latest = estimates.last().unwrap();
        assert!((latest.mean - 5.0).abs() < 0.01 && latest.is_doubtful());
        assert_eq!(Trend::classify(&series, Some(latest)), Trend::NotEstimated);
    }

    #[test]
    fn a_mid_epidemic_start_is_flagged_until_its_bias_is_gone() {
        for estimate in Method::CORI.estimate(&series(&[500.0; 40]), &covid(), 7) {
            assert!(
                estimate.is_doubtful() || (estimate.mean - 1.0).abs() < 0.06,
                "{estimate:?}"
            );
        }
    }
}

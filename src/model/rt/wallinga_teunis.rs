//! The case reproduction number of Wallinga and Teunis 2004, computed by day and never by case.

use super::cori::first_mature_window;
use super::definition::Definition;
use super::estimate::Estimate;
use crate::model::flags::{Flags, MIN_CASES};
use crate::model::serial::SerialInterval;
use crate::model::series::{Series, tidy};

pub(super) const RAW: Definition = Definition {
    name: "wallinga-teunis",
    label: "Wallinga-Teunis",
    windowed: true,
    estimate: |series, interval, window| estimate(series, interval, window, false),
};

pub(super) const CORRECTED: Definition = Definition {
    name: "wallinga-teunis-corrected",
    label: "W-T corrected",
    windowed: true,
    estimate: |series, interval, window| estimate(series, interval, window, true),
};

/// A window's tail is incomplete until this share of its infectees has had time to appear.
const ENOUGH_SEEN_RAW: f64 = 0.95;
const ENOUGH_SEEN_CORRECTED: f64 = 0.2;

/// The number of cases that some infectors have infected so far.
#[derive(Default)]
struct Offspring {
    mean: f64,
    variance: f64,
}

fn estimate(
    series: &Series,
    interval: &SerialInterval,
    window: usize,
    corrected: bool,
) -> Vec<Estimate> {
    let cases = series.cases();
    let last_day = series.len() - 1;
    let infectiousness = interval.infectiousness(cases, series.len());
    let covered = interval.cumulative();
    let mature = first_mature_window(series, interval, window);
    let affected = first_affected_by_late_reports(series, interval);
    let enough_seen = if corrected {
        ENOUGH_SEEN_CORRECTED
    } else {
        ENOUGH_SEEN_RAW
    };
    let one_window = |first: usize| {
        let infectors = &cases[first..first + window];
        let total = tidy(infectors.iter().sum());
        let seen: f64 = infectors
            .iter()
            .enumerate()
            .map(|(i, count)| count * covered(last_day - first - i))
            .sum();
        if total == 0.0 || (corrected && seen == 0.0) {
            return None;
        }
        let offspring = offspring(series, interval, &infectiousness, first, infectors);
        let share_seen = seen / total;
        let mut variance = offspring.variance;
        if corrected {
            // Those seen so far are a binomial share of all the infectees to come.
            variance += offspring.mean * (1.0 - share_seen).max(0.0);
        }
        let infectors_counted = if corrected { seen } else { total };
        let mean = offspring.mean / infectors_counted;
        let sd = variance.sqrt() / infectors_counted;
        let doubts = Flags::FEW_CASES.when(total < MIN_CASES)
            | Flags::EARLY.when(first < mature)
            | Flags::PROVISIONAL.when(first + window > affected)
            | Flags::INCOMPLETE_TAIL.when(share_seen < enough_seen);
        let date = series.date(first + window - 1);
        Some(Estimate::from_moments(date, mean, sd, doubts))
    };
    (1..=series.len().saturating_sub(window))
        .filter_map(one_window)
        .collect()
}

/// The first day whose infectees are undercounted by reports still to come; the length of `series`
/// if none is.
fn first_affected_by_late_reports(series: &Series, interval: &SerialInterval) -> usize {
    let provisional = series.first_provisional();
    if provisional < series.len() {
        provisional.saturating_sub(interval.lag_covering(0.5))
    } else {
        series.len()
    }
}

/// The mean and variance of the number of cases infected by `infectors`, whose first day is
/// `first`. Each later day's cases pick their infectors independently, so each day adds a binomial.
fn offspring(
    series: &Series,
    interval: &SerialInterval,
    infectiousness: &[f64],
    first: usize,
    infectors: &[f64],
) -> Offspring {
    let reach = (infectors.len() + interval.weights().len()).min(series.len() - first);
    let theirs = interval.infectiousness(infectors, reach);
    let mut offspring = Offspring::default();
    for (day, theirs) in (first..).zip(theirs) {
        if theirs > 0.0 {
            let share = (theirs / infectiousness[day]).min(1.0);
            let infected = series.local(day) * share;
            offspring.mean += infected;
            offspring.variance += infected * (1.0 - share);
        }
    }
    offspring
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::fixtures::{covid, seeded, series};
    use crate::model::rt::Method;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(64))]
        #[test]
        fn every_case_with_a_possible_infector_is_counted_once(
            counts in prop::collection::vec(prop_oneof![Just(0), 0..500], 2..60)) {
            let cases: Vec<f64> = std::iter::once(0).chain(counts).map(f64::from).collect();
            let series = series(&cases);
            let interval = SerialInterval::from_weights(&[0.0, 1.0, 2.0, 1.0]).unwrap();
            let daily = Method::WALLINGA_TEUNIS.estimate(&series, &interval, 1);
            let infectees = |day: &Estimate| day.mean * cases[series.day_of(day.date).unwrap()];
            let attributed: f64 = daily.iter().map(infectees).sum();
            let has_infector = |day: &usize| {
                cases[day.saturating_sub(3)..*day].iter().any(|count| *count > 0.0)
            };
            let infected: f64 = (0..cases.len()).filter(has_infector).map(|day| cases[day]).sum();
            prop_assert!((attributed - infected).abs() < 1e-6);
        }
    }

    #[test]
    fn on_a_flat_epidemic_the_raw_tail_collapses_and_the_corrected_one_does_not() {
        let flat = series(&[1e6; 80]);
        let latest = |method: Method| *method.estimate(&flat, &covid(), 7).last().unwrap();
        let raw = latest(Method::WALLINGA_TEUNIS);
        let corrected = latest(Method::WALLINGA_TEUNIS_CORRECTED);
        assert!(raw.mean < 0.3 && raw.doubts.contains(Flags::INCOMPLETE_TAIL));
        assert!((corrected.mean - 1.0).abs() < 1e-6 && !corrected.is_doubtful());
    }
}

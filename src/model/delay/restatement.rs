//! Editions that move old counts far more than editions do: a restatement, or one laboratory's
//! backlog. They teach no delay, so the editions before them are revised to agree with them.

use super::triangle::ReportingTriangle;
use crate::stats::sample::{self, Sorted};

/// Added to a count before its relative change is taken, so that stray cases count for little.
const FEW_CASES: f64 = 10.0;

/// Editions usually depart from their median by this quantile of their departures, which is high
/// enough to allow for a weekday on which old cases are entered.
const USUAL_QUANTILE: f64 = 0.85;

/// An edition is as likely as not a restatement at this many times that departure, plus this many
/// periods' worth of cases.
const USUAL_TIMES: f64 = 4.0;
const LEAST_DEPARTURE: f64 = 0.5;

/// A smaller probability of a restatement changes nothing worth the work.
const NEGLIGIBLE: f64 = 0.01;

/// Carries each restatement in `triangle` back into the editions before it, as far as it probably
/// is one.
pub fn carry_back(triangle: &mut ReportingTriangle) {
    let probabilities = probabilities(triangle);
    if probabilities
        .iter()
        .all(|probability| *probability < NEGLIGIBLE)
    {
        return;
    }
    let usual_factors = median_development(triangle, &probabilities);
    // For each age of the edition in hand, the cases that later restatements have added to it.
    let mut added = vec![0.0; triangle.oldest + 1];
    let mut later = triangle.row(triangle.editions() - 1).to_vec();
    for (edition, probability) in probabilities.into_iter().enumerate().rev() {
        let as_published = triangle.row(edition).to_vec();
        for (age, usual) in usual_factors.iter().enumerate() {
            let beyond_usual = later[age + 1] - as_published[age] * usual;
            added[age] = (added[age + 1] + probability * beyond_usual) / usual;
            triangle.row_mut(edition)[age] = (as_published[age] + added[age]).max(0.0);
        }
        later = as_published;
    }
}

/// For each edition but the first, the probability that it is a restatement.
fn probabilities(triangle: &ReportingTriangle) -> Vec<f64> {
    let periods_worth = |edition: usize| -> f64 {
        let pairs = triangle
            .row(edition - 1)
            .iter()
            .zip(&triangle.row(edition)[1..]);
        pairs
            .map(|(before, after)| (after - before) / (before.midpoint(*after) + FEW_CASES))
            .sum()
    };
    let movements: Vec<f64> = (1..triangle.editions()).map(periods_worth).collect();
    let median = sample::median(movements.iter().copied());
    let departures: Vec<f64> = movements
        .iter()
        .map(|movement| (movement - median).abs())
        .collect();
    // The largest is left out, so that among few editions it does not set its own bound.
    let largest = sample::peak(&departures);
    let others = departures
        .iter()
        .copied()
        .filter(|departure| *departure < largest);
    let bound = USUAL_TIMES * Sorted::new(others).quantile(USUAL_QUANTILE) + LEAST_DEPARTURE;
    let probability = |departure: &f64| 1.0 - (1.0 + (departure / bound).powi(6)).recip();
    departures.iter().map(probability).collect()
}

/// For each age, the median factor by which a count grows to the next, in the editions that these
/// `probabilities` do not take for restatements.
fn median_development(triangle: &ReportingTriangle, probabilities: &[f64]) -> Vec<f64> {
    let ordinary = (1..triangle.editions()).filter(|edition| probabilities[edition - 1] < 0.5);
    let at_age = |age: usize| {
        let pairs = ordinary.clone().map(|edition| {
            (
                triangle.row(edition - 1)[age],
                triangle.row(edition)[age + 1],
            )
        });
        let factors = pairs
            .filter(|(before, after)| before.min(*after) > 0.0)
            .map(|(before, after)| after / before);
        Some(sample::median(factors))
            .filter(|factor| *factor > 0.0)
            .unwrap_or(1.0)
    };
    (0..triangle.oldest).map(at_age).collect()
}

//! A file that starts on some report date, and has of earlier periods only the cases that came late.
//!
//! Those periods are all that can show long delays while report dates are few. The cases that they
//! had before the first report date are imputed, so that the chain ladder can learn from them.

use super::triangle::ReportingTriangle;
use crate::stats::sample;

/// The arrivals of at most this many editions after the first tell what came before it.
const OPENING_EDITIONS: usize = 21;

/// A period lacks too many of its cases to be of use from this share.
const MOST_LACKING: f64 = 0.15;

/// Imputes the cases that `triangle` lacks because they were reported before its first edition.
/// Gives the age in that edition from which periods lack a good part of theirs, if any do.
///
/// Reports are taken to have come before the first edition as they did soon after it. The first
/// edition may hold some of those, or all: a file can also open with all that was known by then.
pub fn impute(triangle: &mut ReportingTriangle) -> Option<usize> {
    let arrivals = mean_arrivals(triangle);
    let before_first_edition = arrivals.iter().scan(0.0, |sum, arrived| {
        *sum += arrived;
        Some(*sum - arrived)
    });
    // No period is imputed that is older than all with a case.
    let oldest_with_cases = (0..=triangle.oldest).rfind(|age| triangle.latest(0, *age).0 > 0.0)?;
    let expected: Vec<f64> = before_first_edition.take(oldest_with_cases + 1).collect();
    let on_its_own_day: f64 = arrivals[..=oldest_with_cases].iter().sum();
    let held = (triangle.row(0).iter().sum::<f64>() - on_its_own_day).max(0.0);
    let lacking = (1.0 - held / expected.iter().sum::<f64>()).max(0.0);

    for edition in 0..triangle.editions() {
        let counts = triangle.row_mut(edition).iter_mut().skip(edition);
        for (count, expected) in counts.zip(&expected) {
            *count += lacking * expected;
        }
    }
    let whole: f64 = arrivals.iter().sum();
    expected
        .iter()
        .position(|expected| lacking * expected > MOST_LACKING * whole)
}

/// The mean number of cases that arrived at each age, in the editions soon after the first.
fn mean_arrivals(triangle: &ReportingTriangle) -> Vec<f64> {
    let editions = 1..triangle.editions().min(OPENING_EDITIONS + 1);
    let at_age = |age: usize| {
        let arrived = editions.clone().map(|edition| {
            let before = age
                .checked_sub(1)
                .map_or(0.0, |age| triangle.row(edition - 1)[age]);
            triangle.row(edition)[age] - before
        });
        sample::mean(&arrived.collect::<Vec<_>>()).max(0.0)
    };
    (0..=triangle.oldest).map(at_age).collect()
}

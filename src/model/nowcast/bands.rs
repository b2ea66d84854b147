//! Delays in bands that widen with age, since long delays are rare and differ little from one day to the next.

use std::ops::Range;

/// A band is this many times narrower than the delay at which it starts, and at least one period wide.
const NARROWNESS: usize = 4;

/// The bands that cover the delays from 1 to `longest`.
pub fn up_to(longest: usize) -> Vec<Range<usize>> {
    let from = |first: usize| {
        (first <= longest).then(|| first..(first + (first / NARROWNESS).max(1)).min(longest + 1))
    };
    std::iter::successors(from(1), |band| from(band.end)).collect()
}

//! Delays in bands that widen with age, since long delays are rare and differ little from one day
//! to the next.

use std::ops::Range;

/// The longest delay that is learnt, in days.
pub const LONGEST_DELAY: usize = 120;

/// A band is this many times narrower than the delay at which it starts, and at least one period
/// wide.
const NARROWNESS: usize = 4;

/// The bands that cover the delays from 1 to `longest`.
pub fn up_to(longest: usize) -> Vec<Range<usize>> {
    let mut bands = Vec::new();
    let mut first = 1;
    while first <= longest {
        let width = (first / NARROWNESS).max(1);
        let end = (first + width).min(longest + 1);
        bands.push(first..end);
        first = end;
    }
    bands
}

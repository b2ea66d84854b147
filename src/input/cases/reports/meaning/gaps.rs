//! What a period without a row means.

use crate::input::cases::reports::report::Report;

/// Whether `regions` of new cases have a row only where there were any: there are gaps, and counts
/// so small that some would have been zero, yet none is.
pub fn lists_only_days_with_cases(regions: &[&[Report]]) -> bool {
    const LEAST_ROWS: usize = 8;
    const SMALL: f64 = 2.0;
    let reports = || regions.iter().flat_map(|reports| reports.iter());
    if reports().any(|report| report.count == 0.0) {
        return false;
    }
    let rows = reports().count();
    let is_small = |report: &&Report| (1.0..=SMALL).contains(&report.count);
    let small = reports().filter(is_small).count();
    let steps = regions.iter().flat_map(|reports| reports.windows(2));
    let gaps = steps
        .filter(|pair| pair[1].period > pair[0].period + 1)
        .count();
    rows >= LEAST_ROWS && gaps >= 2 && 20 * small >= rows && 5 * small >= gaps
}

//! Running totals that begin again from zero.

use crate::input::cases::calendar::Calendar;
use crate::input::cases::reports::report::{Report, Rows, latest};
use rayon::prelude::*;
use std::collections::BTreeSet;

/// Running totals may have begun again where together they fall below this share of at least so
/// many cases.
const RESTART_SHARE: f64 = 0.3;
const RESTART_CASES: f64 = 10.0;

/// After this many days without a report, a region's running total may be that of an outbreak that
/// is over.
pub const LULL_DAYS: usize = 28;

/// The periods in which the running totals that are reported fall together, to a fraction of what
/// they were. Cases that one region hands to another do not do that.
pub fn restarts(rows: &[Rows], calendar: Calendar) -> Vec<u32> {
    let regions = latest(rows);
    let steps = regions
        .par_iter()
        .flat_map_iter(|reports| reports.windows(2));
    let falls = steps.filter(|pair| pair[1].count < RESTART_SHARE * pair[0].count);
    let periods: BTreeSet<u32> = falls.map(|pair| pair[1].period).collect();
    periods
        .into_par_iter()
        .filter(|period| fall_together(&regions, *period, calendar))
        .collect()
}

/// Whether the running totals of `regions` together fall to a fraction in `period`.
fn fall_together(regions: &[&[Report]], period: u32, calendar: Calendar) -> bool {
    let is_readable = |report: &&Report| !report.count.is_nan();
    let mut before = 0.0;
    let mut after = 0.0;
    for reports in regions {
        let at = reports.partition_point(|report| report.period < period);
        let mut earlier = reports[..at].iter().rev().filter(is_readable);
        let Some(last) = earlier.next() else { continue };
        // One total that was too high is no level to fall from.
        let level = match earlier.next() {
            Some(report) => report.count.min(last.count),
            None => last.count,
        };
        let now = reports
            .get(at)
            .filter(|report| report.period == period && is_readable(report));
        let silent_days = (period - last.period) as usize * calendar.cadence.days();
        if now.is_some() || silent_days < LULL_DAYS {
            before += level;
            after += now.map_or(level, |report| report.count);
        }
    }
    before >= RESTART_CASES && after < RESTART_SHARE * before
}

//! Running totals that begin again from zero.

use crate::input::cases::calendar::Calendar;
use crate::input::cases::reports::report::{RegionRows, Report, latest};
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
pub fn restarts(rows: &[RegionRows], calendar: Calendar) -> Vec<u32> {
    let regions = latest(rows);
    let steps = regions
        .par_iter()
        .flat_map_iter(|reports| reports.windows(2));
    let falls = steps.filter(|pair| pair[1].count < RESTART_SHARE * pair[0].count);
    let periods: BTreeSet<u32> = falls.map(|pair| pair[1].period).collect();
    let mut sums = vec![[0.0; 2]; periods.len()];
    for reports in &regions {
        for (period, [before, after]) in periods.iter().zip(&mut sums) {
            let [level, now] = step_into(reports, *period, calendar).unwrap_or_default();
            *before += level;
            *after += now;
        }
    }
    let falls_together =
        |[before, after]: [f64; 2]| before >= RESTART_CASES && after < RESTART_SHARE * before;
    let restarted = periods
        .into_iter()
        .zip(sums)
        .filter(|(_, sums)| falls_together(*sums));
    restarted.map(|(period, _)| period).collect()
}

/// A region's running total before `period` and in it. `None` if it is not reporting then.
fn step_into(reports: &[Report], period: u32, calendar: Calendar) -> Option<[f64; 2]> {
    let is_readable = |report: &&Report| !report.count.is_nan();
    let at = reports.partition_point(|report| report.period < period);
    let mut earlier = reports[..at].iter().rev().filter(is_readable);
    let last = earlier.next()?;
    // One total that was too high is no level to fall from.
    let level = earlier
        .next()
        .map_or(last.count, |report| report.count.min(last.count));
    let now = reports
        .get(at)
        .filter(|report| report.period == period && is_readable(report));
    let silent_days = (period - last.period) as usize * calendar.cadence.days();
    (now.is_some() || silent_days < LULL_DAYS)
        .then(|| [level, now.map_or(level, |report| report.count)])
}

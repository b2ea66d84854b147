//! Telling new cases from running totals, and absent rows from missing ones.

use super::options::Counts;
use super::reports::Report;
use super::vocabulary;
use crate::input::columns::Column;
use crate::input::text::quoted;
use crate::input::{InputError, Notes, Result};
use crate::stats::{normal, sample};

/// How the values of all regions move from one report to the next.
#[derive(Debug, Default)]
struct Movement {
    rises: usize,
    /// Each fall, as a share of the value before it.
    falls: Vec<f64>,
    /// The falls that chance alone would have produced, were these new cases.
    expected_falls: f64,
    /// Rises that continue a curve too smoothly to have been counted.
    smooth_rises: usize,
    negatives: usize,
    /// The sum of all rises, and of all falls.
    climbed: f64,
    dropped: f64,
    /// The sum of each region's last value, and of its value seven reports before.
    ends: [f64; 2],
}

impl Movement {
    fn of<'a>(regions: impl Iterator<Item = &'a [Report]>) -> Self {
        let mut movement = Self::default();
        for reports in regions {
            let values: Vec<f64> = reports.iter().map(|report| report.count).filter(|count| !count.is_nan()).collect();
            movement.negatives += values.iter().filter(|value| **value < 0.0).count();
            movement.ends[0] += values.last().unwrap_or(&0.0);
            movement.ends[1] += values.get(values.len().saturating_sub(8)).unwrap_or(&0.0);
            for i in 1..values.len() {
                let (before, change) = (values[i - 1], values[i] - values[i - 1]);
                movement.rises += usize::from(change > 0.0);
                movement.climbed += change.max(0.0);
                movement.dropped -= change.min(0.0);
                if change < 0.0 {
                    movement.falls.push(-change / before.abs().max(1.0));
                }
                // A few hundred are proof enough, and a national file has a hundred thousand.
                if before > 0.0 && movement.expected_falls < 400.0 + 8.0 * movement.falls.len() as f64 {
                    let near = &values[i.saturating_sub(3)..(i + 3).min(values.len())];
                    let pace = (near[near.len() - 1] - near[0]).max(0.0) / (near.len() - 1) as f64;
                    movement.expected_falls +=
                        normal::cdf(-(pace + 0.5) / (2.0 * (before + (0.03 * before).powi(2))).sqrt());
                }
                if i >= 3 && change > 0.0 {
                    let third_difference = values[i] - 3.0 * before + 3.0 * values[i - 2] - values[i - 3];
                    movement.smooth_rises +=
                        usize::from(change >= 4.0 && third_difference.abs() <= (0.02 * change).max(2.0));
                }
            }
        }
        movement
    }

    fn verdict(&self) -> Option<Counts> {
        let (falls, changes) = (self.falls.len() as f64, (self.falls.len() + self.rises) as f64);
        let deep = sample::median(self.falls.iter().copied()) >= 0.1;
        let falls_often = (falls >= 2.0 && falls >= 0.2 * changes) || (deep && falls >= 0.1 * changes);
        // A small running total that is corrected now and then falls deeply too, but far less than new cases would.
        let only_corrected = self.dropped < 0.25 * self.climbed && falls < 0.35 * self.expected_falls;
        // While growth is exponential, new cases hardly fall either, so more evidence is needed.
        let evidence_needed = if self.ends[0] > 1.5 * self.ends[1] { 12.0 } else { 3.5 };
        if (falls_often && !only_corrected) || self.negatives as f64 > 0.01 * changes {
            Some(Counts::Daily)
        } else if self.rises >= 3
            && self.expected_falls >= evidence_needed
            && falls <= 0.25 * self.expected_falls
            && 3 * self.smooth_rises < 2 * self.rises
        {
            Some(Counts::Cumulative)
        } else {
            None
        }
    }
}

/// Decides from the header of the count `columns` and from the values. Only values up to the period `until` are used,
/// if they suffice.
pub fn decide(
    regions: &[&[Report]],
    until: Option<u32>,
    columns: &[&Column],
    has_running_total: bool,
    notes: &mut Notes,
) -> Result<Counts> {
    let says = |vocabulary: &str| !columns.is_empty() && columns.iter().all(|column| column.says(vocabulary));
    let what = columns.first().map_or("the counts".into(), |column| format!("the counts in {}", quoted(&column.name)));
    // A few hundred regions, spread over the file, tell as much as thousands.
    let regions: Vec<&[Report]> = regions.iter().copied().step_by(regions.len() / 200 + 1).collect();
    let early = until.map(|until| {
        Movement::of(regions.iter().map(|reports| &reports[..reports.partition_point(|report| report.period <= until)]))
    });
    let movement = early
        .filter(|early| early.rises + early.falls.len() >= 20 && early.verdict().is_some())
        .unwrap_or_else(|| Movement::of(regions.iter().copied()));
    let ask = |cause: &str| {
        Err(InputError::new(format!(
            "{what} {cause}. Give --counts daily if they are new cases, or --counts cumulative if they are running \
             totals"
        )))
    };
    let is_cumulative = says(vocabulary::CUMULATIVE) || (says("to") && says("date"));
    match movement.verdict() {
        Some(Counts::Daily) if is_cumulative && movement.falls.len() > 3 => {
            ask("are called cumulative, but often fall")
        }
        _ if is_cumulative => Ok(Counts::Cumulative),
        Some(Counts::Cumulative)
            if says(vocabulary::DAILY) && movement.expected_falls >= 15.0 && movement.rises >= 20 =>
        {
            notes.warn(
                "The counts are called new, but hardly ever fall. Give --counts cumulative if they are running totals.",
            );
            Ok(Counts::Daily)
        }
        _ if says(vocabulary::DAILY) => Ok(Counts::Daily),
        Some(counts) => Ok(counts),
        None if says(vocabulary::TOTAL) && movement.falls.is_empty() => Ok(Counts::Cumulative),
        None if has_running_total => Ok(Counts::Daily),
        None if movement.rises == 0 => {
            if regions.iter().any(|reports| reports.len() > 1 && reports[0].count > 0.0) && movement.falls.is_empty() {
                notes.warn(
                    "The counts never change, and are taken as new cases. Give --counts cumulative if they are \
                     running totals.",
                );
            }
            Ok(Counts::Daily)
        }
        None => ask("mostly rise, so they may be either new cases or running totals"),
    }
}

/// Whether `regions` of new cases have a row only where there were any: there are gaps, and counts so small that some
/// would have been zero, yet none is.
pub fn lists_only_days_with_cases(regions: &[&[Report]]) -> bool {
    const LEAST_ROWS: usize = 8;
    const SMALL: f64 = 2.0;
    let reports = || regions.iter().flat_map(|reports| reports.iter());
    if reports().any(|report| report.count == 0.0) {
        return false;
    }
    let rows = reports().count();
    let small = reports().filter(|report| (1.0..=SMALL).contains(&report.count)).count();
    let gaps = regions
        .iter()
        .flat_map(|reports| reports.windows(2))
        .filter(|pair| pair[1].period > pair[0].period + 1)
        .count();
    rows >= LEAST_ROWS && gaps >= 2 && 20 * small >= rows && 5 * small >= gaps
}

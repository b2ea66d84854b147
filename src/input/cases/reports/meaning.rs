//! What a file's counts mean: cases or something else, new or running, and what an absent row says.

use super::movement::Movement;
use super::report::{Report, Rows};
use crate::input::cases::account::{Account, Fate};
use crate::input::cases::calendar::Calendar;
use crate::input::cases::options::CaseOptions;
use crate::input::cases::reading::{Reading, Stamp, vocabulary};
use crate::input::cells::words::{is_in, words};
use crate::input::choice::{Choice, Counts, Gaps};
use crate::input::columns::Heading;
use crate::input::{InputError, Notes, Result};
use crate::text::quoted;
use std::collections::BTreeMap;

/// Running totals may have begun again where together they fall below this share of at least so many cases.
const RESTART_SHARE: f64 = 0.3;
const RESTART_CASES: f64 = 10.0;

/// After this many days without a report, a region's running total may be that of an outbreak that is over.
pub const LULL_DAYS: usize = 28;

fn latest(rows: &[Rows]) -> Vec<&[Report]> {
    rows.iter()
        .filter_map(|rows| Some(&rows.reports.as_ref().ok()?.latest[..]))
        .collect()
}

/// Rows called "Deaths" or "Tests" beside others are no regions, and must not be added to the cases.
pub fn check_measures(rows: &[Rows], reading: &Reading) -> Result<()> {
    let is_measure = |name: &&String| {
        words(name)
            .last()
            .is_some_and(|word| is_in(word, vocabulary::OTHER_MEASURES))
    };
    for (level, column) in reading
        .regions
        .iter()
        .enumerate()
        .filter(|_| rows.len() > 1)
    {
        let names = || rows.iter().filter_map(|rows| rows.path.get(level));
        let Some(measure) = names().find(is_measure) else {
            continue;
        };
        let says_cases = |name: &&String| {
            words(name)
                .iter()
                .any(|word| is_in(word, vocabulary::CASES))
        };
        let others = || names().filter(|name| !is_measure(name));
        let keep = others()
            .find(says_cases)
            .or(others().next())
            .map(|name| Choice::Keep(column.name.clone(), name.clone()));
        let remedy = keep.as_ref().map_or(
            "Give --count-col to read them all the same".into(),
            |keep| format!("Keep the cases, as in {keep}"),
        );
        return Err(InputError::new(format!(
            "the rows called {} are not cases. {remedy}",
            quoted(measure)
        ))
        .answered_by(keep));
    }
    Ok(())
}

/// Whether the counts are new cases or running totals.
pub fn counts(
    rows: &[Rows],
    reading: &Reading,
    options: &CaseOptions,
    calendar: Calendar,
    notes: &mut Notes,
) -> Result<Counts> {
    if !reading.is_line_list
        && reading.is_stamped(Stamp::Report)
        && options.counts == Some(Counts::Cumulative)
    {
        return Err(InputError::new(
            "rows with report dates add to their date, so they cannot be running totals. If each row replaces its \
             date's count, give that column to --edition-col",
        ));
    }
    if reading.is_additions() {
        return Ok(Counts::Daily);
    }
    let until = options.as_of.and_then(|date| calendar.period_by(date));
    let counts = match options.counts {
        Some(counts) => counts,
        None => decide(
            &latest(rows),
            until,
            reading.count_columns(),
            reading.clues.has_running_total,
            notes,
        )?,
    };
    notes.info(match counts {
        Counts::Daily => "The counts are read as new cases (--counts).",
        Counts::Cumulative => "The counts are read as cumulative totals (--counts).",
    });
    Ok(counts)
}

/// What a period without a row means, where it is not `given`.
pub fn gaps(
    rows: &[Rows],
    given: Option<Gaps>,
    counts: Counts,
    account: &Account,
    notes: &mut Notes,
) -> Option<Gaps> {
    let has_blanks = account.of(Fate::Blank).cells > 0;
    if given.is_none()
        && counts == Counts::Daily
        && !has_blanks
        && lists_only_days_with_cases(&latest(rows))
    {
        notes.info("The file lists only the days with cases, so the others had none (--gaps).");
        return Some(Gaps::Zero);
    }
    given
}

/// The periods in which the running totals that are reported fall together, to a fraction of what they were.
/// Cases that one region hands to another do not do that.
pub fn restarts(rows: &[Rows], calendar: Calendar) -> Vec<u32> {
    let regions = latest(rows);
    let steps = regions.iter().flat_map(|reports| reports.windows(2));
    let falls = steps.filter(|pair| pair[1].count < RESTART_SHARE * pair[0].count);
    let mut totals: BTreeMap<u32, [f64; 2]> =
        falls.map(|pair| (pair[1].period, [0.0; 2])).collect();
    for (period, [before, after]) in &mut totals {
        for reports in &regions {
            let at = reports.partition_point(|report| report.period < *period);
            let mut earlier = reports[..at]
                .iter()
                .rev()
                .filter(|report| !report.count.is_nan());
            let Some(last) = earlier.next() else { continue };
            // One total that was too high is no level to fall from.
            let level = earlier
                .next()
                .map_or(last.count, |report| report.count.min(last.count));
            let now = reports
                .get(at)
                .filter(|report| report.period == *period && !report.count.is_nan());
            if now.is_some()
                || (*period - last.period) as usize * calendar.cadence.days() < LULL_DAYS
            {
                *before += level;
                *after += now.map_or(level, |report| report.count);
            }
        }
    }
    totals
        .retain(|_, [before, after]| *before >= RESTART_CASES && *after < RESTART_SHARE * *before);
    totals.into_keys().collect()
}

/// Whether the companion column at `position` holds running totals: they rise often and hardly ever fall.
pub fn is_running_total(rows: &[Rows], position: usize) -> bool {
    const LEAST_RISES: usize = 8;
    let columns = rows
        .iter()
        .filter_map(|rows| rows.reports.as_ref().ok()?.companions.get(position));
    let (mut rises, mut falls) = (0, 0);
    for pair in columns.flat_map(|reports| reports.windows(2)) {
        rises += usize::from(pair[1].count > pair[0].count);
        falls += usize::from(pair[1].count < pair[0].count);
    }
    rises >= LEAST_RISES && 20 * falls < rises
}

/// Decides from the header of the count `columns` and from the values. Only values up to the period `until` are used,
/// if they suffice.
fn decide(
    regions: &[&[Report]],
    until: Option<u32>,
    columns: &[Heading],
    has_running_total: bool,
    notes: &mut Notes,
) -> Result<Counts> {
    let says = |vocabulary: &str| {
        !columns.is_empty() && columns.iter().all(|column| column.says(vocabulary))
    };
    let what = columns.first().map_or("the counts".into(), |column| {
        format!("the counts in {}", quoted(&column.name))
    });
    // A few hundred regions, spread over the file, tell as much as thousands.
    let regions: Vec<&[Report]> = regions
        .iter()
        .copied()
        .step_by(regions.len() / 200 + 1)
        .collect();
    let early =
        until.map(|until| {
            Movement::of(regions.iter().map(|reports| {
                &reports[..reports.partition_point(|report| report.period <= until)]
            }))
        });
    let movement = early
        .filter(|early| early.rises + early.falls.len() >= 20 && early.verdict().is_some())
        .unwrap_or_else(|| Movement::of(regions.iter().copied()));
    let ask = |cause: &str, likelier: Counts| {
        Err(InputError::new(format!(
            "{what} {cause}. Give --counts daily if they are new cases, or --counts cumulative if they are running \
             totals"
        ))
        .answered_by([Choice::Counts(likelier)]))
    };
    let is_cumulative = says(vocabulary::CUMULATIVE) || (says("to") && says("date"));
    let hardly_falls = 10 * movement.falls.len() <= movement.rises;
    match movement.verdict() {
        Some(Counts::Daily) if is_cumulative && movement.falls.len() > 3 => {
            ask("are called cumulative, but often fall", Counts::Daily)
        }
        _ if is_cumulative => Ok(Counts::Cumulative),
        Some(Counts::Cumulative)
            if says(vocabulary::DAILY)
                && movement.expected_falls >= 15.0
                && movement.rises >= 20 =>
        {
            notes.warn(
                "The counts are called new, but hardly ever fall. Give --counts cumulative if they are running totals.",
            );
            Ok(Counts::Daily)
        }
        _ if says(vocabulary::DAILY) => Ok(Counts::Daily),
        Some(counts) => Ok(counts),
        None if says(vocabulary::TOTAL) && hardly_falls => Ok(Counts::Cumulative),
        None if has_running_total => Ok(Counts::Daily),
        None if movement.rises == 0 => {
            if regions
                .iter()
                .any(|reports| reports.len() > 1 && reports[0].count > 0.0)
                && movement.falls.is_empty()
            {
                notes.warn(
                    "The counts never change, and are taken as new cases. Give --counts cumulative if they are \
                     running totals.",
                );
            }
            Ok(Counts::Daily)
        }
        None if movement.is_a_trickle() => {
            notes.warn("The counts are few and never fall, and are taken as running totals. Give --counts daily if they are new cases.");
            Ok(Counts::Cumulative)
        }
        None => {
            let likelier = if hardly_falls {
                Counts::Cumulative
            } else {
                Counts::Daily
            };
            ask(
                "mostly rise, so they may be either new cases or running totals",
                likelier,
            )
        }
    }
}

/// Whether `regions` of new cases have a row only where there were any: there are gaps, and counts so small that some
/// would have been zero, yet none is.
fn lists_only_days_with_cases(regions: &[&[Report]]) -> bool {
    const LEAST_ROWS: usize = 8;
    const SMALL: f64 = 2.0;
    let reports = || regions.iter().flat_map(|reports| reports.iter());
    if reports().any(|report| report.count == 0.0) {
        return false;
    }
    let rows = reports().count();
    let small = reports()
        .filter(|report| (1.0..=SMALL).contains(&report.count))
        .count();
    let gaps = regions
        .iter()
        .flat_map(|reports| reports.windows(2))
        .filter(|pair| pair[1].period > pair[0].period + 1)
        .count();
    rows >= LEAST_ROWS && gaps >= 2 && 20 * small >= rows && 5 * small >= gaps
}

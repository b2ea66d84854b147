//! What a file's counts mean: cases or a rate, new or running, where running totals begin again, and
//! what an absent row says.

use crate::input::cases::calendar::Calendar;
use crate::input::cases::mapping::{ColumnMapping, Stamp};
use crate::input::cases::options::CaseOptions;
use crate::input::cases::reports::report::{
    CompanionValues, RegionRows, Report, Reports, latest, up_to,
};
use crate::input::choice::{Choice, Counts, Duplicates};
use crate::input::columns::{ColumnHeader, vocabulary};
use crate::input::{InputError, Notes, Result};
use crate::stats::{normal, sample};
use crate::text::quoted;
use rayon::prelude::*;
use std::collections::BTreeSet;

/// A few hundred regions, spread over the file, tell as much as thousands.
const TELLING_REGIONS: usize = 200;

/// This many first values tell whether they have decimals, and a percentage is at most the second.
const TELLING_VALUES: usize = 10_000;
const HIGHEST_PERCENTAGE: f64 = 100.0;

/// This many changes are enough to go by.
const TELLING_CHANGES: usize = 20;

/// Counts that are called new draw a warning if they hardly fall where this many falls were due.
const STEADY_EXPECTED_FALLS: f64 = 15.0;

/// Whether the counts are new cases or running totals.
pub fn counts(
    rows: &[RegionRows],
    mapping: &ColumnMapping,
    options: &CaseOptions,
    calendar: Calendar,
    notes: &mut Notes,
) -> Result<Counts> {
    if !mapping.is_line_list
        && mapping.is_stamped(Stamp::Report)
        && options.counts == Some(Counts::Cumulative)
    {
        return Err(InputError::new(
            "rows with report dates add to their date, so they cannot be running totals. If each \
             row replaces its date's count, give that column to --edition-col",
        ));
    }
    if options.is_of_rate()
        && (mapping.is_additions() || options.duplicates == Some(Duplicates::Sum))
    {
        return Err(InputError::new(
            "a rate cannot be added up, as --line-list, --report-col and --duplicates sum would \
             do. Give --duplicates mean for several samples of one day, or --edition-col for \
             revisions",
        ));
    }
    if mapping.is_additions() {
        return Ok(Counts::Daily);
    }
    if options.counts.is_none() {
        refuse_a_rate(rows, mapping)?;
    }
    let until = options.as_of.and_then(|date| calendar.period_by(date));
    let counts = match options.counts {
        Some(counts) => counts,
        None => decide(
            &latest(rows),
            until,
            mapping.count_columns(),
            mapping.clues.has_running_total,
            notes,
        )
        .map_err(|question| or_a_rate(question, rows))?,
    };
    notes.info(match counts {
        Counts::Daily => "The counts are read as new cases (--counts).",
        Counts::Cumulative => "The counts are read as cumulative totals (--counts).",
        Counts::Rate => "The values are read as a rate (--counts), and are never added up.",
    });
    Ok(counts)
}

/// Whether the values of `rows` are small, and most have decimals.
fn look_like_percentages(rows: &[RegionRows]) -> bool {
    let first = rows
        .iter()
        .filter_map(RegionRows::usable)
        .flat_map(Reports::counts)
        .take(TELLING_VALUES);
    let values: Vec<f64> = first.filter(|value| *value != 0.0).collect();
    let fractions = values.iter().filter(|value| value.fract() != 0.0).count();
    2 * fractions > values.len() && sample::peak(&values) <= HIGHEST_PERCENTAGE
}

/// The `question` of what `rows` count, with a rate as its first answer if they look like one.
fn or_a_rate(question: InputError, rows: &[RegionRows]) -> InputError {
    if !look_like_percentages(rows) {
        return question;
    }
    let answers = [Counts::Rate, Counts::Daily, Counts::Cumulative].map(Choice::Counts);
    question
        .with_remedy(", or --counts rate if they are a percentage or a rate")
        .answered_by(answers)
}

/// Asks whether values are a rate, if they are called one, or are mostly fractions too small for
/// a mean of counts.
fn refuse_a_rate(rows: &[RegionRows], mapping: &ColumnMapping) -> Result<()> {
    let may_be_cases =
        mapping.counts_say(vocabulary::MOVING) || mapping.counts_say(vocabulary::CASES);
    let cause = if mapping.counts_say(vocabulary::RATE) {
        "are called a rate"
    } else if !may_be_cases && look_like_percentages(rows) {
        "are small and have decimals, as a percentage does"
    } else {
        return Ok(());
    };
    let message = format!(
        "the values {cause}. Give --counts rate for a percentage, a rate or a concentration, or \
         --counts daily if they are new cases"
    );
    Err(InputError::new(message).answered_by([Choice::Counts(Counts::Rate)]))
}

/// Whether the companion column at `position` holds running totals, which rise often and hardly ever
/// fall. `None` if it changes too seldom to tell.
pub fn is_running_total(rows: &[RegionRows], position: usize) -> Option<bool> {
    const LEAST_FALLS: usize = 3;
    const LEAST_RISES: usize = 8;
    let usable = rows.par_iter().filter_map(RegionRows::usable);
    let columns = usable.filter_map(|reports| reports.companions.get(position));
    let rises_and_falls = |column: &CompanionValues| {
        let steps = column.values().windows(2).map(|pair| pair[1] - pair[0]);
        steps.fold([0, 0], |[rises, falls], step| {
            [
                rises + usize::from(step > 0.0),
                falls + usize::from(step < 0.0),
            ]
        })
    };
    let [rises, falls] = columns
        .map(rises_and_falls)
        .reduce(|| [0, 0], |a, b| [a[0] + b[0], a[1] + b[1]]);
    if rises >= LEAST_RISES && 20 * falls < rises {
        return Some(true);
    }
    (falls >= LEAST_FALLS && 3 * falls > rises).then_some(false)
}

/// Decides from the header of the count `columns` and from the values. Only values up to the period
/// `until` are used, if they suffice.
fn decide(
    regions: &[&[Report]],
    until: Option<u32>,
    columns: &[ColumnHeader],
    has_running_total: bool,
    notes: &mut Notes,
) -> Result<Counts> {
    let says = |vocabulary: &str| {
        !columns.is_empty() && columns.iter().all(|column| column.says(vocabulary))
    };

    let stride = regions.len() / TELLING_REGIONS + 1;
    let regions: Vec<&[Report]> = regions.iter().copied().step_by(stride).collect();
    let movement = telling_movement(&regions, until);

    let is_cumulative = says(vocabulary::CUMULATIVE) || (says("to") && says("date"));
    let hardly_falls = 10 * movement.falls.len() <= movement.rises;
    let rises_steadily =
        movement.expected_falls >= STEADY_EXPECTED_FALLS && movement.rises >= TELLING_CHANGES;
    match movement.verdict() {
        Some(Counts::Daily) if is_cumulative && movement.falls.len() > 3 => Err(ask(
            columns,
            "are called cumulative, but often fall",
            Counts::Daily,
        )),
        _ if is_cumulative => Ok(Counts::Cumulative),
        Some(Counts::Cumulative) if says(vocabulary::DAILY) && rises_steadily => {
            notes.warn(
                "The counts are called new, but hardly ever fall. Give --counts cumulative if \
                 they are running totals.",
            );
            Ok(Counts::Daily)
        }
        _ if says(vocabulary::DAILY) => Ok(Counts::Daily),
        Some(counts) => Ok(counts),
        None if says(vocabulary::TOTAL) && hardly_falls => Ok(Counts::Cumulative),
        None if has_running_total => Ok(Counts::Daily),
        None if movement.rises == 0 => {
            if movement.falls.is_empty() && regions.iter().any(|reports| opens_with_cases(reports))
            {
                notes.warn(
                    "The counts never change, and are taken as new cases. Give --counts \
                     cumulative if they are running totals.",
                );
            }
            Ok(Counts::Daily)
        }
        None if movement.is_a_straight_line() => {
            notes.warn(
                "The counts rise by the same step each time, and are taken as new cases. Give \
                 --counts cumulative if they are running totals.",
            );
            Ok(Counts::Daily)
        }
        None if movement.is_a_trickle() => {
            notes.warn(
                "The counts are few and never fall, and are taken as running totals. Give \
                 --counts daily if they are new cases.",
            );
            Ok(Counts::Cumulative)
        }
        None => {
            let likelier = if hardly_falls {
                Counts::Cumulative
            } else {
                Counts::Daily
            };
            Err(ask(
                columns,
                "mostly rise, so they may be either new cases or running totals",
                likelier,
            ))
        }
    }
}

/// Whether there are several `reports`, and the first has cases.
fn opens_with_cases(reports: &[Report]) -> bool {
    reports.len() > 1 && reports[0].count > 0.0
}

/// The question of what the counts in `columns` are, with its `cause` and the `likelier` answer.
fn ask(columns: &[ColumnHeader], cause: &str, likelier: Counts) -> InputError {
    let what = match columns.first() {
        Some(column) => format!("the counts in {}", quoted(&column.name)),
        None => "the counts".into(),
    };
    let message = format!(
        "{what} {cause}. Give --counts daily if they are new cases, or --counts cumulative if \
         they are running totals"
    );
    let other = if likelier == Counts::Daily {
        Counts::Cumulative
    } else {
        Counts::Daily
    };
    InputError::new(message).answered_by([likelier, other].map(Choice::Counts))
}

/// How `regions` move up to the period `until` if that tells what they are, and otherwise in all.
fn telling_movement(regions: &[&[Report]], until: Option<u32>) -> StepStatistics {
    if let Some(until) = until {
        let early = StepStatistics::new(regions.iter().map(|reports| up_to(reports, until)));
        if early.rises + early.falls.len() >= TELLING_CHANGES && early.verdict().is_some() {
            return early;
        }
    }
    StepStatistics::new(regions.iter().copied())
}

/// The last values are compared with those this many reports before.
const LOOK_BACK: usize = 7;

/// A few hundred expected falls are proof enough, and a national file has a hundred thousand,
const ENOUGH_EXPECTED_FALLS: f64 = 400.0;
/// so they are added up only to that many, and this many more for each real fall.
const EXPECTED_PER_FALL: f64 = 8.0;

/// Beyond Poisson noise, new cases are taken to vary by this share of themselves.
const OVERDISPERSION: f64 = 0.03;

/// A fall by this share of the value is deep.
const DEEP_FALL: f64 = 0.1;

/// Running totals must have missed this many expected falls,
const EVIDENCE: f64 = 3.5;
/// or this many while the values grow by more than `FAST_GROWTH` times in `LOOK_BACK` reports,
/// since new cases then hardly fall either.
const EVIDENCE_IN_GROWTH: f64 = 12.0;
const FAST_GROWTH: f64 = 1.5;

/// How the values of all regions move from one report to the next.
#[derive(Debug, Default)]
pub struct StepStatistics {
    steps: usize,
    pub rises: usize,
    largest_rise: f64,
    /// Each fall, as a share of the value before it.
    pub falls: Vec<f64>,
    /// The falls that chance alone would have produced, were these new cases.
    pub expected_falls: f64,
    /// Rises that continue a curve too smoothly to have been counted.
    smooth_rises: usize,
    negatives: usize,
    /// The sum of all rises, and of all falls.
    climbed: f64,
    dropped: f64,
    /// The sum of each region's last value, and of its value `LOOK_BACK` reports before.
    last: f64,
    before_last: f64,
}

impl StepStatistics {
    pub fn new<'a>(regions: impl Iterator<Item = &'a [Report]>) -> Self {
        let mut movement = Self::default();
        for reports in regions {
            let counts = reports.iter().map(|report| report.count);
            let values: Vec<f64> = counts.filter(|count| !count.is_nan()).collect();
            movement.add_region(&values);
        }
        movement
    }

    fn add_region(&mut self, values: &[f64]) {
        self.negatives += values.iter().filter(|value| **value < 0.0).count();
        let earlier = values.len().saturating_sub(LOOK_BACK + 1);
        self.last += values.last().unwrap_or(&0.0);
        self.before_last += values.get(earlier).unwrap_or(&0.0);
        for at in 1..values.len() {
            self.add_step(values, at);
        }
    }

    /// Adds the step to the value `at` from the one before.
    fn add_step(&mut self, values: &[f64], at: usize) {
        let before = values[at - 1];
        let change = values[at] - before;
        self.steps += 1;
        self.largest_rise = self.largest_rise.max(change);
        self.rises += usize::from(change > 0.0);
        self.climbed += change.max(0.0);
        self.dropped -= change.min(0.0);
        if change < 0.0 {
            self.falls.push(-change / before.abs().max(1.0));
        }
        let enough = ENOUGH_EXPECTED_FALLS + EXPECTED_PER_FALL * self.falls.len() as f64;
        if before > 0.0 && self.expected_falls < enough {
            self.expected_falls += chance_of_fall(values, at);
        }
        self.smooth_rises += usize::from(is_smooth_rise(values, at));
    }

    /// Whether the values rose for a week without a fall, and stayed too few for any estimate. New
    /// cases as few as that would have stalled or fallen on some day.
    fn is_a_trickle(&self) -> bool {
        self.falls.is_empty() && self.rises >= 7 && self.last < crate::model::flags::MIN_CASES
    }

    /// Whether the values rose by the same step every time, from far above it. As running totals
    /// they would be a flat curve, which no counted cases are.
    fn is_a_straight_line(&self) -> bool {
        let is_even = self.falls.is_empty()
            && self.rises >= 4
            && self.steps == self.rises
            && self.climbed == self.largest_rise * self.rises as f64;
        is_even && self.last - self.climbed > 2.0 * self.largest_rise
    }

    /// What the values are, if they show it.
    pub fn verdict(&self) -> Option<Counts> {
        let falls = self.falls.len() as f64;
        let changes = (self.falls.len() + self.rises) as f64;
        let falls_deeply = sample::median(self.falls.iter().copied()) >= DEEP_FALL;
        let falls_often =
            (falls >= 2.0 && falls >= 0.2 * changes) || (falls_deeply && falls >= 0.1 * changes);
        // A small running total that is corrected now and then falls deeply too, but far less than
        // new cases would.
        let only_corrected =
            self.dropped < 0.25 * self.climbed && falls < 0.35 * self.expected_falls;
        let is_often_negative = self.negatives as f64 > 0.01 * changes;
        if (falls_often && !only_corrected) || is_often_negative {
            return Some(Counts::Daily);
        }

        let grows_fast = self.last > FAST_GROWTH * self.before_last;
        let evidence_needed = if grows_fast {
            EVIDENCE_IN_GROWTH
        } else {
            EVIDENCE
        };
        let has_evidence = self.rises >= 3 && self.expected_falls >= evidence_needed;
        let hardly_falls = falls <= 0.25 * self.expected_falls;
        let looks_counted = 3 * self.smooth_rises < 2 * self.rises;
        (has_evidence && hardly_falls && looks_counted).then_some(Counts::Cumulative)
    }
}

/// The chance that the value `at` would be below the one before, were these new cases.
fn chance_of_fall(values: &[f64], at: usize) -> f64 {
    let before = values[at - 1];
    let near = &values[at.saturating_sub(3)..(at + 3).min(values.len())];
    let pace = (near[near.len() - 1] - near[0]).max(0.0) / (near.len() - 1) as f64;
    let variance = before + (OVERDISPERSION * before).powi(2);
    let sd_of_change = (2.0 * variance).sqrt();
    normal::cdf(-(pace + 0.5) / sd_of_change)
}

/// Whether the value `at` rises along the curve of the three before it.
fn is_smooth_rise(values: &[f64], at: usize) -> bool {
    let [.., first, second, before, now] = values[..=at] else {
        return false;
    };
    let change = now - before;
    let third_difference = now - 3.0 * before + 3.0 * second - first;
    change >= 4.0 && third_difference.abs() <= (0.02 * change).max(2.0)
}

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
    let mut totals = vec![[0.0; 2]; periods.len()];
    for reports in regions {
        for (period, [before, after]) in periods.iter().zip(&mut totals) {
            let [level, now] = step_into(reports, *period, calendar).unwrap_or_default();
            *before += level;
            *after += now;
        }
    }
    let falls_together = |(period, [before, after]): (u32, [f64; 2])| {
        (before >= RESTART_CASES && after < RESTART_SHARE * before).then_some(period)
    };
    periods
        .into_iter()
        .zip(totals)
        .filter_map(falls_together)
        .collect()
}

/// How many of `reports` are before `period`.
fn position_of(reports: &[Report], period: u32) -> usize {
    // Without gaps it needs no search, which would touch ten places in memory.
    let first = reports.first().map_or(0, |report| report.period);
    let without_gaps = period.saturating_sub(first) as usize;
    match reports.get(without_gaps) {
        Some(report) if report.period == period => without_gaps,
        _ => reports.partition_point(|report| report.period < period),
    }
}

/// A region's running total before `period` and in it. `None` if it is not reporting then.
fn step_into(reports: &[Report], period: u32, calendar: Calendar) -> Option<[f64; 2]> {
    let is_readable = |report: &&Report| !report.count.is_nan();
    let at = position_of(reports, period);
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

/// Whether `regions` of new cases have a row only where there were any: there are gaps, and counts
/// so small that some would have been zero, yet none is. So has a list of outbreaks, whose rows
/// are months apart at no schedule.
pub fn lists_only_days_with_cases(regions: &[&[Report]]) -> bool {
    const LEAST_ROWS: usize = 8;
    const RARE: f64 = 14.0;
    const SMALL: f64 = 2.0;
    let reports = || regions.iter().flat_map(|reports| reports.iter());
    if reports().any(|report| report.count == 0.0) {
        return false;
    }
    let rows = reports().count();
    let is_small = |report: &&Report| (1.0..=SMALL).contains(&report.count);
    let small = reports().filter(is_small).count();
    let pairs = regions.iter().flat_map(|reports| reports.windows(2));
    let steps: Vec<f64> = pairs
        .map(|pair| f64::from(pair[1].period - pair[0].period))
        .collect();
    let gaps = steps.iter().filter(|step| **step > 1.0).count();
    let is_rare =
        sample::median(steps.iter().copied()) > RARE && sample::sd(&steps) > sample::mean(&steps);
    rows >= LEAST_ROWS && gaps >= 2 && (is_rare || (20 * small >= rows && 5 * small >= gaps))
}

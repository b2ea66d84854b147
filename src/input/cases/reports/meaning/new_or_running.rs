//! Whether a file's counts are new cases or running totals.

use super::movement::StepStatistics;
use crate::input::cases::calendar::Calendar;
use crate::input::cases::mapping::{ColumnMapping, Stamp};
use crate::input::cases::options::CaseOptions;
use crate::input::cases::reports::report::{RegionRows, Report, Reports, latest, up_to};
use crate::input::choice::{Choice, Counts, Duplicates};
use crate::input::columns::ColumnHeader;
use crate::input::columns::vocabulary;
use crate::input::{InputError, Notes, Result};
use crate::stats::sample;
use crate::text::quoted;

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
    let usable = rows.iter().filter_map(RegionRows::usable);
    let columns = usable.filter_map(|reports| reports.companions.get(position));
    let mut rises = 0;
    let mut falls = 0;
    for pair in columns.flat_map(|reports| reports.windows(2)) {
        rises += usize::from(pair[1].count > pair[0].count);
        falls += usize::from(pair[1].count < pair[0].count);
    }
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

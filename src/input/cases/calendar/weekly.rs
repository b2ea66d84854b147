//! Whether a file is weekly, on which weekday, and which day of its week each date is.

use super::periods::Calendar;
use super::typos::steps;
use crate::input::cases::mapping::ColumnMapping;
use crate::input::cases::options::CaseOptions;
use crate::input::cells::dates::DateColumn;
use crate::input::choice::{Choice, Counts, Gaps, WeekDate};
use crate::input::columns::WEEK;
use crate::input::columns::vocabulary;
use crate::input::{InputError, Notes, Result};
use crate::model::series::{Cadence, shift};
use crate::stats::sample;
use chrono::{Datelike, NaiveDate, Weekday};
use std::ops::RangeInclusive;

/// Dates that are typically more days apart than this are neither daily nor weekly.
const FURTHEST_APART: f64 = 16.0;

/// Steps of so many days are months, and those from `YEAR_STEP` on are years.
const MONTH_STEP: RangeInclusive<f64> = 28.0..=31.0;
const YEAR_STEP: f64 = 300.0;

/// Weekly reports are at least this many days apart.
const SHORTEST_STEP: f64 = 4.0;

/// The weekdays of this many first dates are tried as the commonest.
const CANDIDATE_DAYS: usize = 20;

/// The weekday of a weekly file's reports; `None` for a daily file.
pub fn weekly_on(
    days: &[NaiveDate],
    header_says_week: bool,
    is_sparse: bool,
) -> Result<Option<Weekday>> {
    let steps = steps(days);
    let usual = sample::median(steps.iter().copied());
    if usual > FURTHEST_APART && !is_sparse && steps.len() > 1 {
        return Err(too_far_apart(usual));
    }
    let enough = match (header_says_week, is_sparse) {
        (true, _) => 1,
        (false, true) => 6,
        (false, false) => 2,
    };
    let is_spaced = steps.iter().all(|step| *step >= SHORTEST_STEP);
    let has_a_week = steps.is_empty() || steps.contains(&7.0);
    if days.len() < enough || !is_spaced || !has_a_week {
        return Ok(None);
    }
    let has_most = |weekday: &Weekday| 5 * count_on(*weekday, days) >= 4 * days.len();
    Ok(commonest_weekday(days).filter(has_most))
}

/// The refusal of dates that are a `usual` number of days apart.
fn too_far_apart(usual: f64) -> InputError {
    let cause = if MONTH_STEP.contains(&usual) {
        "the counts are monthly".into()
    } else {
        format!("the dates are typically {usual:.0} days apart")
    };
    let message = format!(
        "{cause}, and R_t needs daily or weekly counts. If days without cases have no row, give \
         --gaps zero; if day and month are swapped, give --date-order"
    );
    let may_be_sparse = !MONTH_STEP.contains(&usual) && usual < YEAR_STEP;
    let answer = may_be_sparse.then_some(Choice::Gaps(Gaps::Zero));
    InputError::new(message).answered_by(answer)
}

fn count_on(weekday: Weekday, days: &[NaiveDate]) -> usize {
    days.iter().filter(|day| day.weekday() == weekday).count()
}

pub fn commonest_weekday(days: &[NaiveDate]) -> Option<Weekday> {
    let candidates = days.iter().take(CANDIDATE_DAYS).map(Datelike::weekday);
    candidates.max_by_key(|weekday| count_on(*weekday, days))
}

/// The `weekday` nearest to `date`. A report that comes a day or two early or late belongs to the
/// nearest week.
pub fn nearest(weekday: Weekday, date: NaiveDate) -> NaiveDate {
    let days_late = i64::from((date.weekday().days_since(weekday) + 3) % 7) - 3;
    shift(date, -days_late)
}

/// The calendar of a weekly file whose first date is `first`.
pub fn calendar(
    first: NaiveDate,
    resolved: &DateColumn,
    mapping: &ColumnMapping,
    options: &CaseOptions,
    notes: &mut Notes,
) -> Calendar {
    let starts = !resolved.whole_weeks && dates_start_weeks(first, mapping, options);
    let (are, weekly) = if options.is_of_rate() {
        ("values are", "values are weekly")
    } else {
        ("counts are totals", "counts are weekly totals")
    };
    if let Some(calendar) = resolved.calendar {
        let weeks = calendar.describe();
        notes.info(format!(
            "The {are} of {weeks} (--weeks), each shown on its last day."
        ));
    } else if resolved.whole_weeks {
        notes.info(format!("The {weekly}, each shown on its week's last day."));
    } else if starts {
        notes.info(format!(
            "The {weekly}. Each date is taken as its week's first day \
             (--week-date), and shown as the last."
        ));
    } else {
        notes.info(format!(
            "The {weekly}. Each date is taken as its week's last day (--week-date)."
        ));
    }
    let to_last_day = if starts { 6 } else { 0 };
    Calendar {
        cadence: Cadence::Weekly,
        first: shift(first, to_last_day),
    }
}

/// Whether each date, of which this is the `first`, is the first day of its week.
fn dates_start_weeks(first: NaiveDate, mapping: &ColumnMapping, options: &CaseOptions) -> bool {
    if let Some(day) = options.week_date {
        return day == WeekDate::Start;
    }
    if mapping.dates_say(vocabulary::START) {
        return true;
    }
    let is_cumulative =
        options.counts == Some(Counts::Cumulative) || mapping.counts_say(vocabulary::CUMULATIVE);
    let is_week_of =
        mapping.dates_say(WEEK) && !mapping.dates_say(vocabulary::END) && !is_cumulative;
    is_week_of && (first.weekday() == Weekday::Mon || mapping.dates_say("of"))
}

//! Putting a file's dates on a calendar: daily or weekly, and without the typos.

use super::periods::Calendar;
use super::typos::{self, steps};
use crate::input::cases::options::CaseOptions;
use crate::input::cases::reading::{Reading, vocabulary};
use crate::input::cells::dates::{self, Dates, Hints, WeekCalendar};
use crate::input::choice::{Choice, Counts, Gaps, WeekDate};
use crate::input::columns::WEEK;
use crate::input::table::{Table, TableOptions};
use crate::input::{InputError, Notes, Result, limits};
use crate::model::series::{Cadence, shift};
use crate::stats::sample;
use chrono::{Datelike, NaiveDate, Weekday};

/// Where a date's text falls.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Placed {
    /// In this period.
    Period(u32),
    /// It is a date, but set aside as a typo.
    Typo,
    /// It is a month or more.
    LongPeriod,
    /// It is no date.
    Nowhere,
}

impl Placed {
    /// Its period, if it has one.
    pub fn period(self) -> Option<u32> {
        if let Self::Period(period) = self {
            Some(period)
        } else {
            None
        }
    }
}

/// What the counts on one date's text amount to.
#[derive(Debug, Clone, Copy, Default)]
pub struct Usage {
    /// How many of its cells are filled.
    pub counts: usize,
    /// Their sum.
    pub sum: f64,
}

fn says(reading: &Reading, vocabulary: &str) -> bool {
    reading
        .date_columns()
        .iter()
        .any(|column| column.says(vocabulary))
}

/// What the table and the user say about its dates.
pub fn hints(
    table: &Table,
    reading: &Reading,
    format: &TableOptions,
    options: &CaseOptions,
) -> Hints {
    Hints {
        order: format.date_order,
        weeks: says(reading, WEEK),
        calendar: options
            .weeks
            .or(says(reading, "mmwr*").then_some(WeekCalendar::Mmwr)),
        day_one: options.day_one,
        year: options.year,
        from_1904: table.from_1904,
    }
}

/// Reads the distinct `texts` of a file's dates, which the counts use as `usage` says.
pub fn place(
    texts: &[&str],
    usage: &[Usage],
    hints: Hints,
    reading: &Reading,
    options: &CaseOptions,
    notes: &mut Notes,
) -> Result<(Calendar, Vec<Placed>)> {
    let mut resolved = dates::resolve(texts, hints)?;
    if !options.keep_far_dates {
        typos::unswap(&mut resolved.dates, notes);
    }
    for remark in &resolved.remarks {
        notes.info(remark);
    }
    let is_sparse = reading.gaps(options) == Some(Gaps::Zero);
    let (mut days, sums) = days_in_use(&resolved.dates, usage);
    if !options.keep_far_dates && !days.is_empty() {
        let kept = typos::plausible(
            &days,
            &sums,
            is_sparse,
            chrono::Local::now().date_naive(),
            notes,
        );
        days.retain(|day| kept.contains(day));
    }
    let Some((&first, &last)) = days.first().zip(days.last()) else {
        return without_days(&resolved);
    };
    if (last - first).num_days() >= limits::DAYS as i64 {
        let what = format!("the number of days from {first} to {last}");
        return Err(InputError::past_limit(
            &what,
            limits::DAYS,
            "Check the years",
        ));
    }
    let weekday = if resolved.whole_weeks {
        commonest_weekday(&days)
    } else {
        weekly_on(&days, hints.weeks, is_sparse)?
    };
    // A weekly report that comes a day or two early or late belongs to the nearest week.
    let on_grid = |date: NaiveDate| {
        weekday.map_or(date, |weekday| {
            shift(
                date,
                3 - i64::from((date.weekday().days_since(weekday) + 3) % 7),
            )
        })
    };
    let calendar = match weekday {
        Some(_) => weekly(on_grid(first), &resolved, reading, options, notes),
        None => Calendar {
            cadence: Cadence::Daily,
            first,
        },
    };
    let period_of = |date: NaiveDate| {
        (on_grid(date) - on_grid(first)).num_days() / calendar.cadence.days() as i64
    };
    let place = |date: &Option<NaiveDate>| match date {
        Some(date) if (first..=last).contains(date) => Placed::Period(period_of(*date) as u32),
        Some(_) => Placed::Typo,
        None => Placed::Nowhere,
    };
    let mut placed: Vec<Placed> = resolved.dates.iter().map(place).collect();
    // A few odd dates among days are more likely cut short than whole months.
    for position in resolved
        .long_periods
        .iter()
        .filter(|_| weekday.is_some() || resolved.has_spans)
    {
        placed[*position] = Placed::LongPeriod;
    }
    Ok((calendar, placed))
}

/// The dates that have counts, in order, and the sum of each one's.
fn days_in_use(dates: &[Option<NaiveDate>], usage: &[Usage]) -> (Vec<NaiveDate>, Vec<f64>) {
    let mut sums = std::collections::BTreeMap::<NaiveDate, f64>::new();
    for (date, usage) in dates
        .iter()
        .zip(usage)
        .filter(|(_, usage)| usage.counts > 0)
    {
        if let Some(date) = date {
            *sums.entry(*date).or_default() += usage.sum;
        }
    }
    sums.into_iter().unzip()
}

/// What to make of a file in which no date has a count.
fn without_days(resolved: &Dates) -> Result<(Calendar, Vec<Placed>)> {
    if resolved.dates.iter().any(Option::is_some) {
        return Err(InputError::new(
            "every count is blank. Check --count-col; if the cells are formulas, open the workbook and save it again",
        ));
    }
    if !resolved.long_periods.is_empty() {
        return Err(InputError::new(
            "the counts are monthly or yearly, and R_t needs daily or weekly ones. If a column holds days or weeks, \
             give --date-col",
        ));
    }
    let calendar = Calendar {
        cadence: Cadence::Daily,
        first: NaiveDate::default(),
    };
    Ok((calendar, vec![Placed::Nowhere; resolved.dates.len()]))
}

/// The calendar of a weekly file whose first date is `first`.
fn weekly(
    first: NaiveDate,
    resolved: &Dates,
    reading: &Reading,
    options: &CaseOptions,
    notes: &mut Notes,
) -> Calendar {
    let is_cumulative = options.counts == Some(Counts::Cumulative)
        || reading
            .count_columns()
            .iter()
            .any(|column| column.says(vocabulary::CUMULATIVE));
    let is_week_of = says(reading, WEEK) && !says(reading, vocabulary::END) && !is_cumulative;
    let looks_like_start = says(reading, vocabulary::START)
        || (is_week_of && (first.weekday() == Weekday::Mon || says(reading, "of")));
    let starts = !resolved.whole_weeks
        && options
            .week_date
            .map_or(looks_like_start, |day| day == WeekDate::Start);
    notes.info(match (resolved.calendar, resolved.whole_weeks, starts) {
        (Some(calendar), ..) => format!("The counts are totals of {} (--weeks), each shown on its last day.", calendar.describe()),
        (None, true, _) => "The counts are weekly totals, each shown on its week's last day.".into(),
        (None, false, true) => {
            "The counts are weekly totals. Each date is taken as its week's first day (--week-date), and shown as the last.".into()
        }
        (None, false, false) => "The counts are weekly totals. Each date is taken as its week's last day (--week-date).".into(),
    });
    Calendar {
        cadence: Cadence::Weekly,
        first: shift(first, if starts { 6 } else { 0 }),
    }
}

fn commonest_weekday(days: &[NaiveDate]) -> Option<Weekday> {
    let on = |weekday: &Weekday| days.iter().filter(|day| day.weekday() == *weekday).count();
    days.iter().take(20).map(Datelike::weekday).max_by_key(on)
}

/// The weekday of a weekly file's reports; `None` for a daily file.
fn weekly_on(
    days: &[NaiveDate],
    header_says_week: bool,
    is_sparse: bool,
) -> Result<Option<Weekday>> {
    const FURTHEST_APART: f64 = 16.0;
    let steps = steps(days);
    let usual = sample::median(steps.iter().copied());
    if usual > FURTHEST_APART && !is_sparse && steps.len() > 1 {
        return Err(InputError::new(format!(
            "the dates are typically {usual:.0} days apart, and R_t needs daily or weekly counts. If days without \
             cases have no row, give --gaps zero; if day and month are swapped, give --date-order"
        ))
        .answered_by((!(28.0..=31.0).contains(&usual) && usual < 300.0).then_some(Choice::Gaps(Gaps::Zero))));
    }
    let enough = match (header_says_week, is_sparse) {
        (true, _) => 1,
        (false, true) => 6,
        (false, false) => 2,
    };
    let is_spaced =
        steps.iter().all(|step| *step >= 4.0) && (steps.is_empty() || steps.contains(&7.0));
    let has_most = |weekday: &Weekday| {
        5 * days.iter().filter(|day| day.weekday() == *weekday).count() >= 4 * days.len()
    };
    Ok(commonest_weekday(days)
        .filter(|weekday| days.len() >= enough && is_spaced && has_most(weekday)))
}

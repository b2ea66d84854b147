//! Putting a file's dates on a calendar: daily or weekly, and without the typos.

use super::layout::Layout;
use super::options::{CaseOptions, Counts, Gaps, WeekDate};
use super::vocabulary;
use crate::input::columns::WEEK;
use crate::input::dates::{self, Hints};
use crate::input::table::TableOptions;
use crate::input::text::{counted, is_in, listed, words};
use crate::input::{InputError, Notes, Result, limits};
use crate::model::series::{Cadence, shift};
use crate::stats::sample::{self, Sorted};
use chrono::{Datelike, NaiveDate, Weekday};
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

/// The evenly spaced dates on which reports end.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Calendar {
    /// How far apart they are.
    pub cadence: Cadence,
    /// The last day of period 0.
    first: NaiveDate,
}

impl Calendar {
    /// The last day of `period`.
    pub fn date(&self, period: u32) -> NaiveDate {
        shift(self.first, i64::from(period) * self.cadence.days() as i64)
    }

    /// The first day of `period`.
    pub fn first_day(&self, period: u32) -> NaiveDate {
        shift(self.date(period), 1 - self.cadence.days() as i64)
    }

    /// The period that holds `date`, unless that lies before the first.
    pub fn period_of(&self, date: NaiveDate) -> Option<u32> {
        self.period_by(shift(date, self.cadence.days() as i64 - 1))
    }

    /// The last period that is over by `date`, if any is.
    pub fn period_by(&self, date: NaiveDate) -> Option<u32> {
        u32::try_from((date - self.first).num_days().div_euclid(self.cadence.days() as i64)).ok()
    }
}

/// Where a date's text falls.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Placed {
    /// In this period.
    Period(u32),
    /// It is a date, but set aside as a typo.
    Typo,
    /// It is no date.
    Nowhere,
}

impl Placed {
    /// Its period, if it has one.
    pub fn period(self) -> Option<u32> {
        if let Self::Period(period) = self { Some(period) } else { None }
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

/// What the headers and the user say about the dates written as `texts`.
pub fn hints(texts: &[&str], layout: &Layout, format: &TableOptions, options: &CaseOptions) -> Hints {
    let says = |vocabulary: &str| layout.date_columns().iter().any(|column| column.says(vocabulary));
    let opens_with_week = |text: &&str| words(text).first().is_some_and(|word| is_in(word, "w wk week"));
    Hints {
        order: format.date_order,
        weeks: says(WEEK) || texts.first().is_some_and(opens_with_week),
        sunday_weeks: says("mmwr*"),
        day_one: options.day_one,
        year: options.year,
    }
}

/// Reads the distinct `texts` of a file's dates, which the counts use as `usage` says.
pub fn place(
    texts: &[&str],
    usage: &[Usage],
    layout: &Layout,
    format: &TableOptions,
    options: &CaseOptions,
    notes: &mut Notes,
) -> Result<(Calendar, Vec<Placed>)> {
    let says = |vocabulary: &str| layout.date_columns().iter().any(|column| column.says(vocabulary));
    let hints = hints(texts, layout, format, options);
    let mut resolved = dates::resolve(texts, hints)?;
    if !options.keep_far_dates {
        unswap(&mut resolved.dates, notes);
    }
    resolved.remark.iter().for_each(|remark| notes.info(remark));
    let mut used: Vec<(NaiveDate, f64)> = resolved
        .dates
        .iter()
        .zip(usage)
        .filter_map(|(date, usage)| Some((date.filter(|_| usage.counts > 0)?, usage.sum)))
        .collect();
    used.sort_by_key(|(date, _)| *date);
    let (mut days, sums): (Vec<NaiveDate>, Vec<f64>) =
        used.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same.iter().map(|one| one.1).sum::<f64>())).unzip();
    let sparse = layout.gaps(options) == Some(Gaps::Zero);
    if !options.keep_far_dates && !days.is_empty() {
        let kept = plausible(&days, &sums, sparse, chrono::Local::now().date_naive(), notes);
        days.retain(|day| kept.contains(day));
    }
    let (Some(first), Some(last)) = (days.first().copied(), days.last().copied()) else {
        if resolved.dates.iter().any(Option::is_some) {
            return Err(InputError::new(
                "every count is blank. Check --count-col; if the cells are formulas, open the workbook and save it \
                 again",
            ));
        }
        return Ok((
            Calendar { cadence: Cadence::Daily, first: NaiveDate::default() },
            vec![Placed::Nowhere; texts.len()],
        ));
    };
    if (last - first).num_days() >= limits::DAYS as i64 {
        return Err(InputError::past_limit(
            &format!("the number of days from {first} to {last}"),
            limits::DAYS,
            "Check the years",
        ));
    }
    let weekday = if resolved.whole_weeks { Some(first.weekday()) } else { weekly_on(&days, hints.weeks, sparse)? };
    // A weekly report that comes a day or two early or late belongs to the nearest week.
    let on_grid = |date: NaiveDate| {
        weekday.map_or(date, |weekday| shift(date, 3 - i64::from((date.weekday().days_since(weekday) + 3) % 7)))
    };
    let mut calendar = Calendar { cadence: Cadence::Daily, first: on_grid(first) };
    if let Some(weekday) = weekday {
        let is_cumulative = options.counts == Some(Counts::Cumulative)
            || layout.count_columns().iter().any(|column| column.says(vocabulary::CUMULATIVE));
        let looks_like_start = says("start* begin* commenc* from")
            || (says(WEEK) && !says("end*") && !is_cumulative && (weekday == Weekday::Mon || says("of")));
        let starts = !resolved.whole_weeks && options.week_date.map_or(looks_like_start, |day| day == WeekDate::Start);
        calendar = Calendar { cadence: Cadence::Weekly, first: shift(calendar.first, if starts { 6 } else { 0 }) };
        notes.info(match (resolved.whole_weeks, starts) {
            (true, _) => "The counts are weekly totals, each shown on its week's last day.",
            (_, true) => {
                "The counts are weekly totals. Each date is taken as its week's first day (--week-date), and shown as \
                 the last."
            }
            (_, false) => "The counts are weekly totals. Each date is taken as its week's last day (--week-date).",
        });
    }
    let place = |date: &Option<NaiveDate>| match date {
        Some(date) if (first..=last).contains(date) => {
            Placed::Period(((on_grid(*date) - on_grid(first)).num_days() / calendar.cadence.days() as i64) as u32)
        }
        Some(_) => Placed::Typo,
        None => Placed::Nowhere,
    };
    Ok((calendar, resolved.dates.iter().map(place).collect()))
}

/// A spreadsheet in the wrong locale swaps day and month wherever it can, and leaves the 13th onward alone.
/// Swaps them back if that turns scattered dates into a run of consecutive days.
fn unswap(dates: &mut [Option<NaiveDate>], notes: &mut Notes) {
    let swapped = |date: NaiveDate| NaiveDate::from_ymd_opt(date.year(), date.day(), date.month()).unwrap_or(date);
    let sorted = |change: &dyn Fn(NaiveDate) -> NaiveDate| {
        Vec::from_iter(dates.iter().flatten().map(|date| change(*date)).collect::<BTreeSet<_>>())
    };
    let [written, restored] = [sorted(&|date| date), sorted(&swapped)];
    let breaks = |days: &[NaiveDate]| steps(days).iter().filter(|step| **step > 3.0).count();
    if written.iter().any(|date| date.day() > 12) && breaks(&written) >= 3 && breaks(&restored) == 0 {
        dates.iter_mut().flatten().for_each(|date| *date = swapped(*date));
        notes.warn(
            "Day and month are swapped in the dates up to the 12th, as a spreadsheet does; they are swapped back. \
             --keep-far-dates leaves them.",
        );
    }
}

fn steps(days: &[NaiveDate]) -> Vec<f64> {
    days.windows(2).map(|pair| (pair[1] - pair[0]).num_days() as f64).collect()
}

/// The weekday of a weekly file's reports; `None` for a daily file.
fn weekly_on(days: &[NaiveDate], header_says_week: bool, sparse: bool) -> Result<Option<Weekday>> {
    let steps = steps(days);
    let usual = sample::median(steps.iter().copied());
    if usual > 16.0 && !sparse && steps.len() > 1 {
        return Err(InputError::new(format!(
            "the dates are typically {usual:.0} days apart, and R_t needs daily or weekly counts. If days without \
             cases have no row, give --gaps zero; if day and month are swapped, give --date-order"
        )));
    }
    let on = |weekday: Weekday| days.iter().filter(|day| day.weekday() == weekday).count();
    let weekday = days.iter().take(20).map(Datelike::weekday).max_by_key(|weekday| on(*weekday));
    let enough = if header_says_week {
        1
    } else if sparse {
        6
    } else {
        2
    };
    let is_spaced = steps.iter().all(|step| *step >= 4.0) && (steps.is_empty() || steps.contains(&7.0));
    Ok(weekday.filter(|weekday| days.len() >= enough && is_spaced && 5 * on(*weekday) >= 4 * days.len()))
}

/// The dates that are believed. A few dates far out at either end, or in the future, are typos or unfilled rows.
fn plausible(
    days: &[NaiveDate],
    sums: &[f64],
    sparse: bool,
    today: NaiveDate,
    notes: &mut Notes,
) -> RangeInclusive<NaiveDate> {
    let steps = steps(days);
    let stray = (days.len() / 100).max(2).min((days.len() - 1) / 2);
    let inner = Sorted::new(steps[stray.min(steps.len())..steps.len() - stray].iter().copied());
    let usual = sample::median(steps.iter().copied());
    let far = if sparse { 180.0_f64 } else { 21.0 }.max(4.0 * inner.quantile(0.99)).max(4.0 * usual.min(31.0));
    let mut from = (0..stray).rev().find(|i| steps[*i] > far).map_or(0, |i| i + 1);
    let mut to = (steps.len() - stray..steps.len()).find(|i| steps[*i] > far).unwrap_or(days.len() - 1);
    if 2 * (to + 1 - from) <= days.len() {
        (from, to) = (0, days.len() - 1);
    }
    // Tomorrow is today somewhere, and a week may be dated by an end that is still to come.
    let present = days.partition_point(|day| *day <= shift(today, if usual >= 7.0 { 6 } else { 1 }));
    if present <= to {
        let varies = sums[present..=to].windows(2).filter(|pair| pair[0] != pair[1]).count() >= 7;
        if varies || present <= from {
            notes.warn(format!(
                "The dates run into the future, to {}. They are kept, as in an exercise; --as-of ends the series \
                 earlier.",
                days[to]
            ));
        } else {
            to = present - 1;
        }
    }
    let set_aside: Vec<&NaiveDate> = days[..from].iter().chain(&days[to + 1..]).collect();
    if !set_aside.is_empty() {
        notes.warn(format!(
            "Set aside the rows of {} far from all the others or in the future, as probable typos: {}. Correct them, \
             or give --keep-far-dates.",
            counted(set_aside.len(), "date"),
            listed(set_aside, 5)
        ));
    }
    days[from]..=days[to]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::testing::date;

    #[test]
    fn rows_filled_in_ahead_of_today_are_set_aside() {
        let days: Vec<NaiveDate> = (0..40).map(|day| shift(date("2024-01-01"), day)).collect();
        let sums: Vec<f64> = (0..40).map(|day| if day < 20 { f64::from(day) } else { 0.0 }).collect();
        let mut notes = Notes::default();
        assert_eq!(
            plausible(&days, &sums, false, date("2024-01-20"), &mut notes),
            date("2024-01-01")..=date("2024-01-21")
        );
        assert!(notes[0].warning);
    }
}

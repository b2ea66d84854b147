//! Dates that a person or a spreadsheet got wrong.

use crate::input::Notes;
use crate::model::series::shift;
use crate::stats::sample::{self, Sorted};
use crate::text::{counted, listed};
use chrono::{Datelike, NaiveDate};
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

/// A step of more days than this breaks a run of days. Dates with this many breaks are scattered.
const LONGEST_STEP_IN_RUN: f64 = 3.0;
const SCATTERED_BREAKS: usize = 3;

/// A step is far beyond this many days, or more where days without cases have no row,
const FAR_DAYS: f64 = 21.0;
const FAR_DAYS_IF_SPARSE: f64 = 180.0;
/// and beyond this many times the file's own steps.
const FAR_TIMES: f64 = 4.0;

const DAYS_IN_YEAR: f64 = 365.0;

/// Future rows whose counts change this often are an exercise, and not rows that wait to be filled.
const EXERCISE_CHANGES: usize = 7;

/// A spreadsheet in the wrong locale swaps day and month wherever it can, and leaves the 13th
/// onward alone. Swaps them back if that turns scattered dates into a run of consecutive days.
pub fn unswap(dates: &mut [Option<NaiveDate>], notes: &mut Notes) {
    let written: BTreeSet<NaiveDate> = dates.iter().flatten().copied().collect();
    let restored: BTreeSet<NaiveDate> = written.iter().copied().map(swapped).collect();
    let has_unswappable = written.iter().any(|date| date.day() > 12);
    if has_unswappable && breaks(written) >= SCATTERED_BREAKS && breaks(restored) == 0 {
        for date in dates.iter_mut().flatten() {
            *date = swapped(*date);
        }
        notes.warn(
            "Day and month are swapped in the dates up to the 12th, as a spreadsheet does; they \
             are swapped back. --keep-far-dates leaves them.",
        );
    }
}

fn swapped(date: NaiveDate) -> NaiveDate {
    NaiveDate::from_ymd_opt(date.year(), date.day(), date.month()).unwrap_or(date)
}

/// How often a run of `days` is broken.
fn breaks(days: BTreeSet<NaiveDate>) -> usize {
    let steps = steps(&Vec::from_iter(days));
    steps
        .iter()
        .filter(|step| **step > LONGEST_STEP_IN_RUN)
        .count()
}

/// The days from each of `days` to the next.
pub fn steps(days: &[NaiveDate]) -> Vec<f64> {
    days.windows(2)
        .map(|pair| (pair[1] - pair[0]).num_days() as f64)
        .collect()
}

/// The dates that are believed. A few dates far out at either end, or in the future, are typos or
/// unfilled rows.
pub fn plausible(
    days: &[NaiveDate],
    sums: &[f64],
    sparse: bool,
    today: NaiveDate,
    notes: &mut Notes,
) -> RangeInclusive<NaiveDate> {
    let steps = steps(days);
    let usual = sample::median(steps.iter().copied());
    let (from, mut to) = without_strays(&steps, usual, sparse);
    // Tomorrow is today somewhere, and a week may be dated by an end that is still to come.
    let days_ahead = if usual >= 7.0 { 6 } else { 1 };
    let present = days.partition_point(|day| *day <= shift(today, days_ahead));
    if present <= to {
        let future = sums[present..=to].windows(2);
        let changes = future.filter(|pair| pair[0] != pair[1]).count();
        if changes >= EXERCISE_CHANGES || present <= from {
            notes.warn(format!(
                "The dates run into the future, to {}. They are kept, as in an exercise; --as-of \
                 ends the series earlier.",
                days[to]
            ));
        } else {
            to = present - 1;
        }
    }
    let set_aside: Vec<&NaiveDate> = days[..from].iter().chain(&days[to + 1..]).collect();
    if !set_aside.is_empty() {
        notes.warn(format!(
            "Set aside the rows of {} far from all the others or in the future, as probable \
             typos: {}. Correct them, or give --keep-far-dates.",
            counted(set_aside.len(), "date"),
            listed(set_aside, 5)
        ));
    }
    days[from]..=days[to]
}

/// The positions of the first and last date that no far step parts from the rest, given the `steps`
/// between the dates and the `usual` one.
fn without_strays(steps: &[f64], usual: f64, sparse: bool) -> (usize, usize) {
    let last = steps.len();
    let dates = last + 1;
    let most_strays = (dates / 100).max(2).min(last / 2);
    let inner = &steps[most_strays..last - most_strays];
    let long_step = Sorted::new(inner.iter().copied()).quantile(0.99);
    let least_far = if sparse { FAR_DAYS_IF_SPARSE } else { FAR_DAYS };
    let far = least_far
        .max(FAR_TIMES * long_step)
        .max(FAR_TIMES * usual.min(31.0));

    // A slip seldom lands on the weekly grid. A date that does opens a new season.
    let is_next_season = |days: f64| usual == 7.0 && days % 7.0 == 0.0 && days < DAYS_IN_YEAR;
    let is_far = |step: &usize| steps[*step] > far && !is_next_season(steps[*step]);
    let from = (0..most_strays).rfind(is_far).map_or(0, |step| step + 1);
    let to = (last - most_strays..last).find(is_far).unwrap_or(last);
    let keeps_most = 2 * (to + 1 - from) > dates;
    if keeps_most { (from, to) } else { (0, last) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::fixtures::date;

    #[test]
    fn rows_filled_in_ahead_of_today_are_set_aside() {
        let days: Vec<NaiveDate> = (0..40).map(|day| shift(date("2024-01-01"), day)).collect();
        let sums: Vec<f64> = (0..40)
            .map(|day| if day < 20 { f64::from(day) } else { 0.0 })
            .collect();
        let mut notes = Notes::default();
        assert_eq!(
            plausible(&days, &sums, false, date("2024-01-20"), &mut notes),
            date("2024-01-01")..=date("2024-01-21")
        );
        assert!(notes[0].warning);
    }
}

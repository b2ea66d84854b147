//! Dates that a person or a spreadsheet got wrong.

use crate::input::Notes;
use crate::model::series::shift;
use crate::stats::sample::{self, Sorted};
use crate::text::{counted, listed};
use chrono::{Datelike, NaiveDate};
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

/// A spreadsheet in the wrong locale swaps day and month wherever it can, and leaves the 13th onward alone.
/// Swaps them back if that turns scattered dates into a run of consecutive days.
pub fn unswap(dates: &mut [Option<NaiveDate>], notes: &mut Notes) {
    let swapped = |date: NaiveDate| {
        NaiveDate::from_ymd_opt(date.year(), date.day(), date.month()).unwrap_or(date)
    };
    let sorted = |change: &dyn Fn(NaiveDate) -> NaiveDate| {
        Vec::from_iter(
            dates
                .iter()
                .flatten()
                .map(|date| change(*date))
                .collect::<BTreeSet<_>>(),
        )
    };
    let [written, restored] = [sorted(&|date| date), sorted(&swapped)];
    let breaks = |days: &[NaiveDate]| steps(days).iter().filter(|step| **step > 3.0).count();
    if written.iter().any(|date| date.day() > 12) && breaks(&written) >= 3 && breaks(&restored) == 0
    {
        dates
            .iter_mut()
            .flatten()
            .for_each(|date| *date = swapped(*date));
        notes.warn(
            "Day and month are swapped in the dates up to the 12th, as a spreadsheet does; they are swapped back. \
             --keep-far-dates leaves them.",
        );
    }
}

/// The days from each of `days` to the next.
pub fn steps(days: &[NaiveDate]) -> Vec<f64> {
    days.windows(2)
        .map(|pair| (pair[1] - pair[0]).num_days() as f64)
        .collect()
}

/// The dates that are believed. A few dates far out at either end, or in the future, are typos or unfilled rows.
pub fn plausible(
    days: &[NaiveDate],
    sums: &[f64],
    sparse: bool,
    today: NaiveDate,
    notes: &mut Notes,
) -> RangeInclusive<NaiveDate> {
    let steps = steps(days);
    let stray = (days.len() / 100).max(2).min((days.len() - 1) / 2);
    let inner = Sorted::new(
        steps[stray.min(steps.len())..steps.len() - stray]
            .iter()
            .copied(),
    );
    let usual = sample::median(steps.iter().copied());
    let far = if sparse { 180.0_f64 } else { 21.0 }
        .max(4.0 * inner.quantile(0.99))
        .max(4.0 * usual.min(31.0));
    let mut from = (0..stray)
        .rev()
        .find(|i| steps[*i] > far)
        .map_or(0, |i| i + 1);
    let mut to = (steps.len() - stray..steps.len())
        .find(|i| steps[*i] > far)
        .unwrap_or(days.len() - 1);
    if 2 * (to + 1 - from) <= days.len() {
        (from, to) = (0, days.len() - 1);
    }
    // Tomorrow is today somewhere, and a week may be dated by an end that is still to come.
    let present =
        days.partition_point(|day| *day <= shift(today, if usual >= 7.0 { 6 } else { 1 }));
    if present <= to {
        let varies = sums[present..=to]
            .windows(2)
            .filter(|pair| pair[0] != pair[1])
            .count()
            >= 7;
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

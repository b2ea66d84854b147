//! Days on which reporting is low, or may be.

use super::calendar::shift;
use chrono::{Datelike, NaiveDate};
use std::collections::BTreeSet;

/// What a holiday reports of its usual cases, until a series shows otherwise.
pub const USUAL_SHARE: f64 = 0.5;

/// This share of what a holiday holds back comes in afterwards, over this many days.
const MADE_UP: f64 = 0.5;
const CATCH_UP_DAYS: usize = 3;

/// What is known of a day.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Holiday {
    /// It is Christmas, New Year or Easter, or every region fell on it. Its own counts have to bear
    /// that out.
    Suspected,
    /// The user has said that it is one.
    Stated,
}

/// The holidays of one file.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Holidays {
    /// Those that the user has stated.
    pub stated: BTreeSet<NaiveDate>,
    /// The days on which every region fell at once.
    pub common_dips: BTreeSet<NaiveDate>,
}

impl Holidays {
    /// What is known of each of so many `days` from `first`.
    pub fn by_day(&self, first: NaiveDate, days: usize) -> Vec<Option<Holiday>> {
        let mut by_day = vec![None; days];
        let last = shift(first, days as i64 - 1);
        let mut mark = |date: NaiveDate, holiday: Holiday| {
            if (first..=last).contains(&date) {
                by_day[(date - first).num_days() as usize] = Some(holiday);
            }
        };
        let widely_kept = (first.year()..=last.year()).flat_map(widely_kept);
        for date in widely_kept.chain(self.common_dips.iter().copied()) {
            mark(date, Holiday::Suspected);
        }
        for date in &self.stated {
            mark(*date, Holiday::Stated);
        }
        by_day
    }
}

/// What each day reports of its usual cases, where `is_holiday` tells the days and a holiday
/// reports `share`.
pub fn reporting_by_day(is_holiday: &[bool], share: f64) -> Vec<f64> {
    let mut factors = vec![1.0; is_holiday.len()];
    let mut owed = 0.0;
    let mut days_left = 0;
    for (factor, is_holiday) in factors.iter_mut().zip(is_holiday) {
        if *is_holiday {
            *factor = share;
            owed += MADE_UP * (1.0 - share);
            days_left = CATCH_UP_DAYS;
        } else if days_left > 0 {
            let made_up = owed / days_left as f64;
            *factor += made_up;
            owed -= made_up;
            days_left -= 1;
        }
    }
    factors
}

/// Christmas and New Year in `year`, and the days from Good Friday to Easter Monday.
fn widely_kept(year: i32) -> impl Iterator<Item = NaiveDate> {
    const FIXED: [(u32, u32); 7] = [
        (1, 1),
        (1, 2),
        (12, 24),
        (12, 25),
        (12, 26),
        (12, 27),
        (12, 31),
    ];
    let on = move |(month, day)| NaiveDate::from_ymd_opt(year, month, day);
    let around_easter = (-2..=1).map(move |days| shift(easter(year), days));
    FIXED.into_iter().filter_map(on).chain(around_easter)
}

/// Western Easter Sunday, by Gauss's method as Lichtenberg restated it.
fn easter(year: i32) -> NaiveDate {
    let century = year.div_euclid(100);
    let leap_days_dropped = (3 * century + 3) / 4;
    let moon_shift = 15 + leap_days_dropped - (8 * century + 13) / 25;
    let lunar_year = year.rem_euclid(19);
    let days_to_full_moon = (19 * lunar_year + moon_shift).rem_euclid(30);
    let full_moon = 21 + days_to_full_moon - (days_to_full_moon + lunar_year / 11) / 29;
    let first_sunday = 7 - (year + year / 4 + 2 - leap_days_dropped).rem_euclid(7);
    let day_of_march = full_moon + 7 - (full_moon - first_sunday).rem_euclid(7);
    let first_of_march = NaiveDate::from_ymd_opt(year, 3, 1).unwrap_or_default();
    shift(first_of_march, i64::from(day_of_march) - 1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::fixtures::date;

    #[test]
    fn easter_falls_on_its_published_dates() {
        for sunday in [
            "1981-04-19",
            "2008-03-23",
            "2020-04-12",
            "2024-03-31",
            "2025-04-20",
            "2038-04-25",
        ]
        .map(date)
        {
            assert_eq!(easter(sunday.year()), sunday);
        }
    }
}

//! Days on which reporting is low, or may be.

use super::calendar::shift;
use chrono::{Datelike, NaiveDate};
use std::collections::BTreeSet;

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
    /// What is known of `date`.
    pub fn on(&self, date: NaiveDate) -> Option<Holiday> {
        if self.stated.contains(&date) {
            return Some(Holiday::Stated);
        }
        let is_suspected = self.common_dips.contains(&date) || is_widely_kept(date);
        is_suspected.then_some(Holiday::Suspected)
    }
}

/// Whether `date` is at Christmas or New Year, or from Good Friday to Easter Monday.
fn is_widely_kept(date: NaiveDate) -> bool {
    match (date.month(), date.day()) {
        (12, 24..=27 | 31) | (1, 1..=2) => true,
        (3 | 4, _) => {
            let days_after_easter = (date - easter(date.year())).num_days();
            (-2..=1).contains(&days_after_easter)
        }
        _ => false,
    }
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
    use crate::model::testing::date;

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

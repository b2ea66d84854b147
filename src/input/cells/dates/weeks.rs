//! The two calendars of numbered weeks.

use crate::model::series::shift;
use chrono::{Datelike, NaiveDate, Weekday};

/// How weeks are numbered. In both, week 1 is the one that holds 4 January.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum WeekCalendar {
    /// From Monday to Sunday.
    #[default]
    Iso,
    /// From Sunday to Saturday, as in the Americas.
    Mmwr,
}

impl WeekCalendar {
    /// The last day of `week` in `year`, if that year has such a week.
    pub fn end_of(self, year: u32, week: u32) -> Option<NaiveDate> {
        let year = i32::try_from(year).ok()?;
        if self == Self::Iso {
            return NaiveDate::from_isoywd_opt(year, week, Weekday::Sun);
        }
        if week > 53 {
            return None;
        }
        let fourth = NaiveDate::from_ymd_opt(year, 1, 4)?;
        let since_sunday = i64::from(fourth.weekday().num_days_from_sunday());
        let end = shift(fourth, 7 * i64::from(week) - 1 - since_sunday);
        (shift(end, -3).year() == year).then_some(end)
    }

    /// Its name and days.
    pub fn describe(self) -> &'static str {
        match self {
            Self::Iso => "ISO weeks, Monday to Sunday",
            Self::Mmwr => "MMWR weeks, Sunday to Saturday",
        }
    }
}

//! Steps through the calendar: from one date to another, and from one report to the next.

use chrono::{Days, NaiveDate};

/// The date `days` after `date`, stopping at the ends of the calendar.
pub fn shift(date: NaiveDate, days: i64) -> NaiveDate {
    let span = Days::new(days.unsigned_abs());
    if days < 0 {
        date.checked_sub_days(span).unwrap_or(NaiveDate::MIN)
    } else {
        date.checked_add_days(span).unwrap_or(NaiveDate::MAX)
    }
}

/// How often the source reports.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cadence {
    /// A count a day.
    Daily,
    /// A total a week.
    Weekly,
}

impl Cadence {
    /// The days one report covers.
    pub fn days(self) -> usize {
        match self {
            Self::Daily => 1,
            Self::Weekly => 7,
        }
    }

    /// "day" or "week".
    pub fn noun(self) -> &'static str {
        match self {
            Self::Daily => "day",
            Self::Weekly => "week",
        }
    }
}

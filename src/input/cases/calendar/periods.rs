//! The days or weeks that a file's reports are of.

use crate::model::series::{Cadence, shift};
use chrono::NaiveDate;

/// The evenly spaced dates on which reports end.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Calendar {
    /// How far apart they are.
    pub cadence: Cadence,
    /// The last day of period 0.
    pub(super) first: NaiveDate,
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
        let days = (date - self.first).num_days();
        let period = days.div_euclid(self.cadence.days() as i64);
        u32::try_from(period).ok()
    }
}

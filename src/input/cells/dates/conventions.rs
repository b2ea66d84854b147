//! What has to be settled before a cell has one date, and that date.

use super::cell::Written;
use super::weeks::WeekCalendar;
use crate::model::series::shift;
use chrono::NaiveDate;
use std::ops::RangeInclusive;

pub const DAY_SECONDS: i64 = 86_400;

/// The days from the epoch of most workbooks to that of 1904.
const EPOCH_1904: i64 = 1462;

/// A range of so many days is a week. A longer one is a month or more.
pub const WEEK_SPAN: RangeInclusive<i64> = 6..=10;

/// Among dates, such a number is a whole year.
const YEARS: RangeInclusive<i64> = 1900..=2100;

/// The order of a date's parts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DateOrder {
    /// Day, month, year.
    Dmy,
    /// Month, day, year.
    Mdy,
    /// Year, month, day.
    Ymd,
}

pub const ORDERS: [DateOrder; 3] = [DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd];

/// All that has to be settled before a cell has one date.
#[derive(Clone, Copy)]
pub struct Conventions {
    pub order: DateOrder,
    pub calendar: WeekCalendar,
    /// The seconds that local time is ahead of UTC.
    pub zone: i64,
    pub from_1904: bool,
}

/// The days that a cell covers.
struct DateSpan {
    last: NaiveDate,
    days: i64,
}

impl Conventions {
    /// The days that `written` covers, unless it is a month or a bare number.
    fn period(self, written: Written) -> Option<DateSpan> {
        let order = self.order as usize;
        let one_day = |last| DateSpan { last, days: 1 };
        Some(match written {
            Written::Day(dates) => one_day(dates[order]?),
            Written::Span(from, to) => {
                let last = to[order]?;
                let days = (last - from[order]?).num_days() + 1;
                DateSpan { last, days }
            }
            Written::Week { year, week, day } => {
                let last = self.calendar.end_of(year, week)?;
                match day {
                    Some(day) => one_day(shift(last, i64::from(day) - 7)),
                    None => DateSpan { last, days: 7 },
                }
            }
            Written::Serial(date) => {
                let epoch = if self.from_1904 { EPOCH_1904 } else { 0 };
                one_day(shift(date, epoch))
            }
            Written::Unix(seconds) => {
                let days = (seconds + self.zone) / DAY_SECONDS;
                one_day(shift(NaiveDate::default(), days))
            }
            Written::WeekNumber(_) | Written::Month | Written::Number(_) => return None,
        })
    }

    /// How many days `written` covers; 0 if it is no date.
    pub fn days_covered(self, written: Written) -> i64 {
        match written {
            Written::Month => 30,
            Written::Number(year) if YEARS.contains(&year) => 365,
            _ => self.period(written).map_or(0, |period| period.days),
        }
    }

    /// The last day of each cell that is a day or a week.
    pub fn dates(self, written: &[Option<Written>]) -> Vec<Option<NaiveDate>> {
        let last_day = |cell: &Option<Written>| {
            let DateSpan { last, days } = self.period((*cell)?)?;
            (1..=*WEEK_SPAN.end()).contains(&days).then_some(last)
        };
        written.iter().map(last_day).collect()
    }
}

//! Dates as people write them. What a cell leaves open is settled once for its whole column.
//!
//! | File | Job |
//! |---|---|
//! | `weeks` | The calendars of numbered weeks |
//! | `cell` | Reads what one cell says |
//! | `conventions` | Turns that into a date, under an order, a calendar and a time zone |
//! | `column` | Tells those three from a whole column, which may lack years or be numbered |

mod cell;
mod column;
mod conventions;
mod weeks;

pub use cell::{is_date, is_month, is_partial, week_number};
pub use column::{DateAmbiguity, DateColumn, DateHints, resolve};
pub use conventions::DateOrder;
pub use weeks::WeekCalendar;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::fixtures::date;
    use chrono::NaiveDate;

    fn first(cells: &[&str], hints: DateHints) -> Option<NaiveDate> {
        resolve(cells, hints).unwrap().dates[0]
    }

    #[test]
    fn one_date_in_many_spellings() {
        for cell in [
            "2020-03-21",
            "2020-03-21T23:30:00-05:00",
            "2020/3/21 0:00",
            "21.03.2020",
            "3/21/20",
            "21-Mar-20",
            "21MAR2020",
            "Saturday, March 21st, 2020",
            "Sat Mar 21 00:00:00 IST 2020",
            "21 de marzo de 2020",
            "2020年3月21日",
            "20200321",
            "43911",
            "43911.75",
            "1584748800",
            "2020-W12-6",
            "20200321T090000Z",
            "X3.21.20",
            "3/21/2020 11:59 PM",
        ] {
            assert_eq!(
                first(&[cell], DateHints::default()),
                Some(date("2020-03-21")),
                "{cell}"
            );
        }
    }

    #[test]
    fn a_week_is_given_by_its_last_day() {
        let weeks = DateHints {
            weeks: true,
            ..DateHints::default()
        };
        for cell in [
            "2020-W53",
            "2020-53",
            "202053",
            "Week 53 2020",
            "2020-12-28 - 2021-01-03",
            "2020-12-28/2021-01-03",
            "SE 53/2020",
            "2020年第53週",
        ] {
            assert_eq!(first(&[cell], weeks), Some(date("2021-01-03")), "{cell}");
        }
        // The CDC's calendar ends week 1 of 2021 on 9 January.
        assert_eq!(
            first(
                &["2021-01"],
                DateHints {
                    calendar: Some(WeekCalendar::Mmwr),
                    ..weeks
                }
            ),
            Some(date("2021-01-09"))
        );
    }

    #[test]
    fn a_week_53_or_its_absence_tells_the_calendar() {
        let calendar = |cells: &[&str]| {
            resolve(
                cells,
                DateHints {
                    weeks: true,
                    ..DateHints::default()
                },
            )
            .unwrap()
            .calendar
        };
        // 2025 has 53 weeks in the CDC's calendar alone, and 2015 in the ISO calendar alone.
        assert_eq!(calendar(&["2025-52", "2025-53"]), Some(WeekCalendar::Mmwr));
        assert_eq!(calendar(&["2015-52", "2016-01"]), Some(WeekCalendar::Mmwr));
        assert_eq!(calendar(&["2025-52", "2026-01"]), Some(WeekCalendar::Iso));
    }

    #[test]
    fn unix_times_at_local_midnight_keep_their_day() {
        // Midnight in Berlin on either side of the change to summer time, and noon in London.
        assert_eq!(
            first(&["1711839600", "1711922400"], DateHints::default()),
            Some(date("2024-03-31"))
        );
        assert_eq!(
            first(&["1709294400", "1709380800"], DateHints::default()),
            Some(date("2024-03-01"))
        );
    }

    #[test]
    fn a_run_of_days_settles_the_order_and_otherwise_it_is_asked_for() {
        assert_eq!(
            first(
                &["01/03/2020", "02/03/2020", "03/03/2020"],
                DateHints::default()
            ),
            Some(date("2020-03-01"))
        );
        assert_eq!(
            first(
                &["03/01/2020", "03/02/2020", "03/03/2020"],
                DateHints::default()
            ),
            Some(date("2020-03-01"))
        );
        assert_eq!(
            first(&["20/03/01", "20/03/02", "20/03/03"], DateHints::default()),
            Some(date("2020-03-01"))
        );
        let unsettled = resolve(&["01/03/2020", "05/07/2020"], DateHints::default()).unwrap_err();
        assert_eq!(unsettled, DateAmbiguity::Order("01/03/2020".into()));
    }

    #[test]
    fn what_is_no_date_is_not_read_as_one() {
        for cell in [
            "2020-02-30",
            "2020-08-0",
            "2020-03",
            "Total 1 2 2020",
            "01-Mar",
            "12",
            "2021-W54",
            "00-04",
        ] {
            assert!(!is_date(cell, false), "{cell}");
        }
    }
}

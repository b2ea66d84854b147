//! The days on which a file changed, and where a chosen day falls among them.

use super::report::Change;
use crate::input::cases::calendar::Calendar;
use crate::model::series::{Cadence, shift};
use chrono::NaiveDate;
use std::collections::BTreeMap;

/// Daily editions older than this no longer bear on today's delays,
const MOST_DAILY_EDITIONS: usize = 180;
/// and weekly ones older than this.
const MOST_WEEKLY_EDITIONS: usize = 104;

/// What tells when counts became known.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TimelineSource {
    /// A column of report dates.
    Reports,
    /// A column of editions.
    Editions,
    /// Earlier copies of the file, from a folder or from watching it.
    Copies,
}

/// One day on which the file changed.
#[derive(Debug, Clone, Copy)]
struct ChangeDay {
    known: NaiveDate,
    /// The latest period that had a count by then.
    reached: u32,
    /// The fewest days, so far, from the end of that period to an edition.
    lag: i64,
}

/// The days on which a file changed, in order. Never empty.
#[derive(Debug, Clone)]
pub struct Timeline {
    /// What tells them.
    pub source: TimelineSource,
    calendar: Calendar,
    marks: Vec<ChangeDay>,
}

/// A file as it stood on one day.
#[derive(Debug, Clone, Copy)]
pub struct Moment {
    /// What became known after this day is left out.
    pub known_by: NaiveDate,
    /// The period in which that day falls, for the file: a count's age is measured from here.
    pub today: u32,
    /// The last period that is shown.
    pub last: u32,
}

impl Timeline {
    /// From each day of change, with the latest period that it brought a count for. `None` if there
    /// is no such day.
    pub fn new(
        source: TimelineSource,
        calendar: Calendar,
        days: BTreeMap<NaiveDate, u32>,
    ) -> Option<Self> {
        let mut marks: Vec<ChangeDay> = Vec::with_capacity(days.len());
        for (known, period) in days {
            let reached = marks.last().map_or(period, |mark| mark.reached.max(period));
            let lag = (known - calendar.date(reached)).num_days();
            marks.push(ChangeDay {
                known,
                reached,
                lag: marks.last().map_or(lag, |mark| mark.lag.min(lag)),
            });
        }
        (!marks.is_empty()).then_some(Self {
            source,
            calendar,
            marks,
        })
    }

    /// The first day of change.
    pub fn first(&self) -> NaiveDate {
        self.marks[0].known
    }

    /// The last.
    pub fn last(&self) -> NaiveDate {
        self.marks[self.marks.len() - 1].known
    }

    /// The one before that, or else the only one.
    pub fn last_but_one(&self) -> NaiveDate {
        self.marks[self.marks.len().saturating_sub(2)].known
    }

    /// The first period whose every report the file can hold. An extract that starts on some report
    /// date has, of earlier periods, only the cases that came late.
    pub fn first_whole_period(&self) -> u32 {
        if self.source != TimelineSource::Reports {
            return 0;
        }
        self.calendar.period_of(self.first()).unwrap_or(0)
    }

    fn marks_by(&self, day: NaiveDate) -> &[ChangeDay] {
        &self.marks[..self.marks.partition_point(|mark| mark.known <= day)]
    }

    /// How many days of change there are up to `day`.
    pub fn editions_by(&self, day: NaiveDate) -> usize {
        self.marks_by(day).len()
    }

    /// The period that the edition of `mark` is about, whether or not it has a count for it.
    fn period_of(&self, mark: &ChangeDay) -> u32 {
        let about = self.calendar.period_by(shift(mark.known, -mark.lag));
        about.unwrap_or(0).max(mark.reached)
    }

    /// The file on `day`. `None` if nothing was known by then.
    pub fn on(&self, day: NaiveDate) -> Option<Moment> {
        let mark = self.marks_by(day).last()?;
        Some(match self.source {
            // A day without reports is still a day on which none came.
            TimelineSource::Reports => {
                let today = self.calendar.period_by(day).unwrap_or(0).max(mark.reached);
                Moment {
                    known_by: day,
                    today,
                    last: today,
                }
            }
            _ => Moment {
                known_by: mark.known,
                today: self.period_of(mark),
                last: mark.reached,
            },
        })
    }

    /// The last day on which the file was about nothing later than `period`.
    pub fn last_day_about(&self, period: u32) -> Option<NaiveDate> {
        if self.source == TimelineSource::Reports {
            return Some(self.calendar.date(period).min(self.last()));
        }
        let is_about_it = |mark: &&ChangeDay| self.period_of(mark) <= period;
        Some(self.marks.iter().rfind(is_about_it)?.known)
    }

    /// For each of the last periods up to `moment`, oldest first, the day of its edition if it had
    /// one.
    pub fn editions(&self, moment: Moment) -> Vec<Option<NaiveDate>> {
        let cadence = self.calendar.cadence;
        let most = if cadence == Cadence::Daily {
            MOST_DAILY_EDITIONS
        } else {
            MOST_WEEKLY_EDITIONS
        };
        let mut editions = vec![None; most.min(moment.today as usize + 1)];
        if self.source == TimelineSource::Reports {
            // Counted back from the day itself, so that a week in mid-course is compared with
            // others at that stage.
            for (back, edition) in editions.iter_mut().enumerate() {
                let day = shift(moment.known_by, -((back * cadence.days()) as i64));
                *edition = Some(day).filter(|day| *day >= self.first());
            }
        } else {
            for mark in self.marks_by(moment.known_by) {
                let back = moment.today.saturating_sub(self.period_of(mark));
                if let Some(edition) = editions.get_mut(back as usize) {
                    *edition = Some(mark.known);
                }
            }
        }
        let oldest_first = editions.into_iter().rev();
        oldest_first.skip_while(Option::is_none).collect()
    }

    /// How many periods old a count was when `change` came.
    pub fn age_at(&self, change: &Change) -> usize {
        self.on(change.known).map_or(0, |moment| {
            moment.today.saturating_sub(change.period) as usize
        })
    }
}

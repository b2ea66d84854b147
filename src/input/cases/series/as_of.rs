//! What a file showed on an earlier date.

use crate::input::cases::file::CaseFile;
use crate::input::cases::reports::{Moment, TimelineSource};
use chrono::NaiveDate;

impl CaseFile {
    /// The file up to the period `last`, where nothing tells what was known then. Its counts have
    /// had until the earliest edition, or the end of the file, to fill up.
    fn in_hindsight(&self, last: u32) -> Option<Moment> {
        let earliest = match &self.timeline {
            Some(timeline) if timeline.source == TimelineSource::Copies => {
                timeline.on(timeline.first())?
            }
            Some(_) => return None,
            None => Moment {
                known_by: NaiveDate::MAX,
                today: self.last_reported(u32::MAX)?,
                last,
            },
        };
        Some(Moment { last, ..earliest })
    }

    /// The file as it was known on `date`, or at its end.
    pub(super) fn moment_on(&self, date: Option<NaiveDate>) -> Option<Moment> {
        if let Some(timeline) = &self.timeline
            && let Some(known) = timeline.on(date.unwrap_or(timeline.last()))
        {
            return Some(known);
        }
        let limit = match date {
            Some(date) => self.calendar.period_by(date)?,
            None => u32::MAX,
        };
        self.in_hindsight(self.last_reported(limit)?)
    }

    /// The file as it stood when `date` was the last that it showed.
    pub(super) fn moment_ending(&self, date: NaiveDate) -> Option<Moment> {
        let last = self.calendar.period_by(date)?;
        if let Some(timeline) = &self.timeline
            && let Some(day) = timeline.last_day_about(last + self.dropped_periods())
            && let Some(known) = timeline.on(day)
        {
            let last = known.last.min(last);
            return Some(Moment { last, ..known });
        }
        self.in_hindsight(last)
    }

    /// The periods that `--drop-last` sets aside.
    pub(super) fn dropped_periods(&self) -> u32 {
        self.drop_last.div_ceil(self.calendar.cadence.days()) as u32
    }
}

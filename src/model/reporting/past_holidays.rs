//! The days of a series' past whose counts are put down to a holiday.

use super::course::Course;
use crate::model::observation::Remark;
use crate::model::series::Series;
use chrono::NaiveDate;

/// No dip is looked for further back than this: about seven years.
const MOST_DAYS: usize = 2600;

/// The holidays of `series`, oldest first: those stated, and those suspected that its counts bear
/// out. The last months are judged exactly as today's estimates judge them.
pub fn past_holidays(series: &Series) -> Vec<NaiveDate> {
    let recent = Course::recent(series);
    let mut dates = Vec::new();
    if recent.start > 0 {
        let first = series.len().saturating_sub(MOST_DAYS);
        dates = believed(&Course::of(series, first..series.len()), series);
        dates.retain(|date| *date < series.date(recent.start));
    }
    dates.extend(believed(&recent, series));
    dates
}

/// The holidays within the reports that `course` allows for as having some.
fn believed(course: &Course, series: &Series) -> Vec<NaiveDate> {
    course
        .observations
        .iter()
        .filter(|seen| seen.remark == Some(Remark::Holiday))
        .flat_map(|seen| course.days_in_series(seen))
        .map(|day| series.date(day))
        .filter(|date| series.holidays().on(*date).is_some())
        .collect()
}

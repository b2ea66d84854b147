//! The days of a series' past whose counts are put down to a holiday.

use super::course::{RECENT_DAYS, holidays_on, understand};
use super::dips;
use crate::model::observation::Remark;
use crate::model::series::Series;
use chrono::NaiveDate;
use std::ops::Range;

/// The days that open a stretch only show what is usual. The stretch before it judges them.
const LEAD_IN: usize = 28;

/// No dip is looked for further back than this many stretches: about seven years.
const MOST_STRETCHES: usize = 21;

/// The holidays of `series`: those stated, and those suspected that its counts bear out. The last
/// months are judged exactly as today's estimates judge them.
pub fn past_holidays(series: &Series) -> Vec<NaiveDate> {
    let step = RECENT_DAYS - LEAD_IN;
    let ends = (1..=series.len()).rev().step_by(step);
    ends.take(MOST_STRETCHES)
        .flat_map(|end| believed_on(series, end.saturating_sub(step)..end))
        .map(|day| series.date(day))
        .collect()
}

/// Those of `days` that are holidays, and lie in a report that is taken to be lowered by them.
fn believed_on(series: &Series, days: Range<usize>) -> Vec<usize> {
    let first = days.start.saturating_sub(LEAD_IN);
    let holidays = holidays_on(series, first..days.end);
    let is_candidate = |day: &usize| days.contains(day) && holidays[day - first].is_some();
    if !days.clone().any(|day| is_candidate(&day)) {
        return Vec::new();
    }
    let (observations, weekdays) = understand(series.observations(first..days.end), &holidays);
    dips::allow_for(observations, &holidays, &weekdays)
        .observations
        .into_iter()
        .filter(|seen| seen.remark == Some(Remark::Holiday))
        .flat_map(|seen| first + seen.days.start..first + seen.days.end)
        .filter(is_candidate)
        .collect()
}

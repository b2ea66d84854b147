//! A region's past week by week, lined up with the other regions of its file.

use super::fits::Fitted;
use crate::model::flags::{Flags, MIN_CASES};
use crate::model::nowcast::Nowcast;
use crate::model::series::shift;
use crate::stats::normal::Z_95;
use chrono::NaiveDate;

/// One holiday moves a week's total by less than a tenth. This many spoil its comparison.
const SPOILING_HOLIDAYS: usize = 2;

/// What keeps a week's count from being taken as it stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Caveat {
    /// Its reports are still arriving, and its cases are those that it is likely to end with.
    Nowcast,
    /// Its reports are still arriving, and nobody knows how many.
    Unfinished,
    /// Holidays lowered it.
    Holiday,
    /// Holidays lowered the week before, and it may hold what they held back.
    AfterHoliday,
    /// A region under this one began reporting.
    Joined,
}

/// What is unusual about the days of one week.
#[derive(Debug, Clone, Copy, Default)]
struct WeekFlags {
    flags: Flags,
    holidays: usize,
}

impl Caveat {
    /// The one that matters most in a `week`, which follows the week `before`.
    fn new(week: WeekFlags, before: WeekFlags, knows_delays: bool) -> Option<Self> {
        let is_provisional = week.flags.contains(Flags::PROVISIONAL);
        if is_provisional && !knows_delays {
            Some(Self::Unfinished)
        } else if week.holidays >= SPOILING_HOLIDAYS {
            Some(Self::Holiday)
        } else if week.flags.contains(Flags::JOINED) {
            Some(Self::Joined)
        } else if is_provisional {
            Some(Self::Nowcast)
        } else if before.holidays >= SPOILING_HOLIDAYS {
            Some(Self::AfterHoliday)
        } else {
            None
        }
    }

    /// Whether the week's cases are still all of them, and can be set beside another week's.
    fn leaves_it_whole(self) -> bool {
        matches!(self, Self::Nowcast | Self::AfterHoliday)
    }
}

/// One week of one region.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PastWeek {
    /// Its last day.
    pub date: NaiveDate,
    /// Its cases, without any backlog. `None` if it has too few reports.
    pub cases: Option<f64>,
    /// The cases of the week before, where the two can be compared.
    pub before: Option<f64>,
    /// What one of those amounts to: 1, unless they are a rate's effective cases.
    pub per_case: f64,
    /// What must be said of it.
    pub caveat: Option<Caveat>,
}

impl PastWeek {
    /// Its cases, or its mean rate.
    pub fn amount(&self) -> Option<f64> {
        Some(self.cases? * self.per_case)
    }

    /// Its cases as a multiple of the week before's, if the two have enough cases to tell.
    pub fn ratio(&self) -> Option<f64> {
        let (cases, before) = self.cases.zip(self.before)?;
        (cases + before >= MIN_CASES).then(|| (cases + 0.5) / (before + 0.5))
    }

    /// Whether chance alone would seldom give such a change.
    pub fn is_clear_change(&self) -> bool {
        let (Some(cases), Some(before)) = (self.cases, self.before) else {
            return false;
        };
        (cases - before).abs() > Z_95 * (cases + before).sqrt()
    }
}

/// The weeks of `own`, the newest first, counted back from the last day of its file.
pub fn past_weeks(own: Fitted) -> Vec<PastWeek> {
    let Fitted {
        region,
        series,
        fit,
        weeks,
        ..
    } = own;
    let last = shift(series.end(), region.days_behind as i64);
    let marks = marks_by_week(own, last, weeks.len() + 2);
    let knows_delays = region.lateness.is_known();
    let caveat = |back: usize| Caveat::new(marks[back], marks[back + 1], knows_delays);
    // The last week may have too little in to be scaled up day by day.
    let is_nowcast = !region.is_stale() && caveat(0) == Some(Caveat::Nowcast);
    let per_case = series.unit().amount(1.0, 7);
    let nowcast = is_nowcast.then(|| Nowcast::last_week(series, fit).quantile(0.5) / per_case);
    let adjusted = |back: usize| {
        let cases = if caveat(back) == Some(Caveat::Holiday) {
            weeks.filed(back).exp_m1()
        } else if weeks.level(back).is_nan() && weeks.filed(back).is_nan() {
            return None;
        } else {
            fit.week_total((7 * back).checked_sub(region.days_behind)?)?
                * fit.recounting(fit.days() + region.days_behind - 1 - 7 * back)
        };
        Some(cases).filter(|cases| !cases.is_nan())
    };
    let counted = |back: usize| {
        let as_filed = series
            .week_ending(shift(last, -7 * back as i64))
            .map(|amount| amount / per_case);
        // A week with nothing odd in it shows the total that the file has.
        let is_plain = (marks[back].flags - Flags::WEEKLY - Flags::STEP).is_empty();
        adjusted(back).map(|adjusted| as_filed.filter(|_| is_plain).unwrap_or(adjusted))
    };
    let cases = |back: usize| nowcast.filter(|_| back == 0).or(counted(back));
    let is_whole = |back: usize| caveat(back).is_none_or(Caveat::leaves_it_whole);
    let spans_step = |back: usize| {
        let fortnight = shift(last, -7 * back as i64 - 12)..=shift(last, -7 * back as i64);
        series
            .step_days()
            .any(|day| fortnight.contains(&series.date(day)))
    };
    let week = |back: usize| PastWeek {
        date: shift(last, -7 * back as i64),
        cases: cases(back),
        before: cases(back + 1)
            .filter(|_| is_whole(back) && is_whole(back + 1) && !spans_step(back)),
        per_case,
        caveat: caveat(back),
    };
    (0..weeks.len()).map(week).collect()
}

/// The marks of `own` in each of `count` weeks, counted back from `last`.
fn marks_by_week(own: Fitted, last: NaiveDate, count: usize) -> Vec<WeekFlags> {
    let weeks_back = |date: NaiveDate| (last - date).num_days().max(0) as usize / 7;
    let mut weeks = vec![WeekFlags::default(); count];
    for (date, flags) in own.flagged() {
        if let Some(week) = weeks.get_mut(weeks_back(date)) {
            week.flags |= flags;
            if flags.contains(Flags::HOLIDAY) {
                week.holidays += own.fit.period_days;
            }
        }
    }
    weeks
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fixtures::snapshot;
    use crate::analysis::snapshot::Snapshot;

    fn weeks_of(snapshot: &Snapshot, name: &str) -> Vec<PastWeek> {
        let position = snapshot.cases.data.position_of(name);
        past_weeks(snapshot.fits.get(position.unwrap()).unwrap())
    }

    #[test]
    fn an_untold_christmas_long_past_is_no_fall_and_no_rise() {
        // From Monday 2024-01-01, so days 358 to 361 are 24 to 27 December.
        let mut counts = [400; 7 * 90];
        counts[358..=361].fill(80);
        let snapshot = snapshot(&[("A", &counts)]);
        let weeks = weeks_of(&snapshot, "A");
        let set_apart: Vec<_> = weeks
            .iter()
            .filter_map(|week| Some((week.date.to_string(), week.caveat?, week.before)))
            .collect();
        let expected = [
            ("2025-01-05".to_owned(), Caveat::AfterHoliday, None),
            ("2024-12-29".to_owned(), Caveat::Holiday, None),
        ];
        assert_eq!(set_apart, expected);
    }

    #[test]
    fn a_region_that_stopped_early_keeps_its_weeks_in_line() {
        let doubling = [[10; 7], [20; 7], [40; 7]].concat();
        let snapshot = snapshot(&[("A", &doubling), ("B", &doubling[..14])]);
        let totals = |name: &str| -> Vec<Option<f64>> {
            let weeks = weeks_of(&snapshot, name);
            weeks
                .iter()
                .map(|week| week.cases.map(f64::round))
                .collect()
        };
        assert_eq!(totals("A"), [Some(280.0), Some(140.0), Some(70.0)]);
        assert_eq!(totals("B"), [None, Some(140.0), Some(70.0)]);
        let latest = weeks_of(&snapshot, "A")[0];
        assert!((latest.ratio().unwrap() - 2.0).abs() < 0.01 && latest.is_clear_change());
    }
}

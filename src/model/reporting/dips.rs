//! Holidays as reporting: the dip while they last, and the cases that are made up afterwards.

use super::curve::Curve;
use super::weekdays::Weekdays;
use crate::model::holidays::Holiday;
use crate::model::observation::{Count, Observation, Remark, Share};
use std::ops::Range;

/// What a holiday holds back comes in over this many days,
const CATCH_UP_DAYS: usize = 3;
/// as far as it comes at all: this share of it, give or take so much.
const MADE_UP: f64 = 0.5;
const MADE_UP_ERROR: f64 = 0.35;

/// What a holiday reports of its usual cases, until the series shows otherwise,
pub const USUAL_SHARE: f64 = 0.5;
/// against the weight of this many holidays.
const USUAL_SHARE_DAYS: f64 = 1.0;

/// A suspected holiday is believed once its reports are below this share of the curve,
const DIP: f64 = 0.85;
/// and by this many standard deviations.
const DIP_DEVIATIONS: f64 = 1.5;

/// A report says nothing once this share of its days are holidays.
const MOSTLY: f64 = 0.5;

/// What a longer report loses to its holidays is uncertain by this many times itself.
const LOST_ERROR: f64 = 1.5;

/// A holiday on which this many cases were expected counts as half a holiday seen.
const HALF_TELLING: f64 = 10.0;

/// Consecutive reports with holidays in them, by position, and those that follow within the days of
/// catching up.
struct Break {
    during: Range<usize>,
    after: Range<usize>,
    holiday: Holiday,
}

/// What the reports of a break had, against the curve.
#[derive(Default)]
struct Shortfall {
    seen: f64,
    expected: f64,
    variance: f64,
    /// How many holidays that rests on.
    days: f64,
}

/// A course's reports with its holidays allowed for.
pub struct Allowed {
    pub observations: Vec<Observation>,
    /// What a stated holiday reports of its usual cases.
    pub holiday_share: f64,
}

/// Allows for the holidays among the days of `observations`, which `holidays` gives day by day.
pub fn allow_for(
    mut observations: Vec<Observation>,
    holidays: &[Option<Holiday>],
    weekdays: &Weekdays,
) -> Allowed {
    let breaks = find_breaks(&observations, holidays);
    if breaks.is_empty() {
        return Allowed {
            observations,
            holiday_share: USUAL_SHARE,
        };
    }
    let curve = curve_without(&breaks, &observations, weekdays);
    let holiday_part = |seen: &Observation| {
        let count = holidays[seen.days.clone()].iter().flatten().count();
        count as f64 / seen.span()
    };
    let mut shares = USUAL_SHARE * USUAL_SHARE_DAYS;
    let mut days = USUAL_SHARE_DAYS;
    // From the last, so that joining reports leaves the earlier positions as they are.
    for found in breaks.iter().rev() {
        let shortfall = Shortfall::of(&observations[found.during.clone()], &curve, weekdays);
        if found.holiday == Holiday::Suspected && !shortfall.is_a_dip() {
            continue;
        }
        if found.holiday == Holiday::Stated && shortfall.days > 0.0 {
            shares += shortfall.days * (shortfall.seen / shortfall.expected).min(1.0);
            days += shortfall.days;
        }
        let owed = (shortfall.expected - shortfall.seen).max(0.0);
        let after = found.after.clone();
        expect_catch_up(&mut observations, after, owed, &curve, weekdays);
        for seen in &mut observations[found.during.clone()] {
            discount(seen, holiday_part(seen));
        }
    }
    Allowed {
        observations,
        holiday_share: shares / days,
    }
}

/// The curve through the `observations` that none of the `breaks` touches.
fn curve_without(breaks: &[Break], observations: &[Observation], weekdays: &Weekdays) -> Curve {
    let mut others = observations.to_vec();
    for found in breaks {
        for seen in &mut others[found.during.start..found.after.end] {
            seen.count = Count::Unknown;
        }
    }
    Curve::fit(&others, weekdays)
}

fn find_breaks(observations: &[Observation], holidays: &[Option<Holiday>]) -> Vec<Break> {
    let holiday_in =
        |seen: &Observation| holidays[seen.days.clone()].iter().copied().max().flatten();
    let mut breaks = Vec::new();
    let mut position = 0;
    for run in observations.chunk_by(|a, b| holiday_in(a).is_some() == holiday_in(b).is_some()) {
        let during = position..position + run.len();
        position = during.end;
        let Some(holiday) = run.iter().filter_map(holiday_in).max() else {
            continue;
        };
        let so_far = &holidays[..run[run.len() - 1].days.end];
        let last_holiday = so_far.iter().rposition(Option::is_some).unwrap_or(0);
        let is_catching_up = |seen: &&Observation| {
            seen.days.start <= last_holiday + CATCH_UP_DAYS && holiday_in(seen).is_none()
        };
        let catching_up = observations[position..].iter().take_while(is_catching_up);
        let after = position..position + catching_up.count();
        breaks.push(Break {
            during,
            after,
            holiday,
        });
    }
    breaks
}

impl Shortfall {
    fn of(reports: &[Observation], curve: &Curve, weekdays: &Weekdays) -> Self {
        let mut shortfall = Self::default();
        let mut curve_error = 0.0;
        for seen in reports {
            let Some(count) = seen.count.typical() else {
                continue;
            };
            let expected = seen.share.expected * curve.expected(&seen.days, weekdays);
            let noise = curve.noise / weekdays.weight_of(&seen.days) + seen.share.variance();
            shortfall.seen += count;
            shortfall.expected += expected;
            shortfall.variance += expected + noise * expected * expected;
            if seen.days.len() == 1 {
                shortfall.days += expected / (expected + HALF_TELLING);
            }
            curve_error += expected * curve.variance[seen.middle()].sqrt();
        }
        shortfall.variance += curve_error * curve_error;
        shortfall
    }

    fn is_a_dip(&self) -> bool {
        let fall = (self.expected / (self.seen + 0.5)).ln();
        let is_deep = self.seen < DIP * self.expected;
        let is_beyond_chance = fall * self.expected > DIP_DEVIATIONS * self.variance.sqrt();
        is_deep && is_beyond_chance
    }
}

/// Lowers the trust in a report, of whose days this `part` are holidays.
fn discount(seen: &mut Observation, part: f64) {
    if part >= MOSTLY {
        return seen.pass_over(Remark::Holiday);
    }
    // Within a longer report, some of what is held back is made up again.
    let lost = part * (1.0 - USUAL_SHARE) * (1.0 - MADE_UP);
    seen.share = seen.share.and(Share::about(1.0 - lost, LOST_ERROR * lost));
    seen.remark = seen.remark.or(Some(Remark::Holiday));
}

/// Lets the reports at `after` hold some of the cases that are `owed`. They err together, so they
/// become one.
fn expect_catch_up(
    observations: &mut Vec<Observation>,
    after: Range<usize>,
    owed: f64,
    curve: &Curve,
    weekdays: &Weekdays,
) {
    let reports = &observations[after.clone()];
    let (Some(first), Some(last)) = (reports.first(), reports.last()) else {
        return;
    };
    let days = first.days.start..last.days.end;
    let part_covered = (days.len() as f64 / CATCH_UP_DAYS as f64).min(1.0);
    let extra = owed * part_covered / curve.expected(&days, weekdays);
    let expected = 1.0 + MADE_UP * extra;
    let catch_up = Share::about(expected, MADE_UP_ERROR * extra / expected);
    let settled: Option<f64> = reports.iter().map(Observation::settled_count).sum();
    if let Some(cases) = settled {
        let joined = Observation {
            share: last.share.and(catch_up),
            ..Observation::exact(days, cases)
        };
        observations.splice(after, [joined]);
    } else {
        for seen in &mut observations[after] {
            seen.share = seen.share.and(catch_up);
        }
    }
}

/// What each day reports of its usual cases, where `is_holiday` tells the days and a holiday
/// reports `share`.
pub fn reporting_by_day(is_holiday: &[bool], share: f64) -> Vec<f64> {
    let mut factors = vec![1.0; is_holiday.len()];
    let mut owed = 0.0;
    let mut days_left = 0;
    for (factor, is_holiday) in factors.iter_mut().zip(is_holiday) {
        if *is_holiday {
            *factor = share;
            owed += MADE_UP * (1.0 - share);
            days_left = CATCH_UP_DAYS;
        } else if days_left > 0 {
            let made_up = owed / days_left as f64;
            *factor += made_up;
            owed -= made_up;
            days_left -= 1;
        }
    }
    factors
}

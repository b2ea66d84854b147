//! What a whole column shows of its order of day and month, its calendar of weeks and its time
//! zone.

use super::cell::Written;
use super::conventions::{Conventions, DAY_SECONDS, DateOrder, ORDERS};
use super::weeks::WeekCalendar;
use crate::model::series::shift;
use chrono::NaiveDate;
use std::collections::BTreeSet;

/// The order that the `readings` of a column under each bear out, if they do one.
pub fn evident_order(readings: &[Vec<Option<NaiveDate>>; 3]) -> Option<DateOrder> {
    let under = |order: DateOrder| &readings[order as usize];
    let read = |order: DateOrder| under(order).iter().flatten().count();
    let most = ORDERS.into_iter().map(read).max()?;
    let mut valid = ORDERS.to_vec();
    valid.retain(|order| read(*order) == most);
    let regularity = |order: DateOrder| Regularity::new(under(order));
    valid.sort_by_key(|order| std::cmp::Reverse(regularity(*order).even_steps));
    let [best, second, ..] = valid[..] else {
        return Some(valid[0]);
    };
    let Regularity { even_steps, steps } = regularity(best);
    if 2 * even_steps >= steps && even_steps != regularity(second).even_steps {
        return Some(best);
    }
    // Nobody puts a two-digit year first unless the dates bear it out.
    valid.retain(|order| *order != DateOrder::Ymd);
    let all_agree = valid.iter().all(|order| under(*order) == under(valid[0]));
    all_agree.then_some(valid[0])
}

/// The steps between some dates, once they are sorted.
struct Regularity {
    /// How many are of a day, or of a week if those are more.
    even_steps: usize,
    steps: usize,
}

impl Regularity {
    fn new(dates: &[Option<NaiveDate>]) -> Self {
        let mut dates: Vec<NaiveDate> = dates.iter().flatten().copied().collect();
        dates.sort_unstable();
        dates.dedup();
        let steps = || dates.windows(2).map(|pair| (pair[1] - pair[0]).num_days());
        let steps_of = |days: i64| steps().filter(|step| *step == days).count();
        Self {
            even_steps: steps_of(1).max(steps_of(7)),
            steps: dates.len().saturating_sub(1),
        }
    }
}

/// The calendar that has the column's weeks 53, and no others in their midst.
pub fn evident_calendar(written: &[Option<Written>], conventions: Conventions) -> WeekCalendar {
    let fit = |calendar: WeekCalendar| {
        let conventions = Conventions {
            calendar,
            ..conventions
        };
        let ends: BTreeSet<NaiveDate> = conventions.dates(written).into_iter().flatten().collect();
        let followed = ends.iter().filter(|end| ends.contains(&shift(**end, 7)));
        (ends.len(), followed.count())
    };
    if fit(WeekCalendar::Mmwr) > fit(WeekCalendar::Iso) {
        WeekCalendar::Mmwr
    } else {
        WeekCalendar::Iso
    }
}

/// The seconds to add to Unix times that all fall at one hour late in the UTC day, give or take
/// summer time.
pub fn zone_of_midnights(written: &[Option<Written>]) -> i64 {
    const HOUR: i64 = 3600;
    const QUARTER_HOUR: i64 = HOUR / 4;
    const NOON: i64 = DAY_SECONDS / 2;
    let mut times = BTreeSet::new();
    for cell in written {
        if let Some(Written::Unix(seconds)) = cell {
            times.insert(seconds % DAY_SECONDS);
        }
    }
    let times = Vec::from_iter(times);
    let is_midnight = match times[..] {
        [time] => time > NOON && time % QUARTER_HOUR == 0,
        [summer, winter] => winter - summer == HOUR && winter >= NOON && winter % QUARTER_HOUR == 0,
        _ => false,
    };
    match times[..] {
        // Britain, whose winter midnight is Greenwich's.
        [0, summer] if summer == DAY_SECONDS - HOUR => HOUR,
        [earliest, ..] if is_midnight => DAY_SECONDS - earliest,
        _ => 0,
    }
}

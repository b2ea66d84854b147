//! Cases with a report date and no date of their own, which are taken to have been as late as the others of their time.

use crate::input::cases::calendar::Calendar;
use crate::model::series::shift;
use chrono::NaiveDate;
use std::collections::BTreeMap;

/// Delays beyond this many days are too rare to place a case at.
const LONGEST: usize = 60;

/// The delays of earlier reports count half as much after this many days.
const HALF_LIFE: f64 = 4.0;

/// The part of a day's undated cases that belongs to one period.
#[derive(Debug, Clone, Copy)]
pub struct Placed {
    /// The day on which they were reported.
    pub known: NaiveDate,
    /// The period.
    pub period: u32,
    /// How many cases.
    pub count: f64,
}

/// For each report date, how long before it the dated cases of that time fell. No later report bears on it.
#[derive(Debug, Default)]
pub struct BackwardDelays(BTreeMap<NaiveDate, Vec<f64>>);

impl BackwardDelays {
    /// From the report date, the own date and the count of each dated row.
    pub fn learn(rows: impl Iterator<Item = (NaiveDate, NaiveDate, f64)>) -> Self {
        let mut by_day: BTreeMap<NaiveDate, Vec<f64>> = BTreeMap::new();
        for (known, date, count) in rows.filter(|(.., count)| *count > 0.0) {
            let delay = (known - date).num_days().max(0) as usize;
            if delay <= LONGEST {
                by_day
                    .entry(known)
                    .or_insert_with(|| vec![0.0; LONGEST + 1])[delay] += count;
            }
        }
        let mut earlier: Option<(NaiveDate, &[f64])> = None;
        for (day, counts) in &mut by_day {
            if let Some((earlier_day, earlier_counts)) = earlier {
                let fading = 0.5_f64.powf((*day - earlier_day).num_days() as f64 / HALF_LIFE);
                for (count, earlier_count) in counts.iter_mut().zip(earlier_counts) {
                    *count += fading * earlier_count;
                }
            }
            earlier = Some((*day, counts));
        }
        Self(by_day)
    }

    /// Where the `undated` cases that were known by `known_by` belong, in the order of their reports.
    pub fn place(
        &self,
        undated: &[(NaiveDate, f64)],
        known_by: NaiveDate,
        calendar: Calendar,
    ) -> Vec<Placed> {
        let mut placed = Vec::new();
        for (known, cases) in undated.iter().take_while(|(known, _)| *known <= known_by) {
            let Some((_, counts)) = self.0.range(..=known).next_back() else {
                continue;
            };
            let total: f64 = counts.iter().sum();
            for (delay, count) in (0..)
                .zip(counts)
                .filter(|(_, count)| **count > 1e-4 * total)
            {
                let period = calendar.period_of(shift(*known, -delay));
                placed.extend(period.map(|period| Placed {
                    known: *known,
                    period,
                    count: cases * count / total,
                }));
            }
        }
        placed
    }
}

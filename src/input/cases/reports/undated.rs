//! Cases with a report date and no date of their own, which are taken to have been as late as the
//! others of their time.

use crate::input::cases::calendar::Calendar;
use crate::model::series::shift;
use chrono::NaiveDate;
use std::collections::BTreeMap;

/// Delays beyond this many days are too rare to place a case at.
const LONGEST: usize = 60;

/// The delays of earlier reports count half as much after this many days.
const HALF_LIFE: f64 = 4.0;

/// No cases are placed at a delay that has at most this share of them.
const NEGLIGIBLE_SHARE: f64 = 1e-4;

/// Cases that have both a date of their own and a report date.
pub struct DatedCases {
    pub known: NaiveDate,
    pub date: NaiveDate,
    pub count: f64,
}

/// The part of a day's undated cases that belongs to one period.
#[derive(Debug, Clone, Copy)]
pub struct ImputedCases {
    /// The day on which they were reported.
    pub known: NaiveDate,
    /// The period.
    pub period: u32,
    /// How many cases.
    pub count: f64,
}

/// For each report date, how long before it the dated cases of that time fell. No later report
/// bears on it.
#[derive(Debug, Clone, Default)]
pub struct BackwardDelays(BTreeMap<NaiveDate, Vec<f64>>);

impl BackwardDelays {
    /// From the dated `rows`.
    pub fn learn(rows: impl Iterator<Item = DatedCases>) -> Self {
        let mut by_day: BTreeMap<NaiveDate, Vec<f64>> = BTreeMap::new();
        for DatedCases { known, date, count } in rows {
            let delay = (known - date).num_days().max(0) as usize;
            if count > 0.0 && delay <= LONGEST {
                let by_delay = by_day
                    .entry(known)
                    .or_insert_with(|| vec![0.0; LONGEST + 1]);
                by_delay[delay] += count;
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

    /// Where the `undated` cases that were known by `known_by` belong, in the order of their
    /// reports.
    pub fn place(
        &self,
        undated: &[(NaiveDate, f64)],
        known_by: NaiveDate,
        calendar: Calendar,
    ) -> Vec<ImputedCases> {
        let mut placed = Vec::new();
        for (known, cases) in undated.iter().take_while(|(known, _)| *known <= known_by) {
            let Some((_, counts)) = self.0.range(..=known).next_back() else {
                continue;
            };
            let total: f64 = counts.iter().sum();
            for (delay, count) in (0..).zip(counts) {
                if *count > NEGLIGIBLE_SHARE * total
                    && let Some(period) = calendar.period_of(shift(*known, -delay))
                {
                    placed.push(ImputedCases {
                        known: *known,
                        period,
                        count: cases * count / total,
                    });
                }
            }
        }
        placed
    }
}

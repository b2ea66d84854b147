//! One region's new cases: a plain value a day for the papers' methods, and what was observed for
//! all the rest.

use super::holidays::Holidays;
use super::observation::{Observation, Share};
use super::weekly_totals::{spread_over_days, spread_part};
use super::{ModelError, require};
use chrono::NaiveDate;
use std::ops::Range;
use std::sync::Arc;

pub use super::calendar::{Cadence, shift};

/// The largest count a day may have.
pub const MAX_COUNT: f64 = 1e12;

/// A resident who has been a case within this many days is not among the people left.
const IMMUNE_DAYS: usize = 365;

/// A series leans on imports where they are over this share of the cases of so many last days.
const NOTABLE_IMPORTS: f64 = 0.1;
const IMPORT_DAYS: usize = 14;

/// One region's new cases on consecutive days. Never empty, never negative.
#[derive(Debug, Clone, PartialEq)]
pub struct Series {
    start: NaiveDate,
    cases: Vec<f64>,
    /// The part of `cases` infected elsewhere; empty when there is none.
    imported: Vec<f64>,
    /// In order, each report that is anything but the exact and final count in `cases` of a single
    /// period.
    irregular: Vec<Observation>,
    cadence: Cadence,
    holidays: Arc<Holidays>,
    /// How many people live there, if that is known.
    residents: Option<f64>,
}

impl Series {
    /// A series of daily counts whose first day is `start`.
    ///
    /// # Errors
    /// If there are no counts, or one is negative, not a number or above 10^12.
    pub fn daily(start: NaiveDate, cases: Vec<f64>) -> Result<Self, ModelError> {
        Self::from_reports(start, Cadence::Daily, cases, Vec::new())
    }

    /// A series from consecutive reports, of which the first ends on `first_report`.
    /// Weekly totals become a smooth daily curve that keeps each week's sum.
    pub(crate) fn from_reports(
        first_report: NaiveDate,
        cadence: Cadence,
        mut cases: Vec<f64>,
        mut imported: Vec<f64>,
    ) -> Result<Self, ModelError> {
        require(!cases.is_empty(), || {
            "a series needs at least one count".into()
        })?;
        let are_possible = cases.iter().all(|count| (0.0..=MAX_COUNT).contains(count));
        require(are_possible, || {
            format!("every count must be a number from 0 to {MAX_COUNT:e}")
        })?;
        if !imported.is_empty() {
            imported.resize(cases.len(), 0.0);
            for (part, all) in imported.iter_mut().zip(&cases) {
                *part = part.clamp(0.0, *all);
            }
        }
        let mut start = first_report;
        if cadence == Cadence::Weekly {
            start = shift(first_report, -6);
            let daily = spread_over_days(&cases);
            imported = spread_part(&imported, &cases, &daily);
            cases = daily;
        }
        Ok(Self {
            start,
            cases,
            imported,
            irregular: Vec::new(),
            cadence,
            holidays: Arc::default(),
            residents: None,
        })
    }

    /// The same series, with these reports in place of the plain counts of their days. They are in
    /// order, and each covers whole periods.
    pub(crate) fn with_observations(self, irregular: Vec<Observation>) -> Self {
        Self { irregular, ..self }
    }

    pub(crate) fn set_holidays(&mut self, holidays: Arc<Holidays>) {
        self.holidays = holidays;
    }

    pub(crate) fn holidays(&self) -> &Holidays {
        &self.holidays
    }

    pub(crate) fn set_residents(&mut self, people: f64) {
        self.residents = Some(people);
    }

    pub(crate) fn residents(&self) -> Option<f64> {
        self.residents
    }

    /// The residents who have not been a case within a year. `None` too where there have been more
    /// cases than residents: one of the two is wrong, and a sure forecast of no cases would be the
    /// worse guess.
    pub(crate) fn people_left(&self) -> Option<f64> {
        let left = (self.residents? - self.recent_total(IMMUNE_DAYS)).floor();
        (left >= 0.0).then_some(left)
    }

    /// Each day's cases as its report points to them; NaN where it does not tell.
    pub(crate) fn likely_cases(&self) -> Vec<f64> {
        let mut cases = self.cases.clone();
        for seen in &self.irregular {
            if seen.settled_count().is_none() || seen.share.expected != 1.0 {
                let rate = seen.daily_rate().unwrap_or(f64::NAN);
                cases[seen.days.clone()].fill(rate);
            }
        }
        cases
    }

    /// The first day.
    pub fn start(&self) -> NaiveDate {
        self.start
    }

    /// The last day.
    pub fn end(&self) -> NaiveDate {
        self.date(self.cases.len() - 1)
    }

    /// The count of each day, imported cases included.
    pub fn cases(&self) -> &[f64] {
        &self.cases
    }

    pub(crate) fn len(&self) -> usize {
        self.cases.len()
    }

    pub(crate) fn cadence(&self) -> Cadence {
        self.cadence
    }

    /// The reports that cover `stretch`, their days counted from its start.
    pub(crate) fn observations(&self, stretch: Range<usize>) -> Vec<Observation> {
        let period = self.cadence.days();
        let first_irregular = self
            .irregular
            .partition_point(|seen| seen.days.end <= stretch.start);
        let mut irregular = self.irregular[first_irregular..].iter().peekable();
        let mut observations = Vec::with_capacity(stretch.len() / period + 1);
        let mut day = stretch.start / period * period;
        while day < stretch.end {
            let seen = match irregular.next_if(|seen| seen.days.start <= day) {
                Some(seen) => seen.clone(),
                None => Observation::exact(day..day + period, self.total(day..day + period)),
            };
            day = seen.days.end;
            observations.push(cut_to(seen, &stretch));
        }
        observations
    }

    /// The first of the days at its end that are still filling up; its length if none is.
    pub(crate) fn first_provisional(&self) -> usize {
        let provisional = self.irregular.iter().filter(|seen| seen.is_provisional());
        let mut first = self.len();
        for seen in provisional.rev() {
            // Weekdays fill up at different speeds, so a settled day or two may lie among them.
            if seen.days.end + 7 > first {
                first = seen.days.start;
            }
        }
        first
    }

    /// The total of `days`.
    pub(crate) fn total(&self, days: Range<usize>) -> f64 {
        match self.cases[days] {
            [count] => count,
            ref counts => tidy(counts.iter().sum()),
        }
    }

    pub(crate) fn date(&self, day: usize) -> NaiveDate {
        shift(self.start, day as i64)
    }

    /// The last day of the period that holds `date`.
    pub(crate) fn period_end(&self, date: NaiveDate) -> NaiveDate {
        let days_before_end = (self.end() - date).num_days();
        let period = self.cadence().days() as i64;
        shift(date, days_before_end.rem_euclid(period))
    }

    /// The position of `date`, if the series has it.
    pub(crate) fn day_of(&self, date: NaiveDate) -> Option<usize> {
        let day = usize::try_from((date - self.start).num_days()).ok()?;
        (day < self.len()).then_some(day)
    }

    pub(crate) fn imported(&self, day: usize) -> f64 {
        self.imported.get(day).copied().unwrap_or(0.0)
    }

    /// The cases of `day` that local transmission has to explain.
    pub(crate) fn local(&self, day: usize) -> f64 {
        self.cases[day] - self.imported(day)
    }

    /// The share of the cases of `days` that local transmission has to explain.
    pub(crate) fn local_share(&self, days: Range<usize>) -> f64 {
        let by_day = self.imported.get(days.clone()).unwrap_or_default();
        let imported: f64 = by_day.iter().sum();
        if imported > 0.0 {
            (1.0 - imported / self.total(days)).max(0.0)
        } else {
            1.0
        }
    }

    /// Whether over a tenth of the last fortnight's cases were imported, so that local R no longer
    /// tells how cases move.
    pub(crate) fn leans_on_imports(&self) -> bool {
        let imported: f64 = self.imported.iter().rev().take(IMPORT_DAYS).sum();
        imported > NOTABLE_IMPORTS * self.recent_total(IMPORT_DAYS)
    }

    /// The same cases, all taken as local.
    pub(crate) fn without_imports(&self) -> Self {
        Self {
            imported: Vec::new(),
            ..self.clone()
        }
    }

    /// The position of the first day with cases.
    pub(crate) fn first_case(&self) -> Option<usize> {
        self.cases.iter().position(|count| *count > 0.0)
    }

    /// The total of the last `days` days, or of all of them in a shorter series.
    pub(crate) fn recent_total(&self, days: usize) -> f64 {
        self.total(self.len().saturating_sub(days)..self.len())
    }

    /// The total of the seven days that end on `last`, if the series has them all.
    pub(crate) fn week_ending(&self, last: NaiveDate) -> Option<f64> {
        let end = self.day_of(last)? + 1;
        Some(self.total(end.checked_sub(7)?..end))
    }
}

/// `seen` as a report of its days within `stretch`, which are counted from the start of that.
fn cut_to(mut seen: Observation, stretch: &Range<usize>) -> Observation {
    let inside = seen.days.start.max(stretch.start)..seen.days.end.min(stretch.end);
    if inside != seen.days {
        let surplus = Share::about(seen.span() / inside.len() as f64, 0.0);
        seen.share = seen.share.and(surplus);
        seen.unsure_days = 0;
    }
    seen.days = inside.start - stretch.start..inside.end - stretch.start;
    seen
}

/// Rounds away the error of adding up a reconstructed week, so that 12 cases do not become 11.999.
pub fn tidy(total: f64) -> f64 {
    if (total - total.round()).abs() < 1e-6 + 1e-13 * total {
        total.round()
    } else {
        total
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn impossible_counts_are_refused() {
        for cases in [vec![], vec![-1.0], vec![f64::NAN], vec![1e13]] {
            assert!(Series::daily(NaiveDate::default(), cases).is_err());
        }
    }
}

//! One region's new cases: a plain value a day for the papers' methods, and what was observed for all the rest.

use super::holidays::Holidays;
use super::observation::{Observation, Share};
use super::{ModelError, require};
use chrono::{Days, NaiveDate};
use std::ops::Range;
use std::sync::Arc;

/// The largest count a day may have.
pub const MAX_COUNT: f64 = 1e12;

/// The date `days` after `date`, stopping at the ends of the calendar.
pub fn shift(date: NaiveDate, days: i64) -> NaiveDate {
    let end = if days < 0 {
        NaiveDate::MIN
    } else {
        NaiveDate::MAX
    };
    let span = Days::new(days.unsigned_abs());
    if days < 0 {
        date.checked_sub_days(span)
    } else {
        date.checked_add_days(span)
    }
    .unwrap_or(end)
}

/// How often the source reports.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cadence {
    /// A count a day.
    Daily,
    /// A total a week.
    Weekly,
}

impl Cadence {
    /// The days one report covers.
    pub fn days(self) -> usize {
        match self {
            Self::Daily => 1,
            Self::Weekly => 7,
        }
    }

    /// "day" or "week".
    pub fn noun(self) -> &'static str {
        match self {
            Self::Daily => "day",
            Self::Weekly => "week",
        }
    }
}

/// One region's new cases on consecutive days. Never empty, never negative.
#[derive(Debug, Clone, PartialEq)]
pub struct Series {
    start: NaiveDate,
    cases: Vec<f64>,
    /// The part of `cases` infected elsewhere; empty when there is none.
    imported: Vec<f64>,
    /// In order, each report that is anything but the exact and final count in `cases` of a single period.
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
        cases: Vec<f64>,
        mut imported: Vec<f64>,
    ) -> Result<Self, ModelError> {
        require(!cases.is_empty(), || {
            "a series needs at least one count".into()
        })?;
        require(
            cases.iter().all(|count| (0.0..=MAX_COUNT).contains(count)),
            || format!("every count must be a number from 0 to {MAX_COUNT:e}"),
        )?;
        if !imported.is_empty() {
            imported.resize(cases.len(), 0.0);
            imported
                .iter_mut()
                .zip(&cases)
                .for_each(|(part, all)| *part = part.clamp(0.0, *all));
        }
        if cadence == Cadence::Daily {
            return Ok(Self {
                start: first_report,
                cases,
                imported,
                irregular: Vec::new(),
                cadence,
                holidays: Arc::default(),
                residents: None,
            });
        }
        let daily = spread_weeks(&cases);
        let share = |week: usize| {
            if cases[week] > 0.0 {
                imported[week] / cases[week]
            } else {
                0.0
            }
        };
        let imported = (0..imported.len() * 7)
            .map(|day| daily[day] * share(day / 7))
            .collect();
        Ok(Self {
            start: shift(first_report, -6),
            cases: daily,
            imported,
            irregular: Vec::new(),
            cadence,
            holidays: Arc::default(),
            residents: None,
        })
    }

    /// The same series, with these reports in place of the plain counts of their days. They are in order, and each
    /// covers whole periods.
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

    /// The residents who have not been a case within a year. `None` too where there have been more cases than
    /// residents: one of the two is wrong, and a sure forecast of no cases would be the worse guess.
    pub(crate) fn people_left(&self) -> Option<f64> {
        Some((self.residents? - self.recent_total(365)).floor()).filter(|left| *left >= 0.0)
    }

    /// Each day's cases as its report points to them; NaN where it does not tell.
    pub(crate) fn likely_cases(&self) -> Vec<f64> {
        let mut cases = self.cases.clone();
        for seen in self
            .irregular
            .iter()
            .filter(|seen| seen.settled_count().is_none() || seen.share.expected != 1.0)
        {
            cases[seen.days.clone()].fill(seen.daily_rate().unwrap_or(f64::NAN));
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
            let plain = || Observation::exact(day..day + period, self.total(day..day + period));
            let mut seen = irregular
                .next_if(|seen| seen.days.start <= day)
                .map_or_else(plain, Clone::clone);
            day = seen.days.end;
            let inside = seen.days.start.max(stretch.start)..seen.days.end.min(stretch.end);
            if inside != seen.days {
                seen.share = seen
                    .share
                    .and(Share::about(seen.span() / inside.len() as f64, 0.0));
                seen.unsure_days = 0;
            }
            seen.days = inside.start - stretch.start..inside.end - stretch.start;
            observations.push(seen);
        }
        observations
    }

    /// The first of the days at its end that are still filling up; its length if none is.
    pub(crate) fn first_provisional(&self) -> usize {
        let provisional = self.irregular.iter().filter(|seen| seen.is_provisional());
        // Weekdays fill up at different speeds, so a settled day or two may lie among them.
        let extend = |first: usize, seen: &Observation| {
            if seen.days.end + 7 > first {
                seen.days.start
            } else {
                first
            }
        };
        provisional.rev().fold(self.len(), extend)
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

    /// The position of `date`, if the series has it.
    pub(crate) fn day_of(&self, date: NaiveDate) -> Option<usize> {
        usize::try_from((date - self.start).num_days())
            .ok()
            .filter(|day| *day < self.len())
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
        let imported: f64 = self
            .imported
            .get(days.clone())
            .map_or(0.0, |imported| imported.iter().sum());
        if imported > 0.0 {
            (1.0 - imported / self.total(days)).max(0.0)
        } else {
            1.0
        }
    }

    /// Whether over a tenth of the last fortnight's cases were imported, so that local R no longer tells how cases
    /// move.
    pub(crate) fn leans_on_imports(&self) -> bool {
        self.imported.iter().rev().take(14).sum::<f64>() > 0.1 * self.recent_total(14)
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

/// Rounds away the error of adding up a reconstructed week, so that 12 cases do not become 11.999.
pub fn tidy(total: f64) -> f64 {
    if (total - total.round()).abs() < 1e-6 + 1e-13 * total {
        total.round()
    } else {
        total
    }
}

/// Daily values that add up to each weekly total and change smoothly on the log scale.
fn spread_weeks(totals: &[f64]) -> Vec<f64> {
    let mut levels: Vec<f64> = totals
        .iter()
        .map(|total| ((total + 0.5) / 7.0).ln())
        .collect();
    let last = totals.len() - 1;
    let curve = |levels: &[f64], week: usize| -> [f64; 7] {
        let slope = |from: usize| {
            if last == 0 {
                0.0
            } else {
                levels[from + 1] - levels[from]
            }
        };
        let before = slope(week.saturating_sub(1));
        let after = slope(week.min(last.saturating_sub(1)));
        std::array::from_fn(|day| {
            let offset = (day as f64 - 3.0) / 7.0;
            (levels[week] + offset * if offset < 0.0 { before } else { after }).exp()
        })
    };
    // Move each week's midpoint until the line through the midpoints has the right sums, so that weeks join up.
    for _ in 0..4 {
        let miss =
            |week: usize| ((totals[week] + 0.5) / curve(&levels, week).iter().sum::<f64>()).ln();
        levels = (0..=last).map(|week| levels[week] + miss(week)).collect();
    }
    (0..=last)
        .flat_map(|week| {
            let shape = curve(&levels, week);
            let sum: f64 = shape.iter().sum();
            shape.map(|value| value / sum * totals[week])
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weekly_totals_of_exponential_growth_give_back_the_days() {
        let days: Vec<f64> = (0..42)
            .map(|day| 1000.0 * (0.05 * f64::from(day)).exp())
            .collect();
        let totals: Vec<f64> = days.chunks(7).map(|week| week.iter().sum()).collect();
        for (got, want) in spread_weeks(&totals).iter().zip(days) {
            assert!((got / want - 1.0).abs() < 1e-3, "{got} for {want}");
        }
    }

    #[test]
    fn spreading_keeps_every_total() {
        for totals in [&[12.0][..], &[0.0, 1e9, 0.0, 3.0], &[5.0, 0.0]] {
            let sums: Vec<f64> = spread_weeks(totals)
                .chunks(7)
                .map(|week| tidy(week.iter().sum()))
                .collect();
            assert_eq!(sums, totals);
        }
    }

    #[test]
    fn impossible_counts_are_refused() {
        for cases in [vec![], vec![-1.0], vec![f64::NAN], vec![1e13]] {
            assert!(Series::daily(NaiveDate::default(), cases).is_err());
        }
    }
}

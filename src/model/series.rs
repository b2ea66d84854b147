//! One region's new cases: a plain value a day for the papers' methods, and what was observed for
//! all the rest.

use super::holidays::Holidays;
use super::moving_average;
use super::observation::{Count, Observation, ReportingFraction};
use super::unit::Unit;
use super::weekly_totals::{spread_over_days, spread_part};
use super::{ModelError, require};
use crate::stats::sample;
use chrono::NaiveDate;
use std::hash::{Hash, Hasher};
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

/// With nothing to tell the delay, onsets of this many last days are flagged as unfinished.
pub const UNFILLED_DAYS: usize = 14;

/// What is known of how complete the last counts of a series are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Tail {
    /// Nothing. They are probably final, and may not be.
    Untold,
    /// They are as complete as their reporting fractions say.
    AsStated,
    /// They are by date of onset, with a delay that nobody knows. The last is so many periods old.
    Onsets { age: usize },
    /// The last is of a week that has not ended.
    RunningWeek,
}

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
    /// Of a rate, `cases` and `irregular` hold the effective cases.
    unit: Unit,
    tail: Tail,
    /// Whether some reports hold cases without a date of their own, which `cases` does not.
    has_undated_cases: bool,
    holidays: Arc<Holidays>,
    /// The days from which cases are counted differently.
    steps: Vec<NaiveDate>,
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
            unit: Unit::Cases,
            tail: Tail::Untold,
            has_undated_cases: false,
            holidays: Arc::default(),
            steps: Vec::new(),
            residents: None,
        })
    }

    /// Takes these reports in place of the plain counts of their days. They are in order, and each
    /// covers whole periods.
    pub(crate) fn set_observations(&mut self, mut observations: Vec<Observation>) {
        let period = self.cadence.days();
        observations.retain(|seen| {
            *seen != self.plain_observation(seen.days.start..seen.days.start + period)
        });
        observations.shrink_to_fit();
        self.irregular = observations;
    }

    /// Allows for late reports: the reporting `fractions` of its last periods and the cases that
    /// are `undated` in each, both newest first, and what else is known of its `tail`.
    pub(crate) fn set_lateness(
        &mut self,
        fractions: &[ReportingFraction],
        undated: &[f64],
        tail: Tail,
    ) {
        self.tail = tail;
        self.has_undated_cases = undated.iter().any(|cases| *cases > 0.0);
        if fractions.is_empty() && !self.has_undated_cases {
            return;
        }
        let mut observations = self.observations();
        for seen in &mut observations {
            let back = (self.len() - seen.days.end) / self.cadence.days();
            if let Count::Exact(count) = &mut seen.count {
                *count += undated.get(back).unwrap_or(&0.0);
            }
            if let Some(fraction) = fractions.get(back) {
                seen.fraction = seen.fraction.and(*fraction);
            }
        }
        self.set_observations(observations);
    }

    /// Takes all its reports as saying nothing, but for those of its last `periods`.
    pub(crate) fn disregard_all_but_last(&mut self, periods: usize) {
        let first_kept = self.len().saturating_sub(periods * self.cadence.days());
        let mut observations = self.observations();
        for seen in observations
            .iter_mut()
            .take_while(|seen| seen.days.end <= first_kept)
        {
            seen.count = Count::Unknown;
        }
        self.set_observations(observations);
    }

    /// Takes the value of each period as a rate of this `name`, and not as its cases.
    pub(crate) fn set_rate(&mut self, name: Arc<str>) {
        let precision = (self.cadence.days() as f64).recip();
        self.unit = Unit::Rate { name, precision };
    }

    /// Multiplies the effective cases of a rate by `factor`.
    pub(crate) fn scale_precision(&mut self, factor: f64) {
        let Unit::Rate { precision, .. } = &mut self.unit else {
            return;
        };
        *precision *= factor;
        for cases in self.cases.iter_mut().chain(&mut self.imported) {
            *cases *= factor;
        }
        for seen in &mut self.irregular {
            seen.count = seen.count.times(factor);
        }
    }

    /// Takes each day's value as the mean of so many `days` up to it. Only the windows that do not
    /// overlap are observations. Without the days between to show their noise, a few such totals
    /// could pass for exact, so each is taken to be as noisy as one day.
    pub(crate) fn take_as_moving_average(&mut self, days: usize) {
        let first = self.len() % days;
        let noise = moving_average::daily_noise(&self.cases, days);
        let total_of = |start: usize| {
            let last = start + days - 1;
            let count = if self.is_unknown(last) {
                Count::Unknown
            } else {
                Count::Exact(days as f64 * self.cases[last])
            };
            Observation {
                days: start..last + 1,
                count,
                fraction: ReportingFraction::about(1.0, noise),
            }
        };
        let before = (first > 0).then(|| Observation::new(0..first, Count::Unknown));
        let windows = (first..self.len()).step_by(days).map(total_of);
        self.irregular = before.into_iter().chain(windows).collect();
    }

    /// Whether nothing can be said of `day`, so that its plain count is filled in.
    fn is_unknown(&self, day: usize) -> bool {
        let at = self.irregular.partition_point(|seen| seen.days.end <= day);
        let covering = self.irregular.get(at).filter(|seen| seen.days.start <= day);
        covering.is_some_and(|seen| seen.count == Count::Unknown)
    }

    /// Whether `day` is one on which a rate was not measured.
    pub(crate) fn lacks_sample(&self, day: usize) -> bool {
        self.unit.is_rate() && self.is_unknown(day)
    }

    pub(crate) fn unit(&self) -> &Unit {
        &self.unit
    }

    /// What `days` amount to: their cases, or the mean of a rate's samples.
    pub(crate) fn amount(&self, days: Range<usize>) -> f64 {
        if !self.unit.is_rate() {
            return self.total(days);
        }
        let sampled = days.clone().filter(|day| !self.is_unknown(*day));
        let mean = sample::mean_of_known(sampled.map(|day| self.cases[day]));
        let mean = mean.unwrap_or_else(|| sample::mean(&self.cases[days]));
        self.unit.amount(mean, 1)
    }

    pub(crate) fn tail(&self) -> Tail {
        self.tail
    }

    pub(crate) fn has_undated_cases(&self) -> bool {
        self.has_undated_cases
    }

    pub(crate) fn set_steps(&mut self, steps: &[NaiveDate]) {
        self.steps = steps.to_vec();
    }

    /// The positions of the days from which cases are counted differently.
    pub(crate) fn step_days(&self) -> impl Iterator<Item = usize> {
        self.steps.iter().filter_map(|date| self.day_of(*date))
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
        let residents = self.residents.filter(|_| !self.unit.is_rate())?;
        let left = (residents - self.recent_total(IMMUNE_DAYS)).floor();
        (left >= 0.0).then_some(left)
    }

    /// Feeds `hasher` all that it holds.
    pub(crate) fn digest(&self, hasher: &mut impl Hasher) {
        let Self {
            start,
            cases,
            imported,
            irregular,
            cadence,
            unit,
            tail,
            has_undated_cases,
            holidays,
            steps,
            residents,
        } = self;
        sample::hash_numbers(cases, hasher);
        sample::hash_numbers(imported, hasher);
        for Observation {
            days,
            count,
            fraction,
        } in irregular
        {
            let ReportingFraction {
                expected,
                own_error,
                common_error,
                may_fall,
            } = *fraction;
            let [least, most] = match *count {
                Count::Exact(count) => [count; 2],
                Count::Between(least, most) => [least, most],
                Count::Missing | Count::Unknown => [0.0; 2],
            };
            (days, std::mem::discriminant(count), may_fall).hash(hasher);
            sample::hash_numbers(&[least, most, expected, own_error, common_error], hasher);
        }
        (
            start,
            cadence.days(),
            tail,
            has_undated_cases,
            steps,
            residents.map(f64::to_bits),
        )
            .hash(hasher);
        (
            unit.amount(1.0, 1).to_bits(),
            &holidays.stated,
            &holidays.common_dips,
        )
            .hash(hasher);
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

    fn plain_observation(&self, days: Range<usize>) -> Observation {
        Observation::new(days.clone(), Count::Exact(self.total(days)))
    }

    /// Its reports and gaps, in order.
    pub(crate) fn observations(&self) -> Vec<Observation> {
        let period = self.cadence.days();
        let mut irregular = self.irregular.iter().peekable();
        let mut observations = Vec::with_capacity(self.len() / period);
        let mut day = 0;
        while day < self.len() {
            let seen = match irregular.next_if(|seen| seen.days.start <= day) {
                Some(seen) => seen.clone(),
                None => self.plain_observation(day..day + period),
            };
            day = seen.days.end;
            observations.push(seen);
        }
        observations
    }

    /// The first of the days at its end that are unfinished by a share that nobody knows; its
    /// length if none is.
    pub(crate) fn first_unfilled(&self) -> usize {
        let days = match self.tail {
            Tail::Onsets { age } => UNFILLED_DAYS.saturating_sub(age * self.cadence.days()),
            Tail::RunningWeek => 7,
            Tail::Untold | Tail::AsStated => 0,
        };
        self.len().saturating_sub(days)
    }

    /// The days of each report that is known to be still filling up.
    pub(crate) fn provisional_days(&self) -> impl DoubleEndedIterator<Item = Range<usize>> {
        let late = self
            .irregular
            .iter()
            .filter(|seen| seen.fraction.is_provisional());
        let unfilled = self.first_unfilled()..self.len();
        late.map(|seen| seen.days.clone()).chain([unfilled])
    }

    /// The first of the days at its end that are still filling up; its length if none is.
    pub(crate) fn first_provisional(&self) -> usize {
        let mut first = self.len();
        for days in self.provisional_days().rev() {
            // Weekdays fill up at different speeds, so a settled day or two may lie among them.
            if days.end + 7 > first {
                first = first.min(days.start);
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

    /// The imported cases of `days`.
    pub(crate) fn imported_total(&self, days: Range<usize>) -> f64 {
        self.imported
            .get(days)
            .map_or(0.0, |by_day| by_day.iter().sum())
    }

    /// Whether over a tenth of the last fortnight's cases were imported, so that local R no longer
    /// tells how cases move.
    pub(crate) fn leans_on_imports(&self) -> bool {
        let imported: f64 = self.imported.iter().rev().take(IMPORT_DAYS).sum();
        imported > NOTABLE_IMPORTS * self.recent_total(IMPORT_DAYS)
    }

    /// The position of the first day with cases.
    pub(crate) fn first_case(&self) -> Option<usize> {
        self.cases.iter().position(|count| *count > 0.0)
    }

    /// The total of the last `days` days, or of all of them in a shorter series.
    pub(crate) fn recent_total(&self, days: usize) -> f64 {
        self.total(self.len().saturating_sub(days)..self.len())
    }

    /// The amount of the last seven days, or of all of them in a shorter series.
    pub(crate) fn last_week(&self) -> f64 {
        self.amount(self.len().saturating_sub(7)..self.len())
    }

    /// The amount of the seven days that end on `last`, if the series has them all.
    pub(crate) fn week_ending(&self, last: NaiveDate) -> Option<f64> {
        let end = self.day_of(last)? + 1;
        Some(self.amount(end.checked_sub(7)?..end))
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

//! R_t with no window to choose: that of the state-space model, with the reasons to doubt it.

use super::definition::Definition;
use super::estimate::Estimate;
use super::renewal::LogR;
use crate::model::flags::{Flags, MIN_CASES};
use crate::model::serial::SerialInterval;
use crate::model::series::{Series, tidy};
use crate::model::state_space::{StateSpaceFit, fit_series};
use crate::stats::normal::Gaussian;
use std::ops::Range;

pub(super) const DEFINITION: Definition = Definition {
    name: "adaptive",
    label: "Adaptive",
    windowed: false,
    estimate: |series, interval, _| {
        let fit = fit_series(series, interval.mean());
        Adaptive::new(series, &fit, interval).last_days(series.len(), |_, own| own)
    },
};

/// The dispersion, k, of the number whom each case infects (Lloyd-Smith et al. 2005). Published
/// values run from 0.1 to over 1.
const OFFSPRING_DISPERSION: f64 = 0.5;

const FORTNIGHT: usize = 14;

/// With fewer infectors than this, the model's prior already allows for whatever they did.
const FEWEST_INFECTORS: f64 = 8.0;

/// Transmission alone seldom gives a higher daily growth rate than the first, and a higher R than
/// the second.
const FASTEST_GROWTH: f64 = 0.18;
const ALWAYS_POSSIBLE: f64 = 6.0;

/// An estimate needs two reports in this many days.
const REPORT_DAYS: usize = 28;

/// The share of a fortnight's cases that backlogs may hold.
const MOST_IN_SPIKES: f64 = 0.9;

/// The adaptive estimates of one series.
pub struct Adaptive<'a> {
    series: &'a Series,
    fit: &'a StateSpaceFit,
    interval: &'a SerialInterval,
    /// The cases before each day, and after the last.
    cases_before: Vec<f64>,
    /// The days on which outbreaks began, in order.
    beginnings: Vec<usize>,
    /// The lags within which half, and nine in ten, of an infector's cases appear.
    median_lag: usize,
    long_lag: usize,
    /// A higher log R than this means that the infectors were not seen.
    highest_log_r: f64,
}

impl<'a> Adaptive<'a> {
    pub fn new(series: &'a Series, fit: &'a StateSpaceFit, interval: &'a SerialInterval) -> Self {
        let running_total = series.cases().iter().scan(0.0, |sum, count| {
            *sum += count;
            Some(*sum)
        });
        Self {
            cases_before: std::iter::once(0.0).chain(running_total).collect(),
            series,
            fit,
            interval,
            beginnings: beginnings(series, interval),
            median_lag: interval.lag_covering(0.5),
            long_lag: interval.lag_covering(0.9),
            highest_log_r: interval.r_for(FASTEST_GROWTH).max(ALWAYS_POSSIBLE).ln(),
        }
    }

    /// An estimate for each period that ends within the last `days` days, or for the last alone.
    /// `pool` gives the log R of a period from the series' own.
    pub fn last_days(
        &self,
        days: usize,
        pool: impl Fn(usize, Gaussian) -> Gaussian,
    ) -> Vec<Estimate> {
        let last = self.fit.periods.len() - 1;
        let first = first_period(self.fit, days);
        let draws = self.interval.draws();
        let by_draw: Vec<LogR> = draws
            .iter()
            .map(|draw| LogR::new(self.fit, draw, first))
            .collect();
        let each_draw = (draws.len() as f64).recip();
        let over_draws = |period: usize| {
            let under_each = by_draw.iter().filter_map(move |log_r| log_r.get(period));
            Gaussian::matching(under_each.map(|log_r| (each_draw, log_r)))
        };
        let past = |period: usize| {
            let log_r = pool(period, over_draws(period)).plus(self.local_part(period));
            let date = self.series.date(self.last_day(period));
            Estimate::log_normal(date, log_r, self.doubts(period, log_r))
        };
        let mut estimates: Vec<Estimate> = (first..last).map(past).collect();

        // Today's hypotheses are kept apart, since no later report has settled between them.
        let overall = over_draws(last);
        let own_variance = f64::from(self.fit.periods[last].rise_variance);
        let common = Gaussian {
            mean: overall.mean,
            variance: (overall.variance - own_variance).max(0.0),
        };
        let local = self.local_part(last);
        let components = self.fit.today.iter().map(|component| {
            let own = component.rise.plus(common);
            (component.probability, pool(last, own).plus(local))
        });
        let components: Vec<_> = components.collect();
        let doubts = self.doubts(last, Gaussian::matching(components.iter().copied()));
        estimates.push(Estimate::log_normal_mixture(
            self.series.end(),
            &components,
            doubts,
        ));
        estimates
    }

    fn last_day(&self, period: usize) -> usize {
        (period + 1) * self.fit.period_days - 1
    }

    /// What turns the log R of all the cases of `period` into that of the average local infector.
    pub(super) fn local_part(&self, period: usize) -> Gaussian {
        let day = self.last_day(period);
        let mut local = self.log_local_share(day);
        local.variance += self.variance_from_few_infectors(day);
        local
    }

    /// The logarithm of the share of cases that were infected locally, in the fortnight to `day`.
    /// Imported cases infect others, but R does not have to explain them.
    fn log_local_share(&self, day: usize) -> Gaussian {
        let days = fortnight_to(day);
        let imported = self.series.imported_total(days.clone());
        if imported == 0.0 {
            return Gaussian::default();
        }
        let all = self.series.total(days) + 0.5;
        let local = all - imported;
        Gaussian {
            mean: (local / all).ln(),
            variance: local.recip() - all.recip(),
        }
    }

    /// The variance that superspreading adds to log R on `day`: an outbreak's first infectors may
    /// by chance be unlike the average. Later the series' own overdispersion shows that.
    fn variance_from_few_infectors(&self, day: usize) -> f64 {
        // The latest cases have not had the time to infect anyone.
        let end = (day + 1).saturating_sub(self.interval.mean().round() as usize);
        let infectors = self.cases_before[end] - self.cases_before[self.beginning(day)];
        (OFFSPRING_DISPERSION * infectors.max(FEWEST_INFECTORS)).recip()
    }

    /// The day on which the outbreak of `day` began.
    fn beginning(&self, day: usize) -> usize {
        let begun = &self.beginnings[..self.beginnings.partition_point(|first| *first <= day)];
        begun.last().copied().unwrap_or(day)
    }

    /// The reasons to doubt the estimate at the end of `period`, which has this `log_r`.
    pub(super) fn doubts(&self, period: usize, log_r: Gaussian) -> Flags {
        let day = self.last_day(period);
        let cases = self.series.cases();
        let recent = tidy(cases[fortnight_to(day)].iter().sum());
        let infectors = &cases[day.saturating_sub(self.interval.weights().len())..day];
        let month = (period + 1).saturating_sub(REPORT_DAYS / self.fit.period_days)..=period;
        let mut reports = self.fit.periods[month]
            .iter()
            .filter(|period| period.is_reported);
        let age = day - self.beginning(day);

        Flags::FEW_CASES.when(recent < MIN_CASES)
            | Flags::ONE_SPIKE
                .when(self.cases_in_spikes(fortnight_to(day)) > MOST_IN_SPIKES * recent)
            | Flags::NO_INFECTIOUSNESS.when(infectors.iter().rev().all(|count| *count == 0.0))
            | Flags::FEW_REPORTS.when(day >= REPORT_DAYS && reports.nth(1).is_none())
            | Flags::TOO_SHORT.when(age < self.median_lag)
            | Flags::EARLY.when(age < self.long_lag || log_r.mean > self.highest_log_r)
            | Flags::UNFILLED.when(day >= self.series.first_unfilled())
            | (self.fit.flags_of(period) & Flags::SILENT)
    }

    fn cases_in_spikes(&self, days: Range<usize>) -> f64 {
        let length = self.fit.period_days;
        let flagged = self
            .fit
            .flags_within(days.start / length..days.end / length);
        let spikes = flagged
            .iter()
            .filter(|(_, flags)| flags.contains(Flags::SPIKE));
        spikes
            .map(|(period, _)| self.series.total(period * length..(period + 1) * length))
            .sum()
    }
}

/// The first period of `fit` that ends within its last `days` days, or else its last.
pub fn first_period(fit: &StateSpaceFit, days: usize) -> usize {
    fit.days().saturating_sub(days.max(1)) / fit.period_days
}

/// The 14 days that end on `day`, as far as there are any.
fn fortnight_to(day: usize) -> Range<usize> {
    (day + 1).saturating_sub(FORTNIGHT)..day + 1
}

/// The first day with cases, and each that has them after a lull that no chain of transmission
/// outlasts.
fn beginnings(series: &Series, interval: &SerialInterval) -> Vec<usize> {
    let lull = interval.lag_covering(0.99).max(FORTNIGHT);
    let mut beginnings = Vec::new();
    let mut last_with_cases = None;
    for day in (0..series.len()).filter(|day| series.cases()[*day] > 0.0) {
        if last_with_cases.is_none_or(|last| day - last > lull) {
            beginnings.push(day);
        }
        last_with_cases = Some(day);
    }
    beginnings
}

#[cfg(test)]
mod tests;

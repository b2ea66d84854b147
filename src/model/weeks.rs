//! A fitted series week by week, lined up with the other regions of its file.

use super::state_space::{Filtered, SmoothedPeriod, StateSpaceFit};
use crate::stats::sample::mean_of_known;
use std::borrow::Cow;
use std::ops::Range;

/// A week's total is known once counts tell this share of its days.
const LEAST_OBSERVED: f32 = 0.7;

/// Growth counts half once days that say nothing leave the level this unsure.
const STALE_GROWTH_SD: f64 = 0.25;

/// A filtered state on the forecast's scale, which is log(1 + a week's cases).
#[derive(Debug, Clone, Copy)]
pub struct ForecastOrigin {
    /// A week's cases at the day's incidence, and the same on that scale.
    pub cases: f64,
    pub level: f64,
    /// The growth of that in a week.
    pub growth: f64,
    /// The standard deviations of the two.
    pub level_sd: f64,
    pub growth_sd: f64,
    /// Those of a week's total from overdispersion, and of a week's change in growth.
    pub noise_sd: f64,
    pub process_sd: f64,
}

impl ForecastOrigin {
    pub fn new(filtered: &Filtered) -> Self {
        let state = filtered.state;
        // Days that say nothing are no grounds for a change, and the next report starts with them.
        let cases = 7.0 * (state.level - filtered.withheld_rise).exp();
        // The slope of that scale on the logarithm's.
        let slope = cases / (1.0 + cases);
        let drift_sd = filtered.withheld_days * state.growth_variance.sqrt();
        Self {
            cases,
            level: cases.ln_1p(),
            growth: slope * 7.0 * state.growth / (1.0 + (drift_sd / STALE_GROWTH_SD).powi(2)),
            level_sd: slope * state.level_variance.sqrt(),
            growth_sd: slope * 7.0 * state.growth_variance.sqrt(),
            noise_sd: slope * (filtered.overdispersion / 7.0).sqrt(),
            process_sd: slope * 7.0 * (7.0 * filtered.process_variance).sqrt(),
        }
    }
}

/// The weeks of one region, counted back from the last day of its file, with cases as they are
/// counted today.
#[derive(Debug, Clone, Default)]
pub struct Weeks {
    /// log(1 + adjusted cases), and the same of the cases as filed. NaN where they are unknown.
    adjusted: Vec<f64>,
    filed: Vec<f64>,
    /// The adjusted cases themselves.
    cases: Vec<f64>,
    /// The filtered state at the end of each of its own weeks.
    origins: Vec<Option<ForecastOrigin>>,
    /// The sum of the levels of the origins before each, and their number.
    levels_before: Vec<(f64, f64)>,
    /// The nearest whole number of weeks by which those end before the file's.
    pub behind: usize,
}

impl Weeks {
    /// The weeks of `fit`, whose series ends so many `days_behind` its file.
    pub fn new(fit: &StateSpaceFit, days_behind: usize) -> Self {
        let length = 7 / fit.period_days;
        let missed_weeks = days_behind.div_ceil(7);
        let cut_short = (7 * missed_weeks - days_behind) / fit.period_days;
        let recounted = recounted(fit);
        let periods = &recounted[..recounted.len().saturating_sub(cut_short)];
        let [adjusted, filed] = if fit.is_of_samples {
            [sampled_total, filed_samples]
        } else {
            [adjusted_total, filed_total]
        };
        let by_week = |total: fn(&[SmoothedPeriod]) -> f64| {
            let missed = std::iter::repeat_n(f64::NAN, missed_weeks);
            let weeks = periods.rchunks_exact(length).map(total);
            missed.chain(weeks).collect::<Vec<f64>>()
        };
        let origin = |(back, filtered): (usize, &Filtered)| {
            let mut filtered = *filtered;
            let day = fit.days() - 1 - 7 * back;
            filtered.state.level += fit.recounting(day).ln();
            // Just after a step, the filter had not yet learnt its size.
            let follows_step = fit
                .steps
                .iter()
                .any(|step| (step.day..step.day + 7).contains(&day));
            (back == 0 || !follows_step).then(|| ForecastOrigin::new(&filtered))
        };
        let logarithms = |totals: &[f64]| totals.iter().map(|total| total.ln_1p()).collect();
        let cases: Vec<f64> = by_week(adjusted);
        let origins: Vec<_> = fit.weeks.iter().enumerate().map(origin).collect();
        Self {
            levels_before: running_levels(&origins),
            adjusted: logarithms(&cases),
            filed: logarithms(&by_week(filed)),
            cases,
            origins,
            behind: (days_behind + 3) / 7,
        }
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.adjusted.len()
    }

    /// log(1 + adjusted cases) of the week so many weeks `back`; NaN if that is unknown.
    pub fn level(&self, back: usize) -> f64 {
        self.adjusted.get(back).copied().unwrap_or(f64::NAN)
    }

    /// The same of its cases as filed, backlogs and all.
    pub fn filed(&self, back: usize) -> f64 {
        self.filed.get(back).copied().unwrap_or(f64::NAN)
    }

    /// Its adjusted cases.
    pub fn cases(&self, back: usize) -> f64 {
        self.cases.get(back).copied().unwrap_or(f64::NAN)
    }

    /// The same of each week of `backs` that it has.
    pub fn all_cases(&self, backs: Range<usize>) -> &[f64] {
        &self.cases[backs.start.min(self.len())..backs.end.min(self.len())]
    }

    /// Its growth on the week before.
    pub fn growth(&self, back: usize) -> f64 {
        self.level(back) - self.level(back + 1)
    }

    /// The state at its end, as the reports up to then had it.
    pub fn origin(&self, back: usize) -> Option<&ForecastOrigin> {
        self.origins.get(back.checked_sub(self.behind)?)?.as_ref()
    }

    /// The mean level of those states over the weeks `backs`, if it has any.
    pub fn mean_origin_level(&self, backs: Range<usize>) -> Option<f64> {
        let before = |back: usize| {
            let own = back.saturating_sub(self.behind).min(self.origins.len());
            self.levels_before.get(own)
        };
        let (first, last) = before(backs.start).zip(before(backs.end))?;
        (last.1 > first.1).then(|| (last.0 - first.0) / (last.1 - first.1))
    }
}

/// The sum of the levels of `origins`, and their number, before each and after the last.
fn running_levels(origins: &[Option<ForecastOrigin>]) -> Vec<(f64, f64)> {
    let mut running = Vec::with_capacity(origins.len() + 1);
    let (mut sum, mut count) = (0.0, 0.0);
    running.push((sum, count));
    for origin in origins {
        if let Some(origin) = origin {
            sum += origin.level;
            count += 1.0;
        }
        running.push((sum, count));
    }
    running
}

/// The adjusted cases of a `week`; NaN if too little of it was observed.
fn adjusted_total(week: &[SmoothedPeriod]) -> f64 {
    let observed: f32 = week.iter().map(|period| period.observed).sum();
    if observed < LEAST_OBSERVED * week.len() as f32 {
        return f64::NAN;
    }
    week.iter().map(|period| period.cases).sum()
}

/// The same of a rate, of which one sample tells enough.
fn sampled_total(week: &[SmoothedPeriod]) -> f64 {
    let observed: f32 = week.iter().map(|period| period.observed).sum();
    if observed < LEAST_OBSERVED {
        return f64::NAN;
    }
    week.iter().map(|period| period.cases).sum()
}

/// The cases of a `week` as filed; NaN if any of its periods has none.
fn filed_total(week: &[SmoothedPeriod]) -> f64 {
    week.iter().map(|period| f64::from(period.filed)).sum()
}

/// The same of a rate, at the mean of the week's samples.
fn filed_samples(week: &[SmoothedPeriod]) -> f64 {
    let mean = mean_of_known(week.iter().map(|period| f64::from(period.filed)));
    mean.map_or(f64::NAN, |mean| mean * week.len() as f64)
}

/// The periods of `fit`, with cases as they are counted after its last stated step.
fn recounted(fit: &StateSpaceFit) -> Cow<'_, [SmoothedPeriod]> {
    let mut periods = Cow::from(&fit.periods);
    for step in &fit.steps {
        let factor = step.size.exp();
        for period in &mut periods.to_mut()[..step.day / fit.period_days] {
            period.cases *= factor;
            period.filed *= factor as f32;
        }
    }
    periods
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mean_level_is_of_the_weeks_that_have_a_state() {
        let at = |level: f64| ForecastOrigin {
            cases: level.exp_m1(),
            level,
            growth: 0.0,
            level_sd: 0.0,
            growth_sd: 0.0,
            noise_sd: 0.0,
            process_sd: 0.0,
        };
        let origins = [Some(1.0), None, Some(2.0), Some(6.0)].map(|level| level.map(at));
        let weeks = Weeks {
            levels_before: running_levels(&origins),
            origins: origins.into(),
            behind: 2,
            ..Weeks::default()
        };
        let spans = [0..2, 0..3, 2..5, 3..4, 4..99, 6..9];
        let means = [None, Some(1.0), Some(1.5), None, Some(4.0), None];
        assert_eq!(spans.map(|backs| weeks.mean_origin_level(backs)), means);
        assert_eq!(Weeks::default().mean_origin_level(0..4), None);
    }
}

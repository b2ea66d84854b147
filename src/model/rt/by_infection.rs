//! R_t by date of infection, and before and after events.

use super::adaptive::Adaptive;
use super::deconvolution::Deconvolution;
use super::estimate::Estimate;
use crate::model::delay::DelayDistribution;
use crate::model::flags::Flags;
use crate::model::serial::SerialInterval;
use crate::model::series::{Series, shift};
use crate::model::state_space::StateSpaceFit;
use crate::stats::normal::{Gaussian, Z_95};
use crate::stats::sample::Interval;
use chrono::NaiveDate;
use std::ops::Range;

/// A day's infections are unseen while the counts have less than this share of them.
const SEEN_FROM: f64 = 0.5;
/// The delay's mean may be off by this share of itself, which blurs when R changed.
const TIMING_ERROR: f64 = 0.1;
/// R is compared over at most so many days on each side of an event, and at least so many.
const LONGEST_WINDOW: usize = 14;
const SHORTEST_WINDOW: usize = 7;

/// R over some days.
#[derive(Debug, Clone, Copy)]
pub struct MeanR {
    pub from: NaiveDate,
    pub to: NaiveDate,
    pub r: Interval,
}

/// R on the two sides of an event.
#[derive(Debug, Clone, Copy, Default)]
pub struct BeforeAndAfter {
    pub before: Option<MeanR>,
    pub after: Option<MeanR>,
    /// From one to the other, in percent.
    pub change: Option<Interval>,
    /// The date of the data that will have enough of the infections after it, unless they have already.
    pub can_tell_on: Option<NaiveDate>,
    pub doubts: Flags,
}

/// The 95% interval of a quantity with this `logarithm`.
fn interval(logarithm: Gaussian) -> Interval {
    let [value, lower, upper] =
        [0.0, -Z_95, Z_95].map(|z| (logarithm.mean + z * logarithm.sd()).exp());
    Interval {
        value,
        lower,
        upper,
    }
}

/// One series' R by date of infection.
pub struct ByInfection<'a> {
    pub series: &'a Series,
    pub fit: &'a StateSpaceFit,
    pub interval: &'a SerialInterval,
    /// From infection to the series' dates.
    pub delay: &'a DelayDistribution,
}

impl ByInfection<'_> {
    fn deconvolve(&self, events: &[usize]) -> Deconvolution {
        Deconvolution::new(self.series, self.fit, self.interval, self.delay, events)
    }

    /// The period in which the typical infection of `day` is counted, or the last.
    fn period_counted(&self, day: usize) -> usize {
        (day + self.delay.quantile(0.5)).min(self.series.len() - 1) / self.fit.period_days
    }

    /// An estimate for the last day of each period, and the first and last day of the infections that
    /// are now appearing: those of which the counts have between three quarters and a quarter.
    pub fn estimates(&self) -> (Vec<Estimate>, [NaiveDate; 2]) {
        let infections = self.deconvolve(&[]);
        let by_report = Adaptive::new(self.series, self.fit, self.interval);
        let shifts: Vec<_> = self
            .interval
            .draws()
            .iter()
            .map(|draw| infections.shift_under(draw))
            .collect();
        let last = self.series.len() - 1;
        let on = |day: usize| {
            let period = self.period_counted(day);
            let mut log_r = infections.log_r(day).plus(by_report.local_part(period));
            let [before, after] =
                [day.saturating_sub(1), last.min(day + 1)].map(|day| infections.log_r(day).mean);
            log_r.variance += (TIMING_ERROR * self.delay.mean() * (after - before) / 2.0).powi(2);
            log_r.variance +=
                shifts.iter().map(|shift| shift(day).powi(2)).sum::<f64>() / shifts.len() as f64;
            let doubts = by_report.doubts(period, log_r) - Flags::UNFILLED;
            Estimate::log_normal(
                self.series.date(day),
                log_r,
                doubts | Flags::UNSEEN.when(infections.seen[day] < SEEN_FROM),
            )
        };
        let last_with = |share: f64| {
            self.series.date(
                infections
                    .seen
                    .partition_point(|seen| *seen >= share)
                    .saturating_sub(1),
            )
        };
        (
            (self.fit.period_days - 1..=last)
                .step_by(self.fit.period_days)
                .map(on)
                .collect(),
            [0.75, 0.25].map(last_with),
        )
    }

    /// R around each of the `events`, whose other dates cut its days short. Here R is free to step
    /// on those dates, or smoothing would blur each side into the other.
    pub fn compare(&self, events: &[NaiveDate]) -> Vec<BeforeAndAfter> {
        let days: Vec<usize> = events
            .iter()
            .filter_map(|date| self.series.day_of(*date))
            .collect();
        let infections = self.deconvolve(&days);
        let by_report = Adaptive::new(self.series, self.fit, self.interval);
        let first_unseen = infections.seen.partition_point(|seen| *seen >= SEEN_FROM);
        let spell = |days: Range<usize>| {
            let local = by_report.local_part(self.period_counted(days.start.midpoint(days.end)));
            let log_r = infections.contrast(days.clone(), 0..0).plus(local);
            let doubts =
                by_report.doubts(self.period_counted(days.end - 1), log_r) - Flags::UNFILLED;
            (
                MeanR {
                    from: self.series.date(days.start),
                    to: self.series.date(days.end - 1),
                    r: interval(log_r),
                },
                local,
                doubts,
            )
        };
        let around = |date: &NaiveDate| {
            let Ok(day) = usize::try_from((*date - self.series.start()).num_days()) else {
                return BeforeAndAfter {
                    doubts: Flags::EARLY,
                    ..BeforeAndAfter::default()
                };
            };
            let earlier = days
                .iter()
                .filter(|other| **other + SHORTEST_WINDOW <= day)
                .max();
            let later = days
                .iter()
                .filter(|other| **other >= day + SHORTEST_WINDOW)
                .min();
            let before = day
                .saturating_sub(LONGEST_WINDOW)
                .max(*earlier.unwrap_or(&0))..day.min(first_unseen);
            let after = day..(day + LONGEST_WINDOW)
                .min(*later.unwrap_or(&usize::MAX))
                .min(first_unseen);
            let sides = [&before, &after]
                .map(|days| (days.len() >= SHORTEST_WINDOW).then(|| spell(days.clone())));
            let doubts: Flags = sides.iter().flatten().map(|(.., doubts)| *doubts).collect();
            let [sound_before, sound_after] =
                sides.map(|side| side.filter(|(.., doubts)| Flags::MILD.contains(*doubts)));
            let change =
                sound_before
                    .zip(sound_after)
                    .map(|((_, local_before, _), (_, local_after, _))| {
                        let ratio = interval(
                            infections
                                .contrast(after, before)
                                .plus(local_after)
                                .plus(local_before.times(-1.0)),
                        );
                        let [value, lower, upper] = [ratio.value, ratio.lower, ratio.upper]
                            .map(|ratio| 100.0 * (ratio - 1.0));
                        Interval {
                            value,
                            lower,
                            upper,
                        }
                    });
            let days_to_wait = (day + SHORTEST_WINDOW)
                .saturating_sub(first_unseen)
                .next_multiple_of(self.fit.period_days);
            BeforeAndAfter {
                before: sound_before.map(|(spell, ..)| spell),
                after: sound_after.map(|(spell, ..)| spell),
                change,
                can_tell_on: (days_to_wait > 0)
                    .then(|| shift(self.series.end(), days_to_wait as i64)),
                doubts: doubts
                    | Flags::EARLY.when(day < SHORTEST_WINDOW)
                    | Flags::UNSEEN.when(days_to_wait > 0),
            }
        };
        events.iter().map(around).collect()
    }
}

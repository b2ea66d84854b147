//! What each chart shows, apart from how it is drawn. The dashboard and the report draw the same ones.

use super::axis::{Scale, date_ticks};
use crate::analysis::detail::{Curve, History};
use crate::input::cases::{Companion, Region};
use crate::model::household::HouseholdTotals;
use crate::model::outlook::Outcome;
use crate::model::outlook::capacity::Demand;
use crate::model::rt::Estimate;
use crate::model::serial::SerialInterval;
use crate::model::serial::fit::Fit;
use crate::model::serial::pairs::Intervals;
use crate::model::series::{Cadence, Series, shift};
use crate::stats::sample::{Sorted, Spread, peak};
use chrono::NaiveDate;
use std::ops::RangeInclusive;

/// The days of counted patients that are drawn before their forecast.
const PATIENT_DAYS: usize = 56;

/// What a layer means, which decides its colour.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ink {
    /// What was observed.
    Observed,
    /// What is estimated or likely.
    Estimate,
    /// What would happen if.
    WhatIf,
    /// What is doubtful or provisional.
    Doubtful,
    /// Cases that are still to be reported.
    ToCome,
    /// The nth thing to compare with.
    Other(usize),
    /// A level that matters, such as R = 1.
    Reference,
    /// A capacity.
    Limit,
}

/// One thing drawn. Values are by slot, and NaN is none.
#[derive(Debug, Clone)]
pub enum Mark {
    /// Bars from zero.
    Bars(Vec<f64>),
    /// The 95% range.
    Band(Vec<(f64, f64)>),
    /// The middle half.
    Core(Vec<(f64, f64)>),
    /// A curve.
    Line(Vec<f64>),
    /// Separate points.
    Dots(Vec<f64>),
    /// A level across the chart.
    Rule(f64),
}

/// What the first slot is.
#[derive(Debug, Clone, Copy)]
enum Origin {
    Date(NaiveDate),
    Number(i64),
}

/// Layers over consecutive days.
#[derive(Debug, Clone)]
pub struct Chart {
    origin: Origin,
    /// How many days it covers.
    pub slots: usize,
    /// From the back to the front.
    pub layers: Vec<(Mark, Ink)>,
    /// The values that must fit; the rest is clipped.
    range: (f64, f64),
    /// The smallest step between ticks.
    finest: f64,
}

/// Whether a fan shows each day or the running total.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    /// Each day, or each week of a weekly file.
    Daily,
    /// The total of the days ahead.
    Cumulative,
}

impl Chart {
    fn dated(dates: RangeInclusive<NaiveDate>) -> Self {
        let slots = (*dates.end() - *dates.start()).num_days().max(0) as usize + 1;
        Self { origin: Origin::Date(*dates.start()), slots, layers: Vec::new(), range: (0.0, 0.0), finest: 1.0 }
    }

    /// A value for each of its dates.
    fn by_date<T>(&self, value: impl Fn(NaiveDate) -> T) -> Vec<T> {
        let first = if let Origin::Date(first) = self.origin { first } else { NaiveDate::default() };
        (0..self.slots).map(|slot| value(shift(first, slot as i64))).collect()
    }

    /// The slot of `date`, if it has one.
    pub fn slot_of(&self, date: NaiveDate) -> Option<usize> {
        let Origin::Date(first) = self.origin else { return None };
        usize::try_from((date - first).num_days()).ok().filter(|slot| *slot < self.slots)
    }

    /// Its value axis, with at most `most` steps.
    pub fn scale(&self, most: usize) -> Scale {
        Scale::covering(self.range.0, self.range.1, most, self.finest)
    }

    /// At most `most` slots to label, with their labels.
    pub fn ticks(&self, most: usize) -> Vec<(usize, String)> {
        match self.origin {
            Origin::Date(first) => {
                let ticks = date_ticks(first, shift(first, self.slots as i64 - 1), most);
                ticks.into_iter().filter_map(|(date, label)| Some((self.slot_of(date)?, label))).collect()
            }
            Origin::Number(first) => {
                let step = [1, 2, 5, 10, 20, 50, 100]
                    .into_iter()
                    .find(|step| self.slots / step < 2 * most.max(1))
                    .unwrap_or(200) as i64;
                (0..self.slots)
                    .map(|slot| (slot, first + slot as i64))
                    .filter(|(_, day)| day % step == 0)
                    .map(|(slot, day)| (slot, day.to_string()))
                    .collect()
            }
        }
    }

    /// The epidemic curve over `dates`. A weekly file's bars are its weeks. What is still to come stands above the
    /// reported bars, with its range; where nobody knows how much that is, those bars are set apart.
    pub fn cases(history: &History, dates: RangeInclusive<NaiveDate>) -> Self {
        let series = &history.series;
        let mut chart = Self::dated(dates);
        let is_unfilled = |date: NaiveDate| !history.has_nowcast && history.provisional_on(date).is_some();
        let bars = |wanted: bool| {
            chart.by_date(|date| reported(series, date).filter(|_| is_unfilled(date) == wanted).unwrap_or(f64::NAN))
        };
        let nowcast = |date| Some(history.provisional_on(date).filter(|_| history.has_nowcast)?.own.spread());
        let ranges = chart.by_date(|date| nowcast(date).map_or((f64::NAN, f64::NAN), |day| (day.lower, day.upper)));
        let in_the_end = chart.by_date(|date| nowcast(date).map_or(f64::NAN, |day| day.median));

        let length = series.cadence().days() as i64;
        let is_spike =
            |date: NaiveDate| history.spikes.iter().any(|last| (0..length).contains(&(*last - date).num_days()));
        let highest = peak(&chart.by_date(|date| reported(series, date).unwrap_or(0.0)));
        let ordinary = peak(&chart.by_date(|date| reported(series, date).filter(|_| !is_spike(date)).unwrap_or(0.0)));
        let top_of_range = ranges.iter().map(|range| range.1).fold(0.0, f64::max).min(1.3 * peak(&in_the_end));
        let top = highest.min((2.0 * ordinary).max(20.0)).max(top_of_range);
        chart.layers = vec![
            (Mark::Band(ranges), Ink::ToCome),
            (Mark::Bars(in_the_end), Ink::ToCome),
            (Mark::Bars(bars(false)), Ink::Observed),
            (Mark::Bars(bars(true)), Ink::Doubtful),
        ];
        chart.range.1 = top;
        chart
    }

    /// All of a series' counts, with nothing else.
    pub fn whole(series: &Series) -> Self {
        let mut chart = Self::dated(series.start()..=series.end());
        let counts = chart.by_date(|date| reported(series, date).unwrap_or(f64::NAN));
        chart.range.1 = peak(&counts);
        chart.layers = vec![(Mark::Bars(counts), Ink::Observed)];
        chart
    }

    /// Whether it shows cases that are still to be reported.
    pub fn has_nowcast(&self) -> bool {
        self.layers.iter().any(|layer| matches!(layer, (Mark::Bars(values), Ink::ToCome) if peak(values) > 0.0))
    }

    /// The days ahead under `outcome`, after the cases since `from`, with the median of `baseline` to compare.
    pub fn fan(
        history: &History,
        from: NaiveDate,
        [outcome, baseline]: [&Outcome; 2],
        measure: Measure,
        ink: Ink,
    ) -> Self {
        let last = outcome.fan.date(outcome.fan.daily.len() - 1);
        let mut chart = if measure == Measure::Daily {
            Self::cases(history, from..=last)
        } else {
            Self::dated(outcome.fan.first..=last)
        };
        let [ours, theirs] = [outcome, baseline].map(|outcome| ahead(outcome, history.series.cadence(), measure));
        // Scaled to the baseline, so that a cut is seen to shrink the fan.
        chart.add_spreads(outcome.fan.first, &ours, &theirs, ink);
        chart
    }

    fn add_spreads(&mut self, first: NaiveDate, spreads: &[Spread], baseline: &[Spread], ink: Ink) {
        let at = |spreads: &[Spread], date: NaiveDate| {
            usize::try_from((date - first).num_days()).ok().and_then(|day| spreads.get(day).copied())
        };
        let range =
            |pick: fn(Spread) -> (f64, f64)| self.by_date(|date| at(spreads, date).map_or((f64::NAN, f64::NAN), pick));
        let median =
            |spreads: &[Spread]| Mark::Line(self.by_date(|date| at(spreads, date).map_or(f64::NAN, |day| day.median)));
        let mut layers = vec![
            (Mark::Band(range(|day| (day.lower, day.upper))), ink),
            (Mark::Core(range(|day| (day.lower_quartile, day.upper_quartile))), ink),
        ];
        layers.extend((spreads != baseline).then(|| (median(baseline), Ink::Reference)));
        layers.push((median(spreads), ink));
        self.layers.extend(layers);
        // The far end of the 95% range can be ten times everything else; it is clipped, and marked so.
        let highest = |pick: fn(&Spread) -> f64| baseline.iter().map(pick).fold(self.range.1, f64::max);
        let middle_half = (1.3 * highest(|day| day.upper_quartile)).min(1.8 * highest(|day| day.median));
        self.range.1 = highest(|day| day.upper).min(middle_half.max(5.0));
    }

    /// Adds the counts that came after `known`, from the `whole` series.
    pub fn with_what_came(mut self, whole: &Series, known: NaiveDate, measure: Measure) -> Self {
        let running =
            |date: NaiveDate| Some(whole.cases()[whole.day_of(known)? + 1..=whole.day_of(date)?].iter().sum());
        let value = |date| if measure == Measure::Daily { reported(whole, date) } else { running(date) };
        let came = self.by_date(|date| (date > known).then(|| value(date)).flatten().unwrap_or(f64::NAN));
        self.range.1 = self.range.1.max(peak(&came).min(3.0 * self.range.1));
        self.layers.push((Mark::Dots(came), Ink::Observed));
        self
    }

    /// The R_t of `main` with its band, and the means of `others`. Doubtful estimates are set apart, and do not set the
    /// scale.
    pub fn rt(main: &Curve, others: &[&Curve], dates: RangeInclusive<NaiveDate>) -> Self {
        let mut chart = Self { range: (0.8, 1.2), finest: 0.1, ..Self::dated(dates) };
        let values = |curve: &Curve, doubtful: bool| {
            chart.by_date(|date| {
                between(&curve.estimates, date)
                    .filter(|found| found.1 == doubtful)
                    .map_or([f64::NAN; 3], |found| found.0)
            })
        };
        let means = |values: &[[f64; 3]]| Mark::Line(values.iter().map(|value| value[1]).collect());
        let (sound, compared): (_, Vec<_>) =
            (values(main, false), others.iter().map(|curve| values(curve, false)).collect());
        let mut layers = vec![(Mark::Band(sound.iter().map(|value| (value[0], value[2])).collect()), Ink::Estimate)];
        layers.extend(compared.iter().enumerate().map(|(i, values)| (means(values), Ink::Other(i))));
        // A lone comparison passes behind the band, and so shows where it disagrees.
        layers.rotate_right(usize::from(compared.len() == 1));
        layers.insert(if compared.len() == 1 { 2 } else { 1 }, (Mark::Rule(1.0), Ink::Reference));
        let doubtful = values(main, true);
        layers.extend([(means(&doubtful), Ink::Doubtful), (means(&sound), Ink::Estimate)]);
        // With nothing sound, as in an outbreak's first days, the latest doubtful estimate is all there is to show.
        let last_upper = |values: &[[f64; 3]]| values.iter().rev().map(|value| value[2]).find(|upper| !upper.is_nan());
        let latest = last_upper(&sound).or(last_upper(&doubtful));
        if last_upper(&sound).is_none() {
            layers.insert(0, (Mark::Band(doubtful.iter().map(|value| (value[0], value[2])).collect()), Ink::Doubtful));
        }
        let compared_means = compared.iter().flatten().map(|value| value[1]);
        let sorted = Sorted::new(sound.iter().flatten().copied().chain(compared_means).filter(|value| !value.is_nan()));
        // One wild week must not flatten all the others.
        let top = (1.3 * sorted.quantile(0.95)).min(sorted.quantile(1.0)).max(latest.unwrap_or(3.0));
        (chart.layers, chart.range) = (layers, ((0.95 * sorted.quantile(0.0)).min(0.8), top.max(1.2)));
        chart
    }

    /// The use of one resource in `region` over the days from `first`, against its capacity. The patients that the file
    /// has counted come before it.
    pub fn demand(region: &Region, first: NaiveDate, demand: &Demand, baseline: &Demand) -> Self {
        let counted = region.companion_by_day(Companion::InUse(demand.resource)).unwrap_or_default();
        let past = &counted[counted.len().saturating_sub(PATIENT_DAYS)..];
        let mut chart = Self::dated(shift(first, -(past.len() as i64))..=shift(first, demand.daily.len() as i64 - 1));
        chart.range.1 = chart.range.1.max(peak(past));
        chart.add_spreads(first, &demand.daily, &baseline.daily, Ink::Estimate);
        if let Some(shortfall) = demand.shortfall {
            // A capacity far out of reach would flatten everything else.
            if shortfall.capacity < 3.0 * chart.range.1 {
                chart.range.1 = chart.range.1.max(1.05 * shortfall.capacity);
            }
            chart.layers.insert(2, (Mark::Rule(shortfall.capacity), Ink::Limit));
        }
        if !past.is_empty() {
            let mut by_day = past.to_vec();
            by_day.resize(chart.slots, f64::NAN);
            chart.layers.push((Mark::Dots(by_day), Ink::Observed));
        }
        chart
    }

    /// The pairs at each interval, under the number that `fit` expects.
    pub fn histogram(intervals: &Intervals, fit: Option<&Fit>) -> Self {
        let day = |entry: Option<&(f64, f64)>| entry.map_or(0, |(days, _)| days.round() as i64);
        let (first, last) = ((day(intervals.tally.first()) - 1).min(0), day(intervals.tally.last()) + 2);
        let mut counts = vec![0.0; (last - first) as usize + 1];
        intervals.tally.iter().for_each(|(days, times)| counts[(days.round() as i64 - first) as usize] += times);
        let expected: Vec<f64> = (first..=last)
            .map(|days| fit.map_or(f64::NAN, |fit| intervals.count as f64 * fit.density(days as f64)))
            .collect();
        let range = (0.0, peak(&counts).max(peak(&expected).min(2.0 * peak(&counts))));
        Self {
            origin: Origin::Number(first),
            slots: counts.len(),
            layers: vec![(Mark::Bars(counts), Ink::Observed), (Mark::Line(expected), Ink::WhatIf)],
            range,
            finest: 1.0,
        }
    }

    /// The household indices J and H, were each percentage of the exposed infected.
    pub fn sweep(totals: HouseholdTotals) -> Self {
        let indices: Vec<_> =
            (0..=100).map(|percent| totals.with_attack_rate(f64::from(percent) / 100.0).indices()).collect();
        let (j, h) = indices.iter().map(|found| (found.j_index, found.h_index)).unzip();
        Self {
            origin: Origin::Number(0),
            slots: indices.len(),
            layers: vec![(Mark::Line(h), Ink::Other(0)), (Mark::Line(j), Ink::Estimate)],
            range: (0.0, 100.0),
            finest: 1.0,
        }
    }

    /// The percentage of intervals at each number of days.
    pub fn weights(interval: &SerialInterval) -> Self {
        let shares: Vec<f64> =
            interval.weights().iter().take(interval.lag_covering(0.998) + 2).map(|weight| 100.0 * weight).collect();
        Self {
            origin: Origin::Number(0),
            slots: shares.len(),
            range: (0.0, peak(&shares)),
            layers: vec![(Mark::Bars(shares), Ink::Observed)],
            finest: 1.0,
        }
    }
}

/// The count that stands for `date`: its own, or in a weekly file its week's.
pub fn reported(series: &Series, date: NaiveDate) -> Option<f64> {
    let day = series.day_of(date)?;
    match series.cadence() {
        Cadence::Daily => Some(series.cases()[day]),
        Cadence::Weekly => series.week_ending(series.date(day / 7 * 7 + 6)),
    }
}

/// The spread that stands for each day ahead: its own, or in a weekly file its week's.
pub fn ahead(outcome: &Outcome, cadence: Cadence, measure: Measure) -> Vec<Spread> {
    match (measure, cadence) {
        (Measure::Cumulative, _) => outcome.fan.cumulative.clone(),
        (Measure::Daily, Cadence::Daily) => outcome.fan.daily.clone(),
        (Measure::Daily, Cadence::Weekly) => {
            outcome.paths.by_week(0).iter().flat_map(|week| [week.spread(); 7]).collect()
        }
    }
}

/// The lower bound, mean and upper bound on `date`, joining estimates up to a week apart, and whether they are
/// doubtful.
fn between(estimates: &[Estimate], date: NaiveDate) -> Option<([f64; 3], bool)> {
    let next = estimates.partition_point(|estimate| estimate.date < date);
    let after = estimates.get(next)?;
    let before = if after.date == date { after } else { &estimates[next.checked_sub(1)?] };
    let span = (after.date - before.date).num_days();
    let share = (date - before.date).num_days() as f64 / span.max(1) as f64;
    let [from, to] = [before, after].map(|estimate| [estimate.lower, estimate.mean, estimate.upper]);
    (span <= 7).then(|| {
        (std::array::from_fn(|i| from[i] + share * (to[i] - from[i])), before.is_doubtful() || after.is_doubtful())
    })
}

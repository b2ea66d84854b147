//! Charts of the days ahead: cases, and the patients that they lead to.

use super::canvas::Chart;
use super::cases::cases;
use super::cases::reported;
use super::layer::{Ink, Mark};
use crate::analysis::region_history::RegionHistory;
use crate::input::cases::{Companion, Region};
use crate::model::forecasting::ScenarioOutcome;
use crate::model::forecasting::capacity::Demand;
use crate::model::series::{Cadence, Series, shift};
use crate::output::words;
use crate::stats::sample::{Spread, peak};
use chrono::NaiveDate;
use std::ops::RangeInclusive;

/// The days of counted patients that are drawn before their forecast.
const PATIENT_DAYS: usize = 56;

/// A capacity, or a count that came later, stretches the scale at most this many times. More would
/// flatten the rest.
const MOST_STRETCH: f64 = 3.0;

/// The scale reaches this far beyond a capacity, so that its line is no part of the frame.
const ROOM_ABOVE_CAPACITY: f64 = 1.1;

/// Patients change slowly, so their middle half alone would fill the chart.
const ROOM_ABOVE_PATIENTS: f64 = 1.4;

/// The middle half may stretch the scale to this many times the past's peak. Beyond that, only the
/// median must fit.
const MOST_SQUASH: f64 = 2.5;
const ROOM_ABOVE_MEDIAN: f64 = 1.25;

/// Whether a fan shows each day or the running total.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FanMeasure {
    /// Each day, or each week of a weekly file.
    Daily,
    /// The total of the days ahead.
    Cumulative,
}

/// The spread that stands for each day ahead: its own, or in a weekly file its week's.
pub fn ahead(outcome: &ScenarioOutcome, cadence: Cadence, measure: FanMeasure) -> Vec<Spread> {
    match (measure, cadence) {
        (FanMeasure::Cumulative, _) => outcome.fan.cumulative.clone(),
        (FanMeasure::Daily, Cadence::Daily) => outcome.fan.daily.clone(),
        (FanMeasure::Daily, Cadence::Weekly) => outcome
            .paths
            .by_week(0)
            .iter()
            .flat_map(|week| [week.spread(); 7])
            .collect(),
    }
}

/// Turns the steps of weekly medians into straight lines between the middles of weeks, from the amount
/// `today`.
fn join_weeks(days: &mut [Spread], today: Option<f64>) {
    let mut knots = Vec::from_iter(today.map(|amount| (-1.0, amount)));
    knots.extend(
        (3..days.len())
            .step_by(7)
            .map(|day| (day as f64, days[day].median)),
    );
    for [(from, first), (to, last)] in knots.array_windows() {
        for (day, spread) in days
            .iter_mut()
            .enumerate()
            .take(*to as usize)
            .skip((from + 1.0) as usize)
        {
            spread.median = first + (last - first) * (day as f64 - from) / (to - from);
        }
    }
}

/// The cases over `dates`, and then the days ahead under `outcome`, with the median of
/// `baseline` to compare.
pub fn fan(
    history: &RegionHistory,
    dates: RangeInclusive<NaiveDate>,
    [outcome, baseline]: [&ScenarioOutcome; 2],
    measure: FanMeasure,
    ink: Ink,
) -> Chart {
    let first = outcome.fan.first;
    let mut chart = match measure {
        FanMeasure::Daily => cases(history, dates),
        FanMeasure::Cumulative => Chart::dated(first..=*dates.end()).in_unit(history.series.unit()),
    };
    let days = if ink == Ink::WhatIf {
        usize::MAX
    } else {
        baseline.days_foreseen()
    };
    let [ours, theirs] = [outcome, baseline].map(|outcome| {
        let mut spreads = ahead(outcome, history.series.cadence(), measure);
        spreads.truncate(days);
        if measure == FanMeasure::Daily && history.series.cadence() == Cadence::Weekly {
            join_weeks(&mut spreads, history.trend_on(history.series.end()));
        }
        spreads
    });
    if measure == FanMeasure::Daily {
        chart.add(
            Mark::Line(chart.by_date(|date| history.trend_on(date).unwrap_or(f64::NAN))),
            Ink::Estimate,
            "",
        );
    }
    add_spreads(&mut chart, first, &ours, &theirs, ink);
    if days < outcome.fan.daily.len() {
        let horizon = chart.slot_of(shift(first, days as i64));
        chart
            .events
            .extend(horizon.map(|slot| (slot, format!("{} >", words::TOO_EARLY))));
    }
    chart
}

/// The middle half of `baseline` sets the scale, so that a cut is seen to shrink the fan.
pub(super) fn add_spreads(
    chart: &mut Chart,
    first: NaiveDate,
    spreads: &[Spread],
    baseline: &[Spread],
    ink: Ink,
) {
    let by_slot = |spreads: &[Spread]| {
        chart.by_date(|date| {
            spreads
                .get(usize::try_from((date - first).num_days()).ok()?)
                .copied()
        })
    };
    let ours = by_slot(spreads);
    let theirs = by_slot(baseline);
    let range = |pick: fn(Spread) -> (f64, f64)| -> Vec<(f64, f64)> {
        ours.iter()
            .map(|day| day.map_or((f64::NAN, f64::NAN), pick))
            .collect()
    };
    let median = |days: &[Option<Spread>]| {
        Mark::Line(
            days.iter()
                .map(|day| day.map_or(f64::NAN, |day| day.median))
                .collect(),
        )
    };
    chart.add(
        Mark::Band(range(|day| (day.lower, day.upper))),
        ink,
        "95% range",
    );
    chart.add(
        Mark::Core(range(|day| (day.lower_quartile, day.upper_quartile))),
        ink,
        "middle half",
    );
    if ours != theirs {
        chart.add(median(&theirs), Ink::Other(0), "no cut");
    }
    chart.add(
        median(&ours),
        ink,
        if ink == Ink::WhatIf {
            "what if"
        } else {
            "likely"
        },
    );
    let highest = |pick: fn(&Spread) -> f64| theirs.iter().flatten().map(pick).fold(0.0, f64::max);
    let middle_half = highest(|day| day.upper_quartile);
    let past = chart.span.high;
    let most = (MOST_SQUASH * past).max(ROOM_ABOVE_MEDIAN * highest(|day| day.median));
    chart.reach(if past > 0.0 {
        middle_half.min(most)
    } else {
        middle_half
    });
}

/// Adds the counts that came after `known`, from the `whole` series.
pub fn with_what_came(
    mut chart: Chart,
    whole: &Series,
    known: NaiveDate,
    measure: FanMeasure,
) -> Chart {
    let running =
        |date: NaiveDate| Some(whole.amount(whole.day_of(known)? + 1..whole.day_of(date)? + 1));
    let value = |date| {
        if measure == FanMeasure::Daily {
            reported(whole, date)
        } else {
            running(date)
        }
    };
    let came = chart.by_date(|date| {
        (date > known)
            .then(|| value(date))
            .flatten()
            .unwrap_or(f64::NAN)
    });
    chart.reach(peak(&came).min(MOST_STRETCH * chart.span.high));
    chart.add(Mark::Dots(came), Ink::Observed, "came");
    chart
}

/// The use of one resource in `region` over the days from `first`, against its capacity. The
/// patients that the file has counted come before it.
pub fn demand(region: &Region, first: NaiveDate, demand: &Demand, baseline: &Demand) -> Chart {
    let counted = region
        .companion_by_day(Companion::InUse(demand.resource))
        .unwrap_or_default();
    let mut past = counted[counted.len().saturating_sub(PATIENT_DAYS)..].to_vec();
    let last = shift(first, demand.daily.len() as i64 - 1);
    let mut chart = Chart::dated(shift(first, -(past.len() as i64))..=last);
    past.resize(chart.slots, f64::NAN);
    chart.reach(peak(&past));
    chart.add(Mark::Bars(past), Ink::Observed, "counted");
    add_spreads(
        &mut chart,
        first,
        &demand.daily,
        &baseline.daily,
        Ink::Estimate,
    );
    chart.reach(ROOM_ABOVE_PATIENTS * chart.span.high);
    if let Some(capacity) = demand.shortfall.map(|shortfall| shortfall.capacity) {
        if capacity < MOST_STRETCH * chart.span.high {
            chart.reach(ROOM_ABOVE_CAPACITY * capacity);
        }
        chart.add(
            Mark::Rule(capacity),
            Ink::Limit,
            format!("capacity {}", words::brief(capacity)),
        );
    }
    chart
}

//! Charts of the cases so far.

use super::canvas::Chart;
use super::layer::{Ink, Mark};
use crate::analysis::region_history::RegionHistory;
use crate::model::series::{Cadence, Series};
use crate::stats::sample::peak;
use chrono::NaiveDate;
use std::ops::RangeInclusive;

/// A backlog stretches the scale to at most this many times the highest ordinary count, or to the
/// second figure.
const ROOM_FOR_A_BACKLOG: f64 = 2.0;
const LEAST_ROOM_FOR_A_BACKLOG: f64 = 20.0;

/// Earlier years stretch it at most this many times.
const ROOM_FOR_SEASONS: f64 = 5.0;

/// The count that stands for `date`: its own, or in a weekly file its week's.
pub fn reported(series: &Series, date: NaiveDate) -> Option<f64> {
    let day = series
        .day_of(date)
        .filter(|day| !series.lacks_sample(*day))?;
    match series.cadence() {
        Cadence::Daily => Some(series.amount(day..day + 1)),
        Cadence::Weekly => series.week_ending(series.period_end(date)),
    }
}

/// The epidemic curve over `dates`. A weekly file's bars are its weeks. What is still to come
/// stands above the reported bars, with its range. Counts that the models do not take at face
/// value are set apart.
pub fn cases(history: &RegionHistory, dates: RangeInclusive<NaiveDate>) -> Chart {
    let unit = history.series.unit();
    let mut chart = Chart::dated(dates).in_unit(unit);
    chart.has_daily_bars = history.series.cadence() == Cadence::Daily;
    let counts_where = |test: &dyn Fn(NaiveDate) -> bool| {
        chart.by_date(|date| {
            reported(&history.series, date)
                .filter(|_| test(date))
                .unwrap_or(f64::NAN)
        })
    };
    let is_unfinished = |date| !history.has_nowcast && history.provisional_on(date).is_some();
    let is_set_apart = |date| history.is_holiday(date) || history.is_spike(date);
    let ordinary = counts_where(&|date| !is_unfinished(date) && !is_set_apart(date));
    let unfinished = counts_where(&is_unfinished);
    let set_apart = counts_where(&is_set_apart);
    let holidays = counts_where(&|date| history.is_holiday(date));
    let spikes = counts_where(&|date| history.is_spike(date));

    let usual_peak = peak(&counts_where(&|date| !history.is_spike(date)));
    let room_for_spikes = (ROOM_FOR_A_BACKLOG * usual_peak)
        .max(unit.amount(LEAST_ROOM_FOR_A_BACKLOG, history.series.cadence().days()));
    chart.reach(usual_peak.max(peak(&spikes).min(room_for_spikes)));
    if history.is_seasonal() {
        add_seasons(&mut chart, history);
    }
    if history.has_nowcast {
        add_nowcast(&mut chart, history);
    }
    chart.add(Mark::Bars(ordinary), Ink::Observed, "");
    chart.add(Mark::Bars(unfinished), Ink::Doubtful, "unfinished");
    chart.add(Mark::Bars(set_apart), Ink::Doubtful, "");
    chart.add(Mark::Tags('H', holidays), Ink::ToCome, "holiday");
    chart.add(Mark::Tags('B', spikes), Ink::ToCome, "backlog");
    chart
}

/// The band of earlier years. The scale reaches it, so that a quiet season is seen to be one, but
/// not so far that this season is flattened.
fn add_seasons(chart: &mut Chart, history: &RegionHistory) {
    let ranges = chart.by_date(|date| history.earlier_years(date).unwrap_or((f64::NAN, f64::NAN)));
    let highest = ranges.iter().map(|range| range.1).fold(0.0, f64::max);
    chart.reach(highest.min(ROOM_FOR_SEASONS * chart.span.high));
    chart.add(Mark::Band(ranges), Ink::Usual, "earlier years");
    // The most that is usual is drawn across the bars that pass it.
    let passed = chart.by_date(|date| {
        let top = history.usual_range(date).map(|(_, upper)| upper);
        top.filter(|top| reported(&history.series, date) > Some(*top))
            .unwrap_or(f64::NAN)
    });
    chart.add(Mark::Line(passed), Ink::Usual, "");
}

fn add_nowcast(chart: &mut Chart, history: &RegionHistory) {
    let nowcasts = chart.by_date(|date| {
        history
            .provisional_on(date)
            .map(|period| period.own.spread())
    });
    let ranges = nowcasts
        .iter()
        .map(|day| day.map_or((f64::NAN, f64::NAN), |day| (day.lower, day.upper)));
    let medians = nowcasts
        .iter()
        .map(|day| day.map_or(f64::NAN, |day| day.median));
    for day in nowcasts.iter().flatten() {
        chart.reach(day.upper_quartile);
    }
    chart.add(Mark::Band(ranges.collect()), Ink::ToCome, "may come");
    chart.add(Mark::Bars(medians.collect()), Ink::ToCome, "to come");
}

/// All of a series' counts, with nothing else.
pub fn whole_series(series: &Series) -> Chart {
    let mut chart = Chart::dated(series.start()..=series.end()).in_unit(series.unit());
    let counts = chart.by_date(|date| reported(series, date).unwrap_or(f64::NAN));
    chart.reach(peak(&counts));
    chart.add(Mark::Bars(counts), Ink::Observed, "");
    chart
}

//! The chart of R_t.

use super::canvas::Chart;
use super::layer::{Ink, Mark};
use crate::analysis::region_history::RtCurve;
use crate::model::rt::Estimate;
use crate::output::axis::Span;
use crate::stats::sample::Sorted;
use chrono::NaiveDate;
use std::ops::RangeInclusive;

/// What the scale always covers.
const ABOUT_ONE: Span = Span {
    low: 0.8,
    high: 1.2,
    origin: 1.0,
    finest: 0.1,
};

/// A scale that goes beyond this has its ticks counted from 0.
const FAR_FROM_ONE: f64 = 4.0;

/// The top of the scale when there is no estimate at all.
const TOP_WITHOUT_ESTIMATES: f64 = 3.0;

/// One wild week must not flatten all the others: the scale ends at this many times what nearly all
/// values stay under.
const MOST_STRETCH: f64 = 2.0;
const NEARLY_ALL: f64 = 0.95;

/// Estimates further apart than this are not joined.
const MOST_DAYS_APART: i64 = 7;

/// Some estimates, and what they are called.
type NamedEstimates<'a> = (&'a [Estimate], &'a str);

/// A curve on one day.
#[derive(Clone, Copy)]
struct CurvePoint {
    lower: f64,
    mean: f64,
    upper: f64,
    is_doubtful: bool,
}

impl CurvePoint {
    /// The point on `date`, on the straight line between the estimates around it.
    fn on(date: NaiveDate, estimates: &[Estimate]) -> Option<Self> {
        let next = estimates.partition_point(|estimate| estimate.date < date);
        let after = estimates.get(next)?;
        let before = if after.date == date {
            after
        } else {
            &estimates[next.checked_sub(1)?]
        };
        let apart = (after.date - before.date).num_days();
        let share = (date - before.date).num_days() as f64 / apart.max(1) as f64;
        let between = |from: f64, to: f64| from + share * (to - from);
        (apart <= MOST_DAYS_APART).then(|| Self {
            lower: between(before.lower, after.lower),
            mean: between(before.mean, after.mean),
            upper: between(before.upper, after.upper),
            is_doubtful: before.is_doubtful() || after.is_doubtful(),
        })
    }
}

/// A curve's points by slot.
struct Points(Vec<Option<CurvePoint>>);

impl Points {
    fn sound(&self) -> Self {
        Self(
            self.0
                .iter()
                .map(|point| point.filter(|point| !point.is_doubtful))
                .collect(),
        )
    }

    fn known(&self) -> impl DoubleEndedIterator<Item = &CurvePoint> {
        self.0.iter().flatten()
    }

    fn line(&self) -> Mark {
        Mark::Line(
            self.0
                .iter()
                .map(|point| point.map_or(f64::NAN, |point| point.mean))
                .collect(),
        )
    }

    fn band(&self) -> Mark {
        let range = |point: &Option<CurvePoint>| {
            point.map_or((f64::NAN, f64::NAN), |point| (point.lower, point.upper))
        };
        Mark::Band(self.0.iter().map(range).collect())
    }

    /// The doubtful points, and their sound neighbours, which join them to the rest of the curve.
    fn doubtful(&self) -> Self {
        let is_near_doubt = |slot: usize| {
            let around = self.0.iter().take(slot + 2).skip(slot.saturating_sub(1));
            around.flatten().any(|point| point.is_doubtful)
        };
        Self(
            self.0
                .iter()
                .enumerate()
                .map(|(slot, point)| point.filter(|_| is_near_doubt(slot)))
                .collect(),
        )
    }
}

/// The R_t of `main` with its band, and the means of `others`. Doubtful estimates are set
/// apart, and do not set the scale.
pub fn rt<'a>(
    main: &'a RtCurve,
    others: &[&'a RtCurve],
    dates: RangeInclusive<NaiveDate>,
) -> Chart {
    let named = |curve: &'a RtCurve| (&curve.estimates[..], curve.method.title());
    let others: Vec<NamedEstimates> = others.iter().copied().map(named).collect();
    of_estimates(named(main), &others, dates)
}

/// R_t by date of infection.
pub fn rt_by_infection(estimates: &[Estimate], dates: RangeInclusive<NaiveDate>) -> Chart {
    of_estimates((estimates, ""), &[], dates)
}

fn of_estimates(
    main: NamedEstimates,
    others: &[NamedEstimates],
    dates: RangeInclusive<NaiveDate>,
) -> Chart {
    let mut chart = Chart::dated(dates);
    let points_of = |(estimates, _): NamedEstimates| {
        Points(chart.by_date(|date| CurvePoint::on(date, estimates)))
    };
    let own = points_of(main);
    let compared: Vec<Points> = others.iter().copied().map(points_of).collect();
    chart.span = span(&own, &compared);
    if chart.span.high > FAR_FROM_ONE {
        chart.span = Span::counts(chart.span.high);
    }
    chart.add(own.doubtful().band(), Ink::Doubtful, "doubtful");
    chart.add(own.sound().band(), Ink::Estimate, "95% range");
    chart.add(Mark::Rule(1.0), Ink::Reference, "");
    for (position, (points, (_, name))) in compared.iter().zip(others).enumerate() {
        add_curve(&mut chart, points, Ink::Other(position), name);
    }
    let (_, name) = main;
    add_curve(&mut chart, &own, Ink::Estimate, name);
    chart
}

fn add_curve(chart: &mut Chart, points: &Points, ink: Ink, name: &str) {
    chart.add(points.doubtful().line(), Ink::Doubtful, "");
    chart.add(points.sound().line(), ink, "");
    if let Some((slot, value)) = points.line().right_end(chart.slots) {
        chart.add(Mark::End(slot, value), ink, name);
    }
}

fn span(own: &Points, compared: &[Points]) -> Span {
    let sound = own.sound();
    let Some(latest) = sound.known().next_back() else {
        // As in an outbreak's first days, the latest doubtful estimate is all there is to show.
        let top = own
            .known()
            .next_back()
            .map_or(TOP_WITHOUT_ESTIMATES, |point| point.upper);
        return Span {
            low: 0.0,
            high: top.max(ABOUT_ONE.high),
            ..ABOUT_ONE
        };
    };
    let bounds = sound.known().flat_map(|point| [point.lower, point.upper]);
    let means = compared
        .iter()
        .flat_map(Points::known)
        .filter(|point| !point.is_doubtful)
        .map(|point| point.mean);
    let values = Sorted::new(bounds.chain(means));
    let top = values
        .quantile(1.0)
        .min(MOST_STRETCH * values.quantile(NEARLY_ALL));
    Span {
        low: values.quantile(0.0).min(ABOUT_ONE.low),
        high: top.max(latest.upper).max(ABOUT_ONE.high),
        ..ABOUT_ONE
    }
}

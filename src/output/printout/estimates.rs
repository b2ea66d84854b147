//! The columns of the commands about the past and the present.

use super::cells::{ColumnNames, amount, bounded, count, date, figure, flags, spread};
use super::writer::Cell::{Count, Date, Text};
use super::writer::RowBatch;
use crate::analysis::nowcast::NowcastPeriod;
use crate::analysis::status::{Status, StatusFigures};
use crate::input::cases::{PeriodRow, Region};
use crate::model::aberration::{BaselineBasis, Excess};
use crate::model::nowcast::Nowcast;
use crate::model::rt::overall::Overall;
use crate::model::rt::{Estimate, Method};
use crate::model::series::Cadence;
use crate::model::unit::Unit;
use chrono::NaiveDate;

/// The columns of `cases`.
pub const CASES: ColumnNames = &["region", "date", "reported", "cases", "flag"];

/// A region's series as read and as used.
pub fn cases(rows: &mut RowBatch, region: &Region, lines: &[PeriodRow], cadence: Cadence) {
    let unit = region.unit();
    let weekly = (cadence == Cadence::Weekly).then_some("weekly");
    for line in lines {
        let flag = flags(weekly.into_iter().chain(line.flags.names()));
        rows.push(&[
            Text(&region.name),
            date(line.date),
            amount(unit, line.reported),
            amount(unit, line.cases),
            Text(&flag),
        ]);
    }
}

/// The columns of `status`.
pub const STATUS: ColumnNames = &[
    "region",
    "date",
    "cases_7d",
    "change_7d",
    "r",
    "lower",
    "upper",
    "p_above_1",
    "trend",
    "doubling_days",
    "forecast_7d",
    "forecast_lower",
    "forecast_upper",
    "flag",
    "nowcast_7d",
    "nowcast_lower",
    "nowcast_upper",
    "positive_percent",
    "residents",
    "cases_7d_per_100k",
    "usual_7d",
    "level",
    "growth_percent",
];

/// Today's line for a region.
pub fn status(rows: &mut RowBatch, status: &Status) {
    let figures = status.figures.as_ref().ok();
    let unit = figures.map_or(&Unit::Cases, |figures| &figures.unit);
    let estimate = figures.and_then(|figures| figures.estimate);
    let growth = figures.and_then(|figures| figures.growth);
    let next_week = figures.and_then(|figures| figures.next_week);
    let nowcast = figures.and_then(|figures| figures.nowcast);
    let positivity = figures.and_then(|figures| figures.positivity);
    rows.push(&[
        Text(&status.name),
        Date(figures.map(|figures| figures.date)),
        amount(unit, figures.map(|figures| figures.week)),
        figure(figures.and_then(|figures| figures.change), 0),
        figure(estimate.map(|r| r.mean), 2),
        figure(estimate.map(|r| r.lower), 2),
        figure(estimate.map(|r| r.upper), 2),
        figure(
            figures.and_then(StatusFigures::pace).map(|r| r.p_above_1),
            2,
        ),
        Text(status.trend().name()),
        figure(figures.and_then(|figures| figures.doubling_days), 1),
        amount(unit, next_week.map(|week| unit.rounded(week.median))),
        amount(unit, next_week.map(|week| unit.rounded(week.lower))),
        amount(unit, next_week.map(|week| unit.rounded(week.upper))),
        Text(&status.flags.joined(" ")),
        amount(unit, nowcast.map(|week| week.median)),
        amount(unit, nowcast.map(|week| week.lower)),
        amount(unit, nowcast.map(|week| week.upper)),
        figure(positivity.map(|positivity| positivity.percent), 1),
        count(figures.and_then(|figures| figures.residents)),
        figure(figures.and_then(|figures| figures.rate()), 1),
        amount(unit, status.excess().map(|excess| excess.usual)),
        Text(status.excess().map_or("", |excess| excess.level().name())),
        figure(growth.map(|growth| 100.0 * (growth.median - 1.0)), 0),
    ]);
}

/// The columns of `unusual`.
pub const UNUSUAL: ColumnNames = &[
    "region",
    "date",
    "cases",
    "usual",
    "threshold",
    "level",
    "flag",
];

/// A region's week that ends on `last`: its `cases`, and their `excess` if that can be judged.
pub fn unusual(
    rows: &mut RowBatch,
    region: &Region,
    last: NaiveDate,
    cases: Option<f64>,
    excess: Option<Excess>,
) {
    let unit = region.unit();
    let is_recent = excess.is_some_and(|excess| excess.basis == BaselineBasis::RecentWeeks);
    let is_provisional = region
        .series()
        .is_some_and(|series| series.day_of(last) >= Some(series.first_provisional()));
    let remarks = [(is_recent, "recent-weeks"), (is_provisional, "provisional")];
    let flag = flags(
        remarks
            .into_iter()
            .filter_map(|(holds, name)| holds.then_some(name)),
    );
    rows.push(&[
        Text(&region.name),
        date(last),
        amount(unit, excess.map(|excess| excess.cases).or(cases)),
        amount(unit, excess.map(|excess| excess.usual)),
        amount(unit, excess.map(|excess| excess.threshold)),
        Text(excess.map_or("", |excess| excess.level().name())),
        Text(&flag),
    ]);
}

/// The columns of `nowcast`.
pub const NOWCAST: ColumnNames = &[
    "region", "date", "measure", "reported", "mean", "lower", "median", "upper", "flag",
];

/// A region's last `periods`, each day and then each week. Their final counts are given only if it
/// `has_estimates`.
pub fn nowcast(
    rows: &mut RowBatch,
    region: &Region,
    cadence: Cadence,
    periods: &[NowcastPeriod],
    has_estimates: bool,
) {
    let stale = region.is_stale().then_some("stale");
    let mut push = |measure: &str, period: &NowcastPeriod, nowcast: &Nowcast| {
        let lead = [
            Text(&region.name),
            date(period.date),
            Text(measure),
            amount(region.unit(), nowcast.reported),
        ];
        let estimates = if has_estimates {
            spread(region.unit(), &nowcast.spread())
        } else {
            [Count(None); 4]
        };
        let provisional = period.is_provisional.then_some("provisional");
        let flag = flags(provisional.into_iter().chain(stale));
        rows.push(&[&lead[..], &estimates, &[Text(&flag)]].concat());
    };
    if cadence == Cadence::Daily {
        for period in periods {
            push("daily", period, &period.own);
        }
    }
    for period in periods {
        push("weekly", period, &period.week);
    }
}

/// The columns of `rt`.
pub const RT: ColumnNames = &[
    "region",
    "date",
    "method",
    "window",
    "mean",
    "sd",
    "lower",
    "median",
    "upper",
    "p_above_1",
    "flag",
];

/// A region's R_t. A windowed method on weekly totals is flagged, because its days are
/// reconstructed.
pub fn rt(
    rows: &mut RowBatch,
    region: &str,
    method: Method,
    window: usize,
    cadence: Cadence,
    estimates: &[Estimate],
) {
    let window = method.window(window).map(|days| days as f64);
    let reconstructed = (cadence == Cadence::Weekly && window.is_some()).then_some("reconstructed");
    for estimate in estimates {
        let flag = flags(estimate.doubts.names().chain(reconstructed));
        rows.push(&[
            Text(region),
            date(estimate.date),
            Text(method.name()),
            count(window),
            figure(estimate.mean, 2),
            figure(estimate.sd, 2),
            figure(estimate.lower, 2),
            figure(estimate.median, 2),
            figure(estimate.upper, 2),
            figure(estimate.p_above_1, 2),
            Text(&flag),
        ]);
    }
}

/// The columns of `overall`.
pub const OVERALL: ColumnNames = &[
    "region", "from", "to", "r", "lower", "upper", "period", "flag",
];

/// A region's R over one period.
pub fn overall(rows: &mut RowBatch, region: &str, found: &Overall) {
    let [r, lower, upper] = bounded(found.r, 2);
    rows.push(&[
        Text(region),
        date(found.from),
        date(found.to),
        r,
        lower,
        upper,
        Text(found.period.name()),
        Text(&flags(found.doubts.names())),
    ]);
}

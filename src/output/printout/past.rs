//! The columns of the commands about the past and the present.

use super::cells::{Columns, bounded, count, date, figure, flags, spread};
use super::writer::Cell::{Count, Date, Text};
use super::writer::Rows;
use crate::analysis::nowcast::Period;
use crate::analysis::status::Status;
use crate::input::cases::Region;
use crate::model::rt::overall::Overall;
use crate::model::rt::{Estimate, Method};
use crate::model::series::Cadence;
use crate::stats::sample::Spread;

/// The columns of `cases`.
pub const CASES: Columns = &["region", "date", "reported", "cases", "flag"];

/// A region's series as read and as used.
pub fn cases(rows: &mut Rows, region: &Region, cadence: Cadence) {
    for line in region.lines() {
        let flag = flags(
            (cadence == Cadence::Weekly)
                .then_some("weekly")
                .into_iter()
                .chain(line.flags.names()),
        );
        rows.push(&[
            Text(&region.name),
            date(line.date),
            count(line.reported),
            count(line.cases),
            Text(&flag),
        ]);
    }
}

/// The columns of `status`.
pub const STATUS: Columns = &[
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
];

/// Today's line for a region.
pub fn status(rows: &mut Rows, status: &Status) {
    let figures = status.figures.as_ref().ok();
    let r = |pick: fn(Estimate) -> f64| figure(figures.and_then(|f| f.estimate).map(pick), 2);
    let ahead = |pick: fn(Spread) -> f64| {
        count(
            figures
                .and_then(|f| f.next_week)
                .map(|week| pick(week).round()),
        )
    };
    let in_the_end = |pick: fn(Spread) -> f64| count(figures.and_then(|f| f.nowcast).map(pick));
    rows.push(&[
        Text(&status.name),
        Date(figures.map(|f| f.date)),
        count(figures.map(|f| f.week)),
        figure(figures.and_then(|f| f.change), 0),
        r(|e| e.mean),
        r(|e| e.lower),
        r(|e| e.upper),
        r(|e| e.p_above_1),
        Text(status.trend().name()),
        figure(figures.and_then(|f| f.doubling_days), 1),
        ahead(|s| s.median),
        ahead(|s| s.lower),
        ahead(|s| s.upper),
        Text(&status.flags.join(" ")),
        in_the_end(|s| s.median),
        in_the_end(|s| s.lower),
        in_the_end(|s| s.upper),
        figure(
            figures
                .and_then(|f| f.positivity)
                .map(|found| found.percent),
            1,
        ),
        count(figures.and_then(|f| f.residents)),
        figure(figures.and_then(|f| f.rate()), 1),
    ]);
}

/// The columns of `nowcast`.
pub const NOWCAST: Columns = &[
    "region", "date", "measure", "reported", "mean", "lower", "median", "upper", "flag",
];

/// A region's last `periods`, each day and then each week. Their final counts are given only if it
/// `has_estimates`.
pub fn nowcast(
    rows: &mut Rows,
    region: &Region,
    cadence: Cadence,
    periods: &[Period],
    has_estimates: bool,
) {
    let days = periods
        .iter()
        .filter(|_| cadence == Cadence::Daily)
        .map(|period| ("daily", period, period.own));
    let weeks = periods.iter().map(|period| ("weekly", period, period.week));
    for (measure, period, nowcast) in days.chain(weeks) {
        let lead = [
            Text(&region.name),
            date(period.date),
            Text(measure),
            count(nowcast.reported),
        ];
        let estimates = if has_estimates {
            spread(&nowcast.spread())
        } else {
            [Count(None); 4]
        };
        let provisional = period.is_provisional.then_some("provisional");
        let flag = flags(
            provisional
                .into_iter()
                .chain(region.is_stale().then_some("stale")),
        );
        rows.push(&[&lead[..], &estimates, &[Text(&flag)]].concat());
    }
}

/// The columns of `rt`.
pub const RT: Columns = &[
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
    rows: &mut Rows,
    region: &str,
    method: Method,
    window: usize,
    cadence: Cadence,
    estimates: &[Estimate],
) {
    let window = method.window(window).map(|days| days as f64);
    let reconstructed = (cadence == Cadence::Weekly && window.is_some()).then_some("reconstructed");
    for e in estimates {
        let flag = flags(e.doubts.names().chain(reconstructed));
        let [mean, sd, lower, median, upper, p] =
            [e.mean, e.sd, e.lower, e.median, e.upper, e.p_above_1].map(|x| figure(x, 2));
        rows.push(&[
            Text(region),
            date(e.date),
            Text(method.name()),
            count(window),
            mean,
            sd,
            lower,
            median,
            upper,
            p,
            Text(&flag),
        ]);
    }
}

/// The columns of `overall`.
pub const OVERALL: Columns = &[
    "region", "from", "to", "r", "lower", "upper", "period", "flag",
];

/// A region's R over one period.
pub fn overall(rows: &mut Rows, region: &str, found: &Overall) {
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

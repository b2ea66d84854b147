//! The columns of the commands about the days ahead, and of their scores.

use super::cells::{Columns, count, date, figure, flags, spread};
use super::writer::Cell;
use super::writer::Cell::{Date, Text};
use super::writer::Rows;
use crate::analysis::ahead::Projected;
use crate::analysis::backtest::Contender;
use crate::input::cases::Region;
use crate::model::outlook::capacity::Demand;
use crate::model::outlook::score::Tally;
use crate::model::outlook::{Fan, Outcome};

/// Calls `row` with each day's daily and then cumulative cells, and the cases averted up to each
/// cumulative day.
fn each_day(fan: &Fan, baseline: &Fan, mut row: impl FnMut([Cell; 6], [Cell; 2])) {
    for (measure, days) in [("daily", &fan.daily), ("cumulative", &fan.cumulative)] {
        for (day, value) in days.iter().enumerate() {
            let [mean, lower, median, upper] = spread(value);
            let averted = (measure == "cumulative" && !std::ptr::eq(fan, baseline))
                .then(|| fan.averted_by(day, baseline));
            row(
                [
                    date(fan.date(day)),
                    Text(measure),
                    mean,
                    lower,
                    median,
                    upper,
                ],
                [
                    count(averted.map(|a| a.0)),
                    figure(averted.and_then(|a| a.1), 1),
                ],
            );
        }
    }
}

/// The columns of `project`.
pub const PROJECT: Columns = &[
    "region",
    "reduction",
    "r",
    "date",
    "measure",
    "mean",
    "lower",
    "median",
    "upper",
    "averted",
    "averted_percent",
    "flag",
];

/// A region's projection under each scenario.
pub fn project(rows: &mut Rows, region: &Region, projected: &Projected) {
    for outcome in &projected.outcomes {
        let flag = flags(
            projected
                .doubts
                .names()
                .chain(outcome.capped.then_some("capped"))
                .chain(region.is_stale().then_some("stale")),
        );
        let lead = [
            Text(&region.name),
            count(outcome.scenario.percent),
            figure(outcome.scenario.cut(projected.r), 2),
        ];
        each_day(&outcome.fan, &projected.outcomes[0].fan, |day, averted| {
            rows.push(&[&lead[..], &day, &averted, &[Text(&flag)]].concat())
        });
    }
}

/// The columns of `forecast`.
pub const FORECAST: Columns = &[
    "region",
    "date",
    "measure",
    "mean",
    "lower",
    "median",
    "upper",
    "reduction",
    "averted",
    "averted_percent",
];

/// A region's forecast under each scenario.
pub fn forecast(rows: &mut Rows, region: &str, outcomes: &[Outcome]) {
    for outcome in outcomes {
        each_day(&outcome.fan, &outcomes[0].fan, |day, averted| {
            rows.push(
                &[
                    &[Text(region)][..],
                    &day,
                    &[count(outcome.scenario.percent)],
                    &averted,
                ]
                .concat(),
            )
        });
    }
}

/// The columns of `capacity --by-day`.
pub const CAPACITY_BY_DAY: Columns = &[
    "region",
    "reduction",
    "resource",
    "date",
    "mean",
    "lower",
    "median",
    "upper",
];

/// Each day of each of the `demands` under one `outcome`.
pub fn capacity_by_day(rows: &mut Rows, region: &str, outcome: &Outcome, demands: &[Demand]) {
    for demand in demands {
        for (day, spread) in demand.daily.iter().enumerate() {
            let lead = [
                Text(region),
                count(outcome.scenario.percent),
                Text(demand.resource.name()),
                date(outcome.fan.date(day)),
            ];
            rows.push(
                &[
                    lead,
                    [spread.mean, spread.lower, spread.median, spread.upper]
                        .map(|value| figure(value, 1)),
                ]
                .concat(),
            );
        }
    }
}

/// The columns of `backtest`.
pub const BACKTEST: Columns = &[
    "region",
    "model",
    "horizon",
    "forecasts",
    "score",
    "error",
    "error_percent",
    "coverage_50",
    "coverage_95",
];

/// A contender's scores on a region, for each week ahead.
pub fn backtest(rows: &mut Rows, region: &str, contender: Contender, weeks: &[Tally]) {
    for (horizon, tally) in (1..).zip(weeks).filter(|(_, tally)| tally.count > 0) {
        let [half, most] = tally.coverage().map(|share| figure(share, 2));
        let lead = [
            Text(region),
            Text(contender.name()),
            count(f64::from(horizon)),
            count(tally.count as f64),
        ];
        rows.push(
            &[
                &lead[..],
                &[
                    figure(tally.score(), 3),
                    count(tally.error()),
                    figure(tally.error_percent(), 0),
                    half,
                    most,
                ],
            ]
            .concat(),
        );
    }
}

/// The columns of `capacity`.
pub const CAPACITY: Columns = &[
    "region",
    "reduction",
    "resource",
    "now",
    "peak",
    "peak_lower",
    "peak_upper",
    "peak_date",
    "capacity",
    "p_run_out",
    "run_out_date",
    "flag",
];

/// The demand for each resource under one scenario.
pub fn capacity(rows: &mut Rows, region: &Region, reduction: f64, demands: &[Demand]) {
    for demand in demands {
        let Demand {
            resource,
            now,
            peak,
            peak_date,
            shortfall,
            ..
        } = demand;
        let flag = flags(
            demand
                .is_illustrative()
                .then_some("illustrative")
                .into_iter()
                .chain(region.is_stale().then_some("stale")),
        );
        rows.push(&[
            Text(&region.name),
            count(reduction),
            Text(resource.name()),
            count(*now),
            count(peak.median),
            count(peak.lower),
            count(peak.upper),
            date(*peak_date),
            count(shortfall.map(|s| s.capacity)),
            figure(shortfall.map(|s| s.chance), 2),
            Date(shortfall.and_then(|s| s.date)),
            Text(&flag),
        ]);
    }
}

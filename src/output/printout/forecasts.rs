//! The columns of the commands about the days ahead, and of their scores.

use super::cells::{ColumnNames, amount, count, date, figure, flags, spread};
use super::writer::Cell;
use super::writer::Cell::{Date, Text};
use super::writer::RowBatch;
use crate::analysis::backtest::ScoredModel;
use crate::analysis::scenarios::ScenarioProjections;
use crate::input::cases::Region;
use crate::model::forecasting::ScenarioOutcome;
use crate::model::forecasting::capacity::Demand;
use crate::model::forecasting::score::ScoreTotals;

/// Calls `row` with each day's daily and then cumulative cells, and the cases averted up to each
/// cumulative day.
fn each_day(
    outcome: &ScenarioOutcome,
    baseline: &ScenarioOutcome,
    mut row: impl FnMut([Cell; 6], [Cell; 2]),
) {
    let unit = &outcome.paths.unit;
    let [fan, baseline] = [&outcome.fan, &baseline.fan];
    let is_baseline = std::ptr::eq(fan, baseline);
    for (measure, days) in [("daily", &fan.daily), ("cumulative", &fan.cumulative)] {
        let tells_averted = measure == "cumulative" && !is_baseline;
        for (day, value) in days.iter().enumerate() {
            let date = date(fan.date(day));
            let [mean, lower, median, upper] = spread(unit, value);
            let averted = if tells_averted {
                let (cases, percent) = fan.averted_by(day, baseline);
                [amount(unit, cases), figure(percent, 1)]
            } else {
                [count(None), figure(None, 1)]
            };
            row([date, Text(measure), mean, lower, median, upper], averted);
        }
    }
}

/// The columns of `project`.
pub const PROJECT: ColumnNames = &[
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
pub fn project(rows: &mut RowBatch, region: &Region, projected: &ScenarioProjections) {
    let stale = region.is_stale().then_some("stale");
    for outcome in &projected.outcomes {
        let capped = outcome.capped.then_some("capped");
        let flag = flags(projected.doubts.names().chain(capped).chain(stale));
        let lead = [
            Text(&region.name),
            count(outcome.scenario.percent),
            figure(outcome.scenario.cut(projected.r), 2),
        ];
        each_day(outcome, &projected.outcomes[0], |day, averted| {
            rows.push(&[&lead[..], &day, &averted, &[Text(&flag)]].concat())
        });
    }
}

/// The columns of `forecast`.
pub const FORECAST: ColumnNames = &[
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
pub fn forecast(rows: &mut RowBatch, region: &str, outcomes: &[ScenarioOutcome]) {
    for outcome in outcomes {
        let name = [Text(region)];
        let reduction = [count(outcome.scenario.percent)];
        each_day(outcome, &outcomes[0], |day, averted| {
            rows.push(&[&name[..], &day, &reduction, &averted].concat())
        });
    }
}

/// The columns of `capacity --by-day`.
pub const CAPACITY_BY_DAY: ColumnNames = &[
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
pub fn capacity_by_day(
    rows: &mut RowBatch,
    region: &str,
    outcome: &ScenarioOutcome,
    demands: &[Demand],
) {
    for demand in demands {
        for (day, spread) in demand.daily.iter().enumerate() {
            rows.push(&[
                Text(region),
                count(outcome.scenario.percent),
                Text(demand.resource.name()),
                date(outcome.fan.date(day)),
                figure(spread.mean, 1),
                figure(spread.lower, 1),
                figure(spread.median, 1),
                figure(spread.upper, 1),
            ]);
        }
    }
}

/// The columns of `backtest`.
pub const BACKTEST: ColumnNames = &[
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
pub fn backtest(rows: &mut RowBatch, region: &str, contender: ScoredModel, weeks: &[ScoreTotals]) {
    for (horizon, tally) in (1..).zip(weeks).filter(|(_, tally)| tally.count > 0) {
        let [coverage_50, coverage_95] = tally.coverage();
        rows.push(&[
            Text(region),
            Text(contender.name()),
            count(f64::from(horizon)),
            count(tally.count as f64),
            figure(tally.score(), 3),
            count(tally.error()),
            figure(tally.error_percent(), 0),
            figure(coverage_50, 2),
            figure(coverage_95, 2),
        ]);
    }
}

/// The columns of `capacity`.
pub const CAPACITY: ColumnNames = &[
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
pub fn capacity(rows: &mut RowBatch, region: &Region, reduction: f64, demands: &[Demand]) {
    for demand in demands {
        let Demand {
            resource,
            now,
            peak,
            peak_date,
            shortfall,
            ..
        } = demand;
        let illustrative = demand.is_illustrative().then_some("illustrative");
        let stale = region.is_stale().then_some("stale");
        let flag = flags(illustrative.into_iter().chain(stale));
        rows.push(&[
            Text(&region.name),
            count(reduction),
            Text(resource.name()),
            count(*now),
            count(peak.median),
            count(peak.lower),
            count(peak.upper),
            date(*peak_date),
            count(shortfall.map(|shortfall| shortfall.capacity)),
            figure(shortfall.map(|shortfall| shortfall.chance), 2),
            Date(shortfall.and_then(|shortfall| shortfall.date)),
            Text(&flag),
        ]);
    }
}

//! The columns of each command, beside the code that fills them. Scripts depend on these names and their order.

use super::sheet::Cell::{self, Count, Date, Figure, Text};
use super::sheet::Rows;
use super::words;
use crate::analysis::backtest::Contender;
use crate::analysis::detail::Projected;
use crate::analysis::nowcast::Period;
use crate::analysis::status::Status;
use crate::input::cases::Region;
use crate::model::household::{AgeBand, Group, HouseholdTotals};
use crate::model::outlook::capacity::Demand;
use crate::model::outlook::score::{LEVELS, Tally};
use crate::model::outlook::{Fan, Outcome};
use crate::model::rt::overall::Overall;
use crate::model::rt::{Estimate, Method};
use crate::model::serial::fit::FitTable;
use crate::model::series::{Cadence, shift};
use crate::stats::sample::{Interval, Sorted, Spread};
use chrono::NaiveDate;

type Columns = &'static [&'static str];

fn count(value: impl Into<Option<f64>>) -> Cell<'static> {
    Count(value.into())
}

fn figure(value: impl Into<Option<f64>>, decimals: usize) -> Cell<'static> {
    Figure(value.into(), decimals)
}

fn date(value: NaiveDate) -> Cell<'static> {
    Date(Some(value))
}

fn bounded(value: Option<Interval>, decimals: usize) -> [Cell<'static>; 3] {
    [
        value.map(|x| x.value),
        value.map(|x| x.lower),
        value.map(|x| x.upper),
    ]
    .map(|x| Figure(x, decimals))
}

fn spread(value: &Spread) -> [Cell<'static>; 4] {
    [value.mean, value.lower, value.median, value.upper].map(count)
}

fn flags<'a>(names: impl Iterator<Item = &'a str>) -> String {
    names.fold(String::new(), |all, name| {
        if all.is_empty() {
            name.into()
        } else {
            format!("{all} {name}")
        }
    })
}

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

/// A region's last `periods`, each day and then each week. Their final counts are given only if it `has_estimates`.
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

/// The quantiles of the 7-day total that ends on each of `periods`. Horizons count periods from the reference date.
pub fn nowcast_hubverse(
    rows: &mut Rows,
    submission: &Submission,
    region: &str,
    cadence: Cadence,
    periods: &[Period],
) {
    for period in periods {
        let horizon = (period.date - submission.reference)
            .num_days()
            .div_euclid(cadence.days() as i64);
        hubverse_week(rows, submission, region, period.date, horizon, |level| {
            period.week.quantile(level)
        });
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

/// A region's R_t. A windowed method on weekly totals is flagged, because its days are reconstructed.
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

/// Calls `row` with each day's daily and then cumulative cells, and the cases averted up to each cumulative day.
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

/// The columns of `forecast --format hubverse`.
pub const HUBVERSE: Columns = &[
    "location",
    "reference_date",
    "target",
    "horizon",
    "target_end_date",
    "output_type",
    "output_type_id",
    "value",
];

/// What every row of one hubverse file has in common.
pub struct Submission<'a> {
    pub target: &'a str,
    pub reference: NaiveDate,
}

/// The quantiles of each of `weeks`, of which the first ends on `first_end`.
pub fn hubverse(
    rows: &mut Rows,
    submission: &Submission,
    region: &str,
    first_end: NaiveDate,
    weeks: &[Sorted],
) {
    for (number, week) in (0..).zip(weeks) {
        let end = shift(first_end, 7 * number);
        let horizon = (end - submission.reference).num_days() / 7;
        hubverse_week(rows, submission, region, end, horizon, |level| {
            week.quantile(level)
        });
    }
}

fn hubverse_week(
    rows: &mut Rows,
    submission: &Submission,
    region: &str,
    end: NaiveDate,
    horizon: i64,
    quantile: impl Fn(f64) -> f64,
) {
    for level in LEVELS {
        rows.push(&[
            Text(region),
            date(submission.reference),
            Text(submission.target),
            count(horizon as f64),
            date(end),
            Text("quantile"),
            figure(level, 3),
            count(quantile(level).round()),
        ]);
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

/// The columns of `fit`.
pub const FIT: Columns = &[
    "distribution",
    "n",
    "k",
    "minus2ll",
    "aic",
    "median",
    "median_lower",
    "median_upper",
    "p95",
    "p95_lower",
    "p95_upper",
    "delta_aic",
    "weight",
    "parameters",
    "flag",
];

/// Each fit, best first, and then those that did not converge.
pub fn fit(rows: &mut Rows, table: &FitTable) {
    let ranked = table.ranked.iter().map(|fit| (fit.family, Some(fit)));
    for (family, fit) in ranked.chain(table.failed.iter().map(|family| (*family, None))) {
        let parameters = fit
            .map(|fit| words::parameters(&fit.parameters()))
            .unwrap_or_default();
        let lead = [
            Text(family.name()),
            count(table.intervals.count as f64),
            count(family.parameter_count() as f64),
            figure(fit.map(|f| f.deviance), 2),
            figure(fit.map(|f| f.aic()), 2),
        ];
        let tail = [
            figure(fit.map(|f| f.aic_difference), 2),
            figure(fit.map(|f| f.aic_weight), 2),
            Text(&parameters),
            Text(if fit.is_some() { "" } else { "not-converged" }),
        ];
        rows.push(
            &[
                &lead[..],
                &bounded(fit.map(|f| f.median), 2),
                &bounded(fit.map(|f| f.p95), 2),
                &tail,
            ]
            .concat(),
        );
    }
}

/// The columns of `households`.
pub const HOUSEHOLDS: Columns = &[
    "group",
    "households",
    "pc",
    "tf",
    "sc",
    "t",
    "e",
    "i",
    "j",
    "h",
    "severity",
    "t_lower",
    "t_upper",
    "e_lower",
    "e_upper",
    "i_lower",
    "i_upper",
    "j_lower",
    "j_upper",
    "h_lower",
    "h_upper",
    "p_none",
    "p_mild",
    "p_moderate",
    "p_severe",
    "h_population",
    "flag",
];

/// The columns of `households` that people are shown in a table.
pub const HOUSEHOLDS_BRIEF: Columns = HOUSEHOLDS.split_at(11).0;

fn household_totals(
    name: &str,
    households: Option<usize>,
    totals: HouseholdTotals,
) -> Vec<Cell<'_>> {
    let sums = [totals.primary, totals.members, totals.secondary].map(|sum| count(sum as f64));
    let indices = totals.indices();
    [
        &[Text(name), count(households.map(|n| n as f64))][..],
        &sums,
        &indices.values().map(|x| figure(x, 2)),
        &[Text(indices.severity().name())],
    ]
    .concat()
}

/// A group's indices, under [`HOUSEHOLDS_BRIEF`].
pub fn households_brief(
    rows: &mut Rows,
    name: &str,
    households: Option<usize>,
    totals: HouseholdTotals,
) {
    rows.push(&household_totals(name, households, totals));
}

/// A group's indices with their uncertainty, and H applied to `population`.
pub fn households(rows: &mut Rows, group: &Group, population: Option<f64>) {
    let (bootstrap, indices) = (group.bootstrap.as_ref(), group.totals.indices());
    let mut cells = household_totals(&group.name, group.households, group.totals);
    cells.extend((0..5).flat_map(|i| {
        bounded(bootstrap.map(|b| b.intervals[i]), 2)
            .into_iter()
            .skip(1)
    }));
    cells.extend((0..4).map(|class| figure(bootstrap.map(|b| b.classes[class]), 2)));
    cells.push(count(
        population.map(|people| (people * indices.h_index / 100.0).round()),
    ));
    cells.push(Text(if indices.fits_published_row() {
        ""
    } else {
        "no-published-row"
    }));
    rows.push(&cells);
}

/// The columns of `households --ages`.
pub const AGES: Columns = &["age", "secondary_cases", "contacts", "attack_rate"];

/// Secondary cases by age.
pub fn ages(rows: &mut Rows, bands: &[AgeBand]) {
    for band in bands {
        rows.push(&[
            Text(&band.name),
            count(band.cases as f64),
            count(band.contacts.map(|n| n as f64)),
            figure(band.attack_rate(), 1),
        ]);
    }
}

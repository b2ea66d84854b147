//! Quantiles in the columns that forecast hubs take.

use super::cells::{Columns, count, date, figure};
use super::writer::Cell::Text;
use super::writer::Rows;
use crate::analysis::nowcast::Period;
use crate::model::outlook::score::LEVELS;
use crate::model::series::{Cadence, shift};
use crate::stats::sample::Sorted;
use chrono::NaiveDate;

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
        let quantile = |level| week.quantile(level);
        hubverse_week(rows, submission, region, end, horizon, quantile);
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

/// The quantiles of the 7-day total that ends on each of `periods`. Horizons count periods from the
/// reference date.
pub fn nowcast_hubverse(
    rows: &mut Rows,
    submission: &Submission,
    region: &str,
    cadence: Cadence,
    periods: &[Period],
) {
    for period in periods {
        let days_ahead = (period.date - submission.reference).num_days();
        let horizon = days_ahead.div_euclid(cadence.days() as i64);
        let quantile = |level| period.week.quantile(level);
        hubverse_week(rows, submission, region, period.date, horizon, quantile);
    }
}

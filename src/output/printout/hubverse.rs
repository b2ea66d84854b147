//! Quantiles in the columns that forecast hubs take.

use super::cells::{ColumnNames, amount, count, date, figure};
use super::writer::Cell::Text;
use super::writer::RowBatch;
use crate::input::cases::Region;
use crate::model::forecasting::score::LEVELS;
use chrono::NaiveDate;

/// The columns of `forecast --format hubverse`.
pub const HUBVERSE: ColumnNames = &[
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
    /// The days in each step of the horizon.
    pub horizon_days: usize,
    /// Whether the file has codes for its regions. Those without one are then left out, since no
    /// hub knows them.
    pub has_codes: bool,
}

impl Submission<'_> {
    /// The rows of the week of `region` that has this `end`, and these quantiles.
    pub fn week(
        &self,
        rows: &mut RowBatch,
        region: &Region,
        end: NaiveDate,
        quantile: impl Fn(f64) -> f64,
    ) {
        let location = match &region.code {
            Some(code) => code,
            None if self.has_codes => return,
            None => &region.name,
        };
        let days_ahead = (end - self.reference).num_days();
        let horizon = days_ahead.div_euclid(self.horizon_days as i64);
        let unit = region.unit();
        for level in LEVELS {
            rows.push(&[
                Text(location),
                date(self.reference),
                Text(self.target),
                count(horizon as f64),
                date(end),
                Text("quantile"),
                figure(level, 3),
                amount(unit, unit.rounded(quantile(level))),
            ]);
        }
    }
}

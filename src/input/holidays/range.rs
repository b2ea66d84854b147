//! The days of one entry, which may last several.

use crate::input::{InputError, Result};
use chrono::NaiveDate;

/// An entry that lasts more days than this is a season or a typo.
const LONGEST: i64 = 62;

/// The days from `first` to `last`.
pub fn span(first: NaiveDate, last: NaiveDate) -> Result<impl Iterator<Item = NaiveDate>> {
    match (last - first).num_days() {
        length @ 0..LONGEST => Ok(first.iter_days().take(length as usize + 1)),
        _ => Err(InputError::new(format!(
            "{first} to {last} must run forward, for at most {LONGEST} days"
        ))),
    }
}

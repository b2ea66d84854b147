//! The one pass over a case file, which gathers its cells compactly and judges none of them.
//!
//! | File | Job |
//! |---|---|
//! | `scanned` | The [`Scan`] that is gathered |
//! | `row` | Gives one row's cells, as far as they can be trusted |
//! | `scanner` | Takes a reading's cells from each row of a part |

mod row;
mod scanned;
mod scanner;

pub use scanned::{Entry, LEVEL_SEPARATOR, Scan};

use super::reading::Reading;
use crate::input::table::{Table, no_rows};
use crate::input::{InputError, Result};
use crate::text::listed;
use rayon::prelude::*;

/// How many parts each thread reads between checks, so that a file past a limit is refused before
/// it fills the memory.
const PARTS_AT_ONCE: usize = 40;

impl Scan {
    /// Gathers the cells that `reading` points to.
    pub fn of(table: &Table, reading: &Reading) -> Result<Self> {
        let mut scan = Self::default();
        let all_parts = table.parts(!reading.merged.is_empty());
        for parts in all_parts.chunks(PARTS_AT_ONCE * rayon::current_num_threads()) {
            let scanned: Vec<Result<Self>> = parts
                .par_iter()
                .map(|part| scanner::scan(table, reading, part.clone()))
                .collect();
            for part in scanned {
                scan.append(part?);
            }
            scan.check_limits()?;
        }
        if scan.entries.is_empty() {
            return Err(scan.why_empty());
        }
        Ok(scan)
    }

    /// The refusal of a scan that has found no count.
    fn why_empty(&self) -> InputError {
        if self.long_periods > 0 {
            return InputError::new(
                "the rows that are kept are monthly or yearly, and R_t needs daily or weekly \
                 counts. Check --where",
            );
        }
        if self.filtered > 0 {
            let values = listed(&self.rejected.texts, 20);
            return InputError::new(format!("no row passes --where. The rows have {values}"));
        }
        no_rows()
    }
}

//! The one pass over a case file, which gathers its cells compactly and judges none of them.

mod cells;
mod interner;
mod rows;

pub use cells::{Entry, LEVEL_SEPARATOR, Scan};

use super::reading::Reading;
use crate::input::table::{Table, no_rows};
use crate::input::{InputError, Result};
use crate::text::listed;
use rayon::prelude::*;

/// How many parts each thread reads between checks, so that a file past a limit is refused before it fills the memory.
const PARTS_AT_ONCE: usize = 40;

impl Scan {
    /// Gathers the cells that `reading` points to.
    pub fn of(table: &Table, reading: &Reading) -> Result<Self> {
        let mut scan = Self::default();
        for parts in table
            .parts(!reading.merged.is_empty())
            .chunks(PARTS_AT_ONCE * rayon::current_num_threads())
        {
            let scanned: Vec<Result<Self>> = parts
                .par_iter()
                .map(|part| rows::scan(table, reading, part.clone()))
                .collect();
            for part in scanned {
                scan.append(part?);
            }
            scan.check_limits()?;
        }
        if !scan.entries.is_empty() {
            return Ok(scan);
        }
        Err(if scan.long_periods > 0 {
            InputError::new(
                "the rows that are kept are monthly or yearly, and R_t needs daily or weekly counts. Check --where",
            )
        } else if scan.filtered > 0 {
            InputError::new(format!(
                "no row passes --where. The rows have {}",
                listed(&scan.rejected.texts, 20)
            ))
        } else {
            no_rows()
        })
    }
}

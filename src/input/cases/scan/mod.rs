//! The one pass over a case file, which gathers its cells compactly and judges none of them.
//!
//! | File | Job |
//! |---|---|
//! | `scanned` | The [`Scan`] that is gathered |
//! | `cache` | Keeps the scan of a watched file's start |
//! | `scanner` | Takes a reading's cells from each row of a part |

mod cache;
mod scanned;
mod scanner;

pub use cache::ScanCache;
pub use scanned::{Entry, LEVEL_SEPARATOR, Scan};

use super::mapping::ColumnMapping;
use crate::input::table::{Table, no_rows};
use crate::input::{InputError, Result};
use crate::text::listed;
use rayon::prelude::*;
use std::ops::Range;

/// How many parts each thread reads between checks, so that a file past a limit is refused before
/// it fills the memory, and each batch reuses the memory of an earlier one.
const PARTS_AT_ONCE: usize = 4;

/// Gathers the cells that `mapping` points to, apart from those that are in the `cache`.
pub fn scan(
    table: &Table,
    mapping: &ColumnMapping,
    mut cache: Option<&mut ScanCache>,
) -> Result<Scan> {
    let parts = table.parts(!mapping.merged.is_empty());
    // The last part is the one that grows.
    let (settled, last) = parts.split_at(if cache.is_some() {
        parts.len() - 1
    } else {
        parts.len()
    });
    let recalled = cache
        .as_mut()
        .and_then(|cache| cache.recall(table, mapping, settled));
    let (mut scan, done) = recalled.unwrap_or_default();
    add_parts(&mut scan, table, mapping, &settled[done..])?;
    if let Some(cache) = cache.filter(|_| done < settled.len()) {
        cache.keep(table, mapping, settled, &scan);
    }
    add_parts(&mut scan, table, mapping, last)?;
    if scan.entries.is_empty() {
        return Err(why_empty(&scan));
    }
    Ok(scan)
}

fn add_parts(
    scan: &mut Scan,
    table: &Table,
    mapping: &ColumnMapping,
    parts: &[Range<usize>],
) -> Result<()> {
    let scan_part = |part: &Range<usize>| scanner::scan(table, mapping, part.clone());
    let mut append = |batch: Vec<Result<Scan>>| {
        for part in batch {
            match part? {
                first if scan.rows == 0 => *scan = first,
                later => scan.append(&later),
            }
        }
        scan.check_limits()
    };
    // Each batch is appended while the next is scanned.
    let mut scanned = Vec::new();
    for batch in parts.chunks(PARTS_AT_ONCE * rayon::current_num_threads()) {
        let (appended, next) = rayon::join(
            || append(scanned),
            || batch.par_iter().with_max_len(1).map(scan_part).collect(),
        );
        appended?;
        scanned = next;
    }
    append(scanned)
}

/// The refusal of a scan that has found no count.
fn why_empty(scan: &Scan) -> InputError {
    if scan.long_periods > 0 {
        return InputError::new(
            "the rows that are kept are monthly or yearly, and R_t needs daily or weekly \
             counts. Check --where",
        );
    }
    if scan.filtered > 0 {
        let values = listed(scan.rejected.all(), 20);
        return InputError::new(format!("no row passes --where. The rows have {values}"));
    }
    no_rows()
}

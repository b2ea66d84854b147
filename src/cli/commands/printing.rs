//! Printing results on standard output, at once or region by region.

use super::loaded::Loaded;
use crate::analysis::panics::contained;
use crate::cli::messages::tell;
use crate::input::cases::Region;
use crate::model::series::Series;
use crate::output::printout::writer::{Format, Rows, Sheet};
use crate::text::{counted, listed, quoted};
use anyhow::{Result, bail};
use rayon::prelude::*;
use std::io;

/// With more simulated days than this for each region, a batch is one region.
const HEAVY_SIMULATION: usize = 500_000;

/// Otherwise, a batch has this many regions for each thread.
const REGIONS_PER_THREAD: usize = 32;

/// How many of the regions without results are named.
const MOST_NAMED: usize = 3;

/// Prints one batch of rows under `columns`.
pub fn print_rows(
    format: Format,
    columns: &'static [&'static str],
    fill: impl FnOnce(&mut Rows),
) -> Result<()> {
    let mut sheet = Sheet::new(io::stdout().lock(), format, columns);
    let mut rows = sheet.batches()();
    fill(&mut rows);
    sheet.write(&rows)?;
    Ok(sheet.finish()?)
}

/// A usable region whose rows are to be made.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub position: usize,
    pub region: &'a Region,
    pub series: &'a Series,
}

/// A region that has no results.
struct Skipped<'a> {
    name: &'a str,
    cause: String,
}

/// Prints the rows that `fill` makes for each usable region, in parallel and in order.
/// Regions for which it gives a reason instead are named on standard error; if all do, that is an
/// error.
pub fn print_regions(
    loaded: &Loaded,
    format: Format,
    columns: &'static [&'static str],
    fill: impl Fn(&mut Rows, Subject) -> Result<(), String> + Sync,
) -> Result<()> {
    let mut sheet = Sheet::new(io::stdout(), format, columns);
    let new_rows = sheet.batches();
    let rows_of = |&(position, region): &(usize, &Region)| -> Result<Rows, String> {
        let series = region.series.as_ref().map_err(Clone::clone)?;
        let subject = Subject {
            position,
            region,
            series,
        };
        let mut rows = new_rows();
        contained(|| fill(&mut rows, subject))??;
        Ok(rows)
    };
    let regions = loaded.regions();
    let mut skipped = Vec::new();
    let mut ready: Vec<Rows> = Vec::new();
    for batch in regions.chunks(batch_size(loaded)) {
        // Each batch is written while the next is worked out.
        let write = || ready.drain(..).try_for_each(|rows| sheet.write(&rows));
        let work = || batch.par_iter().map(rows_of).collect::<Vec<_>>();
        let (written, results) = rayon::join(write, work);
        written?;
        for ((_, region), result) in batch.iter().zip(results) {
            let name = region.name();
            match result {
                Ok(rows) => ready.push(rows),
                Err(cause) => skipped.push(Skipped { name, cause }),
            }
        }
    }
    for rows in ready {
        sheet.write(&rows)?;
    }
    tell_skipped(loaded, &skipped, regions.len())?;
    Ok(sheet.finish()?)
}

/// Batches bound the memory, and let a closed pipe end the work early.
fn batch_size(loaded: &Loaded) -> usize {
    let size = loaded.settings.simulation;
    if size.days * size.paths > HEAVY_SIMULATION {
        return 1;
    }
    REGIONS_PER_THREAD * rayon::current_num_threads()
}

/// Warns of the `skipped` regions, or fails if they are all that were `wanted`.
fn tell_skipped(loaded: &Loaded, skipped: &[Skipped], wanted: usize) -> Result<()> {
    let Some(Skipped { name, cause }) = skipped.first() else {
        return Ok(());
    };
    if skipped.len() == wanted {
        if loaded.snapshot.cases.data.regions.len() > 1 {
            bail!("there are no results for {}: {cause}", quoted(name));
        }
        bail!("there are no results: {cause}");
    }
    let describe = |region: &Skipped| format!("{} ({})", quoted(region.name), region.cause);
    let causes = listed(skipped.iter().map(describe), MOST_NAMED);
    let count = counted(skipped.len(), "region");
    tell("warning", &format!("No results for {count}: {causes}."));
    Ok(())
}

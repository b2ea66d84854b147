//! Printing results on standard output, at once or region by region.

use super::loaded::{LoadedDisease, LoadedFiles};
use crate::analysis::panics::catch_panic;
use crate::cli::messages::tell;
use crate::cli::progress::{self, ProgressStage};
use crate::input::cases::Region;
use crate::model::series::Series;
use crate::output::printout::writer::{Format, RowBatch, RowWriter};
use crate::text::{counted, listed, of_disease, quoted};
use anyhow::{Result, bail};
use rayon::prelude::*;
use std::io;
use std::sync::Arc;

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
    fill: impl FnOnce(&mut RowBatch),
) -> Result<()> {
    let mut printer = Printer::new(format, columns);
    printer.rows(fill)?;
    printer.finish()
}

/// A usable region whose rows are to be made.
#[derive(Clone, Copy)]
pub struct PrintedRegion<'a> {
    pub position: usize,
    pub region: &'a Region,
    pub series: &'a Series,
}

/// A region that has no results.
struct Skipped<'a> {
    name: &'a str,
    cause: String,
}

/// Prints what `print` makes of each disease, under `columns`. A file that names its diseases has a
/// column for them. Those that fail are named on standard error; if all do, that is an error.
pub fn print_diseases(
    files: &LoadedFiles,
    format: Format,
    columns: &'static [&'static str],
    print: impl Fn(&LoadedDisease, &mut Printer) -> Result<()> + Sync,
) -> Result<()> {
    let columns = match files.bulletin.first.file.disease {
        Some(_) => format.with_group(columns, "disease").leak(),
        None => columns,
    };
    let mut printer = Printer::new(format, columns);
    let mut failures = Vec::new();
    let mut waiting = files.bulletin.files.iter();
    let mut next = waiting.next().map(|file| (file, files.snapshot(file)));
    while let Some((file, snapshot)) = next {
        printer.disease.clone_from(&file.disease);
        // The next disease is fitted while this one's work is down to one thread.
        let fit_next = || {
            let file = waiting.next()?;
            Some((
                file,
                files
                    .snapshot(file)
                    .inspect(|next| next.fits.prepare(0..next.cases.data.regions.len())),
            ))
        };
        let printed;
        (printed, next) = rayon::join(|| print(&files.load(snapshot?)?, &mut printer), fit_next);
        match printed {
            Err(error) if error.is::<io::Error>() => return Err(error),
            Err(error) => failures.push((file.disease.as_deref(), error)),
            Ok(()) => {}
        }
    }
    if failures.len() == files.bulletin.files.len() {
        return Err(failures.remove(0).1);
    }
    for (disease, error) in failures {
        tell("warning", &of_disease(disease, &format!("{error}.")));
    }
    printer.finish()
}

/// Standard output, as one sheet.
pub struct Printer {
    sheet: RowWriter<io::Stdout>,
    /// The disease that the next rows are of, if the sheet has a column for it.
    disease: Option<Arc<str>>,
}

impl Printer {
    pub fn new(format: Format, columns: &'static [&'static str]) -> Self {
        Self {
            sheet: RowWriter::new(io::stdout(), format, columns),
            disease: None,
        }
    }

    pub fn finish(self) -> Result<()> {
        Ok(self.sheet.finish()?)
    }

    /// Prints one batch of rows.
    pub fn rows(&mut self, fill: impl FnOnce(&mut RowBatch)) -> Result<()> {
        let mut rows = self.sheet.batches(self.disease.clone())();
        fill(&mut rows);
        Ok(self.sheet.write(&rows)?)
    }

    /// Prints the rows that `fill` makes for each usable region, in parallel and in order.
    /// Regions for which it gives a reason instead are named on standard error; if all do, that is an
    /// error.
    pub fn regions(
        &mut self,
        loaded: &LoadedDisease,
        fill: impl Fn(&mut RowBatch, PrintedRegion) -> Result<(), String> + Sync,
    ) -> Result<()> {
        let sheet = &mut self.sheet;
        let new_rows = sheet.batches(self.disease.clone());
        let rows_of = |&(position, region): &(usize, &Region)| -> Result<RowBatch, String> {
            let series = region.series.as_ref().map_err(Clone::clone)?;
            let subject = PrintedRegion {
                position,
                region,
                series,
            };
            let mut rows = new_rows();
            catch_panic(|| fill(&mut rows, subject))??;
            Ok(rows)
        };
        let regions = loaded.regions();
        let mut skipped = Vec::new();
        let mut ready: Vec<RowBatch> = Vec::new();
        let progress = ProgressStage::start("Working out the regions", Some(regions.len()));
        for batch in regions.chunks(batch_size(loaded)) {
            // Each batch is written while the next is worked out.
            let write =
                || progress::suspended(|| ready.drain(..).try_for_each(|rows| sheet.write(&rows)));
            let work = || batch.par_iter().map(rows_of).collect::<Vec<_>>();
            let (written, results) = rayon::join(write, work);
            written?;
            progress.advance(batch.len());
            for ((_, region), result) in batch.iter().zip(results) {
                let name = region.name();
                match result {
                    Ok(rows) => ready.push(rows),
                    Err(cause) => skipped.push(Skipped { name, cause }),
                }
            }
        }
        drop(progress);
        for rows in ready {
            sheet.write(&rows)?;
        }
        tell_skipped(loaded, &skipped, regions.len())
    }
}

/// Batches bound the memory, and let a closed pipe end the work early.
fn batch_size(loaded: &LoadedDisease) -> usize {
    let size = loaded.settings.simulation;
    if size.days * size.paths > HEAVY_SIMULATION {
        return 1;
    }
    REGIONS_PER_THREAD * rayon::current_num_threads()
}

/// Warns of the `skipped` regions, or fails if they are all that were `wanted`.
fn tell_skipped(loaded: &LoadedDisease, skipped: &[Skipped], wanted: usize) -> Result<()> {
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
    let warning = format!("No results for {count}: {causes}.");
    tell("warning", &of_disease(loaded.disease(), &warning));
    Ok(())
}

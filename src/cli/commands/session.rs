//! What the commands that read cases have in common: loading, telling the notes, and printing region by region.

use crate::analysis::family::Family;
use crate::analysis::inputs::{Cases, Snapshot};
use crate::analysis::pairs::Pairs;
use crate::analysis::panics::contained;
use crate::analysis::serial::Serial;
use crate::analysis::settings::Settings;
use crate::cli::args::Input;
use crate::cli::flags::HubFlags;
use crate::cli::messages::tell;
use crate::cli::questions::Questions;
use crate::input::cases::Region;
use crate::input::history::History;
use crate::input::{InputError, Notes, source};
use crate::model::serial::SerialInterval;
use crate::model::series::{Cadence, Series};
use crate::output::printout::Submission;
use crate::output::printout::writer::{Format, Rows, Sheet};
use crate::output::words;
use crate::text::{counted, listed, quoted};
use anyhow::{Context, Result, bail};
use rayon::prelude::*;
use std::io;
use std::sync::Arc;

/// Tells `notes` on standard error.
pub fn tell_notes(notes: &Notes) {
    notes
        .iter()
        .for_each(|note| tell(if note.warning { "warning" } else { "note" }, &note.text));
}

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

/// The files of one command, loaded.
pub struct Session {
    pub settings: Settings,
    pub snapshot: Snapshot,
    pub pairs: Option<Arc<Pairs>>,
    /// The position of the region that `--region` names.
    pub chosen: Option<usize>,
}

impl Session {
    /// Adds `input` to `settings`, and loads the files.
    pub fn open(input: Input, mut settings: Settings) -> Result<Self> {
        settings.set_input(input)?;
        Self::load(settings)
    }

    /// Loads the files of `settings`, and tells how they were read.
    pub fn load(settings: Settings) -> Result<Self> {
        let mut history = History::new(&settings.history, settings.cases.path.as_deref());
        let path = settings.cases.path.as_deref().context("no case file")?;
        let bytes = source::read(path)?;
        let cases = Cases::read(&bytes, &settings, &mut history)
            .map_err(|error| Questions::after(error.in_file(path), &bytes, &settings.cases))?;
        drop(bytes);
        tell_notes(&cases.data.notes);
        if settings.history.is_named
            && let Err(trouble) = history.keep(&cases.file)
        {
            tell("warning", &format!("{trouble}."));
        }
        let found = settings.region.as_deref().map(|name| cases.data.find(name));
        let chosen = found
            .transpose()
            .map_err(|unknown| InputError::from(unknown).in_file(path))?;
        if let Some(region) = chosen.map(|chosen| &cases.data.regions[chosen])
            && let Err(cause) = &region.series
        {
            bail!("{} cannot be used: {cause}", quoted(&region.name));
        }
        let pairs = match settings.pairs.load(&settings, Pairs::parse) {
            // The estimates do not rest on the pairs when the interval is given outright.
            Err(error) if settings.serial.stated.is_some() && settings.serial.fit.is_none() => {
                tell("warning", &format!("The pairs are not used: {error}."));
                None
            }
            loaded => loaded?.map(Arc::new),
        };
        pairs.iter().for_each(|pairs| tell_notes(&pairs.notes));
        let serial = Arc::new(Serial::choose(
            &settings.serial,
            pairs.as_deref(),
            settings.serial.fit,
        )?);
        Ok(Self {
            snapshot: Snapshot::new(cases, serial, &settings),
            pairs,
            chosen,
            settings,
        })
    }

    /// The serial interval, once the user has been told which it is.
    pub fn interval(&self) -> &SerialInterval {
        tell(
            if self.snapshot.serial.assumed {
                "warning"
            } else {
                "note"
            },
            &self.snapshot.serial.sentence(),
        );
        &self.snapshot.serial.interval
    }

    /// The regions as they bear on each other, once the user has been told the serial interval.
    pub fn family(&self) -> &Family {
        self.interval();
        self.snapshot.family()
    }

    /// Says, of a weekly file, that the papers' methods see reconstructed days.
    pub fn tell_if_reconstructed(&self) {
        if self.snapshot.cases.data.cadence == Cadence::Weekly {
            tell("note", words::RECONSTRUCTED);
        }
    }

    /// What `flags` make of hubverse output.
    pub fn submission<'a>(&self, flags: &'a HubFlags) -> Submission<'a> {
        Submission {
            target: &flags.target,
            reference: flags
                .reference_date
                .unwrap_or(self.snapshot.cases.data.span.1),
        }
    }

    /// The regions to print, with their positions.
    pub fn regions(&self) -> Vec<(usize, &Region)> {
        self.snapshot
            .cases
            .data
            .regions
            .iter()
            .enumerate()
            .filter(|(i, _)| self.chosen.is_none_or(|chosen| chosen == *i))
            .collect()
    }

    /// Prints the rows that `fill` makes for each usable region, in parallel and in order.
    /// Regions for which it gives a reason instead are named on standard error; if all do, that is an error.
    pub fn print(
        &self,
        format: Format,
        columns: &'static [&'static str],
        fill: impl Fn(&mut Rows, usize, &Region, &Series) -> Result<(), String> + Sync,
    ) -> Result<()> {
        let mut sheet = Sheet::new(io::stdout(), format, columns);
        let (new_rows, regions) = (sheet.batches(), self.regions());
        let one = |(index, region): &(usize, &Region)| {
            let (mut rows, series) = (new_rows(), region.series.as_ref().map_err(Clone::clone)?);
            contained(|| fill(&mut rows, *index, region, series))?.map(|()| rows)
        };
        let mut skipped: Vec<(&str, String)> = Vec::new();
        // Batches bound the memory, and let a closed pipe end the work early.
        let is_heavy = self.settings.simulation.days * self.settings.simulation.paths > 500_000;
        let mut ready: Vec<Rows> = Vec::new();
        for batch in regions
            .chunks(if is_heavy {
                1
            } else {
                32 * rayon::current_num_threads()
            })
            .chain([&[][..]])
        {
            // Each batch is written while the next is worked out.
            let write = || ready.drain(..).try_for_each(|rows| sheet.write(&rows));
            let (written, results) =
                rayon::join(write, || batch.par_iter().map(one).collect::<Vec<_>>());
            written?;
            for ((_, region), result) in batch.iter().zip(results) {
                match result {
                    Ok(rows) => ready.push(rows),
                    Err(cause) => skipped.push((&region.name, cause)),
                }
            }
        }
        if let Some((name, cause)) = skipped.first() {
            if skipped.len() == regions.len() {
                bail!(
                    "there are no results{}: {cause}",
                    if self.snapshot.cases.data.regions.len() > 1 {
                        format!(" for {}", quoted(name))
                    } else {
                        String::new()
                    }
                );
            }
            let causes = listed(
                skipped
                    .iter()
                    .map(|(name, cause)| format!("{} ({cause})", quoted(name))),
                3,
            );
            tell(
                "warning",
                &format!(
                    "No results for {}: {causes}.",
                    counted(skipped.len(), "region")
                ),
            );
        }
        Ok(sheet.finish()?)
    }
}

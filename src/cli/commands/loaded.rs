//! Loading the files of a command that reads cases, and telling how they were read.

use crate::analysis::bulletin::Bulletin;
use crate::analysis::hierarchy::Hierarchy;
use crate::analysis::outbreak::InfectionDelay;
use crate::analysis::pairs::Pairs;
use crate::analysis::serial::SerialChoice;
use crate::analysis::settings::Settings;
use crate::analysis::snapshot::Snapshot;
use crate::cli::messages::{tell, tell_notes, tell_notes_of};
use crate::cli::progress::ProgressStage;
use crate::cli::questions::Questions;
use crate::cli::syntax::{HubFlags, InputArgs};
use crate::cli::to_settings;
use crate::input::InputError;
use crate::input::cases::{CaseFile, Dataset, Region};
use crate::input::history::EditionHistory;
use crate::model::serial::SerialInterval;
use crate::model::series::Cadence;
use crate::output::printout::Submission;
use crate::output::words;
use crate::text::{of_disease, quoted};
use anyhow::{Context, Result, bail};
use std::path::Path;
use std::sync::Arc;

/// A reference date more days than this from the end of the data is probably a slip.
const FURTHEST_REFERENCE: i64 = 14;
/// So many regions are fitted between two steps of the bar.
const REGIONS_A_STEP: usize = 256;

/// The files of one command, read.
pub struct LoadedFiles {
    pub settings: Settings,
    pub bulletin: Bulletin,
    pub pairs: Option<Arc<Pairs>>,
    /// The serial interval, unless a disease has its own.
    pub serial: Arc<SerialChoice>,
}

impl LoadedFiles {
    /// Adds `input` to `settings`, and reads the files.
    pub fn open(input: InputArgs, mut settings: Settings) -> Result<Self> {
        to_settings::set_input(&mut settings, input)?;
        Self::read(settings)
    }

    /// The same, with what the case file tells of people and deaths.
    pub fn open_outbreak(input: InputArgs, mut settings: Settings) -> Result<Self> {
        to_settings::set_input(&mut settings, input)?;
        settings.cases.columns.reads_outbreak = true;
        Self::read(settings)
    }

    /// Reads the files of `settings`, and tells how.
    pub fn read(settings: Settings) -> Result<Self> {
        let path = settings.cases.path.as_deref().context("no case file")?;
        let bulletin = load_cases(path, &settings)?;
        let pairs = load_pairs(&settings)?;
        let serial = SerialChoice::choose_for(
            &bulletin.first,
            &settings,
            pairs.as_ref(),
            settings.serial.fit,
        )?;
        if serial.family.is_some()
            && pairs.is_none()
            && let Some(own) = &bulletin.first.delays(&settings).pairs
        {
            tell_notes(&own.notes);
        }
        Ok(Self {
            bulletin,
            pairs: pairs.map(Arc::new),
            serial: Arc::new(serial),
            settings,
        })
    }

    /// The snapshot of the disease of `file`.
    pub fn snapshot(&self, file: &Arc<CaseFile>) -> Result<Snapshot> {
        let cases = self.bulletin.cases(file)?;
        Ok(Snapshot::new(cases, self.serial.clone(), &self.settings))
    }

    /// The disease of `snapshot`, once the user has been told what is peculiar to it.
    pub fn load(&self, snapshot: Snapshot) -> Result<LoadedDisease<'_>> {
        let settings = &self.settings;
        let data = &snapshot.cases.data;
        let told = self.bulletin.first.file.notes();
        let mut notes = data.notes.clone();
        notes.retain(|note| !told.contains(note));
        tell_notes_of(data.disease.as_deref(), &notes);
        let chosen = match (&settings.region, &settings.cases.path) {
            (Some(name), Some(path)) => Some(find_usable(data, name, path)?),
            _ => None,
        };
        Ok(LoadedDisease {
            settings,
            snapshot,
            chosen,
        })
    }

    /// Its only disease, for an output that has no place for more.
    pub fn only(&self) -> Result<LoadedDisease<'_>> {
        if self.bulletin.has_several() {
            bail!("this output has no place for several diseases. Keep one with --where");
        }
        self.load(self.snapshot(&self.bulletin.first.file)?)
    }
}

/// One disease of a command's files.
pub struct LoadedDisease<'a> {
    pub settings: &'a Settings,
    pub snapshot: Snapshot,
    /// The position of the region that `--region` names.
    pub chosen: Option<usize>,
}

impl LoadedDisease<'_> {
    /// Its name, if the file has one for it.
    pub fn disease(&self) -> Option<&str> {
        self.snapshot.cases.data.disease.as_deref()
    }

    /// The serial interval, once the user has been told which it is.
    pub fn interval(&self) -> &SerialInterval {
        let serial = &self.snapshot.serial;
        let label = if serial.assumed { "warning" } else { "note" };
        tell(label, &of_disease(self.disease(), &serial.sentence()));
        if serial.assumed && self.snapshot.cases.file.may_link {
            tell(
                "note",
                "The file seems to name infectors: `rtwatch fit` shows its own interval, and --si-fit best uses it.",
            );
        }
        &serial.interval
    }

    /// The same for a command that is all about R, which fails without one.
    pub fn interval_for_r(&self) -> Result<&SerialInterval> {
        if !self.snapshot.serial.gives_r {
            bail!(
                "no serial interval is known, so there is no R. Give one with --disease-interval"
            );
        }
        Ok(self.interval())
    }

    /// The delay from infection, once the user has been told which it is.
    pub fn infection_delay(&self) -> Result<InfectionDelay> {
        let delay = InfectionDelay::find(&self.snapshot.cases, self.settings)
            .map_err(anyhow::Error::msg)?;
        tell("note", &of_disease(self.disease(), &delay.sentence()));
        Ok(delay)
    }

    /// The regions as they bear on each other, once the user has been told the serial interval.
    pub fn hierarchy(&self) -> &Hierarchy {
        self.interval();
        if self.chosen.is_none() {
            self.fit_all();
        }
        self.snapshot.hierarchy()
    }

    /// Fits every region, with a bar if that takes long.
    pub fn fit_all(&self) {
        let count = self.snapshot.cases.data.regions.len();
        let progress = ProgressStage::start("Fitting the regions", Some(count));
        for first in (0..count).step_by(REGIONS_A_STEP) {
            let positions = first..count.min(first + REGIONS_A_STEP);
            self.snapshot.fits.prepare(positions.clone());
            progress.advance(positions.len());
        }
    }

    /// Says what the models make of the odd reports of the regions to print.
    pub fn tell_odd_reports(&self) {
        let positions: Vec<usize> = self
            .regions()
            .iter()
            .map(|(position, _)| *position)
            .collect();
        tell_notes_of(self.disease(), &self.snapshot.fits.odd_reports(&positions));
    }

    /// Says, of a weekly file, that the papers' methods see reconstructed days.
    pub fn tell_if_reconstructed(&self) {
        if self.snapshot.cases.data.cadence == Cadence::Weekly {
            tell("note", words::RECONSTRUCTED);
        }
    }

    /// What `flags` make of hubverse output, whose horizons are so many days apart.
    pub fn submission<'a>(&self, flags: &'a HubFlags, horizon_days: usize) -> Submission<'a> {
        let data = &self.snapshot.cases.data;
        let (_, last) = data.span;
        let reference = flags.reference_date.unwrap_or(last);
        let days_apart = (reference - last).num_days().abs();
        if days_apart > FURTHEST_REFERENCE {
            let warning = format!(
                "The reference date is {days_apart} days from the last day of data, {last}. Check \
                 --reference-date, and that the file is the latest."
            );
            tell("warning", &warning);
        }
        let smallest = data.regions.iter().filter(|region| !region.is_parent);
        let (coded, uncoded): (Vec<&Region>, Vec<_>) =
            smallest.partition(|region| region.code.is_some());
        Submission {
            target: &flags.target,
            reference,
            horizon_days,
            has_codes: !coded.is_empty() && uncoded.is_empty(),
        }
    }

    /// The regions to print, with their positions.
    pub fn regions(&self) -> Vec<(usize, &Region)> {
        let all = &self.snapshot.cases.data.regions;
        match self.chosen {
            Some(position) => vec![(position, &all[position])],
            None => all.iter().enumerate().collect(),
        }
    }
}

fn load_cases(path: &Path, settings: &Settings) -> Result<Bulletin> {
    let mut history = EditionHistory::new(&settings.history, Some(path));
    let reading = ProgressStage::start("Reading the file", None);
    let bulletin = Bulletin::open(path, settings, &mut history)
        .map_err(|error| Questions::new(error, &settings.cases))?;
    drop(reading);
    tell_notes(bulletin.first.file.notes());
    if settings.history.is_named
        && let Err(trouble) = bulletin
            .files
            .iter()
            .try_for_each(|file| history.keep(file))
    {
        tell("warning", &format!("{trouble}."));
    }
    Ok(bulletin)
}

/// The position of the region called `name` in the `data` of the file at `path`.
fn find_usable(data: &Dataset, name: &str, path: &Path) -> Result<usize> {
    let found = data.find(name);
    let position = found.map_err(|unknown| InputError::from(unknown).in_file(path))?;
    let region = &data.regions[position];
    if let Err(cause) = &region.series {
        bail!("{} cannot be used: {cause}", quoted(&region.name));
    }
    Ok(position)
}

fn load_pairs(settings: &Settings) -> Result<Option<Pairs>> {
    // The estimates do not rest on the pairs when the interval is given outright.
    let are_optional = settings.serial.stated.is_some() && settings.serial.fit.is_none();
    let pairs = match settings.pairs.load(settings, Pairs::parse) {
        Err(error) if are_optional => {
            tell("warning", &format!("The pairs are not used: {error}."));
            None
        }
        read => read?,
    };
    if let Some(pairs) = &pairs {
        tell_notes(&pairs.notes);
    }
    Ok(pairs)
}

//! The three files, read and worked up as far as each can be on its own.

use super::cases::Cases;
use super::fits::Fits;
use super::hierarchy::Hierarchy;
use super::serial::SerialChoice;
use super::settings::Settings;
use crate::input::{self, InputError, Notes};
use crate::model::household::Survey;
use crate::stats::sample::hash_numbers;
use crate::text::{counted, listed};
use chrono::NaiveDate;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{Arc, OnceLock};

/// How many lines of a survey's excluded responses are named, for each reason.
const MOST_LINES: usize = 15;

/// Cases and the serial interval to read them by: all that any estimate rests on.
#[derive(Debug, Clone)]
pub struct Snapshot {
    /// The cases.
    pub cases: Cases,
    /// The serial interval.
    pub serial: Arc<SerialChoice>,
    /// Each region's model.
    pub fits: Fits,
    pooling: bool,
    hierarchy: Arc<OnceLock<Hierarchy>>,
}

impl Snapshot {
    /// The `cases` under a `serial` interval, for a run with these `settings`. A disease that the
    /// file names has its own, unless it is the only one and the user chose that interval.
    pub fn new(cases: Cases, serial: Arc<SerialChoice>, settings: &Settings) -> Self {
        let disease = cases
            .file
            .disease
            .as_deref()
            .filter(|_| serial.assumed || cases.file.diseases > 1);
        let own = disease.and_then(|name| SerialChoice::of_disease(name, &settings.serial));
        let serial = own.map_or(serial, Arc::new);
        Self {
            fits: Fits::new(cases.data.clone(), serial.interval.mean()),
            cases,
            serial,
            pooling: !settings.no_pooling,
            hierarchy: Arc::default(),
        }
    }

    /// The same as it stood on an earlier `date`, if it had any counts by then.
    pub fn on(&self, date: NaiveDate) -> Option<Self> {
        Some(self.with_cases(self.cases.on(date)?))
    }

    /// The same with only the region called `name`.
    pub fn region_on(&self, name: &str, date: NaiveDate) -> Option<Self> {
        Some(self.with_cases(self.cases.region_on(name, date)?))
    }

    fn with_cases(&self, cases: Cases) -> Self {
        Self {
            fits: Fits::new(cases.data.clone(), self.serial.interval.mean()),
            cases,
            hierarchy: Arc::default(),
            ..self.clone()
        }
    }

    /// What its regions tell about each other.
    pub fn hierarchy(&self) -> &Hierarchy {
        self.hierarchy
            .get_or_init(|| Hierarchy::new(self.fits.clone(), &self.serial, self.pooling))
    }

    /// A digest of all that the forecast of the region at `position` rests on, within one run.
    pub fn digest(&self, position: usize) -> u64 {
        let mut hasher = foldhash::quality::FixedState::default().build_hasher();
        hash_numbers(self.serial.interval.weights(), &mut hasher);
        (
            position,
            self.serial.interval.mean().to_bits(),
            self.cases.data.span,
        )
            .hash(&mut hasher);
        for region in &self.cases.data.regions {
            region.digest(&mut hasher);
        }
        hasher.finish()
    }

    /// Whether both are the very same inputs, so that nothing need be redone.
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.cases.data, &other.cases.data) && Arc::ptr_eq(&self.serial, &other.serial)
    }
}

/// A household survey, screened and summed.
#[derive(Debug, Clone)]
pub struct HouseholdSurvey {
    /// The results.
    pub survey: Survey,
    /// How the file was read, and what was left out.
    pub notes: Notes,
}

impl HouseholdSurvey {
    /// Reads a survey.
    pub fn parse(bytes: &[u8], settings: &Settings) -> Result<Self, InputError> {
        let source = &settings.households;
        let read = input::households::read(bytes, &source.format, &source.columns)?;
        let survey = Survey::new(&read.responses, &read.bands, settings.simulation.seed)?;
        let mut notes = read.notes;
        for (exclusion, lines) in &survey.excluded {
            let count = counted(lines.len(), "response");
            let reason = exclusion.reason();
            let lines = listed(lines, MOST_LINES);
            notes.warn(format!("Excluded {count}, {reason} (line {lines})."));
        }
        Ok(Self { survey, notes })
    }
}

//! The three files, read and worked up as far as each can be on its own.

use super::family::Family;
use super::serial::Serial;
use super::settings::{Settings, Source};
use crate::input::cases::{CaseFile, Dataset};
use crate::input::history::History;
use crate::input::{self, InputError, Notes};
use crate::model::household::Survey;
use crate::text::{counted, listed};
use chrono::NaiveDate;
use std::sync::{Arc, OnceLock};

/// How many lines of a survey's excluded responses are named, for each reason.
const MOST_LINES: usize = 15;

impl<Columns> Source<Columns> {
    /// Reads the file, if one was given, and works it up with `parse`.
    pub fn load<T>(
        &self,
        settings: &Settings,
        parse: impl FnOnce(&[u8], &Settings) -> Result<T, InputError>,
    ) -> Result<Option<T>, InputError> {
        let Some(path) = &self.path else {
            return Ok(None);
        };
        let bytes = input::source::read(path)?;
        let parsed = parse(&bytes, settings).map_err(|error| error.in_file(path))?;
        Ok(Some(parsed))
    }
}

/// A case file, and its cleaned series on one date.
#[derive(Debug, Clone)]
pub struct Cases {
    /// The reports before cleaning.
    pub file: Arc<CaseFile>,
    /// The cleaned series.
    pub data: Arc<Dataset>,
}

impl Cases {
    /// Reads a case file's bytes, with none of its earlier editions.
    #[cfg(any(test, feature = "maintenance"))]
    pub fn parse(bytes: &[u8], settings: &Settings) -> Result<Self, InputError> {
        Self::read(bytes, settings, &mut History::default())
    }

    /// Reads a case file's bytes, in the light of its `history`.
    pub fn read(
        bytes: &[u8],
        settings: &Settings,
        history: &mut History,
    ) -> Result<Self, InputError> {
        let Source {
            format, columns, ..
        } = &settings.cases;
        let mut file = CaseFile::parse(bytes, format, columns)?;
        history.inform(&mut file, format, columns);
        Ok(Self {
            data: Arc::new(file.dataset(columns.as_of)?),
            file: Arc::new(file),
        })
    }

    /// The same file as it stood on an earlier `date`, if it had any counts by then.
    pub fn on(&self, date: NaiveDate) -> Option<Self> {
        Some(Self {
            data: Arc::new(self.file.dataset_to(date).ok()?),
            file: self.file.clone(),
        })
    }
}

/// Cases and the serial interval to read them by: all that any estimate rests on.
#[derive(Debug, Clone)]
pub struct Snapshot {
    /// The cases.
    pub cases: Cases,
    /// The serial interval.
    pub serial: Arc<Serial>,
    pooling: bool,
    family: Arc<OnceLock<Family>>,
}

impl Snapshot {
    /// The `cases` under a `serial` interval, for a run with these `settings`.
    pub fn new(cases: Cases, serial: Arc<Serial>, settings: &Settings) -> Self {
        Self {
            cases,
            serial,
            pooling: !settings.no_pooling,
            family: Arc::default(),
        }
    }

    /// The same as it stood on an earlier `date`, if it had any counts by then.
    pub fn on(&self, date: NaiveDate) -> Option<Self> {
        Some(Self {
            cases: self.cases.on(date)?,
            family: Arc::default(),
            ..self.clone()
        })
    }

    /// What its regions tell about each other. The first call works that out in parallel, so
    /// parallel work on one snapshot has to ask for it beforehand.
    pub fn family(&self) -> &Family {
        self.family.get_or_init(|| {
            Family::of(self.cases.data.clone(), &self.serial.interval, self.pooling)
        })
    }

    /// Whether both are the very same inputs, so that nothing need be redone.
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.cases.data, &other.cases.data) && Arc::ptr_eq(&self.serial, &other.serial)
    }
}

/// A household survey, screened and summed.
#[derive(Debug, Clone)]
pub struct Households {
    /// The results.
    pub survey: Survey,
    /// How the file was read, and what was left out.
    pub notes: Notes,
}

impl Households {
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

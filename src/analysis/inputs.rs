//! The three files, read and worked up as far as each can be on its own.

use super::serial::Serial;
use super::settings::{Settings, Source};
use crate::input::cases::{CaseFile, Dataset};
use crate::input::history::History;
use crate::input::table::TableOptions;
use crate::input::text::{counted, listed};
use crate::input::{self, InputError, Notes};
use crate::model::household::Survey;
use crate::model::serial::fit::{Censoring, FitTable, Intervals};
use crate::model::serial::uncertainty::Posterior;
use chrono::NaiveDate;
use std::sync::Arc;

impl<Columns> Source<Columns> {
    /// Reads the file, if one was given, and works it up with `parse`.
    pub fn load<T>(
        &self,
        settings: &Settings,
        parse: impl FnOnce(&[u8], &Settings) -> Result<T, InputError>,
    ) -> Result<Option<T>, InputError> {
        let load = |path| parse(&input::source::read(path)?, settings).map_err(|error| error.in_file(path));
        self.path.as_deref().map(load).transpose()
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
    pub fn read(bytes: &[u8], settings: &Settings, history: &mut History) -> Result<Self, InputError> {
        let Source { format, columns, .. } = &settings.cases;
        let mut file = CaseFile::parse(bytes, format, columns)?;
        history.inform(&mut file, format, columns);
        Ok(Self { data: Arc::new(file.dataset(settings.cases.columns.as_of)?), file: Arc::new(file) })
    }

    /// The same file as it stood on an earlier `date`, if it had any counts by then.
    pub fn on(&self, date: NaiveDate) -> Option<Self> {
        Some(Self { data: Arc::new(self.file.dataset_to(date).ok()?), file: self.file.clone() })
    }
}

/// Cases and the serial interval to read them by: all that any estimate rests on.
#[derive(Debug, Clone)]
pub struct Snapshot {
    /// The cases.
    pub cases: Cases,
    /// The serial interval.
    pub serial: Arc<Serial>,
}

impl Snapshot {
    /// Whether both are the very same inputs, so that nothing need be redone.
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.cases.data, &other.cases.data) && Arc::ptr_eq(&self.serial, &other.serial)
    }
}

/// Traced pairs, fitted.
#[derive(Debug, Clone)]
pub struct Pairs {
    /// Every family's fit.
    pub fits: FitTable,
    /// The posterior of the mean and SD, if uncertainty was asked for.
    pub posterior: Option<Posterior>,
    /// How the file was read and fitted.
    pub notes: Notes,
}

impl Pairs {
    /// Reads and fits a file of pairs.
    pub fn parse(bytes: &[u8], settings: &Settings) -> Result<Self, InputError> {
        let Source { format, columns, .. } = &settings.pairs;
        // The case file's date order need not be this file's, so it settles only what this file leaves open.
        let borrowed =
            TableOptions { date_order: format.date_order.or(settings.cases.format.date_order), ..format.clone() };
        let (days, mut notes) =
            input::pairs::read(bytes, format, columns).or_else(|_| input::pairs::read(bytes, &borrowed, columns))?;
        let intervals = Intervals::new(&days)
            .map_err(|error| InputError::new(format!("{error}. Give --si-mean and --si-sd, or --disease")))?;
        notes.info(format!(
            "{}: mean {:.2} days, SD {:.2}.",
            counted(intervals.count, "pair"),
            intervals.mean,
            intervals.sd
        ));
        if intervals.shift > 0.0 {
            notes.info(format!(
                "Kept {} of zero or fewer days. Every interval is shifted by {} days to fit the positive families, \
                 and the normal is added; quantiles are on the original scale.",
                counted(intervals.not_positive(), "interval"),
                intervals.shift
            ));
        }
        let censoring = settings.serial.censoring;
        if censoring == Censoring::Daily {
            notes.info("Both onsets are treated as known only to the day.");
        }
        let posterior =
            settings.serial.uncertain.then(|| Posterior::sample(&intervals, censoring, settings.simulation.seed));
        if let Some(posterior) = &posterior {
            let [mean, sd] = posterior.summary().map(|x| format!("{:.2} ({:.2}-{:.2})", x.value, x.lower, x.upper));
            notes.info(format!(
                "Metropolis sampler: mean {mean}, SD {sd}; acceptance rate {:.0}%, R-hat {:.3}.",
                100.0 * posterior.acceptance,
                posterior.r_hat
            ));
            if posterior.r_hat > 1.05 {
                notes.warn("The sampler's chains disagree, so the serial interval's uncertainty is itself doubtful.");
            }
        }
        let fits = FitTable::new(intervals, censoring);
        if !fits.failed.is_empty() {
            notes.warn(format!(
                "Did not converge, and not ranked: {}.",
                listed(fits.failed.iter().map(|family| family.name()), 6)
            ));
        }
        Ok(Self { fits, posterior, notes })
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
        let read = input::households::read(bytes, &settings.households.format, &settings.households.columns)?;
        let (survey, mut notes) = (Survey::new(&read.responses, &read.bands, settings.simulation.seed)?, read.notes);
        for (reason, lines) in &survey.excluded {
            notes.warn(format!(
                "Excluded {}, {} (line {}).",
                counted(lines.len(), "response"),
                reason.reason(),
                listed(lines, 15)
            ));
        }
        Ok(Self { survey, notes })
    }
}

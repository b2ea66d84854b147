//! A case file's diseases. Most files have one, and do not name it.

use super::cases::Cases;
use super::settings::{InputFile, Settings};
use crate::input::cases::{AmbiguityResolver, CaseFile, ScanCache, build_dataset, first_usable};
use crate::input::downloads::Listing;
use crate::input::history::EditionHistory;
use crate::input::{InputError, source};
use chrono::NaiveDate;
use std::path::Path;
use std::sync::Arc;

const ONE_INTERVAL_FOR_MANY: &str = "The serial interval that was given is not used, since the file \
                                     has several diseases. Give each one's with --disease-interval.";

/// The reports of each disease. Their series are built one disease at a time, which bounds the
/// memory.
#[derive(Debug, Clone)]
pub struct Bulletin {
    pub files: Arc<[Arc<CaseFile>]>,
    /// The series of the first that has any.
    pub first: Cases,
    as_of: Option<NaiveDate>,
}

impl Bulletin {
    /// Reads the case file at `path`, or the latest of the downloads there.
    pub fn open(
        path: &Path,
        settings: &Settings,
        history: &mut EditionHistory,
    ) -> Result<Self, InputError> {
        let mut listing = settings
            .downloads()
            .map(|mut downloads| downloads.list())
            .transpose()?;
        if let Some(Listing {
            failure: Some(failure),
            notes,
            ..
        }) = &mut listing
        {
            notes.warn(format!(
                "The figures may be out of date, since a later file will not read: {failure}."
            ));
        }
        history.downloads.clone_from(&listing);
        let path = listing.as_ref().map_or(path, |listing| &listing.latest);
        let bytes = source::read(path)?;
        Self::read(&bytes, settings, history, None).map_err(|error| error.in_file(path))
    }

    /// Reads a case file's bytes, in the light of its `history`.
    pub fn read(
        bytes: &[u8],
        settings: &Settings,
        history: &mut EditionHistory,
        cache: Option<&mut ScanCache>,
    ) -> Result<Self, InputError> {
        let InputFile {
            format, columns, ..
        } = &settings.cases;
        let mut files =
            AmbiguityResolver::weigh_with(bytes, format, columns, cache).into_files()?;
        let has_interval = settings.serial.stated.is_some() || settings.pairs.path.is_some();
        for file in &mut files {
            history.inform(file, format, columns);
            if has_interval && file.diseases > 1 {
                file.notes_mut().warn(ONE_INTERVAL_FOR_MANY);
            }
        }
        let (position, data) = first_usable(&files, columns.as_of)?;
        let files: Arc<[_]> = files.into_iter().map(Arc::new).collect();
        Ok(Self {
            first: Cases::new(files[position].clone(), data),
            files,
            as_of: columns.as_of,
        })
    }

    /// Whether it has more than one disease.
    pub fn has_several(&self) -> bool {
        self.files.len() > 1
    }

    /// The file of the disease called `name`.
    pub fn file_of(&self, name: &str) -> Option<&Arc<CaseFile>> {
        self.files
            .iter()
            .find(|file| file.disease.as_deref() == Some(name))
    }

    /// Its series, if it has any.
    pub fn named(&self, name: &str) -> Option<Cases> {
        self.cases(self.file_of(name)?).ok()
    }

    /// The series of one of its files.
    pub fn cases(&self, file: &Arc<CaseFile>) -> Result<Cases, InputError> {
        if Arc::ptr_eq(file, &self.first.file) {
            return Ok(self.first.clone());
        }
        Ok(Cases::new(file.clone(), build_dataset(file, self.as_of)?))
    }
}

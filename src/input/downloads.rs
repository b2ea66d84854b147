//! A folder or a pattern in the place of a case file. Of its files, the one whose data end last is the
//! case file, and the others are its editions.

use super::cases::{AmbiguityResolver, CaseFile, CaseOptions};
use super::file_cache::FileCache;
use super::source::{self, describe, file_name};
use super::table::{self, TableOptions};
use super::{InputError, Notes, Result};
use crate::text::{counted, listed};
use chrono::NaiveDate;
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

/// What browsers and copying programs add to the name of a file that has not all arrived.
const IN_PROGRESS: [&str; 9] = [
    "aria2",
    "crdownload",
    "download",
    "filepart",
    "opdownload",
    "part",
    "partial",
    "temp",
    "tmp",
];

/// Files that hold no table, such as reports and a config.
const NO_TABLES: [&str; 11] = [
    "docx", "geojson", "html", "ics", "ini", "jpg", "log", "md", "pdf", "png", "toml",
];

/// A file that ends in mid-line, as the one before did not, is still arriving until it has stood
/// still for this long.
const STANDING_STILL: Duration = Duration::from_secs(3);

/// No more earlier files are read as editions than this.
const MOST_EDITIONS: usize = 130;

/// Whether `path` is a folder or a pattern.
pub fn names_several(path: &Path) -> bool {
    let has_wildcard = path.to_str().is_some_and(|text| text.contains(['*', '?']));
    path.is_dir() || has_wildcard && !path.exists()
}

/// The files in a folder or matching a pattern, without those that are hidden, empty or still arriving.
pub fn finished_files(place: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths: Vec<PathBuf> = if place.is_dir() {
        let all = place.read_dir()?.flatten().map(|entry| entry.path());
        all.filter(|path| !has_extension(path, &NO_TABLES))
            .collect()
    } else {
        // Brackets are common in the names of downloads, and are taken as they stand.
        let pattern = place.to_string_lossy().replace('[', "[[]");
        let matches = glob::glob(&pattern).map_err(io::Error::other)?;
        matches.flatten().collect()
    };
    paths.retain(|path| is_finished(path));
    paths.sort();
    Ok(paths)
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let is_own = |other: &&str| {
        path.extension()
            .is_some_and(|own| own.eq_ignore_ascii_case(other))
    };
    extensions.iter().any(is_own)
}

fn is_finished(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_hidden = name.starts_with(['.', '~']) || name.ends_with('~');
    let has_bytes = path
        .metadata()
        .is_ok_and(|found| found.is_file() && found.len() > 0);
    // Some programs write under the final name, and keep a second file beside it meanwhile.
    let is_arriving = || {
        ["part", "aria2"]
            .iter()
            .any(|mark| path.with_added_extension(mark).exists())
    };
    !is_hidden && has_bytes && !has_extension(path, &IN_PROGRESS) && !is_arriving()
}

fn saved_at(path: &Path) -> Option<SystemTime> {
    path.metadata().ok()?.modified().ok()
}

/// What one file holds, as far as it tells which is the latest.
#[derive(Debug, Clone, Copy)]
struct DataExtent {
    reach: NaiveDate,
    ends_in_mid_line: bool,
}

/// The files of a folder or a pattern, in order.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Listing {
    /// The case file.
    pub latest: PathBuf,
    /// The files before it.
    pub earlier: Vec<PathBuf>,
    /// Why a file of its kind that came after it will not read, so that it may be out of date.
    pub failure: Option<String>,
    /// What was chosen, and what was passed over.
    pub notes: Notes,
}

/// A folder or a pattern, whose files are each read once.
#[derive(Debug)]
pub struct Downloads {
    place: PathBuf,
    /// Files that are read for something else.
    others: Vec<PathBuf>,
    format: TableOptions,
    options: CaseOptions,
    extents: FileCache<DataExtent>,
}

impl Downloads {
    /// Those at `place`, apart from `others`, to be read with `format` and `options`.
    pub fn new(
        place: &Path,
        others: Vec<PathBuf>,
        format: &TableOptions,
        options: &CaseOptions,
    ) -> Self {
        Self {
            place: place.into(),
            others,
            format: format.clone(),
            options: CaseOptions {
                as_of: None,
                reads_outbreak: false,
                ..options.clone()
            },
            extents: FileCache::default(),
        }
    }

    /// The files as they now stand. If none reads, the one saved last is the case file, so that its
    /// fault is told.
    pub fn list(&mut self) -> Result<Listing> {
        let refusal = |error: InputError| error.in_file(&self.place);
        let mut paths =
            finished_files(&self.place).map_err(|error| refusal(source::explain(&error)))?;
        let others: Vec<PathBuf> = self
            .others
            .iter()
            .flat_map(|path| path.canonicalize())
            .collect();
        paths.retain(|path| !path.canonicalize().is_ok_and(|path| others.contains(&path)));
        let Some(saved_last) = paths.iter().max_by_key(|path| saved_at(path)).cloned() else {
            let cause = "there is no finished file there. Check the name, or wait for the download";
            return Err(refusal(InputError::new(cause)));
        };
        let (format, options) = (&self.format, &self.options);
        self.extents
            .refresh(paths, |bytes| extent(bytes, format, options));

        let mut in_order: Vec<(&Path, &DataExtent)> = self.extents.contents().collect();
        in_order.sort_by_cached_key(|(path, extent)| (extent.reach, saved_at(path)));
        let mut notes = Notes::default();
        if let [.., (_, before), (path, last)] = in_order[..]
            && last.ends_in_mid_line
            && !before.ends_in_mid_line
        {
            let age = saved_at(path).map(|time| time.elapsed().unwrap_or_default());
            let name = file_name(path);
            if age.is_some_and(|age| age < STANDING_STILL) {
                notes.warn(format!(
                    "{name} is not read, since it seems to be still arriving."
                ));
                in_order.pop();
            } else {
                notes.warn(format!(
                    "{name} ends in mid-line, and may be cut off. Download it again."
                ));
            }
        }
        let latest = in_order.pop().map_or(saved_last, |(path, _)| path.into());
        let files = counted(in_order.len() + 1, "file");
        notes.info(format!(
            "Of {files} in {}, the data of {} end last.",
            describe(&self.place),
            file_name(&latest)
        ));
        let earlier = in_order.iter().rev().take(MOST_EDITIONS).rev();
        Ok(Listing {
            failure: self.tell_faults(&latest, &mut notes),
            earlier: earlier.map(|(path, _)| path.to_path_buf()).collect(),
            latest,
            notes,
        })
    }

    /// Notes the files that do not read, and gives the fault of any that should have followed `latest`.
    fn tell_faults(&self, latest: &Path, notes: &mut Notes) -> Option<String> {
        let faults: Vec<_> = self
            .extents
            .faults()
            .filter(|(path, _)| *path != latest)
            .collect();
        if !faults.is_empty() {
            let names = listed(faults.iter().map(|(path, _)| file_name(path)), 3);
            notes.info(format!(
                "Passed over {} that will not read: {names}.",
                counted(faults.len(), "file")
            ));
        }
        let (path, cause) = faults
            .into_iter()
            .filter(|(path, _)| path.extension() == latest.extension())
            .filter(|(path, _)| saved_at(path) > saved_at(latest))
            .max_by_key(|(path, _)| saved_at(path))?;
        Some(format!("{}: {cause}", describe(path)))
    }
}

fn extent(
    bytes: &[u8],
    format: &TableOptions,
    options: &CaseOptions,
) -> std::result::Result<DataExtent, String> {
    // A file with several readings still has an end, and its question is asked if it is the latest.
    let files = AmbiguityResolver::weigh(bytes, format, options)
        .outcome
        .map_err(|error| error.to_string())?;
    Ok(DataExtent {
        reach: files
            .iter()
            .filter_map(CaseFile::reach)
            .max()
            .ok_or("it has no counts")?,
        ends_in_mid_line: table::ends_in_mid_line(bytes),
    })
}

//! Putting a report on disk: whole or not at all, and never over an input.

use crate::analysis::detail::Detail;
use crate::analysis::settings::Settings;
use crate::input::cases::ALL;
use crate::input::cells::words::words;
use crate::input::source::describe;
use std::fs;
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

/// The characters of a region's name that go into a file's.
const LONGEST_NAME: usize = 50;

/// A report that could not be saved.
#[derive(Debug, thiserror::Error)]
pub enum SaveError {
    /// The destination is one of the files that are read.
    #[error("{0} is an input, and is never written to. Choose another name for the report")]
    IsInput(String),
    /// The system refused.
    #[error("the report was not written to {0}: {1}. Check that the folder exists, is writable and has free space")]
    Failed(String, io::Error),
}

/// The name under which the dashboard saves the report of `detail`. "All" tells no place from another, so the case
/// file's name is added to it.
pub fn file_name(detail: &Detail, settings: &Settings) -> String {
    let region = &detail.status.name;
    let file = settings.cases.path.as_deref().and_then(Path::file_name).filter(|_| region == ALL);
    let place = file.map_or_else(|| region.clone(), |file| format!("{region} in {}", describe(file.as_ref())));
    let place: String = words(&place).join("-").chars().take(LONGEST_NAME).collect();
    format!("rtwatch-{place}-{}.html", detail.snapshot.cases.data.span.1)
}

/// Writes `page` to `path`, unless that is one of `inputs` under any name.
pub fn save<'a>(page: &str, path: &Path, mut inputs: impl Iterator<Item = &'a PathBuf>) -> Result<(), SaveError> {
    let identity = |path: &Path| fs::metadata(path).ok().map(|found| (found.dev(), found.ino()));
    if inputs.any(|input| input == path || identity(input).is_some_and(|found| Some(found) == identity(path))) {
        return Err(SaveError::IsInput(describe(path)));
    }
    replace(page, path).map_err(|error| SaveError::Failed(describe(path), error))
}

fn replace(page: &str, path: &Path) -> io::Result<()> {
    // A device or a pipe must be written to, not replaced.
    if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
        return fs::write(path, page);
    }
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let permissions = fs::metadata(&target).map_or(fs::Permissions::from_mode(0o666), |found| found.permissions());
    let mut draft = tempfile::Builder::new()
        .prefix(".rtwatch-")
        .permissions(permissions)
        .tempfile_in(folder)
        .map_err(|error| io::Error::from(error.kind()))?;
    draft.as_file_mut().write_all(page.as_bytes())?;
    draft.as_file().sync_all()?;
    draft.persist(target).map(drop).map_err(|failure| failure.error)
}

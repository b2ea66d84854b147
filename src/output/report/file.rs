//! Putting a report on disk: whole or not at all, for the same readers as before, and never over an
//! input.

use crate::analysis::region_detail::RegionDetail;
use crate::analysis::settings::Settings;
use crate::input::cases::ALL;
use crate::input::cells::words::words;
use crate::input::downloads;
use crate::input::source::describe;
use crate::text::of_disease;
use rustix::io::Errno;
use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

/// The characters of a region's name that go into a file's.
const LONGEST_NAME: usize = 50;

/// A longer chain of symbolic links is taken for a loop.
const MOST_LINKS: usize = 40;

/// A report that could not be saved.
#[derive(Debug, thiserror::Error)]
pub enum SaveError {
    /// The destination is one of the files that are read.
    #[error("{0} is an input, and is never written to. Choose another name for the report")]
    IsInput(String),
    /// The system refused.
    #[error(
        "the report was not written to {0}: {1}. Check that the folder exists, is writable and has free space"
    )]
    Failed(String, io::Error),
}

/// The name under which the dashboard saves the report of `detail`. "All" tells no place from
/// another, so the case file's name is added to it.
pub fn file_name(detail: &RegionDetail, settings: &Settings) -> String {
    let region = &detail.status.name;
    let file = settings
        .cases
        .path
        .as_deref()
        .and_then(Path::file_name)
        .filter(|_| region == ALL);
    let place = file.map_or_else(
        || region.clone(),
        |file| format!("{region} in {}", describe(file.as_ref())),
    );
    let place = of_disease(detail.status.disease.as_deref(), &place);
    let place: String = words(&place).join("-").chars().take(LONGEST_NAME).collect();
    format!("rtwatch-{place}-{}.html", detail.snapshot.cases.data.span.1)
}

/// Writes `page` to `path`, unless that is one of `inputs` under any name.
pub fn save<'a>(
    page: &str,
    path: &Path,
    inputs: impl Iterator<Item = &'a PathBuf>,
) -> Result<(), SaveError> {
    let mut inputs = inputs.flat_map(|input| {
        if downloads::names_several(input) {
            downloads::finished_files(input).unwrap_or_default()
        } else {
            vec![input.clone()]
        }
    });
    let identity = |path: &Path| {
        fs::metadata(path)
            .ok()
            .map(|found| (found.dev(), found.ino()))
    };
    if inputs.any(|input| {
        input == path || identity(&input).is_some_and(|found| Some(found) == identity(path))
    }) {
        return Err(SaveError::IsInput(describe(path)));
    }
    write(page.as_bytes(), path).map_err(|error| SaveError::Failed(describe(path), error))
}

/// Where a path leads in the end.
enum Destination {
    /// To one of this process's open files, as `/dev/stdout` does, by its number.
    Descriptor(u32),
    /// To a file, which need not exist yet.
    File(PathBuf),
}

fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// Follows symbolic links, even to a file that does not exist.
fn follow(path: &Path) -> io::Result<Destination> {
    let descriptors = fs::canonicalize("/dev/fd").ok();
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let number = path
            .file_name()
            .and_then(|name| name.to_str()?.parse().ok());
        if let Some(number) = number
            && descriptors.is_some()
            && fs::canonicalize(folder_of(&path)).ok() == descriptors
        {
            return Ok(Destination::Descriptor(number));
        }
        match fs::read_link(&path) {
            Ok(target) => path = folder_of(&path).join(target),
            Err(_) => return Ok(Destination::File(path)),
        }
    }
    Err(Errno::LOOP.into())
}

fn write(page: &[u8], path: &Path) -> io::Result<()> {
    match follow(path)? {
        // Opening it afresh would empty a log that the shell has opened for appending.
        Destination::Descriptor(1) => io::stdout()
            .write_all(page)
            .and_then(|()| io::stdout().flush()),
        Destination::Descriptor(2) => io::stderr().write_all(page),
        Destination::Descriptor(_) => File::options().append(true).open(path)?.write_all(page),
        // A device or a pipe must be written to, not replaced.
        Destination::File(target) if fs::metadata(&target).is_ok_and(|found| !found.is_file()) => {
            fs::write(target, page)
        }
        Destination::File(target) => replace(page, &target),
    }
}

/// Writes a draft and renames it, so that readers see the old report or the new one.
fn replace(page: &[u8], target: &Path) -> io::Result<()> {
    let old = fs::metadata(target).ok();
    // A new report is as open as the umask allows. A replacement is private until it takes on the
    // old one's rights.
    let mode = if old.is_some() { 0o600 } else { 0o666 };
    let draft = tempfile::Builder::new()
        .prefix(".rtwatch-")
        .permissions(Permissions::from_mode(mode))
        .tempfile_in(folder_of(target));
    let mut draft = match draft {
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied && old.is_some() => {
            return fs::write(target, page);
        }
        draft => draft.map_err(|error| io::Error::from(error.kind()))?,
    };
    draft
        .write_all(page)
        .map_err(|error| io::Error::from(error.kind()))?;
    if old.is_some_and(|old| {
        old.nlink() > 1 || take_on_rights(draft.as_file(), target, &old).is_err()
    }) {
        // Only writing in place keeps another user's ownership, or the file's other names. The
        // draft has shown that there is room.
        drop(draft);
        return fs::write(target, page);
    }
    draft.as_file().sync_all()?;
    draft.persist(target).map_err(|failure| failure.error)?;
    Ok(())
}

/// Gives `draft` the owner, group, mode and access list of the `old` file at `path`.
fn take_on_rights(draft: &File, path: &Path, old: &Metadata) -> io::Result<()> {
    fchown(draft, Some(old.uid()), Some(old.gid()))?;
    copy_access_list(draft, path)?;
    draft.set_permissions(old.permissions())
}

#[cfg(target_os = "linux")]
fn copy_access_list(draft: &File, path: &Path) -> io::Result<()> {
    use rustix::fs::{XattrFlags, fremovexattr, fsetxattr, getxattr};
    const ACCESS_LIST: &str = "system.posix_acl_access";
    let mut list = vec![0; 1 << 16];
    match getxattr(path, ACCESS_LIST, &mut list[..]) {
        Ok(length) => fsetxattr(draft, ACCESS_LIST, &list[..length], XattrFlags::empty())?,
        // The draft may have inherited one from its folder.
        Err(_) => _ = fremovexattr(draft, ACCESS_LIST),
    }
    Ok(())
}

#[cfg(not(target_os = "linux"))]
fn copy_access_list(_: &File, _: &Path) -> io::Result<()> {
    Ok(())
}

//! The files that rtwatch stores for itself: naming them, writing them whole, and keeping their
//! number down.
//!
//! A file is written under another name and then renamed, so it is whole or absent whatever
//! happens, and any number of processes can share a folder without a lock.

use crate::input::cells::words::words;
use crate::stats::random::stable_hash;
use std::fs::{self, DirBuilder, File};
use std::io::{self, Write};
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

/// The names of files that are still being written start with this.
const DRAFT: &str = ".draft-";

/// A draft this old was left by a process that was killed.
const ABANDONED: Duration = Duration::from_mins(10);

/// A name has at most this many characters of the case file's, and ends in this many hexadecimal
/// digits.
const LABEL_LENGTH: usize = 40;
const KEY_DIGITS: usize = 16;

/// Even a small file takes a block of the disk.
const BLOCK_BYTES: u64 = 4096;

/// The whole path of the case file at `path`, and a name for what is stored of it under this
/// `variant`.
pub fn name_for(path: &Path, variant: &str) -> (String, String) {
    let file = whole_path(path);
    let name = path.file_name().unwrap_or_default();
    let label = words(&name.to_string_lossy()).join("-");
    let label: String = label.chars().take(LABEL_LENGTH).collect();
    let key = key_of(&format!("{file}\n{variant}"));
    (file, format!("{label}-{key}"))
}

/// The digits that stand for `text` in a name.
pub fn key_of(text: &str) -> String {
    format!("{:0KEY_DIGITS$x}", stable_hash(text))
}

/// `path` from the root, with the links among its folders followed.
pub fn whole_path(path: &Path) -> String {
    // The file's own name is not resolved, since a link may point to a new file every day.
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let real_folder = absolute.parent().map(Path::canonicalize);
    let name = path.file_name().unwrap_or_default();
    let whole = match real_folder {
        Some(Ok(folder)) => folder.join(name),
        _ => absolute,
    };
    whole.to_string_lossy().into_owned()
}

/// Whether `name` could come from [`name_for`].
pub fn is_keyed(name: &str) -> bool {
    let key = name.rsplit('-').next().unwrap_or("");
    key.len() == KEY_DIGITS && key.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// The same of a file's name without its `.json`.
pub fn is_keyed_json(path: &Path) -> bool {
    name_of(path).strip_suffix(".json").is_some_and(is_keyed)
}

/// Makes sure of `folder`, for its owner's eyes only.
pub fn create_folder(folder: &Path) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(folder)
}

/// Puts `text` at `path`, for its owner's eyes only.
pub fn put(path: &Path, text: &str) -> io::Result<()> {
    let folder = path.parent().unwrap_or(path);
    create_folder(folder)?;
    // A temporary file is its owner's alone, and is removed if anything fails.
    let draft = tempfile::Builder::new().prefix(DRAFT).tempfile_in(folder);
    let mut draft = draft.map_err(|error| io::Error::from(error.kind()))?;
    draft.as_file_mut().write_all(text.as_bytes())?;
    draft.as_file().sync_all()?;
    draft.persist(path).map_err(|failure| failure.error)?;
    // Only then do its name, and that of a new folder, outlast a power cut. Some file systems
    // cannot sync a folder.
    for folder in folder.ancestors().take(2) {
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
    }
    Ok(())
}

/// What is in `folder`; nothing if it cannot be listed.
pub fn children(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = folder.read_dir().into_iter().flatten();
    entries.flatten().map(|entry| entry.path())
}

/// The last part of `path`; empty if it is not text.
pub fn name_of(path: &Path) -> &str {
    path.file_name()
        .and_then(|name| name.to_str())
        .unwrap_or("")
}

/// A stored file.
struct StoredFile {
    path: PathBuf,
    written: SystemTime,
    bytes: u64,
}

impl StoredFile {
    fn at(path: PathBuf) -> Option<Self> {
        let found = path.metadata().ok()?;
        Some(Self {
            written: found.modified().ok()?,
            bytes: found.len().max(BLOCK_BYTES),
            path,
        })
    }
}

/// Removes what killed processes have left half-written in `folder`.
pub fn remove_abandoned_drafts(folder: &Path) {
    let drafts = children(folder)
        .filter(|path| name_of(path).starts_with(DRAFT))
        .filter_map(StoredFile::at);
    for draft in drafts.filter(|draft| draft.written.elapsed().is_ok_and(|age| age > ABANDONED)) {
        let _ = fs::remove_file(draft.path);
    }
}

/// Removes the oldest of `paths` until at most `most` are left, in at most `most_bytes`. The one that
/// was `just_written` stays, and is dated after the others even if the clock has gone back.
pub fn keep_newest(
    just_written: &Path,
    paths: impl IntoIterator<Item = PathBuf>,
    most: usize,
    most_bytes: u64,
) {
    let mut files: Vec<StoredFile> = paths.into_iter().filter_map(StoredFile::at).collect();
    let latest = files.iter().map(|file| file.written).max();
    if let Some(own) = files.iter_mut().find(|file| file.path == just_written)
        && let Some(latest) = latest.filter(|latest| *latest > own.written)
    {
        own.written = latest + Duration::from_secs(1);
        let _ = File::open(just_written).and_then(|file| file.set_modified(own.written));
    }
    files.sort_by(|a, b| (b.written, &b.path).cmp(&(a.written, &a.path)));
    let mut bytes = 0;
    for (position, file) in files.iter().enumerate() {
        bytes += file.bytes;
        if file.path != just_written && (position >= most || bytes > most_bytes) {
            // Another process may have removed it first, and a folder that still has files stays.
            let _ = fs::remove_file(&file.path);
            let _ = file.path.parent().map(fs::remove_dir);
        }
    }
}

//! The folder of one case file's stored editions: a small file for each, named by its last date.
//!
//! An entry is written under another name and then renamed, so it is whole or absent whatever happens, and any number
//! of processes can share the folder without a lock.

use super::format;
use crate::input::cases::Edition;
use crate::input::cells::words::words;
use crate::stats::random::stable_hash;
use chrono::NaiveDate;
use std::fs::{self, DirBuilder};
use std::io::{self, Write};
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

/// One case file keeps at most this many editions,
const MOST_EDITIONS: usize = 130;
/// in at most this many bytes.
const MOST_BYTES: u64 = 64 << 20;
/// All case files together keep at most this many bytes.
const MOST_BYTES_IN_ALL: u64 = 256 << 20;

/// The names of entries that are still being written start with this.
const DRAFT: &str = ".draft-";

/// A draft this old was left by a process that was killed.
const ABANDONED: Duration = Duration::from_mins(10);

/// The hexadecimal digits that end a folder's name.
const KEY_DIGITS: usize = 16;

/// The editions of one case file, read in one way.
pub struct Store {
    root: PathBuf,
    folder: PathBuf,
    file: String,
    selection: String,
}

/// A stored file.
struct Entry {
    path: PathBuf,
    written: SystemTime,
    bytes: u64,
}

impl Store {
    /// The store under `root` of this `selection` from the case file at `path`.
    pub fn new(root: &Path, path: &Path, selection: &str) -> Self {
        // The file's own name is not resolved, since a link may point to a new file every day.
        let absolute = std::path::absolute(path).unwrap_or_else(|_| path.into());
        let real_folder = absolute.parent().and_then(|folder| folder.canonicalize().ok());
        let name = path.file_name().unwrap_or_default();
        let file = real_folder.map_or(absolute, |folder| folder.join(name)).to_string_lossy().into_owned();
        let label: String = words(&name.to_string_lossy()).join("-").chars().take(40).collect();
        let key = stable_hash(&format!("{file}\n{selection}"));
        Self {
            root: root.into(),
            folder: root.join(format!("{label}-{key:0KEY_DIGITS$x}")),
            file,
            selection: selection.into(),
        }
    }

    /// Where it is, or will be.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The paths of its editions.
    pub fn entries(&self) -> Vec<PathBuf> {
        children(&self.folder).filter(|path| is_edition(path)).collect()
    }

    /// Adds `edition`, in place of any with the same last date, and removes what no longer fits.
    pub fn save(&self, edition: &Edition) -> io::Result<()> {
        let text = format::write(edition, &self.file, &self.selection);
        let path = self.folder.join(format!("{}.json", edition.last));
        if fs::read(&path).is_ok_and(|stored| stored == text.as_bytes()) {
            return Ok(());
        }
        DirBuilder::new().recursive(true).mode(0o700).create(&self.folder)?;
        let is_new = !path.exists();
        // A temporary file is its owner's alone, and is removed if anything fails.
        let draft = tempfile::Builder::new().prefix(DRAFT).tempfile_in(&self.folder);
        let mut draft = draft.map_err(|error| io::Error::from(error.kind()))?;
        draft.as_file_mut().write_all(text.as_bytes())?;
        draft.as_file().sync_all()?;
        draft.persist(path).map_err(|failure| failure.error)?;
        if is_new {
            self.prune();
        }
        Ok(())
    }

    /// Removes the oldest editions beyond the bounds. It touches only files that are named as its own are.
    fn prune(&self) {
        for draft in entries(children(&self.folder).filter(|path| name_of(path).starts_with(DRAFT))) {
            if draft.written.elapsed().is_ok_and(|age| age > ABANDONED) {
                let _ = fs::remove_file(draft.path);
            }
        }
        keep_newest(entries(self.entries()), MOST_EDITIONS, MOST_BYTES);
        let stores: Vec<PathBuf> = children(&self.root).filter(|path| is_store(path)).collect();
        let all = stores.iter().flat_map(|store| children(store)).filter(|path| is_edition(path));
        keep_newest(entries(all), usize::MAX, MOST_BYTES_IN_ALL);
    }
}

fn children(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path())
}

fn name_of(path: &Path) -> &str {
    path.file_name().and_then(|name| name.to_str()).unwrap_or("")
}

fn is_edition(path: &Path) -> bool {
    name_of(path).strip_suffix(".json").is_some_and(|date| date.parse::<NaiveDate>().is_ok()) && path.is_file()
}

fn is_store(path: &Path) -> bool {
    let key = name_of(path).rsplit('-').next().unwrap_or("");
    key.len() == KEY_DIGITS && key.bytes().all(|byte| byte.is_ascii_hexdigit())
}

fn entries(paths: impl IntoIterator<Item = PathBuf>) -> Vec<Entry> {
    let entry = |path: PathBuf| {
        let found = path.metadata().ok()?;
        // Even a small file takes a block of the disk.
        Some(Entry { written: found.modified().ok()?, bytes: found.len().max(4096), path })
    };
    paths.into_iter().filter_map(entry).collect()
}

/// Removes the oldest of `entries` until at most `most` are left, in at most `most_bytes`. The newest always stays.
fn keep_newest(mut entries: Vec<Entry>, most: usize, most_bytes: u64) {
    entries.sort_by(|a, b| (b.written, &b.path).cmp(&(a.written, &a.path)));
    let mut bytes = 0;
    for (position, entry) in entries.iter().enumerate() {
        bytes += entry.bytes;
        if position > 0 && (position >= most || bytes > most_bytes) {
            // Another process may have removed it first, and a folder that still has entries stays.
            let _ = fs::remove_file(&entry.path);
            let _ = entry.path.parent().map(fs::remove_dir);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::series::{Cadence, shift};
    use crate::model::testing::date;

    #[test]
    fn only_the_newest_editions_stay_and_other_files_are_left_alone() {
        let root = tempfile::tempdir().unwrap();
        let store = Store::new(root.path(), "cases.csv".as_ref(), "");
        let edition = |day: usize| Edition {
            last: shift(date("2024-01-01"), day as i64),
            cadence: Cadence::Daily,
            regions: [("All".into(), vec![1.0])].into(),
        };
        store.save(&edition(0)).unwrap();
        fs::write(store.folder().join("notes.txt"), "mine").unwrap();
        (1..MOST_EDITIONS + 3).for_each(|day| store.save(&edition(day)).unwrap());
        assert_eq!(store.entries().len(), MOST_EDITIONS);
        assert_eq!(store.entries().iter().map(|path| name_of(path)).min(), Some("2024-01-04.json"));
        assert!(store.folder().join("notes.txt").exists());
    }

    #[test]
    fn the_name_of_a_folder_is_the_same_in_every_release() {
        let store = Store::new("/state".as_ref(), "/nowhere/Daily cases.csv".as_ref(), "dates");
        // FNV-1a of the path, a line feed and the selection.
        assert_eq!(store.folder(), Path::new("/state/daily-cases-csv-6c7b4943be1aa6e6"));
    }
}

//! The folder of one case file's stored editions: a small file for each, named by its last date.

use super::format;
use super::shelf::{self, children, name_of};
use crate::input::cases::Edition;
use chrono::NaiveDate;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// One case file keeps at most this many editions,
const MOST_EDITIONS: usize = 130;
/// in at most this many bytes.
const MOST_BYTES: u64 = 64 << 20;
/// All case files together keep at most this many bytes.
const MOST_BYTES_IN_ALL: u64 = 256 << 20;

/// The editions of one case file, read in one way.
pub struct Store {
    root: PathBuf,
    folder: PathBuf,
    file: String,
    selection: String,
}

impl Store {
    /// The store under `root` of this `selection` from the case file at `path`.
    pub fn new(root: &Path, path: &Path, selection: &str) -> Self {
        let (file, name) = shelf::name_for(path, selection);
        Self {
            root: root.into(),
            folder: root.join(name),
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
        children(&self.folder)
            .filter(|path| is_edition(path))
            .collect()
    }

    /// Adds `edition`, in place of any with the same last date, and removes what no longer fits.
    pub fn save(&self, edition: &Edition) -> io::Result<()> {
        let text = format::write(edition, &self.file, &self.selection);
        let path = self.folder.join(format!("{}.json", edition.last));
        if fs::read(&path).is_ok_and(|stored| stored == text.as_bytes()) {
            return Ok(());
        }
        let is_new = !path.exists();
        shelf::put(&path, &text)?;
        if is_new {
            self.prune();
        }
        Ok(())
    }

    /// Removes the oldest editions beyond the bounds. It touches only files that are named as its
    /// own are.
    fn prune(&self) {
        shelf::remove_abandoned_drafts(&self.folder);
        shelf::keep_newest(self.entries(), MOST_EDITIONS, MOST_BYTES);
        let stores = children(&self.root).filter(|path| shelf::is_keyed(name_of(path)));
        let all = stores
            .flat_map(|store| children(&store))
            .filter(|path| is_edition(path));
        shelf::keep_newest(all, usize::MAX, MOST_BYTES_IN_ALL);
    }
}

fn is_edition(path: &Path) -> bool {
    let stem = name_of(path).strip_suffix(".json");
    let is_dated = stem.is_some_and(|date| date.parse::<NaiveDate>().is_ok());
    is_dated && path.is_file()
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
        for day in 1..MOST_EDITIONS + 3 {
            store.save(&edition(day)).unwrap();
        }
        assert_eq!(store.entries().len(), MOST_EDITIONS);
        assert_eq!(
            store.entries().iter().map(|path| name_of(path)).min(),
            Some("2024-01-04.json")
        );
        assert!(store.folder().join("notes.txt").exists());
    }

    #[test]
    fn the_name_of_a_folder_is_the_same_in_every_release() {
        let store = Store::new(
            "/state".as_ref(),
            "/nowhere/Daily cases.csv".as_ref(),
            "dates",
        );
        // FNV-1a of the path, a line feed and the selection.
        assert_eq!(
            store.folder(),
            Path::new("/state/daily-cases-csv-6c7b4943be1aa6e6")
        );
    }
}

//! The folder of one case file's stored editions: a small file for each, named by its last date.

use super::format::{self, StoredEdition};
use super::state_files::{self, children, name_of};
use crate::input::cases::Edition;
use crate::input::choice::Counts;
use crate::input::source;
use crate::model::delay::LONGEST_DELAY;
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
#[derive(Debug, Clone)]
pub struct EditionStore {
    root: PathBuf,
    folder: PathBuf,
    file: String,
    selection: String,
}

impl EditionStore {
    /// The store under `root` of this `selection` from the case file at `path`.
    pub fn new(root: &Path, path: &Path, selection: &str) -> Self {
        let (file, name) = state_files::name_for(path, selection);
        Self {
            root: root.into(),
            folder: root.join(name),
            file,
            selection: selection.into(),
        }
    }

    /// Turns to the folder of another name or selection whose last edition identifies `today`'s, and gives
    /// that edition. Of several, the longest history wins.
    pub fn adopt(&mut self, today: &Edition, counts: Counts) -> Option<StoredEdition> {
        let mut others: Vec<(PathBuf, Vec<PathBuf>)> = stores_in(&self.root)
            .map(|folder| (folder.clone(), editions_in(&folder)))
            .collect();
        others.sort_by_key(|(folder, entries)| (std::cmp::Reverse(entries.len()), folder.clone()));
        others.into_iter().find_map(|(folder, entries)| {
            let path = entries.iter().max()?;
            // A file that ends earlier is an old copy, and must not write among later editions.
            let days_on = usize::try_from((today.last - date_of(path)?).num_days()).ok()?;
            if days_on > LONGEST_DELAY {
                return None;
            }
            let last = format::read(&source::read(path).ok()?).ok()?;
            let is_other_column = last.file == self.file
                && last.selection != self.selection
                && days_on == 0
                && !last
                    .edition
                    .regions
                    .iter()
                    .map(as_bits)
                    .eq(today.regions.iter().map(as_bits));
            (!is_other_column && last.edition.identifies(today, counts)).then(|| {
                self.folder = folder;
                last
            })
        })
    }

    /// The whole path of its case file.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// Where it is, or will be.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The paths of its editions.
    pub fn entries(&self) -> Vec<PathBuf> {
        editions_in(&self.folder)
    }

    /// Adds `edition`, in place of any with the same last date, and removes what no longer fits.
    pub fn save(&self, edition: &Edition) -> io::Result<()> {
        let text = format::write(edition, &self.file, &self.selection);
        let path = self.folder.join(format!("{}.json", edition.last));
        let stored = fs::read(&path).ok();
        if stored.as_deref() == Some(text.as_bytes()) {
            return Ok(());
        }
        if stored.as_deref().is_some_and(format::is_later) {
            return Err(io::Error::other("a later rtwatch has stored that day"));
        }
        state_files::put(&path, &text)?;
        if stored.is_none() {
            self.prune(&path);
        }
        Ok(())
    }

    /// Removes the oldest editions beyond the bounds. It touches only files that are named as its
    /// own are.
    fn prune(&self, newest: &Path) {
        state_files::remove_abandoned_drafts(&self.folder);
        state_files::keep_newest(newest, self.entries(), MOST_EDITIONS, MOST_BYTES);
        let all = stores_in(&self.root).flat_map(|store| editions_in(&store));
        state_files::keep_newest(newest, all, usize::MAX, MOST_BYTES_IN_ALL);
    }
}

/// A region's counts in a form in which those that are missing equal each other.
fn as_bits((name, counts): (&String, &Vec<f64>)) -> (String, Vec<u64>) {
    (
        name.clone(),
        counts.iter().map(|count| count.to_bits()).collect(),
    )
}

fn stores_in(root: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    children(root).filter(|path| state_files::is_keyed(name_of(path)))
}

fn editions_in(folder: &Path) -> Vec<PathBuf> {
    let is_edition = |path: &PathBuf| date_of(path).is_some() && path.is_file();
    children(folder).filter(is_edition).collect()
}

fn date_of(path: &Path) -> Option<NaiveDate> {
    name_of(path).strip_suffix(".json")?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::fixtures::date;
    use crate::model::series::{Cadence, shift};

    #[test]
    fn only_the_newest_editions_stay_and_other_files_are_left_alone() {
        let root = tempfile::tempdir().unwrap();
        let store = EditionStore::new(root.path(), "cases.csv".as_ref(), "");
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
        let store = EditionStore::new(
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

//! What was made of some files, each read again only when it changes.

use super::source;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::fs::Metadata;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

/// The metadata that change when a file does. Times are in seconds and nanoseconds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct FileStamp {
    device: u64,
    inode: u64,
    length: u64,
    modified: (i64, i64),
    changed: (i64, i64),
}

impl From<&Metadata> for FileStamp {
    fn from(found: &Metadata) -> Self {
        Self {
            device: found.dev(),
            inode: found.ino(),
            length: found.len(),
            modified: (found.mtime(), found.mtime_nsec()),
            changed: (found.ctime(), found.ctime_nsec()),
        }
    }
}

/// What each of the files that were last read holds, or why it could not be read.
#[derive(Debug)]
pub struct FileCache<T>(BTreeMap<PathBuf, (FileStamp, Result<T, String>)>);

impl<T> Default for FileCache<T> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<T: Clone + Send + Sync> FileCache<T> {
    /// Brings it up to date with `paths`, as `parse` reads them. All other files are forgotten.
    pub fn refresh(
        &mut self,
        paths: Vec<PathBuf>,
        parse: impl Fn(&[u8]) -> Result<T, String> + Sync,
    ) {
        let load = |path: PathBuf| {
            // Another program may have just removed it.
            let stamp = FileStamp::from(&path.metadata().ok()?);
            let contents = match self.0.get(&path) {
                Some((known, contents)) if *known == stamp => contents.clone(),
                _ => match source::read(&path) {
                    Ok(bytes) => parse(&bytes),
                    Err(_) => Err("it cannot be opened".into()),
                },
            };
            Some((path, (stamp, contents)))
        };
        self.0 = paths.into_par_iter().filter_map(load).collect();
    }

    /// The files that were read, in the order of their paths.
    pub fn contents(&self) -> impl Iterator<Item = (&Path, &T)> {
        let all = self.0.iter();
        all.filter_map(|(path, (_, read))| Some((path.as_path(), read.as_ref().ok()?)))
    }

    /// The others, each with the cause.
    pub fn faults(&self) -> impl Iterator<Item = (&Path, &str)> {
        let all = self.0.iter();
        all.filter_map(|(path, (_, read))| Some((path.as_path(), read.as_ref().err()?.as_str())))
    }
}

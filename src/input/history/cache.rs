//! Files that hold an edition each, read again only when they change.

use crate::input::cases::Edition;
use crate::input::source::{self, describe};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The metadata that change when a file does: its inode, its size and its time.
type Stamp = Option<(u64, u64, i64, i64)>;

/// What a file held, or why it could not be read.
type Contents = Result<Arc<Edition>, String>;

/// What some files hold.
pub struct Found {
    /// The editions, in the order of their files.
    pub editions: Vec<Arc<Edition>>,
    /// Each file that holds none, with the cause.
    pub faults: Vec<String>,
}

/// The files that were last read.
#[derive(Debug, Default)]
pub struct Cache(BTreeMap<PathBuf, (Stamp, Contents)>);

impl Cache {
    /// What `paths` hold, as `parse` reads them. All other files are forgotten.
    pub fn read(
        &mut self,
        paths: Vec<PathBuf>,
        parse: impl Fn(&[u8]) -> Result<Edition, String> + Sync,
    ) -> Found {
        let load = |path: PathBuf| {
            // Another rtwatch may have just removed it.
            let found = path.metadata().ok()?;
            let stamp = Some((found.ino(), found.len(), found.mtime(), found.mtime_nsec()));
            let contents = match self.0.get(&path) {
                Some((known, contents)) if *known == stamp => contents.clone(),
                _ => source::read(&path)
                    .map_err(|_| "it cannot be opened".into())
                    .and_then(|bytes| parse(&bytes))
                    .map(Arc::new),
            };
            Some((path, (stamp, contents)))
        };
        self.0 = paths.into_par_iter().filter_map(load).collect();
        let name = |path: &Path| describe(path.file_name().map_or(path, AsRef::as_ref));
        let fault = |(path, (_, contents)): (&PathBuf, &(Stamp, Contents))| {
            contents
                .as_ref()
                .err()
                .map(|cause| format!("{} ({cause})", name(path)))
        };
        Found {
            editions: self
                .0
                .values()
                .filter_map(|(_, contents)| contents.clone().ok())
                .collect(),
            faults: self.0.iter().filter_map(fault).collect(),
        }
    }
}

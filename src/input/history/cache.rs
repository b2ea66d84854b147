//! Files that hold an edition each, read again only when they change.

use crate::input::cases::Edition;
use crate::input::source::{self, describe};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The metadata that change when a file does.
#[derive(Debug, PartialEq)]
struct Stamp {
    inode: u64,
    bytes: u64,
    seconds: i64,
    nanoseconds: i64,
}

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
            let stamp = Stamp {
                inode: found.ino(),
                bytes: found.len(),
                seconds: found.mtime(),
                nanoseconds: found.mtime_nsec(),
            };
            let contents = match self.0.get(&path) {
                Some((known, contents)) if *known == stamp => contents.clone(),
                _ => match source::read(&path) {
                    Ok(bytes) => parse(&bytes).map(Arc::new),
                    Err(_) => Err("it cannot be opened".into()),
                },
            };
            Some((path, (stamp, contents)))
        };
        self.0 = paths.into_par_iter().filter_map(load).collect();
        let mut found = Found {
            editions: Vec::new(),
            faults: Vec::new(),
        };
        for (path, (_, contents)) in &self.0 {
            match contents {
                Ok(edition) => found.editions.push(edition.clone()),
                Err(cause) => {
                    let name = describe(path.file_name().map_or(path.as_path(), Path::new));
                    found.faults.push(format!("{name} ({cause})"));
                }
            }
        }
        found
    }
}

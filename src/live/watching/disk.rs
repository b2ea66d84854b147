//! A watched file on the disk: its metadata, and reading it while it may be changing.

use crate::input::file_cache::FileStamp;
use crate::input::{InputError, source, table};
use crate::live::board::Health;
use std::fs::{self, Metadata};
use std::io;
use std::path::PathBuf;
use std::time::{Duration, Instant, SystemTime};

/// How long a save that is going on at the start is given to finish.
const FIRST_WAIT: Duration = Duration::from_secs(1);

fn stamp_of(found: &io::Result<Metadata>) -> Option<FileStamp> {
    found.as_ref().ok().map(FileStamp::from)
}

/// What one look at a file's metadata showed.
pub struct MetadataCheck {
    found: io::Result<Metadata>,
    /// Whether they differ from the last look's.
    pub has_changed: bool,
}

/// Where a watched file is, and how it last looked.
pub struct DiskFile {
    pub path: PathBuf,
    stamp: Option<FileStamp>,
    started: Instant,
}

impl DiskFile {
    /// A file that has not been looked at.
    pub fn new(path: PathBuf) -> Self {
        Self {
            path,
            stamp: None,
            started: Instant::now(),
        }
    }

    /// Looks at its metadata.
    pub fn look(&mut self) -> MetadataCheck {
        let found = fs::metadata(&self.path);
        let stamp = stamp_of(&found);
        let has_changed = stamp != self.stamp;
        self.stamp = stamp;
        MetadataCheck { found, has_changed }
    }

    /// When it was last written to.
    pub fn saved_at(&self) -> Option<SystemTime> {
        fs::metadata(&self.path).ok()?.modified().ok()
    }

    /// The contents as of `look`, or `None` if they are to be read again in a moment. A read
    /// `is_first` until some contents have been accepted.
    pub fn read(
        &self,
        look: MetadataCheck,
        is_first: bool,
        buffer: Vec<u8>,
    ) -> Result<Option<Vec<u8>>, Health> {
        self.check_readable(look, is_first)?;
        let bytes = source::read_into(&self.path, buffer).map_err(|error| self.failing(error))?;
        let is_still = stamp_of(&fs::metadata(&self.path)) == self.stamp;
        if !is_still && !self.starts_with(&bytes) {
            return Ok(None);
        }
        // A gzip file that ends after any of its members unpacks, so its text is judged as any
        // other.
        let bytes = table::unpacked(bytes);
        if is_first && self.may_have_begun_in_mid_save(&bytes) {
            return Ok(None);
        }
        Ok(Some(bytes))
    }

    fn check_readable(&self, look: MetadataCheck, is_first: bool) -> Result<(), Health> {
        match look.found {
            Err(error) if error.kind() == io::ErrorKind::NotFound && is_first => {
                let name = source::describe(&self.path);
                let message = format!("Waiting for {name}, which does not exist yet");
                Err(Health::Waiting(message))
            }
            Err(error) => Err(self.failing(source::explain(&error))),
            // Opening a pipe would block for ever.
            Ok(found) if !found.is_file() && !found.is_dir() => {
                let cause = "this is a pipe or a device, and only a file can be watched";
                Err(self.failing(InputError::new(cause)))
            }
            Ok(_) => Ok(()),
        }
    }

    fn failing(&self, error: InputError) -> Health {
        Health::Failing(error.in_file(&self.path).to_string())
    }

    /// Whether it has only been added to since it held `bytes`.
    fn starts_with(&self, bytes: &[u8]) -> bool {
        source::read(&self.path).is_ok_and(|again| again.starts_with(bytes))
    }

    /// The first contents have nothing to be compared with, so an open last line that was only just
    /// written is waited on.
    fn may_have_begun_in_mid_save(&self, bytes: &[u8]) -> bool {
        if self.started.elapsed() >= FIRST_WAIT || !table::ends_in_mid_line(bytes) {
            return false;
        }
        let age = self.saved_at().and_then(|time| time.elapsed().ok());
        age.is_some_and(|age| age < FIRST_WAIT)
    }
}

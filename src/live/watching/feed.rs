//! One watched file: noticing that it changed, and deciding whether to believe it.

use super::disk::{DiskFile, MetadataCheck};
use super::file_events::FileEvent;
use super::history_writer::HistoryWriter;
use super::unfinished_saves::{Accepted, KEPT_BYTES, Suspicion, digest, whole_lines};
use crate::analysis::bulletin::Bulletin;
use crate::analysis::event_log::LogKind;
use crate::analysis::pairs::Pairs;
use crate::analysis::panics::catch_panic;
use crate::analysis::settings::Settings;
use crate::analysis::snapshot::HouseholdSurvey;
use crate::input::cases::ScanCache;
use crate::input::downloads::Downloads;
use crate::input::history::EditionHistory;
use crate::input::{InputError, source};
use crate::live::board::{FileRole, Health};
use crate::live::request::{ParsedFile, Request};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// A save passes through empty, missing and half-written states; trouble is announced only once it
/// has lasted this long.
const GRACE: Duration = Duration::from_millis(300);

/// A file that has kept changing for this long without once looking finished is being appended to
/// without pause.
const RESTLESS: Duration = Duration::from_secs(1);

/// Timestamps can be too coarse to show a second save, so contents are compared again this long
/// after a change.
const SECOND_LOOK: Duration = Duration::from_millis(2500);

/// And this often after that, for mounts that cache metadata.
const ROUTINE_LOOK: Duration = Duration::from_secs(60);

/// From this size on, a read is slow enough to be noticed.
const LARGE_BYTES: usize = 2 << 20;

/// A save is announced before it is read only if the last took this long. Sooner, the word would only
/// flicker.
const SLOW_READ: Duration = Duration::from_millis(250);

/// On what grounds some contents are shown. Only a finished save enters the history.
#[derive(Clone, Copy)]
enum Trust {
    /// Nothing is suspect about them, though their writer may still have the file open.
    Finished { still_open: bool },
    /// They are suspect, but have stood still or cannot be waited for.
    Suspect,
    /// The user asked for them as they are.
    Forced,
    /// The user asked for them, and they had not changed.
    Reread,
}

/// Contents that have been read, and are yet to be believed.
struct CandidateSave {
    bytes: Vec<u8>,
    /// Of all that was read.
    fingerprint: u64,
}

/// One watched file.
pub struct Feed {
    role: FileRole,
    file: DiskFile,
    next_look: Instant,
    accepted: Option<Accepted>,
    trouble: Option<Trouble>,
    announced: Health,
    history_writer: HistoryWriter,
    scan_cache: ScanCache,
    /// How long the last contents took to read, if they were large.
    last_read: Option<Duration>,
    /// The room of earlier contents, for the next.
    spare_buffer: Vec<u8>,
    /// The folder or pattern of which `file` is the latest.
    downloads: Option<Downloads>,
}

impl Feed {
    /// A file that has not been looked at.
    pub fn new(role: FileRole, path: PathBuf, settings: &Settings) -> Self {
        Self {
            history_writer: HistoryWriter::new(EditionHistory::new(&settings.history, Some(&path))),
            role,
            file: DiskFile::new(path),
            next_look: Instant::now(),
            accepted: None,
            scan_cache: ScanCache::default(),
            last_read: None,
            spare_buffer: Vec::new(),
            downloads: None,
            trouble: None,
            announced: Health::Loading,
        }
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.file.path
    }

    /// Has it read again, as though it had been saved.
    pub fn outdate(&mut self) {
        if let Some(accepted) = &mut self.accepted {
            accepted.digest = digest(&[]);
        }
        self.trouble = None;
        self.next_look = Instant::now();
    }

    /// Whether it should be looked at again soon.
    pub fn is_unsettled(&self) -> bool {
        let is_untold = |trouble: &Trouble| trouble.health != self.announced;
        self.is_due() || self.trouble.as_ref().is_some_and(is_untold)
    }

    /// Whether it is to be read even if nothing points to a change.
    fn is_due(&self) -> bool {
        let is_waiting = |trouble: &Trouble| trouble.is_waiting;
        self.next_look <= Instant::now() || self.trouble.as_ref().is_some_and(is_waiting)
    }

    /// Looks at the file, and sends what is new. Says whether its metadata changed.
    pub fn check(&mut self, hint: FileEvent, settings: &Settings, send: &dyn Fn(Request)) -> bool {
        let is_there = self.follow_downloads(settings);
        let look = self.file.look();
        let has_changed = look.has_changed;
        if is_there && (has_changed || hint.touched || hint.forced || self.is_due()) {
            self.read(look, hint, settings, send);
        } else {
            self.scan_cache.prepare();
        }
        if self.trouble.is_some() {
            self.history_writer.withdraw();
        }
        self.history_writer.store_if_due(send);
        if let Some(health) = self.health() {
            self.announce(health, send);
        }
        has_changed
    }

    /// Turns to the latest file, if the cases are a folder or a pattern. Says whether there is any to read.
    fn follow_downloads(&mut self, settings: &Settings) -> bool {
        // A folder that is still to be made passes for a file until then.
        if self.role == FileRole::Cases && self.downloads.is_none() && self.accepted.is_none() {
            self.downloads = settings.downloads();
        }
        let Some(downloads) = &mut self.downloads else {
            return true;
        };
        let listing =
            match catch_panic(|| downloads.list().map_err(|error| error.to_string())).flatten() {
                Ok(listing) => listing,
                Err(cause) => {
                    let health = match self.accepted {
                        Some(_) => Health::Failing(cause),
                        None => Health::Waiting(cause),
                    };
                    self.set_trouble(health, None);
                    self.next_look = Instant::now() + ROUTINE_LOOK;
                    return false;
                }
            };
        let before = self.history_writer.history.downloads.as_ref();
        if before.is_some_and(|before| {
            before.latest == listing.latest && before.earlier != listing.earlier
        }) {
            self.outdate();
        }
        self.file.path.clone_from(&listing.latest);
        self.history_writer.history.downloads = Some(listing);
        true
    }

    fn read(
        &mut self,
        look: MetadataCheck,
        hint: FileEvent,
        settings: &Settings,
        send: &dyn Fn(Request),
    ) {
        // A file that would not open may do so again with no change in its metadata.
        let is_in_doubt = look.has_changed || self.trouble.is_some();
        let pause = if is_in_doubt {
            SECOND_LOOK
        } else {
            ROUTINE_LOOK
        };
        self.next_look = Instant::now() + pause;
        let buffer = std::mem::take(&mut self.spare_buffer);
        match self.file.read(look, self.accepted.is_none(), buffer) {
            Ok(Some(bytes)) => self.consider(bytes, hint, settings, send),
            Ok(None) => self.next_look = Instant::now(),
            Err(health) => self.set_trouble(health, None),
        }
    }

    /// How it is doing, unless it is too early to say.
    fn health(&self) -> Option<Health> {
        let Some(trouble) = &self.trouble else {
            let failure = self
                .history_writer
                .history
                .downloads
                .as_ref()
                .and_then(|listing| listing.failure.clone());
            let health = failure.map_or(Health::Live, Health::Failing);
            return self.accepted.is_some().then_some(health);
        };
        let may_pass = self.accepted.is_some() && trouble.since.elapsed() < GRACE;
        (!may_pass).then(|| trouble.health.clone())
    }

    fn announce(&mut self, health: Health, send: &dyn Fn(Request)) {
        if health != self.announced {
            self.announced = health.clone();
            send(Request::Health(self.role, health));
        }
    }

    fn set_trouble(&mut self, health: Health, fingerprint: Option<u64>) {
        self.trouble = Some(Trouble::after(self.trouble.as_ref(), health, fingerprint));
    }

    /// Accepts `bytes`, or holds them back as suspect.
    fn consider(
        &mut self,
        bytes: Vec<u8>,
        hint: FileEvent,
        settings: &Settings,
        send: &dyn Fn(Request),
    ) {
        let fingerprint = digest(&bytes);
        let candidate = CandidateSave { bytes, fingerprint };
        let accepted = self.accepted.as_ref();
        let is_unchanged = accepted.is_some_and(|accepted| accepted.digest == fingerprint);
        if hint.forced {
            let trust = if is_unchanged {
                Trust::Reread
            } else {
                Trust::Forced
            };
            return self.accept(candidate, trust, settings, send);
        }
        if is_unchanged {
            self.trouble = None;
            if candidate.bytes.len() <= KEPT_BYTES {
                self.spare_buffer = candidate.bytes;
            }
            return;
        }
        let still_open = hint.still_open;
        match accepted.and_then(|accepted| accepted.suspect(&candidate.bytes, still_open)) {
            Some(suspicion) => self.weigh(candidate, suspicion, still_open, settings, send),
            None => self.accept(candidate, Trust::Finished { still_open }, settings, send),
        }
    }

    /// Holds back a `candidate` under `suspicion`, until it has stood still or cannot be waited
    /// for.
    fn weigh(
        &mut self,
        mut candidate: CandidateSave,
        suspicion: Suspicion,
        still_open: bool,
        settings: &Settings,
        send: &dyn Fn(Request),
    ) {
        let fingerprint = candidate.fingerprint;
        let message = format!("{}{}", source::describe(self.path()), suspicion.explain());
        let Some(patience) = suspicion.patience(still_open) else {
            return self.set_trouble(Health::Failing(message), Some(fingerprint));
        };
        let is_unfinished = matches!(suspicion, Suspicion::Unfinished(_));
        let trouble = self.trouble.as_ref();
        match trouble.and_then(|trouble| trouble.seen_since(fingerprint)) {
            Some(since) if since.elapsed() >= patience => {
                self.accept(candidate, Trust::Suspect, settings, send);
                if is_unfinished && self.trouble.is_none() {
                    let warning = format!("{message}. It has stopped changing, and was read");
                    send(Request::Log(LogKind::Warning, warning));
                }
            }
            Some(_) => {}
            // A file that is appended to without pause is never still, so its whole lines are taken
            // as they come.
            None if is_unfinished && self.is_growing_restlessly(&candidate.bytes) => {
                let whole = whole_lines(&candidate.bytes).len();
                candidate.bytes.truncate(whole);
                self.next_look = Instant::now();
                self.accept(candidate, Trust::Suspect, settings, send);
            }
            None => self.hold_back(&candidate, message, settings),
        }
    }

    /// Whether the file has long been in trouble, though the whole lines of `bytes` are new and
    /// sound.
    fn is_growing_restlessly(&self, bytes: &[u8]) -> bool {
        let (Some(trouble), Some(accepted)) = (&self.trouble, &self.accepted) else {
            return false;
        };
        let whole = whole_lines(bytes);
        trouble.since.elapsed() > RESTLESS
            && accepted.suspect(whole, false).is_none()
            && accepted.digest != digest(whole)
    }

    /// Starts to wait on `candidate`, for the reason in `message`.
    fn hold_back(&mut self, candidate: &CandidateSave, message: String, settings: &Settings) {
        let mut health = Health::Waiting(message);
        // Junk, such as an empty file, has a better explanation than being short.
        if candidate.bytes.len() < LARGE_BYTES
            && let Err(error) = self.parse(&candidate.bytes, settings)
        {
            health = Health::Failing(error);
        }
        self.set_trouble(health, Some(candidate.fingerprint));
    }

    /// Reads `candidate` and sends the result, unless it is known not to read and the user has not
    /// asked.
    fn accept(
        &mut self,
        candidate: CandidateSave,
        trust: Trust,
        settings: &Settings,
        send: &dyn Fn(Request),
    ) {
        let CandidateSave { bytes, fingerprint } = candidate;
        let is_asked_for = matches!(trust, Trust::Forced | Trust::Reread);
        let has_refused = |trouble: &Trouble| trouble.has_refused(fingerprint);
        if !is_asked_for && self.trouble.as_ref().is_some_and(has_refused) {
            return;
        }
        let may_be_slow = self.last_read.is_none_or(|took| took >= SLOW_READ);
        if bytes.len() >= LARGE_BYTES && may_be_slow {
            self.announce(Health::Loading, send);
        }
        let started = Instant::now();
        let parsed = self.parse(&bytes, settings);
        self.last_read = (bytes.len() >= LARGE_BYTES).then(|| started.elapsed());
        let contents = match parsed {
            Ok(contents) => contents,
            Err(error) => return self.set_trouble(Health::Failing(error), Some(fingerprint)),
        };
        let files = match &contents {
            ParsedFile::Cases(bulletin) => Some(bulletin.files.clone()),
            _ => None,
        };
        send(Request::Loaded(contents, self.file.saved_at()));
        // Storing a large file's edition would hold up its first screen.
        let least_patience = if bytes.len() >= LARGE_BYTES {
            GRACE
        } else {
            Duration::ZERO
        };
        // Contents that were cut to whole lines have another digest than what was read.
        let digest = if matches!(trust, Trust::Suspect) {
            digest(&bytes)
        } else {
            fingerprint
        };
        let accepted = Accepted::new(bytes, digest);
        match (files, trust) {
            (Some(files), Trust::Finished { still_open }) => {
                let patience = accepted.time_to_settle(still_open, self.accepted.is_none());
                self.history_writer
                    .offer(files, patience.max(least_patience));
            }
            (_, Trust::Reread) => {}
            _ => self.history_writer.withdraw(),
        }
        let replaced = self.accepted.replace(accepted);
        self.spare_buffer = replaced
            .and_then(|replaced| replaced.bytes)
            .unwrap_or_default();
        self.trouble = None;
        self.announced = Health::Live;
    }

    fn parse(&mut self, bytes: &[u8], settings: &Settings) -> Result<ParsedFile, String> {
        let history = &mut self.history_writer.history;
        let parse = || -> Result<ParsedFile, InputError> {
            Ok(match self.role {
                FileRole::Cases => ParsedFile::Cases(Bulletin::read(
                    bytes,
                    settings,
                    history,
                    Some(&mut self.scan_cache),
                )?),
                FileRole::Pairs => ParsedFile::Pairs(Arc::new(Pairs::parse(bytes, settings)?)),
                FileRole::Households => {
                    ParsedFile::Households(Arc::new(HouseholdSurvey::parse(bytes, settings)?))
                }
            })
        };
        let parsed = catch_panic(parse).unwrap_or_else(|fault| Err(InputError::new(fault)));
        parsed.map_err(|error| error.in_file(self.path()).to_string())
    }
}

/// Some contents, and when they were first seen.
#[derive(Clone, Copy)]
struct Sighting {
    fingerprint: u64,
    since: Instant,
}

/// What is wrong with a file at present.
pub struct Trouble {
    pub health: Health,
    /// When any trouble began.
    pub since: Instant,
    /// Whether the contents may come to be believed by standing still.
    pub is_waiting: bool,
    contents: Option<Sighting>,
}

impl Trouble {
    /// The trouble that follows any `earlier` one, with the `fingerprint` of the contents if there
    /// are any.
    pub fn after(earlier: Option<&Self>, health: Health, fingerprint: Option<u64>) -> Self {
        let now = Instant::now();
        let sighting = |fingerprint| {
            let seen = earlier.and_then(|earlier| earlier.seen_since(fingerprint));
            Sighting {
                fingerprint,
                since: seen.unwrap_or(now),
            }
        };
        Self {
            is_waiting: fingerprint.is_some() && matches!(health, Health::Waiting(_)),
            health,
            since: earlier.map_or(now, |earlier| earlier.since),
            contents: fingerprint.map(sighting),
        }
    }

    /// Since when the contents with this `fingerprint` have been in trouble, if they are.
    fn seen_since(&self, fingerprint: u64) -> Option<Instant> {
        let seen = self.contents?;
        (seen.fingerprint == fingerprint).then_some(seen.since)
    }

    /// Whether the contents with this `fingerprint` have been refused, and waiting will not help.
    fn has_refused(&self, fingerprint: u64) -> bool {
        !self.is_waiting && self.seen_since(fingerprint).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fixtures::case_file;
    use std::cell::Cell;

    #[test]
    fn a_large_save_is_announced_unless_the_last_was_read_quickly() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("cases.csv");
        let settings = Settings::default();
        let name = "A long name ".repeat(20);
        let mut counts: Vec<u32> = (0..9000).map(|day| 20 + day % 7).collect();
        let mut feed = Feed::new(FileRole::Cases, path.clone(), &settings);
        let mut is_announced = |last_read: Option<Duration>| {
            counts.push(25);
            std::fs::write(&path, case_file(&[(&name, &counts)])).unwrap();
            feed.last_read = last_read;
            feed.announced = Health::Live;
            let (announced, loaded) = (Cell::new(false), Cell::new(false));
            let hear = |request| match request {
                Request::Health(_, Health::Loading) => announced.set(true),
                Request::Loaded(..) => loaded.set(true),
                _ => {}
            };
            feed.check(FileEvent::default(), &settings, &hear);
            assert!(loaded.get() && feed.last_read.is_some());
            announced.get()
        };
        assert!(is_announced(None));
        assert!(!is_announced(Some(SLOW_READ / 2)));
        assert!(is_announced(Some(SLOW_READ)));
    }
}

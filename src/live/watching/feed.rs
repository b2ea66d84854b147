//! One watched file: noticing that it changed, and deciding whether to believe it.

use super::history_keeper::Keeper;
use super::unfinished_saves::{Accepted, Suspicion, digest, ends_in_mid_line, whole_lines};
use crate::analysis::inputs::{Cases, Households};
use crate::analysis::journal::Kind;
use crate::analysis::pairs::Pairs;
use crate::analysis::panics::contained;
use crate::analysis::settings::Settings;
use crate::input::history::History;
use crate::input::{InputError, source, table};
use crate::live::board::{Health, Role};
use crate::live::request::{Contents, Request};
use std::fs::{self, Metadata};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// A save passes through empty, missing and half-written states; trouble is announced only once it has lasted this
/// long.
const GRACE: Duration = Duration::from_millis(300);

/// A file that has kept changing for this long without once looking finished is being appended to without pause.
const RESTLESS: Duration = Duration::from_secs(1);

/// Timestamps can be too coarse to show a second save, so contents are compared again this long after a change.
const SECOND_LOOK: Duration = Duration::from_millis(2500);

/// And this often after that, for mounts that cache metadata.
const ROUTINE_LOOK: Duration = Duration::from_secs(60);

/// How long a save that is going on at the start is given to finish.
const FIRST_WAIT: Duration = Duration::from_secs(1);

/// From this size on, a read is slow enough to be announced.
const LARGE_BYTES: usize = 2 << 20;

/// The metadata that change when a file does.
type Stamp = (u64, u64, u64, [i64; 4]);

fn stamp(found: &Metadata) -> Stamp {
    (
        found.dev(),
        found.ino(),
        found.len(),
        [
            found.mtime(),
            found.mtime_nsec(),
            found.ctime(),
            found.ctime_nsec(),
        ],
    )
}

/// Contents that are not believed yet, or cannot be read.
struct Trouble {
    health: Health,
    /// When any trouble began.
    since: Instant,
    /// The contents' fingerprint, and when they were first seen.
    contents: Option<(u64, Instant)>,
    /// Whether they may come to be believed by standing still.
    is_waiting: bool,
}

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

/// What the watcher knows about a file apart from its contents.
#[derive(Debug, Clone, Copy, Default)]
pub struct Hint {
    /// An event named it.
    pub touched: bool,
    /// It was written to and has not been closed.
    pub still_open: bool,
    /// The user asked for it to be read as it is.
    pub forced: bool,
}

/// One watched file.
pub struct Feed {
    /// Which file it is.
    pub role: Role,
    /// Where it is.
    pub path: PathBuf,
    stamp: Option<Stamp>,
    started: Instant,
    next_look: Instant,
    accepted: Option<Accepted>,
    trouble: Option<Trouble>,
    announced: Health,
    keeper: Keeper,
}

impl Feed {
    /// A file that has not been looked at.
    pub fn new(role: Role, path: PathBuf, settings: &Settings) -> Self {
        Self {
            keeper: Keeper::new(History::new(&settings.history, Some(&path))),
            role,
            path,
            stamp: None,
            started: Instant::now(),
            next_look: Instant::now(),
            accepted: None,
            trouble: None,
            announced: Health::Loading,
        }
    }

    /// Whether it should be looked at again soon.
    pub fn is_unsettled(&self) -> bool {
        self.trouble
            .as_ref()
            .is_some_and(|trouble| trouble.is_waiting || trouble.health != self.announced)
            || self.next_look <= Instant::now()
    }

    /// Looks at the file, and sends what is new. Says whether its metadata changed.
    pub fn check(&mut self, hint: Hint, settings: &Settings, send: &dyn Fn(Request)) -> bool {
        let found = fs::metadata(&self.path);
        let now = found.as_ref().ok().map(stamp);
        let changed = std::mem::replace(&mut self.stamp, now) != now;
        if changed
            || hint.touched
            || hint.forced
            || self.next_look <= Instant::now()
            || self
                .trouble
                .as_ref()
                .is_some_and(|trouble| trouble.is_waiting)
        {
            // A file that would not open may do so again with no change in its metadata.
            self.next_look = Instant::now()
                + if changed || self.trouble.is_some() {
                    SECOND_LOOK
                } else {
                    ROUTINE_LOOK
                };
            match self.read(found) {
                Ok(Some(bytes)) => self.consider(bytes, hint, settings, send),
                Ok(None) => self.next_look = Instant::now(),
                Err(health) => self.set_trouble(health, None, false),
            }
        }
        if self.trouble.is_some() {
            self.keeper.withdraw();
        }
        self.keeper.store_if_due(send);
        let health = match &self.trouble {
            Some(trouble) if self.accepted.is_none() || trouble.since.elapsed() >= GRACE => {
                trouble.health.clone()
            }
            None if self.accepted.is_some() => Health::Live,
            _ => return changed,
        };
        self.announce(health, send);
        changed
    }

    fn announce(&mut self, health: Health, send: &dyn Fn(Request)) {
        if health != self.announced {
            self.announced = health.clone();
            send(Request::Health(self.role, health));
        }
    }

    /// The contents, or `None` if they are to be read again in a moment.
    fn read(&self, found: io::Result<Metadata>) -> Result<Option<Vec<u8>>, Health> {
        let failing = |error: InputError| Health::Failing(error.in_file(&self.path).to_string());
        match found {
            Err(error) if error.kind() == io::ErrorKind::NotFound && self.accepted.is_none() => {
                return Err(Health::Waiting(format!(
                    "Waiting for {}, which does not exist yet",
                    source::describe(&self.path)
                )));
            }
            Err(error) => return Err(failing(source::explain(&error))),
            // Opening a pipe would block for ever.
            Ok(found) if !found.is_file() && !found.is_dir() => {
                return Err(failing(InputError::new(
                    "this is a pipe or a device, and only a file can be watched",
                )));
            }
            Ok(_) => {}
        }
        let bytes = source::read(&self.path).map_err(failing)?;
        let is_still = fs::metadata(&self.path).ok().as_ref().map(stamp) == self.stamp;
        let was_only_added_to =
            || source::read(&self.path).is_ok_and(|again| again.starts_with(&bytes));
        if !is_still && !was_only_added_to() {
            return Ok(None);
        }
        // A gzip file that ends after any of its members unpacks, so its text is judged as any other.
        let bytes = table::unpacked(bytes);
        Ok((!self.may_have_begun_in_mid_save(&bytes)).then_some(bytes))
    }

    /// The first contents have nothing to be compared with, so an open last line that was only just written is waited on.
    fn may_have_begun_in_mid_save(&self, bytes: &[u8]) -> bool {
        let age = || {
            fs::metadata(&self.path)
                .ok()?
                .modified()
                .ok()?
                .elapsed()
                .ok()
        };
        let is_first = self.accepted.is_none() && self.started.elapsed() < FIRST_WAIT;
        is_first && ends_in_mid_line(bytes) && age().is_some_and(|age| age < FIRST_WAIT)
    }

    fn set_trouble(&mut self, health: Health, contents: Option<u64>, is_waiting: bool) {
        let contents = contents.map(|fingerprint| {
            (
                fingerprint,
                self.seen_since(fingerprint).unwrap_or_else(Instant::now),
            )
        });
        let since = self
            .trouble
            .as_ref()
            .map_or_else(Instant::now, |trouble| trouble.since);
        self.trouble = Some(Trouble {
            health,
            since,
            contents,
            is_waiting,
        });
    }

    /// Accepts `bytes`, or holds them back as suspect.
    fn consider(
        &mut self,
        mut bytes: Vec<u8>,
        hint: Hint,
        settings: &Settings,
        send: &dyn Fn(Request),
    ) {
        let fingerprint = digest(&bytes);
        let Some(accepted) = self.accepted.as_ref().filter(|_| !hint.forced) else {
            let is_unchanged = self
                .accepted
                .as_ref()
                .is_some_and(|accepted| accepted.digest == fingerprint);
            let trust = match (hint.forced, is_unchanged) {
                (true, true) => Trust::Reread,
                (true, false) => Trust::Forced,
                (false, _) => Trust::Finished {
                    still_open: hint.still_open,
                },
            };
            return self.accept(bytes, fingerprint, trust, settings, send);
        };
        if accepted.digest == fingerprint {
            return self.trouble = None;
        }
        let Some(suspicion) = accepted.suspect(&bytes, hint.still_open) else {
            return self.accept(
                bytes,
                fingerprint,
                Trust::Finished {
                    still_open: hint.still_open,
                },
                settings,
                send,
            );
        };
        let message = format!("{}{}", source::describe(&self.path), suspicion.explain());
        let Some(patience) = suspicion.patience(hint.still_open) else {
            return self.set_trouble(Health::Failing(message), Some(fingerprint), false);
        };
        let is_unfinished = matches!(suspicion, Suspicion::Unfinished(_));
        let is_restless = self
            .trouble
            .as_ref()
            .is_some_and(|trouble| trouble.since.elapsed() > RESTLESS);
        let whole = whole_lines(&bytes);
        match self.seen_since(fingerprint) {
            Some(since) if since.elapsed() >= patience => {
                self.accept(bytes, fingerprint, Trust::Suspect, settings, send);
                if is_unfinished && self.trouble.is_none() {
                    send(Request::Log(
                        Kind::Warning,
                        format!("{message}. It has stopped changing, and was read"),
                    ));
                }
            }
            Some(_) => {}
            // A file that is appended to without pause is never still, so its whole lines are taken as they come.
            None if is_unfinished
                && is_restless
                && accepted.suspect(whole, false).is_none()
                && accepted.digest != digest(whole) =>
            {
                bytes.truncate(whole.len());
                self.next_look = Instant::now();
                self.accept(bytes, fingerprint, Trust::Suspect, settings, send);
            }
            // Junk, such as an empty file, has a better explanation than being short.
            None => match (bytes.len() < LARGE_BYTES)
                .then(|| self.parse(&bytes, settings).err())
                .flatten()
            {
                Some(error) => self.set_trouble(Health::Failing(error), Some(fingerprint), false),
                None => self.set_trouble(Health::Waiting(message), Some(fingerprint), true),
            },
        }
    }

    /// Since when the contents with this `fingerprint` have been in trouble, if they are.
    fn seen_since(&self, fingerprint: u64) -> Option<Instant> {
        self.trouble
            .as_ref()?
            .contents
            .filter(|seen| seen.0 == fingerprint)
            .map(|seen| seen.1)
    }

    /// Reads `bytes` and sends the result, unless they are known not to read and the user has not asked.
    fn accept(
        &mut self,
        bytes: Vec<u8>,
        fingerprint: u64,
        trust: Trust,
        settings: &Settings,
        send: &dyn Fn(Request),
    ) {
        if !matches!(trust, Trust::Forced | Trust::Reread)
            && self.seen_since(fingerprint).is_some()
            && self
                .trouble
                .as_ref()
                .is_some_and(|trouble| !trouble.is_waiting)
        {
            return;
        }
        if bytes.len() >= LARGE_BYTES {
            self.announce(Health::Loading, send);
        }
        match self.parse(&bytes, settings) {
            Err(error) => self.set_trouble(Health::Failing(error), Some(fingerprint), false),
            Ok(contents) => {
                let accepted = Accepted::new(bytes);
                match (&contents, trust) {
                    (Contents::Cases(cases), Trust::Finished { still_open }) => {
                        let patience = accepted.time_to_settle(still_open, self.accepted.is_none());
                        self.keeper.offer(cases.file.clone(), patience);
                    }
                    (_, Trust::Reread) => {}
                    _ => self.keeper.withdraw(),
                }
                (self.accepted, self.trouble, self.announced) =
                    (Some(accepted), None, Health::Live);
                send(Request::Loaded(
                    contents,
                    fs::metadata(&self.path)
                        .and_then(|found| found.modified())
                        .ok(),
                ));
            }
        }
    }

    fn parse(&mut self, bytes: &[u8], settings: &Settings) -> Result<Contents, String> {
        let parse = || match self.role {
            Role::Cases => {
                Cases::read(bytes, settings, &mut self.keeper.history).map(Contents::Cases)
            }
            Role::Pairs => {
                Pairs::parse(bytes, settings).map(|pairs| Contents::Pairs(Arc::new(pairs)))
            }
            Role::Households => Households::parse(bytes, settings)
                .map(|households| Contents::Households(Arc::new(households))),
        };
        contained(parse)
            .map_err(InputError::new)
            .and_then(|parsed| parsed)
            .map_err(|error| error.in_file(&self.path).to_string())
    }
}

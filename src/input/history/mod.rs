//! Earlier editions of a case file: those that rtwatch has watched and stored, and those in a
//! folder of the user's.
//!
//! Trouble here never stops a file from being read. It costs only the editions concerned, and draws
//! a warning.
//!
//! | File | Job |
//! |---|---|
//! | [`state_files`] | Names, writes and prunes any stored file |
//! | `format` | One stored edition as text |
//! | `store` | The folder of one case file's editions |

mod format;
pub mod state_files;
mod store;

use super::Notes;
use super::cases::{AmbiguityResolver, CaseFile, CaseOptions, CopiesUsed, Edition, Successions};
use super::downloads::{Listing, finished_files};
use super::file_cache::FileCache;
use super::source::{self, describe, file_name};
use super::table::TableOptions;
use crate::text::{counted, listed};
use format::StoredEdition;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use store::EditionStore;

const NO_HOME: &str = "There is no history, since neither HOME nor XDG_STATE_HOME names a folder. \
                       Delays are not learnt, and a restart forgets alerts. Give --history FOLDER, \
                       or --no-history.";

/// Where earlier editions are looked for. By default, nowhere.
#[derive(Debug, Clone, Default)]
pub struct HistoryOptions {
    /// The folder in which watched editions are kept.
    pub store: Option<PathBuf>,
    /// Whether the user named that folder, so that commands other than watching write to it too.
    pub is_named: bool,
    /// Whether one is wanted, and the user has no home to keep it in.
    pub lacks_home: bool,
    /// A folder of earlier copies, which is only read.
    pub copies: Option<PathBuf>,
}

/// What has been read of one disease's editions.
#[derive(Debug, Default)]
struct EditionCache {
    /// Its store under the last selection, once that has editions.
    store: Option<(String, EditionStore)>,
    stored: FileCache<StoredEdition>,
    copies: FileCache<Arc<Edition>>,
    successions: Successions,
}

/// The earlier editions of one case file. Each is read once, however often the file is.
#[derive(Debug, Default)]
pub struct EditionHistory {
    options: HistoryOptions,
    /// The case file, or its folder or pattern.
    path: Option<PathBuf>,
    /// The files of that folder or pattern.
    pub downloads: Option<Listing>,
    by_disease: BTreeMap<Option<Arc<str>>, EditionCache>,
}

impl EditionHistory {
    /// The history of the case file at `path`.
    pub fn new(options: &HistoryOptions, path: Option<&Path>) -> Self {
        Self {
            options: options.clone(),
            path: path
                .filter(|path| !source::is_stdin(path))
                .map(Path::to_owned),
            ..Self::default()
        }
    }

    fn known(&mut self, file: &CaseFile) -> &mut EditionCache {
        self.by_disease.entry(file.disease.clone()).or_default()
    }

    /// Reads the store of `file`: that of its own name if that has editions, and else any whose counts
    /// show it to be the same file. Also gives where the file was, if it has taken another's place.
    fn open_store(&mut self, file: &CaseFile) -> Option<(EditionStore, Option<PathBuf>)> {
        let mut store = EditionStore::new(
            self.options.store.as_ref()?,
            self.path.as_ref()?,
            file.selection(),
        );
        let known = self.known(file);
        let mut former_path = None;
        if let Some((_, found)) = known
            .store
            .as_ref()
            .filter(|(selection, _)| selection == file.selection())
        {
            store = found.clone();
        } else if store.entries().is_empty()
            && let Some(today) = file.edition()
            && let Some(last) = store.adopt(&today, file.counts())
        {
            let [former, own] = [&last.file, store.file()].map(Path::new);
            let is_next_download =
                former.parent() == own.parent() && last.edition.last < today.last;
            former_path =
                (former != own && (is_next_download || !former.exists())).then(|| former.into());
            known.store = Some((file.selection().into(), store.clone()));
        }
        known.stored.refresh(store.entries(), format::read);
        Some((store, former_path))
    }

    /// Tells `file` of its earlier editions. Copies are read as it was, with `format` and
    /// `options`.
    pub fn inform(&mut self, file: &mut CaseFile, format: &TableOptions, options: &CaseOptions) {
        if self.options.lacks_home && self.path.is_some() {
            file.notes_mut().warn(NO_HOME);
        }
        if let Some(downloads) = &self.downloads {
            file.notes_mut().extend(&downloads.notes);
        }
        if !file.needs_copies() {
            if self.options.copies.is_some() {
                file.notes_mut().warn(
                    "The earlier copies (--editions) are not used, since the file's own rows say \
                     when they became known.",
                );
            }
            return;
        }
        let mut places = Vec::new();
        let mut found = Vec::new();
        if let Some((store, former_path)) = self.open_store(file) {
            file.former_path = former_path;
            let stored = &self.known(file).stored;
            tell_faults(stored, &describe(store.folder()), file.notes_mut());
            found.extend(stored.contents().map(|(_, stored)| stored.edition.clone()));
            places.extend((!found.is_empty()).then(|| describe(store.folder())));
        }
        let (place, paths) = self.list_copies(file.notes_mut());
        let copies = &mut self.known(file).copies;
        read_copies(copies, paths, file, format, options);
        tell_faults(copies, &place, file.notes_mut());
        places.extend(copies.contents().next().map(|_| place));
        found.extend(copies.contents().map(|(_, copy)| copy.clone()));
        let successions = &mut self.known(file).successions;
        let copies = file.learn_from(&by_date(found), successions);
        self.tell(copies, &places.join(" and "), file);
    }

    /// Where the user's own copies are, in words, and their paths.
    fn list_copies(&self, notes: &mut Notes) -> (String, Vec<PathBuf>) {
        let mut places = Vec::new();
        let mut paths = Vec::new();
        if let Some(folder) = &self.options.copies {
            places.push(describe(folder));
            match finished_files(folder) {
                Ok(found) => paths = found,
                Err(error) => notes.warn(format!(
                    "The earlier copies in {} (--editions) cannot be read: {error}.",
                    describe(folder)
                )),
            }
        }
        if let (Some(place), Some(downloads)) = (&self.path, &self.downloads) {
            places.push(describe(place));
            paths.extend_from_slice(&downloads.earlier);
        }
        (places.join(" and "), paths)
    }

    /// Notes in `file` what came of the `copies` from these `places`.
    fn tell(&self, copies: CopiesUsed, places: &str, file: &mut CaseFile) {
        let CopiesUsed { used, strangers } = copies;
        if used > 0 {
            let remedy = if self.options.store.is_some() {
                " (--no-history leaves out those that were watched)"
            } else {
                ""
            };
            file.notes_mut().info(format!(
                "Read {} from {places}{remedy}.",
                counted(used, "earlier edition")
            ));
        }
        if strangers > 0 {
            file.notes_mut().warn(format!(
                "Left out {} in {places} whose counts are those of another file.",
                counted(strangers, "earlier edition")
            ));
        }
    }

    /// Stores `file` as it now stands.
    ///
    /// # Errors
    /// With a sentence for the user, if it cannot be stored, is an old copy, or may have a mistyped date.
    pub fn keep(&mut self, file: &CaseFile) -> Result<(), String> {
        if !file.needs_copies() {
            return Ok(());
        }
        let Some((store, _)) = self.open_store(file) else {
            return Ok(());
        };
        let Some(own) = file.edition() else {
            return Ok(());
        };
        let stored = &self.known(file).stored;
        let stored = || stored.contents().map(|(_, stored)| &stored.edition);
        let cut = own.without_stray();
        if let Some(cut) = cut
            .as_ref()
            .filter(|cut| stored().any(|other| other.last == cut.last))
        {
            return Err(format!(
                "This edition was not stored, since its last date, {}, is long after the one before, \
                 {}. Correct the date if it is mistyped",
                own.last, cut.last
            ));
        }
        let edition = cut.as_ref().unwrap_or(&own);
        let supersedes = |later: &&Arc<Edition>| {
            later.last > edition.last
                && later.last_but_one() >= edition.last
                && edition.leads_to(later, file.counts())
        };
        if let Some(later) = stored().find(supersedes) {
            return Err(format!(
                "This edition was not stored, since the file has already run to {}. Check that it \
                 is the latest copy",
                later.last
            ));
        }
        store.save(edition).map_err(|error| {
            format!(
                "This edition was not stored in {} ({error}), so delays are not learnt from it. \
                 Give --history a folder that can be written to, or give --no-history",
                describe(store.folder())
            )
        })?;
        self.read_back(file);
        Ok(())
    }

    /// Reads the newest stored edition of `file` and compares it with the one before, so that the next
    /// save need not wait for either.
    fn read_back(&mut self, file: &CaseFile) {
        self.open_store(file);
        let known = self.known(file);
        let stored = known.stored.contents();
        let editions = by_date(stored.map(|(_, stored)| stored.edition.clone()).collect());
        if let [.., earlier, later] = &editions[..] {
            known.successions.revisions(earlier, later, file.counts());
        }
    }
}

/// Reads the copies of `file` at `paths` into `cache`, as it was read.
fn read_copies(
    cache: &mut FileCache<Arc<Edition>>,
    paths: Vec<PathBuf>,
    file: &CaseFile,
    format: &TableOptions,
    options: &CaseOptions,
) {
    // A short early copy may not show by itself what its counts mean.
    let mut options = CaseOptions {
        counts: Some(file.counts()),
        as_of: None,
        ..options.clone()
    };
    let mut format = format.clone();
    options.choose(&mut format, &file.guesses);
    cache.refresh(paths, |bytes| {
        let copies = AmbiguityResolver::weigh(bytes, &format, &options)
            .into_files()
            .map_err(|error| error.to_string())?;
        let copy = copies.iter().find(|copy| copy.disease == file.disease);
        let edition = copy.and_then(CaseFile::edition).ok_or("it has no counts")?;
        Ok(Arc::new(edition))
    });
}

/// One of `editions` for each last date, oldest first. Of two, the later in the list wins, unless it
/// is dated without a stray.
fn by_date(editions: Vec<Arc<Edition>>) -> Vec<Arc<Edition>> {
    let mut dated = BTreeMap::new();
    for edition in editions {
        match edition.without_stray() {
            Some(cut) => _ = dated.entry(cut.last).or_insert_with(|| Arc::new(cut)),
            None => _ = dated.insert(edition.last, edition),
        }
    }
    dated.into_values().collect()
}

/// Warns of the files of `cache`, from this `place`, that hold no edition.
fn tell_faults<T: Clone + Send + Sync>(cache: &FileCache<T>, place: &str, notes: &mut Notes) {
    let fault = |(path, cause)| format!("{} ({cause})", file_name(path));
    let faults: Vec<String> = cache.faults().map(fault).collect();
    if !faults.is_empty() {
        let count = counted(faults.len(), "edition");
        notes.warn(format!(
            "Skipped {count} in {place}: {}.",
            listed(faults, 2)
        ));
    }
}

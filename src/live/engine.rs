//! The thread that recomputes.
//!
//! It works in small steps and reads its inbox between them, so the newest request always wins.

use super::alerting::dispatcher::AlertDispatcher;
use super::alerting::memory::{MemoryStore, WatchMemory};
use super::alerting::monitor::Monitor;
use super::alerting::news::News;
use super::board::{Board, FileRole, Focus, Health};
use super::disease_ranker::{DiseaseRanker, RankerStep};
use super::export;
use super::inputs::Inputs;
use super::request::{ParsedFile, Request};
use super::view_worker::ViewWorker;
use super::watching::watcher::Watcher;
use crate::analysis::bulletin::Bulletin;
use crate::analysis::event_log::{LogEntry, LogKind};
use crate::analysis::pairs::Pairs;
use crate::analysis::panics::catch_panic;
use crate::analysis::snapshot::HouseholdSurvey;
use crate::input::boundaries::Boundaries;
use crate::input::source::describe;
use crate::output::events;
use crate::text::counted;
use chrono::Local;
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, SystemTime};

/// How often an idle engine checks the clock.
const TICK: Duration = Duration::from_millis(500);

/// The same while work in the background is awaited.
const WAITING_TICK: Duration = Duration::from_millis(25);

/// Ranking this many regions takes every core for a while, so a save's first screen is given this long
/// to be drawn and sent.
const MANY_REGIONS: usize = 100;
const HEAD_START: Duration = Duration::from_millis(25);

/// How to run.
#[derive(Debug, Clone, Copy, Default)]
pub struct Mode {
    /// Whether nobody is looking, so that only changes and alerts are needed.
    pub headless: bool,
    /// Whether to poll without asking the system for events.
    pub poll_only: bool,
}

/// What the engine gives out.
pub enum Output<'a> {
    /// A new entry in the log.
    Entry(&'a LogEntry),
    /// An alert, as JSON, that the last run could not print.
    HeldOver(&'a str),
    /// Something on the board changed.
    Board(&'a Board),
}

/// The engine's state.
pub struct Engine {
    board: Board,
    mode: Mode,
    focus: Focus,
    live: Inputs,
    /// The inputs at the moment of freezing.
    frozen: Option<Inputs>,
    monitor: Monitor,
    disease_ranker: DiseaseRanker,
    view: ViewWorker,
    /// Whether the board must be published, and whether the view must be refreshed first.
    is_changed: bool,
    is_outdated: bool,
    is_stopped: bool,
    /// Whether a file of many regions has been read, and is yet to be shown.
    has_large_save: bool,
    /// Whether nothing is remembered under the case file's present name, and it is yet to be read.
    is_first_run: bool,
    /// The entries that are in the log, and have yet to be remembered and given out.
    unsent: Vec<Arc<LogEntry>>,
    dispatcher: AlertDispatcher,
    export: Option<JoinHandle<()>>,
    outbox: Sender<Request>,
    watcher: Watcher,
    publish: Box<dyn FnMut(Output) + Send>,
}

impl Engine {
    /// An engine with nothing read. `outbox` leads to its own inbox.
    pub fn new(
        board: Board,
        mode: Mode,
        outbox: Sender<Request>,
        watcher: Watcher,
        dispatcher: AlertDispatcher,
        publish: Box<dyn FnMut(Output) + Send>,
    ) -> Self {
        Self {
            focus: Focus::initial(&board.settings),
            live: Inputs::empty(board.serial.clone()),
            unsent: Vec::new(),
            dispatcher,
            frozen: None,
            monitor: Monitor::new(mode.headless),
            disease_ranker: DiseaseRanker::default(),
            view: ViewWorker::default(),
            is_changed: false,
            is_outdated: false,
            is_stopped: false,
            has_large_save: false,
            is_first_run: false,
            export: None,
            board,
            mode,
            outbox,
            watcher,
            publish,
        }
    }

    /// Runs until it is told to stop.
    pub fn run(mut self, inbox: &Receiver<Request>) {
        self.resume();
        let mut is_busy = false;
        while !self.is_stopped {
            let first = if is_busy {
                None
            } else {
                inbox.recv_timeout(self.tick()).ok()
            };
            let turn = || {
                for request in first.into_iter().chain(inbox.try_iter()) {
                    self.handle(request);
                }
                !self.is_stopped && self.step()
            };
            is_busy = catch_panic(turn).unwrap_or_else(|fault| {
                self.log((LogKind::Error, fault));
                false
            });
            self.send_out();
        }
    }

    /// How long to wait for a request while there is no work.
    fn tick(&self) -> Duration {
        if self.view.is_waiting() {
            WAITING_TICK
        } else {
            TICK
        }
    }

    /// Takes up where the last run on this file left off.
    fn resume(&mut self) {
        let settings = &self.board.settings;
        let path = settings.cases.path.as_deref();
        if let Some(store) =
            path.and_then(|path| MemoryStore::new(settings, path, self.mode.headless))
        {
            let memory = self.dispatcher.resume(store);
            self.is_first_run = memory == WatchMemory::default();
            self.monitor.announced = memory.announced;
            self.board.alerts = memory.open;
            self.board.event_log = memory.event_log;
            for alert in &memory.undelivered {
                (self.publish)(Output::HeldOver(alert));
            }
        }
        for doubt in self.board.settings.doubts.clone() {
            self.log((LogKind::Warning, doubt));
        }
    }

    /// Takes up where the last run left off when the case file was at `path`.
    fn resume_from(&mut self, path: &Path) {
        let store = MemoryStore::new(&self.board.settings, path, self.mode.headless);
        let Some(memory) = store.and_then(|mut store| store.load().ok()) else {
            return;
        };
        self.monitor.announced.alert_state = memory.announced.alert_state;
        self.board.alerts.splice(..0, memory.open);
        let recent = std::mem::replace(&mut self.board.event_log, memory.event_log);
        for entry in recent.newest_first().rev() {
            self.board.event_log.push(Arc::new(entry.clone()));
        }
        self.remember(memory.undelivered);
    }

    /// Remembers what this turn logged, and only then gives it out, so that no restart can repeat
    /// an alert.
    fn send_out(&mut self) {
        // The next run will find it all again.
        if self.dispatcher.has_ended() {
            return;
        }
        let entries = std::mem::take(&mut self.unsent);
        if !entries.is_empty() {
            let alerts = entries
                .iter()
                .filter(|entry| matches!(entry.kind, LogKind::Alert(_)));
            self.remember(alerts.map(|entry| events::to_json(entry)).collect());
        }
        for entry in &entries {
            (self.publish)(Output::Entry(entry));
        }
        if std::mem::take(&mut self.is_changed) {
            (self.publish)(Output::Board(&self.board));
        }
    }

    /// Brings the memory up to date, and has the new `alerts` delivered.
    fn remember(&self, alerts: Vec<String>) {
        let update = |memory: &mut WatchMemory| {
            memory.announced = self.monitor.announced.clone();
            memory.open = self.board.alerts.clone();
            memory.event_log = self.board.event_log.clone();
        };
        self.dispatcher.record(update, alerts);
    }

    /// Closes the alerts that were raised up to the count `seen`.
    fn acknowledge(&mut self, seen: u64) {
        self.board.acknowledge(seen);
        let open = self.board.alerts.clone();
        self.dispatcher
            .record(|memory| memory.open = open, Vec::new());
        self.dispatcher.hurry();
    }

    fn handle(&mut self, request: Request) {
        self.is_changed = true;
        match request {
            Request::Focus(focus) => self.refocus(focus),
            Request::Reload => self.watcher.reload(),
            Request::Acknowledge(seen) => self.acknowledge(seen),
            Request::Stop => self.is_stopped = true,
            Request::Export => self.export(),
            Request::Loaded(contents, saved) => self.accept(contents, saved),
            Request::Boundaries(read) => self.accept_boundaries(read),
            Request::Health(role, health) => self.set_health(role, health),
            Request::Waiting(true) => self.board.undelivered += 1,
            Request::Waiting(false) => self.board.undelivered -= 1,
            Request::Log(kind, text) => self.log((kind, text)),
        }
    }

    fn refocus(&mut self, focus: Focus) {
        if !focus.frozen {
            self.frozen = None;
        } else if self.frozen.is_none() {
            self.frozen = Some(self.live.clone());
        }
        if focus.fit != self.focus.fit {
            for inputs in self.frozen.iter_mut().chain([&mut self.live]) {
                inputs.choose_serial(&self.board.settings, focus.fit);
            }
        }
        self.focus = focus;
        self.is_outdated = true;
    }

    fn set_health(&mut self, role: FileRole, health: Health) {
        let before = std::mem::replace(&mut self.board.health[role as usize], health.clone());
        match (before, health) {
            (_, Health::Failing(cause)) => self.log((LogKind::Error, cause)),
            (Health::Loading, Health::Waiting(cause)) => self.log((LogKind::Info, cause)),
            (Health::Failing(_), Health::Live) => {
                let path = role.path(&self.board.settings);
                let file = path.map(describe).unwrap_or_default();
                self.log((LogKind::Info, format!("{file} reads again")));
            }
            _ => {}
        }
    }

    fn accept(&mut self, contents: ParsedFile, saved: Option<SystemTime>) {
        self.is_outdated = true;
        match contents {
            ParsedFile::Cases(bulletin) => self.accept_cases(bulletin, saved),
            ParsedFile::Pairs(pairs) => self.accept_pairs(pairs),
            ParsedFile::Households(households) => self.accept_households(households),
        }
    }

    fn accept_cases(&mut self, bulletin: Bulletin, saved: Option<SystemTime>) {
        if std::mem::take(&mut self.is_first_run)
            && let Some(path) = &bulletin.first.file.former_path
        {
            self.resume_from(path);
        }
        self.set_health(FileRole::Cases, Health::Live);
        self.monitor.cases_changed(saved);
        // The dashboard says so in a banner.
        if self.mode.headless
            && let Some(name) = &self.focus.region
            && let Err(error) = bulletin.first.data.find(name)
        {
            self.log((LogKind::Warning, error.to_string()));
        }
        self.has_large_save = bulletin.first.data.regions.len() >= MANY_REGIONS;
        self.disease_ranker.offer(&bulletin);
        self.live
            .set_bulletin(bulletin, &self.focus, &self.board.settings);
        self.board.loaded = Some(Local::now());
    }

    fn accept_boundaries(&mut self, read: Result<Arc<Boundaries>, String>) {
        if let Err(cause) = &read {
            self.log((LogKind::Warning, format!("No map: {cause}")));
        }
        self.view.set_boundaries(&mut self.board, read);
    }

    fn accept_pairs(&mut self, pairs: Arc<Pairs>) {
        self.set_health(FileRole::Pairs, Health::Live);
        let count = counted(pairs.fits.intervals.count, "pair");
        self.live.pairs = Some(pairs);
        self.live
            .choose_serial(&self.board.settings, self.focus.fit);
        if let Some(complaint) = self.live.complaint.clone() {
            self.log((LogKind::Warning, complaint));
        } else {
            let interval = self.live.serial.sentence();
            self.log((LogKind::Report, format!("Read {count}. {interval}")));
        }
    }

    fn accept_households(&mut self, households: Arc<HouseholdSurvey>) {
        self.set_health(FileRole::Households, Health::Live);
        let whole = &households.survey.whole;
        let count = counted(whole.households.unwrap_or(0), "household");
        let class = whole.totals.indices().severity().name();
        self.log((
            LogKind::Report,
            format!("Read {count}; the class is {class}"),
        ));
        let alert = self.monitor.households_changed(&households);
        self.log_all(alert);
        self.live.households = Some(households);
    }

    /// Shows the chosen region's newest figures, if they are due, ahead of all other work.
    fn refresh(&mut self) -> bool {
        let is_due = std::mem::take(&mut self.is_outdated) && !self.mode.headless;
        if is_due {
            let inputs = self.frozen.as_mut().unwrap_or(&mut self.live);
            if let Some(name) = &self.focus.disease {
                inputs.turn_to(name, &self.board.settings);
            }
            self.view.refresh(&mut self.board, inputs, &self.focus);
            self.show_diseases();
            (self.publish)(Output::Board(&self.board));
        }
        is_due
    }

    /// Does the most urgent piece of work, and says whether there was any.
    fn step(&mut self) -> bool {
        self.check_clock();
        let refreshes = self.refresh();
        if refreshes && std::mem::take(&mut self.has_large_save) {
            std::thread::sleep(HEAD_START);
        }
        // Every step does some of each kind of work, so that a file saved without pause starves
        // none of them.
        let monitors = self.advance_monitor() | self.advance_diseases();
        let advances = self.advance_view();
        if !monitors && !advances {
            self.is_changed |= self.view.advance_track_record(&mut self.board);
        }
        refreshes || monitors || advances
    }

    /// Does what the passing of time calls for.
    fn check_clock(&mut self) {
        let overdue = self.monitor.tick(&self.board.health, &self.board.settings);
        self.log_all(overdue);
        let silent = self.monitor.is_silent(&self.board.settings);
        self.is_changed |= self.board.silent != silent;
        self.board.silent = silent;
    }

    /// Works toward the changes and alerts of the newest data, and says whether there was anything
    /// to do.
    fn advance_monitor(&mut self) -> bool {
        let Some(newest) = &self.live.snapshot else {
            return false;
        };
        let data = &newest.cases.data;
        let wanted = self.focus.region.as_deref();
        let position = wanted.and_then(|name| data.find(name).ok()).unwrap_or(0);
        let name = &data.regions[position].name;
        let Some(news) = self.monitor.advance(newest, name, &self.board.settings) else {
            return false;
        };
        self.log_all(news);
        true
    }

    /// Works toward the lines and alerts of every disease, and says whether there was anything to do.
    fn advance_diseases(&mut self) -> bool {
        let settings = self.board.settings.clone();
        match self.disease_ranker.advance(&self.live.serial, &settings) {
            None => return false,
            Some(RankerStep::Working) => return true,
            Some(RankerStep::Told(kind, text)) => self.log((kind, text)),
            Some(RankerStep::Ranked(ranking)) => {
                let news = self.monitor.disease_ranked(&ranking, &settings);
                self.log_all(news);
            }
        }
        self.show_diseases();
        self.is_changed = true;
        true
    }

    fn show_diseases(&mut self) {
        if self.frozen.is_none() {
            self.board.diseases = self.disease_ranker.lines.as_slice().into();
            self.board.diseases_progress = self.disease_ranker.progress();
        }
    }

    /// Works on the beds and the ranking that are shown, and says whether either changed.
    fn advance_view(&mut self) -> bool {
        let board = &mut self.board;
        let newest = self.live.snapshot.as_ref();
        let has_surge = self.view.advance_surge(board);
        let has_atlas = self.view.advance_atlas(board);
        let has_ranked = self.view.advance_ranking(board, newest, &self.monitor);
        let has_changed = self.view.advance_outbreak(board) || has_surge || has_atlas || has_ranked;
        self.is_changed |= has_changed;
        has_changed
    }

    fn log_all(&mut self, all: impl IntoIterator<Item = News>) {
        for news in all {
            self.log(news);
        }
    }

    fn log(&mut self, (kind, text): News) {
        let entry = Arc::new(LogEntry {
            time: Local::now(),
            kind,
            text,
        });
        self.unsent.push(entry.clone());
        self.board.log(entry);
        self.is_changed = true;
    }

    fn export(&mut self) {
        self.refresh();
        if self.export.as_ref().is_none_or(JoinHandle::is_finished) {
            self.export = Some(export::spawn(self.board.clone(), self.outbox.clone()));
        }
    }
}

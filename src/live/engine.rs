//! The thread that recomputes. It works in small steps and reads its inbox between them, so the newest request always
//! wins.

use super::Mode;
use super::board::{Board, Focus, Health, Role};
use super::hook::Hook;
use super::monitor::{Monitor, News};
use super::view::{Inputs, View};
use super::watcher::Watcher;
use crate::analysis::contain::contained;
use crate::analysis::inputs::{Cases, Households};
use crate::analysis::journal::{Entry, Kind};
use crate::analysis::pairs::Pairs;
use crate::analysis::situation::Situation;
use crate::input::source::describe;
use crate::output::{events, report};
use crate::text::counted;
use chrono::Local;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, SystemTime};

/// How often an idle engine checks the clock.
const TICK: Duration = Duration::from_millis(500);

/// The same while a track record is awaited.
const SCORING_TICK: Duration = Duration::from_millis(25);

/// How many unacknowledged alerts are kept.
const MOST_ALERTS: usize = 200;

/// A file, read.
pub enum Contents {
    /// The case counts.
    Cases(Cases),
    /// The traced pairs.
    Pairs(Arc<Pairs>),
    /// The household survey.
    Households(Arc<Households>),
}

/// Something for the engine to do or know.
pub enum Request {
    /// Show this.
    Focus(Focus),
    /// Read every file again, as it is.
    Reload,
    /// The user has seen the alerts raised up to this count.
    Acknowledge(u64),
    /// Write the report of what is shown.
    Export,
    /// A file was read; it was saved at this time.
    Loaded(Contents, Option<SystemTime>),
    /// A file's health changed.
    Health(Role, Health),
    /// Put this in the log.
    Log(Kind, String),
    /// End.
    Stop,
}

/// What the engine gives out.
pub enum Output<'a> {
    /// A new entry in the log.
    Entry(&'a Entry),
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
    view: View,
    /// Whether the board must be published, and whether the view must be refreshed first.
    is_changed: bool,
    is_outdated: bool,
    is_stopped: bool,
    hook: Option<Hook>,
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
        publish: Box<dyn FnMut(Output) + Send>,
    ) -> Self {
        Self {
            focus: Focus::initial(&board.settings),
            live: Inputs {
                snapshot: None,
                pairs: None,
                households: None,
                serial: board.serial.clone(),
                complaint: None,
            },
            hook: board.settings.alerts.hook.as_ref().map(|(command, timeout)| Hook::new(command, *timeout)),
            frozen: None,
            monitor: Monitor::new(mode.headless),
            view: View::default(),
            is_changed: false,
            is_outdated: false,
            is_stopped: false,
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
        let mut is_busy = false;
        while !self.is_stopped {
            let wait = if self.view.is_scoring() { SCORING_TICK } else { TICK };
            let first = if is_busy { None } else { inbox.recv_timeout(wait).ok() };
            let turn = || {
                first.into_iter().chain(inbox.try_iter()).for_each(|request| self.handle(request));
                self.step()
            };
            is_busy = contained(turn).unwrap_or_else(|fault| {
                self.log((Kind::Error, fault));
                false
            });
            if std::mem::take(&mut self.is_changed) {
                (self.publish)(Output::Board(&self.board));
            }
        }
    }

    fn handle(&mut self, request: Request) {
        self.is_changed = true;
        match request {
            Request::Focus(focus) => self.refocus(focus),
            Request::Reload => self.watcher.reload(),
            Request::Acknowledge(seen) => {
                let unseen = self.board.alerts_raised.saturating_sub(seen) as usize;
                self.board.alerts.drain(..self.board.alerts.len().saturating_sub(unseen));
            }
            Request::Stop => self.is_stopped = true,
            Request::Export => self.export(),
            Request::Loaded(contents, saved) => self.accept(contents, saved),
            Request::Health(role, health) => self.set_health(role, health),
            Request::Log(kind, text) => self.log((kind, text)),
        }
    }

    fn refocus(&mut self, focus: Focus) {
        self.frozen = focus.frozen.then(|| self.frozen.take().unwrap_or_else(|| self.live.clone()));
        if focus.fit != self.focus.fit {
            self.frozen
                .iter_mut()
                .chain([&mut self.live])
                .for_each(|inputs| inputs.choose_serial(&self.board.settings, focus.fit));
        }
        (self.focus, self.is_outdated) = (focus, true);
    }

    fn set_health(&mut self, role: Role, health: Health) {
        let before = std::mem::replace(&mut self.board.health[role as usize], health.clone());
        match (before, health) {
            (_, Health::Failing(cause)) => self.log((Kind::Error, cause)),
            (Health::Loading, Health::Waiting(cause)) => self.log((Kind::Info, cause)),
            (Health::Failing(_), Health::Live) => self.log((
                Kind::Info,
                format!("{} reads again", role.path(&self.board.settings).map(describe).unwrap_or_default()),
            )),
            _ => {}
        }
    }

    fn accept(&mut self, contents: Contents, saved: Option<SystemTime>) {
        self.is_outdated = true;
        match contents {
            Contents::Cases(cases) => {
                self.set_health(Role::Cases, Health::Live);
                self.monitor.cases_changed(saved);
                if let Some(Err(error)) =
                    self.focus.region.as_deref().filter(|_| self.mode.headless).map(|name| cases.data.find(name))
                {
                    self.log((Kind::Warning, error.to_string()));
                }
                self.live.set_cases(cases, &self.board.settings);
                self.board.loaded = Some(Local::now());
            }
            Contents::Pairs(pairs) => {
                self.set_health(Role::Pairs, Health::Live);
                let count = counted(pairs.fits.intervals.count, "pair");
                self.live.pairs = Some(pairs);
                self.live.choose_serial(&self.board.settings, self.focus.fit);
                self.log(
                    self.live.complaint.clone().map_or(
                        (Kind::Report, format!("Read {count}. {}", self.live.serial.sentence())),
                        |complaint| (Kind::Warning, complaint),
                    ),
                );
            }
            Contents::Households(households) => {
                self.set_health(Role::Households, Health::Live);
                let whole = &households.survey.whole;
                self.log((
                    Kind::Report,
                    format!(
                        "Read {}; the class is {}",
                        counted(whole.households.unwrap_or(0), "household"),
                        whole.totals.indices().severity().name()
                    ),
                ));
                self.monitor.households_changed(&households).into_iter().for_each(|news| self.log(news));
                self.live.households = Some(households);
            }
        }
    }

    /// Shows the chosen region's newest figures, if they are due, ahead of all other work.
    fn refresh(&mut self) -> bool {
        let is_due = std::mem::take(&mut self.is_outdated) && !self.mode.headless;
        if is_due {
            self.view.refresh(&mut self.board, self.frozen.as_ref().unwrap_or(&self.live), &self.focus);
            (self.publish)(Output::Board(&self.board));
        }
        is_due
    }

    /// Does the most urgent piece of work, and says whether there was any.
    fn step(&mut self) -> bool {
        let settings = self.board.settings.clone();
        self.monitor.tick(&self.board.health, &settings).into_iter().for_each(|news| self.log(news));
        let silent = self.monitor.is_silent(&settings);
        self.is_changed |= std::mem::replace(&mut self.board.silent, silent) != silent;
        let refreshes = self.refresh();
        // Every step does some of each kind of work, so that a file saved without pause starves none of them.
        let newest = self.live.snapshot.clone();
        let news = newest.as_ref().and_then(|newest| {
            let data = &newest.cases.data;
            let index = self.focus.region.as_deref().and_then(|name| data.find(name).ok());
            self.monitor.advance(newest, &data.regions[index.unwrap_or(0)].name, &settings)
        });
        let monitors = news.is_some();
        news.into_iter().flatten().for_each(|news| self.log(news));
        let advances = self.view.advance_surge(&mut self.board)
            | self.view.advance_ranking(&mut self.board, newest.as_ref(), &self.monitor);
        let scores = !monitors && !advances && self.view.advance_track_record(&mut self.board);
        self.is_changed |= advances || scores;
        refreshes || monitors || advances
    }

    fn log(&mut self, (kind, text): News) {
        let entry = Arc::new(Entry { time: Local::now(), kind, text });
        (self.publish)(Output::Entry(&entry));
        if let Kind::Alert(alert) = &entry.kind {
            self.board.alerts.drain(..(self.board.alerts.len() + 1).saturating_sub(MOST_ALERTS));
            self.board.alerts.push(Arc::new(alert.clone()));
            self.board.alerts_raised += 1;
            if let Some(hook) = &self.hook {
                let outbox = self.outbox.clone();
                hook.fire(events::to_json(&entry), move |fault| _ = outbox.send(Request::Log(Kind::Error, fault)));
            }
        } else if !self.board.health.contains(&Health::Failing(entry.text.clone())) {
            // Alerts and failing files have a banner of their own.
            self.board.news.retain(|earlier| earlier.kind == Kind::Report && entry.kind != Kind::Report);
            self.board.news.push(entry.clone());
        }
        self.board.journal.push(entry);
        self.is_changed = true;
    }

    /// Writes the report on a thread of its own, since a disk can hang.
    fn export(&mut self) {
        self.refresh();
        let Some(detail) = self.board.detail.clone() else {
            return self.log((Kind::Warning, "There is nothing to export yet".into()));
        };
        if self.export.as_ref().is_some_and(|running| !running.is_finished()) {
            return;
        }
        let (Board { settings, pairs, households, .. }, outbox) = (self.board.clone(), self.outbox.clone());
        self.export = Some(std::thread::spawn(move || {
            let path = settings.report_folder.join(report::file_name(&detail, &settings));
            // If the folder cannot be made, saving says so.
            let _ = std::fs::create_dir_all(&settings.report_folder);
            let page =
                contained(|| report::render(&Situation::gather(detail, pairs, households, &settings), &settings));
            let _ = outbox.send(
                match page
                    .and_then(|page| report::save(&page, &path, settings.inputs()).map_err(|error| error.to_string()))
                {
                    Ok(()) => Request::Log(Kind::Info, format!("Report written to {}", describe(&path))),
                    Err(cause) => Request::Log(Kind::Error, format!("Export failed: {cause}")),
                },
            );
        }));
    }
}

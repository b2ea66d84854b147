//! What the engine publishes, and what it is asked to look at.

use crate::analysis::alerts::Alert;
use crate::analysis::atlas::Atlas;
use crate::analysis::bulletin::Bulletin;
use crate::analysis::disease_line::DiseaseLine;
use crate::analysis::event_log::{EventLog, LogEntry, LogKind};
use crate::analysis::outbreak::Outbreak;
use crate::analysis::pairs::Pairs;
use crate::analysis::region_detail::RegionDetail;
use crate::analysis::serial::SerialChoice;
use crate::analysis::snapshot::HouseholdSurvey;

use crate::analysis::settings::{FitChoice, Settings, WhatIf};
use crate::analysis::status::Status;
use crate::analysis::track_record::TrackRecord;
use crate::input::InputError;
use crate::input::cases::Dataset;
use crate::model::forecasting::capacity::Demand;
use chrono::{DateTime, Local, NaiveDate};
use std::path::Path;
use std::sync::Arc;

/// How many unacknowledged alerts are kept.
const MOST_ALERTS: usize = 200;

/// Which of the three files.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FileRole {
    /// The traced pairs.
    Pairs,
    /// The household survey.
    Households,
    /// The case counts.
    Cases,
}

impl FileRole {
    /// All three, in the order they are first read: the serial interval must be known before any
    /// R_t is shown.
    pub const ALL: [Self; 3] = [Self::Pairs, Self::Households, Self::Cases];

    /// Its file, if one was given.
    pub fn path(self, settings: &Settings) -> Option<&Path> {
        match self {
            Self::Pairs => settings.pairs.path.as_deref(),
            Self::Households => settings.households.path.as_deref(),
            Self::Cases => settings.cases.path.as_deref(),
        }
    }
}

/// How a watched file is doing.
#[derive(Debug, Clone, PartialEq, Default)]
pub enum Health {
    /// It is being read.
    #[default]
    Loading,
    /// What is shown is what it holds.
    Live,
    /// It does not exist yet, or seems to be in the middle of a save.
    Waiting(String),
    /// It cannot be read.
    Failing(String),
}

/// What the user is looking at.
#[derive(Debug, Clone, PartialEq)]
pub struct Focus {
    /// The disease, by name; the first if none.
    pub disease: Option<Arc<str>>,
    /// The region, by name; the first if none.
    pub region: Option<String>,
    /// An earlier date to see things as of.
    pub as_of: Option<NaiveDate>,
    /// Whether to keep showing the files as they were. Alerts go on.
    pub frozen: bool,
    /// The fitted serial interval to use.
    pub fit: Option<FitChoice>,
    /// The assumptions about the days ahead.
    pub what_if: WhatIf,
}

impl Focus {
    /// What `settings` start on.
    pub fn initial(settings: &Settings) -> Self {
        Self {
            disease: None,
            region: settings.region.clone(),
            as_of: None,
            frozen: false,
            fit: settings.serial.fit,
            what_if: settings.what_if.clone(),
        }
    }
}

/// Everything there is to show at one moment. Cheap to copy.
#[derive(Debug, Clone)]
pub struct Board {
    /// The settings of the run.
    pub settings: Arc<Settings>,
    /// Each file's health, by [`FileRole`] as an index.
    pub health: [Health; 3],
    /// When the case file was last read.
    pub loaded: Option<DateTime<Local>>,
    /// Whether the case file has gone unchanged for too long.
    pub silent: bool,
    /// The serial interval in use.
    pub serial: Arc<SerialChoice>,
    /// Why the serial interval or the region shown is not the one asked for.
    pub complaints: Vec<String>,
    /// The traced pairs.
    pub pairs: Option<Arc<Pairs>>,
    /// The household survey.
    pub households: Option<Arc<HouseholdSurvey>>,
    /// The cases up to their latest date, even while an earlier one is shown.
    pub latest: Option<Arc<Dataset>>,
    /// The case file, if it has several diseases.
    pub bulletin: Option<Bulletin>,
    /// Their lines so far, most worrying first.
    pub diseases: Arc<[Arc<DiseaseLine>]>,
    /// The diseases done and in all, while their lines are being redone.
    pub diseases_progress: Option<(usize, usize)>,
    /// The region shown.
    pub detail: Option<Arc<RegionDetail>>,
    /// Its demand for each resource under each scenario; empty until worked out.
    pub surge: Arc<Vec<Vec<Demand>>>,
    /// How the forecast has done on it.
    pub track_record: Option<TrackRecord>,
    /// The outbreak of the region that was last worked out, which may not be the shown one yet.
    pub outbreak: Option<Arc<Outbreak>>,
    /// The regions' shapes, or why there are none, once their file has been read.
    pub atlas: Option<Result<Arc<Atlas>, String>>,
    /// Every region, most worrying first.
    pub ranking: Arc<Vec<Arc<Status>>>,
    /// The regions done and in all, while the ranking is being redone.
    pub progress: Option<(usize, usize)>,
    /// The alerts that nobody has acknowledged, oldest first.
    pub alerts: Vec<Arc<Alert>>,
    /// How many alerts have ever been raised.
    pub alerts_raised: u64,
    /// How many wait for a hook that has failed.
    pub undelivered: usize,
    /// The log.
    pub event_log: EventLog,
    /// What the status lines show: the last report, and the newest entry after it.
    pub news: Vec<Arc<LogEntry>>,
}

impl Board {
    /// The board before any file is read.
    pub fn empty(settings: Arc<Settings>) -> Result<Self, InputError> {
        let health = FileRole::ALL.map(|role| match role.path(&settings) {
            Some(_) => Health::Loading,
            None => Health::Live,
        });
        Ok(Self {
            serial: Arc::new(SerialChoice::choose(&settings.serial, None, None)?),
            health,
            settings,
            loaded: None,
            silent: false,
            complaints: Vec::new(),
            pairs: None,
            households: None,
            latest: None,
            bulletin: None,
            diseases: Arc::default(),
            diseases_progress: None,
            detail: None,
            surge: Arc::default(),
            track_record: None,
            outbreak: None,
            atlas: None,
            ranking: Arc::default(),
            progress: None,
            alerts: Vec::new(),
            alerts_raised: 0,
            undelivered: 0,
            event_log: EventLog::default(),
            news: Vec::new(),
        })
    }

    /// The traced pairs, or without a file of them those of the case file's own links.
    pub fn any_pairs(&self) -> Option<&Pairs> {
        let own = self
            .outbreak
            .as_ref()
            .filter(|_| self.settings.pairs.path.is_none());
        self.pairs
            .as_deref()
            .or(own.and_then(|outbreak| outbreak.delays.pairs.as_deref()))
    }

    /// Puts `entry` in the log, and among the alerts or on the status lines.
    pub(super) fn log(&mut self, entry: Arc<LogEntry>) {
        if let LogKind::Alert(alert) = &entry.kind {
            self.alerts.push(Arc::new(alert.clone()));
            self.alerts_raised += 1;
            self.keep_newest_alerts(MOST_ALERTS);
        } else if !self.health.contains(&Health::Failing(entry.text.clone())) {
            // Alerts and failing files have a banner of their own.
            let is_report = entry.kind == LogKind::Report;
            self.news
                .retain(|earlier| earlier.kind == LogKind::Report && !is_report);
            self.news.push(entry.clone());
        }
        self.event_log.push(entry);
    }

    /// Closes the alerts that were raised up to the count `seen`.
    pub(super) fn acknowledge(&mut self, seen: u64) {
        let unseen = self.alerts_raised.saturating_sub(seen);
        self.keep_newest_alerts(unseen as usize);
    }

    fn keep_newest_alerts(&mut self, most: usize) {
        let excess = self.alerts.len().saturating_sub(most);
        self.alerts.drain(..excess);
    }
}

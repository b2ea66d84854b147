//! Everything the user has chosen, validated once.

use super::capacity::CapacityPlan;
use crate::input::cases::CaseOptions;
use crate::input::downloads::{self, Downloads};
use crate::input::history::HistoryOptions;
use crate::input::households::HouseholdColumns;
use crate::input::pairs::PairColumns;
use crate::input::table::TableOptions;
use crate::input::{InputError, source};
use crate::model::delay::StatedDelay;
use crate::model::forecasting::projection::Assumptions;
use crate::model::forecasting::{Scenario, Simulation};
use crate::model::serial::SerialInterval;
use crate::model::serial::diseases::Disease;
use crate::model::serial::family::DistributionFamily;
use crate::model::serial::pairs::Censoring;
use chrono::NaiveDate;
use std::path::PathBuf;
use std::time::Duration;

/// The sliding windows that the Jodhpur study uses, in days.
pub const WINDOWS: [usize; 2] = [7, 14];

/// One input file: where it is, how it is written, and which columns to read.
#[derive(Debug, Clone, Default)]
pub struct InputFile<Columns> {
    /// Where it is, if it was given.
    pub path: Option<PathBuf>,
    /// How it is written.
    pub format: TableOptions,
    /// What to read from it.
    pub columns: Columns,
}

impl<Columns> InputFile<Columns> {
    /// Reads the file, if one was given, and works it up with `parse`.
    pub fn load<T>(
        &self,
        settings: &Settings,
        parse: impl FnOnce(&[u8], &Settings) -> Result<T, InputError>,
    ) -> Result<Option<T>, InputError> {
        let Some(path) = &self.path else {
            return Ok(None);
        };
        let bytes = source::read(path)?;
        let parsed = parse(&bytes, settings).map_err(|error| error.in_file(path))?;
        Ok(Some(parsed))
    }
}

/// The assumptions about the days ahead, which keys can change.
#[derive(Debug, Clone, PartialEq)]
pub struct WhatIf {
    /// Where the projection's R comes from, and how it counts.
    pub projection: Assumptions,
    /// The cuts in R to show beside no cut, in percent.
    pub cuts: Vec<f64>,
    /// Whether only the part of R above 1 is cut.
    pub excess_only: bool,
    /// The first day of the cuts; 1 is the day after the data.
    pub start_day: usize,
}

impl Default for WhatIf {
    fn default() -> Self {
        Self {
            projection: Assumptions::default(),
            cuts: vec![25.0, 50.0],
            excess_only: false,
            start_day: 1,
        }
    }
}

impl WhatIf {
    /// No cut, then each cut.
    pub fn scenarios(&self) -> Vec<Scenario> {
        let cut = |percent: &f64| Scenario {
            percent: *percent,
            excess_only: self.excess_only,
            start_day: self.start_day,
        };
        std::iter::once(Scenario::AS_NOW)
            .chain(self.cuts.iter().map(cut))
            .collect()
    }

    /// What the cuts apply to and from when, in words.
    pub fn describe_cuts(&self) -> String {
        let part = if self.excess_only {
            "R above 1"
        } else {
            "all of R"
        };
        format!("cuts apply to {part} from day {}", self.start_day)
    }
}

/// Which fitted distribution drives the estimates.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FitChoice {
    /// The one with the lowest AIC.
    Best,
    /// This one.
    Family(DistributionFamily),
}

/// What the user has said about the serial interval.
#[derive(Debug, Clone, Default)]
pub struct SerialSettings {
    /// An interval given outright, with its origin. It wins over the pairs' mean and SD.
    pub stated: Option<(SerialInterval, String)>,
    /// Those given for the diseases of these names. A later one wins.
    pub by_disease: Vec<(String, SerialInterval)>,
    /// The disease that was named.
    pub disease: Option<Disease>,
    /// A fit to the pairs to use.
    pub fit: Option<FitChoice>,
    /// How exactly the pairs' onsets are known.
    pub censoring: Censoring,
    /// Whether to carry the pairs' uncertainty into the estimates.
    pub uncertain: bool,
    /// Alternatives from stated ranges, which win over the pairs' uncertainty.
    pub variants: Vec<SerialInterval>,
}

impl SerialSettings {
    /// Takes the published interval of `disease`, in place of any other.
    pub fn choose_disease(&mut self, disease: Disease) {
        let origin = disease.origin();
        let stated = SerialInterval::from_mean_sd(disease.mean, disease.sd)
            .ok()
            .map(|interval| (interval, origin));
        *self = Self {
            stated,
            disease: Some(disease),
            censoring: self.censoring,
            by_disease: std::mem::take(&mut self.by_disease),
            ..Self::default()
        };
    }
}

/// A measure, or anything else that happened on one day.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Event {
    pub date: NaiveDate,
    pub label: String,
}

/// Another name for a region, by which its shape goes.
#[derive(Debug, Clone)]
pub struct Alias {
    pub region: String,
    pub shape: String,
}

/// Where the regions' shapes are.
#[derive(Debug, Clone, Default)]
pub struct MapSettings {
    pub boundaries: Option<PathBuf>,
    pub aliases: Vec<Alias>,
}

/// What the user has said about the course of the disease, and of the outbreak.
#[derive(Debug, Clone, Default)]
pub struct OutbreakSettings {
    /// From infection to a case's date.
    pub infection_delay: Option<StatedDelay>,
    /// From a case's date to death.
    pub death_delay: Option<StatedDelay>,
    /// In order.
    pub events: Vec<Event>,
}

/// When to raise alerts, and what to do with them.
#[derive(Debug, Clone, Default)]
pub struct AlertRules {
    /// The weekly cases that a region may not pass.
    pub weekly_cases: Option<f64>,
    /// How long the case file may stay unchanged.
    pub silence: Option<Duration>,
    /// A shell command that gets each alert, and how long it may run.
    pub hook: Option<(String, Duration)>,
}

/// The settings of one run.
#[derive(Debug, Clone, Default)]
pub struct Settings {
    /// The case file.
    pub cases: InputFile<CaseOptions>,
    /// Where its earlier editions are.
    pub history: HistoryOptions,
    /// The traced pairs.
    pub pairs: InputFile<PairColumns>,
    /// The household survey.
    pub households: InputFile<HouseholdColumns>,
    /// The region to print, or to start on.
    pub region: Option<String>,
    /// Whether each region is estimated from its own counts alone.
    pub no_pooling: bool,
    /// Where the serial interval comes from.
    pub serial: SerialSettings,
    /// Stated delays, and events.
    pub outbreak: OutbreakSettings,
    /// The boundaries.
    pub map: MapSettings,
    /// How much to simulate.
    pub simulation: Simulation,
    /// Projections and scenarios.
    pub what_if: WhatIf,
    /// Beds and how cases use them.
    pub capacity: CapacityPlan,
    /// The population that the household H index is applied to.
    pub population: Option<f64>,
    /// When to raise alerts.
    pub alerts: AlertRules,
    /// Where exported reports go; empty for the current folder.
    pub report_folder: PathBuf,
    /// Why these may not be the settings that the user meant.
    pub doubts: Vec<String>,
    /// The other files that were read, which no report may replace.
    pub other_inputs: Vec<PathBuf>,
}

impl Settings {
    /// Where a watch remembers its alerts, unless it has no history or replays an earlier date.
    pub fn memory_folder(&self) -> Option<&PathBuf> {
        let is_replay = self.cases.columns.as_of.is_some();
        self.history.store.as_ref().filter(|_| !is_replay)
    }

    /// The downloads, if the case file is given as a folder or a pattern.
    pub fn downloads(&self) -> Option<Downloads> {
        let InputFile {
            path,
            format,
            columns,
        } = &self.cases;
        let place = path
            .as_ref()
            .filter(|path| downloads::names_several(path))?;
        let others = self.inputs().chain(&columns.persons.links);
        let others = others.filter(|other| *other != place).cloned().collect();
        Some(Downloads::new(place, others, format, columns))
    }

    /// Every file that is named to be read.
    pub fn inputs(&self) -> impl Iterator<Item = &PathBuf> {
        [
            &self.cases.path,
            &self.pairs.path,
            &self.households.path,
            &self.map.boundaries,
        ]
        .into_iter()
        .flatten()
        .chain(&self.other_inputs)
    }
}

//! The files as last read, which the view and the alerts both draw on.

use super::board::Focus;
use crate::analysis::bulletin::Bulletin;
use crate::analysis::cases::Cases;
use crate::analysis::pairs::Pairs;
use crate::analysis::serial::SerialChoice;
use crate::analysis::settings::{FitChoice, Settings};
use crate::analysis::snapshot::{HouseholdSurvey, Snapshot};
use std::sync::Arc;

/// The three files as last read, and the serial interval that follows from them.
#[derive(Clone)]
pub struct Inputs {
    pub pairs: Option<Arc<Pairs>>,
    pub households: Option<Arc<HouseholdSurvey>>,
    pub serial: Arc<SerialChoice>,
    /// Why the pairs give no serial interval.
    pub complaint: Option<String>,
    /// The case file, once it has been read.
    pub bulletin: Option<Bulletin>,
    /// The cases of the shown disease with their interval, once there are any.
    pub snapshot: Option<Snapshot>,
}

impl Inputs {
    /// No files yet, under this `serial` interval.
    pub fn empty(serial: Arc<SerialChoice>) -> Self {
        Self {
            pairs: None,
            households: None,
            serial,
            complaint: None,
            bulletin: None,
            snapshot: None,
        }
    }

    /// Chooses the serial interval again. If the pairs give none, the last good one stays.
    pub fn choose_serial(&mut self, settings: &Settings, fit: Option<FitChoice>) {
        let pairs = self.pairs.as_deref();
        let chosen = match &self.bulletin {
            Some(bulletin) => SerialChoice::choose_for(&bulletin.first, settings, pairs, fit),
            None => SerialChoice::choose(&settings.serial, pairs, fit),
        };
        let serial = match chosen {
            Ok(serial) => serial,
            Err(error) => {
                self.complaint = Some(format!("The pairs are not used: {error}"));
                return;
            }
        };
        self.complaint = None;
        if serial.interval == self.serial.interval && serial.origin == self.serial.origin {
            return;
        }
        self.serial = Arc::new(serial);
        if let Some(snapshot) = self.snapshot.take() {
            self.set_cases(snapshot.cases, settings);
        }
    }

    /// Takes a newly read `bulletin`, and shows the disease in `focus`.
    pub fn set_bulletin(&mut self, bulletin: Bulletin, focus: &Focus, settings: &Settings) {
        let named = focus
            .disease
            .as_deref()
            .and_then(|name| bulletin.named(name));
        let cases = named.unwrap_or_else(|| bulletin.first.clone());
        self.bulletin = Some(bulletin);
        // Its own links may give the serial interval.
        if focus.fit.is_some() && settings.pairs.path.is_none() {
            self.choose_serial(settings, focus.fit);
        }
        self.set_cases(cases, settings);
    }

    /// Turns to the disease called `name`, if it has it and shows another.
    pub fn turn_to(&mut self, name: &str, settings: &Settings) {
        let shown = self
            .snapshot
            .as_ref()
            .and_then(|shown| shown.cases.data.disease.as_deref());
        if shown != Some(name)
            && let Some(cases) = self
                .bulletin
                .as_ref()
                .and_then(|bulletin| bulletin.named(name))
        {
            self.set_cases(cases, settings);
        }
    }

    fn set_cases(&mut self, cases: Cases, settings: &Settings) {
        self.snapshot = Some(Snapshot::new(cases, self.serial.clone(), settings));
    }
}

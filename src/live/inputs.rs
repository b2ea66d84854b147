//! The files as last read, which the view and the alerts both draw on.

use crate::analysis::cases::Cases;
use crate::analysis::inputs::{Households, Snapshot};
use crate::analysis::pairs::Pairs;
use crate::analysis::serial::Serial;
use crate::analysis::settings::{FitChoice, Settings};
use std::sync::Arc;

/// The three files as last read, and the serial interval that follows from them.
#[derive(Clone)]
pub struct Inputs {
    pub pairs: Option<Arc<Pairs>>,
    pub households: Option<Arc<Households>>,
    pub serial: Arc<Serial>,
    /// Why the pairs give no serial interval.
    pub complaint: Option<String>,
    /// The cases with that interval, once there are any.
    pub snapshot: Option<Snapshot>,
}

impl Inputs {
    /// No files yet, under this `serial` interval.
    pub fn empty(serial: Arc<Serial>) -> Self {
        Self {
            pairs: None,
            households: None,
            serial,
            complaint: None,
            snapshot: None,
        }
    }

    /// Chooses the serial interval again. If the pairs give none, the last good one stays.
    pub fn choose_serial(&mut self, settings: &Settings, fit: Option<FitChoice>) {
        let serial = match Serial::choose(&settings.serial, self.pairs.as_deref(), fit) {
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

    /// Takes newly read `cases`.
    pub fn set_cases(&mut self, cases: Cases, settings: &Settings) {
        self.snapshot = Some(Snapshot::new(cases, self.serial.clone(), settings));
    }
}

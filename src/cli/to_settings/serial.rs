//! The settings of the serial interval: which of its sources wins, and how uncertain it is.

use crate::analysis::settings::Settings;
use crate::cli::messages::{tell, usage};
use crate::cli::syntax::SerialFlags;
use crate::input::table::TableOptions;
use crate::input::{source, weights};
use crate::model::serial::SerialInterval;
use crate::model::serial::diseases::DISEASES;
use crate::model::serial::uncertainty::variants_in_ranges;
use anyhow::Result;
use std::path::Path;

impl Settings {
    /// Takes the serial interval, once the pairs are known.
    pub(super) fn set_serial(&mut self, flags: SerialFlags) -> Result<()> {
        self.serial.stated = self.stated_interval(&flags)?;
        self.serial.disease = flags.disease;
        self.serial.by_disease.clone_from(&flags.disease_interval);
        let fits_own_links = flags.si_fit.is_some() && self.pairs.path.is_none();
        if fits_own_links && !self.cases.columns.line_list {
            return Err(usage(
                "--si-fit needs --pairs FILE to fit to, or a --line-list that names infectors",
            ));
        }
        self.cases.columns.reads_outbreak |= fits_own_links;
        self.serial.fit = flags.si_fit.filter(|_| flags.si_mean.is_none());
        self.set_uncertainty(&flags)
    }

    /// The interval that `flags` give outright, if any, with its origin.
    fn stated_interval(&mut self, flags: &SerialFlags) -> Result<Option<(SerialInterval, String)>> {
        if let (Some(mean), Some(sd)) = (flags.si_mean, flags.si_sd) {
            return Ok(Some((from_moments(mean, sd)?, "given".into())));
        }
        if let Some(path) = &flags.si_weights {
            let interval = from_weights(path)?;
            self.other_inputs.push(path.clone());
            return Ok(Some((interval, "given weights".into())));
        }
        if let Some(disease) = flags.disease {
            let origin = disease.origin();
            return Ok(Some((from_moments(disease.mean, disease.sd)?, origin)));
        }
        if has_ranges(flags) {
            let assumed = DISEASES[0];
            let mean = flags.si_mean_range.map_or(assumed.mean, middle);
            let sd = flags.si_sd_range.map_or(assumed.sd, middle);
            return Ok(Some((from_moments(mean, sd)?, "given ranges".into())));
        }
        Ok(None)
    }

    fn set_uncertainty(&mut self, flags: &SerialFlags) -> Result<()> {
        let serial = &mut self.serial;
        if let Some((interval, _)) = &serial.stated
            && has_ranges(flags)
        {
            let means = flags.si_mean_range.unwrap_or([interval.mean(); 2]);
            let sds = flags.si_sd_range.unwrap_or([interval.sd(); 2]);
            serial.variants = variants_in_ranges(means, sds).map_err(usage)?;
            return Ok(());
        }
        let stated_wins = serial.stated.is_some() && serial.fit.is_none();
        let is_from_pairs = (self.pairs.path.is_some() || serial.fit.is_some()) && !stated_wins;
        if serial.uncertain && !is_from_pairs {
            return Err(usage(
                "--si-uncertainty needs the serial interval to come from --pairs, or else \
                 --si-mean-range LOW,HIGH and --si-sd-range LOW,HIGH",
            ));
        }
        Ok(())
    }
}

fn has_ranges(flags: &SerialFlags) -> bool {
    flags.si_mean_range.is_some() || flags.si_sd_range.is_some()
}

fn middle([low, high]: [f64; 2]) -> f64 {
    (low + high) / 2.0
}

fn from_moments(mean: f64, sd: f64) -> Result<SerialInterval> {
    SerialInterval::from_mean_sd(mean, sd)
        .map_err(|error| usage(format!("{error} (--si-mean, --si-sd)")))
}

fn from_weights(path: &Path) -> Result<SerialInterval> {
    let bytes = source::read(path)?;
    let read = weights::read(&bytes, &TableOptions::default());
    let (interval, notes) = read.map_err(|error| error.in_file(path))?;
    for note in notes.iter() {
        tell("note", &note.text);
    }
    Ok(interval)
}

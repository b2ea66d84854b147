//! Cases that have been read, and the commands' answers about them.

use super::rows;
use crate::analysis::bulletin::Bulletin;
use crate::analysis::fits::Fitted;
use crate::analysis::nowcast::last_periods;
use crate::analysis::pairs::Pairs;
use crate::analysis::scenarios::ScenarioForecasts;
use crate::analysis::serial::SerialChoice;
use crate::analysis::settings::Settings;
use crate::analysis::snapshot::Snapshot;
use crate::analysis::status::Status;
use crate::input::InputError;
use crate::model::forecasting::forecast::can_forecast;
use crate::model::rt::Method;
use crate::output::printout;
use crate::output::printout::writer::{Format, RowBatch, RowWriter};
use crate::text::{of_disease, quoted};
use serde::de::DeserializeOwned;
use std::sync::Arc;

type Result<T> = std::result::Result<T, InputError>;

/// Cases that have been read. Each method gives the rows that the command of its name prints, for every
/// disease. A region is named as `--region` takes it, and is fitted when it is first needed.
#[derive(Debug)]
pub struct Analysis {
    settings: Settings,
    pairs: Option<Pairs>,
    diseases: Vec<Snapshot>,
    notes: Vec<String>,
}

impl Analysis {
    pub(super) fn new(bulletin: &Bulletin, mut settings: Settings) -> Result<Self> {
        settings.what_if.cuts.clear();
        let pairs = settings.pairs.load(&settings, Pairs::parse)?;
        let serial = Arc::new(SerialChoice::choose(
            &settings.serial,
            pairs.as_ref(),
            None,
        )?);
        let mut diseases = Vec::new();
        let mut notes = Vec::new();
        for file in bulletin.files.iter() {
            let about = |text: &str| of_disease(file.disease.as_deref(), text);
            match bulletin.cases(file) {
                Ok(cases) => {
                    let snapshot = Snapshot::new(cases, serial.clone(), &settings);
                    notes.extend(snapshot.cases.data.notes().map(about));
                    notes.push(about(&snapshot.serial.sentence()));
                    diseases.push(snapshot);
                }
                Err(error) => notes.push(about(&error.to_string())),
            }
        }
        let of_pairs = pairs.iter().flat_map(|pairs| pairs.notes.iter());
        notes.extend(of_pairs.map(|note| note.text.clone()));
        Ok(Self {
            settings,
            pairs,
            diseases,
            notes,
        })
    }

    /// How the cases were read, what was repaired or skipped, and which serial interval is in use.
    pub fn notes(&self) -> impl Iterator<Item = &str> {
        self.notes.iter().map(String::as_str)
    }

    /// Today's line for each region, most worrying first.
    ///
    /// # Errors
    /// Only for a fault in rtwatch. A region that cannot be used has a row without figures.
    pub fn status(&self) -> Result<Vec<rows::Status>> {
        self.of_each_disease(printout::STATUS, |snapshot, out| {
            let positions = Vec::from_iter(0..snapshot.cases.data.regions.len());
            for status in Status::ranked(snapshot.hierarchy(), &positions, self.settings.simulation)
            {
                printout::status(out, &status);
            }
            Ok(())
        })
    }

    /// The series of `region` as read, and as the models get it.
    ///
    /// # Errors
    /// If there is no such region, or it cannot be used.
    pub fn cases(&self, region: &str) -> Result<Vec<rows::Cases>> {
        self.of_each_disease(printout::CASES, |snapshot, out| {
            let own = fitted(snapshot, region)?;
            let lines = snapshot.fits.lines(own.position);
            printout::cases(out, own.region, &lines, own.series.cadence());
            Ok(())
        })
    }

    /// R_t in `region` by `method`, over so many days if that has a `window`.
    ///
    /// # Errors
    /// As [`cases`](Self::cases), or if no serial interval is known.
    pub fn rt(&self, region: &str, method: Method, window: usize) -> Result<Vec<rows::Rt>> {
        self.of_each_disease(printout::RT, |snapshot, out| {
            let own = fitted(snapshot, region)?;
            if !snapshot.serial.gives_r {
                return Err(InputError::new(snapshot.serial.sentence()));
            }
            let estimates = if method == Method::ADAPTIVE {
                snapshot.hierarchy().estimates(own, own.series.len())
            } else {
                method.estimate(own.series, &snapshot.serial.interval, window)
            };
            printout::rt(
                out,
                own.region.name(),
                method,
                window,
                own.series.cadence(),
                &estimates,
            );
            Ok(())
        })
    }

    /// What the last `days` days of `region` will have once their reports are in.
    ///
    /// # Errors
    /// As [`cases`](Self::cases).
    pub fn nowcast(&self, region: &str, days: usize) -> Result<Vec<rows::Nowcast>> {
        self.of_each_disease(printout::NOWCAST, |snapshot, out| {
            let own = fitted(snapshot, region)?;
            let periods = last_periods(own.series, own.fit, days.min(own.series.len()));
            let has_estimates = snapshot.cases.has_nowcast();
            printout::nowcast(
                out,
                own.region,
                own.series.cadence(),
                &periods,
                has_estimates,
            );
            Ok(())
        })
    }

    /// What is likely to happen in `region`.
    ///
    /// # Errors
    /// As [`cases`](Self::cases), or if it has too few reports.
    pub fn forecast(&self, region: &str) -> Result<Vec<rows::Forecast>> {
        let settings = &self.settings;
        self.of_each_disease(printout::FORECAST, |snapshot, out| {
            let own = fitted(snapshot, region)?;
            can_forecast(own.series).map_err(InputError::new)?;
            let forecast =
                ScenarioForecasts::new(snapshot.hierarchy(), own, &settings.what_if, settings);
            printout::forecast(out, own.region.name(), &forecast.outcomes);
            Ok(())
        })
    }

    /// Each distribution's fit to the pairs, best first.
    ///
    /// # Errors
    /// If the options had no pairs.
    pub fn fit(&self) -> Result<Vec<rows::Fit>> {
        let no_pairs =
            || InputError::new("there is nothing to fit. Give the options a file of pairs");
        let pairs = self.pairs.as_ref().ok_or_else(no_pairs)?;
        read_back(printout::FIT, None, |out| {
            printout::fit(out, &pairs.fits);
            Ok(())
        })
    }

    /// The rows that `print` makes of each disease for which it can. If it can for none, its first refusal.
    fn of_each_disease<Row: DeserializeOwned>(
        &self,
        columns: &'static [&'static str],
        print: impl Fn(&Snapshot, &mut RowBatch) -> Result<()>,
    ) -> Result<Vec<Row>> {
        let mut all = Vec::new();
        let mut refusals = Vec::new();
        for snapshot in &self.diseases {
            let disease = snapshot.cases.data.disease.as_deref();
            match read_back(columns, disease, |out| print(snapshot, out)) {
                Ok(rows) => all.extend(rows),
                Err(refusal) => refusals.push(refusal),
            }
        }
        if refusals.len() == self.diseases.len() && !refusals.is_empty() {
            return Err(refusals.remove(0));
        }
        Ok(all)
    }
}

fn fitted<'a>(snapshot: &'a Snapshot, region: &str) -> Result<Fitted<'a>> {
    let position = snapshot.cases.data.find(region)?;
    let unusable = |cause| InputError::new(format!("{} cannot be used: {cause}", quoted(region)));
    snapshot.fits.get(position).map_err(unusable)
}

/// The rows of any `disease` that `print` writes as JSON. Reading that back keeps them the commands' to
/// the last digit and flag.
fn read_back<Row: DeserializeOwned>(
    columns: &'static [&'static str],
    disease: Option<&str>,
    print: impl FnOnce(&mut RowBatch) -> Result<()>,
) -> Result<Vec<Row>> {
    let fault =
        |error: &dyn std::error::Error| InputError::new(format!("a fault in rtwatch: {error}"));
    let mut json = Vec::new();
    let mut sheet = RowWriter::new(&mut json, Format::Json, columns);
    let mut out = sheet.batches(None)();
    print(&mut out)?;
    sheet
        .write(&out)
        .and_then(|()| sheet.finish())
        .map_err(|error| fault(&error))?;
    let mut objects: Vec<serde_json::Value> =
        serde_json::from_slice(&json).map_err(|error| fault(&error))?;
    for object in &mut objects {
        object["disease"] = disease.into();
    }
    serde_json::from_value(objects.into()).map_err(|error| fault(&error))
}

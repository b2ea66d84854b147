//! What a program can settle about its cases.

use super::analysis::Analysis;
use super::observation::{self, Observation};
use crate::analysis::bulletin::Bulletin;
use crate::analysis::settings::Settings;
use crate::input::cells::numbers::DecimalMark;
use crate::input::choice::{Choice, Counts};
use crate::input::history::EditionHistory;
use crate::input::{InputError, diseases};
use crate::model::delay::StatedDelay;
use crate::model::forecasting::Simulation;
use crate::model::serial::SerialInterval;
use crate::text::quoted;
use chrono::NaiveDate;
use std::path::{Path, PathBuf};

/// How to read cases and estimate from them. What is left unset is as a command without flags has it,
/// but no config and no stored history are read.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Options(Settings);

impl Options {
    /// None.
    pub fn new() -> Self {
        Self::default()
    }

    /// Settles the file's layout with a flag of the commands, such as `("count-col", "confirmed")`,
    /// `("where", "age=all")` or `("line-list", "")`. A refusal names the flag that is needed.
    ///
    /// # Errors
    /// If `flag` is not about the layout, or does not take this `value`.
    pub fn layout(mut self, flag: &str, value: &str) -> Result<Self, InputError> {
        let cases = &mut self.0.cases;
        let refusal = || {
            InputError::new(format!(
                "{} with {} settles no layout. See `rtwatch cases --help`",
                quoted(flag),
                quoted(value)
            ))
        };
        match flag.trim_start_matches('-') {
            "report-col" => cases.columns.report_column = Some(value.into()),
            "edition-col" => cases.columns.edition_column = Some(value.into()),
            "day-one" => cases.columns.day_one = Some(value.parse().map_err(|_| refusal())?),
            "encoding" => {
                let encoding = encoding_rs::Encoding::for_label_no_replacement(value.as_bytes());
                cases.format.encoding = Some(encoding.ok_or_else(refusal)?);
            }
            name => {
                let choice = Choice::from_flag(name, value).ok_or_else(refusal)?;
                cases.columns.choose(&mut cases.format, &[choice]);
            }
        }
        Ok(self)
    }

    /// Takes the published serial interval of a disease, as `--disease` does.
    ///
    /// # Errors
    /// If rtwatch has none for it.
    pub fn disease(mut self, name: &str) -> Result<Self, InputError> {
        let unknown = || {
            InputError::new(format!(
                "no interval is known for {}. Give a serial interval",
                quoted(name)
            ))
        };
        self.0
            .serial
            .choose_disease(diseases::published(name).ok_or_else(unknown)?);
        Ok(self)
    }

    /// Takes this serial interval, as `--si-mean` and `--si-sd` do.
    pub fn serial_interval(mut self, interval: SerialInterval) -> Self {
        self.0.serial.stated = Some((interval, "given".into()));
        self
    }

    /// Reads traced pairs, as `--pairs` does.
    pub fn pairs(mut self, path: impl Into<PathBuf>) -> Self {
        self.0.pairs.path = Some(path.into());
        self
    }

    /// States the `mean` and `sd` of the days from a case's date to its report, as `--report-delay` does.
    ///
    /// # Errors
    /// If they are no delay.
    pub fn report_delay(mut self, mean: f64, sd: f64) -> Result<Self, InputError> {
        self.0.cases.columns.report_delay = Some(StatedDelay::new(mean, sd)?);
        Ok(self)
    }

    /// Takes the cases as they were known on `date`, as `--as-of` does.
    pub fn as_of(mut self, date: NaiveDate) -> Self {
        self.0.cases.columns.as_of = Some(date);
        self
    }

    /// Adds days on which reporting is low, as `--holidays` does.
    pub fn holidays(mut self, days: impl IntoIterator<Item = NaiveDate>) -> Self {
        self.0.cases.columns.holidays.extend(days);
        self
    }

    /// Adds a day from which cases are counted differently, as `--step` does.
    pub fn step(mut self, date: NaiveDate) -> Self {
        self.0.cases.columns.steps.push(date);
        self
    }

    /// Takes every count as final, as `--no-nowcast` does.
    pub fn no_nowcast(mut self) -> Self {
        self.0.cases.columns.no_nowcast = true;
        self
    }

    /// Estimates each region from its own counts alone, as `--no-pooling` does.
    pub fn no_pooling(mut self) -> Self {
        self.0.no_pooling = true;
        self
    }

    /// Sets the forecast's `--days`, `--sims` and `--seed`.
    pub fn simulation(mut self, size: Simulation) -> Self {
        self.0.simulation = size;
        self
    }

    /// Reads the case file, the folder or the pattern at `path`.
    ///
    /// # Errors
    /// Where a command would refuse it.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Analysis, InputError> {
        let path = path.as_ref();
        let mut settings = self.0.clone();
        settings.cases.path = Some(path.into());
        let mut history = EditionHistory::new(&settings.history, Some(path));
        Analysis::new(&Bulletin::open(path, &settings, &mut history)?, settings)
    }

    /// Takes `observations` in place of a file. They are new cases, unless the layout has `counts`.
    ///
    /// # Errors
    /// Where a command would refuse a file of them.
    pub fn observe(&self, observations: &[Observation]) -> Result<Analysis, InputError> {
        let mut settings = self.0.clone();
        let cases = &mut settings.cases;
        cases.format.decimal = Some(DecimalMark::Point);
        cases.columns.counts.get_or_insert(Counts::Daily);
        let bytes = observation::to_csv(observations, &mut cases.columns)?;
        let bulletin = Bulletin::read(&bytes, &settings, &mut EditionHistory::default(), None)?;
        Analysis::new(&bulletin, settings)
    }
}

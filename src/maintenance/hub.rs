//! Scoring the forecast beside forecast hubs' real submissions.

use super::tables::{read_table, required};
use crate::analysis::cases::Cases;
use crate::analysis::fits::Fits;
use crate::analysis::hierarchy::Hierarchy;
use crate::analysis::serial::SerialChoice;
use crate::analysis::settings::Settings;
use crate::input::cases::build_dataset;
use crate::input::choice::Counts;
use crate::input::source;
use crate::model::forecasting::Simulation;
use crate::model::forecasting::score::{LEVELS, pinball};
use crate::model::serial::SerialInterval;
use crate::model::series::shift;
use crate::stats::sample::Sorted;
use crate::text::grouped;
use anyhow::{Context, Result};
use chrono::NaiveDate;
use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap};
use std::path::Path;

/// The weeks ahead that are forecast, which leaves room for regions that are behind.
const WEEKS: usize = 8;

/// A round sees the editions of up to so many days after its last date.
const DAYS_TO_SUBMIT: i64 = 6;

/// The mean and the standard deviation of each disease's serial interval.
const COVID_19: [f64; 2] = [4.7, 2.9];
const INFLUENZA: [f64; 2] = [2.6, 1.5];

/// The quantiles of the hubs that take seven, and the two more of those that take nine.
const SEVEN_LEVELS: [f64; 7] = [0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975];
const TWO_MORE: [f64; 2] = [0.05, 0.95];

/// The amounts of each week, by location and the week's last day.
type Forecasts = HashMap<(String, NaiveDate), Sorted>;

/// The summed scores of some targets.
#[derive(Default, Clone, Copy)]
struct HubScores {
    targets: usize,
    covered: usize,
    ours: f64,
    ensemble: f64,
}

impl HubScores {
    /// Adds a target that was `observed`, with our `quantile`s and the `ensemble`'s score.
    fn add(&mut self, observed: f64, quantile: impl Fn(f64) -> f64, levels: &[f64], ensemble: f64) {
        let loss = |level: &f64| pinball(*level, observed.ln_1p() - quantile(*level).ln_1p());
        self.targets += 1;
        self.covered += usize::from((quantile(0.025)..=quantile(0.975)).contains(&observed));
        self.ours += 2.0 * levels.iter().map(loss).sum::<f64>() / levels.len() as f64;
        self.ensemble += ensemble;
    }

    fn share(&self) -> String {
        format!("{:.2}", self.ours / self.ensemble)
    }
}

/// A hub's counts, as each of its rounds saw them.
enum HubEditions {
    /// A case file for each round.
    Files(BTreeMap<NaiveDate, String>),
    /// One with editions.
    Editions(Cases),
}

impl HubEditions {
    fn open(folder: &Path, settings: &mut Settings) -> Result<Self> {
        let editions = folder.join("editions.csv.gz");
        if !editions.exists() {
            return Ok(Self::Files(files_by_origin(folder)?));
        }
        settings.cases.columns.edition_column = Some("as_of".into());
        Ok(Self::Editions(Cases::parse(
            &source::read(&editions)?,
            settings,
        )?))
    }

    /// The forecasts of the round whose data end on `last`.
    fn forecasts(&self, last: NaiveDate, settings: &Settings) -> Result<Forecasts> {
        let (cases, [mean, sd]) = match self {
            Self::Files(files) => {
                let file = files.get(&last).context("a round has no counts")?;
                (Cases::parse(file.as_bytes(), settings)?, COVID_19)
            }
            Self::Editions(Cases { file, .. }) => {
                let data = build_dataset(file, Some(shift(last, DAYS_TO_SUBMIT)))?;
                (Cases::new(file.clone(), data), INFLUENZA)
            }
        };
        let interval = SerialInterval::from_mean_sd(mean, sd)?;
        let hierarchy = Hierarchy::new(
            Fits::new(cases.data.clone(), interval.mean()),
            &SerialChoice::plain(interval, "the hub's disease".into()),
            true,
        );
        let size = Simulation {
            days: 7 * WEEKS,
            ..Simulation::default()
        };
        let mut forecasts = HashMap::new();
        for own in
            (0..cases.data.regions.len()).filter_map(|position| hierarchy.fits.get(position).ok())
        {
            for (ahead, week) in (1..).zip(hierarchy.forecast(own, size).by_week()) {
                forecasts.insert(
                    (own.region.name.clone(), shift(own.series.end(), 7 * ahead)),
                    week,
                );
            }
        }
        Ok(forecasts)
    }
}

/// For each origin in `asof.csv`, a case file of all locations as they were known then.
fn files_by_origin(folder: &Path) -> Result<BTreeMap<NaiveDate, String>> {
    let mut files = BTreeMap::new();
    for row in csv::Reader::from_path(folder.join("asof.csv"))?.into_records() {
        let row = row?;
        let last: NaiveDate = row[0].parse()?;
        let file = files
            .entry(last)
            .or_insert_with(|| "date,region,cases\n".to_owned());
        // The counts follow the date and the location, and end on that date.
        let first_offset = 3 - row.len() as i64;
        for (count, offset) in row.iter().skip(2).zip(first_offset..) {
            let date = shift(last, offset);
            let location = &row[1];
            *file += &format!("{date},{location},{count}\n");
        }
    }
    Ok(files)
}

/// Scores the forecasts that the counts in `folder` allow against its `targets.csv`, on so many
/// `quantiles`, and gives a row of a Markdown table. `docs/accuracy.md` gives the layouts.
///
/// # Errors
/// If a file is missing or is laid out otherwise.
pub fn score(folder: &Path, quantiles: usize) -> Result<String> {
    let levels = match quantiles {
        7 => SEVEN_LEVELS.to_vec(),
        9 => [&SEVEN_LEVELS[..], &TWO_MORE].concat(),
        _ => LEVELS.to_vec(),
    };
    let targets = read_table(&folder.join("targets.csv"))?;
    let is_of_rate = targets.iter().any(|row| required(row, "scale").is_ok());
    let mut settings = Settings::default();
    settings.cases.columns.counts = Some(if is_of_rate {
        Counts::Rate
    } else {
        Counts::Daily
    });
    let archive = HubEditions::open(folder, &mut settings)?;

    let mut rounds = HashMap::new();
    let mut all = HubScores::default();
    let mut by_horizon = BTreeMap::<i64, HubScores>::new();
    for row in &targets {
        let field = |name: &str| required(row, name);
        let horizon: i64 = field("horizon")?.parse()?;
        let last: NaiveDate = field("last_date")?.parse()?;
        if horizon < 1 {
            continue;
        }
        let round = match rounds.entry(last) {
            Entry::Occupied(round) => round.into_mut(),
            Entry::Vacant(round) => round.insert(archive.forecasts(last, &settings)?),
        };
        let target = (field("location")?.to_owned(), shift(last, 7 * horizon));
        let forecast = round.get(&target).context("a target has no forecast")?;
        let scale: f64 = field("scale").unwrap_or("1").parse()?;
        let observed = field("observed")?.parse::<f64>()?.max(0.0);
        for scores in [&mut all, by_horizon.entry(horizon).or_default()] {
            scores.add(
                observed,
                |level| scale * forecast.quantile(level),
                &levels,
                field("ensemble")?.parse()?,
            );
        }
    }
    let weeks: Vec<String> = by_horizon.values().map(HubScores::share).collect();
    let covered = 100.0 * all.covered as f64 / all.targets as f64;
    let [name, targets] = [source::describe(folder), grouped(all.targets as f64)];
    Ok(format!(
        "| {name} | {targets} | {} | {} | {covered:.0}% |\n",
        all.share(),
        weeks.join(", ")
    ))
}

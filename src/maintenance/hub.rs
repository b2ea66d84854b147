//! Scoring the forecast beside a forecast hub's real submissions.

use super::tables::{read_table, required};
use crate::analysis::cases::Cases;
use crate::analysis::fits::Fits;
use crate::analysis::hierarchy::Hierarchy;
use crate::analysis::settings::Settings;
use crate::input::choice::Counts;
use crate::model::outlook::Simulation;
use crate::model::outlook::score::Tally;
use crate::model::serial::SerialInterval;
use crate::model::series::shift;
use crate::stats::sample::Sorted;
use anyhow::{Context, Result};
use chrono::NaiveDate;
use std::collections::{BTreeMap, HashMap};
use std::path::Path;

/// The totals of each week ahead, by origin and location.
type Forecasts = HashMap<(String, String), Vec<Sorted>>;

/// The summed scores of one horizon's targets.
#[derive(Default)]
struct Scores {
    ours: Tally,
    baseline: f64,
    ensemble: f64,
}

impl Scores {
    fn line(&self, horizon: usize) -> String {
        let targets = self.ours.count;
        let ours = self.ours.score().unwrap_or(0.0) * targets as f64 / self.baseline;
        let ensemble = self.ensemble / self.baseline;
        let covered = 100.0 * self.ours.inside_95 as f64 / targets as f64;
        format!(
            "week {horizon}: {targets} targets; rtwatch {ours:.3} of the baseline, \
             ensemble {ensemble:.3}; 95% covers {covered:.0}%\n"
        )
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

/// Scores the forecasts that `asof.csv` in `folder` allows against its `targets.csv`.
/// `docs/accuracy.md` gives their layout.
///
/// # Errors
/// If a file is missing or is laid out otherwise.
pub fn score(folder: &Path) -> Result<String> {
    let forecasts = forecast_every_origin(folder)?;
    let mut by_horizon = BTreeMap::<usize, Scores>::new();
    for row in read_table(&folder.join("targets.csv"))? {
        let field = |name: &str| required(&row, name);
        let horizon: usize = field("horizon")?.parse()?;
        let origin = field("last_date")?.to_owned();
        let location = field("location")?.to_owned();
        let forecast = forecasts
            .get(&(origin, location))
            .and_then(|weeks| weeks.get(horizon.checked_sub(1)?))
            .context("a target has no forecast")?;
        let observed = field("observed")?.parse()?;

        let scores = by_horizon.entry(horizon).or_default();
        scores.ours += Tally::of(forecast, observed);
        scores.baseline += field("baseline")?.parse::<f64>()?;
        scores.ensemble += field("ensemble")?.parse::<f64>()?;
    }
    let lines = by_horizon
        .iter()
        .map(|(horizon, scores)| scores.line(*horizon));
    Ok(lines.collect())
}

fn forecast_every_origin(folder: &Path) -> Result<Forecasts> {
    let mut settings = Settings::default();
    settings.cases.columns.counts = Some(Counts::Daily);
    let interval = SerialInterval::from_mean_sd(4.7, 2.9)?;
    let mut forecasts = HashMap::new();
    for (origin, file) in files_by_origin(folder)? {
        let data = Cases::parse(file.as_bytes(), &settings)?.data;
        let hierarchy = Hierarchy::new(Fits::new(data.clone(), interval.mean()), &interval, true);
        for (position, region) in data.regions.iter().enumerate() {
            let Ok(own) = hierarchy.fits.get(position) else {
                continue;
            };
            let forecast = hierarchy.forecast(own, Simulation::default());
            let key = (origin.to_string(), region.name.to_string());
            forecasts.insert(key, forecast.by_week());
        }
    }
    Ok(forecasts)
}

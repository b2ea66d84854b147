//! Scoring the forecast beside a forecast hub's real submissions.

use super::tables::{read_table, required};
use crate::analysis::family::Family;
use crate::analysis::inputs::Cases;
use crate::analysis::settings::Settings;
use crate::input::choice::Counts;
use crate::model::outlook::Simulation;
use crate::model::outlook::score::Tally;
use crate::model::serial::SerialInterval;
use crate::model::series::shift;
use anyhow::{Context, Result};
use chrono::NaiveDate;
use std::collections::{BTreeMap, HashMap};
use std::path::Path;

/// For each origin in `asof.csv`, a case file of all locations as they were known then.
fn files_by_origin(folder: &Path) -> Result<BTreeMap<NaiveDate, String>> {
    let mut files = BTreeMap::new();
    for row in csv::Reader::from_path(folder.join("asof.csv"))?.into_records() {
        let row = row?;
        let last: NaiveDate = row[0].parse()?;
        let counts = row.iter().skip(2).zip(3 - row.len() as i64..);
        let lines =
            counts.map(|(count, offset)| format!("{},{},{count}\n", shift(last, offset), &row[1]));
        files
            .entry(last)
            .or_insert_with(|| "date,region,cases\n".to_owned())
            .extend(lines);
    }
    Ok(files)
}

/// Scores the forecasts that `asof.csv` in `folder` allows against its `targets.csv`. `docs/accuracy.md` gives their
/// layout.
///
/// # Errors
/// If a file is missing or is laid out otherwise.
pub fn score(folder: &Path) -> Result<String> {
    let mut settings = Settings::default();
    settings.cases.columns.counts = Some(Counts::Daily);
    let interval = SerialInterval::from_mean_sd(4.7, 2.9)?;
    let mut forecasts = HashMap::new();
    for (origin, file) in files_by_origin(folder)? {
        let data = Cases::parse(file.as_bytes(), &settings)?.data;
        let family = Family::of(data.clone(), &interval, true);
        for (position, region) in data.regions.iter().enumerate() {
            let Some(series) = region.series() else {
                continue;
            };
            let present = family.present(position, series);
            let weeks = family
                .forecast(position, series, &present, Simulation::default())
                .by_week();
            forecasts.insert((origin.to_string(), region.name.to_string()), weeks);
        }
    }
    let mut totals = BTreeMap::<usize, (Tally, f64, f64)>::new();
    for row in read_table(&folder.join("targets.csv"))? {
        let field = |name: &str| required(&row, name);
        let horizon: usize = field("horizon")?.parse()?;
        let weeks = forecasts.get(&(field("last_date")?.into(), field("location")?.into()));
        let (ours, baseline, ensemble) = totals.entry(horizon).or_default();
        *ours += Tally::of(
            weeks
                .and_then(|weeks| weeks.get(horizon.checked_sub(1)?))
                .context("a target has no forecast")?,
            field("observed")?.parse()?,
        );
        *baseline += field("baseline")?.parse::<f64>()?;
        *ensemble += field("ensemble")?.parse::<f64>()?;
    }
    let line = |(horizon, (ours, baseline, ensemble)): (usize, (Tally, f64, f64))| {
        let (relative, covered) = (
            ours.score().unwrap_or(0.0) * ours.count as f64 / baseline,
            100.0 * ours.inside_95 as f64 / ours.count as f64,
        );
        format!(
            "week {horizon}: {} targets; rtwatch {relative:.3} of the baseline, ensemble {:.3}; 95% covers \
             {covered:.0}%\n",
            ours.count,
            ensemble / baseline
        )
    };
    Ok(totals.into_iter().map(line).collect())
}

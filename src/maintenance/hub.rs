//! Scoring the forecast beside a forecast hub's real submissions.

use super::tables::{read_table, required};
use crate::analysis::inputs::Cases;
use crate::analysis::settings::Settings;
use crate::input::choice::Counts;
use crate::model::outlook::Simulation;
use crate::model::outlook::forecast::Forecast;
use crate::model::outlook::score::Tally;
use crate::model::serial::SerialInterval;
use crate::model::series::shift;
use anyhow::{Context, Result};
use std::collections::{BTreeMap, HashMap};
use std::path::Path;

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
    for row in csv::Reader::from_path(folder.join("asof.csv"))?.into_records() {
        let row = row?;
        let last = row[0].parse()?;
        let days = row
            .iter()
            .skip(2)
            .zip(3 - row.len() as i64..)
            .map(|(count, offset)| format!("{},{count}\n", shift(last, offset)));
        let cases = Cases::parse(format!("date,cases\n{}", days.collect::<String>()).as_bytes(), &settings)?;
        let series = cases.data.regions[0].series().context("no series")?;
        forecasts.insert(
            (row[0].to_owned(), row[1].to_owned()),
            Forecast::of(series, &interval, Simulation::default()).by_week(),
        );
    }
    let mut totals = BTreeMap::<usize, (Tally, f64, f64)>::new();
    for row in read_table(&folder.join("targets.csv"))? {
        let field = |name: &str| required(&row, name);
        let horizon: usize = field("horizon")?.parse()?;
        let weeks = forecasts.get(&(field("last_date")?.into(), field("location")?.into()));
        let (ours, baseline, ensemble) = totals.entry(horizon).or_default();
        *ours += Tally::of(
            weeks.and_then(|weeks| weeks.get(horizon.checked_sub(1)?)).context("a target has no forecast")?,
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

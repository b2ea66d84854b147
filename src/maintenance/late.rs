//! Scoring the nowcast, and today's R_t, on real files whose reports came late.

use super::tables::{read_table, required};
use crate::analysis::inputs::Cases;
use crate::analysis::nowcast::last_periods;
use crate::analysis::settings::Settings;
use crate::input::cases::{CaseFile, Region};
use crate::input::choice::Counts;
use crate::input::source;
use crate::model::outlook::score::pinball;
use crate::model::rt::Trend;
use crate::model::rt::adaptive::Present;
use crate::model::serial::SerialInterval;
use crate::model::series::{Series, shift};
use crate::stats::sample;
use anyhow::{Context, Result};
use chrono::NaiveDate;
use std::collections::{BTreeMap, HashMap};
use std::path::Path;

/// The quantiles that the German Nowcast Hub scored.
const HUB_LEVELS: [f64; 7] = [0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975];

/// Hindsight is what was known this many days later.
const HINDSIGHT_DAYS: i64 = 45;

/// Editions are replayed once this many earlier ones can be learnt from, and where a week has this many cases.
const WARM_UP_DAYS: i64 = 28;
const LEAST_CASES: f64 = 100.0;

fn open(path: &Path, no_nowcast: bool) -> Result<Cases> {
    let mut settings = Settings::default();
    settings.cases.columns.counts = Some(Counts::Daily);
    settings.cases.columns.no_nowcast = no_nowcast;
    Ok(Cases::parse(&source::read(path)?, &settings)?)
}

/// Scores nowcasts of the case `files` against `targets`. `docs/accuracy.md` gives their layout.
///
/// # Errors
/// If a file is missing or is laid out otherwise.
pub fn score_nowcasts(targets: &Path, files: &[&Path]) -> Result<String> {
    let files = files
        .iter()
        .map(|path| open(path, false))
        .collect::<Result<Vec<Cases>>>()?;
    let mut nowcasts = HashMap::new();
    let mut by_level: BTreeMap<String, Vec<[f64; 3]>> = BTreeMap::new();
    for row in read_table(targets)? {
        let day: NaiveDate = required(&row, "nowcast_date")?.parse()?;
        let key = (
            day,
            required(&row, "region")?.to_owned(),
            required(&row, "date")?.parse()?,
        );
        for cases in files
            .iter()
            .filter(|_| !nowcasts.contains_key(&key))
            .collect::<Vec<_>>()
        {
            for region in cases.file.dataset(Some(day))?.regions {
                let periods = region
                    .series()
                    .map_or_else(Vec::new, |series| last_periods(series, 29));
                nowcasts.extend(
                    periods
                        .into_iter()
                        .map(|period| ((day, region.name.clone(), period.date), period.week)),
                );
            }
        }
        let nowcast = nowcasts.get(&key).context("a target has no nowcast")?;
        let total: f64 = required(&row, "final")?.parse()?;
        let loss = 2.0
            * sample::mean(
                &HUB_LEVELS.map(|level| pinball(level, total - nowcast.quantile(level))),
            );
        let holds = |tail: f64| {
            f64::from((nowcast.quantile(tail)..=nowcast.quantile(1.0 - tail)).contains(&total))
        };
        by_level
            .entry(required(&row, "level")?.into())
            .or_default()
            .push([loss, holds(0.25), holds(0.025)]);
    }
    let line = |(level, scores): (String, Vec<[f64; 3]>)| {
        let [score, half, most] = [0, 1, 2]
            .map(|i| scores.iter().map(|score| score[i]).sum::<f64>() / scores.len() as f64);
        let count = scores.len();
        format!(
            "{level}: {count} targets; score {score:.1}; 50% holds {:.0}%, 95% holds {:.0}%\n",
            100.0 * half,
            100.0 * most
        )
    };
    Ok(by_level.into_iter().map(line).collect())
}

/// An answer on the day, and the answer about that day in hindsight.
struct Replayed {
    log_r_error: f64,
    was_growing: bool,
    said_growing: bool,
}

/// Replays every edition in the file at `path`, with and without the nowcast, against hindsight.
///
/// # Errors
/// If the file cannot be read without flags.
pub fn replay_editions(path: &Path, interval: &SerialInterval) -> Result<String> {
    let mut text = String::new();
    for (label, no_nowcast) in [("with the nowcast", false), ("at face value", true)] {
        let cases = open(path, no_nowcast)?;
        let last = shift(cases.data.span.1, -HINDSIGHT_DAYS);
        let days = cases.data.span.0.iter_days().take_while(|day| *day <= last);
        let days = days.filter(|day| cases.on(shift(*day, -WARM_UP_DAYS)).is_some());
        let replayed: Vec<Replayed> = days
            .flat_map(|day| replay(&cases.file, day, interval))
            .flatten()
            .collect();
        let percent = |was_growing: bool| {
            let those = replayed.iter().filter(|one| one.was_growing == was_growing);
            100.0
                * sample::mean(
                    &those
                        .map(|one| f64::from(one.said_growing != was_growing))
                        .collect::<Vec<_>>(),
                )
        };
        let error = sample::mean(
            &replayed
                .iter()
                .map(|one| one.log_r_error)
                .collect::<Vec<_>>(),
        );
        text += &format!(
            "{label}: {} answers; log R off by {error:.3}; growth missed {:.0}%, invented {:.0}%\n",
            replayed.len(),
            percent(true),
            percent(false)
        );
    }
    Ok(text)
}

fn replay(file: &CaseFile, day: NaiveDate, interval: &SerialInterval) -> Option<Vec<Replayed>> {
    let live = file
        .dataset_to(day)
        .ok()
        .filter(|data| data.span.1 == day)?;
    let later = file.dataset_to(shift(day, HINDSIGHT_DAYS)).ok()?;
    let answer = |series: &Series| {
        let latest = *Present::of(series, interval).latest()?;
        Some((
            latest.mean,
            Trend::of(series, Some(&latest)).direction() > 0,
        ))
    };
    let compare = |region: &Region| {
        let whole = later.named(&region.name)?.series()?;
        let settled =
            Series::daily(whole.start(), whole.cases()[..=whole.day_of(day)?].to_vec()).ok()?;
        let (truth, was_growing) =
            answer(&settled).filter(|_| settled.recent_total(7) >= LEAST_CASES)?;
        let (said, said_growing) = answer(region.series()?)?;
        Some(Replayed {
            log_r_error: (said / truth).ln().abs(),
            was_growing,
            said_growing,
        })
    };
    Some(live.regions.iter().filter_map(compare).collect())
}

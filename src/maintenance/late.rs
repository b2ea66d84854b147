//! Scoring the nowcast, and today's R_t, on real files whose reports came late.

use super::tables::{read_table, required};
use crate::analysis::cases::Cases;
use crate::analysis::fits::{Fits, Fitted};
use crate::analysis::nowcast::last_periods;
use crate::analysis::settings::Settings;
use crate::input::cases::{CaseFile, Region, build_dataset, dataset_to};
use crate::input::choice::Counts;
use crate::input::source;
use crate::model::forecasting::score::pinball;
use crate::model::nowcast::Nowcast;
use crate::model::rt::{Method, Trend};
use crate::model::serial::SerialInterval;
use crate::model::serial::diseases::DISEASES;
use crate::model::series::{Series, shift};
use crate::stats::sample;
use anyhow::{Context, Result};
use chrono::NaiveDate;
use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::Arc;

/// The quantiles that the German Nowcast Hub scored.
const HUB_LEVELS: [f64; 7] = [0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975];

/// How many of an edition's last periods are nowcast.
const PERIODS_NOWCAST: usize = 29;

/// Hindsight is what was known this many days later.
const HINDSIGHT_DAYS: i64 = 45;

/// Editions are replayed once this many earlier ones can be learnt from, and where a week has this
/// many cases.
const WARM_UP_DAYS: i64 = 28;
const LEAST_CASES: f64 = 100.0;

fn open(path: &Path, no_nowcast: bool) -> Result<Cases> {
    let mut settings = Settings::default();
    settings.cases.columns.counts = Some(Counts::Daily);
    settings.cases.columns.no_nowcast = no_nowcast;
    Ok(Cases::parse(&source::read(path)?, &settings)?)
}

/// The week of one region that ends on `date`, as it was nowcast on the day `known_on`.
#[derive(PartialEq, Eq, Hash)]
struct Target {
    known_on: NaiveDate,
    region: String,
    date: NaiveDate,
}

/// How one nowcast did against the final count.
struct Score {
    loss: f64,
    is_inside_50: bool,
    is_inside_95: bool,
}

impl Score {
    fn new(nowcast: &Nowcast, total: f64) -> Self {
        let losses = HUB_LEVELS.map(|level| pinball(level, total - nowcast.quantile(level)));
        let is_inside = |tail: f64| {
            let interval = nowcast.quantile(tail)..=nowcast.quantile(1.0 - tail);
            interval.contains(&total)
        };
        Self {
            loss: 2.0 * sample::mean(&losses),
            is_inside_50: is_inside(0.25),
            is_inside_95: is_inside(0.025),
        }
    }
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    sample::mean(&values.collect::<Vec<_>>())
}

/// The percentage of `answers` that are true.
fn percent(answers: impl Iterator<Item = bool>) -> f64 {
    100.0 * mean(answers.map(f64::from))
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
    let mut by_level: BTreeMap<String, Vec<Score>> = BTreeMap::new();
    for row in read_table(targets)? {
        let target = Target {
            known_on: required(&row, "nowcast_date")?.parse()?,
            region: required(&row, "region")?.to_owned(),
            date: required(&row, "date")?.parse()?,
        };
        if !nowcasts.contains_key(&target) {
            for cases in &files {
                add_nowcasts(&mut nowcasts, &cases.file, target.known_on)?;
            }
        }
        let nowcast = nowcasts.get(&target).context("a target has no nowcast")?;
        let total: f64 = required(&row, "final")?.parse()?;
        let level = required(&row, "level")?.to_owned();
        by_level
            .entry(level)
            .or_default()
            .push(Score::new(nowcast, total));
    }
    let lines = by_level
        .iter()
        .map(|(level, scores)| score_line(level, scores));
    Ok(lines.collect())
}

/// Adds every nowcast that `file` allowed on the day `known_on`.
fn add_nowcasts(
    nowcasts: &mut HashMap<Target, Nowcast>,
    file: &Arc<CaseFile>,
    known_on: NaiveDate,
) -> Result<()> {
    let cases = Cases::new(file.clone(), build_dataset(file, Some(known_on))?);
    let fits = Fits::new(cases.data, DISEASES[0].mean);
    for position in 0..fits.data.regions.len() {
        let Ok(Fitted {
            region,
            series,
            fit,
            ..
        }) = fits.get(position)
        else {
            continue;
        };
        for period in last_periods(series, fit, PERIODS_NOWCAST) {
            let target = Target {
                known_on,
                region: region.name.clone(),
                date: period.date,
            };
            nowcasts.insert(target, period.week);
        }
    }
    Ok(())
}

fn score_line(level: &str, scores: &[Score]) -> String {
    let count = scores.len();
    let loss = mean(scores.iter().map(|score| score.loss));
    let inside_50 = percent(scores.iter().map(|score| score.is_inside_50));
    let inside_95 = percent(scores.iter().map(|score| score.is_inside_95));
    format!(
        "{level}: {count} targets; score {loss:.1}; 50% holds {inside_50:.0}%, \
         95% holds {inside_95:.0}%\n"
    )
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
        let (start, end) = cases.data.span;
        let last = shift(end, -HINDSIGHT_DAYS);
        let mut replayed = Vec::new();
        for day in start.iter_days().take_while(|day| *day <= last) {
            let is_warmed_up = cases.on(shift(day, -WARM_UP_DAYS)).is_some();
            if is_warmed_up && let Some(answers) = replay(&cases.file, day, interval) {
                replayed.extend(answers);
            }
        }
        text += &replay_line(label, &replayed);
    }
    Ok(text)
}

fn replay_line(label: &str, replayed: &[Replayed]) -> String {
    let percent_wrong = |was_growing: bool| {
        let those = replayed.iter().filter(|one| one.was_growing == was_growing);
        percent(those.map(|one| one.said_growing != was_growing))
    };
    let count = replayed.len();
    let error = mean(replayed.iter().map(|one| one.log_r_error));
    let missed = percent_wrong(true);
    let invented = percent_wrong(false);
    format!(
        "{label}: {count} answers; log R off by {error:.3}; growth missed {missed:.0}%, \
         invented {invented:.0}%\n"
    )
}

/// What the headline says of a series.
struct Headline {
    r: f64,
    is_growing: bool,
}

impl Headline {
    fn new(series: &Series, interval: &SerialInterval) -> Option<Self> {
        let latest = Method::ADAPTIVE.estimate(series, interval, 0).pop()?;
        let trend = Trend::classify(series, Some(&latest));
        Some(Self {
            r: latest.mean,
            is_growing: trend.direction() > 0,
        })
    }
}

/// Each region's answer on `day` against hindsight. `None` if no edition ends on that day.
fn replay(
    file: &Arc<CaseFile>,
    day: NaiveDate,
    interval: &SerialInterval,
) -> Option<Vec<Replayed>> {
    let live = Cases::new(file.clone(), dataset_to(file, day).ok()?).data;
    let (_, last_day) = live.span;
    if last_day != day {
        return None;
    }
    let later = dataset_to(file, shift(day, HINDSIGHT_DAYS)).ok()?;
    let compare = |region: &Region| {
        let whole = later.named(&region.name)?.series()?;
        let up_to_the_day = whole.cases()[..=whole.day_of(day)?].to_vec();
        let settled = Series::daily(whole.start(), up_to_the_day).ok()?;
        if settled.recent_total(7) < LEAST_CASES {
            return None;
        }
        let truth = Headline::new(&settled, interval)?;
        let said = Headline::new(region.series()?, interval)?;
        Some(Replayed {
            log_r_error: (said.r / truth.r).ln().abs(),
            was_growing: truth.is_growing,
            said_growing: said.is_growing,
        })
    };
    Some(live.regions.iter().filter_map(compare).collect())
}

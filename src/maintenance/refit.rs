//! Fitting the forecast's constants to past epidemics.

use crate::Region;
use crate::analysis::backtest::{Plan, outcome};
use crate::analysis::inputs::Cases;
use crate::analysis::serial::Serial;
use crate::analysis::settings::Settings;
use crate::input::{InputError, source};
use crate::model::outlook::forecast::Signals;
use crate::model::outlook::forecast::constants::Constants;
use crate::model::outlook::score::pinball;
use crate::model::rt::adaptive::Present;
use crate::stats::optimise::minimise;
use crate::stats::{random, student};
use chrono::NaiveDate;
use rand::seq::SliceRandom;
use rayon::prelude::*;
use std::path::Path;

/// Origins taken from each file, so that no one country decides the fit.
const EACH_FILE: usize = 2000;

/// The quantiles that are scored: every third of the hubs' levels.
const LEVELS: [f64; 7] = [0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975];

/// The weeks ahead that are scored.
const WEEKS: usize = 4;

/// How much each week ahead counts. Later weeks have larger errors, and matter less.
const WEEK_WEIGHTS: [f64; WEEKS] = [1.0, 0.6, 0.3, 0.2];

/// An origin's weight starts from the first, and gains up to 1 with its cases: half at the second.
const LEAST_WEIGHT: f64 = 0.1;
const HALF_WEIGHT_CASES: f64 = 25.0;

/// The examples that one thread scores at a time.
const CHUNK: usize = 256;

/// How many constants are fitted.
const FIELDS: usize = 13;

/// One origin of one region.
struct Example {
    /// What the forecast knew.
    signals: Signals,
    /// log(1 + the total) of each of the weeks that followed.
    came: [f64; WEEKS],
}

fn examples(path: &Path) -> Result<Vec<Example>, InputError> {
    let settings = Settings::default();
    let bytes = source::read(path)?;
    let cases = Cases::parse(&bytes, &settings).map_err(|error| error.in_file(path))?;
    let interval = &Serial::choose(&settings.serial, None, None)?.interval;
    // Every fifth day, so that origins fall on every weekday.
    let plan = Plan {
        every: 5,
        weeks: WEEKS,
        min_cases: 1.0,
    };
    let dates = plan.origins(&cases.data);
    let mut origins = Vec::new();
    for region in &cases.data.regions {
        origins.extend(dates.iter().map(|origin| (region, *origin)));
    }
    origins.shuffle(&mut random::stream(random::DEFAULT_SEED, "refit"));
    origins.truncate(2 * EACH_FILE);
    let example = |(region, origin): (&Region, NaiveDate)| {
        let totals = (1..=WEEKS).map_while(|week| outcome(region, origin, week));
        let came: Vec<f64> = totals.map(f64::ln_1p).collect();
        let past = cases.file.region_on(region.name(), origin)?.series.ok()?;
        if !plan.admits(&past, origin) {
            return None;
        }
        let present = Present::of(&past, interval);
        Some(Example {
            signals: Signals::read(&past, interval, &present),
            came: came.try_into().ok()?,
        })
    };
    let mut examples: Vec<Example> = origins.into_par_iter().filter_map(example).collect();
    examples.truncate(EACH_FILE);
    Ok(examples)
}

fn fields(constants: &mut Constants) -> [&mut f64; FIELDS] {
    [
        &mut constants.damp_swing,
        &mut constants.first_week,
        &mut constants.second_week,
        &mut constants.decay,
        &mut constants.error_drift,
        &mut constants.drift_power,
        &mut constants.error_small,
        &mut constants.error_swing,
        &mut constants.error_estimate,
        &mut constants.noise_power,
        &mut constants.error_growth,
        &mut constants.skew,
        &mut constants.thinning,
    ]
}

/// The constants in use, each multiplied by a factor. Searching for the factors' logarithms keeps
/// each constant positive and all on one scale.
fn scaled(ln_factors: &[f64]) -> Constants {
    let mut constants = Constants::FITTED;
    for (field, ln_factor) in fields(&mut constants).into_iter().zip(ln_factors) {
        *field *= ln_factor.exp();
    }
    constants
}

/// The mean quantile loss on the log scale, in which weeks of under 25 cases count for less.
fn loss(constants: &Constants, examples: &[Example]) -> f64 {
    let errors = LEVELS.map(student::quantile);
    let of_example = |Example { signals, came }: &Example| {
        let of_week = |week: usize| {
            let forecast = constants.week(signals, week + 1);
            let misses = errors.map(|error| came[week] - forecast.at(error));
            let losses = LEVELS
                .iter()
                .zip(misses)
                .map(|(level, miss)| pinball(*level, miss));
            WEEK_WEIGHTS[week] * losses.sum::<f64>()
        };
        let weight = LEAST_WEIGHT + signals.last_week / (signals.last_week + HALF_WEIGHT_CASES);
        weight * (0..WEEKS).map(of_week).sum::<f64>()
    };
    let parts: Vec<f64> = examples
        .par_chunks(CHUNK)
        .map(|chunk| chunk.iter().map(of_example).sum())
        .collect();
    parts.iter().sum::<f64>() / examples.len() as f64
}

/// Fits the constants to the case files at `paths`, and gives them as Rust source, with the loss
/// before and after.
///
/// # Errors
/// If a file cannot be read without flags.
pub fn refit(paths: &[&Path]) -> Result<String, InputError> {
    let mut all = Vec::new();
    for path in paths {
        all.extend(examples(path)?);
    }
    let best = minimise(|point| loss(&scaled(point), &all), &[0.0; FIELDS]);
    Ok(format!(
        "{} origins; loss {:.5} now, {:.5} with\n{:#.3?}",
        all.len(),
        loss(&Constants::FITTED, &all),
        best.value,
        scaled(&best.point)
    ))
}

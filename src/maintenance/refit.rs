//! Fitting the forecast's constants to past epidemics.

use crate::analysis::backtest::{Plan, outcome};
use crate::analysis::inputs::Cases;
use crate::analysis::serial::Serial;
use crate::analysis::settings::Settings;
use crate::input::InputError;
use crate::model::outlook::forecast::Signals;
use crate::model::outlook::forecast::constants::Constants;
use crate::model::outlook::score::pinball;
use crate::model::rt::adaptive::Present;
use crate::stats::optimise::minimise;
use crate::stats::{random, student};
use rand::seq::SliceRandom;
use rayon::prelude::*;
use std::path::Path;

/// Origins taken from each file, so that no one country decides the fit.
const EACH_FILE: usize = 2000;

/// The quantiles that are scored: every third of the hubs' levels.
const LEVELS: [f64; 7] = [0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975];

/// How much each week ahead counts. Later weeks have larger errors, and matter less.
const WEEK_WEIGHTS: [f64; 4] = [1.0, 0.6, 0.3, 0.2];

/// What the forecast knew at one origin, and log(1 + the total) of each of the four weeks that followed.
type Example = (Signals, [f64; 4]);

fn examples(path: &Path) -> Result<Vec<Example>, InputError> {
    let settings = Settings::default();
    let cases = Cases::parse(&crate::input::source::read(path)?, &settings)
        .map_err(|error| error.in_file(path))?;
    let interval = &Serial::choose(&settings.serial, None, None)?.interval;
    // Every fifth day, so that origins fall on every weekday.
    let plan = Plan {
        every: 5,
        weeks: 4,
        min_cases: 1.0,
    };
    let dates = plan.origins(&cases.data);
    let mut origins: Vec<_> = cases
        .data
        .regions
        .iter()
        .flat_map(|region| dates.iter().map(move |origin| (region, *origin)))
        .collect();
    origins.shuffle(&mut random::stream(random::DEFAULT_SEED, "refit"));
    origins.truncate(2 * EACH_FILE);
    let example = |(region, origin): (&crate::Region, _)| {
        let came: Vec<f64> = (1..=4)
            .map_while(|week| outcome(region, origin, week))
            .map(f64::ln_1p)
            .collect();
        let past = cases
            .file
            .region_on(region.name(), origin)?
            .series
            .ok()
            .filter(|past| plan.admits(past, origin))?;
        Some((
            Signals::read(&past, interval, &Present::of(&past, interval)),
            came.try_into().ok()?,
        ))
    };
    let mut examples: Vec<Example> = origins.into_par_iter().filter_map(example).collect();
    examples.truncate(EACH_FILE);
    Ok(examples)
}

fn fields(c: &mut Constants) -> [&mut f64; 13] {
    [
        &mut c.damp_swing,
        &mut c.first_week,
        &mut c.second_week,
        &mut c.decay,
        &mut c.error_drift,
        &mut c.drift_power,
        &mut c.error_small,
        &mut c.error_swing,
        &mut c.error_estimate,
        &mut c.noise_power,
        &mut c.error_growth,
        &mut c.skew,
        &mut c.thinning,
    ]
}

/// The mean quantile loss on the log scale, in which weeks of under 25 cases count for less.
fn loss(constants: &Constants, examples: &[Example]) -> f64 {
    let errors = LEVELS.map(student::quantile);
    let one = |(signals, came): &Example| {
        let week = |ahead: usize| {
            let forecast = constants.week(signals, ahead + 1);
            WEEK_WEIGHTS[ahead]
                * LEVELS
                    .iter()
                    .zip(errors)
                    .map(|(level, t)| pinball(*level, came[ahead] - forecast.at(t)))
                    .sum::<f64>()
        };
        (0.1 + signals.last_week / (signals.last_week + 25.0)) * (0..4).map(week).sum::<f64>()
    };
    let parts: Vec<f64> = examples
        .par_chunks(256)
        .map(|chunk| chunk.iter().map(one).sum())
        .collect();
    parts.iter().sum::<f64>() / examples.len() as f64
}

/// Fits the constants to the case files at `paths`, and gives them as Rust source, with the loss before and after.
///
/// # Errors
/// If a file cannot be read without flags.
pub fn refit(paths: &[&Path]) -> Result<String, InputError> {
    let examples: Vec<Example> = paths
        .iter()
        .map(|path| examples(path))
        .collect::<Result<Vec<_>, _>>()?
        .concat();
    // Searched as factors on the present values, which keeps each positive and all on one scale.
    let with = |ln_factors: &[f64]| {
        let mut constants = Constants::FITTED;
        fields(&mut constants)
            .into_iter()
            .zip(ln_factors)
            .for_each(|(field, factor)| *field *= factor.exp());
        constants
    };
    let best = minimise(|point| loss(&with(point), &examples), &[0.0; 13]);
    Ok(format!(
        "{} origins; loss {:.5} now, {:.5} with\n{:#.3?}",
        examples.len(),
        loss(&Constants::FITTED, &examples),
        best.value,
        with(&best.point)
    ))
}

//! Traced pairs, fitted, with what the user should know of the fit.

use super::settings::{InputFile, Settings};
use crate::input::line_list::LineList;
use crate::input::pairs::{self, PairContents, Traced, TracedUntil};
use crate::input::table::TableOptions;
use crate::input::{InputError, Notes};
use crate::model::serial::fit::{FitTable, gamma_moments};
use crate::model::serial::pairs::{Censoring, Intervals, Pair};
use crate::model::serial::uncertainty::IntervalPosterior;
use crate::text::{counted, listed};
use chrono::NaiveDate;

/// The end of tracing matters once allowing for it lengthens the mean interval by this factor.
const TRUNCATION_MATTERS: f64 = 1.1;

/// The sampler's chains disagree above this R-hat.
const HIGHEST_R_HAT: f64 = 1.05;

/// How many of the families that did not converge are named.
const MOST_NAMED: usize = 6;

/// Traced pairs, fitted.
#[derive(Debug, Clone)]
pub struct Pairs {
    /// Every family's fit.
    pub fits: FitTable,
    /// The mean and SD of the serial interval: the sample's, unless windows or the end of tracing
    /// distort those.
    pub moments: [f64; 2],
    /// The posterior of the mean and SD, if uncertainty was asked for.
    pub posterior: Option<IntervalPosterior>,
    /// How the file was read and fitted.
    pub notes: Notes,
}

impl Pairs {
    /// Reads and fits a file of pairs, or the links of a line list.
    pub fn parse(bytes: &[u8], settings: &Settings) -> Result<Self, InputError> {
        let traced = match read(bytes, settings)? {
            PairContents::Pairs(traced) => traced,
            PairContents::LineList(list, _) => {
                pairs::from_links(&list, last_traced(&list, settings), |_| true)
            }
        };
        Self::fit(traced, settings)
    }

    /// Fits the pairs that were `traced`.
    pub fn fit(traced: Traced, settings: &Settings) -> Result<Self, InputError> {
        let Traced {
            pairs,
            is_truncated,
            last_onset,
            has_windows_of_dates,
            mut notes,
        } = traced;
        let censoring = if has_windows_of_dates {
            Censoring::Daily
        } else {
            settings.serial.censoring
        };
        let truncated: Vec<Pair> = pairs.iter().map(|pair| pair.under(censoring)).collect();
        let complete: Vec<Pair> = truncated.iter().map(without_truncation).collect();

        let to_fit = if is_truncated { &truncated } else { &complete };
        let intervals = Intervals::new(to_fit).map_err(|error| {
            let account = notes.iter().filter(|note| note.warning && is_truncated);
            let account: String = account.map(|note| format!(" {}", note.text)).collect();
            InputError::new(format!(
                "{error}.{account} Give --si-mean and --si-sd, or --disease"
            ))
        })?;
        describe(&intervals, censoring, &mut notes);
        if !is_truncated && let Some(last_onset) = last_onset {
            let if_truncated = Intervals::new(&truncated)?;
            warn_of_truncation(&intervals, &if_truncated, &last_onset, &mut notes);
        }
        let moments = moments(&intervals, is_truncated, &mut notes);
        let sample = || sample_posterior(&intervals, settings.simulation.seed, &mut notes);
        let posterior = settings.serial.uncertain.then(sample);
        let fits = FitTable::new(intervals);
        if !fits.failed.is_empty() {
            let failed = listed(fits.failed.iter().map(|family| family.name()), MOST_NAMED);
            notes.warn(format!("Did not converge, and not ranked: {failed}."));
        }
        Ok(Self {
            fits,
            moments,
            posterior,
            notes,
        })
    }
}

/// The last day on which `list` could have had an infectee.
pub fn last_traced(list: &LineList, settings: &Settings) -> NaiveDate {
    match settings.pairs.columns.traced_until {
        Some(TracedUntil::Date(date)) => date,
        _ => list.last_day,
    }
}

/// Reads the file that was given for its pairs.
pub fn read(bytes: &[u8], settings: &Settings) -> Result<PairContents, InputError> {
    let InputFile {
        format, columns, ..
    } = &settings.pairs;
    // The case file's date order need not be this file's, so it settles only what this file leaves
    // open.
    let date_order = format.date_order.or(settings.cases.format.date_order);
    let borrowed = TableOptions {
        date_order,
        ..format.clone()
    };
    let read = |format| pairs::read(bytes, format, columns, &settings.cases.columns.persons);
    read(format).or_else(|_| read(&borrowed))
}

fn without_truncation(pair: &Pair) -> Pair {
    Pair {
        longest: None,
        ..*pair
    }
}

fn describe(intervals: &Intervals, censoring: Censoring, notes: &mut Notes) {
    let Intervals {
        count,
        mean,
        sd,
        shift,
        ..
    } = intervals;
    notes.info(format!(
        "{}: mean {mean:.2} days, SD {sd:.2}.",
        counted(*count, "pair")
    ));
    if *shift > 0.0 {
        notes.info(format!(
            "Kept {} of zero or fewer days. Every interval is shifted by {shift} days to fit the \
             positive families, and the normal is added; quantiles are on the original scale.",
            counted(intervals.not_positive(), "interval"),
        ));
    }
    if censoring == Censoring::Daily {
        notes.info("Both onsets are treated as known only to the day.");
    }
}

fn moments(intervals: &Intervals, is_truncated: bool, notes: &mut Notes) -> [f64; 2] {
    let of_sample = [intervals.mean, intervals.sd];
    if !intervals.needs_a_fit() {
        return of_sample;
    }
    let cause = if is_truncated {
        "the end of tracing"
    } else {
        "the windows"
    };
    let Some([mean, sd]) = gamma_moments(intervals) else {
        notes.warn(format!(
            "The pairs are too few or too recent to allow for {cause}. Give --disease instead."
        ));
        return of_sample;
    };
    notes.info(format!(
        "Allowing for {cause}, a gamma fit has mean {mean:.2} days, SD {sd:.2}."
    ));
    [mean, sd]
}

fn warn_of_truncation(
    as_fitted: &Intervals,
    truncated: &Intervals,
    last_onset: &str,
    notes: &mut Notes,
) {
    let Some([mean, _]) = gamma_moments(as_fitted) else {
        return;
    };
    let Some([corrected, _]) = gamma_moments(truncated) else {
        return;
    };
    if corrected + as_fitted.shift > TRUNCATION_MATTERS * (mean + as_fitted.shift) {
        notes.warn(format!(
            "Many infectors fell ill shortly before the last onset, so long intervals may not have \
             been seen yet. If tracing stopped then, the mean is {corrected:.1} days, not \
             {mean:.1}: give --traced-until {last_onset}."
        ));
    }
}

fn sample_posterior(intervals: &Intervals, seed: u64, notes: &mut Notes) -> IntervalPosterior {
    let posterior = IntervalPosterior::sample(intervals, seed);
    let [mean, sd] = posterior
        .summary()
        .map(|x| format!("{:.2} ({:.2}-{:.2})", x.value, x.lower, x.upper));
    notes.info(format!(
        "Metropolis sampler: mean {mean}, SD {sd}; acceptance rate {:.0}%, R-hat {:.3}.",
        100.0 * posterior.acceptance,
        posterior.r_hat
    ));
    if posterior.r_hat > HIGHEST_R_HAT {
        notes.warn(
            "The sampler's chains disagree, so the serial interval's uncertainty is itself \
             doubtful.",
        );
    }
    posterior
}

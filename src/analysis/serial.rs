//! Choosing the serial interval, and saying where it came from.

use super::cases::Cases;
use super::pairs::Pairs;
use super::settings::{FitChoice, SerialSettings, Settings};
use crate::input::cells::words::folded;
use crate::input::{InputError, diseases};
use crate::model::serial::SerialInterval;
use crate::model::serial::diseases::DISEASES;
use crate::model::serial::family::DistributionFamily;

/// The mean and SD, in days, that stand in where a disease has no known interval.
const A_WEEK: [f64; 2] = [7.0, 1.0];

const NONE_KNOWN: &str = "unknown, so no R_t";
const NO_R: &str = "No serial interval is known, so there is a growth rate and no R_t. Give one with \
                    --disease-interval.";

/// The serial interval in use.
#[derive(Debug, Clone)]
pub struct SerialChoice {
    /// Its weights.
    pub interval: SerialInterval,
    /// Where it came from, in a few words.
    pub origin: String,
    /// The fitted family that it is, if any.
    pub family: Option<DistributionFamily>,
    /// Whether nobody chose it.
    pub assumed: bool,
    /// Whether it is the disease's. If none is known it is a week, so that what the models call R is
    /// the growth from one week to the next.
    pub gives_r: bool,
}

impl SerialChoice {
    /// The interval that `settings` ask for, unless `fit` picks a distribution fitted to `pairs`.
    pub fn choose(
        settings: &SerialSettings,
        pairs: Option<&Pairs>,
        fit: Option<FitChoice>,
    ) -> Result<Self, InputError> {
        let mut chosen = match (pairs, fit, &settings.stated) {
            (Some(pairs), Some(choice), _) => Self::fitted(pairs, choice)?,
            (_, _, Some((interval, origin))) => Self::plain(interval.clone(), origin.clone()),
            (Some(pairs), None, None) => Self::from_moments(pairs)?,
            (None, _, None) => Self::assumption()?,
        };
        let is_from_pairs = chosen.family.is_some() || settings.stated.is_none();
        let posterior = pairs.and_then(|pairs| pairs.posterior.as_ref());
        let variants = match posterior {
            Some(posterior) if is_from_pairs && settings.variants.is_empty() => {
                posterior.variants()
            }
            _ => settings.variants.clone(),
        };
        if variants.len() > 1 {
            chosen.interval = chosen.interval.with_variants(variants);
            chosen.origin += ", uncertain";
        }
        Ok(chosen)
    }

    /// The same, where a `fit` without a file of `pairs` is one to the links of the `cases` themselves.
    pub fn choose_for(
        cases: &Cases,
        settings: &Settings,
        pairs: Option<&Pairs>,
        fit: Option<FitChoice>,
    ) -> Result<Self, InputError> {
        if fit.is_none() || settings.pairs.path.is_some() {
            return Self::choose(&settings.serial, pairs, fit);
        }
        let delays = cases.delays(settings);
        if delays.pairs.is_none() {
            let no_links = "the case file names no infectors to fit to. Give --infected-by-col, --links or --pairs";
            return Err(InputError::new(
                delays.complaint.as_deref().unwrap_or(no_links),
            ));
        }
        Self::choose(&settings.serial, delays.pairs.as_deref(), fit)
    }

    /// That of the disease called `name`: as the user gave it, or as published, or else none.
    pub fn of_disease(name: &str, settings: &SerialSettings) -> Option<Self> {
        let published = diseases::published(name);
        let is_it = |given: &str| {
            folded(given) == folded(name)
                || (published.is_some() && diseases::published(given) == published)
        };
        if let Some((_, interval)) = settings.by_disease.iter().rfind(|(given, _)| is_it(given)) {
            return Some(Self::plain(interval.clone(), "given".into()));
        }
        let ([mean, sd], origin) = match published {
            Some(disease) => ([disease.mean, disease.sd], disease.origin()),
            None => (A_WEEK, String::new()),
        };
        Some(Self {
            gives_r: published.is_some(),
            ..Self::plain(SerialInterval::from_mean_sd(mean, sd).ok()?, origin)
        })
    }

    pub fn plain(interval: SerialInterval, origin: String) -> Self {
        Self {
            interval,
            origin,
            family: None,
            assumed: false,
            gives_r: true,
        }
    }

    fn fitted(pairs: &Pairs, choice: FitChoice) -> Result<Self, InputError> {
        let ranked = &pairs.fits.ranked;
        let found = match choice {
            FitChoice::Best => ranked.first(),
            FitChoice::Family(family) => ranked.iter().find(|fit| fit.family == family),
        };
        let Some(fit) = found else {
            return Err(InputError::new(
                "that distribution has no converged fit to these pairs. Give --si-fit another, or \
                 leave it out",
            ));
        };
        let count = pairs.fits.intervals.count;
        let origin = format!("{} fit to {count} pairs", fit.family.label());
        Ok(Self {
            family: Some(fit.family),
            ..Self::plain(fit.serial_interval()?, origin)
        })
    }

    fn from_moments(pairs: &Pairs) -> Result<Self, InputError> {
        let [mean, sd] = pairs.moments;
        let interval = SerialInterval::from_mean_sd(mean, sd).map_err(|error| {
            InputError::new(format!(
                "{error}. Check that infector and infectee are not swapped, or give --si-mean and \
                 --si-sd"
            ))
        })?;
        let origin = format!("from {} pairs", pairs.fits.intervals.count);
        Ok(Self::plain(interval, origin))
    }

    fn assumption() -> Result<Self, InputError> {
        let disease = DISEASES[0];
        let interval = SerialInterval::from_mean_sd(disease.mean, disease.sd)?;
        Ok(Self {
            assumed: true,
            ..Self::plain(interval, "assumed: COVID-19".into())
        })
    }

    /// Its mean, SD and origin in one phrase.
    pub fn describe(&self) -> String {
        if !self.gives_r {
            return NONE_KNOWN.into();
        }
        format!(
            "{:.2} d, SD {:.2} ({})",
            self.interval.mean(),
            self.interval.sd(),
            self.origin
        )
    }

    /// Its mean alone, and its origin without the authors of a published interval.
    pub fn describe_briefly(&self) -> String {
        if !self.gives_r {
            return NONE_KNOWN.into();
        }
        let origin = self.origin.split("; ").next().unwrap_or_default();
        format!("{:.1} d ({origin})", self.interval.mean())
    }

    /// The same as a sentence, with the remedy if it is an assumption.
    pub fn sentence(&self) -> String {
        if !self.gives_r {
            return NO_R.into();
        }
        let mut sentence = format!("Serial interval: mean {}.", self.describe());
        if self.assumed {
            sentence += " This is an assumption about COVID-19: give --disease, --pairs, or \
                         --si-mean and --si-sd.";
        }
        sentence
    }
}

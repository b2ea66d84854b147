//! Choosing the serial interval, and saying where it came from.

use super::pairs::Pairs;
use super::settings::{FitChoice, SerialSettings};
use crate::input::InputError;
use crate::model::serial::SerialInterval;
use crate::model::serial::diseases::DISEASES;
use crate::model::serial::family::Family;

/// The serial interval in use.
#[derive(Debug, Clone)]
pub struct Serial {
    /// Its weights.
    pub interval: SerialInterval,
    /// Where it came from, in a few words.
    pub origin: String,
    /// The fitted family that it is, if any.
    pub family: Option<Family>,
    /// Whether nobody chose it.
    pub assumed: bool,
}

impl Serial {
    /// The interval that `settings` ask for, unless `fit` picks a distribution fitted to `pairs`.
    pub fn choose(
        settings: &SerialSettings,
        pairs: Option<&Pairs>,
        fit: Option<FitChoice>,
    ) -> Result<Self, InputError> {
        let plain = |interval, origin| Self {
            interval,
            origin,
            family: None,
            assumed: false,
        };
        let mut chosen = match (pairs, fit, &settings.stated) {
            (Some(pairs), Some(choice), _) => {
                let found = pairs.fits.ranked.iter().find(|fit| {
                    choice == FitChoice::Best || choice == FitChoice::Family(fit.family)
                });
                let fit = found.ok_or_else(|| {
                    InputError::new(
                        "that distribution has no converged fit to these pairs. Give --si-fit \
                         another, or leave it out",
                    )
                })?;
                let origin = format!(
                    "{} fit to {} pairs",
                    fit.family.label(),
                    pairs.fits.intervals.count
                );
                Self {
                    family: Some(fit.family),
                    ..plain(fit.serial_interval()?, origin)
                }
            }
            (_, _, Some((interval, origin))) => plain(interval.clone(), origin.clone()),
            (Some(pairs), None, None) => {
                let [mean, sd] = pairs.moments;
                let interval = SerialInterval::from_mean_sd(mean, sd).map_err(|error| {
                    InputError::new(format!(
                        "{error}. Check that infector and infectee are not swapped, or give \
                         --si-mean and --si-sd"
                    ))
                })?;
                plain(
                    interval,
                    format!("from {} pairs", pairs.fits.intervals.count),
                )
            }
            (None, _, None) => {
                let disease = DISEASES[0];
                Self {
                    assumed: true,
                    ..plain(
                        SerialInterval::from_mean_sd(disease.mean, disease.sd)?,
                        "assumed: COVID-19".into(),
                    )
                }
            }
        };
        let posterior = pairs
            .and_then(|pairs| pairs.posterior.as_ref())
            .filter(|_| chosen.family.is_some() || settings.stated.is_none());
        let variants = if settings.variants.is_empty() {
            posterior
                .map(|posterior| posterior.variants())
                .unwrap_or_default()
        } else {
            settings.variants.clone()
        };
        if variants.len() > 1 {
            chosen = Self {
                interval: chosen.interval.with_variants(variants),
                origin: chosen.origin + ", uncertain",
                ..chosen
            };
        }
        Ok(chosen)
    }

    /// Its mean, SD and origin in one phrase.
    pub fn describe(&self) -> String {
        format!(
            "{:.2} d, SD {:.2} ({})",
            self.interval.mean(),
            self.interval.sd(),
            self.origin
        )
    }

    /// Its mean alone, and its origin without the authors of a published interval.
    pub fn describe_briefly(&self) -> String {
        let origin = self.origin.split("; ").next().unwrap_or_default();
        format!("{:.1} d ({origin})", self.interval.mean())
    }

    /// The same as a sentence, with the remedy if it is an assumption.
    pub fn sentence(&self) -> String {
        let remedy = " This is an assumption about COVID-19: give --disease, --pairs, or --si-mean and --si-sd.";
        format!(
            "Serial interval: mean {}.{}",
            self.describe(),
            if self.assumed { remedy } else { "" }
        )
    }
}

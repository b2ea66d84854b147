//! R by date of infection: the delay that it rests on, and what it shows around events.

use crate::analysis::cases::Cases;
use crate::analysis::delays::Delay;
use crate::analysis::fits::Fitted;
use crate::analysis::settings::{Event, Settings};
use crate::input::diseases;
use crate::model::delay::{DelayDistribution, StatedDelay};
use crate::model::rt::Estimate;
use crate::model::rt::by_infection::{BeforeAndAfter, ByInfection};
use crate::model::serial::SerialInterval;
use crate::model::serial::diseases::Incubation;
use crate::model::serial::fit::gamma_moments;
use crate::model::serial::pairs::Intervals;
use chrono::NaiveDate;

/// A file's own incubation period is used from so many cases, and its delay to report from so many.
const FEWEST_EXPOSURES: usize = 30;
const FEWEST_REPORTS: usize = 10;

const NO_INCUBATION: &str = "the delay from infection is not known. Give --infection-delay, or a --disease whose \
                             incubation period is built in";
const NO_REPORTING: &str =
    "the file does not tell the delay from onset to its dates. Give --infection-delay";

/// The days from infection to a file's dates.
#[derive(Debug, Clone)]
pub struct InfectionDelay {
    pub distribution: DelayDistribution,
    /// Where it came from, in a few words.
    origin: String,
}

/// The published incubation period of the disease of `cases`, if that is named.
fn published_incubation(cases: &Cases, settings: &Settings) -> Option<Incubation> {
    let given = settings.serial.disease.filter(|_| cases.file.diseases == 1);
    given
        .or_else(|| diseases::published(cases.file.disease.as_deref()?))?
        .incubation()
}

/// The gamma that fits `delay` among the people of `cases`, if it has the `fewest` of them.
fn own(cases: &Cases, delay: Delay, fewest: usize) -> Option<DelayDistribution> {
    let (observed, _) = cases.cohort(None)?.observe(delay);
    if observed.len() < fewest {
        return None;
    }
    let Ok(intervals) = Intervals::of_delays(&observed) else {
        return Some(DelayDistribution::fixed(observed[0].days as usize));
    };
    let [mean, sd] = gamma_moments(&intervals)?;
    Some(DelayDistribution::gamma(mean, sd))
}

impl InfectionDelay {
    /// Whether `cases` have what it takes, if they have enough of it.
    pub(super) fn may_be_known(cases: &Cases, settings: &Settings) -> bool {
        let list = cases.file.line_list();
        let has_incubation = published_incubation(cases, settings).is_some()
            || list.is_some_and(|list| list.has_exposures);
        settings.outbreak.infection_delay.is_some()
            || has_incubation && (cases.file.dates_are_onsets() || list.is_some())
    }

    /// As the user has stated it, or else the incubation period, and any delay from onset to the dates of `cases`.
    pub fn find(cases: &Cases, settings: &Settings) -> Result<Self, &'static str> {
        if let Some(StatedDelay { mean, sd }) = settings.outbreak.infection_delay {
            return Ok(Self {
                distribution: DelayDistribution::gamma(mean, sd),
                origin: "given".into(),
            });
        }
        let (incubation, source) = match own(cases, Delay::INCUBATION, FEWEST_EXPOSURES) {
            Some(own) => (own, "the file"),
            None => {
                let Incubation { mean, sd, source } =
                    published_incubation(cases, settings).ok_or(NO_INCUBATION)?;
                (DelayDistribution::gamma(mean, sd), source)
            }
        };
        let origin = format!("incubation from {source}");
        if cases.file.dates_are_onsets() {
            return Ok(Self {
                distribution: incubation,
                origin,
            });
        }
        let reporting = own(cases, Delay::REPORTING, FEWEST_REPORTS).ok_or(NO_REPORTING)?;
        Ok(Self {
            distribution: incubation.then(&reporting),
            origin: origin + ", then the file's delay to report",
        })
    }

    /// Its mean and its origin.
    pub fn sentence(&self) -> String {
        format!(
            "Infection to a case's date: mean {:.1} days ({}).",
            self.distribution.mean(),
            self.origin
        )
    }

    /// R by date of infection in `own`.
    pub fn applied_to<'a>(
        &'a self,
        own: Fitted<'a>,
        interval: &'a SerialInterval,
    ) -> ByInfection<'a> {
        ByInfection {
            series: own.series,
            fit: own.fit,
            interval,
            delay: &self.distribution,
        }
    }

    /// Each of the `events`, with R on its two sides in `own`.
    pub fn compare(
        &self,
        own: Fitted,
        interval: &SerialInterval,
        events: &[Event],
    ) -> Vec<(Event, BeforeAndAfter)> {
        if events.is_empty() {
            return Vec::new();
        }
        let dates: Vec<NaiveDate> = events.iter().map(|event| event.date).collect();
        events
            .iter()
            .cloned()
            .zip(self.applied_to(own, interval).compare(&dates))
            .collect()
    }
}

/// When transmission changed in one region.
#[derive(Debug, Clone)]
pub struct Transmission {
    /// R_t by date of infection.
    pub estimates: Vec<Estimate>,
    /// The first and last day of the infections that today's R_t by report speaks of.
    pub appearing: [NaiveDate; 2],
    pub events: Vec<(Event, BeforeAndAfter)>,
}

impl Transmission {
    pub(super) fn new(
        own: Fitted,
        interval: &SerialInterval,
        delay: &InfectionDelay,
        events: &[Event],
    ) -> Self {
        let (estimates, appearing) = delay.applied_to(own, interval).estimates();
        Self {
            estimates,
            appearing,
            events: delay.compare(own, interval, events),
        }
    }
}

//! A case file's series on one date, with late reports allowed for.

use super::delays::{Cohort, FittedDelays};
use super::settings::Settings;
use crate::input::cases::{
    AmbiguityResolver, CaseFile, CaseOptions, Dataset, Lateness, Region, build_dataset, dataset_to,
    region_on,
};
use crate::input::choice::Counts;
use crate::input::table::TableOptions;
use crate::input::{InputError, source};
use crate::model::delay::ChainLadder;
use crate::model::holidays::Holidays;
use crate::model::observation::ReportingFraction;
use crate::model::series::{Cadence, Tail};
use crate::model::{common_dips, moving_average, precision};
use crate::stats::sample;
use chrono::NaiveDate;
use rayon::prelude::*;
use std::sync::{Arc, OnceLock};

/// So many regions tell whether a file holds moving averages.
const TELLING_REGIONS: usize = 20;

/// Reads and cleans the case file at `path`, working out its layout as the program does when given
/// no flags.
///
/// # Errors
/// If the file cannot be read, could be read in more than one way, or has several diseases.
pub fn read_cases(path: impl AsRef<std::path::Path>) -> Result<Dataset, InputError> {
    let path = path.as_ref();
    let bytes = source::read(path)?;
    let file = AmbiguityResolver::weigh(&bytes, &TableOptions::default(), &CaseOptions::default())
        .into_file();
    file.and_then(|file| Ok(with_reporting(&file, build_dataset(&file, None)?)))
        .map_err(|error| error.in_file(path))
}

/// A case file, and its cleaned series on one date.
#[derive(Debug, Clone)]
pub struct Cases {
    /// The reports before cleaning.
    pub file: Arc<CaseFile>,
    /// The cleaned series.
    pub data: Arc<Dataset>,
    delays: Arc<OnceLock<Arc<FittedDelays>>>,
}

impl Cases {
    /// The series `data` of `file`.
    pub fn new(file: Arc<CaseFile>, data: Dataset) -> Self {
        Self {
            data: Arc::new(with_reporting(&file, data)),
            delays: Arc::default(),
            file,
        }
    }

    /// Reads a case file's bytes, with none of its earlier editions.
    #[cfg(any(test, feature = "maintenance"))]
    pub fn parse(bytes: &[u8], settings: &Settings) -> Result<Self, InputError> {
        let source = &settings.cases;
        let file = AmbiguityResolver::weigh(bytes, &source.format, &source.columns).into_file()?;
        let data = build_dataset(&file, source.columns.as_of)?;
        Ok(Self::new(Arc::new(file), data))
    }

    /// The people of `region`, or else of all its regions, if it is a line list and they were wanted.
    pub fn cohort(&self, region: Option<&Region>) -> Option<Cohort<'_>> {
        let list = self.file.line_list()?;
        let (_, last) = self.data.span;
        // Follow-up may go on after the last case.
        let is_whole = list
            .known_by(list.last_day)
            .all(|person| person.known <= last);
        Some(Cohort {
            list,
            today: if is_whole {
                last.max(list.last_day)
            } else {
                last
            },
            has: Box::new(self.file.has_person(region.map(|region| region.node))),
        })
    }

    /// The delays that its people show. The first call fits them.
    pub fn delays(&self, settings: &Settings) -> &Arc<FittedDelays> {
        let fit = |cohort: Cohort| FittedDelays::fit(&cohort, settings);
        self.delays
            .get_or_init(|| Arc::new(self.cohort(None).map(fit).unwrap_or_default()))
    }

    /// Whether final counts can be given: its delays are known, or it is said to have none.
    pub fn has_nowcast(&self) -> bool {
        let lateness = self.data.regions[0].lateness;
        lateness.is_known() || lateness == Lateness::Ignored
    }

    /// The same file as it stood on an earlier `date`, if it had any counts by then.
    pub fn on(&self, date: NaiveDate) -> Option<Self> {
        Some(Self::new(
            self.file.clone(),
            dataset_to(&self.file, date).ok()?,
        ))
    }

    /// The same with only the region called `name`.
    pub fn region_on(&self, name: &str, date: NaiveDate) -> Option<Self> {
        Some(Self::new(
            self.file.clone(),
            region_on(&self.file, name, date)?,
        ))
    }
}

/// `data` with what the whole of its `file` tells of reporting: its delays, and its holidays.
fn with_reporting(file: &CaseFile, mut data: Dataset) -> Dataset {
    allow_for_averaging(file, &mut data);
    learn_precisions(&mut data);
    allow_for_delays(file, &mut data);
    let smallest = data.regions.par_iter().filter(|region| !region.is_parent);
    let common_dips = common_dips::find(smallest.filter_map(Region::series), data.span);
    let mut shared = None;
    for series in data
        .regions
        .iter_mut()
        .flat_map(|region| &mut region.series)
    {
        let holidays = shared.get_or_insert_with(|| {
            Arc::new(Holidays {
                stated: series.holidays().stated.clone(),
                common_dips: common_dips.clone(),
            })
        });
        series.set_holidays(holidays.clone());
    }
    data
}

/// Takes the daily values of `data` for a moving average, if its header says so or they show it.
fn allow_for_averaging(file: &CaseFile, data: &mut Dataset) {
    if data.cadence != Cadence::Daily || file.counts() == Counts::Cumulative {
        return;
    }
    let smallest = data.regions.iter().filter(|region| !region.is_parent);
    let telling = smallest.step_by(data.regions.len() / TELLING_REGIONS + 1);
    let values: Vec<&[f64]> = telling.map(Region::as_reported).collect();
    let Some(days) = file
        .moving_window()
        .or_else(|| moving_average::window(&values))
    else {
        return;
    };
    data.notes.warn(format!(
        "The values are a {days}-day moving average, so the adaptive R_t and the forecast use one \
         in {days}. The papers' methods take them all, and their ranges are too narrow."
    ));
    for series in data
        .regions
        .iter_mut()
        .flat_map(|region| &mut region.series)
    {
        series.take_as_moving_average(days);
    }
}

/// Gives each rate in `data` the effective cases that its noise shows.
fn learn_precisions(data: &mut Dataset) {
    if !data.unit().is_rate() {
        return;
    }
    data.regions.par_iter_mut().for_each(|region| {
        if let Ok(series) = &mut region.series {
            let reports = series.observations();
            let values: Vec<f64> = reports
                .iter()
                .filter_map(|seen| seen.count.midpoint())
                .collect();
            series.scale_precision(precision::estimate(&values));
        }
    });
}

/// The effective cases of a report of `region` in which the file has a 1.
fn cases_per_unit(region: &Region, cadence: Cadence) -> f64 {
    region.unit().amount(1.0, cadence.days()).recip()
}

/// Gives the last counts of each region of `data` their reporting fractions.
fn allow_for_delays(file: &CaseFile, data: &mut Dataset) {
    let Dataset {
        regions,
        delays,
        cadence,
        ..
    } = data;
    let usual_scale = sample::median(
        regions
            .iter()
            .map(|region| cases_per_unit(region, *cadence)),
    );
    let whole = delays.triangle(file, None).map(|triangle| {
        (
            ChainLadder::learn(triangle.clone().times(usual_scale), None),
            triangle,
        )
    });
    let fractions_by_age = |node: usize, scale: f64| match (&whole, delays.lateness) {
        (Some((ladder, whole)), _) => match delays.triangle(file, Some(node)) {
            Some(own) if own != *whole => ChainLadder::learn(own.times(scale), Some(ladder))
                .shares()
                .to_vec(),
            _ => ladder.shares().to_vec(),
        },
        (None, Lateness::Stated(delay)) => delay.shares(*cadence),
        _ => Vec::new(),
    };
    let truncated_from = whole.as_ref().and_then(|(ladder, _)| ladder.truncated_from);
    regions.par_iter_mut().for_each(|region| {
        let scale = cases_per_unit(region, *cadence);
        let Ok(series) = &mut region.series else {
            return;
        };
        let age = delays.age(region.days_behind / cadence.days());
        // A share of visits is no lower for resting on fewer of them.
        let tail = if series.unit().is_rate() {
            Tail::AsStated
        } else {
            delays.tail(age, *cadence)
        };
        let mut fractions = fractions_by_age(region.node, scale);
        // Editions tell nothing of a week in mid-course.
        if let (Tail::RunningWeek, Some(newest)) = (tail, fractions.first_mut()) {
            *newest = ReportingFraction::WHOLE;
        }
        let undated = delays.undated_by_age(file, region.node);
        series.set_lateness(
            fractions.get(age..).unwrap_or_default(),
            undated.get(age..).unwrap_or_default(),
            tail,
        );
        if let Some(truncated_from) = truncated_from {
            series.disregard_all_but_last(truncated_from.saturating_sub(age));
        }
    });
}

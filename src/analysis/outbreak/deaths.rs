//! A file's deaths, from its people or from a column of counts, and each region's fatality ratio.

use crate::analysis::cases::Cases;
use crate::analysis::delays::Cohort;
use crate::analysis::fits::Fitted;
use crate::analysis::settings::Settings;
use crate::input::cases::{Companion, Region};
use crate::input::line_list::{CaseOutcome, Milestone, Person};
use crate::model::fatality::{DeathDelay, Fatality, Mortality, Ratio};
use crate::model::flags::Flags;
use crate::model::forecasting::Paths;
use crate::model::series::shift;
use crate::stats::sample::{self, Spread};
use crate::text::counted;
use chrono::NaiveDate;
use std::sync::Arc;

/// Dates of death tell the delay from so many, and overrule a stated one from the second number.
const FEWEST_DATED: usize = 5;
const OVERRULING_DATED: usize = 20;
/// Counts of deaths tell it from so many.
const FEWEST_COUNTED: f64 = 30.0;
/// Outcomes are missing if over this share is blank, among the cases that have had so many of their deaths.
const MOST_BLANK: f64 = 0.2;
const SETTLED: f64 = 0.9;

/// The delay to death, with where it came from in a few words.
#[derive(Debug)]
struct KnownDelay {
    delay: DeathDelay,
    origin: String,
}

/// A file that has deaths.
pub struct Deaths<'a> {
    cases: &'a Cases,
    delay: Option<Arc<KnownDelay>>,
}

impl<'a> Deaths<'a> {
    /// Whether `cases` have any column of deaths.
    pub(super) fn are_in(cases: &Cases) -> bool {
        let is_counted = cases
            .data
            .regions
            .iter()
            .any(|region| region.companion(Companion::Deaths).is_some());
        is_counted && !cases.data.unit().is_rate()
            || cases.file.line_list().is_some_and(|list| list.has_outcomes)
    }

    /// Those of `cases`, with the delay that they or the `settings` tell.
    pub fn find(cases: &'a Cases, settings: &Settings) -> Option<Self> {
        if !Self::are_in(cases) {
            return None;
        }
        let stated = settings.outbreak.death_delay.map(|stated| KnownDelay {
            delay: DeathDelay::stated(stated),
            origin: "given".into(),
        });
        let mut deaths = Self { cases, delay: None };
        let delay = match cases.cohort(None) {
            Some(cohort) => from_dates(
                &cohort,
                if stated.is_some() {
                    OVERRULING_DATED
                } else {
                    FEWEST_DATED
                },
            )
            .or(stated),
            None => stated.or_else(|| deaths.delay_between_curves()),
        };
        deaths.delay = delay.map(Arc::new);
        Some(deaths)
    }

    /// The delay that the region with the most deaths shows.
    fn delay_between_curves(&self) -> Option<KnownDelay> {
        let total = |counts: &Mortality| counts.deaths.iter().sum::<f64>();
        let all = self
            .cases
            .data
            .regions
            .iter()
            .filter_map(|region| self.counted(region));
        let counts = all.max_by(|a, b| total(a).total_cmp(&total(b)))?;
        (total(&counts) >= FEWEST_COUNTED && !self.cases.file.has_report_dates()).then(|| {
            KnownDelay {
                delay: DeathDelay::from_curves(&counts.cases, &counts.deaths),
                origin: "from how the deaths follow the cases".into(),
            }
        })
    }

    fn delay(&self) -> Option<&DeathDelay> {
        self.delay.as_ref().map(|known| &known.delay)
    }

    /// The delay's mean and its origin, or how to give one.
    pub fn sentence(&self) -> String {
        describe(self.delay.as_deref())
    }

    /// The counts of `region` as the file has them, as far as it has its deaths.
    fn counted(&self, region: &Region) -> Option<Mortality> {
        let deaths = region.companion(Companion::Deaths)?;
        let periods: Vec<_> = region
            .lines()
            .zip(deaths)
            .take_while(|(_, deaths)| !deaths.is_nan())
            .collect();
        let length = self.cases.data.cadence.days();
        let mut counts = Mortality::none(
            shift(periods.first()?.0.date, 1 - length as i64),
            periods.last()?.0.date,
        );
        for day in 0..counts.cases.len() {
            let (line, deaths) = periods[day / length];
            counts.cases[day] = line.reported.unwrap_or(0.0) / length as f64;
            if self.cases.file.has_report_dates() {
                counts.add_undated_deaths(day, deaths / length as f64, self.delay());
            } else {
                counts.deaths[day] += deaths / length as f64;
            }
        }
        Some(counts)
    }

    /// The counts of those in `cohort` who are `wanted`. One with only a report date was as late as the others.
    fn listed(&self, cohort: &Cohort, wanted: impl Fn(&Person) -> bool) -> Mortality {
        let lateness = cohort
            .persons()
            .filter_map(|person| Some((person.known - person.date?).num_days() as f64));
        let lateness = sample::mean_of_known(lateness).unwrap_or(0.0).round() as i64;
        let (start, _) = self.cases.data.span;
        let mut counts = Mortality::none(start, cohort.today);
        // A death without a date may have been on any day that the file has reached.
        let mut undated = Mortality::none(start, cohort.today.max(cohort.list.last_day));
        for person in cohort.persons().filter(|person| wanted(person)) {
            let day = counts.day_of(person.date.unwrap_or(shift(person.known, -lateness)));
            counts.cases[day] += f64::from(person.cases);
            match person.on(Milestone::Death) {
                Some(death) if death > cohort.today => {}
                Some(death) => {
                    let day = counts.day_of(death).max(day);
                    counts.deaths[day] += person.deaths();
                }
                None if person.deaths() > 0.0 => {
                    undated.add_undated_deaths(day, person.deaths(), self.delay())
                }
                None => {}
            }
        }
        for (deaths, more) in counts.deaths.iter_mut().zip(undated.deaths) {
            *deaths += more;
        }
        counts
    }

    /// Whether many of `cohort` should have an outcome by now, and have none, where others are said to live.
    fn lacks_outcomes(&self, cohort: &Cohort) -> bool {
        let days = self
            .delay()
            .map_or(0, |delay| delay.central().quantile(SETTLED));
        let settled = || {
            cohort
                .persons()
                .filter(|person| person.known <= shift(cohort.today, -(days as i64)))
        };
        let with = |outcome: CaseOutcome| {
            settled().filter(|person| person.outcome == outcome).count() as f64
        };
        with(CaseOutcome::Alive) > 0.0
            && with(CaseOutcome::Unknown) > MOST_BLANK * settled().count() as f64
    }

    /// Today's ratio among those in `cohort` who are `wanted`.
    pub(super) fn among(&self, cohort: &Cohort, wanted: impl Fn(&Person) -> bool) -> Option<Ratio> {
        Fatality::new(&self.listed(cohort, wanted), self.delay())
            .by_day()
            .pop()
    }

    /// The ratio of `region`, unless the file has no deaths for it, or for one of its parts.
    pub fn of_region(&self, region: &Region) -> Option<CaseFatality> {
        let (counts, lacks_outcomes) = match self.cases.cohort(Some(region)) {
            Some(cohort) => (self.listed(&cohort, |_| true), self.lacks_outcomes(&cohort)),
            None => (self.counted(region)?, false),
        };
        let by_day = Fatality::new(&counts, self.delay()).by_day();
        let mut today = *by_day.last()?;
        today.flags |= Flags::MISSING_OUTCOMES.when(lacks_outcomes);
        Some(CaseFatality {
            today,
            by_day,
            ahead: Vec::new(),
            counts,
            delay: self.delay.clone(),
        })
    }
}

/// The delay that the dates of death in `cohort` show, if it has the `fewest` of them.
fn from_dates(cohort: &Cohort, fewest: usize) -> Option<KnownDelay> {
    cohort.list.dated_by?;
    let dated = |person: &Person| {
        let death = person
            .on(Milestone::Death)
            .filter(|death| *death <= cohort.today)?;
        let [days, longest] =
            [death, cohort.today].map(|end| Some((end - person.date?).num_days().max(0) as usize));
        Some((days?, longest?, person.deaths()))
    };
    let deaths: Vec<_> = cohort.persons().filter_map(dated).collect();
    (deaths.len() >= fewest).then(|| KnownDelay {
        origin: format!("from {}", counted(deaths.len(), "death")),
        delay: DeathDelay::from_deaths(deaths.into_iter()),
    })
}

fn describe(delay: Option<&KnownDelay>) -> String {
    match delay {
        Some(KnownDelay { delay, origin }) => format!(
            "From a case's date to death: mean {:.1} days ({origin}).",
            delay.mean()
        ),
        None => "Too few deaths tell the delay to death; give --death-delay.".into(),
    }
}

/// How deadly the disease is in one region.
#[derive(Debug, Clone)]
pub struct CaseFatality {
    pub today: Ratio,
    pub by_day: Vec<Ratio>,
    /// The last day and the deaths of each week to come, once they have been asked for.
    pub ahead: Vec<(NaiveDate, Spread)>,
    counts: Mortality,
    delay: Option<Arc<KnownDelay>>,
}

impl CaseFatality {
    /// Forecasts the deaths of `own`, whose cases will follow `paths`. There is no forecast without a
    /// ratio, or where the deaths end on another day than the cases.
    pub fn look_ahead(&mut self, own: Fitted, paths: &Paths, seed: u64) {
        let series = own.series;
        if self.today.adjusted.is_none() || self.counts.end() != series.end() {
            return;
        }
        let filling_up = series.first_provisional()..series.len();
        let unreported = filling_up.map(|day| {
            (own.fit.cases(day..day + 1) - self.counts.cases[self.counts.day_of(series.date(day))])
                .max(0.0)
        });
        let fatality = Fatality::new(&self.counts, self.delay.as_ref().map(|known| &known.delay));
        let weeks = fatality.forecast(&unreported.collect::<Vec<_>>(), paths, seed);
        self.ahead = (1..)
            .map(|week| shift(series.end(), 7 * week))
            .zip(weeks)
            .collect();
    }

    /// The ratio as it stood on `date`.
    pub fn on(&self, date: NaiveDate) -> Option<&Ratio> {
        self.by_day
            .get(usize::try_from((date - self.counts.start).num_days()).ok()?)
    }

    /// The deaths of the week so many weeks `back` from its last.
    pub fn week(&self, back: usize) -> f64 {
        self.counts.deaths.iter().rev().skip(7 * back).take(7).sum()
    }

    /// The delay's mean and its origin, or how to give one.
    pub fn basis(&self) -> String {
        describe(self.delay.as_deref())
    }
}

//! Everything about one region: each method's R_t, and the days ahead under each scenario.

use super::capacity::Capacities;
use super::contain::contained;
use super::family::Family;
use super::inputs::Snapshot;
use super::nowcast::{Period, last_periods};
use super::settings::{Settings, WINDOWS, WhatIf};
use super::status::Status;
use crate::input::cases::{Flags, Region};
use crate::model::observation::Remark;
use crate::model::outlook::Outcome;
use crate::model::outlook::capacity::{Demand, Resource};
use crate::model::outlook::forecast::can_forecast;
use crate::model::outlook::projection::Projection;
use crate::model::reporting::Course;
use crate::model::rt::overall::{self, Overall, overall};
use crate::model::rt::{Doubts, Estimate, Method};
use crate::model::serial::SerialInterval;
use crate::model::series::Series;
use chrono::NaiveDate;
use rayon::prelude::*;
use std::sync::Arc;

/// One method's R_t over time.
#[derive(Debug, Clone)]
pub struct Curve {
    /// The method.
    pub method: Method,
    /// The window in days, which some methods ignore.
    pub window: usize,
    /// The estimates, in order.
    pub estimates: Vec<Estimate>,
}

impl Curve {
    /// The method's name, with the window where one applies.
    pub fn label(&self) -> String {
        self.method.label(self.window)
    }

    /// The estimates with the lowest and the highest mean, among those that are not doubtful, and the latest of all.
    pub fn summary(&self) -> [Option<&Estimate>; 3] {
        let sound = || {
            self.estimates
                .iter()
                .filter(|estimate| !estimate.is_doubtful())
        };
        [
            sound().min_by(|a, b| a.mean.total_cmp(&b.mean)),
            sound().max_by(|a, b| a.mean.total_cmp(&b.mean)),
            self.estimates.last(),
        ]
    }
}

/// What the past shows.
#[derive(Debug, Clone)]
pub struct History {
    /// The region's series.
    pub series: Series,
    /// Every method, with each window where one applies.
    pub curves: Vec<Curve>,
    /// Overall R for the usual periods.
    pub overall: Vec<Overall>,
    /// The periods that are still filling up, oldest first.
    pub provisional: Vec<Period>,
    /// Whether their final counts can be estimated.
    pub has_nowcast: bool,
    /// The last day of each period that the models pass over as a backlog.
    spikes: Vec<NaiveDate>,
    /// The same of each whose dip is put down to a holiday, stated or suspected.
    holidays: Vec<NaiveDate>,
}

impl History {
    fn of(family: &Family, position: usize, series: &Series) -> Self {
        let (region, interval) = (family.region(position), family.interval());
        let windows = |method: &Method| {
            if method.window(0).is_some() {
                &WINDOWS[..]
            } else {
                &WINDOWS[..1]
            }
        };
        let wanted: Vec<(Method, usize)> = Method::ALL
            .iter()
            .flat_map(|method| windows(method).iter().map(|window| (*method, *window)))
            .collect();
        let curve = |(method, window): (Method, usize)| Curve {
            method,
            window,
            estimates: method.estimate(series, interval, window),
        };
        let (mut curves, parent): (Vec<Curve>, _) = rayon::join(
            || wanted.into_par_iter().map(curve).collect(),
            || family.parents_history(position),
        );
        for curve in curves
            .iter_mut()
            .filter(|curve| curve.method == Method::ADAPTIVE)
        {
            family.pool(position, &mut curve.estimates, &parent);
        }
        let flagged = |flag: Flags| {
            region
                .flagged()
                .filter(move |(_, flags)| flags.contains(flag))
                .map(|(date, _)| date)
        };
        let course = Course::recent(series);
        let suspected = course
            .observations
            .iter()
            .filter(|seen| seen.remark == Some(Remark::Holiday));
        let suspected = suspected.map(|seen| series.date(course.start + seen.days.end - 1));
        Self {
            series: series.clone(),
            curves,
            provisional: last_periods(series, series.len() - series.first_provisional()),
            has_nowcast: region.lateness.is_known(),
            spikes: flagged(Flags::SPIKE).collect(),
            holidays: flagged(Flags::HOLIDAY).chain(suspected).collect(),
            overall: overall::Period::USUAL
                .iter()
                .filter_map(|period| overall(series, interval, *period))
                .collect(),
        }
    }

    /// The period that holds `date`, if it is still filling up.
    pub fn provisional_on(&self, date: NaiveDate) -> Option<&Period> {
        self.provisional
            .iter()
            .find(|period| self.is_in_period(date, period.date))
    }

    /// Whether the count of `date` is passed over as a backlog.
    pub fn is_spike(&self, date: NaiveDate) -> bool {
        self.spikes
            .iter()
            .any(|last| self.is_in_period(date, *last))
    }

    /// Whether the count of `date` is taken to be lowered by a holiday.
    pub fn is_holiday(&self, date: NaiveDate) -> bool {
        self.holidays
            .iter()
            .any(|last| self.is_in_period(date, *last))
    }

    fn is_in_period(&self, date: NaiveDate, last: NaiveDate) -> bool {
        (0..self.series.cadence().days() as i64).contains(&(last - date).num_days())
    }

    /// The curve of `method` over `window` days, one of [`WINDOWS`].
    pub fn curve(&self, method: Method, window: usize) -> &Curve {
        let is_it = |curve: &&Curve| {
            curve.method == method && method.window(curve.window) == method.window(window)
        };
        self.curves.iter().find(is_it).unwrap_or(&self.curves[0])
    }
}

/// A projection under each scenario.
#[derive(Debug, Clone)]
pub struct Projected {
    /// R before any cut.
    pub r: f64,
    /// Reasons not to rely on that R.
    pub doubts: Doubts,
    /// The most cases a day is expected to have.
    pub cap: f64,
    /// No cut, then each cut.
    pub outcomes: Vec<Outcome>,
}

impl Projected {
    /// `None` if the source of R has no estimate.
    pub fn of(
        series: &Series,
        interval: &SerialInterval,
        what_if: &WhatIf,
        settings: &Settings,
    ) -> Option<Self> {
        let projection =
            Projection::new(series, interval, what_if.projection, settings.simulation)?;
        let outcomes = what_if
            .scenarios()
            .into_par_iter()
            .map(|scenario| projection.run(scenario))
            .collect();
        Some(Self {
            r: projection.r,
            doubts: projection.doubts,
            cap: projection.cap,
            outcomes,
        })
    }

    /// What the reader must be told before trusting it, if anything.
    pub fn caution(&self) -> Option<String> {
        let capped = self.outcomes.iter().any(|outcome| outcome.capped);
        let cap = capped.then(|| {
            format!(
                "growth meets the cap of {} cases a day",
                crate::text::grouped(self.cap)
            )
        });
        let cautions: Vec<String> = self
            .doubts
            .reason()
            .map(|reason| format!("its R is doubtful ({reason})"))
            .into_iter()
            .chain(cap)
            .collect();
        (!cautions.is_empty()).then(|| cautions.join("; "))
    }
}

/// What is likely in one region.
#[derive(Debug, Clone)]
pub struct Likely {
    /// No cut, then each cut.
    pub outcomes: Vec<Outcome>,
    /// What it leans on, in a sentence.
    pub basis: String,
    /// The cases that it follows.
    course: Course,
}

impl Likely {
    /// The forecast of the region at `position` in `family`, whose `series` this is.
    pub fn of(
        family: &Family,
        position: usize,
        series: &Series,
        what_if: &WhatIf,
        settings: &Settings,
    ) -> Self {
        let present = family.present(position, series);
        let forecast = family.forecast(position, series, &present, settings.simulation);
        let outcomes = what_if
            .scenarios()
            .into_par_iter()
            .map(|scenario| forecast.run(scenario))
            .collect();
        Self {
            outcomes,
            basis: forecast.basis(),
            course: present.course,
        }
    }

    /// For each scenario, the demand for each of `resources` in `region`.
    pub fn surge(
        &self,
        region: &Region,
        resources: &[Resource],
        available: Capacities,
        settings: &Settings,
    ) -> Vec<Vec<Demand>> {
        let seed = settings.simulation.seed;
        let demands = |outcome: &Outcome| {
            settings.capacity.demands(
                region,
                &self.course,
                &outcome.paths,
                resources,
                available,
                seed,
            )
        };
        self.outcomes.par_iter().map(demands).collect()
    }
}

/// A usable region's past and future.
#[derive(Debug, Clone)]
pub struct Results {
    /// Its past.
    pub history: Arc<History>,
    /// What is likely.
    pub forecast: Likely,
    /// What if R stays put.
    pub projected: Option<Projected>,
}

/// One region of one snapshot.
#[derive(Debug, Clone)]
pub struct Detail {
    /// What it rests on.
    pub snapshot: Snapshot,
    /// The region's position.
    pub index: usize,
    /// The assumptions about the days ahead.
    pub what_if: WhatIf,
    /// Today's line.
    pub status: Status,
    /// Everything else, or why there is nothing.
    pub results: Result<Results, String>,
}

impl Detail {
    /// Works out region `index`, keeping the past from `earlier` if only the assumptions changed.
    pub fn of(
        snapshot: &Snapshot,
        index: usize,
        what_if: &WhatIf,
        settings: &Settings,
        earlier: Option<&Self>,
    ) -> Self {
        let (region, interval) = (
            &snapshot.cases.data.regions[index],
            &snapshot.serial.interval,
        );
        let family = snapshot.family();
        let known = earlier
            .filter(|earlier| earlier.snapshot.is(snapshot) && earlier.index == index)
            .and_then(|earlier| earlier.results.as_ref().ok());
        let compute = |series: &Series| {
            let history = || {
                known.map_or_else(
                    || Arc::new(History::of(family, index, series)),
                    |known| known.history.clone(),
                )
            };
            let ahead = || {
                rayon::join(
                    || Likely::of(family, index, series, what_if, settings),
                    || Projected::of(series, interval, what_if, settings),
                )
            };
            let (history, (forecast, projected)) = rayon::join(history, ahead);
            Results {
                history,
                forecast,
                projected,
            }
        };
        let results = region
            .series
            .as_ref()
            .map_err(Clone::clone)
            .and_then(|series| {
                can_forecast(series)?;
                contained(|| compute(series))
            });
        Self {
            snapshot: snapshot.clone(),
            index,
            what_if: what_if.clone(),
            status: Status::of(family, index, settings.simulation),
            results,
        }
    }

    /// The region as read.
    pub fn region(&self) -> &Region {
        &self.snapshot.cases.data.regions[self.index]
    }

    /// For each scenario of the forecast, the demand for each resource that the user has asked about. Empty if there
    /// is none, or the region cannot be used.
    pub fn surge(&self, settings: &Settings) -> Vec<Vec<Demand>> {
        let wanted = settings.capacity.wanted();
        let Some(results) = self.results.as_ref().ok().filter(|_| !wanted.is_empty()) else {
            return Vec::new();
        };
        let available = settings
            .capacity
            .resolve(&self.snapshot.cases.data, settings.region.as_deref())
            .0[self.index];
        contained(|| {
            results
                .forecast
                .surge(self.region(), &wanted, available, settings)
        })
        .unwrap_or_default()
    }
}

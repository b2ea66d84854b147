//! One region's past: R_t by each method, and the days that are not taken at face value.

use super::family::Family;
use super::nowcast::{Period, last_periods};
use super::settings::WINDOWS;
use crate::input::cases::Flags;
use crate::model::observation::Remark;
use crate::model::reporting::Course;
use crate::model::rt::overall::{self, Overall, overall};
use crate::model::rt::{Estimate, Method};
use crate::model::series::Series;
use chrono::NaiveDate;
use rayon::prelude::*;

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

    /// The estimates with the lowest and the highest mean, among those that are not doubtful, and
    /// the latest of all.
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
    /// The past of the region at `position` in `family`, whose `series` this is.
    pub fn of(family: &Family, position: usize, series: &Series) -> Self {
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

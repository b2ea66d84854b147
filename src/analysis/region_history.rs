//! One region's past: R_t by each method, and the days that are not taken at face value.

use super::fits::Fitted;
use super::hierarchy::Hierarchy;
use super::nowcast::{NowcastPeriod, last_periods};
use super::settings::WINDOWS;
use crate::model::aberration::{Baseline, BaselineBasis, usual_range};
use crate::model::flags::Flags;
use crate::model::rt::overall::{self, Overall, overall};
use crate::model::rt::{Estimate, Method};
use crate::model::series::{Series, shift};
use chrono::NaiveDate;
use rayon::prelude::*;
use std::collections::BTreeSet;

/// The weeks back to the same week of each earlier year that charts compare with.
const EARLIER_YEARS: [i64; 5] = [52, 104, 157, 209, 261];

/// One method's R_t over time.
#[derive(Debug, Clone)]
pub struct RtCurve {
    /// The method.
    pub method: Method,
    /// The window in days, which some methods ignore.
    pub window: usize,
    /// The estimates, in order.
    pub estimates: Vec<Estimate>,
}

impl RtCurve {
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
pub struct RegionHistory {
    /// The region's series.
    pub series: Series,
    /// The model's trend in each period, in the series' unit.
    trend: Vec<f64>,
    /// Every method, with each window where one applies.
    pub curves: Vec<RtCurve>,
    /// Overall R for the usual periods.
    pub overall: Vec<Overall>,
    /// The periods that are still filling up, oldest first.
    pub provisional: Vec<NowcastPeriod>,
    /// Whether their final counts can be estimated.
    pub has_nowcast: bool,
    /// What is usual for the time of year, where earlier years tell, with the last day of the week
    /// that it was fitted for.
    baseline: Option<(Baseline, NaiveDate)>,
    /// The last day of each period that the models pass over as a backlog.
    spikes: BTreeSet<NaiveDate>,
    /// The same of each whose dip is put down to a holiday, stated or suspected.
    holidays: BTreeSet<NaiveDate>,
}

impl RegionHistory {
    /// The past of `own`.
    pub fn new(hierarchy: &Hierarchy, own: Fitted) -> Self {
        let Fitted {
            region,
            series,
            fit,
            ..
        } = own;
        let over = |period: &overall::OverallPeriod| {
            overall(series, &hierarchy.interval, *period).filter(|_| hierarchy.gives_r)
        };
        let provisional_days = series.len() - series.first_provisional();
        Self {
            series: series.clone(),
            trend: trend_of(own),
            curves: curves(hierarchy, own),
            overall: overall::OverallPeriod::USUAL
                .iter()
                .filter_map(over)
                .collect(),
            provisional: last_periods(series, fit, provisional_days),
            has_nowcast: region.lateness.is_known(),
            baseline: hierarchy
                .baselines()
                .get(own.position)
                .filter(|baseline| baseline.basis == BaselineBasis::Seasons)
                .map(|baseline| (baseline, hierarchy.fits.data.span.1)),
            spikes: flagged_dates(own, Flags::SPIKE),
            holidays: flagged_dates(own, Flags::HOLIDAY),
        }
    }

    /// The model's trend on `date`, in amounts per period. It runs straight between the middles of weeks.
    pub fn trend_on(&self, date: NaiveDate) -> Option<f64> {
        let day = self.series.day_of(date)? as f64;
        let place = ((day + 0.5) / self.series.cadence().days() as f64 - 0.5).max(0.0);
        let before = self.trend.get(place as usize)?;
        let after = self.trend.get(place as usize + 1).unwrap_or(before);
        Some(before + place.fract() * (after - before)).filter(|trend| !trend.is_nan())
    }

    /// Whether earlier years tell what is usual.
    pub fn is_seasonal(&self) -> bool {
        self.baseline.is_some()
    }

    /// The lowest and the highest amount per period that earlier years had in the week of `date`.
    pub fn earlier_years(&self, date: NaiveDate) -> Option<(f64, f64)> {
        let share = match self.series.unit().is_rate() {
            true => 1.0,
            false => self.series.cadence().days() as f64 / 7.0,
        };
        let same_week = |weeks: &i64| {
            let then = shift(date, -7 * weeks);
            let last_day = if self.series.cadence().days() == 1 {
                shift(then, 3)
            } else {
                self.series.period_end(then)
            };
            self.series
                .week_ending(last_day)
                .filter(|amount| !amount.is_nan())
        };
        let amounts = EARLIER_YEARS
            .iter()
            .filter_map(same_week)
            .map(|amount| (share * amount, share * amount));
        amounts.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    }

    /// The amounts between which the period that holds `date` usually lies, if earlier years tell. A
    /// day has a seventh of its week's.
    pub fn usual_range(&self, date: NaiveDate) -> Option<(f64, f64)> {
        let (baseline, last) = self.baseline.as_ref()?;
        let days = self.series.cadence().days();
        let days_back = (*last - date).num_days().div_euclid(days as i64) * days as i64;
        // A week is dated by its last day, and a day stands for the week around it.
        let back = (days_back as f64 - (7 - days) as f64 / 2.0) / 7.0;
        let [lower, upper] = usual_range(baseline, back)?
            .map(|week| self.series.unit().amount(week * days as f64 / 7.0, days));
        Some((lower, upper))
    }

    /// The period that holds `date`, if it is still filling up.
    pub fn provisional_on(&self, date: NaiveDate) -> Option<&NowcastPeriod> {
        let last = self.series.period_end(date);
        self.provisional.iter().find(|period| period.date == last)
    }

    /// Whether the count of `date` is passed over as a backlog.
    pub fn is_spike(&self, date: NaiveDate) -> bool {
        self.spikes.contains(&self.series.period_end(date))
    }

    /// Whether the count of `date` is taken to be lowered by a holiday.
    pub fn is_holiday(&self, date: NaiveDate) -> bool {
        self.holidays.contains(&self.series.period_end(date))
    }

    /// The curve of `method` over `window` days, one of [`WINDOWS`].
    pub fn curve(&self, method: Method, window: usize) -> &RtCurve {
        let is_it = |curve: &&RtCurve| {
            curve.method == method && method.window(curve.window) == method.window(window)
        };
        self.curves.iter().find(is_it).unwrap_or(&self.curves[0])
    }
}

/// Every method, with each window where one applies.
fn methods_and_windows() -> Vec<(Method, usize)> {
    let mut all = Vec::new();
    for method in Method::ALL.iter() {
        let has_window = method.window(0).is_some();
        let windows = if has_window {
            &WINDOWS[..]
        } else {
            &WINDOWS[..1]
        };
        all.extend(windows.iter().map(|window| (*method, *window)));
    }
    all
}

/// The curves of `own`.
fn curves(hierarchy: &Hierarchy, own: Fitted) -> Vec<RtCurve> {
    let curve = |(method, window): (Method, usize)| RtCurve {
        method,
        window,
        estimates: if !hierarchy.gives_r {
            Vec::new()
        } else if method == Method::ADAPTIVE {
            hierarchy.estimates(own, own.series.len())
        } else {
            method.estimate(own.series, &hierarchy.interval, window)
        },
    };
    methods_and_windows().into_par_iter().map(curve).collect()
}

/// Before the first count that it uses, the model's trend rests on nothing.
fn trend_of(Fitted { series, fit, .. }: Fitted) -> Vec<f64> {
    let unseen = fit
        .periods
        .iter()
        .take_while(|period| period.observed < 0.5)
        .count();
    let amounts = fit.periods[unseen..]
        .iter()
        .map(|period| series.unit().amount(period.trend.into(), fit.period_days));
    std::iter::repeat_n(f64::NAN, unseen)
        .chain(amounts)
        .collect()
}

fn flagged_dates(own: Fitted, flag: Flags) -> BTreeSet<NaiveDate> {
    let flagged = own.flagged().filter(|(_, flags)| flags.contains(flag));
    flagged.map(|(date, _)| date).collect()
}

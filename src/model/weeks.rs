//! A series as weekly totals, counted back from a day. They are cheap enough to have for a whole
//! file's whole past.

use super::reporting::Course;
use super::series::{Cadence, Series};

/// No week further back than this is of use.
const MOST_WEEKS: usize = 370;

/// A week's last days, whose growth is newer than the week's.
const LAST_DAYS: usize = 3;

/// A week with more unknown days than this is unknown.
const MOST_UNKNOWN_DAYS: usize = 2;

/// The last days that are taken from a course, where there is one.
const COURSE_DAYS: usize = 21;

/// The logarithms of one more than each week's cases, the newest first. NaN where they are unknown.
#[derive(Debug, Clone, Default)]
pub struct Weeks {
    whole: Vec<f64>,
    /// The same of each week's last days. Empty for a weekly series.
    last_days: Vec<f64>,
}

fn total(days: &[f64]) -> f64 {
    let known = || days.iter().filter(|count| !count.is_nan());
    let count = known().count();
    if count + MOST_UNKNOWN_DAYS < days.len() {
        f64::NAN
    } else {
        known().sum::<f64>() * days.len() as f64 / count as f64
    }
}

fn at(values: &[f64], back: usize) -> f64 {
    values.get(back).copied().unwrap_or(f64::NAN)
}

fn replace_newest(values: &mut Vec<f64>, newer: Vec<f64>) {
    let overlap = newer.len().min(values.len());
    values.splice(..overlap, newer);
}

impl Weeks {
    /// The weeks of `series`, without the days at the positions `passed_over`. It ended
    /// `days_behind` the newest.
    pub fn of(
        series: &Series,
        passed_over: impl IntoIterator<Item = usize>,
        days_behind: usize,
    ) -> Self {
        let mut days = series.likely_cases();
        for day in passed_over {
            days[day] = f64::NAN;
        }
        days.resize(days.len() + days_behind.min(7 * MOST_WEEKS), f64::NAN);
        Self::from_days(&days, series.cadence())
    }

    fn from_days(days: &[f64], cadence: Cadence) -> Self {
        let weeks = || days.rchunks_exact(7).take(MOST_WEEKS);
        let of_last_days = |week: &[f64]| week[7 - LAST_DAYS..].iter().sum::<f64>().ln_1p();
        let last_days = match cadence {
            Cadence::Daily => weeks().map(of_last_days).collect(),
            Cadence::Weekly => Vec::new(),
        };
        Self {
            whole: weeks().map(|week| total(week).ln_1p()).collect(),
            last_days,
        }
    }

    /// The same with its last weeks as `course`, which ends with them, has them.
    pub fn brought_up_to(mut self, course: &Course, cadence: Cadence) -> Self {
        let first = course.len().saturating_sub(COURSE_DAYS);
        let recent = Self::from_days(&course.cases[first..], cadence);
        replace_newest(&mut self.whole, recent.whole);
        replace_newest(&mut self.last_days, recent.last_days);
        self
    }

    /// How many weeks it has.
    pub fn len(&self) -> usize {
        self.whole.len()
    }

    /// The level of the week so many weeks `back`.
    pub fn level(&self, back: usize) -> f64 {
        at(&self.whole, back)
    }

    /// Its cases.
    pub fn cases(&self, back: usize) -> f64 {
        self.level(back).exp_m1()
    }

    /// Its growth on the week before.
    pub fn growth(&self, back: usize) -> f64 {
        self.level(back) - self.level(back + 1)
    }

    /// The same of its last days alone.
    pub fn latest_growth(&self, back: usize) -> f64 {
        at(&self.last_days, back) - at(&self.last_days, back + 1)
    }
}

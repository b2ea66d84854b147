//! One region's cleaned series, beside what the file says of it.

use crate::input::cases::late::Lateness;
use crate::input::cases::options::Companion;
use crate::model::flags::Flags;
use crate::model::series::{Cadence, Series, shift};
use crate::model::unit::Unit;
use crate::stats::sample::hash_numbers;
use chrono::NaiveDate;
use std::hash::{Hash, Hasher};

/// One period of one region, as read and as the models get it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PeriodRow {
    /// The period's last day.
    pub date: NaiveDate,
    /// The file's new count.
    pub reported: Option<f64>,
    /// What the models use.
    pub cases: Option<f64>,
    /// What is unusual about it.
    pub flags: Flags,
}

/// One region of a case file.
#[derive(Debug, Clone)]
pub struct Region {
    pub(crate) name: String,
    /// The code that the file has for it, beside its name.
    pub(crate) code: Option<String>,
    /// The cleaned series, or why there is none.
    pub(crate) series: Result<Series, String>,
    /// Whether other regions lie under it.
    pub(crate) is_parent: bool,
    /// Whether it is a total of some of its siblings.
    pub(crate) is_subtotal: bool,
    /// How many regions it lies under.
    pub(crate) depth: usize,
    /// Whether it is the sum of just one region, and so only repeats it.
    pub(crate) is_echo: bool,
    /// By how many days its data end before the file's do.
    pub(crate) days_behind: usize,
    /// What is known of how late its reports come.
    pub(crate) lateness: Lateness,
    /// The last day of its first period.
    pub(super) first: NaiveDate,
    pub(super) cadence: Cadence,
    /// The file's new count in each period; NaN where it has none.
    pub(super) reported: Vec<f64>,
    /// The same in later periods, which too few of its regions have reported for a series.
    pub(super) beyond: Vec<f64>,
    pub(super) flags: Vec<Flags>,
    /// What the last week of its series has beyond the file's counts, where those are lost or
    /// excluded.
    pub(super) filled_last_week: f64,
    /// Each companion column's value in each period; NaN where it has none.
    pub(super) companions: Vec<(Companion, Vec<f64>)>,
    /// Its position among the nodes of its file.
    pub(crate) node: usize,
}

impl Region {
    /// Its levels joined by ` / `, or `All`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its cleaned daily series, unless its rows cannot be used.
    pub fn series(&self) -> Option<&Series> {
        self.series.as_ref().ok()
    }

    /// What its values are of.
    pub(crate) fn unit(&self) -> &Unit {
        self.series().map_or(&Unit::Cases, Series::unit)
    }

    /// Feeds `hasher` all that the models take from it.
    pub(crate) fn digest(&self, hasher: &mut impl Hasher) {
        (
            &self.name,
            self.depth,
            self.is_subtotal,
            self.is_echo,
            self.days_behind,
        )
            .hash(hasher);
        for (_, values) in &self.companions {
            hash_numbers(values, hasher);
        }
        if let Some(series) = self.series() {
            series.digest(hasher);
        }
    }

    /// Whether its data end before the file's do.
    pub(crate) fn is_stale(&self) -> bool {
        self.days_behind > 0
    }

    /// The last day of `period`.
    fn date_of(&self, period: usize) -> NaiveDate {
        shift(self.first, (period * self.cadence.days()) as i64)
    }

    /// Each period, in order.
    pub(crate) fn lines(&self) -> impl DoubleEndedIterator<Item = PeriodRow> + ExactSizeIterator {
        (0..self.reported.len() + self.beyond.len()).map(|i| {
            let date = self.date_of(i);
            if let Some(later) = i.checked_sub(self.reported.len()) {
                let reported = Some(self.beyond[later]).filter(|count| !count.is_nan());
                return PeriodRow {
                    date,
                    reported,
                    cases: None,
                    flags: Flags::INCOMPLETE,
                };
            }
            let cases = self.series().and_then(|series| match self.cadence {
                Cadence::Daily => series.day_of(date).map(|day| series.amount(day..day + 1)),
                Cadence::Weekly => series.week_ending(date),
            });
            let is_given = |count: &f64| !count.is_nan() && !self.flags[i].contains(Flags::HIDDEN);
            PeriodRow {
                date,
                reported: Some(self.reported[i]).filter(is_given),
                cases: cases.filter(|_| !self.flags[i].contains(Flags::PAUSE)),
                flags: self.flags[i],
            }
        })
    }

    /// The file's new count in each period; NaN where it has none.
    pub(crate) fn as_reported(&self) -> &[f64] {
        &self.reported
    }

    /// The amount that the file has for its last seven days.
    pub(crate) fn reported_week(&self) -> f64 {
        let Some(series) = self.series() else {
            return 0.0;
        };
        if series.unit().is_rate() {
            return series.last_week();
        }
        (series.recent_total(7) - self.filled_last_week).max(0.0)
    }

    /// The value of a companion column in each period; NaN where it has none.
    pub(crate) fn companion(&self, wanted: Companion) -> Option<&[f64]> {
        let (_, values) = self.companions.iter().find(|(kind, _)| *kind == wanted)?;
        Some(values)
    }

    /// The dates for which the file has a count.
    pub(crate) fn reported_dates(&self) -> impl Iterator<Item = NaiveDate> {
        self.lines()
            .filter(|line| line.reported.is_some())
            .map(|line| line.date)
    }

    /// A quick test that no date of `earlier` has gone. It may fail where none has.
    pub(crate) fn reports_all_dates_of(&self, earlier: &Self) -> bool {
        let keeps = |(now, before): (&f64, &f64)| before.is_nan() || !now.is_nan();
        self.first == earlier.first
            && self.reported.len() >= earlier.reported.len()
            && self.reported.iter().zip(&earlier.reported).all(keeps)
    }

    /// A companion column's value on each day of its series; NaN where it has none.
    pub(crate) fn companion_by_day(&self, wanted: Companion) -> Option<Vec<f64>> {
        let values = self.companion(wanted)?;
        let series = self.series()?;
        let mut by_day = vec![f64::NAN; series.len()];
        // A weekly value is that of the week's last day. Any opening backlog has no day.
        let last_days = by_day.iter_mut().rev().step_by(self.cadence.days());
        for (day, value) in last_days.zip(values.iter().rev()) {
            *day = *value;
        }
        Some(by_day)
    }

    /// The file's own flags on each period of its series.
    pub(crate) fn flags_by_period(&self) -> &[Flags] {
        let periods = self.series().map_or(0, Series::len) / self.cadence.days();
        &self.flags[self.flags.len() - periods..]
    }
}

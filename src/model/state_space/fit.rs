//! A series' model, fitted: its state and its adjusted cases in every period.

use super::final_count::PredictedCount;
use super::trend::TrendState;
use crate::model::flags::Flags;
use crate::stats::normal::Gaussian;
use std::ops::Range;

/// One day, or one week of a weekly series, given all the reports.
#[derive(Debug, Clone, Copy)]
pub struct SmoothedPeriod {
    /// The cases that the trend has, without the day-of-week effect.
    pub trend: f32,
    /// The variance of its last day's rise over the generation before.
    pub rise_variance: f32,
    /// Its cases: its count as far as that is ordinary and final, and otherwise the model's.
    pub cases: f64,
    /// The probability that some count tells its cases.
    pub observed: f32,
    /// Its count as the file will have it; NaN where it has none.
    pub filed: f32,
    /// What it reports for each unit of the path's incidence: the day-of-week effect, times the
    /// shifts in level so far.
    pub exposure: f32,
    /// Whether a report ends with it.
    pub is_reported: bool,
}

/// One hypothesis about the last day.
#[derive(Debug, Clone, Copy)]
pub struct Component {
    pub probability: f64,
    pub state: TrendState,
    /// Its rise over the generation before, less the mean rise under all hypotheses.
    pub rise: Gaussian,
    /// The last days, whose reports it takes to say nothing, and how far growth has carried the level
    /// over them.
    pub withheld_days: f64,
    pub withheld_rise: f64,
}

/// One day, as the reports up to then had it.
#[derive(Debug, Clone, Copy)]
pub struct Filtered {
    pub state: TrendState,
    /// The posterior means of the overdispersion and of the daily variance of growth.
    pub overdispersion: f64,
    pub process_variance: f64,
    /// The expected number of last days whose reports say nothing, and the level's rise over them.
    pub withheld_days: f64,
    pub withheld_rise: f64,
}

/// A report whose count in the file will still change.
#[derive(Debug, Clone)]
pub struct OpenReport {
    pub days: Range<usize>,
    /// Its final count under each scenario, or under all of them alike.
    pub by_scenario: Vec<PredictedCount>,
    pub may_fall: bool,
}

/// A stated change in how cases are counted, from one `day` on, and its `size` on the log scale.
#[derive(Debug, Clone, Copy)]
pub struct LevelShift {
    pub day: usize,
    pub size: f64,
}

/// The state-space model of one series, fitted.
#[derive(Debug, Clone)]
pub struct StateSpaceFit {
    /// How many days a period has.
    pub period_days: usize,
    /// Whether its reports are samples of a rate.
    pub is_of_samples: bool,
    pub periods: Vec<SmoothedPeriod>,
    /// The periods that have flags, in order.
    pub flags: Vec<(usize, Flags)>,
    /// The state on the last day, as a mixture.
    pub today: Vec<Component>,
    /// The logarithm of each day's incidence, with shifts in level taken out.
    pub path: Vec<f32>,
    pub steps: Vec<LevelShift>,
    /// The filtered state at the end of each week, the newest first.
    pub weeks: Vec<Filtered>,
    /// The reports that are still filling up, and the probabilities of their scenarios.
    pub open: Vec<OpenReport>,
    pub scenario_probabilities: Vec<f64>,
    /// The probability that the last report is a real change, where it is flagged as odd.
    pub real_change: Option<f64>,
    /// What a stated holiday reports of its usual cases.
    pub holiday_share: f64,
}

impl StateSpaceFit {
    /// The factor that turns the cases of `day` into cases as they are counted today.
    pub fn recounting(&self, day: usize) -> f64 {
        let later = self.steps.iter().filter(|step| step.day > day);
        later.map(|step| step.size.exp()).product()
    }

    /// The adjusted cases of `days`, which share their periods' equally.
    pub fn cases(&self, days: Range<usize>) -> f64 {
        let on = |day: usize| self.periods[day / self.period_days].cases;
        days.map(on).sum::<f64>() / self.period_days as f64
    }

    /// How many days it covers.
    pub fn days(&self) -> usize {
        self.periods.len() * self.period_days
    }

    /// The adjusted cases of the week that ends so many days `back` from the last, if it has all
    /// seven days.
    pub fn week_total(&self, back: usize) -> Option<f64> {
        let end = self.days().checked_sub(back)?;
        Some(self.cases(end.checked_sub(7)?..end))
    }

    /// The adjusted cases of each of the last `days` days, or of all that there are.
    pub fn last_days(&self, days: usize) -> Vec<f64> {
        let first = self.days().saturating_sub(days);
        (first..self.days())
            .map(|day| self.cases(day..day + 1))
            .collect()
    }

    /// The standard deviation of the final count of `day`.
    pub fn error_on(&self, day: usize) -> f64 {
        let Some(open) = self.open.iter().rfind(|open| open.days.contains(&day)) else {
            return 0.0;
        };
        let scenarios = self
            .scenario_probabilities
            .iter()
            .zip(open.by_scenario.iter().cycle());
        let count = Gaussian::matching(
            scenarios.map(|(probability, count)| (*probability, count.distribution())),
        );
        count.sd() / open.days.len() as f64
    }

    /// The flags of one `period`.
    pub fn flags_of(&self, period: usize) -> Flags {
        let found = self.flags_within(period..period + 1).first();
        found.map_or(Flags::empty(), |(_, flags)| *flags)
    }

    /// Those of its last period.
    pub fn last_flags(&self) -> Flags {
        self.flags_of(self.periods.len() - 1)
    }

    /// Those of `periods` that have flags.
    pub fn flags_within(&self, periods: Range<usize>) -> &[(usize, Flags)] {
        let before = |period: usize| self.flags.partition_point(|(flagged, _)| *flagged < period);
        &self.flags[before(periods.start)..before(periods.end)]
    }
}

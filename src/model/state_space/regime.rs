//! The alternatives for each report, and their prior probabilities.

use super::design::DesignRow;
use super::trend::{Dynamics, Shock};
use crate::model::holidays::Holiday;
use crate::model::observation::ReportingFraction;

/// How often one kind of odd report comes, and how large it is.
#[derive(Debug, Clone, Copy)]
pub struct Hazard {
    pub probability: f64,
    /// The median size of its departure from the expected count, on the log scale.
    size: f64,
}

/// A backlog, or a short report,
const OUTLIER: Hazard = Hazard {
    probability: 0.01,
    size: 0.7,
};
/// and the same of a count that is still filling up, whose reporting fraction may be off.
const LATE_BACKLOG: Hazard = Hazard {
    probability: 0.06,
    size: 0.35,
};
const LATE_SHORT: Hazard = Hazard {
    probability: 0.2,
    size: 0.35,
};

/// A shift in level and a surge, each of them up or down.
const SHIFT: Hazard = Hazard {
    probability: 0.01,
    size: 0.15,
};
const SURGE: Hazard = Hazard {
    probability: 0.005,
    size: 0.45,
};

/// The density of those sizes at its mode, where their median is 1.
const MODAL_DENSITY: f64 = 0.84;

/// The probability that a day's backlog or short report is followed by another.
const OUTLIER_AGAIN: f64 = 0.42;

/// That of a zero that stands for no report, off the schedule: after a report, and after another.
const SILENT: f64 = 0.01;
const SILENT_AGAIN: f64 = 0.75;

/// However far a surge moves the level, it changes the daily growth rate by less than this.
const FASTEST_SURGE: f64 = 0.25;

/// The probability that a suspected holiday is kept: on its first day, and after a day that was.
const HOLIDAY_KEPT: f64 = 0.5;
const HOLIDAY_STILL_KEPT: f64 = 0.9;

/// That of no report at all on a holiday that is kept.
const HOLIDAY_SILENT: f64 = 0.25;

/// The probability that the next report holds the cases that were withheld, off the schedule,
const CAUGHT_UP: f64 = 0.6;
/// which halves where they are of this many days.
const LONG_ARREARS_DAYS: f64 = 21.0;

/// An odd report is half as likely among this many cases as among many. Among fewer it cannot be
/// told from chance, and matters as little.
const HALF_VISIBLE: f64 = 5.0;

/// A stated step in counting adds twice this variance to the level: once as a report ends after it,
/// and once as a report begins after it.
pub const STEP_VARIANCE: f64 = 0.25;

/// What a report may be.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Regime {
    /// Its own days' cases.
    #[default]
    Ordinary,
    /// The same, lowered by a holiday or raised by the catching up after one.
    Holiday,
    /// Its own days' cases, and those that were withheld before it.
    CatchUp,
    /// Too high, by cases of other days. It says nothing of the state.
    Backlog,
    /// Too low, by cases that a later report may hold.
    Short,
    /// A gap, or a zero that stands for one.
    Silent,
    /// Ordinary, after a lasting shift in the level alone.
    Shift,
    /// Ordinary, after an abrupt change in transmission, which moves both level and growth.
    Surge,
}

impl Regime {
    /// Whether cases are owed after it.
    pub fn withholds(self) -> bool {
        matches!(self, Self::Short | Self::Silent)
    }

    /// Whether its count is taken for its own days' cases.
    pub fn is_at_face_value(self) -> bool {
        matches!(self, Self::Ordinary | Self::Shift | Self::Surge)
    }

    /// How possible it is that it lowers the level of a report of so many `days` by `size`. Cases
    /// already infected still come, so a change in transmission cannot empty a report at once.
    pub fn possibility_of_fall(self, size: f64, days: f64, dynamics: &Dynamics) -> f64 {
        if self != Self::Surge {
            return 1.0;
        }
        let deepest = FASTEST_SURGE * (dynamics.loading + days);
        (1.0 + (size / deepest).powi(6)).recip()
    }

    /// The covariance of the jump that moves the level of a report of so many `days` by `size`.
    pub fn jump(self, size: f64, days: f64, dynamics: &Dynamics) -> Shock {
        let level_variance = size * size;
        if self != Self::Surge {
            return Shock::to_level(level_variance);
        }
        let loading = dynamics.loading + days / 2.0 + size.abs() / FASTEST_SURGE;
        let growth_change = size / loading;
        Shock {
            level_variance,
            covariance: size * growth_change,
            // As much again is independent, or the level would tell the change in growth exactly.
            growth_variance: 2.0 * growth_change * growth_change,
        }
    }
}

impl Hazard {
    /// The same with its probability multiplied by `factor`.
    fn times(self, factor: f64) -> Self {
        Self {
            probability: factor * self.probability,
            ..self
        }
    }

    /// The same, moved this `share` of the way to `other`.
    fn toward(self, other: Self, share: f64) -> Self {
        Self {
            probability: self.probability + share * (other.probability - self.probability),
            size: self.size + share * (other.size - self.size),
        }
    }

    /// The most probability that it has in departures, up and down, that span this `width`.
    fn at_most(self, width: f64) -> f64 {
        self.probability * (MODAL_DENSITY * width / self.size).min(2.0)
    }

    /// The probability of this kind of report with a departure from `low` to `high`.
    ///
    /// Sizes are log-logistic with shape 3. Since every kind has that tail, one report never tells
    /// a backlog from a surge, however large it is (O'Hagan 1979).
    pub fn between(self, [low, high]: [f64; 2]) -> f64 {
        if high <= 0.0 {
            return 0.0;
        }
        let [median, low, high] = [self.size, low.max(0.0), high].map(|size| size.powi(3));
        self.probability * (median / (median + low) - median / (median + high))
    }
}

/// The prior probabilities for one report.
#[derive(Debug, Clone, Copy)]
pub struct Priors {
    /// Of a zero that stands for no report. The others are given that there is one.
    pub silent: f64,
    pub backlog: Hazard,
    pub short: Hazard,
    /// Of each kind of jump, in either direction.
    pub jumps: [(Regime, Hazard); 2],
    /// That holidays have their effect on it, if it is none of those.
    pub holiday: f64,
}

impl Priors {
    /// For `report`, of which this `fraction` is in and so many cases are `expected`, after one of the `previous` regime.
    pub fn new(
        previous: Regime,
        report: &DesignRow,
        fraction: ReportingFraction,
        expected: f64,
    ) -> Self {
        let visibility = |cases: f64| cases / (cases + HALF_VISIBLE);
        let if_low = visibility(expected);
        let either_way = if_low.max(visibility(report.count.midpoint().unwrap_or(0.0)));
        let lateness = fraction.lateness();

        let outlier = |regime: Regime, late: Hazard| {
            let mut hazard = OUTLIER.toward(late, lateness);
            if previous == regime {
                // It is the rarer for a whole week to be odd again.
                hazard.probability = OUTLIER_AGAIN
                    .powf(report.span().sqrt())
                    .max(hazard.probability);
            }
            hazard
        };
        let holiday = match report.holiday {
            None => 0.0,
            Some(effect) if effect.holiday == Holiday::Stated => 1.0,
            Some(_) if previous == Regime::Holiday => HOLIDAY_STILL_KEPT,
            Some(effect) => HOLIDAY_KEPT * f64::from(effect.is_dip),
        };
        let short = outlier(Regime::Short, LATE_SHORT).times(if_low);
        let unscheduled = match previous {
            Regime::Silent => SILENT_AGAIN,
            Regime::Short => short.probability / 2.0,
            _ if report.holiday.is_some_and(|effect| effect.is_dip) => {
                if_low * holiday * HOLIDAY_SILENT
            }
            _ => if_low * SILENT,
        };
        // A jump cannot be told from an error in the reporting fraction.
        let jump = |hazard: Hazard| hazard.times(either_way * (1.0 - lateness));
        Self {
            silent: report.closure + (1.0 - report.closure) * unscheduled,
            backlog: outlier(Regime::Backlog, LATE_BACKLOG),
            short,
            jumps: [(Regime::Surge, jump(SURGE)), (Regime::Shift, jump(SHIFT))],
            holiday,
        }
    }

    /// An upper bound on the probability of this `count` together with any one of the odd regimes.
    pub fn oddest(&self, count: f64) -> f64 {
        let [(_, surge), (_, shift)] = self.jumps;
        // The departures that round to a count span less than its reciprocal.
        let width = count.abs().recip();
        let bounds = [self.backlog, self.short, surge, shift].map(|hazard| hazard.at_most(width));
        bounds.into_iter().fold(0.0, f64::max)
    }

    /// The probability of none of the odd regimes, given that there is a report.
    pub fn regular(&self) -> f64 {
        let jumps: f64 = self
            .jumps
            .iter()
            .map(|(_, hazard)| 2.0 * hazard.probability)
            .sum();
        1.0 - self.backlog.probability - self.short.probability - jumps
    }
}

/// The probability that a report holds what was withheld on so many `days`, which by the schedule
/// were without reports with this mean probability of `closure`.
pub fn catch_up_probability(days: f64, closure: f64) -> f64 {
    let lost_off_schedule = 1.0 - CAUGHT_UP / (1.0 + (days / LONG_ARREARS_DAYS).powi(2));
    1.0 - (1.0 - closure).powi(2) * lost_off_schedule
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::observation::Count;

    #[test]
    fn no_odd_report_is_likelier_than_its_bound() {
        let mut report = DesignRow::gap(0..1);
        for count in [-0.0, 0.0, 1.0, 2.0, 7.0, 40.0, 3000.0] {
            report.count = Count::Exact(count);
            for expected in (-40..100).map(|step| (f64::from(step) / 10.0).exp()) {
                let up = [count, count + 1.0].map(|bound: f64| (bound / (expected + 0.5)).ln());
                let down = [-up[1], -up[0]];
                for previous in [Regime::Ordinary, Regime::Backlog, Regime::Short] {
                    let priors = Priors::new(previous, &report, report.fraction, expected);
                    let jumps = priors
                        .jumps
                        .map(|(_, jump)| jump.between(up) + jump.between(down));
                    let outliers = [priors.backlog.between(up), priors.short.between(down)];
                    for probability in jumps.into_iter().chain(outliers) {
                        assert!(probability <= priors.oddest(count), "{count} of {expected}");
                    }
                }
            }
        }
    }
}

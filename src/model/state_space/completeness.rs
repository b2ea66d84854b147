//! Scenarios for how much of the last counts is in. The filter weighs them like any other regime.

use super::design::DesignRow;
use crate::model::delay::StatedDelay;
use crate::model::observation::ReportingFraction;
use crate::model::series::{Cadence, Series, Tail};

/// A tail that is unfinished by a share that falls geometrically with age.
struct GeometricTail {
    prior: f64,
    /// The share of the last period's cases that is still to come.
    missing: f64,
    /// The factor on that for each period of age.
    decay: f64,
}

const fn shortfall(prior: f64, missing: f64, decay: f64) -> GeometricTail {
    GeometricTail {
        prior,
        missing,
        decay,
    }
}

const FINISHED: &[GeometricTail] = &[shortfall(1.0, 0.0, 0.0)];

/// Where nothing tells whether daily counts are finished,
const DAILY: &[GeometricTail] = &[
    shortfall(0.81, 0.0, 0.0),
    shortfall(0.03, 0.3, 0.3),
    shortfall(0.12, 0.5, 0.73),
    shortfall(0.04, 0.85, 0.75),
];

/// or weekly ones.
const WEEKLY: &[GeometricTail] = &[
    shortfall(0.96, 0.0, 0.0),
    shortfall(0.025, 0.2, 0.2),
    shortfall(0.015, 0.55, 0.4),
];

/// A week that has not ended may have any number of its days.
const RUNNING_WEEK: &[GeometricTail] = &[
    shortfall(0.25, 0.15, 0.0),
    shortfall(0.25, 0.4, 0.0),
    shortfall(0.25, 0.65, 0.0),
    shortfall(0.25, 0.85, 0.0),
];

/// A shortfall's reporting fraction is off by this much for each unit of the odds that a case is
/// still to come.
const SHORTFALL_ERROR: f64 = 0.15;

/// Counts by onset are never finished. These mean delays, in days, are equally likely,
const ONSET_DELAYS: [f64; 5] = [2.0, 3.5, 5.5, 8.0, 12.0];
/// and each has this coefficient of variation.
const ONSET_DELAY_VARIATION: f64 = 0.6;

/// The three-point Gauss-Hermite rule for a standard normal: each node, and its weight.
const GAUSS_HERMITE: [(f64, f64); 3] = [
    (0.0, 2.0 / 3.0),
    (-1.732_050_8, 1.0 / 6.0),
    (1.732_050_8, 1.0 / 6.0),
];

/// The scenarios part at the first count on which they differ by this much.
const NEGLIGIBLE_DIFFERENCE: f64 = 0.01;

/// One way in which the last counts may fall short of their final values.
#[derive(Debug, Clone)]
pub struct TailScenario {
    pub prior: f64,
    /// The position of its speed of reporting.
    pub speed: usize,
    /// By how many of its common errors every known reporting fraction is too high.
    slowness: f64,
    /// The reporting fractions that the file does not show, from the last period backward.
    untold: Vec<ReportingFraction>,
}

impl TailScenario {
    /// Whether it has a tail unfinished that the file does not show to be.
    pub fn is_unfinished(&self) -> bool {
        !self.untold.is_empty()
    }
}

impl GeometricTail {
    /// Its prior probability, and its reporting fractions from the last period backward.
    fn tail(&self) -> (f64, Vec<ReportingFraction>) {
        let by_age =
            std::iter::successors(Some(self.missing), |missing| Some(missing * self.decay));
        let fraction = |missing: f64| {
            ReportingFraction::about(1.0 - missing, SHORTFALL_ERROR * missing / (1.0 - missing))
        };
        let notable = by_age.take_while(|missing| *missing > NEGLIGIBLE_DIFFERENCE);
        (self.prior, notable.map(fraction).collect())
    }
}

/// Each tail that `series` may have, with its prior probability.
fn tails(series: &Series) -> Vec<(f64, Vec<ReportingFraction>)> {
    let by_onset = |mean: f64, age: usize| {
        let sd = ONSET_DELAY_VARIATION * mean;
        let prior = (ONSET_DELAYS.len() as f64).recip();
        let shares = StatedDelay { mean, sd }.shares(series.cadence());
        (prior, shares.into_iter().skip(age).collect())
    };
    let shortfalls = match (series.tail(), series.cadence()) {
        (Tail::Onsets { age }, _) => return ONSET_DELAYS.map(|mean| by_onset(mean, age)).into(),
        (Tail::AsStated, _) => FINISHED,
        (Tail::Untold, Cadence::Daily) => DAILY,
        (Tail::Untold, Cadence::Weekly) => WEEKLY,
        (Tail::RunningWeek, _) => RUNNING_WEEK,
    };
    shortfalls.iter().map(GeometricTail::tail).collect()
}

/// The scenarios of one series.
pub struct TailScenarios {
    pub all: Vec<TailScenario>,
    /// The probability of each speed of reporting. Editions tell that better than the shape of the
    /// curve does, so the counts leave it as it is (a cut; Plummer 2015).
    pub speeds: Vec<f64>,
    /// The position of the first report on which they differ.
    pub fork: usize,
    days: usize,
    period_days: usize,
}

impl TailScenarios {
    pub fn new(series: &Series, reports: &[DesignRow]) -> Self {
        let is_unsure = |report: &DesignRow| report.fraction.common_error > NEGLIGIBLE_DIFFERENCE;
        let first_unsure = reports.iter().position(is_unsure);
        let slownesses = match first_unsure {
            Some(_) => &GAUSS_HERMITE[..],
            None => &[(0.0, 1.0)],
        };
        let tails = tails(series);
        let mut all = Vec::new();
        for (speed, &(slowness, weight)) in slownesses.iter().enumerate() {
            all.extend(tails.iter().map(|(prior, untold)| TailScenario {
                prior: weight * prior,
                speed,
                slowness,
                untold: untold.clone(),
            }));
        }
        let period_days = series.cadence().days();
        let longest_tail = tails
            .iter()
            .map(|(_, untold)| untold.len())
            .max()
            .unwrap_or(0);
        let is_before_any_tail =
            |report: &DesignRow| report.anchor() + longest_tail * period_days < series.len();
        Self {
            all,
            speeds: slownesses.iter().map(|(_, weight)| *weight).collect(),
            fork: reports
                .partition_point(is_before_any_tail)
                .min(first_unsure.unwrap_or(usize::MAX)),
            days: series.len(),
            period_days,
        }
    }

    /// The reporting fraction of `report`, which is at this `position`, under one `scenario`.
    pub fn fraction(
        &self,
        scenario: usize,
        position: usize,
        report: &DesignRow,
    ) -> ReportingFraction {
        if position < self.fork {
            return report.fraction;
        }
        let TailScenario {
            slowness, untold, ..
        } = &self.all[scenario];
        let known = report.fraction.slowed_by(*slowness);
        let age = (self.days - 1 - report.anchor()) / self.period_days;
        untold.get(age).map_or(known, |untold| known.and(*untold))
    }
}

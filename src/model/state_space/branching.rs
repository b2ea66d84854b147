//! One hypothesis meeting the next report: a branch for each regime, with its likelihood.

use super::bank::Measurement;
use super::branches::Branches;
use super::design::DesignRow;
use super::hypothesis::{Hypothesis, StateEstimate, WithheldReports};
use super::poisson::{Quadratic, ln_or_least, peak_probability};
use super::regime::{self, Priors, Regime, STEP_VARIANCE};
use super::row::{bounded_state, mean_process_variance};
use super::trace::{HypothesisKey, TraceNode};
use super::trend::{Dynamics, Shock, TrendState, demographic_variance};
use crate::model::observation::{Count, ReportingFraction};

/// The mean incidence of so many `days` over that of the middle one, or of the earlier of the two in
/// the middle, at this daily `growth`.
fn mean_over_middle(growth: f64, days: u32) -> f64 {
    if days == 1 {
        return 1.0;
    }
    let off_centre = f64::from(days.is_multiple_of(2)) / 2.0;
    let days = f64::from(days);
    let convexity = growth * growth * (days * days - 1.0) / 24.0;
    (growth * off_centre + convexity.min(1.0)).exp()
}

/// One hypothesis meeting the next report, under one scenario.
pub struct Branching<'a> {
    pub hypothesis: &'a Hypothesis,
    /// Its node, and the position of that.
    pub node: &'a TraceNode,
    pub from: usize,
    pub probability: f64,
    pub scenario: usize,
    /// The report's position.
    pub position: usize,
    pub report: &'a DesignRow,
    pub fraction: &'a ReportingFraction,
    pub follows_a_zero: bool,
    pub dynamics: &'a Dynamics,
}

/// The state, predicted to the middle of the days that a report may cover.
struct Prediction {
    hypothesis: Box<Hypothesis>,
    /// The moments of all its filters together, about which the likelihood is expanded.
    state: TrendState,
}

impl Branching<'_> {
    /// Adds a branch for each regime that the report may have.
    pub fn branch(&self, branches: &mut Branches) {
        let previous = self.hypothesis.label.regime;
        if self.report.count == Count::Missing {
            return self.withhold(Regime::Silent, self.probability, 0.0, branches);
        }
        let own = WithheldReports::default().and(self.report, self.fraction.expected, 0.0);
        let expected = own.exposure * self.node.incidence;
        let priors = Priors::new(previous, self.report, *self.fraction, expected);

        let is_zero = self.report.count == Count::Exact(0.0);
        // A silence begins with the first of a run of zeros, or not at all.
        let may_be_silent = !self.follows_a_zero || previous == Regime::Silent;
        let silent = if may_be_silent { priors.silent } else { 0.0 };
        if is_zero {
            self.withhold(Regime::Silent, self.probability * silent, 0.0, branches);
        }
        let reported = self.probability * (1.0 - silent);
        let mut caught_up = 0.0;
        if previous.withholds() && !self.report.is_sample {
            let arrears = self.hypothesis.arrears;
            let days = f64::from(arrears.days);
            caught_up = regime::catch_up_probability(days, arrears.closed_days / days);
            let covered = arrears.and(self.report, self.fraction.expected, 0.0);
            // A zero that ended a silence would be the same as more of it.
            if !is_zero {
                self.branch_covering(covered, reported * caught_up, &priors, branches);
            }
        }
        self.branch_covering(own, reported * (1.0 - caught_up), &priors, branches);
    }

    /// Adds the branches in which the report holds the `covered` days, which has this `probability`.
    fn branch_covering(
        &self,
        covered: WithheldReports,
        probability: f64,
        priors: &Priors,
        branches: &mut Branches,
    ) {
        // No regime makes a count likelier than it is where it is itself the mean.
        let peak_of = |count: f64| peak_probability(count + covered.received);
        let exact_peak = match self.report.count {
            Count::Exact(count) => Some(peak_of(count)),
            _ => None,
        };
        if exact_peak.is_some_and(|peak| !branches.admits(probability * peak)) {
            return;
        }
        let prediction = self.predict(covered, branches.spare());
        let TrendState { level, growth, .. } = prediction.state;
        let in_all = covered.exposure * level.exp();
        let expected = (in_all - covered.received).max(0.0);
        let (count, range_variance) = self.report.count.given_mean(expected);
        let measurement = Measurement {
            level,
            expected: in_all * mean_over_middle(growth, covered.days),
            days: covered.weight,
            variance: self.fraction.own_error.powi(2) + range_variance,
        };
        let total = count + covered.received;
        let catches_up = covered.days as usize > self.report.days.len();
        let or_catch_up = |regime| if catches_up { Regime::CatchUp } else { regime };

        let peak = exact_peak.unwrap_or_else(|| peak_of(count));
        let regular = probability * priors.regular() * peak;
        if priors.holiday < 1.0 {
            let (branch, likelihood) = self.update(
                &prediction,
                total,
                &measurement,
                Shock::default(),
                branches.spare(),
            );
            let probability = regular * (1.0 - priors.holiday) * likelihood;
            self.add(or_catch_up(Regime::Ordinary), probability, branch, branches);
        }
        if let Some(effect) = self.report.holiday.filter(|_| priors.holiday > 0.0) {
            let own_part = self.report.weight / covered.weight;
            let affected = Measurement {
                expected: measurement.expected * effect.factor.powf(own_part),
                variance: measurement.variance + own_part * own_part * effect.variance,
                ..measurement
            };
            let (branch, likelihood) = self.update(
                &prediction,
                total,
                &affected,
                Shock::default(),
                branches.spare(),
            );
            let probability = regular * priors.holiday * likelihood;
            self.add(or_catch_up(Regime::Holiday), probability, branch, branches);
        }

        if !branches.admits(probability * priors.oddest(count)) {
            return branches.recycle(prediction.hypothesis);
        }
        // The departures from the expected count that round to this one, upward and downward.
        let up = [count, count + 1.0].map(|bound| ln_or_least(bound / (expected + 0.5)));
        let down = [-up[1], -up[0]];
        let backlog = probability * priors.backlog.between(up);
        if branches.admits(backlog) {
            let mut branch = branches.spare();
            branch.estimate = prediction.hypothesis.estimate;
            self.add(Regime::Backlog, backlog, branch, branches);
        }
        if count > 0.0 {
            self.withhold(
                Regime::Short,
                probability * priors.short.between(down),
                count,
                branches,
            );
        }
        for (regime, hazard) in priors.jumps {
            let possibility =
                regime.possibility_of_fall(down[0], covered.days.into(), self.dynamics);
            let jumped = probability * (hazard.between(up) + possibility * hazard.between(down));
            if branches.admits(jumped) {
                let jump = regime.jump(up[1], covered.days.into(), self.dynamics);
                let (mut branch, _) =
                    self.update(&prediction, total, &measurement, jump, branches.spare());
                // A jump says nothing of how noisy the series is.
                branch
                    .estimate
                    .bank
                    .weigh_as(&prediction.hypothesis.estimate.bank);
                self.add(regime, jumped, branch, branches);
            }
        }
        branches.recycle(prediction.hypothesis);
    }

    /// The prediction for the `covered` days, in a `spare` hypothesis.
    fn predict(&self, covered: WithheldReports, mut spare: Box<Hypothesis>) -> Prediction {
        let StateEstimate {
            bank, day, steps, ..
        } = &self.hypothesis.estimate;
        let middle = (self.report.days.end - 1 - covered.days as usize / 2).max(*day);
        let step = self.dynamics.over(middle - day);
        // The node of a hypothesis that withholds has been carried on beyond its day.
        let (row, mixture, incidence) = if self.hypothesis.label.regime.withholds() {
            let (row, _) = bank.marginal();
            let mixture = row.collapse();
            (row, mixture, mixture.level.exp())
        } else {
            (self.node.row, self.node.state, self.node.incidence)
        };
        let from_steps = STEP_VARIANCE * (self.report.steps - steps) as f64;
        let shock = Shock::to_level(step.days * demographic_variance(incidence) + from_steps);
        let predicted = &mut spare.estimate;
        predicted
            .bank
            .predict(bank, &step, shock, mixture, row.weight);
        predicted.day = middle;
        predicted.jump = Shock::default();
        let state = mixture.predict(&step, mean_process_variance(row.weight));
        Prediction {
            hypothesis: spare,
            state: bounded_state(state).plus(shock, 1.0),
        }
    }

    /// A `spare` hypothesis with the estimate after a `jump` and this `count`, and the count's
    /// probability as a share of its peak.
    fn update(
        &self,
        prediction: &Prediction,
        count: f64,
        measurement: &Measurement,
        jump: Shock,
        mut spare: Box<Hypothesis>,
    ) -> (Box<Hypothesis>, f64) {
        let state = prediction.state.plus(jump, 1.0);
        let widest = state.level_variance + measurement.highest_variance();
        let likelihood = Quadratic::new(count, measurement.expected, widest);
        let predicted = &prediction.hypothesis.estimate;
        let updated = &mut spare.estimate;
        let probability = updated
            .bank
            .update(&predicted.bank, jump, &likelihood, measurement);
        updated.day = predicted.day;
        updated.jump = jump;
        (spare, probability)
    }

    /// Adds a `branch` that has its estimate, once that is carried on to the report's own anchor.
    fn add(
        &self,
        regime: Regime,
        probability: f64,
        mut branch: Box<Hypothesis>,
        branches: &mut Branches,
    ) {
        let estimate = &mut branch.estimate;
        let anchor = self.report.anchor();
        if estimate.day < anchor {
            estimate
                .bank
                .drift(&self.dynamics.over(anchor - estimate.day));
            estimate.day = anchor;
        }
        estimate.steps = self.report.steps;
        let since = self.hypothesis.label.since;
        branch.label = HypothesisKey {
            regime,
            scenario: self.scenario,
            since: since.filter(|_| regime == Regime::CatchUp),
        };
        branch.probability = probability;
        branch.arrears = WithheldReports::default();
        branches.add(self.from, branch);
    }

    /// Adds the branch in which the report holds only `count` of its cases.
    fn withhold(&self, regime: Regime, probability: f64, count: f64, branches: &mut Branches) {
        if !branches.admits(probability) {
            return;
        }
        let before = self.hypothesis;
        let since = before
            .label
            .since
            .filter(|_| before.label.regime.withholds());
        let mut branch = branches.spare();
        branch.label = HypothesisKey {
            regime,
            scenario: self.scenario,
            since: since.or(Some(self.position)),
        };
        branch.probability = probability;
        branch.estimate = before.estimate;
        branch.estimate.jump = Shock::default();
        branch.arrears = before
            .arrears
            .and(self.report, self.fraction.expected, count);
        branches.add(self.from, branch);
    }
}

//! One hypothesis meeting the next report: a branch for each regime, with its likelihood. Branches
//! that end in the same hypothesis are merged, and those that cannot matter are dropped.

use super::bank::{FilterBank, Measurement};
use super::design::DesignRow;
use super::hypothesis::{Hypothesis, StateEstimate, WithheldReports};
use super::poisson::{Poisson, ln_or_least};
use super::regime::{self, Priors, Regime, STEP_VARIANCE};
use super::trace::{HypothesisKey, Trace, TraceLink, TraceNode};
use super::trend::{Dynamics, Shock, TrendState, demographic_variance};
use crate::model::observation::{Count, ReportingFraction};

/// How far log incidence over so many `days` lies above that of the middle one, or of the earlier
/// of the two in the middle, at this daily `growth`.
fn mean_over_middle(growth: f64, days: u32) -> f64 {
    let off_centre = f64::from(days.is_multiple_of(2)) / 2.0;
    let days = f64::from(days);
    let convexity = growth * growth * (days * days - 1.0) / 24.0;
    growth * off_centre + convexity.min(1.0)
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
    pub fraction: ReportingFraction,
    pub follows_a_zero: bool,
    pub dynamics: &'a Dynamics,
}

/// The state, predicted to the middle of the days that a report may cover.
struct Prediction {
    bank: Box<FilterBank>,
    day: usize,
    /// The moments of all its filters together.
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
        let priors = Priors::new(previous, self.report, self.fraction, expected);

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
        let exact = match self.report.count {
            Count::Exact(count) => Some(Poisson::new(count + covered.received)),
            _ => None,
        };
        if exact.is_some_and(|total| !branches.admits(probability * total.peak)) {
            return;
        }
        let prediction = self.predict(covered, branches.spare_bank());
        let expected =
            (covered.exposure * prediction.state.level.exp() - covered.received).max(0.0);
        let (count, range_variance) = self.report.count.given_mean(expected);
        let measurement = Measurement {
            offset: covered.exposure.ln() + mean_over_middle(prediction.state.growth, covered.days),
            days: covered.weight,
            variance: self.fraction.own_error.powi(2) + range_variance,
        };
        let total = exact.unwrap_or_else(|| Poisson::new(count + covered.received));
        let catches_up = covered.days as usize > self.report.days.len();
        let or_catch_up = |regime| if catches_up { Regime::CatchUp } else { regime };

        let regular = probability * priors.regular();
        if priors.holiday < 1.0 {
            let (estimate, likelihood) = self.update(
                &prediction,
                &total,
                &measurement,
                Shock::default(),
                branches.spare_bank(),
            );
            let probability = regular * (1.0 - priors.holiday) * likelihood;
            self.add(
                or_catch_up(Regime::Ordinary),
                probability,
                estimate,
                branches,
            );
        }
        if let Some(effect) = self.report.holiday.filter(|_| priors.holiday > 0.0) {
            let own_part = self.report.weight / covered.weight;
            let affected = Measurement {
                offset: measurement.offset + own_part * effect.factor.ln(),
                variance: measurement.variance + own_part * own_part * effect.variance,
                ..measurement
            };
            let (estimate, likelihood) = self.update(
                &prediction,
                &total,
                &affected,
                Shock::default(),
                branches.spare_bank(),
            );
            let probability = regular * priors.holiday * likelihood;
            self.add(
                or_catch_up(Regime::Holiday),
                probability,
                estimate,
                branches,
            );
        }

        // The departures from the expected count that round to this one, upward and downward.
        let up = [count, count + 1.0].map(|bound| ln_or_least(bound / (expected + 0.5)));
        let down = [-up[1], -up[0]];
        let backlog = probability * priors.backlog.between(up);
        if branches.admits(backlog) {
            self.add(
                Regime::Backlog,
                backlog,
                self.at_anchor(
                    branches.copy_of(&prediction.bank),
                    prediction.day,
                    Shock::default(),
                ),
                branches,
            );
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
                let (mut estimate, _) = self.update(
                    &prediction,
                    &total,
                    &measurement,
                    jump,
                    branches.spare_bank(),
                );
                // A jump says nothing of how noisy the series is.
                estimate.bank.weigh_as(&prediction.bank);
                self.add(regime, jumped, estimate, branches);
            }
        }
        branches.spare_banks.push(prediction.bank);
    }

    fn predict(&self, covered: WithheldReports, mut predicted: Box<FilterBank>) -> Prediction {
        let StateEstimate {
            bank, day, steps, ..
        } = &self.hypothesis.estimate;
        let middle = (self.report.days.end - 1 - covered.days as usize / 2).max(*day);
        let step = self.dynamics.over(middle - day);
        // The node of a hypothesis that withholds has been carried on beyond its day.
        let (row, mixture, incidence) = if self.hypothesis.label.regime.withholds() {
            let row = bank.marginal();
            let mixture = row.collapse();
            (row, mixture, mixture.level.exp())
        } else {
            (self.node.row, self.node.state, self.node.incidence)
        };
        let from_steps = STEP_VARIANCE * (self.report.steps - steps) as f64;
        let shock = Shock::to_level(step.days * demographic_variance(incidence) + from_steps);
        predicted.predict(bank, &step, shock, mixture, row.weight);
        Prediction {
            bank: predicted,
            day: middle,
            state: row.predict(&step).collapse().plus(shock, 1.0),
        }
    }

    /// The estimate after a `jump` and this `count`, and the count's probability.
    fn update(
        &self,
        prediction: &Prediction,
        count: &Poisson,
        measurement: &Measurement,
        jump: Shock,
        mut bank: Box<FilterBank>,
    ) -> (StateEstimate, f64) {
        let state = prediction.state.plus(jump, 1.0);
        let widest = state.level_variance + measurement.highest_variance();
        let likelihood = count.expand(state.level + measurement.offset, widest);
        let probability = bank.update(&prediction.bank, jump, &likelihood, measurement);
        (self.at_anchor(bank, prediction.day, jump), probability)
    }

    /// The estimate of `bank`, which stands at `day` after this `jump`, carried on to the report's
    /// own anchor.
    fn at_anchor(&self, mut bank: Box<FilterBank>, day: usize, jump: Shock) -> StateEstimate {
        let anchor = self.report.anchor();
        if day < anchor {
            bank.drift(&self.dynamics.over(anchor - day));
        }
        StateEstimate {
            bank,
            day: day.max(anchor),
            steps: self.report.steps,
            jump,
        }
    }

    fn add(
        &self,
        regime: Regime,
        probability: f64,
        estimate: StateEstimate,
        branches: &mut Branches,
    ) {
        let label = HypothesisKey {
            regime,
            scenario: self.scenario,
            since: self
                .hypothesis
                .label
                .since
                .filter(|_| regime == Regime::CatchUp),
        };
        let branch = Hypothesis {
            label,
            probability,
            estimate,
            arrears: WithheldReports::default(),
        };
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
        let branch = Hypothesis {
            label: HypothesisKey {
                regime,
                scenario: self.scenario,
                since: since.or(Some(self.position)),
            },
            probability,
            estimate: StateEstimate {
                bank: branches.copy_of(&before.estimate.bank),
                jump: Shock::default(),
                ..before.estimate
            },
            arrears: before
                .arrears
                .and(self.report, self.fraction.expected, count),
        };
        branches.add(self.from, branch);
    }
}

/// The hypotheses about one report, as their branches are merged.
#[derive(Default)]
pub struct Branches {
    hypotheses: Vec<Hypothesis>,
    /// The node that each branch is from, the label of its hypothesis, and its probability.
    links: Vec<(usize, HypothesisKey, f64)>,
    /// Their probability together.
    total: f64,
    /// The share of that below which a branch is dropped.
    pub negligible: f64,
    /// Those of branches that have ended, for new ones to use.
    #[expect(clippy::vec_box, reason = "it is the boxes that are kept")]
    spare_banks: Vec<Box<FilterBank>>,
}

impl Branches {
    /// A bank to be overwritten.
    fn spare_bank(&mut self) -> Box<FilterBank> {
        self.spare_banks.pop().unwrap_or_default()
    }

    fn copy_of(&mut self, bank: &FilterBank) -> Box<FilterBank> {
        let mut copy = self.spare_bank();
        *copy = *bank;
        copy
    }

    /// Keeps the bank of a hypothesis that has `ended`.
    pub fn recycle(&mut self, ended: Hypothesis) {
        self.spare_banks.push(ended.estimate.bank);
    }

    /// Whether a branch of this `probability` can still matter.
    pub fn admits(&self, probability: f64) -> bool {
        probability > self.negligible * self.total
    }

    pub fn add(&mut self, from: usize, branch: Hypothesis) {
        let probability = branch.probability;
        if !self.admits(probability) {
            return self.recycle(branch);
        }
        self.total += probability;
        self.links.push((from, branch.label, probability));
        let same = self
            .hypotheses
            .iter_mut()
            .find(|other| other.label == branch.label);
        let Some(merged) = same else {
            return self.hypotheses.push(branch);
        };
        merged.probability += probability;
        let share = probability / merged.probability;
        merged.estimate.bank.merge(&branch.estimate.bank, share);
        self.recycle(branch);
    }

    /// Adds those that matter to the new `hypotheses`, the likeliest first, and links them in
    /// `trace`. Together they have this `share` of the probability.
    pub fn settle(&mut self, share: f64, hypotheses: &mut Vec<Hypothesis>, trace: &mut Trace) {
        self.hypotheses
            .sort_by(|a, b| b.probability.total_cmp(&a.probability));
        let least = self.negligible * self.total;
        let notable = self
            .hypotheses
            .partition_point(|kept| kept.probability > least);
        // Among many alike, even the likeliest may have a small share.
        self.hypotheses.truncate(notable.max(1));
        let total: f64 = self.hypotheses.iter().map(|kept| kept.probability).sum();
        for mut kept in self.hypotheses.drain(..) {
            let to = trace.nodes.len() + hypotheses.len();
            for &(from, end, own) in &self.links {
                if end == kept.label {
                    let share = own / kept.probability;
                    trace.links.push(TraceLink { from, to, share });
                }
            }
            kept.probability = share * kept.probability / total;
            hypotheses.push(kept);
        }
        self.links.clear();
        self.total = 0.0;
    }
}

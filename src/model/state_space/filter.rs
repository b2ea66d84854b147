//! The pass forward: the multi-process filter of Harrison and Stevens (1976).
//!
//! It carries a hypothesis for each regime that the last report may have had. Each meets every
//! regime of the next report, and the branches that end in the same regime are then merged by their
//! moments. So an odd report is judged again in the light of the one after it.

use super::bank::{Bank, Measurement, Row};
use super::completeness::Scenarios;
use super::design::Report;
use super::poisson::Poisson;
use super::regime::{self, Priors, Regime, STEP_VARIANCE};
use super::trend::{Dynamics, Shock, State};
use crate::model::observation::{Count, ReportingFraction};
use std::ops::Range;

/// A branch with less than this share of the probability is dropped.
const NEGLIGIBLE: f64 = 0.001;

/// The same before so many last reports. A branch that is lost there bears little on today, and
/// most of the work is saved.
const NEGLIGIBLE_LONG_AGO: f64 = 0.05;
const RECENT_REPORTS: usize = 42;

/// The variances of the log level and of the daily growth rate before any report.
const PRIOR_LEVEL_VARIANCE: f64 = 4.0;
const PRIOR_GROWTH_VARIANCE: f64 = 0.006;

/// Each day's chance in who infects whom lasts. Its variance in the level is this over the day's
/// cases.
const DEMOGRAPHIC_VARIANCE: f64 = 0.01;

/// What tells hypotheses apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Label {
    pub regime: Regime,
    /// The position of its scenario of completeness.
    pub scenario: usize,
    /// The position of the first report whose cases are, or were until now, withheld.
    pub since: Option<usize>,
}

/// The reports whose cases are withheld, added up.
#[derive(Debug, Clone, Copy, Default)]
struct Arrears {
    days: f64,
    /// Their weight in average days, and the same times their reporting fractions.
    weight: f64,
    exposure: f64,
    /// The cases that they did hold.
    received: f64,
    /// How many of their days the schedule has without reports.
    closed_days: f64,
}

impl Arrears {
    /// The same with `report` too, which has this `fraction` of its cases in and held `count`.
    fn and(self, report: &Report, fraction: f64, count: f64) -> Self {
        Self {
            days: self.days + report.span(),
            weight: self.weight + report.weight,
            exposure: self.exposure + report.weight * fraction,
            received: self.received + count,
            closed_days: self.closed_days + report.closure * report.span(),
        }
    }
}

/// The state at one day, under one hypothesis.
#[derive(Clone)]
struct Estimate {
    bank: Bank,
    /// The day at which it stands, and how many stated steps it has been through. It waits at the
    /// last report that was not withheld.
    day: usize,
    steps: usize,
    /// The jump that it has just been through.
    jump: Shock,
}

#[derive(Clone)]
struct Hypothesis {
    label: Label,
    probability: f64,
    estimate: Estimate,
    arrears: Arrears,
}

/// One hypothesis after one report, as the smoother needs it.
#[derive(Debug, Clone, Copy)]
pub struct Node {
    pub label: Label,
    /// Given the reports so far.
    pub probability: f64,
    /// Its state at the report's anchor, for each level of process noise.
    pub row: Row,
    pub overdispersion: f64,
    pub jump: Shock,
    /// The last days, whose reports it takes to say nothing.
    pub withheld_days: f64,
}

/// A branch from a node of one report to a node of the next.
#[derive(Debug, Clone, Copy)]
pub struct Link {
    pub from: usize,
    pub to: usize,
    /// Its share of the later node's probability.
    pub share: f64,
}

/// What the filter found at each report.
#[derive(Default)]
pub struct Trace {
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
    /// For each report, where its nodes end, and the links that lead to them.
    ends: Vec<(usize, usize)>,
}

impl Trace {
    /// The positions of the nodes of the report at `position`.
    pub fn nodes_of(&self, position: usize) -> Range<usize> {
        self.ends[position].0..self.ends[position + 1].0
    }

    /// The links that lead to them.
    pub fn links_to(&self, position: usize) -> &[Link] {
        &self.links[self.ends[position].1..self.ends[position + 1].1]
    }
}

/// The variance that chance in transmission adds to this `level` in a day.
pub fn demographic_variance(level: f64) -> f64 {
    DEMOGRAPHIC_VARIANCE / (level.exp() + 1.0)
}

/// How far log incidence over so many `days` lies above that of the middle one, or of the earlier
/// of the two in the middle, at this daily `growth`.
fn mean_over_middle(growth: f64, days: f64) -> f64 {
    let off_centre = f64::from((days as usize).is_multiple_of(2)) / 2.0;
    let convexity = growth * growth * (days * days - 1.0) / 24.0;
    growth * off_centre + convexity.min(1.0)
}

/// The state before any of `reports`.
pub fn prior(reports: &[Report]) -> State {
    let rate = |report: &Report| {
        Some(report.count.midpoint()? / (report.weight * report.fraction.expected).max(0.1))
    };
    State {
        level: (reports.iter().find_map(rate).unwrap_or(0.0) + 0.5).ln(),
        level_variance: PRIOR_LEVEL_VARIANCE,
        growth_variance: PRIOR_GROWTH_VARIANCE,
        ..State::default()
    }
}

/// Filters `reports`, of which there is at least one, under `scenarios`.
pub fn filter(reports: &[Report], scenarios: &Scenarios, dynamics: Dynamics) -> Trace {
    let mut hypotheses = vec![Hypothesis {
        label: Label {
            regime: Regime::Ordinary,
            scenario: 0,
            since: None,
        },
        probability: 1.0,
        estimate: Estimate {
            bank: Bank::new(prior(reports)),
            day: reports[0].anchor(),
            steps: reports[0].steps,
            jump: Shock::default(),
        },
        arrears: Arrears::default(),
    }];
    let mut trace = Trace::default();
    trace.nodes.reserve(2 * reports.len());
    trace.nodes.push(hypotheses[0].node(&reports[0], dynamics));
    trace.ends.push((1, 0));

    let mut by_speed: Vec<Branches> = scenarios
        .speeds
        .iter()
        .map(|_| Branches::default())
        .collect();
    for (position, report) in reports.iter().enumerate() {
        let follows_a_zero = position > 0 && reports[position - 1].count == Count::Exact(0.0);
        let is_recent = position + RECENT_REPORTS >= reports.len();
        for branches in &mut by_speed {
            branches.negligible = if is_recent {
                NEGLIGIBLE
            } else {
                NEGLIGIBLE_LONG_AGO
            };
        }
        let first_node = trace.nodes.len() - hypotheses.len();
        for (from, hypothesis) in (first_node..).zip(&hypotheses) {
            let own = hypothesis.label.scenario;
            let forks = position == scenarios.fork;
            for scenario in if forks {
                0..scenarios.all.len()
            } else {
                own..own + 1
            } {
                let prior = if forks {
                    scenarios.all[scenario].prior
                } else {
                    1.0
                };
                let step = Step {
                    hypothesis,
                    node: &trace.nodes[from],
                    from,
                    probability: hypothesis.probability * prior,
                    scenario,
                    position,
                    report,
                    fraction: scenarios.fraction(scenario, position, report),
                    follows_a_zero,
                    dynamics,
                };
                step.branch(&mut by_speed[scenarios.all[scenario].speed]);
            }
        }
        hypotheses.clear();
        for (branches, probability) in by_speed.iter_mut().zip(&scenarios.speeds) {
            let probability = if position < scenarios.fork {
                1.0
            } else {
                *probability
            };
            branches.settle(probability, &mut hypotheses, &mut trace);
        }
        trace.nodes.extend(
            hypotheses
                .iter()
                .map(|hypothesis| hypothesis.node(report, dynamics)),
        );
        trace.ends.push((trace.nodes.len(), trace.links.len()));
    }
    trace
}

impl Hypothesis {
    fn node(&self, report: &Report, dynamics: Dynamics) -> Node {
        let Estimate {
            bank, day, jump, ..
        } = &self.estimate;
        let mut row = bank.marginal();
        if *day < report.anchor() {
            row = row.predict(&dynamics.over(report.anchor() - day));
        }
        Node {
            label: self.label,
            probability: self.probability,
            row,
            overdispersion: bank.overdispersion(),
            jump: *jump,
            withheld_days: self.arrears.days,
        }
    }
}

/// The hypotheses about one report, as their branches are merged.
#[derive(Default)]
struct Branches {
    hypotheses: Vec<Hypothesis>,
    /// The node that each branch is from, the position of its hypothesis, and its probability.
    links: Vec<(usize, usize, f64)>,
    /// Their probability together.
    total: f64,
    /// The share of that below which a branch is dropped.
    negligible: f64,
}

impl Branches {
    /// Whether a branch of this `probability` can still matter.
    fn admits(&self, probability: f64) -> bool {
        probability > self.negligible * self.total
    }

    fn add(&mut self, from: usize, branch: Hypothesis) {
        let probability = branch.probability;
        if !self.admits(probability) {
            return;
        }
        self.total += probability;
        let same = self
            .hypotheses
            .iter()
            .position(|other| other.label == branch.label);
        self.links
            .push((from, same.unwrap_or(self.hypotheses.len()), probability));
        let Some(same) = same else {
            return self.hypotheses.push(branch);
        };
        let merged = &mut self.hypotheses[same];
        merged.probability += probability;
        let share = probability / merged.probability;
        merged.estimate.bank.merge(&branch.estimate.bank, share);
    }

    /// Adds those that matter to the new `hypotheses`, the likeliest first, and links them in
    /// `trace`. Together they have this `share` of the probability.
    fn settle(&mut self, share: f64, hypotheses: &mut Vec<Hypothesis>, trace: &mut Trace) {
        let probability = |position: &usize| self.hypotheses[*position].probability;
        let mut kept: Vec<usize> = (0..self.hypotheses.len()).collect();
        kept.retain(|position| self.admits(probability(position)));
        kept.sort_by(|a, b| probability(b).total_cmp(&probability(a)));
        let total: f64 = kept.iter().map(probability).sum();

        for (to, position) in (trace.nodes.len() + hypotheses.len()..).zip(&kept) {
            let leading_here = self.links.iter().filter(|(_, end, _)| end == position);
            trace.links.extend(leading_here.map(|&(from, _, own)| Link {
                from,
                to,
                share: own / probability(position),
            }));
            hypotheses.push(Hypothesis {
                probability: share * probability(position) / total,
                ..self.hypotheses[*position].clone()
            });
        }
        self.hypotheses.clear();
        self.links.clear();
        self.total = 0.0;
    }
}

/// One hypothesis meeting the next report, under one scenario.
struct Step<'a> {
    hypothesis: &'a Hypothesis,
    /// Its node, and the position of that.
    node: &'a Node,
    from: usize,
    probability: f64,
    scenario: usize,
    /// The report's position.
    position: usize,
    report: &'a Report,
    fraction: ReportingFraction,
    follows_a_zero: bool,
    dynamics: Dynamics,
}

/// The state, predicted to the middle of the days that a report may cover.
struct Prediction {
    estimate: Estimate,
    /// The moments of all its filters together.
    state: State,
}

impl Step<'_> {
    /// Adds a branch for each regime that the report may have.
    fn branch(&self, branches: &mut Branches) {
        let previous = self.hypothesis.label.regime;
        if self.report.count == Count::Missing {
            return self.withhold(Regime::Silent, self.probability, 0.0, branches);
        }
        let own = Arrears::default().and(self.report, self.fraction.expected, 0.0);
        let expected = own.exposure * self.node.row.collapse().level.exp();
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
        if previous.withholds() {
            let arrears = self.hypothesis.arrears;
            caught_up =
                regime::catch_up_probability(arrears.days, arrears.closed_days / arrears.days);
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
        covered: Arrears,
        probability: f64,
        priors: &Priors,
        branches: &mut Branches,
    ) {
        let prediction = self.predict(covered);
        let expected =
            (covered.exposure * prediction.state.level.exp() - covered.received).max(0.0);
        let (count, range_variance) = self.report.count.given_mean(expected);
        let measurement = Measurement {
            offset: covered.exposure.ln() + mean_over_middle(prediction.state.growth, covered.days),
            days: covered.weight,
            variance: self.fraction.own_error.powi(2) + range_variance,
        };
        let total = Poisson::new(count + covered.received);
        let catches_up = covered.days > self.report.span();
        let or_catch_up = |regime| if catches_up { Regime::CatchUp } else { regime };

        let regular = probability * priors.regular();
        if priors.holiday < 1.0 {
            let (estimate, likelihood) =
                self.update(&prediction, &total, &measurement, Shock::default());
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
            let (estimate, likelihood) =
                self.update(&prediction, &total, &affected, Shock::default());
            let probability = regular * priors.holiday * likelihood;
            self.add(
                or_catch_up(Regime::Holiday),
                probability,
                estimate,
                branches,
            );
        }

        // The departures from the expected count that round to this one, upward and downward.
        let up = [count, count + 1.0].map(|bound| (bound / (expected + 0.5)).ln());
        let down = [-up[1], -up[0]];
        let backlog = probability * priors.backlog.between(up);
        if branches.admits(backlog) {
            self.add(
                Regime::Backlog,
                backlog,
                self.at_anchor(prediction.estimate.clone()),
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
            let possibility = regime.possibility_of_fall(down[0], covered.days, self.dynamics);
            let jumped = probability * (hazard.between(up) + possibility * hazard.between(down));
            if branches.admits(jumped) {
                let jump = regime.jump(up[1], covered.days, self.dynamics);
                let (mut estimate, _) = self.update(&prediction, &total, &measurement, jump);
                // A jump says nothing of how noisy the series is.
                estimate.bank.weigh_as(&prediction.estimate.bank);
                self.add(regime, jumped, estimate, branches);
            }
        }
    }

    fn predict(&self, covered: Arrears) -> Prediction {
        let Estimate {
            bank, day, steps, ..
        } = &self.hypothesis.estimate;
        let middle = (self.report.days.end - 1 - covered.days as usize / 2).max(*day);
        let step = self.dynamics.over(middle - day);
        // The node of a hypothesis that withholds has been carried on beyond its day.
        let row = if self.hypothesis.label.regime.withholds() {
            bank.marginal()
        } else {
            self.node.row
        };
        let mixture = row.collapse();
        let from_steps = STEP_VARIANCE * (self.report.steps - steps) as f64;
        let shock = Shock::to_level(step.days * demographic_variance(mixture.level) + from_steps);
        let mut bank = bank.predict(&step, mixture, row.weight);
        bank.disturb(shock);
        Prediction {
            estimate: Estimate {
                bank,
                day: middle,
                steps: self.report.steps,
                jump: Shock::default(),
            },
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
    ) -> (Estimate, f64) {
        let state = prediction.state.plus(jump, 1.0);
        let widest = state.level_variance + measurement.highest_variance();
        let likelihood = count.expand(state.level + measurement.offset, widest);
        let mut estimate = Estimate {
            jump,
            ..prediction.estimate.clone()
        };
        if jump.level_variance > 0.0 {
            estimate.bank.disturb(jump);
        }
        let probability = estimate.bank.update(&likelihood, measurement);
        (self.at_anchor(estimate), probability)
    }

    /// `estimate`, carried on to the report's own anchor.
    fn at_anchor(&self, mut estimate: Estimate) -> Estimate {
        let anchor = self.report.anchor();
        if estimate.day < anchor {
            estimate
                .bank
                .drift(&self.dynamics.over(anchor - estimate.day));
            estimate.day = anchor;
        }
        estimate
    }

    fn add(&self, regime: Regime, probability: f64, estimate: Estimate, branches: &mut Branches) {
        let label = Label {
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
            arrears: Arrears::default(),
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
            label: Label {
                regime,
                scenario: self.scenario,
                since: since.or(Some(self.position)),
            },
            probability,
            estimate: Estimate {
                jump: Shock::default(),
                ..before.estimate.clone()
            },
            arrears: before
                .arrears
                .and(self.report, self.fraction.expected, count),
        };
        branches.add(self.from, branch);
    }
}

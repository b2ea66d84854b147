//! All that the filter and the smoother found, and how a [`StateSpaceFit`] is read from that.

use super::completeness::TailScenarios;
use super::design::{Design, DesignRow};
use super::filter;
use super::final_count::PredictedCount;
use super::fit::{Component, Filtered, LevelShift, OpenReport, SmoothedPeriod, StateSpaceFit};
use super::regime::Regime;
use super::rise::Rise;
use super::row::{bounded, mean_process_variance};
use super::smoother::{self, Smoothed};
use super::trace::{Trace, TraceNode};
use super::trend::Dynamics;
use crate::model::flags::Flags;
use crate::model::holidays::{self, Holiday};
use crate::model::observation::{Count, ReportingFraction, reliability};
use crate::model::series::{Cadence, Series, Tail};
use std::ops::Range;

/// The posterior of one series, with a node for every hypothesis about every report.
pub struct Posterior<'a> {
    pub(super) series: &'a Series,
    dynamics: Dynamics,
    pub(super) design: Design,
    pub(super) scenarios: TailScenarios,
    trace: Trace,
    smoothed: Smoothed,
}

/// Fits the model to `series`, of a disease with this mean serial interval.
pub fn fit_series(series: &Series, generation_time: f64) -> StateSpaceFit {
    Posterior::new(series, generation_time).summarise()
}

impl<'a> Posterior<'a> {
    /// Filters and smooths `series`, of a disease with this mean serial interval.
    fn new(series: &'a Series, generation_time: f64) -> Self {
        let dynamics = Dynamics::new(generation_time);
        let mut design = Design::new(series);
        if design.reports.is_empty() {
            design.reports.push(DesignRow::gap(0..series.len()));
        }
        let scenarios = TailScenarios::new(series, &design.reports);
        let trace = filter::filter(&design.reports, &scenarios, &dynamics);
        let smoothed = smoother::smooth(&design.reports, &trace, series.len(), &dynamics.over(1));
        Self {
            series,
            dynamics,
            design,
            scenarios,
            trace,
            smoothed,
        }
    }

    /// What is kept of it.
    fn summarise(&self) -> StateSpaceFit {
        let (mut periods, rise) = self.trend_by_period();
        let expected: Vec<f64> = periods.iter().map(|period| period.cases).collect();
        self.adjust(&mut periods, &expected);
        let last = self.design.reports.len() - 1;
        let mut scenario_probabilities = vec![0.0; self.scenarios.all.len()];
        for (node, probability) in self.nodes(last) {
            scenario_probabilities[node.label.scenario] += probability;
        }
        let path = self.path();
        let length = self.series.cadence().days();
        for (period, day) in periods.iter_mut().zip((length / 2..).step_by(length)) {
            period.exposure *= (self.smoothed.days[day].state.level as f32 - path[day]).exp();
        }
        StateSpaceFit {
            period_days: length,
            is_of_samples: self.series.unit().is_rate(),
            periods,
            flags: self.flags(&expected),
            today: self.today(&rise),
            steps: self.steps(&path),
            path,
            weeks: self.weeks(),
            open: (0..=last)
                .filter_map(|position| self.open(position, &scenario_probabilities))
                .collect(),
            scenario_probabilities,
            real_change: self.real_change(),
            holiday_share: self.holiday_share(&expected),
        }
    }

    /// The nodes of the report at `position`, with their smoothed probabilities.
    pub(super) fn nodes(&self, position: usize) -> impl Iterator<Item = (&TraceNode, f64)> {
        let nodes = self.trace.nodes_of(position);
        let probabilities = self.smoothed.probabilities[nodes.clone()].iter().copied();
        self.trace.nodes[nodes].iter().zip(probabilities)
    }

    /// The probability that the report at `position` has one of these `regimes`.
    pub(super) fn probability(&self, position: usize, regimes: &[Regime]) -> f64 {
        let those = self
            .nodes(position)
            .filter(|(node, _)| regimes.contains(&node.label.regime));
        those.map(|(_, probability)| probability).sum()
    }

    /// The periods that `days` lie in.
    pub(super) fn periods_of(&self, days: &Range<usize>) -> Range<usize> {
        match self.series.cadence() {
            Cadence::Daily => days.clone(),
            Cadence::Weekly => days.start / 7..days.end / 7,
        }
    }

    /// Each period with the cases that the trend expects of it, and the last day's rise.
    fn trend_by_period(&self) -> (Vec<SmoothedPeriod>, Rise) {
        let length = self.series.cadence().days();
        let mut periods = Vec::with_capacity(self.series.len() / length);
        let mut rise = Rise::new(self.dynamics);
        let mut trend = 0.0;
        let mut cases = 0.0;
        for (position, (day, effect)) in self
            .smoothed
            .days
            .iter()
            .zip(&self.design.day_of_week)
            .enumerate()
        {
            if position > 0 {
                rise.advance(day);
            }
            let rate = bounded(day.state.level).exp();
            trend += rate;
            cases += rate * effect;
            if position + 1 == (periods.len() + 1) * length {
                periods.push(SmoothedPeriod {
                    trend: std::mem::take(&mut trend) as f32,
                    rise_variance: rise.given(day.state).variance as f32,
                    cases: std::mem::take(&mut cases),
                    observed: 0.0,
                    filed: f32::NAN,
                    exposure: *effect as f32,
                    is_reported: false,
                });
            }
        }
        (periods, rise)
    }

    /// The level on each day, less the shifts up to then.
    fn path(&self) -> Vec<f32> {
        let reach = self.dynamics.over(1).reach;
        let mut before = self.smoothed.days[0].state;
        let mut shifts = 0.0;
        let mut path = Vec::with_capacity(self.series.len());
        for day in &self.smoothed.days {
            shifts += day.shift_share * (day.state.level - before.level - reach * before.growth);
            path.push((day.state.level - shifts) as f32);
            before = day.state;
        }
        path
    }

    /// Each stated step within the series, sized by the shifts that `path` leaves out around it.
    fn steps(&self, path: &[f32]) -> Vec<LevelShift> {
        let shifts = |day: usize| self.smoothed.days[day].state.level - f64::from(path[day]);
        let pairs = self.design.reports.windows(2);
        let across = pairs.filter(|pair| pair[1].steps > pair[0].steps);
        let step = |pair: &[DesignRow]| LevelShift {
            day: pair[1].days.start,
            size: shifts(pair[1].anchor()) - shifts(pair[0].anchor()),
        };
        across.map(step).collect()
    }

    /// Moves the cases of `periods` from those `expected` to what the reports hold of them.
    fn adjust(&self, periods: &mut [SmoothedPeriod], expected: &[f64]) {
        let reports = &self.design.reports;
        let mut share_out = |days: Range<usize>, cases: f64, probability: f64| {
            let covered = self.periods_of(&days);
            let ratio = cases / expected[covered.clone()].iter().sum::<f64>();
            for period in covered {
                periods[period].cases += probability * (ratio - 1.0) * expected[period];
                periods[period].observed += probability as f32;
            }
        };
        for (position, report) in reports.iter().enumerate() {
            for (node, probability) in self.nodes(position) {
                if node.label.regime.is_at_face_value() {
                    share_out(
                        report.days.clone(),
                        self.final_count(position, node).cases,
                        probability,
                    );
                } else if let (Regime::CatchUp, Some(since)) = (node.label.regime, node.label.since)
                {
                    let withheld = reports[since..position].iter();
                    let received: f64 = withheld
                        .filter_map(|earlier| earlier.count.midpoint())
                        .sum();
                    let cases = received + self.final_count(position, node).cases;
                    share_out(
                        reports[since].days.start..report.days.end,
                        cases,
                        probability,
                    );
                }
            }
        }
        for report in reports {
            let covered = self.periods_of(&report.days);
            let filed = report
                .count
                .midpoint()
                .map(|count| count / report.fraction.expected);
            periods[covered.end - 1].is_reported = filed.is_some();
            // A day off the schedule adds nothing to the file, with or without a zero for it.
            let filed = filed.or((report.closure > 0.5).then_some(0.0));
            for period in &mut periods[covered.clone()] {
                period.cases = period.cases.max(0.0);
                period.filed = filed.map_or(f32::NAN, |count| count as f32 / covered.len() as f32);
            }
        }
    }

    /// The final count of the report at `position`, under the hypothesis of `node`.
    #[inline]
    fn final_count(&self, position: usize, node: &TraceNode) -> PredictedCount {
        let report = &self.design.reports[position];
        let fraction = self
            .scenarios
            .fraction(node.label.scenario, position, report);
        match report.count {
            Count::Exact(cases) if fraction == ReportingFraction::WHOLE => PredictedCount {
                cases,
                ..PredictedCount::default()
            },
            _ => PredictedCount::predict(report, fraction, node),
        }
    }

    /// The report at `position`, if the file says that its count will still change.
    fn open(&self, position: usize, scenario_probabilities: &[f64]) -> Option<OpenReport> {
        let report = &self.design.reports[position];
        let Count::Exact(count) = report.count else {
            return None;
        };
        // Cases without a date of their own are in its count, and not in the file's.
        let has_undated_cases =
            self.series.has_undated_cases() && count > self.series.total(report.days.clone());
        let is_running =
            self.series.tail() == Tail::RunningWeek && report.days.end == self.series.len();
        if report.fraction.common_error == 0.0 && !has_undated_cases && !is_running {
            return None;
        }
        let probabilities = if position < self.scenarios.fork {
            &[1.0]
        } else {
            scenario_probabilities
        };
        let under = |(scenario, prior): (usize, &f64)| {
            let nodes = self.nodes(position).filter(|(node, probability)| {
                node.label.scenario == scenario && *probability > 0.0
            });
            let counts = nodes
                .map(|(node, probability)| (probability / prior, self.final_count(position, node)));
            PredictedCount::matching(&counts.collect::<Vec<_>>())
        };
        Some(OpenReport {
            days: report.days.clone(),
            by_scenario: probabilities.iter().enumerate().map(under).collect(),
            may_fall: report.fraction.may_fall,
        })
    }

    /// The filtered state of the report at `position`, carried on to `day`.
    fn filtered(&self, position: usize, day: usize) -> Filtered {
        let nodes = &self.trace.nodes[self.trace.nodes_of(position)];
        let row = smoother::mixture(nodes, |node| nodes[node].probability);
        let step = self
            .dynamics
            .over(day - self.design.reports[position].anchor());
        let mean =
            |of: fn(&TraceNode) -> f64| nodes.iter().map(|node| node.probability * of(node)).sum();
        Filtered {
            state: row.predict(&step).collapse(),
            overdispersion: mean(|node| node.overdispersion),
            withheld_days: mean(|node| node.withheld_days),
            withheld_rise: mean(|node| node.withheld_rise),
            process_variance: mean_process_variance(row.weight),
        }
    }

    fn weeks(&self) -> Vec<Filtered> {
        let ending = |end: usize| {
            let reports = self
                .design
                .reports
                .partition_point(|report| report.days.end <= end);
            Some(self.filtered(reports.checked_sub(1)?, end - 1))
        };
        (1..=self.series.len())
            .rev()
            .step_by(7)
            .map_while(ending)
            .collect()
    }

    fn today(&self, rise: &Rise) -> Vec<Component> {
        let last = self.design.reports.len() - 1;
        let step = self
            .dynamics
            .over(self.series.len() - 1 - self.design.reports[last].anchor());
        let overall = rise
            .given(self.smoothed.days[self.series.len() - 1].state)
            .mean;
        let component = |(node, probability): (&TraceNode, f64)| {
            let state = node.row.predict(&step).collapse();
            let mut rise = rise.given(state);
            rise.mean -= overall;
            Component {
                probability,
                state,
                rise,
                withheld_days: node.withheld_days,
                withheld_rise: node.withheld_rise,
            }
        };
        self.nodes(last).map(component).collect()
    }

    /// The mean share of their `expected` cases that stated holidays reported, shrunk toward the
    /// usual one.
    fn holiday_share(&self, expected: &[f64]) -> f64 {
        let mut sum = holidays::USUAL_SHARE;
        let mut weights = 1.0;
        for report in self
            .design
            .reports
            .iter()
            .filter(|report| report.days.len() == 1)
        {
            if let (Some(effect), Some(count)) = (report.holiday, report.count.midpoint())
                && effect.is_dip
                && effect.holiday == Holiday::Stated
            {
                let usual = report.fraction.expected * expected[report.days.start];
                let weight = reliability(usual);
                sum += weight * (count / usual).min(1.0);
                weights += weight;
            }
        }
        sum / weights
    }
}

/// A regime is flagged from this posterior probability, and a holiday from the second, which is
/// above its prior.
const FLAGGED_FROM: f64 = 0.5;
const HOLIDAY_FLAGGED_FROM: f64 = 0.75;

/// The last report is flagged once it is a backlog or short with this probability, since the
/// ranges then reach toward both stories.
const UNSETTLED_FROM: f64 = 0.15;

/// An abrupt change in growth is flagged from this probability, which is ten times its prior.
const TURNING_FROM: f64 = 0.3;

/// A silence is flagged as such from this many days that usually have reports. A shorter one is low.
const SILENT_DAYS: f64 = 4.0;

/// The flags that name a report's likeliest regime. They are for the reader: no estimate depends on
/// their thresholds.
impl Posterior<'_> {
    /// The probability that the last report is neither a backlog nor short, if it may well be.
    pub(super) fn real_change(&self) -> Option<f64> {
        let last = self.design.reports.len() - 1;
        let passing = self.probability(last, &[Regime::Backlog, Regime::Short]);
        (passing > UNSETTLED_FROM).then_some(1.0 - passing)
    }

    /// The flags of each period that has any, where the trend `expected` so many cases in each.
    pub(super) fn flags(&self, expected: &[f64]) -> Vec<(usize, Flags)> {
        let reports = &self.design.reports;
        let mut flagged = Vec::new();
        let mut silent_days = 0.0;
        let last_with_cases = reports
            .iter()
            .rposition(|report| report.count.midpoint() > Some(0.0));
        for (position, report) in reports.iter().enumerate() {
            let is_last = position + 1 == reports.len();
            if !is_last && self.probability(position, &[Regime::Ordinary]) > FLAGGED_FROM {
                continue;
            }
            let is = |regimes: &[Regime]| self.probability(position, regimes) > FLAGGED_FROM;
            let is_dip = report.holiday.is_some_and(|effect| effect.is_dip);
            let lowered =
                || self.probability(position, &[Regime::Holiday, Regime::Short, Regime::Silent]);
            let is_holiday =
                is_dip && report.count.midpoint().is_some() && lowered() > HOLIDAY_FLAGGED_FROM;
            let mut flags = Flags::HOLIDAY.when(is_holiday)
                | Flags::SPIKE.when(is(&[Regime::Backlog]))
                | Flags::LOW.when(!is_holiday && is(&[Regime::Short]))
                | Flags::STEP.when(is(&[Regime::Shift, Regime::Surge]));

            if Some(position) > last_with_cases && is(&[Regime::Silent]) {
                let was_due = !is_holiday && report.closure < FLAGGED_FROM;
                if was_due {
                    silent_days += report.span();
                }
                // A silence does not end on a day without a report to miss.
                flags |= if silent_days < SILENT_DAYS {
                    Flags::LOW.when(was_due)
                } else {
                    Flags::SILENT
                };
            }
            if is_last && flags.is_empty() {
                flags = self.flags_of_last(expected);
            }
            if !flags.is_empty() {
                flagged.extend(self.periods_of(&report.days).map(|period| (period, flags)));
            }
        }
        flagged
    }

    /// The flags of the last report, whose odd regimes nothing has told apart yet.
    fn flags_of_last(&self, expected: &[f64]) -> Flags {
        let last = self.design.reports.len() - 1;
        let report = &self.design.reports[last];
        let is_odd = |node: &TraceNode| {
            let is_untold = self.series.tail() == Tail::Untold;
            let regimes = [Regime::Backlog, Regime::Short, Regime::Shift, Regime::Surge];
            regimes.contains(&node.label.regime)
                || is_untold && self.scenarios.all[node.label.scenario].is_unfinished()
        };
        let odd: f64 = self
            .nodes(last)
            .filter(|(node, _)| is_odd(node))
            .map(|(_, probability)| probability)
            .sum();
        let usual =
            report.fraction.expected * expected[self.periods_of(&report.days)].iter().sum::<f64>();
        let flag = if report.count.midpoint() > Some(usual) {
            Flags::SPIKE
        } else {
            Flags::LOW
        };
        let is_turning = self
            .nodes(last)
            .map(|(node, probability)| probability * node.row.abrupt_change())
            .sum::<f64>()
            > TURNING_FROM;
        Flags::TURNING.when(is_turning)
            | flag.when(odd > FLAGGED_FROM || self.real_change().is_some())
    }
}

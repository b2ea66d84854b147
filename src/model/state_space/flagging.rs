//! The flags that name a report's likeliest regime. They are for the reader: no estimate depends on
//! their thresholds.

use super::posterior::Posterior;
use super::regime::Regime;
use super::trace::TraceNode;
use crate::model::flags::Flags;
use crate::model::series::Tail;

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

            if Some(position) > last_with_cases
                && !is_holiday
                && is(&[Regime::Silent])
                && report.closure < FLAGGED_FROM
            {
                silent_days += report.span();
                flags |= if silent_days < SILENT_DAYS {
                    Flags::LOW
                } else {
                    Flags::SILENT
                };
            }
            if position + 1 == reports.len() && flags.is_empty() {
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

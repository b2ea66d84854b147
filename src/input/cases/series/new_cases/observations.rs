//! What is handed to the models.

use super::counts::{CountingRules, PeriodCounts};
use crate::model::flags::Flags;
use crate::model::observation::{Count, Observation, ReportingFraction};
use crate::model::series::{Cadence, MAX_COUNT};
use std::ops::Range;

/// Cases that were filled in for a region are off by about this much of themselves.
const FILLING_ERROR: f64 = 0.3;

/// A range under this many of the count's own standard deviations is as good as exact.
const NEGLIGIBLE_SLACK: f64 = 0.5;

impl PeriodCounts {
    /// One observation for each report that is no plain daily count, and for each gap that it may
    /// not hold. Their days are counted from the first period after any opening backlog.
    pub fn observations(&self, rules: CountingRules) -> Vec<Observation> {
        let days_of = |periods: Range<usize>| {
            let day = |position: usize| (position - self.opening()) * rules.cadence.days();
            day(periods.start)..day(periods.end)
        };
        let mut filled = vec![
            0.0;
            if self.filled.is_empty() {
                0
            } else {
                self.cases.len()
            }
        ];
        for (period, cases) in &self.filled {
            filled[(period - self.first) as usize] += cases;
        }
        let filled_in =
            |periods: Range<usize>| filled.get(periods).map_or(0.0, |cases| cases.iter().sum());

        let mut observations = Vec::new();
        let mut from = self.opening();
        for (at, flags) in self.flags.iter().enumerate().skip(from) {
            if from == at
                && rules.cadence == Cadence::Daily
                && self.is_plain(at)
                && filled_in(at..at + 1) == 0.0
            {
                from += 1;
                continue;
            }
            let is_surely_lost = flags.contains(Flags::LOST) && !rules.has_unsure_gaps();
            if flags.contains(Flags::GAP) && !is_surely_lost && at + 1 < self.flags.len() {
                continue;
            }
            let mut cases: f64 = self.cases[from..=at].iter().sum();
            if rules.has_unsure_gaps() && from < at {
                observations.push(Observation::new(days_of(from..at), Count::Missing));
                cases = (cases - filled_in(from..at)).max(0.0);
                from = at;
            }
            let guessed: f64 = filled_in(from..at + 1).abs();
            let filling = ReportingFraction::about(
                1.0,
                FILLING_ERROR * guessed / cases.max(guessed).max(1.0),
            );
            observations.push(Observation {
                days: days_of(from..at + 1),
                count: self.count(at, cases),
                fraction: match self.coverage.get(at) {
                    Some(coverage) => coverage.and(filling),
                    None => filling,
                },
            });
            from = at + 1;
        }
        observations
    }

    /// Whether the period `at` has an exact count, from all its regions.
    fn is_plain(&self, at: usize) -> bool {
        (self.flags[at] - Flags::REDUCED).is_empty()
            && self.cases[at] >= 0.0
            && self.slack.is_empty()
            && self
                .coverage
                .get(at)
                .is_none_or(|share| *share == ReportingFraction::WHOLE)
    }

    /// What the report at `at` says, which holds so many `cases`.
    fn count(&self, at: usize, cases: f64) -> Count {
        let flags = self.flags[at];
        let slack = self.slack.get(at).copied().unwrap_or(0.0);
        // A correction hides its own period's count, unless it cancelled a wrong total.
        let is_corrected =
            cases < 0.0 || (flags.contains(Flags::CORRECTION) && !flags.contains(Flags::SPREAD));
        if is_corrected || flags.intersects(Flags::LOST | Flags::EXCLUDED | Flags::PAUSE) {
            Count::Unknown
        } else if slack > 0.0 && slack > NEGLIGIBLE_SLACK * cases.sqrt() {
            Count::Between((cases - slack).round().max(0.0), (cases + slack).round())
        } else {
            Count::Exact(cases.min(MAX_COUNT))
        }
    }
}

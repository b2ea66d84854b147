//! What a ledger hands to the models, and the flags that come back from them.

use super::ledger::Ledger;
use crate::input::cases::series::flags::Flags;
use crate::model::observation::{Count, Observation, Remark, Share};
use crate::model::series::{Cadence, MAX_COUNT};
use std::ops::Range;

/// Cases that were filled in for a region are off by about this much of themselves.
const FILLING_ERROR: f64 = 0.3;

/// A range under this many of the count's own standard deviations is as good as exact.
const NEGLIGIBLE_SLACK: f64 = 0.5;

impl Ledger {
    /// One observation for each report, its days counted from the first period after any opening
    /// backlog.
    pub fn observations(&self, cadence: Cadence) -> Vec<Observation> {
        let mut observations = Vec::with_capacity(self.cases.len());
        let mut from = self.opening();
        for (at, flags) in self.flags.iter().enumerate().skip(from) {
            let goes_on = flags.contains(Flags::GAP) && !flags.contains(Flags::LOST);
            if !goes_on || at + 1 == self.flags.len() {
                observations.push(self.observation(from..at + 1, cadence));
                from = at + 1;
            }
        }
        for (period, filled) in &self.filled {
            let at = (period - self.first) as usize;
            let day = at.saturating_sub(self.opening()) * cadence.days();
            let position = observations.partition_point(|seen| seen.days.end <= day);
            if let Some(seen) = observations.get_mut(position) {
                let count = seen.count.typical().unwrap_or(0.0);
                let error = FILLING_ERROR * filled.abs() / count.max(filled.abs()).max(1.0);
                seen.share = seen.share.and(Share::about(1.0, error));
            }
        }
        observations
    }

    /// What the report that covers `periods` says.
    fn observation(&self, periods: Range<usize>, cadence: Cadence) -> Observation {
        let day_of = |position: usize| (position - self.opening()) * cadence.days();
        let at = periods.end - 1;
        let flags = self.flags[at];
        let cases: f64 = self.cases[periods.clone()].iter().sum();
        let slack = self.slack.get(at).copied().unwrap_or(0.0);
        // A correction hides its own period's count, unless it cancelled a wrong total.
        let is_corrected =
            cases < 0.0 || (flags.contains(Flags::CORRECTION) && !flags.contains(Flags::SPREAD));
        let count = if is_corrected || flags.intersects(Flags::LOST | Flags::EXCLUDED) {
            Count::Unknown
        } else if slack > NEGLIGIBLE_SLACK * cases.sqrt() {
            Count::Between((cases - slack).round().max(0.0), (cases + slack).round())
        } else {
            Count::Exact(cases.min(MAX_COUNT))
        };
        let mut seen = Observation::of(day_of(periods.start)..day_of(periods.end), count);
        seen.share = self.coverage.get(at).copied().unwrap_or(Share::WHOLE);
        seen.unsure_days = if self.has_unsure_gaps {
            day_of(at) - day_of(periods.start)
        } else {
            0
        };
        if flags.contains(Flags::SPIKE) {
            seen.pass_over(Remark::Spike);
        }
        seen
    }

    /// The positions of the periods that `seen` covers.
    pub(super) fn periods_of(&self, seen: &Observation, cadence: Cadence) -> Range<usize> {
        let position = |day: usize| self.opening() + day / cadence.days();
        position(seen.days.start)..position(seen.days.end)
    }

    /// Flags the periods of `observations` with what the models make of them.
    pub fn flag(&mut self, observations: &[Observation], cadence: Cadence) {
        for seen in observations {
            let mut found = match seen.remark {
                Some(Remark::Spike) => Flags::SPIKE,
                Some(Remark::Low) => Flags::LOW,
                _ => Flags::empty(),
            };
            let periods = self.periods_of(seen, cadence);
            let flags = self.flags[periods.end - 1];
            // A region that has not reported has a flag of its own, as has a holiday.
            if seen.is_provisional() && !flags.contains(Flags::INCOMPLETE) {
                found |= Flags::PROVISIONAL;
            }
            if flags.contains(Flags::HOLIDAY) {
                found -= Flags::LOW;
            }
            for flags in &mut self.flags[periods] {
                *flags |= found;
            }
        }
    }
}

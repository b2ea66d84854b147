//! What a ledger hands to the models, and the flags that come back from them.

use super::ledger::{Flags, Ledger};
use crate::model::observation::{Count, Observation, Remark, Share};
use crate::model::series::{Cadence, MAX_COUNT};

impl Ledger {
    /// The position of the first period whose own count is known.
    fn opening(&self) -> usize {
        usize::from(self.opens_with_backlog)
    }

    /// One observation for each report, its days counted from the first period after any opening backlog.
    pub fn observations(&self, cadence: Cadence) -> Vec<Observation> {
        let day_of = |position: usize| (position - self.opening()) * cadence.days();
        let mut observations = Vec::with_capacity(self.cases.len());
        let mut from = self.opening();
        for (at, flags) in self.flags.iter().enumerate().skip(from) {
            if flags.contains(Flags::GAP) && at + 1 < self.flags.len() {
                continue;
            }
            let cases: f64 = self.cases[from..=at].iter().sum();
            let mut seen = Observation::exact(day_of(from)..day_of(at + 1), cases.clamp(0.0, MAX_COUNT));
            seen.share = self.coverage.get(at).copied().unwrap_or(Share::WHOLE);
            // A correction hides its own period's count, unless it cancelled a wrong total.
            if cases < 0.0 || (flags.contains(Flags::CORRECTION) && !flags.contains(Flags::SPREAD)) {
                seen.count = Count::Unknown;
            }
            if flags.contains(Flags::SPIKE) {
                seen.pass_over(Remark::Spike);
            }
            observations.push(seen);
            from = at + 1;
        }
        observations
    }

    /// The positions of the periods that `seen` covers.
    pub fn periods_of(&self, seen: &Observation, cadence: Cadence) -> std::ops::Range<usize> {
        self.opening() + seen.days.start / cadence.days()..self.opening() + seen.days.end / cadence.days()
    }

    /// Flags the periods of `observations` with what the models make of them.
    pub fn flag(&mut self, observations: &[Observation], cadence: Cadence) {
        for seen in observations {
            let mut found = match seen.remark {
                Some(Remark::Spike) => Flags::SPIKE,
                Some(Remark::Low) => Flags::LOW,
                None => Flags::empty(),
            };
            let periods = self.periods_of(seen, cadence);
            // A region that has not reported has a flag of its own.
            let is_late = seen.is_provisional() && !self.flags[periods.end - 1].contains(Flags::INCOMPLETE);
            found.set(Flags::PROVISIONAL, is_late);
            for flags in &mut self.flags[periods] {
                *flags |= found;
            }
        }
    }
}

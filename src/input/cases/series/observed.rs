//! What a ledger hands to the models, and what comes back from them: flags, and counts for the periods that have none.

use super::ledger::{Flags, Ledger};
use crate::input::cases::calendar::Calendar;
use crate::model::observation::{Count, Observation, Remark, Share};
use crate::model::reporting::{Course, interpret};
use crate::model::series::{Cadence, MAX_COUNT};
use chrono::NaiveDate;
use std::ops::Range;

/// Cases that were filled in for a region are off by about this much of themselves.
const FILLING_ERROR: f64 = 0.3;

/// A range under this many of the count's own standard deviations is as good as exact.
const NEGLIGIBLE_SLACK: f64 = 0.5;

impl Ledger {
    /// The position of the first period whose own count is known.
    fn opening(&self) -> usize {
        usize::from(self.opens_with_backlog)
    }

    /// One observation for each report, its days counted from the first period after any opening backlog.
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
            let day =
                ((period - self.first) as usize).saturating_sub(self.opening()) * cadence.days();
            let position = observations.partition_point(|seen| seen.days.end <= day);
            if let Some(seen) = observations.get_mut(position) {
                let error = FILLING_ERROR * filled.abs()
                    / seen
                        .count
                        .typical()
                        .unwrap_or(0.0)
                        .max(filled.abs())
                        .max(1.0);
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
    fn periods_of(&self, seen: &Observation, cadence: Cadence) -> Range<usize> {
        self.opening() + seen.days.start / cadence.days()
            ..self.opening() + seen.days.end / cadence.days()
    }

    /// Gives `flag` to each period that has a day for which `holds`.
    pub fn mark(&mut self, flag: Flags, calendar: Calendar, holds: impl Fn(NaiveDate) -> bool) {
        for (period, flags) in (self.first..).zip(&mut self.flags) {
            let mut days = calendar
                .first_day(period)
                .iter_days()
                .take(calendar.cadence.days());
            flags.set(flag, days.any(&holds));
        }
    }

    /// Takes the gap that `lost` holds, before a report, to be no part of that report.
    fn lose(&mut self, lost: Range<usize>) {
        let Some(report) =
            (lost.end..self.flags.len()).find(|at| !self.flags[*at].contains(Flags::GAP))
        else {
            return;
        };
        let taken: f64 = self.cases[lost.clone()].iter().sum();
        let own = self.cases[lost.end..=report].iter().sum::<f64>() + taken;
        super::ledger::spread(own, &mut self.cases[lost.end..=report]);
        self.flags[report].set(Flags::SPREAD, lost.end < report);
        self.cases[lost.clone()].fill(0.0);
        self.flags[lost]
            .iter_mut()
            .for_each(|flags| *flags |= Flags::LOST);
    }

    /// Takes every gap's cases as lost.
    pub fn lose_gaps(&mut self) {
        let mut start = 0;
        for run in self
            .flags
            .clone()
            .chunk_by(|a, b| a.contains(Flags::GAP) == b.contains(Flags::GAP))
        {
            if run[0].contains(Flags::GAP) {
                self.lose(start..start + run.len());
            }
            start += run.len();
        }
    }

    /// Gives the periods that are lost or excluded the cases that those around them point to, for the methods that need
    /// a count every day. Notes which periods are spikes, for the sums that hold this region.
    pub fn fill_in(&mut self, cadence: Cadence) {
        let observations = interpret(self.observations(cadence));
        let spikes = observations
            .iter()
            .filter(|seen| seen.remark == Some(Remark::Spike));
        let spiked = spikes.flat_map(|seen| self.periods_of(seen, cadence));
        self.spiked = spiked
            .map(|at| (self.first + at as u32, self.cases[at]))
            .collect();

        let is_blank = |flags: &Flags| flags.intersects(Flags::LOST | Flags::EXCLUDED);
        let is_gap = |seen: &Observation| {
            self.flags[self.periods_of(seen, cadence).start].contains(Flags::GAP)
        };
        let may_be_lost = self.has_unsure_gaps
            && observations
                .iter()
                .any(|seen| seen.unsure_days > 0 && is_gap(seen));
        let Some(last) = observations
            .last()
            .filter(|_| may_be_lost || self.flags.iter().any(is_blank))
        else {
            return;
        };
        let course =
            Course::from_observations(0, self.observations(cadence), &vec![None; last.days.end]);
        for seen in course
            .observations
            .iter()
            .filter(|seen| seen.remark == Some(Remark::Lost))
        {
            let periods = self.periods_of(seen, cadence);
            if self.has_unsure_gaps
                && self.flags[periods.clone()]
                    .iter()
                    .all(|flags| flags.contains(Flags::GAP))
            {
                self.lose(periods);
            }
        }
        for (at, days) in (self.opening()..).zip(course.cases.chunks(cadence.days())) {
            if is_blank(&self.flags[at]) {
                let cases = days.iter().sum::<f64>().round();
                self.filled
                    .push((self.first + at as u32, cases - self.cases[at]));
                self.cases[at] = cases;
            }
        }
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
            found.set(
                Flags::PROVISIONAL,
                seen.is_provisional() && !flags.contains(Flags::INCOMPLETE),
            );
            if flags.contains(Flags::HOLIDAY) {
                found -= Flags::LOW;
            }
            for flags in &mut self.flags[periods] {
                *flags |= found;
            }
        }
    }
}

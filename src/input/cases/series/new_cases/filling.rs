//! Marking the periods that are lost or excluded, and giving them counts.

use super::ledger::{Ledger, spread};
use crate::input::cases::calendar::Calendar;
use crate::input::cases::series::flags::Flags;
use crate::model::observation::{Observation, Remark};
use crate::model::reporting::{Course, interpret};
use crate::model::series::Cadence;
use chrono::NaiveDate;
use std::ops::Range;

impl Ledger {
    /// Gives `flag` to each period that has a day for which `holds`.
    pub fn mark(&mut self, flag: Flags, calendar: Calendar, holds: impl Fn(NaiveDate) -> bool) {
        for (period, flags) in (self.first..).zip(&mut self.flags) {
            let from_first = calendar.first_day(period).iter_days();
            let mut days = from_first.take(calendar.cadence.days());
            flags.set(flag, days.any(&holds));
        }
    }

    /// Takes every gap's cases as lost.
    pub fn lose_gaps(&mut self) {
        let is_gap = |flags: &Flags| flags.contains(Flags::GAP);
        let gaps: Vec<bool> = self.flags.iter().map(is_gap).collect();
        let mut start = 0;
        for run in gaps.chunk_by(|a, b| a == b) {
            if run[0] {
                self.lose(start..start + run.len());
            }
            start += run.len();
        }
    }

    /// Gives the periods that are lost or excluded the cases that those around them point to, for
    /// the methods that need a count every day. Notes which periods are spikes, for the sums that
    /// hold this region.
    pub fn fill_in(&mut self, cadence: Cadence) {
        let observations = interpret(self.observations(cadence));
        self.note_spikes(&observations, cadence);
        let Some(last) = observations.last() else {
            return;
        };
        let is_blank = |flags: &Flags| flags.intersects(Flags::LOST | Flags::EXCLUDED);
        if !self.may_have_lost_gaps(&observations, cadence) && !self.flags.iter().any(is_blank) {
            return;
        }
        let no_holidays = vec![None; last.days.end];
        let course = Course::from_observations(0, self.observations(cadence), &no_holidays);
        if self.has_unsure_gaps {
            self.lose_gaps_remarked_on(&course.observations, cadence);
        }
        for (at, days) in (self.opening()..).zip(course.cases.chunks(cadence.days())) {
            if is_blank(&self.flags[at]) {
                let cases = days.iter().sum::<f64>().round();
                let period = self.first + at as u32;
                self.filled.push((period, cases - self.cases[at]));
                self.cases[at] = cases;
            }
        }
    }

    fn note_spikes(&mut self, observations: &[Observation], cadence: Cadence) {
        self.spiked.clear();
        for seen in observations {
            if seen.remark == Some(Remark::Spike) {
                for at in self.periods_of(seen, cadence) {
                    self.spiked.push((self.first + at as u32, self.cases[at]));
                }
            }
        }
    }

    /// Whether some of `observations` opens with a gap whose cases it may not hold.
    fn may_have_lost_gaps(&self, observations: &[Observation], cadence: Cadence) -> bool {
        let is_unsure = |seen: &Observation| {
            let first = self.periods_of(seen, cadence).start;
            seen.unsure_days > 0 && self.flags[first].contains(Flags::GAP)
        };
        self.has_unsure_gaps && observations.iter().any(is_unsure)
    }

    /// Takes as lost the gaps that the models found to be so in `observations`.
    fn lose_gaps_remarked_on(&mut self, observations: &[Observation], cadence: Cadence) {
        let is_gap = |flags: &Flags| flags.contains(Flags::GAP);
        for seen in observations {
            if seen.remark != Some(Remark::Lost) {
                continue;
            }
            let periods = self.periods_of(seen, cadence);
            if self.flags[periods.clone()].iter().all(is_gap) {
                self.lose(periods);
            }
        }
    }

    /// Takes the gap that `lost` holds, before a report, to be no part of that report.
    fn lose(&mut self, lost: Range<usize>) {
        let is_report = |at: &usize| !self.flags[*at].contains(Flags::GAP);
        let Some(report) = (lost.end..self.flags.len()).find(is_report) else {
            return;
        };
        let taken: f64 = self.cases[lost.clone()].iter().sum();
        let own = self.cases[lost.end..=report].iter().sum::<f64>() + taken;
        spread(own, &mut self.cases[lost.end..=report]);
        self.flags[report].set(Flags::SPREAD, lost.end < report);
        self.cases[lost.clone()].fill(0.0);
        for flags in &mut self.flags[lost] {
            *flags |= Flags::LOST;
        }
    }
}

//! One plain count for each period that is lost or excluded, for the methods that need one.
//!
//! The state-space model does not read these. It is told of the gap, and weighs it for itself.

use super::counts::{CountingRules, PeriodCounts};
use crate::input::cases::calendar::Calendar;
use crate::input::choice::{Counts, Gaps};
use crate::model::flags::Flags;
use crate::model::series::Cadence;
use crate::stats::sample;
use chrono::NaiveDate;
use std::ops::Range;

/// The periods that have no count of their own.
const BLANK: Flags = Flags::LOST.union(Flags::EXCLUDED);

/// A report holds a gap's cases unless it lacks this many of its own standard deviations of them.
const CHANCE_DEVIATIONS: f64 = 2.0;

/// A gap of this many days is a pause in surveillance, such as a summer.
const PAUSE_DAYS: usize = 84;

fn is_pause(gap: &Range<usize>, cadence: Cadence) -> bool {
    gap.len() * cadence.days() >= PAUSE_DAYS
}

impl PeriodCounts {
    /// Gives `flag` to each period that has a day for which `holds`.
    pub fn mark(&mut self, flag: Flags, calendar: Calendar, holds: impl Fn(NaiveDate) -> bool) {
        for (period, flags) in (self.first..).zip(&mut self.flags) {
            let from_first = calendar.first_day(period).iter_days();
            let mut days = from_first.take(calendar.cadence.days());
            flags.set(flag, days.any(&holds));
        }
    }

    /// Gives the periods that are lost or excluded the line between the counts on either side.
    pub fn fill_in(&mut self, rules: CountingRules) {
        for gap in self.runs_of(Flags::GAP) {
            let seems_lost = || {
                rules.has_unsure_gaps()
                    && (is_pause(&gap, rules.cadence) || self.seems_lost(&gap, rules.cadence))
            };
            if rules.gaps == Some(Gaps::Unknown) || seems_lost() {
                self.lose(gap);
            }
        }
        for blank in self.runs_of(BLANK) {
            let [before, after] = self.usual_around(&blank, rules.cadence);
            let Some((before, after)) = before.or(after).zip(after.or(before)) else {
                continue;
            };
            for (step, at) in (1..).zip(blank.clone()) {
                let progress = f64::from(step) / (blank.len() + 1) as f64;
                let line = before + progress * (after - before);
                let cases = if rules.counts == Counts::Rate {
                    line
                } else {
                    line.round()
                };
                self.filled
                    .push((self.first + at as u32, cases - self.cases[at]));
                self.cases[at] = cases;
            }
        }
    }

    /// Empties the pauses, of which nothing is known. A sum keeps what was filled in for a region
    /// that paused alone, so this comes last.
    pub fn empty_pauses(&mut self, rules: CountingRules) {
        if !rules.has_unsure_gaps() && rules.gaps != Some(Gaps::Unknown) {
            return;
        }
        for gap in self.runs_of(Flags::GAP) {
            if is_pause(&gap, rules.cadence) {
                self.cases[gap.clone()].fill(0.0);
                self.flags[gap.clone()].fill(Flags::PAUSE);
                let first = self.first;
                self.filled
                    .retain(|(period, _)| !gap.contains(&((period - first) as usize)));
            }
        }
    }

    /// Each run of periods that have any of `flags`.
    fn runs_of(&self, flags: Flags) -> Vec<Range<usize>> {
        let mut runs = Vec::new();
        let mut start = 0;
        for run in self
            .flags
            .chunk_by(|a, b| a.intersects(flags) == b.intersects(flags))
        {
            if run[0].intersects(flags) {
                runs.push(start..start + run.len());
            }
            start += run.len();
        }
        runs
    }

    /// The mean count of the week before `periods`, and of the week after, where they have any.
    fn usual_around(&self, periods: &Range<usize>, cadence: Cadence) -> [Option<f64>; 2] {
        let week = 7 / cadence.days();
        let before = periods.start.saturating_sub(week).max(self.opening())..periods.start;
        let after = periods.end..(periods.end + week).min(self.cases.len());
        [before, after].map(|side| {
            let counted = side.filter(|at| !self.flags[*at].intersects(BLANK));
            sample::mean_of_known(counted.map(|at| self.cases[at].max(0.0)))
        })
    }

    /// Whether the report after `gap` is plainly one of its own period alone. A gap that recurs
    /// from week to week is a schedule.
    fn seems_lost(&self, gap: &Range<usize>, cadence: Cadence) -> bool {
        let is_gap = |at: Option<usize>| {
            at.and_then(|at| self.flags.get(at))
                .is_some_and(|flags| flags.contains(Flags::GAP))
        };
        let recurs =
            gap.len() < 7 && (is_gap(gap.start.checked_sub(7)) || is_gap(Some(gap.start + 7)));
        if cadence == Cadence::Daily && recurs {
            return false;
        }
        let around = self.usual_around(&(gap.start..gap.end + 1), cadence);
        let Some(usual) = sample::mean_of_known(around.into_iter().flatten()) else {
            return false;
        };
        let count = self.reported[gap.end];
        let periods = (gap.len() + 1) as f64;
        let is_nearer_one_period = count < usual * periods.sqrt();
        let is_beyond_chance = count + CHANCE_DEVIATIONS * (count + 1.0).sqrt() < usual * periods;
        is_nearer_one_period && is_beyond_chance
    }

    /// Takes `gap` to be no part of the report that ends it.
    fn lose(&mut self, gap: Range<usize>) {
        self.cases[gap.end] += self.cases[gap.clone()].iter().sum::<f64>();
        self.flags[gap.end] -= Flags::SPREAD;
        self.cases[gap.clone()].fill(0.0);
        for flags in &mut self.flags[gap] {
            *flags |= Flags::LOST;
        }
    }
}

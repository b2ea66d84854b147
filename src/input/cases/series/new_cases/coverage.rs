//! Allowing for regions that stop or join, so that neither reads as a trend in their sum.

use super::counts::{Dropout, Joiner, PeriodCounts};
use crate::model::flags::Flags;
use crate::model::observation::ReportingFraction;
use crate::model::series::Cadence;
use crate::stats::sample;
use std::collections::BTreeMap;

/// For this many days, a region that has stopped reporting is expected back. After that, the sum is
/// one without it.
const MAKE_UP_DAYS: usize = 28;

/// A missing region's share of the sum is uncertain by this much of itself.
const SHARE_ERROR: f64 = 0.25;

/// A sum goes on only while the regions that still report used to hold this share of it.
const LEAST_REPORTING: f64 = 0.3;

/// A region opens in mid-epidemic if its first report has this many cases, and this share of its
/// usual count.
const UNDER_WAY_CASES: f64 = 5.0;
const UNDER_WAY_SHARE: f64 = 0.5;

/// A change in coverage is flagged from this share of the sum.
const NOTABLE_SHARE: f64 = 0.05;

/// The mean of some counts with the highest held to twice the median, so that a backlog among them
/// does not count.
fn usual(counts: &[f64]) -> f64 {
    let busy = counts.iter().copied().filter(|count| *count > 0.0);
    let most = 2.0 * sample::median(busy);
    let held: Vec<f64> = counts.iter().map(|count| count.clamp(0.0, most)).collect();
    sample::mean(&held)
}

impl PeriodCounts {
    /// This region as one that stops before its sum does.
    pub fn as_dropout(&self, cadence: Cadence) -> Dropout {
        Dropout {
            period: self.last() + 1,
            fortnight: fortnight(&self.cases, cadence),
        }
    }

    /// This region as one that joins a sum late, if it opens in mid-epidemic.
    pub fn as_joiner(&self, cadence: Cadence) -> Option<Joiner> {
        let skip = self.opening();
        let opening = &self.cases[skip..self.cases.len().min(skip + 7 / cadence.days())];
        let usual = usual(opening);
        let is_under_way = self.opens_with_backlog
            || *opening.first()? >= UNDER_WAY_CASES.max(UNDER_WAY_SHARE * usual);
        (is_under_way && usual > 0.0).then_some(Joiner {
            period: self.first + skip as u32,
            usual,
        })
    }

    /// Takes the periods before each joiner to hold only the others' share of the cases.
    pub fn allow_for_joiners(&mut self, cadence: Cadence) {
        let week = 7 / cadence.days();
        let mut by_position = BTreeMap::<usize, f64>::new();
        for joiner in &self.joiners {
            let at = (joiner.period - self.first) as usize;
            *by_position.entry(at).or_default() += joiner.usual;
        }
        let length = self.cases.len();
        for (&at, &theirs) in by_position.range(..length) {
            let next = by_position.range(at + 1..).next();
            let next = next.map_or(length, |(next, _)| *next);
            let after = usual(&self.cases[at..(at + week).min(next).min(length)]);
            let before = usual(&self.cases[at.saturating_sub(week)..at]);
            let share_after = 1.0 - theirs / after;
            let share_before = before / (before + theirs);
            let others = share_after.max(share_before / 2.0).clamp(0.01, 1.0);
            // Where the others fell by as much, it took its cases from them, and the sum covers
            // what it did.
            let is_split_off = others < 1.0 - NOTABLE_SHARE && after < before * others.powf(-0.2);
            if is_split_off && self.cases[at] < before + theirs / 2.0 {
                continue;
            }
            self.coverage
                .resize(self.cases.len(), ReportingFraction::WHOLE);
            for share in &mut self.coverage[..at] {
                share.expected *= others;
            }
            if others < 1.0 - NOTABLE_SHARE {
                self.flags[at] |= Flags::JOINED;
            }
        }
    }

    /// Works out the share of each period that the regions which still report hold. Where they used
    /// to hold too little of it, the sum stops too.
    pub fn allow_for_dropouts(&mut self, cadence: Cadence) {
        let length = self.cases.len();
        let mut by_position = BTreeMap::<usize, f64>::new();
        for dropout in &self.dropouts {
            if dropout.fortnight > 0.0 {
                let at = (dropout.period - self.first) as usize;
                *by_position.entry(at).or_default() += dropout.fortnight;
            }
        }
        if by_position.is_empty() {
            return;
        }
        let mut still_reporting = vec![1.0; length];
        self.coverage.resize(length, ReportingFraction::WHOLE);
        for (end, theirs) in by_position.into_iter().filter(|(end, _)| *end < length) {
            let remaining = 1.0 - (theirs / fortnight(&self.cases[..end], cadence)).min(0.99);
            if (length - end) * cadence.days() <= MAKE_UP_DAYS {
                for left in &mut still_reporting[end..] {
                    *left *= remaining;
                }
            } else {
                for share in &mut self.coverage[..end] {
                    share.expected /= remaining;
                }
                if remaining < 1.0 - NOTABLE_SHARE {
                    self.flags[end] |= Flags::INCOMPLETE;
                }
            }
        }
        let too_few = still_reporting
            .iter()
            .position(|left| *left < LEAST_REPORTING);
        let kept = too_few.unwrap_or(length);
        let shares = still_reporting[..kept].iter().enumerate();
        for (at, left) in shares.filter(|(_, left)| **left < 1.0) {
            let missing = ReportingFraction {
                expected: *left,
                common_error: SHARE_ERROR * (1.0 - left),
                ..ReportingFraction::WHOLE
            };
            self.coverage[at] = self.coverage[at].and(missing);
            self.flags[at] |= Flags::INCOMPLETE;
        }
        self.truncate(kept);
    }

    /// Sets aside all but the first periods, of which so many are `kept`.
    fn truncate(&mut self, kept: usize) {
        self.beyond.splice(..0, self.reported.drain(kept..));
        self.cases.truncate(kept);
        self.imported.truncate(kept);
        self.flags.truncate(kept);
        self.coverage.truncate(kept);
        self.slack.truncate(kept);
        for values in &mut self.companions {
            values.truncate(kept);
        }
        let end = self.first + kept as u32;
        self.filled.retain(|(period, _)| *period < end);
        self.dropouts.retain(|dropout| dropout.period < end);
    }
}

/// The total of the last fortnight of `cases`.
fn fortnight(cases: &[f64], cadence: Cadence) -> f64 {
    let recent = cases.iter().rev().take(14 / cadence.days());
    recent.map(|count| count.max(0.0)).sum()
}

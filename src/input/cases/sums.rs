//! A parent's counts as the sum of the regions under it, when those come, go and hand cases to each other.

use super::ledger::{Dropout, Flags, Ledger, Rules, spread};
use super::options::Counts;
use crate::model::observation::Share;
use crate::model::series::Cadence;
use crate::stats::sample;
use std::collections::BTreeMap;

/// For this many days, a region that has stopped reporting is expected back. After that, the sum is one without it.
const MAKE_UP_DAYS: usize = 28;

/// A missing region's share of the sum is uncertain by this much of itself.
const SHARE_ERROR: f64 = 0.25;

/// A sum goes on only while the regions that still report used to hold this share of it.
const LEAST_REPORTING: f64 = 0.3;

impl Ledger {
    /// The sum of `parts`. `None` if there are none.
    pub fn sum(parts: &[&Self], rules: Rules) -> Option<Self> {
        let Rules { counts, cadence, .. } = rules;
        let (first, last) = (parts.iter().map(|part| part.first).min()?, parts.iter().map(|part| part.last()).max()?);
        let mut total = Self::blank(first, last, parts.iter().any(|part| !part.imported.is_empty()));
        parts.iter().for_each(|part| total.add(part));
        let mut stopped = BTreeMap::<usize, Vec<&Self>>::new();
        for part in parts.iter().filter(|part| part.last() < last) {
            stopped.entry((part.last() - first) as usize + 1).or_default().push(part);
        }
        if counts == Counts::Cumulative {
            total.restore_reassigned(parts);
            stopped.retain(|at, gone| !total.remove_inherited(*at, gone, parts));
        }
        total.flag_corrections(parts);
        total.flag_joiners(parts);
        if cadence == Cadence::Daily {
            total.flag_inherited_spikes();
        }
        if total.opens_with_backlog {
            total.backlog += std::mem::take(&mut total.cases[0]).max(0.0);
        }
        (0..total.cases.len()).filter(|i| total.reported[*i].is_nan()).for_each(|i| total.flags[i] |= Flags::GAP);
        for part in stopped.into_values().flatten() {
            total.dropouts.push(Dropout { period: part.last() + 1, fortnight: fortnight(&part.cases, cadence) });
        }
        total.allow_for_dropouts(cadence);
        Some(total)
    }

    fn add(&mut self, part: &Self) {
        let offset = (part.first - self.first) as usize;
        for (i, (cases, reported)) in part.cases.iter().zip(&part.reported).enumerate() {
            self.cases[offset + i] += cases;
            if !reported.is_nan() {
                let sum = &mut self.reported[offset + i];
                *sum = if sum.is_nan() { *reported } else { *sum + reported };
            }
            self.flags[offset + i] |= part.flags[i] & (Flags::BACKLOG | Flags::INCOMPLETE);
        }
        part.imported.iter().enumerate().for_each(|(i, imported)| self.imported[offset + i] += imported);
        self.spiked.extend(&part.spiked);
        self.dropouts.extend(&part.dropouts);
        self.backlog += part.backlog;
        self.opens_with_backlog |= part.opens_with_backlog && offset == 0;
    }

    /// The position of `period` in this ledger, if it has one.
    fn position(&self, period: u32) -> Option<usize> {
        period.checked_sub(self.first).map(|at| at as usize).filter(|at| *at < self.cases.len())
    }

    /// Where a part's correction pulls the sum well below usual, the sum no longer tells that period's cases.
    fn flag_corrections(&mut self, parts: &[&Self]) {
        let mut taken = vec![0.0; self.cases.len()];
        for part in parts {
            let offset = (part.first - self.first) as usize;
            taken[offset..].iter_mut().zip(&part.cases).for_each(|(sum, cases)| *sum -= cases.min(0.0));
        }
        for at in (1..taken.len()).filter(|at| taken[*at] > 0.0) {
            let usual = sample::median(self.cases[at.saturating_sub(7)..at].iter().copied());
            if taken[at] > 0.3 * usual && self.cases[at] < 0.7 * usual {
                self.flags[at] |= Flags::CORRECTION;
            }
        }
    }

    /// A part's spike need not tower over the sum to bend its R_t. One that makes a third of the day is passed over
    /// here too.
    fn flag_inherited_spikes(&mut self) {
        for (period, count) in &self.spiked {
            let at = (period - self.first) as usize;
            if *count > self.cases[at] / 3.0
                && self.cases[at] > 1.5 * sample::mean(&self.cases[at.saturating_sub(7)..at])
            {
                self.flags[at] |= Flags::SPIKE;
            }
        }
    }

    /// A part that starts late and at full strength widens the coverage; one that starts from a few cases is real
    /// spread.
    fn flag_joiners(&mut self, parts: &[&Self]) {
        for part in parts.iter().filter(|part| part.first > self.first) {
            let opening = &part.cases[usize::from(part.opens_with_backlog)..];
            let (at, usual) = ((part.first - self.first) as usize, sample::mean(&opening[..opening.len().min(7)]));
            let is_under_way = part.opens_with_backlog || opening[0] >= (0.5 * usual).max(5.0);
            if is_under_way && usual > 0.1 * sample::mean(&self.cases[at.saturating_sub(7)..at]).max(10.0) {
                self.flags[at] |= Flags::JOINED;
            }
        }
    }

    /// A new region that opens with cases which others give up that same day was split off from them: none were lost.
    fn restore_reassigned(&mut self, parts: &[&Self]) {
        let mut backlogs = BTreeMap::<u32, f64>::new();
        for part in parts.iter().filter(|part| part.opens_with_backlog && part.first > self.first) {
            *backlogs.entry(part.first).or_default() += part.backlog;
        }
        for (period, backlog) in backlogs {
            let given_up: f64 =
                parts.iter().filter_map(|part| Some(-part.cases[part.position(period)?].min(0.0))).sum();
            self.cases[(period - self.first) as usize] += given_up.min(backlog);
        }
    }

    /// Regions that vanish at `at` while another gains their whole running total were merged into it: none of those
    /// cases are new, and nobody has stopped reporting. Says whether that is what happened to `gone`.
    fn remove_inherited(&mut self, at: usize, gone: &[&Self], parts: &[&Self]) -> bool {
        let estate: f64 = gone.iter().flat_map(|part| &part.reported).filter(|count| !count.is_nan()).sum();
        let usual =
            sample::median(self.reported[at.saturating_sub(14)..at].iter().copied().filter(|count| !count.is_nan()));
        let period = self.first + at as u32;
        let gain = |part: &&'_ Self| part.position(period).map(|i| (i, part.reported[i]));
        let is_heir = |(_, (_, gained)): &(&&Self, (usize, f64))| (0.98 * estate..=1.05 * estate).contains(gained);
        let heir = parts.iter().filter_map(|part| Some((part, gain(part)?))).find(is_heir);
        let Some((heir, (i, gained))) = heir.filter(|_| estate > 20.0 * usual.max(1.0)) else { return false };
        // Take back what the heir's report added, over the gap that it covered too, and enter what is really new.
        let gap = heir.flags[..i].iter().rev().take_while(|flags| flags.contains(Flags::GAP)).count();
        let mut added = vec![0.0; gap + 1];
        if !heir.flags[i].contains(Flags::BACKLOG) {
            spread(gained, &mut added);
        }
        self.cases[at - gap..=at].iter_mut().zip(added).for_each(|(cases, added)| *cases -= added);
        self.cases[at] += gained - estate;
        self.reported[at] -= estate;
        self.flags[at] -= Flags::BACKLOG;
        true
    }

    /// Works out the share of each period that the regions which still report hold. Where they used to hold too little
    /// of it, the sum stops too.
    fn allow_for_dropouts(&mut self, cadence: Cadence) {
        let length = self.cases.len();
        let mut by_position = BTreeMap::<usize, f64>::new();
        for dropout in self.dropouts.iter().filter(|dropout| dropout.fortnight > 0.0) {
            *by_position.entry((dropout.period - self.first) as usize).or_default() += dropout.fortnight;
        }
        if by_position.is_empty() {
            return;
        }
        let mut still_reporting = vec![1.0; length];
        self.coverage = vec![Share::WHOLE; length];
        for (end, theirs) in by_position.into_iter().filter(|(end, _)| *end < length) {
            let remaining = 1.0 - (theirs / fortnight(&self.cases[..end], cadence)).min(0.99);
            if (length - end) * cadence.days() <= MAKE_UP_DAYS {
                still_reporting[end..].iter_mut().for_each(|left| *left *= remaining);
            } else {
                self.coverage[..end].iter_mut().for_each(|share| share.expected /= remaining);
                if remaining < 0.95 {
                    self.flags[end] |= Flags::INCOMPLETE;
                }
            }
        }
        let kept = still_reporting.iter().position(|left| *left < LEAST_REPORTING).unwrap_or(length);
        for (at, left) in still_reporting[..kept].iter().enumerate().filter(|(_, left)| **left < 1.0) {
            let missing = Share { expected: *left, common_error: SHARE_ERROR * (1.0 - left), ..Share::WHOLE };
            self.coverage[at] = self.coverage[at].and(missing);
            self.flags[at] |= Flags::INCOMPLETE;
        }
        self.reported.truncate(kept);
        self.cases.truncate(kept);
        self.imported.truncate(kept);
        self.flags.truncate(kept);
        self.coverage.truncate(kept);
        let end = self.first + kept as u32;
        self.spiked.retain(|(period, _)| *period < end);
        self.dropouts.retain(|dropout| dropout.period < end);
    }
}

/// The total of the last fortnight of `cases`.
fn fortnight(cases: &[f64], cadence: Cadence) -> f64 {
    cases.iter().rev().take(14 / cadence.days()).map(|count| count.max(0.0)).sum()
}

//! A parent's counts as the sum of the regions under it, when those come, go and hand cases to each other.

use super::ledger::{Flags, Ledger, Rules, spread};
use crate::input::choice::Counts;
use crate::stats::sample;
use std::collections::BTreeMap;

impl Ledger {
    /// The sum of `parts`. `None` if there are none.
    pub fn sum(parts: &[&Self], rules: Rules) -> Option<Self> {
        let Rules {
            counts, cadence, ..
        } = rules;
        let (first, last) = (
            parts.iter().map(|part| part.first).min()?,
            parts.iter().map(|part| part.last()).max()?,
        );
        let mut total = Self::blank(
            first,
            last,
            parts.iter().any(|part| !part.imported.is_empty()),
        );
        parts.iter().for_each(|part| total.add(part));
        let mut stopped = BTreeMap::<usize, Vec<&Self>>::new();
        for part in parts.iter().filter(|part| part.last() < last) {
            stopped
                .entry((part.last() - first) as usize + 1)
                .or_default()
                .push(part);
        }
        if counts == Counts::Cumulative {
            total.restore_reassigned(parts);
            stopped.retain(|at, gone| !total.remove_inherited(*at, gone, parts));
        }
        total.flag_corrections(parts);
        total.flag_inherited_spikes(7 / cadence.days().min(2));
        if total.opens_with_backlog {
            total.backlog += std::mem::take(&mut total.cases[0]).max(0.0);
        }
        (0..total.cases.len())
            .filter(|i| total.reported[*i].is_nan())
            .for_each(|i| total.flags[i] |= Flags::GAP);
        total.dropouts.extend(
            stopped
                .into_values()
                .flatten()
                .map(|part| part.as_dropout(cadence)),
        );
        let late = parts.iter().filter(|part| part.first > first);
        total
            .joiners
            .extend(late.filter_map(|part| part.as_joiner(cadence)));
        total.sum_companions(parts);
        total.allow_for_joiners(cadence);
        total.allow_for_dropouts(cadence);
        Some(total)
    }

    fn add(&mut self, part: &Self) {
        let offset = (part.first - self.first) as usize;
        for (i, (cases, reported)) in part.cases.iter().zip(&part.reported).enumerate() {
            self.cases[offset + i] += cases;
            if !reported.is_nan() {
                let sum = &mut self.reported[offset + i];
                *sum = if sum.is_nan() {
                    *reported
                } else {
                    *sum + reported
                };
            }
            self.flags[offset + i] |= part.flags[i]
                & (Flags::BACKLOG | Flags::INCOMPLETE | Flags::EXCLUDED | Flags::HOLIDAY);
        }
        part.imported
            .iter()
            .enumerate()
            .for_each(|(i, imported)| self.imported[offset + i] += imported);
        self.spiked.extend(&part.spiked);
        self.dropouts.extend(&part.dropouts);
        self.joiners.extend(&part.joiners);
        self.filled.extend(&part.filled);
        if !part.slack.is_empty() {
            // Hidden counts are off in different directions.
            self.slack.resize(self.cases.len(), 0.0);
            self.slack[offset..]
                .iter_mut()
                .zip(&part.slack)
                .for_each(|(sum, slack)| *sum = sum.hypot(*slack));
        }
        self.backlog += part.backlog;
        self.opens_with_backlog |= part.opens_with_backlog && offset == 0;
    }

    /// Where a part's correction pulls the sum well below usual, the sum no longer tells that period's cases.
    fn flag_corrections(&mut self, parts: &[&Self]) {
        let mut taken = vec![0.0; self.cases.len()];
        for part in parts {
            let offset = (part.first - self.first) as usize;
            taken[offset..]
                .iter_mut()
                .zip(&part.cases)
                .for_each(|(sum, cases)| *sum -= cases.min(0.0));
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
    fn flag_inherited_spikes(&mut self, neighbours: usize) {
        for (period, count) in &self.spiked {
            let at = (period - self.first) as usize;
            if *count > self.cases[at] / 3.0
                && self.cases[at]
                    > 1.5 * sample::mean(&self.cases[at.saturating_sub(neighbours)..at])
            {
                self.flags[at] |= Flags::SPIKE;
            }
        }
    }

    /// A new region that opens with cases which others give up that same day was split off from them: none were lost.
    fn restore_reassigned(&mut self, parts: &[&Self]) {
        let mut backlogs = BTreeMap::<u32, f64>::new();
        for part in parts
            .iter()
            .filter(|part| part.opens_with_backlog && part.first > self.first)
        {
            *backlogs.entry(part.first).or_default() += part.backlog;
        }
        for (period, backlog) in backlogs {
            let given_up: f64 = parts
                .iter()
                .filter_map(|part| Some(-part.cases[part.position(period)?].min(0.0)))
                .sum();
            self.cases[(period - self.first) as usize] += given_up.min(backlog);
        }
    }

    /// Regions that vanish at `at` while another gains their whole running total were merged into it: none of those
    /// cases are new, and nobody has stopped reporting. Says whether that is what happened to `gone`.
    fn remove_inherited(&mut self, at: usize, gone: &[&Self], parts: &[&Self]) -> bool {
        let estate: f64 = gone
            .iter()
            .flat_map(|part| &part.reported)
            .filter(|count| !count.is_nan())
            .sum();
        let usual = sample::median(
            self.reported[at.saturating_sub(14)..at]
                .iter()
                .copied()
                .filter(|count| !count.is_nan()),
        );
        let period = self.first + at as u32;
        let gain = |part: &&'_ Self| part.position(period).map(|i| (i, part.reported[i]));
        let is_heir = |(_, (_, gained)): &(&&Self, (usize, f64))| {
            (0.98 * estate..=1.05 * estate).contains(gained)
        };
        let heir = parts
            .iter()
            .filter_map(|part| Some((part, gain(part)?)))
            .find(is_heir);
        let Some((heir, (i, gained))) = heir.filter(|_| estate > 20.0 * usual.max(1.0)) else {
            return false;
        };
        // Take back what the heir's report added, over the gap that it covered too, and enter what is really new.
        let gap = heir.flags[..i]
            .iter()
            .rev()
            .take_while(|flags| flags.contains(Flags::GAP))
            .count();
        let mut added = vec![0.0; gap + 1];
        if !heir.flags[i].contains(Flags::BACKLOG) {
            spread(gained, &mut added);
        }
        self.cases[at - gap..=at]
            .iter_mut()
            .zip(added)
            .for_each(|(cases, added)| *cases -= added);
        self.cases[at] += gained - estate;
        self.reported[at] -= estate;
        self.set_aside += estate;
        self.flags[at] -= Flags::BACKLOG;
        true
    }
}

//! A parent's counts as the sum of the regions under it, when those come, go and hand cases to each
//! other.

use super::counts::{CountingRules, PeriodCounts, spread};
use crate::input::choice::{Counts, Gaps};
use crate::model::flags::Flags;
use crate::stats::sample;
use std::collections::BTreeMap;

/// A sum has these flags wherever one of its parts does.
const INHERITED: Flags = Flags::BACKLOG
    .union(Flags::INCOMPLETE)
    .union(Flags::EXCLUDED)
    .union(Flags::HOLIDAY)
    .union(Flags::STEP);

/// Corrections hide a sum's count if they take more than this share of its usual one, and leave
/// less than `CORRECTION_LEAVES`.
const CORRECTION_TAKES: f64 = 0.3;
const CORRECTION_LEAVES: f64 = 0.7;

/// Regions were merged into one that gains from the first to the second of these times their
/// running totals,
const HEIR_GAINS: [f64; 2] = [0.98, 1.05];
/// if those are more than this many times the sum's usual count.
const ESTATE_TIMES: f64 = 20.0;

impl PeriodCounts {
    /// The sum of `parts`. `None` if there are none.
    pub fn sum(parts: &[&Self], rules: CountingRules) -> Option<Self> {
        let CountingRules {
            counts, cadence, ..
        } = rules;
        let first = parts.iter().map(|part| part.first).min()?;
        let last = parts.iter().map(|part| part.last()).max()?;
        let has_imports = parts.iter().any(|part| !part.imported.is_empty());
        let mut total = Self::blank(first, last, has_imports);
        for part in parts {
            total.add(part);
        }
        let mut stopped = BTreeMap::<usize, Vec<&Self>>::new();
        for part in parts.iter().filter(|part| part.last() < last) {
            let first_without = (part.last() - first) as usize + 1;
            stopped.entry(first_without).or_default().push(part);
        }
        if counts == Counts::Cumulative {
            total.restore_reassigned(parts);
            stopped.retain(|at, gone| !total.remove_inherited(*at, gone, parts));
        }
        total.flag_corrections(parts);
        if total.opens_with_backlog {
            total.backlog += std::mem::take(&mut total.cases[0]).max(0.0);
        }
        for (flags, reported) in total.flags.iter_mut().zip(&total.reported) {
            if reported.is_nan() {
                *flags |= Flags::GAP | Flags::LOST.when(rules.gaps == Some(Gaps::Unknown));
            }
        }
        for part in stopped.into_values().flatten() {
            total.dropouts.push(part.as_dropout(cadence));
        }
        for part in parts.iter().filter(|part| part.first > first) {
            total.joiners.extend(part.as_joiner(cadence));
        }
        total.sum_companions(parts);
        total.allow_for_joiners(cadence);
        total.allow_for_dropouts(cadence);
        Some(total)
    }

    fn add(&mut self, part: &Self) {
        let offset = (part.first - self.first) as usize;
        for (i, cases) in part.cases.iter().enumerate() {
            self.cases[offset + i] += cases;
            self.flags[offset + i] |= part.flags[i] & INHERITED;
        }
        let reported = (offset..).zip(part.reported.iter().chain(&part.beyond));
        for (at, count) in reported.filter(|(_, count)| !count.is_nan()) {
            let sum = match at.checked_sub(self.reported.len()) {
                Some(later) => {
                    self.beyond
                        .resize(self.beyond.len().max(later + 1), f64::NAN);
                    &mut self.beyond[later]
                }
                None => &mut self.reported[at],
            };
            *sum = if sum.is_nan() { *count } else { *sum + count };
        }
        for (i, imported) in part.imported.iter().enumerate() {
            self.imported[offset + i] += imported;
        }
        self.dropouts.extend(&part.dropouts);
        self.joiners.extend(&part.joiners);
        self.filled.extend(&part.filled);
        if !part.slack.is_empty() {
            // Hidden counts are off in different directions.
            self.slack.resize(self.cases.len(), 0.0);
            for (sum, slack) in self.slack[offset..].iter_mut().zip(&part.slack) {
                *sum = sum.hypot(*slack);
            }
        }
        self.backlog += part.backlog;
        self.opens_with_backlog |= part.opens_with_backlog && offset == 0;
    }

    /// Where a part's correction pulls the sum well below usual, the sum no longer tells that
    /// period's cases.
    fn flag_corrections(&mut self, parts: &[&Self]) {
        let mut taken = vec![0.0; self.cases.len()];
        for part in parts {
            let offset = (part.first - self.first) as usize;
            for (sum, cases) in taken[offset..].iter_mut().zip(&part.cases) {
                *sum -= cases.min(0.0);
            }
        }
        for at in (1..taken.len()).filter(|at| taken[*at] > 0.0) {
            let usual = sample::median(self.cases[at.saturating_sub(7)..at].iter().copied());
            if taken[at] > CORRECTION_TAKES * usual && self.cases[at] < CORRECTION_LEAVES * usual {
                self.flags[at] |= Flags::CORRECTION;
            }
        }
    }

    /// A new region that opens with cases which others give up that same day was split off from
    /// them: none were lost.
    fn restore_reassigned(&mut self, parts: &[&Self]) {
        let mut backlogs = BTreeMap::<u32, f64>::new();
        for part in parts {
            if part.opens_with_backlog && part.first > self.first {
                *backlogs.entry(part.first).or_default() += part.backlog;
            }
        }
        for (period, backlog) in backlogs {
            let loss = |part: &&Self| Some(-part.cases[part.position(period)?].min(0.0));
            let given_up: f64 = parts.iter().filter_map(loss).sum();
            self.cases[(period - self.first) as usize] += given_up.min(backlog);
        }
    }

    /// Regions that vanish at `at` while another gains their whole running total were merged into
    /// it: none of those cases are new, and nobody has stopped reporting. Says whether that is what
    /// happened to `gone`.
    fn remove_inherited(&mut self, at: usize, gone: &[&Self], parts: &[&Self]) -> bool {
        let is_given = |count: &&f64| !count.is_nan();
        let their_counts = gone.iter().flat_map(|part| &part.reported);
        let estate: f64 = their_counts.filter(is_given).sum();
        let recent = &self.reported[at.saturating_sub(14)..at];
        let usual = sample::median(recent.iter().filter(is_given).copied());
        let is_large = estate > ESTATE_TIMES * usual.max(1.0);
        if !is_large {
            return false;
        }
        let period = self.first + at as u32;
        let Some((heir, in_heir)) = find_heir(parts, period, estate) else {
            return false;
        };
        let gained = heir.reported[in_heir];
        // Take back what the heir's report added, over the gap that it covered too, and enter what
        // is really new.
        let earlier = heir.flags[..in_heir].iter().rev();
        let gap = earlier
            .take_while(|flags| flags.contains(Flags::GAP))
            .count();
        let mut added = vec![0.0; gap + 1];
        if !heir.flags[in_heir].contains(Flags::BACKLOG) {
            spread(gained, &mut added);
        }
        for (cases, added) in self.cases[at - gap..=at].iter_mut().zip(added) {
            *cases -= added;
        }
        self.cases[at] += gained - estate;
        self.reported[at] -= estate;
        self.set_aside += estate;
        self.flags[at] -= Flags::BACKLOG;
        true
    }
}

/// The first of `parts` that gains about the whole `estate` in `period`, and that period's position
/// in it.
fn find_heir<'l>(
    parts: &[&'l PeriodCounts],
    period: u32,
    estate: f64,
) -> Option<(&'l PeriodCounts, usize)> {
    let [least, most] = HEIR_GAINS.map(|times| times * estate);
    for part in parts {
        if let Some(at) = part.position(period)
            && (least..=most).contains(&part.reported[at])
        {
            return Some((part, at));
        }
    }
    None
}

//! One region's new cases, period by period, as they are cleaned.
//!
//! [`PeriodCounts`] start from a region's own reports or from the regions under it. They are then
//! filled in, corrected, checked for lost cases, and handed to the models as observations.

use crate::input::cases::account::balances;
use crate::input::cases::calendar::Calendar;
use crate::input::cases::reports::meaning::LULL_DAYS;
use crate::input::cases::reports::{CompanionValues, Report};
use crate::input::choice::{Counts, Gaps};
use crate::model::flags::Flags;
use crate::model::observation::{Count, Observation, ReportingFraction};
use crate::model::series::{Cadence, MAX_COUNT};
use crate::stats::sample;
use chrono::NaiveDate;
use std::collections::BTreeMap;
use std::ops::Range;

/// New cases on consecutive periods. Gaps are filled, but counts may still be negative.
#[derive(Debug, Clone, Default)]
pub struct PeriodCounts {
    /// The first period.
    pub first: u32,
    /// The file's new count; NaN where it has none.
    pub reported: Vec<f64>,
    pub cases: Vec<f64>,
    /// Empty where nothing is imported.
    pub imported: Vec<f64>,
    pub flags: Vec<Flags>,
    /// The cases from before the first period.
    pub backlog: f64,
    /// The regions under it that have stopped reporting.
    pub dropouts: Vec<Dropout>,
    /// Those that began in mid-epidemic.
    pub joiners: Vec<Joiner>,
    /// How far each period's cases may be off where counts are hidden. Empty where none is.
    pub slack: Vec<f64>,
    /// By period, what `cases` has beyond the file's count where it was filled in.
    pub filled: Vec<(u32, f64)>,
    /// Each companion column's value in each period; NaN where it has none.
    pub companions: Vec<Vec<f64>>,
    /// The share of each period's cases that the regions which reported it hold. Empty where all
    /// did.
    pub coverage: Vec<ReportingFraction>,
    /// Whether the first period's own count is lost in that backlog.
    pub opens_with_backlog: bool,
    /// What is reported for the periods after its last, by too few of its parts for a series.
    pub beyond: Vec<f64>,
    /// The cases that its parts report and it does not, since one handed them to another.
    pub set_aside: f64,
}

/// A region that stopped reporting before the sum that holds it did.
#[derive(Debug, Clone, Copy)]
pub struct Dropout {
    /// The first period without it.
    pub period: u32,
    /// Its cases in the fortnight before.
    pub fortnight: f64,
}

/// A region that began reporting at full strength, later than the sum that holds it. One that
/// starts from a few cases is real spread.
#[derive(Debug, Clone, Copy)]
pub struct Joiner {
    /// The first period with its cases.
    pub period: u32,
    /// Its usual count in the week from then.
    pub usual: f64,
}

/// The sum of some counts, and the same without their signs.
#[derive(Default)]
struct Total {
    sum: f64,
    size: f64,
}

/// How reports become new cases.
#[derive(Debug, Clone, Copy)]
pub struct CountingRules {
    pub counts: Counts,
    pub gaps: Option<Gaps>,
    pub cadence: Cadence,
    /// The last period of the file.
    pub last: u32,
    /// Whether the file as a whole opens in mid-epidemic, so that even a small first total is a
    /// backlog.
    pub opens_late: bool,
}

impl CountingRules {
    /// Whether the next report may or may not hold a gap's cases.
    fn has_unsure_gaps(self) -> bool {
        self.gaps.is_none() && self.counts == Counts::Daily
    }
}

/// Shares `total` evenly among `periods`, in whole numbers if it is one.
pub fn spread(total: f64, periods: &mut [f64]) {
    let count = periods.len() as f64;
    let up_to = |i: usize| {
        if total.fract() == 0.0 {
            (total * i as f64 / count).floor()
        } else {
            total * i as f64 / count
        }
    };
    for (i, cases) in periods.iter_mut().enumerate() {
        *cases = up_to(i + 1) - up_to(i);
    }
}

impl PeriodCounts {
    /// Periods with no reports.
    pub fn blank(first: u32, last: u32, has_imports: bool) -> Self {
        let length = (last - first) as usize + 1;
        let imported = vec![0.0; if has_imports { length } else { 0 }];
        Self {
            first,
            reported: vec![f64::NAN; length],
            cases: vec![0.0; length],
            imported,
            flags: vec![Flags::empty(); length],
            ..Self::default()
        }
    }

    /// The last period.
    pub fn last(&self) -> u32 {
        self.first + self.cases.len() as u32 - 1
    }

    /// The position of `period`, if it is one of them.
    pub fn position(&self, period: u32) -> Option<usize> {
        let at = period.checked_sub(self.first)? as usize;
        (at < self.cases.len()).then_some(at)
    }

    /// The position of the first period whose own count is known.
    pub fn opening(&self) -> usize {
        usize::from(self.opens_with_backlog)
    }

    /// The total of the file's new counts.
    fn total_reported(&self) -> Total {
        let mut total = Total::default();
        for count in self
            .reported
            .iter()
            .chain(&self.beyond)
            .filter(|count| !count.is_nan())
        {
            total.sum += count;
            total.size += count.abs();
        }
        total
    }

    /// Whether its cases are those that were reported, apart from its backlog and what was filled
    /// in.
    pub fn keeps_its_reports(&self) -> bool {
        let reported = self.total_reported();
        let opening = if self.opens_with_backlog {
            self.reported[0]
        } else {
            0.0
        };
        let filled = || self.filled.iter().map(|(_, cases)| cases);
        let cases = self.cases.iter().sum::<f64>() + opening - filled().sum::<f64>();
        let filled_size: f64 = filled().map(|cases| cases.abs()).sum();
        balances(cases, reported.sum, reported.size + filled_size)
    }

    /// Whether it reports what `parts` do together.
    pub fn is_sum_of(&self, parts: &[&Self]) -> bool {
        let mut in_parts = Total::default();
        for part in parts {
            let total = part.total_reported();
            in_parts.sum += total.sum;
            in_parts.size += total.size;
        }
        let own = self.total_reported().sum + self.set_aside;
        balances(own, in_parts.sum, in_parts.size)
    }
}

/// This many running totals tell whether the first is a backlog.
pub const OPENING_TOTALS: usize = 8;

/// A backlog is more than this many times the usual rise after it, and more than this many cases.
const BACKLOG_TIMES: f64 = 2.0;
const BACKLOG_CASES: f64 = 10.0;

/// Whether the first of some running `totals` is too large to be one period's cases.
pub fn is_backlog(totals: &[f64]) -> bool {
    let Some(first) = totals.first() else {
        return false;
    };
    let rises = totals.windows(2).map(|pair| pair[1] - pair[0]);
    let usual = sample::median(rises.take(OPENING_TOTALS - 1));
    *first > (BACKLOG_TIMES * usual).max(BACKLOG_CASES)
}

/// A region's new cases from its own reports, which may be running totals and may have gaps.
impl PeriodCounts {
    /// From a region's own `reports`. `None` if none of them has a number. Its running total may
    /// have begun again in the periods `restarts`.
    pub fn from_reports(
        reports: &[Report],
        rules: CountingRules,
        restarts: &[u32],
    ) -> Option<Self> {
        let readable = || reports.iter().filter(|report| !report.count.is_nan());
        let opening = readable().next()?;
        let closing = readable().next_back()?;
        let absent_is_zero = rules.gaps == Some(Gaps::Zero);
        let first = if absent_is_zero && rules.counts == Counts::Daily {
            0
        } else {
            opening.period
        };
        let last = if absent_is_zero {
            rules.last
        } else {
            closing.period
        };
        let has_imports = reports.iter().any(|report| report.imported != 0.0);
        let mut counts = Self::blank(first, last, has_imports);
        if absent_is_zero {
            counts.reported.fill(0.0);
        }
        counts.enter(reports, opening.period, rules, restarts);
        counts.flag_unreadable(reports);
        if rules.counts == Counts::Cumulative {
            let opening_totals = readable().take(OPENING_TOTALS);
            let totals: Vec<f64> = opening_totals.map(|report| report.count).collect();
            if (rules.opens_late && first == 0) || is_backlog(&totals) {
                counts.set_backlog_aside();
            }
        }
        Some(counts)
    }

    /// Enters the `reports` that can be read, the first of which is for the period `opening`.
    fn enter(&mut self, reports: &[Report], opening: u32, rules: CountingRules, restarts: &[u32]) {
        let readable = || reports.iter().filter(|report| !report.count.is_nan());
        let absent_is_zero = rules.gaps == Some(Gaps::Zero);
        // The running totals so far, which stay zero where the counts are new cases.
        let mut cases_before = 0.0;
        let mut imported_before = 0.0;
        let mut covered_from = (opening - self.first) as usize;
        for report in readable() {
            let at = (report.period - self.first) as usize;
            if report.count < cases_before && restarts.contains(&report.period) {
                let is_after_lull = (at - covered_from) * rules.cadence.days() >= LULL_DAYS;
                let next = readable().find(|later| later.period > report.period);
                if is_after_lull || next.is_some_and(|next| next.count < cases_before) {
                    cases_before = 0.0;
                    imported_before = 0.0;
                    self.flags[at] |= Flags::RESTART;
                }
                if is_after_lull {
                    covered_from = at;
                }
            }
            let count = report.count - cases_before;
            let imported = f64::from(report.imported) - imported_before;
            if rules.counts == Counts::Cumulative {
                cases_before = report.count;
                imported_before = report.imported.into();
            }
            let from = if absent_is_zero { at } else { covered_from };
            self.record(from, at, count, imported);
            if report.slack > 0.0 {
                self.flags[at] |= Flags::HIDDEN;
                self.slack.resize(self.cases.len(), 0.0);
                self.slack[at] = report.slack.into();
            }
            covered_from = at + 1;
        }
    }

    /// Enters a report made at `at` that covers the periods since `from`.
    #[inline]
    fn record(&mut self, from: usize, at: usize, count: f64, imported: f64) {
        self.reported[at] = count;
        self.cases[at] = count;
        if from < at {
            self.flags[from..at].fill(Flags::GAP);
            if count >= 0.0 {
                self.flags[at] |= Flags::SPREAD;
                spread(count, &mut self.cases[from..=at]);
            }
        }
        if !self.imported.is_empty() {
            spread(imported.max(0.0), &mut self.imported[from..=at]);
        }
    }

    fn flag_unreadable(&mut self, reports: &[Report]) {
        for report in reports {
            if report.count.is_nan() && report.period >= self.first {
                let at = ((report.period - self.first) as usize).min(self.flags.len() - 1);
                self.flags[at] |= Flags::UNREADABLE;
            }
        }
    }

    /// Takes the first period's cases to be those from before it.
    fn set_backlog_aside(&mut self) {
        self.backlog = std::mem::take(&mut self.cases[0]).max(0.0);
        self.opens_with_backlog = true;
        self.flags[0] |= Flags::BACKLOG;
    }
}

/// The periods that have no count of their own.
const BLANK: Flags = Flags::LOST.union(Flags::EXCLUDED);

/// A report holds a gap's cases unless it lacks this many of its own standard deviations of them.
const CHANCE_DEVIATIONS: f64 = 2.0;

/// A gap of this many days is a pause in surveillance, such as a summer.
const PAUSE_DAYS: usize = 84;

fn is_pause(gap: &Range<usize>, cadence: Cadence) -> bool {
    gap.len() * cadence.days() >= PAUSE_DAYS
}

/// One plain count for each period that is lost or excluded, for the methods that need one.
///
/// The state-space model does not read these. It is told of the gap, and weighs it for itself.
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
        if !Flags::from_iter(self.flags.iter().copied()).intersects(flags) {
            return runs;
        }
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

/// Columns beside the cases that count something else on the same dates.
impl PeriodCounts {
    /// Adds a companion's value for each period from its `column`; NaN where it has none. A
    /// running total's rise is shared among the periods since the one before.
    pub fn accompany(&mut self, column: &CompanionValues, is_running_total: bool) {
        let mut values = vec![f64::NAN; self.cases.len()];
        let mut set = |period: u32, value: f64| {
            if value >= 0.0
                && let Some(at) = self.position(period)
            {
                values[at] = value;
            }
        };
        let mut before = None;
        for (period, value) in column.up_to(self.last()) {
            if !is_running_total {
                set(period, value);
            } else if let Some((earlier, total)) = before.replace((period, value)) {
                let each = (value - total) / f64::from(period - earlier);
                (earlier + 1..=period).for_each(|covered| set(covered, each));
            }
        }
        self.companions.push(values);
    }

    /// Adds each period's new deaths, which keep the sum of their `column`, corrections and all.
    /// They are NaN where there is no report at all, and after the last running total.
    pub fn add_deaths(&mut self, column: &CompanionValues, is_running_total: bool) {
        let mut deaths = vec![0.0; self.cases.len()];
        let mut before = 0.0;
        let mut last_reported = None;
        for (period, value) in column.up_to(self.last()) {
            let at = period.saturating_sub(self.first) as usize;
            deaths[at] += value - before;
            before = if is_running_total { value } else { 0.0 };
            last_reported = Some(at);
        }
        match last_reported {
            None => deaths.fill(f64::NAN),
            Some(last) if is_running_total => deaths[last + 1..].fill(f64::NAN),
            Some(_) => {}
        }
        self.companions.push(deaths);
    }

    /// Makes each companion the sum of those of `parts`. It is unknown wherever one of theirs is.
    fn sum_companions(&mut self, parts: &[&Self]) {
        self.companions = vec![vec![0.0; self.cases.len()]; parts[0].companions.len()];
        for part in parts {
            let offset = (part.first - self.first) as usize;
            for (sums, values) in self.companions.iter_mut().zip(&part.companions) {
                for (sum, value) in sums.iter_mut().skip(offset).zip(values) {
                    *sum += value;
                }
            }
        }
    }
}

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

/// A parent's counts as the sum of the regions under it, when those come, go and hand cases to each
/// other.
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
        for (sum, cases) in self.cases[offset..].iter_mut().zip(&part.cases) {
            *sum += cases;
        }
        for (all, flags) in self.flags[offset..].iter_mut().zip(&part.flags) {
            *all |= *flags & INHERITED;
        }
        for (sum, count) in self.reported[offset..].iter_mut().zip(&part.reported) {
            *sum = plus_known(*sum, *count);
        }
        let after_part = offset + part.reported.len();
        for (at, count) in (after_part..)
            .zip(&part.beyond)
            .filter(|(_, count)| !count.is_nan())
        {
            let sum = match at.checked_sub(self.reported.len()) {
                Some(later) => {
                    self.beyond
                        .resize(self.beyond.len().max(later + 1), f64::NAN);
                    &mut self.beyond[later]
                }
                None => &mut self.reported[at],
            };
            *sum = plus_known(*sum, *count);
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

/// The sum of those of two counts that are not NaN.
fn plus_known(one: f64, other: f64) -> f64 {
    let either = if one.is_nan() { other } else { one };
    let sum = one + other;
    if sum.is_nan() { either } else { sum }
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

/// A period has a mean once regions with this share of the residents span it.
const LEAST_COVERED: f64 = 0.9;

/// The periods on which a part has no measurement of its own.
const UNMEASURED: Flags = Flags::LOST.union(Flags::EXCLUDED);

/// A parent's rate as the mean of the regions under it, weighted by their residents.
impl PeriodCounts {
    /// The mean of `parts`, each with its residents. `None` if they never report together.
    pub fn mean(parts: &[(&Self, f64)]) -> Option<Self> {
        let everyone: f64 = parts.iter().map(|(_, residents)| residents).sum();
        let spanning = |period: u32| {
            let all = parts.iter();
            all.filter_map(move |(part, residents)| {
                Some((*part, part.position(period)?, *residents))
            })
        };
        let covered = |period: u32| {
            spanning(period)
                .map(|(.., residents)| residents)
                .sum::<f64>()
        };
        let is_measured = |period: &u32| {
            covered(*period) >= LEAST_COVERED * everyone
                && spanning(*period).any(|(part, at, _)| !part.flags[at].intersects(UNMEASURED))
        };
        let earliest = parts.iter().map(|(part, _)| part.first).min()?;
        let latest = parts.iter().map(|(part, _)| part.last()).max()?;
        let first = (earliest..=latest).find(is_measured)?;
        let last = (earliest..=latest).rfind(is_measured)?;

        let mut mean = Self::blank(first, last, false);
        for (at, period) in (first..=last).enumerate() {
            if !is_measured(&period) {
                mean.flags[at] = Flags::GAP | Flags::LOST;
                continue;
            }
            let weighted = spanning(period).map(|(part, at, residents)| part.cases[at] * residents);
            mean.cases[at] = weighted.sum::<f64>() / covered(period);
            mean.reported[at] = mean.cases[at];
            mean.flags[at] = Flags::INCOMPLETE.when(spanning(period).count() < parts.len());
        }
        Some(mean)
    }
}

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

/// Allowing for regions that stop or join, so that neither reads as a trend in their sum.
impl PeriodCounts {
    /// This region as one that stops before its sum does.
    fn as_dropout(&self, cadence: Cadence) -> Dropout {
        Dropout {
            period: self.last() + 1,
            fortnight: fortnight(&self.cases, cadence),
        }
    }

    /// This region as one that joins a sum late, if it opens in mid-epidemic.
    fn as_joiner(&self, cadence: Cadence) -> Option<Joiner> {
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
    fn allow_for_joiners(&mut self, cadence: Cadence) {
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
    fn allow_for_dropouts(&mut self, cadence: Cadence) {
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

/// How many periods back a correction looks for the spike it undoes.
const LOOK_BACK: usize = 14;

/// How many periods ahead it looks for the rebound that undoes it.
const LOOK_AHEAD: usize = 7;

/// A spike is at least this many times the usual count, and this many cases more.
const SPIKE_TIMES: f64 = 2.5;
const SPIKE_CASES: f64 = 5.0;

/// A rebound is looked for after a dip of at least this many cases.
const LEAST_DIP: f64 = 10.0;

/// A correction above this share of the earlier cases is mostly about those from before the series
/// began.
const LARGE_SHARE: f64 = 0.25;

/// Taking negative counts out of a series while keeping its total.
impl PeriodCounts {
    /// Leaves no negative count. A correction that exceeds all earlier cases is absorbed only as
    /// far as they go.
    pub fn absorb_corrections(&mut self) {
        for at in 0..self.cases.len() {
            if self.cases[at] < 0.0 {
                let owed = -std::mem::take(&mut self.cases[at]);
                self.flags[at] |= Flags::CORRECTION;
                let owed = self.cancel_spike(at, owed);
                let owed = self.cancel_rebound(at, owed);
                self.take_in_proportion(at, owed);
            }
        }
    }

    /// The typical count around `at`.
    fn usual(&self, at: usize) -> f64 {
        let near = at.saturating_sub(LOOK_BACK)..(at + 1 + LOOK_AHEAD).min(self.cases.len());
        sample::median(near.filter(|i| *i != at).map(|i| self.cases[i].max(0.0)))
    }

    /// Takes what is `owed` from a spike just before `at`, and gives what remains.
    fn cancel_spike(&mut self, at: usize, owed: f64) -> f64 {
        let recent = at.saturating_sub(LOOK_BACK)..at;
        let Some(spike) = recent.max_by(|a, b| self.cases[*a].total_cmp(&self.cases[*b])) else {
            return owed;
        };
        let count = self.cases[spike];
        let usual = self.usual(at).floor();
        if count < SPIKE_TIMES * usual + SPIKE_CASES || count - usual < 0.5 * owed {
            return owed;
        }
        let taken = if owed <= count { owed } else { count - usual };
        self.take(spike, taken);
        let is_rest_ordinary = self.cases[spike] <= 4.0 * usual + 10.0;
        if taken == owed && spike + 1 == at && is_rest_ordinary {
            self.pool(spike, at);
        }
        owed - taken
    }

    /// A running total that dips and comes back lost no cases: cancels the dip against its rebound.
    fn cancel_rebound(&mut self, at: usize, owed: f64) -> f64 {
        let usual = self.usual(at);
        let is_deep = owed > 2.0 * usual && owed >= LEAST_DIP;
        if !is_deep {
            return owed;
        }
        let is_rebound = |later: &usize| {
            let periods = (later - at + 1) as f64;
            let most = 1.1 * owed + 3.0 * periods * usual;
            (owed..=most).contains(&self.cases[*later])
        };
        let mut ahead = at + 1..(at + 1 + LOOK_AHEAD).min(self.cases.len());
        let Some(rebound) = ahead.find(is_rebound) else {
            return owed;
        };
        self.take(rebound, owed);
        if self.cases[at..rebound].iter().all(|count| *count == 0.0) {
            self.pool(at, rebound);
        }
        0.0
    }

    fn take(&mut self, at: usize, count: f64) {
        self.cases[at] -= count;
        self.flags[at] |= Flags::REDUCED;
    }

    /// Shares the net of a wrong total and its correction among the periods it stands for.
    fn pool(&mut self, from: usize, to: usize) {
        let net = self.cases[from..=to].iter().sum();
        spread(net, &mut self.cases[from..=to]);
        for flags in &mut self.flags[from..=to] {
            *flags |= Flags::SPREAD;
        }
    }

    /// Scales the periods before `at` down together, which leaves their R as it was.
    fn take_in_proportion(&mut self, at: usize, mut owed: f64) {
        if owed <= 0.0 {
            return;
        }
        let earlier: f64 = self.cases[..at].iter().sum();
        if owed > LARGE_SHARE * earlier && self.backlog > 0.0 {
            let share = owed * self.backlog / (self.backlog + earlier);
            let from_backlog = share.floor().min(self.backlog);
            self.backlog -= from_backlog;
            owed -= from_backlog;
        }
        let kept = if earlier > owed {
            (earlier - owed) / earlier
        } else {
            0.0
        };
        let is_whole = |count: &f64| *count as i64 as f64 == *count;
        let whole = is_whole(&owed) && self.cases[..at].iter().all(is_whole);
        let mut before = 0.0;
        let mut after = 0.0;
        for (cases, flags) in self.cases[..at].iter_mut().zip(&mut self.flags) {
            // Rounding the running total, and not each day, keeps whole numbers and the exact sum.
            before += *cases;
            let scaled = if whole {
                // Nothing here is negative, and `round` would be a call to the system for each period.
                (before * kept + 0.5) as i64 as f64 - after
            } else {
                *cases * kept
            };
            after += scaled;
            if scaled != *cases {
                *cases = scaled;
                *flags |= Flags::REDUCED;
            }
        }
    }
}

/// Cases that were filled in for a region are off by about this much of themselves.
const FILLING_ERROR: f64 = 0.3;

/// A range under this many of the count's own standard deviations is as good as exact.
const NEGLIGIBLE_SLACK: f64 = 0.5;

/// What is handed to the models.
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

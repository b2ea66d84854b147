//! A region's new cases from its own reports, which may be running totals and may have gaps.

use super::counts::{CountingRules, PeriodCounts, spread};
use crate::input::cases::reports::Report;
use crate::input::cases::reports::meaning::LULL_DAYS;
use crate::input::choice::{Counts, Gaps};
use crate::model::flags::Flags;
use crate::stats::sample;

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

//! One region's new cases period by period, from its own reports.

use super::coverage::{Dropout, Joiner};
use crate::input::cases::account::balances;
use crate::input::cases::reports::Report;
use crate::input::cases::reports::meaning::LULL_DAYS;
use crate::input::choice::{Counts, Gaps};
use crate::model::observation::Share;
use crate::model::series::Cadence;
use crate::stats::sample;

bitflags::bitflags! {
    /// What is unusual about one period's count.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
    pub struct Flags: u16 {
        /// There was no report.
        const GAP = 1;
        /// The report was shared with the periods before it.
        const SPREAD = 1 << 1;
        /// The report holds cases from before the series began, which are left out.
        const BACKLOG = 1 << 2;
        /// The report is negative.
        const CORRECTION = 1 << 3;
        /// A correction took cases from it.
        const REDUCED = 1 << 4;
        /// It towers over its neighbours.
        const SPIKE = 1 << 5;
        /// A region under this one has not reported.
        const INCOMPLETE = 1 << 6;
        /// Its cell cannot be read.
        const UNREADABLE = 1 << 7;
        /// It ends the series far below what its weekday usually has.
        const LOW = 1 << 8;
        /// A region under this one began reporting in mid-epidemic, so the sum steps up.
        const JOINED = 1 << 9;
        /// Its reports are still arriving.
        const PROVISIONAL = 1 << 10;
        /// There was no report, and no later one holds its cases.
        const LOST = 1 << 11;
        /// The user has said that its count says nothing.
        const EXCLUDED = 1 << 12;
        /// Its count is small, and only its range is given.
        const HIDDEN = 1 << 13;
        /// The user has said that it is a holiday.
        const HOLIDAY = 1 << 14;
        /// Its running total began again.
        const RESTART = 1 << 15;
    }
}

impl Flags {
    /// Each flag's name in output, and its meaning.
    pub const WORDS: [(Self, &str, &str); 16] = [
        (Self::GAP, "gap", "no report"),
        (Self::SPREAD, "spread", "shared with the days before"),
        (Self::BACKLOG, "backlog", "earlier cases, left out"),
        (
            Self::CORRECTION,
            "correction",
            "negative, taken from other days",
        ),
        (Self::REDUCED, "reduced", "lowered by a correction"),
        (Self::SPIKE, "spike", "far above its neighbours"),
        (
            Self::INCOMPLETE,
            "incomplete",
            "some regions have not reported",
        ),
        (Self::UNREADABLE, "unreadable", "the cell cannot be read"),
        (Self::LOW, "low", "unusually low, and may be incomplete"),
        (Self::JOINED, "joined", "a region began reporting"),
        (
            Self::PROVISIONAL,
            "provisional",
            "reports are still arriving",
        ),
        (
            Self::LOST,
            "lost",
            "its cases are in no report, and are filled in",
        ),
        (Self::EXCLUDED, "excluded", "left out, and filled in"),
        (Self::HIDDEN, "hidden", "only a range is given"),
        (Self::HOLIDAY, "holiday", "its dip is taken as reporting"),
        (Self::RESTART, "restart", "the running total began again"),
    ];

    /// The flags in output.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        Self::WORDS
            .into_iter()
            .filter(move |(flag, ..)| self.contains(*flag))
            .map(|(_, name, _)| name)
    }
}

/// New cases on consecutive periods. Gaps are filled, but counts may still be negative.
#[derive(Debug, Clone, Default)]
pub struct Ledger {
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
    /// The cases that came in spikes, here or in the regions that this is the sum of, by period.
    pub spiked: Vec<(u32, f64)>,
    /// The regions under it that have stopped reporting.
    pub dropouts: Vec<Dropout>,
    /// Those that began in mid-epidemic.
    pub joiners: Vec<Joiner>,
    /// How far each period's cases may be off where counts are hidden. Empty where none is.
    pub slack: Vec<f64>,
    /// By period, what `cases` has beyond the file's count where it was filled in.
    pub filled: Vec<(u32, f64)>,
    /// Whether the next report may or may not hold a gap's cases.
    pub has_unsure_gaps: bool,
    /// Each companion column's value in each period; NaN where it has none.
    pub companions: Vec<Vec<f64>>,
    /// The share of each period's cases that the regions which reported it hold. Empty where all did.
    pub coverage: Vec<Share>,
    /// Whether the first period's own count is lost in that backlog.
    pub opens_with_backlog: bool,
    /// What its parts report and it does not: cases handed from one to another, and periods that too few have reported.
    pub set_aside: f64,
}

/// How reports become new cases.
#[derive(Debug, Clone, Copy)]
pub struct Rules {
    pub counts: Counts,
    pub gaps: Option<Gaps>,
    pub cadence: Cadence,
    /// The last period of the file.
    pub last: u32,
    /// Whether the file as a whole opens in mid-epidemic, so that even a small first total is a backlog.
    pub opens_late: bool,
}

/// Whether the first of some running `totals` is too large to be one period's cases.
pub fn is_backlog(totals: &[f64]) -> bool {
    let next: Vec<f64> = totals
        .windows(2)
        .take(7)
        .map(|pair| pair[1] - pair[0])
        .collect();
    totals
        .first()
        .is_some_and(|first| *first > (2.0 * sample::median(next)).max(10.0))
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
    periods
        .iter_mut()
        .enumerate()
        .for_each(|(i, cases)| *cases = up_to(i + 1) - up_to(i));
}

impl Ledger {
    /// A ledger with no reports.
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

    /// The position of `period` in this ledger, if it has one.
    pub fn position(&self, period: u32) -> Option<usize> {
        period
            .checked_sub(self.first)
            .map(|at| at as usize)
            .filter(|at| *at < self.cases.len())
    }

    /// From a region's own `reports`. `None` if none of them has a number. Its running total may have begun again in
    /// the periods `restarts`.
    pub fn from_reports(reports: &[Report], rules: Rules, restarts: &[u32]) -> Option<Self> {
        let readable = || reports.iter().filter(|report| !report.count.is_nan());
        let (opening, closing) = (readable().next()?, readable().next_back()?);
        let absent_is_zero = rules.gaps == Some(Gaps::Zero);
        let first = if absent_is_zero && rules.counts == Counts::Daily {
            0
        } else {
            opening.period
        };
        let mut ledger = Self::blank(
            first,
            if absent_is_zero {
                rules.last
            } else {
                closing.period
            },
            reports.iter().any(|report| report.imported != 0.0),
        );
        if absent_is_zero {
            ledger.reported.fill(0.0);
        }
        let (mut before, mut covered_from) = ((0.0, 0.0), (opening.period - first) as usize);
        for report in readable() {
            let at = (report.period - first) as usize;
            if report.count < before.0 && restarts.contains(&report.period) {
                let is_after_lull = (at - covered_from) * rules.cadence.days() >= LULL_DAYS;
                let next = readable().find(|later| later.period > report.period);
                if is_after_lull || next.is_some_and(|next| next.count < before.0) {
                    before = (0.0, 0.0);
                    ledger.flags[at] |= Flags::RESTART;
                    covered_from = if is_after_lull { at } else { covered_from };
                }
            }
            let (count, imported) = (
                report.count - before.0,
                f64::from(report.imported) - before.1,
            );
            if rules.counts == Counts::Cumulative {
                before = (report.count, report.imported.into());
            }
            ledger.record(
                if absent_is_zero { at } else { covered_from },
                at,
                count,
                imported,
            );
            if report.slack > 0.0 {
                ledger.flags[at] |= Flags::HIDDEN;
                ledger.slack.resize(ledger.cases.len(), 0.0);
                ledger.slack[at] = report.slack.into();
            }
            covered_from = at + 1;
        }
        for report in reports
            .iter()
            .filter(|report| report.count.is_nan() && report.period >= first)
        {
            let at = ((report.period - first) as usize).min(ledger.flags.len() - 1);
            ledger.flags[at] |= Flags::UNREADABLE;
        }
        let totals: Vec<f64> = readable().take(8).map(|report| report.count).collect();
        if rules.counts == Counts::Cumulative
            && ((rules.opens_late && first == 0) || is_backlog(&totals))
        {
            (ledger.backlog, ledger.opens_with_backlog) =
                (std::mem::take(&mut ledger.cases[0]).max(0.0), true);
            ledger.flags[0] |= Flags::BACKLOG;
        }
        ledger.has_unsure_gaps = rules.gaps.is_none() && rules.counts == Counts::Daily;
        Some(ledger)
    }

    /// The sum of the file's new counts, and the same without their signs.
    fn total_reported(&self) -> [f64; 2] {
        let counts = self.reported.iter().filter(|count| !count.is_nan());
        counts.fold([0.0; 2], |[sum, size], count| {
            [sum + count, size + count.abs()]
        })
    }

    /// Whether its cases are those that were reported, apart from its backlog and what was filled in.
    pub fn keeps_its_reports(&self) -> bool {
        let [reported, size] = self.total_reported();
        let opening = if self.opens_with_backlog {
            self.reported[0]
        } else {
            0.0
        };
        let filled = || self.filled.iter().map(|(_, cases)| cases);
        let cases = self.cases.iter().sum::<f64>() + opening - filled().sum::<f64>();
        balances(
            cases,
            reported,
            size + filled().map(|cases| cases.abs()).sum::<f64>(),
        )
    }

    /// Whether it reports what `parts` do together.
    pub fn is_sum_of(&self, parts: &[&Self]) -> bool {
        let totals = parts.iter().map(|part| part.total_reported());
        let [in_parts, size] = totals.fold([0.0; 2], |[sum, size], part| {
            [sum + part[0], size + part[1]]
        });
        balances(self.total_reported()[0] + self.set_aside, in_parts, size)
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
}

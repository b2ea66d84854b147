//! One region's new cases period by period, and the checks that none were lost.

use crate::input::cases::account::balances;
use crate::input::choice::{Counts, Gaps};
use crate::model::flags::Flags;
use crate::model::observation::ReportingFraction;
use crate::model::series::Cadence;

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
    pub fn has_unsure_gaps(self) -> bool {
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

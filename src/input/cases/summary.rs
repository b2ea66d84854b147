//! What a whole reading comes to, and how far that looks like an epidemic.

use super::account::{Account, balances};
use super::calendar::Calendar;
use super::tree::Node;
use crate::input::choice::{Counts, Penalty};
use crate::stats::sample;
use crate::text::{counted, grouped};
use chrono::NaiveDate;

/// The doubt of a reading that leaves out all the rows that it means to count,
const ALL_LOST: f64 = 40.0;
/// of one whose parts do not match the file's own totals,
const TOTALS_DIFFER: f64 = 8.0;
/// of a curve in which no period tells anything of the next,
const NO_SHAPE: f64 = 10.0;
/// and of one that is flat, as the number of rows of a table of counts is, or empty, or impossibly high.
const NO_EPIDEMIC: f64 = 40.0;

/// Fewer periods than this have no shape to judge.
const FEWEST_PERIODS: usize = 6;

/// No file has more cases than this.
const MOST_CASES: f64 = 2e9;

/// A reading's total, span and regions.
#[derive(Debug, Clone)]
pub struct ReadingSummary {
    /// The sum of its values in each period, which is its cases unless they are a rate.
    curve: Vec<f64>,
    is_of_rate: bool,
    span: [NaiveDate; 2],
    /// Those of the disease that has most.
    regions: usize,
    diseases: usize,
    pub penalty: Penalty,
}

impl ReadingSummary {
    /// That of a file with the nodes of these `diseases`, whose values are such `counts`.
    pub fn new(
        diseases: &[&[Node]],
        calendar: Calendar,
        counts: Counts,
        account: &Account,
    ) -> Self {
        let smallest = diseases
            .iter()
            .map(|nodes| nodes.iter().filter(|node| node.is_smallest()));
        let mut curve: Vec<f64> = Vec::new();
        for reports in smallest.clone().flatten().filter_map(Node::reports) {
            let mut before = 0.0;
            for report in reports
                .latest
                .iter()
                .filter(|report| !report.count.is_nan())
            {
                let period = report.period as usize;
                curve.resize(curve.len().max(period + 1), 0.0);
                curve[period] += report.count - before;
                if counts == Counts::Cumulative {
                    before = report.count;
                }
            }
        }
        let total: f64 = curve.iter().sum();
        let of_totals = if account.has_totals_that_differ() {
            TOTALS_DIFFER
        } else {
            0.0
        };
        let of_size = if total <= 0.0 || (total > MOST_CASES && counts != Counts::Rate) {
            NO_EPIDEMIC
        } else {
            0.0
        };
        let penalty =
            ALL_LOST * account.share_lost() + of_totals + of_size + doubt_of_shape(&curve);
        Self {
            is_of_rate: counts == Counts::Rate,
            span: [0, curve.len().saturating_sub(1) as u32].map(|period| calendar.date(period)),
            regions: smallest.map(Iterator::count).max().unwrap_or(0),
            diseases: diseases.len(),
            penalty: penalty.round() as Penalty,
            curve,
        }
    }

    /// Whether the two readings agree on all but how the cases are split among regions.
    pub fn has_results_of(&self, other: &Self) -> bool {
        let agrees = |(own, theirs): (&f64, &f64)| balances(*own, *theirs, own.abs());
        self.span == other.span
            && self.is_of_rate == other.is_of_rate
            && self.curve.iter().zip(&other.curve).all(agrees)
    }
}

fn doubt_of_shape(curve: &[f64]) -> f64 {
    let busy: Vec<f64> = curve.iter().copied().filter(|cases| *cases > 0.0).collect();
    if busy.len() < FEWEST_PERIODS {
        return 0.0;
    }
    let usual = sample::median(busy.iter().copied());
    let level = busy.iter().filter(|cases| **cases == usual).count();
    if usual > 1.0 && 10 * level >= 8 * busy.len() {
        return NO_EPIDEMIC;
    }
    let roots: Vec<f64> = curve.iter().map(|cases| cases.max(0.0).sqrt()).collect();
    NO_SHAPE * (1.0 - sample::autocorrelation(&roots).max(0.0))
}

impl std::fmt::Display for ReadingSummary {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [first, last] = self.span;
        let what = if self.diseases > 1 {
            counted(self.diseases, "disease")
        } else if self.is_of_rate {
            "A rate".into()
        } else {
            format!("{} cases", grouped(self.curve.iter().sum()))
        };
        write!(
            f,
            "{what} in {}, {first} to {last}",
            counted(self.regions, "region")
        )
    }
}

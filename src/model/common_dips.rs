//! Days on which every region fell at once. Transmission does not do that, and a holiday does.

use super::series::{Cadence, Series, shift};
use chrono::NaiveDate;
use rayon::prelude::*;
use std::collections::BTreeSet;

/// A region has a say on a day that would usually have this many cases,
const LEAST_USUAL: f64 = 15.0;
/// and has fallen if it has under this share of them.
const FALLEN: f64 = 0.75;

/// A day is a common dip if at least this many regions have a say, and this share of them fell.
const LEAST_REGIONS: usize = 3;
const NEARLY_ALL: f64 = 0.75;

/// A fall that lasts more days than this is real.
const LONGEST: usize = 4;

/// How the regions stood on one day.
#[derive(Clone, Copy, Default)]
struct DipCounts {
    regions: usize,
    fallen: usize,
}

/// The common dips of the smallest `regions` of a file, whose dates run over `span`.
pub fn find<'a>(
    regions: impl ParallelIterator<Item = &'a Series>,
    span: (NaiveDate, NaiveDate),
) -> BTreeSet<NaiveDate> {
    let (first, last) = span;
    let position = |date: NaiveDate| (date - first).num_days() as usize;
    let no_votes = || vec![DipCounts::default(); position(last) + 1];
    let add_region = |mut votes: Vec<DipCounts>, series: &Series| {
        vote(series, &mut votes[position(series.start())..]);
        votes
    };
    let add_up = |mut votes: Vec<DipCounts>, others: Vec<DipCounts>| {
        for (day, other) in votes.iter_mut().zip(others) {
            day.regions += other.regions;
            day.fallen += other.fallen;
        }
        votes
    };
    let daily = regions.filter(|series| series.cadence() == Cadence::Daily);
    let votes = daily.fold(no_votes, add_region).reduce(no_votes, add_up);
    let is_dip = |votes: &DipCounts| {
        votes.regions >= LEAST_REGIONS && votes.fallen as f64 >= NEARLY_ALL * votes.regions as f64
    };
    let mut dips = BTreeSet::new();
    let mut day = 0;
    for run in votes.chunk_by(|a, b| is_dip(a) == is_dip(b)) {
        if is_dip(&run[0]) && run.len() <= LONGEST {
            dips.extend((day..day + run.len()).map(|day| shift(first, day as i64)));
        }
        day += run.len();
    }
    dips
}

fn vote(series: &Series, votes: &mut [DipCounts]) {
    let settled = &series.cases()[..series.first_provisional()];
    let week_totals: Vec<f64> = settled
        .array_windows::<7>()
        .map(|week| week.iter().sum())
        .collect();
    let fortnights = settled.windows(15).zip(week_totals.windows(8));
    for ((days, weeks), votes) in fortnights.zip(votes.iter_mut().skip(14)) {
        // The lower of its weekday's last two counts, since either may have been a catch-up.
        let before = days[0].min(days[7]);
        if before < LEAST_USUAL {
            continue;
        }
        let pace = weeks[7] / weeks[0];
        let usual = pace * days[7].min(pace * days[0]);
        votes.regions += 1;
        votes.fallen += usize::from(days[14] < FALLEN * usual);
    }
}

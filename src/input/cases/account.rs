//! Where every count of a file went. A file whose account does not balance is refused.

use crate::input::{InputError, Notes, Result};
use crate::text::{counted, grouped, listed};
use std::collections::BTreeMap;

/// Sums that differ by this share of their numbers' size differ by rounding alone.
const ROUNDING: f64 = 1e-9;

/// A file's own total agrees with its parts within this share of itself.
const AGREES_WITHIN: f64 = 0.005;

/// What became of a count.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Disposition {
    /// It is in one smallest region, on one date.
    Counted,
    Filtered,
    /// It is a total of other rows.
    OwnTotal,
    LongPeriod,
    Blank,
    Repeat,
    Replaced,
    Averaged,
    Aside,
    OnlyReportDate,
    NoDate,
    FarDate,
    NoEdition,
    Unreadable,
    Conflict,
}

impl Disposition {
    fn words(self) -> &'static str {
        match self {
            Self::Counted => "counted",
            Self::Filtered => "filtered out",
            Self::OwnTotal => "of the file's own totals",
            Self::LongPeriod => "for whole months or years",
            Self::Blank => "blank",
            Self::Repeat => "identical to another",
            Self::Replaced => "replaced by a later one",
            Self::Averaged => "averaged with others",
            Self::Aside => "of totals, footnotes or repeated headers",
            Self::OnlyReportDate => "with only a report date",
            Self::NoDate => "without a date",
            Self::FarDate => "dated far from the others",
            Self::NoEdition => "without an edition",
            Self::Unreadable => "unreadable",
            Self::Conflict => "in regions whose rows conflict",
        }
    }

    /// Whether cases that belong in the series may be missing from it.
    fn is_a_loss(self) -> bool {
        self >= Self::OnlyReportDate
    }

    /// The cells of `tally` as having come to this, with their cases where those are worth telling.
    fn describe(self, tally: Tally, new_cases: bool) -> String {
        let cells = format!("{} {}", grouped(tally.cells as f64), self.words());
        let adds_news = new_cases && tally.sum != tally.cells as f64 && tally.sum > 0.0;
        if !adds_news || !(self == Self::Counted || self.is_a_loss()) {
            return cells;
        }
        let cases = counted(tally.sum.round() as usize, "case");
        format!("{cells} ({cases})")
    }
}

/// Some cells of counts, and the sum of their numbers as written.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Tally {
    pub cells: usize,
    pub sum: f64,
}

impl Tally {
    /// One cell, with its number if it has one.
    pub fn new(number: Option<f64>) -> Self {
        Self {
            cells: 1,
            sum: number.unwrap_or(0.0),
        }
    }
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.cells += other.cells;
        self.sum += other.sum;
    }
}

impl std::ops::SubAssign for Tally {
    fn sub_assign(&mut self, other: Self) {
        self.cells -= other.cells;
        self.sum -= other.sum;
    }
}

/// A total that the file gives, beside the sum of what it should be the total of.
#[derive(Debug, Clone)]
pub struct TotalCheck {
    pub name: String,
    pub stated: f64,
    pub parts: f64,
}

impl TotalCheck {
    fn differs(&self) -> bool {
        (self.stated - self.parts).abs() > AGREES_WITHIN * self.stated.abs()
    }

    fn describe(&self) -> String {
        let stated = grouped(self.stated);
        let parts = grouped(self.parts);
        format!("{} has {stated} against {parts}", self.name)
    }
}

/// What became of each count of a file.
#[derive(Debug, Clone, Default)]
pub struct Account {
    fates: BTreeMap<Disposition, Tally>,
    pub comparisons: Vec<TotalCheck>,
}

/// What a file holds, counted before any of it is given a fate.
#[derive(Debug, Clone, Copy)]
pub struct FileTotals {
    pub tally: Tally,
    /// The sum of its numbers without their signs, by which rounding is judged.
    pub size: f64,
    pub rows: usize,
}

/// The refusal of a reading in which `what` does not add up.
pub fn imbalance(what: &str) -> InputError {
    InputError::new(format!(
        "the account does not balance: {what}. This is a fault in rtwatch, so please report it, \
         with the file. Naming the columns with --count-col and --region-col may get round it"
    ))
}

/// Whether two sums of numbers whose `size` is given differ by rounding alone.
pub fn balances(one: f64, other: f64, size: f64) -> bool {
    (one - other).abs() <= ROUNDING * size.max(1.0)
}

impl Account {
    pub fn add(&mut self, fate: Disposition, tally: Tally) {
        if tally.cells > 0 {
            *self.fates.entry(fate).or_default() += tally;
        }
    }

    pub fn merge(&mut self, other: Self) {
        for (fate, tally) in other.fates {
            self.add(fate, tally);
        }
    }

    pub fn tally(&self, fate: Disposition) -> Tally {
        self.fates.get(&fate).copied().unwrap_or_default()
    }

    /// The share of the cells that should have been counted, and were lost.
    pub fn share_lost(&self) -> f64 {
        let losses = self
            .fates
            .iter()
            .filter(|(fate, _)| fate.is_a_loss() || **fate == Disposition::Repeat);
        let lost: usize = losses.map(|(_, tally)| tally.cells).sum();
        lost as f64 / (lost + self.tally(Disposition::Counted).cells).max(1) as f64
    }

    pub fn has_totals_that_differ(&self) -> bool {
        self.comparisons.iter().any(TotalCheck::differs)
    }

    /// The loss that most cells came to, if they are more than were counted.
    pub fn overwhelming_loss(&self) -> Option<(usize, &'static str)> {
        let losses = || {
            self.fates
                .iter()
                .filter(|(fate, _)| fate.is_a_loss() && **fate < Disposition::Unreadable)
        };
        let (fate, tally) = losses().max_by_key(|(_, tally)| tally.cells)?;
        let lost: usize = losses().map(|(_, tally)| tally.cells).sum();
        (lost > self.tally(Disposition::Counted).cells).then_some((tally.cells, fate.words()))
    }

    /// Fails unless the fates cover the file's `contents` exactly, and the smallest regions hold
    /// what was counted.
    pub fn check(&self, contents: FileTotals, in_smallest_regions: f64) -> Result<()> {
        let mut all = Tally::default();
        for tally in self.fates.values() {
            all += *tally;
        }
        let FileTotals { tally, size, .. } = contents;
        if all.cells != tally.cells || !balances(all.sum, tally.sum, size) {
            let [had, placed] =
                [tally, all].map(|tally| format!("{} adding up to {}", tally.cells, tally.sum));
            return Err(imbalance(&format!(
                "of the file's counts, {had}, it has {placed}"
            )));
        }
        let counted = self.tally(Disposition::Counted).sum;
        if !balances(counted, in_smallest_regions, size) {
            return Err(imbalance(&format!(
                "{counted} cases are counted, and its regions hold {in_smallest_regions}"
            )));
        }
        Ok(())
    }

    /// The account in a sentence. With `new_cases`, the counts can be added up.
    pub fn sentence(&self, contents: FileTotals, new_cases: bool) -> String {
        let FileTotals { tally, rows, .. } = contents;
        let mut whole = counted(rows, "row");
        if tally.cells != rows {
            whole = format!("{} in {whole}", counted(tally.cells, "count"));
        }
        let parts = self
            .fates
            .iter()
            .map(|(fate, tally)| fate.describe(*tally, new_cases));
        format!("{whole}: {}.", listed(parts, usize::MAX))
    }

    /// Tells its `sentence`, and how the file's own totals compare.
    pub fn tell(&self, sentence: &str, notes: &mut Notes) {
        if self.fates.keys().any(|fate| fate.is_a_loss()) {
            notes.warn(sentence);
        } else {
            notes.info(sentence);
        }
        let (off, agreeing): (Vec<&TotalCheck>, Vec<_>) =
            self.comparisons.iter().partition(|total| total.differs());
        if !agreeing.is_empty() {
            let names = listed(agreeing.iter().map(|total| &total.name), 5);
            notes.info(format!(
                "The file's own totals match their parts, and are not added to them: {names}."
            ));
        }
        if !off.is_empty() {
            let totals = listed(off.iter().map(|total| total.describe()), 3);
            notes.warn(format!(
                "The file's own totals differ from their parts, and are not added to them: \
                 {totals}."
            ));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_count_that_is_lost_or_taken_twice_does_not_balance() {
        let contents = FileTotals {
            tally: Tally {
                cells: 3,
                sum: 12.0,
            },
            size: 12.0,
            rows: 3,
        };
        let mut account = Account::default();
        account.add(Disposition::Counted, Tally { cells: 2, sum: 7.0 });
        assert!(account.check(contents, 7.0).is_err());
        account.add(Disposition::NoDate, Tally::new(Some(5.0)));
        assert!(account.check(contents, 7.0).is_ok() && account.check(contents, 14.0).is_err());
        assert_eq!(
            account.sentence(contents, true),
            "3 rows: 2 counted (7 cases), 1 without a date (5 cases)."
        );
    }
}

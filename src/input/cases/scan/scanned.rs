//! What a scan gathers.

use crate::input::cells::numbers::NumberColumn;
use crate::input::interner::Interner;
use crate::input::{InputError, Result, limits};

/// A file may write its dates in this many texts, which may go down to the hour.
const MOST_DATE_TEXTS: usize = 25 * limits::DAYS;

/// Parts a region's levels. It is a code point that Unicode keeps out of all text.
pub const LEVEL_SEPARATOR: char = '\u{ffff}';

/// Where one count stands.
#[derive(Debug, Clone, Copy)]
pub struct Entry {
    /// The number of its region's text.
    pub region: u32,
    /// The number of its date's text.
    pub date: u32,
    /// The offset of its row.
    pub offset: u32,
}

/// Every count of a file, in the file's order.
#[derive(Default)]
pub struct Scan {
    pub entries: Vec<Entry>,
    pub counts: NumberColumn,
    /// Empty without a column of imported cases.
    pub imported: NumberColumn,
    /// The values of each companion column.
    pub companions: Vec<NumberColumn>,
    pub regions: Interner,
    pub dates: Interner,
    /// The texts that say when rows became known, and the number of each entry's. Empty without
    /// such a column.
    pub stamp_texts: Interner,
    pub stamps: Vec<u32>,
    /// The kinds of region seen, where a column gives them.
    pub levels: Interner,
    /// The statuses of cases, and the number of each row's. Empty without such a column.
    pub status_texts: Interner,
    pub statuses: Vec<u32>,
    /// The total that each row gives itself. Empty without such a column.
    pub row_totals: NumberColumn,
    /// All its rows, those that `--where` left out, and those that are for a month or a year.
    pub rows: usize,
    pub filtered: usize,
    pub long_periods: usize,
    /// Some of the values that `--where` left out.
    pub rejected: Interner,
}

impl Scan {
    /// Whether its rows are of several kinds of region.
    pub fn mixes_levels(&self) -> bool {
        let levels = self.levels.all();
        levels.iter().filter(|level| !level.is_empty()).count() > 1
    }

    /// Adds what was gathered from the next part of the file.
    pub(super) fn append(&mut self, later: &Self) {
        let regions = self.regions.absorb(&later.regions);
        let dates = self.dates.absorb(&later.dates);
        let moved = |entry: Entry| Entry {
            region: regions[entry.region as usize],
            date: dates[entry.date as usize],
            ..entry
        };
        self.entries
            .extend(later.entries.iter().copied().map(moved));
        let stamps = self.stamp_texts.absorb(&later.stamp_texts);
        let renumbered = later.stamps.iter().map(|old| stamps[*old as usize]);
        self.stamps.extend(renumbered);
        let statuses = self.status_texts.absorb(&later.status_texts);
        let renumbered = later.statuses.iter().map(|old| statuses[*old as usize]);
        self.statuses.extend(renumbered);
        self.levels.absorb(&later.levels);
        self.rejected.absorb(&later.rejected);
        self.counts.append(&later.counts);
        self.imported.append(&later.imported);
        self.row_totals.append(&later.row_totals);
        for (ours, theirs) in self.companions.iter_mut().zip(&later.companions) {
            ours.append(theirs);
        }
        self.rows += later.rows;
        self.filtered += later.filtered;
        self.long_periods += later.long_periods;
    }

    /// A copy that can take a few more parts without moving.
    pub(super) fn copy_with_room(&self) -> Self {
        let room = self.entries.len() + self.entries.len() / 8;
        let column = |_| NumberColumn::with_capacity(room);
        let mut copy = Self {
            entries: Vec::with_capacity(room),
            counts: NumberColumn::with_capacity(room),
            companions: self.companions.iter().map(column).collect(),
            ..Self::default()
        };
        copy.append(self);
        copy
    }

    /// Adds an `entry`, with its `count` if that can be trusted.
    pub(super) fn push(&mut self, entry: Entry, count: Option<&str>) {
        self.entries.push(entry);
        match count {
            Some(count) => self.counts.push(count),
            None => self.counts.push_unreadable(),
        }
    }

    pub(super) fn check_limits(&self) -> Result<()> {
        if self.entries.len() > limits::COUNTS {
            let what = "the number of counts";
            let remedy = "Keep fewer rows with --where";
            return Err(InputError::past_limit(what, limits::COUNTS, remedy));
        }
        if self.regions.len() > limits::REGIONS {
            let what = "the number of regions";
            let remedy = "Give --region-col a column of larger regions";
            return Err(InputError::past_limit(what, limits::REGIONS, remedy));
        }
        if self.dates.len().max(self.stamp_texts.len()) > MOST_DATE_TEXTS {
            let what = "the number of different dates";
            let remedy = "Check --date-col";
            return Err(InputError::past_limit(what, MOST_DATE_TEXTS, remedy));
        }
        Ok(())
    }
}

//! A file's counts once their numbers and dates are settled.

use crate::input::cases::account::{FileTotals, Tally};
use crate::input::cases::calendar::{self, Calendar, DatePlacement, DateUsage, Stamps};
use crate::input::cases::mapping::{ColumnMapping, Stamp};
use crate::input::cases::options::{CaseOptions, Companion};
use crate::input::cases::scan::{Entry, Scan};
use crate::input::cells::numbers::{DecimalMark, NumberColumn, Numbers, Value};
use crate::input::choice::Choice;
use crate::input::columns::ColumnHeader;
use crate::input::table::{Table, TableOptions};
use crate::input::{InputError, Notes, Result};
use crate::text::counted;
use chrono::NaiveDate;

/// One count of one region. The order is by period, then by the day it became known, then as in the
/// file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot {
    pub period: u32,
    pub known: Option<NaiveDate>,
    /// Its position among the entries.
    pub entry: u32,
}

/// A file's counts, with what is needed to place them and to describe their faults.
pub struct Entries<'a> {
    pub table: &'a Table<'a>,
    pub mapping: &'a ColumnMapping,
    pub options: &'a CaseOptions,
    /// What is left of the scan once its numbers are taken.
    pub scan: Scan,
    pub calendar: Calendar,
    /// Where each date's text falls.
    placed: Vec<DatePlacement>,
    pub counts: Numbers,
    pub imported: Numbers,
    pub companions: Vec<Numbers>,
    /// The stated total of each row that has entries.
    pub row_totals: Option<Numbers>,
    stamps: Option<Stamps>,
}

impl<'a> Entries<'a> {
    /// Settles the numbers and dates of `scan`.
    pub fn settle(
        table: &'a Table<'a>,
        mapping: &'a ColumnMapping,
        mut scan: Scan,
        format: &TableOptions,
        options: &'a CaseOptions,
        notes: &mut Notes,
    ) -> Result<Self> {
        let numbers = |cells: &mut NumberColumn, column: Option<&ColumnHeader>| {
            let name = column.map_or("counts", |column| &column.name);
            let counts = std::mem::take(cells).into_counts(format.decimal, name);
            counts.map_err(|unclear| {
                let question = InputError::from(unclear);
                // Three decimals are nothing odd in a rate.
                if options.is_of_rate() {
                    question
                        .answered_by([DecimalMark::Point, DecimalMark::Comma].map(Choice::Decimal))
                } else {
                    question
                }
            })
        };
        let counts = numbers(&mut scan.counts, mapping.count_columns().first())?;
        let imported = numbers(&mut scan.imported, mapping.imported.as_ref())?;
        let row_totals = match mapping.clues.row_total {
            Some(_) => numbers(&mut scan.row_totals, None).ok(),
            None => None,
        };
        let mut companions = Vec::new();
        for (cells, (kind, column)) in scan.companions.iter_mut().zip(&mapping.companions) {
            // A column that nobody named must not stop the file.
            let is_unasked = *kind == Companion::Deaths && options.persons.deaths.is_none();
            let unread = |_| numbers(&mut NumberColumn::default(), None);
            companions.push(match numbers(cells, Some(column)) {
                read if is_unasked => read.or_else(unread)?,
                read => read?,
            });
        }
        if let Some(code) = counts.code {
            notes.warn(format!(
                "{code} is taken for a count that is hidden or missing, and not for a correction."
            ));
        }
        let hints = calendar::hints(table, mapping, format, options);
        calendar::give_weeks_their_years(&mut scan, table, hints, notes);
        let texts = scan.dates.all();
        let usage = usage(&scan.entries, texts.len(), &counts, options, notes);
        let (calendar, placed) = calendar::place(&texts, &usage, hints, mapping, options, notes)?;
        let last_period = placed.iter().filter_map(|placed| placed.period()).max();
        let mut stamps = None;
        if let (Some((column, _)), Some(last)) = (&mapping.stamp, last_period) {
            let span = [calendar.date(0), calendar.date(last)];
            let stamp_texts = scan.stamp_texts.all();
            stamps = Some(Stamps::read(&stamp_texts, &texts, column, hints, span)?);
        }
        Ok(Self {
            table,
            mapping,
            options,
            scan,
            calendar,
            placed,
            counts,
            imported,
            companions,
            row_totals,
            stamps,
        })
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.scan.entries.len()
    }

    /// How many each row has.
    pub fn per_row(&self) -> usize {
        self.mapping.shape.counted().len().max(1)
    }

    /// All that the file holds.
    pub fn contents(&self) -> FileTotals {
        let mut sum = 0.0;
        let mut size = 0.0;
        for number in (0..self.len()).filter_map(|i| self.number(i)) {
            sum += number;
            size += number.abs();
        }
        FileTotals {
            tally: Tally {
                cells: self.scan.rows * self.per_row(),
                sum,
            },
            size,
            rows: self.scan.rows,
        }
    }

    /// All the cases of entry `i`, imported ones included.
    #[inline]
    pub fn count(&self, i: usize) -> Value {
        self.with_imported(self.counts.get(i), self.imported.get(i))
    }

    /// All the cases of an entry whose cells hold this `count` and so many `imported`.
    #[inline]
    pub fn with_imported(&self, count: Value, imported: Value) -> Value {
        match (count, imported) {
            (_, Value::Unreadable) => Value::Unreadable,
            (Value::Number(local), Value::Number(imported)) if self.mapping.counts_are_local() => {
                Value::Number(local + imported)
            }
            (count, _) => count,
        }
    }

    /// The same, if it is a number.
    #[inline]
    pub fn number(&self, i: usize) -> Option<f64> {
        self.count(i).number()
    }

    /// Entry `i`, for the account.
    pub fn tally(&self, i: usize) -> Tally {
        Tally::new(self.number(i))
    }

    /// Where the date of entry `i` falls.
    #[inline]
    pub fn placed(&self, i: usize) -> DatePlacement {
        self.placed[self.scan.entries[i].date as usize]
    }

    /// Whether `period` is before `--as-of`, after which no fault matters.
    pub fn is_read(&self, period: u32) -> bool {
        let as_of = self.options.as_of;
        as_of.is_none_or(|last| self.calendar.date(period) <= last)
    }

    /// Where the row of entry `i` starts.
    pub fn offset(&self, i: usize) -> usize {
        self.scan.entries[i].offset as usize
    }

    /// The line of that row.
    pub fn line(&self, i: usize) -> usize {
        self.table.line_of(self.offset(i))
    }

    /// The cells of that row.
    pub fn row(&self, i: usize) -> Vec<String> {
        self.table.cells_at(self.offset(i))
    }

    /// The stamp of entry `i`, if it has one with this `meaning`.
    #[inline]
    pub fn stamp(&self, i: usize, meaning: Stamp) -> Option<NaiveDate> {
        let stamps = self.stamps.as_ref()?;
        if !self.mapping.is_stamped(meaning) {
            return None;
        }
        stamps.day(self.scan.stamps[i])
    }

    /// The day on which entry `i`, of `period`, became known. No case is known before its period
    /// begins.
    #[inline]
    pub fn known(&self, i: usize, period: u32) -> Option<NaiveDate> {
        match self.stamp(i, Stamp::Report) {
            Some(day) => Some(day.max(self.calendar.first_day(period))),
            None => self.stamp(i, Stamp::Edition),
        }
    }

    /// The positions of the columns, other than those of dates and counts, in which the rows of two
    /// entries differ.
    pub fn differing_columns(&self, pair: [usize; 2]) -> Vec<usize> {
        let [first, second] = pair.map(|i| self.row(i));
        let lower = |row: &[String], column: usize| row.get(column).map(|cell| cell.to_lowercase());
        let differs = |column: &usize| lower(&first, *column) != lower(&second, *column);
        (0..self.table.header.len())
            .filter(differs)
            .filter(|column| self.mapping.shape.part_of(*column).is_none())
            // One place may be listed as two kinds of region.
            .filter(|column| {
                self.mapping
                    .clues
                    .level
                    .as_ref()
                    .is_none_or(|level| level.index != *column)
            })
            .collect()
    }
}

/// What the counts on each of so many `dates` amount to.
fn usage(
    entries: &[Entry],
    dates: usize,
    counts: &Numbers,
    options: &CaseOptions,
    notes: &mut Notes,
) -> Vec<DateUsage> {
    let mut usage = vec![DateUsage::default(); dates];
    let mut fractions = 0;
    let mut first = 0;
    for run in entries.chunk_by(|a, b| a.date == b.date) {
        let mut on_date = usage[run[0].date as usize];
        for i in (first..first + run.len()).filter(|i| counts.get(*i) != Value::Missing) {
            let count = counts.number(i).unwrap_or(0.0);
            on_date.counts += 1;
            on_date.sum += count;
            fractions += usize::from(count as i64 as f64 != count && counts.slack(i) == 0.0);
        }
        usage[run[0].date as usize] = on_date;
        first += run.len();
    }
    if fractions > 0 && !options.is_of_rate() {
        let counts = counted(fractions, "count");
        notes.warn(format!(
            "{counts} with a fraction: these may be rates or averages and not cases. Give \
             --counts rate if so, or check --count-col."
        ));
    }
    usage
}

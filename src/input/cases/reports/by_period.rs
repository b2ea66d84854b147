//! One region's counts, made into one report for each period.

use super::entries::{Entries, Slot};
use super::report::{Change, CompanionValues, Report, Reports};
use crate::input::cases::account::{Account, Disposition, Tally};
use crate::input::cases::mapping::Stamp;
use crate::input::cases::options::Companion;
use crate::input::cells::numbers::Numbers;
use crate::input::choice::Duplicates;
use chrono::NaiveDate;
use std::collections::BTreeMap;

/// Two entries that give different counts for the same period, the first one earlier in the file.
#[derive(Debug, Clone)]
pub struct Conflict {
    pub entries: [usize; 2],
    pub period: u32,
    /// The entries of the period with the most cases, which best shows what tells them apart.
    pub fullest: Vec<usize>,
}

/// No more entries of that period than this are kept.
const MOST_SHOWN: usize = 400;

/// The entries of the period of `slots` that has several, and the most cases.
fn fullest_period(entries: &Entries, slots: &[Slot]) -> Vec<usize> {
    let cases = |same: &[Slot]| -> f64 {
        same.iter()
            .filter_map(|slot| entries.number(slot.entry as usize))
            .sum()
    };
    let periods = slots.chunk_by(|a, b| (a.period, a.known) == (b.period, b.known));
    let fullest = periods
        .filter(|same| same.len() > 1)
        .max_by(|a, b| cases(a).total_cmp(&cases(b)));
    fullest
        .into_iter()
        .flatten()
        .take(MOST_SHOWN)
        .map(|slot| slot.entry as usize)
        .collect()
}

/// What one region's counts came to.
pub struct PeriodReports {
    pub reports: Result<Reports, Conflict>,
    /// What became of those that are in none of them.
    pub left_out: Account,
    /// How many were added to another under `--duplicates`, or averaged with it.
    pub added: usize,
}

impl PeriodReports {
    /// From a region's `slots`, and its cases that have only a report date.
    pub fn new(entries: &Entries, mut slots: Vec<Slot>, undated: BTreeMap<NaiveDate, f64>) -> Self {
        slots.sort_unstable();
        let mut settler = DuplicateResolver {
            entries,
            left_out: Account::default(),
            added: 0,
        };
        let reports = settler.reports(&slots).map(|reports| Reports {
            undated: undated.into_iter().collect(),
            ..reports
        });
        let reports = reports.map_err(|conflict| Conflict {
            fullest: fullest_period(entries, &slots),
            ..conflict
        });
        if reports.is_err() {
            settler.left_out = Account::default();
            settler.leave_out(Disposition::Conflict, &slots);
        }
        Self {
            reports,
            left_out: settler.left_out,
            added: settler.added,
        }
    }
}

/// The cells that `slots` have in `column`.
fn cells_of(column: &Numbers, slots: &[Slot]) -> Numbers {
    column.select(slots.iter().map(|slot| slot.entry as usize))
}

/// The `values` of those of `slots` that have one.
fn as_written(values: &Numbers, slots: &[Slot]) -> CompanionValues {
    let values = cells_of(values, slots);
    let value = |(at, slot): (usize, &Slot)| Some((slot.period, values.number(at)?));
    CompanionValues::new(slots.iter().enumerate().filter_map(value), slots.len())
}

struct DuplicateResolver<'a> {
    entries: &'a Entries<'a>,
    left_out: Account,
    added: usize,
}

impl DuplicateResolver<'_> {
    fn leave_out(&mut self, fate: Disposition, slots: &[Slot]) {
        for slot in slots {
            self.left_out
                .add(fate, self.entries.tally(slot.entry as usize));
        }
    }

    fn reports(&mut self, slots: &[Slot]) -> Result<Reports, Conflict> {
        let mut reports = Reports::default();
        let has_one_a_period = self.has_one_a_period(slots);
        if has_one_a_period {
            let counts = cells_of(&self.entries.counts, slots);
            let imported = cells_of(&self.entries.imported, slots);
            let report = |(at, slot): (usize, &Slot)| {
                self.report_from(slot.period, [&counts, &imported], at)
            };
            reports.latest = slots.iter().enumerate().map(report).collect();
            let mut tally = Tally::default();
            for count in reports.counts() {
                tally += Tally::new(Some(count));
            }
            let unreadable = Tally {
                cells: slots.len() - tally.cells,
                sum: 0.0,
            };
            self.left_out.add(Disposition::Unreadable, unreadable);
            reports.tally = tally;
        } else {
            for period in slots.chunk_by(|a, b| a.period == b.period) {
                self.settle_period(period, &mut reports)?;
            }
        }
        let kinds = self.entries.mapping.companions.iter();
        for ((kind, _), values) in kinds.zip(&self.entries.companions) {
            reports.companions.push(if has_one_a_period {
                as_written(values, slots)
            } else {
                self.companion(*kind, values, slots)
            });
        }
        // A region whose cases all lack a date still has a series.
        if reports.latest.is_empty() {
            reports.latest.push(Report::new(0, 0.0));
        }
        reports.changes.sort_by_key(|change| change.known);
        Ok(reports)
    }

    /// Whether there is nothing to settle, as in most files.
    fn has_one_a_period(&self, slots: &[Slot]) -> bool {
        self.entries.mapping.stamp.is_none() && slots.is_sorted_by(|a, b| a.period < b.period)
    }

    /// Adds to `reports` what the slots of one `period` come to, stamp by stamp.
    fn settle_period(&mut self, period: &[Slot], reports: &mut Reports) -> Result<(), Conflict> {
        let adds_up = self.entries.mapping.is_stamped(Stamp::Report);
        let last_known = period[period.len() - 1].known;
        let mut so_far: Option<Report> = None;
        for same in period.chunk_by(|a, b| a.known == b.known) {
            let known = same[0].known;
            let standing = self.standing(same)?;
            let mut news = self.report(standing[0]);
            for slot in &standing[1..] {
                news = news.plus(self.report(*slot));
            }
            let total = news.count;
            if self.entries.options.duplicates == Some(Duplicates::Mean) {
                let is_read = |slot: &&Slot| self.entries.number(slot.entry as usize).is_some();
                news.count /= standing.iter().filter(is_read).count() as f64;
            }
            if adds_up || known == last_known {
                self.count(standing, &mut reports.tally);
                self.averaged_away(total - news.count, &mut reports.tally);
            } else {
                self.leave_out(Disposition::Replaced, standing);
            }
            let now = match so_far {
                Some(before) if adds_up => before.plus(news),
                _ => news,
            };
            match known {
                Some(known) if so_far != Some(now) => reports.changes.push(Change {
                    known,
                    period: now.period,
                    before: so_far,
                }),
                None if adds_up => reports.untimed.push(news),
                _ => {}
            }
            so_far = Some(now);
        }
        reports.latest.extend(so_far);
        Ok(())
    }

    fn count(&mut self, slots: &[Slot], counted: &mut Tally) {
        for slot in slots {
            match self.entries.number(slot.entry as usize) {
                Some(number) => *counted += Tally::new(Some(number)),
                None => self.leave_out(Disposition::Unreadable, &[*slot]),
            }
        }
    }

    /// Takes out of what is `counted` the `excess` of a sum over its mean.
    fn averaged_away(&mut self, excess: f64, counted: &mut Tally) {
        if excess.abs() > 0.0 {
            let tally = Tally {
                cells: 1,
                sum: excess,
            };
            *counted -= tally;
            self.left_out.add(Disposition::Averaged, tally);
        }
    }

    fn report(&self, slot: Slot) -> Report {
        let columns = [&self.entries.counts, &self.entries.imported];
        self.report_from(slot.period, columns, slot.entry as usize)
    }

    /// The report for `period` in the cells `at` one position of these columns.
    #[inline]
    fn report_from(&self, period: u32, [counts, imported]: [&Numbers; 2], at: usize) -> Report {
        let count = self.entries.with_imported(counts.get(at), imported.get(at));
        Report {
            period,
            imported: imported.number(at).unwrap_or(0.0) as f32,
            slack: counts.slack(at),
            count: count.number().unwrap_or(f64::NAN),
        }
    }

    /// Those that stand, of some slots that have the `same` period and stamp.
    fn standing<'s>(&mut self, same: &'s [Slot]) -> Result<&'s [Slot], Conflict> {
        let entries = self.entries;
        if same.len() == 1 || entries.mapping.is_line_list {
            return Ok(same);
        }
        match entries.options.duplicates {
            Some(Duplicates::Sum | Duplicates::Mean) => {
                self.added += same.len() - 1;
                Ok(same)
            }
            Some(Duplicates::Last) => {
                let (earlier, last) = same.split_at(same.len() - 1);
                self.leave_out(Disposition::Replaced, earlier);
                Ok(last)
            }
            None => {
                let (first, others) = same.split_at(1);
                let Slot { period, entry, .. } = first[0];
                for other in others {
                    let pair = [entry as usize, other.entry as usize];
                    if entries.is_read(period) && self.differ(pair) {
                        return Err(Conflict {
                            entries: pair,
                            period,
                            fullest: Vec::new(),
                        });
                    }
                }
                self.leave_out(Disposition::Repeat, others);
                Ok(first)
            }
        }
    }

    /// Whether the rows of two entries say different things.
    fn differ(&self, [a, b]: [usize; 2]) -> bool {
        let entries = self.entries;
        let text = |i: usize| entries.table.line_at(entries.offset(i));
        entries.count(a) != entries.count(b)
            || (text(a) != text(b) && !entries.differing_columns([a, b]).is_empty())
    }

    /// A companion column's value in each period of `slots` that has one. Its rows add up where the
    /// cases' rows do.
    fn companion(&self, kind: Companion, values: &Numbers, slots: &[Slot]) -> CompanionValues {
        let Entries {
            mapping, options, ..
        } = self.entries;
        let is_a_flow = matches!(kind, Companion::Tests | Companion::Deaths);
        let adds_up = if mapping.is_additions() {
            is_a_flow
        } else {
            options.duplicates == Some(Duplicates::Sum)
        };
        let is_known = |slot: &&Slot| match (slot.known, options.as_of) {
            (Some(known), Some(as_of)) => known <= as_of,
            _ => true,
        };
        let value = |same: &[Slot]| {
            let known = same.iter().filter(is_known);
            let numbers = known.filter_map(|slot| values.number(slot.entry as usize));
            let combine = |earlier, later| if adds_up { earlier + later } else { later };
            let value = numbers.reduce(combine)?;
            Some((same[0].period, value))
        };
        let periods = slots.chunk_by(|a, b| a.period == b.period);
        CompanionValues::new(periods.filter_map(value), 0)
    }
}

//! Rows that cannot be used: saying exactly what is wrong with them, and deciding whether the file
//! still can be.

use super::entries::Entries;
use super::statuses::point_out_statuses;
use crate::input::cases::account::{Account, Disposition};
use crate::input::cases::calendar::DatePlacement;
use crate::input::cases::mapping::Stamp;
use crate::input::cells::numbers::{UNCALCULATED, Value};
use crate::input::cells::words::{folded, is_in, is_missing, words};
use crate::input::choice::Choice;
use crate::input::columns::ColumnHeader;
use crate::input::columns::vocabulary;
use crate::input::{InputError, Notes, Result};
use crate::text::{counted, quoted};

/// A file of many regions or cases is read on with one unreadable count in this many.
const COUNTS_PER_FAULT: usize = 50;
/// A line list's cell is quoted only if it has at most this many bytes.
const LONGEST_DATE: usize = 12;

/// Entries that cannot be used, by cause.
#[derive(Default)]
pub struct Faults {
    pub account: Account,
    /// A count or date is garbled.
    pub unreadable: Vec<usize>,
    /// Cases that have a report date and no other.
    pub only_reported: Vec<usize>,
    /// Dated entries whose report date or edition is missing.
    pub unstamped: Vec<usize>,
    /// The first period that has a row with a blank count.
    pub first_blank: Option<u32>,
    /// A header further down that names other things.
    second_table: Option<usize>,
    /// The count in a row of totals below the table.
    pub stated_total: Option<f64>,
    /// The last row that had no date, and what became of it.
    undated_row: Option<(usize, Disposition)>,
}

impl Faults {
    /// What becomes of entry `i`, which has no date. `last_dated` is the last entry that has one.
    pub fn sort_out_undated(
        &mut self,
        entries: &Entries,
        i: usize,
        last_dated: Option<usize>,
    ) -> Disposition {
        let date = entries.scan.entries[i].date;
        let text = entries.scan.dates.text(date).unwrap_or_default();
        let has_count = entries.number(i).is_some();
        if is_missing(text) && has_count && entries.stamp(i, Stamp::Report).is_some() {
            self.only_reported.push(i);
            return Disposition::OnlyReportDate;
        }
        if entries.mapping.is_line_list && is_missing(text) {
            return Disposition::NoDate;
        }
        if let Some((offset, fate)) = self.undated_row
            && offset == entries.offset(i)
        {
            return fate;
        }
        let is_below = last_dated.is_some_and(|last| i > last);
        let is_total = opens_with_total(entries, i);
        let is_header = is_header(entries, i);
        if is_header && !is_below && renames_counts(entries, i) {
            self.second_table = self.second_table.or(Some(i));
        }
        if is_total && is_below {
            self.stated_total = self.stated_total.or(entries.number(i));
        }
        // A case without an onset may say why, as in "asymptomatic".
        let is_whole_row = entries
            .row(i)
            .iter()
            .filter(|cell| !cell.is_empty())
            .count()
            > 2;
        if entries.mapping.is_line_list && is_prose(text) && is_whole_row && !is_header && !is_total
        {
            return Disposition::NoDate;
        }
        let is_aside = is_prose(text) && (is_below || !has_count || is_header || is_total);
        let fate = if is_aside {
            Disposition::Aside
        } else {
            self.unreadable.push(i);
            Disposition::Unreadable
        };
        self.undated_row = Some((entries.offset(i), fate));
        fate
    }

    /// Refuses a single series with any fault, and a file of many `regions` with more than a few;
    /// notes the rest.
    pub fn judge(&self, entries: &Entries, regions: usize, notes: &mut Notes) -> Result<()> {
        if let Some(header) = self.second_table {
            let message = "a second table starts here, under other headers. Save each table as a \
                           file of its own";
            return Err(InputError::new(message).at_line(entries.line(header)));
        }
        self.judge_unreadable(entries, regions, notes)?;
        if regions == 0 {
            return Err(InputError::new(
                "no row has both a date and a count. Check --date-col and --count-col",
            ));
        }
        self.tell_of_gaps(entries, notes);
        point_out_statuses(entries, notes);
        Ok(())
    }

    /// Notes the rows that lack a count, a date or a stamp.
    fn tell_of_gaps(&self, entries: &Entries, notes: &mut Notes) {
        let blanks = self.account.tally(Disposition::Blank).cells;
        if blanks > 0 {
            notes.warn(format!(
                "{} blank or marked as missing, and not taken as zero.",
                counted(blanks, "count")
            ));
        }
        if !self.only_reported.is_empty() {
            notes.warn(format!(
                "{} with only a report date: in no day's count, but the adaptive R_t, the \
                 nowcast and the forecast take them to have been as late as the others.",
                counted(self.only_reported.len(), "row")
            ));
        }
        if let Some(first) = self.unstamped.first()
            && let Some((column, stamp)) = &entries.mapping.stamp
        {
            let fate = match stamp {
                Stamp::Report => "They are counted, and say nothing of delays",
                Stamp::Edition => "They are left out",
            };
            notes.warn(format!(
                "{} with no believable date in {}, the first on line {}. {fate}.",
                counted(self.unstamped.len(), "row"),
                quoted(&column.name),
                entries.line(*first)
            ));
        }
    }

    fn judge_unreadable(&self, entries: &Entries, regions: usize, notes: &mut Notes) -> Result<()> {
        let Some((first, others)) = self.unreadable.split_first() else {
            return Ok(());
        };
        let is_large = regions > 1 || entries.mapping.is_line_list;
        let bearable = if is_large {
            (entries.len() / COUNTS_PER_FAULT).max(regions.min(3))
        } else {
            0
        };
        let fault = explain(entries, *first);
        if entries.row(*first).iter().any(|cell| cell == UNCALCULATED) {
            let message = "the counts are formulas that were never calculated. Open the workbook \
                           and save it again";
            return Err(InputError::new(message).at_line(entries.line(*first)));
        }
        let skips = entries.options.skip_bad_rows;
        if regions == 0 || (self.unreadable.len() > bearable && !skips) {
            let mut remedy = String::new();
            if !others.is_empty() {
                remedy = format!(" ({} like it)", counted(others.len(), "more cell"));
            }
            remedy.push_str(". Correct the file");
            if !skips {
                remedy.push_str(", or give --skip-bad-rows to read on without such rows");
            }
            let may_skip = !skips && 2 * self.unreadable.len() < entries.len();
            let answer = may_skip.then_some(Choice::SkipBadRows);
            return Err(fault.with_remedy(&remedy).answered_by(answer));
        }
        let another = |i: &usize| format!("; {}", explain(entries, *i));
        let next: String = others.iter().take(4).map(another).collect();
        notes.warn(format!(
            "Skipped {} that cannot be read: {fault}{next}.",
            counted(self.unreadable.len(), "cell")
        ));
        Ok(())
    }
}

/// Whether `text`, which stands in place of a date, is words and no garbled date.
fn is_prose(text: &str) -> bool {
    let letters = text.chars().filter(|c| c.is_alphabetic()).count();
    letters > 3 || !text.contains(char::is_numeric)
}

/// Whether one of the first words in the row of entry `i` is a name for a total.
fn opens_with_total(entries: &Entries, i: usize) -> bool {
    let words = words(entries.table.line_at(entries.offset(i)));
    let mut opening = words.iter().take(3);
    opening.any(|word| is_in(word, vocabulary::TOTAL_NAMES))
}

/// Whether the row of entry `i` repeats the header of the dates.
fn is_header(entries: &Entries, i: usize) -> bool {
    let is_repeated = |column: &ColumnHeader| {
        let row = entries.row(i);
        let cell = row.get(column.index);
        cell.is_some_and(|cell| column.name.eq_ignore_ascii_case(cell))
    };
    entries.mapping.date_columns().iter().any(is_repeated)
}

/// Whether that row, as a header, gives a column of counts another name.
fn renames_counts(entries: &Entries, i: usize) -> bool {
    let row = entries.row(i);
    let is_renamed = |column: &ColumnHeader| {
        let name = row.get(column.index);
        name.is_none_or(|name| folded(name) != folded(&column.name))
    };
    entries.mapping.count_columns().iter().any(is_renamed)
}

/// What is wrong with the row of entry `i`.
fn explain(entries: &Entries, i: usize) -> InputError {
    let row = entries.row(i);
    let mapping = entries.mapping;
    let width = entries.table.header.len();
    let holding = |column: &ColumnHeader| {
        let cell = row.get(column.index).map_or("", String::as_str);
        // In a row that has slipped, it could be someone's id or name.
        let is_like_a_date = cell.starts_with(char::is_numeric)
            && cell.contains(['-', '/', '.', ' '])
            && cell.len() <= LONGEST_DATE;
        let shown = if mapping.is_line_list && !is_like_a_date {
            "the cell".into()
        } else {
            quoted(cell)
        };
        format!("{shown} in column {}", quoted(&column.name))
    };
    let bad_cell = match entries.imported.get(i) {
        Value::Unreadable => mapping.imported.as_ref(),
        _ => mapping.shape.counted().get(i % entries.per_row()).copied(),
    };
    let message = match (entries.placed(i), mapping.date_columns().last(), bad_cell) {
        (DatePlacement::Nowhere, Some(date), _) => {
            format!(
                "{} is no date with a day, month and year (see --date-col, --date-order and \
                 --weeks)",
                holding(date)
            )
        }
        (DatePlacement::Nowhere, None, Some(column)) => {
            format!(
                "the header {} is no date (see --year and --weeks)",
                quoted(&column.name)
            )
        }
        (_, _, Some(column)) if row.len() == width || entries.table.has_fixed_columns => {
            format!("{} is no count", holding(column))
        }
        _ if row.len() > width => format!(
            "the row has {} cells under {width} headers; a number or name with a delimiter in it \
             needs quotes",
            row.len()
        ),
        _ => format!(
            "the row is cut short, with {} under {width} headers",
            counted(row.len(), "cell")
        ),
    };
    InputError::new(message).at_line(entries.line(i))
}

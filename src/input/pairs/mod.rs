//! Traced infector-infectee pairs: two onsets or windows of onset, one column of intervals, or the links of a line list.
//!
//! | File | Job |
//! |---|---|
//! | `columns` | Finds the onsets or the interval |
//! | `screening` | Leaves out the rows that cannot be used |
//! | `onsets` | Makes pairs of two onsets |
//! | `linked` | Makes pairs of the links of a line list |

mod columns;
mod linked;
mod onsets;
mod screening;

pub use columns::{PairColumns, TracedUntil};
pub use linked::from_links;
pub use onsets::Traced;
pub use screening::is_typo_among;

use crate::input::cells::dates::DateHints;
use crate::input::columns::{Column, Columns, vocabulary};
use crate::input::line_list::{LineList, Milestone, PersonColumns, Reader, Roles};
use crate::input::survey_rows::{drop_summaries, repeat_by_frequency};
use crate::input::table::{Row, Table, TableOptions, parse_table};
use crate::input::{InputError, Notes, Result};
use crate::model::serial::pairs::Pair;
use crate::text::quoted;
use onsets::from_onsets;
use screening::{numbers, screen, without_typos};

/// What a file given for its pairs holds.
pub enum PairContents {
    Pairs(Traced),
    /// A line list, and how it was read.
    LineList(LineList, Notes),
}

/// Reads a file of pairs, or a line list with these `persons`.
pub fn read(
    bytes: &[u8],
    format: &TableOptions,
    named: &PairColumns,
    persons: &PersonColumns,
) -> Result<PairContents> {
    let table = parse_table(bytes, format)?;
    let columns = Columns::new(&table);
    let as_pairs = read_pairs(&table, &columns, format, named);
    let has_two_onsets = columns.those(|column| column.says(vocabulary::ONSET)).len() > 1;
    let is_plainly_pairs =
        as_pairs.is_ok() && (has_two_onsets || columns::interval(&columns).is_some());
    if is_plainly_pairs || named.names_a_column() {
        return as_pairs.map(PairContents::Pairs);
    }
    let roles = Roles::find(&columns, persons)?;
    let dated = Milestone::ALL
        .into_iter()
        .filter_map(|milestone| roles.dates_of(milestone));
    let has_delays = as_pairs.is_err() && !has_two_onsets && dated.count() > 1;
    if !roles.may_link() && !persons.name_links() && !has_delays {
        return as_pairs.map(PairContents::Pairs);
    }
    let hints = DateHints {
        order: format.date_order,
        from_1904: table.from_1904,
        ..DateHints::default()
    };
    let list = Reader {
        table: &table,
        roles: &roles,
        named: persons,
        hints,
    }
    .read_all()?;
    if !list.has_links && !persons.name_links() && !has_delays {
        return as_pairs.map(PairContents::Pairs);
    }
    let mut notes = table.notes.clone();
    notes.info(format!(
        "Read as a line list, to {}. {}",
        list.last_day,
        roles.describe()
    ));
    Ok(PairContents::LineList(list, notes))
}

fn read_pairs(
    table: &Table,
    columns: &Columns,
    format: &TableOptions,
    named: &PairColumns,
) -> Result<Traced> {
    let mut rows = table.rows()?;
    let mut notes = table.notes.clone();
    drop_summaries(&mut rows, &mut notes);
    repeat_by_frequency(columns, "pairs", &mut rows, &mut notes)?;
    let recognised = || columns::interval(columns).filter(|_| !named.needs_onsets());
    let interval = columns.given_or(named.interval.as_deref(), "--interval-col", recognised)?;
    if let Some(column) = interval {
        if named.traced_until.is_some() {
            return Err(InputError::new(
                "--traced-until needs each infector's onset. Give --infector-col and \
                 --infectee-col, not --interval-col",
            ));
        }
        notes.info(format!("Intervals from {}.", quoted(&column.name)));
        let pairs = from_intervals(&rows, column, format, &mut notes);
        return Ok(Traced {
            pairs,
            is_truncated: false,
            last_onset: None,
            has_windows_of_dates: false,
            notes,
        });
    }
    let windows = columns::onsets(columns, named)?;
    let [infector, infectee] = windows.map(describe);
    notes.info(format!("Intervals from {infector} to {infectee}."));
    from_onsets(&rows, windows, format, named.traced_until, notes)
}

fn describe([start, end]: [&Column; 2]) -> String {
    if start.index == end.index {
        return quoted(&start.name);
    }
    format!("the window {}-{}", quoted(&start.name), quoted(&end.name))
}

/// The usable pairs of `rows` whose intervals are in `column`.
fn from_intervals(
    rows: &[Row],
    column: &Column,
    format: &TableOptions,
    notes: &mut Notes,
) -> Vec<Pair> {
    let exact = |days: f64| Pair {
        days,
        ..Pair::default()
    };
    let intervals = numbers(rows, column, format).into_iter();
    let read = intervals.map(|days| days.map(exact)).collect();
    screen(rows, without_typos(read), notes)
}

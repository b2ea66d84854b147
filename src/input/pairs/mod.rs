//! Traced infector-infectee pairs: two onsets or windows of onset, or one column of intervals.
//!
//! | File | Job |
//! |---|---|
//! | `columns` | Finds the onsets or the interval |
//! | `screening` | Leaves out the rows that cannot be used |
//! | `onsets` | Makes pairs of two onsets |

mod columns;
mod onsets;
mod screening;

pub use columns::{PairColumns, TracedUntil};
pub use onsets::Traced;

use crate::input::columns::{Column, Columns};
use crate::input::survey_rows::{drop_summaries, repeat_by_frequency};
use crate::input::table::{Row, Table, TableOptions};
use crate::input::{InputError, Notes, Result};
use crate::model::serial::pairs::Pair;
use crate::text::quoted;
use onsets::from_onsets;
use screening::{numbers, screen, without_typos};

/// Reads a file of pairs.
pub fn read(bytes: &[u8], format: &TableOptions, named: &PairColumns) -> Result<Traced> {
    let table = Table::parse(bytes, format)?;
    let columns = Columns::of(&table);
    let mut rows = table.rows()?;
    let mut notes = table.notes.clone();
    drop_summaries(&mut rows, &mut notes);
    repeat_by_frequency(&columns, "pairs", &mut rows, &mut notes)?;
    let recognised = || columns::interval(&columns).filter(|_| !named.needs_onsets());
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
            last_onset: None,
            has_windows_of_dates: false,
            notes,
        });
    }
    let windows = columns::onsets(&columns, named)?;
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

//! A table as lines of text. It drops its least important columns before it crowds any.

use super::text::{self, span};
use crate::output::tables::{DisplayTable, split_at_point};
use crate::tui::theme::{ACCENT, FAINT, PLAIN, STRONG};
use ratatui::style::Style;
use ratatui::text::Line;

/// The fewest and the most spaces between columns.
pub const LEAST_GAP: usize = 2;
const WIDEST_GAP: usize = 4;

/// The first column is cut to no less than this.
const NARROWEST_NAME: usize = 6;

/// The columns that the pointer to a chosen row takes.
const POINTER_WIDTH: usize = 2;

/// `cell` padded or cut to `width` columns.
pub fn fit(cell: &str, width: usize, right: bool) -> String {
    let cell = text::keep_start(cell, width);
    let padding = " ".repeat(width.saturating_sub(text::width(&cell)));
    if right {
        padding + &cell
    } else {
        cell + &padding
    }
}

/// The columns that things of these `widths` take, `gap` apart.
pub fn total_width(widths: impl Iterator<Item = usize>, gap: usize) -> usize {
    widths
        .map(|width| width + gap)
        .sum::<usize>()
        .saturating_sub(gap)
}

/// Leaves out the `columns` of the highest rank until the rest fit in `room`. `measure` gives the
/// rank and width of one.
pub fn drop_to_fit<T>(columns: &mut Vec<T>, room: usize, measure: impl Fn(&T) -> (u8, usize)) {
    while total_width(columns.iter().map(|column| measure(column).1), LEAST_GAP) > room
        && let Some(highest) = columns
            .iter()
            .map(|column| measure(column).0)
            .max()
            .filter(|rank| *rank > 0)
    {
        columns.retain(|column| measure(column).0 != highest);
    }
}

/// One column: its heading and then its cells.
struct TableColumn {
    cells: Vec<String>,
    width: usize,
    rank: u8,
    is_right_aligned: bool,
}

impl TableColumn {
    /// Figures line up on the point. A heading stands over the start of figures with ranges, and
    /// the end of others.
    fn new(table: &DisplayTable, position: usize) -> Self {
        let heading = table.headings[position];
        let mut cells: Vec<String> = table.rows.iter().map(|row| row[position].clone()).collect();
        if heading.figures {
            let widest = |part: fn((&str, &str)) -> usize| {
                cells.iter().map(|cell| part(split_at_point(cell))).max()
            };
            let whole_width = widest(|(whole, _)| text::width(whole)).unwrap_or(0);
            let rest_width = widest(|(_, rest)| text::width(rest)).unwrap_or(0);
            for cell in &mut cells {
                let (whole, rest) = split_at_point(cell);
                *cell = fit(whole, whole_width, true) + &fit(rest, rest_width, false);
            }
        }
        cells.insert(0, heading.title.into());
        let width = cells
            .iter()
            .map(|cell| text::width(cell))
            .max()
            .unwrap_or(0);
        Self {
            cells,
            width,
            rank: heading.rank,
            is_right_aligned: heading.figures && !table.has_ranges(position),
        }
    }
}

/// Which row of a table is chosen.
#[derive(Clone, Copy, PartialEq)]
pub enum Pointer {
    /// None can be.
    Absent,
    /// None is, but there is a margin for the pointer.
    Elsewhere,
    /// This one.
    At(usize),
}

/// The heading and rows of `table` in `room` columns.
pub fn lines(table: &DisplayTable, room: u16, pointer: Pointer) -> Vec<Line<'static>> {
    let margin = if pointer == Pointer::Absent {
        0
    } else {
        POINTER_WIDTH
    };
    let room = usize::from(room).saturating_sub(margin);
    let mut columns: Vec<TableColumn> = (0..table.headings.len())
        .map(|position| TableColumn::new(table, position))
        .collect();
    drop_to_fit(&mut columns, room, |column| (column.rank, column.width));
    let needed = |columns: &[TableColumn], gap: usize| {
        total_width(columns.iter().map(|column| column.width), gap)
    };
    let excess = needed(&columns, LEAST_GAP).saturating_sub(room);
    if let Some(first) = columns.first_mut() {
        first.width = first
            .width
            .saturating_sub(excess)
            .max(NARROWEST_NAME)
            .min(first.width);
    }
    let gap = (LEAST_GAP..=WIDEST_GAP)
        .rfind(|gap| needed(&columns, *gap) <= room)
        .unwrap_or(LEAST_GAP);
    let line = |row: usize, is_chosen: bool, style: Style| {
        let cell =
            |column: &TableColumn| fit(&column.cells[row], column.width, column.is_right_aligned);
        let cells: Vec<String> = columns.iter().map(cell).collect();
        let pointer = span(fit(if is_chosen { "▸" } else { "" }, margin, false), ACCENT);
        Line::from(vec![
            pointer,
            span(cells.join(&" ".repeat(gap)).trim_end(), style),
        ])
    };
    let row = |row: usize| {
        let is_chosen = pointer == Pointer::At(row);
        line(row + 1, is_chosen, if is_chosen { STRONG } else { PLAIN })
    };
    std::iter::once(line(0, false, FAINT))
        .chain((0..table.rows.len()).map(row))
        .collect()
}

/// The same of a table in which no row can be chosen.
pub fn plain(table: &DisplayTable, room: u16) -> Vec<Line<'static>> {
    lines(table, room, Pointer::Absent)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::tables::Heading;

    #[test]
    fn figures_line_up_on_the_point_and_a_column_goes_before_any_is_crowded() {
        let heading = |title, figures, rank| Heading {
            title,
            figures,
            rank,
        };
        let table = DisplayTable {
            headings: vec![
                heading("Name", false, 0),
                heading("R", true, 0),
                heading("Cases", true, 1),
            ],
            rows: [
                ["a", "1.05 (0.8-1.3)", "7.5"],
                ["b", "12.50 (9-20)", "1,200"],
            ]
            .map(|row| row.map(String::from).to_vec())
            .to_vec(),
        };
        let shown = |room| {
            plain(&table, room)
                .iter()
                .map(Line::to_string)
                .collect::<Vec<_>>()
        };
        assert_eq!(
            shown(30),
            [
                "Name  R                  Cases",
                "a      1.05 (0.8-1.3)      7.5",
                "b     12.50 (9-20)     1,200"
            ]
        );
        assert_eq!(
            shown(29),
            [
                "Name    R",
                "a        1.05 (0.8-1.3)",
                "b       12.50 (9-20)"
            ]
        );
    }
}

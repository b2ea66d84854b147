//! A table as HTML.

use crate::output::tables::{DisplayTable, Heading};
use maud::{Markup, html};

/// A table with fewer rows than this is kept on one page.
const SHORT: usize = 12;

/// A cell with more characters than this may be wrapped.
const LONG: usize = 24;

/// Columns from this rank on are left out on a phone.
const MINOR_RANK: u8 = 3;

/// `table`, or nothing if it is empty. A figure and its range take a cell each, so that the figures
/// line up.
pub fn render(table: &DisplayTable) -> Markup {
    let has_ranges: Vec<bool> = (0..table.headings.len())
        .map(|column| table.has_ranges(column))
        .collect();
    let is_minor = |heading: &Heading| heading.rank >= MINOR_RANK;
    let columns = || table.headings.iter().zip(&has_ranges);
    html! {
        @if !table.rows.is_empty() {
            div.wide { table.together[table.rows.len() < SHORT] {
                thead { tr {
                    @for (heading, has_ranges) in columns() {
                        @if *has_ranges {
                            th.ranged.minor[is_minor(heading)] colspan="2" { (heading.title) }
                        } @else {
                            th.figures[heading.figures].minor[is_minor(heading)] { (heading.title) }
                        }
                    }
                } }
                tbody {
                    @for row in &table.rows { tr {
                        @for (cell, (heading, has_ranges)) in row.iter().zip(columns()) {
                            @if *has_ranges {
                                @let (figure, range) = cell.split_at(cell.find(" (").unwrap_or(cell.len()));
                                td.figures.before-range.minor[is_minor(heading)] { (figure) }
                                td.range.minor[is_minor(heading)] { (range) }
                            } @else {
                                td.figures[heading.figures].long[cell.len() > LONG].minor[is_minor(heading)] { (cell) }
                            }
                        }
                    } }
                }
            } }
        }
    }
}

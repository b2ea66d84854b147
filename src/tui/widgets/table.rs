//! A table as lines of text, leaving out its least important columns where space is short.

use super::text::{self, span};
use crate::output::tables::{Heading, Table};
use crate::tui::theme::{ACCENT, FAINT, STRONG};
use ratatui::style::Style;
use ratatui::text::Line;

/// `cell` padded or cut to `width` columns.
pub fn fit(cell: &str, width: usize, right: bool) -> String {
    let cell = text::keep_start(cell, width);
    let padding = " ".repeat(width.saturating_sub(text::width(&cell)));
    if right { padding + &cell } else { cell + &padding }
}

/// The heading and rows of `table` in `room` columns. With a `chosen` row, each gets a margin for the pointer.
pub fn lines(table: &Table, room: u16, chosen: Option<usize>) -> Vec<Line<'static>> {
    let room = usize::from(room).saturating_sub(if chosen.is_some() { 2 } else { 0 });
    let natural = |(i, heading): (usize, &Heading)| {
        (i, table.rows.iter().map(|row| text::width(&row[i])).fold(heading.title.len(), usize::max))
    };
    let mut shown: Vec<(usize, usize)> = table.headings.iter().enumerate().map(natural).collect();
    let needed = |shown: &[(usize, usize)], gap: usize| {
        shown.iter().map(|(_, width)| width + gap).sum::<usize>().saturating_sub(gap)
    };
    while needed(&shown, 1) > room
        && let Some(rank) = shown.iter().map(|(i, _)| table.headings[*i].rank).max().filter(|rank| *rank > 0)
    {
        shown.retain(|(i, _)| table.headings[*i].rank != rank);
    }
    let excess = needed(&shown, 1).saturating_sub(room);
    if let Some((_, first)) = shown.first_mut() {
        *first = first.saturating_sub(excess).max(6).min(*first);
    }
    let gap = " ".repeat((1..=3).rev().find(|gap| needed(&shown, *gap) <= room).unwrap_or(1));
    let line = |cell: &dyn Fn(usize) -> String, is_chosen: bool, style: Style| {
        let cells: Vec<String> =
            shown.iter().map(|(i, width)| fit(&cell(*i), *width, table.headings[*i].figures)).collect();
        let pointer = chosen.map(|_| span(if is_chosen { "▸ " } else { "  " }, ACCENT));
        Line::from_iter(pointer.into_iter().chain([span(cells.join(&gap).trim_end(), style)]))
    };
    let row = |(n, row): (usize, &Vec<String>)| {
        line(&|i| row[i].clone(), chosen == Some(n), if chosen == Some(n) { STRONG } else { Style::new() })
    };
    std::iter::once(line(&|i| table.headings[i].title.into(), false, FAINT))
        .chain(table.rows.iter().enumerate().map(row))
        .collect()
}

//! The file's table, with what each column is used for marked above it.

use super::edit::{ReadingDialog, is_guessed, kept_in};
use crate::analysis::preview::{ColumnPreview, Preview};
use crate::input::cases::{ColumnRole, Stamp};
use crate::input::choice::Choice;
use crate::tui::theme::{ACCENT, CAUTION, CHOSEN, FAINT, STRONG};
use crate::tui::widgets::layout::Panel;
use crate::tui::widgets::table;
use crate::tui::widgets::text::{self, span};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;

/// The widest that a column is drawn, unless it is the chosen one.
const WIDEST: usize = 18;

const WIDEST_CHOSEN: usize = 40;

const GAP: &str = "  ";

/// The width that the panel takes for itself.
const FRAME_WIDTH: u16 = 4;

/// One column of the table, as it is drawn.
struct PreviewColumn<'a> {
    sample: &'a ColumnPreview,
    position: usize,
    is_chosen: bool,
    /// What it is used for; empty for nothing.
    mark: String,
    /// Whether that is only a guess.
    is_guessed: bool,
}

impl<'a> PreviewColumn<'a> {
    fn at(position: usize, dialog: &ReadingDialog, preview: &'a Preview) -> Self {
        let sample = &preview.columns[position];
        let is_guessed = is_guessed(sample, preview);
        let uses = uses(sample, &dialog.answers.choices, preview);
        Self {
            sample,
            position,
            is_chosen: position == dialog.column,
            mark: if is_guessed {
                format!("? {uses}")
            } else {
                uses
            },
            is_guessed,
        }
    }

    /// Its width, with so many `rows` in view.
    fn width(&self, rows: usize) -> usize {
        let cells = self.sample.cells.iter().take(rows);
        let texts = cells.chain([&self.sample.name, &self.mark]);
        let natural = texts.map(|cell| text::width(cell)).max().unwrap_or(0);
        let widest = if self.is_chosen {
            WIDEST_CHOSEN
        } else {
            WIDEST
        };
        natural.min(widest)
    }

    fn mark(&self) -> (&str, Style) {
        let colour = if self.is_guessed { CAUTION } else { ACCENT };
        (&self.mark, colour.patch(STRONG))
    }

    fn heading(&self) -> (&str, Style) {
        let style = if self.is_chosen {
            CHOSEN.patch(STRONG)
        } else {
            STRONG
        };
        (&self.sample.name, style)
    }

    fn cell(&self, row: usize) -> (&str, Style) {
        let text = self.sample.cells.get(row).map_or("", String::as_str);
        let is_used = !self.mark.is_empty();
        (text, if is_used { Style::new() } else { FAINT })
    }
}

/// Draws as many columns as there is room for.
pub fn draw(buffer: &mut Buffer, area: Rect, dialog: &ReadingDialog, preview: &Preview) {
    let shown = columns_that_fit(area, dialog, preview);
    let mut lines = vec![
        line(&shown, PreviewColumn::mark),
        line(&shown, PreviewColumn::heading),
    ];
    for row in 0..usize::from(area.height) {
        lines.push(line(&shown, |column| column.cell(row)));
    }
    let count = preview.columns.len();
    let number = (dialog.column + 1).min(count);
    let place = span(format!("column {number} of {count}"), FAINT);
    let inner = Panel::new("The table").foot(place).draw(buffer, area);
    text::lines(buffer, inner, &lines);
}

/// The columns to draw, in the file's order, each with its width.
fn columns_that_fit<'a>(
    area: Rect,
    dialog: &ReadingDialog,
    preview: &'a Preview,
) -> Vec<(PreviewColumn<'a>, usize)> {
    let column_at = |position| PreviewColumn::at(position, dialog, preview);
    let mut wanted: Vec<PreviewColumn> = (0..preview.columns.len()).map(column_at).collect();
    // The chosen column comes first, then those that have a part, then the nearest.
    wanted.sort_by_key(|column| {
        let has_part =
            column.sample.part != Some(ColumnRole::DatedCount) && !column.mark.is_empty();
        let distance = column.position.abs_diff(dialog.column);
        (!column.is_chosen, !has_part, distance)
    });
    let room = usize::from(area.width.saturating_sub(FRAME_WIDTH));
    let mut shown = Vec::new();
    let mut used = 0;
    for column in wanted {
        let width = column.width(area.height.into());
        if used + width > room && !shown.is_empty() {
            break;
        }
        used += width + GAP.len();
        shown.push((column, width));
    }
    shown.sort_by_key(|(column, _)| column.position);
    shown
}

/// One line across the `shown` columns, with the text and style that `cell` gives for each.
fn line<'a, 'p>(
    shown: &'a [(PreviewColumn<'p>, usize)],
    cell: impl Fn(&'a PreviewColumn<'p>) -> (&'a str, Style),
) -> Line<'static> {
    let mut spans = Vec::new();
    for (column, width) in shown {
        if !spans.is_empty() {
            spans.push(span(GAP, Style::new()));
        }
        let (text, style) = cell(column);
        spans.push(span(table::fit(text, *width, false), style));
    }
    Line::from(spans)
}

/// The part that `column` has and the value that is kept in it, in words.
fn uses(column: &ColumnPreview, choices: &[Choice], preview: &Preview) -> String {
    let date_part = choices.iter().find_map(|choice| match choice {
        Choice::DatePart(part, name) if *name == column.name => {
            Some(format!("{part:?}").to_uppercase())
        }
        _ => None,
    });
    let part = match column.part {
        _ if date_part.is_some() => date_part,
        Some(part) => Some(part_name(part, column, preview)),
        None => chosen_part(column, choices).map(String::from),
    };
    let mut words = Vec::from_iter(part);
    let name = &column.name;
    if let Some(value) = kept_in(choices, name).or(kept_in(&preview.guesses, name)) {
        words.push(format!("= {value}"));
    }
    words.join(" ")
}

fn part_name(part: ColumnRole, column: &ColumnPreview, preview: &Preview) -> String {
    let levels = &preview.regions;
    match part {
        ColumnRole::Date => "DATE".into(),
        ColumnRole::Count | ColumnRole::DatedCount => "COUNT".into(),
        ColumnRole::Region => match levels.iter().position(|name| *name == column.name) {
            Some(level) if levels.len() > 1 => format!("REGION {}", level + 1),
            _ => "REGION".into(),
        },
        ColumnRole::Disease => "DISEASE".into(),
        ColumnRole::Stamp(Stamp::Report) => "REPORTED".into(),
        ColumnRole::Stamp(Stamp::Edition) => "EDITION".into(),
    }
}

/// The part that `choices` give `column`, for when the preview gives it none.
fn chosen_part(column: &ColumnPreview, choices: &[Choice]) -> Option<&'static str> {
    let is_about_it = |choice: &&Choice| choice.column() == Some(&column.name);
    match choices.iter().find(is_about_it)? {
        Choice::DateColumn(_) => Some("DATE"),
        Choice::CountColumn(_) => Some("COUNT"),
        _ => None,
    }
}

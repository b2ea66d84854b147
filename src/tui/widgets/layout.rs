//! Dividing the screen, and the bordered panel that every part sits in.

use super::text::{self, span};
use crate::tui::theme::{BORDER, FAINT, STRONG};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Flex, Layout, Rect};
use ratatui::text::Line;
use ratatui::widgets::{Block, BorderType, Clear, Widget};

/// What a drawing found out about the space, which moving and scrolling need.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Extent {
    /// The last row that can be chosen or scrolled to.
    pub last_row: Option<usize>,
    /// The rows in a page.
    pub page: usize,
    /// The days of the past that the chart shows.
    pub days: usize,
}

impl Extent {
    /// Of a window that does not scroll, and whose chart shows so many `days` of the past.
    pub fn of_days(days: usize) -> Self {
        Self {
            days,
            ..Self::default()
        }
    }
}

/// As a size: an equal share of what the others leave.
pub const FILL: u16 = u16::MAX;

fn constraint(size: u16) -> Constraint {
    if size == FILL {
        Constraint::Fill(1)
    } else {
        Constraint::Length(size)
    }
}

/// `area` cut into rows of these `heights`.
pub fn rows<const N: usize>(area: Rect, heights: [u16; N]) -> [Rect; N] {
    Layout::vertical(heights.map(constraint)).areas(area)
}

/// `area` cut into columns of these `widths`.
pub fn columns<const N: usize>(area: Rect, widths: [u16; N]) -> [Rect; N] {
    Layout::horizontal(widths.map(constraint)).areas(area)
}

/// `area` cut into columns in proportion to their `shares`.
pub fn shared_columns(area: Rect, shares: impl Iterator<Item = u16>) -> Vec<Rect> {
    Layout::horizontal(shares.map(Constraint::Fill))
        .split(area)
        .to_vec()
}

/// `size` if the part is `shown`, else nothing.
pub fn when(shown: bool, size: u16) -> u16 {
    if shown { size } else { 0 }
}

/// A border with a title, and perhaps a note at its foot.
pub struct Panel {
    title: Line<'static>,
    foot: Line<'static>,
}

impl Panel {
    /// A panel with this `title`.
    pub fn new(title: impl Into<String>) -> Self {
        Self {
            title: Line::from(span(title, STRONG)),
            foot: Line::default(),
        }
    }

    /// With `foot` in its bottom border.
    pub fn foot(self, foot: impl Into<Line<'static>>) -> Self {
        Self {
            foot: foot.into(),
            ..self
        }
    }

    /// Draws the border, and gives the area inside it, with a margin at each side.
    pub fn draw(self, buffer: &mut Buffer, area: Rect) -> Rect {
        if area.width < 8 || area.height < 3 {
            return Rect {
                width: 0,
                height: 0,
                ..area
            };
        }
        let block = Block::bordered()
            .border_type(BorderType::Rounded)
            .border_style(BORDER);
        let inner = text::inset(block.inner(area));
        block.render(area, buffer);
        let top = Rect {
            x: area.x + 1,
            y: area.y,
            width: area.width - 2,
            height: 1,
        };
        let bottom = Rect {
            y: area.bottom() - 1,
            ..top
        };
        write_in_border(buffer, top, self.title, Flex::Start);
        write_in_border(buffer, bottom, self.foot, Flex::End);
        inner
    }

    /// Draws the panel around the lines that `content` makes for its width, scrolled by `scroll`.
    pub fn text(
        mut self,
        buffer: &mut Buffer,
        area: Rect,
        content: impl FnOnce(u16) -> Vec<Line<'static>>,
        scroll: usize,
    ) -> Extent {
        let lines = content(area.width.saturating_sub(4));
        let page = usize::from(area.height.saturating_sub(2));
        let last_row = lines.len().saturating_sub(page);
        let scroll = scroll.min(last_row);
        if last_row > 0 && self.foot.width() == 0 {
            let more = match last_row - scroll {
                0 => "↑".into(),
                rows => format!("↓ {rows} more"),
            };
            self.foot = Line::from(span(more, FAINT));
        }
        let inner = self.draw(buffer, area);
        text::lines(buffer, inner, &lines[scroll..]);
        Extent {
            last_row: Some(last_row),
            page,
            days: 0,
        }
    }
}

/// Writes `line` at one `end` of a `border`, with a space at each side.
fn write_in_border(buffer: &mut Buffer, border: Rect, mut line: Line<'static>, end: Flex) {
    if line.width() == 0 {
        return;
    }
    line.spans.insert(0, " ".into());
    line.spans.push(" ".into());
    let width = (line.width() as u16).min(border.width);
    let [place] = Layout::horizontal([width]).flex(end).areas(border);
    Clear.render(place, buffer);
    text::lines(buffer, place, &[line]);
}

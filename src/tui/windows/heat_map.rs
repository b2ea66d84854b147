//! Window 8: a heat map of regions by week.

use super::regions::{browse, list};
use super::scene::{Scene, Window};
use crate::analysis::weekly_history::past_weeks;
use crate::input::cases::Dataset;
use crate::live::{Board, FileRole};
use crate::model::series::shift;
use crate::output::axis::date_ticks;
use crate::output::heat::{self, Colouring, Heat, Shade};
use crate::tui::keys::Action;
use crate::tui::state::regions::{self, ListRow};
use crate::tui::state::{State, motion};
use crate::tui::theme::{self, CHOSEN, FAINT, Look, PLAIN, STRONG};
use crate::tui::widgets::layout::{Extent, FILL, Panel, columns, rows};
use crate::tui::widgets::table::{self, LEAST_GAP};
use crate::tui::widgets::text::{self, span};
use chrono::NaiveDate;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use std::ops::Range;

pub const WINDOW: Window = Window {
    title: "Heat map",
    short_title: "Heat map",
    hints: &[
        ("v", "colour"),
        ("h/l", "week"),
        ("Space", "fold"),
        ("Enter", "open"),
        ("s", "sort"),
        ("+/-", "zoom"),
    ],
    draw,
    on_action,
};

/// The rows of the panel that hold no region: its border, the dates and the reading.
const AROUND_THE_MAP: u16 = 4;

/// The columns that a week takes unasked, and at most.
const USUAL_WEEK: usize = 2;
const WIDEST_WEEK: usize = 24;

/// The columns that names get on a small screen.
const NAMES_WIDTH: usize = 16;

/// The columns that the label of a date needs.
const LABEL_WIDTH: usize = 11;

fn on_action(state: &mut State, board: &Board, action: Action) -> bool {
    let Some(data) = board
        .detail
        .as_ref()
        .map(|detail| &detail.snapshot.cases.data)
    else {
        return false;
    };
    match action {
        Action::View => state.position_mut().pane += 1,
        Action::Day(step) => {
            let from = shift(data.span.1, -7 * weeks_back(state, data) as i64);
            let oldest = shift(data.span.1, -7 * (week_count(data) as i64 - 1));
            state.cursor = Some(motion::shifted_within(
                from,
                7 * step as i64,
                oldest..=data.span.1,
            ));
        }
        _ => return browse::on_action(state, board, action),
    }
    true
}

/// How many whole weeks the file has: at least one.
fn week_count(data: &Dataset) -> usize {
    let days = (data.span.1 - data.span.0).num_days() as usize + data.cadence.days();
    (days / 7).max(1)
}

/// How many weeks before the file's last the cursor is.
fn weeks_back(state: &State, data: &Dataset) -> usize {
    let days = state
        .cursor
        .map_or(0, |cursor| (data.span.1 - cursor).num_days().max(0));
    (days as usize / 7).min(week_count(data) - 1)
}

fn colouring(Scene { state, board }: &Scene) -> Colouring {
    let all = [Colouring::Trend, Colouring::Rate, Colouring::Peak].into_iter();
    let all: Vec<Colouring> = all
        .filter(|each| *each != Colouring::Rate || regions::has_rates(&board.ranking))
        .collect();
    all[state.position().pane % all.len()]
}

/// The weeks that are shown, and how wide each is.
struct WeekGrid {
    /// Counted back from the file's last.
    weeks: Range<usize>,
    /// The columns that they share.
    width: usize,
    cursor: usize,
}

impl WeekGrid {
    fn fitting(state: &State, data: &Dataset, room: usize) -> Self {
        let wanted = state
            .zoom
            .map_or(room / USUAL_WEEK, |days| days.div_ceil(7));
        let count = wanted.min(room).clamp(1, week_count(data));
        let cursor = weeks_back(state, data);
        let newest = (cursor + 1).saturating_sub(count);
        Self {
            weeks: newest..newest + count,
            width: room.clamp(count, count * WIDEST_WEEK),
            cursor,
        }
    }

    /// The columns of the week so many `back` from the file's last.
    fn columns(&self, back: usize) -> Range<usize> {
        let edge = |back: usize| (self.weeks.end - back) * self.width / self.weeks.len();
        edge(back + 1)..edge(back)
    }

    /// The dates along the top, with the cursor's place among them.
    fn draw_dates(&self, buffer: &mut Buffer, area: Rect, last_day: NaiveDate) {
        let first = shift(last_day, 1 - 7 * self.weeks.end as i64);
        let last = shift(last_day, -7 * self.weeks.start as i64);
        let cursor = self.columns(self.cursor);
        let cursor = cursor.start + cursor.len() / 2;
        let mut line = " ".repeat(area.width.into());
        let mut free_from = 0;
        for (date, label) in date_ticks(first, last, self.width / LABEL_WIDTH) {
            let start = (date - first).num_days() as usize * self.width / (7 * self.weeks.len());
            let place = start..start + label.len();
            if start >= free_from && place.end <= line.len() && !place.contains(&cursor) {
                free_from = place.end + 1;
                line.replace_range(place, &label);
            }
        }
        text::lines(buffer, area, &[Line::from(span(line, FAINT))]);
        if let Some(cell) = buffer
            .cell_mut((area.x + cursor as u16, area.y))
            .filter(|_| !area.is_empty())
        {
            cell.set_char('▼').set_style(Style::reset().patch(STRONG));
        }
    }
}

fn draw(buffer: &mut Buffer, area: Rect, scene: &Scene) -> Extent {
    let Scene { state, board } = scene;
    let Some(fits) = board.detail.as_ref().map(|detail| &detail.snapshot.fits) else {
        return scene.explain_absence(buffer, area, FileRole::Cases, "");
    };
    let data = &*fits.data;
    let listed = state.regions.rows(board);
    let map = browse::draw_charts_below(buffer, area, scene, listed.len(), AROUND_THE_MAP);
    if board.ranking.is_empty() {
        return browse::await_ranking(buffer, map, board);
    }
    let heat = Heat::new(colouring(scene), board.ranking.iter().map(AsRef::as_ref));
    let title = format!(
        "Each week's {}; {}",
        heat.colouring.label(),
        browse::arrangement(scene)
    );
    let inner = Panel::new(title)
        .foot(key(&heat, state.look, map.width))
        .draw(buffer, map);
    let [top, body, about] = rows(inner, [1, FILL, 1]);
    let names_width = listed
        .iter()
        .map(list::name_width)
        .max()
        .unwrap_or(0)
        .min(NAMES_WIDTH + usize::from(inner.width) / 16);
    let [_, dates] = columns(top, [(names_width + LEAST_GAP) as u16, FILL]);
    let grid = WeekGrid::fitting(state, data, dates.width.into());
    grid.draw_dates(buffer, dates, data.span.1);

    let page = usize::from(body.height).max(1);
    let at = state.regions.position(&listed);
    let mut reading = Line::default();
    let line = |row: &ListRow| {
        let is_chosen = std::ptr::eq(row.status, listed[at].status);
        let mut spans = list::name_cell(row, names_width, is_chosen);
        spans.push(Span::raw(" ".repeat(LEAST_GAP)));
        // The ranking can lag a save behind the data, so a position may be another region's by now.
        let position = data.position_of(&row.status.name);
        let own = position.and_then(|position| fits.get(position).ok());
        let weeks = own.map(past_weeks).unwrap_or_default();
        let known = |back: usize| weeks.get(back).zip(row.status.figures.as_ref().ok());
        for back in grid.weeks.clone().rev() {
            let shade =
                known(back).map_or(Shade::Blank, |(week, figures)| heat.shade(week, figures));
            spans.push(swatch(
                shade,
                grid.columns(back).len(),
                state.look,
                is_chosen && back == grid.cursor,
            ));
        }
        if is_chosen {
            let facts = known(grid.cursor).map_or("no count".into(), |(week, figures)| {
                heat::describe(week, figures)
            });
            let week = format!(
                ", week to {}: ",
                shift(data.span.1, -7 * grid.cursor as i64)
            );
            reading = Line::from(vec![
                span(&row.name, STRONG),
                span(week, FAINT),
                span(facts, STRONG),
            ]);
        }
        Line::from(spans)
    };
    let lines: Vec<Line> = browse::page_around(&listed, at, page)
        .iter()
        .map(line)
        .collect();
    text::lines(buffer, body, &lines);
    text::lines(buffer, about, &[reading]);
    Extent {
        last_row: Some(listed.len().saturating_sub(1)),
        page,
        days: 7 * grid.weeks.len(),
    }
}

/// A cell of the map, `width` columns wide. Its sign tells what its colour does, for those who
/// cannot see that.
fn swatch(shade: Shade, width: usize, look: Look, is_cursor: bool) -> Span<'static> {
    let (fill, ink) = theme::shade(shade);
    let centred = |sign: char| format!("{sign:^width$}");
    let (symbols, style) = match shade {
        Shade::Blank => (centred(' '), PLAIN),
        Shade::Sign(sign) => (centred(sign), FAINT),
        _ if is_cursor && look.is_rich() => (centred('●'), STRONG),
        Shade::Change(strength) if look.is_rich() => (
            centred(['-', ' ', '+'][(strength.signum() + 1) as usize]),
            Style::new().fg(ink).bg(fill),
        ),
        Shade::Change(strength) => (
            centred(['▼', '▽', '-', ' ', '+', '△', '▲'][(strength + 3) as usize]),
            Style::new().fg(fill),
        ),
        Shade::Amount(_) if look.is_rich() => ("█".repeat(width), Style::new().fg(fill).bg(fill)),
        Shade::Amount(amount) => (
            ["·", "▁", "░", "▒", "▓", "█"][amount].repeat(width),
            Style::new().fg(fill),
        ),
    };
    span(
        symbols,
        if is_cursor {
            style.patch(CHOSEN)
        } else {
            style
        },
    )
}

/// What the colours mean, and the signs too where `room` allows.
fn key(heat: &Heat, look: Look, room: u16) -> Line<'static> {
    let signs = heat::SIGNS.map(|(sign, meaning)| (Shade::Sign(sign), meaning.to_owned()));
    let entries = heat.key().into_iter().chain(
        signs
            .into_iter()
            .filter(|_| heat.colouring == Colouring::Trend),
    );
    let mut key = Line::default();
    for (shade, meaning) in entries {
        let gap = if key.spans.is_empty() { "" } else { "  " };
        if key.width() + meaning.len() + 2 * LEAST_GAP > usize::from(room).saturating_sub(4) {
            break;
        }
        key.extend([
            gap.into(),
            swatch(shade, 1, look, false),
            span(table::fit(&meaning, meaning.len() + 1, true), FAINT),
        ]);
    }
    key
}

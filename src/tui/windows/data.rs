//! Window 7: how each file was read, every flag and repair, and the log.

use super::scene::{Scene, Window};
use crate::analysis::journal::{Entry, Kind};
use crate::input::Notes;
use crate::input::source::describe;
use crate::live::{Board, Health, Role};
use crate::output::tables;
use crate::tui::keys::Action;
use crate::tui::state::{State, motion};
use crate::tui::theme::{self, CAUTION, DANGER, FAINT, STRONG};
use crate::tui::widgets::layout::{Extent, FILL, Panel, columns, rows, when};
use crate::tui::widgets::table;
use crate::tui::widgets::text::{self, span};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;

pub const WINDOW: Window = Window {
    title: "Data",
    short_title: "Data",
    hints: &[
        ("i", "change reading"),
        ("h/l", "pane"),
        ("j/k", "scroll"),
        ("r", "reload"),
        ("a", "acknowledge"),
    ],
    draw,
    on_action,
};

const FILES: usize = 0;
const LOG: usize = 1;
const COUNTS: usize = 2;

/// The fewest rows in which a chart is worth drawing.
const LOWEST_CHART: u16 = 8;

/// The most rows of counts that are listed; `rtwatch cases` prints them all.
const MOST_COUNTS: usize = 1000;

fn on_action(state: &mut State, _: &Board, action: Action) -> bool {
    let Action::Day(step) = action else {
        return motion::move_row(state, action);
    };
    let position = state.position_mut();
    (position.pane, position.row) = ((position.pane + 3).wrapping_add_signed(step) % 3, 0);
    state.extent.last_row = None;
    true
}

fn draw(buffer: &mut Buffer, area: Rect, scene: &Scene) -> Extent {
    let (board, position) = (scene.board, scene.state.position());
    let is_wide = area.width >= 116;
    // A narrow screen shows the counts in place of the rest, when they are chosen.
    let counts_width = if is_wide {
        (area.width * 2 / 5).max(56)
    } else {
        when(position.pane == COUNTS, FILL)
    };
    let [left, counts_area] = columns(area, [when(counts_width != FILL, FILL), counts_width]);
    let files = files(board, left.width.saturating_sub(4));
    let share = if position.pane == FILES {
        left.height * 2 / 3
    } else {
        left.height / 3
    };
    let [files_area, below] = rows(left, [(files.len() as u16 + 2).min(share), FILL]);
    let log_area = draw_chart_below_log(buffer, below, scene);
    let mut pane = |number: usize,
                    title: &str,
                    area: Rect,
                    content: &dyn Fn(u16, usize) -> Vec<Line<'static>>| {
        let (pointer, scroll) = if number == position.pane {
            ("▸ ", position.row)
        } else {
            ("", 0)
        };
        let wanted = if number == position.pane {
            usize::MAX
        } else {
            area.height.into()
        };
        Panel::new(format!("{pointer}{title}")).text(
            buffer,
            area,
            |width| {
                if area.is_empty() {
                    Vec::new()
                } else {
                    content(width, wanted)
                }
            },
            scroll,
        )
    };
    [
        pane(FILES, "How the files were read", files_area, &|_, _| {
            files.clone()
        }),
        pane(
            LOG,
            "Open alerts and log, newest first",
            log_area,
            &|width, wanted| [unacknowledged(board, width), log(board, width, wanted)].concat(),
        ),
        pane(COUNTS, "Counts, newest first", counts_area, &|width, _| {
            counts(board, width)
        }),
    ][position.pane]
}

/// Gives the rows that a short log leaves to the counts as they were read, and gives the log's area.
fn draw_chart_below_log(buffer: &mut Buffer, area: Rect, scene: &Scene) -> Rect {
    let board = scene.board;
    let Some(results) = board
        .detail
        .as_ref()
        .and_then(|detail| detail.results.as_ref().ok())
    else {
        return area;
    };
    let width = area.width.saturating_sub(4);
    let length = unacknowledged(board, width).len() + log(board, width, area.height.into()).len();
    let spare = usize::from(area.height).saturating_sub(length + 2) as u16;
    let [log_area, chart] = rows(area, [FILL, when(spare >= LOWEST_CHART, spare)]);
    scene.draw_figure(buffer, chart, &scene.whole_outbreak(&results.history));
    log_area
}

fn files(board: &Board, width: u16) -> Vec<Line<'static>> {
    let notes: [Option<&Notes>; 3] = [
        board.pairs.as_ref().map(|pairs| &pairs.notes),
        board
            .households
            .as_ref()
            .map(|households| &households.notes),
        board
            .detail
            .as_ref()
            .map(|detail| &detail.snapshot.cases.data.notes),
    ];
    let mut lines = Vec::new();
    for role in [Role::Cases, Role::Pairs, Role::Households] {
        let Some(path) = role.path(&board.settings) else {
            continue;
        };
        lines.push(Line::from(span(
            text::keep_end(&describe(path), width.into()),
            STRONG,
        )));
        if let Health::Failing(cause) | Health::Waiting(cause) = &board.health[role as usize] {
            lines.extend(text::hanging(span("! ", DANGER), cause, width, DANGER));
        }
        for note in notes[role as usize]
            .into_iter()
            .flat_map(|notes| notes.iter())
        {
            let (bullet, style) = if note.warning {
                ("! ", CAUTION)
            } else {
                ("· ", Style::new())
            };
            lines.extend(text::hanging(span(bullet, style), &note.text, width, style));
        }
    }
    lines.extend(text::wrap(
        &board.serial.sentence(),
        width,
        if board.serial.assumed { CAUTION } else { FAINT },
    ));
    lines
}

/// The alerts that are still open, which the log would otherwise push out of sight.
fn unacknowledged(board: &Board, width: u16) -> Vec<Line<'static>> {
    board
        .alerts
        .iter()
        .rev()
        .flat_map(|alert| {
            text::hanging(
                span("OPEN  ", DANGER.patch(STRONG)),
                &alert.message,
                width,
                DANGER,
            )
        })
        .collect()
}

/// The newest `most` entries of the log.
fn log(board: &Board, width: u16, most: usize) -> Vec<Line<'static>> {
    let entry = |entry: &Entry| {
        let label = if matches!(entry.kind, Kind::Report | Kind::Info) {
            String::new()
        } else {
            entry.kind.name().to_uppercase() + " "
        };
        let time = entry
            .time
            .format(if width >= 70 {
                "%d %b %H:%M "
            } else {
                "%H:%M "
            })
            .to_string();
        text::hanging(
            span(time, FAINT),
            &format!("{label}{}", entry.text),
            width,
            theme::entry(&entry.kind),
        )
    };
    board
        .journal
        .newest_first()
        .take(most)
        .flat_map(entry)
        .collect()
}

/// The shown region's counts, under the nowcast's record where there is one.
fn counts(board: &Board, width: u16) -> Vec<Line<'static>> {
    let Some(detail) = &board.detail else {
        return Vec::new();
    };
    let history = detail
        .results
        .as_ref()
        .ok()
        .map(|results| &*results.history);
    let record = board
        .track_record
        .as_ref()
        .and_then(|record| record.nowcasts.as_ref());
    let mut lines = record.map_or_else(Vec::new, |record| {
        text::wrap(&record.sentence(), width, Style::new())
    });
    lines.extend(table::plain(
        &tables::counts(detail.region().lines().rev().take(MOST_COUNTS), history),
        width,
    ));
    lines
}

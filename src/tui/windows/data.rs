//! Window 7: how each file was read, every flag and repair, and the log.

use super::scene::{Scene, Window};
use crate::analysis::event_log::LogKind;
use crate::analysis::region_history::RegionHistory;
use crate::input::Notes;
use crate::input::source::describe;
use crate::live::{Board, FileRole, Health};
use crate::output::tables;
use crate::tui::keys::Action;
use crate::tui::state::{State, motion};
use crate::tui::theme::{self, CAUTION, DANGER, FAINT, PLAIN, STRONG};
use crate::tui::widgets::layout::{Extent, FILL, Panel, columns, rows, when};
use crate::tui::widgets::table;
use crate::tui::widgets::text::{self, span};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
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

/// The panes, in the order in which keys go through them.
#[derive(Clone, Copy, PartialEq)]
enum Pane {
    Files,
    Log,
    Counts,
}

const PANES: [Pane; 3] = [Pane::Files, Pane::Log, Pane::Counts];

/// The columns from which the counts stand beside the rest, and the fewest and most that they then
/// take.
const WIDE: u16 = 116;
const NARROWEST_COUNTS: u16 = 56;
const WIDEST_COUNTS: u16 = 76;

/// The columns from which the log gives days as well as times.
const ROOM_FOR_DAYS: u16 = 70;

/// The fewest rows in which a chart is worth drawing.
const LOWEST_CHART: u16 = 8;

/// The most rows of counts that are listed; `rtwatch cases` prints them all.
const MOST_COUNTS: usize = 1000;

fn on_action(state: &mut State, _: &Board, action: Action) -> bool {
    let Action::Day(step) = action else {
        return motion::move_row(state, action);
    };
    let position = state.position_mut();
    position.pane = (position.pane + PANES.len()).wrapping_add_signed(step) % PANES.len();
    position.row = 0;
    state.extent.last_row = None;
    true
}

fn draw(buffer: &mut Buffer, area: Rect, scene: &Scene) -> Extent {
    let board = scene.board;
    let position = scene.state.position();
    let chosen = PANES[position.pane];
    // A narrow screen shows the counts in place of the rest, when they are chosen.
    let widths = match chosen {
        _ if area.width >= WIDE => [
            FILL,
            (area.width * 2 / 5).clamp(NARROWEST_COUNTS, WIDEST_COUNTS),
        ],
        Pane::Counts => [0, FILL],
        Pane::Files | Pane::Log => [FILL, 0],
    };
    let [left, counts_area] = columns(area, widths);
    let files_height = files(board, left.width.saturating_sub(4)).len() as u16 + 2;
    let thirds = if chosen == Pane::Files { 2 } else { 1 };
    let beside_the_log = left.height.saturating_sub(log_height(board, left));
    let room_for_files = beside_the_log.max(left.height * thirds / 3);
    let [files_area, below] = rows(left, [files_height.min(room_for_files), FILL]);
    let log_area = draw_chart_below_log(buffer, below, scene);

    let mut extent = Extent::default();
    for (pane, area) in PANES.into_iter().zip([files_area, log_area, counts_area]) {
        if pane == chosen {
            let panel = Panel::new(format!("▸ {}", pane.title()));
            let lines = |width| pane.lines(board, width, usize::MAX);
            extent = panel.text(buffer, area, lines, position.row);
        } else if !area.is_empty() {
            let lines = |width| pane.lines(board, width, area.height.into());
            Panel::new(pane.title()).text(buffer, area, lines, 0);
        }
    }
    extent
}

impl Pane {
    fn title(self) -> &'static str {
        match self {
            Self::Files => "How the files were read",
            Self::Log => "Open alerts and log, newest first",
            Self::Counts => "Counts, newest first",
        }
    }

    /// Its lines, with the newest `most` entries if it is the log.
    fn lines(self, board: &Board, width: u16, most: usize) -> Vec<Line<'static>> {
        match self {
            Self::Files => files(board, width),
            Self::Log => log(board, width, most),
            Self::Counts => counts(board, width),
        }
    }
}

/// Gives the rows that a short log leaves to a chart of the counts, and gives the log's area.
fn draw_chart_below_log(buffer: &mut Buffer, area: Rect, scene: &Scene) -> Rect {
    let Some(history) = history(scene.board) else {
        return area;
    };
    let spare = area.height.saturating_sub(log_height(scene.board, area));
    let [log_area, chart] = rows(area, [FILL, when(spare >= LOWEST_CHART, spare)]);
    scene.draw_figure(buffer, chart, &scene.whole_outbreak(history));
    log_area
}

/// The rows that the log and its border would fill, of those of `area`.
fn log_height(board: &Board, area: Rect) -> u16 {
    let lines = log(board, area.width.saturating_sub(4), area.height.into());
    (lines.len() + 2).min(area.height.into()) as u16
}

fn history(board: &Board) -> Option<&RegionHistory> {
    Some(&board.detail.as_ref()?.results.as_ref().ok()?.history)
}

fn notes_on(role: FileRole, board: &Board) -> Option<&Notes> {
    Some(match role {
        FileRole::Pairs => &board.pairs.as_ref()?.notes,
        FileRole::Households => &board.households.as_ref()?.notes,
        FileRole::Cases => &board.detail.as_ref()?.snapshot.cases.data.notes,
    })
}

fn files(board: &Board, width: u16) -> Vec<Line<'static>> {
    let item =
        |bullet: &str, words: &str, style| text::hanging(span(bullet, style), words, width, style);
    let mut lines = Vec::new();
    for role in [FileRole::Cases, FileRole::Pairs, FileRole::Households] {
        let Some(path) = role.path(&board.settings) else {
            continue;
        };
        let name = text::keep_end(&describe(path), width.into());
        lines.push(Line::from(span(name, STRONG)));
        if let Health::Failing(cause) | Health::Waiting(cause) = &board.health[role as usize] {
            lines.extend(item("! ", cause, DANGER));
        }
        for note in notes_on(role, board)
            .into_iter()
            .flat_map(|notes| notes.iter())
        {
            lines.extend(if note.warning {
                item("! ", &note.text, CAUTION)
            } else {
                item("· ", &note.text, PLAIN)
            });
        }
    }
    let style = if board.serial.assumed { CAUTION } else { FAINT };
    lines.extend(text::wrap(&board.serial.sentence(), width, style));
    lines
}

/// The open alerts, which would otherwise be pushed out of sight, and then the newest `most`
/// entries.
fn log(board: &Board, width: u16, most: usize) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    for alert in board.alerts.iter().rev() {
        let label = span("OPEN  ", DANGER.patch(STRONG));
        lines.extend(text::hanging(label, &alert.message, width, DANGER));
    }
    let pattern = if width >= ROOM_FOR_DAYS {
        "%d %b %H:%M "
    } else {
        "%H:%M "
    };
    for entry in board.event_log.newest_first().take(most) {
        let time = span(entry.time.format(pattern).to_string(), FAINT);
        let words = match &entry.kind {
            LogKind::Report | LogKind::Info => entry.text.clone(),
            kind => format!("{} {}", kind.name().to_uppercase(), entry.text),
        };
        lines.extend(text::hanging(
            time,
            &words,
            width,
            theme::entry(&entry.kind),
        ));
    }
    lines
}

/// The shown region's counts, under the nowcast's record where there is one.
fn counts(board: &Board, width: u16) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    if let Some(record) = &board.track_record
        && let Some(nowcasts) = &record.nowcasts
    {
        lines.extend(text::wrap(&nowcasts.sentence(), width, PLAIN));
    }
    if let Some(detail) = &board.detail {
        let newest = detail
            .snapshot
            .fits
            .lines(detail.index)
            .into_iter()
            .rev()
            .take(MOST_COUNTS);
        lines.extend(table::plain(
            &tables::counts(newest, detail.region().unit(), history(board)),
            width,
        ));
    }
    lines
}

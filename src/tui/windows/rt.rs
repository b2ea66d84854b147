//! Window 3: R_t over the epidemic curve, every method side by side, and overall R.

use super::scene::{self, Figure, Scene, Window};
use crate::analysis::region_history::RegionHistory;
use crate::live::Board;
use crate::model::rt::overall::Overall;
use crate::model::series::Cadence;
use crate::output::chart::{self};
use crate::output::{tables, words};
use crate::tui::keys::Action;
use crate::tui::state::{State, motion};
use crate::tui::theme::{CAUTION, FAINT};
use crate::tui::widgets::layout::{Extent, FILL, Panel, columns, rows, when};
use crate::tui::widgets::table::{self, Pointer};
use crate::tui::widgets::text::{self, span};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

pub const WINDOW: Window = Window {
    title: "R_t",
    short_title: "R_t",
    hints: &[
        ("t", "all methods"),
        ("j/k", "method"),
        ("h/l", "cursor"),
        ("+/-", "zoom"),
        ("L", "log scale"),
    ],
    draw: |buffer, area, scene| {
        scene.with_results(buffer, area, |buffer, detail, results| {
            let serial = &detail.snapshot.serial;
            if !serial.gives_r {
                let why = |width| text::wrap(&serial.sentence(), width, FAINT);
                return Panel::new("No R_t").text(buffer, area, why, 0);
            }
            draw(buffer, area, scene, &results.history)
        })
    },
    on_action,
};

/// The rows from which the table of methods and the epidemic curve both fit.
const TALL: u16 = 30;

/// The columns from which overall R has its intervals, and a panel of its own.
const ROOM_FOR_INTERVALS: u16 = 112;
const WIDE: u16 = 180;

fn on_action(state: &mut State, board: &Board, action: Action) -> bool {
    match (
        action,
        board
            .detail
            .as_ref()
            .and_then(|detail| detail.results.as_ref().ok()),
    ) {
        (Action::Toggle, _) => state.position_mut().toggled ^= true,
        (Action::View, _) => state.position_mut().pane ^= 1,
        (Action::Row(step), Some(results)) => {
            let curves = &results.history.curves;
            let row = chosen(state, &results.history).saturating_add_signed(step);
            let curve = &curves[row.min(curves.len() - 1)];
            state.method = curve.method;
            state.span = curve.method.window(curve.window).unwrap_or(state.span);
        }
        _ => return motion::move_cursor(state, board, action, false),
    }
    true
}

/// The position of the shown curve among all of them.
fn chosen(state: &State, history: &RegionHistory) -> usize {
    let shown = history.curve(state.method, state.span);
    history
        .curves
        .iter()
        .position(|curve| std::ptr::eq(curve, shown))
        .unwrap_or(0)
}

fn draw(buffer: &mut Buffer, area: Rect, scene: &Scene, history: &RegionHistory) -> Extent {
    let series = &history.series;
    let position = scene.state.position();
    let is_tall = area.height >= TALL;
    // A short screen has room for the table of methods or for the epidemic curve, and `v` swaps
    // them.
    let table_height = when(
        is_tall || position.pane == 0,
        history.curves.len() as u16 + 3,
    );
    let cases_height = when(
        is_tall || position.pane == 1,
        (area.height.saturating_sub(table_height) / 3).max(7),
    );
    let [rt_area, cases_area, tables_area] = rows(area, [FILL, cases_height, table_height]);

    let margin = scene
        .with_names(scene.rt(history, scene.past(series, area.width, 0), position.toggled))
        .margin;
    let dates = scene.past(series, area.width.saturating_sub(margin), 0);
    let rt = scene.with_names(scene.rt(history, dates.clone(), position.toggled));
    scene.draw_figure(buffer, rt_area, &rt);

    let title = format!(
        "{}{}",
        scene::per(series),
        if is_tall { "" } else { "; v shows the methods" }
    );
    let cases = Figure::new(title, chart::cases(history, dates.clone()), |date| {
        scene::count_on(history, date)
    });
    scene.draw_figure(
        buffer,
        cases_area,
        &Figure {
            margin: rt.margin,
            ..scene.on_chosen_scale(cases)
        },
    );

    draw_tables(buffer, tables_area, scene, history, is_tall);
    Extent::of_days(scene::days(&dates))
}

fn draw_tables(
    buffer: &mut Buffer,
    area: Rect,
    scene: &Scene,
    history: &RegionHistory,
    is_tall: bool,
) {
    let is_wide = area.width >= WIDE;
    let [methods, overall] = columns(area, [FILL, when(is_wide, area.width / 3)]);
    let title = match history.series.cadence() {
        Cadence::Weekly => "Methods (windowed ones use days reconstructed from weeks)",
        Cadence::Daily if is_tall => "Methods",
        Cadence::Daily => "Methods; v shows the reports",
    };
    let foot = if is_wide {
        Line::default()
    } else {
        overall_line(history, area.width)
    };
    let pointer = Pointer::At(chosen(scene.state, history));
    Panel::new(title).foot(foot).text(
        buffer,
        methods,
        |width| table::lines(&tables::methods(history), width, pointer),
        0,
    );
    Panel::new("Overall R").text(
        buffer,
        overall,
        |width| table::plain(&tables::overall(history), width),
        0,
    );
}

/// Overall R for each period in one line, with intervals where `room` allows.
fn overall_line(history: &RegionHistory, room: u16) -> Line<'static> {
    let period = |found: &Overall| {
        let figure = match found.r {
            None => "-".into(),
            Some(r) if room >= ROOM_FOR_INTERVALS => words::interval(r, 2),
            Some(r) => format!("{:.2}", r.value),
        };
        let doubt = if found.doubts.is_empty() { "" } else { "?" };
        [
            span(format!("  {} ", found.period.name()), FAINT),
            figure.into(),
            span(doubt, CAUTION),
        ]
    };
    std::iter::once("Overall R".into())
        .chain(history.overall.iter().flat_map(period))
        .collect()
}

//! Window 3: R_t over the epidemic curve, every method side by side, and overall R.

use super::{Scene, Window, charts};
use crate::analysis::detail::History;
use crate::live::Board;
use crate::model::series::Cadence;
use crate::output::chart::Chart;
use crate::output::{tables, words};
use crate::tui::keys::Action;
use crate::tui::state::{Extent, State};
use crate::tui::theme::{CAUTION, FAINT};
use crate::tui::update;
use crate::tui::widgets::layout::{FILL, Panel, columns, rows, when};
use crate::tui::widgets::table;
use crate::tui::widgets::text::span;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

pub const WINDOW: Window = Window {
    title: "R_t",
    hints: &[("w", "window"), ("m", "method"), ("t", "together"), ("h/l", "cursor"), ("+/-", "zoom"), ("j/k", "row")],
    draw: |buffer, area, scene| {
        scene.with_results(buffer, area, |buffer, _, results| draw(buffer, area, scene, &results.history))
    },
    on_action,
};

fn on_action(state: &mut State, board: &Board, action: Action) -> bool {
    match (action, board.detail.as_ref().and_then(|detail| detail.results.as_ref().ok())) {
        (Action::Toggle, _) => state.position_mut().toggled ^= true,
        (Action::View, _) => state.position_mut().pane ^= 1,
        (Action::Row(step), Some(results)) => {
            let curve = &results.history.curves
                [chosen(state, &results.history).saturating_add_signed(step).min(results.history.curves.len() - 1)];
            (state.method, state.span) = (curve.method, curve.method.window(curve.window).unwrap_or(state.span));
        }
        _ => return update::move_cursor(state, board, action, false),
    }
    true
}

/// The position of the shown curve among all of them.
fn chosen(state: &State, history: &History) -> usize {
    history.curves.iter().position(|curve| std::ptr::eq(curve, history.curve(state.method, state.span))).unwrap_or(0)
}

fn draw(buffer: &mut Buffer, area: Rect, scene: &Scene, history: &History) -> Extent {
    let (series, position) = (&history.series, scene.state.position());
    let is_tall = area.height >= 30;
    // A short screen has room for the table of methods or for the epidemic curve, and `v` swaps them.
    let (shows_table, shows_cases) = (is_tall || position.pane == 0, is_tall || position.pane == 1);
    let is_beside = area.width >= 150;
    let table_height = when(shows_table, history.curves.len() as u16 + 3);
    let cases_height = when(shows_cases, (area.height.saturating_sub(table_height) * 2 / 7).max(7));
    let [rt, cases, below] = rows(area, [FILL, cases_height, table_height]);
    let dates = scene.past(series, area.width, 0);
    scene.rt_chart(buffer, rt, history, dates.clone(), position.toggled);

    let curve = Chart::cases(history, dates.clone());
    let mut legend = charts::to_come_legend(&curve);
    legend.extend((!is_tall).then(|| span("v shows the table", FAINT)));
    let title = format!("{} cases", charts::per(series));
    scene.plot(buffer, cases, &title, &curve, legend, |date| charts::count_on(history, date));

    let [methods, overall] = columns(below, [FILL, when(is_beside, (area.width * 3 / 10).max(40))]);
    let title = if series.cadence() == Cadence::Weekly {
        "Methods (windowed ones use days reconstructed from weeks)"
    } else {
        "Methods (? is doubtful)"
    };
    let panel = Panel::new(format!(
        "{title}{}",
        if is_tall || series.cadence() == Cadence::Weekly { "" } else { "; v shows the epidemic curve" }
    ));
    let panel = if is_beside { panel } else { panel.foot(overall_line(history, area.width)) };
    panel.text(
        buffer,
        methods,
        |width| table::lines(&tables::methods(history), width, Some(chosen(scene.state, history))),
        0,
    );
    Panel::new("Overall R").text(buffer, overall, |width| table::lines(&tables::overall(history), width, None), 0);
    Extent { days: charts::days(&dates), ..Extent::default() }
}

/// Overall R for each period in one line, with intervals where `room` allows.
fn overall_line(history: &History, room: u16) -> Line<'static> {
    let period = |found: &crate::model::rt::overall::Overall| {
        let r =
            found.r.map_or("-".into(), |r| if room >= 112 { words::interval(r, 2) } else { format!("{:.2}", r.value) });
        [
            span(format!("  {} ", found.period.name()), FAINT),
            r.into(),
            span(if found.doubts.is_empty() { "" } else { "?" }, CAUTION),
        ]
    };
    std::iter::once("Overall R".into()).chain(history.overall.iter().flat_map(period)).collect()
}

//! Window 1: the answer at a glance.

use super::{Scene, Window, charts, data, households, now};
use crate::analysis::detail::{Detail, Results};
use crate::analysis::inputs::Households;
use crate::analysis::pairs::Pairs;
use crate::live::Role;
use crate::model::series::shift;
use crate::output::chart::{Ink, Measure};
use crate::output::{tables, words};
use crate::tui::state::Extent;
use crate::tui::theme::{self, FAINT};
use crate::tui::update;
use crate::tui::widgets::layout::{FILL, Panel, columns, rows, when};
use crate::tui::widgets::table;
use crate::tui::widgets::text::{self, span};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

pub const WINDOW: Window = Window {
    title: "Overview",
    hints: &[
        ("w", "window"),
        ("m", "method"),
        ("n/p", "region"),
        ("[ ]", "replay"),
        ("e", "report"),
        ("h/l", "cursor"),
        ("+/-", "zoom"),
    ],
    draw: |buffer, area, scene| {
        let layout = if area.width >= 110 && area.height >= 28 { wide } else { narrow };
        scene.with_results(buffer, area, |buffer, detail, results| Extent {
            days: layout(buffer, area, scene, detail, results),
            ..Extent::default()
        })
    },
    on_action: |state, board, action| update::move_cursor(state, board, action, true),
};

/// The answer and the chart above a row of small panels.
fn narrow(buffer: &mut Buffer, area: Rect, scene: &Scene, detail: &Detail, results: &Results) -> usize {
    let board = scene.board;
    let [top, bottom] = rows(area, [FILL, when(area.height >= 15, 6)]);
    let [left, right] = columns(top, [if area.width >= 100 { 44 } else { 37 }, FILL]);
    let lines = now::lines(scene, detail, &results.history, left.width - 4);
    now_panel(scene).text(buffer, left, |_| lines, 0);
    let [serial, ahead, homes] = columns(
        bottom,
        [
            when(board.pairs.is_some(), 26),
            FILL,
            when(board.households.is_some(), if board.pairs.is_some() { 19 } else { 30 }),
        ],
    );
    ahead_panel(buffer, ahead, scene, results);
    small_panels(buffer, [serial, homes], scene);
    fan(buffer, right, scene, results)
}

/// A column of words beside a column of charts.
fn wide(buffer: &mut Buffer, area: Rect, scene: &Scene, detail: &Detail, results: &Results) -> usize {
    let board = scene.board;
    let [left, right] = columns(area, [(area.width * 3 / 10).clamp(46, 74), FILL]);
    let lines = now::lines(scene, detail, &results.history, left.width - 4);
    let beds = board.surge.first().filter(|_| area.height >= 34);
    let beds_height = beds.map_or(0, |demands| demands.len() as u16 + 3);
    let others =
        (board.ranking.len() as u16 + 3).min(area.height.saturating_sub(20 + beds_height + lines.len() as u16));
    let heights = [
        lines.len() as u16 + 2,
        results.forecast.outcomes.len() as u16 + 3,
        beds_height,
        when(board.ranking.len() > 1 && others > 4, others),
        FILL,
    ];
    let [now_area, ahead, beds_area, regions, log] = rows(left, heights);
    now_panel(scene).text(buffer, now_area, |_| lines, 0);
    ahead_panel(buffer, ahead, scene, results);
    let surge = |width| beds.map(|demands| table::lines(&tables::surge(demands), width, None)).unwrap_or_default();
    Panel::new("Beds and staff needed").foot(super::projection::surge_foot(scene)).text(buffer, beds_area, surge, 0);
    let mut worrying = tables::regions(board.ranking.iter().take(others.saturating_sub(3).into()).map(AsRef::as_ref));
    worrying.rows.iter_mut().for_each(|row| row[0] = text::region(&row[0], usize::from(left.width) - 38));
    Panel::new("Most worrying regions").text(buffer, regions, |width| table::lines(&worrying, width, None), 0);
    Panel::new("Log").text(buffer, log, |width| data::log(board, width, log.height.into()), 0);

    let has_files = board.pairs.is_some() || board.households.is_some();
    let fan_height = (right.height - when(has_files, 8)) * 11 / 20;
    let [cases, rt, files] = rows(right, [fan_height, FILL, when(has_files, 8)]);
    let days = fan(buffer, cases, scene, results);
    let (series, ahead) = (&results.history.series, board.settings.simulation.days);
    // The same dates as the chart above, so that the two line up.
    scene.rt_chart(
        buffer,
        rt,
        &results.history,
        *scene.past(series, cases.width, ahead).start()..=shift(series.end(), ahead as i64),
        false,
    );
    let homes_width = if board.pairs.is_some() { right.width * 2 / 5 } else { FILL };
    small_panels(
        buffer,
        columns(files, [when(board.pairs.is_some(), FILL), when(board.households.is_some(), homes_width)]),
        scene,
    );
    days
}

fn now_panel(scene: &Scene) -> Panel {
    Panel::new(format!("Now ({})", scene.state.method.label(scene.state.span)))
}

fn fan(buffer: &mut Buffer, area: Rect, scene: &Scene, results: &Results) -> usize {
    let title = format!(
        "{} cases and likely next {} days",
        charts::per(&results.history.series),
        scene.board.settings.simulation.days
    );
    scene.fan(buffer, area, &title, [&results.forecast.outcomes[0]; 2], Measure::Daily, Ink::Estimate)
}

/// The forecast's totals. Its foot tells of unusual cuts, or else names the flags that would add the missing panels.
fn ahead_panel(buffer: &mut Buffer, area: Rect, scene: &Scene, results: &Results) {
    let settings = &scene.board.settings;
    let missing = [(Role::Pairs, "--pairs"), (Role::Households, "--households")]
        .into_iter()
        .filter(|(role, _)| role.path(settings).is_none());
    let flags: Vec<&str> = missing.map(|(_, flag)| flag).collect();
    let cuts = &scene.state.focus.what_if;
    let foot = match () {
        () if cuts.excess_only || cuts.start_day > 1 => cuts.describe_cuts(),
        () if flags.is_empty() => String::new(),
        () => format!("add panels: {}", flags.join(", ")),
    };
    let lines = |width| table::lines(&tables::scenarios(&results.forecast.outcomes, None), width, None);
    Panel::new(format!("Likely next {} days", settings.simulation.days))
        .foot(span(foot, FAINT))
        .text(buffer, area, lines, 0);
}

fn small_panels(buffer: &mut Buffer, [serial, homes]: [Rect; 2], scene: &Scene) {
    if let Some(pairs) = &scene.board.pairs {
        serial_panel(buffer, serial, pairs);
    }
    if let Some(survey) = &scene.board.households {
        households_panel(buffer, homes, survey);
    }
}

fn serial_panel(buffer: &mut Buffer, area: Rect, pairs: &Pairs) {
    let inner = Panel::new(format!("Serial interval, n={}", pairs.fits.intervals.count)).draw(buffer, area);
    text::lines(buffer, inner, &table::lines(&tables::fits(&pairs.fits), inner.width, Some(0)));
}

fn households_panel(buffer: &mut Buffer, area: Rect, homes: &Households) {
    let (whole, inner) = (&homes.survey.whole, Panel::new("Households").draw(buffer, area));
    let class = whole.totals.indices().severity();
    let [_, e, _, j, h] = words::indices(whole);
    let index = |(letter, (value, range)): (&str, (String, String))| {
        let range = if inner.width >= 22 && !range.is_empty() { format!(" ({range})") } else { String::new() };
        Line::from(vec![span(format!("{letter} "), FAINT), format!("{value:>6}").into(), span(range, FAINT)])
    };
    let mut lines = vec![Line::from(span(class.name().to_uppercase(), theme::severity(class)))];
    lines.extend([("E", e), ("J", j), ("H", h)].map(index));
    lines.extend(households::chances(whole, inner.width));
    text::lines(buffer, inner, &lines);
}

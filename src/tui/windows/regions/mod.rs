//! Window 2: the regions as a tree, most worrying first.

pub mod browse;
pub mod list;

use super::scene::{Scene, Window};
use crate::analysis::status_tree::TrendCounts;
use crate::live::{Board, FileRole};
use crate::model::flags::Flags;
use crate::model::rt::Method;
use crate::output::words;
use crate::text::counted;
use crate::tui::keys::Action;
use crate::tui::state::State;
use crate::tui::state::regions::ListRow;
use crate::tui::theme::{CAUTION, FAINT, FALLING, PLAIN, RISING, STRONG};
use crate::tui::widgets::layout::{Extent, FILL, Panel, rows};
use crate::tui::widgets::text::{self, span};
use list::ListColumns;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

pub const WINDOW: Window = Window {
    title: "Regions",
    short_title: "Regions",
    hints: &[
        ("Enter", "open"),
        ("Space", "fold"),
        ("s", "sort"),
        ("/", "filter"),
        ("t", "flat list"),
        ("z", "fold all"),
    ],
    draw,
    on_action,
};

/// The rows of the panel that hold no region: its border, the heading and the line about the chosen
/// one.
const AROUND_THE_LIST: u16 = 4;

fn on_action(state: &mut State, board: &Board, action: Action) -> bool {
    match action {
        Action::Day(step) => browse::fold(state, board, Some(step > 0)),
        _ => return browse::on_action(state, board, action),
    }
    true
}

fn draw(buffer: &mut Buffer, area: Rect, scene: &Scene) -> Extent {
    let Scene { state, board } = scene;
    if board.detail.is_none() {
        return scene.explain_absence(buffer, area, FileRole::Cases, "");
    }
    let listed = state.regions.rows(board);
    let list = browse::draw_charts_below(buffer, area, scene, listed.len(), AROUND_THE_LIST);
    if board.ranking.is_empty() {
        return browse::await_ranking(buffer, list, board);
    }
    let columns = ListColumns::fitting(scene, &listed, list.width.saturating_sub(4));
    let inner = Panel::new(title(scene, listed.len()))
        .foot(summary(board, columns.common_flags))
        .draw(buffer, list);
    let [body, about] = rows(inner, [FILL, 1]);
    let page = usize::from(body.height.saturating_sub(1)).max(1);
    let at = state.regions.position(&listed);
    let chosen = listed.get(at).map(|row| row.status);
    let shown = browse::page_around(&listed, at, page);
    text::lines(
        buffer,
        body,
        &columns.lines(shown, chosen.map(|status| status.name.as_str())),
    );
    let line = match listed.get(at) {
        Some(row) => describe(row, columns.common_flags),
        None => Line::from(span("No region matches. Esc clears the filter.", CAUTION)),
    };
    text::lines(buffer, about, &[line]);
    Extent {
        last_row: Some(listed.len().saturating_sub(1)),
        page,
        days: 0,
    }
}

fn title(scene: &Scene, shown: usize) -> String {
    let Scene { state, board } = scene;
    let is_tree = state.regions.filter.is_empty() && !state.regions.is_flat;
    let count = if is_tree { board.ranking.len() } else { shown };
    let mut title = format!(
        "{}, {}",
        counted(count, "region"),
        browse::arrangement(scene)
    );
    if state.method != Method::ADAPTIVE {
        title += "; adaptive R_t";
    }
    title
}

/// How many of the smallest regions are heading each way, and what is true of them all.
fn summary(board: &Board, common_flags: Flags) -> Line<'static> {
    let tally = TrendCounts::new(board.ranking.iter().map(AsRef::as_ref));
    let styles = [
        if tally.growing > 0 { RISING } else { FAINT },
        FAINT,
        if tally.declining > 0 { FALLING } else { FAINT },
        FAINT,
    ];
    let counts = words::tally(tally)
        .into_iter()
        .zip(styles)
        .flat_map(|(count, style)| ["  ".into(), span(count, style)]);
    let common = (!common_flags.is_empty())
        .then(|| span(format!("  all: {}", common_flags.joined(", ")), PLAIN));
    let mut figures = board
        .ranking
        .iter()
        .filter_map(|status| status.figures.as_ref().ok());
    let key = figures
        .any(|figures| figures.adjusted_weeks.is_some())
        .then(|| span("  * adjusted", FAINT));
    counts.skip(1).chain(common).chain(key).collect()
}

/// What the chosen row has no room for.
fn describe(row: &ListRow, common_flags: Flags) -> Line<'static> {
    let status = row.status;
    let facts = match &status.figures {
        Err(cause) => cause.clone(),
        Ok(figures) => {
            let stale = status.stale.then(|| format!("data end {}", figures.date));
            let r = figures
                .estimate
                .map(|estimate| format!("R_t {}", words::estimate(&estimate)));
            let so_far = figures
                .still_to_change()
                .map(|_| format!("{} so far", words::amount(&figures.unit, figures.week)));
            let flags = status.flags - common_flags - Flags::STALE;
            let meanings = flags
                .words()
                .map(|(name, meaning)| format!("{name}: {meaning}"));
            stale
                .into_iter()
                .chain(r)
                .chain(so_far)
                .chain(words::adjustment(figures).map(|words| format!("* {words}")))
                .chain(meanings)
                .collect::<Vec<_>>()
                .join("; ")
        }
    };
    Line::from(vec![
        span(&row.name, STRONG),
        span(format!("  {facts}"), FAINT),
    ])
}

//! The top line and the tabs.

use crate::analysis::region_detail::RegionDetail;
use crate::live::{Board, FileRole, Health};
use crate::model::series::Cadence;
use crate::output::words;
use crate::text::counted;
use crate::tui::state::Tab;
use crate::tui::theme::{ACCENT, CALM, CAUTION, CHOSEN, DANGER, FAINT, PLAIN, STRONG};
use crate::tui::widgets::text::{self, span};
use crate::tui::windows::{self, Scene};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

const BRAND: &str = "rtwatch  ";

/// The columns beyond which the top line's parts stand further apart.
const ROOMY: u16 = 100;

/// The columns of a tab besides its title: its key, and spaces.
const AROUND_A_TITLE: usize = 4;

/// Draws the region's name at the left, and the state of its data at the right.
pub fn draw_line(buffer: &mut Buffer, area: Rect, scene: &Scene) {
    let board = scene.board;
    let mut parts = Vec::new();
    if let Some(tour) = scene.state.tour.filter(|tour| tour.stops > 1) {
        parts.push(vec![span(
            format!("tour {}/{}", tour.stop, tour.stops),
            ACCENT,
        )]);
    }
    parts.extend(board.detail.as_deref().map(latest_date));
    parts.push(vec![feed_state(scene)]);
    if !board.alerts.is_empty() {
        let count = counted(board.alerts.len(), "alert");
        parts.push(vec![span(
            format!(" {count} "),
            DANGER.patch(CHOSEN).patch(STRONG),
        )]);
    }
    let gap = Span::raw(if area.width > ROOMY { "    " } else { "  " });
    let right = Line::from(parts.join(&gap));

    let room = usize::from(area.width).saturating_sub(right.width() + 2);
    let title = |detail: &RegionDetail| words::title(&detail.status, &board.settings);
    let name = board.detail.as_deref().map(title).unwrap_or_default();
    // The region matters more than the program's name.
    let mut left = Line::default();
    if BRAND.len() + text::width(&name) <= room {
        left.push_span(span(BRAND, ACCENT.patch(STRONG)));
    }
    left.push_span(span(text::region(&name, room), STRONG));
    text::spread(buffer, area, left, right);
}

fn latest_date(detail: &RegionDetail) -> Vec<Span<'static>> {
    let data = &detail.snapshot.cases.data;
    let series = detail.region().series();
    let date = series.map_or(data.span.1, |series| series.end());
    let label = match data.cadence {
        Cadence::Weekly => "weeks to ",
        Cadence::Daily => "data to ",
    };
    vec![span(label, FAINT), span(date.to_string(), STRONG)]
}

/// Whether the feed is live, stale, frozen or failing, in a few words.
fn feed_state(Scene { state, board }: &Scene) -> Span<'static> {
    let is_failing = |health: &Health| matches!(health, Health::Failing(_));
    let is_region_stale = board
        .detail
        .as_ref()
        .is_some_and(|detail| detail.status.stale);
    let loaded = board
        .loaded
        .map(|time| time.format(", loaded %H:%M").to_string());
    let loaded = loaded.unwrap_or_default();
    let urgent = CAUTION.patch(STRONG);
    if board.health.iter().any(is_failing) {
        let frozen = if state.focus.frozen { ", FROZEN" } else { "" };
        span(format!("FAILING{frozen}"), DANGER.patch(STRONG))
    } else if state.focus.frozen {
        span("FROZEN", urgent)
    } else if state.focus.as_of.is_some() {
        span("REPLAY", urgent)
    } else if board.health.contains(&Health::Loading) {
        span("loading…", ACCENT)
    } else if matches!(board.health[FileRole::Cases as usize], Health::Waiting(_)) {
        span("waiting", CAUTION)
    } else if board.silent || is_region_stale {
        span(format!("STALE{loaded}"), urgent)
    } else {
        span(format!("● live{loaded}"), CALM)
    }
}

/// The windows whose titles give way on a narrow screen, in that order: first those that have no file.
fn giving_way(board: &Board) -> impl Iterator<Item = Tab> {
    let empty = [
        (Tab::Households, board.households.is_none()),
        (Tab::Serial, board.any_pairs().is_none()),
    ];
    let empty = empty
        .into_iter()
        .filter_map(|(tab, is_empty)| is_empty.then_some(tab));
    empty.chain([
        Tab::Data,
        Tab::Households,
        Tab::Serial,
        Tab::Projection,
        Tab::HeatMap,
    ])
}

/// The key of `tab` and its short title. A key that begins the title is not repeated.
fn short_label(tab: Tab) -> [String; 2] {
    let title = windows::for_tab(tab).short_title;
    match title.strip_prefix(tab.key()) {
        Some(rest) => [tab.key().into(), rest.into()],
        None => [format!("{} ", tab.key()), title.into()],
    }
}

/// A narrow screen gets short titles, with one space between them. If those do not fit either, some
/// windows have only their keys.
pub fn tabs(Scene { state, board }: &Scene, width: u16) -> Line<'static> {
    let offered = Tab::offered(board);
    let fits = |width_of: &dyn Fn(Tab) -> usize| {
        offered.iter().copied().map(width_of).sum::<usize>() <= width.into()
    };
    let is_roomy = fits(&|tab| windows::for_tab(tab).title.len() + AROUND_A_TITLE);
    let mut untitled = Vec::new();
    for tab in giving_way(board).filter(|tab| *tab != state.tab) {
        let short = |tab| {
            if untitled.contains(&tab) {
                2
            } else {
                1 + short_label(tab).concat().len()
            }
        };
        if !fits(&short) {
            untitled.push(tab);
        }
    }
    let mut line = Line::default();
    for tab in offered {
        let window = windows::for_tab(tab);
        let is_shown = tab == state.tab && state.help.is_none();
        let [key_style, title_style] = if is_shown {
            [ACCENT.patch(CHOSEN), ACCENT.patch(CHOSEN).patch(STRONG)]
        } else {
            [ACCENT, PLAIN]
        };
        let key = span(format!("{} ", tab.key()), key_style);
        if is_roomy {
            let padding = span(" ", key_style);
            line.extend([
                padding.clone(),
                key,
                span(window.title, title_style),
                padding,
            ]);
        } else if untitled.contains(&tab) {
            line.push_span(span(format!(" {}", tab.key()), FAINT));
        } else {
            let [key, title] = short_label(tab);
            line.extend([
                Span::raw(" "),
                span(key, key_style),
                span(title, title_style),
            ]);
        }
    }
    line
}

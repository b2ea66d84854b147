//! What surrounds every window: the top line, the tabs, banners for alerts and failures, and the status lines.

use super::state::{State, Tab};
use super::theme::{self, ACCENT, CALM, CAUTION, CHOSEN, DANGER, FAINT, STRONG};
use super::widgets::layout::{Extent, FILL, rows};
use super::widgets::text::{self, span};
use super::windows::{self, Scene};
use super::{asking, help};
use crate::analysis::alerts::Alert;
use crate::analysis::journal::{Entry, Kind};
use crate::live::{Board, Health, Role};
use crate::model::series::Cadence;
use crate::output::words;
use crate::text::counted;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

/// The smallest terminal. It leaves room for tmux's status line and a pane border within 80x24.
const MINIMUM: (u16, u16) = (76, 20);

/// The keys that are not hinted at while there is only one region.
const KEYS_AMONG_REGIONS: [&str; 6] = ["n/p", "T", "Space", "z", "s", "/"];

/// Draws the whole screen.
pub fn draw(buffer: &mut Buffer, state: &State, board: &Board) -> Extent {
    let area = buffer.area;
    let extent = if area.width < MINIMUM.0 || area.height < MINIMUM.1 {
        let message = format!(
            "Terminal too small ({}x{}): rtwatch needs at least {}x{}. q quits.",
            area.width, area.height, MINIMUM.0, MINIMUM.1
        );
        text::lines(buffer, area, &text::wrap(&message, area.width, STRONG));
        state.extent
    } else if let Some(asking) = state.asking.as_ref().filter(|asking| asking.is_shown()) {
        asking::draw(buffer, asking, &board.settings, state.look);
        state.extent
    } else {
        draw_frame(buffer, &Scene { state, board })
    };
    state.look.apply(buffer);
    extent
}

fn draw_frame(buffer: &mut Buffer, scene: &Scene) -> Extent {
    let width = buffer.area.width - 2;
    let (banners, news) = (banners(scene, width), news(scene.board, width));
    let [top, tabs_area, banner_area, body, news_area, bottom] = rows(
        buffer.area,
        [1, 1, banners.len() as u16, FILL, news.len() as u16, 1],
    );
    top_line(buffer, text::inset(top), scene);
    text::lines(buffer, tabs_area, &[tabs(scene.state, tabs_area.width)]);
    text::lines(buffer, text::inset(banner_area), &banners);
    text::lines(buffer, text::inset(news_area), &news);
    bottom_line(buffer, text::inset(bottom), scene);
    match scene.state.help {
        Some(scroll) => help::draw(buffer, body, scroll),
        None => (windows::of(scene.state.tab).draw)(buffer, body, scene),
    }
}

/// Whether the feed is live, stale, frozen or failing, in a few words.
fn feed_state(Scene { state, board }: &Scene) -> Span<'static> {
    let loaded = board.loaded.map_or(String::new(), |time| {
        format!(", loaded {}", time.format("%H:%M"))
    });
    let any = |test: fn(&Health) -> bool| board.health.iter().any(test);
    let is_stale = board.silent
        || board
            .detail
            .as_ref()
            .is_some_and(|detail| detail.status.stale);
    match () {
        () if any(|health| matches!(health, Health::Failing(_))) => span(
            if state.focus.frozen {
                "FAILING, FROZEN"
            } else {
                "FAILING"
            },
            DANGER.patch(STRONG),
        ),
        () if state.focus.frozen => span("FROZEN", CAUTION.patch(STRONG)),
        () if state.focus.as_of.is_some() => span("REPLAY", CAUTION.patch(STRONG)),
        () if any(|health| *health == Health::Loading) => span("loading…", ACCENT),
        () if matches!(board.health[Role::Cases as usize], Health::Waiting(_)) => {
            span("waiting", CAUTION)
        }
        () if is_stale => span(format!("STALE{loaded}"), CAUTION.patch(STRONG)),
        () => span(format!("● live{loaded}"), CALM),
    }
}

fn top_line(buffer: &mut Buffer, area: Rect, scene: &Scene) {
    let board = scene.board;
    let gap = || Span::raw(if area.width > 100 { "    " } else { "  " });
    let mut right = Vec::new();
    if let Some(tour) = scene.state.tour.filter(|tour| tour.stops > 1) {
        right.extend([
            span(format!("tour {}/{}", tour.stop, tour.stops), ACCENT),
            gap(),
        ]);
    }
    if let Some(detail) = &board.detail {
        let data = &detail.snapshot.cases.data;
        let date = detail
            .region()
            .series()
            .map_or(data.span.1, |series| series.end());
        right.extend([
            span(
                if data.cadence == Cadence::Weekly {
                    "weeks to "
                } else {
                    "data to "
                },
                FAINT,
            ),
            span(date.to_string(), STRONG),
            gap(),
        ]);
    }
    right.push(feed_state(scene));
    if !board.alerts.is_empty() {
        right.extend([
            gap(),
            span(
                format!(" {} ", counted(board.alerts.len(), "alert")),
                DANGER.patch(CHOSEN).patch(STRONG),
            ),
        ]);
    }
    let right = Line::from(right);
    let room = usize::from(area.width).saturating_sub(right.width() + 2);
    let name = &board.detail.as_ref().map_or(String::new(), |detail| {
        words::title(&detail.status, &board.settings)
    });
    // The region matters more than the program's name.
    let brand = if text::width(name) + 9 <= room {
        "rtwatch  "
    } else {
        ""
    };
    text::spread(
        buffer,
        area,
        Line::from(vec![
            span(brand, ACCENT.patch(STRONG)),
            span(text::region(name, room), STRONG),
        ]),
        right,
    );
}

/// A narrow screen gets short titles, with one space between them.
fn tabs(state: &State, width: u16) -> Line<'static> {
    let needed: usize = Tab::ALL
        .iter()
        .map(|tab| windows::of(*tab).title.len() + 4)
        .sum();
    let is_roomy = needed <= usize::from(width);
    let spans = |tab: Tab| {
        let window = windows::of(tab);
        let is_shown = tab == state.tab && state.help.is_none();
        let key_style = if is_shown {
            ACCENT.patch(CHOSEN)
        } else {
            ACCENT
        };
        let title_style = if is_shown {
            key_style.patch(STRONG)
        } else {
            Style::new()
        };
        let key = span(format!("{} ", tab as usize + 1), key_style);
        if is_roomy {
            vec![
                span(" ", key_style),
                key,
                span(window.title, title_style),
                span(" ", key_style),
            ]
        } else {
            vec![Span::raw(" "), key, span(window.short_title, title_style)]
        }
    };
    Tab::ALL.into_iter().flat_map(spans).collect()
}

/// Whatever is wrong, and the newest alert. They stay until the file is good or the alert acknowledged.
fn banners(Scene { state, board }: &Scene, width: u16) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    // Without any results, the window itself has room to explain.
    for (role, health) in Role::ALL
        .into_iter()
        .zip(&board.health)
        .filter(|(role, _)| *role != Role::Cases || board.detail.is_some())
    {
        let has_results = [board.pairs.is_some(), board.households.is_some(), true][role as usize];
        let kept = if has_results {
            " The last good results stay on screen."
        } else {
            ""
        };
        let brief = |cause: &str| text::shorten_path(cause, role.path(&board.settings));
        match health {
            Health::Failing(cause) => lines.extend(text::wrap_within(
                &format!("ERROR {}.{kept}", brief(cause)),
                width,
                3,
                DANGER.patch(STRONG),
            )),
            Health::Waiting(cause) => lines.extend(text::wrap_within(
                &format!("{}.{kept}", brief(cause)),
                width,
                2,
                CAUTION,
            )),
            Health::Loading | Health::Live => {}
        }
    }
    lines.extend(
        board
            .complaints
            .iter()
            .flat_map(|complaint| text::wrap_within(complaint, width, 2, CAUTION)),
    );
    lines.truncate(4);
    let is_told = |alert: &Alert| {
        board.health.iter().any(
            |health| matches!(health, Health::Failing(cause) if alert.message.ends_with(cause)),
        )
    };
    if let Some(alert) = board.alerts.iter().rfind(|alert| !is_told(alert)) {
        let more = if board.alerts.len() > 1 {
            format!(", 7 lists all {}", board.alerts.len())
        } else {
            String::new()
        };
        lines.extend(text::wrap_within(
            &format!("ALERT {}. (a acknowledges{more})", alert.message),
            width,
            2,
            DANGER.patch(STRONG),
        ));
    }
    if let Some(date) = state.focus.as_of {
        lines.push(Line::from(span(
            format!("As things stood on {date}; ● marks what came. ] goes on, Esc returns."),
            CAUTION,
        )));
    }
    lines
}

/// The last report, and whatever came after it, in at most three lines.
fn news(board: &Board, width: u16) -> Vec<Line<'static>> {
    let lines = |(i, entry): (usize, &Entry)| {
        let style = if entry.kind == Kind::Info {
            Style::new()
        } else {
            theme::entry(&entry.kind)
        };
        let most = if i + 1 == board.news.len() { 2 } else { 1 };
        text::wrap_within(
            &format!("{} {}", entry.time.format("%H:%M"), entry.text),
            width,
            most,
            style,
        )
    };
    board
        .news
        .iter()
        .map(AsRef::as_ref)
        .enumerate()
        .flat_map(lines)
        .collect()
}

fn bottom_line(buffer: &mut Buffer, area: Rect, Scene { state, board }: &Scene) {
    let (serial, is_roomy) = (&board.serial, area.width >= 110);
    let style = if serial.assumed { CAUTION } else { FAINT };
    let described = if is_roomy {
        serial.describe()
    } else {
        serial.describe_briefly()
    };
    let left = Line::from(span(format!("Serial interval {described}"), style));
    let own = if state.help.is_some() {
        &[("Esc", "back")][..]
    } else {
        windows::of(state.tab).hints
    };
    let is_of_use =
        |(key, _): &(&str, &str)| board.ranking.len() > 1 || !KEYS_AMONG_REGIONS.contains(key);
    let own: Vec<(&str, &str)> = own.iter().copied().filter(is_of_use).collect();
    let with =
        |count: usize| text::hints(own[..count].iter().chain(&[("?", "help"), ("q", "quit")]));
    let fitting = (0..=own.len())
        .rev()
        .map(with)
        .find(|hints| left.width() + hints.width() + 2 <= usize::from(area.width));
    text::spread(buffer, area, left, fitting.unwrap_or_else(|| with(0)));
}

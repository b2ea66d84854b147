//! Window M: the regions on a map.
//!
//! It has no place of its own: it shows the chosen region among its siblings.

mod picture;

use super::regions::browse;
use super::scene::{Scene, Window};
use crate::analysis::atlas::Atlas;
use crate::analysis::status::Status;
use crate::analysis::status_tree::StatusTree;
use crate::input::boundaries::Point;
use crate::live::{Board, FileRole};
use crate::output::choropleth::{self, Choropleth, Legend, MapMeasure};
use crate::output::words;
use crate::text::{capitalised, listed, quoted};
use crate::tui::keys::Action;
use crate::tui::state::{State, Tab, motion};
use crate::tui::theme::{self, CAUTION, CHOSEN, DANGER, FAINT, PLAIN, STRONG};
use crate::tui::widgets::layout::{Extent, FILL, Panel, columns, rows, when};
use crate::tui::widgets::table;
use crate::tui::widgets::text::{self, span};
use picture::{Picture, swatch};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

pub const WINDOW: Window = Window {
    title: "Map",
    short_title: "Map",
    hints: &[
        ("v", "colour"),
        ("Enter", "zoom in"),
        ("[/]", "week"),
        ("Esc", "out"),
        ("t", "smallest regions"),
        ("+/-", "magnify"),
        ("u", "unmatched"),
    ],
    draw,
    on_action,
};

/// The fewest columns beside the map.
const NARROWEST_SIDE: u16 = 30;

/// The rows and columns beside the map from which the chosen region's chart is drawn there.
const ROOM_FOR_CHART: (u16, u16) = (34, 50);

/// The columns of a week's cases in the list, of all but the name, and of the longest name.
const WEEK_WIDTH: usize = 8;
const BESIDE_A_NAME: usize = 4 + WEEK_WIDTH;
const LONGEST_NAME: usize = 26;

/// How often the map can be doubled in size.
const MOST_DOUBLINGS: u8 = 5;

/// The map that the state calls for.
struct ShownMap<'a> {
    atlas: &'a Atlas,
    statuses: Vec<&'a Status>,
    tree: StatusTree<'a>,
    map: Choropleth<'a>,
    /// The chosen region, and the position of the area that it is or lies in.
    status: &'a Status,
    chosen: Option<usize>,
}

impl<'a> ShownMap<'a> {
    fn new(state: &State, board: &'a Board) -> Option<Self> {
        let atlas = board.atlas.as_ref()?.as_deref().ok()?;
        let statuses: Vec<&Status> = board.ranking.iter().map(AsRef::as_ref).collect();
        let tree = StatusTree::new(&statuses);
        // The focus is ahead of the board when keys come quickly, but at first it may hold only part of a name.
        let names = [
            state.focus.region.as_ref(),
            board.detail.as_ref().map(|detail| &detail.status.name),
        ];
        let named = |name: &String| {
            statuses
                .iter()
                .find(|status| status.name == *name && !status.is_echo)
        };
        let status = *names
            .into_iter()
            .flatten()
            .find_map(named)
            .or(tree.roots.first())?;
        let map = if state.regions.is_flat {
            Choropleth::of_smallest(&tree, atlas)?
        } else {
            Choropleth::around(status, &tree, atlas)?
        };
        Some(Self {
            chosen: map.position_of(status, &tree),
            atlas,
            statuses,
            tree,
            map,
            status,
        })
    }

    /// The region next to the chosen one in a `direction`; with none chosen, the most worrying.
    fn neighbour(&self, direction: Point) -> Option<&'a Status> {
        let area = match self.chosen {
            Some(from) => self.map.neighbour(from, direction),
            None => self.map.areas.first(),
        };
        area.map(|area| area.status)
    }

    /// The most worrying part of the chosen region that has a shape.
    fn first_part(&self) -> Option<&'a Status> {
        let parts = Choropleth::of_parts(Some(self.status), &self.tree, self.atlas)?;
        parts.areas.first().map(|area| area.status)
    }
}

fn on_action(state: &mut State, board: &Board, action: Action) -> bool {
    let lists_unmatched = state.position().toggled;
    match action {
        Action::Unmatched => state.position_mut().toggled ^= true,
        Action::Back if lists_unmatched => state.position_mut().toggled = false,
        Action::View => state.position_mut().pane += 1,
        Action::Toggle => state.regions.is_flat ^= true,
        Action::Travel(step) => motion::travel(state, board, 7 * step as i64),
        Action::Zoom(step) => {
            state.map_doublings = state
                .map_doublings
                .saturating_add_signed(-step as i8)
                .min(MOST_DOUBLINGS);
        }
        Action::ResetZoom => state.map_doublings = 0,
        _ => {
            return match ShownMap::new(state, board).filter(|_| !lists_unmatched) {
                Some(shown) => on_move(state, &shown, action),
                None => motion::move_row(state, action),
            };
        }
    }
    true
}

/// Takes an `action` that moves to another region, and says whether it was one.
fn on_move(state: &mut State, shown: &ShownMap, action: Action) -> bool {
    let target = match action {
        Action::Row(step) => shown.neighbour([0.0, -step as f64]),
        Action::Day(step) => shown.neighbour([step as f64, 0.0]),
        Action::Open if let Some(part) = shown.first_part() => Some(part),
        Action::Open => {
            state.show(Tab::Overview);
            None
        }
        Action::Back
            if state.focus.as_of.is_none()
                && let Some(parent) = shown.tree.parent(shown.status) =>
        {
            Some(parent)
        }
        _ => return false,
    };
    if matches!(action, Action::Open | Action::Back) {
        state.map_doublings = 0;
    }
    if let Some(status) = target {
        state.choose(&status.name);
    }
    true
}

fn draw(buffer: &mut Buffer, area: Rect, scene: &Scene) -> Extent {
    let Scene { state, board } = scene;
    let atlas = match &board.atlas {
        Some(Ok(atlas)) => atlas,
        Some(Err(cause)) => {
            let message = format!(
                "{cause}. The file is read again as soon as it changes. The other windows are not affected."
            );
            return Panel::new("No map").text(
                buffer,
                area,
                |width| text::wrap(&message, width, DANGER),
                0,
            );
        }
        None => return scene.explain_absence(buffer, area, FileRole::Cases, ""),
    };
    if board.ranking.is_empty() {
        return browse::await_ranking(buffer, area, board);
    }
    let Some(shown) = ShownMap::new(state, board).filter(|_| !state.position().toggled) else {
        return Panel::new("Names that are not matched").text(
            buffer,
            area,
            |width| unmatched(atlas, width),
            state.position().row,
        );
    };
    let measures = MapMeasure::offered(&shown.statuses);
    let key = Legend::new(
        measures[state.position().pane % measures.len()],
        &shown.statuses,
    );

    let [width, height] = shown.map.bounds.size();
    let needed = 4.0 + 2.0 * f64::from(area.height) * width / height;
    let map_width = (needed as u16)
        .max(area.width / 2)
        .min(area.width - NARROWEST_SIDE);
    let [left, side] = columns(area, [map_width, FILL]);
    draw_map(buffer, left, scene, &shown, &key);
    draw_side(buffer, side, scene, &shown, &key);
    Extent::default()
}

fn draw_map(
    buffer: &mut Buffer,
    area: Rect,
    Scene { state, board }: &Scene,
    shown: &ShownMap,
    key: &Legend,
) {
    let map = &shown.map;
    let mut title = capitalised(key.measure.label());
    let dates = shown
        .statuses
        .iter()
        .filter_map(|status| Some(status.figures.as_ref().ok()?.date));
    if let Some(date) = dates.max() {
        title += &format!(", {date}");
    }
    if let Some(whole) = map.whole.filter(|whole| whole.depth > 0) {
        title = format!("{}. {title}", whole.name);
    }
    if board.progress.is_some() {
        title += "  updating";
    }
    let left_over: usize = choropleth::unmatched(shown.atlas)
        .iter()
        .map(|(_, names)| names.len())
        .sum();
    let foot = (left_over > 0).then(|| span(format!("u lists {left_over} unmatched"), CAUTION));
    let inner = Panel::new(title)
        .foot(foot.unwrap_or_else(|| span("arrows move, Enter zooms, [ ] replay", FAINT)))
        .draw(buffer, area);
    let is_shortened = shown.atlas.shortens_distances(map.bounds);
    let [inner, note] = rows(inner, [FILL, when(is_shortened, 1)]);
    text::lines(
        buffer,
        note,
        &[span(choropleth::DRAWN_CLOSER, FAINT).into()],
    );

    let centre = shown
        .chosen
        .map_or(map.bounds.centre(), |chosen| map.areas[chosen].anchor);
    let picture = Picture {
        map,
        atlas: shown.atlas,
        key,
        chosen: shown.chosen,
        bounds: map
            .bounds
            .magnified(f64::from(1 << state.map_doublings), centre),
        look: state.look,
    };
    let crowded_out = picture.draw(buffer, inner);
    if crowded_out > 0 {
        let [_, last_row] = rows(inner, [FILL, 1]);
        let warning = span(format!("{crowded_out} hidden: + magnifies"), CAUTION);
        text::spread(buffer, last_row, Line::default(), warning.into());
    }
}

/// The chosen region's figures, the key, the regions in order, and a chart if there is room.
fn draw_side(buffer: &mut Buffer, area: Rect, scene: &Scene, shown: &ShownMap, key: &Legend) {
    let Scene { state, board } = scene;
    let width = area.width.saturating_sub(4);
    let facts = facts(shown, width);
    let entries = key_lines(shown, key, scene, width);
    let has_chart = area.height >= ROOM_FOR_CHART.0 && area.width >= ROOM_FOR_CHART.1;
    let [top, chart, bottom] = rows(
        area,
        [
            facts.len() as u16 + 2,
            when(has_chart, area.height / 3),
            FILL,
        ],
    );

    let name = text::region(&words::title(shown.status, &board.settings), width.into());
    Panel::new(name).text(buffer, top, |_| facts, 0);
    if let Some(detail) = board
        .detail
        .as_deref()
        .filter(|detail| has_chart && detail.status.name == shown.status.name)
        && let Ok(results) = &detail.results
    {
        scene.draw_figure(buffer, chart, &scene.likely("", results, chart.width).0);
    }

    let inner = Panel::new("Key, and how many regions").draw(buffer, bottom);
    let [key_area, _, list] = rows(inner, [entries.len() as u16, 1, FILL]);
    text::lines(buffer, key_area, &entries);
    let mut order: Vec<usize> = (0..shown.map.areas.len()).collect();
    order.sort_by_key(|position| key.position_of(shown.map.areas[*position].status));
    let at = order
        .iter()
        .position(|position| Some(*position) == shown.chosen)
        .unwrap_or(0);
    let names_width = shown
        .map
        .areas
        .iter()
        .map(|area| text::width(area.name))
        .max()
        .unwrap_or(0);
    let names_width = names_width
        .min(usize::from(width).saturating_sub(BESIDE_A_NAME))
        .min(LONGEST_NAME);
    let line = |position: &usize| {
        let area = &shown.map.areas[*position];
        let style = if Some(*position) == shown.chosen {
            CHOSEN
        } else {
            PLAIN
        };
        Line::from(vec![
            swatch(key.class_of(area.status), state.look),
            " ".into(),
            span(table::fit(area.name, names_width, false), style),
            span(table::fit(&week(area.status), WEEK_WIDTH, true), FAINT),
            span(
                in_brief(
                    area.status,
                    usize::from(width).saturating_sub(names_width + BESIDE_A_NAME),
                ),
                FAINT,
            ),
        ])
    };
    let lines: Vec<Line> = browse::page_around(&order, at, list.height.into())
        .iter()
        .map(line)
        .collect();
    text::lines(buffer, list, &lines);
}

/// The last seven days of `status`, with a `~` if they are still filling up.
fn week(status: &Status) -> String {
    match &status.figures {
        Ok(figures) if !status.has_dropped_out => {
            let about = figures.still_to_change().map_or("", |_| "~");
            format!(
                "{about}{}",
                words::amount(&figures.unit, figures.likely_week())
            )
        }
        _ => String::new(),
    }
}

/// The rate and the R_t of `status`, as far as they are known and `room` allows.
fn in_brief(status: &Status, room: usize) -> String {
    let Some(figures) = status
        .figures
        .as_ref()
        .ok()
        .filter(|_| !status.has_dropped_out)
    else {
        return String::new();
    };
    let rate = figures.per_100_000(figures.likely_week());
    let parts = [
        Some(" in 7 days".to_owned()),
        rate.map(|rate| format!("  {:>6} per 100,000", words::rate(rate))),
        figures
            .estimate
            .as_ref()
            .map(|estimate| format!("   R_t {}", words::estimate(estimate))),
    ];
    let mut line = String::new();
    for part in parts.into_iter().flatten() {
        if line.len() + part.len() > room {
            break;
        }
        line += &part;
    }
    line
}

fn facts(shown: &ShownMap, width: u16) -> Vec<Line<'static>> {
    let status = shown.status;
    let (sign, _, style) = theme::trend(status.trend());
    let mut lines = vec![Line::from(span(
        format!("{sign} {}", capitalised(status.trend_in_words())),
        style,
    ))];
    let mut add = |label: &str, words: String| {
        lines.extend(text::hanging(
            span(format!("{label:<7}"), FAINT),
            &words,
            width,
            PLAIN,
        ));
    };
    let figures = status.figures.as_ref().ok();
    if let Some(estimate) = figures.and_then(|figures| figures.estimate.as_ref()) {
        add("R_t", words::estimate(estimate));
    }
    add("7 days", choropleth::last_week(status));
    if let Some((figures, excess)) = figures.zip(status.telling_excess()) {
        add(
            "Usual",
            format!(
                "{}; now {}",
                words::usual(&figures.unit, excess),
                excess.level().name()
            ),
        );
    }
    if shown.atlas.outlines(&status.name).next().is_none() {
        lines.push(Line::from(span("It has no shape.", CAUTION)));
    }
    lines
}

/// The key's entries, as many to a line as fit.
fn key_lines(shown: &ShownMap, key: &Legend, scene: &Scene, width: u16) -> Vec<Line<'static>> {
    let mut counts = vec![0; key.classes.len()];
    for area in &shown.map.areas {
        counts[key.position_of(area.status)] += 1;
    }
    let room = key
        .classes
        .iter()
        .map(|class| class.meaning.len())
        .max()
        .unwrap_or(0);
    let entry = |(class, count): (&choropleth::Class, usize)| {
        [
            swatch(class, scene.state.look),
            span(format!(" {:<room$}", class.meaning), PLAIN),
            span(
                format!("{count:>5}   "),
                if count > 0 { STRONG } else { FAINT },
            ),
        ]
    };
    let entries: Vec<_> = key.classes.iter().zip(counts).map(entry).collect();
    let per_line = ((usize::from(width) + 3) / (room + 12)).max(1);
    let height = entries.len().div_ceil(per_line);
    let line = |row: usize| {
        let mut spans: Vec<_> = entries
            .iter()
            .skip(row)
            .step_by(height)
            .flatten()
            .cloned()
            .collect();
        if let Some(last) = spans.last_mut() {
            last.content = last.content.trim_end().to_owned().into();
        }
        Line::from(spans)
    };
    (0..height).map(line).collect()
}

fn unmatched(atlas: &Atlas, width: u16) -> Vec<Line<'static>> {
    let properties = listed(atlas.properties.iter().map(|name| quoted(name)), 4);
    let matched_by = match atlas.properties.len() {
        0 => "No property of the shapes has the regions' names or codes.".into(),
        _ => format!("Regions are matched to the shapes' {properties}."),
    };
    let kinds = choropleth::unmatched(atlas);
    let advice = match kinds.len() {
        0 => "All of them are matched.",
        _ => {
            "Nothing is matched by guess. To join two of these, give --alias 'REGION=SHAPE', or put alias under [map] in the config."
        }
    };
    let mut lines = text::wrap(&format!("{matched_by} {advice}"), width, PLAIN);
    for (kind, names) in kinds {
        lines.extend([Line::default(), Line::from(span(kind, STRONG))]);
        lines.extend(text::wrap(&names.join("; "), width, PLAIN));
    }
    lines
}

//! Window 0: a line for each disease, most worrying first.

use super::regions::{browse, list};
use super::scene::{Scene, Window};
use crate::analysis::disease_line::DiseaseLine;
use crate::live::Board;
use crate::output::chart::Ink;
use crate::output::words;
use crate::text::counted;
use crate::tui::keys::Action;
use crate::tui::state::{State, Tab, motion};
use crate::tui::theme::{self, ACCENT, CHOSEN, FAINT, HIGHLIGHT, PLAIN, STRONG};
use crate::tui::widgets::layout::{Extent, FILL, Panel, rows};
use crate::tui::widgets::sparkline;
use crate::tui::widgets::table::{self, LEAST_GAP};
use crate::tui::widgets::text::{self, span};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

pub const WINDOW: Window = Window {
    title: "Diseases",
    short_title: "Diseases",
    hints: &[
        ("Enter", "open"),
        ("j/k", "disease"),
        ("T", "tour"),
        ("e", "report"),
    ],
    draw,
    on_action,
};

/// The rows of the panel that hold no disease: its border, the heading and the line about the chosen
/// one.
const AROUND_THE_LIST: u16 = 4;

const HEADINGS: [&str; COLUMNS] = [
    "Disease",
    "Level",
    "7 days",
    "Usual",
    "Trend",
    "Half a year",
    "Worst region",
];
const COLUMNS: usize = 7;
const NAME: usize = 0;
const FIGURES: [usize; 2] = [2, 3];
const CURVE: usize = 5;
const WORST: usize = 6;

/// The least that a name is cut to, and the most columns that one is given.
const NARROWEST_NAME: usize = 11;
const WIDEST_NAME: usize = 40;

const NARROWEST_CURVE: usize = 6;
const WIDEST_CURVE: usize = 26;

/// From this many columns, the worst region has its figures beside it.
const ROOMY: u16 = 120;

type DiseaseCells = [(String, Style); COLUMNS];

/// The position of the chosen disease.
fn chosen(state: &State, board: &Board) -> usize {
    let mut lines = board.diseases.iter();
    lines
        .position(|line| Some(&line.name) == state.focus.disease.as_ref())
        .unwrap_or(0)
}

fn on_action(state: &mut State, board: &Board, action: Action) -> bool {
    let at = chosen(state, board);
    let wanted = match action {
        Action::Open => Some(at),
        Action::Region(step) => motion::moved(at, Action::Row(step), state),
        _ => motion::moved(at, action, state),
    };
    let Some(line) = wanted.and_then(|row| board.diseases.get(row).or(board.diseases.last()))
    else {
        return false;
    };
    state.choose_disease(&line.name, &line.whole.name);
    state.follows_worst = false;
    if action == Action::Open {
        state.show(Tab::Overview);
    }
    true
}

fn draw(buffer: &mut Buffer, area: Rect, scene: &Scene) -> Extent {
    let Scene { state, board } = scene;
    let lines = &board.diseases;
    let total = board
        .bulletin
        .as_ref()
        .map_or(0, |bulletin| bulletin.files.len());
    let list = browse::draw_charts_below(buffer, area, scene, total, AROUND_THE_LIST);
    let inner = Panel::new(title(scene))
        .foot(foot(board))
        .draw(buffer, list);
    let [body, about] = rows(inner, [FILL, 1]);
    let page = usize::from(body.height.saturating_sub(1)).max(1);
    let at = chosen(state, board);

    let cells: Vec<DiseaseCells> = lines
        .iter()
        .map(|line| cells(line, inner.width >= ROOMY))
        .collect();
    let widths = widths(&cells, inner.width.into());
    let mut drawn = vec![row(HEADINGS.map(|heading| (heading.into(), FAINT)), widths)];
    let first = at
        .saturating_sub(page / 2)
        .min(lines.len().saturating_sub(page));
    for (position, mut cells) in cells.into_iter().enumerate().skip(first).take(page) {
        cells[CURVE].0 = sparkline::cases(&lines[position].recent_cases, widths[CURVE], 1).concat();
        if position == at {
            cells[NAME].1 = cells[NAME].1.patch(CHOSEN);
        }
        drawn.push(row(cells, widths).style(if position == at { HIGHLIGHT } else { PLAIN }));
    }
    text::lines(buffer, body, &drawn);
    text::lines(
        buffer,
        about,
        &Vec::from_iter(lines.get(at).map(|line| describe(line))),
    );
    Extent {
        last_row: Some(lines.len().saturating_sub(1)),
        page,
        days: 0,
    }
}

fn title(Scene { state, board }: &Scene) -> String {
    let unusual = board
        .diseases
        .iter()
        .filter(|line| line.is_unusual())
        .count();
    let title = format!(
        "{}, {unusual} unusual",
        counted(board.diseases.len(), "disease")
    );
    match &board.latest {
        Some(data) if state.focus.as_of.is_some() => format!("{title}, as of {}", data.span.1),
        _ => title,
    }
}

fn foot(board: &Board) -> Span<'static> {
    if let Some((done, all)) = board.diseases_progress {
        return span(format!("{done} of {all} done…"), ACCENT);
    }
    let remark = words::short_pasts(board.diseases.iter().map(AsRef::as_ref));
    span(remark.unwrap_or("usual is for this time of year"), FAINT)
}

/// All of `line` but its curve, whose width is not yet known.
fn cells(line: &DiseaseLine, is_roomy: bool) -> DiseaseCells {
    let whole = &line.whole;
    let [week, usual] = words::week_and_usual(whole);
    let level = whole
        .excess()
        .map_or(FAINT, |excess| theme::level(excess.level()));
    let trend = if whole.has_dropped_out {
        Default::default()
    } else {
        list::trend_cell(whole)
    };
    let worst = line.worst.as_ref().map(|worst| {
        let believed = worst.excess().filter(|_| line.is_worst_believed);
        let style = believed.map_or(FAINT, |excess| theme::level(excess.level()));
        let name = worst.name.rsplit(" / ").next().unwrap_or_default();
        (
            if is_roomy {
                words::worst_region(worst)
            } else {
                name.into()
            },
            style,
        )
    });
    [
        (
            words::disease(line),
            if line.is_unusual() { STRONG } else { PLAIN },
        ),
        (words::level(whole).into(), level),
        (week, PLAIN),
        (usual, FAINT),
        trend,
        (String::new(), theme::paint(Ink::Observed).stroke),
        worst.unwrap_or_default(),
    ]
}

/// Names give way until every column fits in `room`, and the curve takes what is left.
fn widths(rows: &[DiseaseCells], room: usize) -> [usize; COLUMNS] {
    let mut widths: [usize; COLUMNS] = std::array::from_fn(|column| {
        let cells = rows.iter().map(|cells| text::width(&cells[column].0));
        cells.fold(HEADINGS[column].len(), usize::max)
    });
    widths[NAME] = widths[NAME].min(WIDEST_NAME);
    widths[CURVE] = NARROWEST_CURVE;
    let used = |widths: [usize; COLUMNS]| table::total_width(widths.into_iter(), LEAST_GAP);
    while used(widths) > room && widths[WORST] > 0 {
        let is_name_longer = widths[NAME] > widths[WORST].max(NARROWEST_NAME);
        widths[if is_name_longer { NAME } else { WORST }] -= 1;
    }
    widths[CURVE] = (NARROWEST_CURVE + room.saturating_sub(used(widths))).min(WIDEST_CURVE);
    widths
}

fn row(mut cells: DiseaseCells, widths: [usize; COLUMNS]) -> Line<'static> {
    for (column, brief) in [(CURVE, "Curve"), (WORST, "Worst")] {
        if cells[column].0 == HEADINGS[column] && widths[column] < HEADINGS[column].len() {
            cells[column].0 = brief.into();
        }
    }
    let cell = |(column, (words, style)): (usize, (String, Style))| {
        let fitted = table::fit(&words, widths[column], FIGURES.contains(&column));
        [Span::raw(" ".repeat(LEAST_GAP)), span(fitted, style)]
    };
    cells
        .into_iter()
        .enumerate()
        .flat_map(cell)
        .skip(1)
        .collect()
}

/// What the chosen line has no room for.
fn describe(line: &DiseaseLine) -> Line<'static> {
    let facts = match &line.worst {
        Some(worst) if line.is_worst_believed => words::worst_region(worst),
        Some(worst) => format!("{}, which may be chance", words::worst_region(worst)),
        None if line.whole.is_parent => "no region is above the usual".into(),
        None => String::new(),
    };
    Line::from(vec![
        span(words::disease(line), STRONG),
        span(format!("  {facts}"), FAINT),
    ])
}

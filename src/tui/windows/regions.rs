//! Window 2: a row a region, most worrying first.

use super::{Scene, Window};
use crate::analysis::status::{Figures, Status};
use crate::live::{Board, Role};
use crate::model::rt::{Method, Trend};
use crate::output::chart::Ink;
use crate::output::words;
use crate::text::{counted, grouped};
use crate::tui::keys::Action;
use crate::tui::state::{Extent, State};
use crate::tui::theme::{self, ACCENT, CAUTION, CHOSEN, DANGER, FAINT, STRONG};
use crate::tui::update;
use crate::tui::widgets::layout::{FILL, Panel, columns, rows, when};
use crate::tui::widgets::text::{self, span};
use crate::tui::widgets::{sparkline, table};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

pub const WINDOW: Window = Window {
    title: "Regions",
    hints: &[("Enter", "open"), ("/", "filter"), ("s", "sort"), ("S", "reverse")],
    draw,
    on_action,
};

fn on_action(state: &mut State, board: &Board, action: Action) -> bool {
    let listed = state.regions.arrange(&board.ranking);
    let at = state.regions.position(&listed);
    state.extent.last_row = Some(listed.len().saturating_sub(1));
    let Some(status) =
        update::moved(at, action, state).or((action == Action::Open).then_some(at)).and_then(|row| listed.get(row))
    else {
        return false;
    };
    state.regions.chosen = Some(status.name.clone());
    state.focus.region = Some(status.name.clone());
    if action == Action::Open {
        state.show(0);
    }
    true
}

/// The width of each column that gives or takes space.
struct Widths {
    name: usize,
    spark: usize,
    flags: usize,
    /// Whether there is room for intervals and changes.
    is_full: bool,
}

impl Widths {
    fn fitting(room: u16, listed: &[&Status]) -> Self {
        let is_full = room >= 130;
        let spare = usize::from(room).saturating_sub(if is_full { 78 } else { 38 });
        let longest = listed.iter().map(|status| status.name.len()).max().unwrap_or(0).max(6);
        let name = longest.min(spare.saturating_sub(if room >= 100 { 34 } else { 18 })).min(48);
        let spark = (spare.saturating_sub(name + 6) / if room >= 100 { 3 } else { 2 }).clamp(6, 28);
        Self { name, spark, flags: spare.saturating_sub(name + 2 * spark), is_full }
    }

    /// One row from its cells: name, trend, R, its sparkline, last week, its change, its sparkline, next week, flags.
    fn line(&self, cells: [(String, Style); 9]) -> Line<'static> {
        let (r, change, next) = if self.is_full { (18, 6, 26) } else { (4, 0, 7) };
        let widths = [
            (self.name, false),
            (13, false),
            (r, true),
            (self.spark, false),
            (7, true),
            (change, true),
            (self.spark, false),
            (next, true),
            (self.flags, false),
        ];
        let shown = cells.into_iter().zip(widths).filter(|(_, (width, _))| *width > 0);
        shown
            .flat_map(|((cell, style), (width, right))| [Span::raw(" "), span(table::fit(&cell, width, right), style)])
            .skip(1)
            .collect()
    }

    fn row(&self, status: &Status, is_chosen: bool) -> Line<'static> {
        let (symbol, trend, style) = theme::trend(status.trend());
        let plain = if status.has_dropped_out { FAINT } else { Style::new() };
        let cell =
            |pick: &dyn Fn(&Figures) -> Option<String>| status.figures.as_ref().ok().and_then(pick).unwrap_or_default();
        let r = cell(&|f| {
            f.estimate.map(|r| {
                if self.is_full {
                    words::estimate(&r)
                } else {
                    format!("{:.*}", if r.mean < 9.99 { 2 } else { 0 }, r.mean)
                }
            })
        });
        let next = cell(&|f| {
            f.next_week.map(|week| if self.is_full { words::spread(&week) } else { words::brief(week.median) })
        });
        let name_style = if status.is_parent { plain.patch(STRONG) } else { plain };
        self.line([
            (text::region(&status.name, self.name), if is_chosen { name_style.patch(CHOSEN) } else { name_style }),
            (format!("{symbol} {trend}"), if status.has_dropped_out { FAINT } else { style }),
            (r, plain),
            (cell(&|f| Some(sparkline::r(&f.recent_r, self.spark))), plain.patch(ACCENT)),
            (cell(&|f| Some(words::brief(f.week))), plain),
            (cell(&|f| f.change.map(words::change)), plain),
            (cell(&|f| Some(sparkline::cases(&f.recent_cases, self.spark))), plain.patch(theme::ink(Ink::Observed))),
            (next, plain),
            (status.flags.join(" "), CAUTION),
        ])
    }
}

fn draw(buffer: &mut Buffer, area: Rect, scene: &Scene) -> Extent {
    let Scene { state, board } = scene;
    if board.detail.is_none() {
        return scene.explain_absence(buffer, area, Role::Cases, "");
    }
    let listed = state.regions.arrange(&board.ranking);
    // Rows that the list does not need go to the chosen region's charts.
    let spare =
        area.height.saturating_sub(listed.len().min(999) as u16 + 4).max(when(area.height >= 48, area.height / 3));
    let [list, below] = rows(area, [FILL, when(spare >= 8, spare)]);
    let inner = Panel::new(title(scene, listed.len())).foot(tally(&listed)).draw(buffer, list);
    let [heading, body, about] = rows(inner, [1, FILL, 1]);
    let (widths, page, chosen) =
        (Widths::fitting(inner.width, &listed), usize::from(body.height).max(1), state.regions.position(&listed));
    let titles = ["Region", "Trend", "R_t", "8 weeks", "7 days", "Change", "8 weeks", "Next 7", "Flags"];
    text::lines(
        buffer,
        heading,
        &[widths.line(
            titles.map(|title| (if widths.spark < 7 { title.replace("weeks", "wk") } else { title.into() }, FAINT)),
        )],
    );
    let first = chosen.saturating_sub(page / 2).min(listed.len().saturating_sub(page));
    let lines: Vec<Line> =
        listed.iter().enumerate().skip(first).take(page).map(|(i, status)| widths.row(status, i == chosen)).collect();
    text::lines(buffer, body, &lines);
    text::lines(
        buffer,
        about,
        &[listed.get(chosen).map_or_else(
            || {
                Line::from(span(
                    if board.ranking.is_empty() { "" } else { "No region matches. Esc clears the filter." },
                    CAUTION,
                ))
            },
            |status| describe(status),
        )],
    );
    if let Some(detail) = board.detail.as_deref().filter(|_| !below.is_empty())
        && let Ok(results) = &detail.results
    {
        let [left, right] = columns(below, [FILL, when(area.width >= 110, FILL)]);
        scene.fan(
            buffer,
            left,
            &format!("{}: cases and forecast", detail.status.name),
            [&results.forecast.outcomes[0]; 2],
            crate::output::chart::Measure::Daily,
            Ink::Estimate,
        );
        scene.rt_chart(buffer, right, &results.history, scene.past(&results.history.series, right.width, 0), false);
    }
    Extent { last_row: Some(listed.len().saturating_sub(1)), page, days: 0 }
}

fn title(Scene { state, board }: &Scene, shown: usize) -> String {
    let list = &state.regions;
    let mut title = format!(
        "{}, {}{}",
        counted(shown, "region"),
        list.order.label(),
        if list.reversed { ", reversed" } else { "" }
    );
    if list.is_typing || !list.filter.is_empty() {
        title += &format!("  filter: {}{}", list.filter, if list.is_typing { "_" } else { "" });
    }
    if state.method != Method::ADAPTIVE {
        title += "; adaptive R_t";
    }
    if let Some((done, all)) = board.progress {
        title += &format!("  updating {}%", 100 * done / all.max(1));
    }
    title
}

/// How many of the smallest regions are heading each way.
fn tally(listed: &[&Status]) -> Line<'static> {
    let count = |wanted: &dyn Fn(&Status) -> bool| {
        grouped(listed.iter().filter(|status| !status.is_parent && wanted(status)).count() as f64)
    };
    let heading = |direction: i8| {
        count(&|status| {
            !status.has_dropped_out && status.trend() != Trend::NotEstimated && status.trend().direction() == direction
        })
    };
    let unknown = count(&|status| status.has_dropped_out || status.trend() == Trend::NotEstimated);
    let rest = format!(" stable  {} down  {unknown} unknown  ({} stale)", heading(-1), count(&|status| status.stale));
    Line::from(vec![span(format!("{} up", heading(1)), DANGER), span(format!("  {}{rest}", heading(0)), FAINT)])
}

/// What the chosen row has no room for.
fn describe(status: &Status) -> Line<'static> {
    let facts = match &status.figures {
        Err(cause) => cause.clone(),
        Ok(figures) => {
            let r =
                figures.estimate.map_or(figures.doubt.unwrap_or("").into(), |r| format!("R_t {}", words::estimate(&r)));
            let stale = status.stale.then(|| format!("data end {}", figures.date));
            stale
                .into_iter()
                .chain([r, status.flags.join(", ")])
                .filter(|fact| !fact.is_empty())
                .collect::<Vec<_>>()
                .join("; ")
        }
    };
    Line::from(vec![span("▸ ", ACCENT), span(status.name.clone(), STRONG), span(format!("  {facts}"), FAINT)])
}

//! Window 1: the answer at a glance. Words take the rows that they need, and charts take the rest.

mod answer;
mod panels;
mod trust;

use super::regions::list::ListColumns;
use super::scene::{self, Figure, Scene, Window};
use crate::analysis::region_detail::{RegionDetail, RegionResults};
use crate::analysis::status::StatusFigures;
use crate::model::forecasting::capacity::Demand;
use crate::model::series::shift;
use crate::tui::state::motion;
use crate::tui::state::regions::RegionList;
use crate::tui::theme::FAINT;
use crate::tui::widgets::layout::{Extent, FILL, Panel, columns, rows, shared_columns, when};
use crate::tui::widgets::text::span;
use answer::Verdict;
use panels::SmallPanel;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

pub const WINDOW: Window = Window {
    title: "Overview",
    short_title: "Overview",
    hints: &[
        ("n/p", "region"),
        ("L", "log scale"),
        ("e", "report"),
        ("h/l", "cursor"),
        ("+/-", "zoom"),
        ("[ ]", "replay"),
        ("m", "method"),
        ("w", "window"),
        ("T", "tour"),
    ],
    draw,
    on_action: |state, board, action| motion::move_cursor(state, board, action, true),
};

/// The columns and rows from which there is room for R_t's chart and large letters; for a column at
/// the side, and a panel of concerns; and for everything.
const MEDIUM: (u16, u16) = (110, 30);
const WIDE: u16 = 150;
const WALL: u16 = 210;

/// The columns of the panel with the verdict, on a wall screen and below.
const VERDICT_ON_A_WALL: u16 = 82;
const VERDICT: u16 = 47;

/// The columns beside the chart on a small screen, and the fewest that any other small panel is
/// given.
const SMALL_SIDE: u16 = 27;
const NARROWEST_PANEL: u16 = 39;

/// The columns at the side where it holds the weeks of a single region.
const WEEKS_WIDTH: u16 = 70;

/// The fewest rows in which a chart is worth drawing.
const LOWEST_CHART: u16 = 7;

/// The fewest rows for one chart above another.
const ROOM_TO_STACK: u16 = 22;

/// From this many rows, the column at the side gives half of them to a chart, however long its
/// list.
const TALL_SIDE: u16 = 40;

/// The rows that a small screen keeps below the answer.
const BELOW_THE_ANSWER: u16 = 6;

fn draw(buffer: &mut Buffer, area: Rect, scene: &Scene) -> Extent {
    scene.with_results(buffer, area, |buffer, detail, results| {
        let Ok(figures) = &detail.status.figures else {
            return Extent::default();
        };
        let answer = Verdict::new(scene, detail, &results.history, figures);
        let page = OverviewPage {
            scene,
            detail,
            results,
            figures,
            answer,
        };
        let is_small = area.width < MEDIUM.0 || area.height < MEDIUM.1;
        let days = if is_small {
            page.draw_small(buffer, area)
        } else {
            page.draw_large(buffer, area)
        };
        Extent::of_days(days)
    })
}

struct OverviewPage<'a> {
    scene: &'a Scene<'a>,
    detail: &'a RegionDetail,
    results: &'a RegionResults,
    figures: &'a StatusFigures,
    answer: Verdict<'a>,
}

impl OverviewPage<'_> {
    fn demands(&self) -> Option<&[Demand]> {
        self.scene.board.surge.first().map(Vec::as_slice)
    }

    /// The answer across the top, and the chart with the surveys beside it. Gives the past days
    /// shown.
    fn draw_small(&self, buffer: &mut Buffer, area: Rect) -> usize {
        let width = area.width - 4;
        let lines = [
            self.answer.verdict(width),
            self.answer.brief_figures(width),
            self.answer.concerns(width),
        ]
        .concat();
        let height =
            (lines.len() as u16 + 2).min(area.height.saturating_sub(BELOW_THE_ANSWER).max(5));
        let [top, rest] = rows(area, [height, FILL]);
        let speaks_of = self
            .answer
            .speaks_of()
            .map_or(String::new(), |words| format!(" {words}"));
        let mut panel = Panel::new(self.answer.title() + &speaks_of);
        // The foot is needed to say so if any lines are cut off.
        if let Some(warnings) =
            trust::reading_warnings(self.detail).filter(|_| lines.len() + 2 <= height.into())
        {
            panel = panel.foot(span(warnings, FAINT));
        }
        panel.text(buffer, top, |_| lines, 0);

        let surveys = SmallPanel::of_surveys(self.scene);
        let [chart, side] = columns(
            rest,
            [
                FILL,
                when(!surveys.is_empty(), SMALL_SIDE.max(area.width / 3)),
            ],
        );
        if let [fits, homes] = surveys[..] {
            let [upper, lower] = rows(side, [fits.height().min(side.height.div_ceil(2)), FILL]);
            fits.draw(buffer, upper, self.scene);
            homes.draw(buffer, lower, self.scene);
        } else if let [only] = surveys[..] {
            only.draw(buffer, side, self.scene);
        }
        let (figure, past) = self.scene.likely("", self.results, chart.width);
        self.scene.draw_figure(buffer, chart, &figure);
        scene::days(&past)
    }

    /// The answer across the top, small panels across the bottom, and charts between. Gives the
    /// past days shown.
    fn draw_large(&self, buffer: &mut Buffer, area: Rect) -> usize {
        let rest = self.draw_answer(buffer, area);
        let has_regions = self.scene.board.ranking.len() > 1;
        let has_side =
            area.width >= WALL || area.width >= WIDE && (has_regions || self.demands().is_some());
        let surveys = SmallPanel::of_surveys(self.scene);
        let weeks = SmallPanel::Weeks(self.results, self.figures);
        let others = [
            self.demands().map(SmallPanel::Beds).filter(|_| !has_side),
            Some(SmallPanel::Scenarios(self.results))
                .filter(|_| self.detail.snapshot.serial.gives_r),
            Some(weeks).filter(|_| has_regions || !has_side),
        ];
        let room = usize::from(area.width / NARROWEST_PANEL)
            .saturating_sub(surveys.len())
            .max(1);
        let mut small: Vec<SmallPanel> = others
            .into_iter()
            .flatten()
            .take(room)
            .chain(surveys)
            .collect();
        // One panel alone would leave the band nearly empty.
        let mut at_the_side = Vec::from_iter(self.demands().map(SmallPanel::Beds));
        if has_side && small.len() == 1 {
            at_the_side.append(&mut small);
        }
        let band_height = small.iter().map(|panel| panel.height()).max().unwrap_or(0);
        let [middle, band] = rows(rest, [FILL, band_height]);
        for (panel, place) in small.iter().zip(shared_columns(
            band,
            small.iter().map(|panel| panel.width()),
        )) {
            panel.draw(buffer, place, self.scene);
        }
        let side_width = if has_regions || self.demands().is_some() {
            area.width * 3 / 8
        } else {
            WEEKS_WIDTH
        };
        let [main, side] = columns(middle, [FILL, when(has_side, side_width)]);
        if has_side {
            self.draw_side(buffer, side, &at_the_side);
        }
        self.draw_charts(buffer, main)
    }

    /// Gives the area that is left below it.
    fn draw_answer(&self, buffer: &mut Buffer, area: Rect) -> Rect {
        let is_wide = area.width >= WIDE;
        let widths = [
            if area.width >= WALL {
                VERDICT_ON_A_WALL
            } else {
                VERDICT
            },
            FILL,
            when(is_wide, area.width * 3 / 10),
        ];
        let [verdict_width, figures_width, trust_width] =
            columns(area, widths).map(|part| part.width.saturating_sub(4));
        let verdict = [
            self.answer.banner(verdict_width),
            self.answer.verdict(verdict_width),
            Vec::from_iter(self.answer.gauge(verdict_width)),
        ]
        .concat();
        let concerns = self
            .answer
            .concerns(if is_wide { trust_width } else { figures_width });
        let figures = if is_wide {
            self.answer.figures(figures_width, verdict.len())
        } else {
            [
                self.answer
                    .figures(figures_width, verdict.len().saturating_sub(concerns.len())),
                concerns.clone(),
            ]
            .concat()
        };
        let height = (figures.len().max(concerns.len()) as u16 + 2).min(area.height / 3);
        let trust = |width| {
            trust::lines(
                self.scene.board,
                self.detail,
                concerns,
                width,
                usize::from(height) - 2,
            )
        };
        let [top, rest] = rows(area, [height, FILL]);
        let [left, middle, right] = columns(top, widths);
        Panel::new(self.answer.title()).text(buffer, left, |_| verdict, 0);
        Panel::new("How fast, and how many?")
            .foot(span(self.answer.speaks_of().unwrap_or_default(), FAINT))
            .text(buffer, middle, |_| figures, 0);
        Panel::new("What calls for care?").text(buffer, right, trust, 0);
        rest
    }

    /// Cases above R_t on the same dates, or beside it where rows are short. Gives the past days
    /// shown.
    fn draw_charts(&self, buffer: &mut Buffer, area: Rect) -> usize {
        let history = &self.results.history;
        let is_stacked = area.height >= ROOM_TO_STACK;
        let [cases_area, rt_area] = if !self.detail.snapshot.serial.gives_r {
            [area, Rect::ZERO]
        } else if is_stacked {
            rows(area, [FILL, area.height * 9 / 20])
        } else {
            columns(area, [FILL, area.width * 2 / 5])
        };
        let (cases, past) = self.scene.likely("", self.results, cases_area.width);
        let rt = if is_stacked {
            self.scene.rt(
                history,
                *past.start()..=shift(*past.start(), cases.chart.slots as i64 - 1),
                false,
            )
        } else {
            self.scene
                .with_names(self.scene.rt(history, past.clone(), false))
        };
        self.scene.draw_figure(buffer, cases_area, &cases);
        self.scene.draw_figure(buffer, rt_area, &rt);
        scene::days(&past)
    }

    /// Some small `panels`, then the regions or the weeks, then a chart in whatever they leave.
    fn draw_side(&self, buffer: &mut Buffer, area: Rect, panels: &[SmallPanel]) {
        let mut rest = area;
        for panel in panels {
            let [place, below] = rows(rest, [panel.height(), FILL]);
            panel.draw(buffer, place, self.scene);
            rest = below;
        }
        let ranking = &self.scene.board.ranking;
        let regions = RegionList {
            is_flat: true,
            ..RegionList::default()
        }
        .rows(self.scene.board);
        let weeks =
            (self.results.history.series.len() + self.scene.board.settings.simulation.days) / 7;
        let length = if ranking.len() > 1 {
            regions.len()
        } else {
            weeks
        };
        let wanted = (length.min(usize::from(rest.height)) as u16 + 3).min(rest.height);
        let spare = rest.height - wanted;
        let chart_height = match spare {
            _ if self.demands().is_some() || rest.height >= TALL_SIDE => spare.max(rest.height / 2),
            _ => spare,
        };
        let [list, chart] = rows(
            rest,
            [FILL, when(chart_height >= LOWEST_CHART, chart_height)],
        );
        if ranking.len() > 1 {
            let shown = &regions[..regions.len().min(list.height.saturating_sub(3).into())];
            let lines = |width| {
                ListColumns::fitting(self.scene, shown, width)
                    .lines(shown, Some(&self.detail.status.name))
            };
            Panel::new("Most worrying regions").text(buffer, list, lines, 0);
        } else {
            SmallPanel::Weeks(self.results, self.figures).draw(buffer, list, self.scene);
        }
        self.scene.draw_figure(buffer, chart, &self.side_figure());
    }

    /// The resource most at risk, or else the whole outbreak.
    fn side_figure(&self) -> Figure<'_> {
        if let Some(demand) = self.demands().and_then(Demand::tightest) {
            return self
                .scene
                .demand(self.detail, &self.results.forecast.outcomes[0], [demand; 2]);
        }
        self.scene.whole_outbreak(&self.results.history)
    }
}

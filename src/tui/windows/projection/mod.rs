//! Window 4: what is likely, what would happen if, and what either asks of hospitals.

mod choices;
mod notes;

pub use notes::surge_foot;

use super::scene::{self, FanSpec, Scene, Window};
use crate::analysis::region_detail::{NoProjection, RegionDetail, RegionResults};
use crate::model::forecasting::ScenarioOutcome;
use crate::model::series::shift;
use crate::output::chart::{FanMeasure, Ink};
use crate::output::tables;
use crate::tui::theme::{CAUTION, FAINT};
use crate::tui::widgets::layout::{Extent, FILL, Panel, columns, rows, when};
use crate::tui::widgets::table::{self, Pointer};
use crate::tui::widgets::text::{self, span};
use choices::{ProjectionChoices, ProjectionView};
use notes::OnScreen;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

pub const WINDOW: Window = Window {
    title: "Projection",
    short_title: "Projection",
    hints: &[
        ("j/k", "scenario"),
        ("h/l", "cursor"),
        ("L", "log scale"),
        ("+/-", "zoom"),
    ],
    draw,
    on_action: choices::on_action,
};

/// The rows from which the totals and the beds both fit.
const TALL: u16 = 32;

/// The columns from which the two tables of totals fit side by side, and from which three charts
/// do.
const ROOM_FOR_TWO_TABLES: u16 = 100;
const WIDE: u16 = 150;

/// The rows of a table's panel that hold no figures: its border and heading.
const AROUND_A_TABLE: u16 = 3;

const NO_R: &str = "This source has no R for this region. o picks another.";
const NO_INTERVAL: &str = "No serial interval is known, so there is no R to hold or to cut.";

fn draw(buffer: &mut Buffer, area: Rect, scene: &Scene) -> Extent {
    scene.with_results(buffer, area, |buffer, detail, results| {
        let shown = ProjectionChoices::new(scene.state.position(), results);
        let page = ProjectionPage {
            scene,
            detail,
            results,
            shown,
        };
        Extent::of_days(page.draw(buffer, area))
    })
}

struct ProjectionPage<'a> {
    scene: &'a Scene<'a>,
    detail: &'a RegionDetail,
    results: &'a RegionResults,
    shown: ProjectionChoices<'a>,
}

impl ProjectionPage<'_> {
    /// Gives the past days shown.
    fn draw(&self, buffer: &mut Buffer, area: Rect) -> usize {
        let board = self.scene.board;
        let resource = self.shown.resource();
        let is_tall = area.height >= TALL;
        let resources = board.settings.capacity.wanted().len() as u16;
        let on_screen = OnScreen {
            what_if: self.shown.what_if.is_some() || area.width >= ROOM_FOR_TWO_TABLES,
            beds: resources > 0 && (is_tall || resource.is_some()),
        };
        let notes = notes::lines(board, self.results, self.shown, on_screen, area.width - 2);
        let scenarios = self.results.forecast.outcomes.len() as u16;
        let totals_height = when(is_tall || resource.is_none(), scenarios + AROUND_A_TABLE);
        let beds_height = when(on_screen.beds, resources + AROUND_A_TABLE);
        let heights = [FILL, totals_height, beds_height, notes.len() as u16];
        let [charts, totals, beds, notes_area] = rows(area, heights);
        text::lines(buffer, text::inset(notes_area), &notes);
        self.totals(buffer, totals);
        self.beds(buffer, beds);

        if is_tall && area.width >= WIDE {
            let [main, side] = columns(charts, [area.width * 3 / 5, FILL]);
            let [upper, lower] = rows(side, [FILL, when(on_screen.beds, FILL)]);
            self.fan(buffer, upper, FanMeasure::Cumulative);
            self.demand(buffer, lower, resource.unwrap_or(0));
            return self.fan(buffer, main, FanMeasure::Daily);
        }
        match self.shown.view {
            ProjectionView::Cases(measure) => self.fan(buffer, charts, measure),
            ProjectionView::Resource(position) => {
                self.demand(buffer, charts, position);
                0
            }
        }
    }

    /// The forecast under the chosen scenario.
    fn likely(&self) -> &ScenarioOutcome {
        &self.results.forecast.outcomes[self.shown.scenario]
    }

    /// Gives the past days shown.
    fn fan(&self, buffer: &mut Buffer, area: Rect, measure: FanMeasure) -> usize {
        let history = &self.results.history;
        let (kind, outcomes, ink) = match self.shown.what_if {
            Some(projected) => (
                format!("WHAT IF R stays at {:.2}", projected.r),
                &projected.outcomes,
                Ink::WhatIf,
            ),
            None => (
                "LIKELY (forecast)".into(),
                &self.results.forecast.outcomes,
                Ink::Estimate,
            ),
        };
        let outcome = &outcomes[self.shown.scenario];
        let measured = match measure {
            FanMeasure::Daily => scene::per(&history.series).to_lowercase(),
            FanMeasure::Cumulative if history.series.unit().is_rate() => "the running mean".into(),
            FanMeasure::Cumulative => "cumulative cases".into(),
        };
        let title = format!("{kind}: {measured} with {}", outcome.scenario.label());
        let ahead = outcome.fan.daily.len();
        let past = self.scene.past(&history.series, area.width, ahead);
        let dates = *past.start()..=shift(history.series.end(), ahead as i64);
        let fan = FanSpec {
            outcomes: [outcome, &outcomes[0]],
            measure,
            ink,
        };
        let figure = self.scene.fan(title, history, dates, fan);
        self.scene.draw_figure(buffer, area, &figure);
        scene::days(&past)
    }

    fn demand(&self, buffer: &mut Buffer, area: Rect, resource: usize) {
        let under = |scenario: usize| self.scene.board.surge.get(scenario)?.get(resource);
        if let Some(demands) = under(self.shown.scenario).zip(under(0)) {
            let figure = self
                .scene
                .demand(self.detail, self.likely(), demands.into());
            self.scene.draw_figure(buffer, area, &figure);
        }
    }

    /// A narrow screen shows only the table that goes with the chart.
    fn totals(&self, buffer: &mut Buffer, area: Rect) {
        let is_what_if = self.shown.what_if.is_some();
        let has_both = area.width >= ROOM_FOR_TWO_TABLES;
        let widths = [
            when(has_both || !is_what_if, FILL),
            when(has_both || is_what_if, FILL),
        ];
        let [likely_area, what_if_area] = columns(area, widths);
        let mut pointers = [Pointer::At(self.shown.scenario), Pointer::Elsewhere];
        pointers.rotate_left(is_what_if.into());
        let [in_likely, in_what_if] = pointers;
        let gives_r = self.detail.snapshot.serial.gives_r;
        let cuts = gives_r.then(|| self.detail.what_if.describe_cuts());
        let cuts = span(cuts.unwrap_or_default(), FAINT);

        let days = self.scene.board.settings.simulation.days;
        let likely = tables::scenarios(&self.results.forecast.outcomes, None);
        let title = format!("Likely: next {days} days, allowing for R to change");
        let lines = |width| table::lines(&likely, width, in_likely);
        Panel::new(title)
            .foot(cuts.clone())
            .text(buffer, likely_area, lines, 0);

        let source = self.detail.what_if.projection.source.label();
        let title = format!("What if R stays put ({source}): no forecast");
        let lines = |width| {
            let projected = match self.results.projected() {
                Ok(projected) => projected,
                Err(NoProjection::NoInterval) => return text::wrap(NO_INTERVAL, width, FAINT),
                Err(NoProjection::NoEstimate) => return text::wrap(NO_R, width, FAINT),
                Err(NoProjection::Fault(fault)) => return text::wrap(fault, width, CAUTION),
            };
            let what_if = tables::scenarios(&projected.outcomes, Some(projected.r));
            table::lines(&what_if, width, in_what_if)
        };
        Panel::new(title)
            .foot(cuts)
            .text(buffer, what_if_area, lines, 0);
    }

    fn beds(&self, buffer: &mut Buffer, area: Rect) {
        let board = self.scene.board;
        let pointer = self
            .shown
            .resource()
            .map_or(Pointer::Elsewhere, Pointer::At);
        let lines = |width| match board.surge.get(self.shown.scenario) {
            Some(demands) => table::lines(&tables::surge(demands), width, pointer),
            None => Vec::new(),
        };
        let scenario = self.likely().scenario.label();
        let panel = Panel::new(format!(
            "Beds and staff under the forecast, with {scenario}"
        ));
        panel.foot(surge_foot(board)).text(buffer, area, lines, 0);
    }
}

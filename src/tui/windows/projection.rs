//! Window 4: what is likely, what would happen if, and what either asks of hospitals.

use super::charts::{self, Fan};
use super::scene::{Scene, Window};
use crate::analysis::detail::{Detail, Results};
use crate::live::Board;
use crate::model::outlook::Outcome;
use crate::model::outlook::capacity::Demand;
use crate::model::outlook::projection::RSource;
use crate::model::series::{Cadence, shift};
use crate::output::chart::{Ink, Measure};
use crate::output::{tables, words};
use crate::tui::keys::Action;
use crate::tui::state::{State, motion, next_of};
use crate::tui::theme::{self, CAUTION, FAINT};
use crate::tui::widgets::layout::{Extent, FILL, Panel, columns, rows, when};
use crate::tui::widgets::table::{self, Pointer};
use crate::tui::widgets::text::{self, span};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;

pub const WINDOW: Window = Window {
    title: "Projection",
    short_title: "Projection",
    hints: &[
        ("j/k", "scenario"),
        ("h/l", "cursor"),
        ("L", "log scale"),
        ("+/-", "zoom"),
    ],
    draw: |buffer, area, scene| {
        scene.with_results(buffer, area, |buffer, detail, results| {
            Page {
                scene,
                detail,
                results,
            }
            .draw(buffer, area)
        })
    },
    on_action,
};

const KEYS: [(&str, &str); 6] = [
    ("t", "likely/what if"),
    ("v", "view"),
    ("o", "source of R"),
    ("c/C", "cut"),
    ("d/D", "start"),
    ("x", "above 1"),
];

/// The views that `v` goes through: daily, cumulative, then each resource.
const FIRST_RESOURCE: usize = 2;

/// By how many points a key changes a cut.
const CUT_STEP: f64 = 5.0;

fn on_action(state: &mut State, board: &Board, action: Action) -> bool {
    let (position, what_if) = (
        &mut state.positions[state.tab as usize],
        &mut state.focus.what_if,
    );
    match action {
        Action::Toggle => {
            (position.toggled, position.pane) =
                (!position.toggled, position.pane.min(FIRST_RESOURCE - 1))
        }
        Action::View => {
            position.pane =
                (position.pane + 1) % (FIRST_RESOURCE + board.settings.capacity.wanted().len())
        }
        Action::Source => {
            let given = Some(board.settings.what_if.projection.source)
                .filter(|source| matches!(source, RSource::Given(_)));
            let sources: Vec<RSource> = RSource::NAMED
                .iter()
                .map(|named| named.1)
                .chain(given)
                .collect();
            what_if.projection.source = next_of(&sources, what_if.projection.source);
            (position.toggled, position.pane) = (true, position.pane.min(FIRST_RESOURCE - 1));
        }
        Action::Cut(step) => {
            if what_if.cuts.is_empty() {
                what_if.cuts.push(0.0);
            }
            position.row = position.row.clamp(1, what_if.cuts.len());
            let cut = &mut what_if.cuts[position.row - 1];
            *cut = (*cut + CUT_STEP * step as f64).clamp(CUT_STEP, 100.0);
        }
        Action::Start(step) => {
            what_if.start_day = what_if
                .start_day
                .saturating_add_signed(step)
                .clamp(1, board.settings.simulation.days);
            position.row = position.row.max(1);
        }
        Action::Excess => {
            (what_if.excess_only, position.row) = (!what_if.excess_only, position.row.max(1))
        }
        Action::Row(step) => {
            position.row = position
                .row
                .saturating_add_signed(step)
                .min(what_if.cuts.len())
        }
        _ => return motion::move_cursor(state, board, action, true),
    }
    true
}

/// What must be said under any table of beds.
pub fn surge_foot(scene: &Scene) -> Line<'static> {
    let has_capacity = scene
        .board
        .surge
        .iter()
        .flatten()
        .any(|demand| demand.shortfall.is_some());
    let illustrative = scene
        .board
        .surge
        .iter()
        .flatten()
        .any(Demand::is_illustrative)
        .then_some("illustrative shares");
    Line::from(span(
        illustrative
            .into_iter()
            .chain((!has_capacity).then_some("--beds sets capacity"))
            .collect::<Vec<_>>()
            .join("; "),
        CAUTION,
    ))
}

struct Page<'a> {
    scene: &'a Scene<'a>,
    detail: &'a Detail,
    results: &'a Results,
}

impl Page<'_> {
    fn draw(&self, buffer: &mut Buffer, area: Rect) -> Extent {
        let position = self.scene.state.position();
        let resource = position.pane.checked_sub(FIRST_RESOURCE);
        let (is_tall, is_wide) = (area.height >= 32, area.width >= 150);
        let resources = self.scene.board.settings.capacity.wanted().len() as u16;
        let shows_beds = resources > 0 && (is_tall || resource.is_some());
        let notes = self.notes(area.width - 2, resource, !shows_beds);
        let totals_height = when(
            is_tall || resource.is_none(),
            self.results.forecast.outcomes.len() as u16 + 3,
        );
        let [charts, totals, beds, notes_area] = rows(
            area,
            [
                FILL,
                totals_height,
                when(shows_beds, resources + 3),
                notes.len() as u16,
            ],
        );
        text::lines(buffer, text::inset(notes_area), &notes);
        self.totals(buffer, totals);
        self.beds(buffer, beds, resource);
        let days = if is_wide && is_tall {
            let [main, side] = columns(charts, [area.width * 3 / 5, FILL]);
            let [upper, lower] = rows(side, [FILL, when(shows_beds, FILL)]);
            self.fan(buffer, upper, Measure::Cumulative);
            self.demand(buffer, lower, resource.unwrap_or(0));
            self.fan(buffer, main, Measure::Daily)
        } else if let Some(resource) = resource {
            self.demand(buffer, charts, resource);
            0
        } else {
            self.fan(
                buffer,
                charts,
                [Measure::Daily, Measure::Cumulative][position.pane],
            )
        };
        Extent {
            days,
            ..Extent::default()
        }
    }

    fn scenario(&self) -> usize {
        self.scene
            .state
            .position()
            .row
            .min(self.results.forecast.outcomes.len() - 1)
    }

    /// Whether the projection is shown in place of the forecast.
    fn is_what_if(&self) -> bool {
        self.scene.state.position().toggled && self.results.projected.is_some()
    }

    fn fan(&self, buffer: &mut Buffer, area: Rect, measure: Measure) -> usize {
        let (kind, outcomes, ink): (String, &[Outcome], Ink) = match self
            .results
            .projected
            .as_ref()
            .filter(|_| self.is_what_if())
        {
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
        let (shown, series) = (&outcomes[self.scenario()], &self.results.history.series);
        let measured = if measure == Measure::Daily {
            charts::per(series).to_lowercase()
        } else {
            "cumulative".into()
        };
        let title = format!("{kind}: {measured} cases with {}", shown.scenario.label());
        let ahead = shown.fan.daily.len();
        let past = self.scene.past(series, area.width, ahead);
        let dates = *past.start()..=shift(series.end(), ahead as i64);
        let fan = Fan {
            outcomes: [shown, &outcomes[0]],
            measure,
            ink,
        };
        self.scene.draw_figure(
            buffer,
            area,
            &self.scene.fan(title, &self.results.history, dates, fan),
        );
        charts::days(&past)
    }

    fn demand(&self, buffer: &mut Buffer, area: Rect, resource: usize) {
        let under = |scenario: usize| self.scene.board.surge.get(scenario)?.get(resource);
        let Some((demand, baseline)) = under(self.scenario()).zip(under(0)) else {
            return;
        };
        let outcome = &self.results.forecast.outcomes[self.scenario()];
        self.scene.draw_figure(
            buffer,
            area,
            &self.scene.demand(self.detail, outcome, [demand, baseline]),
        );
    }

    fn totals(&self, buffer: &mut Buffer, area: Rect) {
        // A narrow screen shows only the table that goes with the chart.
        let [likely, what_if] = columns(
            area,
            [false, true]
                .map(|is_what_if| when(area.width >= 100 || is_what_if == self.is_what_if(), FILL)),
        );
        let pointer = |is_active: bool| {
            if is_active {
                Pointer::At(self.scenario())
            } else {
                Pointer::Elsewhere
            }
        };
        let days = self.scene.board.settings.simulation.days;
        let cuts = span(self.detail.what_if.describe_cuts(), FAINT);
        let forecast = |width| {
            table::lines(
                &tables::scenarios(&self.results.forecast.outcomes, None),
                width,
                pointer(!self.is_what_if()),
            )
        };
        Panel::new(format!(
            "Likely: next {days} days, allowing for R to change"
        ))
        .foot(cuts.clone())
        .text(buffer, likely, forecast, 0);
        let source = self.detail.what_if.projection.source.label();
        let projection = |width| match &self.results.projected {
            Some(projected) => table::lines(
                &tables::scenarios(&projected.outcomes, Some(projected.r)),
                width,
                pointer(self.is_what_if()),
            ),
            None => text::wrap(
                "This source has no R for this region. o picks another.",
                width,
                FAINT,
            ),
        };
        Panel::new(format!("What if R stays put ({source}): no forecast"))
            .foot(cuts)
            .text(buffer, what_if, projection, 0);
    }

    fn beds(&self, buffer: &mut Buffer, area: Rect, chosen: Option<usize>) {
        let board = self.scene.board;
        let lines = |width| {
            board.surge.get(self.scenario()).map(|demands| {
                table::lines(
                    &tables::surge(demands),
                    width,
                    chosen.map_or(Pointer::Elsewhere, Pointer::At),
                )
            })
        };
        let title = format!(
            "Beds and staff under the forecast, with {}",
            self.results.forecast.outcomes[self.scenario()]
                .scenario
                .label()
        );
        Panel::new(title).foot(surge_foot(self.scene)).text(
            buffer,
            area,
            |width| lines(width).unwrap_or_default(),
            0,
        );
    }

    /// The lines under the tables: cautions, the track record, beds in brief where their table is hidden, and the keys.
    fn notes(&self, width: u16, resource: Option<usize>, with_beds: bool) -> Vec<Line<'static>> {
        let board = self.scene.board;
        let mut lines = Vec::new();
        let projected = self
            .results
            .projected
            .as_ref()
            .filter(|_| self.is_what_if() || width >= 98);
        let reconstructed = (self.results.history.series.cadence() == Cadence::Weekly)
            .then(|| "its days are reconstructed from weekly totals".to_owned());
        let caution = projected.and_then(|projected| projected.caution().or(reconstructed));
        lines.extend(caution.iter().flat_map(|caution| {
            text::wrap_within(&format!("What if: {caution}."), width, 2, CAUTION)
        }));
        if !self.is_what_if() && resource.is_none() {
            lines.extend(text::wrap_within(
                &self.results.forecast.basis,
                width,
                1,
                FAINT,
            ));
        }
        let demands = board
            .surge
            .get(self.scenario())
            .map_or(&[][..], Vec::as_slice);
        let charted = resource.and_then(|position| demands.get(position));
        let record = board.track_record.as_ref().map_or(
            "Track record: being worked out…".into(),
            |record| {
                charted
                    .and_then(|demand| record.patients_sentence(demand.resource))
                    .unwrap_or_else(|| record.sentence())
            },
        );
        lines.extend(text::wrap_within(&record, width, 1, Style::new()));
        // A wide screen draws the first resource beside the cases.
        let beside = demands
            .first()
            .filter(|_| resource.is_none() && !with_beds)
            .zip(board.track_record.as_ref());
        let patients =
            beside.and_then(|(demand, record)| record.patients_sentence(demand.resource));
        lines.extend(
            patients
                .iter()
                .flat_map(|record| text::wrap_within(record, width, 1, Style::new())),
        );
        if let Some(first) = demands.first().filter(|_| with_beds) {
            let peak = format!(
                "{} peak at {}; v shows them.",
                first.resource.label(),
                words::spread(&first.peak)
            );
            let warning = |demand: &Demand| {
                Some(span(
                    words::running_out(demand)?,
                    theme::shortfall(demand.shortfall),
                ))
            };
            lines.push(Line::from(
                Demand::tightest(demands)
                    .and_then(warning)
                    .unwrap_or(span(peak, FAINT)),
            ));
        } else if board.settings.capacity.wanted().is_empty() {
            lines.push(Line::from(span(
                "For beds, give a capacity (--beds) or the file's patients (--in-use).",
                FAINT,
            )));
        }
        lines.push(text::hints(&KEYS));
        lines
    }
}

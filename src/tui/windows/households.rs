//! Window 6: how severe spread within households is.

use super::{Scene, Window};
use crate::live::Role;
use crate::model::household::{Group, Severity, Survey};
use crate::output::chart::Chart;
use crate::output::tables::{self, Table};
use crate::output::words;
use crate::tui::state::Extent;
use crate::tui::theme::{self, ACCENT, CAUTION, CHOSEN, FAINT, STRONG};
use crate::tui::update;
use crate::tui::widgets::layout::{FILL, Panel, columns, rows, when};
use crate::tui::widgets::text::{self, span};
use crate::tui::widgets::{plot, table};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

pub const WINDOW: Window = Window {
    title: "Households",
    hints: &[("j/k", "scroll")],
    draw,
    on_action: |state, _, action| update::move_row(state, action),
};

const SWEEP_WIDTH: u16 = 62;

const ADVICE: &str = "Add --households FILE, a survey with a row for each household: its size, its primary cases and \
                      its secondary cases.";

fn draw(buffer: &mut Buffer, area: Rect, scene: &Scene) -> Extent {
    let Some(households) = &scene.board.households else {
        return scene.explain_absence(buffer, area, Role::Households, ADVICE);
    };
    let (survey, scroll) = (&households.survey, scene.state.position().row);
    let summary = |width| summary(&survey.whole, scene.board.settings.population, width);
    let sweep = |width| table::lines(&tables::sweep(&survey.whole), width, None);
    if area.width < 116 || area.height < 28 {
        let all = |width| {
            [
                summary(width),
                breakdown(survey, width),
                section("If this share of the exposed were infected", &tables::sweep(&survey.whole), width),
            ]
            .concat()
        };
        return Panel::new("Spread within households").text(buffer, area, all, scroll);
    }
    // The sweep's table joins the top row where there is room, and leaves the whole width to its chart.
    let is_very_wide = area.width >= 190;
    let across = |area| columns(area, [FILL, FILL, when(is_very_wide, SWEEP_WIDTH)]);
    let (summary, breakdown) = (summary(across(area)[0].width - 4), breakdown(survey, across(area)[1].width - 4));
    let tallest = summary.len().max(breakdown.len().saturating_sub(1)).min(usize::from(area.height) - 14) as u16;
    let [top, bottom] = rows(area, [tallest + 2, FILL]);
    let [left, right, beside] = across(top);
    Panel::new("Spread within households").text(buffer, left, |_| summary, 0);
    let [below, chart] = columns(bottom, [when(!is_very_wide, SWEEP_WIDTH), FILL]);
    let sweep_area = if is_very_wide { beside } else { below };
    Panel::new("If this share of the exposed were infected").text(buffer, sweep_area, sweep, 0);
    let legend = vec![
        span("━ ", ACCENT),
        span("J  ", FAINT),
        span(format!("{} ", plot::marker(0)), CAUTION),
        span("H  ", FAINT),
        span("┊ this survey", FAINT),
    ];
    let inner = Panel::new("J and H by the percentage infected").foot(legend).draw(buffer, chart);
    plot::draw(
        buffer,
        inner,
        &Chart::sweep(survey.whole.totals),
        Some(survey.whole.totals.indices().efficacy.round() as usize),
    );
    let or_none = |lines: Vec<Line<'static>>| {
        if lines.is_empty() {
            vec![Line::from(span("No ages or groups in the file, and no response left out.", FAINT))]
        } else {
            lines[1..].to_vec()
        }
    };
    Panel::new("Who, where, and what was left out").text(buffer, right, |_| or_none(breakdown), scroll)
}

/// The chance of each class, in words.
pub fn chances(group: &Group, width: u16) -> Vec<Line<'static>> {
    words::class_chances(group)
        .map(|chances| text::wrap(&format!("Chances: {chances}"), width, FAINT))
        .unwrap_or_default()
}

/// The class on its scale, and the indices.
fn summary(whole: &Group, population: Option<f64>, width: u16) -> Vec<Line<'static>> {
    let class = whole.totals.indices().severity();
    let step = |each: Severity| {
        if each == class {
            span(format!(" ▸ {} ", each.name().to_uppercase()), theme::severity(class).patch(CHOSEN))
        } else {
            span(format!(" {} ", each.name()), FAINT)
        }
    };
    let mut lines =
        vec![Severity::ALL.into_iter().flat_map(|each| [span("──", FAINT), step(each)]).skip(1).collect::<Line>()];
    lines.extend(text::wrap("Mild: H over 0.1%. Moderate: over 0.5%. Severe: H over 1% and J over 50%.", width, FAINT));
    lines.extend(chances(whole, width));
    lines.push(Line::default());
    lines.extend(table::lines(&tables::indices(whole), width, None));
    lines.push(Line::default());
    lines.extend(text::wrap(&words::household_sums(whole), width, Style::new()));
    lines.extend(
        words::household_remarks(whole, population).iter().flat_map(|remark| text::wrap(remark, width, CAUTION)),
    );
    lines
}

fn breakdown(survey: &Survey, width: u16) -> Vec<Line<'static>> {
    let parts = [
        ("Secondary cases by age", tables::ages(survey)),
        ("Responses left out", tables::exclusions(survey)),
        ("By group", tables::groups(survey)),
    ];
    parts.iter().flat_map(|(title, part)| section(title, part, width)).collect()
}

/// A table under a blank line and a title; nothing if it is empty.
fn section(title: &str, part: &Table, width: u16) -> Vec<Line<'static>> {
    if part.rows.is_empty() {
        return Vec::new();
    }
    [vec![Line::default(), Line::from(Span::styled(title.to_owned(), STRONG))], table::lines(part, width, None)]
        .concat()
}

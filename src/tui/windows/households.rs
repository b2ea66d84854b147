//! Window 6: how severe spread within households is.

use super::scene::{Scene, Window};
use crate::live::FileRole;
use crate::model::household::{HouseholdGroup, Severity, Survey};
use crate::output::chart::{self};
use crate::output::tables::{self, DisplayTable};
use crate::output::words;
use crate::tui::state::motion;
use crate::tui::theme::{self, CAUTION, CHOSEN, FAINT, STRONG};
use crate::tui::widgets::layout::{Extent, FILL, Panel, columns, rows, when};
use crate::tui::widgets::plot::Plot;
use crate::tui::widgets::table;
use crate::tui::widgets::text::{self, span};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

pub const WINDOW: Window = Window {
    title: "Households",
    short_title: "Households",
    hints: &[("j/k", "scroll")],
    draw,
    on_action: |state, _, action| motion::move_row(state, action),
};

/// The columns from which the chart stands beside the words, which then take so many; and from
/// which it stands below them.
const WIDE: u16 = 130;
const WORDS_WIDTH: u16 = 80;
const WALL: u16 = 210;

const SWEEP_TITLE: &str = "Had more or fewer of the contacts fallen ill";

const CLASSES: &str = "Mild from a reach (H) of 0.1%, moderate from 0.5%, severe from 1% with a risk ratio (J) over 50%.";

const ADVICE: &str = "Add --households FILE, a survey with a row for each household: its size, its primary cases and \
                      its secondary cases.";

fn draw(buffer: &mut Buffer, area: Rect, scene: &Scene) -> Extent {
    let Some(households) = &scene.board.households else {
        return scene.explain_absence(buffer, area, FileRole::Households, ADVICE);
    };
    let survey = &households.survey;
    let scroll = scene.state.position().row;
    let population = scene.board.settings.population;
    let sweep = tables::sweep(&survey.whole);
    if area.width < WALL {
        let [words, chart] = columns(
            area,
            [
                FILL,
                when(area.width >= WIDE, area.width - WORDS_WIDTH.min(area.width)),
            ],
        );
        draw_chart(buffer, chart, scene, &survey.whole);
        let all = |width| {
            [
                summary(&survey.whole, population, width),
                breakdown(survey, width),
                section(SWEEP_TITLE, &sweep, width),
            ]
            .concat()
        };
        return Panel::new("Spread within households").text(buffer, words, all, scroll);
    }
    let across = |area| columns(area, [FILL, FILL, FILL]);
    let width = across(area)[0].width - 4;
    let summary = summary(&survey.whole, population, width);
    let mut breakdown = breakdown(survey, width)
        .into_iter()
        .skip(1)
        .collect::<Vec<_>>();
    if breakdown.is_empty() {
        breakdown.push(Line::from(span(
            "No ages or groups in the file, and no response left out.",
            FAINT,
        )));
    }
    let tallest = summary
        .len()
        .max(breakdown.len())
        .min(usize::from(area.height) * 2 / 3) as u16;
    let [top, chart] = rows(area, [tallest + 2, FILL]);
    let [left, middle, right] = across(top);
    draw_chart(buffer, chart, scene, &survey.whole);
    Panel::new("Spread within households").text(buffer, left, |_| summary, 0);
    Panel::new(SWEEP_TITLE).text(buffer, right, |width| table::plain(&sweep, width), 0);
    Panel::new("Who, where, and what was left out").text(buffer, middle, |_| breakdown, scroll)
}

fn draw_chart(buffer: &mut Buffer, area: Rect, scene: &Scene, whole: &HouseholdGroup) {
    let chart = chart::sweep(whole.totals);
    let contacts_ill = whole.totals.indices().efficacy.round() as usize;
    let plot = Plot::new(&chart, scene.state.look).cursor(Some(contacts_ill));
    let panel = Panel::new("The indices by the percentage of contacts ill")
        .foot(span("┊ this survey", FAINT));
    let inner = panel.draw(buffer, area);
    let margin = plot.room_for_names();
    plot.margin(margin).draw(buffer, inner);
}

/// The chance of each class, in words.
pub fn chances(group: &HouseholdGroup, width: u16) -> Vec<Line<'static>> {
    words::class_chances(group)
        .map(|chances| text::wrap(&format!("Chances: {chances}"), width, FAINT))
        .unwrap_or_default()
}

/// The class on its scale, and the indices.
fn summary(whole: &HouseholdGroup, population: Option<f64>, width: u16) -> Vec<Line<'static>> {
    let class = whole.totals.indices().severity();
    let step = |each: Severity| {
        if each == class {
            span(
                format!(" ▸ {} ", each.name().to_uppercase()),
                theme::severity(class).patch(CHOSEN),
            )
        } else {
            span(format!(" {} ", each.name()), FAINT)
        }
    };
    let mut lines = vec![
        Severity::ALL
            .into_iter()
            .flat_map(|each| [span("──", FAINT), step(each)])
            .skip(1)
            .collect::<Line>(),
    ];
    lines.extend(text::wrap(CLASSES, width, FAINT));
    lines.extend(chances(whole, width));
    lines.push(Line::default());
    lines.extend(table::plain(&tables::indices(whole), width));
    lines.push(Line::default());
    lines.extend(text::wrap(
        &words::household_sums(whole),
        width,
        Style::new(),
    ));
    lines.extend(
        words::household_remarks(whole, population)
            .iter()
            .flat_map(|remark| text::wrap(remark, width, CAUTION)),
    );
    lines
}

fn breakdown(survey: &Survey, width: u16) -> Vec<Line<'static>> {
    let parts = [
        ("Secondary cases by age", tables::ages(survey)),
        ("Responses left out", tables::exclusions(survey)),
        ("By group", tables::groups(survey)),
    ];
    parts
        .iter()
        .flat_map(|(title, part)| section(title, part, width))
        .collect()
}

/// A table under a blank line and a title; nothing if it is empty.
fn section(title: &str, part: &DisplayTable, width: u16) -> Vec<Line<'static>> {
    if part.rows.is_empty() {
        return Vec::new();
    }
    [
        vec![
            Line::default(),
            Line::from(Span::styled(title.to_owned(), STRONG)),
        ],
        table::plain(part, width),
    ]
    .concat()
}

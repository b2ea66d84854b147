//! The curve and the account that a reading gives.

use crate::analysis::preview::{Preview, PreviewOutcome};
use crate::input::cases::{ALL, Region};
use crate::model::series::Cadence;
use crate::output::chart::{self};
use crate::text::{capitalised, counted, of_disease};
use crate::tui::theme::{FAINT, Look};
use crate::tui::widgets::layout::{FILL, Panel, rows};
use crate::tui::widgets::plot::Plot;
use crate::tui::widgets::text::{self, span};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

/// The most lines that the account takes.
const ACCOUNT_LINES: usize = 3;

/// Draws what comes of the reading, or advice if nothing does.
pub fn draw(buffer: &mut Buffer, area: Rect, preview: &Preview, look: Look) {
    match &preview.outcome {
        Ok(outcome) => draw_curve(buffer, area, outcome, look),
        Err(_) => draw_advice(buffer, area),
    }
}

fn draw_advice(buffer: &mut Buffer, area: Rect) {
    let advice = "Mark the date with d and the count with c, or set each row to be a case.";
    let lines = |width| text::wrap(advice, width, FAINT);
    Panel::new("Not read yet").text(buffer, area, lines, 0);
}

fn draw_curve(buffer: &mut Buffer, area: Rect, outcome: &PreviewOutcome, look: Look) {
    let data = &outcome.data;
    let mut regions = data.regions.iter();
    let Some((region, series)) = regions.find_map(|region| Some((region, region.series()?))) else {
        return;
    };
    let leaves = data.regions.iter().filter(|region| !region.is_parent);
    let (_, last) = data.span;
    let extent = format!("{}, to {last}", counted(leaves.count(), "region"));
    let panel = Panel::new(of_disease(
        data.disease.as_deref(),
        &title(region, data.cadence),
    ))
    .foot(span(extent, FAINT));
    let inner = panel.draw(buffer, area);
    let account = text::wrap_within(&outcome.account, inner.width, ACCOUNT_LINES, Style::new());
    let [chart_area, account_area] = rows(inner, [FILL, account.len() as u16]);
    Plot::new(&chart::whole_series(series), look).draw(buffer, chart_area);
    text::lines(buffer, account_area, &account);
}

fn title(region: &Region, cadence: Cadence) -> String {
    let period = if cadence == Cadence::Weekly {
        "week"
    } else {
        "day"
    };
    if region.name == ALL {
        format!("{} by {period}", capitalised(region.unit().name()))
    } else {
        format!("{}: {} by {period}", region.name, region.unit().name())
    }
}

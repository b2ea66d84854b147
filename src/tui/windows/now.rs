//! The overview's first panel: is it growing, how sure are we, what is coming, and can the data be trusted.

use super::Scene;
use crate::analysis::detail::{Detail, History};
use crate::analysis::settings::WINDOWS;
use crate::analysis::status::Figures;
use crate::model::rt::{Estimate, Method, Trend, doubling_days};
use crate::output::chart::Ink;
use crate::output::words;
use crate::tui::theme::{self, ACCENT, CAUTION, DANGER, FAINT, STRONG};
use crate::tui::widgets::sparkline;
use crate::tui::widgets::text::{self, span};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

/// `left`, then whatever `right` makes of the columns that remain of `width`, at the right edge.
fn with_right(mut left: Vec<Span<'static>>, width: u16, right: impl FnOnce(usize) -> Span<'static>) -> Line<'static> {
    let room = usize::from(width).saturating_sub(left.iter().map(Span::width).sum());
    let right = right(room.saturating_sub(2));
    if right.width() < room {
        left.extend([Span::raw(" ".repeat(room - right.width())), right]);
    }
    Line::from(left)
}

/// The panel's lines, most important first.
pub fn lines(scene: &Scene, detail: &Detail, history: &History, width: u16) -> Vec<Line<'static>> {
    let Ok(figures) = &detail.status.figures else { return Vec::new() };
    let curve = history.curve(scene.state.method, scene.state.span);
    let latest = curve.estimates.last().filter(|estimate| estimate.date == figures.date);
    let trend = Trend::of(&history.series, latest);
    let estimate = latest.filter(|_| trend != Trend::NotEstimated);
    let (symbol, _, style) = theme::trend(trend);
    let chance = estimate.map(|estimate| format!("P(R>1) {}", words::chance(estimate.p_above_1))).unwrap_or_default();
    let mut lines = vec![with_right(
        vec![span(format!("{symbol} {}", trend.name().to_uppercase()), style.patch(STRONG))],
        width,
        |_| span(chance, Style::new()),
    )];
    match estimate {
        Some(estimate) => {
            let recent =
                curve.estimates.iter().rev().take_while(|earlier| (estimate.date - earlier.date).num_days() < 56);
            let mut values: Vec<f64> =
                recent.map(|earlier| if earlier.is_doubtful() { f64::NAN } else { earlier.median }).collect();
            values.reverse();
            lines.push(with_right(vec![span("R_t ", FAINT), span(words::estimate(estimate), STRONG)], width, |room| {
                span(sparkline::r(&values, room.min(28)), ACCENT)
            }));
            let pace = doubling_days(&history.series, estimate.median, &detail.snapshot.serial.interval)
                .filter(|_| trend.direction() != 0 && !figures.is_turning);
            lines.push(Line::from(
                pace.map_or(if trend.direction() == 0 { "No clear growth or decline" } else { "" }.into(), |days| {
                    format!("Cases {}", words::doubling(days))
                }),
            ));
        }
        None => lines.extend(text::wrap(
            &format!("No R_t: {}", latest.and_then(|latest| latest.doubts.reason()).unwrap_or("too few days or cases")),
            width,
            FAINT,
        )),
    }
    lines.retain(|line| line.width() > 0);
    lines.push(cori(history, scene.state.span));
    lines.extend(counts(figures, width));
    let short = scene.board.surge.first().into_iter().flatten().filter_map(words::running_out);
    lines.extend(short.flat_map(|warning| text::wrap(&warning, width, DANGER)));
    let cautions =
        words::cautions(detail).into_iter().filter(|caution| estimate.is_some() || !caution.starts_with("R_t"));
    lines.extend(cautions.flat_map(|caution| text::wrap(&caution, width, CAUTION)));
    lines
}

/// Cori's mean over each window, the chosen one in bold and doubtful ones marked.
fn cori(history: &History, chosen: usize) -> Line<'static> {
    let one = |window: usize| {
        let latest = history.curve(Method::CORI, window).estimates.last();
        let is_doubtful = latest.is_none_or(Estimate::is_doubtful);
        let figure =
            latest.map_or("-".into(), |estimate| format!("{:.2}{}", estimate.mean, if is_doubtful { "?" } else { "" }));
        [
            span(format!(" {}{window} d ", if window == chosen { "▸" } else { " " }), FAINT),
            span(
                figure,
                if is_doubtful {
                    FAINT
                } else if window == chosen {
                    STRONG
                } else {
                    Style::new()
                },
            ),
        ]
    };
    std::iter::once(span("Cori", FAINT)).chain(WINDOWS.into_iter().flat_map(one)).collect()
}

fn counts(figures: &Figures, width: u16) -> Vec<Line<'static>> {
    let change = Span::raw(figures.change.map_or(String::new(), |change| format!(", {}", words::change(change))));
    let mut week = vec![span("Last 7 days ", FAINT), span(words::brief(figures.week), STRONG)];
    let mut likely = Vec::new();
    match figures.still_to_change() {
        Some(nowcast) => {
            week.push(Span::raw(" so far,"));
            likely.push(Line::from(vec![Span::raw("  likely "), span(words::spread(nowcast), STRONG), change]));
        }
        None => week.push(change),
    }
    let trail = |room: usize| span(sparkline::cases(&figures.recent_cases, room.min(28)), theme::ink(Ink::Observed));
    let next =
        figures.next_week.map(|week| Line::from(vec![span("Next 7 days ", FAINT), Span::raw(words::spread(&week))]));
    let positive = figures.positivity.map(|found| Line::from(words::positivity(&found)));
    std::iter::once(with_right(week, width, trail)).chain(likely).chain(next).chain(positive).collect()
}

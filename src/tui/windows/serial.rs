//! Window 5: which distribution fits the traced pairs, and which serial interval is in use.

use super::scene::{Scene, Window};
use crate::analysis::pairs::Pairs;
use crate::analysis::settings::FitChoice;
use crate::live::{Board, Role};
use crate::output::chart::Chart;
use crate::output::{tables, words};
use crate::tui::keys::Action;
use crate::tui::state::{State, motion};
use crate::tui::theme::{CAUTION, FAINT};
use crate::tui::widgets::layout::{Extent, FILL, Panel, columns, rows, when};
use crate::tui::widgets::plot::Plot;
use crate::tui::widgets::table::{self, Pointer};
use crate::tui::widgets::text::{self, span};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;

pub const WINDOW: Window = Window {
    title: "Serial interval",
    short_title: "Serial",
    hints: &[("Enter", "use fit"), ("j/k", "choose")],
    draw,
    on_action,
};

const ADVICE: &str = "Add --pairs FILE, a file of traced infector-infectee pairs, to fit distributions and to use \
                      your own serial interval.";

fn on_action(state: &mut State, board: &Board, action: Action) -> bool {
    let Some(fits) = board
        .pairs
        .as_ref()
        .map(|pairs| &pairs.fits.ranked)
        .filter(|fits| !fits.is_empty())
    else {
        return false;
    };
    state.extent.last_row = Some(fits.len() - 1);
    if action == Action::Open {
        let family = fits[state.position().row.min(fits.len() - 1)].family;
        state.focus.fit =
            (board.serial.family != Some(family)).then_some(FitChoice::Family(family));
    }
    action == Action::Open || motion::move_row(state, action)
}

fn draw(buffer: &mut Buffer, area: Rect, scene: &Scene) -> Extent {
    let Some(pairs) = &scene.board.pairs else {
        let [advice, chart] = rows(area, [(area.height / 4).clamp(4, 5), FILL]);
        weights(buffer, chart, scene);
        return scene.explain_absence(buffer, advice, Role::Pairs, ADVICE);
    };
    let (fits, sample) = (&pairs.fits, &pairs.fits.intervals);
    let chosen = scene
        .state
        .position()
        .row
        .min(fits.ranked.len().saturating_sub(1));
    let mut fit_table = tables::fits(fits);
    if let Some(row) = fits
        .ranked
        .iter()
        .position(|fit| Some(fit.family) == scene.board.serial.family)
    {
        fit_table.rows[row][0] += " *";
    }
    let notes = notes(pairs, area.width - 2, area.height >= 28);
    let [top, charts, notes_area] = rows(
        area,
        [fit_table.rows.len() as u16 + 3, FILL, notes.len() as u16],
    );
    let title = format!(
        "Fits to {} pairs (mean {:.2} days, SD {:.2}); lower AIC is better",
        sample.count, sample.mean, sample.sd
    );
    let foot = if scene.board.serial.family.is_some() {
        "* drives every estimate; Enter on it undoes that"
    } else {
        "Enter makes a fit drive every estimate"
    };
    Panel::new(title).foot(span(foot, FAINT)).text(
        buffer,
        top,
        |width| table::lines(&fit_table, width, Pointer::At(chosen)),
        0,
    );

    let [histogram, in_use] = columns(charts, [FILL, when(area.width >= 150, area.width * 2 / 5)]);
    let fit = fits.ranked.get(chosen);
    let parameters = fit.map(|fit| {
        format!(
            "{}: {}",
            fit.family.label(),
            words::parameters(&fit.parameters())
        )
    });
    let panel = Panel::new("Pairs by days between onsets")
        .foot(span(parameters.unwrap_or_default(), FAINT));
    let inner = panel.draw(buffer, histogram);
    Plot::new(&Chart::histogram(sample, fit), scene.state.look).draw(buffer, inner);
    weights(buffer, in_use, scene);
    text::lines(buffer, text::inset(notes_area), &notes);
    Extent {
        last_row: Some(fits.ranked.len().saturating_sub(1)),
        page: 5,
        days: 0,
    }
}

fn weights(buffer: &mut Buffer, area: Rect, scene: &Scene) {
    let serial = &scene.board.serial;
    let inner = Panel::new(format!("In use: mean {}", serial.describe()))
        .foot(span("percent of intervals, by days", FAINT))
        .draw(buffer, area);
    Plot::new(&Chart::weights(&serial.interval), scene.state.look).draw(buffer, inner);
}

/// What bears on the fits: every note where there is room, else the shift and the sampler in brief.
fn notes(pairs: &Pairs, width: u16, is_roomy: bool) -> Vec<Line<'static>> {
    if is_roomy {
        return pairs
            .notes
            .iter()
            .flat_map(|note| {
                text::wrap(
                    &note.text,
                    width,
                    if note.warning { CAUTION } else { FAINT },
                )
            })
            .take(8)
            .collect();
    }
    let sample = &pairs.fits.intervals;
    let shift = (sample.shift > 0.0).then(|| {
        format!(
            "{} zero or negative intervals kept, by shifting all {} days to fit.",
            sample.not_positive(),
            sample.shift
        )
    });
    let sampler = pairs.posterior.as_ref().map(|posterior| {
        format!(
            "Posterior mean {}; acceptance {:.0}%, R-hat {:.3}.",
            words::interval(posterior.summary()[0], 2),
            100.0 * posterior.acceptance,
            posterior.r_hat
        )
    });
    shift
        .into_iter()
        .chain(sampler)
        .map(|note| Line::from(span(note, Style::new())))
        .collect()
}

//! Window 5: which distribution fits the traced pairs or a line list's delays, and which serial
//! interval is in use.

use super::scene::{Scene, Window};
use crate::analysis::delays::FittedDelay;
use crate::analysis::pairs::Pairs;
use crate::analysis::settings::FitChoice;
use crate::input::Notes;
use crate::live::{Board, FileRole};
use crate::model::serial::fit::FitTable;
use crate::model::serial::pairs::Intervals;
use crate::output::chart::{self};
use crate::output::tables::DisplayTable;
use crate::output::{tables, words};
use crate::text::{capitalised, counted};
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
    hints: &[("Enter", "use fit"), ("v", "next delay"), ("j/k", "choose")],
    draw,
    on_action,
};

/// The rows from which every note is shown, in at most so many lines.
const TALL: u16 = 28;
const MOST_NOTE_LINES: usize = 8;

/// The columns from which the interval in use is drawn beside the pairs.
const WIDE: u16 = 150;

const ADVICE: &str = "Add --pairs FILE, a file of traced infector-infectee pairs, to fit \
                      distributions and to use your own serial interval.";

/// What one view is of.
#[derive(Clone, Copy)]
enum FitView<'a> {
    /// The serial interval, with any pairs.
    Serial(Option<&'a Pairs>),
    Delay(&'a FittedDelay),
}

impl<'a> FitView<'a> {
    /// The one that `state` shows of `board`, and the one that comes next if there is another.
    fn shown(state: &State, board: &'a Board) -> (Self, Option<Self>) {
        let delays = board
            .outbreak
            .iter()
            .flat_map(|outbreak| &outbreak.delays.others);
        let all: Vec<Self> = std::iter::once(Self::Serial(board.any_pairs()))
            .chain(delays.map(Self::Delay))
            .collect();
        let at = state.position().pane % all.len();
        (all[at], (all.len() > 1).then(|| all[(at + 1) % all.len()]))
    }

    fn fits(self) -> Option<(&'a FitTable, &'a Notes)> {
        match self {
            Self::Serial(pairs) => pairs.map(|pairs| (&pairs.fits, &pairs.notes)),
            Self::Delay(delay) => Some((&delay.fits, &delay.notes)),
        }
    }

    fn name(self) -> String {
        match self {
            Self::Serial(_) => "serial interval".into(),
            Self::Delay(fitted) => fitted.delay.label(),
        }
    }

    /// Whether a fit to it can drive the estimates. Each of several diseases keeps its own interval.
    fn can_drive(self, board: &Board) -> bool {
        matches!(self, Self::Serial(_)) && board.bulletin.is_none()
    }
}

fn on_action(state: &mut State, board: &Board, action: Action) -> bool {
    if action == Action::View {
        let position = state.position_mut();
        (position.pane, position.row) = (position.pane.wrapping_add(1), 0);
        return true;
    }
    let (subject, _) = FitView::shown(state, board);
    let Some(fits) = subject
        .fits()
        .map(|(fits, _)| &fits.ranked)
        .filter(|fits| !fits.is_empty())
    else {
        return false;
    };
    state.extent.last_row = Some(fits.len() - 1);
    if action == Action::Open && subject.can_drive(board) {
        let family = fits[state.position().row.min(fits.len() - 1)].family;
        state.focus.fit =
            (board.serial.family != Some(family)).then_some(FitChoice::Family(family));
    }
    action == Action::Open || motion::move_row(state, action)
}

fn draw(buffer: &mut Buffer, area: Rect, scene: &Scene) -> Extent {
    let (subject, next) = FitView::shown(scene.state, scene.board);
    let next = next.map(|next| format!("v: {}", next.name()));
    let Some((table, notes)) = subject.fits() else {
        let [top, chart] = rows(area, [(area.height / 4).clamp(4, 6), FILL]);
        weights(buffer, chart, scene);
        return scene.explain_absence(buffer, top, FileRole::Pairs, &advice(scene.board, next));
    };
    let last_row = table.ranked.len().saturating_sub(1);
    let chosen = scene.state.position().row.min(last_row);
    let notes = match subject {
        FitView::Serial(Some(pairs)) if area.height < TALL => brief_notes(pairs, area.width - 2),
        _ => all_notes(notes, area.width - 2),
    };
    let families = table.ranked.len() + table.failed.len();
    let [top, charts, notes_area] = rows(area, [families as u16 + 3, FILL, notes.len() as u16]);
    let in_use_width = when(
        area.width >= WIDE && matches!(subject, FitView::Serial(_)),
        area.width * 2 / 5,
    );
    let [histogram_area, in_use] = columns(charts, [FILL, in_use_width]);
    let (panel, cells) = fits(scene.board, subject, table, next);
    panel.text(
        buffer,
        top,
        |width| table::lines(&cells, width, Pointer::At(chosen)),
        0,
    );
    let title = match subject {
        FitView::Serial(_) => "Pairs by days between onsets".into(),
        FitView::Delay(_) => format!("Cases by days from {}", subject.name()),
    };
    histogram(buffer, histogram_area, scene, title, table, chosen);
    weights(buffer, in_use, scene);
    text::lines(buffer, text::inset(notes_area), &notes);
    Extent {
        last_row: Some(last_row),
        page: families,
        days: 0,
    }
}

/// Why there are no pairs, and which view comes `next`.
fn advice(board: &Board, next: Option<String>) -> String {
    let complaint = board
        .outbreak
        .as_ref()
        .and_then(|outbreak| outbreak.delays.complaint.as_ref());
    let why = complaint.map_or(ADVICE.into(), |cause| {
        format!("The file's links give no serial interval: {cause}.")
    });
    why + &next.map_or(String::new(), |next| format!(" ({next})"))
}

/// The table of `fits` to `subject`, and its panel, which says what comes `next`.
fn fits(
    board: &Board,
    subject: FitView,
    fits: &FitTable,
    next: Option<String>,
) -> (Panel, DisplayTable) {
    let mut table = tables::fits(fits);
    let mut offer = subject
        .can_drive(board)
        .then_some("Enter makes a fit drive every estimate");
    if offer.is_some()
        && let Some(row) = fits
            .ranked
            .iter()
            .position(|fit| Some(fit.family) == board.serial.family)
    {
        table.rows[row][0] += " *";
        offer = Some("* drives every estimate; Enter on it undoes that");
    }
    let foot: Vec<&str> = offer.into_iter().chain(next.as_deref()).collect();
    let Intervals {
        count, mean, sd, ..
    } = fits.intervals;
    let title = match subject {
        FitView::Serial(_) => format!("Fits to {count} pairs (mean {mean:.2} days, SD {sd:.2})"),
        FitView::Delay(_) => format!(
            "{}: fits to {}",
            capitalised(&subject.name()),
            counted(count, "case")
        ),
    };
    (
        Panel::new(title + "; lower AIC is better").foot(span(foot.join("; "), FAINT)),
        table,
    )
}

fn histogram(
    buffer: &mut Buffer,
    area: Rect,
    scene: &Scene,
    title: String,
    fits: &FitTable,
    chosen: usize,
) {
    let fit = fits.ranked.get(chosen);
    let mut panel = Panel::new(title);
    if let Some(fit) = fit {
        let parameters = words::parameters(&fit.parameters());
        panel = panel.foot(span(format!("{}: {parameters}", fit.family.label()), FAINT));
    }
    let inner = panel.draw(buffer, area);
    Plot::new(&chart::histogram(&fits.intervals, fit), scene.state.look).draw(buffer, inner);
}

fn weights(buffer: &mut Buffer, area: Rect, scene: &Scene) {
    let serial = &scene.board.serial;
    if !serial.gives_r {
        let why = |width| text::wrap(&serial.sentence(), width, FAINT);
        Panel::new("None in use").text(buffer, area, why, 0);
        return;
    }
    let inner = Panel::new(format!("In use: mean {}", serial.describe()))
        .foot(span("percent of intervals, by days", FAINT))
        .draw(buffer, area);
    Plot::new(&chart::weights(&serial.interval), scene.state.look).draw(buffer, inner);
}

fn all_notes(notes: &Notes, width: u16) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    for note in notes.iter() {
        let style = if note.warning { CAUTION } else { FAINT };
        lines.extend(text::wrap(&note.text, width, style));
    }
    lines.truncate(MOST_NOTE_LINES);
    lines
}

/// The shift, the sampler and the first warning, in a line each.
fn brief_notes(pairs: &Pairs, width: u16) -> Vec<Line<'static>> {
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
    let warning = pairs.notes.iter().filter(|note| note.warning).take(1);
    let warning = warning.flat_map(|note| text::wrap_within(&note.text, width, 1, CAUTION));
    shift
        .into_iter()
        .chain(sampler)
        .map(|note| Line::from(span(note, Style::new())))
        .chain(warning)
        .collect()
}

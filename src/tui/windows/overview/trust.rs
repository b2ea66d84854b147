//! Whether the answer can be trusted: what calls for care, how the file was read, and how past
//! forecasts did.

use crate::analysis::region_detail::RegionDetail;
use crate::live::Board;
use crate::model::flags::Flags;
use crate::output::words;
use crate::text::{capitalised, counted};
use crate::tui::theme::{self, CALM, CAUTION, FAINT};
use crate::tui::widgets::text::{self, span};
use ratatui::style::Style;
use ratatui::text::Line;

const ALL_CLEAR: &str = "Nothing is flagged in the last two weeks.";
const FILLING_UP: &str = "The last days are still filling up, which is allowed for.";
const ASSUMED: &str = "The serial interval is assumed to be COVID-19's: i names the disease.";

fn item(bullet: &str, words: &str, width: u16, style: Style) -> Vec<Line<'static>> {
    text::hanging(span(bullet, style), words, width, style)
}

/// Capacities at risk, and then the reasons for care. Without a trend, the verdict has said what is
/// wrong with R_t.
pub fn concerns(
    board: &Board,
    detail: &RegionDetail,
    has_trend: bool,
    width: u16,
) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    for demand in board.surge.first().into_iter().flatten() {
        if let Some(risk) = words::running_out(demand) {
            lines.extend(item("! ", &risk, width, theme::shortfall(demand.shortfall)));
        }
    }
    for caution in words::cautions(detail) {
        if has_trend || !caution.starts_with("R_t") {
            lines.extend(item("! ", &caution, width, CAUTION));
        }
    }
    lines
}

/// "7 warnings on reading: see window 7", if the case file drew any.
pub fn reading_warnings(detail: &RegionDetail) -> Option<String> {
    let notes = &detail.snapshot.cases.data.notes;
    let count = notes.iter().filter(|note| note.warning).count();
    (count > 0).then(|| format!("{} on reading: see window 7", counted(count, "warning")))
}

/// What is unusual about the data, and has been allowed for.
fn remarks_on_data(detail: &RegionDetail) -> Vec<String> {
    let data = &detail.snapshot.cases.data;
    let mut remarks = Vec::new();
    if detail.status.flags.contains(Flags::PROVISIONAL) && detail.region().lateness.is_known() {
        remarks.push(FILLING_UP.into());
    }
    let below = &data.regions[data.under(detail.index)];
    let stale = below
        .iter()
        .filter(|region| !region.is_parent && region.is_stale())
        .count();
    if stale > 0 {
        remarks.push(format!(
            "No latest report from {} under it.",
            counted(stale, "region")
        ));
    }
    remarks.extend(reading_warnings(detail).map(|warnings| warnings + "."));
    remarks
}

/// The `concerns`, and then whatever else bears on trust, as far as `rows` allow.
pub fn lines(
    board: &Board,
    detail: &RegionDetail,
    concerns: Vec<Line<'static>>,
    width: u16,
    rows: usize,
) -> Vec<Line<'static>> {
    let mut lines = concerns;
    let mut remarks = remarks_on_data(detail);
    if lines.is_empty() && remarks.is_empty() {
        lines = item("· ", ALL_CLEAR, width, CALM);
    }
    if board.serial.assumed {
        let own = board.any_pairs().map(|pairs| {
            format!(
                " The file's own is {:.1} days: window 5 offers it.",
                pairs.moments[0]
            )
        });
        remarks.push(format!("{ASSUMED}{}", own.unwrap_or_default()));
    }
    remarks.extend(
        detail
            .status
            .figures
            .as_ref()
            .ok()
            .and_then(words::adjustment)
            .map(|words| capitalised(&words) + "."),
    );
    remarks.extend(board.track_record.as_ref().map(|record| record.sentence()));
    if let Ok(results) = &detail.results {
        remarks.push(results.forecast.basis.clone());
    }
    for remark in remarks {
        let more = item("· ", &remark, width, FAINT);
        if lines.len() + more.len() <= rows {
            lines.extend(more);
        }
    }
    lines
}

//! Whatever is wrong, and the newest alert. They stay until the file is good or the alert
//! acknowledged.

use crate::analysis::alerts::Alert;
use crate::live::{Board, FileRole, Health};
use crate::text::counted;
use crate::tui::theme::{CAUTION, DANGER, STRONG};
use crate::tui::widgets::text::{self, span};
use crate::tui::windows::Scene;
use ratatui::text::Line;

/// The most lines that troubles with files and settings take.
const MOST_TROUBLE_LINES: usize = 4;

pub fn lines(Scene { state, board }: &Scene, width: u16) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    for role in FileRole::ALL {
        lines.extend(trouble(board, role, width));
    }
    for complaint in &board.complaints {
        lines.extend(text::wrap_within(complaint, width, 2, CAUTION));
    }
    lines.truncate(MOST_TROUBLE_LINES);
    if let Some(alert) = newest_alert(board) {
        lines.extend(text::wrap_within(&alert, width, 2, DANGER.patch(STRONG)));
    }
    if board.undelivered > 0 {
        let alerts = counted(board.undelivered, "alert");
        let waiting =
            format!("NOT DELIVERED: {alerts} waiting for the hook. 7 shows why it fails.");
        lines.extend(text::wrap_within(&waiting, width, 1, CAUTION));
    }
    if let Some(date) = state.focus.as_of {
        let replay =
            format!("As things stood on {date}; ● marks what came. ] goes on, Esc returns.");
        lines.push(Line::from(span(replay, CAUTION)));
    }
    lines
}

/// What is wrong with the file of `role`.
fn trouble(board: &Board, role: FileRole, width: u16) -> Vec<Line<'static>> {
    let has_results = match role {
        FileRole::Pairs => board.pairs.is_some(),
        FileRole::Households => board.households.is_some(),
        // Without any results, the window itself has room to explain.
        FileRole::Cases if board.detail.is_none() => return Vec::new(),
        FileRole::Cases => true,
    };
    let sentence = |cause: &str| {
        let cause = text::shorten_path(cause, role.path(&board.settings));
        if has_results {
            format!("{cause}. The last good results stay on screen.")
        } else {
            format!("{cause}.")
        }
    };
    match &board.health[role as usize] {
        Health::Failing(cause) => {
            let error = format!("ERROR {}", sentence(cause));
            text::wrap_within(&error, width, 3, DANGER.patch(STRONG))
        }
        Health::Waiting(cause) => text::wrap_within(&sentence(cause), width, 2, CAUTION),
        Health::Loading | Health::Live => Vec::new(),
    }
}

/// The newest open alert that does not only repeat a file's trouble.
fn newest_alert(board: &Board) -> Option<String> {
    let repeats = |alert: &Alert, health: &Health| match health {
        Health::Failing(cause) => alert.message.ends_with(cause),
        _ => false,
    };
    let is_told = |alert: &Alert| board.health.iter().any(|health| repeats(alert, health));
    let alert = board.alerts.iter().rfind(|alert| !is_told(alert))?;
    let more = match board.alerts.len() {
        1 => String::new(),
        count => format!(", 7 lists all {count}"),
    };
    Some(format!("ALERT {}. (a acknowledges{more})", alert.message))
}

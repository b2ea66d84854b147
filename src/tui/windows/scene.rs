//! What a window is, and what it has to draw from.

use crate::analysis::region_detail::{RegionDetail, RegionResults};
use crate::live::{Board, FileRole, Health};
use crate::tui::keys::Action;
use crate::tui::state::State;
use crate::tui::theme::{CAUTION, DANGER, FAINT};
use crate::tui::widgets::layout::{Extent, Panel};
use crate::tui::widgets::text;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

/// What a window's file provides.
pub struct Window {
    /// Its name on the tab.
    pub title: &'static str,
    /// The same on a narrow screen.
    pub short_title: &'static str,
    /// Its keys for the bottom line, most useful first.
    pub hints: &'static [(&'static str, &'static str)],
    /// Draws it.
    pub draw: fn(&mut Buffer, Rect, &Scene) -> Extent,
    /// Takes an action, and says whether it was this window's to take.
    pub on_action: fn(&mut State, &Board, Action) -> bool,
}

/// All that drawing may look at.
pub struct Scene<'a> {
    /// The user's choices.
    pub state: &'a State,
    /// The results.
    pub board: &'a Board,
}

impl Scene<'_> {
    /// Runs `draw` on the shown region's results, or says why there are none.
    pub(super) fn with_results(
        &self,
        buffer: &mut Buffer,
        area: Rect,
        draw: impl FnOnce(&mut Buffer, &RegionDetail, &RegionResults) -> Extent,
    ) -> Extent {
        let Some(detail) = self.board.detail.as_deref() else {
            return self.explain_absence(buffer, area, FileRole::Cases, "");
        };
        match &detail.results {
            Ok(results) => draw(buffer, detail, results),
            Err(cause) => {
                let message = format!(
                    "This region cannot be used: {cause}. The others are not affected: n and p move to them."
                );
                Panel::new("No results").text(
                    buffer,
                    area,
                    |width| text::wrap(&message, width, DANGER),
                    0,
                )
            }
        }
    }

    /// Says why the file of `role` has given nothing; with no such file, `advice` says how to add
    /// one.
    pub(super) fn explain_absence(
        &self,
        buffer: &mut Buffer,
        area: Rect,
        role: FileRole,
        advice: &str,
    ) -> Extent {
        let (title, message, style) = match &self.board.health[role as usize] {
            Health::Failing(cause) => (
                "The file cannot be read",
                format!("{cause}. It is read again as soon as it changes; i shows the table."),
                DANGER,
            ),
            Health::Waiting(cause) => ("Waiting", format!("{cause}."), CAUTION),
            _ if role.path(&self.board.settings).is_some() => {
                ("Loading", "Reading the file…".into(), FAINT)
            }
            _ => ("No file", advice.into(), Default::default()),
        };
        Panel::new(title).text(buffer, area, |width| text::wrap(&message, width, style), 0)
    }
}

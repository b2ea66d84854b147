//! The windows, one file each. A new one needs its file and a place in [`WINDOWS`].

mod charts;
mod data;
mod households;
mod now;
mod overview;
mod projection;
pub mod regions;
mod rt;
mod serial;

use super::keys::Action;
use super::state::{Extent, State};
use super::theme::{CAUTION, DANGER, FAINT};
use super::widgets::layout::Panel;
use super::widgets::text;
use crate::analysis::detail::{Detail, Results};
use crate::live::{Board, Health, Role};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

/// Every window, in the order of their keys.
pub const WINDOWS: &[&Window] = &[
    &overview::WINDOW,
    &regions::WINDOW,
    &rt::WINDOW,
    &projection::WINDOW,
    &serial::WINDOW,
    &households::WINDOW,
    &data::WINDOW,
];

/// What a window's file provides.
pub struct Window {
    /// Its name on the tab.
    pub title: &'static str,
    /// Its keys for the bottom line, most useful first.
    pub hints: &'static [(&'static str, &'static str)],
    /// Draws it.
    pub draw: fn(&mut Buffer, Rect, &Scene) -> Extent,
    /// Takes an action, and says whether it was this window's to take.
    pub on_action: fn(&mut State, &Board, Action) -> bool,
}

/// Where `window` stands in [`WINDOWS`].
pub fn position_of(window: &Window) -> usize {
    WINDOWS.iter().position(|other| other.title == window.title).unwrap_or(0)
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
    fn with_results(
        &self,
        buffer: &mut Buffer,
        area: Rect,
        draw: impl FnOnce(&mut Buffer, &Detail, &Results) -> Extent,
    ) -> Extent {
        let Some(detail) = self.board.detail.as_deref() else {
            return self.explain_absence(buffer, area, Role::Cases, "");
        };
        match &detail.results {
            Ok(results) => draw(buffer, detail, results),
            Err(cause) => {
                let message =
                    format!("This region cannot be used: {cause}. The others are not affected: n and p move to them.");
                Panel::new("No results").text(buffer, area, |width| text::wrap(&message, width, DANGER), 0)
            }
        }
    }

    /// Says why the file of `role` has given nothing; with no such file, `advice` says how to add one.
    fn explain_absence(&self, buffer: &mut Buffer, area: Rect, role: Role, advice: &str) -> Extent {
        let (title, message, style) = match &self.board.health[role as usize] {
            Health::Failing(cause) => (
                "The file cannot be read",
                format!("{cause}. It is read again as soon as it changes; i shows the table."),
                DANGER,
            ),
            Health::Waiting(cause) => ("Waiting", format!("{cause}."), CAUTION),
            _ if role.path(&self.board.settings).is_some() => ("Loading", "Reading the file…".into(), FAINT),
            _ => ("No file", advice.into(), Default::default()),
        };
        Panel::new(title).text(buffer, area, |width| text::wrap(&message, width, style), 0)
    }
}

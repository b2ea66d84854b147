//! What surrounds every window: the top line, the tabs, banners, and the status lines.

mod banners;
mod bottom;
mod top;

use super::state::State;
use super::theme::STRONG;
use super::widgets::layout::{Extent, FILL, rows};
use super::widgets::text;
use super::windows::{self, Scene};
use super::{help, reading_dialog};
use crate::live::Board;
use ratatui::buffer::Buffer;

/// The smallest terminal. It leaves room for tmux's status line and a pane border within 80x24.
const LEAST_WIDTH: u16 = 76;
const LEAST_HEIGHT: u16 = 20;

/// Draws the whole screen.
pub fn draw(buffer: &mut Buffer, state: &State, board: &Board) -> Extent {
    let area = buffer.area;
    let mut extent = state.extent;
    if area.width < LEAST_WIDTH || area.height < LEAST_HEIGHT {
        let message = format!(
            "Terminal too small ({}x{}): rtwatch needs at least {LEAST_WIDTH}x{LEAST_HEIGHT}. \
             q quits.",
            area.width, area.height
        );
        text::lines(buffer, area, &text::wrap(&message, area.width, STRONG));
    } else if let Some(dialog) = state.dialog.as_ref().filter(|dialog| dialog.is_shown()) {
        reading_dialog::draw(buffer, dialog, &board.settings, state.look);
    } else {
        extent = draw_frame(buffer, &Scene { state, board });
    }
    state.look.apply(buffer);
    extent
}

fn draw_frame(buffer: &mut Buffer, scene: &Scene) -> Extent {
    let width = text::inset(buffer.area).width;
    let banners = banners::lines(scene, width);
    let news = bottom::news(scene.board, width);
    let heights = [1, 1, banners.len() as u16, FILL, news.len() as u16, 1];
    let [top_line, tabs, banner_area, body, news_area, bottom_line] = rows(buffer.area, heights);
    top::draw_line(buffer, text::inset(top_line), scene);
    text::lines(buffer, tabs, &[top::tabs(scene, tabs.width)]);
    text::lines(buffer, text::inset(banner_area), &banners);
    text::lines(buffer, text::inset(news_area), &news);
    bottom::draw_line(buffer, text::inset(bottom_line), scene);
    match scene.state.help {
        Some(scroll) => help::draw(buffer, body, scroll),
        None => (windows::for_tab(scene.state.tab).draw)(buffer, body, scene),
    }
}

//! What the user has chosen to look at. It survives every reload.

use super::asking::Asking;
use super::region_list::RegionList;
use super::theme::Look;
use super::windows::WINDOWS;
use crate::analysis::settings::{self, Settings};
use crate::live::Focus;
use crate::model::rt::Method;
use chrono::NaiveDate;

/// What the last drawing found out about the space, which moving and scrolling need.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Extent {
    /// The last row that can be chosen or scrolled to.
    pub last_row: Option<usize>,
    /// The rows in a page.
    pub page: usize,
    /// The days of the past that the chart shows.
    pub days: usize,
}

/// A window's own position. Each window gives these its own meaning.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Position {
    /// The chosen row, or how far it is scrolled.
    pub row: usize,
    /// The chosen pane or view.
    pub pane: usize,
    /// What `t` switches.
    pub toggled: bool,
}

/// The dashboard's state.
#[derive(Debug, Clone)]
pub struct State {
    /// What the terminal can show.
    pub look: Look,
    /// The window shown, by position.
    pub window: usize,
    /// Each window's position.
    pub positions: Vec<Position>,
    /// How far the help is scrolled, while it is open.
    pub help: Option<usize>,
    /// What the engine is asked to work out.
    pub focus: Focus,
    /// The R_t method shown.
    pub method: Method,
    /// The sliding window, in days.
    pub span: usize,
    /// The days of the past that charts show; otherwise as many as suit their width.
    pub zoom: Option<usize>,
    /// The day that charts read out.
    pub cursor: Option<NaiveDate>,
    /// The order, filter and selection of regions.
    pub regions: RegionList,
    /// Whether the first window has been settled, by the first data or by a key.
    pub is_placed: bool,
    /// How many alerts the bell has rung for.
    pub alerts_heard: u64,
    /// The choosing of a reading, while it goes on.
    pub asking: Option<Asking>,
    /// The failure of the case file that last led to that.
    pub asked_about: Option<String>,
    /// What the last drawing found.
    pub extent: Extent,
}

impl State {
    /// The state at the start.
    pub fn new(settings: &Settings, look: Look) -> Self {
        Self {
            look,
            window: 0,
            positions: vec![Position::default(); WINDOWS.len()],
            help: None,
            focus: Focus::initial(settings),
            method: Method::ALL[0],
            span: settings::WINDOWS[0],
            zoom: None,
            cursor: None,
            regions: RegionList::default(),
            is_placed: settings.region.is_some(),
            alerts_heard: 0,
            asking: None,
            asked_about: None,
            extent: Extent::default(),
        }
    }

    /// The position of the window shown.
    pub fn position(&self) -> Position {
        self.positions[self.window]
    }

    /// The same, to change.
    pub fn position_mut(&mut self) -> &mut Position {
        &mut self.positions[self.window]
    }

    /// Shows the window at `position`, if there is one.
    pub fn show(&mut self, position: usize) {
        if position < WINDOWS.len() && (position != self.window || self.help.is_some()) {
            (self.window, self.help, self.extent.last_row) = (position, None, None);
        }
        self.is_placed = true;
    }
}

/// The item after `current` in `all`, going round; the first if it is not among them.
pub fn next_of<T: Copy + PartialEq>(all: &[T], current: T) -> T {
    all[all.iter().position(|item| *item == current).map_or(0, |at| (at + 1) % all.len())]
}

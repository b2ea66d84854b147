//! What the user has chosen to look at. It survives every reload.

pub mod motion;
pub mod regions;

use super::reading_dialog::ReadingDialog;
use super::theme::Look;
use super::widgets::layout::Extent;
use crate::analysis::outbreak::Outbreak;
use crate::analysis::settings::{self, Settings};
use crate::live::{Board, Focus};
use crate::model::rt::Method;
use chrono::NaiveDate;
use regions::RegionList;
use std::sync::Arc;

/// The windows, in the order of their keys.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tab {
    Diseases,
    Overview,
    Regions,
    Rt,
    Projection,
    Serial,
    Households,
    Data,
    HeatMap,
    Outbreak,
    Map,
}

impl Tab {
    /// Every window.
    pub const ALL: [Self; 11] = [
        Self::Diseases,
        Self::Overview,
        Self::Regions,
        Self::Rt,
        Self::Projection,
        Self::Serial,
        Self::Households,
        Self::Data,
        Self::HeatMap,
        Self::Outbreak,
        Self::Map,
    ];

    /// The key that shows it.
    pub fn key(self) -> char {
        char::from_digit(self as u32, 10).unwrap_or('M')
    }

    /// Those that `board` has a use for.
    pub fn offered(board: &Board) -> Vec<Self> {
        let has_use = |tab: &Self| match tab {
            Self::Diseases => board.bulletin.is_some(),
            Self::Map => board.settings.map.boundaries.is_some(),
            Self::Outbreak => board
                .detail
                .as_ref()
                .is_some_and(|detail| Outbreak::is_supported(&detail.snapshot, &board.settings)),
            _ => true,
        };
        Self::ALL.into_iter().filter(has_use).collect()
    }

    /// The window `step` places on, going round.
    pub fn after(self, step: isize, board: &Board) -> Self {
        let all = Self::offered(board);
        let at = all.iter().position(|tab| *tab == self).unwrap_or(0);
        all[(at as isize + step).rem_euclid(all.len() as isize) as usize]
    }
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

/// How far the tour has come.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Tour {
    /// The number of the stop that is shown, from 1. It is 0 until the regions are ranked.
    pub stop: usize,
    /// How many stops there are.
    pub stops: usize,
}

/// The dashboard's state.
#[derive(Debug, Clone)]
pub struct State {
    /// What the terminal can show.
    pub look: Look,
    /// The window shown.
    pub tab: Tab,
    /// Each window's position.
    pub positions: [Position; Tab::ALL.len()],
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
    /// How often the map has been doubled in size.
    pub map_doublings: u8,
    /// Whether charts of counts have a log scale.
    pub is_log: bool,
    /// The day that charts read out.
    pub cursor: Option<NaiveDate>,
    /// The order, filter, folds and selection of regions.
    pub regions: RegionList,
    /// The tour of the most worrying regions, while it goes on.
    pub tour: Option<Tour>,
    /// Whether the first window has been settled, by the first data or by a key.
    pub is_placed: bool,
    /// Whether the board of diseases points to its first line, as it does until one is chosen.
    pub follows_worst: bool,
    /// How many alerts the bell has rung for.
    pub alerts_heard: u64,
    /// The choosing of a reading, while it goes on.
    pub dialog: Option<ReadingDialog>,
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
            tab: Tab::Overview,
            positions: Default::default(),
            help: None,
            focus: Focus::initial(settings),
            method: Method::ALL[0],
            span: settings::WINDOWS[0],
            zoom: None,
            map_doublings: 0,
            is_log: false,
            cursor: None,
            regions: RegionList::default(),
            tour: None,
            is_placed: false,
            follows_worst: true,
            alerts_heard: 0,
            dialog: None,
            asked_about: None,
            extent: Extent::default(),
        }
    }

    /// The position of the window shown.
    pub fn position(&self) -> Position {
        self.positions[self.tab as usize]
    }

    /// The same, to change.
    pub fn position_mut(&mut self) -> &mut Position {
        &mut self.positions[self.tab as usize]
    }

    /// Shows the window of `tab`.
    pub fn show(&mut self, tab: Tab) {
        if tab != self.tab || self.help.is_some() {
            self.tab = tab;
            self.help = None;
            self.extent.last_row = None;
        }
        self.is_placed = true;
    }

    /// Turns every window to this `disease` in this `region`.
    pub fn choose_disease(&mut self, disease: &Arc<str>, region: &str) {
        self.focus.disease = Some(disease.clone());
        self.choose(region);
    }

    /// Turns every window to the region called `name`.
    pub fn choose(&mut self, name: &str) {
        self.focus.region = Some(name.into());
        self.regions.chosen = Some(name.into());
    }
}

/// The item after `current` in `all`, going round; the first if it is not among them.
pub fn next_of<T: Copy + PartialEq>(all: &[T], current: T) -> T {
    all[all
        .iter()
        .position(|item| *item == current)
        .map_or(0, |at| (at + 1) % all.len())]
}

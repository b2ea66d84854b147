//! The screen on which the user chooses how the case file is read.

// The state, and what keys do to it.
mod edit;
mod settings;

// The screen, and one file for each of its parts.
mod draw;
mod outcome_panel;
mod remarks;
mod settings_panel;
mod table_panel;

pub use draw::draw;
pub use edit::{DialogAction, ReadingDialog};

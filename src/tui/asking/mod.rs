//! The screen on which the user chooses how the case file is read.

mod draw;
mod edit;
mod settings;

pub use draw::draw;
pub use edit::{Asking, Wish};

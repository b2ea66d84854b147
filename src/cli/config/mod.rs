//! The config file, whose keys become flags, so that both are validated by the same code.
//!
//! It is found (`locate`), read and checked (`file`) against the list of keys (`template`), set
//! against what was typed (`merge`), and written as flags (`to_flags`).

mod file;
mod locate;
mod merge;
mod template;
mod to_flags;

pub use locate::locate;
pub use merge::defaults;
pub use template::TEMPLATE;
pub use to_flags::blame;

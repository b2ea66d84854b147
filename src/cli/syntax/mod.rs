//! What can be typed: the commands, the flags that they share, and the values that flags take.

mod commands;
mod shared_flags;
pub mod value_parsers;

pub use commands::*;
pub use shared_flags::*;

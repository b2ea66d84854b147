//! What each column of a case file means. Recognition proposes it, wherever the user's options leave it open.

mod clues;
mod counts;
mod dates;
mod propose;
mod regions;
mod stamps;
mod value;
pub mod vocabulary;

pub use value::{Part, Reading, Shape, Stamp};
